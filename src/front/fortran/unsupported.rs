//! Refuses by name what Fortran has and the subset lacks, where the tokens of a statement show it.

use super::lexer::{Spanned, Token};
use crate::source::{Diagnostic, Span};

const WRITE_UNITS_APART: &str = "that is Fortran 90; write each unit after the END of the last";
const USE_ARRAYS: &str = "that is Fortran 90; use arrays with constant bounds";
const USE_LOOP: &str = "that is Fortran 90; write a DO loop";
const USE_TYPES: &str = "the types are INTEGER, REAL, DOUBLE PRECISION, LOGICAL and CHARACTER";

/// The first words of the statements that the subset lacks, and a hint for each group of them.
const STATEMENTS: &[(&str, &str)] = &[
    ("complex doublecomplex byte type class structure record pointer enum", USE_TYPES),
    (
        "open close rewind backspace inquire endfile flush namelist",
        "a program can only read its input and print its output",
    ),
    ("entry block assign pause include associate target optional", "leave it out"),
    ("module use contains interface procedure elemental", WRITE_UNITS_APART),
    ("allocate allocatable deallocate nullify", USE_ARRAYS),
    ("select selectcase case", "that is Fortran 90; write a block IF"),
    ("where elsewhere forall", USE_LOOP),
];

/// The error for a construct that the subset lacks. `what` names it, in the singular.
pub fn refusal(what: &str, span: Span, hint: &str) -> Diagnostic {
    Diagnostic::error(format!("{what} is not in this subset of Fortran 77")).at(span).hint(hint)
}

/// Fails if `word`, and the token that is `next`, start a kind of statement that the subset lacks.
pub fn refuse_statement(word: &str, next: Option<&Token>, span: Span) -> Result<(), Diagnostic> {
    match next {
        Some(Token::Sign(":")) => {
            return Err(refusal(
                "a construct name",
                span,
                "leave it out, and use labels and GO TO",
            ));
        }
        Some(Token::Name(second)) if word == "double" && second.eq_ignore_ascii_case("complex") => {
            return Err(refusal("DOUBLE COMPLEX", span, USE_TYPES));
        }
        Some(Token::Sign("(")) if word == "format" => {
            let error = Diagnostic::error("this FORMAT has no label, so nothing can use it");
            return Err(error.at(span).hint("put a number before it"));
        }
        _ => {}
    }

    for &(words, hint) in STATEMENTS {
        if words.split(' ').any(|unsupported| unsupported == word) {
            return Err(refusal(&word.to_uppercase(), span, hint));
        }
    }
    Ok(())
}

/// Fails if a statement, whose keywords have been marked, holds a construct that the subset lacks.
pub fn refuse_constructs(tokens: &[Spanned]) -> Result<(), Diagnostic> {
    let has_keyword = |wanted| tokens.iter().any(|(_, token, _)| *token == Token::Sign(wanted));
    let is_call_or_heading = has_keyword("call") || has_keyword("subroutine");
    let is_function_heading = has_keyword("function");
    let can_hold_hollerith = has_keyword("data") || has_keyword("call");

    for pair in tokens.windows(2) {
        let [(start, first, first_end), (second_start, second, end)] = pair else { continue };
        let are_adjacent = first_end == second_start;

        let (what, hint) = match (first, second) {
            (Token::Sign("%"), _) => ("a derived type", USE_TYPES),
            (Token::Sign("("), Token::Sign("/")) => ("an array constructor", "use DATA"),
            (Token::Sign("(" | ","), Token::Sign("*")) if is_call_or_heading => {
                ("an alternate return", "give back a number, and test it after the CALL")
            }
            (Token::Sign("return"), _) => ("an alternate return", "write a plain RETURN"),
            (Token::Sign("goto"), Token::Name(_)) => ("an assigned GO TO", "use a computed GO TO"),
            (Token::Sign(")"), Token::Name(name))
                if is_function_heading && name.eq_ignore_ascii_case("result") =>
            {
                ("RESULT", "assign to the name of the function")
            }
            (Token::Sign("do"), Token::Name(name)) if name.eq_ignore_ascii_case("concurrent") => {
                ("DO CONCURRENT", USE_LOOP)
            }
            (Token::Integer(_), Token::Name(name))
                if are_adjacent && can_hold_hollerith && name.starts_with(['H', 'h']) =>
            {
                ("a Hollerith constant", "use a string, and a CHARACTER variable")
            }
            (Token::Name(name), Token::Text(_))
                if are_adjacent && matches!(name.to_lowercase().as_str(), "b" | "o" | "z") =>
            {
                ("a binary, octal or hexadecimal constant", "write it in decimal")
            }
            _ => continue,
        };
        return Err(refusal(what, Span::new(*start, *end), hint));
    }
    Ok(())
}

/// The refusal for a statement that the parser has stopped in, at the text `token`, if what stands
/// `before` that shows a construct which the subset lacks.
pub fn explain_stop(before: &str, token: &str, span: Span) -> Option<Diagnostic> {
    let is_in_brackets = before.matches('[').count() > before.matches(']').count();
    if is_in_brackets || token == "[" {
        return Some(refusal("an array constructor", span, "use DATA"));
    }

    if token == ":" && before.trim_end().ends_with('=') {
        return Some(refusal("a string of deferred length", span, "give it a constant length"));
    }

    let is_deferred = token == ":" && before.trim_end().ends_with(['(', ',']);
    is_deferred.then(|| refusal("an array of assumed or deferred shape", span, USE_ARRAYS))
}

/// The refusal for a `statement` that cannot be parsed, if its keyword runs into what follows. Fixed
/// form allows that, as in `DO10I=1,5`.
pub fn explain_start(statement: &str, span: Span) -> Option<Diagnostic> {
    let statement = statement.to_lowercase().replace("go to", "goto");
    let is_followed = |keyword: &str, by: fn(&char) -> bool| {
        statement.strip_prefix(keyword).and_then(|rest| rest.chars().next()).filter(by).is_some()
    };

    let runs_on =
        ["do", "goto", "print", "read"].iter().any(|word| is_followed(word, char::is_ascii_digit))
            || ["call", "common", "dimension", "integer", "subroutine"]
                .iter()
                .any(|word| is_followed(word, char::is_ascii_alphabetic));
    runs_on.then(|| refusal("a keyword with no blank after it", span, "put one in"))
}
