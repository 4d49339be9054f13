//! A stack without its picture: as a description, for a reader who cannot see it, and as a table.

use serde::Serialize;

use crate::figure::column::{ColumnBlock, DisplayBox, DisplaySlot, Look, Row};
use crate::figure::drawing::TextForm;
use crate::figure::heap::DataPicture;
use crate::figure::prose::{CountFacts, Prose};
use crate::figure::sheet::BLANK_TEXT;
use crate::figure::style::Style;
use crate::settings::Part;
use crate::trace::State;

/// The facts of `value.slot`: what a slot of the display or the name table holds.
#[derive(Serialize)]
struct SlotFacts<'f> {
    /// The title of the frame that it points to.
    target: Option<&'f str>,
    stale: bool,
    /// What is written in the slot.
    value: &'f str,
}

/// The facts of `stack.describe-block`.
#[derive(Serialize)]
struct BlockFacts<'f> {
    title: &'f str,
    note: &'f str,
    /// Each row's label and content, as one list.
    rows: String,
}

/// What a slot holds, in words.
fn describe_slot(slot: &DisplaySlot, style: &Style<'_>) -> Prose {
    if slot.is_blank {
        return Prose::words(BLANK_TEXT);
    }
    let target = slot.target_title.as_deref();
    style.say("value.slot", SlotFacts { target, stale: slot.is_stale, value: &slot.text })
}

/// A sentence for the whole stack, one for each block, and one for the display.
pub fn describe(picture: &DataPicture, state: &State<'_>, style: &Style<'_>) -> String {
    let column = &picture.column;
    let count = state.call_depth() as u64;
    let mut sentences = vec![style.text("stack.description", CountFacts { count })];

    for block in column.blocks.iter().chain(&picture.heap.in_words(style)) {
        let entries =
            block.rows.iter().map(|row| entry(row.label.prose(), row.description.clone()));
        let rows = Prose::join(entries, "; ").plain();
        let facts = BlockFacts { title: &block.title, note: &block.note, rows };
        sentences.push(style.text("stack.describe-block", facts));
    }

    if let Some(display) = &column.display {
        let slots = display.slots.iter();
        let entries = slots.map(|slot| entry(Prose::code(&slot.label), describe_slot(slot, style)));
        let rows = Prose::join(entries, "; ").plain();
        let facts = BlockFacts { title: &display.title, note: "", rows };
        sentences.push(style.text("stack.describe-block", facts));
    }
    sentences.join(" ")
}

/// One item of a description, such as `x: 3`.
fn entry(label: Prose, content: Prose) -> Prose {
    Prose::join([label, content], ": ")
}

/// One row of the table, with a cell for every column that the table can have.
#[derive(Default)]
struct TextRow {
    /// The title of a block, in the first of its rows only.
    frame: Prose,
    address: Prose,
    offset: Prose,
    field: Prose,
    holds: Prose,
}

impl TextRow {
    fn of_row(row: &Row) -> Self {
        Self {
            frame: Prose::default(),
            address: Prose::words(&row.address),
            offset: Prose::words(&row.offset),
            field: row.label.prose(),
            holds: row.description.clone(),
        }
    }

    /// The cells of the columns that are shown, in the order of [`table_head`].
    fn into_cells(self, style: &Style<'_>) -> Vec<Prose> {
        let mut cells = vec![self.frame];
        if style.shows(Part::Addresses) {
            cells.push(self.address);
        }
        if style.shows(Part::Offsets) {
            cells.push(self.offset);
        }
        cells.extend([self.field, self.holds]);
        cells
    }
}

fn table_head(style: &Style<'_>) -> Vec<String> {
    let mut head = vec![style.word("table.frame")];
    if style.shows(Part::Addresses) {
        head.push(style.word("table.address"));
    }
    if style.shows(Part::Offsets) {
        head.push(style.word("table.offset"));
    }
    head.extend([style.word("table.field"), style.word("table.holds")]);
    head
}

/// The blocks of the column, then those of the heap, then the display, as a table.
pub fn table(picture: &DataPicture, style: &Style<'_>) -> TextForm {
    let column = &picture.column;
    let mut rows = Vec::new();
    for block in &column.blocks {
        // In a rising column a divider comes after its section. A table is read downwards, so
        // there it would seem to head the next.
        let is_misplaced = column.rises && block.look == Look::Divider;
        if !is_misplaced {
            push_block(block, &mut rows);
        }
    }
    for block in &picture.heap.in_words(style) {
        push_block(block, &mut rows);
    }
    if let Some(display) = &column.display {
        push_display(display, style, &mut rows);
    }

    let rows = rows.into_iter().map(|row| row.into_cells(style)).collect();
    TextForm::Table { head: table_head(style), rows }
}

fn push_block(block: &ColumnBlock, rows: &mut Vec<TextRow>) {
    let first = rows.len();
    rows.extend(block.rows.iter().map(TextRow::of_row));
    if block.rows.is_empty() {
        // Its title still needs a row to stand in.
        rows.push(TextRow::default());
    }

    let title = match block.look {
        Look::Fold | Look::Divider => Prose::words(&block.title),
        _ => Prose::code(&block.title),
    };
    rows[first].frame = Prose::join([title, Prose::words(&block.note)], ", ");
}

fn push_display(display: &DisplayBox, style: &Style<'_>, rows: &mut Vec<TextRow>) {
    for (index, slot) in display.slots.iter().enumerate() {
        rows.push(TextRow {
            frame: if index == 0 { Prose::words(&display.title) } else { Prose::default() },
            field: Prose::code(&slot.label),
            holds: describe_slot(slot, style),
            ..TextRow::default()
        });
    }
}
