//! Run-time errors, and how they are reported on a terminal.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{BlockId, Cost, Event, Header, Notation, RoutineId, Value};
use crate::source::{Diagnostic, Span, count};

/// How many of the newest entries of a chain of calls are listed. The oldest is listed too.
const MAX_LISTED_CALLS: usize = 10;

/// Why a run was stopped.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Fault {
    DivisionByZero,
    /// A result beyond what the machine's numbers hold.
    Overflow,
    // A trace does not tell the next three from the two above. Only a handler in the program can.
    /// A division of reals by zero. It is undefined if the dividend is zero too.
    #[serde(rename = "division-by-zero", skip_deserializing)]
    RealDivisionByZero {
        #[serde(skip)]
        is_undefined: bool,
    },
    #[serde(rename = "overflow", skip_deserializing)]
    RealOverflow,
    /// A real is rounded, and is too large for an integer.
    #[serde(rename = "overflow", skip_deserializing)]
    IntegerPartOverflow,
    /// A value that does not fit the type that is to hold it.
    Range {
        value: String,
        target: String,
        range: String,
    },
    /// A subscript outside the bounds of its array.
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
    /// The input does not have a value of the type that is read.
    BadInput {
        found: String,
        wanted: String,
    },
    /// A pointer that is nil or unassigned was followed.
    Nil,
    /// A pointer to a block that has been disposed of.
    DanglingPointer {
        #[serde(default, skip_serializing_if = "Option::is_none")]
        block: Option<BlockId>,
        /// The line that disposed of it.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        freed_at: Option<u32>,
    },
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
    /// An exception that no handler catches.
    Unhandled {
        class: String,
        text: String,
    },
    /// The run has executed too many instructions.
    MaxSteps {
        limit: u64,
    },
    /// A call of `routine` would make too many frames.
    MaxDepth {
        limit: u64,
        routine: String,
    },
    /// The run needs too much memory.
    MaxCells {
        limit: u64,
    },
    /// The run has printed too much.
    MaxText {
        limit: u64,
    },
    /// The strings that are in use are too long when taken together.
    MaxStrings {
        limit: u64,
    },
    /// An instruction that moves a long string or array counts once, so that work has a limit too.
    MaxCopying {
        limit: u64,
    },
    /// A pointer to a variable whose frame is gone.
    DanglingAddress {
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pointer: Option<Value>,
    },
    /// A pointer is followed to a block that `free` has had, in the line `freed_at`.
    UseAfterFree {
        block: BlockId,
        freed_at: u32,
    },
    /// A block is freed for the second time. The first was in the line `freed_at`.
    DoubleFree {
        block: BlockId,
        freed_at: u32,
    },
    /// `free` is given a pointer to a variable, or into the middle of a block.
    InvalidFree {
        object: String,
        is_within_block: bool,
        pointer: Value,
    },
    /// `pointer` is used to reach the element `index` of an object that has only `length`.
    OutOfBounds {
        object: String,
        index: i64,
        length: u32,
        pointer: Value,
    },
    /// The characters from `pointer` on are read as a string, and no zero follows them.
    Unterminated {
        object: String,
        pointer: Value,
    },
    /// A string literal is written to.
    ReadOnly {
        object: String,
    },
    /// A block is taken for a value of a type that needs more bytes than it has.
    BlockTooSmall {
        bytes: u32,
        wanted: String,
        needed: u32,
    },
    /// Something else that the language gives no meaning to.
    Undefined {
        what: String,
    },
    /// Something that the language allows, and that the machine cannot do exactly.
    Unsupported {
        what: String,
    },
    /// Text that a routine cannot make sense of.
    Conversion {
        text: String,
        wanted: String,
    },
    /// An assertion does not hold.
    Assertion,
    /// The program calls `abort`.
    Aborted,
    /// Code for a P-machine takes more from the stack than is there.
    EmptyStack,
    /// Code for a P-machine reaches a cell below the first.
    NoCell {
        address: i64,
    },
    /// Code for a P-machine has changed the dynamic link or the return address that RET needs.
    BrokenLinks,
    /// Code for a P-machine runs past its last instruction.
    NoInstruction {
        address: u32,
    },
}

impl fmt::Display for Fault {
    /// Words a run-time error of the program for its author. Names such as `max-steps` are those of
    /// the settings that set the limits.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            // Values that an operation cannot take or give.
            Self::DivisionByZero | Self::RealDivisionByZero { .. } => write!(f, "division by zero"),
            Self::Overflow | Self::RealOverflow | Self::IntegerPartOverflow => {
                write!(f, "overflow: the result is too large for the machine")
            }
            // A type with no name is called by its range, which need not be said twice.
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
            Self::Conversion { text, wanted } => write!(f, "\"{text}\" is not {wanted}"),

            // Errors that the program itself signals.
            Self::Assertion => write!(f, "this assertion does not hold"),
            Self::Aborted => write!(f, "the program aborts here"),
            Self::Unhandled { class, text } => write!(f, "no handler catches {class}: {text}"),

            // Pointers and closures that lead nowhere.
            Self::Nil => write!(f, "this is nil or unassigned, so it points to nothing"),
            Self::DanglingPointer { freed_at, .. } => {
                write!(f, "dangling pointer: what it pointed to has been disposed of")?;
                freed_at.map_or(Ok(()), |line| write!(f, ", at line {line}"))
            }
            Self::DanglingAddress { .. } => {
                write!(f, "dangling pointer: it points into a frame that has left the stack")
            }
            Self::DanglingClosure { routine, enclosing } => write!(
                f,
                "dangling closure: {routine} needs a frame of {enclosing} that has left the stack"
            ),

            // What C leaves undefined.
            Self::UseAfterFree { freed_at, .. } => {
                write!(
                    f,
                    "use after free: this points into a block that was freed at line {freed_at}"
                )
            }
            Self::DoubleFree { freed_at, .. } => {
                write!(f, "double free: this block was already freed at line {freed_at}")
            }
            Self::InvalidFree { object, is_within_block: true, .. } => {
                write!(f, "invalid free: this does not point to the start of {object}")
            }
            Self::InvalidFree { object, is_within_block: false, .. } => {
                write!(f, "invalid free: this points to {object}, which is not on the heap")
            }
            Self::OutOfBounds { object, index, length, .. } => write!(
                f,
                "out of bounds: this reaches element {index} of {object}, which has {}",
                count((*length).into(), "element")
            ),
            Self::Unterminated { object, .. } => {
                write!(
                    f,
                    "the string in {object} has no terminator: no '\\0' follows its characters"
                )
            }
            Self::ReadOnly { object } => {
                write!(f, "{object} is a string literal, which cannot be changed")
            }
            Self::BlockTooSmall { bytes, wanted, needed } => write!(
                f,
                "the block has {}, but one {wanted} needs {needed}",
                count((*bytes).into(), "byte")
            ),
            Self::Undefined { what } => write!(f, "undefined behaviour: {what}"),
            Self::Unsupported { what } => write!(f, "{what} is not supported"),

            // What the chosen discipline cannot do.
            Self::Recursion { cycle } => {
                write!(f, "static allocation allows no recursion: {}", cycle.join(" > "))
            }
            Self::NoFrame { routine } => {
                write!(f, "there is no frame of {routine} on the dynamic chain")
            }
            Self::Unbound { name } => write!(f, "no active routine has declared {name}"),
            Self::TypeClash { name, owner, found, wanted } => write!(
                f,
                "{name} is used as {wanted}, but the newest {name}, in {owner}, is {found}"
            ),
            Self::NotVariable { parameter, argument } => write!(
                f,
                "{parameter} stands for {argument}, which is not a variable and cannot be assigned to"
            ),

            // The limits of a run.
            Self::MaxSteps { limit } => write!(f, "the run passed max-steps, {limit} instructions"),
            Self::MaxDepth { limit, routine } => {
                write!(f, "calling {routine} passes max-depth, {}", count(*limit, "frame"))
            }
            Self::MaxCells { limit } => {
                write!(f, "the run needs more than max-cells, {limit} cells")
            }
            Self::MaxText { limit } => write!(f, "the output passed max-text, {limit} bytes"),
            Self::MaxStrings { limit } => {
                write!(f, "the strings in use passed max-text, {limit} characters")
            }
            Self::MaxCopying { limit } => write!(
                f,
                "the run has made more of strings, sets or arrays than max-steps, {limit}, allows"
            ),

            // Faulty code for a P-machine.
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
        }
    }
}

/// A routine that was active when a run failed, and the line that it had reached.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ActiveCall {
    pub routine: RoutineId,
    pub line: u32,
}

impl Fault {
    /// The message in the words of the program's language.
    pub fn message(&self, notation: &Notation) -> String {
        let null = &notation.null;
        if !notation.has_undefined_behaviour {
            return match self {
                Self::Nil => format!("this is {null} or unassigned, so it points to nothing"),
                _ => self.to_string(),
            };
        }

        match self {
            Self::Nil => {
                format!("this pointer is {null} or uninitialized, so it points to nothing")
            }
            Self::DanglingAddress { .. } => {
                "dangling pointer: this points to a local variable that no longer exists".into()
            }
            Self::Index { value, array, range } => format!(
                "out of bounds: the index is {value}, and {array} has the elements {}",
                range.replace("..", " to ")
            ),
            Self::Overflow => "signed overflow: the result does not fit its type".into(),
            Self::Range { value, target, range } if !self.is_overflow() => format!(
                "undefined behaviour: {value} is out of range for {target}, which must be {}",
                range.replace("..", " to ")
            ),
            Self::Range { value, target, range } => format!(
                "signed overflow: {value} does not fit in {target}, which holds {}",
                range.replace("..", " to ")
            ),
            _ => self.to_string(),
        }
    }

    /// Whether a signed number has grown too large. A range with no negative numbers is that of
    /// something else, such as the count of a shift.
    pub fn is_overflow(&self) -> bool {
        match self {
            Self::Range { range, .. } => range.starts_with('-'),
            _ => matches!(self, Self::Overflow),
        }
    }

    /// Whether this is a misuse of memory, or something else that the language leaves undefined.
    /// Notes and slides teach such an error, and give up at any other.
    pub fn is_lesson(&self, notation: &Notation) -> bool {
        match self {
            Self::Nil
            | Self::Index { .. }
            | Self::DanglingPointer { .. }
            | Self::DanglingAddress { .. }
            | Self::UseAfterFree { .. }
            | Self::DoubleFree { .. }
            | Self::InvalidFree { .. }
            | Self::OutOfBounds { .. }
            | Self::Unterminated { .. }
            | Self::ReadOnly { .. }
            | Self::BlockTooSmall { .. }
            | Self::Undefined { .. } => true,
            Self::Overflow | Self::Range { .. } | Self::DivisionByZero => {
                notation.has_undefined_behaviour
            }
            _ => false,
        }
    }

    /// The event that ends a run with this fault, which arose at `span`.
    pub fn event(self, header: &Header, span: Span, cost: Cost) -> Event {
        Event::Error {
            message: self.message(&header.notation),
            fault: self,
            line: header.source.line_of(span.start),
            span,
            cost,
        }
    }

    /// The error as a terminal shows it. `chain` is the chain of calls, oldest first.
    pub fn diagnostic(&self, header: &Header, span: Span, chain: &[ActiveCall]) -> Diagnostic {
        const HOW_TO_DRAW: &str = "`--at error` draws the machine as it stopped";

        let mut error = Diagnostic::error(self.message(&header.notation)).at(span);
        let chain = calls_for_reader(header, chain);
        if !chain.is_empty() {
            error = error.note(format_call_chain(header, &chain));
        }

        match self.advice() {
            Some(advice) => error.hint(format!("{advice}; {HOW_TO_DRAW}")),
            None => error.hint(HOW_TO_DRAW),
        }
    }

    /// What the user can do about the fault, where the message does not make that plain.
    fn advice(&self) -> Option<&'static str> {
        let advice = match self {
            Self::MaxSteps { .. } => "look for a loop that never ends, or raise --max-steps",
            Self::MaxDepth { .. } => "look for a recursion that never ends, or raise --max-depth",
            Self::MaxCells { .. } => "use smaller arrays, or raise --max-cells",
            Self::MaxText { .. } => "print less, or raise --max-text",
            Self::MaxStrings { .. } | Self::MaxCopying { .. } => {
                "look for one that grows for ever, or raise --max-text and --max-steps"
            }
            Self::EmptyStack => "push each operand first, with LIT or LOD",
            Self::NoCell { .. } => "check its L and its M",
            Self::BrokenLinks => {
                "a procedure must first reserve the cells that CAL wrote, and keep its variables past them"
            }
            Self::NoInstruction { .. } => "end the main block with a halt or a RET",
            Self::Unterminated { .. } => {
                "leave room for a '\\0' after the characters, and store one"
            }
            Self::ReadOnly { .. } => "keep the string in an array, as in char s[] = \"text\"",
            Self::BlockTooSmall { .. } => "ask for the size of what is pointed to, as in sizeof *p",
            Self::BadInput { .. } => "check --input or the @input comment",
            Self::DanglingClosure { .. } => "--alloc heap keeps such a frame",
            Self::Recursion { .. } => "each routine has only one record, so use --alloc stack",
            Self::NotVariable { .. } => "pass a variable, or pass that parameter by value",
            _ => return None,
        };
        Some(advice)
    }
}

/// `chain` without the start-up code, and with each inner block as a line of its function.
fn calls_for_reader(header: &Header, chain: &[ActiveCall]) -> Vec<ActiveCall> {
    let mut calls: Vec<ActiveCall> = Vec::new();
    for &call in chain {
        if header.is_activation(call.routine) {
            calls.push(call);
        } else if let Some(function) = calls.last_mut() {
            function.line = call.line;
        }
    }
    calls
}

/// Lists a chain of calls, which is given oldest first, from the newest to the oldest.
fn format_call_chain(header: &Header, chain: &[ActiveCall]) -> String {
    // A recursion gives many equal entries in a row, and they share one line.
    let groups: Vec<&[ActiveCall]> = chain.chunk_by(|older, newer| older == newer).rev().collect();

    let mut lines = vec!["the chain of calls, newest first:".to_owned()];
    for (index, group) in groups.iter().enumerate() {
        let oldest = groups.len() - 1;
        if index < MAX_LISTED_CALLS || index == oldest {
            let ActiveCall { routine, line } = group[0];
            let mut entry = format!("  {}, at line {line}", header[routine].name);
            if group.len() > 1 {
                entry += &format!(" ({} frames)", group.len());
            }
            lines.push(entry);
        } else if index == MAX_LISTED_CALLS {
            let omitted: usize = groups[index..oldest].iter().map(|group| group.len()).sum();
            lines.push(format!("  … {}", count(omitted as u64, "more frame")));
        }
    }

    lines.join("\n")
}
