//! A checked program: every name resolved, every expression typed, every conversion spelt out.

use super::arithmetic::{Binary, Unary};
use super::library::Builtin;
use crate::ir::Relation;
use crate::settings::{Dialect, Mode};
use crate::source::Span;
use crate::trace::{
    Declaration, Exception, ExceptionId, Notation, PInstruction, Role, RoutineId, RoutineKind,
    TypeId, Types, Value,
};

pub struct Program {
    pub notation: Notation,
    pub dialect: Dialect,
    pub types: Types,
    /// The main program first.
    pub routines: Vec<Routine>,
    /// Those of run-time errors come first, in the order of [`super::standard::FAULTS`].
    pub exceptions: Vec<Exception>,
    pub traits: Traits,
    /// The name and the size of each COMMON block.
    pub commons: Vec<(String, u32)>,
    /// Every routine, in the order of their code.
    pub link_order: Vec<RoutineId>,
}

impl Program {
    pub fn new(notation: Notation, types: Types, routines: Vec<Routine>) -> Self {
        Self {
            notation,
            dialect: Dialect::Auto,
            types,
            link_order: (0..routines.len() as u32).map(RoutineId).collect(),
            routines,
            exceptions: Vec::new(),
            traits: Traits::default(),
            commons: Vec::new(),
        }
    }
}

/// What a program does anywhere, where that bears on the code for all of it.
#[derive(Clone, Copy, Default)]
pub struct Traits {
    /// It has a `try`.
    pub handles: bool,
    /// It uses SysUtils, so that a run-time error is an exception.
    pub catches_faults: bool,
    /// It assigns a closure to a variable or a result, so that the closure may outlive its frame.
    pub stores_closures: bool,
    /// It takes the address of a variable, so that a pointer may outlive a frame.
    pub takes_addresses: bool,
    /// Its routines are units that nothing encloses. Each is compiled alone, and then they are linked.
    pub is_linked: bool,
    /// The result of each operation on reals is rounded to single precision.
    pub has_single_reals: bool,
    pub text_format: TextFormat,
}

/// How values are printed and read where the program gives no format of its own.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum TextFormat {
    /// Each value takes only the room that it needs, and white space separates those in the input.
    #[default]
    Plain,
    /// Each is printed in a column that is wide enough for its type, and commas separate too.
    ListDirected,
}

/// Code for a P-machine, as a file gives it.
pub struct CodeFile {
    pub notation: Notation,
    pub instructions: Vec<(PInstruction, Span)>,
    /// The name and the place of each comment such as `; @here`.
    pub markers: Vec<(String, Span)>,
}

impl std::ops::Index<RoutineId> for Program {
    type Output = Routine;

    fn index(&self, id: RoutineId) -> &Routine {
        &self.routines[id.index()]
    }
}

pub struct Routine {
    pub name: String,
    pub kind: RoutineKind,
    pub parent: Option<RoutineId>,
    /// How many routines enclose it.
    pub level: u32,
    /// Its name in its heading.
    pub span: Span,
    /// A routine type.
    pub signature: TypeId,
    /// Its parameters, then its result, then its locals.
    pub variables: Vec<Variable>,
    /// A `Meaning::Variable` here counts in `variables`, since there is no frame layout yet.
    pub declarations: Vec<Declaration>,
    pub body: Vec<Statement>,
    pub body_span: Span,
    pub labels: Vec<Label>,
    /// Its local arrays whose bounds are known only at the call.
    pub arrays: Vec<FlexibleArray>,
    /// Whether it is ever made into a closure.
    pub is_passed: bool,
}

impl Routine {
    /// One that declares nothing yet, and that nothing encloses.
    pub fn new(name: String, kind: RoutineKind, span: Span) -> Self {
        Self {
            name,
            kind,
            parent: None,
            level: 0,
            span,
            signature: TypeId(0),
            variables: Vec::new(),
            declarations: Vec::new(),
            body: Vec::new(),
            body_span: span,
            labels: Vec::new(),
            arrays: Vec::new(),
            is_passed: false,
        }
    }
}

/// Where a Fortran variable lies.
#[derive(Clone, PartialEq)]
pub enum Storage {
    Record,
    /// It keeps its value between calls however records are allocated. Its first cells start with these.
    Saved(Vec<Value>),
    Common {
        block: u32,
        offset: u32,
    },
}

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub ty: TypeId,
    pub role: Role,
    pub mode: Option<Mode>,
    /// The first value of a static variable.
    pub initial: Option<Expression>,
    pub storage: Storage,
}

impl Variable {
    pub fn new(name: String, ty: TypeId, role: Role) -> Self {
        Self { name, ty, role, mode: None, initial: None, storage: Storage::Record }
    }
}

pub struct Label {
    pub name: String,
    /// Where it marks a statement.
    pub span: Span,
    /// Whether an inner routine jumps to it.
    pub is_far: bool,
}

pub struct FlexibleArray {
    /// Among the routine's variables.
    pub index: usize,
    pub bounds: Vec<(Expression, Expression)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VariableId {
    pub owner: RoutineId,
    pub index: usize,
}

#[derive(Clone)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Clone)]
pub enum StatementKind {
    Assign {
        target: Expression,
        value: Expression,
    },
    /// Evaluates a call, and drops its result.
    Call(Expression),
    If {
        condition: Expression,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    Case {
        selector: Expression,
        arms: Vec<Arm>,
        otherwise: Vec<Statement>,
    },
    /// As `Case`, but each arm runs on into the next, until a `break`.
    Switch {
        selector: Expression,
        arms: Vec<Arm>,
        default: Option<usize>,
    },
    /// `step` follows the body, and a `continue`.
    While {
        condition: Expression,
        body: Vec<Statement>,
        step: Vec<Statement>,
    },
    /// Several things that one statement of the source does.
    Group(Vec<StatementKind>),
    /// The same, where the source has no statement for them, so that none is logged.
    Silent(Vec<StatementKind>),
    Leave(Leave),
    Halt,
    /// Gives a flexible array elements of its own on the heap, starting with those that it has from
    /// `first` on. There is a length for each level of a dynamic array; with none, it keeps its own.
    Resize {
        array: Expression,
        first: Expression,
        lengths: Vec<Expression>,
    },
    /// `until` spans that word and the condition.
    Repeat {
        body: Vec<Statement>,
        until: Span,
        condition: Expression,
    },
    For(Box<ForLoop>),
    Do(Box<DoLoop>),
    Write {
        items: Vec<WriteItem>,
        ends_line: bool,
    },
    Read {
        targets: Vec<Expression>,
        skips_line: bool,
    },
    Marker(String),
    New(Expression),
    Dispose(Expression),
    /// By its place among the routine's labels.
    Label(usize),
    Goto(RoutineId, usize),
    Try(Box<Try>),
    /// With no exception, raises again the one that is being handled. One may carry a value.
    Raise(Option<(ExceptionId, Option<Expression>)>),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Leave {
    Routine,
    Loop,
    /// `continue`
    Round,
}

#[derive(Clone)]
pub struct Try {
    pub body: Vec<Statement>,
    /// The word `except` or `finally`.
    pub ending_span: Span,
    pub ending: Ending,
}

#[derive(Clone)]
pub enum Ending {
    /// Each handler with its class, or with none if it takes every exception.
    Except(Vec<(Option<TypeId>, Vec<Statement>)>),
    Finally(Vec<Statement>),
}

#[derive(Clone)]
pub struct ForLoop {
    pub variable: Expression,
    pub first: Expression,
    pub last: Expression,
    pub downward: bool,
    pub body: Vec<Statement>,
}

#[derive(Clone)]
pub struct DoLoop {
    pub variable: Expression,
    pub first: Expression,
    pub last: Expression,
    pub step: Expression,
    pub body: Vec<Statement>,
}

impl Arm {
    /// Whether the source has it, or the checker has made it.
    pub fn is_written(&self) -> bool {
        self.span != Span::default()
    }
}

#[derive(Clone)]
pub struct Arm {
    /// Its labels.
    pub span: Span,
    /// Ranges of ordinal numbers.
    pub labels: Vec<(i64, i64)>,
    pub body: Vec<Statement>,
}

#[derive(Clone)]
pub struct WriteItem {
    pub value: Expression,
    pub width: Option<Expression>,
    pub decimals: Option<Expression>,
}

#[derive(Clone)]
pub struct Expression {
    pub kind: Box<ExpressionKind>,
    pub ty: TypeId,
    pub span: Span,
    /// Whether evaluating it may run a routine or a thunk, which may change any variable.
    pub has_call: bool,
}

#[derive(Clone)]
pub enum ExpressionKind {
    Constant(Value),
    /// A constant string or set; or, if its type is an array, the characters of that array.
    Text(String),
    Variable(VariableId),
    /// A variable that no enclosing routine declares, to be found at run time.
    Free(String),
    Index {
        array: Expression,
        subscript: Expression,
    },
    /// An element of an array whose bounds are known only at the call.
    Element {
        array: Expression,
        subscripts: Vec<Expression>,
    },
    /// What a pointer points to.
    Deref(Expression),
    /// The exception of an `except` that we are within, counting from the outermost.
    Caught(usize),
    Library(Builtin, Vec<Expression>),
    AddressOf(Expression),
    /// An array or a record from its parts, each with its offset. Other cells get the first value.
    Aggregate(Value, Vec<(u32, Expression)>),
    /// The address and the bounds of an array, for a flexible one.
    Descriptor {
        array: Expression,
        bounds: Vec<(Expression, Expression)>,
    },
    /// An array of characters as a string, or a string as one.
    Repacked(Expression),
    /// The value, after some effects.
    After(Vec<StatementKind>, Expression),
    /// A condition, and the value if it holds and if not.
    Conditional(Expression, Expression, Expression),
    /// Whether a pointer or a closure is not nil.
    Assigned(Expression),
    Member {
        record: Expression,
        offset: u32,
    },
    Call(Call),
    /// A routine, with the frame that encloses it.
    Closure(RoutineId),
    Unary(Unary, Expression),
    Binary(Binary, Expression, Expression),
    Compare(Relation, Expression, Expression),
    Not(Expression),
    And(Expression, Expression),
    Or(Expression, Expression),
    /// The same value, once it is seen to lie within this expression's type.
    Narrow(Expression),
    EndOfFile,
    EndOfLine,
}

#[derive(Clone)]
pub struct Call {
    pub target: CallTarget,
    /// A routine type.
    pub signature: TypeId,
    pub arguments: Vec<Expression>,
}

#[derive(Clone)]
pub enum CallTarget {
    Routine(RoutineId),
    Closure(Expression),
}

impl Expression {
    pub fn new(kind: ExpressionKind, ty: TypeId, span: Span) -> Self {
        let has_call = matches!(kind, ExpressionKind::Call(_) | ExpressionKind::After(..))
            || kind.operands().any(|e| e.has_call);
        Self { kind: Box::new(kind), ty, span, has_call }
    }

    pub fn constant(&self) -> Option<Value> {
        match *self.kind {
            ExpressionKind::Constant(value) => Some(value),
            _ => None,
        }
    }

    /// The string variable and the position, if it is one character of such.
    pub fn letter_of(&self) -> Option<(&Self, &Self)> {
        match &*self.kind {
            ExpressionKind::Library(Builtin::Letter, operands) if operands[0].is_variable() => {
                Some((&operands[0], &operands[1]))
            }
            _ => None,
        }
    }

    /// Whether it is a variable or a part of one, so that it can be assigned to.
    pub fn is_variable(&self) -> bool {
        match &*self.kind {
            ExpressionKind::Variable(_)
            | ExpressionKind::Free(_)
            | ExpressionKind::Deref(_)
            | ExpressionKind::Element { .. } => true,
            ExpressionKind::Index { array: whole, .. }
            | ExpressionKind::Member { record: whole, .. } => whole.is_variable(),
            _ => false,
        }
    }
}

impl ExpressionKind {
    pub fn operands(&self) -> impl Iterator<Item = &Expression> {
        let more: Vec<&Expression> = match self {
            Self::Element { subscripts: all, .. } | Self::Library(_, all) => all.iter().collect(),
            Self::Aggregate(_, parts) => parts.iter().map(|(_, part)| part).collect(),
            Self::Conditional(condition, then, otherwise) => vec![condition, then, otherwise],
            _ => Vec::new(),
        };
        let (first, second) = match self {
            Self::Index { array: left, subscript: right }
            | Self::Binary(_, left, right)
            | Self::Compare(_, left, right)
            | Self::And(left, right)
            | Self::Or(left, right) => (Some(left), Some(right)),
            Self::Member { record: inner, .. }
            | Self::Unary(_, inner)
            | Self::Not(inner)
            | Self::Deref(inner)
            | Self::Assigned(inner)
            | Self::Element { array: inner, .. }
            | Self::AddressOf(inner)
            | Self::Repacked(inner)
            | Self::Descriptor { array: inner, .. }
            | Self::After(_, inner)
            | Self::Narrow(inner) => (Some(inner), None),
            _ => (None, None),
        };
        first.into_iter().chain(second).chain(more)
    }
}
