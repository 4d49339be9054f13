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
        Token::Word(Word::With) => "`with` statements",

        Token::Word(Word::Set | Word::In) => "sets",
        Token::Word(Word::File) => "files",

        Token::Word(Word::Case)
            if matches!(token(1)?, Token::Semicolon | Token::Word(Word::Record)) =>
        {
            "variant records"
        }
        Token::Word(Word::Of) if token(1)? == Token::Word(Word::Array) => "open and dynamic arrays",
        Token::Word(Word::Const) if matches!(token(1)?, Token::Open) => "`const` parameters",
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
