//! A compiled program with its input, for whichever machine it was compiled for.

use std::io::BufRead;

use super::{EventLog, RunOutcome, Sink, pcode};
use crate::compile::Compiled;
use crate::compile::pcode::PCode;
use crate::settings::Limits;
use crate::source::Diagnostic;
use crate::trace::{Detail, Flow, Header, Recording, TimedEvent};

/// The code of a program, for one of the machines.
pub enum MachineCode {
    Abstract(Compiled),
    PMachine(PCode),
}

/// A recording that keeps no events. Playing it runs the program again, with the same events each
/// time.
pub struct LiveRun {
    pub code: MachineCode,
    pub limits: Limits,
    /// Whether any input was given, even an empty one. The input itself is in the header.
    pub has_input: bool,
}

impl LiveRun {
    /// Runs the program on the input in its header, until it ends or fails, or `sink` breaks.
    pub fn run(&self, sink: &mut impl Sink) -> RunOutcome {
        self.run_on(&mut self.header().input.as_bytes(), sink)
    }

    /// Runs the program on `input`, until it ends or fails, or `sink` breaks.
    pub fn run_on(&self, input: &mut dyn BufRead, sink: &mut impl Sink) -> RunOutcome {
        match &self.code {
            MachineCode::Abstract(compiled) => super::run(compiled, self.limits, input, sink),
            MachineCode::PMachine(code) => pcode::run(code, self.limits, input, sink),
        }
    }
}

impl Recording for LiveRun {
    fn header(&self) -> &Header {
        match &self.code {
            MachineCode::Abstract(compiled) => &compiled.header,
            MachineCode::PMachine(code) => &code.header,
        }
    }

    fn play_in(
        &self,
        detail: Detail,
        sink: &mut dyn FnMut(&TimedEvent) -> Flow,
    ) -> Result<(), Diagnostic> {
        // A P-machine logs its registers after every instruction in any case.
        let instructions = detail == Detail::Instructions && !self.header().is_p_machine();
        let outcome = self.run(&mut EventLog { take: sink, instructions });

        // A run-time error is one of the events, and so is no failure to play them.
        match outcome.failure {
            Some(error) if outcome.is_internal_error => Err(error),
            _ => Ok(()),
        }
    }
}
