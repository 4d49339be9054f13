//! The machine: a code area, a data area, the registers IP, FP and TOS, scratch registers and flags.
//!
//! `execute.rs` is the step loop. The machine runs whatever code it is given and knows no
//! discipline; `probes.rs` turns the compiler's probes into events for a [`Sink`]. `pcode/` is a
//! second, small machine with the same events.

mod arrays;
mod collect;
mod execute;
mod format;
mod frames;
mod heap;
mod input;
mod library;
mod list_directed;
mod live;
mod operand;
mod pcode;
mod probes;
mod quick;
mod real;
mod search;
mod text;
mod unwind;

use std::cmp::Ordering;
use std::collections::HashSet;
use std::io::BufRead;
use std::sync::Arc;

use crate::compile::{Compiled, Executable};
use crate::settings::Limits;
use crate::source::{Diagnostic, Span};
use crate::trace::{
    Active, Address, CallId, Cost, Event, Fault, Flow, FrameId, Header, Memory, Record, Role,
    RoutineId, Value, Warning,
};
use collect::Collector;
use frames::Activation;
use heap::Heap;
use input::Input;
pub use live::{Code, Live, Log};

/// A run warns of no more than this.
const MAX_WARNINGS: usize = 10;

/// Where the events of a run go.
pub trait Sink {
    /// Whether every event is wanted, or only output, warnings and the end, with no true cost.
    const LOGS: bool;

    /// Whether an event is wanted for each instruction too.
    fn wants_instructions(&self) -> bool {
        false
    }

    fn take(&mut self, record: &Record) -> Flow;
}

/// How a run ended.
pub struct Ending {
    /// The run-time error, with its chain of calls.
    pub failure: Option<Diagnostic>,
    #[cfg(test)]
    pub memory: Memory,
}

fn run<S: Sink>(
    compiled: &Compiled,
    limits: Limits,
    input: &mut dyn BufRead,
    sink: &mut S,
) -> Ending {
    let header = &compiled.header;
    let code = if S::LOGS { compiled.instrumented() } else { compiled.bare() };

    let mut machine = Machine {
        compiled,
        header,
        code: &code,
        names: header.routines.iter().map(|routine| routine.name.as_str().into()).collect(),
        limits,
        sink,
        input: Input::new(input),
        memory: Memory::for_program(header),
        collector: Collector::default(),
        loads: vec![Value::Unset; header.exceptions.len()],
        seed: 0,
        ticks: 0,
        display: vec![Value::Nil; header.slot_count()],
        registers: vec![Value::Nil; compiled.registers],
        flags: Ordering::Equal,
        next: code.starts[header[RoutineId::MAIN].entry as usize] as usize,
        has_single_reals: compiled.traits.has_single_reals,
        is_list_directed: compiled.traits.text_format
            == crate::ir::program::TextFormat::ListDirected,
        fp: 0,
        frame: FrameId::MAIN,
        tos: header.stack_base(),
        push_step: header.push_step(),
        stack_room: limits.cells.saturating_sub(header.static_size.into()),
        heap: Heap::new(header),
        handlers: Vec::new(),
        raised: None,
        steps: 0,
        cost: Cost::default(),
        printed: 0,
        activations: Vec::new(),
        frames_made: 0,
        calls: Vec::new(),
        route: Vec::new(),
        warned_at: vec![false; code.ops.len() + 1],
        warned_of: HashSet::new(),
    };
    let stop = match u64::from(header.static_size) > limits.cells {
        true => Fault::MaxCells { limit: limits.cells }.into(),
        false => machine.run(),
    };
    let failure = machine.finish(stop);
    Ending {
        failure,
        #[cfg(test)]
        memory: machine.memory,
    }
}

/// Why the step loop ends.
enum Stop {
    Halt,
    /// The sink has seen enough.
    Asked,
    Fault(Box<Fault>),
}

impl<F: Into<Box<Fault>>> From<F> for Stop {
    #[cold]
    fn from(fault: F) -> Self {
        Self::Fault(fault.into())
    }
}

struct Machine<'m, S> {
    compiled: &'m Compiled,
    header: &'m Header,
    code: &'m Executable,
    names: Vec<Arc<str>>,
    limits: Limits,
    sink: &'m mut S,
    input: Input<'m>,

    memory: Memory,
    /// The display or the name table; for a display in a frame, what was last logged of it.
    display: Vec<Value>,
    registers: Vec<Value>,
    flags: Ordering,
    /// Whether reals have 32 bits, and input and output are list-directed.
    has_single_reals: bool,
    is_list_directed: bool,
    /// IP, as the index of the next op.
    next: usize,
    fp: Address,
    /// The frame that FP points into.
    frame: FrameId,
    /// The first free cell of the stack.
    tos: Address,
    push_step: i32,
    /// How many cells the stack may take.
    stack_room: u64,
    heap: Heap,
    collector: Collector,
    /// What each exception was last raised with.
    loads: Vec<Value>,
    /// The state of `random`, and how far a stated chain of calls has got.
    seed: u64,
    ticks: i64,

    steps: u64,
    cost: Cost,
    printed: u64,
    activations: Vec<Activation>,
    frames_made: u32,
    /// The calls whose frames are not yet entered, each with how many frames there were.
    calls: Vec<(usize, Option<CallId>)>,
    /// The frame of each `try` whose guarded part is running.
    handlers: Vec<FrameId>,
    /// The last exception, where it was first raised, and the run-time error that it was.
    raised: Option<(Value, Span, Option<Box<Fault>>)>,
    /// The frames passed so far on the way to a non-local variable.
    route: Vec<FrameId>,
    /// By op, so that a loop does not make the same warning again and again.
    warned_at: Vec<bool>,
    warned_of: HashSet<String>,
}

impl<S: Sink> Machine<'_, S> {
    fn send(&mut self, event: Event) -> Result<(), Stop> {
        match self.sink.take(&Record { event, step: self.steps }) {
            Flow::Continue(()) => Ok(()),
            Flow::Break(()) => Err(Stop::Asked),
        }
    }

    /// Sends an event that only a full log has.
    #[inline(always)]
    fn log(&mut self, event: impl FnOnce(&Self) -> Event) -> Result<(), Stop> {
        if S::LOGS { self.send(event(self)) } else { Ok(()) }
    }

    /// The source of the op that is running.
    fn span(&self) -> Span {
        self.compiled.span(self.code.address(self.next.saturating_sub(1)))
    }

    /// Warns once about each `subject`, and of a few at most.
    fn warn(&mut self, subject: String, warning: Warning) -> Result<(), Stop> {
        if self.warned_of.len() >= MAX_WARNINGS || !self.warned_of.insert(subject) {
            return Ok(());
        }
        self.send(warning.event(self.header, self.span()))
    }

    fn finish(&mut self, stop: Stop) -> Option<Diagnostic> {
        let cost = self.cost;
        let (last, failure) = match stop {
            Stop::Asked => return None,
            Stop::Halt => (Event::End { cost }, None),
            Stop::Fault(fault) => {
                let mut span = match (&*fault, &self.raised) {
                    (Fault::Unhandled { .. }, Some((_, first, _))) => *first,
                    _ => self.span(),
                };
                // A frame that could not be made is blamed on the call that asked for it.
                let unmade = match *fault {
                    Fault::MaxDepth { .. } => self.activations.pop(),
                    _ => None,
                };
                if let Some(site) = unmade.and_then(|frame| self.call_of(&frame)) {
                    span = site;
                }
                let line = self.header.source.line_of(span.start);
                let failure = fault.diagnostic(self.header, span, &self.chain_of_calls(line));
                (fault.event(self.header, span, cost), Some(failure))
            }
        };
        // The run is over, whatever the sink answers.
        let _ = self.send(last);
        failure
    }

    /// The call that made a frame, as its return address tells.
    fn call_of(&self, frame: &Activation) -> Option<Span> {
        let field = self.header[frame.routine].field(Role::ReturnAddress)?;
        match self.memory.get(field.address(frame.fp)) {
            Value::Code(address) => Some(self.compiled.span(address - 1)),
            _ => None,
        }
    }

    fn chain_of_calls(&self, line: u32) -> Vec<Active> {
        let called_from = |callee| {
            self.call_of(callee).map_or(line, |span| self.header.source.line_of(span.start))
        };
        let lines = self.activations.iter().skip(1).map(called_from).chain([line]);
        self.activations
            .iter()
            .zip(lines)
            .map(|(frame, line)| Active { routine: frame.routine, line })
            .collect()
    }
}
