//! The machine at one moment of a run, as a replay rebuilds it from the events.
//!
//! Start at [`State`], then read `apply.rs`, which moves a state on by one event. It leaves the
//! heap to `heap.rs`, exceptions and `goto` to `unwind.rs`, and instructions to `processor.rs`.
//! `frame.rs`, `lookup.rs`, `pointers.rs` and `addresses.rs` answer questions about a state, and
//! `snapshot.rs` writes one as JSON.
//!
//! For the sentences about the heap, `ledger/` keeps track of the pointers into it, and
//! `departure.rs` of how frames went. From those `leaks.rs` finds what was lost, and `relink.rs` what
//! a statement did to a structure. `culprit.rs` finds the pointer behind a run-time error,
//! and the cell behind a read that `unset_read.rs` has noted.

mod addresses;
mod apply;
mod culprit;
mod departure;
mod frame;
mod heap;
mod leaks;
mod ledger;
mod lookup;
mod point;
mod pointers;
mod processor;
mod relink;
mod snapshot;
mod unset_read;
mod unwind;

use std::collections::{BTreeMap, VecDeque};

use super::{ActiveCall, Address, BlockId, Cost, FrameId, Header, Memory, RoutineId};
use crate::source::Diagnostic;
pub use addresses::Standing;
use departure::Departures;
pub use departure::{Departure, Manner};
pub use frame::Frame;
use frame::ThunkEvaluation;
pub use heap::HeapBlock;
pub use leaks::Loss;
use ledger::Ledger;
pub use ledger::{LossCause, Place};
pub use point::{NonLocalAccess, RunPoint};
pub use processor::InstructionEffect;
use processor::Processor;
pub use relink::{HeapChange, Relink};
use unset_read::UnsetRead;
pub use unwind::NonLocalExit;
use unwind::{ActiveHandler, PendingException};

/// Memory, the frames and the registers after some event, and what has changed lately.
#[derive(Clone)]
pub struct State<'h> {
    pub header: &'h Header,
    pub memory: Memory,
    /// All that the program has printed.
    pub output: String,

    /// The frames that have been entered and have not returned, oldest first.
    pub frames: Vec<Frame>,
    /// Frames whose calling sequence has begun, oldest first. There are several while a call
    /// is made for the sake of another's argument.
    pub building: Vec<Frame>,
    /// The thunks that are running, oldest first.
    pub thunks: Vec<ThunkEvaluation>,
    /// The display, outermost slot first. Under shallow access, this is the name table.
    pub display: Vec<Option<FrameId>>,
    /// How often each routine has been entered, by the index of the routine.
    activation_counts: Vec<u64>,
    /// How many frames have been entered, which is also the number of the newest.
    frames_made: u32,

    /// Records on the heap whose call has returned.
    pub retained_frames: BTreeMap<FrameId, Frame>,
    /// The blocks on the heap that have not been freed.
    pub blocks: BTreeMap<BlockId, HeapBlock>,
    /// The last few blocks that were disposed of, newest first.
    pub disposed: VecDeque<(BlockId, HeapBlock)>,
    /// The pointers into the heap, from which leaks and changes to a structure are told.
    ledger: Ledger,
    departures: Departures,
    last_unset_read: Option<UnsetRead>,

    /// The `try` statements whose guarded part is running, oldest first.
    pub handlers: Vec<ActiveHandler>,
    /// The last `raise`, or the last `goto` out of a routine.
    pub non_local_exit: Option<NonLocalExit>,
    /// The frames that the last non-local exit has removed, newest first.
    pub removed: Vec<Frame>,
    /// Whether the last raise only sent on an exception that a `finally` part had held up.
    pub is_raised_again: bool,
    /// The exceptions that are waiting for a `finally` part to end, oldest first.
    pending_exceptions: Vec<PendingException>,

    /// The frame pointer.
    pub fp: Address,
    /// The top of the stack: its first free cell.
    pub tos: Address,
    /// The frame that FP points into.
    pub current: FrameId,
    /// The other registers. They are right only where the recording has every instruction.
    pub processor: Processor,

    /// What the last event was.
    pub point: RunPoint,
    /// How many instructions had been executed at the last event.
    pub step: u64,
    /// How many events have been applied, not counting those of single instructions.
    pub event_count: u64,
    /// The accesses to memory as of the last entry or exit.
    pub cost: Cost,

    /// The cells written since the last statement began.
    pub changed: Vec<Address>,
    /// The indexes in `display` of the slots changed since the last statement began.
    pub changed_slots: Vec<usize>,
    /// How many bytes of the output are older than the last statement.
    pub old_output: usize,
    /// Whether a statement has begun, so that the next change starts a new list of changes.
    changes_are_stale: bool,
    step_writes: StepWrites,
}

/// The cells that the current step of a calling or return sequence has written.
#[derive(Clone, Default)]
struct StepWrites {
    cells: Vec<Address>,
    /// Whether the last event was the end of that step.
    is_complete: bool,
}

impl<'h> State<'h> {
    /// The machine before the first event of a run of the program that `header` describes. Not even
    /// the main program has a frame yet. A replay starts from this, and applies each event in turn.
    pub fn new(header: &'h Header) -> Self {
        // A P-machine numbers its cells from 1.
        let fp = if header.is_p_machine() { 1 } else { 0 };
        let tos = header.stack_base();

        Self {
            header,
            memory: Memory::for_replay(header),
            output: String::new(),

            // The stack. `building` is for frames whose calling sequence is under way, and `thunks`
            // for arguments passed by name that are being evaluated.
            frames: Vec::new(),
            building: Vec::new(),
            thunks: Vec::new(),
            display: vec![None; header.slot_count()],
            activation_counts: vec![0; header.routines.len()],
            frames_made: 0,

            // The heap: records that have outlived their calls, and the blocks that the program
            // allocates.
            retained_frames: BTreeMap::new(),
            blocks: BTreeMap::new(),
            disposed: VecDeque::new(),
            ledger: Ledger::default(),
            departures: Departures::default(),
            last_unset_read: None,

            // Exceptions, and a `goto` out of a routine.
            handlers: Vec::new(),
            non_local_exit: None,
            removed: Vec::new(),
            is_raised_again: false,
            pending_exceptions: Vec::new(),

            // The registers. `current` is the frame that FP points into.
            fp,
            tos,
            current: FrameId::MAIN,
            processor: Processor::new(header[RoutineId::MAIN].entry, fp, tos),

            // How far the run has come. `step` counts instructions, and `cost` accesses to memory.
            point: RunPoint::Between,
            step: 0,
            event_count: 0,
            cost: Cost::default(),

            // What has changed lately, for figures to mark.
            changed: Vec::new(),
            changed_slots: Vec::new(),
            old_output: 0,
            changes_are_stale: false,
            step_writes: StepWrites::default(),
        }
    }

    /// The cells that a step of a sequence wrote, if one has just been done.
    pub fn written_by_step(&self) -> Option<&[Address]> {
        if self.step_writes.is_complete { Some(&self.step_writes.cells) } else { None }
    }

    /// An address as figures and states give it.
    pub fn shown_address(&self, address: Address) -> u64 {
        self.header.shown_address(self.memory.renumbered(address))
    }

    /// How many activations there have been, as a reader counts them.
    pub fn activation_count(&self) -> u64 {
        let counts = self.header.routine_ids().zip(&self.activation_counts);
        counts.filter(|&(id, _)| self.header.is_activation(id)).map(|(_, count)| count).sum()
    }

    /// How many cells the static area, the frames and the heap have between them.
    pub fn cells_in_use(&self) -> u64 {
        let frames = self.frames.iter().chain(self.retained_frames.values());
        let in_frames: u64 = frames
            .map(|frame| &self.header[frame.routine])
            .filter(|routine| routine.record.is_none())
            .map(|routine| routine.size())
            .sum();
        let in_blocks: u64 = self.blocks.values().map(|block| u64::from(block.size)).sum();
        u64::from(self.header.static_size) + in_frames + in_blocks
    }

    /// The active routines and the line that each has reached, oldest first.
    pub fn chain_of_calls(&self) -> Vec<ActiveCall> {
        self.frames
            .iter()
            .map(|frame| ActiveCall { routine: frame.routine, line: frame.line })
            .collect()
    }

    /// The run-time error, if that is where the run stands.
    pub fn failure(&self) -> Option<Diagnostic> {
        let RunPoint::Error(fault, span) = &self.point else { return None };
        Some(fault.diagnostic(self.header, *span, &self.chain_of_calls()))
    }
}
