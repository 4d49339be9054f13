//! A placed column as shapes. Later shapes cover earlier ones, so arrows come after the blocks.

use super::layout::{ColumnLayout, strip_widths};
use super::metrics::{
    ASIDE_GAP, BADGE_HEIGHT, DIVIDER_Y, DOT_ROOM, HEADING_Y, LEFT_PADDING, LINK_LABEL_GAP,
    NUMBER_GAP, REGISTER_ARROW_ROOM, RIGHT_DOT_INSET, RIGHT_PADDING, badge_width, label_line,
    note_line, number_line, register_line, title_line,
};
use super::placement::{LinkRoute, Placement};
use super::{Column, Link, Look, RegisterMark, Row, RowContent, Side, Spot, StripCell, lanes};
use crate::figure::scene::{Anchor, Area, Canvas, Dash, Ink, Position, Segment, Stroke};
use crate::figure::sheet::{BLANK_TEXT, BOX};
use crate::trace::Role;

/// The outline of a block or a slot.
pub const EDGE_STROKE: Stroke = Stroke::new(Ink::Edge, 1.2);
/// The outline of a cell of a strip.
pub const CELL_STROKE: Stroke = Stroke::new(Ink::Edge, 0.8);
/// The line above each row.
const RULE_STROKE: Stroke = Stroke::new(Ink::Rule, 1.0);

/// The corner radius of a fold, and of the box for an answer.
const CORNER_RADIUS: i32 = 4;
/// The space above and below a box that lies within a row or a title.
const BOX_MARGIN: i32 = 3;

impl ColumnLayout {
    /// Draws one of the columns that this layout was made for.
    pub fn draw(&self, column: &Column) -> Canvas {
        let placement = Placement::new(self, column);
        let mut drawer =
            ColumnDrawer { layout: self, column, placement: &placement, canvas: Canvas::default() };

        drawer.heading();
        for index in 0..column.blocks.len() {
            drawer.block(index);
        }

        for (link, &route) in column.links.iter().zip(&placement.routes) {
            drawer.link(link, route);
        }
        if let Some(display) = &column.display {
            display.draw(&mut drawer.canvas, self, column, &placement);
        }
        for (mark, &y) in column.registers.iter().zip(&placement.registers) {
            drawer.register(mark, y);
        }

        // So far x has counted from the column's left edge, and what is left of that is negative.
        let mut picture = Canvas::new(self.picture_width(), self.height);
        picture.place(drawer.canvas, (self.right_edge() - self.width, 0));
        picture
    }
}

/// A column that is being drawn.
struct ColumnDrawer<'c> {
    layout: &'c ColumnLayout,
    column: &'c Column,
    placement: &'c Placement,
    canvas: Canvas,
}

impl ColumnDrawer<'_> {
    fn heading(&mut self) {
        if let Some(heading) = &self.column.heading {
            let y = HEADING_Y;
            self.canvas.text((0, y), Anchor::Start, label_line(&heading.title).muted());
            self.canvas.text((self.layout.width, y), Anchor::End, note_line(&heading.note));
        }
    }

    fn block(&mut self, index: usize) {
        match self.column.blocks[index].look {
            Look::Divider => self.divider(index),
            Look::Fold => self.fold(index),
            Look::Plain => self.record(index, EDGE_STROKE),
            Look::Ghost => self.record(index, EDGE_STROKE.dashed(Dash::Dashed)),
            Look::Running => self.record(index, Stroke::new(Ink::Text, 2.0)),
            Look::Failed => self.record(index, Stroke::new(Ink::Alert, 3.0)),
        }
    }

    /// Bare words, which stand low so that they are close to the blocks that they head.
    fn divider(&mut self, index: usize) {
        let block = &self.column.blocks[index];
        let y = self.placement.blocks[index].title.y + DIVIDER_Y;
        self.canvas.text((self.layout.width, y), Anchor::End, note_line(&block.note));
        self.canvas.text((0, y), Anchor::Start, title_line(block));
    }

    /// A dotted box with its words in the middle.
    fn fold(&mut self, index: usize) {
        let block = &self.column.blocks[index];
        let placed = &self.placement.blocks[index];
        let stroke = EDGE_STROKE.dashed(Dash::Dotted);
        self.canvas.rectangle(placed.outline, CORNER_RADIUS, Some(Ink::Panel), Some(stroke));
        self.canvas.text(placed.title.centre(), Anchor::Middle, title_line(block));
    }

    /// A title and its rows, within an `outline`.
    fn record(&mut self, index: usize, outline: Stroke) {
        let block = &self.column.blocks[index];
        let placed = &self.placement.blocks[index];
        self.title(index);

        let mut rules = Vec::new();
        for (row_index, (row, area)) in block.rows.iter().zip(&placed.rows).enumerate() {
            self.row(row, Spot::row(index, row_index));
            rules.push(Segment::Move((0, area.y)));
            rules.push(Segment::Line((self.layout.width, area.y)));
        }

        // The lines come last, so that no row's shading covers them.
        self.canvas.path(rules, RULE_STROKE);
        self.canvas.rectangle(placed.outline, 0, None, Some(outline));
    }

    /// A tinted bar, with the title at its left and the note at its right.
    fn title(&mut self, index: usize) {
        const TEXT_PADDING: i32 = 10;
        const BLANK_PADDING: i32 = 5;

        let block = &self.column.blocks[index];
        let area = self.placement.blocks[index].title;
        let is_ghost = block.look == Look::Ghost;
        self.canvas.fill(area, 0, if is_ghost { Ink::Panel } else { block.tint });

        if self.column.blank_titles.contains(&index) {
            let blank = box_within(area, BLANK_PADDING, area.width - 2 * BLANK_PADDING);
            self.canvas.rectangle(blank, CORNER_RADIUS, Some(Ink::Paper), Some(BOX));
        }

        // The underscores of a blank title are for the text form. Here the box stands for them.
        let middle = area.centre().1;
        if block.title != BLANK_TEXT {
            let ink = if is_ghost { Ink::Muted } else { Ink::Text };
            self.canvas.text((TEXT_PADDING, middle), Anchor::Start, title_line(block).ink(ink));
        }
        self.canvas.text((area.width - TEXT_PADDING, middle), Anchor::End, note_line(&block.note));
    }

    /// Draws one row of a record, which is at `spot` in the column. From the left it has its
    /// address, its offset, its label and its content. An x counts from the column's left edge.
    fn row(&mut self, row: &Row, spot: Spot) {
        /// From a badge to the column.
        const BADGE_GAP: i32 = 6;

        if row.is_marked {
            self.canvas.fill(self.placement.area(spot), 0, Ink::Mark);
        } else if row.is_heading {
            self.canvas.fill(self.placement.area(spot), 0, Ink::Panel);
        }
        let area = self.placement.band(self.column, spot);
        let middle = area.centre().1;

        // The numbers are aligned at their right ends, so that their digits line up.
        let label_x = self.layout.label_x();
        let address_end = LEFT_PADDING + self.layout.address_width - NUMBER_GAP;
        let offset_end = label_x - NUMBER_GAP;
        self.canvas.text((address_end, middle), Anchor::End, number_line(&row.address));
        self.canvas.text((offset_end, middle), Anchor::End, number_line(&row.offset));
        self.canvas.text((label_x, middle), Anchor::Start, row.label.clone());

        // Text stops short of the dot of a link that leaves by the right.
        let leaves_by_right = |link: &Link| link.from == spot && link.side() == Side::Right;
        let has_dot =
            self.column.links.iter().any(leaves_by_right) || self.column.has_outlet_at(spot);
        let text_padding = if has_dot { RIGHT_PADDING + DOT_ROOM } else { RIGHT_PADDING };

        // In an exercise, a row that the student is to fill in has a box for the answer.
        if let Some(min_width) = row.blank_width {
            let blank = answer_box(row, area, min_width, text_padding);
            self.canvas.rectangle(blank, CORNER_RADIUS, None, Some(BOX));
        }
        match &row.content {
            RowContent::Text(line) => {
                self.canvas.text((area.width - text_padding, middle), Anchor::End, line.clone());
            }
            RowContent::Strip(cells) => self.strip(cells, area),
        }

        // Outside the column stand a badge at the left, with the numbers of the steps of a calling
        // or return sequence that concern this row, and a remark at the right.
        if !row.badge.is_empty() {
            let centre_x = -BADGE_GAP - badge_width(&row.badge) / 2;
            self.canvas.badge((centre_x, middle), &row.badge);
        }
        self.canvas.text((area.width + ASIDE_GAP, middle), Anchor::Start, row.aside.clone());
    }

    /// Cells side by side, at the right end of the row at `row_area`.
    fn strip(&mut self, cells: &[StripCell], row_area: Area) {
        /// From the top of a cell to the middle of its index.
        const INDEX_RISE: i32 = 8;

        let middle = row_area.centre().1;
        for (cell, area) in cells.iter().zip(cell_areas(cells, row_area)) {
            let is_past_end = cell.element.is_some_and(|element| element.is_past_end);
            let stroke = if is_past_end { CELL_STROKE.dashed(Dash::Dashed) } else { CELL_STROKE };
            self.canvas.rectangle(area, 0, cell.is_marked.then_some(Ink::Mark), Some(stroke));

            let x = area.centre().0;
            self.canvas.text((x, middle), Anchor::Middle, cell.line.clone());
            self.canvas.text((x, area.y - INDEX_RISE), Anchor::Middle, cell.index_line());
        }
    }

    fn link(&mut self, link: &Link, route: LinkRoute) {
        /// How far inside the column the dot at a link's tail lies, at the left.
        const LEFT_DOT_INSET: i32 = 13;

        let side = link.side();
        let stroke = if link.is_strong { link.kind.strong_stroke() } else { link.kind.stroke() };
        let dot_inset = match side {
            Side::Left => LEFT_DOT_INSET,
            Side::Right => RIGHT_DOT_INSET,
        };

        // It goes from the dot out to its lane, along that, and back to the column's edge.
        let LinkRoute { tail_y, head_y, lane, .. } = route;
        let tail = (self.x_beside(side, -dot_inset), tail_y);
        let head = (self.x_beside(side, 0), head_y);
        let lane_x = self.x_beside(side, lane);
        self.canvas.dot(tail, stroke.ink);
        let mut points = vec![tail, (lane_x, tail_y), (lane_x, head_y)];
        match route.foot {
            Some(foot) => points.extend([(foot.0, head_y), foot]),
            None => points.push(head),
        }
        self.canvas.arrow(&points, stroke);

        // Its label is level with its tail, and outside every lane that would strike through it.
        let label_x = self.x_beside(side, self.outermost_lane_near(side, route) + LINK_LABEL_GAP);
        let label = label_line(&link.label).ink(stroke.ink);
        self.canvas.text((label_x, tail_y), outward_anchor(side), label);
    }

    /// The outermost lane that is in use on `side`, near the tail of `route`.
    fn outermost_lane_near(&self, side: Side, route: LinkRoute) -> i32 {
        const HALF_LABEL_HEIGHT: i32 = 10;

        let label_span = route.tail_y - HALF_LABEL_HEIGHT..=route.tail_y + HALF_LABEL_HEIGHT;
        let mut outermost = route.lane;
        for (link, passing) in self.column.links.iter().zip(&self.placement.routes) {
            if link.side() == side && lanes::overlap(&passing.span(), &label_span) {
                outermost = outermost.max(passing.lane);
            }
        }
        outermost
    }

    /// A register's name, and a short arrow from it that stops just before the column.
    fn register(&mut self, mark: &RegisterMark, y: i32) {
        const NAME_GAP: i32 = 4;
        const TIP_GAP: i32 = 2;

        let name_x = self.x_beside(mark.side, REGISTER_ARROW_ROOM);
        let tail_x = self.x_beside(mark.side, REGISTER_ARROW_ROOM - NAME_GAP);
        let tip_x = self.x_beside(mark.side, TIP_GAP);
        self.canvas.arrow(&[(tail_x, y), (tip_x, y)], Stroke::new(Ink::Text, 1.4));
        self.canvas.text((name_x, y), outward_anchor(mark.side), register_line(mark));
    }

    /// The x that is `distance` out from one side of the column. A negative distance is inside it.
    fn x_beside(&self, side: Side, distance: i32) -> i32 {
        match side {
            Side::Left => -distance,
            Side::Right => self.layout.width + distance,
        }
    }
}

/// The anchor that makes text on `side` run away from the column.
fn outward_anchor(side: Side) -> Anchor {
    match side {
        Side::Left => Anchor::End,
        Side::Right => Anchor::Start,
    }
}

/// A box that is a little less tall than the title or the row at `area`.
fn box_within(area: Area, x: i32, width: i32) -> Area {
    Area::new(x, area.y + BOX_MARGIN, width, area.height - 2 * BOX_MARGIN)
}

/// The box of each of the `cells` of a strip, which ends at the right of the row at `row_area`.
pub(super) fn cell_areas(cells: &[StripCell], row_area: Area) -> Vec<Area> {
    let widths = strip_widths(cells);

    let mut areas = Vec::new();
    let mut x = boxes_end(row_area) - widths.iter().sum::<i32>();
    for width in widths {
        areas.push(box_within(row_area, x, width));
        x += width;
    }
    areas
}

/// The x at which a strip, or the box for an answer, ends. It is nearer to the edge than text is,
/// since the box has padding of its own.
fn boxes_end(row_area: Area) -> i32 {
    row_area.width - RIGHT_PADDING / 2
}

/// The box in which a student fills in `row`. In a key it grows to hold the answer, whose text
/// ends `text_padding` before the right edge of the row.
fn answer_box(row: &Row, row_area: Area, min_width: i32, text_padding: i32) -> Area {
    const DOT_BOX_X: i32 = 3;

    // The answer for a dynamic link is an arrow that leaves by the left, so its box is there.
    if row.role == Some(Role::DynamicLink) {
        return box_within(row_area, DOT_BOX_X, DOT_ROOM);
    }

    let answer_width = match &row.content {
        RowContent::Text(line) => line.width(),
        RowContent::Strip(_) => 0,
    };
    let width = min_width.max(answer_width + text_padding);
    box_within(row_area, boxes_end(row_area) - width, width)
}

impl Canvas {
    /// A step's number, light on dark, with its centre at `(x, y)`.
    pub fn badge(&mut self, (x, y): Position, text: &str) {
        let width = badge_width(text);
        let radius = BADGE_HEIGHT / 2;
        self.fill(Area::new(x - width / 2, y - radius, width, BADGE_HEIGHT), radius, Ink::Text);
        self.text((x, y), Anchor::Middle, label_line(text).ink(Ink::Paper));
    }
}
