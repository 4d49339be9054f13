//! Pascal text to tokens. Start at [`tokens`].
//!
//! 1. [`scan`] splits the text into tokens and sets comments aside. `directive.rs` tells it which
//!    parts of the text are compiled, and notes the switches that hold in each.
//! 2. `ellipsis.rs` removes each `...` that stands for code left out.
//! 3. `context.rs` marks the words that are keywords only in their place.

mod condition;
mod context;
mod directive;
mod ellipsis;
mod switches;

use logos::{Lexer, Logos};

use super::LanguageOptions;
use super::token::{Keyword, Token};
use crate::front::common::Trivia;
use crate::front::common::parsing::{Spanned, TokenList, span_of_match};
use crate::source::{Diagnostic, Source, Span};
use crate::trace::TokenClass;
use directive::Directives;

pub type SpannedToken<'s> = Spanned<Token<'s>>;

/// The tokens of `source`, for the parser. Comments and highlighting go to `trivia`, and directives
/// may change `options`.
pub fn tokens<'s>(
    source: &'s Source,
    trivia: &mut Trivia,
    options: &mut LanguageOptions,
) -> Result<Vec<SpannedToken<'s>>, Diagnostic> {
    let written = scan(source, trivia, options)?;
    let tokens = context::mark_keywords(&ellipsis::remove(&written), options);

    highlight(&tokens, trivia);
    Ok(tokens)
}

/// The tokens that are compiled, up to `end.`, with the reserved words marked. Comments go to
/// `trivia`. Directives such as `{$ifdef X}` are obeyed on the way: they may switch text off, or
/// change `options`.
fn scan<'s>(
    source: &'s Source,
    trivia: &mut Trivia,
    options: &mut LanguageOptions,
) -> Result<Vec<SpannedToken<'s>>, Diagnostic> {
    let mut tokens = Vec::new();
    let mut directives = Directives::default();
    let mut marker_count_at_last_token = 0;

    let mut lexer = Token::lexer(source.text());
    while let Some(mut scanned) = lexer.next() {
        if options.nests_comments
            && let Ok(Token::Comment(body)) = &mut scanned
        {
            match take_nested_comment(&mut lexer) {
                Some(whole) => *body = whole,
                // The author cannot have meant comments to nest.
                None => options.nests_comments = false,
            }
        }
        let span = span_of_match(source, lexer.span());
        let is_line_comment = lexer.slice().starts_with("//");

        // A directive counts even in text that is switched off, since it may switch that on again.
        if let Ok(Token::Comment(body)) = scanned
            && let directive = body.strip_prefix('$').filter(|_| !is_line_comment)
            && (directive.is_some() || directives.is_active())
        {
            if let Some(directive) = directive {
                directives.obey(directive, span, options)?;
            }
            trivia.comment(body, span, tokens.trailed_by(span, source));
            continue;
        }
        // A listing shows text that is switched off as it does a comment.
        if !directives.is_active() {
            trivia.tokens.push((span, TokenClass::Comment));
            continue;
        }

        let token = match scanned {
            Ok(Token::Name(word)) => reserved_word_or_name(word),
            Ok(token) => token,
            Err(()) => match unclosed_error(source, span) {
                Some(error) => return Err(error),
                // A character that Pascal has no use for is left for the parser to report.
                None => Token::Stray,
            },
        };

        // A marker is a comment such as `{@here}`, which names a moment of the run. One just ahead
        // of `else` belongs to the branch before it, even on a line of its own. So those since the
        // last token are made to trail that.
        if token == Token::Keyword(Keyword::Else) {
            for marker in &mut trivia.markers[marker_count_at_last_token..] {
                marker.trails = tokens.last().map(|last: &SpannedToken<'_>| last.span.end);
            }
        }
        marker_count_at_last_token = trivia.markers.len();

        let follows_end = tokens.last_token() == Some(Token::Keyword(Keyword::End));
        tokens.push(Spanned { token, span });
        if follows_end && token == Token::Dot {
            // The program ends here, but a comment after it can still give its input.
            scan_final_comments(source, span.end, trivia);
            return Ok(tokens);
        }
    }

    directives.finish()?;
    Ok(tokens)
}

/// Extends the comment that has just been scanned to the end that matches its start, and gives its
/// text. If there is no such end, the comment stays as it is.
fn take_nested_comment<'s>(lexer: &mut Lexer<'s, Token<'s>>) -> Option<&'s str> {
    let (open, close) = match lexer.slice().as_bytes() {
        [b'{', ..] => ("{", "}"),
        [b'(', ..] => ("(*", "*)"),
        _ => return lexer.slice().strip_prefix("//"),
    };
    let text = &lexer.source()[lexer.span().start + open.len()..];

    let mut depth = 1;
    let mut rest = text;
    while depth > 0 {
        let (before, after) = rest.split_once(close)?;
        depth = depth + before.matches(open).count() - 1;
        rest = after;
    }

    lexer.bump(lexer.remainder().len() - rest.len());
    Some(&text[..text.len() - rest.len() - close.len()])
}

fn reserved_word_or_name(word: &str) -> Token<'_> {
    match Keyword::from_word(word) {
        Some(keyword) if keyword.is_reserved() => Token::Keyword(keyword),
        _ => Token::Name(word),
    }
}

/// Takes the comments that directly follow the `end.` which stops at `offset`. Compilers ignore all
/// that is there, but such a comment can still give the program's input.
fn scan_final_comments(source: &Source, offset: u32, trivia: &mut Trivia) {
    let rest = &source.text()[offset as usize..];

    for (token, bytes) in Token::lexer(rest).spanned() {
        let Ok(Token::Comment(body)) = token else { break };
        let span = Span::new(offset + bytes.start as u32, offset + bytes.end as u32);
        trivia.comment(body, span, None);
    }
}

/// The error for the text at `span`, which is no token, if it opens a comment or a string.
fn unclosed_error(source: &Source, span: Span) -> Option<Diagnostic> {
    let text = source.slice(span);
    let error = |what: &str, opening: &str, hint: &str| {
        let opening = Span::new(span.start, span.start + opening.len() as u32);
        Diagnostic::error(format!("this {what} is never closed")).at(opening).hint(hint)
    };

    if text.starts_with('{') {
        Some(error("comment", "{", "close it with }"))
    } else if text.starts_with("(*") {
        Some(error("comment", "(*", "close it with *)"))
    } else if text.starts_with('\'') {
        let hint = "close it with ' on the same line; a quote within a string is written ''";
        Some(error("string", "'", hint))
    } else {
        None
    }
}

/// Adds the keywords and literals to the comments that `trivia` has, in the order of the text.
fn highlight(tokens: &[SpannedToken<'_>], trivia: &mut Trivia) {
    for &Spanned { token, span } in tokens {
        let class = match token {
            Token::Keyword(_) | Token::Mode(_) => TokenClass::Keyword,
            Token::Integer(_) | Token::Real(_) => TokenClass::Number,
            Token::Text(_) => TokenClass::Text,
            _ => continue,
        };
        trivia.tokens.push((span, class));
    }

    trivia.tokens.sort_by_key(|(span, _)| span.start);
}
