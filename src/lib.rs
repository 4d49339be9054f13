//! framewise turns a small program into true figures of stacks, static links, displays and
//! activation trees. The manual is in `book/`.
//!
//! To make runs, figures and documents from your own program, start at [`api`]. To do what the
//! `framewise` command does, files and all, call [`run`].
//!
//! Inside the crate, data flows one way, and each module imports only from those after it here:
//! `cli`, `api`, `document`, `render`, `figure`, `machine`, `compile`, `front`, `ir`, `trace`,
//! `settings`, `source`.
#![warn(missing_docs)]

pub mod api;
mod cli;
mod compile;
mod document;
mod figure;
mod front;
mod ir;
mod machine;
mod render;
mod settings;
mod source;
mod trace;

/// The property tests look inside the machine, so they are built with the crate.
#[cfg(test)]
#[path = "../tests/property/mod.rs"]
mod property;

use std::ffi::OsString;
use std::process::ExitCode;

/// Runs a command line, whose first word is the name of the program, as the `framewise` binary
/// does: with this process's standard streams, files and working folder.
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> ExitCode {
    cli::run(arguments.into_iter().map(Into::into).collect())
}
