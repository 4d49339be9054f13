//! Where everything in a column goes. Across, 0 is the column's left edge.

use foldhash::{HashMap, HashMapExt};

use super::placement::{Placement, crowded};
use super::{Block, Column, Content, DisplayBox, LinkKind, Look, RegisterMark, Row, Side, Spot};
use crate::figure::scene::{Area, Line};
use crate::trace::{Owner, Role};

const TITLE_HEIGHT: i32 = 26;
pub const ROW_HEIGHT: i32 = 23;
const FOLD_HEIGHT: i32 = 30;
const BLOCK_GAP: i32 = 6;
pub const HEADING_HEIGHT: i32 = 24;
/// From a row's edges to its label and to its value.
pub const INDENT: i32 = 26;
pub const INSET: i32 = 12;
/// The room for a pointer's dot at the right of a row.
pub const DOT_ROOM: i32 = 20;
pub const SLOT_HEIGHT: i32 = 28;
pub const SLOT_LANE: i32 = 14;
/// The room for the arrow between a register's name and the column.
pub const MARK_ARROW: i32 = 22;

/// The measures that the columns of a sequence share, so that what survives keeps its place.
#[derive(Default)]
pub struct Stage {
    pub width: i32,
    pub address_width: i32,
    pub offset_width: i32,
    pub cell_width: i32,
    /// The heights of titles and rows that many arrows meet.
    heights: HashMap<(Owner, Option<usize>), i32>,
    /// With blanks: the heights that the question has, which its key keeps.
    fixed: Option<HashMap<Spot, i32>>,
    pub height: i32,
    /// How far arrows and labels reach to each side; on the left, the display aside.
    pub left: i32,
    pub right: i32,
    /// The room left of all that, for the display and its arrows.
    pub display_width: i32,
}

pub fn title_line(block: &Block) -> Line {
    match block.look {
        Look::Fold => Line::sans(&block.title, 13).muted(),
        Look::Divider => label_line(&block.title).muted(),
        _ => Line::sans(&block.title, 15).bold(),
    }
}

pub fn note_line(text: &str) -> Line {
    Line::sans(text, 13).muted()
}

pub fn number_line(text: &str) -> Line {
    Line::mono(text, 13).muted()
}

pub fn label_line(text: &str) -> Line {
    Line::sans(text, 13).bold()
}

pub fn badge_width(text: &str) -> i32 {
    (label_line(text).width() + 10).max(20)
}

impl Stage {
    pub fn fit<'c>(columns: impl Iterator<Item = &'c Column> + Clone) -> Self {
        let rows =
            || columns.clone().flat_map(|column| &column.blocks).flat_map(|block| &block.rows);
        let widest = |text: fn(&Row) -> &str| {
            rows()
                .map(|row| number_line(text(row)).width())
                .max()
                .filter(|&w| w > 0)
                .map_or(0, |width| width + 10)
        };
        let mut stage = Self {
            address_width: widest(|row| &row.address),
            offset_width: widest(|row| &row.offset),
            cell_width: 22,
            ..Self::default()
        };
        for column in columns.clone() {
            stage.width = stage.width.max(stage.width_for(column));
            for (spot, height) in crowded(column) {
                if let Some(frame) = column.blocks[spot.block].owner {
                    let shared = stage.heights.entry((frame, spot.row)).or_default();
                    *shared = height.max(*shared);
                }
            }
        }
        stage.height = columns.clone().map(|column| stage.height_for(column)).max().unwrap_or(0);
        for column in columns {
            stage.make_room_beside(column);
        }
        stage
    }

    /// For a column with blanks, with room for the arrows that are to be drawn. It grows for `key`
    /// only if an answer would not fit.
    pub fn for_sheet(question: &Column, key: Option<&Column>) -> Self {
        const WRITING_HEIGHT: i32 = 28;
        let (mut stage, mut heights) = (Self::fit([question].into_iter()), crowded(question));
        let (mut left, mut right) = (0, 0);
        for spot in spots(question) {
            let row = spot.row.map(|row| &question.blocks[spot.block].rows[row]);
            let least =
                row.map_or(WRITING_HEIGHT + 4, |row| row.blank.map_or(0, |_| WRITING_HEIGHT));
            let height = heights.entry(spot).or_default();
            *height = least.max(*height);
            match row.filter(|row| row.blank.is_some()).and_then(|row| row.role) {
                Some(Role::DynamicLink) => left += 1,
                Some(role) if !role.is_variable() => right += 1,
                _ => {}
            }
        }
        stage.fixed = Some(heights);
        stage.height = stage.height_for(question);
        stage.make_room_beside(question);
        stage.left += 16 * left.min(3) + if left > 0 { 20 } else { 0 };
        stage.right += 16 * right.min(8) + 36;
        if let Some(key) = key {
            stage.width = stage.width.max(stage.width_for(key));
            stage.make_room_beside(key);
        }
        stage
    }

    /// The width of each cell of a strip. An array's are all alike.
    pub fn strip_widths(&self, cells: &[(Line, bool)]) -> Vec<i32> {
        let fitted = |line: &Line| (line.width() + 8).max(self.cell_width);
        let widest = cells.iter().map(|(line, _)| fitted(line)).max().unwrap_or(0);
        cells
            .iter()
            .map(
                |(line, _)| {
                    if line.is_empty() || line.runs[0].text == "…" {
                        fitted(line)
                    } else {
                        widest
                    }
                },
            )
            .collect()
    }

    fn width_for(&self, column: &Column) -> i32 {
        const LEAST: i32 = 230;
        let row_width = |row: &Row| {
            let content = match &row.content {
                Content::Text(line) => line.width() + DOT_ROOM,
                Content::Strip(cells) => self.strip_widths(cells).iter().sum(),
            };
            INDENT
                + self.address_width
                + self.offset_width
                + row.label.width()
                + 14
                + content.max(row.blank.unwrap_or(0))
                + INSET
        };
        let block_width = |block: &Block| {
            let title = title_line(block).width() + note_line(&block.note).width() + 40;
            block.rows.iter().map(row_width).fold(title, i32::max)
        };
        let heading = column
            .heading
            .iter()
            .map(|(left, right)| label_line(left).width() + note_line(right).width() + 16);
        column.blocks.iter().map(block_width).chain(heading).fold(LEAST, i32::max)
    }

    fn spot_height(&self, column: &Column, crowded: &HashMap<Spot, i32>, spot: Spot) -> i32 {
        let block = &column.blocks[spot.block];
        let least = match (spot.row, block.look) {
            (Some(_), _) => ROW_HEIGHT,
            (None, Look::Fold | Look::Divider) => FOLD_HEIGHT,
            (None, _) => TITLE_HEIGHT,
        };
        if let Some(fixed) = &self.fixed {
            return fixed.get(&spot).map_or(least, |&height| height.max(least));
        }
        let shared = block.owner.and_then(|frame| self.heights.get(&(frame, spot.row)));
        shared.or(crowded.get(&spot)).map_or(least, |&height| height.max(least))
    }

    /// The height of the heading, the blocks, and the free cell that a register may point at.
    fn height_for(&self, column: &Column) -> i32 {
        let crowded = crowded(column);
        let blocks: i32 = spots(column).map(|spot| self.spot_height(column, &crowded, spot)).sum();
        let gaps: i32 = (0..column.blocks.len()).map(|block| gap_after(column, block)).sum();
        let display = column.display.as_ref().map_or(0, |display| {
            (display.slots.len() as i32 + 2) * SLOT_HEIGHT + HEADING_HEIGHT - top_of(column)
        });
        top_of(column) + (blocks + gaps).max(display)
    }

    fn make_room_beside(&mut self, column: &Column) {
        let placed = self.place(column);
        let rows = || column.blocks.iter().flat_map(|block| &block.rows);
        let reach = |side: Side| {
            let lanes =
                column.links.iter().zip(&placed.links).filter(|(link, _)| link.kind.side() == side);
            let outermost = lanes.clone().map(|(_, &(_, _, lane))| lane + 2).max().unwrap_or(0);
            let labels = lanes
                .filter(|(link, _)| !link.label.is_empty())
                .map(|(link, _)| label_line(&link.label).width() + 8);
            let marks = column.pointers.iter().filter(|mark| mark.side == side).map(mark_width);
            marks.fold(outermost + labels.max().unwrap_or(0), i32::max)
        };
        let badges =
            rows().filter(|row| !row.badge.is_empty()).map(|row| badge_width(&row.badge) + 8);
        let asides =
            rows().filter(|row| !row.aside.is_empty()).map(|row| row.aside.width() + INSET);
        self.left = badges.fold(self.left.max(reach(Side::Left)), i32::max);
        self.right = asides.fold(self.right.max(reach(Side::Right)), i32::max);
        if let Some(display) = &column.display {
            let labels = display
                .slots
                .iter()
                .map(|slot| Line::mono(&slot.label, 14).width())
                .max()
                .unwrap_or(0);
            let (width, overhang) = slot_measures(display);
            let lanes = (display.slots.len() as i32 + 1) * SLOT_LANE + overhang;
            self.display_width = self.display_width.max((labels + 8).max(overhang) + width + lanes);
        }
    }

    pub fn place(&self, column: &Column) -> Placement {
        let crowded = crowded(column);
        let mut placed = Placement {
            blocks: Vec::new(),
            spots: HashMap::new(),
            links: Vec::new(),
            slots: Vec::new(),
            pointers: Vec::new(),
        };
        let mut edge = if column.rises { self.height } else { top_of(column) };
        for (index, block) in column.blocks.iter().enumerate() {
            let mut rows: Vec<Option<usize>> = (0..block.rows.len()).map(Some).collect();
            if column.rises {
                rows.reverse();
            }
            let spots = std::iter::once(None).chain(rows).map(|row| Spot { block: index, row });
            let height: i32 =
                spots.clone().map(|spot| self.spot_height(column, &crowded, spot)).sum();
            let mut y = if column.rises { edge - height } else { edge };
            placed.blocks.push(Area::new(0, y, self.width, height));
            for spot in spots {
                let area = Area::new(0, y, self.width, self.spot_height(column, &crowded, spot));
                placed.spots.insert(spot, area);
                y = area.bottom();
            }
            edge += (height + gap_after(column, index)) * if column.rises { -1 } else { 1 };
        }
        placed.place_pointers(column);
        placed.route(column);
        placed
    }
}

/// There is room for the free cell past a block if a register points at it, unless a frame follows.
fn gap_after(column: &Column, block: usize) -> i32 {
    let is_past = |mark: &RegisterMark| {
        mark.block == block && mark.next_row(&column.blocks[block].rows).is_none()
    };
    match (column.pointers.iter().any(is_past), column.blocks.get(block + 1).map(|next| next.look))
    {
        (true, None) => ROW_HEIGHT + 4,
        (true, Some(Look::Divider)) => ROW_HEIGHT - BLOCK_GAP,
        (_, None) => 0,
        _ => BLOCK_GAP,
    }
}

fn top_of(column: &Column) -> i32 {
    if column.heading.is_some() { HEADING_HEIGHT } else { 0 }
}

fn spots(column: &Column) -> impl Iterator<Item = Spot> {
    column.blocks.iter().enumerate().flat_map(|(block, record)| {
        std::iter::once(None)
            .chain((0..record.rows.len()).map(Some))
            .map(move |row| Spot { block, row })
    })
}

/// The width of the display's slots, and how far its title stands out on each side.
pub fn slot_measures(display: &DisplayBox) -> (i32, i32) {
    let width = if display.kind == LinkKind::Binding { 96 } else { 44 };
    (
        width,
        ((label_line(&display.title).width().max(note_line(&display.more).width()) - width) / 2)
            .max(8),
    )
}

pub fn mark_width(mark: &RegisterMark) -> i32 {
    Line::mono(&mark.label, 13).width() + MARK_ARROW + 4
}
