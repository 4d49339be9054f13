//! Preprocessed tokens to a tree. Start at [`parse`].
//!
//! `token.rs` and `keywords.rs` give each token its meaning, with `literal.rs` for the values.
//! `stream.rs` feeds them to the parser of `grammar.lalrpop`, and tells it which names are types.
//! `build.rs` has the longer actions of the grammar, and `error.rs` words its errors.
//! `cpp.rs` and `constructors.rs` do what only C++ needs.

mod build;
mod constructors;
mod cpp;
mod error;
mod keywords;
mod literal;
mod stream;
mod token;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_imports)]
    grammar,
    "/front/c/syntax/grammar.rs"
);

pub use keywords::is_keyword;

use std::borrow::Cow;

use super::Standard;
use super::lexer::Lexeme;
use super::tree::{Block, Expression, Statement, StatementKind};
use crate::source::{Diagnostic, Source, Span};
use stream::Stream;
use token::{Placed, Token};

/// The declarations and functions of a whole text.
pub fn parse(
    source: &Source,
    lexemes: &[Lexeme],
    standard: Standard,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Block, Diagnostic> {
    let lexemes = match standard {
        Standard::C => Cow::Borrowed(lexemes),
        Standard::Cpp => Cow::Owned(cpp::prepare(lexemes)?),
    };
    let tokens = token::convert(&lexemes, standard, diagnostics)?;
    let stream = Stream::new(source, tokens, standard)?;

    let statements = run_parser(&stream)?;
    Ok(Block { statements, span: stream.span(0, stream.len()) })
}

/// The expression after an `#if`.
pub fn parse_condition(source: &Source, lexemes: &[Lexeme]) -> Result<Expression, Diagnostic> {
    // A token ahead of it selects the rule, since a second start symbol would double the parser.
    let mut tokens = vec![Placed::inserted(Token::Symbol("#if"), Span::default())];
    tokens.extend(token::convert(lexemes, Standard::C, &mut Vec::new())?);

    let stream = Stream::new(source, tokens, Standard::C)?;
    match run_parser(&stream)?.pop().map(|only| *only.kind) {
        Some(StatementKind::Effect(condition)) => Ok(condition),
        _ => Err(Diagnostic::internal("a condition was parsed as something else")),
    }
}

fn run_parser(stream: &Stream<'_>) -> Result<Vec<Statement>, Diagnostic> {
    let tokens = (0..stream.len()).map(|index| (index, stream.classify(index), index + 1));
    grammar::TextParser::new().parse(stream, tokens).map_err(|error| error::explain(stream, error))
}
