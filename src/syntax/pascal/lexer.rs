//! Pascal text to tokens, with its comments and directives set aside.

use logos::Logos;

use super::token::{Token, Word};
use crate::settings::{Choice, Dialect};
use crate::source::{Diagnostic, Source, Span};
use crate::syntax::Margin;
use crate::trace::TokenClass;

/// A token between its first byte and the one after its last, as LALRPOP takes it.
pub type Spanned<'s> = (u32, Token<'s>, u32);

pub fn tokens<'s>(source: &'s Source, margin: &mut Margin) -> Result<Vec<Spanned<'s>>, Diagnostic> {
    let mut tokens: Vec<Spanned<'s>> = Vec::new();
    let mut markers_placed = 0;
    for (token, range) in Token::lexer(source.text()).spanned() {
        let span =
            Span::new(range.start as u32, source.text().ceil_char_boundary(range.end) as u32);
        let previous_end = tokens.last().map(|&(_, _, end)| end);
        let token = match token {
            Ok(Token::Comment(body)) => {
                directive(body, span, margin)?;
                let same_line = |&end: &u32| source.line_of(end) == source.line_of(span.start);
                margin.comment(body, span, previous_end.filter(same_line));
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
            margin.markers[markers_placed..]
                .iter_mut()
                .for_each(|marker| marker.trails = previous_end);
        }
        markers_placed = margin.markers.len();
        let ends_program =
            token == Token::Dot && matches!(tokens.last(), Some((_, Token::Word(Word::End), _)));
        tokens.push((span.start, token, span.end));
        if ends_program {
            trailer(source, span.end, margin);
            break;
        }
    }
    let tokens = super::context::mark_keywords(tokens);
    margin.tokens.extend(tokens.iter().filter_map(|&(start, token, end)| {
        let class = match token {
            Token::Word(_) | Token::Mode(_) => TokenClass::Keyword,
            Token::Integer(_) | Token::Real(_) => TokenClass::Number,
            Token::Text(_) => TokenClass::Text,
            _ => return None,
        };
        Some((Span::new(start, end), class))
    }));
    margin.tokens.sort_by_key(|(span, _)| span.start);
    Ok(tokens)
}

/// Compilers ignore what follows `end.`; comments there can still give the input.
fn trailer(source: &Source, from: u32, margin: &mut Margin) {
    for (token, range) in Token::lexer(&source.text()[from as usize..]).spanned() {
        let Ok(Token::Comment(body)) = token else { break };
        margin.comment(body, Span::new(from + range.start as u32, from + range.end as u32), None);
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

/// Obeys `{$mode}`. Directives that only switch a compiler's checks are passed over.
fn directive(body: &str, span: Span, margin: &mut Margin) -> Result<(), Diagnostic> {
    let Some(directive) = body.strip_prefix('$') else { return Ok(()) };
    let mut words = directive.split_whitespace();
    let name = words.next().unwrap_or_default().to_lowercase();
    let refuse = |what: &str| Diagnostic::error(format!("{what} not supported")).at(span);
    match name.as_str() {
        "mode" => {
            let mode = words.next().unwrap_or_default();
            margin.dialect =
                Dialect::parse(mode).map_err(|hint| refuse("this mode is").hint(hint))?;
            Ok(())
        }
        "if" | "ifdef" | "ifndef" | "ifopt" => {
            Err(refuse("conditional compilation is").hint("keep the branch that you want"))
        }
        "i" | "include" if words.next().is_some_and(|file| !matches!(file, "+" | "-")) => {
            Err(refuse("included files are").hint("put the file's text here"))
        }
        _ => Ok(()),
    }
}
