//! Says what is wrong where the parser has stopped.

use lalrpop_util::ParseError;

use super::lexer::SpannedToken;
use super::token::Token::{self, Symbol};
use crate::front::common::parsing::{Expected, SOMETHING_MISSING, Terminal, TokenList, clip};
use crate::source::{Diagnostic, Source, Span, list};

/// The message for an error that the parser gave on `tokens`.
pub fn explain(
    source: &Source,
    tokens: &[SpannedToken<'_>],
    error: ParseError<u32, Token<'_>, Diagnostic>,
) -> Diagnostic {
    match error {
        ParseError::User { error } => error,
        ParseError::UnrecognizedToken { token, expected } => {
            match tokens.iter().position(|given| given.as_triple() == token) {
                Some(index) => unexpected_token(source, tokens, index, &Expected(expected)),
                None => Diagnostic::internal("the parser stopped at a token that it was not given"),
            }
        }
        // The lexer ends every text with a `;`, so it is a block that is left open.
        _ => Diagnostic::error("the text ends within a block")
            .at(end_of_text(tokens))
            .hint("each `{` needs its `}`"),
    }
}

/// Words the error for the token at `index`, at which the parser has stopped. `expected` has the
/// terminals that it could have taken, by their names in the grammar.
fn unexpected_token(
    source: &Source,
    tokens: &[SpannedToken<'_>],
    index: usize,
    expected: &Expected,
) -> Diagnostic {
    let token = tokens[index].token;

    // The reader cannot see a token that the lexer inserted, which has an empty span, so the next
    // written one is blamed.
    let written = tokens[index..].iter().map(|next| next.span).find(|span| span.start < span.end);
    let span = written.unwrap_or(end_of_text(tokens));
    let found = match written {
        Some(span) => quote(source.slice(span)),
        None => "the end of the text".to_owned(),
    };
    let error = |message: String, hint: &str| Diagnostic::error(message).at(span).hint(hint);

    // A stray token is a character that the lexer has no rule for.
    if token == Token::Stray {
        return error(format!("{found} cannot stand here"), "retype it if it was pasted");
    }

    // Many terminals can start a statement or an expression, so a few stand for them all. `while`
    // alone could be the end of a `do`, and `integer` is any integer literal.
    let expects_statement = expected.contains("while") && expected.contains("if");
    let expects_expression = expected.contains("integer");

    // A `}` that is refused where a statement could start has no block to close.
    if expects_statement && token == Symbol("}") {
        return error("this `}` closes nothing".to_owned(), "remove it");
    }
    if expects_statement {
        return error(format!("expected a statement, found {found}"), SOMETHING_MISSING);
    }
    if expects_expression {
        return error(format!("expected an expression, found {found}"), SOMETHING_MISSING);
    }

    if let Some(terminator) = missing_terminator(token, expected) {
        let previous_end = tokens[..index].end_offset();
        return Diagnostic::error(format!("`{terminator}` is missing before {found}"))
            .at(Span::new(previous_end, previous_end))
            .hint(format!("add `{terminator}` here"));
    }

    let wanted = list(expected.terminals().map(Terminal::describe), "or");
    let hint = "the manual's page on pseudo-code says what is accepted";
    error(format!("expected {wanted}, found {found}"), hint)
}

/// The `;` or closing bracket that has probably been left out before `found`.
fn missing_terminator(found: Token<'_>, expected: &Expected) -> Option<&'static str> {
    let terminator =
        [";", ")", "]"].into_iter().find(|terminator| expected.contains(terminator))?;

    // A `;` would not help before a token that cannot start a statement.
    if terminator == ";" && matches!(found, Symbol(")" | "]" | ":")) {
        return None;
    }
    Some(terminator)
}

/// The text of a token in backquotes. Characters that cannot be seen are escaped, and quotes are not.
fn quote(text: &str) -> String {
    let escaped = format!("`{}`", clip(text).escape_debug());
    escaped.replace("\\\"", "\"").replace("\\'", "'")
}

/// The empty span after the last token.
fn end_of_text(tokens: &[SpannedToken<'_>]) -> Span {
    let end = tokens.end_offset();
    Span::new(end, end)
}
