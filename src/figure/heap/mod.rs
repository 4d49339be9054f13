//! The heap, drawn beside a column as the lists, trees, tables and graphs that it holds.
//!
//! Start here: a [`Heap`] says what such a picture holds, and has no coordinates. `read/` makes one
//! from a state, and folds what there is no room for. It becomes shapes in three steps.
//!
//! 1. `layout/` finds the structures, and gives each node a seat that it keeps through a sequence.
//! 2. `wires/` finds a way for each arrow, around the boxes and apart from the other arrows.
//! 3. `draw.rs` makes the shapes.
//!
//! `picture.rs` drives these steps, and joins the result to the column. `text.rs` tells a heap in
//! words. Nothing here knows a language: a structure is known by its types and its pointers.

mod abridge;
mod blank;
mod draw;
mod layout;
mod picture;
mod read;
mod text;
mod wires;

use std::collections::BTreeSet;
use std::ops::Range;

pub use abridge::{Piece, abridge};
pub use draw::{LEAKED_STROKE, OUTSIDE_STROKE};
pub use picture::{DataPicture, draw_sequence, draw_sheet};
pub use read::{HeapReading, cell_meant, cells_reached_from_heap};

use super::column::{LinkKind, Outlet, Spot};
use super::prose::Prose;
use super::scene::TextLine;
use crate::trace::{Address, BlockId, TypeId};

/// The blocks of the heap that are drawn, and every arrow that starts or ends at one.
#[derive(Default)]
pub struct Heap {
    /// In the order of their ids.
    pub nodes: Vec<Node>,
    pub arrows: Vec<Arrow>,
}

impl Heap {
    pub fn node(&self, id: NodeId) -> Option<&Node> {
        let index = self.nodes.binary_search_by_key(&id, |node| node.id).ok()?;
        Some(&self.nodes[index])
    }

    /// One node for each structure of the nodes that `is_member` accepts: a node that no other
    /// points to, or else the oldest of a cycle.
    fn heads(&self, is_member: impl Fn(NodeId) -> bool) -> Vec<NodeId> {
        let links: Vec<(NodeId, NodeId)> = self.arrows.iter().filter_map(Arrow::link).collect();
        let mut members: Vec<NodeId> = self.nodes.iter().map(|node| node.id).collect();
        members.retain(|&id| is_member(id));
        members.sort_by_key(|&id| links.iter().any(|&(_, to)| to == id));

        let mut heads = Vec::new();
        let mut reached = BTreeSet::new();
        for member in members {
            if !reached.insert(member) {
                continue;
            }
            heads.push(member);

            let mut waiting = vec![member];
            while let Some(node) = waiting.pop() {
                let targets = links.iter().filter(|&&(from, _)| from == node).map(|&(_, to)| to);
                waiting.extend(targets.filter(|&target| reached.insert(target)));
            }
        }
        heads
    }

    /// The cells of all its nodes.
    pub fn cells(&self) -> impl Iterator<Item = &Cell> {
        self.nodes.iter().flat_map(|node| &node.cells)
    }

    /// Where its arrows meet the column, in the order of the arrows.
    pub fn outlets(&self) -> Vec<Outlet> {
        self.arrows.iter().filter_map(Arrow::outlet).collect()
    }
}

/// What a node is known by, in every figure of a sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum NodeId {
    Block(BlockId),
    /// Some blocks that are folded away, by the first of them.
    Fold(BlockId),
}

/// One box: a block, or a fold that stands for several.
pub struct Node {
    pub id: NodeId,
    /// What sentences call it. A fold has no name.
    pub name: String,
    /// Its type and its status in words, for the text form.
    pub note: String,
    /// Small words after its name, such as its address.
    pub remark: String,
    pub status: Status,
    pub form: Form,
    /// The type of what it holds, or for a fold that of its first block. A freed block has none.
    pub ty: Option<TypeId>,
    /// In the order of their addresses.
    pub cells: Vec<Cell>,
}

/// What has become of a block.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Live,
    /// It has just been made.
    New,
    /// No chain of pointers leads to it.
    Leaked,
    Freed,
}

/// What the cells of a node are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// The fields of a record, or one plain value.
    Record,
    /// The plain elements of an array, or the characters of a string.
    Array,
    /// The elements of an array of pointers, of records or of arrays.
    Table,
    /// A single cell with words in it: a fold, or a block that has been freed.
    Words,
}

/// One compartment of a node.
pub struct Cell {
    /// The name of its field, or its index.
    pub label: String,
    pub content: Content,
    /// What is written in it. A pointer has only a dot or a slash.
    pub line: TextLine,
    /// The content in words, for the text form.
    pub description: Prose,
    /// The addresses that it stands for. An arrow to any of them ends here.
    pub addresses: Range<Address>,
    /// The distance from the start of its block, by which it is known through a sequence.
    pub offset: u32,
    /// The type that it is declared to point to, if it is a pointer.
    pub pointee: Option<TypeId>,
    /// Whether it is shaded.
    pub is_marked: bool,
    /// Whether a student is to fill it in.
    pub is_blank: bool,
}

/// The kind of thing that is in a cell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Value,
    /// A pointer that has an arrow, or has no value yet.
    Pointer,
    /// The pointer to nothing.
    Null,
    /// An ellipsis, for cells that are left out.
    Omitted,
    /// No part of the block, but a place before or past it that a pointer leads to.
    Outside,
}

impl Cell {
    /// A cell with no label and no text, at the start of its block.
    fn new(content: Content, addresses: Range<Address>) -> Self {
        Self {
            label: String::new(),
            content,
            line: TextLine::default(),
            description: Prose::default(),
            addresses,
            offset: 0,
            pointee: None,
            is_marked: false,
            is_blank: false,
        }
    }

    pub fn is_pointer(&self) -> bool {
        matches!(self.content, Content::Pointer | Content::Null)
    }
}

/// A pointer that is drawn.
pub struct Arrow {
    pub from: Tail,
    pub to: Head,
    pub kind: LinkKind,
    /// Whether it has just been stored.
    pub is_strong: bool,
}

impl Arrow {
    /// The nodes that it starts and ends at, if it has one at both ends.
    fn link(&self) -> Option<(NodeId, NodeId)> {
        match self.from {
            Tail::Cell(holder, _) => Some((holder, self.to.node()?)),
            Tail::Row(_) | Tail::Bucket(..) => None,
        }
    }

    /// Where it leaves the column or enters it, if it does either.
    fn outlet(&self) -> Option<Outlet> {
        match (self.from, self.to) {
            (Tail::Row(spot) | Tail::Bucket(spot, _), _) => Some(Outlet { spot, element: None }),
            (_, Head::Row(outlet)) => Some(outlet),
            _ => None,
        }
    }
}

/// Where an arrow starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tail {
    /// A variable in the column.
    Row(Spot),
    /// An element of an array of pointers in the column, with its address. What it points to is
    /// drawn level with it.
    Bucket(Spot, Address),
    /// The cell at this offset in a block; or in a fold, that of one of the blocks within it.
    Cell(NodeId, u32),
}

/// Where an arrow ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Head {
    /// A row, a title or an element in the column.
    Row(Outlet),
    /// A node as a whole.
    Node(NodeId),
    /// The cell of a node that has this index.
    Cell(NodeId, usize),
}

impl Head {
    fn node(self) -> Option<NodeId> {
        match self {
            Self::Row(_) => None,
            Self::Node(id) | Self::Cell(id, _) => Some(id),
        }
    }
}
