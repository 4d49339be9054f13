//! Errors and warnings as data: a place, a plain sentence and a hint.

use std::fmt::Display;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level as SnippetLevel, Renderer, Snippet};

use super::{Source, Span, closest};

/// How grave a diagnostic is, and whose fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    /// Something doubtful, which does not stop the work.
    Warning,
    /// A fault in the program or the document: exit status 1.
    Error,
    /// A wrong call of framewise: exit status 2.
    Usage,
}

/// An error or a warning. It does not know which file it is about; its caller does.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub level: Level,
    pub message: String,
    pub span: Option<Span>,
    /// Further facts, such as the chain of calls that led to a run-time error.
    pub notes: Vec<String>,
    /// What the user can do about it.
    pub hint: Option<String>,
}

impl Diagnostic {
    fn new(level: Level, message: String) -> Self {
        Self { level, message, span: None, notes: Vec::new(), hint: None }
    }

    pub fn error(message: impl Into<String>) -> Self {
        Self::new(Level::Error, message.into())
    }

    pub fn warning(message: impl Into<String>) -> Self {
        Self::new(Level::Warning, message.into())
    }

    pub fn usage(message: impl Into<String>) -> Self {
        Self::new(Level::Usage, message.into())
    }

    /// A fault in framewise itself: something that always holds did not.
    pub fn internal(broken: impl Display) -> Self {
        Self::error(format!("internal error: {broken}"))
            .hint("this is a fault in framewise; please report it, with your input and the command")
    }

    /// Sets the place that the diagnostic points at.
    pub fn at(self, span: Span) -> Self {
        Self { span: Some(span), ..self }
    }

    /// Sets the hint, in place of any earlier one.
    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    /// Adds a note after any earlier ones.
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Hints at the candidate that `wrong` is a misspelling of; keeps the hint if there is none.
    pub fn suggest<'a>(self, wrong: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        match closest(wrong, candidates) {
            Some(name) => self.hint(format!("did you mean {name}?")),
            None => self,
        }
    }

    /// The line of `source` that the diagnostic points at, if it has a place.
    pub fn quote(&self, source: &Source) -> Option<QuotedLine> {
        self.span.map(|span| QuotedLine::new(source, span))
    }

    /// The message for a terminal. `path` names the file that it is about, if any.
    pub fn render(&self, path: Option<&str>, source: Option<&Source>) -> String {
        let quoted = source.and_then(|source| self.quote(source));
        self.render_quoting(path, quoted.as_ref())
    }

    /// The message as plain text for a terminal, in the style of rustc. `path` names the file that
    /// it is about. `quoted` is the line to show, with the part to underline, and has been taken
    /// from its source already.
    pub fn render_quoting(&self, path: Option<&str>, quoted: Option<&QuotedLine>) -> String {
        let level = match self.level {
            Level::Warning => SnippetLevel::WARNING,
            Level::Error | Level::Usage => SnippetLevel::ERROR,
        };

        // A quoted line has the path above it. Without one, the title must name the file.
        let title = match (path, quoted) {
            (Some(path), None) => format!("{path}: {}", self.message),
            _ => self.message.clone(),
        };
        let mut group = Group::with_title(level.primary_title(title));

        if let Some(line) = quoted {
            let snippet = Snippet::source(&line.text)
                .line_start(line.number as usize)
                .path(path)
                .annotation(AnnotationKind::Primary.span(line.marked.clone()));
            group = group.element(snippet);
        }
        for note in &self.notes {
            group = group.element(SnippetLevel::NOTE.message(note));
        }
        if let Some(hint) = &self.hint {
            group = group.element(SnippetLevel::HELP.message(hint));
        }

        Renderer::plain().render(&[group])
    }
}

/// The first line of a span, as a message shows it.
#[derive(Clone, Debug)]
pub struct QuotedLine {
    /// The number of the line, from 1.
    pub number: u32,
    text: String,
    /// The bytes of `text` that are underlined. They are whole characters.
    marked: Range<usize>,
}

impl QuotedLine {
    fn new(source: &Source, span: Span) -> Self {
        let number = source.line_of(span.start);
        let line_span = source.line_span(number);
        let text = source.slice(line_span);

        // The span may come from a damaged trace, so it is not trusted to lie on characters.
        let within_line =
            |offset: u32| text.floor_char_boundary(offset.saturating_sub(line_span.start) as usize);
        let marked = within_line(span.start)..within_line(span.end.max(span.start));

        Self { number, text: text.to_owned(), marked }
    }

    /// Where the underlining starts, in characters from 1.
    pub fn column(&self) -> u32 {
        self.text[..self.marked.start].chars().count() as u32 + 1
    }
}

/// For a value that is missing only if framewise has a fault.
pub trait OrInternal<T> {
    /// The value, or an [internal error](Diagnostic::internal) that says what is `broken`.
    fn or_internal(self, broken: &str) -> Result<T, Diagnostic>;
}

impl<T> OrInternal<T> for Option<T> {
    fn or_internal(self, broken: &str) -> Result<T, Diagnostic> {
        self.ok_or_else(|| Diagnostic::internal(broken))
    }
}
