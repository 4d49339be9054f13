//! The rows that point somewhere: links, references, closures and thunks.
//!
//! If such a row will have an arrow, the arrow says where it points. If not, the row says so in
//! words. Its description, for the text form, has the words either way.

use serde::Serialize;

use super::{CODE_SIZE, FieldRow, MAX_TEXT_LENGTH, RowMaker, RowPointer, WORDS_SIZE};
use crate::figure::column::{LinkKind, Row, RowContent, StripCell};
use crate::figure::heap::cell_meant;
use crate::figure::prose::{Prose, shorten};
use crate::figure::scene::{Ink, TextLine};
use crate::figure::stack::facts::slot_label;
use crate::trace::{Address, Field, Frame, FrameId, Owner, Role, Value};

/// The facts of `value.points-to`.
#[derive(Serialize)]
struct PointsToFacts {
    /// The title of a frame.
    target: String,
}

/// The facts of `value.refers-to`.
#[derive(Serialize)]
struct RefersToFacts<'f> {
    /// The variable, or the part of one.
    name: &'f str,
    /// The title of the frame that holds it, if a frame does.
    frame: Option<String>,
}

/// The facts of `value.address-of`.
#[derive(Serialize)]
struct AddressOfFacts<'f> {
    /// The variable, or the part of one.
    name: &'f str,
    /// Its address, if addresses are shown.
    address: Option<String>,
}

/// The facts of `value.closure` and `value.thunk`.
#[derive(Serialize)]
struct ClosureFacts<'f> {
    /// The name of a closure's routine, or the text of a thunk's argument.
    code: &'f str,
    /// The title of the frame that is its environment.
    frame: Option<&'f str>,
}

impl RowMaker<'_> {
    /// A pointer to a frame, or to the display in it.
    pub(super) fn link_row(
        &self,
        label: TextLine,
        address: Address,
        role: Role,
        kind: LinkKind,
    ) -> FieldRow {
        if let Value::Address { at: target, owner, .. } = self.state.memory.get(address)
            && let Some(frame) = owner.frame()
        {
            let cell = if kind == LinkKind::DisplayPointer { Some(target) } else { None };
            // A record that has returned keeps the address of its caller, which may be long gone.
            // That is no fault, so it is not drawn as a dangling pointer.
            let exists = self.state.frame(frame).is_some();
            let pointer = exists.then_some(RowPointer::new(kind, owner, cell));
            FieldRow { row: self.row_pointing_into(label, address, frame, target), role, pointer }
        } else {
            FieldRow::plain(self.untyped_row(label, address), role)
        }
    }

    /// The row of the cell at `address`, which holds the address `target` within `frame`.
    fn row_pointing_into(
        &self,
        label: TextLine,
        address: Address,
        frame: FrameId,
        target: Address,
    ) -> Row {
        let description = self.points_to(self.frame_title(frame));

        let mut words = Vec::new();
        if let Some(number) = self.shown_address(target) {
            words.push(Prose::code(number));
        }
        if !(self.has_arrow)(frame.into()) {
            words.push(description.clone());
        }
        Row { description, ..self.remark_row(label, address, 1, &Prose::join(words, " ")) }
    }

    /// Says that something points to the frame whose title is `target`.
    fn points_to(&self, target: String) -> Prose {
        self.style.say("value.points-to", PointsToFacts { target })
    }

    /// Slot number `index`, from 0, of a display that lies in `frame` and starts at `first`.
    pub(super) fn own_slot_row(&self, frame: &Frame, first: Address, index: u32) -> FieldRow {
        let role = Role::OwnDisplay;
        let address = first.wrapping_add(index);
        let depth = self.state.header.first_depth() + index as i32;
        let label = TextLine::sans(slot_label(self.style, depth), WORDS_SIZE).ink(Ink::StaticLink);

        if self.state.memory.get(address).frame() == Some(frame.id) {
            let words = self.style.say("value.itself", ());
            return FieldRow::plain(self.remark_row(label, address, 1, &words), role);
        }
        if self.slot_arrows {
            return self.link_row(label, address, role, LinkKind::OwnSlot);
        }

        let in_words = RowMaker { has_arrow: &|_| false, ..*self };
        FieldRow::plain(in_words.link_row(label, address, role, LinkKind::OwnSlot).row, role)
    }

    /// The row for a `field` of `frame` that holds the address of a variable, or of a part of one.
    /// By its role it is a reference parameter, the address that a result is to be copied back to,
    /// or a saved binding: what a name meant before this frame bound it.
    pub(super) fn reference_row(&self, label: TextLine, frame: &Frame, field: &Field) -> FieldRow {
        let address = frame.address(field);
        let role = field.role;
        let value = self.state.memory.get(address);

        // The cell may be unset, or nil. An address comes with the owner of its target, such as a
        // frame.
        let Value::Address { at: target, owner, .. } = value else {
            return FieldRow::plain(self.untyped_row(label, address), role);
        };
        let is_binding = role == Role::SavedBinding;
        let kind = if is_binding { LinkKind::SavedBinding } else { LinkKind::Reference };
        let types = &self.state.header.types;
        let pointer = RowPointer {
            means_aggregate: is_binding || field.ty.is_some_and(|ty| !types.is_scalar(ty)),
            ..RowPointer::new(kind, owner, cell_meant(self.state, value, field.ty))
        };

        // `path` is like `a[3].x`. There is none if the variable has gone. That earns an arrow only
        // for a parameter, which the program can still use.
        let Some(path) = self.state.argument_name(frame, field) else {
            let row = self.remark_row(label, address, 1, &self.style.say("value.dangling", ()));
            let pointer = if role == Role::Parameter { Some(pointer) } else { None };
            return FieldRow { row, role, pointer };
        };

        // A binding is to a whole variable, though its address is also that of the first part.
        let name = match path.split_once(['[', '.']) {
            Some((variable, _)) if is_binding => shorten(variable, MAX_TEXT_LENGTH),
            _ => shorten(&path, MAX_TEXT_LENGTH),
        };
        let frame = owner.frame().map(|frame| self.frame_title(frame));
        let description = self.style.say("value.refers-to", RefersToFacts { name: &name, frame });

        // If no arrow will end at the target, the row must say in words where it points.
        let words = if !(self.has_arrow)(owner) {
            description.clone()
        } else if is_binding {
            // Its label has the name already, so at most the address is left to say.
            Prose::code(self.shown_address(target).unwrap_or_default())
        } else {
            let facts = AddressOfFacts { name: &name, address: self.shown_address(target) };
            self.style.say("value.address-of", facts)
        };
        let ink = if is_binding { Ink::Muted } else { Ink::Reference };
        let content = RowContent::Text(TextLine::of(&words, WORDS_SIZE).ink(ink));

        let row = Row { description, ..self.row(label, address, 1, content) };
        FieldRow { row, role, pointer: Some(pointer) }
    }

    /// A parameter that is passed by name, by need or as a macro, and still holds its thunk.
    pub(super) fn thunk_row(&self, label: TextLine, frame: &Frame, field: &Field) -> FieldRow {
        const MAX_ARGUMENT_LENGTH: usize = 32;

        // The parameter holds no thunk until its calling sequence has stored one.
        let argument = match self.state.thunk_of(frame, field) {
            Some((thunk, _)) => {
                shorten(&self.state.header.source.one_line(thunk.span), MAX_ARGUMENT_LENGTH)
            }
            None => "?".into(),
        };

        let mut row = self.row(label, frame.address(field), field.size, RowContent::default());
        row.is_marked = false;
        self.fill_closure(row, field.role, argument, LinkKind::Thunk)
    }

    /// Fills in the `row` of a closure or a thunk, as `kind` says, and gives it the target for its
    /// arrow. A thunk is the code that evaluates an argument when its parameter is used. Both take
    /// two cells: a code pointer, which is shown as `code`, and then a pointer to an environment.
    pub(super) fn fill_closure(
        &self,
        mut row: Row,
        role: Role,
        code: String,
        kind: LinkKind,
    ) -> FieldRow {
        let state = self.state;
        let environment = state.memory.get(row.cells.start.wrapping_add(1));
        let key = if kind == LinkKind::Thunk { "value.thunk" } else { "value.closure" };

        // With no frame for an environment, there is only the code to show.
        let Some(frame) = environment.frame() else {
            row.description = self.style.say(key, ClosureFacts { code: &code, frame: None });
            row.content = RowContent::Text(TextLine::mono(code, CODE_SIZE));
            return FieldRow::plain(row, role);
        };
        let title = self.frame_title(frame);
        row.description = self.style.say(key, ClosureFacts { code: &code, frame: Some(&title) });

        // An environment that is gone is a fault to be seen, so it always gets its arrow.
        let owner = Owner::from(frame);
        let is_gone = state.frame(frame).is_none();
        row.content = if is_gone || (self.closure_arrows && (self.has_arrow)(owner)) {
            // The second cell is left empty for the dot at the arrow's tail.
            let code_cell = StripCell::unmarked(TextLine::mono(code, WORDS_SIZE));
            RowContent::Strip(vec![code_cell, StripCell::unmarked(TextLine::default())])
        } else {
            let words = Prose::join([Prose::code(code), self.points_to(title)], ", ");
            RowContent::Text(TextLine::of(&words, WORDS_SIZE))
        };

        // A record's closures have no arrows if there would be too many. Otherwise even an
        // environment that is folded away gets one, which ends at the fold.
        if !is_gone && !self.closure_arrows {
            return FieldRow::plain(row, role);
        }

        // With a display or a name table, a closure points to the copy of it within the frame.
        let points_to_copy = kind != LinkKind::Thunk
            && (state.header.has_display() || state.header.has_name_table());
        let cell = if points_to_copy { environment.address() } else { None };
        FieldRow { row, role, pointer: Some(RowPointer::new(kind, owner, cell)) }
    }
}
