//! A column with its heap beside it, as one picture.
//!
//! ```text
//! | column | its own arrows | gutter | heap |
//! ```
//!
//! The arrows from the column's variables run up and down in the gutter.

use super::layout::{HeapLayout, Shaper, Spacing, Surroundings};
use super::wires::{Board, ColumnEdge, Wirer};
use super::{Heap, Tail, draw};
use crate::figure::column::{Column, ColumnLayout, PlacedOutlet};
use crate::figure::scene::{Anchor, Area, Canvas, TextLine};
use crate::figure::style::Style;

/// Lists are wrapped to this width, unless the figure is to fit some room.
const USUAL_WIDTH: i32 = 720;
const MIN_WIDTH: i32 = 330;
/// A pane that is wider than this keeps its arrows out of the room under its heap.
const WIDE_PANE: i32 = 900;
/// The width of the gutter, and what each arrow that may have to run along it adds.
const MIN_GUTTER: i32 = 34;
const LANE_WIDTH: i32 = 9;
const MAX_LANES: i32 = 16;
/// Where the nodes start, under the heading.
const TOP: i32 = 31;
/// How far past the nodes, to the right and downwards, arrows may run.
const OUTSKIRTS: i32 = 48;
/// The extra space between nodes that is tried in turn, until every arrow has a way of its own.
const SLACKS: [i32; 4] = [0, 12, 28, 56];
/// The extra space between the nodes of an exercise, in which a student draws arrows.
const SHEET_SLACK: i32 = 28;

/// What the data area holds at one moment.
pub struct DataPicture {
    pub column: Column,
    /// It is empty if the blocks are in the column, or are not drawn.
    pub heap: Heap,
}

/// Draws each of `pictures`, all on one layout.
pub fn draw_sequence(pictures: &mut [DataPicture], style: &Style<'_>) -> Vec<Canvas> {
    let (mut columns, heaps): (Vec<&mut Column>, Vec<&Heap>) =
        pictures.iter_mut().map(|picture| (&mut picture.column, &picture.heap)).unzip();
    let column_layout = ColumnLayout::fit(columns.iter().map(|column| &**column));
    if heaps.iter().all(|heap| heap.nodes.is_empty()) {
        return columns.iter().map(|column| column_layout.draw(column)).collect();
    }

    let shaper = Shaper::new(&heaps, None);
    let leaked_word = style.word("heap.leaked");
    let lanes = heaps.iter().map(|heap| variable_arrows(heap)).fold(0, i32::max);
    let width = match style.room {
        Some(room) => (room.width - column_layout.picture_width() - gutter(lanes)).max(MIN_WIDTH),
        None => USUAL_WIDTH,
    };

    let mut best: Option<(usize, Vec<Canvas>)> = None;
    for slack in SLACKS {
        let layout =
            HeapLayout::new(&heaps, &shaper, &leaked_word, Spacing::with_slack(slack), width);
        for column in &mut columns {
            make_room_for_buckets(column, &layout);
        }
        let columns: Vec<&Column> = columns.iter().map(|column| &**column).collect();
        let column_layout = ColumnLayout::fit(columns.iter().copied());

        let frame = Frame {
            style,
            shaper: &shaper,
            column_layout,
            gutter: gutter(lanes) + slack,
            width,
            slack,
        };
        let mut drawer = PictureDrawer::new(frame, layout, &columns, &heaps);
        let figures = columns.iter().zip(&heaps).enumerate();
        let canvases =
            figures.map(|(index, (column, heap))| drawer.draw(index, column, heap)).collect();

        let faults = drawer.wirer.faults;
        if best.as_ref().is_none_or(|(fewest, _)| faults < *fewest) {
            best = Some((faults, canvases));
        }
        if faults == 0 {
            break;
        }
    }
    best.map(|(_, canvases)| canvases).unwrap_or_default()
}

/// Draws a figure with blanks, or its `key` if that is given. Both are laid out from `question`, so
/// that no place tells of an answer.
pub fn draw_sheet(
    question: &mut DataPicture,
    key: Option<&mut DataPicture>,
    style: &Style<'_>,
) -> Canvas {
    let column = &mut question.column;
    let heap = &question.heap;
    let mut key = key.map(|key| (&mut key.column, &key.heap));
    let shaper = Shaper::new(&[heap], key.as_ref().map(|(_, heap)| *heap));
    let leaked_word = style.word("heap.leaked");
    let spacing = Spacing::with_slack(SHEET_SLACK);
    let layout = HeapLayout::new(&[heap], &shaper, &leaked_word, spacing, USUAL_WIDTH);

    make_room_for_buckets(column, &layout);
    if let Some((key_column, _)) = &mut key {
        make_room_for_buckets(key_column, &layout);
    }
    let column = &*column;
    let key = key.map(|(key_column, key_heap)| (&*key_column, key_heap));
    let column_layout = ColumnLayout::for_sheet(column, key.map(|(key_column, _)| key_column));
    let (drawn_column, drawn_heap) = key.unwrap_or((column, heap));
    if heap.nodes.is_empty() {
        return column_layout.draw(drawn_column);
    }

    let blank_rows = column.rows().filter(|row| row.blank_width.is_some()).count() as i32;
    let gutter = gutter(variable_arrows(heap) + blank_rows);
    let frame = Frame {
        style,
        shaper: &shaper,
        column_layout,
        gutter,
        width: USUAL_WIDTH,
        slack: SHEET_SLACK,
    };
    let mut drawer = PictureDrawer::new(frame, layout, &[column], &[heap]);
    let mut canvas = drawer.draw(0, drawn_column, drawn_heap);

    // The question has room for all the arrows that the key may have.
    canvas.width = canvas.width.max(drawer.field.right());
    canvas.height = canvas.height.max(drawer.field.bottom());
    canvas
}

/// How many arrows of `heap` may have to run along the gutter.
fn variable_arrows(heap: &Heap) -> i32 {
    let arrows = heap.arrows.iter().filter(|arrow| !matches!(arrow.from, Tail::Bucket(..)));
    arrows.filter(|arrow| arrow.outlet().is_some()).count() as i32
}

fn gutter(lanes: i32) -> i32 {
    MIN_GUTTER + LANE_WIDTH * lanes.min(MAX_LANES)
}

/// Makes each bucket of `column` as tall as what hangs from it.
fn make_room_for_buckets(column: &mut Column, layout: &HeapLayout<'_>) {
    let heights = layout.bucket_heights();
    let rows = column.blocks.iter_mut().flat_map(|block| &mut block.rows);
    for row in rows.filter(|row| row.is_bucket) {
        row.min_height = heights.get(&row.cells.start).copied().unwrap_or(0);
    }
}

/// What is settled before the nodes are put beside the column.
struct Frame<'f> {
    style: &'f Style<'f>,
    shaper: &'f Shaper,
    column_layout: ColumnLayout,
    gutter: i32,
    /// The width that the nodes are to keep within.
    width: i32,
    /// The extra space between nodes, which they get above them too.
    slack: i32,
}

/// Draws the pictures of one layout.
struct PictureDrawer<'d> {
    frame: Frame<'d>,
    layout: HeapLayout<'d>,
    /// The rectangle around every seat.
    extent: Area,
    /// Where arrows may run.
    field: Area,
    wirer: Wirer,
}

impl<'d> PictureDrawer<'d> {
    /// Arranges `layout` for these `columns` and their `heaps`.
    fn new(
        frame: Frame<'d>,
        mut layout: HeapLayout<'d>,
        columns: &[&Column],
        heaps: &[&Heap],
    ) -> Self {
        let column_layout = &frame.column_layout;
        let figures = columns.iter().zip(heaps);
        let outlets: Vec<_> =
            figures.map(|(column, heap)| outlets(column_layout, column, heap)).collect();

        // A pane keeps its heap at the top, so that another pane can use the room under it.
        let field_x = column_layout.picture_width();
        let surroundings = Surroundings {
            corner: (field_x + frame.gutter, TOP + frame.slack / 2),
            width: frame.width,
            floor: if frame.style.room.is_some() { 0 } else { column_layout.picture_height() },
            outlets: &outlets,
        };
        let extent = layout.arrange(heaps, &surroundings);

        let outskirts = OUTSKIRTS + frame.slack;
        let bottom = (extent.bottom() + outskirts).max(column_layout.picture_height());
        let left = field_x + LANE_WIDTH;
        let field =
            Area::new(left, LANE_WIDTH, extent.right() + outskirts - left, bottom - LANE_WIDTH);
        Self { frame, layout, extent, field, wirer: Wirer::default() }
    }

    /// The picture of the figure with this `index`.
    fn draw(&mut self, index: usize, column: &Column, heap: &Heap) -> Canvas {
        const HEADING_HEIGHT: i32 = 16;
        /// Keeps the whole of a heavy stroke, and of an arrow's head, inside the picture.
        const STROKE_ROOM: i32 = 4;

        let Frame { style, column_layout, .. } = &self.frame;
        let mut canvas = column_layout.draw(column);

        let words = TextLine::sans(style.word("stack.heap-heading"), 13).bold().muted();
        let heading_top = column.heading_y() - HEADING_HEIGHT / 2;
        let heading = Area::new(self.extent.x, heading_top, words.width(), HEADING_HEIGHT);
        canvas.text((heading.x, column.heading_y()), Anchor::Start, words);

        let nodes = self.layout.place(index, heap);
        for placed in &nodes {
            draw::node(&mut canvas, placed);
        }

        let below = self.extent.bottom() + OUTSKIRTS;
        let spared = Area::new(self.extent.x, below, self.field.width, self.field.height);
        let board = Board {
            nodes: &nodes,
            roles: &self.frame.shaper.roles,
            edge: ColumnEdge {
                x: column_layout.right_edge(),
                field_x: column_layout.picture_width(),
            },
            outlets: &outlets(column_layout, column, heap),
            field: self.field,
            heading,
            spared: (style.room.is_some() && self.extent.right() > WIDE_PANE).then_some(spared),
        };
        let wires = self.wirer.connect(&heap.arrows, &board);

        let mut extent = self.extent.union(heading);
        for (arrow, wire) in heap.arrows.iter().zip(&wires) {
            draw::arrow(&mut canvas, arrow, wire, &nodes);
            extent =
                wire.points.iter().fold(extent, |all, &(x, y)| all.union(Area::new(x, y, 0, 0)));
        }
        canvas.width = extent.right() + STROKE_ROOM;
        canvas.height = canvas.height.max(extent.bottom() + STROKE_ROOM);
        canvas
    }
}

/// For each arrow of `heap`, where it meets `column`, if it does.
fn outlets(layout: &ColumnLayout, column: &Column, heap: &Heap) -> Vec<Option<PlacedOutlet>> {
    let mut places = layout.outlets(column).into_iter();
    heap.arrows.iter().map(|arrow| arrow.outlet().and_then(|_| places.next())).collect()
}
