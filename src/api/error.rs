//! Why some work could not be done.

use std::fmt;

use super::Diagnostic;
use crate::source;

/// Why some work could not be done. It displays as the command line prints it.
#[derive(Clone, Debug)]
pub struct Error {
    diagnostics: Vec<Diagnostic>,
    is_usage: bool,
}

impl Error {
    /// Every fault that was found, in order. At least one is an error. If a program did not
    /// compile, its warnings are among them.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether the call itself was wrong, as with an unknown setting or a missing file, and not the
    /// program or the document. The command line then exits with status 2, and otherwise with 1.
    pub fn is_usage(&self) -> bool {
        self.is_usage
    }

    /// An error that is one of usage if any of its diagnostics is.
    pub(super) fn new(diagnostics: Vec<Diagnostic>) -> Self {
        let is_usage = diagnostics.iter().any(Diagnostic::is_usage);
        Self { diagnostics, is_usage }
    }

    /// Joins the errors of several pieces of work. The result is one of usage only if all are.
    pub(crate) fn join(errors: Vec<Self>) -> Self {
        let is_usage = errors.iter().all(Self::is_usage);
        let diagnostics = errors.into_iter().flat_map(|error| error.diagnostics).collect();
        Self { diagnostics, is_usage }
    }

    /// Adds a last diagnostic, which sums up those before it.
    pub(crate) fn with_summary(mut self, summary: String) -> Self {
        self.diagnostics.push(Diagnostic::general(source::Diagnostic::error(summary)));
        self
    }

    /// Blames the document. An option that would be wrong usage on a command line is, in a block,
    /// a fault of the document.
    pub(super) fn blame_document(self) -> Self {
        Self { is_usage: false, ..self }
    }

    /// Closes the error with a note that names the block which led to it.
    pub(super) fn with_block_note(mut self, note: String) -> Self {
        if let Some(last) = self.diagnostics.last_mut() {
            last.set_block_note(note);
        }
        self
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::new(vec![diagnostic])
    }
}

#[doc(hidden)]
impl From<source::Diagnostic> for Error {
    fn from(diagnostic: source::Diagnostic) -> Self {
        Diagnostic::general(diagnostic).into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, diagnostic) in self.diagnostics.iter().enumerate() {
            if index > 0 {
                formatter.write_str("\n\n")?;
            }
            write!(formatter, "{diagnostic}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}
