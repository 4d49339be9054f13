//! A scene as the values that `templates/figure.svg` prints.

mod direct;

use std::io::{self, Write};

use serde::Serialize;

use super::theme::Palette;
use crate::figure::scene::{self, Anchor, Ink, Line, Scene, Segment, Shape, Stroke};

#[derive(Serialize)]
pub struct Picture<'s> {
    width: i32,
    height: i32,
    title: &'s str,
    description: &'s str,
    paper: &'s str,
    /// Whether shapes name their inks as classes, for a page's style to colour them.
    themed: bool,
    shapes: Vec<Element<'s>>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Element<'s> {
    Text(Text<'s>),
    Outline(Outline<'s>),
}

#[derive(Serialize)]
struct Text<'s> {
    x: i32,
    y: i32,
    size: i32,
    anchor: Option<&'static str>,
    /// What all its runs share.
    fill: &'s str,
    ink: Ink,
    mono: bool,
    bold: bool,
    /// Whether it has spaces that SVG would drop.
    spaced: bool,
    runs: Vec<Run<'s>>,
}

/// How a run differs from its text as a whole.
#[derive(Serialize)]
struct Run<'s> {
    text: &'s str,
    fill: Option<&'s str>,
    ink: Ink,
    mono: bool,
    bold: bool,
}

/// A path; or a rectangle, if it has no `path`.
#[derive(Default, Serialize)]
struct Outline<'s> {
    path: Option<String>,
    x: i32,
    y: i32,
    width: i32,
    height: i32,
    radius: i32,
    fill: &'s str,
    stroke: Option<&'s str>,
    fill_ink: Option<Ink>,
    stroke_ink: Option<Ink>,
    stroke_width: Option<String>,
    dashes: Option<String>,
}

impl<'s> Picture<'s> {
    pub fn new(scene: &'s Scene, palette: &'s Palette, themed: bool) -> Self {
        let painted = |fill: Option<Ink>, stroke: Option<Stroke>| Outline {
            fill: fill.map_or("none", |ink| palette.colour(ink)),
            stroke: stroke.map(|stroke| palette.colour(stroke.ink)),
            fill_ink: fill,
            stroke_ink: stroke.map(|stroke| stroke.ink),
            stroke_width: stroke.map(|stroke| stroke.width.to_string()),
            dashes: stroke.map(|stroke| {
                stroke.dash.pattern().iter().map(i32::to_string).collect::<Vec<_>>().join(" ")
            }),
            ..Outline::default()
        };
        let shapes = scene.shapes.iter().map(|shape| match *shape {
            Shape::Text { at, anchor, ref line } => Element::Text(text(at, anchor, line, palette)),
            Shape::Path { ref segments, fill, stroke } => {
                Element::Outline(Outline { path: Some(path(segments)), ..painted(fill, stroke) })
            }
            Shape::Rectangle { area, radius, fill, stroke } => Element::Outline(Outline {
                x: area.x,
                y: area.y,
                width: area.width,
                height: area.height,
                radius,
                ..painted(fill, stroke)
            }),
        });
        let Scene { width, height, title, description, .. } = scene;
        Self {
            width: *width,
            height: *height,
            title,
            description,
            paper: palette.colour(Ink::Paper),
            themed,
            shapes: shapes.collect(),
        }
    }
}

fn text<'s>((x, y): (i32, i32), anchor: Anchor, line: &'s Line, palette: &'s Palette) -> Text<'s> {
    let ink = line.runs.first().map_or(Ink::Text, |run| run.ink);
    let (mono, bold) = (line.runs.iter().all(|run| run.mono), line.runs.iter().all(|run| run.bold));
    let whole = line.prose().plain();
    // Some renderers drop a space at the start of a `tspan`, as all do at that of a `text`.
    let starts_with_space = |run: &scene::Run| {
        let is_apart = run.ink != ink || run.mono != mono || run.bold != bold;
        whole.starts_with(' ') || is_apart && run.text.starts_with(' ')
    };
    let runs = line.runs.iter().map(|run| Run {
        text: &run.text,
        fill: (run.ink != ink).then(|| palette.colour(run.ink)),
        ink: run.ink,
        mono: run.mono && !mono,
        bold: run.bold && !bold,
    });
    Text {
        x,
        y,
        size: line.size,
        anchor: match anchor {
            Anchor::Start => None,
            Anchor::Middle => Some("middle"),
            Anchor::End => Some("end"),
        },
        fill: palette.colour(ink),
        ink,
        mono,
        bold,
        spaced: whole.contains("  ") || line.runs.iter().any(starts_with_space),
        runs: runs.collect(),
    }
}

fn path(segments: &[Segment]) -> String {
    let mut data = String::with_capacity(16 * segments.len());
    for segment in segments {
        let (command, points): (char, &[_]) = match *segment {
            Segment::Move(to) => ('M', &[to]),
            Segment::Line(to) => ('L', &[to]),
            Segment::Curve(first, second, to) => ('C', &[first, second, to]),
            Segment::Close => ('Z', &[]),
        };
        for (number, nth) in points.iter().flat_map(|&(x, y)| [x, y]).zip(0..) {
            data.push(if nth == 0 { command } else { ' ' });
            data += itoa::Buffer::new().format(number);
        }
        data.extend(points.is_empty().then_some(command));
    }
    data
}

/// What stands for `letter` in XML, if it cannot itself. One that XML forbids becomes the replacement character.
fn entity(letter: char) -> Option<&'static str> {
    Some(match letter {
        '&' => "&amp;",
        '<' => "&lt;",
        '>' => "&gt;",
        '"' => "&quot;",
        '{' => "&#123;",
        '\n' | '\t' => " ",
        '\0'..' ' | '\u{fffe}' | '\u{ffff}' => "\u{fffd}",
        _ => return None,
    })
}

/// The pieces of `text`, escaped for XML.
fn escaped(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = text.chars().next()?;
        let length = match entity(first) {
            Some(_) => first.len_utf8(),
            None => text.find(|letter| entity(letter).is_some()).unwrap_or(text.len()),
        };
        let piece = entity(first).unwrap_or(&text[..length]);
        text = &text[length..];
        Some(piece)
    })
}

pub fn escape(text: &str, out: &mut dyn Write) -> io::Result<()> {
    escaped(text).try_for_each(|piece| out.write_all(piece.as_bytes()))
}
