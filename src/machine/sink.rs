//! Where the events of a run go.

use std::collections::HashSet;

use super::Stop;
use crate::trace::{Flow, TimedEvent};

/// A run gives no more warnings than this.
const MAX_WARNINGS: usize = 10;

/// Takes the events of a run, one by one.
pub trait Sink {
    /// Whether every event is wanted. If not, the sink gets only output, warnings and the end, and
    /// the cost that it is told is not the true one.
    const LOGS: bool;

    /// Whether an event is wanted for each instruction too.
    fn wants_instructions(&self) -> bool {
        false
    }

    /// Takes one event, and says whether the run is to go on.
    fn take(&mut self, record: &TimedEvent) -> Flow;
}

/// Gives `record` to `sink`, and stops the run if that has seen enough.
pub(super) fn deliver(sink: &mut impl Sink, record: &TimedEvent) -> Result<(), Stop> {
    match sink.take(record) {
        Flow::Continue(()) => Ok(()),
        Flow::Break(()) => Err(Stop::SinkDone),
    }
}

/// A sink that passes every event to a function.
pub struct EventLog<F> {
    pub take: F,
    /// Whether there is to be an event for each instruction too.
    pub instructions: bool,
}

impl<F: FnMut(&TimedEvent) -> Flow> Sink for EventLog<F> {
    const LOGS: bool = true;

    fn wants_instructions(&self) -> bool {
        self.instructions
    }

    fn take(&mut self, record: &TimedEvent) -> Flow {
        (self.take)(record)
    }
}

/// Holds a run to one warning about each subject, such as a variable, and to a few in all.
#[derive(Default)]
pub(super) struct WarningFilter {
    subjects: HashSet<String>,
}

impl WarningFilter {
    /// Whether a warning about `subject` is to be sent. If so, no later one about it is.
    pub fn admits(&mut self, subject: String) -> bool {
        self.subjects.len() < MAX_WARNINGS && self.subjects.insert(subject)
    }
}
