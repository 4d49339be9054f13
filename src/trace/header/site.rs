//! The places in the source that events refer to: statements, calls, uses of variables and so on.

use serde::{Deserialize, Serialize};

use crate::settings::{Mode, choice};
use crate::source::Span;
use crate::trace::{CodeAddress, RoutineId, StatementId, TypeId};

/// A statement at which a run can be stopped.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StatementSite {
    pub routine: RoutineId,
    pub line: u32,
    pub span: Span,
}

/// A place in the source where a routine is called.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CallSite {
    pub caller: RoutineId,
    pub line: u32,
    pub span: Span,
    pub arguments: Vec<Span>,
    pub callee: Callee,
}

/// What a call site calls.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Callee {
    /// A routine that is known before the run.
    Routine(RoutineId),
    /// The closure that the parameter of this name holds.
    Closure(String),
}

choice! {
    /// What a statement does with a variable.
    Purpose { Read = "read", Write = "write", Address = "address", Call = "call" }
}

/// A place in the source where a routine uses a variable of another.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Use {
    pub statement: StatementId,
    pub name: String,
    /// The routine that declares the variable, where that is known before the run.
    pub owner: Option<RoutineId>,
    pub purpose: Purpose,
    /// Whether the use is in an argument, which is evaluated when the parameter is used.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub in_thunk: bool,
}

/// The code that evaluates an argument passed by name, by need or as a macro.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Thunk {
    pub entry: CodeAddress,
    /// The text of the argument.
    pub span: Span,
    /// The name of the parameter that it is passed for.
    pub parameter: String,
    pub mode: Mode,
}

/// An exception that a `raise`, or a run-time error, can make.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Exception {
    pub class: TypeId,
    pub message: String,
}

/// A comment such as `{@here}`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct MarkerSite {
    pub name: String,
    pub line: u32,
}
