//! The tokens of pseudo-code that is like C or JavaScript.

use logos::{Lexer, Logos};

use super::tree::BinaryOperator as Operator;
use crate::front::common::comment::{rest_of_line, up_to};
use crate::ir::Relation;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\n\f\v]+")]
pub enum Token<'s> {
    #[regex(r"[\p{XID_Start}_$][\p{XID_Continue}$]*")]
    Name(&'s str),
    #[regex(r"[0-9]+|0[xX][0-9a-fA-F]+")]
    Integer(&'s str),
    #[regex(r"([0-9]*\.[0-9]+([eE][+-]?[0-9]+)?|[0-9]+[eE][+-]?[0-9]+)f?")]
    Real(&'s str),
    /// With its quotes.
    #[token("'", |lexer| quoted(lexer, '\''))]
    Letter(&'s str),
    #[token("\"", |lexer| quoted(lexer, '"'))]
    Text(&'s str),
    /// Without its delimiters.
    #[token("/*", |lexer| up_to(lexer, "*/"))]
    #[token("//", rest_of_line)]
    Comment(&'s str),
    #[regex(r"#[ \t]*(include|pragma)", |lexer| { rest_of_line(lexer); })]
    #[regex(r"(\.\.\.|…)[.…]*")]
    Omitted,
    #[regex(r"#[ \t]*define")]
    Define,

    #[token("=")]
    #[token(":=")]
    Becomes,
    #[token("+=", |_| Operator::Add)]
    #[token("-=", |_| Operator::Subtract)]
    #[token("*=", |_| Operator::Multiply)]
    #[token("/=", |_| Operator::Divide)]
    #[token("%=", |_| Operator::Mod)]
    #[token("&=", |_| Operator::BitAnd)]
    #[token("|=", |_| Operator::BitOr)]
    #[token("^=", |_| Operator::Xor)]
    #[token("<<=", |_| Operator::ShiftLeft)]
    #[token(">>=", |_| Operator::ShiftRight)]
    Updates(Operator),
    #[token("++", |_| Operator::Add)]
    #[token("--", |_| Operator::Subtract)]
    Steps(Operator),
    #[regex("===?", |_| Operator::Compare(Relation::Equal))]
    #[regex("!==?|<>", |_| Operator::Compare(Relation::NotEqual))]
    Equality(Operator),
    #[token("<", |_| Operator::Compare(Relation::Less))]
    #[regex("<=|=<", |_| Operator::Compare(Relation::LessOrEqual))]
    #[token(">", |_| Operator::Compare(Relation::Greater))]
    #[token(">=", |_| Operator::Compare(Relation::GreaterOrEqual))]
    Order(Operator),
    #[token("<<", |_| Operator::ShiftLeft)]
    #[token(">>", |_| Operator::ShiftRight)]
    Shift(Operator),
    #[token("/", |_| Operator::Divide)]
    #[token("%", |_| Operator::Mod)]
    Dividing(Operator),
    /// Any other, by its spelling. So are keywords, once their place is known.
    #[regex(r"[-+*&|^~!?:;,.#(){}\[\]]|&&|\|\||->|=>")]
    Sign(&'s str),

    /// A word such as `int`.
    Type(&'s str),
    /// A character that the language has no use for.
    Stray,
}

fn quoted<'s>(lexer: &mut Lexer<'s, Token<'s>>, quote: char) -> Option<&'s str> {
    let mut is_escaped = false;
    let (end, last) = lexer.remainder().char_indices().find(|&(_, letter)| {
        let ends = letter == '\n' || letter == quote && !is_escaped;
        is_escaped = letter == '\\' && !is_escaped;
        ends
    })?;
    (last == quote).then(|| lexer.bump(end + 1)).map(|()| lexer.slice())
}

/// The characters that a literal stands for.
pub fn unquote(literal: &str) -> String {
    let mut letters = literal[1..literal.len() - 1].chars();
    let next = || match letters.next()? {
        '\\' => letters.next().map(|escaped| match escaped {
            'n' => '\n',
            't' => '\t',
            'r' => '\r',
            '0' => '\0',
            other => other,
        }),
        letter => Some(letter),
    };
    std::iter::from_fn(next).collect()
}
