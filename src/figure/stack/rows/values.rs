//! The rows of a variable, by its type. A record has rows for as many of its members as fit.

use std::ops::Range;

use serde::Serialize;

use super::{CODE_SIZE, FieldRow, MAX_TEXT_LENGTH, RowMaker, RowPointer, WORDS_SIZE};
use crate::figure::column::{LinkKind, Row, RowContent};
use crate::figure::heap::cell_meant;
use crate::figure::prose::shorten;
use crate::figure::scene::{Ink, TextLine};
use crate::settings::Part;
use crate::trace::{
    Address, Field, Frame, Member, Notation, Role, Standing, State, TypeId, TypeKind, Value,
};

/// How many rows a record or an array may take.
const MAX_ROWS: usize = 6;
/// How many it may take in C, whose programs are mostly about their records and arrays.
const MAX_ROWS_WITH_ADDRESSES: usize = 10;
/// How many rows it may take if the user has asked to see that variable.
const MAX_ROWS_ASKED_FOR: usize = 60;

/// How many of the parts that there is no room for get a row all the same, since they matter now.
pub(super) const MAX_NOTABLE_PARTS: usize = 3;

/// A variable or a part of one: some cells, with a type and a name.
pub struct Lvalue {
    pub label: TextLine,
    pub ty: TypeId,
    pub address: Address,
    /// The role of the field that it lies in.
    pub role: Role,
    /// Whether `show` names the variable, so that far less of it is folded.
    pub is_asked_for: bool,
}

impl Lvalue {
    /// Its label, with a `selector` such as `[3]` or `.x` after it.
    pub(super) fn label_with(&self, selector: &str) -> TextLine {
        let mut label = self.label.clone();
        if let Some(last) = label.runs.last_mut() {
            // `a[1][2]` is written `a[1,2]`. A member of a heap block has no name before its dot.
            let path = match (last.text.strip_suffix(']'), selector.strip_prefix('[')) {
                (Some(outer), Some(inner)) => format!("{outer},{inner}"),
                _ => format!("{}{selector}", last.text),
            };
            last.text = shorten(path.trim_start_matches('.'), 2 * MAX_TEXT_LENGTH);
        }
        label
    }

    /// Its part that `selector` names, which has type `ty` and starts `offset` cells into it.
    pub(super) fn part(&self, selector: &str, ty: TypeId, offset: u32) -> Self {
        let address = self.address.wrapping_add(offset);
        Self { label: self.label_with(selector), ty, address, ..*self }
    }
}

/// Limits the rows that the parts of one record or array take in a list of rows.
pub(super) struct RowBudget {
    /// The length that the list may reach.
    max_length: usize,
}

impl RowBudget {
    /// The budget for `whole`, whose rows are to come after `rows`.
    pub(super) fn new(whole: &Lvalue, rows: &[FieldRow], notation: &Notation) -> Self {
        let max_rows = if whole.is_asked_for {
            MAX_ROWS_ASKED_FOR
        } else if notation.writes_addresses() {
            MAX_ROWS_WITH_ADDRESSES
        } else {
            MAX_ROWS
        };
        Self { max_length: rows.len() + max_rows }
    }

    /// Whether the next of the `remaining` parts may be drawn. The last row is saved for a count
    /// of the rest, unless only one part is left to take it.
    pub(super) fn has_room(&self, rows: &[FieldRow], remaining: u32) -> bool {
        let free = self.max_length.saturating_sub(rows.len());
        free > 1 || (free == 1 && remaining == 1)
    }
}

/// The facts of `stack.more-parts`.
#[derive(Serialize)]
struct MorePartsFacts {
    /// How many members or elements are left out.
    count: u32,
    /// The record or the array that they belong to.
    name: String,
}

/// The facts of `value.outside`.
#[derive(Serialize)]
struct OutsideFacts {
    /// An expression for the pointer, such as `a + 5`.
    address: String,
    is_just_past: bool,
}

/// The value of a variable of `frame` in at most `max_length` characters. It is an ellipsis if the
/// value is too large to put in a word, or is still a thunk.
pub fn value_of(state: &State<'_>, frame: &Frame, field: &Field, max_length: usize) -> String {
    if let Some(ty) = field.ty
        && let Some(address) = state.value_address(frame, field)
        && let Some(value) = state.format_at(ty, address)
    {
        shorten(&value, max_length)
    } else {
        "…".into()
    }
}

impl RowMaker<'_> {
    /// The variable in `field` of `frame`, whose value has type `ty` and lies at `address`.
    pub fn lvalue(
        &self,
        label: TextLine,
        frame: &Frame,
        field: &Field,
        ty: TypeId,
        address: Address,
    ) -> Lvalue {
        let routine = &self.state.header[frame.routine];
        let is_asked_for = self.style.parts.choice_for(&routine.name, &field.name) == Some(true);
        Lvalue { label, ty, address, role: field.role, is_asked_for }
    }

    /// Appends the rows of a variable, or of a part of one.
    pub fn push_lvalue(&self, lvalue: Lvalue, rows: &mut Vec<FieldRow>) {
        let header = self.state.header;
        let memory = &self.state.memory;
        let value = memory.get(lvalue.address);

        match &header.types[lvalue.ty].kind {
            TypeKind::Array { .. } if header.types[lvalue.ty].is_string => {
                let length = header.types[lvalue.ty].size;
                let text = header.format_padded(memory, lvalue.address, length);
                rows.push(self.lvalue_row(lvalue, text));
            }
            TypeKind::Array { index, element } => self.push_array(&lvalue, *index, *element, rows),
            TypeKind::Record { members } => self.push_record(lvalue, members, rows),
            TypeKind::Flexible { .. } => rows.push(self.descriptor_row(lvalue)),
            TypeKind::Routine(_) => rows.push(self.closure_row(lvalue)),
            TypeKind::Pointer { target } if value.address().is_some() => {
                rows.push(self.pointer_row(lvalue, *target));
            }
            _ => {
                let text = header.format(memory, lvalue.ty, value);
                rows.push(self.lvalue_row(lvalue, text));
            }
        }
    }

    /// Appends the rows of a record. Of its variants, only the one in use is drawn.
    fn push_record(&self, record: Lvalue, members: &[Member], rows: &mut Vec<FieldRow>) {
        let header = self.state.header;
        let members = header.members_at(&self.state.memory, members, record.address);
        if members.is_empty() {
            rows.push(self.lvalue_row(record, "?".into()));
            return;
        }

        let budget = RowBudget::new(&record, rows, &header.notation);
        for (index, member) in members.iter().enumerate() {
            let remaining = (members.len() - index) as u32;
            if !budget.has_room(rows, remaining) {
                let size = header.types[record.ty].size;
                let selected = members[index..].iter().filter(|member| {
                    let start = record.address.wrapping_add(member.offset);
                    self.is_notable(start, header.types[member.ty].size)
                });
                let selected: Vec<&&Member> = selected.take(MAX_NOTABLE_PARTS).collect();

                let folded_count = remaining - selected.len() as u32;
                if folded_count > 0 {
                    rows.push(self.remainder_row(&record, folded_count, member.offset..size));
                }
                for member in selected {
                    let selector = format!(".{}", member.name);
                    self.push_lvalue(record.part(&selector, member.ty, member.offset), rows);
                }
                break;
            }

            let selector = format!(".{}", member.name);
            self.push_lvalue(record.part(&selector, member.ty, member.offset), rows);
        }
    }

    /// Whether the part in the `size` cells from `address` must not be folded away, in a language
    /// whose pointers can move: one of them points into it, or it alone has just changed.
    pub(super) fn is_notable(&self, address: Address, size: u32) -> bool {
        let is_within = |cell: &Address| cell.wrapping_sub(address) < size;
        let has_changed = !self.marked.is_empty() && self.marked.iter().all(is_within);
        self.state.header.notation.writes_addresses()
            && (has_changed || self.wanted.iter().any(is_within))
    }

    /// The row that stands for the last `count` parts of `whole`, which lie at `offsets` in it.
    pub(super) fn remainder_row(
        &self,
        whole: &Lvalue,
        count: u32,
        offsets: Range<u32>,
    ) -> FieldRow {
        let facts = MorePartsFacts { count, name: whole.label.prose().plain() };
        let label = TextLine::of(&self.style.say("stack.more-parts", facts), WORDS_SIZE).muted();

        let address = whole.address.wrapping_add(offsets.start);
        let size = offsets.end - offsets.start;
        FieldRow::plain(self.row(label, address, size, RowContent::default()), whole.role)
    }

    /// A variable or a parameter of a routine type.
    fn closure_row(&self, closure: Lvalue) -> FieldRow {
        let header = self.state.header;
        let memory = &self.state.memory;

        // There is no name if the cell holds code that starts no routine, as it may where
        // the variants of a record share their cells.
        let name = header.format_at(memory, closure.ty, closure.address).unwrap_or_default();
        if !matches!(memory.get(closure.address), Value::Code(_)) {
            return self.lvalue_row(closure, name);
        }

        let size = header.types[closure.ty].size;
        let mut row = self.row(closure.label, closure.address, size, RowContent::default());
        if closure.role == Role::Parameter {
            row.is_marked = false;
        }
        self.fill_closure(row, closure.role, shorten(&name, MAX_TEXT_LENGTH), LinkKind::Environment)
    }

    /// A pointer that holds an address, at which something of type `target` is expected.
    fn pointer_row(&self, pointer: Lvalue, target: Option<TypeId>) -> FieldRow {
        let state = self.state;
        let value = state.memory.get(pointer.address);

        if state.header.notation.writes_addresses() {
            return self.address_row(pointer, value, target);
        }

        // A pointer to a variable is shown by that variable's name.
        let is_into_heap = value.owner().is_some_and(|owner| owner.block().is_some());
        let text = if !is_into_heap && let Some((name, _)) = state.referent(value, target) {
            format!("↑{name}")
        } else {
            state.header.types.format(pointer.ty, value)
        };
        FieldRow { pointer: data_pointer(state, value, target), ..self.lvalue_row(pointer, text) }
    }

    /// A pointer whose `value` is written as an address, such as `&x`. One that has left its object
    /// says so, and never has an arrow to the variable that happens to lie there.
    fn address_row(&self, pointer: Lvalue, value: Value, target: Option<TypeId>) -> FieldRow {
        let state = self.state;
        let standing = Standing::of(value);
        let is_dangling = value.frame().is_some_and(|id| state.frame(id).is_none());

        let address = state.format(pointer.ty, value);
        let text = if is_dangling {
            self.style.word("value.dangling")
        } else if standing == Standing::Inside
            || value.extent().is_some_and(|extent| extent.size == 0)
        {
            address
        } else {
            let facts = OutsideFacts { address, is_just_past: standing == Standing::JustPast };
            self.style.text("value.outside", facts)
        };

        let arrow = data_pointer(state, value, target);
        FieldRow { pointer: arrow, ..self.lvalue_row(pointer, text) }
    }

    /// One row for all of `lvalue`, with `text` as its value.
    fn lvalue_row(&self, lvalue: Lvalue, text: String) -> FieldRow {
        let size = self.state.header.types[lvalue.ty].size;
        FieldRow::plain(self.value_row(lvalue.label, lvalue.address, size, text), lvalue.role)
    }

    /// The row for the `size` cells from `address`, with `text` as their value.
    pub fn value_row(&self, label: TextLine, address: Address, size: u32, text: String) -> Row {
        let line = self.value_line(&text, CODE_SIZE).bold_if(self.is_marked(address, 1));
        self.row(label, address, size, RowContent::Text(line))
    }

    /// A value as it is drawn: muted if it is unset, and empty if values are hidden.
    pub(super) fn value_line(&self, text: &str, font_size: i32) -> TextLine {
        let ink = if text == "?" { Ink::Muted } else { Ink::Text };
        let shown = if self.style.shows(Part::Values) { text } else { "" };
        TextLine::mono(shorten(shown, MAX_TEXT_LENGTH), font_size).ink(ink)
    }
}

/// The arrow for one of the program's own pointers to a `pointee`, if `value` is an address. One
/// that has left a variable has none, unless it is just past the end: its cell is then the last.
pub fn data_pointer(
    state: &State<'_>,
    value: Value,
    pointee: Option<TypeId>,
) -> Option<RowPointer> {
    let owner = value.owner()?;
    let standing = Standing::of(value);
    let is_dangling = owner.frame().is_some_and(|id| state.frame(id).is_none());

    let cell = match standing {
        Standing::Inside => cell_meant(state, value, pointee),
        _ if owner.block().is_some() || is_dangling => value.address(),
        Standing::JustPast => value.address()?.checked_sub(1),
        Standing::Outside => return None,
    };
    let means_aggregate = pointee.is_some_and(|ty| !state.header.types.is_scalar(ty));
    Some(RowPointer { kind: LinkKind::Pointer, owner, cell, standing, means_aggregate })
}
