//! The syntax tree that every front end builds.

use crate::settings::Mode;
use crate::source::{Diagnostic, Span};

/// How deep a tree may be. Every later pass recurses over it, and so does dropping it.
pub const MAX_NESTING: u32 = 1_000;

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

fn tallest<'n, K: 'n>(nodes: impl IntoIterator<Item = &'n Node<K>>) -> u32 {
    nodes.into_iter().map(|node| node.height).max().unwrap_or(0)
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Debug)]
pub struct Program {
    pub name: Name,
    /// Whether the heading lists files, as ISO 7185 has it: `program p(output)`.
    pub lists_files: bool,
    /// The units after `uses`.
    pub units: Vec<Name>,
    pub block: Block,
}

#[derive(Debug)]
pub struct Block {
    pub declarations: Vec<Declaration>,
    pub body: Vec<Statement>,
    /// From `begin` to `end`.
    pub body_span: Span,
}

#[derive(Debug)]
pub enum Declaration {
    Labels(Vec<Name>),
    Constant(Name, Expression),
    /// A variable with one cell for the whole run, and its first value: Pascal's typed constant.
    Static(Name, Type, Expression),
    Type(Name, Type),
    Variables(Vec<Name>, Type),
    Routine(Node<Routine>),
}

#[derive(Debug)]
pub struct Routine {
    pub name: Name,
    pub heading: Heading,
    /// `None` if it is declared `forward`.
    pub block: Option<Block>,
}

impl Nested for Routine {
    fn inner_height(&self) -> u32 {
        let declarations = self.block.iter().flat_map(|block| &block.declarations);
        tallest(declarations.filter_map(|declaration| match declaration {
            Declaration::Routine(routine) => Some(routine),
            _ => None,
        }))
    }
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
    Record(Vec<(Vec<Name>, Type)>),
    Routine(Heading),
    Pointer(Name),
    /// A class of exceptions, by its parent.
    Class(Name),
}

impl Nested for TypeKind {
    fn inner_height(&self) -> u32 {
        match self {
            Self::Named(_)
            | Self::Pointer(_)
            | Self::Class(_)
            | Self::Enumeration(_)
            | Self::Subrange(..) => 0,
            Self::Array { index, element } => tallest([index, element]),
            Self::Record(members) => tallest(members.iter().map(|(_, ty)| ty)),
            Self::Routine(heading) => {
                tallest(heading.parameters.iter().flatten().map(|p| &p.ty).chain(&heading.result))
            }
        }
    }
}

pub type Statement = Node<StatementKind>;

#[derive(Debug)]
pub enum StatementKind {
    Empty,
    Assign(Expression, Expression),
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
    For {
        variable: Expression,
        first: Expression,
        downward: bool,
        last: Expression,
        body: Statement,
    },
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

#[derive(Debug)]
pub enum Ending {
    /// `otherwise` handles whatever the handlers do not.
    Except {
        handlers: Vec<Handler>,
        otherwise: Option<Vec<Statement>>,
    },
    Finally(Vec<Statement>),
}

/// `on E: Class do ...`
#[derive(Debug)]
pub struct Handler {
    pub variable: Option<Name>,
    pub class: Name,
    pub body: Statement,
}

#[derive(Debug)]
pub struct Arm {
    /// Each is a constant, or the two ends of a range.
    pub labels: Vec<(Expression, Option<Expression>)>,
    pub body: Statement,
}

impl Nested for StatementKind {
    fn inner_height(&self) -> u32 {
        match self {
            Self::Empty | Self::Assign(..) | Self::Call(_) | Self::Goto(_) | Self::Raise(_) => 0,
            Self::Try { body, ending: Ending::Finally(last), .. } => {
                tallest(body.iter().chain(last))
            }
            Self::Try { body, ending: Ending::Except { handlers, otherwise }, .. } => tallest(
                body.iter()
                    .chain(handlers.iter().map(|h| &h.body))
                    .chain(otherwise.iter().flatten()),
            ),
            Self::Compound(body) | Self::Repeat { body, .. } => tallest(body),
            Self::If { then, otherwise, .. } => then.height.max(tallest(otherwise)),
            Self::Case { arms, otherwise, .. } => {
                tallest(arms.iter().map(|arm| &arm.body).chain(otherwise.iter().flatten()))
            }
            Self::While { body, .. } | Self::For { body, .. } | Self::Labelled(_, body) => {
                body.height
            }
        }
    }
}

pub type Expression = Node<ExpressionKind>;

#[derive(Clone, Debug)]
pub enum ExpressionKind {
    /// The digits, which may be too many for any integer.
    Integer(String),
    Real(String),
    Text(String),
    Name(Name),
    Parenthesized(Expression),
    Index(Expression, Expression),
    Member(Expression, Name),
    Call(Expression, Vec<Argument>),
    Nil,
    /// `p^`
    Target(Expression),
    /// `@f`
    AddressOf(Name),
    Unary(UnaryOperator, Expression),
    Binary(BinaryOperator, Expression, Expression),
}

/// An argument, with the `:width:decimals` that only `write` allows.
#[derive(Clone, Debug)]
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
    Compare(Relation),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Relation {
    /// The relation that holds just when this one does not.
    pub fn negated(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::GreaterOrEqual,
            Self::LessOrEqual => Self::Greater,
            Self::Greater => Self::LessOrEqual,
            Self::GreaterOrEqual => Self::Less,
        }
    }

    #[inline]
    pub fn holds(self, order: std::cmp::Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::GreaterOrEqual => order.is_ge(),
        }
    }
}

impl Nested for ExpressionKind {
    fn inner_height(&self) -> u32 {
        match self {
            Self::Integer(_)
            | Self::Real(_)
            | Self::Text(_)
            | Self::Name(_)
            | Self::Nil
            | Self::AddressOf(_) => 0,
            Self::Parenthesized(inner)
            | Self::Target(inner)
            | Self::Member(inner, _)
            | Self::Unary(_, inner) => inner.height,
            Self::Index(left, right) | Self::Binary(_, left, right) => tallest([left, right]),
            Self::Call(callee, arguments) => {
                callee.height.max(tallest(arguments.iter().flat_map(|argument| {
                    std::iter::once(&argument.value)
                        .chain(&argument.width)
                        .chain(&argument.decimals)
                })))
            }
        }
    }
}
