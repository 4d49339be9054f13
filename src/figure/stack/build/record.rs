//! One record as a block of rows: a frame, a ghost of one, or a routine's static variables.

use super::{ColumnBuilder, DrawnRecord, PendingLink};
use crate::figure::column::{ColumnBlock, Look, Row, Spot};
use crate::figure::explain::{is_first_function, title};
use crate::figure::prose::CountFacts;
use crate::figure::stack::facts::block_label;
use crate::figure::stack::rows::{FieldRow, RowMaker, quiet_line};
use crate::figure::stack::{StackSubject, is_shown};
use crate::settings::{Access, Part};
use crate::trace::{Field, Frame, Header, Owner, Role, RunPoint};

impl ColumnBuilder<'_> {
    /// Adds `block` to the column, with rows for the fields of `frame` that `includes` accepts and
    /// that are worth drawing. Arrows to the cells of `owner` will end at those rows. That is
    /// usually the frame itself, but may be the static area, or a stand-in for a frame that is not
    /// yet entered.
    pub(super) fn add_record(
        &mut self,
        mut block: ColumnBlock,
        frame: &Frame,
        owner: Owner,
        includes: &dyn Fn(&Field) -> bool,
    ) {
        let rows = self.record_rows(frame, owner, includes);

        // A block's owner lets it be known again in other figures of a series. Only a frame that
        // has been entered has an id to be known by.
        if owner.frame() == Some(frame.id) {
            block.owner = Some(owner);
        }
        self.add_with_rows(block, owner, rows);
    }

    /// The rows for the fields of `frame` that `includes` accepts and that are worth drawing.
    /// `owner` is what the cells belong to.
    pub(super) fn record_rows(
        &self,
        frame: &Frame,
        owner: Owner,
        includes: &dyn Fn(&Field) -> bool,
    ) -> Vec<FieldRow> {
        let header = self.state.header;
        let routine = &header[frame.routine];
        let is_drawn = |field: &&Field| includes(field) && self.is_worth_drawing(frame, field);
        let fields: Vec<&Field> = routine.fields.iter().filter(is_drawn).collect();

        // Cells with fixed addresses are not reached from FP, so they have no offsets.
        let has_offsets = owner != Owner::STATIC && routine.record.is_none();
        // A lookup shades the first cell of its variable. In an array or a record that would seem
        // to pick out the first part, so then no cell is shaded for its own sake.
        let seeks_many_cells = self.lookup.is_some_and(|lookup| lookup.field.size > 1);
        // A local display is shared by the frames within it, and always gets arrows. If every frame
        // has a copy of the display, only the copy in use does.
        let slot_arrows =
            header.discipline.access == Access::LocalDisplay || frame.id == self.state.current;
        // The offsets in an inner block count from its function's FP, except beside instructions.
        let base = if self.subject == StackSubject::Instruction {
            frame
        } else {
            self.state.function_frame(frame)
        };
        let maker = RowMaker {
            state: self.state,
            style: self.style,
            fp: has_offsets.then_some(base.fp),
            marked: if seeks_many_cells { &[] } else { &self.selection.marked },
            wanted: &self.selection.wanted,
            past_ends: &self.selection.past_ends,
            has_arrow: &|target| self.selection.is_drawn(target),
            closure_arrows: self.has_closure_arrows(frame),
            slot_arrows,
        };
        let mut rows = self.field_rows(&maker, frame, &fields);
        self.push_operands(&maker, frame, &mut rows);
        rows
    }

    /// Adds a frame that has just gone, as it was. It has no arrows and no marks.
    pub(super) fn add_ghost(&mut self, frame: &Frame, note_key: &str) {
        if self.subject == StackSubject::Heap {
            return;
        }

        let state = self.state;
        let header = state.header;
        let fields: Vec<&Field> = header[frame.routine]
            .frame_fields()
            .filter(|field| is_shown(self.style, header, frame.routine, field))
            .collect();
        let maker =
            RowMaker::without_arrows(state, self.style, Some(state.function_frame(frame).fp));
        let rows = self.field_rows(&maker, frame, &fields);

        let name = if header.is_inner_block(frame.routine) {
            block_label(header, self.style, frame.routine)
        } else {
            title(state, frame)
        };
        let mut block = ColumnBlock::plain(name, self.style.word(note_key), Look::Ghost);
        block.owner = Some(frame.id.into());
        block.rows = rows.into_iter().map(|field_row| field_row.row).collect();
        self.push_block(block);
    }

    /// Adds `block` with `rows` in it, and notes what its rows point to and whose cells they show.
    pub(super) fn add_with_rows(
        &mut self,
        mut block: ColumnBlock,
        owner: Owner,
        mut rows: Vec<FieldRow>,
    ) {
        if self.subject == StackSubject::Heap {
            rows.retain(|row| self.concerns_heap(row));
            if rows.is_empty() {
                return;
            }
        }
        let index = self.column.blocks.len();

        block.rows.reserve_exact(rows.len());
        for FieldRow { mut row, role, pointer } in rows {
            if let Some(pointer) = pointer {
                let from = Spot::row(index, block.rows.len());
                self.pending_links.push(PendingLink { from, pointer });
            }
            row.is_marked = self.is_shaded(&row, role);
            row.role = Some(role);
            block.rows.push(row);
        }

        block.drop_repeated_indexes(self.column.rises);

        self.records.push(DrawnRecord { owner, block: index });
        self.push_block(block);
    }

    /// Whether a row is shaded. As a rule only the program's own values are. But a figure of one
    /// instruction, one step of a sequence or one lookup shades its cells whatever they are for.
    fn is_shaded(&self, row: &Row, role: Role) -> bool {
        let holds_value =
            role.is_variable() || matches!(role, Role::ThunkValue | Role::ArgumentValue);
        if row.is_marked && holds_value {
            return true;
        }

        let shades_any_role = self.subject == StackSubject::Instruction
            || self.state.written_by_step().is_some()
            || self.lookup.is_some();
        shades_any_role && self.selection.marked.contains(&row.cells.start)
    }

    /// Whether a field is drawn, by what the user has chosen and by what is happening.
    fn is_worth_drawing(&self, frame: &Frame, field: &Field) -> bool {
        let style = self.style;
        let header = self.state.header;

        // The value that a thunk has just computed is the point of the figure.
        if field.role == Role::ThunkValue
            && matches!(self.state.point, RunPoint::Thunk(..))
            && self.selection.marked.contains(&frame.address(field))
        {
            return true;
        }

        // The main program's links lead nowhere, and are of interest only for the cells they take.
        // So are those of `main`, and its result, but it does bind names.
        let is_unused = if is_first_function(self.state, frame) {
            field.role == Role::Result
                || (is_unused_in_main(field.role) && field.role != Role::SavedBinding)
        } else {
            header[frame.routine].parent.is_none() && is_unused_in_main(field.role)
        };
        if is_unused {
            let counts_cells = style.shows(Part::Addresses)
                || (style.shows(Part::Offsets) && self.lookup.is_none());
            if !counts_cells {
                return false;
            }
        }

        is_shown(style, header, frame.routine, field)
    }

    /// Many closures or thunks would make a thicket of arrows, so then only the newest frame that
    /// holds any has arrows for them, and the others say in words where they point.
    fn has_closure_arrows(&self, frame: &Frame) -> bool {
        const MAX_ARROWS: usize = 4;

        let header = self.state.header;
        let drawn = &self.selection.frames;
        if closure_count(header, frame) == 0 {
            return true;
        }

        let total: usize = drawn.iter().map(|other| closure_count(header, other)).sum();
        let mut newer = drawn.iter().filter(|other| other.id > frame.id);
        total <= MAX_ARROWS || newer.all(|other| closure_count(header, other) == 0)
    }

    /// Appends a row for each operand that lies past the fields of `frame`. A P-machine evaluates
    /// expressions on its stack, so these are the values in use. Any other machine has none.
    fn push_operands(&self, maker: &RowMaker<'_>, frame: &Frame, rows: &mut Vec<FieldRow>) {
        const MAX_OPERANDS: u32 = 8;

        let state = self.state;
        if !state.header.is_p_machine() {
            return;
        }
        // A frame that is not active has no operands.
        let Some(position) = state.position(frame.id) else { return };

        // They reach from the end of the fields to the next frame, or to the top of the stack.
        let first = frame.fp.saturating_add(state.header[frame.routine].size() as u32);
        let next_frame = state.frames.get(position + 1).or(state.building.first());
        let end = next_frame.map_or(state.tos, |next| next.base);

        // The newest are the ones about to be used, so it is the oldest that are folded.
        let folded_count = end.saturating_sub(first).saturating_sub(MAX_OPERANDS);
        let first_drawn = first + folded_count;
        let more = self.style.text("stack.more-records", CountFacts { count: folded_count.into() });
        if folded_count > 0 {
            let row = Row { label: quiet_line(more), cells: first..first_drawn, ..Row::default() };
            rows.push(FieldRow::plain(row, Role::Temporary));
        }

        let label = quiet_line(self.style.word("field.operand"));
        for cell in first_drawn..end {
            let row =
                maker.value_row(label.clone(), cell, 1, state.format_raw(state.memory.get(cell)));
            rows.push(FieldRow::plain(row, Role::Temporary));
        }
    }
}

/// Whether a field with this role serves only a routine that has a caller.
fn is_unused_in_main(role: Role) -> bool {
    matches!(
        role,
        Role::StaticLink
            | Role::FunctionValue
            | Role::EnvironmentLink
            | Role::DynamicLink
            | Role::ReturnAddress
            | Role::SavedBinding
    )
}

/// How many parameters of `frame` are closures or thunks, each of which points to an environment.
fn closure_count(header: &Header, frame: &Frame) -> usize {
    let is_closure =
        |field: &Field| field.ty.is_some_and(|ty| header.types.signature(ty).is_some());
    let fields = header[frame.routine].fields.iter();
    let parameters = fields.filter(|field| field.role == Role::Parameter);
    parameters.filter(|field| field.is_lazy() || is_closure(field)).count()
}
