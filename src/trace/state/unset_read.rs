//! A read of a cell that has no value, in a language where that is undefined behaviour. The machine
//! only warns of it, and goes on.

use super::State;
use crate::source::Span;
use crate::trace::Warning;

/// A read of a cell in which nothing has been stored.
#[derive(Clone)]
pub struct UnsetRead {
    /// The text that reads it.
    pub span: Span,
    /// The name of the cell, if it is a variable or a part of one.
    pub variable: Option<String>,
    /// The number of events at the time.
    time: u64,
}

impl State<'_> {
    /// The read of a cell with no value, if that was the last event.
    pub fn unset_read(&self) -> Option<&UnsetRead> {
        self.last_unset_read.as_ref().filter(|read| read.time == self.event_count)
    }

    /// Takes note of a `warning` about the text at `span`, if it is of such a read.
    pub(super) fn note_warning(&mut self, warning: &Warning, span: Span) {
        let variable = match warning {
            _ if !self.header.notation.has_undefined_behaviour => return,
            Warning::Unassigned { variable } => Some(variable.clone()),
            Warning::UnassignedPart => None,
            _ => return,
        };
        self.last_unset_read = Some(UnsetRead { span, variable, time: self.event_count });
    }
}
