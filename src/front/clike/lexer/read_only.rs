//! Finds the names that are declared `const`, a word that the tree does not keep.

use super::SpannedToken;
use crate::front::clike::token::Token::{Assign, Name, Symbol};
use crate::front::common::parsing::TokenList;
use crate::source::Span;

/// Where each such name is declared. In `tokens`, every word is still a name.
pub fn find(tokens: &[SpannedToken<'_>]) -> Vec<Span> {
    let mut names = Vec::new();

    for (index, spanned) in tokens.iter().enumerate() {
        if spanned.token != Name("const") {
            continue;
        }

        // The words of a type come first, so the name is the last word.
        let rest = &tokens[index + 1..];
        let words = rest.iter().take_while(|next| matches!(next.token, Name(_)));
        names.extend(words.last().map(|name| name.span));
        names.extend(further_names(rest));
    }
    names
}

/// The names after the first in the declaration that `tokens` start with: `b` in `a = 1, b = 2;`.
fn further_names(tokens: &[SpannedToken<'_>]) -> Vec<Span> {
    let mut names = Vec::new();
    let mut depth: usize = 0;

    for (index, spanned) in tokens.iter().enumerate() {
        match spanned.token {
            Symbol("(" | "[" | "{") => depth += 1,
            Symbol(")" | "]" | "}") if depth > 0 => depth -= 1,
            Symbol(")" | "]" | "}") => break,
            // JavaScript may leave out the `;` before the next declaration.
            Symbol(";") | Name("const" | "let" | "var") if depth == 0 => break,
            Symbol(",") if depth == 0 && tokens.token(index + 2) == Some(Assign) => {
                names.push(tokens[index + 1].span);
            }
            _ => {}
        }
    }
    names
}
