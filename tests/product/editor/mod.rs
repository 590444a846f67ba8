//! `flasp lsp`, as an editor drives it.

mod client;
mod diagnostics;
mod names;
mod protocol;
