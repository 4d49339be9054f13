//! A state as a column: the static area, the frames and the heap, in the order of their addresses.
//!
//! Start at [`picture`]. It works in three steps.
//!
//! 1. `selection.rs` chooses the frames and the heap blocks that are drawn. `fold.rs` helps it with
//!    a deep stack, and `targets.rs` with pointers.
//! 2. `statics.rs`, `frames.rs` and `heap.rs` each add the blocks of one part of the data area.
//!    `record.rs` fills a block with a frame's rows, and `fields.rs` folds those of a large frame.
//!    `blocks.rs` adds those of the inner blocks of a function.
//! 3. Only when every block is there can an arrow find its end. `links.rs` adds the arrows between
//!    rows, `slots.rs` the display or the name table, and `registers.rs` FP and SP.
//!
//! As a rule the blocks that the program allocates are not in the column. `beside.rs` hands them
//! to `figure/heap/`, with the pointers that lead there.

mod beside;
mod blocks;
mod fields;
mod fold;
mod frames;
mod heap;
mod links;
mod record;
mod registers;
mod selection;
mod slots;
mod statics;
mod targets;

use std::ops::Range;

use super::StackSubject;
use super::rows::RowPointer;
use crate::figure::column::{Column, ColumnBlock, ColumnHeading, Look, Spot};
use crate::figure::explain::Lookup;
use crate::figure::heap::DataPicture;
use crate::figure::prose::CountFacts;
use crate::figure::style::Style;
use crate::settings::{Allocation, End, Part};
use crate::trace::{ArrayStorage, Owner, RunPoint, State, TypeKind};
use selection::VisibleRecords;

/// Describes the data area at `state` as a column and a heap, which have no geometry yet.
/// The route of `lookup`, the way to a variable, is picked out if there is one. `subject` is what
/// the figure is to show, which decides what is shaded and how much of memory is included.
pub fn picture(
    state: &State<'_>,
    style: &Style<'_>,
    lookup: Option<&Lookup<'_>>,
    subject: StackSubject,
) -> DataPicture {
    let selection = VisibleRecords::new(state, style, lookup, subject);
    let rises = state.header.convention.oldest_frame == End::Bottom;
    let mut builder = ColumnBuilder {
        state,
        style,
        lookup,
        subject,
        selection: &selection,
        column: Column { rises, ..Column::default() },
        pending_links: Vec::new(),
        records: Vec::new(),
        frame_folds: Vec::new(),
        heap_fold: None,
        newest_on_stack: None,
    };

    // The blocks come first, since an arrow or a register's mark needs a block to point at.
    builder.add_sections();
    let heap = builder.take_heap();
    builder.column.outlets = heap.outlets();
    if subject == StackSubject::Heap && heap.nodes.is_empty() && builder.column.blocks.is_empty() {
        builder.column.heading = None;
        builder.push_block(ColumnBlock::fold(style.word("heap.empty")));
    }
    builder.add_links();
    if subject != StackSubject::Heap {
        builder.add_display();
    }
    builder.add_registers();
    DataPicture { column: builder.column, heap }
}

/// A column that is being built, and an index to what is in it so far.
struct ColumnBuilder<'b> {
    state: &'b State<'b>,
    style: &'b Style<'b>,
    lookup: Option<&'b Lookup<'b>>,
    subject: StackSubject,
    selection: &'b VisibleRecords<'b>,

    column: Column,
    pending_links: Vec<PendingLink>,
    /// The blocks whose rows an arrow can end at.
    records: Vec<DrawnRecord>,
    frame_folds: Vec<FrameFold>,
    /// The block that stands for the rest of the heap.
    heap_fold: Option<usize>,
    /// The block of the newest frame on the stack, which may be half built.
    newest_on_stack: Option<usize>,
}

/// A pointer in a row. It waits to become a link, since its target may have no block yet.
struct PendingLink {
    from: Spot,
    pointer: RowPointer,
}

/// A block that shows the cells of `owner`. The static area may have several.
struct DrawnRecord {
    owner: Owner,
    block: usize,
}

/// A block that stands for some frames that are folded away.
struct FrameFold {
    /// Their positions on the stack.
    frames: Range<usize>,
    block: usize,
}

impl ColumnBuilder<'_> {
    /// Adds every block. In the `memory` figure each part of the data area has its section, even
    /// if it is empty.
    fn add_sections(&mut self) {
        let header = self.state.header;
        let is_memory = self.subject == StackSubject::Memory;

        // The column runs the way that the stack grows, so a falling one has address 0 at its end.
        let has_static_area = self.has_static_contents() || is_memory;
        let is_static_last = is_memory && header.push_step() < 0;
        if has_static_area && !is_static_last {
            self.add_section("stack.static-heading", String::new(), Self::add_static_area);
        }

        self.add_stack_section();

        if self.has_heap_section() {
            // If the active records are on the heap too, they have had a section of their own.
            let heading_key = match header.discipline.alloc {
                Allocation::Heap => "stack.kept-heading",
                _ => "stack.heap-heading",
            };
            self.add_section(heading_key, String::new(), Self::add_heap);
        }

        if is_static_last {
            self.add_section("stack.static-heading", String::new(), Self::add_static_area);
        }
    }

    /// Adds the active frames, under the heading that suits where they are allocated.
    fn add_stack_section(&mut self) {
        let growth_key = if self.column.rises { "stack.grows-up" } else { "stack.grows-down" };
        let growth = self.style.word(growth_key);

        if self.is_stack_alone() {
            let title = self.style.word("stack.heading");
            self.column.heading = Some(ColumnHeading { title, note: growth });
            self.add_stack();
            return;
        }

        match self.state.header.discipline.alloc {
            // Every record is in the static area.
            Allocation::Static => {}
            Allocation::Heap => {
                self.add_section("stack.records-heading", String::new(), Self::add_stack);
            }
            _ => self.add_section("stack.heading", growth, Self::add_stack),
        }
    }

    /// Whether the stack is all that this program's figures show. That depends on the program and
    /// not on the moment, so the headings stay the same through a sequence.
    fn is_stack_alone(&self) -> bool {
        let header = self.state.header;
        let may_use_heap = header.types.all().iter().any(|ty| {
            matches!(
                ty.kind,
                TypeKind::Pointer { target: Some(_) }
                    | TypeKind::Flexible { home: ArrayStorage::Heap, .. }
            )
        });

        self.subject != StackSubject::Memory
            && header.discipline.alloc == Allocation::Stack
            && header.static_size == 0
            && !may_use_heap
    }

    fn has_heap_section(&self) -> bool {
        let has_contents = !self.selection.heap_blocks.is_empty()
            || !self.selection.kept_records.is_empty()
            || matches!(self.state.point, RunPoint::Release(_));
        let shows_empty_heap = self.subject == StackSubject::Memory
            && self.state.header.notation.has_heap
            && self.style.shows(Part::Heap);
        has_contents || shows_empty_heap
    }

    /// Adds the blocks that `add_blocks` makes, under a heading.
    fn add_section(&mut self, heading_key: &str, note: String, add_blocks: fn(&mut Self)) {
        let divider = ColumnBlock::plain(self.style.word(heading_key), note, Look::Divider);

        // The heading stands above its blocks, so in a rising column it comes after them.
        let count_before = self.column.blocks.len();
        let (before, after) =
            if self.column.rises { (None, Some(divider)) } else { (Some(divider), None) };
        self.column.blocks.extend(before);

        let first = self.column.blocks.len();
        add_blocks(self);
        if self.column.blocks.len() == first {
            // A figure of the heap alone has left rows out, so there the section need not be empty.
            if self.subject == StackSubject::Heap {
                self.column.blocks.truncate(count_before);
                return;
            }
            self.push_block(ColumnBlock::fold(self.style.word("stack.empty")));
        }
        self.column.blocks.extend(after);
    }

    /// Adds a fold whose phrase counts the records that it stands for, and returns its index.
    fn push_count(&mut self, phrase_key: &str, count: usize) -> usize {
        let title = self.style.text(phrase_key, CountFacts { count: count as u64 });
        self.push_block(ColumnBlock::fold(title))
    }

    /// Adds `block` to the column, and returns its index.
    fn push_block(&mut self, block: ColumnBlock) -> usize {
        self.column.blocks.push(block);
        self.column.blocks.len() - 1
    }
}
