//! The sizes that the columns of a sequence share, so that what survives from one figure to the
//! next keeps its place.
//!
//! Across the picture:
//!
//! ```text
//! | display_width | left_margin | width | right_margin |
//! ```

use std::iter;

use foldhash::HashMap;

use super::metrics::{
    ASIDE_GAP, DOT_ROOM, HEADING_HEIGHT, LEFT_PADDING, LINK_LABEL_GAP, NUMBER_GAP, RIGHT_PADDING,
    ROW_HEIGHT, badge_width, label_line, note_line, number_line, register_width, title_line,
};
use super::placement::{PlacedOutlet, Placement};
use super::ports::{SpotHeights, crowded_heights};
use super::{Column, ColumnBlock, Look, RegisterMark, Row, RowContent, Side, Spot, StripCell};
use crate::trace::{Owner, Role};

const MIN_WIDTH: i32 = 230;
const TITLE_HEIGHT: i32 = 26;
/// The height of a fold, and of a divider.
const FOLD_HEIGHT: i32 = 30;
/// The space between one block and the next.
const BLOCK_GAP: i32 = 6;

/// The sizes on which one or more columns are drawn.
#[derive(Default)]
pub struct ColumnLayout {
    /// The width of every block.
    pub(super) width: i32,
    /// The height of the whole picture.
    pub(super) height: i32,
    /// The room in each row for its address, with the gap after it. It is 0 if none is shown.
    pub(super) address_width: i32,
    /// The room in each row for its offset, with the gap after it. It is 0 if none is shown.
    pub(super) offset_width: i32,
    /// How far links, registers and badges reach to the left of the column.
    pub(super) left_margin: i32,
    /// How far links, registers and remarks reach to the right of the column.
    pub(super) right_margin: i32,
    /// The room beyond the left margin, for the display and its arrows.
    pub(super) display_width: i32,
    /// For each title and row that many arrows meet, the most height that any column needs.
    shared_heights: HashMap<OwnedSpot, i32>,
    /// With blanks: the heights that the question has, which its key keeps.
    sheet_heights: Option<SpotHeights>,
}

/// A title or a row, named so that it can be found again in another column of a sequence, where
/// its block may have another index.
#[derive(PartialEq, Eq, Hash)]
struct OwnedSpot {
    owner: Owner,
    row: Option<usize>,
}

impl OwnedSpot {
    /// `None` if the block at `spot` has no owner to know it by.
    fn new(column: &Column, spot: Spot) -> Option<Self> {
        let owner = column.blocks[spot.block].owner?;
        Some(Self { owner, row: spot.row })
    }
}

impl ColumnLayout {
    /// The smallest layout that holds each of `columns`.
    pub fn fit<'c>(columns: impl Iterator<Item = &'c Column>) -> Self {
        let columns: Vec<&Column> = columns.collect();
        Self::fit_all(&columns)
    }

    fn fit_all(columns: &[&Column]) -> Self {
        let mut layout = Self::default();

        // Each pass needs what the passes before it have found for all the columns. The numbers
        // come first, since every row's width includes them.
        for row in columns.iter().flat_map(|column| column.rows()) {
            layout.address_width = layout.address_width.max(number_room(&row.address));
            layout.offset_width = layout.offset_width.max(number_room(&row.offset));
        }
        for column in columns {
            layout.widen_for(column);
            layout.share_heights_of(column);
        }
        for column in columns {
            layout.height = layout.height.max(layout.column_height(column));
        }

        // Lanes depend on where the rows are, so the margins come last.
        for column in columns {
            layout.make_room_beside(column);
        }
        layout
    }

    /// A layout for a column with blanks, with room to write and to draw the missing arrows. It is
    /// measured from the question, so that no size tells of an answer, and grows for `key` only
    /// where an answer would not fit.
    pub fn for_sheet(question: &Column, key: Option<&Column>) -> Self {
        let mut layout = Self::fit(iter::once(question));

        // Taller rows move the arrows, so the height and the margins are measured again.
        layout.sheet_heights = Some(writing_heights(question));
        layout.height = layout.column_height(question);
        layout.make_room_beside(question);
        layout.make_room_for_missing_arrows(question);

        if let Some(key) = key {
            layout.widen_for(key);
            layout.make_room_beside(key);
        }
        layout
    }

    /// The width of the whole picture.
    pub fn picture_width(&self) -> i32 {
        self.right_edge() + self.right_margin
    }

    pub fn picture_height(&self) -> i32 {
        self.height
    }

    /// The x of the column's right edge in the picture.
    pub fn right_edge(&self) -> i32 {
        self.display_width + self.left_margin + self.width
    }

    /// Where each outlet of `column` is in the picture.
    pub fn outlets(&self, column: &Column) -> Vec<PlacedOutlet> {
        let mut outlets = Placement::new(self, column).outlets;
        for (x, _) in outlets.iter_mut().filter_map(|outlet| outlet.foot.as_mut()) {
            *x += self.right_edge() - self.width;
        }
        outlets
    }

    /// Widens the margins by a lane for each blank link, up to a limit, for a student to draw in.
    fn make_room_for_missing_arrows(&mut self, question: &Column) {
        const LANE_WIDTH: i32 = 16;
        const MAX_LEFT_LANES: i32 = 3;
        const MAX_RIGHT_LANES: i32 = 8;
        const LEFT_CLEARANCE: i32 = 20;
        const RIGHT_CLEARANCE: i32 = 36;

        let mut left_lanes = 0;
        let mut right_lanes = 0;
        for row in question.rows().filter(|row| row.blank_width.is_some()) {
            match row.role {
                Some(Role::DynamicLink) => left_lanes += 1,
                Some(role) if !role.is_variable() => right_lanes += 1,
                _ => {}
            }
        }

        if left_lanes > 0 {
            self.left_margin += LEFT_CLEARANCE + LANE_WIDTH * left_lanes.min(MAX_LEFT_LANES);
        }
        // A blank variable may be a pointer, so the right always gets some room.
        self.right_margin += RIGHT_CLEARANCE + LANE_WIDTH * right_lanes.min(MAX_RIGHT_LANES);
    }

    /// Makes the layout wide enough for the heading and the blocks of `column`.
    fn widen_for(&mut self, column: &Column) {
        const HEADING_GAP: i32 = 16;

        self.width = self.width.max(MIN_WIDTH);
        for block in &column.blocks {
            self.width = self.width.max(self.block_width(block));
        }
        if let Some(heading) = &column.heading {
            let words = label_line(&heading.title).width() + note_line(&heading.note).width();
            self.width = self.width.max(words + HEADING_GAP);
        }
    }

    fn block_width(&self, block: &ColumnBlock) -> i32 {
        /// The space before the title, between it and the note, and after the note.
        const TITLE_SPACE: i32 = 40;

        let title = title_line(block).width() + note_line(&block.note).width() + TITLE_SPACE;
        block.rows.iter().map(|row| self.row_width(row)).fold(title, i32::max)
    }

    fn row_width(&self, row: &Row) -> i32 {
        const LABEL_GAP: i32 = 14;

        let mut content = match &row.content {
            RowContent::Text(line) => line.width() + DOT_ROOM,
            RowContent::Strip(cells) => strip_widths(cells).iter().sum(),
        };
        if let Some(blank_width) = row.blank_width {
            content = content.max(blank_width);
        }
        self.label_x() + row.label.width() + LABEL_GAP + content + RIGHT_PADDING
    }

    /// Where the label of every row starts.
    pub(super) fn label_x(&self) -> i32 {
        LEFT_PADDING + self.address_width + self.offset_width
    }

    /// Notes the titles and rows of `column` that its arrows make taller, so that they are as tall
    /// in the other columns.
    fn share_heights_of(&mut self, column: &Column) {
        for (spot, height) in crowded_heights(column) {
            if let Some(owned) = OwnedSpot::new(column, spot) {
                let shared = self.shared_heights.entry(owned).or_default();
                *shared = height.max(*shared);
            }
        }
    }

    /// The height of a title or a row. `crowded` has the [`crowded_heights`] of `column`.
    pub(super) fn spot_height(&self, column: &Column, crowded: &SpotHeights, spot: Spot) -> i32 {
        let usual = match (spot.row, column.blocks[spot.block].look) {
            (Some(row), _) => ROW_HEIGHT.max(column.blocks[spot.block].rows[row].min_height),
            (None, Look::Fold | Look::Divider) => FOLD_HEIGHT,
            (None, _) => TITLE_HEIGHT,
        };

        let needed = if let Some(sheet_heights) = &self.sheet_heights {
            sheet_heights.get(&spot)
        } else {
            let owned = OwnedSpot::new(column, spot);
            let shared = owned.and_then(|owned| self.shared_heights.get(&owned));
            shared.or_else(|| crowded.get(&spot))
        };
        needed.map_or(usual, |&needed| needed.max(usual))
    }

    /// The height of the heading and the blocks, or of the display if that is taller.
    fn column_height(&self, column: &Column) -> i32 {
        let crowded = crowded_heights(column);
        let spots: i32 = column.spots().map(|spot| self.spot_height(column, &crowded, spot)).sum();
        let gaps: i32 = (0..column.blocks.len()).map(|block| gap_after(column, block)).sum();
        let height = heading_height(column) + spots + gaps;

        match &column.display {
            Some(display) => height.max(display.height()),
            None => height,
        }
    }

    /// Widens the margins for whatever stands beside `column`.
    fn make_room_beside(&mut self, column: &Column) {
        const BADGE_MARGIN: i32 = 8;

        let placement = Placement::new(self, column);
        self.left_margin = self.left_margin.max(arrow_reach(column, &placement, Side::Left));
        self.right_margin = self.right_margin.max(arrow_reach(column, &placement, Side::Right));

        for row in column.rows() {
            if !row.badge.is_empty() {
                self.left_margin = self.left_margin.max(badge_width(&row.badge) + BADGE_MARGIN);
            }
            if !row.aside.is_empty() {
                self.right_margin = self.right_margin.max(ASIDE_GAP + row.aside.width());
            }
        }

        if let Some(display) = &column.display {
            self.display_width = self.display_width.max(display.width());
        }
    }
}

/// The room that an address or an offset takes in a row. One that is not shown takes none.
fn number_room(number: &str) -> i32 {
    let width = number_line(number).width();
    if width > 0 { width + NUMBER_GAP } else { 0 }
}

/// The heights of a question's titles and rows: enough for their arrows, and to write in.
fn writing_heights(question: &Column) -> SpotHeights {
    const BLANK_ROW_HEIGHT: i32 = 28;
    const SHEET_TITLE_HEIGHT: i32 = 32;

    let mut heights = crowded_heights(question);
    for spot in question.spots() {
        let needed = match question.row_at(spot) {
            None => SHEET_TITLE_HEIGHT,
            Some(row) if row.blank_width.is_some() => BLANK_ROW_HEIGHT,
            // Any array may be pointed into, so each has room for arrows.
            Some(row) => match row.height_with_tracks(2) {
                Some(height) => height,
                None => continue,
            },
        };
        let height = heights.entry(spot).or_default();
        *height = needed.max(*height);
    }
    heights
}

/// How far the links, their labels and the registers on one side reach out from the column.
fn arrow_reach(column: &Column, placement: &Placement, side: Side) -> i32 {
    /// Keeps the whole of a heavy stroke inside the picture.
    const STROKE_ROOM: i32 = 2;

    let mut lanes_width = 0;
    let mut labels_width = 0;
    for (link, route) in column.links.iter().zip(&placement.routes) {
        if link.side() != side {
            continue;
        }
        lanes_width = lanes_width.max(route.lane + STROKE_ROOM);
        if !link.label.is_empty() {
            labels_width = labels_width.max(LINK_LABEL_GAP + label_line(&link.label).width());
        }
    }

    // Any label may have to stand outside the outermost lane.
    let registers = column.registers.iter().filter(|mark| mark.side == side);
    registers.map(register_width).fold(lanes_width + labels_width, i32::max)
}

/// The width of each cell of a strip. Those that hold values are all as wide as the widest cell,
/// as the elements of an array should be.
pub(super) fn strip_widths(cells: &[StripCell]) -> Vec<i32> {
    const MIN_CELL_WIDTH: i32 = 22;
    const CELL_PADDING: i32 = 4;

    let needed = |cell: &StripCell| {
        let text_width = cell.line.width().max(cell.index_line().width());
        (text_width + 2 * CELL_PADDING).max(MIN_CELL_WIDTH)
    };
    let holds_value =
        |cell: &StripCell| !cell.line.is_empty() && cell.line.runs[0].text != StripCell::ELLIPSIS;

    let widest = cells.iter().map(needed).fold(MIN_CELL_WIDTH, i32::max);
    cells.iter().map(|cell| if holds_value(cell) { widest } else { needed(cell) }).collect()
}

/// The space between the block at index `block` and the next. If a register points at the free
/// cell past the block, there is room for its mark, unless another record follows.
pub(super) fn gap_after(column: &Column, block: usize) -> i32 {
    /// Keeps a register's name inside the picture.
    const END_MARGIN: i32 = 4;

    let rows = &column.blocks[block].rows;
    let points_past = |mark: &RegisterMark| mark.block == block && mark.next_row(rows).is_none();
    let shows_free_cell = column.registers.iter().any(points_past);

    match column.blocks.get(block + 1) {
        None if shows_free_cell => ROW_HEIGHT + END_MARGIN,
        None => 0,
        // A divider has empty space of its own, so less is needed before one.
        Some(next) if shows_free_cell && next.look == Look::Divider => ROW_HEIGHT - BLOCK_GAP,
        Some(_) => BLOCK_GAP,
    }
}

/// The room that the heading takes above the blocks.
pub(super) fn heading_height(column: &Column) -> i32 {
    if column.heading.is_some() { HEADING_HEIGHT } else { 0 }
}
