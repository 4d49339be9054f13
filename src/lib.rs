//! framewise turns a small program into true figures of stacks, static links, displays and
//! activation trees. It is used through its command line; the manual is in `book/`.
//!
//! Data flows one way, and each module imports only from those after it here:
//! `cli`, `document`, `render`, `figure`, `machine`, `compile`, `check`, `syntax`, `trace`,
//! `settings`, `source`.

mod api;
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

/// It looks inside the machine, so it is built with the crate.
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
