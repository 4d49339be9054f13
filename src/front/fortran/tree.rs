//! Fortran's syntax tree.

use std::collections::HashSet;

use crate::front::common::{Name, Nested, Node, tallest};
use crate::ir::Relation;
use crate::settings::choice;
use crate::source::Span;
use crate::trace::RoutineKind;

choice! {
    Type { Integer = "INTEGER", Real = "REAL", Logical = "LOGICAL" }
}

pub struct Unit {
    pub heading: Heading,
    pub specifications: Vec<Specification>,
    pub body: Vec<Statement>,
    /// From its first statement to its END.
    pub body_span: Span,
    /// The names, in lower case, that its statements follow with parentheses.
    pub applied: HashSet<String>,
    /// The labels that it jumps to.
    pub targets: HashSet<u32>,
}

pub struct Heading {
    pub kind: RoutineKind,
    pub name: Name,
    pub result: Option<Type>,
    pub parameters: Vec<Name>,
}

#[derive(Clone, Copy)]
pub struct Label {
    pub number: u32,
    pub span: Span,
}

/// A name, with its dimensions if it is an array.
pub struct Declarator {
    pub name: Name,
    pub dimensions: Vec<Dimension>,
}

pub struct Dimension {
    pub low: Option<Expression>,
    /// `None` for `*`.
    pub high: Option<Expression>,
    pub span: Span,
}

pub enum Specification {
    Typed(Type, Vec<Declarator>),
    Dimension(Vec<Declarator>),
    /// The blank block has no name.
    Common(Vec<(Option<Name>, Vec<Declarator>)>),
    Parameter(Vec<(Name, Expression)>),
    ImplicitNone,
    /// With ranges of first letters.
    Implicit(Type, Vec<(Name, Name)>),
    /// With no names, every local variable.
    Save(Vec<Name>),
    Data(Vec<Data>),
    /// EXTERNAL and INTRINSIC, which say nothing that a call does not.
    Routines,
}

/// Names, and their first values, each with how often it is repeated.
pub type Data = (Vec<Name>, Vec<(Option<Expression>, Expression)>);

/// `I = 1, N, 2`
pub struct Control {
    pub variable: Expression,
    pub first: Expression,
    pub last: Expression,
    pub step: Option<Expression>,
}

pub enum Rounds {
    Counted(Control),
    While(Expression),
}

/// What is read or printed.
pub enum Item {
    Value(Expression),
    Loop(Vec<Item>, Control),
}

pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

pub enum StatementKind {
    Assign(Expression, Expression),
    Call(Name, Vec<Expression>),
    Goto(Label),
    /// `GO TO (10, 20), K`
    Select(Vec<Label>, Expression),
    /// `IF (X) 10, 20, 30`
    BySign(Expression, [Label; 3]),
    If(Expression, Vec<Statement>, Vec<Statement>),
    Do(Rounds, Vec<Statement>),
    Continue,
    Exit,
    Cycle,
    Return,
    Stop,
    Print(Vec<Item>),
    Read(Vec<Item>),
    Label(Label),
    Marker(String),
}

/// One statement as it is written. Blocks are put together from these.
pub enum Line {
    Heading(Heading),
    Specification(Specification),
    Action(StatementKind),
    IfThen(Expression),
    ElseIf(Expression),
    Else,
    EndIf,
    Do(Option<Label>, Rounds),
    EndDo,
    End,
}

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
    Parenthesized(Expression),
    Plus(Expression),
    Minus(Expression),
    Not(Expression),
    Binary(Operator, Expression, Expression),
}

/// An operator that stands between two operands.
#[derive(Clone, Copy)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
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
            Self::Integer(_) | Self::Real(_) | Self::Text(_) | Self::Name(_) => 0,
            // The name is a level, even where there are no arguments.
            Self::Apply(_, arguments) => tallest(arguments).max(1),
            Self::Parenthesized(operand)
            | Self::Plus(operand)
            | Self::Minus(operand)
            | Self::Not(operand) => operand.height(),
            Self::Binary(_, left, right) => tallest([left, right]),
        }
    }
}
