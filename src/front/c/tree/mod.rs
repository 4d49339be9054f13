//! The syntax tree of C, and of the part of C++ that is read.
//!
//! It is made after preprocessing. Each piece that comes from a macro has the span of the macro's
//! use, so that listings and messages show the text as it was written.

mod cpp;
mod height;

pub use cpp::{CppExpression, CppStatement, Handler};

use crate::front::common::{Name, Node};
use crate::source::Span;

pub type Expression = Node<ExpressionKind>;
pub type Statement = Node<StatementKind>;
pub type Initializer = Node<InitializerKind>;

/// The statements between a pair of braces, which the span includes. For a whole text, they are
/// its declarations and functions.
#[derive(Clone, Debug)]
pub struct Block {
    pub statements: Vec<Statement>,
    pub span: Span,
}

/// Specifiers, and the names that they are for: `static int a = 1, *b;`.
#[derive(Clone, Debug)]
pub struct Declaration {
    pub specifiers: Specifiers,
    pub declarators: Vec<InitDeclarator>,
}

#[derive(Clone, Debug)]
pub struct InitDeclarator {
    pub declarator: Declarator,
    pub initializer: Option<Initializer>,
    /// The number of bits, if it is a bit-field of a record.
    pub width: Option<Expression>,
}

/// What a declaration starts with, in the order written. Old C may have none, and then means `int`.
#[derive(Clone, Debug)]
pub struct Specifiers {
    pub list: Vec<Specifier>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Specifier {
    Storage(StorageClass),
    Const,
    /// A word that changes nothing here, such as `volatile` or `inline`.
    Ignored,
    Basic(BasicType),
    TypedefName(Name),
    Record(Node<Record>),
    Enumeration(Node<Enumeration>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StorageClass {
    Typedef,
    Extern,
    Static,
    /// `auto` or `register`.
    Automatic,
}

/// One word of a type such as `unsigned long int`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BasicType {
    Void,
    Bool,
    Char,
    Short,
    Int,
    Long,
    Float,
    Double,
    Signed,
    Unsigned,
}

/// `struct tag { … }` or `union tag { … }`, with a tag, members or both.
#[derive(Clone, Debug)]
pub struct Record {
    pub is_union: bool,
    pub tag: Option<Name>,
    pub members: Option<Vec<Declaration>>,
}

/// `enum tag { … }`, with a tag, constants or both.
#[derive(Clone, Debug)]
pub struct Enumeration {
    pub tag: Option<Name>,
    pub constants: Option<Vec<(Name, Option<Expression>)>>,
}

/// A name, and how its type is derived from that of the specifiers.
#[derive(Clone, Debug)]
pub struct Declarator {
    /// An abstract declarator, as in a cast, has none.
    pub name: Option<Name>,
    /// From the name outward, as it is read aloud: in `int *a[3]`, the array and then the pointer.
    pub derivations: Vec<Derivation>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Derivation {
    /// `*`, or `* const`.
    Pointer {
        is_const: bool,
    },
    /// C++'s `&`.
    Reference,
    /// `[length]` or `[]`.
    Array(Option<Expression>),
    Function(Node<Parameters>),
}

/// What stands in the parentheses of a function's declarator. `(void)` is one parameter here. In an
/// old-style definition, each has the declaration that follows the parentheses, or no specifiers.
#[derive(Clone, Debug)]
pub struct Parameters {
    pub list: Vec<Parameter>,
    /// Whether they end with `...`.
    pub is_variadic: bool,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub specifiers: Specifiers,
    pub declarator: Declarator,
    /// C++'s default argument.
    pub default: Option<Expression>,
}

/// A type with no name declared, as in a cast.
#[derive(Clone, Debug)]
pub struct TypeName {
    pub specifiers: Specifiers,
    pub declarator: Declarator,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub specifiers: Specifiers,
    pub declarator: Declarator,
    pub body: Block,
}

#[derive(Clone, Debug)]
pub enum InitializerKind {
    Value(Expression),
    /// `{ … }`. Each item has the designators that stand before its `=`, if it has any.
    List(Vec<(Vec<Designator>, Initializer)>),
}

#[derive(Clone, Debug)]
pub enum Designator {
    /// `[index]`.
    Index(Expression),
    /// `.member`.
    Member(Name),
}

#[derive(Clone, Debug)]
pub enum StatementKind {
    Empty,
    Declare(Declaration),
    /// A definition. As in gcc, it may stand within another.
    Function(Function),
    Effect(Expression),
    Block(Vec<Statement>),
    If {
        condition: Expression,
        then: Statement,
        otherwise: Option<Statement>,
    },
    Switch {
        selector: Expression,
        body: Statement,
    },
    /// A statement with a label before it. A label just before a `}` has an empty one.
    Labelled(Label, Statement),
    While {
        condition: Expression,
        body: Statement,
    },
    DoWhile {
        body: Statement,
        /// Where its `while` starts.
        while_at: u32,
        condition: Expression,
    },
    For {
        /// A declaration, an effect or an empty statement.
        start: Statement,
        condition: Option<Expression>,
        step: Option<Expression>,
        body: Statement,
    },
    Goto(Name),
    Break,
    Continue,
    Return(Option<Expression>),
    Cpp(CppStatement),
}

#[derive(Clone, Debug)]
pub enum Label {
    Named(Name),
    /// `case first:`, or gcc's `case first ... last:`.
    Case(Expression, Option<Expression>),
    Default,
}

#[derive(Clone, Debug)]
pub enum ExpressionKind {
    Name(Name),
    Integer(IntegerLiteral),
    Real(RealLiteral),
    /// The value of a constant such as `'a'`, as an `int`.
    Character(i32),
    /// The bytes of a string, or of several that stand together, without the final zero.
    String(Vec<u8>),
    Unary(UnaryOperator, Expression),
    Binary(BinaryOperator, Expression, Expression),
    /// `=`, or with an operator `+=` and the like.
    Assign(Option<BinaryOperator>, Expression, Expression),
    /// `++` or `--`, whose operator is `Add` or `Subtract`.
    Step {
        operator: BinaryOperator,
        is_postfix: bool,
        target: Expression,
    },
    Conditional(Expression, Expression, Expression),
    Comma(Expression, Expression),
    Call(Expression, Vec<Expression>),
    Index(Expression, Expression),
    /// `record.member`.
    Member(Expression, Name),
    /// `pointer->member`.
    Arrow(Expression, Name),
    Cast(TypeName, Expression),
    /// `(type) { … }`.
    CompoundLiteral(TypeName, Initializer),
    SizeOfValue(Expression),
    SizeOfType(TypeName),
    /// `offsetof(type, member)`.
    OffsetOf(TypeName, Name),
    Cpp(CppExpression),
}

#[derive(Clone, Copy, Debug)]
pub struct IntegerLiteral {
    pub value: u64,
    /// One in another base may take an unsigned type without a suffix.
    pub is_decimal: bool,
    /// Whether its suffix has a `u`.
    pub is_unsigned: bool,
    /// How many `l` its suffix has.
    pub longs: u8,
}

#[derive(Clone, Debug)]
pub struct RealLiteral {
    /// The nearest double; or, for a `float`, the nearest float.
    pub value: f64,
    pub suffix: Option<RealSuffix>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RealSuffix {
    Float,
    Long,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOperator {
    Plus,
    Negate,
    /// `!`.
    Not,
    /// `~`.
    Complement,
    AddressOf,
    Dereference,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOperator {
    Multiply,
    Divide,
    Remainder,
    Add,
    Subtract,
    ShiftLeft,
    ShiftRight,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    BitAnd,
    BitXor,
    BitOr,
    And,
    Or,
}
