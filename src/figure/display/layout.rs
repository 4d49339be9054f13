//! The changes of the display as shapes. Each change is a small column of slots. They stand side
//! by side, and wrap into bands as words wrap into lines.
//!
//! ```text
//!        1. enter    2. enter     the cause
//!          main        p(3)       the frame that it was made for
//! d[1]  [  main  ]  [  main  ]
//! d[2]  [  nil   ]  [  p(3)  ]    the slots, with their labels in a gutter
//!        saves nil   saves nil    the effect
//! ```

use super::DisplayChange;
use super::history::DisplayHistory;
use crate::figure::scene::{Anchor, Area, Canvas, Dash, Ink, Position, Stroke, TextLine};

/// The outline of a slot that has just been written.
pub const CHANGED_STROKE: Stroke = Stroke::new(Ink::Text, 2.5);
/// The outline of a slot that holds a frame, but may not be used.
pub const STALE_STROKE: Stroke = SLOT_STROKE.dashed(Dash::Dashed);
const SLOT_STROKE: Stroke = Stroke::new(Ink::Edge, 1.0);

/// A band is no wider than this, unless one change alone is.
const MAX_WIDTH: i32 = 900;
const MIN_WIDTH: i32 = 260;
const MIN_CHANGE_WIDTH: i32 = 84;
/// The space between one change and the next.
const CHANGE_GAP: i32 = 14;
/// From the label of a slot to the first change.
const LABEL_GAP: i32 = 10;
/// The space on each side of the name in a slot.
const SLOT_PADDING: i32 = 8;
const SLOT_HEIGHT: i32 = 28;

/// From the top of a band, or of a remark, to the middle of its first line.
const FIRST_LINE_Y: i32 = 8;
/// From the top of a band to the middle of the frames' names.
const ACTOR_Y: i32 = 27;
/// From the top of a band to its slots.
const SLOTS_Y: i32 = 42;
/// From the bottom of the slots to the middle of the effects.
const EFFECT_DISTANCE: i32 = 14;
/// From the bottom of the slots to the bottom of their band.
const EFFECT_HEIGHT: i32 = 24;
const REMARK_HEIGHT: i32 = 16;
/// The space between one band or remark and the next.
const BAND_GAP: i32 = 18;

/// The widths that all the bands of a figure share.
#[derive(Clone, Copy)]
struct BandWidths {
    /// The room at the left for the labels of the slots.
    gutter: i32,
    /// The width of each change.
    change: i32,
}

/// The words of one change, as they are drawn.
struct ChangeLines {
    cause: TextLine,
    actor: TextLine,
    effect: TextLine,
}

impl DisplayHistory<'_> {
    /// Draws the changes, between remarks on those that are not shown.
    pub(super) fn body(&self) -> Canvas {
        let widths = self.band_widths();
        let per_band = changes_per_band(self.changes.len(), widths);
        let width = widths.gutter + per_band as i32 * (widths.change + CHANGE_GAP) - CHANGE_GAP;
        let mut canvas = Canvas::new(width.max(MIN_WIDTH), 0);

        if let Some(remark) = self.earlier_remark() {
            add_remark(&mut canvas, remark, widths);
        }
        for band in self.changes.chunks(per_band) {
            self.add_band(&mut canvas, band, widths);
        }
        if let Some(remark) = self.later_remark() {
            add_remark(&mut canvas, remark, widths);
        }
        canvas
    }

    fn band_widths(&self) -> BandWidths {
        let mut widest = MIN_CHANGE_WIDTH;
        for change in self.changes {
            let ChangeLines { cause, actor, effect } = self.lines(change);
            widest = widest.max(cause.width()).max(actor.width()).max(effect.width());

            // Any slot may be the one that has changed, so each is measured in bold.
            for slot in &change.slots {
                let name = TextLine::sans(self.slot_text(slot.as_ref()), 14).bold();
                widest = widest.max(name.width() + 2 * SLOT_PADDING);
            }
        }

        // A slot past the last would have at least as many digits in its label as any has.
        let gutter = self.label_line(self.slot_count()).width() + LABEL_GAP;
        BandWidths { gutter, change: widest }
    }

    fn lines(&self, change: &DisplayChange) -> ChangeLines {
        let words = self.words(change);
        ChangeLines {
            cause: TextLine::sans(words.cause, 13).muted(),
            actor: TextLine::sans(words.actor, 14).bold(),
            effect: TextLine::sans(words.effect, 13).muted(),
        }
    }

    fn label_line(&self, index: usize) -> TextLine {
        TextLine::mono(self.slot_label(index), 14)
    }

    /// Draws the changes of one band under what `canvas` has so far.
    fn add_band(&self, canvas: &mut Canvas, band: &[DisplayChange], widths: BandWidths) {
        let top = next_top(canvas);
        let slots_top = top + SLOTS_Y;
        let slots_bottom = slots_top + self.slot_count() as i32 * SLOT_HEIGHT;
        canvas.height = slots_bottom + EFFECT_HEIGHT;

        for index in 0..self.slot_count() {
            let middle = slots_top + index as i32 * SLOT_HEIGHT + SLOT_HEIGHT / 2;
            canvas.text((widths.gutter - LABEL_GAP, middle), Anchor::End, self.label_line(index));
        }

        let mut left = widths.gutter;
        for change in band {
            let lines = self.lines(change);
            let centre = left + widths.change / 2;
            canvas.text((centre, top + FIRST_LINE_Y), Anchor::Middle, lines.cause);
            canvas.text((centre, top + ACTOR_Y), Anchor::Middle, lines.actor);
            canvas.text((centre, slots_bottom + EFFECT_DISTANCE), Anchor::Middle, lines.effect);

            self.draw_slots(canvas, change, (left, slots_top), widths.change);
            left += widths.change + CHANGE_GAP;
        }
    }

    /// Draws the display as it is after `change`, one slot under another, with the top left corner
    /// of the first at `(left, top)`. The slots that the change wrote are picked out.
    fn draw_slots(
        &self,
        canvas: &mut Canvas,
        change: &DisplayChange,
        (left, top): Position,
        width: i32,
    ) {
        let area =
            |index: usize| Area::new(left, top + index as i32 * SLOT_HEIGHT, width, SLOT_HEIGHT);

        for (index, slot) in change.slots.iter().enumerate() {
            // A stale slot still holds a frame, but one that may not be used. Only a frame that may
            // be has its routine's tint, and its name in full ink.
            let is_stale = change.is_stale(index);
            let tint = match slot {
                Some(frame) if !is_stale => Some(Ink::of_routine(frame.routine)),
                _ => None,
            };
            let stroke = if is_stale { STALE_STROKE } else { SLOT_STROKE };
            canvas.rectangle(area(index), 0, tint, Some(stroke));

            let ink = if tint.is_some() { Ink::Text } else { Ink::Muted };
            let name = TextLine::sans(self.slot_text(slot.as_ref()), 14).ink(ink);
            let is_written = change.written.contains(&index);
            canvas.text(area(index).centre(), Anchor::Middle, name.bold_if(is_written));
        }

        // The heavy outlines come last, so that no neighbour covers half of one.
        for &index in &change.written {
            canvas.rectangle(area(index), 0, None, Some(CHANGED_STROKE));
        }
    }
}

/// How many of `count` changes go in each band. There are as few bands as will do, and the changes
/// are shared out evenly, so that the last band is not nearly empty.
fn changes_per_band(count: usize, widths: BandWidths) -> usize {
    let fitting = (MAX_WIDTH - widths.gutter) / (widths.change + CHANGE_GAP);
    let band_count = count.div_ceil(fitting.max(1) as usize);
    count.div_ceil(band_count.max(1)).max(1)
}

/// Draws a line of quiet words under what `canvas` has so far.
fn add_remark(canvas: &mut Canvas, remark: String, widths: BandWidths) {
    let top = next_top(canvas);
    canvas.text(
        (widths.gutter, top + FIRST_LINE_Y),
        Anchor::Start,
        TextLine::sans(remark, 13).muted(),
    );
    canvas.height = top + REMARK_HEIGHT;
}

/// The y at which the next band or remark starts.
fn next_top(canvas: &Canvas) -> i32 {
    if canvas.height == 0 { 0 } else { canvas.height + BAND_GAP }
}
