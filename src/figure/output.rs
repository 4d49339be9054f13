//! The `output` figure: what the program has printed.

use serde::Serialize;

use super::drawing::{Drawing, TextForm};
use super::measure::wrap;
use super::prose::{CountFacts, Prose, expand_tabs, shorten};
use super::scene::{Anchor, Area, Canvas, Ink, Stroke, TextLine};
use super::style::Style;
use crate::trace::{RunPoint, State};

/// Of a long output, only so many of the first and of the last lines are drawn.
const HEAD_LINES: usize = 24;
const TAIL_LINES: usize = 12;
/// The most characters of a line that are drawn, and of the output that a phrase can quote.
const MAX_LINE_LENGTH: usize = 300;
const MAX_QUOTED_LENGTH: usize = 1000;

const MIN_TEXT_WIDTH: i32 = 260;
const MAX_TEXT_WIDTH: i32 = 900;
const HEADING_HEIGHT: i32 = 24;
const LEADING: i32 = 21;
const PADDING: i32 = 12;

/// The facts of the figure's heading, title and description.
#[derive(Serialize)]
struct OutputFacts {
    /// Whether the run is over, so that this is all of its output.
    is_whole: bool,
    /// How many lines have been printed.
    count: usize,
    text: String,
}

/// Draws the output up to the moment of `state`.
pub fn draw(state: Option<&State<'_>>, style: &Style<'_>) -> Drawing {
    let output = state.map_or("", |state| &state.output);
    let is_whole = state.is_none_or(|state| matches!(state.point, RunPoint::End));
    let has_just_printed = state.is_some_and(|state| state.old_output < output.len());

    let mut lines = excerpt(output, style);
    if let Some(last) = lines.pop() {
        lines.push(last.bold_if(has_just_printed && !is_whole));
    }

    // Only the picture remarks that there is no output. The text form stays empty.
    let text: String = lines.iter().map(|line| line.prose().plain() + "\n").collect();
    if output.trim().is_empty() {
        lines = vec![TextLine::sans(style.word("output.nothing"), 13).muted()];
    }

    let count = output.lines().count();
    let facts = OutputFacts { is_whole, count, text: shorten(&text, MAX_QUOTED_LENGTH) };
    Drawing {
        body: draw_panel(style.text("output.heading", &facts), lines),
        title: style.say("output.title", &facts),
        description: style.text("output.description", &facts),
        legend: Vec::new(),
        caption: Prose::default(),
        text: TextForm::Listing { language: "text", text, is_quoted: true },
    }
}

/// The lines of `output`. If there are many, a remark takes the place of those in the middle.
fn excerpt(output: &str, style: &Style<'_>) -> Vec<TextLine> {
    let printed = |line: &str| TextLine::mono(shorten(&expand_tabs(line), MAX_LINE_LENGTH), 14);
    let skipped = output.lines().count().saturating_sub(HEAD_LINES + TAIL_LINES + 1);

    let mut lines: Vec<TextLine> = output.lines().take(HEAD_LINES).map(printed).collect();
    if skipped > 0 {
        let remark = style.text("output.more", CountFacts { count: skipped as u64 });
        lines.push(TextLine::sans(remark, 13).muted());
    }
    lines.extend(output.lines().skip(HEAD_LINES + skipped).map(printed));
    lines
}

/// Draws `lines` on a panel under a heading, and wraps those that are too wide.
fn draw_panel(heading: String, lines: Vec<TextLine>) -> Canvas {
    let mut rows = Vec::new();
    for line in lines {
        // An empty line would wrap to no rows at all.
        if line.is_empty() {
            rows.push(line);
        } else {
            rows.extend(wrap(&line, MAX_TEXT_WIDTH));
        }
    }

    let width = rows.iter().map(TextLine::width).fold(MIN_TEXT_WIDTH, i32::max) + 2 * PADDING;
    let height = rows.len() as i32 * LEADING + 2 * PADDING - 4;
    let panel = Area::new(0, HEADING_HEIGHT, width, height);

    let mut body = Canvas::new(width, panel.bottom());
    body.text((0, 8), Anchor::Start, TextLine::sans(heading, 13).bold().muted());
    body.rectangle(panel, 6, Some(Ink::Panel), Some(Stroke::new(Ink::Rule, 1.0)));
    body.paragraph((PADDING, panel.y + PADDING + 8), LEADING, rows);
    body
}
