//! The legend of a figure: which keys it has, and how they are laid out.

use serde::Serialize;

use super::Drawing;
use crate::figure::column::CELL_STROKE;
use crate::figure::measure::wrap;
use crate::figure::scene::{Anchor, Area, Canvas, Ink, Position, Stroke, TextLine};
use crate::figure::style::Style;
use crate::settings::Part;

const LEADING: i32 = 20;
/// The room for a sample, with the space after it.
const SAMPLE_WIDTH: i32 = 40;
/// The space between keys that share a line.
const KEY_GAP: i32 = 24;

/// An entry of a legend.
#[derive(Clone, PartialEq)]
pub struct LegendKey {
    pub sample: Sample,
    pub meaning: String,
}

/// What a key draws, to show which thing in the figure it explains.
#[derive(Clone, Copy, PartialEq)]
pub enum Sample {
    Arrow(Stroke),
    /// A box with this fill and this outline.
    Box(Option<Ink>, Stroke),
    /// A small cell with a slash through it.
    Slash,
    /// A remark, with nothing drawn.
    None,
}

impl LegendKey {
    pub fn new(sample: Sample, meaning: String) -> Self {
        Self { sample, meaning }
    }

    fn label(&self) -> TextLine {
        TextLine::sans(&self.meaning, 13).muted()
    }
}

impl Sample {
    fn width(self) -> i32 {
        if self == Self::None { 0 } else { SAMPLE_WIDTH }
    }

    /// Draws it with the middle of its left edge at `(x, y)`.
    fn draw(self, canvas: &mut Canvas, (x, y): Position) {
        match self {
            Self::Arrow(stroke) => canvas.arrow(&[(x, y), (x + SAMPLE_WIDTH - 8, y)], stroke),
            Self::Box(fill, stroke) => {
                let area = Area::new(x + 4, y - 7, SAMPLE_WIDTH - 12, 14);
                canvas.rectangle(area, 3, fill, Some(stroke));
            }
            Self::Slash => {
                let area = Area::new(x + SAMPLE_WIDTH / 3, y - 8, 16, 16);
                canvas.rectangle(area, 0, None, Some(CELL_STROKE));
                canvas.slash(area);
            }
            Self::None => {}
        }
    }
}

/// The facts of `legend.either`: two meanings of one sample.
#[derive(Serialize)]
struct EitherFacts<'f> {
    one: &'f str,
    other: &'f str,
}

/// The entries, or keys, of the one legend that serves all of `drawings`. Each is a sample and its
/// meaning, and comes only once: arrows first, then boxes, then remarks with no sample.
pub fn shared_keys(drawings: &[Drawing], style: &Style<'_>) -> Vec<LegendKey> {
    if !style.shows(Part::Legend) {
        return Vec::new();
    }

    let mut keys: Vec<LegendKey> = Vec::new();
    for key in drawings.iter().flat_map(|drawing| &drawing.legend) {
        if !keys.contains(key) {
            keys.push(key.clone());
        }
    }
    keys.sort_by_key(|key| match key.sample {
        Sample::Arrow(_) => 0,
        Sample::Box(..) => 1,
        Sample::Slash => 2,
        Sample::None => 3,
    });

    // Through a series of drawings one shading may mean several things. Neighbouring keys with the
    // same box become one, which gives both meanings.
    let mut merged: Vec<LegendKey> = Vec::new();
    for key in keys {
        if let Some(previous) = merged.last_mut()
            && previous.sample == key.sample
            && matches!(key.sample, Sample::Box(..))
        {
            let facts = EitherFacts { one: &previous.meaning, other: &key.meaning };
            previous.meaning = style.text("legend.either", facts);
        } else {
            merged.push(key);
        }
    }
    merged
}

/// Draws the keys on one line if they fit in `max_width`, and else one under another.
pub fn legend(keys: &[LegendKey], max_width: i32) -> Canvas {
    let widths = keys.iter().map(|key| key.sample.width() + key.label().width() + KEY_GAP);
    let fits_one_line = widths.sum::<i32>() - KEY_GAP <= max_width;

    let mut canvas = Canvas::default();
    let mut x = 0;
    let mut y = LEADING / 2;
    for key in keys {
        key.sample.draw(&mut canvas, (x, y));

        let indent = key.sample.width();
        for line in wrap(&key.label(), max_width - indent) {
            let right = x + indent + line.width();
            canvas.text((x + indent, y), Anchor::Start, line);
            canvas.width = canvas.width.max(right);
            canvas.height = y + LEADING / 2;

            if fits_one_line {
                x = right + KEY_GAP;
            } else {
                y += LEADING;
            }
        }
    }
    canvas
}
