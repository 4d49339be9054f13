//! A scene as the variables of `templates/figure.svg`.
//!
//! Start at [`SvgPicture::new`]. While that template is unchanged, `direct.rs` prints the same
//! values without Tera.

mod direct;

use serde::Serialize;

use super::theme::Palette;
use crate::figure::exact_width;
use crate::figure::scene::{Anchor, Dash, Ink, Position, Scene, Segment, Shape, Stroke, TextLine};

/// The most characters of a centred or right-aligned line that LibreOffice places well enough
/// without [`SvgText::magnified`].
const MAX_SHORT_LINE_LENGTH: usize = 10;

/// Where the colours of a picture come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Colouring {
    /// From its palette alone.
    Fixed,
    /// From the style of the page that it is in, with the palette to fall back on.
    FollowsPage,
}

/// A whole picture. Sizes are in pixels, and colours are `#rrggbb`. No text is escaped yet.
#[derive(Serialize)]
pub struct SvgPicture<'s> {
    width: i32,
    height: i32,
    title: &'s str,
    description: &'s str,
    /// The colour of the background.
    paper: &'s str,
    /// Whether shapes name their inks as classes, for a page's style to colour them.
    themed: bool,
    shapes: Vec<SvgElement<'s>>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum SvgElement<'s> {
    Text(SvgText<'s>),
    Outline(SvgOutline<'s>),
}

/// A `<text>` element.
#[derive(Serialize)]
struct SvgText<'s> {
    x: i32,
    y: i32,
    size: i32,
    /// The value of `text-anchor`, unless it is the default.
    anchor: Option<&'static str>,
    /// The colour and the ink of its first run.
    fill: &'s str,
    ink: Ink,
    /// Whether all its runs are monospaced.
    mono: bool,
    /// Whether all its runs are bold.
    bold: bool,
    /// Whether it has spaces that a viewer would drop.
    spaced: bool,
    /// Whether it is to be set ten times as large, and scaled down. LibreOffice measures letters in
    /// whole units, and at the true size the errors add up to more than a space.
    magnified: bool,
    runs: Vec<SvgRun<'s>>,
}

/// A run of text. `fill`, `mono` and `bold` are set only where it differs from its [`SvgText`].
#[derive(Serialize)]
struct SvgRun<'s> {
    text: &'s str,
    fill: Option<&'s str>,
    ink: Ink,
    mono: bool,
    bold: bool,
    /// Whether each letter is to be placed by itself, which a rotation by 0 degrees brings about.
    /// On a screen, LibreOffice otherwise draws a run wider than it has measured it, into the next.
    by_letter: bool,
}

/// A `<path>` element, or a `<rect>` if it has no `path`.
#[derive(Default, Serialize)]
struct SvgOutline<'s> {
    path: Option<String>,
    x: i32,
    y: i32,
    width: i32,
    height: i32,
    /// The radius of a rectangle's corners.
    radius: i32,
    /// A colour, or `none`.
    fill: &'s str,
    stroke: Option<&'s str>,
    fill_ink: Option<Ink>,
    stroke_ink: Option<Ink>,
    stroke_width: Option<String>,
    /// The value of `stroke-dasharray`. It is empty for a solid line.
    dashes: Option<String>,
}

impl<'s> SvgPicture<'s> {
    pub fn new(scene: &'s Scene, palette: &'s Palette, colouring: Colouring) -> Self {
        Self {
            width: scene.width,
            height: scene.height,
            title: &scene.title,
            description: &scene.description,
            paper: palette.colour(Ink::Paper),
            themed: colouring == Colouring::FollowsPage,
            shapes: scene.shapes.iter().map(|shape| SvgElement::new(shape, palette)).collect(),
        }
    }
}

impl<'s> SvgElement<'s> {
    fn new(shape: &'s Shape, palette: &'s Palette) -> Self {
        match *shape {
            Shape::Text { at, anchor, ref line } => {
                Self::Text(SvgText::new(at, anchor, line, palette))
            }
            Shape::Path { ref segments, fill, stroke } => Self::Outline(SvgOutline {
                path: Some(path_data(segments)),
                ..SvgOutline::painted(fill, stroke, palette)
            }),
            Shape::Rectangle { area, radius, fill, stroke } => Self::Outline(SvgOutline {
                x: area.x,
                y: area.y,
                width: area.width,
                height: area.height,
                radius,
                ..SvgOutline::painted(fill, stroke, palette)
            }),
        }
    }
}

impl<'s> SvgText<'s> {
    fn new((x, y): Position, anchor: Anchor, line: &'s TextLine, palette: &'s Palette) -> Self {
        // The element sets the style that its runs share, so that most need no `<tspan>`.
        let ink = line.runs.first().map_or(Ink::Text, |run| run.ink);
        let mono = line.runs.iter().all(|run| run.mono);
        let bold = line.runs.iter().all(|run| run.bold);

        let mut runs = Vec::with_capacity(line.runs.len());
        for (index, run) in line.runs.iter().enumerate() {
            let is_followed = index + 1 < line.runs.len();
            runs.push(SvgRun {
                text: &run.text,
                fill: (run.ink != ink).then(|| palette.colour(run.ink)),
                ink: run.ink,
                mono: run.mono && !mono,
                bold: run.bold && !bold,
                by_letter: is_followed && suits_placing_by_letter(&run.text),
            });
        }

        // LibreOffice anchors each `<tspan>` by itself, which piles them up. So a line that has any
        // is placed by its start.
        let has_tspans = runs.iter().any(SvgRun::needs_tspan);
        let (x, anchor) = match anchor {
            Anchor::Start => (x, None),
            Anchor::Middle if has_tspans => (x - (exact_width(line) / 2.0).round() as i32, None),
            Anchor::End if has_tspans => (x - exact_width(line).round() as i32, None),
            Anchor::Middle => (x, Some("middle")),
            Anchor::End => (x, Some("end")),
        };

        let fill = palette.colour(ink);
        let spaced = has_collapsible_spaces(&runs);
        let length: usize = runs.iter().map(|run| run.text.chars().count()).sum();
        let magnified = has_tspans || (anchor.is_some() && length > MAX_SHORT_LINE_LENGTH);

        let size = line.size;
        Self { x, y, size, anchor, fill, ink, mono, bold, spaced, magnified, runs }
    }
}

/// Whether a viewer would drop any of the spaces in a line, unless it is told to preserve them.
fn has_collapsible_spaces(runs: &[SvgRun<'_>]) -> bool {
    let text: String = runs.iter().map(|run| run.text).collect();
    if text.starts_with(' ') || text.contains("  ") {
        return true;
    }

    // LibreOffice trims each piece of text, so it drops a space on either side of a tag.
    text.contains(' ') && runs.iter().any(SvgRun::needs_tspan)
}

/// Whether `text` is long enough to need [`SvgRun::by_letter`], and takes no harm from it.
fn suits_placing_by_letter(text: &str) -> bool {
    /// A shorter run strays too little to matter. It must be over 1, since LibreOffice drops a
    /// rotated run of one letter.
    const MIN_LENGTH: usize = 6;

    // Latin, Greek and Cyrillic letters and symbols look the same whatever stands beside them.
    // Combining accents and Arabic letters do not.
    let stands_alone = |ch: char| {
        let is_letter = matches!(ch, ..'\u{300}' | '\u{370}'..'\u{483}');
        let is_symbol = matches!(ch, '\u{2010}'..'\u{20d0}' | '\u{2100}'..'\u{2c00}');
        is_letter || is_symbol
    };
    text.trim().chars().count() >= MIN_LENGTH && text.chars().all(stands_alone)
}

impl SvgRun<'_> {
    /// Whether it is set otherwise than the text around it.
    fn needs_tspan(&self) -> bool {
        self.fill.is_some() || self.mono || self.bold || self.by_letter
    }
}

impl<'s> SvgOutline<'s> {
    /// An outline with this fill and stroke, and no geometry yet.
    fn painted(fill: Option<Ink>, stroke: Option<Stroke>, palette: &'s Palette) -> Self {
        let mut outline = Self {
            fill: fill.map_or("none", |ink| palette.colour(ink)),
            fill_ink: fill,
            ..Self::default()
        };

        if let Some(stroke) = stroke {
            outline.stroke = Some(palette.colour(stroke.ink));
            outline.stroke_ink = Some(stroke.ink);
            outline.stroke_width = Some(stroke.width.to_string());
            outline.dashes = Some(dash_array(stroke.dash));
        }

        outline
    }
}

fn dash_array(dash: Dash) -> String {
    let lengths: Vec<String> = dash.pattern().iter().map(i32::to_string).collect();
    lengths.join(" ")
}

/// The `d` attribute of a path, such as `M0 0L10 5Z`.
fn path_data(segments: &[Segment]) -> String {
    const TYPICAL_SEGMENT_LENGTH: usize = 16;

    let mut data = String::with_capacity(TYPICAL_SEGMENT_LENGTH * segments.len());
    for segment in segments {
        match *segment {
            Segment::Move(to) => push_command(&mut data, 'M', &[to]),
            Segment::Line(to) => push_command(&mut data, 'L', &[to]),
            Segment::Curve(first, second, to) => push_command(&mut data, 'C', &[first, second, to]),
            Segment::Close => data.push('Z'),
        }
    }
    data
}

fn push_command(data: &mut String, command: char, points: &[Position]) {
    let mut digits = itoa::Buffer::new();

    data.push(command);
    for (index, &(x, y)) in points.iter().enumerate() {
        if index > 0 {
            data.push(' ');
        }
        data.push_str(digits.format(x));
        data.push(' ');
        data.push_str(digits.format(y));
    }
}
