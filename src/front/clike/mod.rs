//! The front end for exam pseudo-code that is like C or JavaScript.

mod build;
mod lexer;
mod token;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_imports)]
    grammar,
    "/front/clike/grammar.rs"
);

use lalrpop_util::ParseError;

use self::lexer::Spanned;
use self::token::Token;
use super::{Margin, Parsed};
use crate::front::common::tree::{Block, Name, Program, StatementKind};
use crate::settings::Language;
use crate::source::{Diagnostic, Source, Span, list};

pub fn parse(source: &Source) -> Parsed {
    let mut margin = Margin { language: Language::C, ..Margin::default() };
    match lexer::tokens(source, &mut margin).and_then(|tokens| program(source, &tokens)) {
        Ok(program) => Parsed {
            program: Some(super::Syntax::Blocks(program)),
            diagnostics: Vec::new(),
            margin,
        },
        Err(error) => Parsed { program: None, diagnostics: vec![error], margin },
    }
}

fn program(source: &Source, tokens: &[Spanned<'_>]) -> Result<Program, Diagnostic> {
    /// Each may become a routine.
    const MAX_BLOCKS: usize = 100_000;
    if let Some(brace) = tokens.iter().filter(|token| token.1 == Token::Sign("{")).nth(MAX_BLOCKS) {
        let error = Diagnostic::error(format!("a program may have at most {MAX_BLOCKS} blocks"));
        return Err(error.at(Span::new(brace.0, brace.2)).hint("shorten it"));
    }
    let mut body = grammar::StatementsParser::new()
        .parse(tokens.iter().copied())
        .map_err(|error| explain(source, tokens, error))?;
    body.retain(|statement| !matches!(*statement.kind, StatementKind::Empty));
    let body_span = tokens
        .first()
        .zip(tokens.last())
        .map_or_else(Span::default, |(first, last)| Span::new(first.0, last.2));
    // Braces around the whole text are the main program's own.
    if let [only] = &mut body[..]
        && let StatementKind::Compound(within) = &mut *only.kind
    {
        body = std::mem::take(within);
    }
    let name = Name { text: "global".into(), span: Span::new(body_span.start, body_span.start) };
    Ok(Program {
        name,
        lists_files: false,
        units: Vec::new(),
        block: Block { declarations: Vec::new(), body, body_span },
    })
}

fn explain(
    source: &Source,
    tokens: &[Spanned<'_>],
    error: ParseError<u32, Token<'_>, Diagnostic>,
) -> Diagnostic {
    let (stuck, expected) = match error {
        ParseError::User { error } => return error,
        ParseError::UnrecognizedToken { token, expected } => {
            (tokens.iter().position(|other| *other == token), expected)
        }
        _ => (None, Vec::new()),
    };
    let end = tokens.last().map_or(0, |last| last.2);
    let Some(at) = stuck else {
        return Diagnostic::error("the text ends within a block")
            .at(Span::new(end, end))
            .hint("each `{` needs its `}`");
    };
    let offers = |terminal: &str| expected.iter().any(|one| one.trim_matches('"') == terminal);
    // A token that was put in stands for the written one that follows.
    let written = tokens[at..]
        .iter()
        .find(|token| token.0 < token.2)
        .map(|token| Span::new(token.0, token.2));
    let found = written.map_or("the end of the text".to_owned(), |span| {
        format!("`{}`", source.slice(span).chars().take(40).collect::<String>().escape_debug())
            .replace("\\\"", "\"")
            .replace("\\'", "'")
    });
    let (span, before) =
        (written.unwrap_or(Span::new(end, end)), at.checked_sub(1).map_or(0, |at| tokens[at].2));
    let missing = [";", ")", "]"].into_iter().find(|sign| offers(sign)).filter(|&sign| {
        sign != ";" || !matches!(tokens[at].1, Token::Stray | Token::Sign(")" | "]" | ":"))
    });
    let (message, span, hint) = match (missing, tokens[at].1) {
        (_, Token::Stray) => {
            (format!("{found} cannot stand here"), span, "retype it if it was pasted".to_owned())
        }
        (_, Token::Sign("}")) if offers("while") => {
            ("this `}` closes nothing".to_owned(), span, "remove it".to_owned())
        }
        _ if offers("while") && offers("if") => (
            format!("expected a statement, found {found}"),
            span,
            "something may be missing just before this".to_owned(),
        ),
        _ if offers("integer") => (
            format!("expected an expression, found {found}"),
            span,
            "something may be missing just before this".to_owned(),
        ),
        (Some(sign), _) => (
            format!("`{sign}` is missing before {found}"),
            Span::new(before, before),
            format!("add `{sign}` here"),
        ),
        _ => {
            let spell = |one: &String| {
                if one.starts_with('"') {
                    format!("`{}`", one.trim_matches('"'))
                } else {
                    format!("a {one}")
                }
            };
            (
                format!("expected {}, found {found}", list(expected.iter().map(spell), "or")),
                span,
                "the manual's page on C-like programs says what is accepted".to_owned(),
            )
        }
    };
    Diagnostic::error(message).at(span).hint(hint)
}
