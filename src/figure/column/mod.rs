//! A column of records with arrows down its sides: the picture behind the stack, a lookup, a
//! sequence and a frame.
//!
//! Start here: a [`Column`] says what such a picture holds, and has no coordinates. It becomes
//! shapes in three steps.
//!
//! 1. `layout.rs` finds the sizes that all the columns of a sequence share: a [`ColumnLayout`].
//! 2. `placement.rs` puts one column's blocks, rows and arrows within that layout. `lanes.rs` keeps
//!    the arrows apart beside the column, and `ports.rs` keeps them apart where they meet it.
//! 3. `draw.rs` makes the shapes. `display_box.rs` measures and draws the display, and
//!    `elements.rs` has what is special about a strip of numbered elements.
//!
//! `metrics.rs` has the sizes and the text styles that these steps must agree on. In all of them
//! x is 0 at the column's left edge, and y grows downwards from the top of the picture.

mod arrows;
mod display_box;
mod draw;
mod elements;
pub mod lanes;
mod layout;
mod metrics;
mod placement;
mod ports;

use std::iter;
use std::ops::Range;

pub use arrows::{Link, LinkKind, Outlet, RegisterMark, Side};
pub use display_box::{DisplayBox, DisplaySlot, STALE_STROKE};
pub use draw::{CELL_STROKE, EDGE_STROKE};
pub use elements::StripElement;
pub use layout::ColumnLayout;
pub use metrics::RIGHT_DOT_INSET;
pub use placement::PlacedOutlet;

use super::prose::Prose;
use super::scene::{Ink, TextLine};
use crate::trace::{Address, Owner, Role};

/// Blocks that stand on top of each other, and the arrows that point at them.
#[derive(Default)]
pub struct Column {
    pub heading: Option<ColumnHeading>,
    /// Whether the first block, and the first row of each, is at the bottom.
    pub rises: bool,
    pub blocks: Vec<ColumnBlock>,
    pub links: Vec<Link>,
    /// Where arrows leave by the right for the heap, or arrive from it. The column makes room for
    /// them, and does not draw them.
    pub outlets: Vec<Outlet>,
    pub display: Option<DisplayBox>,
    /// The registers that point into the column.
    pub registers: Vec<RegisterMark>,
    /// The indexes of the blocks whose titles a student is to fill in.
    pub blank_titles: Vec<usize>,
}

impl Column {
    /// The rows of all its blocks.
    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.blocks.iter().flat_map(|block| &block.rows)
    }

    /// The slots of its display, if it has one.
    pub fn slots(&self) -> &[DisplaySlot] {
        match &self.display {
            Some(display) => &display.slots,
            None => &[],
        }
    }

    /// The row at `spot`, unless that is a title.
    pub fn row_at(&self, spot: Spot) -> Option<&Row> {
        self.blocks[spot.block].rows.get(spot.row?)
    }

    /// The row of a block that shows the cell at `address`, if it has one.
    pub fn spot_of_cell(&self, block: usize, address: Address) -> Option<Spot> {
        let row = self.blocks[block].rows.iter().position(|row| row.cells.contains(&address))?;
        Some(Spot::row(block, row))
    }

    pub fn has_outlet_at(&self, spot: Spot) -> bool {
        self.outlets.iter().any(|outlet| outlet.spot == spot)
    }

    /// The y of the words at the top, for a heading beside the column to be level with.
    pub fn heading_y(&self) -> i32 {
        if self.heading.is_some() { metrics::HEADING_Y } else { metrics::DIVIDER_Y }
    }

    /// Every title and every row.
    fn spots(&self) -> impl Iterator<Item = Spot> {
        self.blocks.iter().enumerate().flat_map(|(index, block)| {
            let rows = (0..block.rows.len()).map(move |row| Spot::row(index, row));
            iter::once(Spot::title(index)).chain(rows)
        })
    }
}

/// Small words above a column.
pub struct ColumnHeading {
    /// Stands at the left.
    pub title: String,
    /// Stands at the right.
    pub note: String,
}

/// One box of a column: a title above some rows. Most blocks show a record.
pub struct ColumnBlock {
    /// The frame or the heap block that it shows. Blocks with the same owner have the same heights
    /// in every column of a sequence.
    pub owner: Option<Owner>,
    pub title: String,
    /// Small words at the right of the title.
    pub note: String,
    /// The colour behind the title.
    pub tint: Ink,
    pub look: Look,
    pub rows: Vec<Row>,
}

impl ColumnBlock {
    /// A block with no owner, no routine's tint and no rows yet.
    pub fn plain(title: String, note: String, look: Look) -> Self {
        Self { owner: None, title, note, tint: Ink::Main, look, rows: Vec::new() }
    }

    /// A block that stands for records that are not drawn.
    pub fn fold(title: String) -> Self {
        Self::plain(title, String::new(), Look::Fold)
    }
}

/// How a block is drawn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Look {
    Plain,
    /// The frame that has control, or the heap block that has just been made.
    Running,
    /// The frame in which an error or a non-local exit has arisen.
    Failed,
    /// A record that is not in use: half built, just gone, or static and idle.
    Ghost,
    /// Stands for records that are not drawn.
    Fold,
    /// The heading of a part of the data area.
    Divider,
}

/// One line of a block. From left to right it has an address, an offset, a label and its content.
#[derive(Default)]
pub struct Row {
    pub label: TextLine,
    pub content: RowContent,
    /// The content in words, with where a pointer leads, for the figure's text form.
    pub description: Prose,
    /// The cells that it stands for. An arrow to any of them ends here.
    pub cells: Range<Address>,
    /// Empty if it is not shown.
    pub address: String,
    /// The distance from FP. Empty if it is not shown.
    pub offset: String,
    /// Whether it is shaded.
    pub is_marked: bool,
    /// Whether it only heads the rows of an inner block.
    pub is_heading: bool,
    /// A step's number, to the left of the column.
    pub badge: String,
    /// A remark to the right of the column.
    pub aside: TextLine,
    pub role: Option<Role>,
    /// If a student is to fill it in, the width of the box for the answer.
    pub blank_width: Option<i32>,
    /// Whether it is part of an array of pointers, whose targets are drawn level with their rows.
    pub is_bucket: bool,
    /// The height that it needs for what is drawn beside it.
    pub min_height: i32,
}

impl Row {
    /// Whether it, or a cell of its strip, is shaded.
    pub fn has_mark(&self) -> bool {
        match &self.content {
            RowContent::Text(_) => self.is_marked,
            RowContent::Strip(cells) => self.is_marked || cells.iter().any(|cell| cell.is_marked),
        }
    }
}

/// What stands at the right of a row.
pub enum RowContent {
    Text(TextLine),
    /// Small boxes side by side: the elements of an array, or the halves of a closure.
    Strip(Vec<StripCell>),
}

impl Default for RowContent {
    fn default() -> Self {
        Self::Text(TextLine::default())
    }
}

/// One box of a strip.
pub struct StripCell {
    pub line: TextLine,
    /// Whether it is shaded.
    pub is_marked: bool,
    /// Which element it is, in an array whose elements are numbered.
    pub element: Option<StripElement>,
}

impl StripCell {
    /// The text of a cell that stands for those that are left out.
    pub const ELLIPSIS: &str = "…";

    pub fn unmarked(line: TextLine) -> Self {
        Self { line, is_marked: false, element: None }
    }
}

/// Where an arrow can start or end: a block's title, or one of its rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Spot {
    /// An index among the column's blocks.
    pub block: usize,
    /// An index among that block's rows, or `None` for its title.
    pub row: Option<usize>,
}

impl Spot {
    pub fn title(block: usize) -> Self {
        Self { block, row: None }
    }

    pub fn row(block: usize, row: usize) -> Self {
        Self { block, row: Some(row) }
    }
}
