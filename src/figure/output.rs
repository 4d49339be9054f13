//! The `output` figure: what the program has printed.

use serde_json::json;

use super::drawing::{Drawing, TextForm};
use super::measure::wrap;
use super::prose::{Prose, expand_tabs, shorten};
use super::scene::{Anchor, Area, Canvas, Ink, Line, Stroke};
use super::style::Style;
use crate::trace::{Point, State};

/// Of a longer output, the first and the last lines are drawn.
const HEAD: usize = 24;
const TAIL: usize = 12;
const LONGEST: usize = 300;
const LEADING: i32 = 21;
const PADDING: i32 = 12;

pub fn draw(state: Option<&State<'_>>, style: &Style<'_>) -> Drawing {
    let output = state.map_or("", |state| &state.output);
    let is_whole = state.is_none_or(|state| matches!(state.point, Point::End));
    let count = output.lines().count();
    let skipped = count.saturating_sub(HEAD + TAIL + 1);
    let is_new = |nth: usize| {
        !is_whole && nth + 1 == count && state.is_some_and(|state| state.old_output < output.len())
    };
    let printed = |(nth, line): (usize, &str)| {
        Line::mono(shorten(&expand_tabs(line), LONGEST), 14).bold_if(is_new(nth))
    };
    let mut lines: Vec<Line> = output
        .lines()
        .enumerate()
        .filter(|(nth, _)| !(HEAD..HEAD + skipped).contains(nth))
        .map(printed)
        .collect();
    if skipped > 0 {
        lines.insert(
            HEAD,
            Line::sans(style.text("output.more", json!({ "count": skipped })), 13).muted(),
        );
    }
    let text: String = lines.iter().map(|line| line.prose().plain() + "\n").collect();
    if output.trim().is_empty() {
        lines = vec![Line::sans(style.word("output.nothing"), 13).muted()];
    }
    let lines: Vec<Line> = lines
        .iter()
        .flat_map(|line| if line.is_empty() { vec![line.clone()] } else { wrap(line, 900) })
        .collect();
    let width = lines.iter().map(Line::width).fold(260, i32::max) + 2 * PADDING;
    let panel = Area::new(0, 24, width, lines.len() as i32 * LEADING + 2 * PADDING - 4);
    let mut body = Canvas::new(width, panel.bottom());
    let facts = json!({ "is_whole": is_whole, "count": count, "text": shorten(&text, 1000) });
    body.text(
        (0, 8),
        Anchor::Start,
        Line::sans(style.text("output.heading", facts.clone()), 13).bold().muted(),
    );
    body.rectangle(panel, 6, Some(Ink::Panel), Some(Stroke::new(Ink::Rule, 1.0)));
    for (line, nth) in lines.into_iter().zip(0..) {
        body.text((PADDING, panel.y + PADDING + 8 + nth * LEADING), Anchor::Start, line);
    }
    Drawing {
        body,
        title: style.say("output.title", facts.clone()),
        description: style.text("output.description", facts),
        legend: Vec::new(),
        caption: Prose::default(),
        text: TextForm::Listing { language: "text", text },
    }
}
