//! The edits that are worth trying at a syntax error. Of two that do equally well the earlier is
//! taken, so each list has the likeliest first.

use super::edit::{NewToken, TokenEdit};
use crate::front::common::parsing::TokenList;
use crate::front::pascal::lexer::SpannedToken;
use crate::front::pascal::token::Keyword::{
    self, And, Begin, Do, Else, End, Mod, Of, Or, Repeat, Then, Until, Var,
};
use crate::front::pascal::token::Token;
use crate::source::{Source, closest};

/// How many tokens before the error a misspelt keyword may be. It passes for a name, so the parser
/// stops a little after it.
const MISSPELLING_REACH: usize = 2;

/// How many tokens before the error a mistaken symbol may start.
const MISTAKE_REACH: usize = 1;

/// How many of the places where a faulty statement may end are tried.
const MAX_SKIP_ENDS: usize = 2;

/// Tokens that are often left out.
const OFTEN_MISSING: &[NewToken] = &[
    NewToken::new(Token::Semicolon, ";"),
    NewToken::new(Token::RightParen, ")"),
    NewToken::new(Token::RightBracket, "]"),
    NewToken::keyword(Then),
    NewToken::keyword(Do),
    NewToken::keyword(Of),
    NewToken::new(Token::Colon, ":"),
    NewToken::new(Token::Comma, ","),
    NewToken::new(Token::Dot, "."),
    NewToken::keyword(Begin),
    NewToken::keyword(Var),
    NewToken::keyword(End),
];

/// Text that is often written by mistake, with the token that was meant.
const OFTEN_MISTAKEN: &[(&str, NewToken)] = &[
    ("=", NewToken::new(Token::Assign, ":=")),
    (":=", NewToken::new(Token::Equal, "=")),
    (":=", NewToken::new(Token::Colon, ":")),
    ("==", NewToken::new(Token::Equal, "=")),
    ("!=", NewToken::new(Token::NotEqual, "<>")),
    ("=<", NewToken::new(Token::LessOrEqual, "<=")),
    ("=>", NewToken::new(Token::GreaterOrEqual, ">=")),
    (": =", NewToken::new(Token::Assign, ":=")),
    ("&&", NewToken::keyword(And)),
    ("||", NewToken::keyword(Or)),
    ("%", NewToken::keyword(Mod)),
    (",", NewToken::new(Token::Semicolon, ";")),
    (";", NewToken::new(Token::Comma, ",")),
    (";", NewToken::new(Token::Dot, ".")),
    (":", NewToken::new(Token::Semicolon, ";")),
    ("do", NewToken::keyword(Then)),
    ("then", NewToken::keyword(Do)),
];

/// The edits that may fix the error at `error_index`.
pub fn fixes(source: &Source, tokens: &[SpannedToken<'_>], error_index: usize) -> Vec<TokenEdit> {
    let mut edits = misspelt_keywords(tokens, error_index);
    edits.extend(mistaken_symbols(source, tokens, error_index));

    // A `;` too many, as before `else`, is noticed only at the token after it.
    if tokens.token_before(error_index, 1) == Some(Token::Semicolon) {
        edits.push(TokenEdit::remove(error_index - 1, 1));
    }

    if error_index > 0 {
        edits.extend(OFTEN_MISSING.iter().map(|&token| TokenEdit::insert(error_index, token)));
    }

    let may_be_extra = matches!(
        tokens.token(error_index),
        Some(Token::RightParen | Token::RightBracket | Token::Semicolon | Token::Comma)
    );
    if may_be_extra {
        edits.push(TokenEdit::remove(error_index, 1));
    }
    edits
}

/// Edits that turn a name near the error into the reserved word that it is close to.
fn misspelt_keywords(tokens: &[SpannedToken<'_>], error_index: usize) -> Vec<TokenEdit> {
    let mut edits = Vec::new();

    for index in backwards_from(error_index, MISSPELLING_REACH) {
        let Some(Token::Name(name)) = tokens.token(index) else { continue };

        let spellings = Keyword::ALL.iter().map(|&(_, spelling)| spelling);
        if let Some(keyword) = closest(name, spellings).and_then(Keyword::from_word)
            && keyword.is_reserved()
        {
            edits.push(TokenEdit::replace(index, 1, NewToken::keyword(keyword)));
        }
    }
    edits
}

/// Edits that replace text near the error which is [often mistaken](OFTEN_MISTAKEN).
fn mistaken_symbols(
    source: &Source,
    tokens: &[SpannedToken<'_>],
    error_index: usize,
) -> Vec<TokenEdit> {
    let mut edits = Vec::new();

    for start in backwards_from(error_index, MISTAKE_REACH) {
        // A symbol of another language, such as `==`, has been scanned as two tokens.
        for count in [2, 1] {
            let Some(last) = tokens.get(start + count - 1) else { continue };
            let written = source.slice(tokens[start].span.to(last.span));

            for &(mistake, meant) in OFTEN_MISTAKEN {
                if mistake.eq_ignore_ascii_case(written) {
                    edits.push(TokenEdit::replace(start, count, meant));
                }
            }
        }
    }
    edits
}

/// `index`, and then up to `reach` indexes before it.
fn backwards_from(index: usize, reach: usize) -> impl Iterator<Item = usize> {
    (index.saturating_sub(reach)..=index).rev()
}

/// Ways to drop the statement or declaration that is at fault, so as to find the next error.
pub fn skips(tokens: &[SpannedToken<'_>], error_index: usize) -> Vec<TokenEdit> {
    let opener =
        tokens[..error_index].iter().rposition(|spanned| precedes_statement(spanned.token));
    let start = match opener {
        Some(opener) => opener + 1,
        None => 0,
    };

    let mut edits = Vec::new();
    let ends = (error_index..tokens.len()).filter(|&index| ends_skip(tokens[index].token));
    for end in ends.take(MAX_SKIP_ENDS) {
        // The token there may have to stay, as an `end` does, or to go, as a declaration's `;` does.
        edits.push(TokenEdit::remove(start, end - start));
        edits.push(TokenEdit::remove(start, end - start + 1));
    }
    edits
}

fn precedes_statement(token: Token<'_>) -> bool {
    matches!(token, Token::Semicolon | Token::Keyword(Begin | Then | Do | Else | Repeat))
}

/// Whether a statement or a declaration can end just before `token`.
fn ends_skip(token: Token<'_>) -> bool {
    matches!(token, Token::Semicolon | Token::Keyword(Begin | End | Else | Until))
}
