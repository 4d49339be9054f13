//! The ledger of pointers into the heap: which cells hold one, and how each block last lost one.
//!
//! To search for leaks after each statement would take quadratic time. So a block only gets a
//! [`Stamp`] whenever a pointer to it goes. If it is later found to be unreachable, the stamps tell
//! when that began, and why: see `leaks.rs`. This is the Merlin algorithm of Hertz and others.
//!
//! Within a statement a register may hold the only pointer to a block. So a stamp counts only from
//! the next *checkpoint*: a point, such as the start of a statement, where all pointers are in cells.
//! `checkpoint.rs` finds those points, and `place.rs` what a cell is a part of.

mod checkpoint;
mod place;

use std::collections::{BTreeMap, VecDeque};
use std::ops::RangeBounds;
use std::sync::OnceLock;

use foldhash::HashMap;

use super::departure::Departure;
use super::{Frame, Loss, State};
use crate::trace::moment::Hit;
use crate::trace::{
    Address, ArrayStorage, BlockId, Field, FrameId, Header, Owner, Role, RoutineId, StatementId,
    TypeKind, Value,
};
pub use place::Place;

/// No more of one statement's stores are remembered.
const MAX_STORES: usize = 8;

/// What a replay knows of the pointers into the heap.
#[derive(Clone, Default)]
pub(super) struct Ledger {
    /// Each cell that is in use and points into a block, even into one that has been freed.
    pub cells: BTreeMap<Address, HeldPointer>,
    /// The past of each block that has not been freed.
    pub histories: HashMap<BlockId, BlockHistory>,
    /// Those blocks, by address.
    pub starts: BTreeMap<Address, BlockId>,
    /// The last few blocks to be freed, newest first, each with the line that freed it.
    pub freeing_lines: VecDeque<(BlockId, u32)>,
    /// The compiler's temporaries among the `cells`, oldest first.
    temporaries: Vec<Temporary>,
    /// The blocks that have been stamped since the last checkpoint.
    unsettled: Vec<BlockId>,
    /// What has been done to the heap by the statement that is running.
    pub work: HeapWork,
    /// What the statement before that did, and the number of events when it was over.
    pub finished_work: HeapWork,
    pub finished_at: u64,
    /// The losses as of the last event, once they have been asked for. One figure asks many times.
    pub losses: OnceLock<Vec<Loss>>,
}

/// A cell that points into a block.
#[derive(Clone, Copy)]
pub(super) struct HeldPointer {
    pub target: BlockId,
    pub place: Place,
}

/// What has happened to a block.
#[derive(Clone, Copy)]
pub(super) struct BlockHistory {
    pub made_by: Option<StatementId>,
    pub stamp: Stamp,
    /// The cell of the heap that last stopped pointing to it.
    pub cut_from: Option<Place>,
}

/// The last time that a pointer to some block went.
#[derive(Clone, Copy)]
pub(super) struct Stamp {
    pub cause: LossCause,
    /// The number of events at the time.
    pub time: u64,
    /// The first checkpoint after that, once it has come.
    pub settled: Option<Hit>,
}

/// How a pointer to a block went.
#[derive(Clone, Copy, Debug)]
pub enum LossCause {
    /// A statement stored something else in its place.
    Overwritten { statement: Option<StatementId>, place: Place },
    /// A statement freed the block that it was in.
    HolderFreed { statement: Option<StatementId>, holder: BlockId },
    /// The frame that it was in has gone.
    FrameGone { departure: Departure, place: Place },
    /// A statement had it, as the result of a call, and stored it nowhere.
    NotKept { statement: Option<StatementId> },
}

impl LossCause {
    /// The line that is to blame.
    pub fn line(self, header: &Header) -> u32 {
        match self {
            Self::FrameGone { departure, .. } => departure.line,
            Self::Overwritten { statement, .. }
            | Self::HolderFreed { statement, .. }
            | Self::NotKept { statement } => match statement {
                Some(id) => header[id].line,
                // Only what comes before the program's first statement is in none.
                None => header[RoutineId::MAIN].line,
            },
        }
    }
}

/// A cell in which the compiler keeps a pointer for the length of a statement.
#[derive(Clone, Copy)]
struct Temporary {
    cell: Address,
    /// How many frames there were when it was stored.
    height: usize,
    statement: Option<StatementId>,
    time: u64,
}

/// What one statement has done to the heap.
#[derive(Clone, Default)]
pub(super) struct HeapWork {
    pub stores: Vec<PointerStore>,
    pub made: Option<BlockId>,
    /// A block that was freed after that one was made.
    pub replaced: Option<BlockId>,
}

/// A store to a cell that pointed into the heap, or that now does.
#[derive(Clone, Copy, Debug)]
pub struct PointerStore {
    pub cell: Address,
    pub place: Place,
    pub old: Option<BlockId>,
    pub new: Option<BlockId>,
    pub statement: Option<StatementId>,
}

impl State<'_> {
    /// The statement whose code is running.
    pub fn running_statement(&self) -> Option<StatementId> {
        self.running()?.statement
    }

    /// The cells that point into `block`, and where each is.
    pub fn holders(&self, block: BlockId) -> impl Iterator<Item = (Address, Place)> {
        let cells = self.ledger.cells.iter().filter(move |(_, held)| held.target == block);

        // A parameter was stored before its frame had a number, so each place is found anew.
        cells.map(|(&cell, _)| (cell, self.place_of(cell)))
    }

    /// How many cells point into the heap.
    pub fn heap_pointer_count(&self) -> usize {
        self.ledger.cells.len()
    }

    /// The blocks that the cells of `block` point into.
    pub fn targets(&self, block: BlockId) -> impl Iterator<Item = BlockId> {
        let cells = self.blocks.get(&block).map_or(0..0, |block| block.cells());
        self.ledger.cells.range(cells).map(|(_, held)| held.target)
    }

    /// The statement that made `block`, which has not been freed.
    pub fn maker(&self, block: BlockId) -> Option<StatementId> {
        self.ledger.histories.get(&block)?.made_by
    }

    /// Enters in the ledger that `value` is about to be stored in `cell`.
    #[inline]
    pub(super) fn enter_store(&mut self, cell: Address, value: Value) {
        let new = value.owner().and_then(Owner::block);
        let is_about_heap = new.is_some()
            || (!self.ledger.cells.is_empty()
                && self.memory.get(cell).owner().and_then(Owner::block).is_some());
        if is_about_heap {
            self.enter_pointer_store(cell, new);
        }
    }

    fn enter_pointer_store(&mut self, cell: Address, new: Option<BlockId>) {
        let statement = self.running_statement();
        let place = self.place_of(cell);
        let replaced = match new {
            Some(target) => self.ledger.cells.insert(cell, HeldPointer { target, place }),
            None => self.ledger.cells.remove(&cell),
        };
        let old = replaced.map(|held| held.target);

        if self.field_of(place).is_some_and(|field| !field.role.is_variable()) {
            if let Some(old) = old {
                self.stamp(old, LossCause::NotKept { statement });
            }
            let height = self.frames.len();
            let temporary = Temporary { cell, height, statement, time: self.event_count };
            self.ledger.temporaries.push(temporary);
            return;
        }
        if old == new {
            return;
        }

        if let Some(old) = old {
            self.stamp(old, LossCause::Overwritten { statement, place });
            if let (Place::Block { .. }, Some(history)) =
                (place, self.ledger.histories.get_mut(&old))
            {
                history.cut_from = Some(place);
            }
        }

        // The parameters of a frame that is being built are no change to any structure.
        let stores = &mut self.ledger.work.stores;
        if stores.len() < MAX_STORES && place.frame() != Some(FrameId(0)) {
            stores.push(PointerStore { cell, place, old, new, statement });
        }
    }

    /// Takes note that a pointer to `block` has just gone.
    fn stamp(&mut self, block: BlockId, cause: LossCause) {
        let Some(history) = self.ledger.histories.get_mut(&block) else { return };
        if history.stamp.settled.is_some() {
            self.ledger.unsettled.push(block);
        }
        history.stamp = Stamp { cause, time: self.event_count, settled: None };
    }

    /// Takes the pointers in `cells` out of the ledger, and gives each the cause that `blame` finds
    /// for its place. The first pointer to a block is the one that is blamed.
    pub(super) fn drop_pointers(
        &mut self,
        cells: impl RangeBounds<Address>,
        blame: impl Fn(Place) -> LossCause,
    ) {
        if self.ledger.cells.is_empty() {
            return;
        }

        let dropped: Vec<Address> = self.ledger.cells.range(cells).map(|(&cell, _)| cell).collect();
        for cell in dropped.into_iter().rev() {
            if let Some(held) = self.ledger.cells.remove(&cell) {
                self.stamp(held.target, blame(held.place));
            }
        }
    }

    /// Enters a block that has just been made. No variable points to it until one is stored to.
    pub(super) fn enter_block(&mut self, block: BlockId, address: Address) {
        let statement = self.running_statement();
        let cause = LossCause::NotKept { statement };
        let stamp = Stamp { cause, time: self.event_count, settled: None };

        let ledger = &mut self.ledger;
        ledger.histories.insert(block, BlockHistory { made_by: statement, stamp, cut_from: None });
        ledger.starts.insert(address, block);
        ledger.unsettled.push(block);
    }

    /// Takes out the pointers that were in `frame`, which has gone as `departure` says. Its result
    /// is left for [`Self::drop_result`].
    pub(super) fn drop_frame_pointers(&mut self, frame: &Frame, departure: Departure) {
        if self.ledger.cells.is_empty() {
            return;
        }

        let header = self.header;
        let blame = |place| LossCause::FrameGone { departure, place };
        for field in header[frame.routine].fields.iter().rev().filter(|field| !field.is_static) {
            let start = frame.address(field);
            if let Some(elements) = self.elements_past_frame(field, start) {
                self.drop_pointers(elements, blame);
            }
            if matches!(field.role, Role::Parameter | Role::Local) {
                self.drop_pointers(start..start.saturating_add(field.size), blame);
            }
        }
    }

    /// The cells of the array whose descriptor `field` has at `address`, if they belong to its frame.
    fn elements_past_frame(
        &self,
        field: &Field,
        address: Address,
    ) -> Option<std::ops::Range<Address>> {
        let types = &self.header.types;
        let ty = field.ty.filter(|_| !field.is_reference())?;
        let TypeKind::Flexible { element, home: ArrayStorage::Frame, .. } = types[ty].kind else {
            return None;
        };

        let (first, bounds) = self.read_descriptor(ty, address)?;
        let count: i64 = bounds.iter().map(|(low, high)| high + 1 - low).product();
        Some(first..first.saturating_add(count as u32 * types[element].size))
    }

    /// Takes out the pointers in the result of `frame`, which its caller has yet to store.
    pub(super) fn drop_result(&mut self, frame: &Frame) {
        if self.ledger.cells.is_empty() {
            return;
        }
        let Some(field) = self.header[frame.routine].field(Role::Result) else { return };

        let statement = self.running_statement();
        let start = frame.address(field);
        self.drop_pointers(start..start.saturating_add(field.size), |_| LossCause::NotKept {
            statement,
        });
    }
}
