//! What a figure has room for, and what it picks out. This is settled before any row is made,
//! because a pointer's row must say in words where it leads if its target will not be drawn.

use std::collections::BTreeSet;
use std::ops::Range;

use super::fold::{Stretch, stretches};
use super::targets::PointerTargets;
use crate::figure::explain::Lookup;
use crate::figure::heap::cells_reached_from_heap;
use crate::figure::stack::StackSubject;
use crate::figure::style::Style;
use crate::settings::Part;
use crate::trace::{Address, BlockId, Frame, FrameId, HeapBlock, Owner, RunPoint, State};

/// How many records that have outlived their calls are drawn, unless `fold` is raised.
const MAX_KEPT_RECORDS: usize = 6;
/// How many heap blocks are drawn, unless `fold` is raised.
const MAX_HEAP_BLOCKS: usize = 10;

/// The frames and the heap blocks that get a block of their own, and the cells that matter.
pub struct VisibleRecords<'s> {
    /// The stack, as frames that are drawn and runs of frames that are folded away.
    pub stretches: Vec<Stretch>,
    /// The records that are drawn although their calls have returned.
    pub kept_records: Vec<&'s Frame>,
    /// Every frame that is drawn: the active ones, then the kept records.
    pub frames: Vec<&'s Frame>,
    /// Whether the blocks of the heap are in the column.
    pub lists_blocks: bool,
    /// Whether they are beside it.
    has_heap_beside: bool,
    /// Those that are in the column.
    pub heap_blocks: Vec<SelectedBlock<'s>>,
    /// How many heap blocks there is no room for.
    pub folded_heap_blocks: usize,
    /// The cells to shade.
    pub marked: Vec<Address>,
    /// The single cells that reference parameters, and pointers as in C, point to. Each must be drawn.
    pub referenced: Vec<Address>,
    /// Those of them that an abridged array or record must show.
    pub wanted: Vec<Address>,
    /// Whether the figure is an exercise in which a pointer may be left blank.
    pub hides_pointers: bool,
    /// The cells of each array that a pointer stands just past.
    pub past_ends: Vec<Range<Address>>,
    /// The cells outside the heap that its blocks point to. They are among `referenced`.
    pub reached_from_heap: Vec<Address>,
}

/// A heap block that is drawn.
pub struct SelectedBlock<'s> {
    pub id: BlockId,
    pub block: &'s HeapBlock,
    /// Whether no chain of pointers leads to it.
    pub is_leaked: bool,
}

impl<'s> VisibleRecords<'s> {
    /// Chooses which frames and heap blocks a figure of `state` has room for, and which cells it
    /// shades. The rest are folded into boxes that count them. `lookup` is the way to a variable,
    /// if the figure shows one.
    pub fn new(
        state: &'s State<'_>,
        style: &Style<'_>,
        lookup: Option<&Lookup<'_>>,
        subject: StackSubject,
    ) -> Self {
        // Pinned frames are those that the figure is about, which are saved from folding. Kept
        // records are frames that have outlived their calls, on the heap.
        let pinned = pinned_frames(state, lookup);
        let stretches = stretches(state, style, &pinned);
        let kept_records = kept_records(state, style, &pinned);

        let mut frames = Vec::new();
        for stretch in &stretches {
            if let Stretch::Frame(position) = *stretch {
                frames.push(&state.frames[position]);
                frames.extend(state.open_blocks(position));
            }
        }
        frames.extend(&kept_records);

        // Of many heap blocks the oldest and the newest are drawn, and those between are folded.
        let lists_blocks = style.shows(Part::Heap) && subject.lists_blocks();
        let mut heap_blocks = if lists_blocks { heap_blocks(state) } else { Vec::new() };
        let max_blocks = MAX_HEAP_BLOCKS.max(style.fold);
        let folded_heap_blocks = heap_blocks.len().saturating_sub(max_blocks);
        if folded_heap_blocks > 0 {
            let first_folded = max_blocks.div_ceil(2);
            heap_blocks.drain(first_folded..first_folded + folded_heap_blocks);
        }

        // In a map of memory, addresses run one way through the whole column: the way that the
        // stack grows. The step of a push is negative if that is downwards.
        if subject == StackSubject::Memory {
            let direction = i64::from(state.header.push_step());
            heap_blocks.sort_by_key(|selected| i64::from(selected.block.address) * direction);
        }

        let targets = PointerTargets::new(state, &frames);
        let reached_from_heap = cells_reached_from_heap(state);
        let mut referenced = referenced_cells(state, &frames);
        referenced.extend(targets.cells);
        referenced.extend(&reached_from_heap);

        // A cell that is drawn only for the sake of a pointer would tell where a blank one leads.
        let hides_pointers = style.hides_pointers(state.header);
        let wanted = if hides_pointers { Vec::new() } else { referenced.clone() };

        Self {
            lists_blocks,
            has_heap_beside: style.shows(Part::Heap) && !lists_blocks,
            reached_from_heap,
            marked: marked_cells(state, lookup, subject),
            referenced,
            wanted,
            hides_pointers,
            past_ends: targets.past_ends,
            stretches,
            kept_records,
            frames,
            heap_blocks,
            folded_heap_blocks,
        }
    }

    /// Whether `owner` has a block of its own, so that an arrow is enough to say what is meant.
    pub fn is_drawn(&self, owner: Owner) -> bool {
        if let Some(id) = owner.frame() {
            self.frames.iter().any(|frame| frame.id == id)
        } else if let Some(id) = owner.block() {
            self.has_heap_beside || self.heap_blocks.iter().any(|selected| selected.id == id)
        } else {
            owner == Owner::STATIC
        }
    }
}

/// The frames that the figure is about, and so should not be folded. The most needed come first.
fn pinned_frames(state: &State<'_>, lookup: Option<&Lookup<'_>>) -> Vec<FrameId> {
    const MAX_ENCLOSING: usize = 8;

    let mut pinned = Vec::new();
    if let Some(lookup) = lookup {
        pinned.push(lookup.owner.id);
    }
    pinned.push(state.current);

    // Under dynamic scope the chain is that of the callers, which is the whole stack.
    if !state.header.is_dynamic()
        && let Some(running) = state.running()
    {
        let enclosing = state.chain(running).skip(1).take(MAX_ENCLOSING);
        pinned.extend(enclosing.map(|frame| frame.id));
    }

    // What is said of an entry is also about the caller.
    if matches!(state.point, RunPoint::Enter)
        && let Some(caller) = state.top().and_then(|top| top.caller)
    {
        pinned.push(caller);
    }
    pinned
}

/// The records that have outlived their calls and are drawn: the pinned, and the newest.
fn kept_records<'s>(state: &'s State<'_>, style: &Style<'_>, pinned: &[FrameId]) -> Vec<&'s Frame> {
    // A record that is just going is drawn as a ghost on the stack instead.
    let is_going = |frame: &Frame| match &state.point {
        RunPoint::Unwind | RunPoint::Catch(_) => !frame.outlives,
        RunPoint::Return(returned) => returned.id == frame.id && !returned.outlives,
        _ => false,
    };

    let max_records = MAX_KEPT_RECORDS.max(style.fold - 2);
    let newest =
        state.retained_frames.values().rev().filter(|frame| !is_going(frame)).take(max_records);
    let mut ids: BTreeSet<FrameId> = newest.map(|frame| frame.id).collect();
    ids.extend(pinned);

    // A pinned frame may be an active one, which is not among the kept.
    ids.iter()
        .filter_map(|id| state.retained_frames.get(id))
        .filter(|frame| !is_going(frame))
        .collect()
}

/// The heap blocks that a reader should know of, oldest first.
fn heap_blocks<'s>(state: &'s State<'_>) -> Vec<SelectedBlock<'s>> {
    let leaked: BTreeSet<BlockId> = state.leaked().into_iter().collect();

    let mut blocks = Vec::new();
    for (&id, block) in &state.blocks {
        let is_leaked = leaked.contains(&id);
        // The elements of a dynamic array that nothing refers to are as good as gone.
        if !(is_leaked && block.is_array) {
            blocks.push(SelectedBlock { id, block, is_leaked });
        }
    }
    blocks
}

/// The cells to shade: those that have just been used, found or written.
fn marked_cells(
    state: &State<'_>,
    lookup: Option<&Lookup<'_>>,
    subject: StackSubject,
) -> Vec<Address> {
    if subject == StackSubject::Instruction {
        return match &state.processor.last {
            Some(executed) => executed.cells.to_vec(),
            None => Vec::new(),
        };
    }
    if let Some(lookup) = lookup {
        return vec![lookup.owner.address(lookup.field)];
    }

    let at_fault = state.cells_at_fault();
    if !at_fault.is_empty() {
        return at_fault;
    }

    match &state.point {
        RunPoint::Thunk(_, target) | RunPoint::CopyBack(_, target) => match target.address() {
            Some(address) => vec![address],
            None => Vec::new(),
        },
        _ => state.written_by_step().unwrap_or(&state.changed).to_vec(),
    }
}

/// The cells that the reference parameters of `frames` point to, if those are scalars or strings.
fn referenced_cells(state: &State<'_>, frames: &[&Frame]) -> Vec<Address> {
    let header = state.header;

    let mut cells = Vec::new();
    for frame in frames {
        for parameter in header[frame.routine].parameters() {
            if parameter.is_reference()
                && let Some(ty) = parameter.ty
                && (header.types.is_scalar(ty) || header.types[ty].is_string)
                && let Some(cell) = state.value_address(frame, parameter)
            {
                cells.push(cell);
            }
        }
    }
    cells
}
