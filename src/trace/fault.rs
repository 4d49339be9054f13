//! What can go wrong in a run, and how it is told on a terminal.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Cost, Event, Header, RoutineId};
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
    /// A pointer to a block that has been disposed of.
    DanglingPointer,
    /// A closure whose environment was in a frame that has returned.
    DanglingClosure {
        routine: String,
        enclosing: String,
    },
    /// Under static allocation, a routine was called while it was active.
    Recursion {
        cycle: Vec<String>,
    },
    /// Under shallow binding or for a `goto`, no frame of the enclosing routine was found.
    NoFrame {
        routine: String,
    },
    /// Under dynamic scope, no frame has declared this name.
    Unbound {
        name: String,
    },
    /// Under dynamic scope, the name that was found has another type than its use needs.
    TypeClash {
        name: String,
        owner: String,
        found: String,
        wanted: String,
    },
    /// An assignment to a parameter whose thunk gives a value, not a variable.
    NotVariable {
        parameter: String,
        argument: String,
    },
    Unhandled {
        class: String,
        text: String,
    },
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
    /// All the strings that are in use, together.
    MaxStrings {
        limit: u64,
    },
    /// An instruction that moves a long string or array counts once, so that work has a limit too.
    MaxCopying {
        limit: u64,
    },
    /// A pointer to a variable whose frame is gone.
    DanglingAddress,
    /// Text that a routine cannot make sense of.
    Conversion {
        text: String,
        wanted: String,
    },
    Assertion,
    /// Code for a P-machine that takes more from the stack than is there.
    EmptyStack,
    /// It reaches a cell below the first.
    NoCell {
        address: i64,
    },
    /// It has changed the dynamic link or the return address that RET needs.
    BrokenLinks,
    /// It runs past its last instruction.
    NoInstruction {
        address: u32,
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
            Self::Nil => write!(f, "this is nil or unassigned, so it points to nothing"),
            Self::DanglingPointer => {
                write!(f, "dangling pointer: what it pointed to has been disposed of")
            }
            Self::DanglingClosure { routine, enclosing } => {
                write!(
                    f,
                    "dangling closure: {routine} needs a frame of {enclosing} that has left the stack"
                )
            }
            Self::Recursion { cycle } => {
                write!(f, "static allocation allows no recursion: {}", cycle.join(" > "))
            }
            Self::NoFrame { routine } => {
                write!(f, "there is no frame of {routine} on the dynamic chain")
            }
            Self::Unbound { name } => write!(f, "no active routine has declared {name}"),
            Self::TypeClash { name, owner, found, wanted } => {
                write!(
                    f,
                    "{name} is used as {wanted}, but the newest {name}, in {owner}, is {found}"
                )
            }
            Self::NotVariable { parameter, argument } => {
                write!(
                    f,
                    "{parameter} stands for {argument}, which is not a variable and cannot be assigned to"
                )
            }
            Self::Unhandled { class, text } => write!(f, "no handler catches {class}: {text}"),
            Self::MaxSteps { limit } => write!(f, "the run passed max-steps, {limit} instructions"),
            Self::MaxDepth { limit, routine } => {
                write!(f, "calling {routine} passes max-depth, {}", count(*limit, "frame"))
            }
            Self::MaxCells { limit } => {
                write!(f, "the run needs more than max-cells, {limit} cells")
            }
            Self::MaxStrings { limit } => {
                write!(f, "the strings in use passed max-text, {limit} characters")
            }
            Self::MaxCopying { limit } => write!(
                f,
                "the run has made more of strings, sets or arrays than max-steps, {limit}, allows"
            ),
            Self::DanglingAddress => {
                write!(f, "dangling pointer: it points into a frame that has left the stack")
            }
            Self::Conversion { text, wanted } => write!(f, "\"{text}\" is not {wanted}"),
            Self::EmptyStack => write!(f, "this takes more from the stack than is on it"),
            Self::NoCell { address } => {
                write!(f, "this reaches cell {address}, and the stack starts at 1")
            }
            Self::BrokenLinks => write!(
                f,
                "the dynamic link or the return address of this frame has been overwritten"
            ),
            Self::NoInstruction { address } => {
                write!(f, "control reaches {address}, past the last instruction")
            }
            Self::Assertion => write!(f, "this assertion does not hold"),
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
    pub fn event(self, header: &Header, span: Span, cost: Cost) -> Event {
        Event::Error {
            message: self.to_string(),
            fault: self,
            line: header.source.line_of(span.start),
            span,
            cost,
        }
    }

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
            Self::MaxStrings { .. } | Self::MaxCopying { .. } => {
                "look for one that grows for ever, or raise --max-text and --max-steps; "
            }
            Self::EmptyStack => "push each operand first, with LIT or LOD; ",
            Self::NoCell { .. } => "check its L and its M; ",
            Self::BrokenLinks => {
                "a procedure must first reserve the cells that CAL wrote, and keep its variables past them; "
            }
            Self::NoInstruction { .. } => "end the main block with a halt or a RET; ",
            Self::BadInput { .. } => "check --input or the @input comment; ",
            Self::DanglingClosure { .. } => "--alloc heap keeps such a frame; ",
            Self::Recursion { .. } => "each routine has only one record, so use --alloc stack; ",
            Self::NotVariable { .. } => "pass a variable, or pass that parameter by value; ",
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
    Unassigned {
        variable: String,
    },
    /// A cell on the heap, or of an array that lies past its frame.
    UnassignedPart,
    NoResult {
        function: String,
    },
    EndOfInput,
    /// A P-machine does not clear a new frame, so an unassigned variable has an old value.
    LeftOver {
        variable: String,
        value: i64,
    },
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
            Self::UnassignedPart => {
                write!(f, "something unassigned is read here, and reads as zero")
            }
            Self::LeftOver { variable, value } => write!(
                f,
                "{variable} is unassigned here, and reads as {value}, which is what its cell last held"
            ),
            Self::EndOfInput => write!(f, "the input has run out, so this reads zero"),
        }
    }
}

impl Warning {
    pub fn event(self, header: &Header, span: Span) -> Event {
        Event::Warning {
            message: self.to_string(),
            warning: self,
            line: header.source.line_of(span.start),
            span,
        }
    }

    pub fn diagnostic(&self, span: Span) -> Diagnostic {
        Diagnostic::warning(self.to_string()).at(span).hint(match self {
            Self::Unassigned { .. } | Self::UnassignedPart | Self::LeftOver { .. } => {
                "give it a value before it is used".to_owned()
            }
            Self::NoResult { function } => format!("assign to {function} on every path through it"),
            Self::EndOfInput => {
                "give input with --input '3 1 2', or a comment that says @input 3 1 2".into()
            }
        })
    }
}
