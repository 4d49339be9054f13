//! The message for a syntax error that no small edit fixes: what was expected, what was found, and a
//! guess at the cause.

use super::{SyntaxError, describe_token, span_at};
use crate::front::common::parsing::{Expected, SOMETHING_MISSING, TokenList};
use crate::front::pascal::lexer::SpannedToken;
use crate::front::pascal::token::Token;
use crate::source::{Diagnostic, Source, Span, list};

/// The terminals that are only ever operators. A message does not list them one by one.
const OPERATORS: &[&str] = &[
    "+",
    "-",
    "*",
    "/",
    "<",
    "<=",
    ">",
    ">=",
    "<>",
    "and",
    "or",
    "div",
    "mod",
    "xor",
    "shl",
    "shr",
    "in",
    "**",
    "multiplying",
    "updates",
];

/// The message for an `error` that the parser gave on `tokens`.
pub fn explain(source: &Source, tokens: &[SpannedToken<'_>], error: &SyntaxError) -> Diagnostic {
    let wanted = describe_expected(&error.expected);
    let found = describe_token(source, tokens, error.index);

    Diagnostic::error(format!("expected {wanted}, found {found}"))
        .at(span_at(tokens, error.index))
        .hint(hint(source, tokens, error))
}

/// What the parser could have taken, as the words that follow "expected".
fn describe_expected(expected: &Expected) -> String {
    // Many terminals can start a statement, a type or an expression, so a few stand for them all.
    // `integer` is any integer literal, which starts a type in `1..9`.
    if expected.contains("while") {
        return "a statement".to_owned();
    }
    if expected.contains("array") && expected.contains("integer") {
        return "a type".to_owned();
    }
    if expected.contains("integer") {
        return "an expression".to_owned();
    }

    let mut choices = Vec::new();
    for terminal in expected.terminals() {
        match terminal.name {
            // The operators are not listed one by one, but summed up below, where `*` stands for
            // all.
            name if OPERATORS.contains(&name) => {}
            // `=` is an operator where `<` would do as well. Elsewhere it is part of a declaration.
            "=" if expected.contains("<") => {}
            "name" => choices.push("a name".to_owned()),
            name => choices.push(format!("`{name}`")),
        }
    }

    if expected.contains("*") {
        choices.push("an operator".to_owned());
    }
    list(choices, "or")
}

/// The likeliest cause of a syntax error that no small edit fixes, as advice.
fn hint(source: &Source, tokens: &[SpannedToken<'_>], error: &SyntaxError) -> String {
    if error.index == 0 {
        return "a Pascal program starts with `program Name;`".to_owned();
    }

    let span = span_at(tokens, error.index);
    // It may be no code at all, but a number or a remark that a book has printed beside it.
    if let Some(hint) = hint_for_annotation(source, span) {
        return hint.to_owned();
    }

    // An integer literal stands for all that starts an expression, and `while` for a statement.
    let wants_name = error.expected.contains("name");
    let wants_expression = error.expected.contains("integer");
    let wants_statement = error.expected.contains("while");

    match tokens.token(error.index) {
        // A stray token is a character that the lexer has no rule for.
        Some(Token::Stray) if source.slice(span) == "\"" => {
            "a string stands in single quotes: 'text'".to_owned()
        }
        Some(Token::Stray) => {
            "Pascal has no use for this character; retype it if it was pasted".to_owned()
        }
        Some(Token::Keyword(keyword)) if wants_name && !wants_expression && !wants_statement => {
            format!("`{}` is a reserved word, and cannot be a name", keyword.spelling())
        }
        // `a < b and c < d` is read as `a < (b and c) < d`, and comparisons do not chain.
        Some(token) if is_comparison(token) && !wants_expression && !wants_name => {
            "put each comparison in parentheses: (a < b) and (c < d)".to_owned()
        }
        // The text or the program has ended too soon.
        None | Some(Token::Dot) => {
            "each `begin`, `case` and `record` needs its `end`, and the last is `end.`".to_owned()
        }
        _ => SOMETHING_MISSING.to_owned(),
    }
}

/// A hint if the text at `span` seems not to be code, but a note that a book has printed beside it.
fn hint_for_annotation(source: &Source, span: Span) -> Option<&'static str> {
    let line = source.line_span(source.line_of(span.start));
    let before = source.slice(Span::new(line.start.min(span.start), span.start));
    let rest = source.slice(Span::new(span.start, line.end.max(span.start)));

    let starts_line = before.trim().is_empty();
    let is_number = source.slice(span).parse::<u32>().is_ok();
    if starts_line && is_number {
        return Some("if this number is a note in the margin, remove it");
    }

    let plain_words = rest.split_whitespace().filter(|word| word.chars().all(char::is_alphabetic));
    let is_prose = plain_words.count() > 1 && !rest.trim_end().ends_with(';');
    if !starts_line && is_prose {
        return Some("if the rest of this line is a remark, put `//` before it");
    }
    None
}

fn is_comparison(token: Token<'_>) -> bool {
    matches!(
        token,
        Token::Less
            | Token::LessOrEqual
            | Token::Greater
            | Token::GreaterOrEqual
            | Token::Equal
            | Token::NotEqual
    )
}
