//! What passes between a Logos lexer and an LALRPOP parser: tokens with their places, and the
//! terminals that the parser expected where it stopped.

use std::ops::Range;

use crate::source::{Source, Span};

/// How many characters of a token a message quotes.
const MAX_QUOTED_CHARS: usize = 40;

/// The hint for a syntax error about which nothing more is known.
pub const SOMETHING_MISSING: &str = "something may be missing just before this";

/// A token and its place. The span is empty for a token that was inserted and not written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Spanned<T> {
    pub token: T,
    pub span: Span,
}

impl<T: Copy> Spanned<T> {
    /// A token that is inserted at `offset`.
    pub fn inserted(token: T, offset: u32) -> Self {
        Self { token, span: Span::new(offset, offset) }
    }

    /// The token in the form that LALRPOP takes.
    pub fn as_triple(&self) -> (u32, T, u32) {
        (self.span.start, self.token, self.span.end)
    }
}

/// Ways to look around in a list of tokens. Beyond either end there is no token.
pub trait TokenList<T> {
    fn token(&self, index: usize) -> Option<T>;

    /// The token that stands `distance` places before `index`.
    fn token_before(&self, index: usize, distance: usize) -> Option<T> {
        self.token(index.checked_sub(distance)?)
    }

    fn last_token(&self) -> Option<T>;

    /// The offset at which the last token ends, or 0 if there is none.
    fn end_offset(&self) -> u32;

    /// The end of the last token, if `comment` starts on the same line and so trails it.
    fn trailed_by(&self, comment: Span, source: &Source) -> Option<u32>;
}

impl<T: Copy> TokenList<T> for [Spanned<T>] {
    fn token(&self, index: usize) -> Option<T> {
        self.get(index).map(|spanned| spanned.token)
    }

    fn last_token(&self) -> Option<T> {
        self.last().map(|last| last.token)
    }

    fn end_offset(&self) -> u32 {
        self.last().map_or(0, |last| last.span.end)
    }

    fn trailed_by(&self, comment: Span, source: &Source) -> Option<u32> {
        let end = self.last()?.span.end;
        if source.line_of(end) == source.line_of(comment.start) { Some(end) } else { None }
    }
}

/// The span of the bytes that a lexer has matched or refused, widened to end on a whole character.
pub fn span_of_match(source: &Source, bytes: Range<usize>) -> Span {
    let end = source.text().ceil_char_boundary(bytes.end);
    Span::new(bytes.start as u32, end as u32)
}

/// As much of the text of a token as a message quotes.
pub fn clip(text: &str) -> String {
    text.chars().take(MAX_QUOTED_CHARS).collect()
}

/// The terminals that a parser could have taken where it stopped, as LALRPOP lists them.
#[derive(Default)]
pub struct Expected(pub Vec<String>);

impl Expected {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether the terminal that the grammar calls `name` is among them.
    pub fn contains(&self, name: &str) -> bool {
        self.terminals().any(|terminal| terminal.name == name)
    }

    pub fn terminals(&self) -> impl Iterator<Item = Terminal<'_>> {
        self.0.iter().map(|listed| Terminal {
            name: listed.trim_matches('"'),
            is_literal: listed.starts_with('"'),
        })
    }
}

/// A terminal of a grammar.
#[derive(Clone, Copy)]
pub struct Terminal<'e> {
    /// What the grammar calls it, without any quotes.
    pub name: &'e str,
    /// Whether it has one spelling, as `";"` has, and is not a class of tokens, as `name` is.
    is_literal: bool,
}

impl Terminal<'_> {
    /// The terminal as a message names it: "`;`" or "a name".
    pub fn describe(self) -> String {
        if self.is_literal { format!("`{}`", self.name) } else { format!("a {}", self.name) }
    }
}
