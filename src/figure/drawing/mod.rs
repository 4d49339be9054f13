//! What every figure has around its body: a margin, a legend, and the sentence that says why.
//!
//! A painter gives [`Drawing`]s, and [`complete`] makes [`Figure`]s of them.

mod legend;

pub use legend::{LegendKey, Sample, legend, shared_keys};

use super::measure::wrap;
use super::prose::Prose;
use super::scene::{Area, Canvas, Ink, Scene, TextLine};
use super::style::Style;
use crate::settings::Part;

const MARGIN: i32 = 16;
/// The space between the body, the legend and the caption.
const GAP: i32 = 14;
/// A figure with a caption is at least this wide inside its margins.
const CAPTION_WIDTH: i32 = 520;
const CAPTION_PADDING: i32 = 12;
const CAPTION_SIZE: i32 = 15;
const CAPTION_LEADING: i32 = 21;

/// The content of a figure as text, for where a table, an outline or a listing serves.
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
        /// Whether it is a program's own text or output, in which no character may change.
        is_quoted: bool,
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

/// A finished figure, both as a picture and as text.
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
    /// The content in words, for a reader who cannot see it.
    pub description: String,
    pub legend: Vec<LegendKey>,
    pub caption: Prose,
    pub text: TextForm,
}

/// Makes a finished figure of each drawing, by setting a margin, a legend and a caption around its
/// body. They all get one size and one legend, so that nothing jumps when they are shown in turn.
pub fn complete(drawings: Vec<Drawing>, style: &Style<'_>) -> Vec<Figure> {
    let keys = shared_keys(&drawings, style);
    let body_width = drawings.iter().map(|drawing| drawing.body.width).fold(0, i32::max);
    let body_height = drawings.iter().map(|drawing| drawing.body.height).fold(0, i32::max);
    let legend = legend(&keys, body_width.max(CAPTION_WIDTH));

    let shows_caption =
        style.shows(Part::Caption) && drawings.iter().any(|drawing| !drawing.caption.is_empty());
    let mut width = body_width.max(legend.width);
    let mut captions = vec![Vec::new(); drawings.len()];
    if shows_caption {
        width = width.max(CAPTION_WIDTH);
        captions = drawings.iter().map(|drawing| wrap_caption(&drawing.caption, width)).collect();
    }

    // From the top: the body, the legend if it has keys, and the caption if there is one.
    let mut bottom = MARGIN + body_height;
    let legend_top = bottom + GAP;
    if !keys.is_empty() {
        bottom = legend_top + legend.height;
    }
    let mut caption_panel = None;
    if shows_caption {
        let max_lines = captions.iter().map(Vec::len).fold(0, usize::max) as i32;

        // The leading already leaves a little space above the first line and below the last, so 4
        // pixels of the padding are taken back.
        let height = max_lines * CAPTION_LEADING + 2 * CAPTION_PADDING - 4;
        let panel = Area::new(MARGIN, bottom + GAP, width, height);
        bottom = panel.bottom();
        caption_panel = Some(panel);
    }

    let mut figures = Vec::with_capacity(drawings.len());
    for (drawing, caption_lines) in drawings.into_iter().zip(captions) {
        let mut page = Canvas::new(width + 2 * MARGIN, bottom + MARGIN);

        // Each body starts where the widest does, and is not centred by its own width.
        page.place(drawing.body, (MARGIN + (width - body_width) / 2, MARGIN));
        page.place(legend.clone(), (MARGIN + (width - legend.width) / 2, legend_top));
        if let Some(panel) = caption_panel {
            draw_caption(&mut page, panel, caption_lines);
        }

        figures.push(Figure {
            scene: page.into_scene(drawing.title.plain(), drawing.description),
            title: drawing.title,
            caption: drawing.caption,
            shows_caption,
            text: drawing.text,
        });
    }
    figures
}

fn wrap_caption(caption: &Prose, panel_width: i32) -> Vec<TextLine> {
    wrap(&TextLine::of(caption, CAPTION_SIZE), panel_width - 2 * CAPTION_PADDING)
}

fn draw_caption(page: &mut Canvas, panel: Area, lines: Vec<TextLine>) {
    page.fill(panel, 8, Ink::Panel);

    let first_middle = (panel.x + CAPTION_PADDING, panel.y + CAPTION_PADDING + 8);
    page.paragraph(first_middle, CAPTION_LEADING, lines);
}
