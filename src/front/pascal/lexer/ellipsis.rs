//! Removes the `...` that books and slides write for code that is left out.

use super::SpannedToken;
use crate::front::common::parsing::{Spanned, TokenList};
use crate::front::pascal::token::Keyword::{Begin, Case, Do, Else, End, Repeat, Then, Until};
use crate::front::pascal::token::Token;

/// The tokens without any `...`, which books write for code that is left out. One that parts two
/// statements becomes a `;`.
pub fn remove<'s>(tokens: &[SpannedToken<'s>]) -> Vec<SpannedToken<'s>> {
    let mut kept = Vec::with_capacity(tokens.len());
    // How many `begin` and `case` statements are open. It is 0 among declarations.
    let mut depth: usize = 0;

    for (index, &Spanned { token, span }) in tokens.iter().enumerate() {
        match token {
            Token::Keyword(Begin) => depth += 1,
            // Among declarations a `case` starts the variants of a record, and is not counted. The
            // `end` of a record then finds the depth at 0.
            Token::Keyword(Case) if depth > 0 => depth += 1,
            // `try` is not yet marked as a keyword. Its `except` or `finally` is seldom a name.
            _ if depth > 0 && starts_last_part_of_try(token) => depth += 1,
            Token::Keyword(End) => depth = depth.saturating_sub(1),
            _ => {}
        }

        let previous = kept.last_token();
        if token == Token::Ellipsis {
            if depth > 0 && needs_separator(previous, tokens.token(index + 1)) {
                kept.push(Spanned { token: Token::Semicolon, span });
            }
            continue;
        }

        // There is no empty declaration, so `x: T; ...;` must lose its second `;` too.
        let ends_omitted_declaration = depth == 0
            && token == Token::Semicolon
            && previous == Some(Token::Semicolon)
            && tokens.token_before(index, 1) == Some(Token::Ellipsis);
        if !ends_omitted_declaration {
            kept.push(Spanned { token, span });
        }
    }
    kept
}

fn starts_last_part_of_try(token: Token<'_>) -> bool {
    token.is_name("except") || token.is_name("finally")
}

/// Whether nothing would part `previous` from `next` if the `...` between them were dropped.
fn needs_separator(previous: Option<Token<'_>>, next: Option<Token<'_>>) -> bool {
    let is_at_start = matches!(
        previous,
        Some(Token::Semicolon | Token::LeftParen | Token::Keyword(Begin | Repeat))
    );
    let is_at_end = matches!(
        next,
        Some(
            Token::Semicolon
                | Token::RightParen
                | Token::Ellipsis
                | Token::Keyword(End | Else | Until | Then | Do)
        )
    );

    !is_at_start && !is_at_end
}
