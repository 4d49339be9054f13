//! A column of records with arrows down its sides: the picture behind the stack, a lookup, a
//! sequence and a frame. This file is what such a picture holds; `layout.rs` places it.

mod draw;
pub mod lanes;
mod layout;
mod placement;

use std::ops::Range;

pub use layout::Stage;

use super::prose::Prose;
use super::scene::{Dash, Ink, Line, Stroke};
use crate::settings::choice;
use crate::trace::{Address, Owner, Role};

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
    /// The blocks whose titles are to be filled in.
    pub blank_titles: Vec<usize>,
}

/// A record: a title above its rows.
pub struct Block {
    /// Blocks with one owner keep their measures through a sequence.
    pub owner: Option<Owner>,
    pub title: String,
    pub note: String,
    pub tint: Ink,
    pub look: Look,
    pub rows: Vec<Row>,
}

impl Block {
    /// One with no rows yet.
    pub fn plain(title: String, note: String, look: Look) -> Self {
        Self { owner: None, title, note, tint: Ink::Main, look, rows: Vec::new() }
    }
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
    /// The heading of a part of the data area.
    Divider,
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
    pub role: Option<Role>,
    /// If it is to be filled in, the width of its box.
    pub blank: Option<i32>,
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

choice! {
    /// Each name is also that of its entry in a legend.
    LinkKind {
        Static = "static-link",
        Slot = "slot",
        OwnSlot = "own-slot",
        DisplayPointer = "display-pointer",
        SavedSlot = "saved-slot",
        Binding = "binding",
        SavedBinding = "saved-binding",
        Dynamic = "dynamic-link",
        Reference = "reference",
        Environment = "environment",
        Thunk = "thunk",
        Pointer = "pointer",
        Dangling = "dangling",
    }
}

impl LinkKind {
    pub fn side(self) -> Side {
        if matches!(self, Self::Dynamic | Self::Slot | Self::Binding) {
            Side::Left
        } else {
            Side::Right
        }
    }

    /// Kinds that can share a side differ in dash or weight as well as in colour.
    pub fn stroke(self) -> Stroke {
        match self {
            Self::Static | Self::Slot | Self::OwnSlot | Self::Binding => {
                Stroke::new(Ink::StaticLink, 1.6)
            }
            Self::DisplayPointer => Stroke::new(Ink::StaticLink, 1.3).dashed(Dash::Dashed),
            Self::SavedSlot | Self::SavedBinding => Stroke::new(Ink::Text, 1.1),
            Self::Dynamic => Stroke::new(Ink::DynamicLink, 1.5).dashed(Dash::Dashed),
            Self::Reference => Stroke::new(Ink::Reference, 1.8).dashed(Dash::Dotted),
            Self::Environment | Self::Thunk => Stroke::new(Ink::Closure, 1.6).dashed(Dash::Mixed),
            Self::Pointer => Stroke::new(Ink::String, 2.2),
            Self::Dangling => Stroke::new(Ink::Alert, 2.2).dashed(Dash::Dashed),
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

/// The display, or the name table.
pub struct DisplayBox {
    pub title: String,
    pub kind: LinkKind,
    /// Says how many slots are not drawn.
    pub more: String,
    pub slots: Vec<Slot>,
}

pub struct Slot {
    pub label: String,
    pub target: Option<Spot>,
    /// The frame that it points to, by name.
    pub told: Option<String>,
    /// What stands in it, beside a pointer or in place of one.
    pub text: String,
    pub is_stale: bool,
    pub is_marked: bool,
    pub is_strong: bool,
    pub is_blank: bool,
}

/// A register's name, beside the cell that it points at.
pub struct RegisterMark {
    pub label: String,
    pub block: usize,
    pub address: Address,
    /// Whether addresses fall from one row to the next.
    pub falls: bool,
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

impl RegisterMark {
    /// The first of `rows` that is not wholly before the mark.
    pub fn next_row(&self, rows: &[Row]) -> Option<usize> {
        rows.iter().position(|row| {
            if self.falls { row.cells.start <= self.address } else { row.cells.end > self.address }
        })
    }
}
