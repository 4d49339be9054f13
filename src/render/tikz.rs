//! A scene as the variables of `templates/figure.tex`.

use std::collections::BTreeSet;

use serde::Serialize;

use super::theme::Palette;
use super::{POINTS_PER_PIXEL, tex};
use crate::figure::scene::{Anchor, Area, Ink, Position, Scene, Segment, Shape, Stroke, TextLine};

/// Latin Modern is smaller than DejaVu at one size, and at this much more it is still narrower.
const FONT_ENLARGEMENT: f32 = 1.1;

/// A whole picture. Coordinates are in pixels, and all text is already escaped for LaTeX.
#[derive(Serialize)]
pub struct TikzPicture<'s> {
    width: i32,
    height: i32,
    title: String,
    /// Only the colours that the picture uses.
    colours: Vec<ColourDefinition<'s>>,
    shapes: Vec<TikzElement>,
}

#[derive(Serialize)]
struct ColourDefinition<'s> {
    ink: Ink,
    /// The colour as `rrggbb`.
    digits: &'s str,
}

/// A node of text, or a path. `size` and `radius` are in points.
#[derive(Serialize)]
#[serde(untagged)]
enum TikzElement {
    Text { x: i32, y: i32, size: String, anchor: &'static str, runs: Vec<TikzRun> },
    Outline { path: String, radius: f32, fill: Option<Ink>, stroke: Option<TikzStroke> },
}

/// Text in one face and colour.
#[derive(Serialize)]
struct TikzRun {
    text: String,
    ink: Ink,
    mono: bool,
    bold: bool,
}

/// How a path is drawn.
#[derive(Serialize)]
struct TikzStroke {
    ink: Ink,
    /// The width of the line, in points.
    width: String,
    /// A dash pattern such as `on 3bp off 1.5bp`. It is empty for a solid line.
    dashes: String,
}

impl<'s> TikzPicture<'s> {
    pub fn new(scene: &Scene, palette: &'s Palette) -> Self {
        let mut colours = Vec::new();
        for ink in inks_used(scene) {
            let digits = palette.colour(ink).trim_start_matches('#');
            colours.push(ColourDefinition { ink, digits });
        }

        Self {
            width: scene.width,
            height: scene.height,
            title: tex::words(&scene.title),
            colours,
            shapes: scene.shapes.iter().map(TikzElement::new).collect(),
        }
    }
}

/// The inks of all the shapes in `scene`, and that of its background.
fn inks_used(scene: &Scene) -> BTreeSet<Ink> {
    let mut inks = BTreeSet::from([Ink::Paper]);
    for shape in &scene.shapes {
        match shape {
            Shape::Rectangle { fill, stroke, .. } | Shape::Path { fill, stroke, .. } => {
                if let Some(fill) = fill {
                    inks.insert(*fill);
                }
                if let Some(stroke) = stroke {
                    inks.insert(stroke.ink);
                }
            }
            Shape::Text { line, .. } => inks.extend(line.runs.iter().map(|run| run.ink)),
        }
    }
    inks
}

impl TikzElement {
    fn new(shape: &Shape) -> Self {
        match *shape {
            Shape::Rectangle { area, radius, fill, stroke } => Self::Outline {
                path: rectangle_path(area),
                radius: radius as f32 * POINTS_PER_PIXEL,
                fill,
                stroke: stroke.map(TikzStroke::new),
            },
            Shape::Path { ref segments, fill, stroke } => Self::Outline {
                path: segments.iter().map(path_operation).collect::<Vec<_>>().join(" "),
                radius: 0.0,
                fill,
                stroke: stroke.map(TikzStroke::new),
            },
            Shape::Text { at, anchor, ref line } => Self::text(at, anchor, line),
        }
    }

    fn text((x, y): Position, anchor: Anchor, line: &TextLine) -> Self {
        let size = format!("{:.1}", line.size as f32 * POINTS_PER_PIXEL * FONT_ENLARGEMENT);
        let anchor = match anchor {
            Anchor::Start => "base west",
            Anchor::Middle => "base",
            Anchor::End => "base east",
        };

        let mut runs = Vec::new();
        for run in &line.runs {
            let text = tex::spaced(&run.text);
            runs.push(TikzRun { text, ink: run.ink, mono: run.mono, bold: run.bold });
        }

        Self::Text { x, y, size, anchor, runs }
    }
}

impl TikzStroke {
    fn new(stroke: Stroke) -> Self {
        // The lengths are those of dashes and gaps in turn.
        let mut dashes = Vec::new();
        for (index, &length) in stroke.dash.pattern().iter().enumerate() {
            let state = if index % 2 == 0 { "on" } else { "off" };
            dashes.push(format!("{state} {}bp", length as f32 * POINTS_PER_PIXEL));
        }

        Self {
            ink: stroke.ink,
            width: format!("{:.2}", stroke.width * POINTS_PER_PIXEL),
            dashes: dashes.join(" "),
        }
    }
}

fn rectangle_path(Area { x, y, width, height }: Area) -> String {
    format!("({x},{y}) rectangle ({},{})", x + width, y + height)
}

/// One segment of a path, in the syntax of TikZ.
fn path_operation(segment: &Segment) -> String {
    match segment {
        Segment::Move((x, y)) => format!("({x},{y})"),
        Segment::Line((x, y)) => format!("-- ({x},{y})"),
        Segment::Curve((x1, y1), (x2, y2), (x, y)) => {
            format!(".. controls ({x1},{y1}) and ({x2},{y2}) .. ({x},{y})")
        }
        Segment::Close => "-- cycle".to_owned(),
    }
}
