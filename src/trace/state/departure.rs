//! How and where a frame went, for the sentences about what it left behind: a block that nothing
//! else points to, or a pointer to one of its variables.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::{Frame, State};
use crate::settings::Allocation;
use crate::trace::{Address, FrameId, RoutineId, RoutineKind, StatementId, Value};

/// The words that start a statement which leaves its routine at once.
const EXIT_KEYWORDS: &[&str] = &["return", "exit"];

/// So many of the frames that have gone, and that a pointer was made to, are remembered.
const MAX_DEPARTED: usize = 4_096;

/// The end of a frame.
#[derive(Clone, Copy, Debug)]
pub struct Departure {
    pub manner: Manner,
    /// The routine that returned or was removed, or the block that ended.
    pub routine: RoutineId,
    pub line: u32,
}

/// The ways in which a frame can go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Manner {
    Returned,
    /// The function that the program starts with has returned, so the program is over.
    Finished,
    /// Control has left the block that it was for.
    Ended,
    /// An exception or a `goto` has removed it.
    Unwound,
    /// It had outlived its call, and has now been released from the heap.
    Released,
}

/// A frame that has gone, and that some pointer may still lead into.
#[derive(Clone, Copy)]
pub struct DepartedFrame {
    pub routine: RoutineId,
    pub fp: Address,
    pub departure: Departure,
}

/// What a replay remembers of the frames that have gone.
#[derive(Clone, Default)]
pub(super) struct Departures {
    /// The active frames that the program has stored an address within.
    addressed: BTreeSet<FrameId>,
    departed: BTreeMap<FrameId, DepartedFrame>,
    /// The line of a `return` that is leaving the blocks around it.
    pub returning: Option<u32>,
}

impl State<'_> {
    /// The frame `id`, if it has gone and a pointer into it had been stored.
    pub fn departed(&self, id: FrameId) -> Option<DepartedFrame> {
        self.departures.departed.get(&id).copied()
    }

    /// Takes note of a stored value that points into a frame. Those that a calling sequence stores
    /// go before that frame does.
    #[inline]
    pub(super) fn note_address(&mut self, value: Value) {
        if let Some(id) = value.frame()
            && self.being_built().is_none()
            && self.position(id).is_some()
        {
            self.departures.addressed.insert(id);
        }
    }

    /// Takes note that `frame` has just been popped, by a return or else by unwinding.
    pub(super) fn depart(&mut self, frame: &Frame, is_unwound: bool) {
        let was_addressed = self.departures.addressed.remove(&frame.id);
        let is_block = self.header[frame.routine].kind == RoutineKind::Block;
        if !was_addressed && !is_block && self.ledger.cells.is_empty() {
            return;
        }

        let departure = self.departure_of(frame, is_unwound);
        let is_returning = is_block && departure.manner != Manner::Ended;
        self.departures.returning = is_returning.then_some(departure.line);

        if was_addressed {
            let departed = &mut self.departures.departed;
            departed.insert(
                frame.id,
                DepartedFrame { routine: frame.routine, fp: frame.fp, departure },
            );
            if departed.len() > MAX_DEPARTED {
                departed.pop_first();
            }
        }

        // A static record keeps its values, and one on the heap keeps them until it is released.
        if self.header.discipline.alloc == Allocation::Stack {
            self.drop_frame_pointers(frame, departure);
        }
        if is_unwound {
            self.drop_result(frame);
        }
    }

    /// How `frame`, which is no longer on the stack, went.
    pub(super) fn departure_of(&self, frame: &Frame, is_unwound: bool) -> Departure {
        let header = self.header;
        let exit_line = frame.statement.filter(|&id| self.is_exit(id)).map(|id| header[id].line);
        let exit_line = exit_line.or(self.departures.returning);
        let line = exit_line.unwrap_or(frame.line);

        let is_block = |routine: RoutineId| header[routine].kind == RoutineKind::Block;
        if is_block(frame.routine) && exit_line.is_none() && !is_unwound {
            return Departure { manner: Manner::Ended, routine: frame.routine, line };
        }

        // A `return` within a block is told of as the return of its function.
        let mut callers = self.frames.iter().rev().skip_while(|older| is_block(older.routine));
        let function = if is_block(frame.routine) { callers.next() } else { None };
        let function = function.unwrap_or(frame);

        let is_first = header.has_startup() && function.caller == Some(FrameId::MAIN);
        let manner = match (is_unwound, is_first) {
            _ if frame.outlives => Manner::Released,
            (true, _) => Manner::Unwound,
            (false, true) => Manner::Finished,
            (false, false) => Manner::Returned,
        };
        Departure { manner, routine: function.routine, line }
    }

    /// Whether a statement leaves its routine at once.
    fn is_exit(&self, statement: StatementId) -> bool {
        let text = self.header.source.slice(self.header[statement].span);
        let first_word = text.split(|ch: char| !ch.is_alphanumeric() && ch != '_').next();
        first_word
            .is_some_and(|word| EXIT_KEYWORDS.iter().any(|key| word.eq_ignore_ascii_case(key)))
    }
}
