//! A piece of a control-flow diagram, and the two simplest: a box and a test.
//!
//! Control enters a fragment at the top of its axis, and leaves it at the bottom. So fragments stack
//! and nest, and no edge crosses another.

use super::TEST_TINT;
use crate::figure::scene::{Anchor, Area, Canvas, Dash, Ink, Position, Segment, Stroke, TextLine};

const EDGE: Stroke = Stroke::new(Ink::Text, 1.3);
const OUTLINE: Stroke = Stroke::new(Ink::Edge, 1.2);

/// The length of the arrow into a box or a test.
pub const STEM: i32 = 26;

const LEADING: i32 = 21;
/// The space within a box at each side of its lines, and above and below them.
const SIDE_PADDING: i32 = 14;
const END_PADDING: i32 = 4;

/// Half the height of a test, which is also how far its points stick out.
const HALF_TEST_HEIGHT: i32 = 16;
/// The space at each side of a test's text, before its points begin.
const TEST_PADDING: i32 = 6;

/// A drawn part of the diagram. Its axis is at x = 0, and its top at y = 0.
#[derive(Default)]
pub struct Fragment {
    canvas: Canvas,
    /// How far it reaches to the left of its axis, and to the right.
    pub left: i32,
    pub right: i32,
    pub height: i32,
    /// Whether control cannot leave it at the bottom.
    pub is_closed: bool,
}

/// Whether control comes into a fragment from the one above.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Inflow {
    FromAbove,
    /// It is the start, or it follows an exit.
    None,
}

/// How an edge ends.
#[derive(Clone, Copy)]
pub enum EdgeEnd {
    /// It joins another edge, so it must show its direction.
    Arrowhead,
    /// Another edge takes it on from there.
    Plain,
}

/// The corners and the colours of a box.
#[derive(Clone, Copy)]
pub struct BoxStyle {
    radius: i32,
    fill: Ink,
    outline: Stroke,
}

impl BoxStyle {
    pub const STATEMENTS: Self = Self { radius: 2, fill: Ink::Panel, outline: OUTLINE };
    pub const EXIT: Self = Self { radius: 14, fill: Ink::Panel, outline: OUTLINE };
    /// For a place that has no code: the start, the end or a label.
    pub const PLACE: Self = Self { radius: 14, fill: Ink::Paper, outline: OUTLINE };
    pub const FOLDED: Self =
        Self { radius: 2, fill: Ink::Paper, outline: OUTLINE.dashed(Dash::Dotted) };
}

/// A line of a box or of a test.
pub struct NodeLine {
    pub line: TextLine,
    /// Whether the run stands at it.
    pub is_current: bool,
}

impl NodeLine {
    /// A line that is no statement, so that the run never stands at it.
    pub fn plain(line: TextLine) -> Self {
        Self { line, is_current: false }
    }
}

/// The three corners by which control can leave a test.
pub struct TestExits {
    pub left: Position,
    pub right: Position,
    /// The height of its bottom edge, which the axis crosses.
    pub bottom: i32,
}

impl Fragment {
    /// A fragment with nothing drawn in it yet.
    pub fn with_height(height: i32) -> Self {
        Self { height, ..Self::default() }
    }

    /// The room for a shape, under the arrow that comes into it.
    fn for_shape(half_width: i32, height: i32, inflow: Inflow) -> Self {
        let mut fragment = Self::with_height(STEM + height);
        fragment.left = half_width;
        fragment.right = half_width;

        if inflow == Inflow::FromAbove {
            fragment.edge(&[(0, 0), (0, STEM)], EdgeEnd::Arrowhead);
        }
        fragment
    }

    /// A box around `lines`. It is marked if the run stands at any of them.
    pub fn boxed(lines: Vec<NodeLine>, style: BoxStyle, inflow: Inflow) -> Self {
        let widest = lines.iter().map(|text| text.line.width()).fold(0, i32::max);
        let half_width = widest / 2 + SIDE_PADDING;
        let height = lines.len() as i32 * LEADING + 2 * END_PADDING;
        let area = Area::new(-half_width, STEM, 2 * half_width, height);

        let mut fragment = Self::for_shape(half_width, height, inflow);
        let fill = if lines.iter().any(|text| text.is_current) { Ink::Mark } else { style.fill };
        fragment.canvas.rectangle(area, style.radius, Some(fill), Some(style.outline));

        let lines = lines.into_iter().map(|text| text.line.bold_if(text.is_current)).collect();
        let first_middle = area.y + END_PADDING + LEADING / 2;
        fragment.canvas.paragraph((area.x + SIDE_PADDING, first_middle), LEADING, lines);
        fragment
    }

    /// A test: a hexagon whose points are at its left and right edges, halfway down.
    pub fn test(text: NodeLine, inflow: Inflow) -> Self {
        let shoulder = text.line.width() / 2 + TEST_PADDING;
        let tip = shoulder + HALF_TEST_HEIGHT;
        let middle = STEM + HALF_TEST_HEIGHT;
        let bottom = middle + HALF_TEST_HEIGHT;
        let outline = vec![
            Segment::Move((-shoulder, STEM)),
            Segment::Line((shoulder, STEM)),
            Segment::Line((tip, middle)),
            Segment::Line((shoulder, bottom)),
            Segment::Line((-shoulder, bottom)),
            Segment::Line((-tip, middle)),
            Segment::Close,
        ];

        let mut fragment = Self::for_shape(tip, 2 * HALF_TEST_HEIGHT, inflow);
        let fill = if text.is_current { Ink::Mark } else { TEST_TINT };
        fragment.canvas.shape(outline, fill, OUTLINE);
        fragment.canvas.text((0, middle), Anchor::Middle, text.line);
        fragment
    }

    /// What comes into a fragment that is put under this one.
    pub fn outflow(&self) -> Inflow {
        if self.is_closed { Inflow::None } else { Inflow::FromAbove }
    }

    /// Draws `inner` with the top of its axis at `(x, y)`, and widens this fragment to hold it.
    pub fn place(&mut self, inner: Self, (x, y): Position) {
        self.left = self.left.max(inner.left - x);
        self.right = self.right.max(inner.right + x);
        self.canvas.place(inner.canvas, (x, y));
    }

    /// Adds `next` at the bottom, on the same axis.
    pub fn append(&mut self, next: Self) {
        let top = self.height;
        self.height += next.height;
        self.is_closed = next.is_closed;
        self.place(next, (0, top));
    }

    /// Adds a [test](Self::test) at the bottom, and gives the places by which control can leave it.
    pub fn append_test(&mut self, test: Self) -> TestExits {
        let tip = test.right;
        self.append(test);

        let middle = self.height - HALF_TEST_HEIGHT;
        TestExits { left: (-tip, middle), right: (tip, middle), bottom: self.height }
    }

    /// Writes `line` so that it starts at `(x, y)`, and widens the fragment to hold it.
    pub fn label_rightward(&mut self, (x, y): Position, line: TextLine) {
        self.right = self.right.max(x + line.width());
        self.canvas.text((x, y), Anchor::Start, line);
    }

    /// Writes `line` so that it ends at `(x, y)`, and widens the fragment to hold it.
    pub fn label_leftward(&mut self, (x, y): Position, line: TextLine) {
        self.left = self.left.max(line.width() - x);
        self.canvas.text((x, y), Anchor::End, line);
    }

    /// Draws an edge through `points`. It does not widen the fragment.
    pub fn edge(&mut self, points: &[Position], end: EdgeEnd) {
        match end {
            EdgeEnd::Arrowhead => self.canvas.arrow(points, EDGE),
            EdgeEnd::Plain => self.canvas.route(points, EDGE),
        }
    }

    /// Draws an edge from `start` across to the lane at `lane_x`, down to the bottom, and back to
    /// the axis.
    pub fn rejoin(&mut self, start: Position, lane_x: i32, end: EdgeEnd) {
        let (_, start_y) = start;
        self.edge(&[start, (lane_x, start_y), (lane_x, self.height), (0, self.height)], end);

        // The stroke is wider than the line that it follows.
        self.right = self.right.max(lane_x + 1);
    }

    /// The whole diagram as a canvas. No arrow comes into its first box, so the room for that is cut off.
    pub fn into_canvas(self) -> Canvas {
        const SIDE_MARGIN: i32 = 2;
        const END_MARGIN: i32 = 1;

        let width = self.left + self.right + 2 * SIDE_MARGIN;
        let height = self.height - STEM + 2 * END_MARGIN;
        let mut canvas = Canvas::new(width, height);
        canvas.place(self.canvas, (self.left + SIDE_MARGIN, END_MARGIN - STEM));
        canvas
    }
}
