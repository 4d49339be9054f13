//! The display or the name table, as a box of slots to the left of a column.
//!
//! Across, from the left edge of the picture to the column's left margin:
//!
//! ```text
//! | slot labels | slots | overhang | a lane for each slot, and one spare |
//! ```

use super::draw::EDGE_STROKE;
use super::layout::ColumnLayout;
use super::metrics::{DOT_ROOM, HEADING_HEIGHT, label_line, note_line};
use super::placement::Placement;
use super::{Column, LinkKind, Spot};
use crate::figure::scene::{Anchor, Area, Canvas, Dash, Ink, Stroke, TextLine};

/// The arrow from a slot that the running routine may not use.
pub const STALE_STROKE: Stroke = Stroke::new(Ink::Muted, 1.1).dashed(Dash::Dotted);

const SLOT_HEIGHT: i32 = 28;
const LANE_SPACING: i32 = 14;
/// From a slot's label to the slot.
const LABEL_GAP: i32 = 8;

/// The font size of a slot's label, and of a variable's value in a slot.
const FONT_SIZE: i32 = 14;
/// The font size of any other text in a slot.
const SMALL_FONT_SIZE: i32 = 13;

/// The display, or the name table.
pub struct DisplayBox {
    pub title: String,
    /// [`LinkKind::Slot`] for the display, and [`LinkKind::Binding`] for the name table.
    pub kind: LinkKind,
    pub slots: Vec<DisplaySlot>,
    /// Says how many slots are not drawn, if any.
    pub footnote: String,
}

/// One slot of the display or the name table.
#[derive(Default)]
pub struct DisplaySlot {
    /// Stands to its left: `d[1]`, or a name.
    pub label: String,
    /// Where its arrow ends, if it has one.
    pub target: Option<Spot>,
    /// The title of the frame that it points to, for the figure's text form.
    pub target_title: Option<String>,
    /// What stands in it, beside a pointer or in place of one.
    pub text: String,
    /// Whether it still points to a frame that the running routine may not use.
    pub is_stale: bool,
    /// Whether it is shaded.
    pub is_marked: bool,
    /// Whether its arrow is what the figure is about.
    pub is_strong: bool,
    /// Whether a student is to fill it in.
    pub is_blank: bool,
}

/// The arrow from a slot to the column's left edge.
struct SlotArrow {
    tail_x: i32,
    tail_y: i32,
    head_y: i32,
    stroke: Stroke,
}

impl DisplayBox {
    /// The height that a picture needs for it: the column's heading, the slots, and a slot's
    /// height each for the title and the footnote.
    pub(super) fn height(&self) -> i32 {
        HEADING_HEIGHT + (self.slot_count() + 2) * SLOT_HEIGHT
    }

    /// The width that a picture needs for it, with its labels and its lanes.
    pub(super) fn width(&self) -> i32 {
        let widest_label =
            self.slots.iter().map(|slot| slot.label_line().width()).fold(0, i32::max);
        let left_of_slots = (widest_label + LABEL_GAP).max(self.overhang());
        left_of_slots + self.slot_width() + self.lanes_width()
    }

    fn slot_count(&self) -> i32 {
        self.slots.len() as i32
    }

    /// Whether a slot shows the value of a variable, as well as pointing to it.
    fn shows_values(&self) -> bool {
        self.kind == LinkKind::Binding
    }

    fn slot_width(&self) -> i32 {
        const POINTER_ONLY: i32 = 44;
        const POINTER_AND_VALUE: i32 = 96;
        if self.shows_values() { POINTER_AND_VALUE } else { POINTER_ONLY }
    }

    /// The room on each side of the slots for the title and the footnote, which may be wider.
    fn overhang(&self) -> i32 {
        const MIN_OVERHANG: i32 = 8;
        let words = label_line(&self.title).width().max(note_line(&self.footnote).width());
        ((words - self.slot_width()) / 2).max(MIN_OVERHANG)
    }

    /// From the slots to the column's left margin.
    fn lanes_width(&self) -> i32 {
        self.overhang() + (self.slot_count() + 1) * LANE_SPACING
    }

    /// The y of the top of the first slot. The box is centred on a short picture. On a tall one
    /// it stays near the oldest frame, so that it is beside the short stacks of a sequence too.
    fn top(&self, layout: &ColumnLayout, column: &Column) -> i32 {
        const MAX_DISTANCE: i32 = 190;

        let spare = layout.height - self.height();
        let from_oldest = (spare / 2).clamp(0, MAX_DISTANCE);
        let spare_above = if column.rises { spare - from_oldest } else { from_oldest };
        HEADING_HEIGHT + spare_above + SLOT_HEIGHT
    }

    /// Draws the display or the name table to the left of `column`, with an arrow from each slot to
    /// what it points to. `layout` has the measures that all the columns of a series share, and
    /// `placement` the heights within this one.
    pub(super) fn draw(
        &self,
        canvas: &mut Canvas,
        layout: &ColumnLayout,
        column: &Column,
        placement: &Placement,
    ) {
        /// From the slots to the middle of the title above them, and of the footnote below.
        const WORDS_DISTANCE: i32 = 13;
        /// From a value to the room for the arrow's dot.
        const VALUE_GAP: i32 = 2;

        // The column's left edge is at x = 0, so the slots and their lanes lie at negative x.
        let width = self.slot_width();
        let right = -layout.left_margin - self.lanes_width();
        let top = self.top(layout, column);
        let bottom = top + self.slot_count() * SLOT_HEIGHT;

        let centre_x = right - width / 2;
        canvas.text((centre_x, top - WORDS_DISTANCE), Anchor::Middle, label_line(&self.title));
        canvas.text((centre_x, bottom + WORDS_DISTANCE), Anchor::Middle, note_line(&self.footnote));

        // `slot_heads` has an entry for each slot: the y at which its arrow ends, if it has an
        // arrow.
        let mut arrows = Vec::new();
        let mut area = Area::new(right - width, top, width, SLOT_HEIGHT);
        for (slot, &head_y) in self.slots.iter().zip(&placement.slot_heads) {
            slot.draw_box(canvas, area);

            // A slot of the name table shows the value that it points to, which pushes the arrow's
            // dot from the middle to the right.
            let has_value = self.shows_values() && head_y.is_some();
            let tail_x = if has_value { right - DOT_ROOM / 2 } else { area.centre().0 };
            let middle = area.centre().1;
            if has_value {
                let value = TextLine::mono(&slot.text, FONT_SIZE);
                canvas.text((right - DOT_ROOM - VALUE_GAP, middle), Anchor::End, value);
            } else {
                // What stands in place of a pointer, such as `nil`. It is often empty.
                let text = TextLine::mono(&slot.text, SMALL_FONT_SIZE).muted();
                canvas.text(area.centre(), Anchor::Middle, text);
            }

            if let Some(head_y) = head_y {
                arrows.push(SlotArrow { tail_x, tail_y: middle, head_y, stroke: slot.stroke() });
            }
            area.y += SLOT_HEIGHT;
        }

        // Each arrow goes right to a vertical lane of its own, along it, and right again to the
        // column. The lanes begin beyond the overhang of the title, so that no arrow crosses it.
        let mut lane_x = right + self.overhang();
        for SlotArrow { tail_x, tail_y, head_y, stroke } in in_lane_order(arrows) {
            lane_x += LANE_SPACING;
            let tail = (tail_x, tail_y);
            canvas.dot(tail, stroke.ink);
            canvas.arrow(&[tail, (lane_x, tail_y), (lane_x, head_y), (0, head_y)], stroke);
        }
    }
}

impl DisplaySlot {
    /// A slot that is empty, points nowhere and is not picked out.
    pub fn new(label: String) -> Self {
        Self { label, ..Self::default() }
    }

    fn label_line(&self) -> TextLine {
        TextLine::mono(&self.label, FONT_SIZE)
    }

    /// Draws its rectangle, and its label to the left of that.
    fn draw_box(&self, canvas: &mut Canvas, area: Area) {
        let fill = if self.is_marked {
            Some(Ink::Mark)
        } else if self.is_stale {
            Some(Ink::Panel)
        } else {
            None
        };
        canvas.rectangle(area, 0, fill, Some(EDGE_STROKE));

        let ink = if self.is_stale { Ink::Muted } else { Ink::Text };
        let label = self.label_line().ink(ink).bold_if(self.is_marked);
        canvas.text((area.x - LABEL_GAP, area.centre().1), Anchor::End, label);
    }

    /// The stroke of its arrow.
    fn stroke(&self) -> Stroke {
        if self.is_stale {
            STALE_STROKE
        } else if self.is_strong {
            LinkKind::Slot.strong_stroke()
        } else {
            LinkKind::Slot.stroke()
        }
    }
}

/// Orders arrows by their lanes, from the slots outwards, so that few cross or run together.
fn in_lane_order(mut waiting: Vec<SlotArrow>) -> Vec<SlotArrow> {
    // Of those that go down, the lowest turns first, and of those that go up, the highest. Then
    // none crosses in front of a slot whose arrow goes the same way.
    waiting.sort_by_key(|arrow| {
        let goes_up = arrow.head_y < arrow.tail_y;
        if goes_up { arrow.tail_y } else { -arrow.tail_y }
    });

    let mut ordered = Vec::with_capacity(waiting.len());
    while !waiting.is_empty() {
        // If every arrow is blocked by another, no order is clean, and the first one goes.
        let next = (0..waiting.len()).find(|&index| !is_blocked(&waiting, index)).unwrap_or(0);
        ordered.push(waiting.remove(next));
    }
    ordered
}

/// Whether the arrow at `index` arrives level with the tail of another that is `waiting`. The two
/// would run along each other, unless that other one turns away first.
fn is_blocked(waiting: &[SlotArrow], index: usize) -> bool {
    const MIN_DISTANCE: i32 = 7;

    let head_y = waiting[index].head_y;
    let mut others = (0..waiting.len()).filter(|&other| other != index);
    others.any(|other| (waiting[other].tail_y - head_y).abs() < MIN_DISTANCE)
}
