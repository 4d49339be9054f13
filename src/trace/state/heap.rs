//! The heap of a state: the events that change it, and the search for blocks that have leaked.
//!
//! As in `apply.rs`, a function that applies an event returns `None` if the event does not fit.

use super::{RunPoint, State};
use crate::settings::Limits;
use crate::trace::{Address, ArrayStorage, BlockId, FrameId, Owner, TypeId, TypeKind};

/// How many freed blocks are remembered, so that a figure can show where a dangling pointer led.
const MAX_DISPOSED: usize = 32;

/// The search for leaks gives up rather than look at more cells than this.
const MAX_SCANNED_CELLS: u32 = 50_000;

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
}

/// Some adjacent cells that may hold pointers.
struct CellRange {
    start: Address,
    size: u32,
}

impl State<'_> {
    /// Places the frame that is being built in a record on the heap.
    pub(super) fn allocate_record(&mut self, fp: Address) -> Option<RunPoint> {
        self.building.last_mut()?.fp = fp;
        Some(RunPoint::Between)
    }

    /// Frees the record of a call that has returned.
    pub(super) fn release_record(&mut self, frame: FrameId) -> Option<RunPoint> {
        self.retained_frames.remove(&frame).map(RunPoint::Release)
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

        // The moment `new` is not for the elements of a dynamic array.
        Some(if block.is_array { RunPoint::Between } else { RunPoint::New(id) })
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
        let block = self.blocks.remove(&id)?;
        self.disposed.push_front((id, block));
        self.disposed.truncate(MAX_DISPOSED);
        Some(RunPoint::Dispose(id))
    }

    /// Removes a block that nothing refers to. No pointer can dangle, so it is not remembered.
    pub(super) fn collect(&mut self, id: BlockId) -> Option<RunPoint> {
        self.blocks.remove(&id)?;
        Some(RunPoint::Between)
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

    /// The blocks on the heap that no chain of pointers leads to from a frame or the static area,
    /// for figures to mark as leaked. None are reported where some pointer may be out of sight, nor
    /// if finding them would mean scanning too many cells.
    pub fn leaked(&self) -> Vec<BlockId> {
        if self.blocks.is_empty() || !self.are_all_roots_known() {
            return Vec::new();
        }

        // This is the mark phase of a collector. A block is marked by leaving `unreached`.
        let mut unreached = self.blocks.clone();
        let mut pending = self.roots();
        let mut scanned_cells: u32 = 0;

        while let Some(range) = pending.pop() {
            scanned_cells = scanned_cells.saturating_add(range.size);
            if scanned_cells > MAX_SCANNED_CELLS {
                return Vec::new();
            }

            for offset in 0..range.size {
                let value = self.memory.get(range.start.wrapping_add(offset));
                // A pointer carries its owner: the block or the frame that it points into.
                if let Some(id) = value.owner().and_then(Owner::block)
                    && let Some(block) = unreached.remove(&id)
                {
                    pending.push(CellRange { start: block.address, size: block.size });
                }
            }
        }

        unreached.into_keys().collect()
    }

    /// Whether each pointer into the heap from outside it lies in one of the [roots](Self::roots).
    fn are_all_roots_known(&self) -> bool {
        // Within a statement a register may hold a pointer, and so may a frame that is half built.
        let is_between_statements = matches!(
            self.point,
            RunPoint::Statement { .. }
                | RunPoint::Marker(_)
                | RunPoint::Enter
                | RunPoint::Leave
                | RunPoint::End
        );
        if !is_between_statements || !self.building.is_empty() {
            return false;
        }

        // The elements of an array that lies past its frame are in no field.
        let mut types = self.header.types.all().iter();
        !types.any(|ty| matches!(ty.kind, TypeKind::Flexible { home: ArrayStorage::Frame, .. }))
    }

    /// Where the search for reachable blocks starts: the fields of each frame, and the static area.
    fn roots(&self) -> Vec<CellRange> {
        let mut roots = Vec::new();
        for frame in self.live_frames() {
            for field in self.header[frame.routine].frame_fields() {
                roots.push(CellRange { start: frame.address(field), size: field.size });
            }
        }

        roots.push(CellRange { start: 0, size: self.header.static_size });
        roots
    }
}
