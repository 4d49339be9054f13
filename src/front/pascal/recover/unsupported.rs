//! Pascal that framewise knows of and does not run. It is refused by name, not as a syntax error.

use super::lexer::Spanned;
use super::token::{Token, Word};

/// The construct that the parser stumbled over at `tokens[at]`, if it is such a one.
pub fn construct(tokens: &[Spanned<'_>], at: usize) -> Option<&'static str> {
    let token = |back: usize| at.checked_sub(back).and_then(|at| tokens.get(at)).map(|t| t.1);
    let named = |back: usize, word: &str| matches!(token(back), Some(Token::Name(name)) if name.eq_ignore_ascii_case(word));
    let next = tokens.get(at + 1).map(|t| t.1);
    // A reserved word that is being declared is a misused name, not a construct.
    if matches!(next, Some(Token::Colon | Token::Comma | Token::Becomes)) {
        return None;
    }
    Some(match token(0)? {
        Token::Word(Word::File) => "files",
        Token::Word(Word::Const) if token(1)? == Token::Word(Word::Of) => "arrays of const",
        Token::Equal if in_brackets(tokens, at) => "default values and numbered enumerations",
        _ if named(0, "operator") || named(1, "operator") => "operators of your own",
        _ if named(0, "generic") || named(1, "generic") || named(1, "specialize") => "generics",
        _ if named(0, "absolute") || named(0, "external") => {
            "`absolute` and `external` declarations"
        }
        _ if named(0, "unit") => "units",
        _ if named(1, "class")
            || named(1, "object")
            || token(4) == Some(Token::Word(Word::Class)) =>
        {
            "classes with members"
        }
        _ if named(0, "asm") || named(1, "asm") => "assembler blocks",

        _ => return None,
    })
}

/// Whether `tokens[at]` is within the parentheses of a declaration.
fn in_brackets(tokens: &[Spanned<'_>], at: usize) -> bool {
    let opening = tokens[..at]
        .iter()
        .rposition(|t| matches!(t.1, Token::Open | Token::Close))
        .filter(|&open| tokens[open].1 == Token::Open);
    let before = |back: usize| Some(tokens[opening?.checked_sub(back)?].1);
    before(1) == Some(Token::Equal)
        || matches!(before(2), Some(Token::Word(Word::Procedure | Word::Function)))
}
