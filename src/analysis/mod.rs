//! What can be told about a program without grounding it.
