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
const MOST_LINES: u32 = 150;
const SIZE: i32 = 15;
const LEADING: i32 = 23;
/// A longer line is continued on the next, and one that would take more than a few is cut short.
const WIDEST: i32 = 940;
const LONGEST: usize = 400;

pub fn draw(header: &Header, state: Option<&State<'_>>, style: &Style<'_>) -> Drawing {
    let source = &header.source;
    let current = state.and_then(State::top).map(|top| top.line);
    let mut waiting: Vec<u32> = state
        .iter()
        .flat_map(|state| state.frames.iter().rev().skip(1))
        .map(|frame| frame.line)
        .collect();
    waiting.sort_unstable();
    waiting.dedup();
    let (lines, last) = (window(header, current, style), source.line_count().max(1));
    let gutter = Line::mono(last.to_string(), 13).width() + 14;
    let listing = |number: u32| wrap(&highlighted(header, number), WIDEST);
    let measured = if last <= 10 * MOST_LINES { 1..=last } else { lines.clone() };
    let mut body = Canvas::new(
        measured.flat_map(listing).map(|line| line.width()).fold(240, i32::max) + gutter + 24,
        0,
    );

    let mut y = 0;
    let elided = |body: &mut Canvas, y: &mut i32, key: &str, count: u32| {
        if count > 0 {
            body.text(
                (gutter + 12, *y + LEADING / 2),
                Anchor::Start,
                Line::sans(style.text(key, json!({ "count": count })), 13).muted(),
            );
            *y += LEADING;
        }
    };
    elided(&mut body, &mut y, "source.lines-above", lines.start() - 1);
    for number in lines.clone() {
        let parts = listing(number);
        let height = LEADING * parts.len().max(1) as i32;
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
            (gutter, y + LEADING / 2),
            Anchor::End,
            Line::mono(number.to_string(), 13).muted(),
        );
        for (part, nth) in parts.into_iter().zip(0..) {
            body.text((gutter + 12, y + nth * LEADING + LEADING / 2), Anchor::Start, part);
        }
        y += height;
    }
    elided(&mut body, &mut y, "source.lines-below", last.saturating_sub(*lines.end()));
    body.height = y;

    let facts = json!({ "routine": header[RoutineId::MAIN].name, "first": lines.start(), "last": lines.end(), "line": current, "waiting": waiting });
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
        _ => first..=last.min(first.saturating_add(MOST_LINES - 1)),
    }
}

/// A line of the source in the colours of its tokens, with tabs as spaces.
fn highlighted(header: &Header, number: u32) -> Line {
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
