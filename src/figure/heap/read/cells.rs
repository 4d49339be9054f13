//! The cells of one block, read by its type. Records within records are flattened, and long arrays
//! are abridged.

use std::ops::Range;

use super::cell_meant;
use crate::figure::column::{LinkKind, StripCell};
use crate::figure::heap::{Cell, Content, Form, Piece, abridge};
use crate::figure::prose::{CountFacts, Prose, shorten};
use crate::figure::scene::{Ink, TextLine};
use crate::figure::stack::rows::{CODE_SIZE, RowPointer, data_pointer};
use crate::figure::style::Style;
use crate::settings::Part;
use crate::trace::{
    Address, Characters, HeapBlock, Member, State, TypeId, TypeKind, Value, format_string,
};

/// How many cells an array of plain values or of pointers has, if it fills its block.
const MAX_ELEMENTS: usize = 16;
/// How many elements are drawn of an array of records or of arrays that fills its block.
const MAX_COMPOUND_ELEMENTS: usize = 5;
/// How many elements are drawn of an array within a record or within another array.
const MAX_INNER_ELEMENTS: usize = 5;
const MAX_MEMBERS: usize = 12;
/// Beyond this many cells, a part that nothing points to and that has not changed is left out.
const MAX_CELLS: usize = 32;
const MAX_TEXT_LENGTH: usize = 24;

/// What a block holds.
#[derive(Default)]
pub struct Contents {
    pub cells: Vec<Cell>,
    /// The pointers among them, each with the offset of its cell.
    pub pointers: Vec<(u32, RowPointer)>,
}

/// Reads the cells of one block.
pub struct CellReader<'r> {
    pub state: &'r State<'r>,
    pub style: &'r Style<'r>,
    pub block: &'r HeapBlock,
    /// The cells to shade.
    pub marked: &'r [Address],
    /// Cells that something points to, which must not be left out.
    pub wanted: &'r [Address],
}

/// A value within a block, or the whole of it.
struct Lvalue {
    /// The selectors that lead to it, such as `pos.x` or `[3]`.
    path: String,
    ty: TypeId,
    address: Address,
}

/// The elements of an array.
struct Elements {
    ty: TypeId,
    count: u32,
    /// The type of the subscripts. Without one they are integers from 0.
    index: Option<TypeId>,
}

impl CellReader<'_> {
    pub fn read(&self) -> (Form, Contents) {
        let whole = Lvalue { path: String::new(), ty: self.block.ty, address: self.block.address };
        let mut contents = Contents::default();

        let Some(elements) = self.block_elements() else {
            self.push(whole, &mut contents);
            return (Form::Record, contents);
        };
        if elements.count == 0 {
            // A block that has no type yet is only so many bytes.
            let words = match self.block.bytes {
                Some(bytes) => self.style.text("heap.bytes", CountFacts { count: bytes.into() }),
                None => self.style.word("value.no-elements"),
            };
            contents.cells.push(self.value_cell(&whole, &words));
            return (Form::Words, contents);
        }

        let is_scalar = self.state.header.types.is_scalar(elements.ty);
        let is_pointer = self.pointee(elements.ty).is_some();
        let room = if is_scalar || is_pointer { MAX_ELEMENTS } else { MAX_COMPOUND_ELEMENTS };
        self.push_elements(&whole, &elements, room, &mut contents);
        (if is_scalar && !is_pointer { Form::Array } else { Form::Table }, contents)
    }

    /// The elements of the block, if it is an array of any kind.
    fn block_elements(&self) -> Option<Elements> {
        match self.state.elements(self.block) {
            Some((_, 1)) if !self.block.is_array => self.elements_of(self.block.ty),
            Some((ty, count)) => Some(Elements { ty, count, index: None }),
            None => self.elements_of(self.block.ty),
        }
    }

    /// The elements of an array of type `ty`, if its bounds are fixed.
    fn elements_of(&self, ty: TypeId) -> Option<Elements> {
        let types = &self.state.header.types;
        let TypeKind::Array { index, element } = types[ty].kind else { return None };
        let count = types[ty].size / types[element].size.max(1);
        Some(Elements { ty: element, count, index: Some(index) })
    }

    /// What a value of type `ty` points to, if it is a pointer or the descriptor of an array.
    fn pointee(&self, ty: TypeId) -> Option<TypeId> {
        match self.state.header.types[ty].kind {
            TypeKind::Pointer { target } => Some(target.unwrap_or(ty)),
            TypeKind::Flexible { .. } => Some(ty),
            _ => None,
        }
    }

    /// Appends the cells of `lvalue`.
    fn push(&self, lvalue: Lvalue, contents: &mut Contents) {
        let header = self.state.header;
        let memory = &self.state.memory;

        if let Some(pointee) = self.pointee(lvalue.ty) {
            return self.push_pointer(&lvalue, pointee, contents);
        }
        if let Some(elements) = self.elements_of(lvalue.ty) {
            return match self.as_string(&lvalue) {
                Some(text) => contents.cells.push(self.value_cell(&lvalue, &text)),
                None => self.push_elements(&lvalue, &elements, MAX_INNER_ELEMENTS, contents),
            };
        }

        match &header.types[lvalue.ty].kind {
            TypeKind::Record { members } => self.push_record(&lvalue, members, contents),
            TypeKind::Routine(_) => self.push_closure(&lvalue, contents),
            _ => {
                let text = header.format(memory, lvalue.ty, memory.get(lvalue.address));
                contents.cells.push(self.value_cell(&lvalue, &text));
            }
        }
    }

    /// An array of characters in quotes, if it can be written so and nothing points into it.
    fn as_string(&self, array: &Lvalue) -> Option<String> {
        let header = self.state.header;
        let memory = &self.state.memory;
        let length = header.types.string_length(array.ty)?;
        let addresses = self.addresses(array);
        if self.wanted.iter().any(|cell| *cell != array.address && addresses.contains(cell)) {
            return None;
        }

        // Where a zero ends a string, the cells after it need not have values.
        let is_unset = addresses.clone().all(|address| memory.get(address) == Value::Unset);
        match header.notation.characters {
            _ if is_unset => Some("?".into()),
            Characters::Escaped => header.format_terminated(memory, array.address, length),
            Characters::Numbered => format_string(addresses.map(|address| memory.get(address))),
        }
    }

    /// Appends the cells of a record. Of its variants, only the one in use is drawn.
    fn push_record(&self, record: &Lvalue, members: &[Member], contents: &mut Contents) {
        let header = self.state.header;
        let members = header.members_at(&self.state.memory, members, record.address);
        if members.is_empty() {
            contents.cells.push(self.value_cell(record, "?"));
            return;
        }

        let part = |position: u32| {
            let member = members[position as usize];
            let path = format!("{}.{}", record.path, member.name);
            let address = record.address.wrapping_add(member.offset);
            Lvalue { path: path.trim_start_matches('.').into(), ty: member.ty, address }
        };
        let positions = 0..members.len() as u32;
        let needed = positions.clone().filter(|&position| self.is_notable(&part(position)));
        let pointers = positions.filter(|&position| self.pointee(part(position).ty).is_some());

        let pieces = abridge(members.len() as u32, MAX_MEMBERS, needed, pointers);
        self.push_pieces(pieces, &part, contents);
    }

    /// Appends the cells of about `room` of the `elements` of `array`.
    fn push_elements(
        &self,
        array: &Lvalue,
        elements: &Elements,
        room: usize,
        contents: &mut Contents,
    ) {
        /// If more elements than this have changed, no one of them stands out.
        const MAX_CHANGED: usize = 4;
        /// This many pointers that lead somewhere are drawn, however little room there is.
        const MIN_POINTERS: usize = 8;

        let types = &self.state.header.types;
        let stride = types[elements.ty].size.max(1);
        let address_of = |position: u32| array.address.wrapping_add(position * stride);
        let part = |position: u32| {
            let path = format!("{}[{}]", array.path, self.subscript(elements, position));
            Lvalue { path, ty: elements.ty, address: address_of(position) }
        };

        let position_of = |cell: &Address| {
            let position = cell.wrapping_sub(array.address) / stride;
            (position < elements.count).then_some(position)
        };
        let changed = self.marked.iter().filter_map(position_of).take(MAX_CHANGED);
        let needed = changed.chain(self.wanted.iter().filter_map(position_of));

        // In a sparse table, the pointers that lead somewhere are the ones to see.
        let searched = if self.pointee(elements.ty).is_some() { elements.count } else { 0 };
        let in_use = (0..searched)
            .filter(|&position| self.state.memory.get(address_of(position)).address().is_some());

        let needed = needed.chain(in_use.clone().take(MIN_POINTERS));
        self.push_pieces(abridge(elements.count, room, needed, in_use), &part, contents);
    }

    /// The subscript of the element at `position`, which counts from 0, as the program writes it.
    fn subscript(&self, elements: &Elements, position: u32) -> String {
        let types = &self.state.header.types;
        if let Some(index) = elements.index
            && let Some((low, _)) = types.bounds(index)
        {
            return types.format(index, Value::Integer(low + i64::from(position)));
        }
        position.to_string()
    }

    /// Appends the members or the elements that `pieces` show, and an ellipsis for each run of the
    /// others. `part` gives the one at a position.
    fn push_pieces(
        &self,
        pieces: Vec<Piece>,
        part: &dyn Fn(u32) -> Lvalue,
        contents: &mut Contents,
    ) {
        for piece in pieces {
            let omitted = match piece {
                Piece::Omitted(positions) => positions,
                Piece::Shown(position) => {
                    let lvalue = part(position);
                    if contents.cells.len() < MAX_CELLS || self.is_notable(&lvalue) {
                        self.push(lvalue, contents);
                        continue;
                    }
                    position..position + 1
                }
            };

            let end = self.addresses(&part(omitted.end - 1)).end;
            self.push_ellipsis(part(omitted.start).address..end, contents);
        }
    }

    /// Appends an ellipsis for the cells at `addresses`, or extends the one that is last.
    fn push_ellipsis(&self, addresses: Range<Address>, contents: &mut Contents) {
        match contents.cells.last_mut() {
            Some(last) if last.content == Content::Omitted => last.addresses.end = addresses.end,
            _ => contents.cells.push(Cell {
                line: TextLine::sans(StripCell::ELLIPSIS, CODE_SIZE).muted(),
                description: Prose::words(StripCell::ELLIPSIS),
                ..self.empty_cell(Content::Omitted, addresses)
            }),
        }
    }

    fn push_pointer(&self, pointer: &Lvalue, pointee: TypeId, contents: &mut Contents) {
        let state = self.state;
        let value = state.memory.get(pointer.address);
        let is_descriptor = state.header.types.array_storage(pointer.ty).is_some();

        let mut cell = self.value_cell(pointer, "?");
        cell.content = Content::Pointer;
        cell.pointee = Some(pointee);
        if value.owner().is_some() {
            let name = self.target_name(pointer.ty, value, pointee);
            let arrow = data_pointer(state, value, Some(pointee));
            contents.pointers.extend(arrow.map(|arrow| (cell.offset, arrow)));

            // With no arrow, the cell must say where its pointer is.
            cell.line = TextLine::mono(if arrow.is_some() { "" } else { &name }, CODE_SIZE);
            cell.description = Prose::code(name);
        } else if value != Value::Unset || is_descriptor {
            cell.content = Content::Null;
            cell.line = TextLine::default();
            cell.description = Prose::code(&state.header.notation.null);
        }
        contents.cells.push(cell);
    }

    /// What `pointer`, which has type `ty` and is to point to a `pointee`, leads to, by name.
    fn target_name(&self, ty: TypeId, pointer: Value, pointee: TypeId) -> String {
        let state = self.state;
        if let Some(address) = state.format_address(ty, pointer) {
            return address;
        }

        let header = state.header;
        let block = pointer.owner().and_then(|owner| owner.block());
        let means_part = cell_meant(state, pointer, Some(pointee)).is_some();
        let part = state.referent(pointer, Some(pointee)).filter(|_| means_part);
        match (part, block) {
            (Some((name, _)), Some(_)) => header.subscripted(name),
            (Some((name, _)), None) => format!("↑{}", header.subscripted(name)),
            (None, Some(block)) => header.block_name(block),
            (None, None) => self.style.word("value.dangling"),
        }
    }

    /// Appends a cell with the name of a closure's routine, and one for its environment.
    fn push_closure(&self, closure: &Lvalue, contents: &mut Contents) {
        let memory = &self.state.memory;
        let name = self.state.header.format_at(memory, closure.ty, closure.address);
        contents.cells.push(self.value_cell(closure, name.as_deref().unwrap_or("?")));

        let address = closure.address.wrapping_add(1);
        let has_environment = self.state.header.types[closure.ty].size > 1;
        if has_environment && let Some(frame) = memory.get(address).frame() {
            let mut cell = self.empty_cell(Content::Pointer, address..address.saturating_add(1));
            cell.description = match self.state.frame(frame) {
                Some(frame) => Prose::code(self.state.title(frame)),
                None => self.style.say("value.gone", ()),
            };

            let pointer = RowPointer::new(LinkKind::Environment, frame.into(), None);
            contents.pointers.push((cell.offset, pointer));
            contents.cells.push(cell);
        }
    }

    /// One cell for all of `lvalue`, with `text` as its value.
    fn value_cell(&self, lvalue: &Lvalue, text: &str) -> Cell {
        let addresses = self.addresses(lvalue);
        let is_marked = self.marked.iter().any(|cell| addresses.contains(cell));

        let shown = if self.style.shows(Part::Values) { text } else { "" };
        let ink = if text == "?" { Ink::Muted } else { Ink::Text };
        let line = TextLine::mono(shorten(shown, MAX_TEXT_LENGTH), CODE_SIZE).ink(ink);

        let label = self.state.header.subscripted(lvalue.path.replace("][", ","));
        Cell {
            label: shorten(&label, MAX_TEXT_LENGTH),
            line: line.bold_if(is_marked),
            description: Prose::code(shown),
            is_marked,
            ..self.empty_cell(Content::Value, addresses)
        }
    }

    /// A cell with no label and no text.
    pub fn empty_cell(&self, content: Content, addresses: Range<Address>) -> Cell {
        let offset = addresses.start.wrapping_sub(self.block.address);
        Cell { offset, ..Cell::new(content, addresses) }
    }

    fn addresses(&self, lvalue: &Lvalue) -> Range<Address> {
        lvalue.address..lvalue.address.saturating_add(self.state.header.types[lvalue.ty].size)
    }

    /// Whether any cell of `lvalue` has changed or is pointed to.
    fn is_notable(&self, lvalue: &Lvalue) -> bool {
        let addresses = self.addresses(lvalue);
        self.marked.iter().chain(self.wanted).any(|cell| addresses.contains(cell))
    }
}
