//! The blocks of the static area: COMMON blocks, static variables and static records.

use serde::Serialize;

use super::ColumnBuilder;
use crate::figure::column::{ColumnBlock, Look};
use crate::figure::scene::Ink;
use crate::trace::{Field, Frame, Owner, Role, RoutineId};

/// How many blocks of each of the three kinds are drawn.
const MAX_BLOCKS: usize = 10;

/// The facts of `stack.common-note`.
#[derive(Serialize)]
struct CommonNoteFacts<'f> {
    /// The unit whose names for the cells are used.
    routine: &'f str,
}

/// The facts of `stack.statics`, the title over one routine's static variables.
#[derive(Serialize)]
struct StaticsFacts<'f> {
    routine: &'f str,
    /// Whether it is a main program whose static variables are the globals.
    is_main: bool,
}

/// Whether `field` is a static variable that belongs to its routine alone.
fn is_private_static(field: &Field) -> bool {
    field.is_static && field.common.is_none() && field.role != Role::Literal
}

impl ColumnBuilder<'_> {
    /// Whether the static area has anything to draw.
    pub(super) fn has_static_contents(&self) -> bool {
        let header = self.state.header;
        if !header.has_startup() || !header.stacks_records() {
            // A static record is drawn there even if it has no cells.
            return header.static_size > 0 || header[RoutineId::MAIN].record.is_some();
        }

        let mut fields = header.routines.iter().flat_map(|routine| &routine.fields);
        fields.any(|field| is_private_static(field) || self.is_literal_in_use(field))
    }

    /// Whether `field` is a string literal that something points into. The others are not drawn,
    /// unless that would tell where a blank pointer leads. Then only formats are left out.
    fn is_literal_in_use(&self, field: &Field) -> bool {
        let is_within = |cell: &u32| cell.wrapping_sub(field.address(0)) < field.size;
        let is_candidate = self.selection.hides_pointers && !field.name.contains('%');
        field.role == Role::Literal
            && field.is_static
            && (is_candidate || self.selection.referenced.iter().any(is_within))
    }

    /// Adds one block for the string literals that are in use, whichever routine they stand in.
    fn add_literals(&mut self) {
        let header = self.state.header;

        let mut rows = Vec::new();
        for routine in header.routine_ids() {
            let is_in_use = |field: &Field| self.is_literal_in_use(field);
            if header[routine].fields.iter().any(is_in_use) {
                rows.extend(self.record_rows(
                    &Frame::idle(header, routine),
                    Owner::STATIC,
                    &is_in_use,
                ));
            }
        }

        if !rows.is_empty() {
            let title = self.style.word("stack.literals");
            let block = ColumnBlock::plain(title, self.style.word("stack.read-only"), Look::Plain);
            self.add_with_rows(block, Owner::STATIC, rows);
        }
    }

    pub(super) fn add_static_area(&mut self) {
        let header = self.state.header;

        for common in 0..header.commons.len().min(MAX_BLOCKS) {
            self.add_common(common);
        }

        let has_statics =
            |&routine: &RoutineId| header[routine].fields.iter().any(is_private_static);
        for routine in header.routine_ids().filter(has_statics).take(MAX_BLOCKS) {
            self.add_static_variables(routine);
        }

        self.add_literals();
        self.add_static_records();
    }

    /// Adds the COMMON block with index `common`. Each unit has its own names for the cells. Those
    /// of the newest active unit to declare the block are used, or else those of the first.
    fn add_common(&mut self, common: usize) {
        let header = self.state.header;
        let is_in_block = |field: &Field| field.common == Some(common as u32);

        let active_units = self.state.frames.iter().rev().map(|frame| frame.routine);
        let mut units = active_units.chain(header.routine_ids());
        if let Some(unit) = units.find(|&unit| header[unit].fields.iter().any(is_in_block)) {
            let title = header.commons[common].title();
            let facts = CommonNoteFacts { routine: &header[unit].name };
            let block =
                ColumnBlock::plain(title, self.style.text("stack.common-note", facts), Look::Plain);
            self.add_record(block, &Frame::idle(header, unit), Owner::STATIC, &is_in_block);
        }
    }

    fn add_static_variables(&mut self, routine: RoutineId) {
        let header = self.state.header;
        let is_main = header[routine].parent.is_none() && !header.is_flat();
        let facts = StaticsFacts { routine: header.shown_name(routine), is_main };

        let title = self.style.text("stack.statics", facts);
        let mut block = ColumnBlock::plain(title, String::new(), Look::Plain);
        block.tint = Ink::of_routine(header.function_of(routine));
        self.add_record(block, &Frame::idle(header, routine), Owner::STATIC, &is_private_static);
    }

    /// Adds the one record that each routine has under static allocation, in the order of their
    /// addresses. They are there whether in use or not, but only those not in use may be folded.
    fn add_static_records(&mut self) {
        let state = self.state;
        let header = state.header;
        let max_blocks = MAX_BLOCKS.max(self.style.fold);

        let mut routines: Vec<RoutineId> =
            header.routine_ids().filter(|&routine| header[routine].record.is_some()).collect();
        routines.retain(|&routine| !header.is_startup(routine));
        routines.sort_by_key(|&routine| header[routine].record);

        let mut folded_count = 0;
        for routine in routines {
            if let Some(position) = state.frames.iter().position(|frame| frame.routine == routine) {
                self.add_active_frame(position);
            } else if self.records.len() > max_blocks
                || self.style.choice_for_routine(header, routine) == Some(false)
            {
                folded_count += 1;
            } else {
                self.add_idle_record(routine);
            }
        }

        if folded_count > 0 {
            self.push_count("stack.more-records", folded_count);
        }
    }

    /// Adds the static record of a routine that is not active.
    fn add_idle_record(&mut self, routine: RoutineId) {
        let header = self.state.header;
        let is_being_built = self.state.building.iter().any(|frame| frame.routine == routine);
        let note = self.style.word(if is_being_built { "stack.being-built" } else { "stack.idle" });

        let block = ColumnBlock::plain(header[routine].name.clone(), note, Look::Ghost);
        let is_in_record = |field: &Field| !field.is_static;
        self.add_record(block, &Frame::idle(header, routine), Owner::STATIC, &is_in_record);
    }
}
