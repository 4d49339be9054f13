//! The expressions of the syntax tree.

use crate::front::common::{Name, Nested, Node, tallest};
use crate::ir::Relation;

pub type Expression = Node<ExpressionKind>;

pub enum ExpressionKind {
    /// The digits, which may be too many for any integer.
    Integer(String),
    Real(String),
    /// A string, without its quotes.
    Text(String),
    /// A variable or a constant. `.TRUE.` and `.FALSE.` are names too, in upper case.
    Name(Name),
    /// `A(I, J)`. Only the declarations tell an element of an array from a call of a function.
    Apply(Name, Vec<Expression>),
    /// `A(I)(2:3)` or `'ABC'(2:3)`, with its [`Range`](Self::Range). `S(2:3)` is an `Apply`.
    Substring(Expression, Expression),
    /// `first:last:step`, among the subscripts.
    Range(Range),
    /// `END=99`, among the arguments.
    Keyword(Name, Expression),
    /// A `*` that stands for a unit, a format or a length.
    Star,
    Parenthesized(Expression),
    Plus(Expression),
    Minus(Expression),
    Not(Expression),
    Binary(Operator, Expression, Expression),
}

/// The bounds of a substring, or of a section of an array. Any may be left out.
pub struct Range {
    pub first: Option<Expression>,
    pub last: Option<Expression>,
    pub step: Option<Expression>,
}

impl Range {
    /// Those of its three parts that are written.
    pub fn parts(&self) -> impl Iterator<Item = &Expression> {
        self.first.iter().chain(&self.last).chain(&self.step)
    }
}

/// The range in `subscripts`, if there is one and nothing else, as there is in a substring.
pub fn lone_range(subscripts: &[Expression]) -> Option<&Range> {
    match subscripts {
        [subscript] => as_range(subscript),
        _ => None,
    }
}

/// The range that a subscript is, if it is one.
pub fn as_range(subscript: &Expression) -> Option<&Range> {
    match &*subscript.kind {
        ExpressionKind::Range(range) => Some(range),
        _ => None,
    }
}

/// An operator that stands between two operands.
#[derive(Clone, Copy)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    /// `//`
    Concatenate,
    Compare(Relation),
    And,
    Or,
    /// `.EQV.`
    Equivalent,
    /// `.NEQV.`
    NotEquivalent,
}

impl Nested for ExpressionKind {
    fn inner_height(&self) -> u32 {
        match self {
            Self::Integer(_) | Self::Real(_) | Self::Text(_) | Self::Name(_) | Self::Star => 0,
            Self::Range(range) => tallest(range.parts()),
            // The name is a level, even where there are no arguments.
            Self::Apply(_, arguments) => tallest(arguments).max(1),
            Self::Parenthesized(operand)
            | Self::Keyword(_, operand)
            | Self::Plus(operand)
            | Self::Minus(operand)
            | Self::Not(operand) => operand.height(),
            Self::Binary(_, left, right) | Self::Substring(left, right) => tallest([left, right]),
        }
    }
}
