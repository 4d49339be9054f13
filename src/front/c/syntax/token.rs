//! The tokens that the parser takes, and how they are made from those of the preprocessor.

use super::{keywords, literal};
use crate::front::c::Standard;
use crate::front::c::lexer::{Kind, Lexeme};
use crate::front::c::tree::{BasicType, BinaryOperator, IntegerLiteral, RealLiteral, StorageClass};
use crate::front::common::parsing::clip;
use crate::source::{Diagnostic, Span};

/// A token. Operators of one precedence share a variant, unless they have other uses too.
#[derive(Clone, Debug)]
pub enum Token<'t> {
    Name(&'t str),
    /// A name that stands for a type where it is. Only the stream can tell.
    TypeName(&'t str),
    /// A type that makes a value of the brackets after it, as in C++'s `string("a")`.
    Constructor(&'t str),
    BasicConstructor(BasicType),
    Integer(IntegerLiteral),
    Real(RealLiteral),
    Character(i32),
    String(Vec<u8>),

    Storage(StorageClass),
    Basic(BasicType),
    /// `const`, or a word that changes nothing here.
    Qualifier {
        is_const: bool,
    },

    CompoundAssign(BinaryOperator),
    IncrementOrDecrement(BinaryOperator),
    Equality(BinaryOperator),
    Relation(BinaryOperator),
    Shift(BinaryOperator),
    Division(BinaryOperator),
    /// Any other operator, punctuation mark or keyword, as the grammar spells it.
    Symbol(&'t str),
}

/// A token, its spelling and its place.
#[derive(Clone)]
pub struct Placed<'t> {
    pub token: Token<'t>,
    pub text: &'t str,
    pub span: Span,
    /// The whole of the use of a macro that it comes from, or else its `span`.
    pub outer_span: Span,
}

impl<'t> Placed<'t> {
    /// A token that is not written.
    pub fn inserted(token: Token<'t>, span: Span) -> Self {
        Self { token, text: "", span, outer_span: span }
    }

    /// How the grammar spells it, if it is a [`Token::Symbol`], and otherwise nothing.
    pub fn symbol(&self) -> &'t str {
        match self.token {
            Token::Symbol(symbol) => symbol,
            _ => "",
        }
    }
}

/// Gives each token its meaning. What changes nothing is dropped, and what is not supported is refused.
pub fn convert<'t>(
    lexemes: &'t [Lexeme],
    standard: Standard,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Vec<Placed<'t>>, Diagnostic> {
    let mut tokens: Vec<Placed<'t>> = Vec::new();
    let mut rest = lexemes;

    while let [lexeme, after @ ..] = rest {
        rest = after;
        let token = match lexeme.kind {
            Kind::Name if lexeme.is("__extension__") => continue,
            Kind::Name if lexeme.is("__attribute__") || lexeme.is("__attribute") => {
                rest = keywords::skip_attributes(lexeme, rest)?;
                continue;
            }
            Kind::Name => keywords::word(lexeme, standard)?,
            Kind::Number => literal::number(lexeme)?,
            Kind::Character => Token::Character(literal::character(lexeme, diagnostics)?),
            Kind::String => Token::String(literal::bytes(lexeme, diagnostics)?),
            Kind::Symbol => symbol(&lexeme.text),
            Kind::Stray | Kind::Comment | Kind::LineEnd => return Err(stray(lexeme)),
        };

        // A label at the end of a block is given an empty statement.
        if let Token::Symbol("}") = token
            && let Some(colon) = tokens.last().filter(|last| last.symbol() == ":")
        {
            tokens.push(Placed { token: Token::Symbol(";"), text: "}", ..colon.clone() });
        }

        let Lexeme { text, span, outer_span, .. } = lexeme;
        tokens.push(Placed { token, text, span: *span, outer_span: *outer_span });
    }
    Ok(tokens)
}

/// The token for an operator or a punctuation mark.
pub fn symbol(text: &str) -> Token<'_> {
    match text {
        "+=" => Token::CompoundAssign(BinaryOperator::Add),
        "-=" => Token::CompoundAssign(BinaryOperator::Subtract),
        "*=" => Token::CompoundAssign(BinaryOperator::Multiply),
        "/=" => Token::CompoundAssign(BinaryOperator::Divide),
        "%=" => Token::CompoundAssign(BinaryOperator::Remainder),
        "&=" => Token::CompoundAssign(BinaryOperator::BitAnd),
        "|=" => Token::CompoundAssign(BinaryOperator::BitOr),
        "^=" => Token::CompoundAssign(BinaryOperator::BitXor),
        "<<=" => Token::CompoundAssign(BinaryOperator::ShiftLeft),
        ">>=" => Token::CompoundAssign(BinaryOperator::ShiftRight),
        "++" => Token::IncrementOrDecrement(BinaryOperator::Add),
        "--" => Token::IncrementOrDecrement(BinaryOperator::Subtract),
        "==" => Token::Equality(BinaryOperator::Equal),
        "!=" => Token::Equality(BinaryOperator::NotEqual),
        "<" => Token::Relation(BinaryOperator::Less),
        "<=" => Token::Relation(BinaryOperator::LessOrEqual),
        ">" => Token::Relation(BinaryOperator::Greater),
        ">=" => Token::Relation(BinaryOperator::GreaterOrEqual),
        "<<" => Token::Shift(BinaryOperator::ShiftLeft),
        ">>" => Token::Shift(BinaryOperator::ShiftRight),
        "/" => Token::Division(BinaryOperator::Divide),
        "%" => Token::Division(BinaryOperator::Remainder),

        // The digraphs.
        "<:" => Token::Symbol("["),
        ":>" => Token::Symbol("]"),
        "<%" => Token::Symbol("{"),
        "%>" => Token::Symbol("}"),
        _ => Token::Symbol(text),
    }
}

/// The error for some text that is no token of C.
fn stray(lexeme: &Lexeme) -> Diagnostic {
    let error = match lexeme.text.chars().find(|ch| matches!(ch, '"' | '\'')) {
        Some('"') => {
            Diagnostic::error("this string is never closed").hint("close it on the same line")
        }
        Some(_) => Diagnostic::error("this character constant is never closed")
            .hint("write it as in 'a', or '\\'' for the quote itself"),
        None if lexeme.is("\\") => Diagnostic::error("`\\` cannot stand here")
            .hint("an escape such as \\n belongs within quotes"),
        None => {
            Diagnostic::error(format!("`{}` cannot stand here", clip(&lexeme.text).escape_debug()))
                .hint("retype it if it was pasted")
        }
    };
    error.at(lexeme.span)
}
