//! The syntax tree of Pascal.

mod height;

use crate::front::common::{Name, Node};
use crate::ir::{Direction, Relation};
use crate::settings::Mode;
use crate::source::Span;

pub struct Program {
    pub name: Name,
    /// Whether the heading lists files, as ISO 7185 has it: `program p(output)`.
    pub lists_files: bool,
    /// The units after `uses`.
    pub units: Vec<Name>,
    pub block: Block,
}

/// The declarations and the statements of the program or of a routine.
pub struct Block {
    pub declarations: Vec<Declaration>,
    pub body: Vec<Statement>,
    /// From `begin` to `end`.
    pub body_span: Span,
}

impl Block {
    /// The routines that it declares itself.
    pub fn routines(&self) -> impl Iterator<Item = &Routine> {
        self.declarations.iter().filter_map(|declaration| match declaration {
            Declaration::Routine(routine) => Some(&*routine.kind),
            _ => None,
        })
    }
}

pub enum Declaration {
    Labels(Vec<Name>),
    Constant(Name, Expression),
    /// `const n: integer = 0`, which is a variable with one place for the whole run.
    TypedConstant(Name, Type, Expression),
    Type(Name, Type),
    Variables(Vec<Name>, Type),
    /// `var n: integer = 0`, which is given its value at each call.
    InitializedVariable(Name, Type, Expression),
    Routine(Node<Routine>),
}

impl Declaration {
    pub fn names(&self) -> &[Name] {
        match self {
            Self::Labels(names) | Self::Variables(names, _) => names,
            Self::Constant(name, _)
            | Self::TypedConstant(name, ..)
            | Self::Type(name, _)
            | Self::InitializedVariable(name, ..) => std::slice::from_ref(name),
            Self::Routine(routine) => std::slice::from_ref(&routine.kind.name),
        }
    }
}

pub struct Routine {
    pub name: Name,
    pub heading: Heading,
    /// There is none if it is declared `forward`.
    pub block: Option<Block>,
}

/// A routine's parameters and result. The body of a `forward` routine need not repeat them.
#[derive(Clone)]
pub struct Heading {
    pub is_function: bool,
    pub parameters: Option<Vec<ParameterGroup>>,
    pub result: Option<Type>,
}

impl Heading {
    pub fn groups(&self) -> &[ParameterGroup] {
        self.parameters.as_deref().unwrap_or(&[])
    }

    /// The name of each parameter, with the group that it is in.
    pub fn each_parameter(&self) -> impl Iterator<Item = (&Name, &ParameterGroup)> {
        self.groups().iter().flat_map(|group| group.names.iter().map(move |name| (name, group)))
    }
}

/// Parameters that share a mode and a type.
#[derive(Clone)]
pub struct ParameterGroup {
    pub passing: Passing,
    pub names: Vec<Name>,
    pub ty: Type,
}

/// What a declaration says of how a parameter is passed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Passing {
    /// A mode by its name, or by value if nothing is said. It takes any expression as its argument.
    Mode(Mode),
    Var,
    /// As `var`, but the routine is not to use the value that the argument had.
    Out,
    /// The routine may not change it, so a large value is not copied.
    Const,
}

pub type Type = Node<TypeKind>;

#[derive(Clone)]
pub enum TypeKind {
    Named(Name),
    /// `System.Integer`: the name of a unit or of the program, and that of the type.
    Qualified(Name, Name),
    Enumeration(Vec<Name>),
    Subrange(Expression, Expression),
    /// An array with several indexes is an array of arrays.
    Array {
        index: Type,
        element: Type,
        is_packed: bool,
    },
    /// `array of T`
    DynamicArray(Type),
    /// The index of a conformant array, `low..high: T`.
    Schema(Type, Name),
    Set(Type),
    /// `string[20]`
    ShortString(Expression),
    Record {
        fields: Fields,
        is_packed: bool,
    },
    Routine(Heading),
    Pointer(Name),
    /// A class of exceptions, by its parent.
    Class(Name),
}

/// The fields of a record, or of one of its variants.
#[derive(Clone)]
pub struct Fields {
    pub groups: Vec<(Vec<Name>, Type)>,
    pub variants: Option<Variants>,
}

/// `case tag: T of ...` within a record.
#[derive(Clone)]
pub struct Variants {
    pub tag: Option<Name>,
    pub ty: Type,
    /// The labels and the fields of each.
    pub arms: Vec<(Vec<Range>, Node<Fields>)>,
}

/// A value, or the two ends of a range of values.
#[derive(Clone)]
pub struct Range {
    pub first: Expression,
    pub last: Option<Expression>,
}

impl Range {
    pub fn single(value: Expression) -> Self {
        Self { first: value, last: None }
    }

    pub fn span(&self) -> Span {
        self.first.span.to(self.last.as_ref().unwrap_or(&self.first).span)
    }
}

pub type Statement = Node<StatementKind>;

pub enum StatementKind {
    Empty,
    Assign(Expression, Expression),
    /// `x += 1` and the like.
    Update(Expression, BinaryOperator, Expression),
    /// A call, with or without parentheses.
    Call(Expression),
    Compound(Vec<Statement>),
    If {
        condition: Expression,
        then: Statement,
        otherwise: Option<Statement>,
    },
    Case {
        selector: Expression,
        arms: Vec<Arm>,
        otherwise: Option<Vec<Statement>>,
    },
    While {
        condition: Expression,
        body: Statement,
    },
    /// `until` is where that word starts.
    Repeat {
        body: Vec<Statement>,
        until: u32,
        condition: Expression,
    },
    For(ForLoop),
    ForIn {
        variable: Expression,
        collection: Expression,
        body: Statement,
    },
    /// `with a, b do` is one of these within another.
    With(Expression, Statement),
    Labelled(Name, Statement),
    Goto(Name),
    /// `ending_at` is where `except` or `finally` starts.
    Try {
        body: Vec<Statement>,
        ending_at: u32,
        ending: Ending,
    },
    /// With nothing to raise, it raises again what is being handled.
    Raise(Option<Expression>),
}

pub struct ForLoop {
    pub variable: Expression,
    pub first: Expression,
    pub direction: Direction,
    pub last: Expression,
    pub body: Statement,
}

/// One branch of a `case`.
pub struct Arm {
    /// There is at least one.
    pub labels: Vec<Range>,
    pub body: Statement,
}

/// What follows the guarded part of a `try`.
pub enum Ending {
    /// `otherwise` handles whatever the handlers do not.
    Except {
        handlers: Vec<Handler>,
        otherwise: Option<Vec<Statement>>,
    },
    Finally(Vec<Statement>),
}

/// `on E: Class do ...`
pub struct Handler {
    pub variable: Option<Name>,
    pub class: Name,
    pub body: Statement,
}

pub type Expression = Node<ExpressionKind>;

#[derive(Clone)]
pub enum ExpressionKind {
    /// The digits, which may be too many for any integer.
    Integer(String),
    Real(String),
    /// A string, or a character if it has just one.
    Text(String),
    Nil,
    /// A set, or the elements of an array.
    List(Vec<Range>),
    /// The fields of a record, by name.
    Fields(Vec<(Name, Expression)>),
    Name(Name),
    Parenthesized(Expression),
    Index(Expression, Expression),
    Member(Expression, Name),
    Call(Expression, Vec<Argument>),
    /// `p^`
    Deref(Expression),
    /// `@x`
    AddressOf(Expression),
    Unary(UnaryOperator, Expression),
    Binary(BinaryOperator, Expression, Expression),
}

impl ExpressionKind {
    /// The name that it is, if it is nothing more.
    pub fn as_name(&self) -> Option<&Name> {
        match self {
            Self::Name(name) => Some(name),
            _ => None,
        }
    }
}

/// An argument, with the `:width:decimals` that only `write` and `str` allow.
#[derive(Clone)]
pub struct Argument {
    pub value: Expression,
    pub width: Option<Expression>,
    pub decimals: Option<Expression>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOperator {
    Plus,
    Minus,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOperator {
    Add,
    Subtract,
    Multiply,
    /// `/`
    Divide,
    Div,
    Mod,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    /// `**`
    Power,
    /// `><`
    SymmetricDifference,
    In,
    Compare(Relation),
}
