//! Pascal text to tokens, with its comments and directives set aside.

use logos::Logos;

use super::LanguageOptions;
use super::directive::Directives;
use super::token::{Token, Word};
use crate::front::common::Trivia;
use crate::source::{Diagnostic, Source, Span};
use crate::trace::TokenClass;

/// A token between its first byte and the one after its last, as LALRPOP takes it.
pub type Spanned<'s> = (u32, Token<'s>, u32);

pub fn tokens<'s>(
    source: &'s Source,
    trivia: &mut Trivia,
    options: &mut LanguageOptions,
) -> Result<Vec<Spanned<'s>>, Diagnostic> {
    let mut tokens: Vec<Spanned<'s>> = Vec::new();
    let (mut markers_placed, mut directives) = (0, Directives::default());
    for (token, range) in Token::lexer(source.text()).spanned() {
        let span =
            Span::new(range.start as u32, source.text().ceil_char_boundary(range.end) as u32);
        let previous_end = tokens.last().map(|&(_, _, end)| end);
        let token = match token {
            Ok(Token::Comment(body)) if body.starts_with('$') || directives.are_met() => {
                directives.obey(body, span, options)?;
                let same_line = |&end: &u32| source.line_of(end) == source.line_of(span.start);
                trivia.comment(body, span, previous_end.filter(same_line));
                continue;
            }
            _ if !directives.are_met() => {
                trivia.tokens.push((span, TokenClass::Comment));
                continue;
            }
            Ok(Token::Name(name)) => match Word::of(name) {
                Some(word) if word.is_reserved() => Token::Word(word),
                _ => Token::Name(name),
            },
            Ok(token) => token,
            Err(()) => unclosed(source, span).map_or(Ok(Token::Stray), Err)?,
        };
        if token == Token::Word(Word::Else) {
            trivia.markers[markers_placed..]
                .iter_mut()
                .for_each(|marker| marker.trails = previous_end);
        }
        markers_placed = trivia.markers.len();
        let ends_program =
            token == Token::Dot && matches!(tokens.last(), Some((_, Token::Word(Word::End), _)));
        tokens.push((span.start, token, span.end));
        if ends_program {
            trailer(source, span.end, trivia);
            break;
        }
    }
    directives.finish()?;
    let tokens = super::context::mark_keywords(without_omissions(tokens));
    trivia.tokens.extend(tokens.iter().filter_map(|&(start, token, end)| {
        let class = match token {
            Token::Word(_) | Token::Mode(_) => TokenClass::Keyword,
            Token::Integer(_) | Token::Real(_) => TokenClass::Number,
            Token::Text(_) => TokenClass::Text,
            _ => return None,
        };
        Some((Span::new(start, end), class))
    }));
    trivia.tokens.sort_by_key(|(span, _)| span.start);
    Ok(tokens)
}

/// Compilers ignore what follows `end.`; comments there can still give the input.
fn trailer(source: &Source, from: u32, trivia: &mut Trivia) {
    for (token, range) in Token::lexer(&source.text()[from as usize..]).spanned() {
        let Ok(Token::Comment(body)) = token else { break };
        trivia.comment(body, Span::new(from + range.start as u32, from + range.end as u32), None);
    }
}

fn unclosed(source: &Source, span: Span) -> Option<Diagnostic> {
    let text = source.slice(span);
    let (what, open, close) =
        [("comment", "{", "}"), ("comment", "(*", "*)"), ("string", "'", "'")]
            .into_iter()
            .find(|(_, open, _)| text.starts_with(open))?;
    let error = Diagnostic::error(format!("this {what} is never closed"));
    Some(error.at(Span::new(span.start, span.start + open.len() as u32)).hint(match what {
        "string" => {
            "close it with ' on the same line; a quote within a string is written ''".into()
        }
        _ => format!("close it with {close}"),
    }))
}

/// Each `...` is dropped, or stands for a `;` where it parts two statements.
fn without_omissions(tokens: Vec<Spanned<'_>>) -> Vec<Spanned<'_>> {
    use Word::{Begin, Case, Do, Else, End, Repeat, Then, Until};
    let (mut kept, mut depth): (Vec<Spanned<'_>>, usize) = (Vec::with_capacity(tokens.len()), 0);
    for (at, &(start, token, end)) in tokens.iter().enumerate() {
        let previous = kept.last().map(|&(_, token, _)| token);
        let next = tokens.get(at + 1).map(|&(_, token, _)| token);
        match token {
            Token::Word(Begin) => depth += 1,
            Token::Word(Case) if depth > 0 => depth += 1,
            Token::Word(End) => depth = depth.saturating_sub(1),
            Token::Semicolon
                if depth == 0 && previous == Some(token) && tokens[at - 1].1 == Token::Ellipsis =>
            {
                continue;
            }
            _ => {}
        }
        let opens =
            matches!(previous, Some(Token::Semicolon | Token::Open | Token::Word(Begin | Repeat)));
        let closes = matches!(
            next,
            Some(
                Token::Semicolon
                    | Token::Close
                    | Token::Ellipsis
                    | Token::Word(End | Else | Until | Then | Do)
            )
        );
        match token {
            Token::Ellipsis if depth == 0 || opens || closes => {}
            Token::Ellipsis => kept.push((start, Token::Semicolon, end)),
            _ => kept.push((start, token, end)),
        }
    }
    kept
}
