//! What was written against a release must keep working. A later release adds to these tests, and changes none.

mod commands;
mod commands_0_2;
mod files;
mod library;
mod library_0_2;
