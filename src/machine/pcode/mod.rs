//! The P-machines of Wirth's PL/0 and of PM/0: a stack, and the registers pc, bp and sp.
//!
//! Start at `execute.rs`, which is the step loop and what each instruction does. `observe.rs` logs
//! a run with the events of the abstract machine.

mod execute;
mod observe;

use std::io::BufRead;

use super::io::InputReader;
use super::sink::{self, WarningFilter};
use super::{RunOutcome, Sink, Stop};
use crate::compile::pcode::PCode;
use crate::settings::{Limits, Machine};
use crate::trace::{
    Address, CodeAddress, Cost, Event, FrameId, Header, Memory, RoutineId, TimedEvent,
};

/// The cells of the stack are numbered from this. The main program's frame starts there.
const FIRST_CELL: Address = 1;

/// Runs P-code until it ends or fails, or until `sink` has seen enough.
pub(super) fn run(
    code: &PCode,
    limits: Limits,
    input: &mut dyn BufRead,
    sink: &mut impl Sink,
) -> RunOutcome {
    let mut machine = PMachine::new(code, limits, input, sink);
    let Err(stop) = machine.run();
    machine.finish(stop)
}

/// What a P-machine knows of a frame, beyond what is on the stack.
#[derive(Clone, Copy)]
struct PFrame {
    id: FrameId,
    routine: RoutineId,
    bp: Address,
    /// The address of the CAL that made it. The main program's frame has none.
    call: Option<CodeAddress>,
}

/// The whole state of one run.
struct PMachine<'m, S> {
    // What is run, and what it is connected to.
    code: &'m PCode,
    header: &'m Header,
    /// Which of the P-machines this is.
    kind: Machine,
    limits: Limits,
    sink: &'m mut S,
    input: InputReader<'m>,

    // What the program can see and change.
    stack: Memory,
    /// The address of the next instruction.
    pc: CodeAddress,
    /// The first cell of the current frame.
    bp: Address,
    /// The last cell that is in use.
    sp: Address,

    // What is known about the run, beyond what the program can see.
    /// The address of the instruction that is running, or about to.
    address: CodeAddress,
    /// How many of that instruction's marks the jump to it has passed over.
    passed_marks: usize,
    /// The frames of the calls that have not returned, oldest first. The main program's stays.
    active_frames: Vec<PFrame>,
    frames_made: u32,
    /// Whether the newest frame still waits for the INC that makes room for its variables.
    is_entering: bool,
    /// By address: whether a variable of a PL/0 program has yet to be assigned.
    is_unassigned: Vec<bool>,
    warnings: WarningFilter,
    /// How many instructions have run.
    steps: u64,
    cost: Cost,
    printed_bytes: u64,
}

impl<'m, S: Sink> PMachine<'m, S> {
    /// A P-machine with an empty stack, about to run the instruction at address 0. `sink` gets the
    /// events of the run.
    fn new(code: &'m PCode, limits: Limits, input: &'m mut dyn BufRead, sink: &'m mut S) -> Self {
        // No instruction calls the main program, so its frame is active from the start.
        let main =
            PFrame { id: FrameId::MAIN, routine: RoutineId::MAIN, bp: FIRST_CELL, call: None };

        Self {
            code,
            header: &code.header,
            kind: code.header.convention.machine,
            limits,
            sink,
            input: InputReader::new(input),

            stack: Memory::for_program(&code.header),
            pc: 0,
            bp: FIRST_CELL,
            // `sp` is the last cell in use, and none is yet.
            sp: FIRST_CELL - 1,

            address: 0,
            // A mark is something to log at an instruction. Only a jump skips any.
            passed_marks: 0,
            active_frames: vec![main],
            frames_made: 1,
            // The main program's frame still waits for the INC that makes room for its variables.
            is_entering: true,
            is_unassigned: Vec::new(),
            warnings: WarningFilter::default(),
            steps: 0,
            cost: Cost::default(),
            printed_bytes: 0,
        }
    }

    /// Sends an event that every sink gets.
    fn send(&mut self, event: Event) -> Result<(), Stop> {
        sink::deliver(self.sink, &TimedEvent { event, step: self.steps })
    }

    /// Sends an event that only a full log has. In any other run, it is not even made.
    #[inline(always)]
    fn log(&mut self, event: impl FnOnce(&Self) -> Event) -> Result<(), Stop> {
        if S::LOGS { self.send(event(self)) } else { Ok(()) }
    }

    /// The newest frame. There always is one.
    fn top_frame(&self) -> PFrame {
        self.active_frames[self.active_frames.len() - 1]
    }

    /// The active frame that starts at `base`, if one does.
    fn frame_at(&self, base: i64) -> Option<PFrame> {
        // Several frames can start at one cell, if the older have made no room. The newest is taken.
        let count = self.active_frames.partition_point(|frame| i64::from(frame.bp) <= base);
        let frame = *self.active_frames[..count].last()?;
        (i64::from(frame.bp) == base).then_some(frame)
    }
}
