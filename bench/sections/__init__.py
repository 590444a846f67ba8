"""The measurements behind the docs. Each returns its tables as Markdown."""
