//! The `source` figure: the highlighted listing, with the current line and the calls that wait.
//!
//! Start at [`draw`]. `scroll.rs` chooses the lines, and `highlight.rs` colours each of them.

mod highlight;
mod scroll;

use std::ops::RangeInclusive;

use serde::Serialize;

pub use highlight::highlighted;

use super::drawing::{Drawing, LegendKey, Sample, TextForm};
use super::explain;
use super::measure::wrap;
use super::prose::{CountFacts, Prose};
use super::scene::{Anchor, Area, Canvas, Ink, Stroke, TextLine, TextRun};
use super::style::Style;
use crate::settings::Choice;
use crate::trace::{Frame, Header, State};
use scroll::{MAX_LINES, Viewport};

/// The size and the spacing of the text in a figure of its own.
const FONT_SIZE: i32 = 15;
const LEADING: i32 = 23;
/// The size and the spacing of the text in a pane beside others.
const PANE_FONT_SIZE: i32 = 14;
const PANE_LEADING: i32 = 22;

/// The width that a listing needs besides its line numbers and its text.
const PADDING: i32 = 20;
/// The part of that padding which lies between a line's number and its text.
const NUMBER_GAP: i32 = 12;
const MIN_TEXT_WIDTH: i32 = 240;
/// A wider line is continued on the next row.
const MAX_TEXT_WIDTH: i32 = 940;
/// No more lines than this are measured to find the width of a listing.
const MAX_MEASURED_LINES: u32 = 10 * MAX_LINES;

/// The facts of the figure's title and description.
#[derive(Serialize)]
struct SourceFacts<'f> {
    /// The name of the main program.
    routine: &'f str,
    /// The first and the last line that are drawn.
    first: u32,
    last: u32,
    /// The current line.
    line: Option<u32>,
    /// The lines of the calls that have not returned.
    waiting: &'f [u32],
}

/// Draws the `source` figure. With a `state`, it marks the current line and the lines that are
/// waiting, which are those of the calls that have not returned.
pub fn draw(header: &Header, state: Option<&State<'_>>, style: &Style<'_>) -> Drawing {
    let listing = SourceListing::new(header, state, style);
    let lines = listing.visible_lines();
    let body = listing.draw(&lines);

    let facts = SourceFacts {
        routine: header.program_title(),
        first: *lines.start(),
        last: *lines.end(),
        line: listing.current,
        waiting: &listing.waiting,
    };
    let title = match state {
        Some(state) => explain::headline(state, style),
        None => style.say("source.title", &facts),
    };
    let description = style.text("source.description", &facts);

    let mut legend = Vec::new();
    if listing.waiting.iter().any(|line| lines.contains(line)) {
        legend.push(LegendKey::new(Sample::None, style.word("source.legend")));
    }

    // At a moment of a run, the caption is the title made into a sentence.
    let caption = match state {
        Some(_) => Prose::join([title.clone(), Prose::words(".")], ""),
        None => Prose::default(),
    };
    let text = TextForm::Listing {
        language: header.language.name(),
        text: listing.text(&lines),
        is_quoted: true,
    };
    Drawing { body, title, description, legend, caption, text }
}

/// The source at one moment, with the measures that it is set in.
struct SourceListing<'l> {
    header: &'l Header,
    style: &'l Style<'l>,
    current: Option<u32>,
    /// The lines of the calls that have not returned, in order.
    waiting: Vec<u32>,
    last_line: u32,
    /// The width of the column of line numbers.
    gutter: i32,
    font_size: i32,
    leading: i32,
    max_text_width: i32,
}

impl<'l> SourceListing<'l> {
    fn new(header: &'l Header, state: Option<&State<'_>>, style: &'l Style<'l>) -> Self {
        let gutter = gutter_width(header);
        let mut listing = Self {
            header,
            style,
            current: None,
            waiting: Vec::new(),
            last_line: header.source.line_count().max(1),
            gutter,
            font_size: FONT_SIZE,
            leading: LEADING,
            max_text_width: MAX_TEXT_WIDTH,
        };

        if let Some(state) = state {
            listing.current = current_line(state, style);
            listing.waiting = waiting_lines(state);
        }
        if let Some(room) = style.room {
            listing.font_size = PANE_FONT_SIZE;
            listing.leading = PANE_LEADING;
            listing.max_text_width = room.width - gutter - PADDING;
        }
        listing
    }

    /// The rows that the line with this number is set in. An empty line has none.
    fn rows(&self, number: u32) -> Vec<TextLine> {
        let line = TextLine { size: self.font_size, ..highlighted(self.header, number) };
        wrap_with_indent(&line, self.max_text_width)
    }

    fn visible_lines(&self) -> RangeInclusive<u32> {
        let Some(room) = self.style.room else {
            return scroll::window(self.header, self.style.routine, self.current);
        };

        let viewport = Viewport {
            rows: room.height / self.leading,
            last_line: self.last_line,
            rows_of: &|number| self.rows(number).len().max(1) as i32,
        };
        viewport.lines_around(self.current.unwrap_or(1))
    }

    /// The width of the picture that shows `lines`.
    fn width(&self, lines: &RangeInclusive<u32>) -> i32 {
        if let Some(room) = self.style.room {
            return room.width;
        }

        // Lines that are out of view count too, so that scrolling does not change the width.
        let measured =
            if self.last_line <= MAX_MEASURED_LINES { 1..=self.last_line } else { lines.clone() };
        let widths = measured.flat_map(|number| self.rows(number)).map(|row| row.width());
        widths.fold(MIN_TEXT_WIDTH, i32::max) + self.gutter + PADDING
    }

    fn draw(&self, lines: &RangeInclusive<u32>) -> Canvas {
        let mut body = Canvas::new(self.width(lines), 0);

        self.add_omission(&mut body, "source.lines-above", lines.start() - 1);
        for number in lines.clone() {
            self.add_line(&mut body, number);
        }
        let lines_below = self.last_line.saturating_sub(*lines.end());
        self.add_omission(&mut body, "source.lines-below", lines_below);

        body
    }

    /// Adds a row at the bottom of `body` that says how many lines are left out, if any are.
    fn add_omission(&self, body: &mut Canvas, key: &str, count: u32) {
        if count == 0 {
            return;
        }

        let remark = self.style.text(key, CountFacts { count: count.into() });
        let position = (self.gutter + NUMBER_GAP, body.height + self.leading / 2);
        body.text(position, Anchor::Start, TextLine::sans(remark, 13).muted());
        body.height += self.leading;
    }

    /// Adds a line of the source at the bottom of `body`, with its number and its marks.
    fn add_line(&self, body: &mut Canvas, number: u32) {
        let rows = self.rows(number);
        let top = body.height;
        let height = self.leading * rows.len().max(1) as i32;

        if self.current == Some(number) {
            let band = Area::new(0, top, body.width, height);
            body.rectangle(band, 4, Some(Ink::Mark), Some(Stroke::new(Ink::Edge, 0.8)));
        }
        if self.waiting.contains(&number) {
            let bar = Area::new(0, top + 2, 4, height - 4);
            body.fill(bar, 0, Ink::Muted);
        }

        let middle = top + self.leading / 2;
        body.text((self.gutter, middle), Anchor::End, line_number(number));
        body.paragraph((self.gutter + NUMBER_GAP, middle), self.leading, rows);
        body.height += height;
    }

    /// `lines` as plain text, with `>` at the current one and `|` at each that waits.
    fn text(&self, lines: &RangeInclusive<u32>) -> String {
        let digits = self.last_line.to_string().len();
        let mut text = String::new();

        if *lines.start() > 1 {
            text += "…\n";
        }
        for number in lines.clone() {
            let mark = match self.current {
                Some(current) if current == number => "> ",
                Some(_) if self.waiting.contains(&number) => "| ",
                Some(_) => "  ",
                None => "",
            };
            let code = highlighted(self.header, number).prose().plain();
            text += format!("{mark}{number:>digits$}  {code}").trim_end();
            text.push('\n');
        }
        if *lines.end() < self.last_line {
            text += "…\n";
        }

        text
    }
}

/// The line of the last instruction, if the figure follows instructions and one has run; else, on
/// a slide that tells what a statement did, its line; else the line that the newest frame has reached.
fn current_line(state: &State<'_>, style: &Style<'_>) -> Option<u32> {
    if style.follows_instructions
        && let Some(executed) = &state.processor.last
        && let Some(instruction) = state.header.code.get(executed.address as usize)
    {
        return Some(instruction.line);
    }
    if style.room.is_some()
        && let Some(line) = explain::news_line(state)
    {
        return Some(line);
    }
    state.top().filter(|top| !state.header.is_startup(top.routine)).map(|top| top.line)
}

/// The lines at which older frames wait for a call to return, in order and each once.
fn waiting_lines(state: &State<'_>) -> Vec<u32> {
    // Entering a block is no call, and the start-up code has no lines.
    let header = state.header;
    let is_call = |pair: &&[Frame]| {
        !header.is_startup(pair[0].routine) && header.is_activation(pair[1].routine)
    };
    let callers = state.frames.windows(2).filter(is_call).map(|pair| &pair[0]);
    let mut lines: Vec<u32> = callers.map(|frame| frame.line).collect();
    lines.sort_unstable();
    lines.dedup();
    lines
}

fn line_number(number: u32) -> TextLine {
    TextLine::mono(number.to_string(), 13).muted()
}

/// The width of the column of line numbers.
fn gutter_width(header: &Header) -> i32 {
    line_number(header.source.line_count().max(1)).width() + 14
}

/// The width of a pane in which no line is continued on the next, comments at its end aside.
pub fn code_width(header: &Header) -> i32 {
    let is_code = |run: &TextRun| run.ink != Ink::Muted && !run.text.trim().is_empty();

    let mut max_width = 0;
    for number in 1..=header.source.line_count().min(MAX_MEASURED_LINES) {
        let mut line = TextLine { size: PANE_FONT_SIZE, ..highlighted(header, number) };
        while line.runs.last().is_some_and(|run| !is_code(run)) {
            line.runs.pop();
        }
        max_width = max_width.max(line.width());
    }

    max_width + gutter_width(header) + PADDING
}

/// `line` in rows no wider than `max_width`. The later rows are set further in than the first.
fn wrap_with_indent(line: &TextLine, max_width: i32) -> Vec<TextLine> {
    const MAX_INDENT: usize = 12;
    const EXTRA_INDENT: usize = 2;

    if line.width() <= max_width {
        return wrap(line, max_width);
    }

    let characters = line.runs.iter().flat_map(|run| run.text.chars());
    let leading_spaces = characters.take_while(|&ch| ch == ' ').count();
    let indent =
        TextLine::mono(" ".repeat(leading_spaces.min(MAX_INDENT) + EXTRA_INDENT), line.size);

    let mut rows = wrap(line, max_width - indent.width());
    for row in rows.iter_mut().skip(1) {
        row.runs.splice(0..0, indent.runs.clone());
    }
    rows
}
