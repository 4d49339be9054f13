//! A finished picture as plain data: rectangles, paths and text, in pixels from the top left.
//! Colours are roles, which a theme fills in.

use super::measure;
use super::prose::Prose;
use crate::settings::choice;
use crate::trace::RoutineId;

pub struct Scene {
    pub width: i32,
    pub height: i32,
    pub title: String,
    /// The content in words, for a reader who cannot see it.
    pub description: String,
    pub shapes: Vec<Shape>,
}

impl Scene {
    /// `other` to the right of this one, with their tops level.
    pub fn beside(self, other: Self) -> Self {
        const GAP: i32 = 12;
        let mut both = Canvas { shapes: self.shapes, ..Canvas::default() };
        both.place(Canvas { shapes: other.shapes, ..Canvas::default() }, (self.width + GAP, 0));
        Self {
            width: self.width + GAP + other.width,
            height: self.height.max(other.height),
            title: self.title,
            description: format!("{} {}", self.description, other.description),
            shapes: both.shapes,
        }
    }

    /// All its text.
    pub fn runs(&self) -> impl Iterator<Item = &Run> {
        self.shapes.iter().flat_map(|shape| match shape {
            Shape::Text { line, .. } => &line.runs[..],
            _ => &[],
        })
    }
}

choice! {
    /// What a colour is for.
    Ink {
        Text = "text",
        Muted = "muted",
        Paper = "paper",
        Panel = "panel",
        Rule = "rule",
        Edge = "edge",
        Mark = "mark",
        Alert = "alert",
        StaticLink = "static-link",
        DynamicLink = "dynamic-link",
        Reference = "reference",
        Closure = "closure",
        Number = "number",
        String = "string",
        Main = "main",
        Routine1 = "routine-1",
        Routine2 = "routine-2",
        Routine3 = "routine-3",
        Routine4 = "routine-4",
        Routine5 = "routine-5",
        Routine6 = "routine-6",
        Routine7 = "routine-7",
    }
}

impl Ink {
    /// A routine has the same tint in every figure.
    pub fn of_routine(routine: RoutineId) -> Self {
        use Ink::{Routine1, Routine2, Routine3, Routine4, Routine5, Routine6, Routine7};
        let tints = [Routine1, Routine2, Routine3, Routine4, Routine5, Routine6, Routine7];
        routine.index().checked_sub(1).map_or(Self::Main, |nth| tints[nth % tints.len()])
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dash {
    Solid,
    Dashed,
    Dotted,
    /// Dashes and dots in turn.
    Mixed,
}

impl Dash {
    /// The lengths of its dashes and gaps, in turn.
    pub fn pattern(self) -> &'static [i32] {
        match self {
            Self::Solid => &[],
            Self::Dashed => &[5, 3],
            Self::Dotted => &[2, 2],
            Self::Mixed => &[9, 3, 2, 3],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stroke {
    pub ink: Ink,
    pub width: f32,
    pub dash: Dash,
}

impl Stroke {
    pub const fn new(ink: Ink, width: f32) -> Self {
        Self { ink, width, dash: Dash::Solid }
    }

    pub const fn dashed(self, dash: Dash) -> Self {
        Self { dash, ..self }
    }
}

pub type Point = (i32, i32);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Area {
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
}

impl Area {
    pub fn new(x: i32, y: i32, width: i32, height: i32) -> Self {
        Self { x, y, width, height }
    }

    pub fn bottom(self) -> i32 {
        self.y + self.height
    }

    pub fn centre(self) -> Point {
        (self.x + self.width / 2, self.y + self.height / 2)
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Segment {
    Move(Point),
    Line(Point),
    /// A cubic Bézier curve: two control points, then its end.
    Curve(Point, Point, Point),
    Close,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

/// Text in one face and colour.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    pub text: String,
    pub mono: bool,
    pub bold: bool,
    pub ink: Ink,
}

/// One line of text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Line {
    pub size: i32,
    pub runs: Vec<Run>,
}

impl Line {
    pub fn sans(text: impl Into<String>, size: i32) -> Self {
        Self {
            size,
            runs: vec![Run { text: text.into(), mono: false, bold: false, ink: Ink::Text }],
        }
    }

    pub fn mono(text: impl Into<String>, size: i32) -> Self {
        Self {
            size,
            runs: vec![Run { text: text.into(), mono: true, bold: false, ink: Ink::Text }],
        }
    }

    pub fn of(prose: &Prose, size: i32) -> Self {
        let runs = prose.0.iter().map(|piece| Run {
            text: piece.text.clone(),
            mono: piece.is_code,
            bold: false,
            ink: Ink::Text,
        });
        Self { size, runs: runs.collect() }
    }

    pub fn bold(self) -> Self {
        self.bold_if(true)
    }

    pub fn bold_if(mut self, bold: bool) -> Self {
        self.runs.iter_mut().for_each(|run| run.bold |= bold);
        self
    }

    pub fn ink(mut self, ink: Ink) -> Self {
        self.runs.iter_mut().for_each(|run| run.ink = ink);
        self
    }

    /// Adds the runs of `more`, joining the first to the last if they look alike.
    pub fn append(&mut self, more: Self) {
        for run in more.runs.into_iter().filter(|run| !run.text.is_empty()) {
            self.runs.pop_if(|last| last.text.is_empty());
            match self
                .runs
                .last_mut()
                .filter(|last| (last.mono, last.bold, last.ink) == (run.mono, run.bold, run.ink))
            {
                Some(last) => last.text += &run.text,
                None => self.runs.push(run),
            }
        }
    }

    pub fn muted(self) -> Self {
        self.ink(Ink::Muted)
    }

    pub fn is_empty(&self) -> bool {
        self.runs.iter().all(|run| run.text.is_empty())
    }

    pub fn prose(&self) -> Prose {
        Prose(
            self.runs
                .iter()
                .map(|run| super::Piece { text: run.text.clone(), is_code: run.mono })
                .collect(),
        )
    }

    pub fn width(&self) -> i32 {
        measure::width(self)
    }
}

#[derive(Clone, Debug)]
pub enum Shape {
    Rectangle {
        area: Area,
        radius: i32,
        fill: Option<Ink>,
        stroke: Option<Stroke>,
    },
    Path {
        segments: Vec<Segment>,
        fill: Option<Ink>,
        stroke: Option<Stroke>,
    },
    /// `at` is on the baseline.
    Text {
        at: Point,
        anchor: Anchor,
        line: Line,
    },
}

/// Shapes that are being drawn, and the room that they are given.
#[derive(Clone, Default)]
pub struct Canvas {
    pub width: i32,
    pub height: i32,
    pub shapes: Vec<Shape>,
}

/// The length of an arrowhead.
const HEAD: i32 = 9;

impl Canvas {
    pub fn new(width: i32, height: i32) -> Self {
        Self { width, height, shapes: Vec::new() }
    }

    pub fn rectangle(
        &mut self,
        area: Area,
        radius: i32,
        fill: Option<Ink>,
        stroke: Option<Stroke>,
    ) {
        self.shapes.push(Shape::Rectangle { area, radius, fill, stroke });
    }

    pub fn fill(&mut self, area: Area, radius: i32, ink: Ink) {
        self.rectangle(area, radius, Some(ink), None);
    }

    pub fn path(&mut self, segments: Vec<Segment>, stroke: Stroke) {
        if !segments.is_empty() {
            self.shapes.push(Shape::Path { segments, fill: None, stroke: Some(stroke) });
        }
    }

    pub fn shape(&mut self, segments: Vec<Segment>, fill: Ink, stroke: Stroke) {
        self.shapes.push(Shape::Path { segments, fill: Some(fill), stroke: Some(stroke) });
    }

    pub fn rule(&mut self, from: Point, to: Point, stroke: Stroke) {
        self.path(vec![Segment::Move(from), Segment::Line(to)], stroke);
    }

    /// Text whose middle is at the height of `at`.
    pub fn text(&mut self, (x, y): Point, anchor: Anchor, line: Line) {
        if !line.is_empty() {
            self.shapes.push(Shape::Text { at: (x, y + (line.size * 9 + 12) / 25), anchor, line });
        }
    }

    /// The tail of a pointer.
    pub fn dot(&mut self, (x, y): Point, ink: Ink) {
        self.fill(Area::new(x - 3, y - 3, 6, 6), 3, ink);
    }

    /// An arrowhead with its tip at `tip`, that points along `(dx, dy)`, a unit step on one axis.
    pub fn arrowhead(&mut self, tip: Point, (dx, dy): Point, ink: Ink) {
        let (x, y) = (tip.0 - dx * HEAD, tip.1 - dy * HEAD);
        let corners = [(x - dy * 4, y - dx * 4), (x + dy * 4, y + dx * 4)].map(Segment::Line);
        let segments = vec![Segment::Move(tip), corners[0], corners[1], Segment::Close];
        self.shapes.push(Shape::Path { segments, fill: Some(ink), stroke: None });
    }

    /// An arrow through `points`, each level with or plumb with the last, round at the corners.
    pub fn arrow(&mut self, points: &[Point], stroke: Stroke) {
        self.through(points, stroke, true);
    }

    /// The same with no head.
    pub fn route(&mut self, points: &[Point], stroke: Stroke) {
        self.through(points, stroke, false);
    }

    fn through(&mut self, points: &[Point], stroke: Stroke, has_head: bool) {
        const RADIUS: i32 = 7;
        let mut points = points.to_vec();
        points.dedup();
        let [first, .., tip] = points[..] else { return };
        let heading = |from: Point, to: Point| ((to.0 - from.0).signum(), (to.1 - from.1).signum());
        let length = |from: Point, to: Point| (to.0 - from.0).abs() + (to.1 - from.1).abs();
        let along = |at: Point, (dx, dy): Point, by: i32| (at.0 + dx * by, at.1 + dy * by);
        let mut segments = vec![Segment::Move(first)];
        for &[before, corner, after] in points.array_windows() {
            let radius = RADIUS.min(length(before, corner) / 2).min(length(corner, after) / 2);
            let (inward, outward) = (heading(before, corner), heading(corner, after));
            segments.push(Segment::Line(along(corner, inward, -radius)));
            let controls = (along(corner, inward, -radius / 2), along(corner, outward, radius / 2));
            segments.push(Segment::Curve(controls.0, controls.1, along(corner, outward, radius)));
        }
        let last = heading(points[points.len() - 2], tip);
        segments.push(Segment::Line(along(tip, last, if has_head { 1 - HEAD } else { 0 })));
        self.path(segments, stroke);
        if has_head {
            self.arrowhead(tip, last, stroke.ink);
        }
    }

    /// Grows to hold `other` at its right, with their tops level. An empty one takes no gap.
    pub fn add_beside(&mut self, other: Canvas, gap: i32) {
        let left = self.width + if self.width > 0 && other.width > 0 { gap } else { 0 };
        (self.width, self.height) = (left + other.width, self.height.max(other.height));
        self.place(other, (left, 0));
    }

    pub fn add_below(&mut self, other: Canvas, gap: i32) {
        let top = self.height + if self.height > 0 && other.height > 0 { gap } else { 0 };
        (self.width, self.height) = (self.width.max(other.width), top + other.height);
        self.place(other, (0, top));
    }

    /// The same, under a heading.
    pub fn headed(self, heading: String) -> Self {
        const HEIGHT: i32 = 26;
        let heading = Line::sans(heading, 13).bold().muted();
        let mut canvas = Self::new(self.width.max(heading.width()), self.height + HEIGHT);
        canvas.text((0, 8), Anchor::Start, heading);
        canvas.place(self, (0, HEIGHT));
        canvas
    }

    /// Draws `other` with its top left corner at `(dx, dy)`.
    pub fn place(&mut self, other: Canvas, (dx, dy): Point) {
        let shift = |point: &mut Point| *point = (point.0 + dx, point.1 + dy);
        self.shapes.extend(other.shapes.into_iter().map(|mut shape| {
            match &mut shape {
                Shape::Rectangle { area, .. } => (area.x, area.y) = (area.x + dx, area.y + dy),
                Shape::Text { at, .. } => shift(at),
                Shape::Path { segments, .. } => {
                    segments.iter_mut().for_each(|segment| match segment {
                        Segment::Move(point) | Segment::Line(point) => shift(point),
                        Segment::Curve(first, second, end) => {
                            [first, second, end].into_iter().for_each(shift)
                        }
                        Segment::Close => {}
                    })
                }
            }
            shape
        }));
    }
}
