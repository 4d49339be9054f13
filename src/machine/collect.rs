//! Strings and dynamic arrays, which a program never gives back itself. Now and then, those that no
//! cell or register refers to are collected.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Machine, Sink, Stop};
use crate::trace::{BlockId, Event, Fault, Value};

/// How many cells or characters may be moved for each step that `max-steps` allows.
const MOVED_PER_STEP: u64 = 4;
/// How much may be made before the first collection.
const LEAST_ALLOWANCE: u64 = 1 << 16;

#[derive(Default)]
pub struct Collector {
    /// The blocks that hold the elements of dynamic arrays.
    pub arrays: BTreeSet<BlockId>,
    /// The numbers of strings that are free.
    spare: Vec<u32>,
    /// The characters in strings that are not yet known to be unused.
    held: u64,
    /// What has been made since the last collection, and how much that one had to look through.
    made: u64,
    searched: u64,
    moved: u64,
}

impl<S: Sink> Machine<'_, S> {
    /// Counts work that is in proportion to a length.
    #[inline]
    pub(super) fn charge(&mut self, cells: u64) -> Result<(), Stop> {
        const FREE: u64 = 16;
        self.collector.moved += cells.saturating_sub(FREE);
        match self.collector.moved / MOVED_PER_STEP > self.limits.steps.max(1 << 24) {
            true => Err(Fault::MaxCopying { limit: self.limits.steps }.into()),
            false => Ok(()),
        }
    }

    /// Called before something of `size` is made, while all that is in use can still be found.
    pub(super) fn make_room(&mut self, size: u64) -> Result<(), Stop> {
        /// Making anything takes as long as moving this many cells.
        const OVERHEAD: u64 = 96;
        self.charge(size + OVERHEAD)?;
        self.collector.made += size + 4;
        let is_due = self.collector.made > self.collector.searched.max(LEAST_ALLOWANCE);
        if is_due { self.collect_unused() } else { Ok(()) }
    }

    pub(super) fn new_text(&mut self, text: Arc<[char]>) -> Result<Value, Stop> {
        let length = text.len() as u64;
        self.make_room(length)?;
        if self.collector.held + length > self.limits.text {
            self.collect_unused()?;
            self.charge(self.collector.searched)?;
        }
        self.collector.held += length;
        if self.collector.held > self.limits.text {
            return Err(Fault::MaxStrings { limit: self.limits.text }.into());
        }
        let number = self.collector.spare.pop().unwrap_or(self.memory.text_count());
        self.log(|_| Event::Text { number, text: text.iter().collect() })?;
        self.memory.set_text(number, text);
        Ok(Value::Text(number))
    }

    fn collect_unused(&mut self) -> Result<(), Stop> {
        let mut is_used = vec![false; self.memory.text_count() as usize];
        let (mut unused, mut searched) = (self.collector.arrays.clone(), is_used.len() as u64);
        for value in self.memory.cells().chain(&self.registers).chain(&self.loads) {
            searched += 1;
            match value {
                Value::Text(number) => is_used[*number as usize] = true,
                Value::Address { owner, .. } => {
                    owner.block().into_iter().for_each(|block| _ = unused.remove(&block))
                }
                _ => {}
            }
        }
        (self.collector.spare, self.collector.held) = (Vec::new(), 0);
        for number in (self.header.literals.len() as u32..self.memory.text_count()).rev() {
            if is_used[number as usize] {
                self.collector.held += self.memory.text(Value::Text(number)).len() as u64;
            } else {
                self.memory.set_text(number, Arc::default());
                self.collector.spare.push(number);
            }
        }
        (self.collector.made, self.collector.searched) = (0, searched);
        for block in unused {
            self.collector.arrays.remove(&block);
            let (address, size) = self.heap.free_block(block);
            self.clear(address, size)?;
            self.log(|_| Event::Collect { block })?;
        }
        Ok(())
    }
}
