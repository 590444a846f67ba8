"""The measurements behind docs/benchmarks.md. Each returns its tables as Markdown."""
