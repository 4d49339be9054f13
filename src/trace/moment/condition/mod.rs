//! The `when` of a moment: an expression over the variables that are visible there.
//!
//! This file has the syntax tree, `parse.rs` builds one, and `evaluate.rs` tests it in a state.

mod evaluate;
mod parse;

use crate::trace::Value;

/// An expression in a `when`.
#[derive(Clone, Debug)]
pub enum Condition {
    Literal(Value),
    /// A variable or a constant.
    Name(String),
    /// An array and one subscript. `a[i, j]` is `a[i][j]`.
    Index(Box<Condition>, Box<Condition>),
    /// A record and the name of one of its members.
    Member(Box<Condition>, String),
    Not(Box<Condition>),
    And(Box<Condition>, Box<Condition>),
    Or(Box<Condition>, Box<Condition>),
    Binary(ConditionOperator, Box<Condition>, Box<Condition>),
}

/// A comparison or an arithmetic operator, which needs the values of both its operands.
#[derive(Clone, Copy, Debug)]
pub enum ConditionOperator {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Add,
    Subtract,
    Multiply,
    /// `/`, whose result is always a real.
    Divide,
    /// `div`, the division of integers.
    Quotient,
    Remainder,
}

impl Condition {
    /// The variables and constants that it mentions, from left to right.
    pub fn names(&self) -> Vec<&str> {
        match self {
            Self::Literal(_) => Vec::new(),
            Self::Name(name) => vec![name],
            Self::Member(operand, _) | Self::Not(operand) => operand.names(),
            Self::Index(left, right)
            | Self::And(left, right)
            | Self::Or(left, right)
            | Self::Binary(_, left, right) => [left.names(), right.names()].concat(),
        }
    }
}
