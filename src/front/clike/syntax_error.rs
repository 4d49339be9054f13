//! Says what is wrong where the parser has stopped.

use lalrpop_util::ParseError;

use super::lexer::Spanned;
use super::token::Token;
use crate::source::{Diagnostic, Source, Span, list};

pub fn explain(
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
