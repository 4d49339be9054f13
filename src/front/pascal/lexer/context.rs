//! Words that are keywords only in their place, since ISO 7185 leaves them free as names:
//! `otherwise`, the words of exceptions, and the modes of parameters.

use super::lexer::Spanned;
use super::token::{Token, Word};
use crate::settings::Mode;

const DIRECTIVES: &[&str] = &["inline", "overload", "cdecl", "stdcall", "register", "far", "near"];

pub fn mark_keywords(tokens: Vec<Spanned<'_>>) -> Vec<Spanned<'_>> {
    let mut marked: Vec<Spanned<'_>> = Vec::with_capacity(tokens.len());
    // The constructs that wait for their `end`.
    let mut open: Vec<Word> = Vec::new();
    let mut rest = &tokens[..];
    while let [(start, token, end), after @ ..] = rest {
        let previous = marked.last().map(|&(_, token, _)| token);
        if let Some((mode, length)) =
            mode(rest).filter(|_| matches!(previous, Some(Token::Open | Token::Semicolon)))
        {
            marked.push((*start, Token::Mode(mode), rest[length - 1].2));
            rest = &rest[length..];
            continue;
        }
        // Every procedural type can hold a nested routine here, so Free Pascal's `is nested` adds nothing.
        if matches!(rest, [(_, Token::Name(is), _), (_, Token::Name(nested), _), ..] if is.eq_ignore_ascii_case("is") && nested.eq_ignore_ascii_case("nested"))
        {
            rest = &rest[2..];
            continue;
        }
        // A hint to the compiler about a routine.
        if let (Some(Token::Semicolon), Token::Name(name), Some((_, Token::Semicolon, _)), true) =
            (previous, token, after.first(), open.is_empty())
            && DIRECTIVES.iter().any(|directive| directive.eq_ignore_ascii_case(name))
        {
            rest = &rest[2..];
            continue;
        }
        let next = after.first().map(|&(_, token, _)| token);
        let word = match token {
            Token::Name(name)
                if name.eq_ignore_ascii_case("constref")
                    && matches!(next, Some(Token::Name(_))) =>
            {
                Some(Word::Const)
            }
            Token::Name(name) => {
                Word::of(name).filter(|&word| is_keyword(word, previous, next, &open))
            }
            _ => None,
        };
        let token = word.map_or(*token, Token::Word);
        match token {
            // A variant part ends with its record.
            Token::Word(Word::Case) if open.last() == Some(&Word::Record) => {}
            Token::Word(
                word @ (Word::Begin | Word::Case | Word::Record | Word::Repeat | Word::Try),
            ) => open.push(word),
            Token::Word(word @ (Word::Except | Word::Finally)) => {
                open.last_mut().into_iter().for_each(|inner| *inner = word)
            }
            Token::Word(Word::End | Word::Until) => open.truncate(open.len().saturating_sub(1)),
            _ => {}
        }
        marked.push((*start, token, *end));
        rest = after;
    }
    marked
}

/// The mode that `tokens` start with, if a parameter's name follows it; and its length in tokens.
fn mode(tokens: &[Spanned<'_>]) -> Option<(Mode, usize)> {
    let (words, length) = match tokens {
        [(_, Token::Name(first), _), (_, Token::Minus, _), (_, Token::Name(second), _), ..] => {
            (format!("{first}-{second}"), 3)
        }
        [(_, Token::Name(word), _), (_, Token::Name(_), _), ..] => ((*word).to_owned(), 1),
        _ => return None,
    };
    let declares = matches!(
        tokens[length..],
        [(_, Token::Name(_), _), (_, Token::Colon | Token::Comma, _), ..]
    );
    Some((declares.then(|| Mode::of_word(&words).ok()).flatten()?, length))
}

fn is_keyword(
    word: Word,
    previous: Option<Token<'_>>,
    next: Option<Token<'_>>,
    open: &[Word],
) -> bool {
    use Word::{
        Begin, Case, Do, Else, End, Except, Finally, For, Goto, If, Otherwise, Repeat, Then, Try,
        Until, While, With,
    };
    let after_statement = matches!(
        previous,
        Some(
            Token::Semicolon
                | Token::Close
                | Token::CloseBracket
                | Token::Caret
                | Token::Name(_)
                | Token::Integer(_)
                | Token::Real(_)
                | Token::Text(_)
        ) | Some(Token::Word(End | Try | Word::Nil | Word::Raise))
    );
    let opens_statement = !open.is_empty()
        && matches!(
            previous,
            Some(
                Token::Semicolon
                    | Token::Colon
                    | Token::Word(
                        Begin | Then | Else | Do | Repeat | Try | Except | Finally | Otherwise
                    )
            )
        );
    let before_name = matches!(next, Some(Token::Name(_)));
    let is_used_as_name =
        matches!(next, Some(Token::Colon | Token::Comma | Token::DotDot | Token::Becomes));
    match word {
        Otherwise => open.last() == Some(&Case) && after_statement && !is_used_as_name,
        Try => {
            opens_statement
                && (before_name
                    || matches!(
                        next,
                        Some(
                            Token::Integer(_)
                                | Token::Word(
                                    Begin | If | Case | While | Repeat | For | Goto | With
                                )
                        )
                    ))
        }
        Except | Finally => open.last() == Some(&Try) && after_statement && !is_used_as_name,
        Word::On => open.last() == Some(&Except) && opens_statement && before_name,
        Word::Raise => {
            let ends = matches!(next, Some(Token::Semicolon | Token::Word(End | Else | Until)));
            opens_statement && (before_name || ends && open.contains(&Except))
        }
        Word::Xor | Word::Shl | Word::Shr => {
            matches!(
                previous,
                Some(
                    Token::Close
                        | Token::CloseBracket
                        | Token::Caret
                        | Token::Name(_)
                        | Token::Integer(_)
                )
            )
        }
        Word::String => {
            next == Some(Token::OpenBracket) && open.iter().all(|&word| word == Word::Record)
        }
        Word::Uses => open.is_empty() && previous == Some(Token::Semicolon) && before_name,
        Word::Class => {
            previous == Some(Token::Equal) && next == Some(Token::Open) && open.is_empty()
        }
        _ => false,
    }
}
