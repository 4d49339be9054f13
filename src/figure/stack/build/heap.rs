//! The part of the heap that is in the column: records that have outlived their calls and, in a
//! figure that goes by addresses, the blocks that the program has allocated.

use super::ColumnBuilder;
use super::selection::SelectedBlock;
use crate::figure::column::{ColumnBlock, Look};
use crate::figure::explain::title;
use crate::figure::scene::{Ink, TextLine};
use crate::figure::stack::facts::block_note;
use crate::figure::stack::rows::{CODE_SIZE, FieldRow, Lvalue, RowMaker};
use crate::trace::{Field, Frame, Role, RunPoint, TypeKind};

impl ColumnBuilder<'_> {
    /// Adds the heap to the column: first the kept records, which are frames that have outlived
    /// their calls, and then the blocks of `new` and of dynamic arrays.
    pub(super) fn add_heap(&mut self) {
        let state = self.state;
        let selection = self.selection;

        for frame in &selection.kept_records {
            self.add_kept_record(frame);
        }

        // A record that has just been freed is drawn once more, dashed.
        if let RunPoint::Release(frame) = &state.point {
            self.add_ghost(frame, "stack.released");
        }

        // One box, a fold, counts all that has no room. It goes in the middle of the blocks, since
        // those that were selected are the oldest and the newest.
        let kept_count = state.retained_frames.values().filter(|frame| frame.outlives).count();
        let folded_records = kept_count.saturating_sub(selection.kept_records.len());
        let folded_count = folded_records + selection.folded_heap_blocks;
        let (older, newer) =
            selection.heap_blocks.split_at(selection.heap_blocks.len().div_ceil(2));
        for selected in older {
            self.add_heap_block(selected);
        }
        if folded_count > 0 {
            self.heap_fold = Some(self.push_count("stack.more-records", folded_count));
        }
        for selected in newer {
            self.add_heap_block(selected);
        }

        // A block that has been freed gets a box if a pointer still leads to it.
        if selection.lists_blocks {
            self.add_dangling_targets(|owner| {
                owner.block().is_some_and(|id| !state.blocks.contains_key(&id))
            });
        }
    }

    /// Adds the record of a call that has returned.
    fn add_kept_record(&mut self, frame: &Frame) {
        let state = self.state;
        let note = self.style.word("stack.kept");
        let mut block = ColumnBlock::plain(title(state, frame), note, Look::Plain);
        block.tint = Ink::of_routine(frame.routine);

        // Its dynamic link is of no more use, unless names are searched for along it.
        let is_of_use = |field: &Field| {
            !field.is_static && (field.role != Role::DynamicLink || state.header.is_dynamic())
        };
        self.add_record(block, frame, frame.id.into(), &is_of_use);
    }

    fn add_heap_block(&mut self, selected: &SelectedBlock<'_>) {
        let header = self.state.header;
        let id = selected.id;
        let name = header.block_name(id);
        let rows = self.heap_block_rows(selected, &name);

        let note = block_note(self.state, self.style, selected.block, selected.is_leaked);

        let is_new = matches!(self.state.point, RunPoint::New(new) if new == id);
        let mut block =
            ColumnBlock::plain(name, note, if is_new { Look::Running } else { Look::Plain });
        block.owner = Some(id.into());
        self.add_with_rows(block, id.into(), rows);
    }

    /// The rows of a heap block, which are made as if it were a variable called `name`.
    fn heap_block_rows(&self, selected: &SelectedBlock<'_>, name: &str) -> Vec<FieldRow> {
        let state = self.state;
        let block = selected.block;

        // The name is in the title already, and a selector is enough to label a part.
        let is_record = matches!(state.header.types[block.ty].kind, TypeKind::Record { .. });
        let label = if block.is_array || is_record { "" } else { name };
        let contents = Lvalue {
            label: TextLine::mono(label, CODE_SIZE),
            ty: block.ty,
            address: block.address,
            role: Role::Local,
            is_asked_for: false,
        };

        // No frame holds these cells, so they have no offsets from FP, and no display lies among
        // them.
        let maker = RowMaker {
            state,
            style: self.style,
            fp: None,
            marked: &self.selection.marked,
            wanted: &self.selection.wanted,
            past_ends: &[],
            has_arrow: &|owner| self.selection.is_drawn(owner),
            closure_arrows: true,
            slot_arrows: false,
        };
        let mut rows = Vec::new();

        // The block of a dynamic array holds many elements. Any other holds one value of its type.
        match state.elements(block) {
            Some((element, count)) => {
                maker.push_heap_elements(&contents, element, count, &mut rows)
            }
            None => maker.push_lvalue(contents, &mut rows),
        }
        rows
    }
}
