//! A state as a column: the static area, the frames and the heap, in the order of their addresses.

use std::collections::BTreeSet;
use std::ops::Range;

use serde_json::json;

use super::Subject;
use super::fold::{Stretch, stretches};
use super::rows::Pointer;
use crate::figure::column::{Block, Column, Look, Spot};
use crate::figure::explain::{Lookup, title};
use crate::figure::scene::Ink;
use crate::figure::style::Style;
use crate::settings::{Allocation, End, Part};
use crate::trace::{
    Address, BlockId, Field, Frame, FrameId, Home, Memory, Owner, Point, Role, State, TypeKind,
};

/// How many of each are drawn, unless `fold` is raised.
const MAX_RECORDS: usize = 6;
pub(super) const MAX_BLOCKS: usize = 10;

pub struct Builder<'b> {
    pub(super) state: &'b State<'b>,
    pub(super) style: &'b Style<'b>,
    pub(super) lookup: Option<&'b Lookup<'b>>,
    pub(super) subject: Subject,
    pub(super) marked: Vec<Address>,
    /// Single cells that reference parameters point to.
    pub(super) wanted: Vec<Address>,
    /// The frames and the heap blocks that get a block of their own.
    pub(super) frames: Vec<&'b Frame>,
    pub(super) blocks: Vec<BlockId>,
    pub(super) leaked: BTreeSet<BlockId>,
    undrawn_blocks: usize,
    pub(super) column: Column,
    pub(super) pointers: Vec<(Spot, Pointer)>,
    /// Which block stands for each owner that is drawn; the static area may have several.
    pub(super) homes: Vec<(Owner, usize)>,
    /// Which stands for each range of frames that is folded, and for the rest of the heap.
    pub(super) folds: Vec<(Range<usize>, usize)>,
    pub(super) heap_fold: Option<usize>,
}

/// The data area, with the route of `lookup` picked out if there is one. As the whole
/// memory, each part of it has its heading even if it is empty.
pub fn column(
    state: &State<'_>,
    style: &Style<'_>,
    lookup: Option<&Lookup<'_>>,
    subject: Subject,
) -> Column {
    let (header, is_whole) = (state.header, subject == Subject::Memory);
    let mut pinned: Vec<FrameId> =
        lookup.iter().map(|lookup| lookup.owner.id).chain([state.current]).collect();
    pinned.extend(
        state
            .running()
            .into_iter()
            .flat_map(|frame| state.chain(frame))
            .skip(1)
            .take(if header.is_dynamic() { 0 } else { 8 })
            .map(|frame| frame.id),
    );
    // What is said of an entry is also about the caller.
    pinned.extend(
        state.top().filter(|_| matches!(state.point, Point::Enter)).and_then(|top| top.caller),
    );
    let marked = match (lookup, &state.point) {
        _ if subject == Subject::Instruction => {
            state.processor.last.iter().flat_map(|last| last.cells.clone()).collect()
        }
        (Some(lookup), _) => vec![lookup.owner.address(lookup.field)],
        (_, Point::Thunk(_, found) | Point::CopyBack(_, found)) => Vec::from_iter(found.address()),
        _ => state.written_by_step().unwrap_or(&state.changed).to_vec(),
    };
    let stretches = stretches(state, style, &pinned);
    let active = stretches.iter().filter_map(|stretch| match stretch {
        Stretch::Frame(at) => Some(&state.frames[*at]),
        Stretch::Folded(_) => None,
    });
    let kept = kept_records(state, style, &pinned);
    // The elements of a dynamic array that nothing refers to are as good as gone.
    let (spent, leaked): (BTreeSet<BlockId>, BTreeSet<BlockId>) =
        state.leaked().into_iter().partition(|id| state.blocks[id].is_array);
    let standing = || state.blocks.keys().filter(|id| !spent.contains(id)).copied();
    let most = MAX_BLOCKS.max(style.fold);
    let blocks: BTreeSet<BlockId> =
        standing().take(most.div_ceil(2)).chain(standing().rev().take(most / 2)).collect();
    let undrawn_blocks = state.blocks.len() - spent.len() - blocks.len();
    let mut blocks = Vec::from_iter(blocks);
    if is_whole {
        blocks
            .sort_by_key(|id| i64::from(state.blocks[id].address) * i64::from(header.push_step()));
    }
    let mut builder = Builder {
        state,
        style,
        lookup,
        subject,
        marked,
        wanted: Vec::new(),
        frames: active.chain(kept.iter().copied()).collect(),
        blocks,
        leaked,
        undrawn_blocks,
        column: Column {
            rises: header.convention.oldest_frame == End::Bottom,
            ..Column::default()
        },
        pointers: Vec::new(),
        homes: Vec::new(),
        folds: Vec::new(),
        heap_fold: None,
    };
    let to_scalar = |field: &&Field| {
        field.is_reference() && field.ty.is_some_and(|ty| header.types.is_scalar(ty))
    };
    for frame in &builder.frames {
        builder.wanted.extend(
            header[frame.routine]
                .parameters()
                .filter(to_scalar)
                .filter_map(|field| state.home(frame, field)),
        );
    }
    builder.build(&stretches, &kept, is_whole)
}

/// The frames that have just gone, and are drawn as ghosts, oldest first.
fn gone<'s>(state: &'s State<'_>) -> Vec<&'s Frame> {
    const FEW: usize = 3;
    match &state.point {
        Point::Return(frame) if !frame.outlives => vec![frame],
        Point::Unwind | Point::Catch(_) => state.removed.iter().rev().take(FEW).collect(),
        _ => Vec::new(),
    }
}

/// The records that have outlived their calls and are drawn: the pinned, and the newest.
fn kept_records<'s>(state: &'s State<'_>, style: &Style<'_>, pinned: &[FrameId]) -> Vec<&'s Frame> {
    let is_going = |frame: &Frame| match &state.point {
        Point::Unwind | Point::Catch(_) => !frame.outlives,
        Point::Return(returned) => returned.id == frame.id && !returned.outlives,
        _ => false,
    };
    let newest = state
        .kept
        .values()
        .rev()
        .filter(|frame| !is_going(frame))
        .take(MAX_RECORDS.max(style.fold - 2));
    let ids: BTreeSet<FrameId> =
        newest.map(|frame| frame.id).chain(pinned.iter().copied()).collect();
    ids.iter().filter_map(|id| state.kept.get(id)).filter(|frame| !is_going(frame)).collect()
}

impl Builder<'_> {
    fn build(mut self, stretches: &[Stretch], kept: &[&Frame], is_whole: bool) -> Column {
        let (state, style, header) = (self.state, self.style, self.state.header);
        let alloc = header.discipline.alloc;
        let has_blocks = header.types.all().iter().any(|ty| {
            matches!(
                ty.kind,
                TypeKind::Pointer { target: Some(_) } | TypeKind::Flexible { home: Home::Heap, .. }
            )
        });
        let is_divided =
            is_whole || has_blocks || header.static_size > 0 || alloc != Allocation::Stack;
        let growth =
            style.word(if self.column.rises { "stack.grows-up" } else { "stack.grows-down" });
        if !is_divided {
            self.column.heading = Some((style.word("stack.heading"), growth.clone()));
        }
        let mut last_standing = None;
        let mut stack = |this: &mut Self| last_standing = this.active_frames(stretches);
        let heap = |this: &mut Self| this.heap(kept);
        // The column runs the way that the stack grows, so a falling one has address 0 at its end.
        let is_static_last = is_whole && header.push_step() < 0;
        if (header.static_size > 0 || is_whole) && !is_static_last {
            self.section("stack.static-heading", "", Self::static_area);
        }
        let has_heap = is_whole && header.notation.has_heap
            || !self.blocks.is_empty()
            || !kept.is_empty()
            || matches!(state.point, Point::Release(_));
        let heap_heading =
            if alloc == Allocation::Heap { "stack.kept-heading" } else { "stack.heap-heading" };
        match alloc {
            Allocation::Static => {}
            _ if !is_divided => stack(&mut self),
            Allocation::Heap => self.section("stack.records-heading", "", stack),
            _ => self.section("stack.heading", &growth, stack),
        }
        if has_heap {
            self.section(heap_heading, "", heap);
        }
        if is_static_last {
            self.section("stack.static-heading", "", Self::static_area);
        }
        self.links();
        self.slots(last_standing);
        if let Some(last) = last_standing.filter(|_| style.shows(Part::Registers)) {
            self.registers(last);
        }
        self.column
    }

    /// Blocks under a heading, which stands above them whichever way the column runs.
    fn section(&mut self, heading: &str, note: &str, fill: impl FnOnce(&mut Self)) {
        let divider = Block::plain(self.style.word(heading), note.to_owned(), Look::Divider);
        let (before, after) =
            if self.column.rises { (None, Some(divider)) } else { (Some(divider), None) };
        self.column.blocks.extend(before);
        let count = self.column.blocks.len();
        fill(self);
        if self.column.blocks.len() == count {
            self.column.blocks.push(Block::plain(
                self.style.word("stack.empty"),
                String::new(),
                Look::Fold,
            ));
        }
        self.column.blocks.extend(after);
    }

    /// Returns the newest block that is on the stack.
    fn active_frames(&mut self, stretches: &[Stretch]) -> Option<usize> {
        let before = self.column.blocks.len();
        for stretch in stretches {
            match stretch {
                Stretch::Folded(range) => self.fold(range.clone()),
                Stretch::Frame(at) => {
                    self.active_frame(*at);
                    self.waiting_frames(at + 1);
                }
            }
        }
        if stretches.is_empty() {
            self.waiting_frames(0);
        }
        let last = self.column.blocks.len().checked_sub(1).filter(|&last| last >= before);
        let ghosts = gone(self.state);
        for frame in &ghosts {
            self.ghost(frame, "stack.gone");
        }
        if let (Point::Unwind | Point::Catch(_), more @ 1..) =
            (&self.state.point, self.state.removed.len().saturating_sub(ghosts.len()))
        {
            self.column.blocks.push(Block::plain(
                self.style.text("stack.more-removed", json!({ "count": more })),
                String::new(),
                Look::Fold,
            ));
        }
        let state = self.state;
        self.mark_gone(|owner| owner.frame().is_some_and(|id| state.frame(id).is_none()));
        last
    }

    fn fold(&mut self, range: Range<usize>) {
        const FEW: usize = 3;
        let mut routines: Vec<&str> = Vec::new();
        for frame in &self.state.frames[range.clone()] {
            let name = self.state.header[frame.routine].name.as_str();
            if routines.len() <= FEW && !routines.contains(&name) {
                routines.push(name);
            }
        }
        routines.truncate(if routines.len() > FEW { 0 } else { FEW });
        let title = self
            .style
            .text("stack.more-frames", json!({ "count": range.len(), "routines": routines }));
        self.folds.push((range, self.column.blocks.len()));
        self.column.blocks.push(Block::plain(title, String::new(), Look::Fold));
    }

    /// The frames that were begun when `height` frames stood. One that only waits while an argument
    /// is computed can be hidden with the temporaries.
    fn waiting_frames(&mut self, height: usize) {
        let (state, style) = (self.state, self.style);
        let first = state.building.partition_point(|waiting| waiting.height < height);
        let is_shown =
            height == state.frames.len() || style.parts.choice(Part::Temporaries) != Some(false);
        for (nth, waiting) in state
            .building
            .iter()
            .enumerate()
            .skip(first)
            .take_while(|(_, waiting)| is_shown && waiting.height == height)
        {
            let above = [state.building.get(nth + 1), state.frames.get(height)];
            let end = above
                .into_iter()
                .flatten()
                .min_by_key(|frame| frame.called_at)
                .map_or(state.tos, |frame| frame.base);
            // CAL writes the links above sp.
            let is_called = state.header.is_p_machine()
                && waiting.site.is_some()
                && (state.fp == waiting.fp || state.written_by_step().is_some());
            let end =
                if is_called { end.max(waiting.fp + links_written(state, waiting)) } else { end };
            let has_cells = if state.header.stacks_records() {
                waiting.base != end
            } else {
                waiting.fp != Memory::END
            };
            if has_cells {
                let block = Block::plain(
                    state.header[waiting.routine].name.clone(),
                    style.word("stack.being-built"),
                    Look::Ghost,
                );
                self.record(waiting, block, FrameId(u32::MAX).into(), &|field| {
                    !field.is_static && is_pushed(state, waiting.address(field), end)
                });
            }
        }
    }

    fn heap(&mut self, kept: &[&Frame]) {
        let (state, style) = (self.state, self.style);
        for frame in kept {
            let block = Block {
                tint: Ink::of_routine(frame.routine),
                ..Block::plain(title(state, frame), style.word("stack.kept"), Look::Plain)
            };
            self.record(frame, block, frame.id.into(), &|field| {
                !field.is_static && (field.role != Role::DynamicLink || state.header.is_dynamic())
            });
        }
        if let Point::Release(frame) = &state.point {
            self.ghost(frame, "stack.released");
        }
        let undrawn =
            state.kept.values().filter(|frame| frame.outlives).count().saturating_sub(kept.len())
                + self.undrawn_blocks;
        let blocks = self.blocks.clone();
        let (older, newer) = blocks.split_at(blocks.len().div_ceil(2));
        older.iter().for_each(|&id| self.heap_block(id));
        if undrawn > 0 {
            self.heap_fold = Some(self.column.blocks.len());
            self.column.blocks.push(Block::plain(
                style.text("stack.more-records", json!({ "count": undrawn })),
                String::new(),
                Look::Fold,
            ));
        }
        newer.iter().for_each(|&id| self.heap_block(id));
        self.mark_gone(|owner| owner.block().is_some_and(|id| !state.blocks.contains_key(&id)));
    }

    /// Adds a box here for each thing that is gone, and that a pointer drawn so far dangles from.
    fn mark_gone(&mut self, is_gone: impl Fn(&Owner) -> bool) {
        let gone: Vec<Owner> =
            self.pointers.iter().map(|(_, pointer)| pointer.owner).filter(is_gone).collect();
        for owner in gone {
            self.vanished(owner);
        }
    }
}

/// How many cells of a P-machine's new frame its CAL has written so far.
fn links_written(state: &State<'_>, frame: &Frame) -> u32 {
    let last = state.written_by_step().and_then(<[_]>::last).filter(|_| state.fp != frame.fp);
    last.map_or(state.header.convention.machine.links(), |last| {
        last.wrapping_add(1).saturating_sub(frame.fp)
    })
}

/// Whether `address` is on the stack when TOS is `top`. A record that is elsewhere is always whole.
pub(super) fn is_pushed(state: &State<'_>, address: Address, top: Address) -> bool {
    // A P-machine that ends by RET has dropped the main frame, whose values are still of interest.
    !state.header.stacks_records()
        || state.header.is_p_machine() && state.fp == 0
        || if state.header.push_step() > 0 { address < top } else { address > top }
}
