//! The syntax tree of PL/0.

use crate::front::common::{Name, Nested, Node, tallest};
use crate::ir::Relation;
use crate::ir::arithmetic::Binary;
use crate::source::Span;

/// The declarations and the statements of the main program or of a procedure.
pub struct Block {
    pub declarations: Vec<Declaration>,
    pub body: Vec<Statement>,
    pub body_span: Span,
}

impl Block {
    /// A block whose one statement is `body`. If that is a `begin ... end`, its parts are the body.
    pub fn new(declarations: Vec<Declaration>, body: Statement) -> Self {
        let body_span = body.span;
        let body = match *body.kind {
            StatementKind::Compound(statements) => statements,
            _ => vec![body],
        };
        Self { declarations, body, body_span }
    }

    pub fn procedures(&self) -> impl Iterator<Item = &Node<Procedure>> {
        self.declarations.iter().filter_map(|declaration| match declaration {
            Declaration::Procedure(procedure) => Some(procedure),
            _ => None,
        })
    }
}

pub enum Declaration {
    Constant(Name, Expression),
    Variable(Name),
    Procedure(Node<Procedure>),
}

impl Declaration {
    pub fn name(&self) -> &Name {
        match self {
            Self::Constant(name, _) | Self::Variable(name) => name,
            Self::Procedure(procedure) => &procedure.kind.name,
        }
    }
}

pub struct Procedure {
    pub name: Name,
    pub block: Block,
}

pub type Statement = Node<StatementKind>;

pub enum StatementKind {
    Empty,
    Assign(Name, Expression),
    Call(Name),
    Read(Name),
    Write(Expression),
    Compound(Vec<Statement>),
    If { condition: Expression, then: Statement, otherwise: Option<Statement> },
    While { condition: Expression, body: Statement },
}

pub type Expression = Node<ExpressionKind>;

/// The grammar allows `Odd` and `Compare` only as conditions, so every operand is an integer.
pub enum ExpressionKind {
    /// The digits, which may be too many for any integer.
    Number(String),
    Name(Name),
    Parenthesized(Expression),
    Plus(Expression),
    Minus(Expression),
    Binary(Binary, Expression, Expression),
    Odd(Expression),
    Compare(Relation, Expression, Expression),
}

impl Nested for Procedure {
    fn inner_height(&self) -> u32 {
        let heights = self.block.declarations.iter().map(|declaration| match declaration {
            Declaration::Constant(_, value) => value.height(),
            Declaration::Variable(_) => 0,
            Declaration::Procedure(procedure) => procedure.height(),
        });
        heights.fold(tallest(&self.block.body), u32::max)
    }
}

impl Nested for StatementKind {
    fn inner_height(&self) -> u32 {
        match self {
            Self::Empty | Self::Call(_) | Self::Read(_) => 0,
            Self::Assign(_, value) | Self::Write(value) => value.height(),
            Self::Compound(body) => tallest(body),
            Self::If { condition, then, otherwise } => {
                condition.height().max(then.height()).max(tallest(otherwise))
            }
            Self::While { condition, body } => condition.height().max(body.height()),
        }
    }
}

impl Nested for ExpressionKind {
    fn inner_height(&self) -> u32 {
        match self {
            Self::Number(_) | Self::Name(_) => 0,
            Self::Parenthesized(operand)
            | Self::Plus(operand)
            | Self::Minus(operand)
            | Self::Odd(operand) => operand.height(),
            Self::Binary(_, left, right) | Self::Compare(_, left, right) => tallest([left, right]),
        }
    }
}
