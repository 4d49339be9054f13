//! The `source` figure: the highlighted listing, with the current line and the calls that wait.

use std::ops::RangeInclusive;

use serde_json::json;

use super::drawing::{Drawing, Key, Sample, TextForm};
use super::explain;
use super::measure::wrap;
use super::prose::{Prose, TAB};
use super::scene::{Anchor, Area, Canvas, Ink, Line, Run, Stroke};
use super::style::Style;
use crate::settings::Choice;
use crate::source::Span;
use crate::trace::{Header, RoutineId, State, TokenClass};

/// How many lines are drawn around the current one, and of a listing with no current line.
const WINDOW: u32 = 36;
const MAX_LINES: u32 = 150;
const SIZE: i32 = 15;
const LEADING: i32 = 23;
/// The same, where it shares a slide.
const TIGHT_SIZE: i32 = 14;
const TIGHT_LEADING: i32 = 22;
const PADDING: i32 = 20;
/// A longer line is continued on the next, and one that would take more than a few is cut short.
const WIDEST: i32 = 940;
const LONGEST: usize = 400;

pub fn draw(header: &Header, state: Option<&State<'_>>, style: &Style<'_>) -> Drawing {
    let source = &header.source;
    let stepped = state
        .filter(|_| style.follows_instructions)
        .and_then(|state| header.code.get(state.processor.last.as_ref()?.address as usize));
    let current = stepped.map(|last| last.line).or(state.and_then(State::top).map(|top| top.line));
    let mut waiting: Vec<u32> = state
        .iter()
        .flat_map(|state| state.frames.iter().rev().skip(1))
        .map(|frame| frame.line)
        .collect();
    waiting.sort_unstable();
    waiting.dedup();
    let (last, gutter) = (source.line_count().max(1), gutter(header));
    let (size, leading) =
        if style.room.is_some() { (TIGHT_SIZE, TIGHT_LEADING) } else { (SIZE, LEADING) };
    let widest = style.room.map_or(WIDEST, |room| room.width - gutter - PADDING);
    let listing = |number: u32| continued(&Line { size, ..highlighted(header, number) }, widest);
    let lines = match style.room {
        Some(room) => fitting(last, current.unwrap_or(1), room.height / leading, |number| {
            listing(number).len().max(1) as i32
        }),
        None => window(header, current, style),
    };
    let measured = if last <= 10 * MAX_LINES { 1..=last } else { lines.clone() };
    let natural = || {
        measured.flat_map(listing).map(|line| line.width()).fold(240, i32::max) + gutter + PADDING
    };
    let mut body = Canvas::new(style.room.map_or_else(natural, |room| room.width), 0);

    let mut y = 0;
    let elided = |body: &mut Canvas, y: &mut i32, key: &str, count: u32| {
        if count > 0 {
            body.text(
                (gutter + 12, *y + leading / 2),
                Anchor::Start,
                Line::sans(style.text(key, json!({ "count": count })), 13).muted(),
            );
            *y += leading;
        }
    };
    elided(&mut body, &mut y, "source.lines-above", lines.start() - 1);
    for number in lines.clone() {
        let parts = listing(number);
        let height = leading * parts.len().max(1) as i32;
        if current == Some(number) {
            body.rectangle(
                Area::new(0, y, body.width, height),
                4,
                Some(Ink::Mark),
                Some(Stroke::new(Ink::Edge, 0.8)),
            );
        }
        if waiting.contains(&number) {
            body.fill(Area::new(0, y + 2, 4, height - 4), 0, Ink::Muted);
        }
        body.text(
            (gutter, y + leading / 2),
            Anchor::End,
            Line::mono(number.to_string(), 13).muted(),
        );
        for (part, nth) in parts.into_iter().zip(0..) {
            body.text((gutter + 12, y + nth * leading + leading / 2), Anchor::Start, part);
        }
        y += height;
    }
    elided(&mut body, &mut y, "source.lines-below", last.saturating_sub(*lines.end()));
    body.height = y;

    let facts = json!({
        "routine": header[RoutineId::MAIN].name,
        "first": lines.start(),
        "last": lines.end(),
        "line": current,
        "waiting": waiting,
    });
    let plain = |number: u32| {
        let pointer = match current {
            Some(current) if current == number => "> ",
            Some(_) if waiting.contains(&number) => "| ",
            Some(_) => "  ",
            None => "",
        };
        let (text, digits) = (highlighted(header, number).prose().plain(), last.to_string().len());
        format!("{pointer}{number:>digits$}  {text}").trim_end().to_owned() + "\n"
    };
    let gap = |is_there: bool| if is_there { "…\n" } else { "" }.to_owned();
    let text = gap(*lines.start() > 1)
        + &lines.clone().map(plain).collect::<String>()
        + &gap(*lines.end() < last);
    let is_waiting = lines.clone().any(|line| waiting.contains(&line));
    Drawing {
        body,
        title: state.map_or_else(
            || style.say("source.title", facts.clone()),
            |state| explain::headline(state, style),
        ),
        description: style.text("source.description", facts.clone()),
        legend: Vec::from_iter(
            is_waiting.then(|| Key::new(Sample::None, style.word("source.legend"))),
        ),
        caption: state.map_or_else(Prose::default, |state| {
            Prose::join([explain::headline(state, style), Prose::words(".")], "")
        }),
        text: TextForm::Listing { language: header.language.name(), text },
    }
}

fn gutter(header: &Header) -> i32 {
    Line::mono(header.source.line_count().max(1).to_string(), 13).width() + 14
}

/// The room in which no line is continued on the next, comments at its end aside.
pub fn code_width(header: &Header) -> i32 {
    let width = |number: u32| {
        let mut line = Line { size: TIGHT_SIZE, ..highlighted(header, number) };
        while line.runs.pop_if(|run| run.ink == Ink::Muted || run.text.trim().is_empty()).is_some()
        {
        }
        line.width()
    };
    (1..=header.source.line_count().min(10 * MAX_LINES)).map(width).max().unwrap_or(0)
        + gutter(header)
        + PADDING
}

/// `line` in parts no wider than `room`. The later ones are set further in than the first.
fn continued(line: &Line, room: i32) -> Vec<Line> {
    if line.width() <= room {
        return wrap(line, room);
    }
    let depth = line
        .runs
        .iter()
        .flat_map(|run| run.text.chars())
        .take_while(|&letter| letter == ' ')
        .count();
    let indent = Line::mono(" ".repeat(depth.min(12) + 2), line.size);
    let mut parts = wrap(line, room - indent.width());
    parts.iter_mut().skip(1).for_each(|part| drop(part.runs.splice(0..0, indent.runs.clone())));
    parts
}

/// The lines around `current` that take no more than `rows` rows. It scrolls by half of them.
fn fitting(
    last: u32,
    current: u32,
    rows: i32,
    rows_of: impl Fn(u32) -> i32,
) -> RangeInclusive<u32> {
    let count = |lines: &mut dyn Iterator<Item = u32>, mut left: i32| {
        lines
            .take_while(|&number| {
                left -= rows_of(number);
                left >= 0
            })
            .count() as u32
    };
    if count(&mut (1..=last), rows) == last {
        return 1..=last;
    }
    // A row at each end says how much is left out.
    let latest = last + 1 - count(&mut (1..=last).rev(), rows - 1).max(1);
    let end_from = |start: u32| {
        if start >= latest {
            last
        } else {
            start + count(&mut (start..=last), rows - 1 - i32::from(start > 1)).max(1) - 1
        }
    };
    let half = (rows / 2 - 1).max(1) as u32;
    let starts = (current.saturating_sub(rows.max(0) as u32) / half..)
        .map(|nth| (1 + nth * half).min(latest));
    let start = starts
        .take(8)
        .find(|&start| start <= current && end_from(start) >= (current + 2).min(last))
        .unwrap_or(current.min(latest));
    start..=end_from(start).max(current.min(last))
}

/// The lines to draw. A long listing scrolls by half a window, so that it mostly holds still.
fn window(header: &Header, current: Option<u32>, style: &Style<'_>) -> RangeInclusive<u32> {
    let source = &header.source;
    let (first, last) = match style.routine.map(|routine| &header[routine]) {
        Some(routine) => (routine.line.max(1), source.line_of(routine.body.end)),
        None => (1, source.line_count().max(1)),
    };
    match current.filter(|line| (first..=last).contains(line)) {
        Some(line) if last - first >= WINDOW + WINDOW / 4 => {
            let half = WINDOW / 2;
            let start = (first + (line - first).saturating_sub(half / 2) / half * half)
                .min(last + 1 - WINDOW);
            start..=start + WINDOW - 1
        }
        _ => first..=last.min(first.saturating_add(MAX_LINES - 1)),
    }
}

/// A line of the source in the colours of its tokens, with tabs as spaces.
pub fn highlighted(header: &Header, number: u32) -> Line {
    let (source, span) = (&header.source, header.source.line_span(number));
    let first = header.tokens.partition_point(|(token, _)| token.end <= span.start);
    let tokens = header.tokens[first..].iter().take_while(|(token, _)| token.start < span.end);
    let mut line = Line { size: SIZE, runs: Vec::new() };
    let (mut done, mut column) = (span.start, 0);
    let mut push = |end: u32, class: Option<TokenClass>| {
        let mut text = String::new();
        for letter in source.slice(Span::new(done, end)).chars() {
            let width = if letter == '\t' { TAB - column % TAB } else { 1 };
            match column {
                ..LONGEST if letter == '\t' => text += &" ".repeat(width),
                ..LONGEST => text.push(letter),
                _ if column < LONGEST + TAB && !text.ends_with('…') => {
                    (text, column) = (text + "…", LONGEST + TAB)
                }
                _ => break,
            }
            column += width;
        }
        done = done.max(end);
        let (ink, bold) = match class {
            None => (Ink::Text, false),
            Some(TokenClass::Keyword) => (Ink::Text, true),
            Some(TokenClass::Number) => (Ink::Number, false),
            Some(TokenClass::Text) => (Ink::String, false),
            Some(TokenClass::Comment) => (Ink::Muted, false),
            Some(TokenClass::Marker) => (Ink::Reference, true),
        };
        line.runs.extend((!text.is_empty()).then_some(Run { text, mono: true, bold, ink }));
    };
    for (token, class) in tokens {
        push(token.start, None);
        push(token.end.min(span.end), Some(*class));
    }
    push(span.end, None);
    line
}
