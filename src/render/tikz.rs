//! A scene as the values that `templates/figure.tex` prints.

use std::collections::BTreeSet;

use serde::Serialize;

use super::tex;
use super::theme::Palette;
use crate::figure::scene::{Anchor, Area, Ink, Scene, Segment, Shape, Stroke};
use crate::settings::Choice;

/// A CSS pixel, in TeX's big points.
const PIXEL: f32 = 0.75;
/// Latin Modern is smaller than DejaVu at one size, and at this much more it is still narrower.
const ENLARGED: f32 = 1.1;

#[derive(Serialize)]
pub struct Picture<'s> {
    width: i32,
    height: i32,
    title: String,
    colours: Vec<Colour<'s>>,
    shapes: Vec<Element>,
}

#[derive(Serialize)]
struct Colour<'s> {
    ink: Ink,
    digits: &'s str,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Element {
    Text { x: i32, y: i32, size: String, anchor: &'static str, runs: Vec<Run> },
    Outline { path: String, radius: f32, fill: Option<Ink>, stroke: Option<Pen> },
}

#[derive(Serialize)]
struct Run {
    text: String,
    ink: Ink,
    mono: bool,
    bold: bool,
}

#[derive(Serialize)]
struct Pen {
    ink: Ink,
    width: String,
    dashes: String,
}

impl<'s> Picture<'s> {
    pub fn new(scene: &Scene, palette: &'s Palette) -> Self {
        let mut inks = BTreeSet::from([Ink::Paper]);
        let mut outline = |path, radius: i32, fill: Option<Ink>, stroke: Option<Stroke>| {
            inks.extend(fill.into_iter().chain(stroke.map(|stroke| stroke.ink)));
            Element::Outline { path, radius: radius as f32 * PIXEL, fill, stroke: stroke.map(pen) }
        };
        let shapes = scene.shapes.iter().map(|shape| match *shape {
            Shape::Rectangle { area, radius, fill, stroke } => {
                let Area { x, y, width, height } = area;
                outline(
                    format!("({x},{y}) rectangle ({},{})", x + width, y + height),
                    radius,
                    fill,
                    stroke,
                )
            }
            Shape::Path { ref segments, fill, stroke } => outline(path(segments), 0, fill, stroke),
            Shape::Text { at: (x, y), anchor, ref line } => Element::Text {
                x,
                y,
                size: format!("{:.1}", line.size as f32 * PIXEL * ENLARGED),
                anchor: match anchor {
                    Anchor::Start => "base west",
                    Anchor::Middle => "base",
                    Anchor::End => "base east",
                },
                runs: line
                    .runs
                    .iter()
                    .map(|run| Run {
                        text: tex::spaced(&run.text),
                        ink: run.ink,
                        mono: run.mono,
                        bold: run.bold,
                    })
                    .collect(),
            },
        });
        let shapes = shapes.collect();
        inks.extend(scene.runs().map(|run| run.ink));
        let colours = Ink::ALL
            .iter()
            .filter(|ink| inks.contains(ink))
            .map(|&ink| Colour { ink, digits: &palette.colour(ink)[1..] });
        Self {
            width: scene.width,
            height: scene.height,
            title: tex::words(&scene.title),
            colours: colours.collect(),
            shapes,
        }
    }
}

fn pen(stroke: Stroke) -> Pen {
    let lengths = stroke.dash.pattern().iter().zip(["on", "off"].iter().cycle());
    let dashes: Vec<String> =
        lengths.map(|(&length, word)| format!("{word} {}bp", length as f32 * PIXEL)).collect();
    Pen { ink: stroke.ink, width: format!("{:.2}", stroke.width * PIXEL), dashes: dashes.join(" ") }
}

fn path(segments: &[Segment]) -> String {
    let spell = |segment: &Segment| match segment {
        Segment::Move((x, y)) => format!("({x},{y})"),
        Segment::Line((x, y)) => format!("-- ({x},{y})"),
        Segment::Curve((a, b), (c, d), (x, y)) => {
            format!(".. controls ({a},{b}) and ({c},{d}) .. ({x},{y})")
        }
        Segment::Close => "-- cycle".to_owned(),
    };
    segments.iter().map(spell).collect::<Vec<_>>().join(" ")
}
