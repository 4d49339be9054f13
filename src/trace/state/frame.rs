//! The frames of a state, and how to find the one that is wanted.

use std::sync::Arc;

use super::State;
use crate::trace::{
    Address, CallId, Callee, Field, FrameId, Header, Memory, Role, RoutineId, StatementId, ThunkId,
    Value,
};

/// One activation of a routine. The values of its fields are in memory, around `fp`.
#[derive(Clone, Debug)]
pub struct Frame {
    /// Its number, which is 0 until it has been entered.
    pub id: FrameId,
    pub routine: RoutineId,
    /// The routine's name and its arguments, with no spaces: `q(1,9)`.
    pub label: Arc<str>,
    /// The value that each argument had on entry, as text.
    pub arguments: Vec<String>,
    /// Which activation of its routine this is, from 1.
    pub ordinal: u64,
    /// The frame that was running when it was called. For a call by a thunk, that is not the
    /// newest.
    pub caller: Option<FrameId>,
    /// The frame of the enclosing routine, however it is reached.
    pub static_link: Option<FrameId>,
    /// Under dynamic scope, where the search for a name goes on.
    pub environment: Option<FrameId>,
    /// Where FP points while it runs.
    pub fp: Address,
    /// TOS when its calling sequence began.
    pub base: Address,
    /// The number of frames when its calling sequence began.
    pub height: usize,
    /// How many activations there are up to and including it, as a reader counts them.
    pub call_depth: usize,
    /// Where it was called from. The main program has no such place.
    pub site: Option<CallId>,
    /// The number of events up to and including its `call`.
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
    pub fn idle(header: &Header, id: RoutineId) -> Self {
        let routine = &header[id];

        Self {
            id: FrameId(0),
            routine: id,
            label: routine.name.as_str().into(),
            arguments: Vec::new(),
            ordinal: 0,
            caller: None,
            static_link: None,
            environment: None,
            // Without a static record, the frame is nowhere in memory.
            fp: routine.record.unwrap_or(Memory::END),
            base: 0,
            height: 0,
            call_depth: 0,
            site: None,
            called_at: 0,
            statement: None,
            line: header.source.line_of(routine.body.start),
            result: None,
            outlives: false,
        }
    }

    /// The address of the lowest cell of one of its routine's fields.
    pub fn address(&self, field: &Field) -> Address {
        field.address(self.fp)
    }
}

/// A thunk that is running.
#[derive(Clone, Copy, Debug)]
pub struct ThunkEvaluation {
    pub thunk: ThunkId,
    /// The frame that passed it, in which it runs.
    pub frame: FrameId,
    /// The frame that has used the parameter.
    pub user: FrameId,
    /// The number of frames when it began.
    pub height: usize,
}

impl<'h> State<'h> {
    /// The newest frame that has been entered.
    pub fn top(&self) -> Option<&Frame> {
        self.frames.last()
    }

    /// The frame whose code is running. That is the newest, except in a thunk or at the end of a
    /// return sequence.
    pub fn running(&self) -> Option<&Frame> {
        match self.top() {
            // This is the usual case, and it needs no search.
            Some(top) if top.id == self.current => Some(top),
            top => self.frame(self.current).or(top),
        }
    }

    /// The index of frame `id` among the [`frames`](Self::frames).
    pub fn position(&self, id: FrameId) -> Option<usize> {
        self.frames.binary_search_by_key(&id, |frame| frame.id).ok()
    }

    /// A frame that is active, or a record that has outlived its call.
    pub fn frame(&self, id: FrameId) -> Option<&Frame> {
        match self.position(id) {
            Some(index) => Some(&self.frames[index]),
            None => self.retained_frames.get(&id),
        }
    }

    /// The frames that are active, and then the records that have outlived their call.
    pub(super) fn live_frames(&self) -> impl Iterator<Item = &Frame> {
        self.frames.iter().chain(self.retained_frames.values())
    }

    /// The frame whose calling sequence is now running, or about to.
    pub fn being_built(&self) -> Option<&Frame> {
        self.building.last().filter(|frame| frame.height == self.frames.len())
    }

    /// The first cell of the field of `frame` that has this role.
    pub fn cell(&self, frame: &Frame, role: Role) -> Option<Value> {
        let field = self.header[frame.routine].field(role)?;
        Some(self.memory.get(frame.address(field)))
    }

    /// What held the closure through which `frame` was called, if it was called as a closure.
    pub fn called_through(&self, frame: &Frame) -> Option<&'h str> {
        match &self.header[frame.site?].callee {
            Callee::Closure(parameter) => Some(parameter),
            Callee::Routine(_) => None,
        }
    }

    /// The frame of the function that the frame of an inner block is a part of. Any other frame is
    /// its own.
    pub fn function_frame<'s>(&'s self, mut frame: &'s Frame) -> &'s Frame {
        while self.header.is_inner_block(frame.routine)
            && let Some(outer) = frame.caller.and_then(|id| self.frame(id))
            && outer.id < frame.id
        {
            frame = outer;
        }
        frame
    }

    /// The frames of the inner blocks that are open in the frame at `position`, outermost first.
    pub fn open_blocks(&self, position: usize) -> &[Frame] {
        let newer = &self.frames[position + 1..];
        let blocks = newer.iter().take_while(|frame| self.header.is_inner_block(frame.routine));
        &newer[..blocks.count()]
    }

    /// The active frames that a reader counts as activations, oldest first.
    pub fn activations(&self) -> impl DoubleEndedIterator<Item = &Frame> + Clone {
        self.frames.iter().filter(|frame| self.header.is_activation(frame.routine))
    }

    /// How many [activations](Self::activations) there are.
    pub fn call_depth(&self) -> usize {
        self.top().map_or(0, |top| top.call_depth)
    }

    /// The label of `frame`. If an older frame has that label too, the ordinal follows: `Pay #2`.
    /// An inner block has the title of its function.
    pub fn title(&self, frame: &Frame) -> String {
        let frame = self.function_frame(frame);
        if self.header.is_startup(frame.routine) {
            return self.header.shown_name(frame.routine).to_owned();
        }

        let is_ambiguous =
            self.live_frames().any(|older| older.id < frame.id && older.label == frame.label);

        if is_ambiguous {
            format!("{} #{}", frame.label, frame.ordinal)
        } else {
            frame.label.to_string()
        }
    }
}
