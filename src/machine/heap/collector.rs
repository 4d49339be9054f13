//! Strings and dynamic arrays, which a program never frees itself.
//!
//! Now and then, those that no cell or register refers to are collected. The collector is
//! conservative: it scans every cell that was ever written, whether or not it is still in use.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::machine::{AbstractMachine, Sink, Stop};
use crate::trace::{BlockId, Event, Fault, Value};

/// How many cells or characters may be copied for each step that `max-steps` allows.
const COPIED_PER_STEP: u64 = 4;
/// A lower `max-steps` than this does not lower the limit on copying any further.
const MIN_STEPS_FOR_COPYING: u64 = 1 << 24;
/// One instruction may copy so many cells before it is counted as copying at all.
const FREE_CELLS_PER_COPY: u64 = 16;
/// Making a string or an array takes as long as copying this many cells.
const ALLOCATION_TIME: u64 = 96;
/// A string or an array takes as much room as this many cells, apart from its contents.
const ALLOCATION_ROOM: u64 = 4;
/// At least this much is allocated from one routine collection to the next.
const MIN_COLLECTION_INTERVAL: u64 = 1 << 16;

/// What the collector of strings and dynamic arrays keeps between collections. Sizes are in cells
/// or characters, which count alike.
#[derive(Default)]
pub(in crate::machine) struct Collector {
    /// The blocks that hold the elements of dynamic arrays.
    arrays: BTreeSet<BlockId>,
    /// The numbers of the strings that have been collected, lowest last, to be used again.
    free_text_numbers: Vec<u32>,
    /// The total length of the strings that are not yet known to be garbage.
    text_size: u64,
    /// How much has been allocated since the last collection.
    allocated: u64,
    /// How much the last collection had to scan.
    scanned: u64,
    /// How much has been copied in the whole run.
    copied: u64,
}

impl Collector {
    /// Whether `block` is one that the collector frees.
    pub fn manages(&self, block: BlockId) -> bool {
        self.arrays.contains(&block)
    }
}

/// What the mark phase has found.
struct GarbageMarks {
    /// By the number of a string: whether anything refers to it.
    is_text_used: Vec<bool>,
    unused_arrays: BTreeSet<BlockId>,
    /// How many strings and values were looked at.
    scanned: u64,
}

impl<S: Sink> AbstractMachine<'_, S> {
    /// Counts work that is in proportion to a length. An instruction is one step however much it
    /// copies, so this has a limit of its own.
    #[inline]
    pub fn charge_copying(&mut self, cells: u64) -> Result<(), Stop> {
        self.collector.copied += cells.saturating_sub(FREE_CELLS_PER_COPY);

        if self.collector.copied / COPIED_PER_STEP > self.limits.steps.max(MIN_STEPS_FOR_COPYING) {
            return Err(Fault::MaxCopying { limit: self.limits.steps }.into());
        }
        Ok(())
    }

    /// Counts an allocation of `size`, and collects if that is due. This comes before the
    /// allocation, since nothing would yet refer to what is new.
    fn before_allocation(&mut self, size: u64) -> Result<(), Stop> {
        self.charge_copying(size + ALLOCATION_TIME)?;
        self.collector.allocated += size + ALLOCATION_ROOM;

        // Waiting until as much is allocated as was scanned keeps the time of collections linear.
        if self.collector.allocated > self.collector.scanned.max(MIN_COLLECTION_INTERVAL) {
            self.collect_garbage()?;
        }
        Ok(())
    }

    /// Makes a block for at least `cells` cells of a dynamic array.
    pub fn new_array_block(&mut self, cells: u32) -> Result<BlockId, Stop> {
        self.before_allocation(cells.into())?;

        // Sizes are rounded up a little, so that an array that grows can use its old blocks again.
        let granularity = (cells.next_power_of_two() / 8).max(1);
        let allocated = self.allocate(cells.next_multiple_of(granularity))?;

        let block = self.heap.add_block(allocated);
        self.collector.arrays.insert(block);
        Ok(block)
    }

    /// Makes a string, and returns the value that refers to it.
    pub fn new_text(&mut self, text: Arc<[char]>) -> Result<Value, Stop> {
        let length = text.len() as u64;
        self.before_allocation(length)?;

        // The limit is on the strings in use, so garbage must not count towards it. A program that
        // stays near the limit collects often, and is charged for that.
        if self.collector.text_size + length > self.limits.text {
            self.collect_garbage()?;
            self.charge_copying(self.collector.scanned)?;
        }
        self.collector.text_size += length;
        if self.collector.text_size > self.limits.text {
            return Err(Fault::MaxStrings { limit: self.limits.text }.into());
        }

        let number = self.collector.free_text_numbers.pop().unwrap_or(self.memory.text_count());
        self.log(|_| Event::Text { number, text: text.iter().collect() })?;
        self.memory.set_text(number, text);
        Ok(Value::Text(number))
    }

    /// Frees the strings and the dynamic arrays that nothing refers to.
    fn collect_garbage(&mut self) -> Result<(), Stop> {
        let marks = self.mark_garbage();
        self.collector.allocated = 0;
        self.collector.scanned = marks.scanned;

        self.sweep_texts(&marks.is_text_used);
        self.sweep_arrays(marks.unused_arrays)
    }

    fn mark_garbage(&self) -> GarbageMarks {
        let text_count = self.memory.text_count();
        let mut marks = GarbageMarks {
            is_text_used: vec![false; text_count as usize],
            unused_arrays: self.collector.arrays.clone(),
            scanned: text_count.into(),
        };

        for value in self.memory.cells().chain(&self.registers).chain(&self.exception_values) {
            marks.scanned += 1;
            match value {
                Value::Text(number) => marks.is_text_used[*number as usize] = true,
                Value::Address { owner, .. } => {
                    if let Some(block) = owner.block() {
                        marks.unused_arrays.remove(&block);
                    }
                }
                _ => {}
            }
        }

        marks
    }

    fn sweep_texts(&mut self, is_used: &[bool]) {
        self.collector.free_text_numbers.clear();
        self.collector.text_size = 0;

        // The literals have the first numbers. The code refers to them, so they are never freed.
        let first_made = self.header.literals.len() as u32;
        for number in (first_made..self.memory.text_count()).rev() {
            if is_used[number as usize] {
                self.collector.text_size += self.memory.text(Value::Text(number)).len() as u64;
            } else {
                self.memory.set_text(number, Arc::default());
                self.collector.free_text_numbers.push(number);
            }
        }
    }

    fn sweep_arrays(&mut self, unused: BTreeSet<BlockId>) -> Result<(), Stop> {
        for block in unused {
            self.collector.arrays.remove(&block);
            let cells = self.heap.free_block(block);

            // What the cells held would otherwise keep other things alive at the next collection.
            self.clear(cells.start, cells.size)?;
            self.log(|_| Event::Collect { block })?;
        }
        Ok(())
    }
}
