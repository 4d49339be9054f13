//! How every lexer takes the rest of a comment, once it has seen the opening.

use logos::{Lexer, Logos};

/// The text up to `close`. If that never comes, all the rest is taken and there is none.
pub fn up_to<'s, T: Logos<'s, Source = str>>(
    lexer: &mut Lexer<'s, T>,
    close: &str,
) -> Option<&'s str> {
    let rest = lexer.remainder();
    let length = rest.find(close);
    lexer.bump(length.map_or(rest.len(), |length| length + close.len()));
    length.map(|length| &rest[..length])
}

pub fn rest_of_line<'s, T: Logos<'s, Source = str>>(lexer: &mut Lexer<'s, T>) -> &'s str {
    let line = lexer.remainder().split('\n').next().unwrap_or_default();
    lexer.bump(line.len());
    line
}
