//! The heap. It holds three kinds of thing, and each is freed in its own way.
//!
//! - A block that `new` makes lasts until the program disposes of it. That is in this file, with
//!   the allocator; start at [`AbstractMachine::allocate`].
//! - An activation record lasts as long as something refers to it: see `records.rs`.
//! - The elements of a dynamic array are collected along with strings: see `collector.rs`.

mod collector;
mod records;

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

pub(super) use collector::Collector;
pub(super) use records::CollectionPoint;

use super::frames::FrameInfo;
use super::pointers::BlockContents;
use super::{AbstractMachine, Sink, Stop};
use crate::compile::instruction::Operand;
use crate::trace::{Address, BlockId, Event, Fault, FrameId, Header, Memory, Owner, TypeId, Value};

/// Some neighbouring cells of the data area.
#[derive(Clone, Copy, Default)]
pub(super) struct HeapCells {
    /// The lowest address.
    pub start: Address,
    pub size: u32,
}

impl HeapCells {
    pub fn addresses(self) -> Range<Address> {
        self.start..self.start + self.size
    }
}

/// A record on the heap that has been allocated for a call, whose routine has no frame yet.
pub(super) struct PendingRecord {
    /// How many frames were active when it was allocated.
    frames_below: usize,
    cells: HeapCells,
}

/// Which cells of the heap are in use, and for what. The cells themselves are in [`Memory`].
pub(super) struct Heap {
    /// Where the heap starts: at the end of the data area that the stack does not have.
    base: Address,
    grows_down: bool,
    /// How far from the base cells have been handed out.
    extent: u32,
    /// The starts of the ranges that have been freed, by size. They are never split or joined.
    free_lists: HashMap<u32, Vec<Address>>,
    /// Every block that was made, by its number less 1. One that has been freed has no cells.
    blocks: Vec<HeapCells>,
    /// For each block that the program has freed, by its number less 1, the op that did so.
    freeing_ops: Vec<u32>,
    /// What each block holds that is allocated, and that was asked for in bytes.
    pub contents: foldhash::HashMap<BlockId, BlockContents>,
    pub pending_records: Vec<PendingRecord>,
    /// The frames whose call is over, but whose record may still be referred to.
    pub retained: BTreeMap<FrameId, FrameInfo>,
    /// The elements of the local arrays that belong to a record but lie outside it.
    frame_arrays: HashMap<FrameId, Vec<HeapCells>>,
    /// The step before which it is not worth looking for unreachable records again.
    next_record_collection: u64,
}

impl Heap {
    /// An empty heap, which grows towards the stack.
    pub fn new(header: &Header) -> Self {
        let grows_down = header.push_step() > 0;
        Self {
            base: if grows_down { Memory::END } else { header.static_size },
            grows_down,
            extent: 0,
            free_lists: HashMap::new(),
            blocks: Vec::new(),
            freeing_ops: Vec::new(),
            contents: foldhash::HashMap::default(),
            pending_records: Vec::new(),
            retained: BTreeMap::new(),
            frame_arrays: HashMap::new(),
            next_record_collection: 0,
        }
    }

    /// Whether `block` has been made and not yet freed.
    #[inline]
    pub fn is_allocated(&self, block: BlockId) -> bool {
        self.blocks.get(block_index(block)).is_some_and(|cells| cells.size > 0)
    }

    /// The lowest address of a block that is allocated.
    pub fn block_address(&self, block: BlockId) -> Address {
        self.blocks[block_index(block)].start
    }

    /// Makes a block of cells that have been allocated. Its number is never used again, which is
    /// how a pointer to it can be seen to dangle.
    fn add_block(&mut self, cells: HeapCells) -> BlockId {
        self.blocks.push(cells);
        self.freeing_ops.push(0);
        BlockId(self.blocks.len() as u32)
    }

    /// Frees all but the first `size` cells of a block.
    pub fn shrink_block(&mut self, block: BlockId, size: u32) {
        let cells = &mut self.blocks[block_index(block)];
        let spare = HeapCells { start: cells.start + size, size: cells.size - size };
        cells.size = size;
        if spare.size > 0 {
            self.free(spare);
        }
    }

    /// Frees a block, and returns the cells that it had.
    fn free_block(&mut self, block: BlockId) -> HeapCells {
        let cells = std::mem::take(&mut self.blocks[block_index(block)]);
        self.free(cells);
        cells
    }

    /// Frees the records of the pending calls that began with at least `height` frames active.
    pub fn free_pending_records(&mut self, height: usize) {
        while let Some(record) = self.pending_records.pop_if(|record| record.frames_below >= height)
        {
            self.free(record.cells);
        }
    }

    fn free(&mut self, cells: HeapCells) {
        self.free_lists.entry(cells.size).or_default().push(cells.start);
    }

    /// Takes the range of exactly `size` cells that was freed last, if there is one.
    fn reuse(&mut self, size: u32) -> Option<Address> {
        self.free_lists.get_mut(&size)?.pop()
    }

    /// Takes `size` cells that have never been used, and returns the lowest.
    fn grow(&mut self, size: u32) -> Address {
        self.extent += size;
        if self.grows_down { self.base - self.extent } else { self.base + self.extent - size }
    }
}

#[inline]
fn block_index(block: BlockId) -> usize {
    block.0 as usize - 1
}

impl<S: Sink> AbstractMachine<'_, S> {
    /// Takes `size` cells from the heap, and makes them unset.
    fn allocate(&mut self, size: u32) -> Result<HeapCells, Stop> {
        let start = match self.heap.reuse(size) {
            Some(start) => start,
            None => {
                // The heap and the stack share one limit, so what one takes the other loses.
                self.check_room(size)?;
                self.stack_room -= u64::from(size);
                self.heap.grow(size)
            }
        };

        self.clear(start, size)?;
        Ok(HeapCells { start, size })
    }

    /// Makes a block for a value of type `ty`, and writes a pointer to it to `to`.
    pub fn new_block(&mut self, to: &Operand, ty: TypeId) -> Result<(), Stop> {
        let (block, address) = self.allocate_block(self.header.types[ty].size)?;

        self.write(to, Value::cell_address(address, block.into()))?;
        self.log(|_| Event::New { block, address, ty, cells: None, length: None, bytes: None })
    }

    /// Makes a block of `size` unset cells, and gives its number and its address.
    pub fn allocate_block(&mut self, size: u32) -> Result<(BlockId, Address), Stop> {
        let cells = self.allocate(size)?;
        Ok((self.heap.add_block(cells), cells.start))
    }

    /// Frees the block that `pointer` points to.
    pub fn dispose(&mut self, pointer: &Operand) -> Result<(), Stop> {
        let block = self.read(pointer)?.owner().and_then(Owner::block).ok_or(Fault::Nil)?;
        if !self.heap.is_allocated(block) {
            return Err(self.double_free(block));
        }
        // The elements of a dynamic array are not the program's to free.
        if self.collector.manages(block) {
            return Err(Fault::Nil.into());
        }
        self.dispose_block(block)
    }

    /// Frees a block that is allocated, as the program has asked.
    pub fn dispose_block(&mut self, block: BlockId) -> Result<(), Stop> {
        self.heap.contents.remove(&block);
        self.heap.free_block(block);
        self.heap.freeing_ops[block_index(block)] = self.next_op.saturating_sub(1) as u32;
        self.log(|_| Event::Dispose { block })
    }

    /// The line in which the program freed `block`.
    #[cold]
    pub fn line_that_freed(&self, block: BlockId) -> u32 {
        let op = self.heap.freeing_ops[block_index(block)];
        let span = self.compiled.span(self.code.address(op as usize));
        self.header.source.line_of(span.start)
    }

    /// The fault for a pointer that is followed to `block`, which has been freed.
    #[cold]
    pub fn dangling_pointer(&self, block: BlockId) -> Stop {
        let freed_at = Some(self.line_that_freed(block));
        Fault::DanglingPointer { block: Some(block), freed_at }.into()
    }

    /// The fault for freeing `block` again.
    #[cold]
    pub fn double_free(&self, block: BlockId) -> Stop {
        Fault::DoubleFree { block, freed_at: self.line_that_freed(block) }.into()
    }
}
