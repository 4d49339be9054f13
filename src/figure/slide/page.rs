//! Draws one slide in the layout of its deck.

use serde::Serialize;

use super::layout::{
    BOTTOM_MARGIN, EXPLANATION_LEADING, EXPLANATION_PADDING, MARGIN, PlacedPane, SMALL_GAP,
    SlideLayout, explanation, slide_height,
};
use super::panes::Panes;
use super::{HEADING_HEIGHT, Remark};
use crate::figure::prose::shorten;
use crate::figure::scene::{Anchor, Area, Canvas, Ink, Scene, Stroke, TextLine};
use crate::settings::Pane;

/// The facts of `slide.number`.
#[derive(Serialize)]
struct SlideNumberFacts {
    /// Which slide this is, from 1.
    number: usize,
    count: usize,
}

/// The slide for the remark with this `index`.
pub fn draw(panes: &Panes<'_>, layout: &SlideLayout, index: usize) -> Scene {
    let remark = &panes.remarks[index];
    let mut page = Canvas::new(layout.width, slide_height(layout.width));

    let title = remark.title.plain();
    let facts = SlideNumberFacts { number: index + 1, count: panes.remarks.len() };
    draw_title_bar(&mut page, &title, panes.style.text("slide.number", facts));

    let mut description = vec![remark.explanation.plain()];
    for placed in &layout.panes {
        draw_pane(&mut page, panes, placed, index);
        description.push(placed.series.drawings[index].description.clone());
    }

    let footer = layout.footer;
    let legend_top = layout.panes_bottom - layout.legend.height;
    let output_top = legend_top - panes.output_height();
    page.place(panes.output(remark, footer.width), (footer.left, output_top));
    page.place(layout.legend.clone(), (footer.left, legend_top));

    draw_explanation(&mut page, panes, remark, layout.panes_bottom + SMALL_GAP);
    page.into_scene(title, description.join(" "))
}

/// Draws the title and the number of the slide, over a rule.
fn draw_title_bar(page: &mut Canvas, title: &str, number: String) {
    const NUMBER_WIDTH: i32 = 120;
    const RULE_Y: i32 = 68;

    let right = page.width - MARGIN;
    if let Some(title) = fit_title(title, right - MARGIN - NUMBER_WIDTH) {
        page.text((MARGIN, 40), Anchor::Start, title);
    }
    page.text((right, 44), Anchor::End, TextLine::sans(number, 14).muted());
    page.rule((MARGIN, RULE_Y), (right, RULE_Y), Stroke::new(Ink::Rule, 1.0));
}

/// `title` in the largest size that fits `max_width`. If even the smallest does not, the title is
/// shortened.
fn fit_title(title: &str, max_width: i32) -> Option<TextLine> {
    const MIN_SIZE: i32 = 20;
    const MAX_SIZE: i32 = 28;
    const MIN_LENGTH: usize = 8;

    let sizes = (MIN_SIZE..=MAX_SIZE).rev();
    let resized = sizes.map(|size| TextLine::sans(title, size).bold());
    let lengths = (MIN_LENGTH..title.chars().count()).rev();
    let shortened = lengths.map(|length| TextLine::sans(shorten(title, length), MIN_SIZE).bold());

    resized.chain(shortened).find(|line| line.width() <= max_width)
}

/// Draws a pane as it is at the moment with this `index`, under its heading.
fn draw_pane(page: &mut Canvas, panes: &Panes<'_>, placed: &PlacedPane, index: usize) {
    let &PlacedPane { pane, ref series, column, top } = placed;

    let heading = match pane {
        Pane::Source => panes.heading("slide.source"),
        Pane::Code => panes.heading("slide.code"),
        Pane::Tree => panes.heading("slide.tree"),
        Pane::Stack => TextLine::default(),
    };
    let body_top = if heading.is_empty() { top } else { top + HEADING_HEIGHT };
    page.text((column.left, top + 8), Anchor::Start, heading);

    // The source starts at the left of its column, and the other panes are centred.
    let indent = if pane == Pane::Source { 0 } else { (column.width - series.width) / 2 };
    page.place(series.drawings[index].body.clone(), (column.left + indent, body_top));
}

/// Draws the explanation, if there is one, on a panel from `top` to the bottom margin.
fn draw_explanation(page: &mut Canvas, panes: &Panes<'_>, remark: &Remark, top: i32) {
    let lines = explanation(panes, remark, page.width);
    if lines.is_empty() {
        return;
    }

    let panel = Area::new(MARGIN, top, page.width - 2 * MARGIN, page.height - BOTTOM_MARGIN - top);
    page.fill(panel, 8, Ink::Panel);
    page.paragraph((MARGIN + EXPLANATION_PADDING, top + 19), EXPLANATION_LEADING, lines);
}
