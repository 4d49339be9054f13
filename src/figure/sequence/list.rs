//! The steps of a sequence as a numbered list.

use crate::figure::measure::wrap;
use crate::figure::prose::Prose;
use crate::figure::scene::{Anchor, Area, Canvas, Ink, TextLine};
use crate::trace::Actor;

const MIN_WIDTH: i32 = 440;

const BAND_HEIGHT: i32 = 26;
const BAND_RADIUS: i32 = 5;
/// The space at each side of a band's heading.
const BAND_PADDING: i32 = 10;
/// The space under a band.
const BAND_GAP: i32 = 8;

/// From the left edge to the middle of a step's number, to its words, and to its instructions.
const BADGE_MIDDLE: i32 = 14;
const WORDS_INDENT: i32 = 34;
const CODE_INDENT: i32 = WORDS_INDENT + 12;

const LEADING: i32 = 19;
/// From the top of a line to its middle.
const LINE_MIDDLE: i32 = 10;
/// The space under a step, and how much of that is kept under the last.
const STEP_GAP: i32 = 9;
const BOTTOM_MARGIN: i32 = 1;

/// One step, in words.
pub struct ListedStep {
    pub actor: Actor,
    pub words: Prose,
    /// The text of each of its instructions, if they are shown.
    pub code: Vec<String>,
}

/// The coloured strip that stands above the steps of the caller, or of the callee.
pub struct Band {
    pub heading: String,
    pub tint: Ink,
}

impl Band {
    fn heading_line(&self) -> TextLine {
        TextLine::sans(&self.heading, 14).bold()
    }

    fn min_width(&self) -> i32 {
        self.heading_line().width() + 2 * BAND_PADDING
    }

    /// Draws the band across the bottom of `canvas`, which grows to hold it.
    fn append_to(&self, canvas: &mut Canvas) {
        let area = Area::new(0, canvas.height, canvas.width, BAND_HEIGHT);
        canvas.fill(area, BAND_RADIUS, self.tint);
        canvas.text((BAND_PADDING, area.y + BAND_HEIGHT / 2), Anchor::Start, self.heading_line());
        canvas.height += BAND_HEIGHT + BAND_GAP;
    }
}

/// The numbered steps, with a band wherever the one who performs them changes.
pub fn step_list(steps: &[ListedStep], caller_band: &Band, callee_band: &Band) -> Canvas {
    // Words are wrapped to fit, but headings and instructions are not.
    let mut width = MIN_WIDTH.max(caller_band.min_width()).max(callee_band.min_width());
    for instruction in steps.iter().flat_map(|step| &step.code) {
        width = width.max(CODE_INDENT + instruction_line(instruction).width());
    }

    let mut canvas = Canvas::new(width, 0);
    let mut previous_actor = None;
    for (index, step) in steps.iter().enumerate() {
        if previous_actor != Some(step.actor) {
            match step.actor {
                Actor::Caller => caller_band.append_to(&mut canvas),
                Actor::Callee => callee_band.append_to(&mut canvas),
            }
        }
        previous_actor = Some(step.actor);
        append_step(&mut canvas, step, index + 1);
    }

    canvas.height -= STEP_GAP - BOTTOM_MARGIN;
    canvas
}

/// Draws a step at the bottom of `canvas`, which grows to hold it.
fn append_step(canvas: &mut Canvas, step: &ListedStep, number: usize) {
    canvas.badge((BADGE_MIDDLE, canvas.height + LINE_MIDDLE), &number.to_string());

    for line in wrap(&TextLine::of(&step.words, 14), canvas.width - WORDS_INDENT) {
        append_line(canvas, WORDS_INDENT, line);
    }
    for instruction in &step.code {
        append_line(canvas, CODE_INDENT, instruction_line(instruction));
    }
    canvas.height += STEP_GAP;
}

fn append_line(canvas: &mut Canvas, indent: i32, line: TextLine) {
    canvas.text((indent, canvas.height + LINE_MIDDLE), Anchor::Start, line);
    canvas.height += LEADING;
}

fn instruction_line(text: &str) -> TextLine {
    TextLine::mono(text, 13).muted()
}
