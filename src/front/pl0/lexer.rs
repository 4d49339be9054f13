//! PL/0 text to tokens. Each spelling that a course uses becomes the one that the grammar has.

use logos::Logos;

use crate::front::common::Trivia;
use crate::front::common::comment::{rest_of_line, up_to};
use crate::front::common::parsing::{Spanned, TokenList, span_of_match};
use crate::ir::Relation;
use crate::source::{Diagnostic, Source, Span, rest_of_name};
use crate::trace::TokenClass;

/// The keywords as the grammar spells them. A program may write them in any case.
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

/// A token of PL/0.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\n\f\v]+")]
pub enum Token<'s> {
    #[regex(r"[A-Za-z_]|[^\x00-\x7f]", rest_of_name, priority = 1)]
    Name(&'s str),
    #[regex("[0-9]+")]
    Number(&'s str),

    /// The text of a comment, without its delimiters.
    #[token("/*", |lexer| up_to(lexer, "*/"))]
    #[token("(*", |lexer| up_to(lexer, "*)"))]
    #[token("{", |lexer| up_to(lexer, "}"))]
    #[token("//", rest_of_line)]
    Comment(&'s str),
    /// An ellipsis, which stands for code that is left out.
    #[regex(r"(\.\.\.|…)[.…]*")]
    Omitted,

    /// Any comparison but `=`, which also defines constants.
    #[regex("<>|#|!=", |_| Relation::NotEqual)]
    #[token("<", |_| Relation::Less)]
    #[token("<=", |_| Relation::LessOrEqual)]
    #[token(">", |_| Relation::Greater)]
    #[token(">=", |_| Relation::GreaterOrEqual)]
    Relation(Relation),
    /// A keyword, an operator or a punctuation mark, as the grammar spells it.
    #[regex(r"[-+*/%=;,.()]|:=")]
    #[token("==", |_| "=")]
    #[token("?", |_| "read")]
    #[token("!", |_| "write")]
    Symbol(&'s str),
}

/// The tokens of `source`, in the form that the parser takes. Comments and highlighting go to
/// `trivia`.
pub fn tokens<'s>(
    source: &'s Source,
    trivia: &mut Trivia,
) -> Result<Vec<(u32, Token<'s>, u32)>, Diagnostic> {
    let written = scan(source, trivia)?;
    let tokens = mark_keywords(&written, trivia);

    trivia.tokens.sort_by_key(|(span, _)| span.start);
    Ok(tokens.iter().map(Spanned::as_triple).collect())
}

/// The tokens as they are written, with comments set aside. Every word is still a name.
fn scan<'s>(
    source: &'s Source,
    trivia: &mut Trivia,
) -> Result<Vec<Spanned<Token<'s>>>, Diagnostic> {
    let mut tokens = Vec::new();

    for (token, bytes) in Token::lexer(source.text()).spanned() {
        let span = span_of_match(source, bytes);
        match token {
            Ok(Token::Comment(body)) => trivia.comment(body, span, tokens.trailed_by(span, source)),
            Ok(Token::Omitted) => trivia.tokens.push((span, TokenClass::Comment)),
            Ok(token) => tokens.push(Spanned { token, span }),
            Err(()) => return Err(lexical_error(source, span)),
        }
    }
    Ok(tokens)
}

/// The error for the text at `span`, which is no token.
fn lexical_error(source: &Source, span: Span) -> Diagnostic {
    let opens_comment = source.slice(span).starts_with(['/', '(', '{']);
    if opens_comment {
        return Diagnostic::error("this comment is never closed")
            .at(span)
            .hint("close it as it was opened");
    }

    Diagnostic::error("PL/0 has no use for this character")
        .at(span)
        .hint("it has whole numbers only; assign with `:=`")
}

/// Turns the names that are keywords into the grammar's terminals, and highlights them and numbers.
fn mark_keywords<'s>(
    written: &[Spanned<Token<'s>>],
    trivia: &mut Trivia,
) -> Vec<Spanned<Token<'s>>> {
    let mut tokens = Vec::new();

    for (index, &Spanned { mut token, span }) in written.iter().enumerate() {
        match token {
            Token::Name(word) if let Some(keyword) = keyword(word, written.token(index + 1)) => {
                token = Token::Symbol(keyword);
                trivia.tokens.push((span, TokenClass::Keyword));
            }
            Token::Number(_) => trivia.tokens.push((span, TokenClass::Number)),
            _ => {}
        }

        // Some courses write a `;` before `else`, and the grammar has none there.
        if token == Token::Symbol("else") && tokens.last_token() == Some(Token::Symbol(";")) {
            tokens.pop();
        }
        tokens.push(Spanned { token, span });
    }
    tokens
}

/// The keyword that `word` is, as the grammar spells it. `next` is the token that follows.
fn keyword(word: &str, next: Option<Token<'_>>) -> Option<&'static str> {
    let is_before_operand = match next {
        Some(Token::Name(next)) => !KEYWORDS.contains(&next.to_ascii_lowercase().as_str()),
        Some(Token::Number(_) | Token::Symbol("(")) => true,
        _ => false,
    };

    match word.to_ascii_lowercase().as_str() {
        // Other courses use these as names, so they are keywords only where no name could stand.
        "in" if is_before_operand => Some("read"),
        "out" if is_before_operand => Some("write"),
        "int" if is_before_operand => Some("var"),

        "integer" => Some("var"),
        "writeln" => Some("write"),
        word => KEYWORDS.iter().copied().find(|&keyword| keyword == word),
    }
}
