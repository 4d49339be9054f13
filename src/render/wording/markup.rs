//! The markup within a phrase: backticks mark code, and white space is free.
//!
//! A backtick or a space from a user's program must stay what it is. So each is printed into the
//! phrase as a Unicode noncharacter, and turned back once the phrase has been split up.

use crate::figure::{Prose, ProsePiece};

const PROTECTED_BACKTICK: &str = "\u{fdd0}";
const PROTECTED_SPACE: &str = "\u{fdd1}";

/// Hides the backticks and spaces of a value from [`parse`].
pub fn protect(text: &str) -> String {
    text.replace('`', PROTECTED_BACKTICK).replace(' ', PROTECTED_SPACE)
}

fn unprotect(text: &str) -> String {
    text.replace(PROTECTED_BACKTICK, "`").replace(PROTECTED_SPACE, " ")
}

/// Collapses the white space of a filled-in phrase, and splits it into words and code.
pub fn parse(phrase: &str) -> Prose {
    let words: Vec<&str> = phrase.split_ascii_whitespace().collect();
    let collapsed = words.join(" ");

    let mut pieces = Vec::new();
    let mut is_code = false;
    for text in collapsed.split('`') {
        if !text.is_empty() {
            pieces.push(ProsePiece { text: unprotect(text), is_code });
        }
        is_code = !is_code;
    }

    Prose(pieces)
}
