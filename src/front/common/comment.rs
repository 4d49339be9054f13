//! How every lexer takes the rest of a comment, once it has seen the opening.

use logos::{Lexer, Logos};

/// Takes the text up to `close`, and gives it. If that never comes, takes all and gives nothing.
pub fn up_to<'s, T: Logos<'s, Source = str>>(
    lexer: &mut Lexer<'s, T>,
    close: &str,
) -> Option<&'s str> {
    let rest = lexer.remainder();
    let Some(length) = rest.find(close) else {
        lexer.bump(rest.len());
        return None;
    };

    lexer.bump(length + close.len());
    Some(&rest[..length])
}

/// Takes the text up to the end of the line, and gives it.
pub fn rest_of_line<'s, T: Logos<'s, Source = str>>(lexer: &mut Lexer<'s, T>) -> &'s str {
    let rest = lexer.remainder();
    let length = rest.find('\n').unwrap_or(rest.len());
    lexer.bump(length);
    &rest[..length]
}
