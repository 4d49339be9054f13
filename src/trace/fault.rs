//! What can go wrong in a run, and how it is told on a terminal.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Header, RoutineId};
use crate::source::{Diagnostic, Span, count};

/// Why a run was stopped.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Fault {
    DivisionByZero,
    /// A result beyond what the machine's numbers hold.
    Overflow,
    /// A value that does not fit the type that is to hold it.
    Range {
        value: String,
        target: String,
        range: String,
    },
    Index {
        value: String,
        array: String,
        range: String,
    },
    /// A standard function was given a number for which it has no value.
    Domain {
        function: String,
        value: String,
    },
    BadInput {
        found: String,
        wanted: String,
    },
    Nil,
    MaxSteps {
        limit: u64,
    },
    MaxDepth {
        limit: u64,
        routine: String,
    },
    MaxCells {
        limit: u64,
    },
    MaxText {
        limit: u64,
    },
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::DivisionByZero => write!(f, "division by zero"),
            Self::Overflow => write!(f, "overflow: the result is too large for the machine"),
            Self::Range { value, target, range } if target == range => {
                write!(f, "{value} is out of the range {range}")
            }
            Self::Range { value, target, range } => {
                write!(f, "overflow: {value} is out of the range of {target}, {range}")
            }
            Self::Index { value, array, range } => {
                write!(f, "the index {value} is outside the bounds of {array}, {range}")
            }
            Self::Domain { function, value } => write!(f, "{function}({value}) has no value"),
            Self::BadInput { found, wanted } => {
                write!(f, "the input has `{found}` where a value of type {wanted} is read")
            }
            Self::Nil => write!(f, "nil was used as an address"),
            Self::MaxSteps { limit } => write!(f, "the run passed max-steps, {limit} instructions"),
            Self::MaxDepth { limit, routine } => {
                write!(f, "calling {routine} passes max-depth, {}", count(*limit, "frame"))
            }
            Self::MaxCells { limit } => {
                write!(f, "the run needs more than max-cells, {limit} cells")
            }
            Self::MaxText { limit } => write!(f, "the output passed max-text, {limit} bytes"),
        }
    }
}

/// A routine that was active when a run failed, and the line that it had reached.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Active {
    pub routine: RoutineId,
    pub line: u32,
}

impl Fault {
    /// The error with its chain of calls, which is given oldest first.
    pub fn diagnostic(&self, header: &Header, span: Span, chain: &[Active]) -> Diagnostic {
        const LONGEST_CHAIN: usize = 10;
        let runs: Vec<&[Active]> = chain.chunk_by(|one, other| one == other).rev().collect();
        let mut lines = vec!["the chain of calls, newest first:".to_owned()];
        for (at, run) in runs.iter().enumerate() {
            let last = runs.len() - 1;
            if at < LONGEST_CHAIN || at == last {
                let times =
                    if run.len() > 1 { format!(" ({} frames)", run.len()) } else { String::new() };
                lines.push(format!(
                    "  {}, at line {}{times}",
                    header[run[0].routine].name, run[0].line
                ));
            } else if at == LONGEST_CHAIN {
                let folded: usize = runs[at..last].iter().map(|run| run.len()).sum();
                lines.push(format!("  … {}", count(folded as u64, "more frame")));
            }
        }
        let advice = match self {
            Self::MaxSteps { .. } => "look for a loop that never ends, or raise --max-steps; ",
            Self::MaxDepth { .. } => "look for a recursion that never ends, or raise --max-depth; ",
            Self::MaxCells { .. } => "use smaller arrays, or raise --max-cells; ",
            Self::MaxText { .. } => "print less, or raise --max-text; ",
            Self::BadInput { .. } => "check --input or the {@input ...} comment; ",
            _ => "",
        };
        let error = Diagnostic::error(self.to_string()).at(span);
        let error = if chain.is_empty() { error } else { error.note(lines.join("\n")) };
        error.hint(format!("{advice}`--at error` draws the machine as it stopped"))
    }
}

/// Something doubtful that does not stop the run.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Warning {
    Unassigned { variable: String },
    NoResult { function: String },
    EndOfInput,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unassigned { variable } => {
                write!(f, "{variable} is unassigned here, and reads as zero")
            }
            Self::NoResult { function } => {
                write!(f, "the result of {function} is unassigned, and reads as zero")
            }
            Self::EndOfInput => write!(f, "the input has run out, so this reads zero"),
        }
    }
}

impl Warning {
    pub fn diagnostic(&self, span: Span) -> Diagnostic {
        Diagnostic::warning(self.to_string()).at(span).hint(match self {
            Self::Unassigned { .. } => "give it a value before it is used".to_owned(),
            Self::NoResult { function } => format!("assign to {function} on every path through it"),
            Self::EndOfInput => {
                "give input with --input '3 1 2', or a comment {@input 3 1 2}".into()
            }
        })
    }
}
