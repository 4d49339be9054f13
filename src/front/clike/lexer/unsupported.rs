//! What C, C++ or JavaScript has and this language lacks. It is refused by name, since a syntax
//! error would send the reader looking for a typing mistake.

use super::SpannedToken;
use crate::front::clike::token::Token::{self, Name, Symbol};
use crate::front::common::parsing::TokenList;
use crate::source::{Diagnostic, Span};

/// The construct that `word` starts in those languages, in the plural, if it is lacking here.
pub fn construct_of_keyword(word: &str) -> Option<&'static str> {
    match word {
        "struct" => Some("structs"),
        "class" => Some("classes"),
        "typedef" => Some("typedefs"),
        "enum" => Some("enumerations"),
        "union" => Some("unions"),
        "goto" => Some("gotos"),
        "new" => Some("objects"),
        _ => None,
    }
}

/// The error for a `construct` whose keyword is at `span`.
pub fn error(construct: &str, span: Span) -> Diagnostic {
    Diagnostic::error(format!("{construct} are not supported in pseudo-code")).at(span).hint(
        "an exception needs no declaration; for records, pointers to the heap and goto, write Pascal",
    )
}

/// Fails if `rest` starts with a construct that only looks like one that is supported. `previous`
/// is the token before `rest`, and `span` is the place of its first token.
pub fn refuse_lookalike(
    previous: Option<Token<'_>>,
    rest: &[SpannedToken<'_>],
    span: Span,
) -> Result<(), Diagnostic> {
    let refuse = |message: &str, hint: &str| Err(Diagnostic::error(message).at(span).hint(hint));
    let touches_next = rest.get(1).is_some_and(|next| next.span.start == span.end);

    // In order, these are `#define F(`, `let x of`, `sizeof(`, `int &r =` and `catch (E(`.
    match (previous, rest.token(0), rest.token(1), rest.token(2)) {
        // With a space before it, the parenthesis would start the macro's value.
        (Some(Token::Define), Some(Name(_)), Some(Symbol("(")), _) if touches_next => refuse(
            "macros with parameters are not supported",
            "write a function whose parameters have the mode `macro`",
        ),
        (Some(Symbol("var" | "let" | "const")), Some(Name(_)), Some(Name("of" | "in")), _) => {
            refuse(
                "`for ... of` and `for ... in` are not supported",
                "count through the indexes, up to a.length",
            )
        }
        (_, Some(Name("sizeof")), Some(Symbol("(")), _) => {
            refuse("`sizeof` is not supported", "for the length of an array, write len(a)")
        }
        (Some(Token::Type(_)), Some(Symbol("&")), Some(Name(_)), Some(Token::Assign)) => {
            refuse("only a parameter can be a reference", "use a pointer, as in `int *r = &x`")
        }
        (Some(Symbol("catch")), Some(Symbol("(")), Some(Name(_)), Some(Symbol("("))) => refuse(
            "an exception has no parameters",
            "throw the value itself, and write `catch (int n)`",
        ),
        _ => Ok(()),
    }
}
