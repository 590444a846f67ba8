//! Flattens evaluable functions into predicates.
