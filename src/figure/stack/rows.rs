//! A frame's fields as rows. `values.rs` has those of variables; these are the links and the rest.

use serde_json::json;

use super::values::{Variable, spread};
use crate::figure::column::{Content, LinkKind, Row};
use crate::figure::prose::{Prose, shorten};
use crate::figure::scene::{Ink, Line, Run};
use crate::figure::style::Style;
use crate::settings::{Access, Choice, Part};
use crate::trace::{
    Address, Field, Frame, FrameId, Header, Owner, Role, RoutineId, State, TypeId, Value,
    format_real,
};

pub const LONGEST_NAME: usize = 48;
pub const SIZE: i32 = 14;

/// What a row points to.
#[derive(Clone, Copy)]
pub struct Pointer {
    pub kind: LinkKind,
    pub owner: Owner,
    /// A cell of that owner; or the owner as a whole.
    pub cell: Option<Address>,
}

pub struct FieldRow {
    pub row: Row,
    pub role: Role,
    pub pointer: Option<Pointer>,
}

/// Makes the rows of one record.
pub struct Rows<'r> {
    pub state: &'r State<'r>,
    pub style: &'r Style<'r>,
    /// Where offsets count from, if they do.
    pub fp: Option<Address>,
    /// The cells to mark.
    pub marked: &'r [Address],
    /// Cells that something points to, which must have a row.
    pub wanted: &'r [Address],
    /// Whether a pointer to this owner will be an arrow that ends at it, so needs no words.
    pub has_arrow: &'r dyn Fn(Owner) -> bool,
    /// Whether its closures and thunks, and the slots of its own display, may have arrows at all.
    pub closure_arrows: bool,
    pub slot_arrows: bool,
}

/// What a field is called.
pub fn field_label(header: &Header, style: &Style<'_>, routine: RoutineId, field: &Field) -> Line {
    let first = header.first_depth();
    let name = shorten(&field.name, LONGEST_NAME);
    let slots = match field.role {
        Role::Parameter | Role::Local => return Line::mono(name, SIZE),
        Role::DisplayCopy => field.size.saturating_sub(copy_head(header)),
        _ => field.size,
    };
    // Every frame has these, and with no facts their phrases are filled in once for all.
    let facts = match field.role {
        Role::Result | Role::StaticLink | Role::DynamicLink | Role::ReturnAddress => json!(null),
        _ => json!({
            "name": name,
            "depth": header[routine].depth,
            "first": first,
            "last": first + slots as i32 - 1,
            "is_table": header.has_name_table(),
        }),
    };
    let label = Line::of(&style.say(&format!("field.{}", field.role.name()), facts), 13);
    label.ink(match field.role {
        Role::StaticLink | Role::EnvironmentLink | Role::DisplayPointer | Role::OwnDisplay => {
            Ink::StaticLink
        }
        Role::Result | Role::SavedSlot | Role::SavedBinding | Role::Handler => Ink::Text,
        _ => Ink::Muted,
    })
}

/// The cells before the slots in a copy of the display or the name table.
fn copy_head(header: &Header) -> u32 {
    if header.discipline.access == Access::Display { 1 } else { 2 }
}

/// An offset with its sign, in the convention's units.
pub fn signed(header: &Header, offset: i32) -> String {
    format!("{}{}", if offset < 0 { '−' } else { '+' }, header.shown_offset(offset).unsigned_abs())
}

impl Rows<'_> {
    pub fn of_field(&self, frame: &Frame, field: &Field) -> Vec<FieldRow> {
        let header = self.state.header;
        let (address, role) = (frame.address(field), field.role);
        let label = field_label(header, self.style, frame.routine, field);
        let plain = |row: Row| FieldRow { row, role, pointer: None };
        vec![match (role, field.ty) {
            (Role::FunctionValue, _) => plain(self.remark(
                label,
                address,
                1,
                &Prose::code(self.untyped(self.state.memory.get(address))),
            )),
            (Role::StaticLink | Role::EnvironmentLink, _) => {
                self.link(label, address, role, LinkKind::Static)
            }
            (Role::DynamicLink, _) => self.link(label, address, role, LinkKind::Dynamic),
            (Role::SavedSlot, _) => self.link(label, address, role, LinkKind::SavedSlot),
            (Role::DisplayPointer, _) => self.link(label, address, role, LinkKind::DisplayPointer),
            (Role::SavedBinding, _) => self.reference(label, address, None, role),
            (Role::CopyBack, _) => self.reference(label, address, None, role),
            (Role::OwnDisplay, _) => {
                return (0..field.size).map(|slot| self.own_slot(frame, address, slot)).collect();
            }
            (Role::ReturnAddress, _) => plain(self.return_address(label, address)),
            (Role::DisplayCopy, _) => {
                plain(self.slots(label, address, field.size, copy_head(header)))
            }
            (Role::KeptDisplay, _) => plain(self.slots(label, address, field.size, 0)),
            (Role::Handler, _) => {
                let is_waiting = self
                    .state
                    .handlers
                    .iter()
                    .any(|h| h.frame == frame.id && h.line.to_string() == field.name);
                plain(self.remark(
                    label,
                    address,
                    field.size,
                    &self.style.say("value.handler", json!({ "is_waiting": is_waiting })),
                ))
            }
            (Role::Caught, _) => {
                let number = Some(self.state.memory.get(address))
                    .filter(|value| matches!(value, Value::Integer(_)));
                let class = number
                    .and_then(|number| header.exceptions.get(number.ordinal() as usize))
                    .map(|e| header.types[e.class].name.clone());
                plain(self.remark(
                    label,
                    address,
                    1,
                    &Prose::code(class.unwrap_or_else(|| self.style.word("value.nil"))),
                ))
            }
            (_, Some(ty)) if field.is_reference() => self.reference(label, address, Some(ty), role),
            (_, Some(ty)) => {
                let Some(home) = self.state.home(frame, field) else {
                    return vec![self.thunk(label, frame, field)];
                };
                let is_asked_for =
                    self.style.parts.choice_for(&header[frame.routine].name, &field.name)
                        == Some(true);
                let mut rows = Vec::new();
                self.variable(Variable { label, ty, address: home, role, is_asked_for }, &mut rows);
                return rows;
            }
            (_, None) => plain(self.row(
                label,
                address,
                field.size,
                self.value(self.untyped(self.state.memory.get(address)), address),
            )),
        }]
    }

    pub(super) fn row(&self, label: Line, address: Address, size: u32, content: Content) -> Row {
        let header = self.state.header;
        let told = match &content {
            Content::Text(line) => line.prose(),
            Content::Strip(cells) => Prose::code(
                cells.iter().map(|(line, _)| line.prose().plain()).collect::<Vec<_>>().join(" "),
            ),
        };
        let offset = self
            .fp
            .filter(|_| self.style.shows(Part::Offsets))
            .map(|fp| signed(header, address.wrapping_sub(fp) as i32));
        Row {
            label: Line {
                runs: label
                    .runs
                    .into_iter()
                    .map(|run| Run { text: header.subscripted(run.text), ..run })
                    .collect(),
                ..label
            },
            is_marked: matches!(content, Content::Text(_)) && self.is_marked(address, size),
            content,
            told,
            cells: address..address.saturating_add(size),
            address: self.number(address).unwrap_or_default(),
            offset: offset.unwrap_or_default(),
            ..Row::default()
        }
    }

    /// An address, if they are shown.
    pub(super) fn number(&self, address: Address) -> Option<String> {
        self.style.shows(Part::Addresses).then(|| self.state.shown_address(address).to_string())
    }

    /// A row whose content is quiet words, and never marked.
    fn remark(&self, label: Line, address: Address, size: u32, words: &Prose) -> Row {
        Row {
            is_marked: false,
            ..self.row(label, address, size, Content::Text(Line::of(words, 13).muted()))
        }
    }

    pub(super) fn is_marked(&self, address: Address, size: u32) -> bool {
        self.marked.iter().any(|cell| cell.wrapping_sub(address) < size)
    }

    /// What a saved register holds.
    fn untyped(&self, value: Value) -> String {
        match value {
            Value::Unset => "?".into(),
            Value::Nil => self.style.word("value.nil"),
            Value::Real(number) | Value::Extended(number, _) => format_real(number),
            Value::Boolean(truth) => truth.to_string(),
            Value::Char(letter) if !letter.is_control() => format!("'{letter}'"),
            Value::Address { at, .. } => {
                self.style.text("value.address", json!({ "address": self.state.shown_address(at) }))
            }
            other => other.ordinal().to_string(),
        }
    }

    pub(super) fn frame_title(&self, id: FrameId) -> String {
        let removed = || self.state.removed.iter().find(|frame| frame.id == id);
        let title = self
            .state
            .frame(id)
            .or_else(removed)
            .map(|frame| shorten(&self.state.title(frame), LONGEST_NAME));
        title.unwrap_or_else(|| self.style.word("value.gone"))
    }

    /// A pointer to a frame, or to the display in it.
    fn link(&self, label: Line, address: Address, role: Role, kind: LinkKind) -> FieldRow {
        let value = self.state.memory.get(address);
        let Some((frame, at)) = value.frame().zip(value.address()) else {
            return FieldRow {
                row: self.remark(label, address, 1, &Prose::code(self.untyped(value))),
                role,
                pointer: None,
            };
        };
        let told = self.style.say("value.points-to", json!({ "target": self.frame_title(frame) }));
        let words = (!(self.has_arrow)(frame.into())).then(|| told.clone());
        let row = self.remark(
            label,
            address,
            1,
            &Prose::join(self.number(at).map(Prose::code).into_iter().chain(words), " "),
        );
        let pointer = Pointer {
            kind,
            owner: frame.into(),
            cell: (kind == LinkKind::DisplayPointer).then_some(at),
        };
        // A record that has returned keeps the address of its caller, which may be long gone.
        FieldRow {
            row: Row { told, ..row },
            role,
            pointer: self.state.frame(frame).map(|_| pointer),
        }
    }

    /// One slot of a display that lies in `frame`.
    fn own_slot(&self, frame: &Frame, first: Address, slot: u32) -> FieldRow {
        let address = first.wrapping_add(slot);
        let label = Line::sans(
            self.style.text(
                "display.slot",
                json!({ "slot": self.state.header.first_depth() + slot as i32 }),
            ),
            13,
        )
        .ink(Ink::StaticLink);
        if self.state.memory.get(address).frame() == Some(frame.id) {
            return FieldRow {
                row: self.remark(label, address, 1, &self.style.say("value.itself", json!({}))),
                role: Role::OwnDisplay,
                pointer: None,
            };
        }
        let has_arrow = |owner: Owner| self.slot_arrows && (self.has_arrow)(owner);
        let made = Rows { has_arrow: &has_arrow, ..*self }.link(
            label,
            address,
            Role::OwnDisplay,
            LinkKind::OwnSlot,
        );
        FieldRow { pointer: made.pointer.filter(|_| self.slot_arrows), ..made }
    }

    fn return_address(&self, label: Line, address: Address) -> Row {
        let text = match self.state.memory.get(address) {
            Value::Code(code) => {
                let line = self
                    .state
                    .header
                    .code
                    .get((code as usize).wrapping_sub(1))
                    .map(|jump| jump.line);
                self.style.say(
                    "value.return-address",
                    json!({
                        "line": line,
                        "code": self.style.shows(Part::Addresses).then_some(code),
                    }),
                )
            }
            other => Prose::code(self.untyped(other)),
        };
        self.remark(label, address, 1, &text)
    }

    /// A copy of slots, which start `skipped` cells into the field.
    fn slots(&self, label: Line, address: Address, size: u32, skipped: u32) -> Row {
        let slot = |cell: u32| match self.state.memory.get(address.wrapping_add(cell)) {
            Value::Address { owner, .. } => owner.frame().map_or_else(
                || self.style.word("value.static"),
                |frame| shorten(&self.frame_title(frame), 18),
            ),
            other => self.untyped(other),
        };
        let cells = spread(size - skipped.min(size), 4)
            .map(|cell| (Line::mono(cell.map_or("…".into(), |c| slot(c + skipped)), 12), false));
        self.row(label, address, size, Content::Strip(cells.collect()))
    }

    /// The address of a variable, or of a part of type `ty` of one.
    fn reference(&self, label: Line, address: Address, ty: Option<TypeId>, role: Role) -> FieldRow {
        let (state, value) = (self.state, self.state.memory.get(address));
        let kind =
            if role == Role::SavedBinding { LinkKind::SavedBinding } else { LinkKind::Reference };
        let pointer = value.owner().map(|owner| Pointer { kind, owner, cell: value.address() });
        let Some((name, owner)) = state.referent(value, ty) else {
            let words = if pointer.is_some() {
                self.style.say("value.dangling", json!({}))
            } else {
                Prose::code(self.untyped(value))
            };
            return FieldRow {
                row: self.remark(label, address, 1, &words),
                role,
                pointer: pointer.filter(|_| role == Role::Parameter),
            };
        };
        let name = shorten(
            if role == Role::SavedBinding {
                name.split(['[', '.']).next().unwrap_or(&name)
            } else {
                &name
            },
            LONGEST_NAME,
        );
        let told = self.style.say(
            "value.refers-to",
            json!({ "name": name, "frame": owner.frame().map(|frame| self.frame_title(frame)) }),
        );
        let text = match (self.has_arrow)(owner) {
            true if role == Role::SavedBinding => {
                Prose::code(value.address().and_then(|at| self.number(at)).unwrap_or_default())
            }
            true => self.style.say(
                "value.address-of",
                json!({ "name": name, "address": value.address().and_then(|at| self.number(at)) }),
            ),
            false => told.clone(),
        };
        let content = Content::Text(Line::of(&text, 13).ink(if role == Role::SavedBinding {
            Ink::Muted
        } else {
            Ink::Reference
        }));
        FieldRow { row: Row { told, ..self.row(label, address, 1, content) }, role, pointer }
    }

    /// Code beside the pointer to its environment: a closure's routine, or a thunk's text.
    pub(super) fn with_environment(
        &self,
        row: Row,
        code: String,
        environment: Value,
        kind: LinkKind,
        role: Role,
    ) -> FieldRow {
        let title = environment.frame().map(|frame| self.frame_title(frame));
        let told = self.style.say(
            if kind == LinkKind::Thunk { "value.thunk" } else { "value.closure" },
            json!({ "code": code, "frame": title }),
        );
        let is_gone = environment.frame().is_some_and(|frame| self.state.frame(frame).is_none());
        let has_arrow =
            is_gone || self.closure_arrows && environment.owner().is_some_and(self.has_arrow);
        let content = match title {
            Some(title) if !has_arrow => Content::Text(Line::of(
                &Prose::join(
                    [
                        Prose::code(code),
                        self.style.say("value.points-to", json!({ "target": title })),
                    ],
                    ", ",
                ),
                13,
            )),
            Some(_) => {
                Content::Strip(vec![(Line::mono(code, 13), false), (Line::default(), false)])
            }
            None => Content::Text(Line::mono(code, SIZE)),
        };
        let is_copy = kind != LinkKind::Thunk
            && (self.state.header.has_display() || self.state.header.has_name_table());
        let pointer = environment.frame().filter(|_| is_gone || self.closure_arrows).map(|frame| {
            Pointer { kind, owner: frame.into(), cell: environment.address().filter(|_| is_copy) }
        });
        FieldRow { row: Row { told, content, ..row }, role, pointer }
    }

    fn thunk(&self, label: Line, frame: &Frame, field: &Field) -> FieldRow {
        let address = frame.address(field);
        let text = self.state.thunk_of(frame, field).map_or("?".into(), |(thunk, _)| {
            shorten(&self.state.header.source.phrase(thunk.span), 32)
        });
        let row =
            Row { is_marked: false, ..self.row(label, address, field.size, Content::default()) };
        self.with_environment(
            row,
            text,
            self.state.memory.get(address.wrapping_add(1)),
            LinkKind::Thunk,
            field.role,
        )
    }
}
