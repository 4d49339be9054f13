//! Says what is wrong where the parser has stopped.

use lalrpop_util::ParseError;

use super::lexer::Token;
use crate::front::common::parsing::{Expected, SOMETHING_MISSING, Terminal, clip};
use crate::source::{Diagnostic, Source, Span, list};

/// The message for an error of the parser.
pub fn explain(source: &Source, error: ParseError<u32, Token<'_>, Diagnostic>) -> Diagnostic {
    match error {
        ParseError::User { error } => error,
        ParseError::UnrecognizedToken { token: (start, _, end), expected } => {
            unexpected_token(source, Span::new(start, end), &Expected(expected))
        }
        ParseError::ExtraToken { token: (start, _, end) } => {
            unexpected_token(source, Span::new(start, end), &Expected::default())
        }
        ParseError::UnrecognizedEof { location, .. } | ParseError::InvalidToken { location } => {
            Diagnostic::error("the text ends before the program does")
                .at(Span::new(location, location))
                .hint("each `begin` needs its `end`, each procedure a `;`, and the program a `.`")
        }
    }
}

/// Words the error for the token at `span`, at which the parser has stopped. `expected` has the
/// terminals that it could have taken, by their names in the grammar.
fn unexpected_token(source: &Source, span: Span, expected: &Expected) -> Diagnostic {
    let found = clip(source.slice(span));
    let error = |wanted: &str, hint: &str| {
        Diagnostic::error(format!("expected {wanted}, found `{found}`")).at(span).hint(hint)
    };

    if expected.is_empty() {
        return error("nothing more", "the `.` before this ends the program");
    }

    // `for` and `repeat` are no keywords in PL/0, so each passes for a variable that is being
    // assigned to.
    if expected.contains(":=") && follows_missing_loop(source, span) {
        return error("`:=`", "PL/0's only loop is `while`");
    }
    // A statement has started with a name. Where `=` would do as well, a constant is being defined
    // instead, and this hint would mislead.
    if expected.contains(":=") && !expected.contains("=") {
        return error("`:=`", "assign with `:=`, and call a procedure with `call`");
    }

    // Many terminals can start a statement or an expression, so one stands for them all.
    if expected.contains("while") {
        return error("a statement", "declarations come before the `begin` of their block");
    }
    if expected.contains("number") {
        return error("an expression", SOMETHING_MISSING);
    }

    // Only in the first half of a comparison must an operator follow an operand.
    let wanted = list_without_operators(expected);
    if wanted.is_empty() {
        return error("a comparison", "a condition is written like `x > 0` or `odd x`");
    }

    let hint =
        if found == "(" { "a procedure has no parameters in PL/0" } else { SOMETHING_MISSING };
    error(&wanted, hint)
}

/// Whether the word before `span` is `repeat` or `for`.
fn follows_missing_loop(source: &Source, span: Span) -> bool {
    let before = source.slice(Span::new(0, span.start)).trim_end().to_lowercase();
    let mut words = before.rsplit(|ch: char| !ch.is_alphanumeric() && ch != '_');
    matches!(words.next(), Some("repeat" | "for"))
}

/// Lists the expected terminals but for the operators, which could follow any operand.
fn list_without_operators(expected: &Expected) -> String {
    let is_operator = |terminal: &Terminal<'_>| match terminal.name {
        "+" | "-" | "*" | "/" | "%" | "relation" => true,
        "=" => expected.contains("+"),
        _ => false,
    };

    let others = expected.terminals().filter(|terminal| !is_operator(terminal));
    list(others.map(Terminal::describe), "or")
}
