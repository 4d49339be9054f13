//! A finished picture as plain data: rectangles, paths and text, in pixels from the top left.
//! Colours are roles, which a theme fills in.
//!
//! The data is here and in `text.rs`. Figures make it by drawing on a [`Canvas`].

mod canvas;
mod text;

pub use canvas::Canvas;
pub use text::{Anchor, TextLine, TextRun};

use crate::settings::choice;
use crate::trace::RoutineId;

/// A picture that is ready for any renderer.
#[derive(Clone)]
pub struct Scene {
    pub width: i32,
    pub height: i32,
    pub title: String,
    /// The content in words, for a reader who cannot see it.
    pub description: String,
    /// From the back to the front.
    pub shapes: Vec<Shape>,
}

impl Scene {
    /// This scene with `right` beside it, and their tops level. The title stays.
    pub fn beside(self, right: Self) -> Self {
        const GAP: i32 = 12;

        let offset = self.width + GAP;
        let mut shapes = self.shapes;
        shapes.extend(right.shapes.into_iter().map(|shape| shape.translated((offset, 0))));

        Self {
            width: offset + right.width,
            height: self.height.max(right.height),
            title: self.title,
            description: format!("{} {}", self.description, right.description),
            shapes,
        }
    }

    /// All its text.
    pub fn runs(&self) -> impl Iterator<Item = &TextRun> {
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
        const TINTS: [Ink; 7] = [
            Ink::Routine1,
            Ink::Routine2,
            Ink::Routine3,
            Ink::Routine4,
            Ink::Routine5,
            Ink::Routine6,
            Ink::Routine7,
        ];

        if routine == RoutineId::MAIN {
            return Self::Main;
        }
        TINTS[(routine.index() - 1) % TINTS.len()]
    }
}

/// How a stroke is broken up.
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

/// How a path or an outline is drawn.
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

/// A position `(x, y)`, where `y` grows downward.
pub type Position = (i32, i32);

/// A rectangle, by its top left corner and its size.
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

    pub fn right(self) -> i32 {
        self.x + self.width
    }

    pub fn bottom(self) -> i32 {
        self.y + self.height
    }

    pub fn centre(self) -> Position {
        (self.x + self.width / 2, self.y + self.height / 2)
    }

    pub fn moved(self, (dx, dy): Position) -> Self {
        Self { x: self.x + dx, y: self.y + dy, ..self }
    }

    /// This rectangle, with `margin` added on each of its four sides.
    pub fn grown(self, margin: i32) -> Self {
        Self { y: self.y - margin, height: self.height + 2 * margin, ..self.widened(margin) }
    }

    /// This rectangle, with `margin` added at its left and at its right.
    pub fn widened(self, margin: i32) -> Self {
        Self { x: self.x - margin, width: self.width + 2 * margin, ..self }
    }

    /// The smallest rectangle that holds both.
    pub fn union(self, other: Self) -> Self {
        let x = self.x.min(other.x);
        let y = self.y.min(other.y);
        Self::new(x, y, self.right().max(other.right()) - x, self.bottom().max(other.bottom()) - y)
    }

    /// Whether they overlap, and do not just touch.
    pub fn meets(self, other: Self) -> bool {
        self.x < other.right()
            && other.x < self.right()
            && self.y < other.bottom()
            && other.y < self.bottom()
    }
}

/// One step of a path, as in SVG.
#[derive(Clone, Copy, Debug)]
pub enum Segment {
    Move(Position),
    Line(Position),
    /// A cubic Bézier curve: two control points, then its end.
    Curve(Position, Position, Position),
    Close,
}

impl Segment {
    fn translated(self, offset: Position) -> Self {
        match self {
            Self::Move(point) => Self::Move(translate(point, offset)),
            Self::Line(point) => Self::Line(translate(point, offset)),
            Self::Curve(first, second, end) => Self::Curve(
                translate(first, offset),
                translate(second, offset),
                translate(end, offset),
            ),
            Self::Close => Self::Close,
        }
    }
}

/// One thing that is drawn.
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
        at: Position,
        anchor: Anchor,
        line: TextLine,
    },
}

impl Shape {
    /// This shape, moved by `offset`.
    fn translated(mut self, offset: Position) -> Self {
        match &mut self {
            Self::Rectangle { area, .. } => {
                area.x += offset.0;
                area.y += offset.1;
            }
            Self::Text { at, .. } => *at = translate(*at, offset),
            Self::Path { segments, .. } => {
                for segment in segments {
                    *segment = segment.translated(offset);
                }
            }
        }
        self
    }
}

fn translate((x, y): Position, (dx, dy): Position) -> Position {
    (x + dx, y + dy)
}
