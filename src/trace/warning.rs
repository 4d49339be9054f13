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
            Self::EndOfInput => write!(f, "the input has run out, so this reads zero"),
        }
    }
}

impl Warning {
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
            Self::EndOfInput => {
                "give input with --input '3 1 2', or a comment that says @input 3 1 2".to_owned()
            }
        };
        Diagnostic::warning(self.to_string()).at(span).hint(hint)
    }
}
