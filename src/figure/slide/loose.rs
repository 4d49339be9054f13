//! Each pane as a picture of its own, for a web page to arrange as its width allows.

use super::panes::{Panes, Series};
use super::{GAP, Remark};
use crate::figure::drawing::{legend, shared_keys};
use crate::figure::scene::{Canvas, Scene};
use crate::figure::style::Style;
use crate::settings::Pane;
use crate::source::Diagnostic;
use crate::trace::Recording;

/// The space around a pane.
const EDGE: i32 = 4;
/// The legend may be this wide even under a narrower stack.
const MIN_LEGEND_WIDTH: i32 = 300;
const MAX_SOURCE_WIDTH: i32 = 440;
/// The width to which the lists beside a stack are wrapped.
const MAX_STACK_WIDTH: i32 = 980;
const MIN_LISTING_HEIGHT: i32 = 420;
const TREE_WIDTH: i32 = 640;
const TREE_HEIGHT: i32 = 460;

/// Draws the panes of a slide as separate pictures, for a web page to arrange. Each of `remarks` is
/// a moment of the run with what is said of it, and gets a list of pictures: the source, the code,
/// the stack and the tree. The stack is always there, and the others only if they are `wanted`.
pub fn loose_panes<'d>(
    recording: &'d dyn Recording,
    remarks: &'d [Remark],
    wanted: &[Pane],
    style: &Style<'d>,
) -> Result<Vec<Vec<Scene>>, Diagnostic> {
    let panes = Panes::new(recording, remarks, wanted, style);

    // Each pane is drawn for all the remarks at once, so that it has one size throughout.
    let stack = panes.stack(style.fold, MAX_STACK_WIDTH)?;
    let keys = shared_keys(&stack.drawings, &panes.style);
    let legend = legend(&keys, stack.width.max(MIN_LEGEND_WIDTH));

    // The source over the output gets the height of the stack over the legend.
    let source_width = panes.source_width().min(MAX_SOURCE_WIDTH);
    let listing_height =
        (stack.height + legend.height - panes.output_height()).max(MIN_LISTING_HEIGHT);

    let mut code = None;
    if panes.has_code {
        // The code area takes the width that it needs, so it is given none.
        code = Some(panes.within(Pane::Code, 0, listing_height)?);
    }
    let mut source = None;
    if panes.has_source {
        source = Some(panes.within(Pane::Source, source_width, listing_height)?);
    }
    let mut tree = None;
    if panes.has_tree {
        tree = Some(panes.within(Pane::Tree, TREE_WIDTH, TREE_HEIGHT)?);
    }

    let mut steps = Vec::new();
    for (index, remark) in remarks.iter().enumerate() {
        let mut pictures = Vec::new();
        if let Some(source) = &source {
            pictures.push(picture(source, index, panes.output(remark, source_width)));
        }
        if let Some(code) = &code {
            pictures.push(picture(code, index, Canvas::default()));
        }
        pictures.push(picture(&stack, index, legend.clone()));
        if let Some(tree) = &tree {
            pictures.push(picture(tree, index, Canvas::default()));
        }
        steps.push(pictures);
    }
    Ok(steps)
}

/// The drawing of `series` with this `index`, over `footer`. Both are centred.
fn picture(series: &Series, index: usize, footer: Canvas) -> Scene {
    let drawing = &series.drawings[index];
    let width = series.width.max(footer.width) + 2 * EDGE;
    let footer_corner = ((width - footer.width) / 2, series.height + GAP - EDGE);

    let mut page = Canvas::new(width, series.height + footer.height + GAP);
    page.place(drawing.body.clone(), ((width - series.width) / 2, EDGE));
    page.place(footer, footer_corner);
    page.into_scene(drawing.title.plain(), drawing.description.clone())
}
