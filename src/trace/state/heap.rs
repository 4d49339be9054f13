//! The heap of a state: its blocks, and the events that change them.
//!
//! As in `apply.rs`, a function that applies an event returns `None` if the event does not fit.

use std::ops::Range;

use super::{LossCause, RunPoint, State};
use crate::settings::Limits;
use crate::trace::{Address, BlockId, FrameId, TypeId, TypeKind, Value};

/// How many freed blocks are remembered, so that a figure can show where a dangling pointer led.
const MAX_DISPOSED: usize = 32;

/// A block on the heap: what `new` has made, or the elements of a dynamic array.
#[derive(Clone, Copy, Debug)]
pub struct HeapBlock {
    pub address: Address,
    /// The type of what it holds. For a dynamic array, this is the type of the whole array.
    pub ty: TypeId,
    /// The number of its cells.
    pub size: u32,
    /// Whether it holds the elements of a dynamic array.
    pub is_array: bool,
    /// How many values of type `ty` lie in it, if `malloc` has made it for a row of them. It is 0
    /// while the block has no type.
    pub length: Option<u32>,
    /// The size that was asked for, if that was in bytes.
    pub bytes: Option<u32>,
    pub zeros: ChosenZeros,
}

/// The cells of a block in which the program has stored a zero one at a time, as it stores a key.
/// Zeros that come several at once, as from `calloc` or `memset`, only clear the block.
#[derive(Clone, Copy, Debug, Default)]
pub struct ChosenZeros {
    /// A bit for each of the first cells.
    cells: u64,
    /// The step that last stored a zero in the block.
    last_step: u64,
}

impl ChosenZeros {
    /// Takes note that the instruction `step` has stored a zero `offset` cells into the block.
    fn note(&mut self, offset: u32, step: u64) {
        self.cells = if step == self.last_step { 0 } else { self.cells | Self::bit(offset) };
        self.last_step = step;
    }

    fn bit(offset: u32) -> u64 {
        1_u64.checked_shl(offset).unwrap_or(0)
    }
}

fn is_zero(value: Value) -> bool {
    matches!(value, Value::Integer(0) | Value::Real(0.0) | Value::Char('\0') | Value::Nil)
}

impl HeapBlock {
    /// The addresses of its cells.
    pub fn cells(&self) -> Range<Address> {
        self.address..self.address.saturating_add(self.size)
    }
}

impl State<'_> {
    /// Takes note that `value` is being stored in `cell`, if that puts a zero in a block.
    #[inline]
    pub(super) fn note_zero(&mut self, cell: Address, value: Value) {
        if is_zero(value)
            && let Some((&start, id)) = self.ledger.starts.range(..=cell).next_back()
            && let Some(block) = self.blocks.get_mut(id)
            && block.cells().contains(&cell)
        {
            block.zeros.note(cell - start, self.step);
        }
    }

    /// Whether the cell `offset` cells into `block` has a zero only because the block was cleared.
    pub fn is_only_cleared(&self, block: &HeapBlock, offset: u32) -> bool {
        let value = self.memory.get(block.address.wrapping_add(offset));
        is_zero(value) && block.zeros.cells & ChosenZeros::bit(offset) == 0
    }

    /// Places the frame that is being built in a record on the heap.
    pub(super) fn allocate_record(&mut self, fp: Address) -> Option<RunPoint> {
        self.building.last_mut()?.fp = fp;
        Some(RunPoint::Between)
    }

    /// Frees the record of a call that has returned.
    pub(super) fn release_record(&mut self, frame: FrameId) -> Option<RunPoint> {
        let released = self.retained_frames.remove(&frame)?;
        self.drop_frame_pointers(&released, self.departure_of(&released, false));
        Some(RunPoint::Release(released))
    }

    /// The number of cells in a block: the `cells` of a dynamic array, or else those of `length`
    /// values of type `ty`, or of one.
    pub(super) fn block_size(
        &self,
        ty: TypeId,
        cells: Option<u32>,
        length: Option<u32>,
    ) -> Option<u32> {
        let value_size = self.header.types.get(ty)?.size;
        let size = cells.or(value_size.checked_mul(length.unwrap_or(1)))?;
        (u64::from(size) <= Limits::MAX_CELLS).then_some(size)
    }

    pub(super) fn allocate(&mut self, id: BlockId, block: HeapBlock) -> Option<RunPoint> {
        self.blocks.insert(id, block);
        self.enter_block(id, block.address);

        // The moment `new` is not for the elements of a dynamic array.
        if block.is_array {
            return Some(RunPoint::Between);
        }
        self.ledger.work.made = Some(id);
        Some(RunPoint::New(id))
    }

    /// Gives a block that had no type `length` values of type `ty`, or one.
    pub(super) fn give_type(
        &mut self,
        id: BlockId,
        ty: TypeId,
        length: Option<u32>,
    ) -> Option<RunPoint> {
        let size = self.block_size(ty, None, length)?;
        let block = self.blocks.get_mut(&id)?;
        *block = HeapBlock { ty, size, length, ..*block };
        Some(RunPoint::Between)
    }

    /// Removes a block that the program has freed.
    pub(super) fn dispose(&mut self, id: BlockId) -> Option<RunPoint> {
        let cause = LossCause::HolderFreed { statement: self.running_statement(), holder: id };
        let block = self.remove_block(id, cause)?;
        if self.ledger.work.made.is_some_and(|made| made != id) {
            // The stores so far have only copied its pointers.
            self.ledger.work.stores.clear();
            self.ledger.work.replaced = Some(id);
        }

        let line = self.running().map_or(0, |frame| frame.line);
        self.ledger.freeing_lines.push_front((id, line));
        self.ledger.freeing_lines.truncate(MAX_DISPOSED);
        self.disposed.push_front((id, block));
        self.disposed.truncate(MAX_DISPOSED);
        Some(RunPoint::Dispose(id))
    }

    /// Removes a block that nothing refers to. No pointer can dangle, so it is not remembered.
    pub(super) fn collect(&mut self, id: BlockId) -> Option<RunPoint> {
        // What only its elements pointed to was lost with the array, and not now.
        let cause = self.ledger.histories.get(&id)?.stamp.cause;
        self.remove_block(id, cause)?;
        Some(RunPoint::Between)
    }

    /// Removes a block, and blames `cause` for the end of each pointer in it.
    fn remove_block(&mut self, id: BlockId, cause: LossCause) -> Option<HeapBlock> {
        let block = self.blocks.remove(&id)?;
        self.ledger.histories.remove(&id);
        self.ledger.starts.remove(&block.address);
        self.drop_pointers(block.cells(), |_| cause);
        Some(block)
    }

    /// The last few blocks that were freed, newest first, each with the line that freed it.
    pub fn recently_freed(&self) -> impl Iterator<Item = (BlockId, u32)> {
        self.ledger.freeing_lines.iter().copied()
    }

    /// The block that has been given the cells of `disposed`, if any is known to have.
    pub fn heir_of(&self, disposed: BlockId) -> Option<BlockId> {
        let (_, old) = self.disposed.iter().find(|(id, _)| *id == disposed)?;
        self.ledger.starts.get(&old.address).copied()
    }

    /// The type and the number of the elements in `block`, if it is a row of them.
    pub fn elements(&self, block: &HeapBlock) -> Option<(TypeId, u32)> {
        let types = &self.header.types;
        match types[block.ty].kind {
            TypeKind::Flexible { element, .. } if block.is_array => {
                Some((element, block.size / types[element].size))
            }
            _ => block.length.map(|length| (block.ty, length)),
        }
    }
}
