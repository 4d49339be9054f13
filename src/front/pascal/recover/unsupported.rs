//! Pascal that framewise knows of and does not run. It is refused by name, not as a syntax error.

use super::span_at;
use crate::front::common::parsing::TokenList;
use crate::front::pascal::lexer::SpannedToken;
use crate::front::pascal::token::{Keyword, Token};
use crate::source::Diagnostic;

/// How far the first member of a class is from the keyword, in `class ( Parent ) member`.
const CLASS_TO_FIRST_MEMBER: usize = 4;

/// The error for an unsupported construct, if that is why the parser stopped at `index`.
pub fn refusal(tokens: &[SpannedToken<'_>], index: usize) -> Option<Diagnostic> {
    let construct = construct_at(tokens, index)?;
    let error = Diagnostic::error(format!("{construct} are not supported"));
    Some(error.at(span_at(tokens, index)).hint("the manual's page on Pascal lists what is"))
}

/// The name, in the plural, of the unsupported construct that the token at `index` is part of, if
/// any. The parser has stopped at that token, so a few tokens around it are enough to go by.
fn construct_at(tokens: &[SpannedToken<'_>], index: usize) -> Option<&'static str> {
    // A reserved word that is being declared is a misused name, not a construct.
    if matches!(tokens.token(index + 1), Some(Token::Colon | Token::Comma | Token::Assign)) {
        return None;
    }

    let token = tokens.token(index)?;
    let previous = tokens.token_before(index, 1);

    // The words of these constructs pass for names, so the parser may stop only after one.
    let follows = |word: &str| previous.is_some_and(|previous| previous.is_name(word));
    let is_at_or_after = |word: &str| token.is_name(word) || follows(word);
    // In `class(Parent) member`, the parser stops at the member.
    let is_first_member =
        tokens.token_before(index, CLASS_TO_FIRST_MEMBER) == Some(Token::Keyword(Keyword::Class));

    if token == Token::Keyword(Keyword::File) {
        Some("files")
    } else if token == Token::Keyword(Keyword::Const)
        && previous == Some(Token::Keyword(Keyword::Of))
    {
        Some("arrays of const")
    } else if token == Token::Equal && is_in_declaration_list(tokens, index) {
        // As in `procedure P(x: integer = 1)` and `T = (a = 1)`.
        Some("default values and numbered enumerations")
    } else if matches!(token, Token::Semicolon | Token::RightParen)
        && is_in_declaration_list(tokens, index)
        && ends_untyped_parameters(&tokens[..index])
    {
        Some("untyped parameters")
    } else if is_at_or_after("operator") {
        Some("operators of your own")
    } else if is_at_or_after("generic") || follows("specialize") {
        Some("generics")
    } else if token.is_name("absolute") || token.is_name("external") {
        Some("`absolute` and `external` declarations")
    } else if is_at_or_after("bitpacked") {
        Some("`bitpacked` types")
    } else if token.is_name("unit") {
        Some("units")
    } else if follows("class") || follows("object") || is_first_member {
        Some("classes with members")
    } else if is_at_or_after("asm") {
        Some("assembler blocks")
    } else {
        None
    }
}

/// Whether `tokens` end with the likes of `var x, y`.
fn ends_untyped_parameters(tokens: &[SpannedToken<'_>]) -> bool {
    let mut backwards = tokens.iter().rev().map(|spanned| spanned.token);
    let before_names = backwards.find(|token| !matches!(token, Token::Name(_) | Token::Comma));
    matches!(before_names, Some(Token::Keyword(Keyword::Var | Keyword::Const)))
}

/// Whether the token at `index` is within the parentheses of an enumeration or of parameters.
fn is_in_declaration_list(tokens: &[SpannedToken<'_>], index: usize) -> bool {
    let last_parenthesis = tokens[..index]
        .iter()
        .rposition(|spanned| matches!(spanned.token, Token::LeftParen | Token::RightParen));
    let Some(opening) = last_parenthesis else { return false };
    if tokens[opening].token != Token::LeftParen {
        return false;
    }

    // These start as `T = (` and as `procedure P(`.
    let is_enumeration = tokens.token_before(opening, 1) == Some(Token::Equal);
    let is_parameter_list = matches!(
        tokens.token_before(opening, 2),
        Some(Token::Keyword(Keyword::Procedure | Keyword::Function))
    );
    is_enumeration || is_parameter_list
}
