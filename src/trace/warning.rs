//! Run-time warnings, and how they are reported on a terminal.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Event, Header};
use crate::source::{Diagnostic, Span};

/// Something doubtful that does not stop the run.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Warning {
    /// A variable is read before it has a value.
    Unassigned { variable: String },
    /// An unassigned cell is read on the heap, or in an array that lies past its frame.
    UnassignedPart,
    /// A function returns without having been given a result.
    NoResult { function: String },
    /// The program reads past the end of its input.
    EndOfInput,
    /// A P-machine does not clear a new frame, so an unassigned variable has an old value.
    LeftOver { variable: String, value: i64 },
    /// A pointer is moved before its object, or further than just past its end.
    Outside { object: String },
    /// Pointers into two objects are subtracted or put in order.
    UnrelatedPointers,
    /// An address is printed, or converted to an integer.
    AddressAsNumber,
    /// The program asks for the time, which stands still.
    FixedTime { function: String },
    /// A library function is used in a way that is undefined, but that always works with gcc.
    Tolerated { what: String, hint: String },
    /// The program prints bytes that are not UTF-8.
    NotText,
    /// The program reads, and was given no input at all.
    NoInput,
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
            Self::Outside { object } => {
                write!(f, "this moves a pointer outside {object}, which is undefined behaviour")
            }
            Self::UnrelatedPointers => {
                write!(f, "these point into different objects, so they have no order or distance")
            }
            Self::AddressAsNumber => {
                write!(f, "this address is only an example, and a real run would have another")
            }
            Self::FixedTime { function } => {
                write!(f, "{function} always gives the same value here, and a real run would not")
            }
            Self::Tolerated { what, .. } => {
                write!(f, "{what}, which is undefined behaviour, though it works with gcc")
            }
            Self::NotText => {
                write!(f, "this prints a byte that is not UTF-8, which figures show as �")
            }
            Self::NoInput => write!(f, "there is no input, so this finds its end at once"),
            Self::EndOfInput => write!(f, "the input has run out, so this reads zero"),
        }
    }
}

impl Warning {
    /// Whether it is of a cell that was read before it was assigned.
    pub fn is_of_unassigned_cell(&self) -> bool {
        matches!(
            self,
            Self::Unassigned { .. }
                | Self::UnassignedPart
                | Self::NoResult { .. }
                | Self::LeftOver { .. }
        )
    }

    /// The event that logs this warning, which arose at `span`.
    pub fn event(self, header: &Header, span: Span) -> Event {
        Event::Warning {
            message: self.to_string(),
            warning: self,
            line: header.source.line_of(span.start),
            span,
        }
    }

    /// The warning as a terminal shows it.
    pub fn diagnostic(&self, span: Span) -> Diagnostic {
        let hint = match self {
            Self::Unassigned { .. } | Self::UnassignedPart | Self::LeftOver { .. } => {
                "give it a value before it is used".to_owned()
            }
            Self::NoResult { function } => format!("assign to {function} on every path through it"),
            Self::Outside { .. } => {
                "keep it between the first element and just past the last".to_owned()
            }
            Self::UnrelatedPointers => "compare them only with == or !=".to_owned(),
            Self::AddressAsNumber => {
                "distances within one array or structure are as on x86-64".to_owned()
            }
            Self::FixedTime { .. } => {
                "for other random numbers, give srand a number of your own".to_owned()
            }
            Self::Tolerated { hint, .. } => hint.clone(),
            Self::NotText => {
                "a letter such as é has several bytes; print them all, in order".to_owned()
            }
            Self::EndOfInput | Self::NoInput => {
                "give input with --input '3 1 2', or a comment that says @input 3 1 2".to_owned()
            }
        };
        Diagnostic::warning(self.to_string()).at(span).hint(hint)
    }
}
