//! The front end for C, and for the part of C++ that a first course uses.
//!
//! `lexer.rs` splits the text into tokens, `preprocess/` obeys the directives and expands the
//! macros, and `syntax/` makes a [`tree`] of what comes out.

#![allow(dead_code)]

mod headers;
mod height;
mod lexer;
mod notation;
mod preprocess;
mod syntax;
mod tree;

use super::common::Trivia;
use crate::source::{Diagnostic, Source, Span};

/// The language that a text is read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standard {
    C,
    Cpp,
}

/// The declarations and functions of a text. Its warnings go to `diagnostics`, and its comments
/// and highlighting to `trivia`.
fn parse(
    source: &Source,
    standard: Standard,
    trivia: &mut Trivia,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<tree::Block, Diagnostic> {
    let written = lexer::scan(source, standard, trivia)?;
    let expanded = preprocess::run(source, written, standard, diagnostics)?;
    syntax::parse(source, &expanded, standard, diagnostics)
}

/// The prototypes of the library's functions. Their spans are empty.
fn parse_library() -> Result<tree::Block, Diagnostic> {
    let source = Source::from(String::new());
    let written = lexer::scan_built_in(include_str!("include/library.h"), Span::default())?;
    let expanded = preprocess::run(&source, written, Standard::C, &mut Vec::new())?;
    syntax::parse(&source, &expanded, Standard::C, &mut Vec::new())
}
