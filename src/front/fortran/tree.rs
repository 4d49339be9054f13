//! The syntax tree of Fortran 77.
//!
//! The grammar makes a flat list of [`Line`]s, and `blocks.rs` nests those into [`Unit`]s.

use std::collections::HashSet;

use crate::front::common::{Name, Nested, Node, tallest};
use crate::ir::Relation;
use crate::source::Span;
use crate::trace::RoutineKind;

/// One statement as it is written, together with any continuation lines.
pub struct Line {
    pub label: Option<Label>,
    pub kind: LineKind,
    /// Its text, without the label.
    pub span: Span,
    /// The names, in lower case, that it follows with parentheses.
    pub applied_names: Vec<String>,
}

pub enum LineKind {
    Heading(Heading),
    Specification(Specification),
    /// An executable statement that is complete in itself.
    Action(StatementKind),
    IfThen(Expression),
    ElseIf(Expression),
    Else,
    EndIf,
    /// With the label of the loop's last statement, if it names one.
    Do(Option<Label>, Iteration),
    EndDo,
    End,
}

/// The main program, a subroutine or a function.
pub struct Unit {
    pub heading: Heading,
    pub specifications: Vec<Specification>,
    pub body: Vec<Statement>,
    /// From its first executable statement to its END.
    pub body_span: Span,
    /// The names, in lower case, that its executable statements follow with parentheses. Any of
    /// them that has no dimensions is a routine.
    pub applied_names: HashSet<String>,
    /// The labels that it jumps to.
    pub jump_targets: HashSet<u32>,
}

/// A PROGRAM, SUBROUTINE or FUNCTION statement.
pub struct Heading {
    pub kind: RoutineKind,
    pub name: Name,
    /// The type that is written before the word FUNCTION.
    pub result: Option<BasicType>,
    pub parameters: Vec<Name>,
}

impl Heading {
    pub fn main_program(name: Name) -> Self {
        Self { kind: RoutineKind::Program, name, result: None, parameters: Vec::new() }
    }
}

/// The number of a statement, where it marks that statement or where it is referred to.
#[derive(Clone, Copy)]
pub struct Label {
    pub number: u32,
    pub span: Span,
}

/// A type that a program can name.
#[derive(Clone, Copy)]
pub enum BasicType {
    Integer,
    Real,
    Logical,
}

/// A statement that says something of a unit's names, and is not executed.
pub enum Specification {
    /// `INTEGER I, A(10)`
    Typed(BasicType, Vec<Declarator>),
    Dimension(Vec<Declarator>),
    Common(Vec<CommonList>),
    Parameter(Vec<NamedConstant>),
    ImplicitNone,
    Implicit(BasicType, Vec<LetterRange>),
    /// With no names, it saves every local variable.
    Save(Vec<Name>),
    Data(Vec<DataSet>),
    /// EXTERNAL and INTRINSIC, which say nothing that a call does not.
    Routines,
}

/// A name, with its dimensions if it is an array.
pub struct Declarator {
    pub name: Name,
    pub dimensions: Vec<Dimension>,
}

/// The bounds of one subscript, as in `10`, `0:N` or `*`.
pub struct Dimension {
    /// If it is left out, it is 1.
    pub low: Option<Expression>,
    /// `None` for `*`.
    pub high: Option<Expression>,
    pub span: Span,
}

/// `/WEEK/ TOP, DAYS(7)` in a COMMON statement.
pub struct CommonList {
    /// The blank block has no name.
    pub block: Option<Name>,
    pub members: Vec<Declarator>,
}

/// `N = 10` in a PARAMETER statement.
pub struct NamedConstant {
    pub name: Name,
    pub value: Expression,
}

/// `A-H` in an IMPLICIT statement. A lone letter is both ends of its range.
pub struct LetterRange {
    pub first: Name,
    pub last: Name,
}

/// `A, N /4*0, 7/` in a DATA statement.
pub struct DataSet {
    pub names: Vec<Name>,
    pub values: Vec<DataValue>,
}

/// `7` or `4*0` in a DATA statement.
pub struct DataValue {
    /// How many cells get the value. If it is left out, one does.
    pub repeat: Option<Expression>,
    pub value: Expression,
}

/// An executable statement. The span of a block IF or of a DO is that of its first line.
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

pub enum StatementKind {
    Assign {
        target: Expression,
        value: Expression,
    },
    Call(Name, Vec<Expression>),
    Goto(Label),
    /// `GO TO (10, 20), K`
    ComputedGoto(Vec<Label>, Expression),
    /// `IF (X) 10, 20, 30`, whose labels are for a negative value, for zero and for a positive one.
    ArithmeticIf(Expression, [Label; 3]),
    /// A block IF, or a logical IF such as `IF (DONE) RETURN`.
    If {
        condition: Expression,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    Do(Iteration, Vec<Statement>),
    Continue,
    Exit,
    Cycle,
    Return,
    Stop,
    /// PRINT or WRITE.
    Print(Vec<IoItem>),
    Read(Vec<IoItem>),
    /// The label of the statement that follows.
    Label(Label),
    /// A moment that a comment such as `! @here` names.
    Marker(String),
}

/// What decides how often the body of a DO is run.
pub enum Iteration {
    Counted(LoopControl),
    While(Expression),
}

/// `I = 1, N, 2`
pub struct LoopControl {
    pub variable: Expression,
    pub first: Expression,
    pub last: Expression,
    pub step: Option<Expression>,
}

/// An item in the list of a READ or a PRINT.
pub enum IoItem {
    Value(Expression),
    /// `(A(I), I = 1, N)`
    ImpliedDo(Vec<IoItem>, LoopControl),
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
