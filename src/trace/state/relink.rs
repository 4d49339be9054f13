//! What the statement that has just ended did to a linked structure, as a lecturer would call it.
//!
//! Nothing here knows a list or a tree by its declaration. A store is judged by the pointers around
//! it, so each kind of [`Relink`] says only what those show to be true.

use serde::Serialize;

use super::State;
use super::ledger::{Place, PointerStore};
use crate::trace::{BlockId, Owner, Role};

/// A path from one block to another is followed for only so many steps.
const MAX_PATH_LENGTH: usize = 1_000;

/// A change to the heap that is worth telling.
#[derive(Clone, Copy)]
pub struct HeapChange {
    pub kind: Relink,
    pub store: PointerStore,
}

/// The kinds of change. The *holder* is the block that was stored to, *old* is the block that the
/// cell pointed to, and *new* is the one that it points to now.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Relink {
    /// New has just been made, and a variable points to it.
    Made,
    /// New has just been made to take the place of old, which has been freed.
    Moved,
    /// The holder, which no block points to yet, gets its first pointer to an older block.
    Prepared,
    /// New is hung on a cell that pointed to nothing.
    Hung,
    /// New is put between the holder and old.
    Inserted,
    /// A variable or a bucket now points to new, which points to old: new is the front of a list.
    Pushed,
    /// The holder points past old, to what follows that.
    Unlinked,
    /// A variable points past old, which was the front of its list.
    Popped,
    /// The holder points to new, which pointed to it by the same field.
    Turned,
    /// The holder points to new for the first time, and new points to it by another field.
    LinkedBack,
    /// The holder, which pointed to nothing or itself, points to new. That field leads round to it.
    Closed,
    /// The holder points to nothing, and old is cut off from it.
    Cut,
    /// A variable points to new, which was once a successor and now leads to old.
    NewFront,
    /// The holder points to new, in none of these ways.
    Redirected,
}

impl Relink {
    /// Whether it changes how blocks are linked, and does not only make one.
    pub fn is_link(self) -> bool {
        !matches!(self, Self::Made | Self::Moved)
    }
}

impl State<'_> {
    /// What the last statement did to the heap, if the run stands just after it.
    pub fn heap_change(&self) -> Option<HeapChange> {
        if !self.has_heap_stores() {
            return None;
        }

        // A store to the heap says more than one to a variable.
        let stores = &self.ledger.finished_work.stores;
        let to_heap = stores.iter().rev().filter(|store| store.place.block().is_some());
        let to_variables = stores.iter().filter(|store| store.place.block().is_none());
        let classify = |&store| Some(HeapChange { kind: self.classify(store)?, store });

        to_heap.chain(to_variables).find_map(classify)
    }

    /// Whether the run stands just after a statement that has stored or overwritten a pointer into
    /// the heap.
    pub fn has_heap_stores(&self) -> bool {
        self.ledger.finished_at == self.event_count && !self.ledger.finished_work.stores.is_empty()
    }

    /// Whether `block` is being freed by a statement that has just made another, as `realloc` does.
    pub fn is_being_replaced(&self, block: BlockId) -> bool {
        self.ledger.work.replaced == Some(block)
    }

    /// The block that the last statement made, if the run stands just after it.
    pub fn block_just_made(&self) -> Option<BlockId> {
        self.ledger.finished_work.made.filter(|_| self.ledger.finished_at == self.event_count)
    }

    /// The block that the last statement freed after it had made another.
    pub fn block_just_replaced(&self) -> Option<BlockId> {
        self.ledger.finished_work.replaced
    }

    fn classify(&self, store: PointerStore) -> Option<Relink> {
        // A later store may have undone this one, and a dangling pointer links nothing.
        let current = self.ledger.cells.get(&store.cell).map(|held| held.target);
        if current != store.new || store.new.is_some_and(|new| !self.blocks.contains_key(&new)) {
            return None;
        }

        let work = &self.ledger.finished_work;
        if store.new.is_some() && store.new == work.made && work.replaced.is_some() {
            return Some(Relink::Moved);
        }
        match store.place {
            Place::Block { block, offset } if self.blocks.contains_key(&block) => {
                self.classify_in_block(store, block, offset)
            }
            Place::Block { .. } => None,
            _ => self.classify_in_variable(store),
        }
    }

    /// Judges a store to the cell `offset` cells into `holder`.
    fn classify_in_block(
        &self,
        store: PointerStore,
        holder: BlockId,
        offset: u32,
    ) -> Option<Relink> {
        let is_alike = |other: BlockId| self.are_alike(holder, other);
        let successor = |block: BlockId| self.target_at(block, offset).filter(|_| is_alike(block));

        let Some(new) = store.new else {
            return store.old.map(|_| Relink::Cut);
        };

        // The edges of a graph are in no order, so those in one slot of each node make no list.
        let is_chain = !self.is_in_array(holder, offset);
        if is_chain && store.old == Some(holder) && successor(new) == Some(holder) {
            return Some(Relink::Closed);
        }

        let skips_old = store.old.is_some_and(|old| successor(old) == Some(new));
        let cut_from = self.ledger.histories[&holder].cut_from;
        let followed_new = successor(new) == Some(holder)
            || (is_alike(new) && cut_from == Some(Place::Block { block: new, offset }));
        if new != holder && is_chain && followed_new {
            // In a ring of three, to pass over one node is to point to the one before.
            return Some(if skips_old { Relink::Unlinked } else { Relink::Turned });
        }

        let is_mutual = new != holder && is_alike(new) && self.pointers_between(new, holder) > 0;
        if is_mutual && self.pointers_between(holder, new) == 1 {
            let is_first_link = new > holder && self.blocks_pointing_to(new) == 1;
            if !is_first_link || skips_old {
                return Some(Relink::LinkedBack);
            }
        }

        Some(match store.old {
            Some(old) if successor(new) == Some(old) && new != holder => Relink::Inserted,
            Some(old)
                if old != holder && self.targets(old).any(|next| next == new) && is_alike(new) =>
            {
                Relink::Unlinked
            }
            Some(old) if self.is_new_in_bucket(holder, new, old) => Relink::Pushed,
            Some(_) => Relink::Redirected,
            None if is_chain && is_alike(new) && has_path(new, holder, successor) => Relink::Closed,
            None if new < holder && self.blocks_pointing_to(holder) == 0 => Relink::Prepared,
            None if new != holder && self.blocks_pointing_to(new) == 1 => Relink::Hung,
            None => Relink::Redirected,
        })
    }

    /// Whether the cell `offset` cells into `block` is an element of an array within it.
    fn is_in_array(&self, block: BlockId, offset: u32) -> bool {
        self.header.types.selectors(self.blocks[&block].ty, offset, None).contains('[')
    }

    /// Whether `new` has been put in front of `old`, in a list that hangs on the row `table`.
    fn is_new_in_bucket(&self, table: BlockId, new: BlockId, old: BlockId) -> bool {
        self.blocks[&table].length.is_some()
            && new > old
            && self.are_alike(new, old)
            && self.pointers_between(new, old) == 1
            && self.blocks_pointing_to(new) == 1
    }

    /// How many cells of the block `from` point into `to`.
    pub fn pointers_between(&self, from: BlockId, to: BlockId) -> usize {
        self.targets(from).filter(|&target| target == to).count()
    }

    /// Judges a store to a variable. Most only move a cursor, and are no change to a structure.
    fn classify_in_variable(&self, store: PointerStore) -> Option<Relink> {
        if store.new.is_some() && store.new == self.ledger.finished_work.made {
            return Some(Relink::Made);
        }
        if self.field_of(store.place).is_some_and(|field| field.role == Role::Result) {
            return None;
        }

        let leads_to = |from: BlockId, to: BlockId| self.targets(from).any(|target| target == to);
        let successor = |block| self.targets(block).find(|&next| self.are_alike(block, next));
        let is_newest = |block: BlockId| {
            self.blocks
                .keys()
                .rev()
                .take(MAX_PATH_LENGTH)
                .find(|&&other| self.are_alike(block, other))
                == Some(&block)
        };
        match (store.old, store.new) {
            (Some(old), Some(new)) if self.blocks_pointing_to(new) == 0 => {
                let was_successor = self.ledger.histories[&new].cut_from.is_some();
                if was_successor {
                    has_path(new, old, successor).then_some(Relink::NewFront)
                } else {
                    (is_newest(new) && leads_to(new, old)).then_some(Relink::Pushed)
                }
            }
            (Some(old), Some(new))
                if leads_to(old, new) && self.is_dropped_front(old, store.place) =>
            {
                Some(Relink::Popped)
            }
            (None, Some(new)) if self.is_table_slot(store.place) && is_newest(new) => {
                Some(Relink::Hung)
            }
            _ => None,
        }
    }

    /// Whether `block`, which `place` has moved on from, has been taken off the front of a list: no
    /// block points to it, and some variable that will not last as long does. A variable of the
    /// running frame is taken for a cursor.
    fn is_dropped_front(&self, block: BlockId, place: Place) -> bool {
        let running = self.running().map(|frame| self.function_frame(frame).id);
        place.frame() < running
            && self.blocks_pointing_to(block) == 0
            && self.holders(block).any(|(_, holder)| holder.frame() > place.frame())
    }

    /// Whether `place` is an element of an array, as a bucket of a hash table is.
    fn is_table_slot(&self, place: Place) -> bool {
        let ty = self.field_of(place).and_then(|field| field.ty);
        ty.is_some_and(|ty| self.header.types.innermost_element(ty) != ty)
    }

    /// Whether two blocks each hold a single value of one type, as the nodes of a structure do.
    pub fn are_alike(&self, one: BlockId, other: BlockId) -> bool {
        let shape = |id| self.blocks.get(&id).filter(|it| it.length.is_none()).map(|it| it.ty);
        shape(one).is_some() && shape(one) == shape(other)
    }

    /// The block that the cell `offset` cells into `block` points into.
    fn target_at(&self, block: BlockId, offset: u32) -> Option<BlockId> {
        let block = self.blocks.get(&block).filter(|block| offset < block.size)?;
        self.memory.get(block.address.wrapping_add(offset)).owner().and_then(Owner::block)
    }

    /// How many cells of the heap point into `block`.
    pub fn blocks_pointing_to(&self, block: BlockId) -> usize {
        self.holders(block).filter(|(_, place)| place.block().is_some()).count()
    }
}

/// Whether going from each block to its `successor` leads from `from` to `to`.
fn has_path(from: BlockId, to: BlockId, successor: impl Fn(BlockId) -> Option<BlockId>) -> bool {
    let path = std::iter::successors(Some(from), |&block| successor(block));
    path.take(MAX_PATH_LENGTH).any(|block| block == to)
}
