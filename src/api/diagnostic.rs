//! An error or a warning as callers see it: with its file and its line, and free of its source.

use std::fmt;
use std::ops::Range;

use crate::source::{self, QuotedLine, Source};

/// How grave a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Level {
    /// Something is doubtful, but the work went on.
    Warning,
    /// The work could not be done.
    Error,
}

/// One error or warning. It displays as the command line prints it, with its line quoted.
///
/// The wording of messages, notes and hints may improve from one release to the next.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    content: source::Diagnostic,
    file: Option<String>,
    quoted: Option<QuotedLine>,
    /// Names the block that asked for a program which is written elsewhere.
    block_note: Option<String>,
    /// Whether the terminal leaves a blank line after it, as it does for a program's warnings.
    is_set_apart: bool,
}

impl Diagnostic {
    /// Whether this is an error or a warning.
    pub fn level(&self) -> Level {
        match self.content.level {
            source::Level::Warning => Level::Warning,
            source::Level::Error | source::Level::Usage => Level::Error,
        }
    }

    /// What is wrong, in one sentence.
    pub fn message(&self) -> &str {
        &self.content.message
    }

    /// The name of the program or the document that this is about. A fault in the body of a block
    /// is placed in the block's document.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The line on which the place starts, counted from 1.
    pub fn line(&self) -> Option<u32> {
        self.quoted.as_ref().map(|line| line.number)
    }

    /// The column at which the place starts, counted in characters from 1.
    pub fn column(&self) -> Option<u32> {
        self.quoted.as_ref().map(QuotedLine::column)
    }

    /// The bytes of the place, in the text as framewise read it.
    ///
    /// That text is UTF-8 with `\n` line ends and no byte-order mark, and any damage from pasting
    /// has been repaired in it. Neither change moves a line, but either can move a byte.
    pub fn range(&self) -> Option<Range<usize>> {
        match (&self.quoted, self.content.span) {
            (Some(_), Some(span)) => Some(span.range()),
            _ => None,
        }
    }

    /// Further facts, such as the chain of calls that led to a run-time error.
    pub fn notes(&self) -> impl Iterator<Item = &str> {
        self.content.notes.iter().chain(&self.block_note).map(String::as_str)
    }

    /// What the user can do about it.
    pub fn hint(&self) -> Option<&str> {
        self.content.hint.as_deref()
    }

    /// A diagnostic that is about no file.
    pub(crate) fn general(content: source::Diagnostic) -> Self {
        Self { content, file: None, quoted: None, block_note: None, is_set_apart: false }
    }

    /// A diagnostic about `file`. Its span, if it has one, lies in `source`.
    pub(crate) fn in_file(
        content: source::Diagnostic,
        file: &str,
        source: Option<&Source>,
    ) -> Self {
        let quoted = source.and_then(|source| content.quote(source));
        Self { file: Some(file.to_owned()), quoted, ..Self::general(content) }
    }

    pub(super) fn set_block_note(&mut self, note: String) {
        self.block_note = Some(note);
    }

    pub(super) fn set_apart(self) -> Self {
        Self { is_set_apart: true, ..self }
    }

    pub(crate) fn is_set_apart(&self) -> bool {
        self.is_set_apart
    }

    pub(super) fn is_usage(&self) -> bool {
        self.content.level == source::Level::Usage
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.content.render_quoting(self.file(), self.quoted.as_ref()))?;
        if let Some(note) = &self.block_note {
            write!(formatter, "\n   = note: {note}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Diagnostic {}
