//! What the front ends really share. Nothing here knows any one language.
//!
//! - Before parsing: [`repair`] straightens pasted text.
//! - While parsing: [`comment`] and [`Trivia`] deal with comments, [`parsing`] joins a lexer to its
//!   parser, and trees are made of [`Node`]s.
//! - While checking: [`Scopes`] holds the names, [`blocks`] gives anonymous blocks their frames,
//!   [`Markers`] places `{@here}` among the statements,
//!   [`PassingOverrides`] applies the `pass` setting, and [`messages`] words the errors that every language has.
//! - At the end: [`finish`] applies the settings that are about the whole program.

pub mod blocks;
pub mod comment;
mod markers;
pub mod messages;
mod node;
pub mod parsing;
mod passing;
pub mod repair;
mod scopes;
mod skeleton;
mod trivia;

pub use markers::Markers;
pub use node::{Name, Nested, Node, tallest};
pub use passing::{PassingOverrides, warn_of_open_array};
pub use scopes::{Declarable, Scopes};
pub use trivia::{Marker, Trivia};

use crate::ir::Builder;
use crate::ir::program::{CodeFile, Program};
use crate::settings::{Machine, Scope, Settings};
use crate::source::{Diagnostic, Level, Source};

/// What a front end is given.
#[derive(Clone, Copy)]
pub struct Request<'r> {
    /// The text, after its repairs.
    pub source: &'r Source,
    pub settings: &'r Settings,
    /// The rule of scope that the program is to run under.
    pub scope: Scope,
    /// The machine that it is to run on.
    pub machine: Machine,
}

/// What a front end gives.
pub struct Translation {
    /// It may be there despite a syntax error, if that had an obvious fix. The program was then
    /// checked only to find its other errors, and is not to be run.
    pub lowered: Option<Lowered>,
    pub trivia: Trivia,
    pub diagnostics: Vec<Diagnostic>,
}

/// A source in the form that the compiler takes.
pub enum Lowered {
    Program(Program),
    Code(CodeFile),
}

impl Translation {
    pub fn first_error(&self) -> Option<&Diagnostic> {
        let errors = self.diagnostics.iter().filter(|found| found.level != Level::Warning);
        errors.min_by_key(|error| error.span.map(|span| span.start))
    }

    /// Whether it has no error.
    pub fn is_sound(&self) -> bool {
        self.first_error().is_none()
    }

    /// How far into the text it is sound, by which two readings of one text can be compared.
    pub fn progress(&self) -> u32 {
        match self.first_error() {
            // An error with no place is about the settings, so the text itself has none.
            Some(error) => error.span.map_or(u32::MAX - 1, |span| span.start),
            None => u32::MAX,
        }
    }

    /// The translation of a text that could not be parsed.
    pub fn failed(diagnostics: Vec<Diagnostic>) -> Self {
        Self { lowered: None, trivia: Trivia::default(), diagnostics }
    }

    /// The translation of a text that was parsed, and has a `program` if it passed its checks.
    pub fn checked(program: Option<Program>, trivia: Trivia, diagnostics: Vec<Diagnostic>) -> Self {
        Self { lowered: program.map(Lowered::Program), trivia, diagnostics }
    }
}

/// Applies the settings that name a program's routines, and gives the program if all is well.
/// Its warnings and errors go to `diagnostics`.
pub fn finish(
    mut ir: Builder<'_>,
    passing: &PassingOverrides<'_>,
    settings: &Settings,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Program> {
    let mut applied = passing.check_all_met(&ir);
    if let Some(chain) = &settings.calls
        && applied.is_ok()
        && !ir.has_errors()
    {
        applied = skeleton::follow_chain(&mut ir, chain);
    }

    let program = ir.finish(diagnostics);
    if let Err(error) = applied {
        diagnostics.push(error);
        return None;
    }
    program
}
