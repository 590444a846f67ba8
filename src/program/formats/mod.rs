//! Ground programs as files: aspif, which gringo writes and clasp reads, clingo's text, and reified facts.
//!
//! None can hold value variables, so the writers take the ground form of a translated program.

mod aspif_reader;
mod aspif_tokens;
mod aspif_writer;
pub mod codes;
mod reifier;
mod rows;
mod stream;
mod text_writer;

pub use aspif_reader::{Aspif, StepReader, read_aspif};
pub use aspif_writer::write_aspif;
pub use reifier::{Reification, write_reified};
pub use text_writer::write_text;
