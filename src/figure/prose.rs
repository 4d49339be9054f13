//! Text for a reader, and the source of all its words.

use std::iter;

use serde::Serialize;
use serde_json::Value as Json;

use crate::source::{Diagnostic, OrInternal};

/// Gives the words for a figure or a document.
pub trait Wording {
    /// The phrase `key`, with the fields of `facts` as its template's variables.
    fn phrase(&self, key: &str, facts: Json) -> Prose;

    /// Takes note of an error. Whatever is being made with these words is then refused.
    fn report(&self, error: Diagnostic);
}

impl dyn Wording + '_ {
    /// The phrase `key`. `facts` is a struct whose fields are the variables of its template, so
    /// their names are fixed: lecturers' own templates use them. `()` stands for no facts.
    pub fn say(&self, key: &str, facts: impl Serialize) -> Prose {
        let facts = serde_json::to_value(facts).ok();
        match facts.or_internal("the facts of a phrase are not plain data") {
            Ok(facts) => self.phrase(key, facts),
            Err(error) => {
                self.report(error);
                Prose::default()
            }
        }
    }
}

/// The facts of a phrase whose only variable is a number of things.
#[derive(Serialize)]
pub struct CountFacts {
    pub count: u64,
}

/// A phrase or a few sentences, some pieces of which are names or code from the program.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Prose(pub Vec<ProsePiece>);

/// A stretch of [`Prose`] that is all words or all code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ProsePiece {
    pub text: String,
    pub is_code: bool,
}

impl Prose {
    /// Ordinary words.
    pub fn words(text: impl Into<String>) -> Self {
        Self(vec![ProsePiece { text: text.into(), is_code: false }])
    }

    /// A name or some code from the program.
    pub fn code(text: impl Into<String>) -> Self {
        Self(vec![ProsePiece { text: text.into(), is_code: true }])
    }

    /// The parts that are not empty, with `separator` between.
    pub fn join(parts: impl IntoIterator<Item = Prose>, separator: &str) -> Self {
        let mut pieces = Vec::new();
        for part in parts.into_iter().filter(|part| !part.is_empty()) {
            if !pieces.is_empty() {
                pieces.push(ProsePiece { text: separator.into(), is_code: false });
            }
            pieces.extend(part.0);
        }
        Self(pieces)
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|piece| piece.text.is_empty())
    }

    /// The text alone, with nothing to mark what is code.
    pub fn plain(&self) -> String {
        self.0.iter().map(|piece| piece.text.as_str()).collect()
    }
}

/// `text`, or as much of it as fits in `max_length` characters with an ellipsis in its middle.
pub fn shorten(text: &str, max_length: usize) -> String {
    let length = text.chars().count();
    if length <= max_length {
        return text.to_owned();
    }

    let tail_length = max_length / 4;
    let head = text.chars().take(max_length - tail_length - 1);
    let tail = text.chars().skip(length - tail_length);
    head.chain(['…']).chain(tail).collect()
}

/// How many columns apart tab stops are.
pub const TAB: usize = 8;

/// One line with each tab as the spaces up to the next stop.
pub fn expand_tabs(line: &str) -> String {
    let mut expanded = String::new();
    let mut column = 0;

    for ch in line.chars() {
        if ch == '\t' {
            let spaces = TAB - column % TAB;
            expanded.extend(iter::repeat_n(' ', spaces));
            column += spaces;
        } else {
            expanded.push(ch);
            column += 1;
        }
    }
    expanded
}
