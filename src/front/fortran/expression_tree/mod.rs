//! The syntax tree that every front end builds.

mod height;

pub use crate::ir::{MAX_NESTING, Relation};
use crate::settings::Mode;
use crate::source::{Diagnostic, Span};

/// A piece of syntax, and where it stands.
#[derive(Clone, Debug)]
pub struct Node<K> {
    pub kind: Box<K>,
    pub span: Span,
    height: u32,
}

/// Syntax that can hold more of itself.
pub trait Nested {
    /// The height of the tallest node within.
    fn inner_height(&self) -> u32;
}

impl<K: Nested> Node<K> {
    pub fn new(start: u32, kind: K, end: u32) -> Result<Self, Diagnostic> {
        let (span, height) = (Span::new(start, end.max(start)), kind.inner_height() + 1);
        if height > MAX_NESTING {
            return Err(Diagnostic::error(format!("this is nested more than {MAX_NESTING} deep"))
                .at(Span::new(start, start + 1))
                .hint("split it up; each operator of a long sum counts as a level"));
        }
        Ok(Self { kind: Box::new(kind), span, height })
    }
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Program {
    pub name: Name,
    /// Whether the heading lists files, as ISO 7185 has it: `program p(output)`.
    pub lists_files: bool,
    /// The units after `uses`.
    pub units: Vec<Name>,
    pub block: Block,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub declarations: Vec<Declaration>,
    pub body: Vec<Statement>,
    /// From `begin` to `end`.
    pub body_span: Span,
}

#[derive(Clone, Debug)]
pub enum Declaration {
    Labels(Vec<Name>),
    Constant(Name, Expression),
    /// A variable with one cell for the whole run, and its first value: Pascal's typed constant.
    Static(Name, Type, Option<Expression>),
    Local(Local),
    Type(Name, Type),
    Variables(Vec<Name>, Type),
    Routine(Node<Routine>),
}

/// A variable that may be given a value each time that its declaration is reached.
#[derive(Clone, Debug)]
pub struct Local {
    pub name: Name,
    pub ty: Type,
    pub value: Option<Expression>,
    /// Whether it belongs to the whole function, as JavaScript's `var` does.
    pub is_hoisted: bool,
}

#[derive(Clone, Debug)]
pub struct Routine {
    pub name: Name,
    pub heading: Heading,
    /// `None` if it is declared `forward`.
    pub block: Option<Block>,
}

/// A routine's parameters and result. The body of a `forward` routine need not repeat them.
#[derive(Clone, Debug)]
pub struct Heading {
    pub is_function: bool,
    pub parameters: Option<Vec<Parameters>>,
    pub result: Option<Type>,
}

/// Parameters that share a mode and a type.
#[derive(Clone, Debug)]
pub struct Parameters {
    pub mode: Mode,
    /// Whether the mode is spelt `var`, which takes only variables as arguments.
    pub is_var: bool,
    pub names: Vec<Name>,
    pub ty: Type,
}

pub type Type = Node<TypeKind>;

#[derive(Clone, Debug)]
pub enum TypeKind {
    Named(Name),
    Enumeration(Vec<Name>),
    Subrange(Expression, Expression),
    Array {
        index: Type,
        element: Type,
    },
    /// C's `[3]`, or `[]`.
    Counted(Option<Expression>, Type),
    /// `array of T`
    Dynamic(Type),
    /// The index of a conformant array, `low..high: T`.
    Schema(Type, Name),
    Set(Type),
    /// `string[20]`
    ShortText(Expression),
    /// None is written, so its uses decide.
    Inferred,
    PointerTo(Type),
    Record(Vec<(Vec<Name>, Type)>, Option<Variants>),
    Routine(Heading),
    Pointer(Name),
    /// A class of exceptions, by its parent.
    Class(Name),
}

#[derive(Clone, Debug)]
pub struct Variants {
    pub tag: Option<Name>,
    pub ty: Type,
    /// Each with its fields, as a record.
    pub arms: Vec<(Vec<Range>, Type)>,
}

/// A value, or the two ends of a range.
pub type Range = (Expression, Option<Expression>);

pub type Statement = Node<StatementKind>;

#[derive(Clone, Debug)]
pub enum StatementKind {
    Empty,
    Assign(Expression, Expression),
    /// A call, with or without parentheses; or any expression, for its effect.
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
    For {
        variable: Expression,
        first: Expression,
        downward: bool,
        last: Expression,
        body: Statement,
    },
    ForIn {
        variable: Expression,
        collection: Expression,
        body: Statement,
    },
    With(Expression, Statement),
    /// C's `for`.
    Loop {
        start: Statement,
        condition: Option<Expression>,
        step: Vec<Statement>,
        body: Statement,
    },
    /// An arm with no label is the default.
    Switch(Expression, Vec<(Option<Expression>, Vec<Statement>)>),
    Declare(Vec<Declaration>),
    Return(Option<Expression>),
    Break,
    Continue,
    Throw(Expression),
    Catching(Statement, Vec<Catch>),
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

#[derive(Clone, Debug)]
pub enum Ending {
    /// `otherwise` handles whatever the handlers do not.
    Except {
        handlers: Vec<Handler>,
        otherwise: Option<Vec<Statement>>,
    },
    Finally(Vec<Statement>),
}

/// `catch (T e)`, where either may be left out. A lone name may be a class or a variable.
#[derive(Clone, Debug)]
pub struct Catch {
    pub at: u32,
    pub class: Option<Name>,
    pub name: Option<Name>,
    pub body: Statement,
}

/// `on E: Class do ...`
#[derive(Clone, Debug)]
pub struct Handler {
    pub variable: Option<Name>,
    pub class: Name,
    pub body: Statement,
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub labels: Vec<Range>,
    pub body: Statement,
}

pub type Expression = Node<ExpressionKind>;

#[derive(Clone, Debug)]
pub enum ExpressionKind {
    /// The digits, which may be too many for any integer.
    Integer(String),
    Real(String),
    /// A string, or a character if it has just one.
    Text(String),
    /// A string, however short.
    Quoted(String),
    /// A set, or the elements of an array.
    List(Vec<Range>),
    /// The fields of a record, by name.
    Fields(Vec<(Name, Expression)>),
    /// With an operator, as in `+=`.
    Assign(Option<BinaryOperator>, Expression, Expression),
    /// `x++` or `x--`, whose value is the old one.
    Postfix(BinaryOperator, Expression),
    Conditional(Expression, Expression, Expression),
    Function(Node<Routine>),
    Name(Name),
    Parenthesized(Expression),
    Index(Expression, Expression),
    Member(Expression, Name),
    Call(Expression, Vec<Argument>),
    Nil,
    /// `p^`
    Deref(Expression),
    /// `@f`
    AddressOf(Expression),
    Unary(UnaryOperator, Expression),
    Binary(BinaryOperator, Expression, Expression),
}

/// An argument, with the `:width:decimals` that only `write` allows.
#[derive(Clone, Debug)]
pub struct Argument {
    pub value: Expression,
    pub width: Option<Expression>,
    pub decimals: Option<Expression>,
    /// The mode that the call asks for, as in `call f(&i, #j)`.
    pub mode: Option<Mode>,
}

impl From<Expression> for Argument {
    fn from(value: Expression) -> Self {
        Self { value, width: None, decimals: None, mode: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOperator {
    Plus,
    Minus,
    Not,
    /// `~`
    Complement,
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
    /// Fortran's `.EQV.`
    Equivalent,
    /// C's `&` and `|`.
    BitAnd,
    BitOr,
    ShiftLeft,
    ShiftRight,
    Power,
    /// `><`
    Symmetric,
    In,
    Compare(Relation),
}
