//! Says what is wrong where the parser has stopped.

use lalrpop_util::ParseError;

use super::lexer::Token;
use crate::source::{Diagnostic, Source, Span, list};

pub fn explain(source: &Source, error: ParseError<u32, Token<'_>, Diagnostic>) -> Diagnostic {
    let (span, expected) = match error {
        ParseError::User { error } => return error,
        ParseError::UnrecognizedToken { token: (start, _, end), expected } => {
            (Span::new(start, end), expected)
        }
        ParseError::ExtraToken { token: (start, _, end) } => (Span::new(start, end), Vec::new()),
        ParseError::UnrecognizedEof { location, .. } | ParseError::InvalidToken { location } => {
            let error = Diagnostic::error("the text ends before the program does")
                .at(Span::new(location, location));
            return error
                .hint("each `begin` needs its `end`, each procedure a `;`, and the program a `.`");
        }
    };
    let offers = |terminal: &str| expected.iter().any(|one| one.trim_matches('"') == terminal);
    let found = source.slice(span).chars().take(40).collect::<String>();
    let before = source.slice(Span::new(0, span.start)).trim_end().to_lowercase();
    let (wanted, hint) = match () {
        () if expected.is_empty() => {
            ("nothing more".to_owned(), "the `.` before this ends the program")
        }
        () if offers(":=") && ["repeat", "for"].iter().any(|word| before.ends_with(word)) => {
            ("`:=`".to_owned(), "PL/0's only loop is `while`")
        }
        () if offers(":=") && !offers("=") => {
            ("`:=`".to_owned(), "assign with `:=`, and call a procedure with `call`")
        }
        () if offers("while") => {
            ("a statement".to_owned(), "declarations come before the `begin` of their block")
        }
        () if offers("number") => {
            ("an expression".to_owned(), "something may be missing just before this")
        }
        () => {
            let is_operator = |one: &&String| {
                matches!(one.trim_matches('"'), "+" | "-" | "*" | "/" | "%" | "relation")
                    || *one == "\"=\"" && offers("+")
            };
            let spell = |one: &String| {
                if one.starts_with('"') { one.replace('"', "`") } else { format!("a {one}") }
            };
            let hint = if found == "(" {
                "a procedure has no parameters in PL/0"
            } else {
                "something may be missing just before this"
            };
            (list(expected.iter().filter(|one| !is_operator(one)).map(spell), "or"), hint)
        }
    };
    Diagnostic::error(format!("expected {wanted}, found `{found}`")).at(span).hint(hint)
}
