//! Where the panes of a deck go. One layout serves every slide.
//!
//! ```text
//! title                                 number
//! --------------------------------------------
//! source  |  code  |  stack  |  tree
//!         |        |         |  output, legend
//! explanation
//! ```
//!
//! The column at the right is the side column. If there is no room for it, the output and the
//! legend stand under the source. If a heap leaves no room for the source either, the stack comes
//! first and the source stands in the corner that it leaves. Text is never scaled: to hold more, a slide is drawn larger.

use super::corner::{CornerColumns, fit_corner};
use super::panes::{MAX_SOURCE_WIDTH, MIN_SOURCE_WIDTH, Panes, Series};
use super::{GAP, HEADING_HEIGHT, Remark};
use crate::figure::drawing::{legend, shared_keys};
use crate::figure::measure::wrap;
use crate::figure::scene::{Area, Canvas, TextLine};
use crate::settings::{Pane, Part};
use crate::source::{Diagnostic, OrInternal};

/// The width of the screen that a slide is drawn for.
const MIN_WIDTH: i32 = 1280;
/// A slide with a wide heap may be this narrow, so that the screen shows its picture enlarged.
const MIN_HEAP_WIDTH: i32 = 1088;
/// On a slide up to this wide, the smallest text is still 12 px of that screen.
const MAX_LEGIBLE_WIDTH: i32 = 1376;
/// A slide grows by this much at a time, which keeps its height a whole number.
const WIDTH_STEP: i32 = 32;

pub const MARGIN: i32 = 40;
pub const BOTTOM_MARGIN: i32 = 24;
/// Where the panes start, under the title.
pub const PANES_TOP: i32 = 84;
/// The space over the explanation, and over the output.
pub const SMALL_GAP: i32 = 12;

pub const EXPLANATION_LEADING: i32 = 24;
/// The space between the explanation and each side of its panel.
pub const EXPLANATION_PADDING: i32 = 18;

const MIN_SIDE_WIDTH: i32 = 200;
/// A slide is widened, as far as stays legible, to give the tree this much.
const PREFERRED_TREE_WIDTH: i32 = 240;
/// A slide is not widened to give the source more than this.
const MAX_RESERVED_SOURCE_WIDTH: i32 = 460;
/// The limits on the frames of a stack that are tried in turn, until it fits.
const FOLDS: &[usize] = &[8, 6, 5, 4, 3];

/// The horizontal extent of a column of a slide.
#[derive(Clone, Copy)]
pub struct SlideColumn {
    pub left: i32,
    pub width: i32,
}

/// A pane, drawn at each moment, with its place.
pub struct PlacedPane {
    pub pane: Pane,
    pub series: Series,
    pub column: SlideColumn,
    /// Where its heading starts.
    pub top: i32,
}

/// What all the slides of a deck have in common.
pub struct SlideLayout {
    pub width: i32,
    /// Where the panes end, above the panel for the explanation.
    pub panes_bottom: i32,
    pub panes: Vec<PlacedPane>,
    pub legend: Canvas,
    /// The column at whose foot the output and then the legend stand.
    pub footer: SlideColumn,
}

/// The stack, and the width of the narrowest slide that holds it.
struct FittedStack {
    series: Series,
    slide_width: i32,
    /// The room that it leaves for the source, if that does not stand beside it.
    corner: Option<Area>,
}

/// How the width of a slide is shared out.
struct SlideColumns {
    slide_width: i32,
    source: SlideColumn,
    code: SlideColumn,
    stack: SlideColumn,
    side: Option<SlideColumn>,
}

impl SlideLayout {
    /// Works out the one layout that all the slides of a deck share, and draws each pane (the
    /// source, the code, the stack and the tree) for every slide. The stack is fitted first, since
    /// it cannot scroll, and the others are drawn in what is left.
    pub fn new(panes: &Panes<'_>) -> Result<Self, Diagnostic> {
        // The code area takes the width that it needs whatever room it is given, so a trial drawing
        // in no room measures it.
        let code_space =
            if panes.has_code { panes.within(Pane::Code, 0, 0)?.width + GAP } else { 0 };
        let stack = fit_stack(panes, code_space)?;
        if let Some(corner) = stack.corner {
            return Self::around_stack(panes, stack, corner);
        }
        let columns = SlideColumns::new(panes, &stack, code_space);

        // The output and the legend stand at the foot of the rightmost, side column if there is
        // one, and otherwise under the source. The pane above them has that much less height.
        let footer = columns.side.unwrap_or(columns.source);
        let legend = legend(&shared_keys(&stack.series.drawings, &panes.style), footer.width);
        let panes_bottom = panes_bottom(panes, columns.slide_width);
        let full_height = panes_bottom - PANES_TOP - HEADING_HEIGHT;
        let height_over_footer = full_height - legend.height - panes.output_height() - SMALL_GAP;

        let mut placed = Vec::new();
        if panes.has_source {
            let height = if columns.side.is_some() { full_height } else { height_over_footer };
            let series = panes.within(Pane::Source, columns.source.width, height)?;
            placed.push(PlacedPane {
                pane: Pane::Source,
                series,
                column: columns.source,
                top: PANES_TOP,
            });
        }
        if panes.has_code {
            let series = panes.within(Pane::Code, code_space, full_height)?;
            placed.push(PlacedPane {
                pane: Pane::Code,
                series,
                column: columns.code,
                top: PANES_TOP,
            });
        }
        if panes.has_tree
            && let Some(column) = columns.side
        {
            // A tree that cannot be made small enough is left out.
            let series = panes.within(Pane::Tree, column.width, height_over_footer)?;
            if series.width <= column.width && series.height <= height_over_footer {
                placed.push(PlacedPane { pane: Pane::Tree, series, column, top: PANES_TOP });
            }
        }
        placed.push(PlacedPane {
            pane: Pane::Stack,
            series: stack.series,
            column: columns.stack,
            top: PANES_TOP,
        });

        Ok(Self { width: columns.slide_width, panes_bottom, panes: placed, legend, footer })
    }

    /// The layout in which the stack and its heap have the whole width, and the source, the output
    /// and the legend stand in the `corner` that they leave empty.
    fn around_stack(
        panes: &Panes<'_>,
        stack: FittedStack,
        corner: Area,
    ) -> Result<Self, Diagnostic> {
        let CornerColumns { source, footer, legend, source_height } =
            CornerColumns::new(panes, &stack.series, corner);

        let mut placed = Vec::new();
        if panes.has_source {
            let series = panes.within(Pane::Source, source.width, source_height)?;
            placed.push(PlacedPane { pane: Pane::Source, series, column: source, top: corner.y });
        }
        let column = SlideColumn { left: MARGIN, width: stack.series.width };
        placed.push(PlacedPane { pane: Pane::Stack, series: stack.series, column, top: PANES_TOP });

        Ok(Self {
            width: stack.slide_width,
            panes_bottom: corner.bottom(),
            panes: placed,
            legend,
            footer,
        })
    }
}

impl SlideColumns {
    /// Shares out the width of a slide. From the left come the source, the code area, the stack
    /// and, if there is room, a side column for the tree, the output and the legend. `code_space`
    /// is the width of the code area with the gap after it, or 0 if there is none.
    fn new(panes: &Panes<'_>, stack: &FittedStack, code_space: i32) -> Self {
        let source_space = if panes.has_source { panes.source_width() + GAP } else { 0 };
        let taken = 2 * MARGIN + source_space + code_space + stack.series.width + GAP;

        // A slide is widened to give the tree room, but only if its text stays legible: a wider
        // slide is scaled down further to fit the screen.
        let mut slide_width = stack.slide_width;
        if panes.has_tree {
            let mut legible = (slide_width..=MAX_LEGIBLE_WIDTH).step_by(WIDTH_STEP as usize);
            if let Some(width) = legible.find(|width| width - taken >= PREFERRED_TREE_WIDTH) {
                slide_width = width;
            }
        }

        // With no side column the source gets what is spare, or gives up what is lacking.
        let spare = slide_width - taken;
        let has_side = spare >= MIN_SIDE_WIDTH || !panes.has_source;
        let source_width = if has_side {
            source_space - GAP
        } else {
            (source_space + spare).min(MAX_SOURCE_WIDTH)
        };

        // A pane that is absent has a width of `-GAP`, which cancels the gap after it.
        let code_left = MARGIN + source_width + GAP;
        let stack_left = code_left + code_space;
        let right = slide_width - MARGIN;
        let mut columns = Self {
            slide_width,
            source: SlideColumn { left: MARGIN, width: source_width },
            code: SlideColumn { left: code_left, width: code_space - GAP },
            stack: SlideColumn { left: stack_left, width: right - stack_left },
            side: None,
        };

        if has_side {
            let side_left = stack_left + stack.series.width + GAP;
            columns.stack.width = stack.series.width;
            columns.side = Some(SlideColumn { left: side_left, width: right - side_left });
        }
        columns
    }
}

/// Draws the stack for every slide of a deck, and finds the narrowest slide that holds it. A wider
/// slide is scaled down further to fit the screen, so more and more frames are folded away until
/// its text is legible. If it never is, the drawing that needs the narrowest slide is taken.
///
/// `code_space` is the width of the code area with the gap after it, or 0 if there is none.
fn fit_stack(panes: &Panes<'_>, code_space: i32) -> Result<FittedStack, Diagnostic> {
    // Room is kept for the source or, if there is none, for the column of the output and the
    // legend.
    let reserved_width = if panes.has_source {
        panes.source_width().min(MAX_RESERVED_SOURCE_WIDTH)
    } else {
        MIN_SOURCE_WIDTH
    };

    // A fold is the number of frames above which a stack is folded. The user's own choice is final.
    let folds = if panes.style.is_fold_chosen { &[panes.style.fold] } else { FOLDS };

    let mut best: Option<FittedStack> = None;
    for &fold in folds {
        let series = panes.stack(fold, MAX_LEGIBLE_WIDTH - 2 * MARGIN)?;
        let needed_width = 2 * MARGIN + reserved_width + code_space + GAP + series.width;
        let needed_bottom = PANES_TOP + series.height;

        // A slide is always 16:9, so widening it is also the way to make it taller.
        let mut slide_width = MIN_WIDTH;
        while slide_width < needed_width || panes_bottom(panes, slide_width) < needed_bottom {
            slide_width += WIDTH_STEP;
        }

        // A wide heap may leave no room for a side column, but some under it or under the stack.
        let is_wide = needed_width + GAP + MIN_SIDE_WIDTH > MAX_LEGIBLE_WIDTH;
        let mut corner = None;
        if (is_wide || slide_width > MAX_LEGIBLE_WIDTH) && panes.has_heap() {
            let mut narrower = (MIN_HEAP_WIDTH..slide_width).step_by(WIDTH_STEP as usize);
            let found =
                narrower.find_map(|width| Some((width, fit_corner(panes, &series, width)?)));
            if let Some((width, area)) = found {
                slide_width = width;
                corner = Some(area);
            }
        }

        let fitted = FittedStack { series, slide_width, corner };
        if slide_width <= MAX_LEGIBLE_WIDTH {
            return Ok(fitted);
        }
        if best.as_ref().is_none_or(|best| slide_width < best.slide_width) {
            best = Some(fitted);
        }
    }
    best.or_internal("no fold was tried for the stack of a slide")
}

/// The height of a 16:9 slide of this width.
pub fn slide_height(width: i32) -> i32 {
    width * 9 / 16
}

/// Where the panes of a slide of this width must end, to leave room for the longest explanation.
pub fn panes_bottom(panes: &Panes<'_>, slide_width: i32) -> i32 {
    const PANEL_PADDING: i32 = 14;

    let line_counts =
        panes.remarks.iter().map(|remark| explanation(panes, remark, slide_width).len() as i32);
    let explanation_height = match line_counts.max() {
        Some(lines @ 1..) => SMALL_GAP + lines * EXPLANATION_LEADING + PANEL_PADDING,
        _ => 0,
    };
    slide_height(slide_width) - BOTTOM_MARGIN - explanation_height
}

/// The lines of a remark's explanation on a slide of this width; none if captions are hidden.
pub fn explanation(panes: &Panes<'_>, remark: &Remark, slide_width: i32) -> Vec<TextLine> {
    if !panes.style.shows(Part::Caption) {
        return Vec::new();
    }
    wrap(&TextLine::of(&remark.explanation, 17), slide_width - 2 * (MARGIN + EXPLANATION_PADDING))
}
