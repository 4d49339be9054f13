//! The empty corner of a pane. A stack with a heap beside it is shaped like an L, since one of the
//! two is the taller, and the source can stand in what is left.

use super::layout::{MARGIN, PANES_TOP, SMALL_GAP, SlideColumn, panes_bottom};
use super::panes::{MAX_SOURCE_WIDTH, MIN_SOURCE_WIDTH, Panes, Series};
use super::{GAP, HEADING_HEIGHT};
use crate::figure::drawing::{legend, shared_keys};
use crate::figure::scene::{Anchor, Area, Canvas, Position, Segment, Shape};

/// The distance between the edges that are tried for a corner.
const STEP: usize = 10;
/// The height of a listing of the current line and its neighbours.
const MIN_SOURCE_HEIGHT: i32 = 120;
/// The output and the legend stand beside the source if they can have this much.
const MIN_FOOTER_WIDTH: i32 = 280;

/// How a corner is shared out between the source, and the output with the legend.
pub struct CornerColumns {
    pub source: SlideColumn,
    pub footer: SlideColumn,
    pub legend: Canvas,
    /// The height that is left for the source. It is negative if the rest does not fit.
    pub source_height: i32,
}

impl CornerColumns {
    pub fn new(panes: &Panes<'_>, stack: &Series, corner: Area) -> Self {
        let spare = corner.width - GAP - MIN_FOOTER_WIDTH;
        let is_side_by_side = spare >= MIN_SOURCE_WIDTH && panes.has_source;
        let width = if is_side_by_side { spare.min(panes.source_width()) } else { corner.width };

        let source = SlideColumn { left: corner.x, width: width.min(MAX_SOURCE_WIDTH) };
        let footer = if is_side_by_side {
            SlideColumn { left: corner.x + width + GAP, width: corner.width - width - GAP }
        } else {
            SlideColumn { left: corner.x, width }
        };

        let legend = legend(&shared_keys(&stack.drawings, &panes.style), footer.width);
        let over_footer = corner.height - legend.height - panes.output_height();
        let source_height = if is_side_by_side && over_footer >= 0 {
            corner.height - HEADING_HEIGHT
        } else {
            over_footer - HEADING_HEIGHT - SMALL_GAP
        };
        Self { source, footer, legend, source_height }
    }
}

/// The corner that `stack` leaves on a slide of this width, if it fits there and leaves one that is
/// large enough. Of several, that is the one which shows the most of the source.
pub fn fit_corner(panes: &Panes<'_>, stack: &Series, slide_width: i32) -> Option<Area> {
    let height = panes_bottom(panes, slide_width) - PANES_TOP;
    let room = Area::new(MARGIN, PANES_TOP, slide_width - 2 * MARGIN, height);
    if stack.width > room.width || stack.height > room.height {
        return None;
    }

    let least_height = if panes.has_source { MIN_SOURCE_HEIGHT } else { -HEADING_HEIGHT };
    let listings = empty_corners(stack, room).into_iter().filter_map(|corner| {
        let CornerColumns { source, source_height, .. } = CornerColumns::new(panes, stack, corner);
        let shown = source.width.min(panes.source_width()) * source_height;
        (source_height >= least_height).then_some((shown, corner))
    });
    listings.max_by_key(|&(shown, corner)| (shown, corner.width)).map(|(_, corner)| corner)
}

/// The rectangles at either foot of `room` that are empty in every drawing of `series`, are wide
/// enough for a listing, and cannot be made wider. The drawings start at the corner of `room`.
fn empty_corners(series: &Series, room: Area) -> Vec<Area> {
    let mut pieces = Vec::new();
    for shape in series.drawings.iter().flat_map(|drawing| &drawing.body.shapes) {
        push_pieces(shape, &mut pieces);
    }
    for piece in &mut pieces {
        *piece = piece.moved((room.x, room.y)).grown(GAP / 2);
    }
    pieces.sort_unstable_by_key(|piece| (piece.x, piece.width, -piece.bottom()));
    pieces.dedup_by_key(|piece| (piece.x, piece.width));

    // A corner reaches up to the lowest piece that is above any part of it.
    let corner_between = |left: i32, right: i32| {
        let above = pieces.iter().filter(|piece| piece.x < right && left < piece.right());
        let top = above.map(|piece| piece.bottom()).fold(room.y, i32::max);
        Area::new(left, top, right - left, room.bottom() - top)
    };

    let widths = (MIN_SOURCE_WIDTH..room.width).rev().step_by(STEP);
    let at_left = widths.clone().map(|width| corner_between(room.x, room.x + width));
    let at_right = widths.map(|width| corner_between(room.right() - width, room.right()));
    let mut corners: Vec<Area> = at_left.chain(at_right).collect();
    corners.dedup_by_key(|corner| (corner.y, corner.x == room.x));
    corners
}

/// Appends rectangles that cover `shape`. A path gets one for each of its segments.
fn push_pieces(shape: &Shape, pieces: &mut Vec<Area>) {
    let at = |(x, y): Position| Area::new(x, y, 0, 0);

    match shape {
        Shape::Rectangle { area, .. } => pieces.push(*area),
        Shape::Text { at: (x, baseline), anchor, line } => {
            let width = line.width();
            let left = match anchor {
                Anchor::Start => *x,
                Anchor::Middle => x - width / 2,
                Anchor::End => x - width,
            };
            pieces.push(Area::new(left, baseline - line.size, width, line.size * 4 / 3));
        }
        Shape::Path { segments, .. } => {
            let mut pen = (0, 0);
            for segment in segments {
                match *segment {
                    Segment::Move(point) => pen = point,
                    Segment::Line(point) | Segment::Curve(_, _, point) => {
                        pieces.push(at(pen).union(at(point)));
                        pen = point;
                    }
                    Segment::Close => {}
                }
            }
        }
    }
}
