//! Documents made of figures and prose. Each comes out as the bytes of its files; nothing is
//! written from here.
//!
//! Start at `request.rs`, which draws one figure that is asked for. The documents are `notes/`,
//! `deck/` and `exam/`, and `blocks/` finds what an author's own Markdown asks for.
//!
//! All but a deck of slides are first made as Markdown, with their pictures in a
//! [`Gallery`](gallery::Gallery). `manuscript/` reads that Markdown, and `web.rs` and `latex/` turn
//! it into a page. `pandoc/` turns it into pandoc's tree.

pub mod blocks;
pub mod code_page;
pub mod commonmark;
pub mod deck;
pub mod draft;
pub mod exam;
pub mod front_matter;
pub mod gallery;
pub mod images;
pub mod latex;
pub mod manuscript;
mod math;
pub mod mkdocs;
pub mod notes;
pub mod pandoc;
mod request;
pub mod web;

use std::ops::Range;

use crate::source::{Diagnostic, Span};
pub use request::FigureSpec;

/// A file of a document, by its path within the output folder, with `/` between names.
pub struct File {
    pub path: String,
    pub bytes: Vec<u8>,
}

/// A page or a part of one, with warnings of what it could not carry. Their spans lie in the Markdown.
#[derive(Default)]
pub struct Written {
    pub text: String,
    pub warnings: Vec<Diagnostic>,
    /// A warning for each line with characters that pdflatex cannot set, which may be every line.
    pub unsettable: Vec<Diagnostic>,
}

/// `text` on one line, with each run of white space as one space and none at either end.
fn collapse_spaces(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// A warning about the bytes `range` of some Markdown.
fn warning_at(range: &Range<usize>, message: impl Into<String>) -> Diagnostic {
    Diagnostic::warning(message).at(Span::new(range.start as u32, range.end as u32))
}
