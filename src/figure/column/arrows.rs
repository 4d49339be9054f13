//! The arrows beside a column: links between its own rows, and registers that point into it.

use super::{Row, Spot};
use crate::figure::scene::{Dash, Ink, Stroke};
use crate::settings::choice;
use crate::trace::Address;

/// A side of a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Left,
    Right,
}

choice! {
    /// What an arrow means. Each name is also that of its phrase in a legend, which lists the kinds
    /// in this order.
    LinkKind {
        /// A static link; under dynamic scope, an environment link.
        Static = "static-link",
        /// From a slot of the global display to a frame.
        Slot = "slot",
        /// From a slot of a display that lies in a frame.
        OwnSlot = "own-slot",
        /// From a frame to the local display that it uses.
        DisplayPointer = "display-pointer",
        /// To the frame that a display slot held before the call.
        SavedSlot = "saved-slot",
        /// From a slot of the name table to a variable.
        Binding = "binding",
        /// To the variable that a name meant before the call.
        SavedBinding = "saved-binding",
        Dynamic = "dynamic-link",
        /// From a reference parameter, or a copy-back address, to its variable.
        Reference = "reference",
        /// From a closure to its environment.
        Environment = "environment",
        /// From a thunk to its environment.
        Thunk = "thunk",
        Pointer = "pointer",
        /// To something that no longer exists.
        Dangling = "dangling",
    }
}

impl LinkKind {
    /// The side of the column that such an arrow runs along.
    pub fn side(self) -> Side {
        match self {
            Self::Dynamic | Self::Slot | Self::Binding => Side::Left,
            _ => Side::Right,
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
            Self::Pointer => Stroke::new(Ink::String, 1.9),
            Self::Dangling => Stroke::new(Ink::Alert, 2.2).dashed(Dash::Dashed),
        }
    }

    /// The heavier stroke of an arrow that the figure is about.
    pub fn strong_stroke(self) -> Stroke {
        Stroke { width: 3.0, ..self.stroke() }
    }
}

/// An arrow from one row of a column to another row or to a title.
pub struct Link {
    pub from: Spot,
    pub to: Spot,
    /// The cell of that row's strip on which it ends, if it does not end at the row's edge.
    pub element: Option<usize>,
    pub kind: LinkKind,
    /// Whether it is what the figure is about.
    pub is_strong: bool,
    /// Words beside its tail, such as "hop 2". Most links have none.
    pub label: String,
}

impl Link {
    /// A link of ordinary weight, with no label.
    pub fn plain(from: Spot, to: Spot, kind: LinkKind) -> Self {
        Self { from, to, element: None, kind, is_strong: false, label: String::new() }
    }

    pub fn side(&self) -> Side {
        self.kind.side()
    }
}

/// An end of an arrow that leaves the column for the heap, or arrives from there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outlet {
    pub spot: Spot,
    /// The cell of that row's strip on which the arrow ends, if it does not end at the row's edge.
    pub element: Option<usize>,
}

/// A register's name, beside the cell that it points at.
pub struct RegisterMark {
    pub label: String,
    /// The index of the block that it points into, or just past.
    pub block: usize,
    pub address: Address,
    /// Whether addresses fall from one row to the next.
    pub falls: bool,
    pub side: Side,
}

impl RegisterMark {
    /// The index of the first of `rows` that is not wholly before the mark. There is none if the
    /// mark points past them all.
    pub(super) fn next_row(&self, rows: &[Row]) -> Option<usize> {
        if self.falls {
            rows.iter().position(|row| row.cells.start <= self.address)
        } else {
            rows.iter().position(|row| row.cells.end > self.address)
        }
    }
}
