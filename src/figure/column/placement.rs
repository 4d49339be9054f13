//! Where the blocks, rows, register marks and arrows of one column lie within a layout.

use std::ops::RangeInclusive;

use super::elements::Track;
use super::lanes::{self, LaneObstacle};
use super::layout::{ColumnLayout, gap_after, heading_height};
use super::metrics::{ROW_HEIGHT, register_width};
use super::ports::{SpotHeights, crowded_heights};
use super::{Column, RegisterMark, Side, Spot};
use crate::figure::scene::{Area, Position};

/// The coordinates of one column. Each list is in the order of the column's own.
#[derive(Default)]
pub struct Placement {
    pub blocks: Vec<PlacedBlock>,
    /// The way that each link takes.
    pub routes: Vec<LinkRoute>,
    /// For each slot of the display that points somewhere, the y at which its arrow arrives.
    pub slot_heads: Vec<Option<i32>>,
    pub outlets: Vec<PlacedOutlet>,
    /// The y of each register's mark.
    pub registers: Vec<i32>,
}

/// The rectangles of one block.
pub struct PlacedBlock {
    /// The title and the rows together.
    pub outline: Area,
    pub title: Area,
    pub rows: Vec<Area>,
}

/// A link goes out from its row to a lane, along the lane, and back in to the column.
#[derive(Clone, Copy)]
pub struct LinkRoute {
    /// The y at which it leaves the column.
    pub tail_y: i32,
    /// The y at which it comes back.
    pub head_y: i32,
    /// The distance from the column to its lane.
    pub lane: i32,
    /// Where it ends on an element of a strip, if it does.
    pub foot: Option<Position>,
}

/// Where an arrow to the heap, or from it, meets the column.
#[derive(Clone, Copy)]
pub struct PlacedOutlet {
    /// The y at which it crosses the column's right edge.
    pub y: i32,
    /// Where it ends on an element of a strip, if it does.
    pub foot: Option<Position>,
}

impl LinkRoute {
    /// The part of its lane that it takes up.
    pub fn span(self) -> RangeInclusive<i32> {
        self.tail_y.min(self.head_y)..=self.tail_y.max(self.head_y)
    }
}

impl Placement {
    /// Places everything in `column`. Each step works around what the steps before it have placed.
    pub fn new(layout: &ColumnLayout, column: &Column) -> Self {
        let mut placement = Self::default();
        placement.place_blocks(layout, column);
        placement.place_registers(column);
        placement.route_links(column);
        placement.spread_ports(column);
        placement
    }

    /// The rectangle of a title or a row.
    pub fn area(&self, spot: Spot) -> Area {
        let block = &self.blocks[spot.block];
        match spot.row {
            Some(row) => block.rows[row],
            None => block.title,
        }
    }

    /// The y of the middle of a title or a row.
    pub fn middle(&self, spot: Spot) -> i32 {
        self.area(spot).centre().1
    }

    /// The part of a title or a row that has its text, and that arrows meet.
    pub fn band(&self, column: &Column, spot: Spot) -> Area {
        let area = self.area(spot);
        column.row_at(spot).map_or(area, |row| row.band(area))
    }

    /// Stacks the blocks down from the heading, or up from the foot of the picture. Either way the
    /// first block is in the same place in every column of a sequence.
    fn place_blocks(&mut self, layout: &ColumnLayout, column: &Column) {
        let crowded = crowded_heights(column);
        let mut edge = if column.rises { layout.height } else { heading_height(column) };

        for index in 0..column.blocks.len() {
            let mut block = PlacedBlock::measure(layout, column, &crowded, index);
            let height = block.outline.height;
            let top = if column.rises { edge - height } else { edge };
            block.arrange(column, top);
            self.blocks.push(block);

            edge += onward(column) * (height + gap_after(column, index));
        }
    }

    /// Puts each register's mark beside its cell, or further on if an earlier mark is in the way.
    fn place_registers(&mut self, column: &Column) {
        const MIN_DISTANCE: i32 = 16;

        for mark in &column.registers {
            let mut y = self.cell_y(column, mark);
            for (earlier, &earlier_y) in column.registers.iter().zip(&self.registers) {
                if earlier.side == mark.side && (y - earlier_y).abs() < MIN_DISTANCE {
                    y = earlier_y + onward(column) * MIN_DISTANCE;
                }
            }
            self.registers.push(y);
        }
    }

    /// The y of the cell that a register points at.
    fn cell_y(&self, column: &Column, mark: &RegisterMark) -> i32 {
        let rows = &column.blocks[mark.block].rows;
        let placed = &self.blocks[mark.block];

        let Some(next_row) = mark.next_row(rows) else {
            // It is the free cell past the block, where one more row would be.
            let end = if column.rises { placed.outline.y } else { placed.outline.bottom() };
            return end + onward(column) * (ROW_HEIGHT / 2 - 1);
        };

        let area = placed.rows[next_row];
        if rows[next_row].cells.contains(&mark.address) {
            return rows[next_row].band(area).centre().1;
        }

        // The cell is not drawn, so the mark points at the edge where its row would be.
        if column.rises { area.bottom() } else { area.y }
    }

    /// Runs each link from the middle of one spot to the middle of another, in a lane of its own.
    fn route_links(&mut self, column: &Column) {
        for (index, link) in column.links.iter().enumerate() {
            let tail_y = self.middle(link.from);
            let track = self.track(column, link.to, Track::Link(index));
            let head_y = track.map_or(self.middle(link.to), |(y, _)| y);
            self.routes.push(LinkRoute {
                tail_y,
                head_y,
                lane: 0,
                foot: track.map(|(_, foot)| foot),
            });
        }
        for (index, outlet) in column.outlets.iter().enumerate() {
            let track = self.track(column, outlet.spot, Track::Outlet(index));
            let y = track.map_or(self.middle(outlet.spot), |(y, _)| y);
            self.outlets.push(PlacedOutlet { y, foot: track.map(|(_, foot)| foot) });
        }
        self.assign_lanes(column, Side::Left);
        self.assign_lanes(column, Side::Right);
    }

    /// Gives a lane to each link on one side.
    fn assign_lanes(&mut self, column: &Column, side: Side) {
        /// Half the height of a register's name.
        const HALF_TEXT: i32 = 7;

        // A link that passes a register's name must go round it.
        let mut obstacles = Vec::new();
        for (mark, &y) in column.registers.iter().zip(&self.registers) {
            if mark.side == side {
                let span = y - HALF_TEXT..=y + HALF_TEXT;
                obstacles.push(LaneObstacle { span, width: register_width(mark) });
            }
        }

        let links: Vec<usize> =
            (0..column.links.len()).filter(|&link| column.links[link].side() == side).collect();
        let spans: Vec<_> = links.iter().map(|&link| self.routes[link].span()).collect();
        for (link, lane) in links.into_iter().zip(lanes::assign(&spans, &obstacles)) {
            self.routes[link].lane = lane;
        }
    }
}

impl PlacedBlock {
    /// The sizes of the block at `index`. Everything is at y = 0 until it is arranged.
    fn measure(
        layout: &ColumnLayout,
        column: &Column,
        crowded: &SpotHeights,
        index: usize,
    ) -> Self {
        let area = |spot| Area::new(0, 0, layout.width, layout.spot_height(column, crowded, spot));
        let row_count = column.blocks[index].rows.len();

        let title = area(Spot::title(index));
        let rows: Vec<Area> = (0..row_count).map(|row| area(Spot::row(index, row))).collect();
        let height = title.height + rows.iter().map(|row| row.height).sum::<i32>();
        Self { outline: Area { height, ..title }, title, rows }
    }

    /// Puts the title at `top` and the rows under it. The title is on top whichever way the
    /// column runs, but the rows run the column's way.
    fn arrange(&mut self, column: &Column, top: i32) {
        self.outline.y = top;
        self.title.y = top;

        let mut edge = if column.rises { self.outline.bottom() } else { self.title.bottom() };
        for row in &mut self.rows {
            row.y = if column.rises { edge - row.height } else { edge };
            edge += onward(column) * row.height;
        }
    }
}

/// The sign of a step in y from one block or row to the next.
fn onward(column: &Column) -> i32 {
    if column.rises { -1 } else { 1 }
}
