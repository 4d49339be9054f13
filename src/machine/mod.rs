//! The abstract machine: a code area, a data area, the registers IP, FP and TOS, scratch registers
//! and flags. It runs whatever code it is given, and sends what happens to a [`Sink`].
//!
//! Start at `execute.rs`, which is the step loop, and `operand.rs`, which reads and writes cells.
//!
//! - `probes.rs` turns the compiler's probes into events, and `frames.rs` tracks which frames exist.
//! - `arrays.rs`, `search.rs`, `unwind.rs`, `library.rs` and `io/` have the larger instructions.
//! - `pointers/` has pointers that can move, and `libc/` has C's library.
//! - `heap/` has the allocator and the collectors.
//! - `fast_path/` runs the common instructions of a run that is not logged.
//! - `pcode/` is a second, small machine with the same events. `live.rs` picks between the two.

mod arrays;
mod execute;
mod fast_path;
mod frames;
mod heap;
mod io;
mod libc;
mod library;
mod live;
mod operand;
mod pcode;
mod pointers;
mod probes;
mod search;
mod sink;
mod stop;
mod unwind;

use std::cmp::Ordering;
use std::io::BufRead;
use std::sync::Arc;

pub use live::{LiveRun, MachineCode};
pub use sink::{EventLog, Sink};

use crate::compile::{Compiled, Executable};
use crate::ir::library::TwisterState;
use crate::settings::Limits;
use crate::source::Span;
use crate::trace::{
    Address, Cost, Event, FrameId, Header, Memory, RoutineId, TimedEvent, Value, Warning,
};
use frames::{FrameInfo, PendingCall};
use heap::{Collector, Heap};
use io::{InputReader, Transfers};
use libc::LibraryState;
use sink::WarningFilter;
use stop::{RunOutcome, Stop};
use unwind::RaisedException;

/// Runs a compiled program until it ends or fails, or until `sink` has seen enough.
fn run<S: Sink>(
    compiled: &Compiled,
    limits: Limits,
    input: &mut dyn BufRead,
    sink: &mut S,
) -> RunOutcome {
    // A run that is not logged keeps only the probes that track frames and handlers.
    let code = if S::LOGS { compiled.instrumented() } else { compiled.uninstrumented() };

    let mut machine = AbstractMachine::new(compiled, &code, limits, input, sink);
    let stop = machine.run();
    machine.finish(stop)
}

/// The whole state of one run.
struct AbstractMachine<'m, S> {
    // What is run, and what it is connected to.
    compiled: &'m Compiled,
    header: &'m Header,
    code: &'m Executable,
    /// The name of each routine, to be shared by all the events about it.
    routine_names: Vec<Arc<str>>,
    limits: Limits,
    sink: &'m mut S,
    input: InputReader<'m>,

    // What the program can see and change.
    memory: Memory,
    /// The display or the name table. For a display in a frame, it is what was last logged of that.
    display: Vec<Value>,
    registers: Vec<Value>,
    /// The outcome of the last comparison.
    flags: Ordering,
    /// Whether reals have 32 bits.
    has_single_reals: bool,
    /// The READ and WRITE statements that are under way, if input and output are by records.
    transfers: Transfers,
    /// IP, as the index of the next op.
    next_op: usize,
    fp: Address,
    /// The frame that FP points into.
    frame: FrameId,
    /// The first free cell of the stack.
    tos: Address,
    /// What a push adds to TOS: 1 or -1.
    push_step: i32,
    /// How many cells the stack may take. It shrinks as the heap grows.
    stack_room: u64,
    heap: Heap,
    collector: Collector,
    /// Each pointer that the program has seen as a number, by that number.
    exposed_pointers: foldhash::HashMap<i64, Value>,
    /// The value that each exception was last raised with.
    exception_values: Vec<Value>,
    /// The state of the generator of random numbers.
    random_state: u64,
    libc: LibraryState,
    twister: TwisterState,
    /// How many times `Builtin::NextTick` has been called. Under the `calls` setting, which states
    /// a chain of calls for the program to make, this tells each routine which call is next.
    ticks: i64,

    // What is known about the run, beyond what the program can see.
    /// How many instructions have run.
    steps: u64,
    cost: Cost,
    printed_bytes: u64,
    /// The frames of the calls that have not returned, oldest first, and so in order of their ids.
    active_frames: Vec<FrameInfo>,
    /// The number of the newest frame that was made.
    frames_made: u32,
    pending_calls: Vec<PendingCall>,
    /// The frame of each `try` whose guarded part is running, innermost last.
    handlers: Vec<FrameId>,
    last_raised: Option<RaisedException>,
    /// The frames passed so far on the way to a non-local variable.
    lookup_route: Vec<FrameId>,
    /// By the value of `next_op`: whether that op has had a warning. This spares a loop
    /// from wording the same warning again and again.
    has_warned: Vec<bool>,
    warnings: WarningFilter,
}

impl<'m, S: Sink> AbstractMachine<'m, S> {
    /// A machine with an empty stack, about to run the first op of the main program. `code` is
    /// `compiled` as it is assembled for this run, and `sink` gets the events of the run.
    fn new(
        compiled: &'m Compiled,
        code: &'m Executable,
        limits: Limits,
        input: &'m mut dyn BufRead,
        sink: &'m mut S,
    ) -> Self {
        let header = &compiled.header;
        let entry = header[RoutineId::MAIN].entry;

        Self {
            compiled,
            header,
            code,
            routine_names: header
                .routines
                .iter()
                .map(|routine| routine.name.as_str().into())
                .collect(),
            limits,
            sink,
            input: InputReader::new(input),

            memory: Memory::for_program(header),
            display: vec![Value::Nil; header.slot_count()],
            registers: vec![Value::Nil; compiled.registers],
            flags: Ordering::Equal,
            has_single_reals: compiled.traits.has_single_reals,
            transfers: Transfers::default(),
            // The entry is a code address, which counts only instructions. Ops include probes too.
            next_op: code.op_index_of_address[entry as usize] as usize,
            // FP means nothing yet, since the main program's code builds its own frame.
            fp: 0,
            frame: FrameId::MAIN,
            tos: header.stack_base(),
            push_step: header.push_step(),
            stack_room: limits.cells.saturating_sub(header.static_size.into()),
            heap: Heap::new(header),
            collector: Collector::default(),
            exposed_pointers: foldhash::HashMap::default(),
            exception_values: vec![Value::Unset; header.exceptions.len()],
            // The seed is fixed, so that every run draws the same numbers.
            random_state: 0,
            libc: LibraryState::default(),
            twister: TwisterState::default(),
            // Only the `calls` setting uses this, to count the calls that it has made.
            ticks: 0,

            steps: 0,
            cost: Cost::default(),
            printed_bytes: 0,
            active_frames: Vec::new(),
            frames_made: 0,
            pending_calls: Vec::new(),
            handlers: Vec::new(),
            last_raised: None,
            lookup_route: Vec::new(),
            // This is indexed by `next_op`, which is already one past the op that is running. For
            // the last op, that is `ops.len()`.
            has_warned: vec![false; code.ops.len() + 1],
            warnings: WarningFilter::default(),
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

    /// Sends a warning about the op that is running, unless `subject` has had one.
    fn warn(&mut self, subject: String, warning: Warning) -> Result<(), Stop> {
        if !self.warnings.admits(subject) {
            return Ok(());
        }
        self.send(warning.event(self.header, self.span()))
    }

    /// Sends a warning about the op that is running, unless that op or its text has had one.
    #[cold]
    fn warn_once_here(&mut self, warning: impl FnOnce(&Self) -> Warning) -> Result<(), Stop> {
        if std::mem::replace(&mut self.has_warned[self.next_op], true) {
            return Ok(());
        }
        let subject = self.header.source.one_line(self.span());
        self.warn(subject, warning(self))
    }

    /// The source of the op that is running.
    fn span(&self) -> Span {
        self.compiled.span(self.code.address(self.next_op.saturating_sub(1)))
    }

    /// The line of the op that is running.
    fn line(&self) -> u32 {
        self.header.source.line_of(self.span().start)
    }

    fn routine_name(&self, routine: RoutineId) -> Arc<str> {
        self.routine_names[routine.index()].clone()
    }
}
