//! Says what is wrong where the parser has stopped.

use lalrpop_util::ParseError;

use super::lexer::Token;
use super::unsupported;
use crate::source::{Diagnostic, Source, Span, list};

const END_OF_STATEMENT: &str = "the end of the statement";

/// Words the `error` that the parser gave for the statement at `statement`. Each statement is
/// parsed on its own, so the end of the input is the end of that statement.
pub fn explain(
    source: &Source,
    statement: Span,
    error: ParseError<u32, Token, Diagnostic>,
) -> Diagnostic {
    let (span, terminals) = match error {
        ParseError::User { error } => return error,
        ParseError::UnrecognizedToken { token: (start, _, end), expected } => {
            (Span::new(start, end), expected)
        }
        ParseError::ExtraToken { token: (start, _, end) } => (Span::new(start, end), Vec::new()),
        ParseError::UnrecognizedEof { expected, .. } => {
            (Span::new(statement.end, statement.end), expected)
        }
        ParseError::InvalidToken { location } => (Span::new(location, location), Vec::new()),
    };
    let expected = Expected { terminals };

    if let Some(refusal) = unsupported::explain_start(source.slice(statement), statement) {
        return refusal;
    }

    // The parser takes an unknown first word for the target of an assignment, and stops after it.
    let before = source.slice(Span::new(statement.start, span.start));
    let follows_one_word = before.trim().chars().all(char::is_alphanumeric);
    // PROGRAM can stand only at the start of a statement.
    let is_at_first_token = expected.includes("program");
    if is_at_first_token || (follows_one_word && expected.includes("=")) {
        return Diagnostic::error("this is no statement of Fortran 77")
            .at(statement)
            .hint("check its first word; a subroutine is called with CALL");
    }

    let token = source.slice(span);
    if let Some(refusal) = unsupported::explain_stop(before, token, span) {
        return refusal;
    }

    // At most 40 characters of the token are quoted.
    let found =
        if token.is_empty() { END_OF_STATEMENT.to_owned() } else { format!("`{token:.40}`") };
    Diagnostic::error(format!("expected {}, found {found}", expected.describe()))
        .at(span)
        .hint(hint(source.slice(statement), before, token, &expected))
}

/// What may have gone wrong in `statement`, of which the parser took what is `before` the `token`.
/// That is empty if it stopped at the end.
fn hint(statement: &str, before: &str, token: &str, expected: &Expected) -> &'static str {
    let is_do = statement.to_lowercase().trim_start().starts_with("do");
    let follows_word = before.trim_end().ends_with(char::is_alphanumeric);

    match token {
        // `DO 10 I = 1.5` is a famous slip, which a standard compiler takes for an assignment.
        "" if is_do && expected.includes(",") => {
            "write DO 10 I = 1, 5; blanks count here, so this is no assignment to DO10I"
        }
        "" => {
            "to go on, put a mark in column 6 of the next line, or in free form end this one with &"
        }
        "=" => "compare with .EQ., and give a variable its first value with DATA",
        _ if follows_word && token.starts_with(char::is_alphanumeric) => {
            "something may be missing just before this; no name or number can hold a blank here"
        }
        _ => "something may be missing just before this",
    }
}

/// What the parser could have taken where it stopped.
struct Expected {
    /// Each is named as in the grammar: `"then"` has its quotes, and `number` has none.
    terminals: Vec<String>,
}

impl Expected {
    fn includes(&self, wanted: &str) -> bool {
        self.terminals.iter().any(|terminal| terminal.trim_matches('"') == wanted)
    }

    /// The words that follow "expected" in the message.
    fn describe(&self) -> String {
        // Each of these two terminals can only start the construct that is named in its place.
        if self.includes("string") {
            return "an expression".to_owned();
        }
        if self.includes("call") {
            return "THEN or a statement".to_owned();
        }

        // An operator can follow any operand, so to list the operators would not help.
        let others = self.terminals.iter().filter(|terminal| !is_operator(terminal));
        let choices = list(others.map(|terminal| format_terminal(terminal)), "or");
        if choices.is_empty() { END_OF_STATEMENT.to_owned() } else { choices }
    }
}

fn is_operator(terminal: &str) -> bool {
    let spelling = terminal.trim_matches('"');
    matches!(spelling, "+" | "-" | "*" | "/" | "**" | "//" | "relation")
        || spelling.starts_with('.')
}

/// A terminal of the grammar, as a message shows it.
fn format_terminal(terminal: &str) -> String {
    if terminal.starts_with("\"(") {
        "`(`".to_owned()
    } else if terminal.starts_with('"') {
        terminal.replace('"', "`").to_uppercase()
    } else {
        format!("a {terminal}")
    }
}
