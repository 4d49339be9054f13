//! The surface that figures draw on, and the ways to join one canvas to another.

use super::{Anchor, Area, Ink, Position, Scene, Segment, Shape, Stroke, TextLine};

const ARROWHEAD_LENGTH: i32 = 9;
const ARROWHEAD_HALF_WIDTH: i32 = 4;
/// How round the corners of an arrow are, where there is room.
const CORNER_RADIUS: i32 = 7;

/// Shapes that are being drawn, and the room that they are given. Drawing never changes its size.
#[derive(Clone, Default)]
pub struct Canvas {
    pub width: i32,
    pub height: i32,
    pub shapes: Vec<Shape>,
}

/// How a line through several points ends.
#[derive(Clone, Copy)]
enum Tip {
    Plain,
    Arrowhead,
}

impl Canvas {
    pub fn new(width: i32, height: i32) -> Self {
        Self { width, height, shapes: Vec::new() }
    }

    /// The finished picture. `description` is its content in words.
    pub fn into_scene(self, title: String, description: String) -> Scene {
        Scene { width: self.width, height: self.height, title, description, shapes: self.shapes }
    }

    /// A rectangle whose corners have this `radius`.
    pub fn rectangle(
        &mut self,
        area: Area,
        radius: i32,
        fill: Option<Ink>,
        stroke: Option<Stroke>,
    ) {
        self.shapes.push(Shape::Rectangle { area, radius, fill, stroke });
    }

    /// A filled rectangle with no outline.
    pub fn fill(&mut self, area: Area, radius: i32, ink: Ink) {
        self.rectangle(area, radius, Some(ink), None);
    }

    /// A path with no fill.
    pub fn path(&mut self, segments: Vec<Segment>, stroke: Stroke) {
        if !segments.is_empty() {
            self.shapes.push(Shape::Path { segments, fill: None, stroke: Some(stroke) });
        }
    }

    /// A path that is both filled and outlined.
    pub fn shape(&mut self, segments: Vec<Segment>, fill: Ink, stroke: Stroke) {
        self.shapes.push(Shape::Path { segments, fill: Some(fill), stroke: Some(stroke) });
    }

    /// A straight line.
    pub fn rule(&mut self, from: Position, to: Position, stroke: Stroke) {
        self.path(vec![Segment::Move(from), Segment::Line(to)], stroke);
    }

    /// Text whose middle is at the height `y`.
    pub fn text(&mut self, (x, y): Position, anchor: Anchor, line: TextLine) {
        if line.is_empty() {
            return;
        }

        // The baseline is 0.36 em below the middle, to the nearest pixel.
        let baseline = y + (line.size * 9 + 12) / 25;
        self.shapes.push(Shape::Text { at: (x, baseline), anchor, line });
    }

    /// Lines that start at `x`, each `leading` below the last. The first has its middle at `y`.
    pub fn paragraph(&mut self, (x, mut y): Position, leading: i32, lines: Vec<TextLine>) {
        for line in lines {
            self.text((x, y), Anchor::Start, line);
            y += leading;
        }
    }

    /// The tail of a pointer.
    pub fn dot(&mut self, (x, y): Position, ink: Ink) {
        const RADIUS: i32 = 3;
        self.fill(Area::new(x - RADIUS, y - RADIUS, 2 * RADIUS, 2 * RADIUS), RADIUS, ink);
    }

    /// The line through the cell of a pointer to nothing.
    pub fn slash(&mut self, cell: Area) {
        self.rule((cell.x, cell.bottom()), (cell.right(), cell.y), Stroke::new(Ink::Muted, 1.2));
    }

    /// An arrowhead with its tip at `tip`, that points along `(dx, dy)`, a unit step on one axis.
    pub fn arrowhead(&mut self, tip: Position, (dx, dy): Position, ink: Ink) {
        let base = advance(tip, (dx, dy), -ARROWHEAD_LENGTH);
        let across = (dy, dx);

        let segments = vec![
            Segment::Move(tip),
            Segment::Line(advance(base, across, -ARROWHEAD_HALF_WIDTH)),
            Segment::Line(advance(base, across, ARROWHEAD_HALF_WIDTH)),
            Segment::Close,
        ];
        self.shapes.push(Shape::Path { segments, fill: Some(ink), stroke: None });
    }

    /// An arrow through `points`, in horizontal and vertical legs with round corners.
    pub fn arrow(&mut self, points: &[Position], stroke: Stroke) {
        self.polyline(points, stroke, Tip::Arrowhead);
    }

    /// An arrow through `points`, in straight legs that may run in any direction.
    pub fn slanting_arrow(&mut self, points: &[Position], stroke: Stroke) {
        let [first, ref between @ .., tip] = *points else { return };
        let before = between.last().copied().unwrap_or(first);

        // `at` gives the point that is so far back from the tip, and so far to one side.
        let dx = f64::from(tip.0 - before.0);
        let dy = f64::from(tip.1 - before.1);
        let length = (dx * dx + dy * dy).sqrt().max(1.0);
        let at = |back: i32, aside: i32| {
            let x = (dx * f64::from(back) + dy * f64::from(aside)) / length;
            let y = (dy * f64::from(back) - dx * f64::from(aside)) / length;
            (tip.0 - x.round() as i32, tip.1 - y.round() as i32)
        };

        let mut line = vec![Segment::Move(first)];
        line.extend(between.iter().map(|&point| Segment::Line(point)));
        line.push(Segment::Line(at(ARROWHEAD_LENGTH - 1, 0)));
        self.path(line, stroke);

        let segments = vec![
            Segment::Move(tip),
            Segment::Line(at(ARROWHEAD_LENGTH + 1, -ARROWHEAD_HALF_WIDTH)),
            Segment::Line(at(ARROWHEAD_LENGTH + 1, ARROWHEAD_HALF_WIDTH)),
            Segment::Close,
        ];
        self.shapes.push(Shape::Path { segments, fill: Some(stroke.ink), stroke: None });
    }

    /// A line with no arrowhead through `points`, in horizontal and vertical legs with round
    /// corners.
    pub fn route(&mut self, points: &[Position], stroke: Stroke) {
        self.polyline(points, stroke, Tip::Plain);
    }

    fn polyline(&mut self, points: &[Position], stroke: Stroke, tip: Tip) {
        // A leg of no length has no direction, and a single point is no line.
        let mut points = points.to_vec();
        points.dedup();
        let [.., before_end, end] = points[..] else { return };

        let mut segments = vec![Segment::Move(points[0])];
        for &[before, corner, after] in points.array_windows() {
            segments.extend(rounded_corner(before, corner, after));
        }

        let last_direction = direction(before_end, end);
        match tip {
            Tip::Plain => {
                segments.push(Segment::Line(end));
                self.path(segments, stroke);
            }
            Tip::Arrowhead => {
                // The line stops just inside the head, so that it does not blunt the point.
                segments.push(Segment::Line(advance(end, last_direction, 1 - ARROWHEAD_LENGTH)));
                self.path(segments, stroke);
                self.arrowhead(end, last_direction, stroke.ink);
            }
        }
    }

    /// Grows to hold `other` at its right, with their tops level. An empty one takes no gap.
    pub fn add_beside(&mut self, other: Canvas, gap: i32) {
        let gap = if self.width > 0 && other.width > 0 { gap } else { 0 };
        let left = self.width + gap;

        self.width = left + other.width;
        self.height = self.height.max(other.height);
        self.place(other, (left, 0));
    }

    /// Grows to hold `other` below it, with their left edges in line. An empty one takes no gap.
    pub fn add_below(&mut self, other: Canvas, gap: i32) {
        let gap = if self.height > 0 && other.height > 0 { gap } else { 0 };
        let top = self.height + gap;

        self.width = self.width.max(other.width);
        self.height = top + other.height;
        self.place(other, (0, top));
    }

    /// A larger canvas that has this one under a heading.
    pub fn headed(self, heading: String) -> Self {
        const HEADING_HEIGHT: i32 = 26;

        let heading = TextLine::sans(heading, 13).bold().muted();
        let mut canvas = Self::new(self.width.max(heading.width()), self.height + HEADING_HEIGHT);
        canvas.text((0, 8), Anchor::Start, heading);
        canvas.place(self, (0, HEADING_HEIGHT));
        canvas
    }

    /// Draws `other` with its top left corner at `corner`.
    pub fn place(&mut self, other: Canvas, corner: Position) {
        self.shapes.extend(other.shapes.into_iter().map(|shape| shape.translated(corner)));
    }
}

/// The line from `before` almost to `corner`, and the curve from there toward `after`.
fn rounded_corner(before: Position, corner: Position, after: Position) -> [Segment; 2] {
    // Each leg may have to leave half of its length for the corner at its other end.
    let shorter_leg = distance(before, corner).min(distance(corner, after));
    let radius = CORNER_RADIUS.min(shorter_leg / 2);

    let inward = direction(before, corner);
    let outward = direction(corner, after);
    let curve = Segment::Curve(
        advance(corner, inward, -radius / 2),
        advance(corner, outward, radius / 2),
        advance(corner, outward, radius),
    );
    [Segment::Line(advance(corner, inward, -radius)), curve]
}

/// The unit step from one point toward another that is on the same axis.
fn direction(from: Position, to: Position) -> Position {
    ((to.0 - from.0).signum(), (to.1 - from.1).signum())
}

/// How far apart two points on the same axis are.
fn distance(from: Position, to: Position) -> i32 {
    (to.0 - from.0).abs() + (to.1 - from.1).abs()
}

/// The point that is `steps` unit steps of `(dx, dy)` from `(x, y)`.
fn advance((x, y): Position, (dx, dy): Position, steps: i32) -> Position {
    (x + dx * steps, y + dy * steps)
}
