//! A compiled program with its input, for whichever machine it was compiled for.

use std::io::BufRead;

use super::{Ending, Sink, pcode};
use crate::compile::Compiled;
use crate::compile::pcode::PCode;
use crate::settings::Limits;
use crate::source::Diagnostic;
use crate::trace::{Detail, Flow, Header, Record, Recording};

pub enum Code {
    Abstract(Compiled),
    PMachine(PCode),
}

/// Playing it runs it again, with the same events each time.
pub struct Live {
    pub code: Code,
    pub limits: Limits,
    /// Whether input was given at all, even none.
    pub has_input: bool,
}

/// Passes every event to a function.
pub struct Log<F> {
    pub take: F,
    pub instructions: bool,
}

impl<F: FnMut(&Record) -> Flow> Sink for Log<F> {
    const LOGS: bool = true;

    fn wants_instructions(&self) -> bool {
        self.instructions
    }

    fn take(&mut self, record: &Record) -> Flow {
        (self.take)(record)
    }
}

impl Live {
    /// Runs until the program ends or fails, or until `sink` breaks.
    pub fn run(&self, sink: &mut impl Sink) -> Ending {
        self.run_on(&mut self.header().input.as_bytes(), sink)
    }

    pub fn run_on(&self, input: &mut dyn BufRead, sink: &mut impl Sink) -> Ending {
        match &self.code {
            Code::Abstract(compiled) => super::run(compiled, self.limits, input, sink),
            Code::PMachine(code) => pcode::run(code, self.limits, input, sink),
        }
    }
}

impl Recording for Live {
    fn header(&self) -> &Header {
        match &self.code {
            Code::Abstract(compiled) => &compiled.header,
            Code::PMachine(code) => &code.header,
        }
    }

    fn play_in(
        &self,
        detail: Detail,
        sink: &mut dyn FnMut(&Record) -> Flow,
    ) -> Result<(), Diagnostic> {
        let instructions = detail == Detail::Instructions && !self.header().is_p_machine();
        self.run(&mut Log { take: sink, instructions });
        Ok(())
    }
}
