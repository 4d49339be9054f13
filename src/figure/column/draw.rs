//! A placed column as shapes.

use super::layout::{
    DOT_ROOM, HEADING_HEIGHT, INDENT, INSET, MARK_ARROW, SLOT_HEIGHT, SLOT_LANE, Stage,
    badge_width, label_line, note_line, number_line, slot_measures, title_line,
};
use super::placement::Placement;
use super::{Block, Column, Content, DisplayBox, LinkKind, Look, Row, STALE, Side, Spot, lanes};
use crate::figure::scene::{Anchor, Area, Canvas, Dash, Ink, Line, Segment, Stroke};

use crate::figure::sheet::{BOX, GAP};

const STRONG: f32 = 3.0;
const RULE: Stroke = Stroke::new(Ink::Rule, 1.0);
const EDGE: Stroke = Stroke::new(Ink::Edge, 1.2);

impl Stage {
    pub fn draw(&self, column: &Column) -> Canvas {
        let placed = self.place(column);
        let mut canvas = Canvas::default();
        if let Some((left, right)) = &column.heading {
            canvas.text((0, HEADING_HEIGHT / 3), Anchor::Start, label_line(left).muted());
            canvas.text((self.width, HEADING_HEIGHT / 3), Anchor::End, note_line(right));
        }
        for index in 0..column.blocks.len() {
            self.block(&mut canvas, column, &placed, index);
        }
        self.links(&mut canvas, column, &placed);
        if let Some(display) = &column.display {
            self.display(&mut canvas, display, column.rises, &placed);
        }
        for (mark, &y) in column.pointers.iter().zip(&placed.pointers) {
            let (edge, outward, anchor) = match mark.side {
                Side::Left => (0, -1, Anchor::End),
                Side::Right => (self.width, 1, Anchor::Start),
            };
            canvas.arrow(
                &[(edge + outward * (MARK_ARROW - 4), y), (edge + outward * 2, y)],
                Stroke::new(Ink::Text, 1.4),
            );
            canvas.text((edge + outward * MARK_ARROW, y), anchor, Line::mono(&mark.label, 13));
        }
        let left = self.display_width + self.left;
        let mut page = Canvas::new(left + self.width + self.right, self.height);
        page.place(canvas, (left, 0));
        page
    }

    fn block(&self, canvas: &mut Canvas, column: &Column, placed: &Placement, index: usize) {
        let block: &Block = &column.blocks[index];
        let (whole, title) = (placed.blocks[index], placed.area(Spot { block: index, row: None }));
        if block.look == Look::Divider {
            canvas.text((self.width, title.bottom() - 9), Anchor::End, note_line(&block.note));
            return canvas.text((0, title.bottom() - 9), Anchor::Start, title_line(block));
        }
        if block.look == Look::Fold {
            canvas.rectangle(whole, 4, Some(Ink::Panel), Some(EDGE.dashed(Dash::Dotted)));
            return canvas.text(title.centre(), Anchor::Middle, title_line(block));
        }
        let is_ghost = block.look == Look::Ghost;
        canvas.fill(title, 0, if is_ghost { Ink::Panel } else { block.tint });
        let name = title_line(block).ink(if is_ghost { Ink::Muted } else { Ink::Text });
        if column.blank_titles.contains(&index) {
            let area = Area::new(5, title.y + 3, self.width - 10, title.height - 6);
            canvas.rectangle(area, 4, Some(Ink::Paper), Some(BOX));
        }
        if block.title != GAP {
            canvas.text((10, title.centre().1), Anchor::Start, name);
        }
        canvas.text((self.width - 10, title.centre().1), Anchor::End, note_line(&block.note));
        let mut rules = Vec::new();
        for (number, row) in block.rows.iter().enumerate() {
            let spot = Spot { block: index, row: Some(number) };
            let area = placed.area(spot);
            let has_dot = column
                .links
                .iter()
                .any(|link| link.from == spot && link.kind.side() == Side::Right);
            self.row(canvas, row, area, has_dot);
            rules.extend([Segment::Move((0, area.y)), Segment::Line((self.width, area.y))]);
        }
        canvas.path(rules, RULE);
        canvas.rectangle(
            whole,
            0,
            None,
            Some(match block.look {
                Look::Running => Stroke::new(Ink::Text, 2.0),
                Look::Failed => Stroke::new(Ink::Alert, STRONG),
                Look::Ghost => EDGE.dashed(Dash::Dashed),
                _ => EDGE,
            }),
        );
    }

    fn row(&self, canvas: &mut Canvas, row: &Row, area: Area, has_dot: bool) {
        let middle = area.centre().1;
        if row.is_marked {
            canvas.fill(area, 0, Ink::Mark);
        }
        let label_start = INDENT + self.address_width + self.offset_width;
        canvas.text(
            (INDENT + self.address_width - 10, middle),
            Anchor::End,
            number_line(&row.address),
        );
        canvas.text((label_start - 10, middle), Anchor::End, number_line(&row.offset));
        canvas.text((label_start, middle), Anchor::Start, row.label.clone());
        if let Some(width) = row.blank {
            let answer = if let Content::Text(line) = &row.content { line.width() } else { 0 };
            let width = width.max(answer + INSET + if has_dot { DOT_ROOM } else { 0 });
            let area =
                Area::new(self.width - INSET / 2 - width, area.y + 3, width, area.height - 6);
            // That link leaves by the left.
            let is_left = row.role == Some(crate::trace::Role::DynamicLink);
            canvas.rectangle(
                if is_left { Area { x: 3, width: 20, ..area } } else { area },
                4,
                None,
                Some(BOX),
            );
        }
        match &row.content {
            Content::Text(line) => {
                let right = self.width - INSET - if has_dot { DOT_ROOM } else { 0 };
                canvas.text((right, middle), Anchor::End, line.clone());
            }
            Content::Strip(cells) => {
                let widths = self.strip_widths(cells);
                let mut x = self.width - INSET / 2 - widths.iter().sum::<i32>();
                for ((line, is_marked), width) in cells.iter().zip(widths) {
                    let cell = Area::new(x, area.y + 3, width, area.height - 6);
                    canvas.rectangle(
                        cell,
                        0,
                        is_marked.then_some(Ink::Mark),
                        Some(Stroke::new(Ink::Edge, 0.8)),
                    );
                    canvas.text((cell.centre().0, middle), Anchor::Middle, line.clone());
                    x += width;
                }
            }
        }
        if !row.badge.is_empty() {
            let width = badge_width(&row.badge);
            canvas.badge((-6 - width / 2, middle), &row.badge);
        }
        canvas.text((self.width + INSET, middle), Anchor::Start, row.aside.clone());
    }

    fn links(&self, canvas: &mut Canvas, column: &Column, placed: &Placement) {
        let routed = || column.links.iter().zip(&placed.links);
        for (link, &(from, to, lane)) in routed() {
            let (tail, edge, outward, anchor) = match link.kind.side() {
                Side::Left => (13, 0, -1, Anchor::End),
                Side::Right => (self.width - 17, self.width, 1, Anchor::Start),
            };
            let plain = link.kind.stroke();
            let stroke = if link.is_strong { Stroke { width: STRONG, ..plain } } else { plain };
            let x = edge + outward * lane;
            canvas.dot((tail, from), stroke.ink);
            canvas.arrow(&[(tail, from), (x, from), (x, to), (edge, to)], stroke);
            let passing = routed().filter(|(other, (a, b, _))| {
                other.kind.side() == link.kind.side()
                    && lanes::overlap(&(*a.min(b)..=*a.max(b)), &(from - 10..=from + 10))
            });
            let outermost = passing.map(|(_, &(_, _, lane))| lane).fold(lane, i32::max);
            canvas.text(
                (edge + outward * (outermost + 8), from),
                anchor,
                label_line(&link.label).ink(stroke.ink),
            );
        }
    }

    fn display(&self, canvas: &mut Canvas, display: &DisplayBox, rises: bool, placed: &Placement) {
        /// The display stays within this distance of the oldest frame, so that it is near a short stack too.
        const NEAR: i32 = 190;
        let count = display.slots.len() as i32;
        let (width, overhang) = slot_measures(display);
        let right = -self.left - (count + 1) * SLOT_LANE - overhang;
        let spare = self.height - HEADING_HEIGHT - (count + 2) * SLOT_HEIGHT;
        let inset = (spare / 2).clamp(0, NEAR);
        let top = HEADING_HEIGHT + SLOT_HEIGHT + if rises { spare - inset } else { inset };
        canvas.text((right - width / 2, top - 13), Anchor::Middle, label_line(&display.title));
        canvas.text(
            (right - width / 2, top + count * SLOT_HEIGHT + 13),
            Anchor::Middle,
            note_line(&display.more),
        );
        let mut arrows = Vec::new();
        for ((slot, arrival), nth) in display.slots.iter().zip(&placed.slots).zip(0..) {
            let area = Area::new(right - width, top + nth * SLOT_HEIGHT, width, SLOT_HEIGHT);
            let fill =
                if slot.is_marked { Some(Ink::Mark) } else { slot.is_stale.then_some(Ink::Panel) };
            canvas.rectangle(area, 0, fill, Some(EDGE));
            let ink = if slot.is_stale { Ink::Muted } else { Ink::Text };
            canvas.text(
                (area.x - 8, area.centre().1),
                Anchor::End,
                Line::mono(&slot.label, 14).ink(ink).bold_if(slot.is_marked),
            );
            let (middle, has_both) =
                (area.centre().1, display.kind == LinkKind::Binding && arrival.is_some());
            match has_both {
                true => canvas.text(
                    (right - DOT_ROOM - 2, middle),
                    Anchor::End,
                    Line::mono(&slot.text, 14),
                ),
                false => {
                    canvas.text(area.centre(), Anchor::Middle, Line::mono(&slot.text, 13).muted())
                }
            }
            let tail = if has_both { (right - 10, middle) } else { area.centre() };
            let stroke = match slot {
                _ if slot.is_stale => STALE,
                _ if slot.is_strong => Stroke { width: STRONG, ..LinkKind::Slot.stroke() },
                _ => LinkKind::Slot.stroke(),
            };
            arrows.extend(arrival.map(|to| (tail, to, stroke)));
        }
        let heights: Vec<(i32, i32)> =
            arrows.iter().map(|&((_, from), to, _)| (from, to)).collect();
        for (arrow, nth) in lanes::display_order(&heights).into_iter().zip(1..) {
            let (tail, to, stroke) = arrows[arrow];
            let x = right + overhang + nth * SLOT_LANE;
            canvas.dot(tail, stroke.ink);
            canvas.arrow(&[tail, (x, tail.1), (x, to), (0, to)], stroke);
        }
    }
}

impl Canvas {
    /// A step's number, light on dark.
    pub fn badge(&mut self, (x, y): (i32, i32), text: &str) {
        let width = badge_width(text);
        self.fill(Area::new(x - width / 2, y - 10, width, 20), 10, Ink::Text);
        self.text((x, y), Anchor::Middle, label_line(text).ink(Ink::Paper));
    }
}
