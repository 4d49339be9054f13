//! What is said of each run-time error.

use super::Fault;
use crate::source::count;
use std::fmt;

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
