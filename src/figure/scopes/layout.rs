//! Nested boxes as shapes. Widths are found from the inside out. Boxes are then drawn from the top
//! down, and each is as tall as what it holds.

use super::ScopeBox;
use crate::figure::measure::wrap;
use crate::figure::prose::Prose;
use crate::figure::scene::{Anchor, Area, Canvas, Ink, Position, Stroke, TextLine};
use crate::trace::RoutineId;

const MIN_WIDTH: i32 = 420;
/// A paragraph that is wider than this is wrapped, and does not widen its box.
const MAX_PARAGRAPH_WIDTH: i32 = 520;
/// From the sides of a box to its text, and to the boxes in it.
const PADDING: i32 = 12;
const TITLE_HEIGHT: i32 = 26;
/// The least space between a title and its note.
const NOTE_GAP: i32 = 24;
const LINE_HEIGHT: i32 = 20;
/// The space above and below the paragraphs of a box, and below its footnote.
const TEXT_MARGIN: i32 = 5;
/// The space under a box, before the next or before the bottom of the one around it.
const BOX_GAP: i32 = 10;

const OUTLINE: Stroke = Stroke::new(Ink::Edge, 1.2);
const RUNNING_OUTLINE: Stroke = Stroke::new(Ink::Text, 2.5);

/// Draws `boxes` one under another, all of one width.
pub fn draw(boxes: &[ScopeBox], running: Option<RoutineId>) -> Canvas {
    let width = boxes.iter().map(min_width).fold(MIN_WIDTH, i32::max);
    let mut canvas = Canvas::new(width, 0);

    let mut top = 0;
    for scope in boxes {
        let bottom = draw_box(&mut canvas, scope, (0, top), width, running);
        canvas.height = bottom;
        top = bottom + BOX_GAP;
    }
    canvas
}

/// The width that a box needs for its title, its paragraphs and the boxes in it.
fn min_width(scope: &ScopeBox) -> i32 {
    let mut contents = title_line(scope).width() + NOTE_GAP + note_line(&scope.note).width();
    for paragraph in &scope.paragraphs {
        contents = contents.max(paragraph_line(paragraph).width().min(MAX_PARAGRAPH_WIDTH));
    }
    for child in &scope.children {
        contents = contents.max(min_width(child));
    }
    contents + 2 * PADDING
}

/// Draws the box of one routine's `scope`, with the boxes of the routines that it declares nested
/// inside. Its top left corner is at `(left, top)`, and the y of its bottom is returned. The box of
/// the `running` routine gets an outline that picks it out.
fn draw_box(
    canvas: &mut Canvas,
    scope: &ScopeBox,
    (left, top): Position,
    width: i32,
    running: Option<RoutineId>,
) -> i32 {
    let inner_left = left + PADDING;
    let inner_width = width - 2 * PADDING;

    // A tinted bar has the title at its left and the note at its right.
    let title_middle = top + TITLE_HEIGHT / 2;
    canvas.fill(Area::new(left, top, width, TITLE_HEIGHT), 0, Ink::of_routine(scope.routine));
    canvas.text((inner_left, title_middle), Anchor::Start, title_line(scope));
    canvas.text((inner_left + inner_width, title_middle), Anchor::End, note_line(&scope.note));

    // From here on, `y` is the top of the next thing to be drawn.
    let mut y = top + TITLE_HEIGHT + TEXT_MARGIN;
    for paragraph in &scope.paragraphs {
        for line in wrap(&paragraph_line(paragraph), inner_width) {
            canvas.text((inner_left, y + LINE_HEIGHT / 2), Anchor::Start, line);
            y += LINE_HEIGHT;
        }
    }
    y += TEXT_MARGIN;

    for child in &scope.children {
        y = draw_box(canvas, child, (inner_left, y), inner_width, running) + BOX_GAP;
    }
    if let Some(footnote) = &scope.footnote {
        canvas.text((inner_left, y + LINE_HEIGHT / 2), Anchor::Start, note_line(footnote));
        y += LINE_HEIGHT + TEXT_MARGIN;
    }

    // Only now is the height known.
    let outline = if running == Some(scope.routine) { RUNNING_OUTLINE } else { OUTLINE };
    canvas.rectangle(Area::new(left, top, width, y - top), 0, None, Some(outline));
    y
}

/// A title has the routine's name in bold, where other text would have it as code.
fn title_line(scope: &ScopeBox) -> TextLine {
    let mut line = TextLine::of(&scope.title, 15);
    for run in &mut line.runs {
        run.bold = run.mono;
        run.mono = false;
    }
    line
}

fn note_line(text: &str) -> TextLine {
    TextLine::sans(text, 13).muted()
}

/// A paragraph has all but the program's names muted, so that those stand out.
fn paragraph_line(paragraph: &Prose) -> TextLine {
    let mut line = TextLine::of(paragraph, 13);
    for run in line.runs.iter_mut().filter(|run| !run.mono) {
        run.ink = Ink::Muted;
    }
    line
}
