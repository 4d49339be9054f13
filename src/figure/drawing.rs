//! What every figure has around its body: a margin, a legend, and the sentence that says why.

use serde_json::json;

use super::measure::wrap;
use super::prose::Prose;
use super::scene::{Anchor, Area, Canvas, Ink, Line, Scene, Stroke};
use super::style::Style;
use crate::settings::Part;

/// The same content as a figure, where a table, an outline or a listing serves.
#[derive(Clone)]
pub enum TextForm {
    Table {
        head: Vec<String>,
        rows: Vec<Vec<Prose>>,
    },
    /// Each item with how far it is indented.
    Outline(Vec<(usize, Prose)>),
    Listing {
        language: &'static str,
        text: String,
    },
    Several(Vec<TextForm>),
}

impl TextForm {
    /// Its tables, outlines and listings, in order.
    pub fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Several(parts) => parts.iter().flat_map(Self::parts).collect(),
            single => vec![single],
        }
    }
}

pub struct Figure {
    pub scene: Scene,
    pub title: Prose,
    pub caption: Prose,
    /// Whether the caption is part of the figure, or left for a document to print.
    pub shows_caption: bool,
    pub text: TextForm,
}

/// A figure's body, and what is to stand around it.
pub struct Drawing {
    pub body: Canvas,
    pub title: Prose,
    pub description: String,
    pub legend: Vec<Key>,
    pub caption: Prose,
    pub text: TextForm,
}

/// An entry of a legend.
#[derive(Clone, PartialEq)]
pub struct Key {
    pub sample: Sample,
    pub meaning: String,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Sample {
    Arrow(Stroke),
    Box(Option<Ink>, Stroke),
    /// A remark, with nothing drawn.
    None,
}

impl Key {
    pub fn new(sample: Sample, meaning: String) -> Self {
        Self { sample, meaning }
    }
}

const MARGIN: i32 = 16;
const GAP: i32 = 14;
/// A figure with a caption is at least this wide inside its margins.
const CAPTION_WIDTH: i32 = 520;
const CAPTION_PADDING: i32 = 12;
const CAPTION_LEADING: i32 = 21;
const LEGEND_LEADING: i32 = 20;
const SAMPLE_WIDTH: i32 = 40;

/// The one legend that serves all of `drawings`.
pub fn shared_keys(drawings: &[Drawing], style: &Style<'_>) -> Vec<Key> {
    let mut keys: Vec<Key> = Vec::new();
    for key in
        drawings.iter().flat_map(|drawing| &drawing.legend).filter(|_| style.shows(Part::Legend))
    {
        if !keys.contains(key) {
            keys.push(key.clone());
        }
    }
    keys.sort_by_key(|key| (key.sample == Sample::None, matches!(key.sample, Sample::Box(..))));
    // Through a sequence one shading may mean several things.
    keys.dedup_by(|later, first| {
        let is_same = later.sample == first.sample && matches!(first.sample, Sample::Box(..));
        if is_same {
            first.meaning = style
                .text("legend.either", json!({ "one": first.meaning, "other": later.meaning }));
        }
        is_same
    });
    keys
}

/// Completes drawings. They all get one size, and one legend, so that a sequence holds still.
pub fn complete(drawings: Vec<Drawing>, style: &Style<'_>) -> Vec<Figure> {
    let keys = shared_keys(&drawings, style);
    let captioned =
        style.shows(Part::Caption) && drawings.iter().any(|drawing| !drawing.caption.is_empty());
    let body_width = drawings.iter().map(|drawing| drawing.body.width).max().unwrap_or(0);
    let body_height = drawings.iter().map(|drawing| drawing.body.height).max().unwrap_or(0);
    let legend = legend(&keys, body_width.max(CAPTION_WIDTH));
    let width = body_width.max(legend.width).max(if captioned { CAPTION_WIDTH } else { 0 });
    let caption_lines = |drawing: &Drawing| match captioned {
        true => wrap(&Line::of(&drawing.caption, 15), width - 2 * CAPTION_PADDING),
        false => Vec::new(),
    };
    let captions: Vec<Vec<Line>> = drawings.iter().map(caption_lines).collect();
    let most_lines = captions.iter().map(Vec::len).max().unwrap_or(0) as i32;
    let legend_top = MARGIN + body_height + GAP;
    let caption_top = legend_top + if keys.is_empty() { 0 } else { legend.height + GAP };
    let panel = Area::new(
        MARGIN,
        caption_top,
        width,
        most_lines * CAPTION_LEADING + 2 * CAPTION_PADDING - 4,
    );
    let height = MARGIN + if captioned { panel.bottom() } else { caption_top - GAP };

    let figures = drawings.into_iter().zip(captions).map(|(drawing, lines)| {
        let mut page = Canvas::new(width + 2 * MARGIN, height);
        page.place(drawing.body, (MARGIN + (width - body_width) / 2, MARGIN));
        page.place(legend.clone(), (MARGIN + (width - legend.width) / 2, legend_top));
        if captioned {
            page.fill(panel, 8, Ink::Panel);
        }
        for (line, nth) in lines.into_iter().zip(0..) {
            let middle = panel.y + CAPTION_PADDING + 8 + nth * CAPTION_LEADING;
            page.text((panel.x + CAPTION_PADDING, middle), Anchor::Start, line);
        }
        let title = drawing.title.plain();
        Figure {
            scene: Scene {
                width: page.width,
                height,
                title,
                description: drawing.description,
                shapes: page.shapes,
            },
            title: drawing.title,
            caption: drawing.caption,
            shows_caption: captioned,
            text: drawing.text,
        }
    });
    figures.collect()
}

/// The keys on one line if they fit in `room`, and else one under another.
pub fn legend(keys: &[Key], room: i32) -> Canvas {
    const BETWEEN: i32 = 24;
    let line = |key: &Key| Line::sans(&key.meaning, 13).muted();
    let indent = |key: &Key| if key.sample == Sample::None { 0 } else { SAMPLE_WIDTH };
    let in_a_row = keys.iter().map(|key| indent(key) + line(key).width() + BETWEEN).sum::<i32>()
        - BETWEEN
        <= room;
    let mut canvas = Canvas::default();
    let (mut x, mut y) = (0, LEGEND_LEADING / 2);
    for key in keys {
        match key.sample {
            Sample::Arrow(stroke) => canvas.arrow(&[(x, y), (x + SAMPLE_WIDTH - 8, y)], stroke),
            Sample::Box(fill, stroke) => canvas.rectangle(
                Area::new(x + 4, y - 7, SAMPLE_WIDTH - 12, 14),
                3,
                fill,
                Some(stroke),
            ),
            Sample::None => {}
        }
        for part in wrap(&line(key), room - indent(key)) {
            let right = x + indent(key) + part.width();
            canvas.text((x + indent(key), y), Anchor::Start, part);
            (canvas.width, canvas.height) = (canvas.width.max(right), y + LEGEND_LEADING / 2);
            if in_a_row { x = right + BETWEEN } else { y += LEGEND_LEADING }
        }
    }
    canvas
}
