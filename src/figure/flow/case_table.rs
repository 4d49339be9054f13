//! The jump table or the hash table of a `case`.

use std::ops::Range;

use serde::Serialize;

use crate::figure::drawing::TextForm;
use crate::figure::prose::{CountFacts, Prose, shorten};
use crate::figure::scene::{Anchor, Area, Canvas, Ink, Stroke, TextLine};
use crate::figure::style::Style;
use crate::settings::{Choice, Dispatch};
use crate::trace::{CaseEntry, CaseTable, CodeAddress, Header};

/// How many of a routine's tables are drawn, how many slots of each, and how many entries of a slot.
const MAX_TABLES: usize = 3;
const MAX_SLOTS: usize = 24;
const MAX_CHAIN_LENGTH: usize = 4;

const MAX_VALUE_LENGTH: usize = 16;

const FONT_SIZE: i32 = 13;
const CELL_OUTLINE: Stroke = Stroke::new(Ink::Edge, 1.0);
const LINK: Stroke = Stroke::new(Ink::Text, 1.3);

/// The room above the slots, and how far down in that the middles of the title and its key are.
const HEADING_HEIGHT: i32 = 44;
const TITLE_MIDDLE: i32 = 10;
const KEY_MIDDLE: i32 = 29;

/// The room under the slots for a remark, and how far down in that its middle is.
const REMARK_HEIGHT: i32 = 22;
const REMARK_MIDDLE: i32 = 12;

const SLOT_HEIGHT: i32 = 26;
/// Where a slot's index ends, and where the slot starts.
const INDEX_RIGHT: i32 = 20;
const SLOT_LEFT: i32 = 28;

/// The width of a slot of a jump table, and the space between that and the value that it is for.
const JUMP_SLOT_WIDTH: i32 = 56;
const JUMP_NOTE_GAP: i32 = 10;

/// The widths of the cells of a hash table.
const POINTER_WIDTH: i32 = 40;
const TARGET_WIDTH: i32 = 48;
const MIN_VALUE_WIDTH: i32 = 14;
const VALUE_PADDING: i32 = 8;
/// The space before each entry of a chain, which the arrow to it crosses.
const ENTRY_GAP: i32 = 22;
/// The space above an entry and below it, which keeps the chains of two slots apart.
const ENTRY_INSET: i32 = 2;

/// A table, with the number that is in its name.
pub struct NumberedCaseTable<'t> {
    table: &'t CaseTable,
    number: usize,
}

/// The facts of a table's title and of its key.
#[derive(Serialize)]
struct CaseTableFacts {
    name: String,
    /// How many slots it has.
    size: usize,
}

/// The facts of `flow.for-value`.
#[derive(Serialize)]
struct CaseValueFacts {
    value: String,
}

impl<'t> NumberedCaseTable<'t> {
    /// The first few tables that the instructions in `code` consult.
    pub fn used_in(header: &'t Header, code: &Range<CodeAddress>) -> Vec<Self> {
        let all = header.case_tables.iter().zip(1..).map(|(table, number)| Self { table, number });
        all.filter(|numbered| code.contains(&numbered.table.at)).take(MAX_TABLES).collect()
    }

    /// Its name, as the code has it.
    fn name(&self) -> String {
        format!("table{}", self.number)
    }

    /// Draws a heading, and under it a row for each of the first slots.
    pub fn draw(&self, style: &Style<'_>) -> Canvas {
        let slots = &self.table.slots;
        let shown = &slots[..slots.len().min(MAX_SLOTS)];
        let value_widths = shown.iter().flatten().map(|entry| value_line(entry).width());
        let value_width = value_widths.fold(MIN_VALUE_WIDTH, i32::max) + 2 * VALUE_PADDING;

        let mut canvas = self.draw_heading(style);
        for (index, entries) in shown.iter().enumerate() {
            let mut row = SlotRow::start(&mut canvas, index);
            if self.table.kind == Dispatch::HashTable {
                row.add_hash_chain(entries, value_width, style);
            } else if let Some(entry) = entries.first() {
                row.add_jump_slot(entry, style);
            }
            row.finish();
        }

        let left_out = slots.len() - shown.len();
        if left_out > 0 {
            let remark = style.text("stack.more-records", CountFacts { count: left_out as u64 });
            let remark = TextLine::sans(remark, FONT_SIZE).muted();
            canvas.text((SLOT_LEFT, canvas.height + REMARK_MIDDLE), Anchor::Start, remark);
            canvas.height += REMARK_HEIGHT;
        }
        canvas
    }

    /// The title, and under it a key to what the slots hold.
    fn draw_heading(&self, style: &Style<'_>) -> Canvas {
        let kind = self.table.kind.name();
        let facts = CaseTableFacts { name: self.name(), size: self.table.slots.len() };
        let title =
            TextLine::of(&style.say(&format!("flow.{kind}"), &facts), FONT_SIZE).bold().muted();
        let key = TextLine::of(&style.say(&format!("flow.{kind}-key"), &facts), 12).muted();

        let mut canvas = Canvas::new(title.width().max(key.width()), HEADING_HEIGHT);
        canvas.text((0, TITLE_MIDDLE), Anchor::Start, title);
        canvas.text((0, KEY_MIDDLE), Anchor::Start, key);
        canvas
    }

    /// Every slot with all its entries, as a table of text.
    pub fn as_text(&self, style: &Style<'_>) -> TextForm {
        let mut rows = Vec::new();
        for (index, entries) in self.table.slots.iter().enumerate() {
            let entries = entries
                .iter()
                .map(|entry| Prose::code(format!("{} → {}", entry.value, entry.target)));
            rows.push(vec![Prose::words(index.to_string()), Prose::join(entries, ", ")]);
        }
        TextForm::Table { head: vec![self.name(), style.word("flow.entries")], rows }
    }
}

/// The row of one slot, which is being drawn from left to right at the bottom of a canvas.
struct SlotRow<'c> {
    canvas: &'c mut Canvas,
    /// How far the row has got.
    right: i32,
    middle: i32,
}

impl<'c> SlotRow<'c> {
    /// Starts a row with the slot's `index`.
    fn start(canvas: &'c mut Canvas, index: usize) -> Self {
        let middle = canvas.height + SLOT_HEIGHT / 2;
        let index = TextLine::mono(index.to_string(), FONT_SIZE).muted();
        canvas.text((INDEX_RIGHT, middle), Anchor::End, index);

        Self { canvas, right: SLOT_LEFT, middle }
    }

    /// Makes the canvas hold the row, with the outline of its last cell.
    fn finish(self) {
        self.canvas.width = self.canvas.width.max(self.right + 1);
        self.canvas.height += SLOT_HEIGHT;
    }

    /// A slot of a jump table holds a code address. The value that it is for stands beside it.
    fn add_jump_slot(&mut self, entry: &CaseEntry, style: &Style<'_>) {
        self.add_slot_cell(JUMP_SLOT_WIDTH, target_line(entry));

        let facts = CaseValueFacts { value: shorten(&entry.value, MAX_VALUE_LENGTH) };
        let note = TextLine::of(&style.say("flow.for-value", facts), FONT_SIZE).muted();
        let left = self.right + JUMP_NOTE_GAP;
        self.right = left + note.width();
        self.canvas.text((left, self.middle), Anchor::Start, note);
    }

    /// A slot of a hash table points to a linked list. Each entry of that has a value, a code
    /// address, and a pointer to the next.
    fn add_hash_chain(&mut self, chain: &[CaseEntry], value_width: i32, style: &Style<'_>) {
        let nil = || TextLine::mono(style.word("value.nil"), FONT_SIZE).muted();
        self.add_slot_cell(
            POINTER_WIDTH,
            if chain.is_empty() { nil() } else { TextLine::default() },
        );

        for (entry, position) in chain.iter().zip(1..).take(MAX_CHAIN_LENGTH) {
            // The arrow starts in the middle of the last cell, which is the pointer to this entry.
            let tail = (self.right - POINTER_WIDTH / 2, self.middle);
            self.right += ENTRY_GAP;
            self.canvas.dot(tail, Ink::Text);
            self.canvas.arrow(&[tail, (self.right, self.middle)], LINK);

            let next = if position == chain.len() {
                nil()
            } else if position == MAX_CHAIN_LENGTH {
                TextLine::mono("…", FONT_SIZE)
            } else {
                TextLine::default()
            };
            self.add_entry_cell(value_width, value_line(entry));
            self.add_entry_cell(TARGET_WIDTH, target_line(entry));
            self.add_entry_cell(POINTER_WIDTH, next);
        }
    }

    /// A cell of the table itself, which touches those of the slots above and below.
    fn add_slot_cell(&mut self, width: i32, content: TextLine) {
        self.add_cell(width, SLOT_HEIGHT, None, content);
    }

    /// A cell of an entry in a chain.
    fn add_entry_cell(&mut self, width: i32, content: TextLine) {
        self.add_cell(width, SLOT_HEIGHT - 2 * ENTRY_INSET, Some(Ink::Panel), content);
    }

    fn add_cell(&mut self, width: i32, height: i32, fill: Option<Ink>, content: TextLine) {
        let area = Area::new(self.right, self.middle - height / 2, width, height);
        self.canvas.rectangle(area, 0, fill, Some(CELL_OUTLINE));
        self.canvas.text(area.centre(), Anchor::Middle, content);
        self.right += width;
    }
}

fn value_line(entry: &CaseEntry) -> TextLine {
    TextLine::mono(shorten(&entry.value, MAX_VALUE_LENGTH), FONT_SIZE)
}

fn target_line(entry: &CaseEntry) -> TextLine {
    TextLine::mono(entry.target.to_string(), FONT_SIZE).bold()
}
