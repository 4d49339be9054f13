//! How a run ends: why the step loop stops, and what is reported then.

use super::frames::FrameInfo;
use super::{AbstractMachine, Sink};
use crate::source::{Diagnostic, Span};
#[cfg(test)]
use crate::trace::Memory;
use crate::trace::{ActiveCall, Event, Fault, Role, Value};

/// Why a step loop ends.
pub(super) enum Stop {
    /// The program has ended.
    Halt,
    /// The sink has seen enough.
    SinkDone,
    /// The program has made a run-time error, or reached a limit.
    Fault(Box<Fault>),
    /// The code has done something that no code from the compiler should.
    Internal(Box<Diagnostic>),
}

impl Stop {
    /// An [internal error](Diagnostic::internal) that says what is `broken`.
    #[cold]
    pub fn internal(broken: &str) -> Self {
        Self::Internal(Box::new(Diagnostic::internal(broken)))
    }
}

impl<F: Into<Box<Fault>>> From<F> for Stop {
    #[cold]
    fn from(fault: F) -> Self {
        Self::Fault(fault.into())
    }
}

/// How a run ended.
pub struct RunOutcome {
    /// The run-time error, with its chain of calls, or else the internal error.
    pub failure: Option<Diagnostic>,
    /// Whether the failure is an internal error. The sink has then had no event to tell of it.
    pub is_internal_error: bool,
    /// The data area at the end, for tests to hold a replay to.
    #[cfg(test)]
    pub memory: Memory,
}

impl<S: Sink> AbstractMachine<'_, S> {
    /// Sends the last event. The run is over, so what the sink answers no longer matters.
    pub(super) fn finish(mut self, stop: Stop) -> RunOutcome {
        if !matches!(stop, Stop::SinkDone) {
            _ = self.print_partial_characters();
        }

        let is_internal_error = matches!(stop, Stop::Internal(_));
        let failure = match stop {
            Stop::Halt => {
                _ = self.send(Event::End { cost: self.cost });
                None
            }
            Stop::SinkDone => None,
            Stop::Fault(fault) => Some(self.report_fault(*fault)),
            Stop::Internal(error) => Some(*error),
        };

        RunOutcome {
            failure,
            is_internal_error,
            #[cfg(test)]
            memory: self.memory,
        }
    }

    /// Sends the event for a run-time error, and returns its diagnostic.
    fn report_fault(&mut self, fault: Fault) -> Diagnostic {
        let mut span = self.span();

        // An exception is blamed on where it was first raised, not on where it was last passed on.
        if let Fault::Unhandled { .. } = fault
            && let Some(raised) = &self.last_raised
        {
            span = raised.origin;
        }

        // A frame that was one too many is left out, and blamed on the call that asked for it.
        if let Fault::MaxDepth { .. } = fault
            && let Some(refused) = self.active_frames.pop()
            && let Some(call) = self.call_span(&refused)
        {
            span = call;
        }

        let failure = fault.diagnostic(self.header, span, &self.call_chain(span));
        _ = self.send(fault.event(self.header, span, self.cost));
        failure
    }

    /// The call that made `frame`, if it has a return address to tell that by.
    fn call_span(&self, frame: &FrameInfo) -> Option<Span> {
        let field = self.header[frame.routine].field(Role::ReturnAddress)?;
        match self.memory.get(field.address(frame.fp)) {
            Value::Code(return_address) => Some(self.compiled.span(return_address - 1)),
            _ => None,
        }
    }

    /// Each active routine, oldest first, with the line that it has got to.
    fn call_chain(&self, fault_span: Span) -> Vec<ActiveCall> {
        let mut chain = Vec::with_capacity(self.active_frames.len());

        for (index, frame) in self.active_frames.iter().enumerate() {
            // The newest routine is at the fault. Each other is at its call of the next.
            let callee = self.active_frames.get(index + 1);
            let span = callee.and_then(|callee| self.call_span(callee)).unwrap_or(fault_span);
            let line = self.header.source.line_of(span.start);
            chain.push(ActiveCall { routine: frame.routine, line });
        }

        chain
    }
}
