//! From a state to a [`Heap`]: which blocks are drawn, and where each pointer leads.
//!
//! Start at [`HeapReading::read`]. `cells.rs` reads the cells of a block, `nodes.rs` makes a node
//! of them, and `fold.rs` gathers the blocks that there is no room for.

mod cells;
mod fold;
mod nodes;

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use foldhash::HashSet;

use super::{Arrow, Head, Heap, Node, NodeId, Tail};
use crate::figure::column::{LinkKind, Outlet};
use crate::figure::prose::shorten;
use crate::figure::scene::TextLine;
use crate::figure::stack::rows::{CODE_SIZE, RowPointer};
use crate::figure::style::Style;
use crate::settings::Blank;
use crate::trace::{Address, BlockId, HeapBlock, Owner, RunPoint, State, TypeId, TypeKind, Value};
use fold::Folder;

/// How many blocks are drawn in full for each frame that `fold` allows a stack.
const BLOCKS_PER_FRAME: usize = 4;
/// The least and the most that `fold` can make of that limit.
const MIN_LIMIT: usize = 16;
const MAX_LIMIT: usize = 200;
/// Of a heap that is folded, this many leaked blocks are still drawn.
const LEAKS_DRAWN: usize = 2;

/// What is needed to read the heap of one state.
pub struct HeapReading<'r> {
    pub state: &'r State<'r>,
    pub style: &'r Style<'r>,
    /// The cells to shade.
    pub marked: &'r [Address],
    /// The pointers into the heap that the column shows, each with its row.
    pub roots: &'r [(Tail, RowPointer)],
}

/// Finds where in the column a pointer ends, and what kind of arrow it gets there.
type ColumnFinder<'f> = dyn FnMut(RowPointer) -> Option<(Outlet, LinkKind)> + 'f;

/// The nodes that have been chosen so far, and the pointers that they show.
#[derive(Default)]
struct Chosen {
    nodes: BTreeMap<NodeId, Node>,
    pointers: Vec<(Tail, RowPointer)>,
}

impl HeapReading<'_> {
    /// Describes the heap. `find_in_column` is asked about each pointer that leads out of it.
    pub fn read(&self, find_in_column: &mut ColumnFinder<'_>) -> Heap {
        let state = self.state;
        let mut leaked: HashSet<BlockId> = state.leaked().into_iter().collect();

        // In an exercise, the mark on a leak would tell where no pointer leads.
        if !self.style.blanks.is_empty() && !self.style.blanks.has(Blank::Frames) {
            leaked.retain(|id| is_forgotten(&state.blocks[id], true));
        }

        let mut chosen = Chosen { pointers: self.roots.to_vec(), ..Chosen::default() };
        let drawn = self.choose_blocks(&leaked, &mut chosen);

        // What the drawn blocks lead to is folded where it hangs, so that a structure stays whole.
        let mut folder = Folder::new(state, &drawn, &leaked);
        for block in chosen.pointers.iter().filter_map(|(_, pointer)| pointer.owner.block()) {
            folder.fold_from(block);
        }
        folder.fold_rest();
        self.add_folds(&folder, &mut chosen);
        self.add_freed_blocks(&mut chosen);

        let mut arrows = Vec::new();
        for &(from, pointer) in &chosen.pointers {
            let is_strong = self.is_just_stored(from, &chosen.nodes);
            let end = match pointer.owner.block() {
                Some(block) => self.find_in_heap(block, pointer, &folder, &mut chosen.nodes),
                None => find_in_column(pointer).map(|(outlet, kind)| (Head::Row(outlet), kind)),
            };
            match end {
                Some((to, kind)) => arrows.push(Arrow { from, to, kind, is_strong }),
                None => write_in_cell(from, &mut chosen.nodes),
            }
        }

        let mut heap = Heap { nodes: chosen.nodes.into_values().collect(), arrows };

        // An exercise has no marks.
        if self.style.blanks.is_empty() {
            self.mark_never_freed(&mut heap);
        }
        heap
    }

    /// Adds a node for each block that there is room for, and returns those blocks. Of a heap that
    /// is too large they are the ones that matter now, and then the nearest to those.
    fn choose_blocks(&self, leaked: &HashSet<BlockId>, chosen: &mut Chosen) -> HashSet<BlockId> {
        let blocks = &self.state.blocks;
        let limit = (BLOCKS_PER_FRAME * self.style.fold.min(MAX_LIMIT)).clamp(MIN_LIMIT, MAX_LIMIT);
        let is_known = |id: &BlockId| {
            blocks.get(id).is_some_and(|block| !is_forgotten(block, leaked.contains(id)))
        };

        let mut queue: VecDeque<BlockId> = if blocks.len() <= limit {
            blocks.keys().copied().filter(is_known).collect()
        } else {
            let leaks = blocks.keys().rev().filter(|id| leaked.contains(id)).copied();
            let leaks = leaks.filter(is_known).take(LEAKS_DRAWN);
            self.pinned_blocks().into_iter().filter(is_known).chain(leaks).collect()
        };
        let mut seen = HashSet::default();
        queue.retain(|&id| seen.insert(id));
        let required = queue.len();

        // This is a breadth-first search. Each block that is left in the queue may need a box for
        // its fold, so those count too.
        let wanted = self.wanted_cells(&queue);
        let mut drawn = HashSet::default();
        while let Some(id) = queue.pop_front() {
            if drawn.len() >= required && seen.len() > limit / 2 {
                break;
            }
            drawn.insert(id);

            let (node, pointers) = self.block_node(id, leaked.contains(&id), &wanted);
            for (offset, pointer) in pointers {
                chosen.pointers.push((Tail::Cell(node.id, offset), pointer));
                let target = pointer.owner.block().filter(is_known);
                queue.extend(target.filter(|&target| seen.insert(target)));
            }
            chosen.nodes.insert(node.id, node);
        }
        drawn
    }

    /// The blocks that are never folded: those that a variable points to, those that have just been
    /// made or changed, and those that have just been linked to.
    fn pinned_blocks(&self) -> Vec<BlockId> {
        let state = self.state;
        let mut pinned: Vec<BlockId> =
            self.roots.iter().filter_map(|(_, pointer)| pointer.owner.block()).collect();
        if let RunPoint::New(id) = state.point {
            pinned.push(id);
        }

        for (&id, block) in &state.blocks {
            let changed = self.marked.iter().filter(|&&cell| holds(block, cell));
            for &cell in changed {
                pinned.push(id);
                pinned.extend(state.memory.get(cell).owner().and_then(Owner::block));
            }
        }
        pinned
    }

    /// The parts of blocks that the column points to, or that one of `blocks` does.
    fn wanted_cells(&self, blocks: &VecDeque<BlockId>) -> Vec<Address> {
        const MAX_WANTED: usize = 24;

        let state = self.state;
        let from_column = self.roots.iter().filter_map(|(_, pointer)| pointer.cell);
        let values = blocks.iter().flat_map(|id| pointers_in(state, &state.blocks[id]));
        let from_blocks = values.filter_map(|(_, value)| cell_meant(state, value, None));
        from_column.chain(from_blocks.take(MAX_WANTED)).collect()
    }

    fn add_folds(&self, folder: &Folder<'_>, chosen: &mut Chosen) {
        for fold in &folder.folds {
            let node = self.fold_node(fold);
            for &(offset, target) in &fold.exits {
                let pointer = RowPointer::new(LinkKind::Pointer, target.into(), None);
                chosen.pointers.push((Tail::Cell(node.id, offset), pointer));
            }
            chosen.nodes.insert(node.id, node);
        }
    }

    /// Adds the block that has just been freed, and each freed block that a pointer still leads to.
    fn add_freed_blocks(&self, chosen: &mut Chosen) {
        let state = self.state;
        let targets = chosen.pointers.iter().filter_map(|(_, pointer)| pointer.owner.block());
        let mut freed: BTreeSet<BlockId> =
            targets.filter(|id| !state.blocks.contains_key(id)).collect();
        if let RunPoint::Dispose(id) = state.point {
            freed.insert(id);
        }

        for id in freed {
            chosen.nodes.insert(NodeId::Block(id), self.freed_node(id));
        }
    }

    /// Where `pointer`, which was taken from `block`, ends, and the kind of its arrow.
    fn find_in_heap(
        &self,
        block: BlockId,
        pointer: RowPointer,
        folder: &Folder<'_>,
        nodes: &mut BTreeMap<NodeId, Node>,
    ) -> Option<(Head, LinkKind)> {
        let id = NodeId::Block(block);
        if !self.state.blocks.contains_key(&block) {
            return Some((Head::Node(id), LinkKind::Dangling));
        }
        let Some(node) = nodes.get_mut(&id) else {
            return Some((Head::Node(NodeId::Fold(folder.home_of(block)?)), pointer.kind));
        };

        let head = match pointer.cell {
            Some(address) => Head::Cell(id, self.cell_at(node, block, address, pointer.standing)),
            None => Head::Node(id),
        };
        Some((head, pointer.kind))
    }

    /// Whether the pointer at `tail` lies in the heap, and has just been stored there.
    fn is_just_stored(&self, tail: Tail, nodes: &BTreeMap<NodeId, Node>) -> bool {
        match tail {
            Tail::Row(_) => false,
            Tail::Bucket(_, address) => self.marked.contains(&address),
            Tail::Cell(id, offset) => {
                nodes[&id].cells.iter().any(|cell| cell.offset == offset && cell.is_marked)
            }
        }
    }
}

/// Makes the pointer at `tail` say in words where it leads, since its target is not drawn.
fn write_in_cell(tail: Tail, nodes: &mut BTreeMap<NodeId, Node>) {
    const MAX_LENGTH: usize = 16;

    let Tail::Cell(id, offset) = tail else { return };
    let cells = nodes.get_mut(&id).into_iter().flat_map(|node| &mut node.cells);
    for cell in cells.filter(|cell| cell.offset == offset && cell.is_pointer()) {
        cell.line = TextLine::mono(shorten(&cell.description.plain(), MAX_LENGTH), CODE_SIZE);
    }
}

/// The cell that `pointer` means, when it is to point to a value of type `pointee`. There is none
/// if it means the whole of a block on the heap.
pub fn cell_meant(state: &State<'_>, pointer: Value, pointee: Option<TypeId>) -> Option<Address> {
    let address = pointer.address()?;
    let Some(id) = pointer.owner()?.block() else { return Some(address) };
    let block = state.blocks.get(&id)?;

    // A record and its first field have one address, so only the type can tell them apart.
    let types = &state.header.types;
    let means_first_field = match &types[block.ty].kind {
        TypeKind::Record { members } => members
            .first()
            .is_some_and(|first| pointee.is_some_and(|ty| types.host(ty) == types.host(first.ty))),
        _ => false,
    };
    (address != block.address || means_first_field).then_some(address)
}

/// Some of the cells in frames and in the static area that blocks on the heap point to.
pub fn cells_reached_from_heap(state: &State<'_>) -> Vec<Address> {
    const MAX_CELLS: usize = 16;

    let values = state.blocks.values().take(MAX_LIMIT).flat_map(|block| pointers_in(state, block));
    let outward = values.filter(|(_, value)| value.owner().and_then(Owner::block).is_none());
    outward.filter_map(|(_, value)| value.address()).take(MAX_CELLS).collect()
}

/// The addresses that `block` holds, each with the offset of its cell.
fn pointers_in<'s>(
    state: &'s State<'_>,
    block: &'s HeapBlock,
) -> impl Iterator<Item = (u32, Value)> + 's {
    // An array of numbers may be very long, and need not be searched.
    let types = &state.header.types;
    let is_plain = state.elements(block).is_some_and(|(element, _)| {
        types.is_scalar(element) && !matches!(types[element].kind, TypeKind::Pointer { .. })
    });

    let offsets = 0..if is_plain { 0 } else { block.size };
    let values =
        offsets.map(|offset| (offset, state.memory.get(block.address.wrapping_add(offset))));
    values.filter(|(_, value)| value.address().is_some())
}

/// Whether the cell at `address` is one of those of `block`.
fn holds(block: &HeapBlock, address: Address) -> bool {
    address.wrapping_sub(block.address) < block.size
}

/// Whether `block` is as good as gone: the elements of a dynamic array that nothing refers to.
fn is_forgotten(block: &HeapBlock, is_leaked: bool) -> bool {
    is_leaked && block.is_array
}
