//! How every lexer takes a name, which may be in any alphabet.
//!
//! A lexer matches only the first character, with `[A-Za-z_]|[^\x00-\x7f]`, and calls back here. It
//! could match `\p{XID_Start}\p{XID_Continue}*` itself, but Logos would turn that into a state machine
//! of some 600 kB of code for each lexer, which is slow to compile.

use logos::{Lexer, Logos};
use unicode_ident::{is_xid_continue, is_xid_start};

/// Takes the rest of the name whose first character has been matched, and gives the whole name.
/// There is none if that character is from beyond ASCII, and is no letter.
pub fn rest_of_name<'s, T: Logos<'s, Source = str>>(lexer: &mut Lexer<'s, T>) -> Option<&'s str> {
    rest_of_name_with(lexer, &[])
}

/// Takes the rest of a name in a language that allows the `signs` in one, as JavaScript allows `$`.
pub fn rest_of_name_with<'s, T: Logos<'s, Source = str>>(
    lexer: &mut Lexer<'s, T>,
    signs: &[char],
) -> Option<&'s str> {
    if !lexer.slice().starts_with(|first: char| first.is_ascii() || is_xid_start(first)) {
        return None;
    }

    let rest = lexer.remainder();
    let after_name = rest.trim_start_matches(|ch| is_xid_continue(ch) || signs.contains(&ch));
    lexer.bump(rest.len() - after_name.len());
    Some(lexer.slice())
}
