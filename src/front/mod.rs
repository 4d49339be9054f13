//! Text to a syntax tree. Each language has a lexer and an LALRPOP grammar; those with
//! nested blocks all build one [`tree`].

pub mod check;
mod clike;
pub mod common;
pub mod fortran;
mod pascal;
mod pl0;
mod pm0;

pub use common::repair::repair;
use common::tree;

use crate::settings::{Convention, Dialect, Language, Settings};
use crate::source::{Diagnostic, Source, Span};
use crate::trace::{PInstruction, TokenClass};

pub enum Syntax {
    Blocks(tree::Program),
    Units(Vec<fortran::tree::Unit>),
    Code(Vec<(PInstruction, Span)>),
}

/// What parsing found. There can be a tree despite errors, if each had an obvious mend.
pub struct Parsed {
    pub program: Option<Syntax>,
    pub diagnostics: Vec<Diagnostic>,
    pub margin: Margin,
}

/// What a source holds beside its program: in its comments, and for its listing.
#[derive(Default)]
pub struct Margin {
    pub language: Language,
    pub dialect: Dialect,
    /// `{$H+}`: a plain `string` has no limit.
    pub has_long_strings: bool,
    /// Whether C-like text is like JavaScript, and not like C.
    pub is_script: bool,
    /// The text of its `{@input ...}` comments, a line each.
    pub input: Option<String>,
    pub markers: Vec<Marker>,
    pub tokens: Vec<(Span, TokenClass)>,
}

/// A comment such as `{@here}`.
#[derive(Clone)]
pub struct Marker {
    pub name: String,
    pub span: Span,
    /// The end of the token that it trails on the same line, or just ahead of an `else`.
    pub trails: Option<u32>,
}

pub fn parse(
    source: &Source,
    language: Language,
    settings: &Settings,
    convention: &Convention,
) -> Parsed {
    match language {
        Language::Pascal => pascal::parse(source, settings.dialect),
        Language::C => clike::parse(source),
        Language::Pl0 => pl0::parse(source),
        Language::Pm0 => pm0::parse(source, convention.machine),
        Language::Fortran => fortran::parse(source),
    }
}

impl Margin {
    /// Takes note of a comment, whose text between its delimiters is `body`.
    fn comment(&mut self, body: &str, span: Span, trails: Option<u32>) {
        let tagged = body.trim().strip_prefix('@').unwrap_or_default();
        let is_name = |c: char| c.is_alphanumeric() || c == '_' || c == '-';
        let (name, rest) = tagged.split_at(tagged.find(|c| !is_name(c)).unwrap_or(tagged.len()));
        let class = match name.to_ascii_lowercase().as_str() {
            "input" => {
                let input = self.input.get_or_insert_default();
                input.extend(rest.trim().lines().flat_map(|line| [line.trim(), "\n"]));
                TokenClass::Comment
            }
            "" | "vary" => TokenClass::Comment,
            // `{@author Ann}` and the like are comments for other tools.
            _ if !rest.is_empty() => TokenClass::Comment,
            _ => {
                self.markers.push(Marker { name: name.to_owned(), span, trails });
                TokenClass::Marker
            }
        };
        self.tokens.push((span, class));
    }
}
