//! The blocks that there is no room for, gathered into folds.

use foldhash::{HashMap, HashSet};

use super::pointers_in;
use crate::trace::{BlockId, State};

/// How many arrows a fold has to the blocks that are drawn, at most.
const MAX_EXITS: usize = 6;

/// Some blocks that one small box stands for.
pub struct Fold {
    pub first: BlockId,
    pub count: usize,
    /// Whether they have all leaked.
    pub is_leaked: bool,
    /// The blocks that they point to and that are drawn, each with the offset of the pointer.
    pub exits: Vec<(u32, BlockId)>,
}

/// Sorts the blocks that are not drawn into folds.
pub struct Folder<'f> {
    state: &'f State<'f>,
    drawn: &'f HashSet<BlockId>,
    leaked: &'f HashSet<BlockId>,
    pub folds: Vec<Fold>,
    /// For each block that is folded, the index of its fold.
    homes: HashMap<BlockId, usize>,
}

impl<'f> Folder<'f> {
    pub fn new(
        state: &'f State<'f>,
        drawn: &'f HashSet<BlockId>,
        leaked: &'f HashSet<BlockId>,
    ) -> Self {
        Self { state, drawn, leaked, folds: Vec::new(), homes: HashMap::default() }
    }

    /// The first block of the fold that stands for `block`, if one does.
    pub fn home_of(&self, block: BlockId) -> Option<BlockId> {
        self.homes.get(&block).map(|&fold| self.folds[fold].first)
    }

    /// Makes a fold of `first` and of what it leads to, such as the rest of a list or a subtree,
    /// unless it is drawn or folded already.
    pub fn fold_from(&mut self, first: BlockId) {
        if self.is_loose(first) {
            let fold = self.new_fold(first);
            self.gather(first, fold);
        }
    }

    /// Folds the blocks that nothing drawn leads to: the leaked into one fold, and the others into
    /// another.
    pub fn fold_rest(&mut self) {
        let mut leaked_fold = None;
        let mut live_fold = None;
        for &block in self.state.blocks.keys() {
            if !self.is_loose(block) {
                continue;
            }
            let is_leaked = self.leaked.contains(&block);
            let slot = if is_leaked { &mut leaked_fold } else { &mut live_fold };
            let fold = *slot.get_or_insert_with(|| self.new_fold(block));
            self.gather(block, fold);
        }
    }

    /// Whether `block` is on the heap, and is neither drawn nor folded.
    fn is_loose(&self, block: BlockId) -> bool {
        !self.drawn.contains(&block)
            && !self.homes.contains_key(&block)
            && self
                .state
                .blocks
                .get(&block)
                .is_some_and(|found| !super::is_forgotten(found, self.leaked.contains(&block)))
    }

    fn new_fold(&mut self, first: BlockId) -> usize {
        let is_leaked = self.leaked.contains(&first);
        self.folds.push(Fold { first, count: 0, is_leaked, exits: Vec::new() });
        self.folds.len() - 1
    }

    /// Puts `start` into `fold`, with each loose block that it leads to.
    fn gather(&mut self, start: BlockId, fold: usize) {
        let state = self.state;
        let mut pending = vec![start];
        self.homes.insert(start, fold);

        while let Some(block) = pending.pop() {
            self.folds[fold].count += 1;
            for (offset, value) in pointers_in(state, &state.blocks[&block]) {
                let Some(target) = value.owner().and_then(|owner| owner.block()) else { continue };

                // A fold of leaked blocks must not count any that are in use.
                let is_alike = self.leaked.contains(&target) == self.folds[fold].is_leaked;
                if is_alike && self.is_loose(target) {
                    self.homes.insert(target, fold);
                    pending.push(target);
                } else if self.drawn.contains(&target) {
                    self.folds[fold].add_exit(offset, target);
                }
            }
        }
    }
}

impl Fold {
    fn add_exit(&mut self, offset: u32, target: BlockId) {
        let is_known = self.exits.iter().any(|&(_, known)| known == target);
        if !is_known && self.exits.len() < MAX_EXITS {
            self.exits.push((offset, target));
        }
    }
}
