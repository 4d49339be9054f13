//! The statements of the IR.

use super::expression::Expression;
use crate::source::Span;
use crate::trace::{ExceptionId, RoutineId, TypeId};

/// A statement, with the source that the trace points to when it is reached.
#[derive(Clone)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

impl Statement {
    /// Effects that the source has no statement for, so that none is logged.
    pub fn unlogged(effects: Vec<StatementKind>, span: Span) -> Self {
        Self { kind: StatementKind::Unlogged(effects), span }
    }
}

#[derive(Clone)]
pub enum StatementKind {
    /// `value` has the type of `target` already.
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
    /// Runs the one arm whose labels hold the selector.
    Case {
        selector: Expression,
        arms: Vec<Arm>,
        otherwise: Vec<Statement>,
    },
    /// Jumps to the arm whose labels hold the selector. Each runs on into the next, until a `break`.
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
    /// Runs the body until the condition holds. `until` spans that word and the condition.
    Repeat {
        body: Vec<Statement>,
        until: Span,
        condition: Expression,
    },
    For(Box<ForLoop>),
    Do(Box<DoLoop>),
    /// Several things that one statement of the source does.
    Group(Vec<StatementKind>),
    /// Several things that the source has no statement for, so that none is logged.
    Unlogged(Vec<StatementKind>),
    Leave(Leave),
    Halt,
    /// Gives a flexible array elements of its own on the heap, starting with those that it has from
    /// `first` on. There is a length for each level of a dynamic array; with none, it keeps its own.
    Resize {
        array: Expression,
        first: Expression,
        lengths: Vec<Expression>,
    },
    /// Makes room in the frame for a local flexible array, with the bounds of each dimension. It
    /// lasts until its routine returns.
    AllocateArray {
        array: Expression,
        bounds: Vec<(Expression, Expression)>,
    },
    Write {
        items: Vec<WriteItem>,
        ends_line: bool,
    },
    Read {
        targets: Vec<Expression>,
        skips_line: bool,
    },
    /// A moment that a comment such as `{@here}` names.
    Marker(String),
    /// Makes a block on the heap, and assigns its address to this pointer.
    New(Expression),
    Dispose(Expression),
    /// A label, by its place among the routine's labels.
    Label(usize),
    /// A jump to a label of this routine, or of one that encloses it.
    Goto(RoutineId, usize),
    Try(Box<Try>),
    /// With no exception, raises again the one that is being handled. One may carry a value.
    Raise(Option<(ExceptionId, Option<Expression>)>),
}

/// What a `return`, a `break` or a `continue` leaves.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Leave {
    Routine,
    Loop,
    /// One iteration of a loop.
    Iteration,
}

/// Statements that are guarded by handlers, or by a `finally` part.
#[derive(Clone)]
pub struct Try {
    pub body: Vec<Statement>,
    /// The start of the word that ends the guarded part, such as `except` or `finally`.
    pub ending_span: Span,
    pub ending: TryEnding,
}

/// What follows the guarded part of a [`Try`].
#[derive(Clone)]
pub enum TryEnding {
    /// Each handler with its class, or with none if it takes every exception.
    Except(Vec<(Option<TypeId>, Vec<Statement>)>),
    Finally(Vec<Statement>),
}

/// A loop that counts by one, and never steps its variable past `last`.
#[derive(Clone)]
pub struct ForLoop {
    pub variable: Expression,
    pub first: Expression,
    pub last: Expression,
    pub downward: bool,
    pub body: Vec<Statement>,
}

/// A loop with any step, whose number of iterations is fixed before the first.
#[derive(Clone)]
pub struct DoLoop {
    pub variable: Expression,
    pub first: Expression,
    pub last: Expression,
    pub step: Expression,
    pub body: Vec<Statement>,
}

/// One branch of a `Case` or a `Switch`.
#[derive(Clone)]
pub struct Arm {
    /// Where the source has its labels. It is empty for an arm that a front end has made.
    pub span: Span,
    /// The first and the last ordinal number of each range of labels.
    pub labels: Vec<(i64, i64)>,
    pub body: Vec<Statement>,
}

impl Arm {
    /// An arm with one label, which the source does not have.
    pub fn synthetic(label: i64, body: Vec<Statement>) -> Self {
        Self { span: Span::default(), labels: vec![(label, label)], body }
    }

    /// Whether the source has it.
    pub fn is_written(&self) -> bool {
        self.span != Span::default()
    }
}

/// A value to print, with the width of its field and its number of decimals.
#[derive(Clone)]
pub struct WriteItem {
    pub value: Expression,
    pub width: Option<Expression>,
    pub decimals: Option<Expression>,
}

impl WriteItem {
    /// A value that is printed in its default format.
    pub fn plain(value: Expression) -> Self {
        Self { value, width: None, decimals: None }
    }
}
