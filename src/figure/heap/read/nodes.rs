//! The node for a block, for one that has been freed, and for a fold.

use serde::Serialize;

use super::HeapReading;
use super::cells::CellReader;
use super::fold::Fold;
use crate::figure::heap::{Cell, Content, Form, Heap, Node, NodeId, Status};
use crate::figure::prose::{CountFacts, Prose};
use crate::figure::scene::TextLine;
use crate::figure::stack::facts::{block_note, vanished};
use crate::figure::stack::rows::{RowPointer, WORDS_SIZE};
use crate::settings::Part;
use crate::trace::{Address, BlockId, RunPoint, Standing};

/// The facts of `heap.remark`, the small words after the name of a block.
#[derive(Default, Serialize)]
struct RemarkFacts {
    /// Its address, if addresses are shown.
    address: Option<u64>,
    /// How many elements it has, if some are left out.
    length: Option<u32>,
    /// For a freed block, the name of the one that now has its cells.
    heir: Option<String>,
    /// Whether the program has ended without freeing it, though it never lost it.
    is_never_freed: bool,
}

/// The facts of `heap.freed`.
#[derive(Serialize)]
struct FreedFacts {
    /// The line that freed the block, if that is known.
    line: Option<u32>,
}

impl HeapReading<'_> {
    /// The node of the block `id`, and the pointers in it, each with the offset of its cell. The
    /// `wanted` cells are not left out.
    pub(super) fn block_node(
        &self,
        id: BlockId,
        is_leaked: bool,
        wanted: &[Address],
    ) -> (Node, Vec<(u32, RowPointer)>) {
        let state = self.state;
        let style = self.style;
        let block = &state.blocks[&id];

        // Which cells are drawn, and how a block is marked, must not tell where a blank pointer leads.
        let hides_pointers = style.hides_pointers(state.header);
        let wanted = if hides_pointers { &[] } else { wanted };
        let is_leaked = is_leaked && !hides_pointers;

        let (form, contents) =
            CellReader { state, style, block, marked: self.marked, wanted }.read();

        let status = match state.point {
            RunPoint::New(new) if new == id => Status::New,
            _ if is_leaked => Status::Leaked,
            _ => Status::Live,
        };

        let is_abridged = contents.cells.iter().any(|cell| cell.content == Content::Omitted);
        let length = state.elements(block).filter(|_| is_abridged).map(|(_, count)| count);
        let address = style.shows(Part::Addresses).then(|| state.shown_address(block.address));
        let remark = if address.is_some() || length.is_some() {
            style.text("heap.remark", RemarkFacts { address, length, ..RemarkFacts::default() })
        } else {
            String::new()
        };

        let node = Node {
            id: NodeId::Block(id),
            name: state.header.block_name(id),
            note: block_note(state, style, block, is_leaked),
            remark,
            status,
            form,
            ty: Some(block.ty),
            cells: contents.cells,
        };
        (node, contents.pointers)
    }

    /// Remarks on each structure of `heap` that the program has ended without freeing. Only its
    /// head has the words, which on every node would be in the way of the arrows.
    pub(super) fn mark_never_freed(&self, heap: &mut Heap) {
        let is_never_freed =
            |id| matches!(id, NodeId::Block(block) if self.state.is_never_freed(block));
        let heads = heap.heads(is_never_freed);

        for node in heap.nodes.iter_mut().filter(|node| heads.contains(&node.id)) {
            let facts = RemarkFacts { is_never_freed: true, ..RemarkFacts::default() };
            let words = self.style.text("heap.remark", facts);
            node.remark = format!("{} {words}", node.remark).trim().to_owned();
        }
    }

    /// The node of a block that has been freed. What it held is no longer to be relied on.
    pub(super) fn freed_node(&self, id: BlockId) -> Node {
        let header = self.state.header;
        let heir = self.state.heir_of(id).map(|heir| header.block_name(heir));
        let freed_at =
            self.state.recently_freed().find(|&(freed, _)| freed == id).map(|(_, line)| line);

        Node {
            id: NodeId::Block(id),
            name: header.block_name(id),
            note: vanished(self.state, self.style, id.into()),
            remark: self.style.text("heap.remark", RemarkFacts { heir, ..RemarkFacts::default() }),
            status: Status::Freed,
            form: Form::Words,
            ty: None,
            cells: vec![words_cell(self.style.text("heap.freed", FreedFacts { line: freed_at }))],
        }
    }

    pub(super) fn fold_node(&self, fold: &Fold) -> Node {
        let style = self.style;
        let words = style.text("stack.more-records", CountFacts { count: fold.count as u64 });
        let status = if fold.is_leaked { style.word("heap.leaked") } else { String::new() };

        Node {
            id: NodeId::Fold(fold.first),
            name: String::new(),
            note: Prose::join([Prose::words(&words), Prose::words(status)], ", ").plain(),
            remark: String::new(),
            status: if fold.is_leaked { Status::Leaked } else { Status::Live },
            form: Form::Words,
            ty: Some(self.state.blocks[&fold.first].ty),
            cells: vec![words_cell(words)],
        }
    }

    /// The index of the cell of `node`, which shows `block`, that an arrow to `address` ends at. A
    /// pointer that has left its object gets a cell of its own, so that its arrow cannot seem to
    /// mean a neighbour.
    pub(super) fn cell_at(
        &self,
        node: &mut Node,
        block: BlockId,
        address: Address,
        standing: Standing,
    ) -> usize {
        let block = &self.state.blocks[&block];
        let is_inside = standing == Standing::Inside && super::holds(block, address);
        let is_its_kind = |cell: &Cell| (cell.content != Content::Outside) == is_inside;

        // A cell of a variant that is not in use is not drawn, so the one before it must serve.
        if is_inside {
            let starts_before = |cell: &Cell| is_its_kind(cell) && cell.addresses.start <= address;
            return node.cells.iter().rposition(starts_before).unwrap_or(0);
        }
        let is_there = |cell: &Cell| is_its_kind(cell) && cell.addresses.start == address;
        if let Some(index) = node.cells.iter().position(is_there) {
            return index;
        }

        // Past an array within the block, no index of the block itself would be true.
        let offset = address.wrapping_sub(block.address);
        let element = self.state.elements(block).map_or(block.ty, |(element, _)| element);
        let stride = self.state.header.types[element].size.max(1) as i32;
        let is_element = !super::holds(block, address) && offset as i32 % stride == 0;

        let mut cell = Cell::new(Content::Outside, address..address.saturating_add(1));
        if is_element {
            cell.label = format!("[{}]", offset as i32 / stride);
        }
        cell.offset = offset;
        cell.description = self.style.say("heap.outside", ());
        node.cells.push(cell);
        node.cells.len() - 1
    }
}

/// A cell with quiet words in it.
fn words_cell(words: String) -> Cell {
    Cell { line: TextLine::sans(words, WORDS_SIZE).muted(), ..Cell::new(Content::Value, 0..0) }
}
