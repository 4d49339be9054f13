//! The fields of a record as rows.
//!
//! Start at [`RowMaker::field_rows`], which chooses by a field's role. `values.rs` has the rows of
//! variables, `arrays.rs` and `elements.rs` those of arrays, and `pointers.rs` those of links, references and
//! closures. The rest of what a frame keeps is here. `labels.rs` says what a field is called.

mod arrays;
mod buckets;
mod elements;
mod labels;
mod pointers;
mod values;

use std::mem;
use std::ops::Range;

use serde::Serialize;

pub use labels::{field_label, format_offset};
pub use values::{Lvalue, data_pointer, value_of};

use crate::figure::column::{LinkKind, Row, RowContent, StripCell};
use crate::figure::prose::{Prose, shorten};
use crate::figure::scene::TextLine;
use crate::figure::style::Style;
use crate::settings::Part;
use crate::trace::{
    Address, CodeAddress, Field, Frame, FrameId, Owner, Role, Standing, State, Value, format_real,
};
use arrays::abridge;
use labels::display_copy_header_size;

/// The font size of the program's own names and values.
pub const CODE_SIZE: i32 = 14;
/// The font size of other words in a row, and of the cells of a strip.
pub const WORDS_SIZE: i32 = 13;
/// A name or a value with more characters than this is shortened.
const MAX_TEXT_LENGTH: usize = 48;

/// A row, with what the column needs to know in order to shade it and to link it.
pub struct FieldRow {
    pub row: Row,
    pub role: Role,
    pub pointer: Option<RowPointer>,
}

impl FieldRow {
    /// A row that points to nothing.
    pub fn plain(row: Row, role: Role) -> Self {
        Self { row, role, pointer: None }
    }
}

/// What a row points to.
#[derive(Clone, Copy)]
pub struct RowPointer {
    pub kind: LinkKind,
    pub owner: Owner,
    /// A cell of that owner, or `None` for the owner as a whole.
    pub cell: Option<Address>,
    /// Whether the pointer is within the object that it was taken from.
    pub standing: Standing,
    /// Whether it means a whole record or array, and not just the element that has its cell.
    pub means_aggregate: bool,
}

impl RowPointer {
    /// A pointer that is within its object.
    pub fn new(kind: LinkKind, owner: Owner, cell: Option<Address>) -> Self {
        Self { kind, owner, cell, standing: Standing::Inside, means_aggregate: false }
    }
}

/// Makes the rows of one record.
pub struct RowMaker<'r> {
    pub state: &'r State<'r>,
    pub style: &'r Style<'r>,
    /// Where offsets count from, if the record has any.
    pub fp: Option<Address>,
    /// The cells to shade.
    pub marked: &'r [Address],
    /// Cells that something points to, which must have a row.
    pub wanted: &'r [Address],
    /// The cells of each array that a pointer stands just past.
    pub past_ends: &'r [Range<Address>],
    /// Whether a pointer to this owner will be an arrow that ends at it, and so needs no words.
    pub has_arrow: &'r dyn Fn(Owner) -> bool,
    /// Whether the record's closures and thunks may have arrows at all.
    pub closure_arrows: bool,
    /// Whether the slots of a display that lies in the record may have arrows at all.
    pub slot_arrows: bool,
}

/// The facts of `value.return-address`.
#[derive(Serialize)]
struct ReturnAddressFacts {
    /// The line of the call.
    line: Option<u32>,
    /// The address itself, if addresses are shown.
    code: Option<CodeAddress>,
}

/// The facts of `value.handler`.
#[derive(Serialize)]
struct HandlerFacts {
    /// Whether the guarded part of its `try` is running.
    is_waiting: bool,
}

/// The facts of `value.address`.
#[derive(Serialize)]
struct AddressFacts {
    address: u64,
}

/// Small, muted words, such as the label of a row that counts what is left out.
pub fn quiet_line(text: String) -> TextLine {
    TextLine::sans(text, WORDS_SIZE).muted()
}

impl<'r> RowMaker<'r> {
    /// For a record in which nothing is shaded, and every pointer says in words where it leads.
    pub fn without_arrows(state: &'r State<'r>, style: &'r Style<'r>, fp: Option<Address>) -> Self {
        Self {
            state,
            style,
            fp,
            marked: &[],
            wanted: &[],
            past_ends: &[],
            has_arrow: &|_| false,
            closure_arrows: false,
            slot_arrows: false,
        }
    }

    /// The rows that show one field of `frame`, lowest address first, made as its role requires.
    /// Most fields have just one. A row that points somewhere comes with the target for its arrow.
    pub fn field_rows(&self, frame: &Frame, field: &Field) -> Vec<FieldRow> {
        let header = self.state.header;
        let address = frame.address(field);
        let role = field.role;
        let label = field_label(header, self.style, frame.routine, field);
        let plain = |row: Row| FieldRow::plain(row, role);

        let row = match role {
            Role::StaticLink | Role::EnvironmentLink => {
                self.link_row(label, address, role, LinkKind::Static)
            }
            Role::DynamicLink => self.link_row(label, address, role, LinkKind::Dynamic),
            Role::SavedSlot => self.link_row(label, address, role, LinkKind::SavedSlot),
            Role::DisplayPointer => self.link_row(label, address, role, LinkKind::DisplayPointer),
            // These hold the address of a variable: what a name meant before, or where a result
            // goes.
            Role::SavedBinding | Role::CopyBack => self.reference_row(label, frame, field),

            // A display that is in use has a row for each slot.
            Role::OwnDisplay => {
                return (0..field.size)
                    .map(|slot| self.own_slot_row(frame, address, slot))
                    .collect();
            }

            // A copy of the display is one row. That for closures has a few cells before its slots,
            // and one that is only kept to be put back has none.
            Role::DisplayCopy => {
                let header_size = display_copy_header_size(header);
                plain(self.copied_slots_row(label, address, field.size, header_size))
            }
            Role::KeptDisplay => plain(self.copied_slots_row(label, address, field.size, 0)),

            // This is the first cell of a PM/0 frame, which PL/0 has no use for.
            Role::FunctionValue => plain(self.untyped_row(label, address)),
            Role::ReturnAddress if header.has_startup() && frame.caller == Some(FrameId::MAIN) => {
                plain(self.remark_row(label, address, 1, &self.style.say("value.startup", ())))
            }
            Role::ReturnAddress => plain(self.return_address_row(label, address)),
            Role::Handler => plain(self.handler_row(label, frame, field)),
            Role::Caught => plain(self.caught_row(label, address)),

            // What is left are variables and temporaries.
            _ => return self.data_rows(label, frame, field),
        };
        vec![row]
    }

    /// The rows of a field that holds the program's data: a variable, or a temporary of some kind.
    fn data_rows(&self, label: TextLine, frame: &Frame, field: &Field) -> Vec<FieldRow> {
        let address = frame.address(field);

        let Some(ty) = field.ty else {
            let text = self.format_untyped(self.state.memory.get(address));
            let row = self.value_row(label, address, field.size, text);
            return vec![FieldRow::plain(row, field.role)];
        };
        if field.is_reference() {
            return vec![self.reference_row(label, frame, field)];
        }
        // A parameter that is still a thunk has no value to show.
        let Some(value_address) = self.state.value_address(frame, field) else {
            return vec![self.thunk_row(label, frame, field)];
        };

        let mut rows = Vec::new();
        self.push_lvalue(self.lvalue(label, frame, field, ty, value_address), &mut rows);
        rows
    }

    fn return_address_row(&self, label: TextLine, address: Address) -> Row {
        let Value::Code(code) = self.state.memory.get(address) else {
            return self.untyped_row(label, address);
        };

        // The call is the instruction before the one that control returns to.
        let call = self.state.header.code.get((code as usize).wrapping_sub(1));
        let facts = ReturnAddressFacts {
            line: call.map(|call| call.line),
            code: self.style.shows(Part::Addresses).then_some(code),
        };
        self.remark_row(label, address, 1, &self.style.say("value.return-address", facts))
    }

    /// An entry of the handler stack, which only says whether it is in use.
    fn handler_row(&self, label: TextLine, frame: &Frame, field: &Field) -> Row {
        // The field is named after the line of its `try`.
        let mut handlers = self.state.handlers.iter().filter(|handler| handler.frame == frame.id);
        let is_waiting = handlers.any(|handler| handler.line.to_string() == field.name);

        let words = self.style.say("value.handler", HandlerFacts { is_waiting });
        self.remark_row(label, frame.address(field), field.size, &words)
    }

    /// The class of the exception that is being handled. The cell holds the exception's number.
    fn caught_row(&self, label: TextLine, address: Address) -> Row {
        let header = self.state.header;
        let class = if let Value::Integer(number) = self.state.memory.get(address)
            && let Some(exception) = header.exceptions.get(number as usize)
        {
            header.types[exception.class].name.clone()
        } else {
            self.style.word("value.nil")
        };
        self.remark_row(label, address, 1, &Prose::code(class))
    }

    /// A copy of the display or the name table, as a strip. Of the field's `size` cells, the first
    /// `header_size` are not slots.
    fn copied_slots_row(
        &self,
        label: TextLine,
        address: Address,
        size: u32,
        header_size: u32,
    ) -> Row {
        const MAX_SLOTS: u32 = 4;
        const FONT_SIZE: i32 = 12;

        let mut cells = Vec::new();
        for slot in abridge(size.saturating_sub(header_size), MAX_SLOTS) {
            let text = match slot {
                Some(slot) => self.format_copied_slot(address.wrapping_add(header_size + slot)),
                None => StripCell::ELLIPSIS.into(),
            };
            cells.push(StripCell::unmarked(TextLine::mono(text, FONT_SIZE)));
        }
        self.row(label, address, size, RowContent::Strip(cells))
    }

    /// The frame that the copied slot at `address` points into.
    fn format_copied_slot(&self, address: Address) -> String {
        const MAX_TITLE_LENGTH: usize = 18;

        let value = self.state.memory.get(address);
        let Some(owner) = value.owner() else { return self.format_untyped(value) };
        match owner.frame() {
            Some(frame) => shorten(&self.frame_title(frame), MAX_TITLE_LENGTH),
            None => self.style.word("value.static"),
        }
    }

    /// The row that shows `content` for the `size` cells from `address`. This adds what all rows
    /// have: the address and the offset from FP if those are shown, the shading, and a description
    /// in words.
    fn row(&self, mut label: TextLine, address: Address, size: u32, content: RowContent) -> Row {
        let header = self.state.header;

        // Labels are put together with Pascal's subscripts. A reader gets the language's own.
        for run in &mut label.runs {
            run.text = header.subscripted(mem::take(&mut run.text));
        }

        let description = match &content {
            RowContent::Text(line) => line.prose(),
            RowContent::Strip(cells) => {
                let texts: Vec<String> =
                    cells.iter().map(|cell| cell.line.prose().plain()).collect();
                Prose::code(texts.join(" "))
            }
        };
        let offset = match self.fp {
            Some(fp) if self.style.shows(Part::Offsets) => {
                format_offset(header, address.wrapping_sub(fp) as i32)
            }
            _ => String::new(),
        };

        // A strip, which has several cells side by side, shades them one by one.
        let is_marked = matches!(content, RowContent::Text(_)) && self.is_marked(address, size);
        Row {
            label,
            content,
            description,
            cells: address..address.saturating_add(size),
            address: self.shown_address(address).unwrap_or_default(),
            offset,
            is_marked,
            ..Row::default()
        }
    }

    /// A row whose content is quiet words, and which is never shaded for having changed.
    fn remark_row(&self, label: TextLine, address: Address, size: u32, words: &Prose) -> Row {
        let content = RowContent::Text(TextLine::of(words, WORDS_SIZE).muted());
        Row { is_marked: false, ..self.row(label, address, size, content) }
    }

    /// A quiet row with whatever the one cell at `address` holds.
    fn untyped_row(&self, label: TextLine, address: Address) -> Row {
        let text = self.format_untyped(self.state.memory.get(address));
        self.remark_row(label, address, 1, &Prose::code(text))
    }

    /// An address as a reader is told it, or `None` if addresses are not shown.
    fn shown_address(&self, address: Address) -> Option<String> {
        self.style.shows(Part::Addresses).then(|| self.state.shown_address(address).to_string())
    }

    /// Whether any of the `size` cells from `address` is to be shaded.
    fn is_marked(&self, address: Address, size: u32) -> bool {
        self.marked.iter().any(|cell| cell.wrapping_sub(address) < size)
    }

    /// A value whose type is not known, such as that of a saved register.
    fn format_untyped(&self, value: Value) -> String {
        match value {
            Value::Unset => "?".into(),
            Value::Nil => self.style.word("value.nil"),
            Value::Real(number) | Value::Extended(number, _) => format_real(number),
            Value::Boolean(truth) => truth.to_string(),
            Value::Char(ch) if !ch.is_control() => format!("'{ch}'"),
            Value::Address { at, .. } => {
                let address = self.state.shown_address(at);
                self.style.text("value.address", AddressFacts { address })
            }
            other => other.ordinal().to_string(),
        }
    }

    /// What frame `id` is called. One that a non-local exit has removed is still known by name.
    fn frame_title(&self, id: FrameId) -> String {
        let state = self.state;
        let frame = state.frame(id).or_else(|| state.removed.iter().find(|frame| frame.id == id));
        match frame {
            Some(frame) => shorten(&state.title(frame), MAX_TEXT_LENGTH),
            None => self.style.word("value.gone"),
        }
    }
}
