//! The tokens of pseudo-code that is like C or JavaScript.

use logos::{Lexer, Logos};

use super::tree::BinaryOperator;
use crate::front::common::comment::{rest_of_line, up_to};
use crate::ir::Relation;
use crate::source::rest_of_name_with;

/// A token. Binary operators of one precedence share a variant, unless they have other uses too.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\n\f\v]+")]
pub enum Token<'s> {
    #[regex(r"[A-Za-z_$]|[^\x00-\x7f]", |lexer| rest_of_name_with(lexer, &['$']), priority = 1)]
    Name(&'s str),
    #[regex(r"[0-9]+|0[xX][0-9a-fA-F]+")]
    Integer(&'s str),
    #[regex(r"([0-9]*\.[0-9]+([eE][+-]?[0-9]+)?|[0-9]+[eE][+-]?[0-9]+)f?")]
    Real(&'s str),
    /// A literal in single quotes, with the quotes.
    #[token("'", |lexer| rest_of_literal(lexer, '\''))]
    Character(&'s str),
    /// A literal in double quotes, with the quotes.
    #[token("\"", |lexer| rest_of_literal(lexer, '"'))]
    Text(&'s str),

    /// The text of a comment, without its delimiters.
    #[token("/*", |lexer| up_to(lexer, "*/"))]
    #[token("//", rest_of_line)]
    Comment(&'s str),
    /// A preprocessor line that is ignored, or an ellipsis for code that is left out.
    #[regex(r"#[ \t]*(include|pragma)", |lexer| { rest_of_line(lexer); })]
    #[regex(r"(\.\.\.|…)[.…]*")]
    Omitted,
    #[regex(r"#[ \t]*define")]
    Define,

    #[token("=")]
    #[token(":=")]
    Assign,
    #[token("+=", |_| BinaryOperator::Add)]
    #[token("-=", |_| BinaryOperator::Subtract)]
    #[token("*=", |_| BinaryOperator::Multiply)]
    #[token("/=", |_| BinaryOperator::Divide)]
    #[token("%=", |_| BinaryOperator::Mod)]
    #[token("&=", |_| BinaryOperator::BitAnd)]
    #[token("|=", |_| BinaryOperator::BitOr)]
    #[token("^=", |_| BinaryOperator::Xor)]
    #[token("<<=", |_| BinaryOperator::ShiftLeft)]
    #[token(">>=", |_| BinaryOperator::ShiftRight)]
    CompoundAssign(BinaryOperator),
    #[token("++", |_| BinaryOperator::Add)]
    #[token("--", |_| BinaryOperator::Subtract)]
    IncrementOrDecrement(BinaryOperator),

    #[regex("===?", |_| BinaryOperator::Compare(Relation::Equal))]
    #[regex("!==?|<>", |_| BinaryOperator::Compare(Relation::NotEqual))]
    Equality(BinaryOperator),
    #[token("<", |_| BinaryOperator::Compare(Relation::Less))]
    #[regex("<=|=<", |_| BinaryOperator::Compare(Relation::LessOrEqual))]
    #[token(">", |_| BinaryOperator::Compare(Relation::Greater))]
    #[token(">=", |_| BinaryOperator::Compare(Relation::GreaterOrEqual))]
    Relational(BinaryOperator),
    #[token("<<", |_| BinaryOperator::ShiftLeft)]
    #[token(">>", |_| BinaryOperator::ShiftRight)]
    Shift(BinaryOperator),
    #[token("/", |_| BinaryOperator::Divide)]
    #[token("%", |_| BinaryOperator::Mod)]
    Division(BinaryOperator),

    /// Any other operator or punctuation mark, as the grammar spells it. A keyword becomes one of
    /// these too, once its place shows that it is no name.
    #[regex(r"[-+*&|^~!?:;,.#(){}\[\]]|&&|\|\||->|=>")]
    Symbol(&'s str),

    /// The name of a built-in type, such as `int`.
    Type(&'s str),
    /// A character that the language has no use for.
    Stray,
}

impl Token<'_> {
    /// Whether an operand can end with this token.
    pub fn can_end_operand(self) -> bool {
        matches!(
            self,
            Self::Name(_)
                | Self::Integer(_)
                | Self::Real(_)
                | Self::Character(_)
                | Self::Text(_)
                | Self::IncrementOrDecrement(_)
                | Self::Symbol(")" | "]" | "null")
        )
    }
}

/// Takes a literal up to its closing `quote`, and gives all of it. It must end on its line.
fn rest_of_literal<'s>(lexer: &mut Lexer<'s, Token<'s>>, quote: char) -> Option<&'s str> {
    let mut is_escaped = false;

    for (offset, ch) in lexer.remainder().char_indices() {
        if ch == '\n' {
            break;
        }
        if ch == quote && !is_escaped {
            lexer.bump(offset + quote.len_utf8());
            return Some(lexer.slice());
        }

        // A backslash that is itself escaped does not escape what follows.
        is_escaped = ch == '\\' && !is_escaped;
    }
    None
}

/// The characters that a literal stands for. It is given with its quotes.
pub fn unquote(literal: &str) -> String {
    let mut text = String::new();
    let mut characters = literal[1..literal.len() - 1].chars();

    while let Some(ch) = characters.next() {
        if ch != '\\' {
            text.push(ch);
        } else if let Some(escaped) = characters.next() {
            text.push(unescape(escaped));
        }
    }
    text
}

/// The character that `ch` stands for after a backslash.
fn unescape(ch: char) -> char {
    match ch {
        'n' => '\n',
        't' => '\t',
        'r' => '\r',
        '0' => '\0',
        _ => ch,
    }
}
