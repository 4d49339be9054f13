//! The blocks that have leaked, and the statement that lost each.
//!
//! A mark phase finds what is unreachable. Such a block was lost when the last pointer to it went,
//! unless it then still hung on another that was lost later. The stamps of `ledger/` tell which.

use std::cmp::Reverse;

use foldhash::{HashMap, HashSet};

use super::State;
use super::departure::Manner;
use super::ledger::LossCause;
use crate::trace::BlockId;
use crate::trace::moment::Hit;

/// Some blocks that became unreachable together.
#[derive(Clone)]
pub struct Loss {
    /// The block that the last pointer led to.
    pub head: BlockId,
    /// The blocks that could be reached only through the head.
    pub hanging: Vec<BlockId>,
    pub cause: LossCause,
    /// The first point of the run at which the loss was certain.
    pub hit: Hit,
}

impl Loss {
    /// The head, and then the blocks that hang on it.
    pub fn blocks(&self) -> impl Iterator<Item = BlockId> {
        std::iter::once(self.head).chain(self.hanging.iter().copied())
    }

    /// Whether the program kept the blocks to its very end, and only never freed them.
    pub fn is_at_exit(&self) -> bool {
        matches!(self.cause, LossCause::FrameGone { departure, .. } if departure.manner == Manner::Finished)
    }
}

impl State<'_> {
    /// The blocks that have been lost, oldest first, for figures to mark. A block that only a
    /// register may point to is not among them, nor is one that the program kept to its end.
    pub fn leaked(&self) -> Vec<BlockId> {
        let losses = self.all_losses();
        let lost = losses.iter().filter(|loss| !loss.is_at_exit());

        let mut blocks: Vec<BlockId> = lost.flat_map(Loss::blocks).collect();
        blocks.sort_unstable();
        blocks
    }

    /// Each loss so far of some block that the program should have freed, oldest first. The elements
    /// of a dynamic array are collected, so to lose only those is none.
    pub fn losses(&self) -> Vec<&Loss> {
        let is_explicit = |block: BlockId| !self.blocks[&block].is_array;
        self.all_losses().iter().filter(|loss| loss.blocks().any(is_explicit)).collect()
    }

    /// Whether the program kept `block` to its very end, which has come, and never freed it.
    pub fn is_never_freed(&self, block: BlockId) -> bool {
        let has_it = |loss: &Loss| loss.is_at_exit() && loss.blocks().any(|kept| kept == block);
        self.call_depth() == 0 && self.all_losses().iter().any(has_it)
    }

    /// Each loss that is certain, oldest first.
    fn all_losses(&self) -> &[Loss] {
        self.ledger.losses.get_or_init(|| self.find_losses())
    }

    fn find_losses(&self) -> Vec<Loss> {
        let mut unreached = self.unreached_blocks();
        let stamp = |block: BlockId| self.ledger.histories[&block].stamp;

        // The latest loss takes all that it leads to. Of those at one time, the first to be stamped
        // is tried first: a store comes before the end of a temporary.
        let mut candidates: Vec<(Hit, BlockId)> =
            unreached.iter().filter_map(|&block| Some((stamp(block).settled?, block))).collect();
        candidates.sort_unstable_by_key(|&(hit, block)| (Reverse(hit), stamp(block).time, block));

        let mut losses: HashMap<BlockId, Loss> = HashMap::default();
        for (hit, head) in candidates {
            if !unreached.remove(&head) {
                continue;
            }

            let mut hanging = Vec::new();
            let mut pending = vec![head];
            while let Some(block) = pending.pop() {
                for target in self.targets(block) {
                    if unreached.remove(&target) {
                        hanging.push(target);
                        pending.push(target);
                    } else if losses.get(&target).is_some_and(|other| other.hit == hit)
                        && let Some(mut other) = losses.remove(&target)
                    {
                        // What seemed to be a head hangs on this one. The shorter list is moved.
                        if other.hanging.len() > hanging.len() {
                            std::mem::swap(&mut hanging, &mut other.hanging);
                        }
                        hanging.extend(other.blocks());
                    }
                }
            }
            losses.insert(head, Loss { head, hanging, cause: stamp(head).cause, hit });
        }

        let mut losses: Vec<Loss> = losses.into_values().collect();
        losses.sort_unstable_by_key(|loss| (loss.hit, loss.head));
        losses
    }

    /// The blocks that no chain of pointers leads to from outside the heap, nor from a block that a
    /// register may point to. This is the mark phase of a collector.
    fn unreached_blocks(&self) -> HashSet<BlockId> {
        let mut unreached: HashSet<BlockId> = self.blocks.keys().copied().collect();

        let roots = self.ledger.cells.values().filter(|held| held.place.block().is_none());
        let in_doubt = self.ledger.histories.iter().filter(|(_, it)| it.stamp.settled.is_none());
        let mut pending: Vec<BlockId> =
            roots.map(|held| held.target).chain(in_doubt.map(|(&block, _)| block)).collect();

        while let Some(block) = pending.pop() {
            if unreached.remove(&block) {
                pending.extend(self.targets(block));
            }
        }
        unreached
    }
}
