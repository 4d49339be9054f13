//! The P-machines: a stack and the registers pc, bp and sp. `execute.rs` is what each instruction
//! does, and `observe.rs` logs it with the abstract machine's events.

mod execute;
mod observe;

use std::collections::HashSet;
use std::io::BufRead;

use super::input::Input;
use super::{Ending, Sink, Stop};
use crate::compile::pcode::PCode;
use crate::settings::{Limits, Machine};
use crate::trace::{Address, CodeAddress, Cost, Event, FrameId, Header, Memory, Record, RoutineId};

/// What the observer knows of a frame.
#[derive(Clone, Copy)]
struct Activation {
    id: FrameId,
    routine: RoutineId,
    bp: Address,
    /// The CAL that made it.
    call: Option<CodeAddress>,
}

struct PMachine<'m, S> {
    code: &'m PCode,
    header: &'m Header,
    kind: Machine,
    limits: Limits,
    sink: &'m mut S,
    input: Input<'m>,

    stack: Memory,
    pc: CodeAddress,
    bp: Address,
    sp: Address,

    /// The instruction that is running, or about to.
    address: CodeAddress,
    /// How many of its marks the jump to it has passed over.
    passed_marks: usize,
    activations: Vec<Activation>,
    frames_made: u32,
    /// Whether the newest frame still waits for its INC.
    is_entering: bool,
    /// By address: whether a variable of a PL/0 program has yet to be assigned.
    unassigned: Vec<bool>,
    warned_of: HashSet<String>,
    steps: u64,
    cost: Cost,
    printed: u64,
}

pub fn run(code: &PCode, limits: Limits, input: &mut dyn BufRead, sink: &mut impl Sink) -> Ending {
    let mut machine = PMachine {
        code,
        header: &code.header,
        kind: code.header.convention.machine,
        limits,
        sink,
        input: Input::new(input),
        stack: Memory::for_program(&code.header),
        pc: 0,
        bp: 1,
        sp: 0,
        address: 0,
        passed_marks: 0,
        activations: vec![Activation {
            id: FrameId::MAIN,
            routine: RoutineId::MAIN,
            bp: 1,
            call: None,
        }],
        frames_made: 1,
        is_entering: true,
        unassigned: Vec::new(),
        warned_of: HashSet::new(),
        steps: 0,
        cost: Cost::default(),
        printed: 0,
    };
    let Err(stop) = machine.run();
    Ending {
        failure: machine.finish(stop),
        #[cfg(test)]
        memory: machine.stack,
    }
}

impl<S: Sink> PMachine<'_, S> {
    fn send(&mut self, event: Event) -> Result<(), Stop> {
        self.sink.take(&Record { event, step: self.steps }).continue_value().ok_or(Stop::Asked)
    }

    /// Sends an event that only a full log has.
    #[inline(always)]
    fn log(&mut self, event: impl FnOnce(&Self) -> Event) -> Result<(), Stop> {
        if S::LOGS { self.send(event(self)) } else { Ok(()) }
    }

    fn top(&self) -> Activation {
        self.activations[self.activations.len() - 1]
    }
}
