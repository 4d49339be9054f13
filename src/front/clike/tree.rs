//! The syntax tree of the C-like pseudo-code.

use std::rc::Rc;

use crate::front::common::{Name, Nested, Node, tallest};
use crate::ir::Relation;
use crate::settings::Mode;
use crate::source::Span;

/// The statements of the whole text, or of a function. Declarations stand among them.
pub struct Block {
    pub statements: Vec<Statement>,
    pub span: Span,
}

pub enum Declaration {
    /// `#define`
    Constant(Name, Expression),
    /// A variable with one place for the whole run.
    Static(Variable),
    /// A variable that may be given a value each time that its declaration is reached.
    Local(Variable),
    Function(Node<Function>),
}

pub struct Variable {
    pub name: Name,
    pub ty: Type,
    pub value: Option<Expression>,
    /// Whether it is declared with `var`, and so in a script belongs to the whole function.
    pub is_var: bool,
}

pub struct Function {
    /// Its text is empty if the function is anonymous.
    pub name: Name,
    pub heading: Heading,
    pub body: Block,
}

#[derive(Clone)]
pub struct Heading {
    pub parameters: Vec<Parameter>,
    /// There is none for `void`.
    pub result: Option<Type>,
}

#[derive(Clone)]
pub struct Parameter {
    pub name: Name,
    pub mode: Mode,
    pub ty: Type,
}

pub type Type = Node<TypeKind>;

#[derive(Clone)]
pub enum TypeKind {
    Named(Name),
    /// None is written, so its uses decide.
    Inferred,
    /// `[3]` or `[]`, with the type of the elements. As a parameter it is just an address.
    Array(Option<Expression>, Type),
    /// An array parameter that has a mode, and so is passed whole. It has the indexes `0..=last`.
    WholeArray {
        last: Expression,
        element: Type,
    },
    Pointer(Type),
    Function(Heading),
}

impl TypeKind {
    /// Whether it is the type of this name, such as `void`.
    pub fn is_named(&self, wanted: &str) -> bool {
        matches!(self, Self::Named(name) if name.text == wanted)
    }
}

pub type Statement = Node<StatementKind>;

pub enum StatementKind {
    Empty,
    Declare(Vec<Declaration>),
    /// An expression, for its effect.
    Effect(Expression),
    /// A block, which may have a label.
    Block(Option<Name>, Vec<Statement>),
    If {
        condition: Expression,
        then: Statement,
        otherwise: Option<Statement>,
    },
    Switch(Expression, Vec<Arm>),
    While {
        condition: Expression,
        body: Statement,
    },
    /// `do ... while`, with the opposite of its condition. `while_at` is where that word starts.
    DoWhile {
        body: Statement,
        while_at: u32,
        until: Expression,
    },
    For(ForLoop),
    Return(Option<Expression>),
    Break,
    Continue,
    /// With nothing to throw, it throws again what is being handled.
    Throw(Option<Expression>),
    TryCatch(Statement, Vec<Catch>),
    /// `finally_at` is where that word starts. `guarded` may have handlers of its own.
    TryFinally {
        guarded: Statement,
        finally_at: u32,
        last: Statement,
    },
}

pub struct ForLoop {
    pub start: Statement,
    pub condition: Option<Expression>,
    pub step: Vec<Statement>,
    pub body: Statement,
}

/// One `case` of a `switch`, or with no label its `default`.
pub struct Arm {
    pub label: Option<Expression>,
    pub body: Vec<Statement>,
}

/// `catch (T e)`, where either may be left out. A lone name may be a class or a variable.
pub struct Catch {
    /// Where the word starts.
    pub at: u32,
    pub class: Option<Name>,
    pub name: Option<Name>,
    pub body: Statement,
}

pub type Expression = Node<ExpressionKind>;

#[derive(Clone)]
pub enum ExpressionKind {
    /// The literal as it is written, which may be too long for any integer.
    Integer(String),
    Real(String),
    /// What stood between single quotes: a character if there is just one, and else a string.
    Character(String),
    Text(String),
    Null,
    /// The elements of an array.
    List(Vec<Expression>),
    /// It is shared, since a type may hold an expression, and one type may serve several names.
    Function(Rc<Node<Function>>),
    Name(Name),
    Parenthesized(Expression),
    Index(Expression, Expression),
    Member(Expression, Name),
    /// A call, or a cast.
    Call(Expression, Vec<Argument>),
    /// `*p`
    Deref(Expression),
    /// `&x`
    AddressOf(Expression),
    Unary(UnaryOperator, Expression),
    Binary(BinaryOperator, Expression, Expression),
    Conditional(Expression, Expression, Expression),
    /// An assignment, which may have an operator as `+=` does. `++x` is `x += 1`.
    Assign(Option<BinaryOperator>, Expression, Expression),
    /// `x++` or `x--`, whose value is the old one.
    Postfix(BinaryOperator, Expression),
}

#[derive(Clone)]
pub struct Argument {
    pub value: Expression,
    /// The mode that the call asks for, as in `call f(&i, #j)`.
    pub mode: Option<Mode>,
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
    Divide,
    Mod,
    /// `&&`
    And,
    /// `||`
    Or,
    BitAnd,
    BitOr,
    Xor,
    ShiftLeft,
    ShiftRight,
    Compare(Relation),
}

impl StatementKind {
    /// What it declares, if it is a declaration.
    pub fn declarations(&self) -> &[Declaration] {
        match self {
            Self::Declare(declarations) => declarations,
            _ => &[],
        }
    }

    /// The statements directly within it, other than those of a function that it declares.
    pub fn statements(&self) -> Vec<&Statement> {
        match self {
            Self::Block(_, body) => body.iter().collect(),
            Self::If { then, otherwise, .. } => [then].into_iter().chain(otherwise).collect(),
            Self::Switch(_, arms) => arms.iter().flat_map(|arm| &arm.body).collect(),
            Self::While { body, .. } | Self::DoWhile { body, .. } => vec![body],
            Self::For(it) => [&it.start, &it.body].into_iter().chain(&it.step).collect(),
            Self::TryCatch(body, catches) => {
                [body].into_iter().chain(catches.iter().map(|catch| &catch.body)).collect()
            }
            Self::TryFinally { guarded, last, .. } => vec![guarded, last],
            Self::Empty
            | Self::Declare(_)
            | Self::Effect(_)
            | Self::Return(_)
            | Self::Break
            | Self::Continue
            | Self::Throw(_) => Vec::new(),
        }
    }

    /// The expressions directly within it, other than those of declarations.
    pub fn expressions(&self) -> Vec<&Expression> {
        match self {
            Self::Effect(only)
            | Self::If { condition: only, .. }
            | Self::While { condition: only, .. }
            | Self::DoWhile { until: only, .. } => vec![only],
            Self::Switch(selector, arms) => {
                [selector].into_iter().chain(arms.iter().flat_map(|arm| &arm.label)).collect()
            }
            Self::For(it) => it.condition.iter().collect(),
            Self::Return(value) | Self::Throw(value) => value.iter().collect(),
            Self::Empty
            | Self::Declare(_)
            | Self::Block(..)
            | Self::Break
            | Self::Continue
            | Self::TryCatch(..)
            | Self::TryFinally { .. } => Vec::new(),
        }
    }
}

impl ExpressionKind {
    /// The name that it is, if it is nothing more.
    pub fn as_name(&self) -> Option<&Name> {
        match self {
            Self::Name(name) => Some(name),
            _ => None,
        }
    }

    /// The expressions directly within it, other than those of a function.
    pub fn operands(&self) -> Vec<&Expression> {
        match self {
            Self::Parenthesized(operand)
            | Self::Deref(operand)
            | Self::AddressOf(operand)
            | Self::Member(operand, _)
            | Self::Postfix(_, operand)
            | Self::Unary(_, operand) => vec![operand],
            Self::Index(left, right)
            | Self::Binary(_, left, right)
            | Self::Assign(_, left, right) => vec![left, right],
            Self::Conditional(condition, then, otherwise) => vec![condition, then, otherwise],
            Self::List(items) => items.iter().collect(),
            Self::Call(callee, arguments) => {
                let values = arguments.iter().map(|argument| &argument.value);
                [callee].into_iter().chain(values).collect()
            }
            Self::Integer(_)
            | Self::Real(_)
            | Self::Character(_)
            | Self::Text(_)
            | Self::Null
            | Self::Function(_)
            | Self::Name(_) => Vec::new(),
        }
    }
}

impl Heading {
    fn height(&self) -> u32 {
        tallest(self.parameters.iter().map(|parameter| &parameter.ty).chain(&self.result))
    }
}

impl Declaration {
    fn height(&self) -> u32 {
        match self {
            Self::Constant(_, value) => value.height(),
            Self::Static(it) | Self::Local(it) => it.ty.height().max(tallest(&it.value)),
            Self::Function(function) => function.height(),
        }
    }
}

impl Nested for Function {
    fn inner_height(&self) -> u32 {
        self.heading.height().max(tallest(&self.body.statements))
    }
}

impl Nested for TypeKind {
    fn inner_height(&self) -> u32 {
        match self {
            Self::Named(_) | Self::Inferred => 0,
            Self::Array(length, element) => element.height().max(tallest(length)),
            Self::WholeArray { last, element } => element.height().max(last.height()),
            Self::Pointer(target) => target.height(),
            Self::Function(heading) => heading.height(),
        }
    }
}

impl Nested for StatementKind {
    fn inner_height(&self) -> u32 {
        let others = tallest(self.statements()).max(tallest(self.expressions()));
        self.declarations().iter().map(Declaration::height).fold(others, u32::max)
    }
}

impl Nested for ExpressionKind {
    fn inner_height(&self) -> u32 {
        match self {
            Self::Function(function) => function.height(),
            _ => tallest(self.operands()),
        }
    }
}
