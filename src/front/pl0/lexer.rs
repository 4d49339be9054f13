//! PL/0 text to tokens. Each spelling that a course uses becomes the one that the grammar has.

use logos::Logos;

use crate::front::common::Trivia;
use crate::front::common::comment::{rest_of_line, up_to};
use crate::ir::Relation;
use crate::source::{Diagnostic, Source, Span};
use crate::trace::TokenClass;

pub type Spanned<'s> = (u32, Token<'s>, u32);

const KEYWORDS: &[&str] = &[
    "const",
    "var",
    "procedure",
    "call",
    "begin",
    "end",
    "if",
    "then",
    "else",
    "while",
    "do",
    "odd",
    "read",
    "write",
];

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\n\f\v]+")]
pub enum Token<'s> {
    #[regex(r"[\p{XID_Start}_]\p{XID_Continue}*")]
    Name(&'s str),
    #[regex("[0-9]+")]
    Number(&'s str),
    /// Without its delimiters.
    #[token("/*", |lexer| up_to(lexer, "*/"))]
    #[token("(*", |lexer| up_to(lexer, "*)"))]
    #[token("{", |lexer| up_to(lexer, "}"))]
    #[token("//", rest_of_line)]
    Comment(&'s str),
    #[regex(r"(\.\.\.|…)[.…]*")]
    Omitted,
    #[regex("<>|#|!=", |_| Relation::NotEqual)]
    #[token("<", |_| Relation::Less)]
    #[token("<=", |_| Relation::LessOrEqual)]
    #[token(">", |_| Relation::Greater)]
    #[token(">=", |_| Relation::GreaterOrEqual)]
    Relation(Relation),
    /// Any other, and a keyword, by its spelling.
    #[regex(r"[-+*/%=;,.()]|:=")]
    #[token("==", |_| "=")]
    #[token("?", |_| "read")]
    #[token("!", |_| "write")]
    Sign(&'s str),
}

/// The keyword that `word` is. `in`, `out` and `int` are one only where no name could stand.
fn keyword(word: &str, next: Option<Token<'_>>) -> Option<&'static str> {
    let word = word.to_ascii_lowercase();
    let leads = match next {
        Some(Token::Name(next)) => !KEYWORDS.contains(&next.to_ascii_lowercase().as_str()),
        next => matches!(next, Some(Token::Number(_) | Token::Sign("("))),
    };
    match word.as_str() {
        "in" if leads => Some("read"),
        "out" if leads => Some("write"),
        "int" if leads => Some("var"),
        // The checker knows these two from Pascal, so a program must not declare them.
        "integer" => Some("var"),
        "writeln" => Some("write"),
        _ => KEYWORDS.iter().copied().find(|known| *known == word),
    }
}

pub fn tokens<'s>(source: &'s Source, trivia: &mut Trivia) -> Result<Vec<Spanned<'s>>, Diagnostic> {
    let mut written: Vec<Spanned<'s>> = Vec::new();
    for (token, range) in Token::lexer(source.text()).spanned() {
        let span =
            Span::new(range.start as u32, source.text().ceil_char_boundary(range.end) as u32);
        match token {
            Ok(Token::Comment(body)) => {
                let trails = written.last().map(|last| last.2);
                trivia.comment(
                    body,
                    span,
                    trails.filter(|&end| source.line_of(end) == source.line_of(span.start)),
                );
            }
            Ok(Token::Omitted) => trivia.tokens.push((span, TokenClass::Comment)),
            Ok(token) => written.push((span.start, token, span.end)),
            Err(()) if source.slice(span).starts_with(['/', '(', '{']) => {
                return Err(Diagnostic::error("this comment is never closed")
                    .at(span)
                    .hint("close it as it was opened"));
            }
            Err(()) => {
                let error = Diagnostic::error("PL/0 has no use for this character").at(span);
                return Err(error.hint("it has whole numbers only; assign with `:=`"));
            }
        }
    }
    let mut tokens: Vec<Spanned<'s>> = Vec::new();
    for (at, &(start, token, end)) in written.iter().enumerate() {
        let word = if let Token::Name(word) = token {
            keyword(word, written.get(at + 1).map(|next| next.1))
        } else {
            None
        };
        let class = word
            .map(|_| TokenClass::Keyword)
            .or(matches!(token, Token::Number(_)).then_some(TokenClass::Number));
        trivia.tokens.extend(class.map(|class| (Span::new(start, end), class)));
        tokens.pop_if(|last| word == Some("else") && last.1 == Token::Sign(";"));
        tokens.push((start, word.map_or(token, Token::Sign), end));
    }
    trivia.tokens.sort_by_key(|(span, _)| span.start);
    Ok(tokens)
}
