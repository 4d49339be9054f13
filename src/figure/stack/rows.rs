//! A frame's fields as rows, with arrays and records folded to fit.

use serde_json::json;

use crate::figure::column::{Content, LinkKind, Row};
use crate::figure::prose::{Prose, shorten};
use crate::figure::scene::{Ink, Line};
use crate::figure::style::Style;
use crate::settings::{Choice, Part};
use crate::trace::{
    Address, Field, Form, Frame, FrameId, Header, Role, State, TypeId, Value, spell_string,
};

const LONGEST_NAME: usize = 48;
const SIZE: i32 = 14;
/// How many elements of an array, and how many rows of one variable, are drawn: as a rule, and
/// when the user has asked to see that variable.
const ELEMENTS: (u32, u32) = (11, 40);
const ROWS: (usize, usize) = (6, 60);

/// What a row points to.
#[derive(Clone, Copy)]
pub struct Pointer {
    pub kind: LinkKind,
    pub frame: FrameId,
    /// A cell of that frame; or the frame as a whole.
    pub cell: Option<Address>,
}

pub struct FieldRow {
    pub row: Row,
    pub role: Role,
    pub pointer: Option<Pointer>,
}

/// Makes the rows of one frame.
pub struct Rows<'r> {
    pub state: &'r State<'r>,
    pub style: &'r Style<'r>,
    pub frame: &'r Frame,
    /// The cells to mark.
    pub marked: &'r [Address],
    /// Cells that something points to, which must have a row.
    pub wanted: &'r [Address],
    /// Whether a pointer to this frame will be an arrow that ends at it, so needs no words.
    pub has_arrow: &'r dyn Fn(FrameId) -> bool,
    /// Whether its closures may have arrows at all.
    pub closure_arrows: bool,
}

/// What a field is called.
pub fn field_label(header: &Header, style: &Style<'_>, depth: u32, field: &Field) -> Line {
    let first = header.first_depth();
    let name = shorten(&field.name, LONGEST_NAME);
    let last = match field.role {
        Role::Parameter | Role::Local => return Line::mono(name, SIZE),
        Role::KeptDisplay => first + field.size - 1,
        _ => depth,
    };
    let facts = json!({ "name": name, "depth": depth, "first": first, "last": last });
    let label = Line::of(&style.say(&format!("field.{}", field.role.name()), facts), 13);
    label.ink(match field.role {
        Role::StaticLink => Ink::StaticLink,
        Role::Result | Role::SavedSlot => Ink::Text,
        _ => Ink::Muted,
    })
}

/// An offset with its sign.
pub fn signed(offset: i32) -> String {
    format!("{}{}", if offset < 0 { '−' } else { '+' }, offset.unsigned_abs())
}

impl Rows<'_> {
    pub fn of_field(&self, field: &Field) -> Vec<FieldRow> {
        let header = self.state.header;
        let routine = &header[self.frame.routine];
        let address = self.frame.address(field);
        let label = field_label(header, self.style, routine.depth, field);
        let value = self.state.memory.get(address);
        let one = |row: Row, pointer| vec![FieldRow { row, role: field.role, pointer }];
        let kind = match (field.role, field.ty) {
            (Role::StaticLink, _) => LinkKind::Static,
            (Role::DynamicLink, _) => LinkKind::Dynamic,
            (Role::SavedSlot, _) => LinkKind::SavedSlot,
            (Role::ReturnAddress, _) => return one(self.return_address(label, address), None),
            (Role::DisplayCopy, _) => return one(self.slots(label, address, field.size, 1), None),
            (Role::KeptDisplay, _) => return one(self.slots(label, address, field.size, 0), None),
            (_, Some(ty)) if field.is_reference() => {
                return vec![self.reference(label, address, ty)];
            }
            (_, Some(ty)) => {
                let is_asked_for =
                    self.style.parts.choice_for(&routine.name, &field.name) == Some(true);
                let mut rows = Vec::new();
                self.variable(
                    Variable { label, ty, address, role: field.role, is_asked_for },
                    &mut rows,
                );
                return rows;
            }
            (_, None) => {
                return one(
                    self.row(label, address, 1, self.value(self.untyped(value), address)),
                    None,
                );
            }
        };
        let pointer = value.frame().map(|frame| Pointer { kind, frame, cell: None });
        one(self.link(label, address, value), pointer)
    }

    fn row(&self, label: Line, address: Address, size: u32, content: Content) -> Row {
        let shown = |part, text: String| if self.style.shows(part) { text } else { String::new() };
        let told = match &content {
            Content::Text(line) => line.prose(),
            Content::Strip(cells) => Prose::code(
                cells.iter().map(|(line, _)| line.prose().plain()).collect::<Vec<_>>().join(" "),
            ),
        };
        Row {
            label,
            is_marked: matches!(content, Content::Text(_)) && self.is_marked(address, size),
            content,
            told,
            cells: address..address.saturating_add(size),
            address: shown(Part::Addresses, address.to_string()),
            offset: shown(Part::Offsets, signed(address.wrapping_sub(self.frame.fp) as i32)),
            ..Row::default()
        }
    }

    fn is_marked(&self, address: Address, size: u32) -> bool {
        self.marked.iter().any(|cell| cell.wrapping_sub(address) < size)
    }

    fn value_line(&self, text: String, address: Address, size: i32) -> Line {
        let ink = if text == "?" { Ink::Muted } else { Ink::Text };
        let text = if self.style.shows(Part::Values) {
            shorten(&text, LONGEST_NAME)
        } else {
            String::new()
        };
        Line::mono(text, size).ink(ink).bold_if(self.is_marked(address, 1))
    }

    fn value(&self, text: String, address: Address) -> Content {
        Content::Text(self.value_line(text, address, SIZE))
    }

    /// What a saved register holds.
    fn untyped(&self, value: Value) -> String {
        match value {
            Value::Unset => "?".into(),
            Value::Real(number) => crate::trace::spell_real(number),
            Value::Boolean(truth) => truth.to_string(),
            Value::Char(letter) if !letter.is_control() => format!("'{letter}'"),
            Value::Address { at, .. } => self.style.text("value.address", json!({ "address": at })),
            other => other.ordinal().to_string(),
        }
    }

    fn frame_title(&self, id: FrameId) -> String {
        let title =
            self.state.frame(id).map(|frame| shorten(&self.state.title(frame), LONGEST_NAME));
        title.unwrap_or_else(|| self.style.word("value.gone"))
    }

    fn link(&self, label: Line, address: Address, value: Value) -> Row {
        let (text, told) = match value {
            Value::Address { at, frame } => {
                let told =
                    self.style.say("value.points-to", json!({ "target": self.frame_title(frame) }));
                let number = self.style.shows(Part::Addresses).then(|| Prose::code(at.to_string()));
                let words = (!(self.has_arrow)(frame)).then(|| told.clone());
                (Prose::join(number.into_iter().chain(words), " "), told)
            }
            Value::Unset => (Prose::code("?"), Prose::code("?")),
            _ => (
                Prose::code(self.style.word("value.nil")),
                Prose::code(self.style.word("value.nil")),
            ),
        };
        Row {
            told,
            is_marked: false,
            ..self.row(label, address, 1, Content::Text(Line::of(&text, 13).muted()))
        }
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
                let code = self.style.shows(Part::Addresses).then_some(code);
                self.style.say("value.return-address", json!({ "line": line, "code": code }))
            }
            Value::Unset => Prose::code("?"),
            _ => Prose::code(self.style.word("value.nil")),
        };
        Row {
            is_marked: false,
            ..self.row(label, address, 1, Content::Text(Line::of(&text, 13).muted()))
        }
    }

    /// A copy of display slots, which start `skipped` cells into the field.
    fn slots(&self, label: Line, address: Address, size: u32, skipped: u32) -> Row {
        let slot = |cell: u32| match self.state.memory.get(address.wrapping_add(cell)) {
            Value::Address { frame, .. } => shorten(&self.frame_title(frame), 18),
            Value::Unset => "?".into(),
            _ => self.style.word("value.nil"),
        };
        let cells = spread(size - skipped.min(size), 4)
            .map(|cell| (Line::mono(cell.map_or("…".into(), |c| slot(c + skipped)), 12), false));
        self.row(label, address, size, Content::Strip(cells.collect()))
    }

    fn reference(&self, label: Line, address: Address, ty: TypeId) -> FieldRow {
        let (state, value) = (self.state, self.state.memory.get(address));
        let target = value.frame().and_then(|id| state.frame(id)).zip(value.address()).and_then(
            |(owner, at)| {
                let (field, offset) = state.header[owner.routine].field_at(owner.fp, at)?;
                Some((
                    owner,
                    shorten(&state.header.name_part(field, offset, Some(ty)), LONGEST_NAME),
                ))
            },
        );
        let Some((owner, name)) = target else {
            return FieldRow {
                row: self.link(label, address, value),
                role: Role::Parameter,
                pointer: None,
            };
        };
        let told = self
            .style
            .say("value.refers-to", json!({ "name": name, "frame": self.frame_title(owner.id) }));
        let number = value.address().filter(|_| self.style.shows(Part::Addresses));
        let text = match (self.has_arrow)(owner.id) {
            true => self.style.say("value.address-of", json!({ "name": name, "address": number })),
            false => told.clone(),
        };
        let content = Content::Text(Line::of(&text, 13).ink(Ink::Reference));
        let pointer =
            Some(Pointer { kind: LinkKind::Reference, frame: owner.id, cell: value.address() });
        FieldRow {
            row: Row { told, ..self.row(label, address, 1, content) },
            role: Role::Parameter,
            pointer,
        }
    }

    fn closure(&self, part: Variable) -> FieldRow {
        let (state, header) = (self.state, self.state.header);
        let code = shorten(
            &header.spell_at(&state.memory, part.ty, part.address).unwrap_or_default(),
            LONGEST_NAME,
        );
        let environment = state.memory.get(part.address.wrapping_add(1));
        let title = environment.frame().map(|frame| self.frame_title(frame));
        let told = self.style.say("value.closure", json!({ "routine": code, "frame": title }));
        let words = title
            .filter(|_| !(self.closure_arrows && environment.frame().is_some_and(self.has_arrow)));
        let words =
            words.map(|title| self.style.say("value.points-to", json!({ "target": title })));
        let content = match words {
            Some(words) => {
                Content::Text(Line::of(&Prose::join([Prose::code(code), words], ", "), 13))
            }
            None => Content::Strip(vec![(Line::mono(code, 13), false), (Line::default(), false)]),
        };
        let cell = environment.address().filter(|_| header.has_display());
        let pointer = environment.frame().filter(|_| self.closure_arrows).map(|frame| Pointer {
            kind: LinkKind::Environment,
            frame,
            cell,
        });
        let row = self.row(part.label, part.address, header.types[part.ty].size, content);
        FieldRow { row: Row { told, ..row }, role: part.role, pointer }
    }

    /// Appends the rows of a variable, or of a part of one.
    fn variable(&self, part: Variable, rows: &mut Vec<FieldRow>) {
        let (types, memory) = (&self.state.header.types, &self.state.memory);
        let (ty, address, role, size) = (part.ty, part.address, part.role, types[part.ty].size);
        let within = |selector: String, ty: TypeId, offset: u32| Variable {
            label: part.selected(&selector),
            ty,
            address: address.wrapping_add(offset),
            ..part
        };
        let mut push = |label: Line, content| {
            rows.push(FieldRow {
                row: self.row(label, address, size, content),
                role,
                pointer: None,
            })
        };
        match &types[ty].form {
            Form::Routine(_) => rows.push(self.closure(part)),
            Form::Array { index, element } if types.is_scalar(*element) => {
                let label = part.selected(&format!("[{}]", types.spell_range(*index)));
                let cell = |nth: u32| memory.get(address.wrapping_add(nth));
                let text =
                    types.string_length(ty).filter(|&length| length as usize <= LONGEST_NAME - 2);
                if let Some(text) = text.and_then(|length| spell_string((0..length).map(cell))) {
                    return push(label, self.value(text, address));
                }
                let spelt = |nth: u32| {
                    self.value_line(types.spell(*element, cell(nth)), address.wrapping_add(nth), 13)
                };
                let most = if part.is_asked_for {
                    ELEMENTS.1
                } else {
                    self.elements_that_fit((0..size.min(ELEMENTS.0)).map(spelt))
                };
                let strip = spread(size, most).map(|nth| match nth {
                    Some(nth) => (spelt(nth), self.is_marked(address.wrapping_add(nth), 1)),
                    None => (Line::sans("…", 13), false),
                });
                push(label, Content::Strip(strip.collect()));
                // An element out of sight gets a row of its own if it is pointed to, or has changed.
                let is_drawn = |nth: u32| spread(size, most).any(|drawn| drawn == Some(nth));
                let offsets = |cells: &[Address]| {
                    cells
                        .iter()
                        .map(|cell| cell.wrapping_sub(address))
                        .filter(|&nth| nth < size)
                        .collect::<Vec<_>>()
                };
                let mut singled = Some(offsets(self.marked))
                    .filter(|changed| changed.len() <= 2)
                    .unwrap_or_default();
                singled.extend(offsets(self.wanted));
                singled.retain(|&nth| !is_drawn(nth));
                singled.sort_unstable();
                singled.dedup();
                for nth in singled {
                    self.variable(within(types.path(ty, nth, None), *element, nth), rows);
                }
            }
            Form::Array { element, .. } => {
                let stride = types[*element].size;
                let selector = |nth: u32| types.path(ty, nth * stride, Some(*element));
                self.parts(
                    &part,
                    size / stride,
                    &|nth| within(selector(nth), *element, nth * stride),
                    rows,
                );
            }
            Form::Record { members } if !members.is_empty() => {
                let member = |nth: u32| &members[nth as usize];
                self.parts(
                    &part,
                    members.len() as u32,
                    &|nth| {
                        within(format!(".{}", member(nth).name), member(nth).ty, member(nth).offset)
                    },
                    rows,
                );
            }
            _ => {
                push(part.label.clone(), self.value(types.spell(ty, memory.get(address)), address))
            }
        }
    }

    fn elements_that_fit(&self, first: impl Iterator<Item = Line>) -> u32 {
        const ROOM: i32 = 400;
        let widest = first.map(|line| line.width() + 8).max().unwrap_or(1);
        ((ROOM / widest) as u32).clamp(3, ELEMENTS.0)
    }

    /// The rows of as many parts as fit, then one that counts the rest.
    fn parts(
        &self,
        whole: &Variable,
        count: u32,
        nth_part: &dyn Fn(u32) -> Variable,
        rows: &mut Vec<FieldRow>,
    ) {
        let most = rows.len() + if whole.is_asked_for { ROWS.1 } else { ROWS.0 };
        let mut done = 0;
        while done < count && (rows.len() + 1 < most || done + 1 == count && rows.len() < most) {
            self.variable(nth_part(done), rows);
            done += 1;
        }
        if done < count {
            let from = nth_part(done).address;
            let size = self.state.header.types[whole.ty].size - from.wrapping_sub(whole.address);
            let facts = json!({ "count": count - done, "name": whole.label.prose().plain() });
            let label = Line::of(&self.style.say("stack.more-parts", facts), 13).muted();
            rows.push(FieldRow {
                row: self.row(label, from, size, Content::default()),
                role: whole.role,
                pointer: None,
            });
        }
    }
}

/// A variable or a part of one.
struct Variable {
    label: Line,
    ty: TypeId,
    address: Address,
    role: Role,
    is_asked_for: bool,
}

impl Variable {
    /// Its label, with `[3]` or `.x` after it.
    fn selected(&self, selector: &str) -> Line {
        let mut label = self.label.clone();
        if let Some(last) = label.runs.last_mut() {
            last.text =
                shorten(&format!("{}{selector}", last.text).replace("][", ","), 2 * LONGEST_NAME);
        }
        label
    }
}

/// The numbers below `count`; if they are more than `most`, the first few, a gap and the last.
fn spread(count: u32, most: u32) -> impl Iterator<Item = Option<u32>> {
    let folded = count > most;
    let head = if folded { most - 2 } else { count };
    (0..head).map(Some).chain(folded.then(|| [None, Some(count - 1)]).into_iter().flatten())
}
