//! What the fuzz targets check of C's preprocessor and parser.
//!
//! This crate takes the few files that those need straight from framewise's sources, in modules of
//! the same names. So it is quick to build, and framewise has to make nothing public for it.

#![allow(dead_code, unused_imports)]

#[path = "../../src/source/mod.rs"]
mod source;

#[path = "../../src/front"]
mod front {
    pub mod common {
        pub mod comment;
        mod node;
        pub mod parsing;
        mod trivia;

        pub use node::{Name, Nested, Node, tallest};
        pub use trivia::Trivia;
    }

    pub mod c {
        mod headers;
        pub mod lexer;
        pub mod preprocess;
        mod standard;
        pub mod syntax;
        mod tree;

        pub use standard::Standard;
    }
}

// These two stand in for modules that would bring in the rest of framewise.
mod ir {
    pub const MAX_NESTING: u32 = 1_000;
}

mod trace {
    pub enum TokenClass {
        Keyword,
        Number,
        Text,
        Comment,
        Marker,
    }
}

use front::c::lexer::{self, Lexeme};
use front::c::{Standard, preprocess, syntax};
use front::common::Trivia;
use source::{Diagnostic, Source, Span};

/// Preprocesses `text` as C and as C++.
pub fn preprocess(text: &str) {
    check(text, |source, _, lexemes, _| {
        for lexeme in lexemes {
            check_span(source, lexeme.span);
            check_span(source, lexeme.outer_span);
        }
        Ok(())
    });
}

/// Preprocesses and parses `text` as C and as C++.
pub fn parse(text: &str) {
    check(text, |source, standard, lexemes, diagnostics| {
        for statement in syntax::parse(source, lexemes, standard, diagnostics)?.statements {
            check_span(source, statement.span);
        }
        Ok(())
    });
}

/// What is done with the tokens that come out of the preprocessor.
type Step = fn(&Source, Standard, &[Lexeme], &mut Vec<Diagnostic>) -> Result<(), Diagnostic>;

/// Nothing may panic, and every message must have a place and a hint.
fn check(text: &str, step: Step) {
    let source = Source::from(text.to_owned());

    for standard in [Standard::C, Standard::Cpp] {
        let mut diagnostics = Vec::new();
        let outcome = lexer::scan(&source, standard, &mut Trivia::default())
            .and_then(|written| preprocess::run(&source, written, standard, &mut diagnostics))
            .and_then(|lexemes| step(&source, standard, &lexemes, &mut diagnostics));
        diagnostics.extend(outcome.err());

        for diagnostic in diagnostics {
            assert!(!diagnostic.message.starts_with("internal error"), "{diagnostic:?}");
            assert!(diagnostic.hint.is_some(), "{diagnostic:?}");
            check_span(&source, diagnostic.span.expect("a message has no place"));
        }
    }
}

fn check_span(source: &Source, span: Span) {
    assert!(source.text().get(span.range()).is_some(), "{span:?} is no part of the text");
}
