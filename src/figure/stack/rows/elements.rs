//! An array that pointers can move along, as in C: one strip of elements under their indexes.

use std::collections::BTreeSet;

use serde::Serialize;

use super::values::Lvalue;
use super::{FieldRow, RowMaker, WORDS_SIZE};
use crate::figure::column::{RowContent, StripCell, StripElement};
use crate::figure::prose::shorten;
use crate::figure::scene::TextLine;
use crate::settings::Part;
use crate::trace::{Role, TypeId, TypeKind, Value};

/// A string of this many cells, with its terminator, is drawn in full although its cells are wide.
const MAX_STRING_CELLS: u32 = 13;
/// A longer one is spelled out in at most so many characters, and so needs only a few cells.
const MAX_STRING_LENGTH: usize = 34;
const LONG_STRING_CELLS: u32 = 6;
/// So many elements are drawn because they matter now, even if the strip is then wider.
const MAX_NOTABLE: usize = 6;

/// The facts of `value.string`.
#[derive(Serialize)]
struct StringFacts {
    /// The elements that are drawn.
    cells: String,
    /// The string that they hold, as a literal.
    string: String,
}

impl RowMaker<'_> {
    /// The row of `array`, which has `count` scalars of type `element`.
    pub(super) fn numbered_strip(&self, array: &Lvalue, element: TypeId, count: u32) -> FieldRow {
        let is_text = matches!(self.state.header.types[element].kind, TypeKind::Char);
        let terminator = if is_text { self.terminator(array, count) } else { None };
        let positions = self.drawn_positions(array, element, count, terminator);

        let mut cells = Vec::new();
        let mut next = 0;
        for &position in &positions {
            if next < position {
                cells.push(StripCell::unmarked(TextLine::sans(StripCell::ELLIPSIS, WORDS_SIZE)));
            }
            let element_cell = self.element_cell(array, element, position);
            cells.push(StripCell { element: Some(place(array, position, count)), ..element_cell });
            next = position + 1;
        }

        let content = RowContent::Strip(cells);
        let mut row = self.row(array.label.clone(), array.address, count, content);

        // The place past the end is drawn for a pointer's sake, so in an exercise it would be a hint.
        if let RowContent::Strip(cells) = &mut row.content
            && self.style.blanks.is_empty()
            && self.past_ends.contains(&row.cells)
        {
            let element = Some(place(array, count, count));
            cells.push(StripCell { element, ..StripCell::unmarked(TextLine::default()) });
        }

        // The string is spelled out where the cells do not show all of it, and in the text form.
        if let Some(end) = terminator
            && let Some(string) = self.shown_string(array, count)
        {
            if !(0..end).all(|position| positions.contains(&position)) {
                row.label.runs.extend(TextLine::mono(format!(" = {string}"), WORDS_SIZE).runs);
            }
            let facts = StringFacts { cells: row.description.plain(), string };
            row.description = self.style.say("value.string", facts);
        }
        FieldRow::plain(row, array.role)
    }

    /// The position of the first zero among the `count` characters of `array`, unless one that has
    /// no value comes before it.
    fn terminator(&self, array: &Lvalue, count: u32) -> Option<u32> {
        let character = |position: u32| self.state.memory.get(array.address.wrapping_add(position));
        let end = (0..count).find(|&position| character(position).ordinal() == 0)?;
        (character(end) != Value::Unset).then_some(end)
    }

    /// The string in `array` as a literal, unless that would give away an answer or a hidden value,
    /// or is its name anyway.
    fn shown_string(&self, array: &Lvalue, count: u32) -> Option<String> {
        let is_shown = self.style.shows(Part::Values) && self.style.blanks.is_empty();
        if !is_shown || array.role == Role::Literal {
            return None;
        }

        let string =
            self.state.header.format_terminated(&self.state.memory, array.address, count)?;
        Some(shorten(&string, MAX_STRING_LENGTH))
    }

    /// The elements that get a cell: the last, those that matter now, and as many of the first as
    /// there is then room for.
    fn drawn_positions(
        &self,
        array: &Lvalue,
        element: TypeId,
        count: u32,
        terminator: Option<u32>,
    ) -> BTreeSet<u32> {
        let mut room = self.max_strip_cells(array, element, count);
        match terminator {
            _ if count <= room => {}
            Some(_) if count <= MAX_STRING_CELLS => room = count,
            // What lies past a string needs only an ellipsis and the last cell.
            Some(end) if end < MAX_STRING_CELLS && !array.is_asked_for => room = end + 3,
            Some(_) if !array.is_asked_for => room = LONG_STRING_CELLS,
            _ => {}
        }
        if count <= room {
            return (0..count).collect();
        }

        let mut positions = BTreeSet::from([0, count - 1]);
        positions.extend(terminator);
        positions.extend(self.notable_positions(array, count).into_iter().take(MAX_NOTABLE));

        // One cell is left for an ellipsis.
        for position in 1..count {
            if positions.len() as u32 + 1 >= room {
                break;
            }
            positions.insert(position);
        }

        // An ellipsis for one element would save nothing.
        let before_gaps = positions.iter().filter(|&position| positions.contains(&(position + 2)));
        let single_gaps: Vec<u32> = before_gaps.map(|position| position + 1).collect();
        positions.extend(single_gaps);
        positions
    }
}

/// The element at `position` of `array`, which has `count`.
fn place(array: &Lvalue, position: u32, count: u32) -> StripElement {
    StripElement {
        index: Some(position),
        address: array.address.wrapping_add(position),
        is_past_end: position == count,
    }
}
