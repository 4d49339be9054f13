//! A checked program, its routines and their variables.

use std::ops::Index;

pub use super::expression::{Call, CallTarget, Expression, ExpressionKind};
pub use super::statement::{
    Arm, DoLoop, ForLoop, Leave, Statement, StatementKind, Try, TryEnding, WriteItem,
};
use crate::settings::{Dialect, Mode};
use crate::source::Span;
use crate::trace::{
    Declaration, Exception, Notation, PInstruction, Role, RoutineId, RoutineKind, TypeId, Types,
    Value,
};

/// All that the compiler needs to know of a program.
pub struct Program {
    pub notation: Notation,
    /// The dialect that it was read in, which is only recorded in the trace.
    pub dialect: Dialect,
    pub types: Types,
    /// The main program comes first, and a routine comes after the one that declares it.
    pub routines: Vec<Routine>,
    /// What can be raised. Run-time errors come first, in the order of [`super::standard::FAULTS`].
    pub exceptions: Vec<Exception>,
    pub traits: Traits,
    pub commons: Vec<CommonBlock>,
    /// Every routine, in the order of their code.
    pub link_order: Vec<RoutineId>,
}

impl Program {
    /// A program with no exceptions or COMMON blocks, whose code is in the order of `routines`.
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

impl Index<RoutineId> for Program {
    type Output = Routine;

    fn index(&self, id: RoutineId) -> &Routine {
        &self.routines[id.index()]
    }
}

/// Static cells that several variables share.
pub struct CommonBlock {
    pub name: String,
    pub size: u32,
    /// Whether an EQUIVALENCE has made it, for the variables of one unit. Its name then lists them.
    pub is_equivalence: bool,
    /// What its first cells start with.
    pub values: Vec<Value>,
}

/// What holds of a program as a whole, where that bears on the code for all of it.
#[derive(Clone, Copy, Default)]
pub struct Traits {
    /// It has a `try`.
    pub has_handlers: bool,
    /// A run-time error becomes an exception, which a handler may catch.
    pub catches_faults: bool,
    /// It assigns a closure to a variable or a result, so that the closure may outlive its frame.
    pub stores_closures: bool,
    /// It takes the address of a variable, so that a pointer may outlive a frame.
    pub takes_addresses: bool,
    /// Its routines are units that nothing encloses. Each is compiled alone, and then they are linked.
    pub is_linked: bool,
    /// The result of each operation on reals is rounded to single precision, so that the code need
    /// not ask for that.
    pub has_single_reals: bool,
    pub text_format: TextFormat,
    /// Its trace may have values, events or errors that version 1 of the format lacks.
    pub needs_trace_version_2: bool,
}

/// How values are printed and read where the program gives no format of its own.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum TextFormat {
    /// Each value takes only the room that it needs, and white space separates those in the input.
    #[default]
    Plain,
    /// Values are read from records and written to them, under a format or list-directed. `double`
    /// is the type of the reals that have 64 bits.
    Records { double: TypeId },
}

/// Code for a P-machine, as a file gives it. It takes the place of a [`Program`].
pub struct CodeFile {
    pub notation: Notation,
    pub instructions: Vec<(PInstruction, Span)>,
    /// The name and the place of each comment such as `; @here`.
    pub markers: Vec<(String, Span)>,
}

/// The main program, a procedure, a function, or a block that has a frame of its own.
pub struct Routine {
    pub name: String,
    pub kind: RoutineKind,
    /// The routine that declares it.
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
    /// The parts of its body that are scopes, but have no frame of their own.
    pub inner_scopes: Vec<Span>,
    pub labels: Vec<Label>,
    /// Its local arrays whose bounds are known only at the call.
    pub arrays: Vec<FlexibleArray>,
    /// Whether it is ever made into a closure.
    pub is_passed: bool,
}

impl Routine {
    /// A routine that declares nothing yet, and that nothing encloses.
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
            inner_scopes: Vec::new(),
            labels: Vec::new(),
            arrays: Vec::new(),
            is_passed: false,
        }
    }
}

/// A parameter, a result, a local variable or a temporary.
#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub ty: TypeId,
    pub role: Role,
    /// How it is passed, if it is a parameter.
    pub mode: Option<Mode>,
    /// The first value of a static variable.
    pub initial: Option<Expression>,
    pub storage: Storage,
}

impl Variable {
    /// A variable in its routine's activation record, with no mode and no first value.
    pub fn new(name: String, ty: TypeId, role: Role) -> Self {
        Self { name, ty, role, mode: None, initial: None, storage: Storage::Record }
    }
}

/// Where a variable of a linked unit lies.
#[derive(Clone, PartialEq)]
pub enum Storage {
    /// In the activation record.
    Record,
    /// It keeps its value between calls however records are allocated. Its first cells start with these.
    Saved(Vec<Value>),
    /// At an offset within a COMMON block.
    Common { block: u32, offset: u32 },
}

/// A variable, by its routine and its place among that routine's variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VariableId {
    pub owner: RoutineId,
    pub index: usize,
}

/// A label that a `goto` can name.
pub struct Label {
    pub name: String,
    /// Where it marks a statement.
    pub span: Span,
    /// Whether an inner routine jumps to it.
    pub is_far: bool,
}

/// A local array whose bounds are computed at each call.
pub struct FlexibleArray {
    /// Its place among the routine's variables.
    pub index: usize,
    /// The lower and the upper bound of each dimension.
    pub bounds: Vec<(Expression, Expression)>,
}
