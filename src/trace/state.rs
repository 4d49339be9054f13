//! The machine at one moment, and what can be asked of it. `apply.rs` moves it on.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use super::processor::Processor;
use super::{
    Active, Address, BlockId, CallId, Callee, Cost, Effect, ExceptionId, Fault, Field, FrameId,
    Header, Memory, Role, RoutineId, StatementId, ThunkId, TypeId, UseId, Value,
};
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Frame {
    pub id: FrameId,
    pub routine: RoutineId,
    pub label: Arc<str>,
    pub arguments: Vec<String>,
    /// Which activation of its routine this is, from 1.
    pub ordinal: u64,
    /// The frame that was running when it was called. For a call by a thunk, that is not the newest.
    pub caller: Option<FrameId>,
    pub static_link: Option<FrameId>,
    /// Under dynamic scope, where the search for a name goes on.
    pub environment: Option<FrameId>,
    pub fp: Address,
    /// TOS, and the number of frames, when its calling sequence began.
    pub base: Address,
    pub height: usize,
    pub site: Option<CallId>,
    /// The number of events up to and with its `call`.
    pub called_at: u64,
    /// The statement that it has reached.
    pub statement: Option<StatementId>,
    /// The line that it has reached.
    pub line: u32,
    /// A function's result, once its last statement is done.
    pub result: Option<String>,
    /// Whether it has returned, and its record has stayed on the heap.
    pub outlives: bool,
}

impl Frame {
    /// Stands for a routine that is not active, whose static cells are to be read.
    pub fn idle(header: &Header, routine: RoutineId) -> Self {
        Self {
            id: FrameId(0),
            routine,
            label: header[routine].name.as_str().into(),
            arguments: Vec::new(),
            ordinal: 0,
            caller: None,
            static_link: None,
            environment: None,
            fp: header[routine].record.unwrap_or(Memory::END),
            base: 0,
            height: 0,
            site: None,
            called_at: 0,
            statement: None,
            line: header.source.line_of(header[routine].body.start),
            result: None,
            outlives: false,
        }
    }

    /// The address of the lowest cell of one of its routine's fields.
    pub fn address(&self, field: &Field) -> Address {
        field.address(self.fp)
    }
}

/// What `new` has made.
#[derive(Clone, Copy, Debug)]
pub struct Block {
    pub address: Address,
    /// For a dynamic array, the array's type; the block has its elements.
    pub ty: TypeId,
    /// In cells.
    pub size: u32,
    pub is_array: bool,
}

/// A thunk that is running.
#[derive(Clone, Copy, Debug)]
pub struct Evaluation {
    pub thunk: ThunkId,
    /// The frame that passed it, in which it runs.
    pub frame: FrameId,
    /// The frame that has used the parameter.
    pub user: FrameId,
    pub height: usize,
}

/// A `try` whose guarded part is running.
#[derive(Clone, Copy, Debug)]
pub struct Handler {
    pub frame: FrameId,
    pub line: u32,
    pub is_finally: bool,
}

/// Why frames are being removed, and from which line.
#[derive(Clone, Debug)]
pub enum NonLocalExit {
    Exception(ExceptionId, u32),
    Goto(Arc<str>, u32),
}

/// How a non-local variable was reached.
#[derive(Clone, Debug)]
pub struct Reach {
    pub site: UseId,
    pub frame: Option<FrameId>,
    pub address: Address,
    pub route: Vec<FrameId>,
}

/// What the last event was.
#[derive(Clone, Debug)]
pub enum Point {
    Call,
    Enter,
    Leave,
    /// With the frame that has just gone.
    Return(Frame),
    /// `arrived` is false if the line was already running.
    Statement {
        arrived: bool,
    },
    Marker(Arc<str>),
    Access(Reach),
    /// A thunk has found this address, and is about to return.
    Thunk(Evaluation, Value),
    /// A parameter has been copied back to this address.
    CopyBack(Arc<str>, Value),
    /// With the record, or the block, that has just gone from the heap.
    Release(Frame),
    New(BlockId),
    Dispose(BlockId),
    /// A `raise` or a `goto`, before any frame is removed.
    NonLocalExit,
    Unwind,
    /// With the handler, unless control came by a `goto`.
    Catch(Option<Handler>),
    Error(Fault, Span),
    End,
    /// Within a statement or a sequence.
    Between,
}

#[derive(Clone)]
pub struct State<'h> {
    pub header: &'h Header,
    pub memory: Memory,
    /// The frames that have been entered and have not returned, oldest first.
    pub frames: Vec<Frame>,
    /// Frames whose calling sequence has begun, oldest first. There are several while a call
    /// is made for the sake of another's argument.
    pub building: Vec<Frame>,
    /// Records on the heap whose call has returned.
    pub kept: BTreeMap<FrameId, Frame>,
    pub blocks: BTreeMap<BlockId, Block>,
    /// The last few blocks that were disposed of.
    pub disposed: VecDeque<(BlockId, Block)>,
    pub thunks: Vec<Evaluation>,
    pub handlers: Vec<Handler>,
    /// The last `raise` or `goto`, and the frames that it has removed, newest first.
    pub non_local_exit: Option<NonLocalExit>,
    /// Whether the last raise only sent on an exception that a `finally` part had held up.
    pub is_raised_again: bool,
    pub(super) held_up: Vec<(FrameId, ExceptionId)>,
    pub removed: Vec<Frame>,
    /// The display, outermost slot first; or the name table.
    pub display: Vec<Option<FrameId>>,
    pub fp: Address,
    pub tos: Address,
    /// The frame that FP points into.
    pub current: FrameId,
    /// Right only where the recording has every instruction.
    pub processor: Processor,
    pub output: String,
    pub point: Point,
    pub step: u64,
    /// How many events have been applied.
    pub events: u64,
    /// As of the last entry or exit.
    pub cost: Cost,
    /// Cells written since the last statement began.
    pub changed: Vec<Address>,
    /// Slots changed since the last statement began, the first as 0.
    pub changed_slots: Vec<usize>,
    /// How much of the output is older than the last statement.
    pub old_output: usize,
    /// The cells written since the last step of a sequence, and whether another has just been done.
    pub(super) step_writes: (Vec<Address>, bool),
    /// Whether a statement has begun, so that the next change starts a new list of changes.
    pub(super) changes_are_old: bool,
    /// By routine.
    pub(super) activations: Vec<u64>,
    pub(super) frames_made: u32,
}

impl<'h> State<'h> {
    pub fn new(header: &'h Header) -> Self {
        let (fp, tos) = (header.is_p_machine().into(), header.stack_base());
        let ip = header[RoutineId::MAIN].entry;
        Self {
            header,
            processor: Processor {
                ip,
                running: Effect { fp, tos, ..Effect::default() },
                ..Processor::default()
            },
            memory: Memory::for_program(header),
            frames: Vec::new(),
            building: Vec::new(),
            kept: BTreeMap::new(),
            blocks: BTreeMap::new(),
            disposed: VecDeque::new(),
            thunks: Vec::new(),
            handlers: Vec::new(),
            non_local_exit: None,
            is_raised_again: false,
            held_up: Vec::new(),
            removed: Vec::new(),
            display: vec![None; header.slot_count()],
            fp,
            tos,
            current: FrameId::MAIN,
            output: String::new(),
            point: Point::Between,
            step: 0,
            events: 0,
            cost: Cost::default(),
            changed: Vec::new(),
            changed_slots: Vec::new(),
            old_output: 0,
            step_writes: (Vec::new(), false),
            changes_are_old: false,
            activations: vec![0; header.routines.len()],
            frames_made: 0,
        }
    }

    /// The newest frame that has been entered.
    pub fn top(&self) -> Option<&Frame> {
        self.frames.last()
    }

    /// The frame whose code is running: the newest, but for a thunk or the end of a return.
    pub fn running(&self) -> Option<&Frame> {
        self.top()
            .filter(|top| top.id == self.current)
            .or_else(|| self.frame(self.current))
            .or(self.top())
    }

    /// Where frame `id` stands among the [`frames`](Self::frames).
    pub fn position(&self, id: FrameId) -> Option<usize> {
        self.frames.binary_search_by_key(&id, |frame| frame.id).ok()
    }

    /// A frame that is active, or a record that has outlived its call.
    pub fn frame(&self, id: FrameId) -> Option<&Frame> {
        self.position(id).map(|at| &self.frames[at]).or_else(|| self.kept.get(&id))
    }

    /// The frame whose calling sequence is now running, or about to.
    pub fn being_built(&self) -> Option<&Frame> {
        self.building.last().filter(|frame| frame.height == self.frames.len())
    }

    /// The cells that a step of a sequence wrote, if one has just been done.
    pub fn written_by_step(&self) -> Option<&[Address]> {
        self.step_writes.1.then_some(&self.step_writes.0)
    }

    /// An address as figures and states give it.
    pub fn shown_address(&self, address: Address) -> u64 {
        self.header.shown_address(self.memory.renumbered(address))
    }

    /// How many frames have been made.
    pub fn activation_count(&self) -> u64 {
        self.frames_made.into()
    }

    /// `frame`, and the frames in which its names are looked for, in order: the static chain, or
    /// under dynamic scope the chain of callers.
    pub fn chain<'s>(&'s self, frame: &'s Frame) -> impl Iterator<Item = &'s Frame> {
        std::iter::successors(Some(frame), |inner| {
            let next = if self.header.is_dynamic() { inner.environment } else { inner.static_link };
            next.filter(|&outer| outer < inner.id).and_then(|outer| self.frame(outer))
        })
    }

    /// The variable that `name` means in the running frame, and the frame that holds it. A static
    /// variable is given with its routine's frame.
    pub fn variable(&self, name: &str) -> Option<(&Frame, &'h Field)> {
        let (header, running) = (self.header, self.running()?);
        let lexical = header.variable(running.routine, name);
        if !header.is_dynamic() || lexical.is_some_and(|(_, field)| !field.is_bound_by_name()) {
            let (owner, field) = lexical?;
            return Some((
                self.chain(running)
                    .chain(self.frames.first())
                    .find(|frame| frame.routine == owner)?,
                field,
            ));
        }
        let declared = |frame: &Frame| {
            header[frame.routine]
                .fields
                .iter()
                .find(|f| f.is_bound_by_name() && header.same_name(&f.name, name))
        };
        let bound = match header.name_table.iter().position(|slot| header.same_name(slot, name)) {
            Some(slot) => self.frame(self.display[slot]?)?,
            None => self.chain(running).find(|frame| declared(frame).is_some())?,
        };
        Some((bound, declared(bound)?))
    }

    /// The first cell of the field of `frame` that has this role.
    pub fn cell(&self, frame: &Frame, role: Role) -> Option<Value> {
        self.header[frame.routine].field(role).map(|field| self.memory.get(frame.address(field)))
    }

    /// What held the closure through which `frame` was called, if it was called as a closure.
    pub fn called_through(&self, frame: &Frame) -> Option<&'h str> {
        match &self.header[frame.site?].callee {
            Callee::Closure(parameter) => Some(parameter),
            Callee::Routine(_) => None,
        }
    }

    /// The label of `frame`; with its ordinal, as in `Pay #2`, if an older frame has the same.
    pub fn title(&self, frame: &Frame) -> String {
        let twin = |other: &Frame| other.id < frame.id && other.label == frame.label;
        if self.frames.iter().chain(self.kept.values()).any(twin) {
            format!("{} #{}", frame.label, frame.ordinal)
        } else {
            frame.label.to_string()
        }
    }

    pub fn chain_of_calls(&self) -> Vec<Active> {
        self.frames
            .iter()
            .map(|frame| Active { routine: frame.routine, line: frame.line })
            .collect()
    }
}
