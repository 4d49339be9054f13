//! A column of records with arrows down its sides: the picture behind the stack, a lookup, a
//! sequence and a frame. This file is what such a picture holds; `layout.rs` places it.

mod draw;
mod lanes;
mod layout;

use std::ops::Range;

pub use layout::Stage;

use super::prose::Prose;
use super::scene::{Dash, Ink, Line, Stroke};
use crate::trace::{Address, FrameId};

#[derive(Default)]
pub struct Column {
    /// Small words above the column, at its left and at its right.
    pub heading: Option<(String, String)>,
    /// Whether the first block, and the first row of each, is at the bottom.
    pub rises: bool,
    pub blocks: Vec<Block>,
    pub links: Vec<Link>,
    pub display: Option<DisplayBox>,
    pub pointers: Vec<RegisterMark>,
}

/// A record: a title above its rows.
pub struct Block {
    /// Blocks with one frame keep their measures through a sequence.
    pub frame: Option<FrameId>,
    pub title: String,
    pub note: String,
    pub tint: Ink,
    pub look: Look,
    pub rows: Vec<Row>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Look {
    Plain,
    Running,
    Failed,
    /// Not on the stack: half built, or just gone.
    Ghost,
    /// Stands for records that are not drawn.
    Fold,
}

#[derive(Default)]
pub struct Row {
    pub label: Line,
    pub content: Content,
    /// The content in words, with where a pointer leads.
    pub told: Prose,
    pub cells: Range<Address>,
    pub address: String,
    pub offset: String,
    pub is_marked: bool,
    /// A number in a ring to the left of the column.
    pub badge: String,
    /// A remark to the right of the column.
    pub aside: Line,
}

pub enum Content {
    Text(Line),
    /// The elements of an array, or the halves of a closure, each with whether it is marked.
    Strip(Vec<(Line, bool)>),
}

impl Default for Content {
    fn default() -> Self {
        Self::Text(Line::default())
    }
}

/// A block's title, or one of its rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Spot {
    pub block: usize,
    pub row: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Left,
    Right,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum LinkKind {
    Static,
    Slot,
    SavedSlot,
    Dynamic,
    Reference,
    Environment,
}

impl LinkKind {
    pub fn side(self) -> Side {
        if matches!(self, Self::Dynamic | Self::Slot) { Side::Left } else { Side::Right }
    }

    /// Kinds that can share a side differ in dash as well as in colour.
    pub fn stroke(self) -> Stroke {
        match self {
            Self::Static | Self::Slot => Stroke::new(Ink::StaticLink, 1.6),
            Self::SavedSlot => Stroke::new(Ink::Text, 1.1),
            Self::Dynamic => Stroke::new(Ink::DynamicLink, 1.5).dashed(Dash::Dashed),
            Self::Reference => Stroke::new(Ink::Reference, 1.8).dashed(Dash::Dotted),
            Self::Environment => Stroke::new(Ink::Closure, 1.6).dashed(Dash::Mixed),
        }
    }
}

pub struct Link {
    pub from: Spot,
    pub to: Spot,
    pub kind: LinkKind,
    /// Whether it is what the figure is about.
    pub is_strong: bool,
    pub label: String,
}

pub struct DisplayBox {
    pub title: String,
    pub slots: Vec<Slot>,
}

pub struct Slot {
    pub label: String,
    /// The block that it points to.
    pub target: Option<usize>,
    /// What stands in it in place of a pointer.
    pub text: String,
    pub is_stale: bool,
    pub is_marked: bool,
    pub is_strong: bool,
}

/// A register's name, beside the cell that it points at.
pub struct RegisterMark {
    pub label: String,
    pub block: usize,
    pub address: Address,
    pub side: Side,
}

pub const STALE: Stroke = Stroke::new(Ink::Muted, 1.1).dashed(Dash::Dotted);

impl Row {
    /// Whether it, or a cell of its strip, is marked.
    pub fn has_mark(&self) -> bool {
        self.is_marked
            || matches!(&self.content, Content::Strip(cells) if cells.iter().any(|(_, marked)| *marked))
    }
}
