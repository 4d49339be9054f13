//! Errors and warnings as data: a place, a plain sentence and a hint.

use annotate_snippets::{AnnotationKind, Group, Renderer, Snippet};

use super::{Source, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Warning,
    /// A fault in the program or the document: exit status 1.
    Error,
    /// A wrong call of framewise: exit status 2.
    Usage,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub level: Level,
    pub message: String,
    pub span: Option<Span>,
    pub notes: Vec<String>,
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
    pub fn internal(broken: impl std::fmt::Display) -> Self {
        Self::error(format!("internal error: {broken}"))
            .hint("this is a fault in framewise; please report it, with your input and the command")
    }

    pub fn at(self, span: Span) -> Self {
        Self { span: Some(span), ..self }
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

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

    /// The message for a terminal. `path` names the file that it is about, if any.
    pub fn render(&self, path: Option<&str>, source: Option<&Source>) -> String {
        use annotate_snippets::Level as Style;
        let style = if self.level == Level::Warning { Style::WARNING } else { Style::ERROR };
        let place = self.span.zip(source);
        let title = match (path, place) {
            (Some(path), None) => format!("{path}: {}", self.message),
            _ => self.message.clone(),
        };
        let mut group = Group::with_title(style.primary_title(title));
        if let Some((span, source)) = place {
            let number = source.line_of(span.start);
            let line_span = source.line_span(number);
            let line = source.slice(line_span);
            // Only the first line of a span is shown, and only whole characters are marked.
            let column = |offset: u32| {
                line.floor_char_boundary(offset.saturating_sub(line_span.start) as usize)
            };
            let marked = column(span.start)..column(span.end.max(span.start));
            let snippet = Snippet::source(line).line_start(number as usize).path(path);
            group = group.element(snippet.annotation(AnnotationKind::Primary.span(marked)));
        }
        group = group.elements(self.notes.iter().map(|note| Style::NOTE.message(note)));
        group = group.elements(self.hint.iter().map(|hint| Style::HELP.message(hint)));
        Renderer::plain().render(&[group])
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

/// The candidate that `wrong` is most likely a misspelling of, letter case aside.
pub fn closest<'a>(wrong: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_COMPARED: usize = 100;
    let wrong = wrong.to_lowercase();
    let length = wrong.chars().count();
    let allowed = if length < 3 { 0 } else { (length / 3).min(3) };
    candidates
        .into_iter()
        .filter(|name| {
            length <= LONGEST_COMPARED && name.chars().count().abs_diff(length) <= allowed
        })
        .map(|name| (strsim::osa_distance(&wrong, &name.to_lowercase()), name))
        .filter(|&(distance, _)| distance <= allowed)
        .min()
        .map(|(_, name)| name)
}

/// "1 time", "3 times".
pub fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// "a, b or c", with `last` as the last joint. A long list is cut short, and says so.
pub fn list<S: AsRef<str>>(items: impl IntoIterator<Item = S>, last: &str) -> String {
    const LONGEST: usize = 20;
    let mut items: Vec<String> = items.into_iter().map(|item| item.as_ref().to_owned()).collect();
    if items.len() > LONGEST {
        let rest = items.split_off(LONGEST - 1).len();
        items.push(format!("{rest} more"));
    }
    match items.split_last() {
        Some((end, start)) if !start.is_empty() => format!("{} {last} {end}", start.join(", ")),
        _ => items.concat(),
    }
}
