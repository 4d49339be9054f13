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
    } else if token == Token::DotDot && is_in_subscript(&tokens[..index]) {
        Some("slices of an array")
    } else if token == Token::Keyword(Keyword::Type) && previous == Some(Token::Equal) {
        Some("distinct copies of a type")
    } else if token == Token::Dot && is_in_heading_of_program(&tokens[..index]) {
        Some("names of units with a dot in them")
    } else if token == Token::Dot
        && matches!(
            tokens.token_before(index, 2),
            Some(Token::Caret | Token::Colon | Token::Keyword(Keyword::On))
        )
        && tokens.token(index + 1).is_some_and(|next| matches!(next, Token::Name(_)))
    {
        Some("qualified names in this place")
    } else if token == Token::Caret && is_control_character(tokens, index) {
        Some("control characters written with `^`")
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

/// Whether `tokens` end within square brackets that follow a name.
fn is_in_subscript(tokens: &[SpannedToken<'_>]) -> bool {
    let is_bracket = |token: Token<'_>| matches!(token, Token::LeftBracket | Token::RightBracket);
    let Some(last) = tokens.iter().rposition(|spanned| is_bracket(spanned.token)) else {
        return false;
    };
    tokens[last].token == Token::LeftBracket
        && matches!(tokens.token_before(last, 1), Some(Token::Name(_)))
}

/// Whether `tokens` end within the heading of the program or its list of units.
fn is_in_heading_of_program(tokens: &[SpannedToken<'_>]) -> bool {
    let mut backwards = tokens.iter().rev().map(|spanned| spanned.token);
    let before_names = backwards.find(|token| !matches!(token, Token::Name(_) | Token::Comma));
    matches!(before_names, Some(Token::Keyword(Keyword::Program | Keyword::Uses)))
}

/// Whether the `^` at `index` starts the likes of `^G`, where a value is wanted.
fn is_control_character(tokens: &[SpannedToken<'_>], index: usize) -> bool {
    let is_letter = matches!(tokens.token(index + 1), Some(Token::Name(name)) if name.len() == 1);
    let starts_value = matches!(
        tokens.token_before(index, 1),
        Some(Token::LeftParen | Token::Comma | Token::Equal | Token::Text(_))
    );
    is_letter && starts_value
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
