//! The inner blocks of a function, whose variables are drawn as more rows of its frame.

use std::mem::replace;

use serde::Serialize;

use super::{ColumnBuilder, DrawnRecord};
use crate::figure::column::Row;
use crate::figure::stack::facts::block_label;
use crate::figure::stack::rows::{FieldRow, quiet_line};
use crate::trace::{Field, Frame, Meaning, Role};

/// The facts of `stack.hidden`.
#[derive(Serialize)]
struct HiddenFacts {
    /// The line of the declaration that hides a variable.
    line: u32,
}

impl ColumnBuilder<'_> {
    /// The rows for a function's `frame`, and then for each of the `blocks` that are open in it,
    /// under a heading. They have the fields that `includes` accepts.
    pub(super) fn rows_with_blocks(
        &mut self,
        frame: &Frame,
        blocks: &[Frame],
        includes: &dyn Fn(&Frame, &Field) -> bool,
    ) -> Vec<FieldRow> {
        let mut rows = self.record_rows(frame, frame.id.into(), &|field| includes(frame, field));
        self.note_hidden(&mut rows, frame, blocks);

        let mut headed_lines = None;
        for (index, block) in blocks.iter().enumerate() {
            let mut block_rows =
                self.record_rows(block, block.id.into(), &|field| includes(block, field));
            self.note_hidden(&mut block_rows, block, &blocks[index + 1..]);

            // A heading stands above its rows, so in a rising column it comes after them.
            // A `for` and its body have the same lines, and share one.
            let lines = Some(self.state.header.body_lines(block.routine));
            if !block_rows.is_empty()
                && (self.column.rises || replace(&mut headed_lines, lines) != lines)
            {
                let place = if self.column.rises { block_rows.len() } else { 0 };
                block_rows.insert(place, self.block_heading(block));
            }
            rows.append(&mut block_rows);

            // The function's box is the next to be added, and arrows into the block end there.
            let function_box = self.column.blocks.len();
            self.records.push(DrawnRecord { owner: block.id.into(), block: function_box });
        }
        rows
    }

    fn block_heading(&self, block: &Frame) -> FieldRow {
        let label = quiet_line(block_label(self.state.header, self.style, block.routine));

        // It has no cells, but lies where the block does, so that a register's mark can pass it.
        let start = if self.state.header.push_step() > 0 { 0 } else { u32::MAX };
        let row = Row { label, cells: start..start, is_heading: true, ..Row::default() };
        FieldRow::plain(row, Role::Temporary)
    }

    /// Says so in the `rows` of each variable of `frame` whose name one of the `inner` blocks has
    /// declared again.
    fn note_hidden(&self, rows: &mut [FieldRow], frame: &Frame, inner: &[Frame]) {
        let variables = self.state.header[frame.routine].frame_fields();
        for field in variables.filter(|field| field.is_bound_by_name()) {
            let Some(line) = inner.iter().find_map(|block| self.line_of_namesake(block, field))
            else {
                continue;
            };

            let start = frame.address(field);
            if let Some(first) = rows.iter_mut().find(|first| first.row.cells.contains(&start)) {
                let note = self.style.text("stack.hidden", HiddenFacts { line });
                first.row.label.runs.extend(quiet_line(format!(" {note}")).runs);
            }
        }
    }

    /// The line in which `block` declares the name of `field`, if the block has come that far.
    fn line_of_namesake(&self, block: &Frame, field: &Field) -> Option<u32> {
        let header = self.state.header;
        let namesake = header[block.routine].declarations.iter().find(|declaration| {
            declaration.name == field.name
                && matches!(declaration.meaning, Meaning::Variable { .. })
        })?;

        let line = header.source.line_of(namesake.from);
        (line <= block.line).then_some(line)
    }
}
