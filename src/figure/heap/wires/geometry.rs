//! Straight pieces of arrows, and how near they come to boxes and to each other.

use crate::figure::scene::{Area, Position};

/// A straight piece of an arrow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Leg {
    pub from: Position,
    pub to: Position,
}

impl Leg {
    /// The legs of a line through `points`.
    pub fn along(points: &[Position]) -> impl Iterator<Item = Self> {
        points.array_windows().map(|&[from, to]| Self { from, to })
    }

    /// The smallest rectangle that holds it.
    pub fn bounds(self) -> Area {
        Area::new(self.from.0, self.from.1, 0, 0).union(Area::new(self.to.0, self.to.1, 0, 0))
    }

    /// Whether any of it lies within `area`, and not just on its edge.
    pub fn enters(self, area: Area) -> bool {
        if !self.bounds().meets(area) {
            return false;
        }

        // Otherwise its line misses the rectangle only if all four corners are on one side.
        let corners = [
            (area.x, area.y),
            (area.right(), area.y),
            (area.x, area.bottom()),
            (area.right(), area.bottom()),
        ];
        let sides = corners.map(|corner| self.side_of(corner));
        sides.contains(&1) && sides.contains(&-1)
    }

    /// Whether it passes from one side of `other` to the other.
    pub fn crosses(self, other: Self) -> bool {
        self.side_of(other.from) * self.side_of(other.to) < 0
            && other.side_of(self.from) * other.side_of(self.to) < 0
    }

    /// Whether it comes within `distance` of `(x, y)`, along either axis.
    pub fn is_near(self, (x, y): Position, distance: i32) -> bool {
        self.enters(Area::new(x, y, 0, 0).grown(distance))
    }

    /// Whether it stays so close to `other`, for so long, that a reader could take one for the other.
    pub fn runs_along(self, other: Self) -> bool {
        const STEP: i32 = 6;
        const NEAR: i32 = 3;
        const MAX_NEAR_STEPS: usize = 3;

        if !self.bounds().grown(NEAR).meets(other.bounds()) {
            return false;
        }
        let (dx, dy) = (self.to.0 - self.from.0, self.to.1 - self.from.1);
        let steps = (dx.abs().max(dy.abs()) / STEP).max(1);
        let points = (0..=steps)
            .map(|step| (self.from.0 + dx * step / steps, self.from.1 + dy * step / steps));
        points.filter(|&point| other.is_near(point, NEAR)).count() > MAX_NEAR_STEPS
    }

    /// 1 or -1 for the two sides of its line, and 0 for a point on that.
    fn side_of(self, (x, y): Position) -> i64 {
        let dx = i64::from(self.to.0 - self.from.0);
        let dy = i64::from(self.to.1 - self.from.1);
        (dx * i64::from(y - self.from.1) - dy * i64::from(x - self.from.0)).signum()
    }
}

/// A direction along one of the axes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Heading {
    Right,
    Down,
    Left,
    Up,
}

impl Heading {
    pub const ALL: [Self; 4] = [Self::Right, Self::Down, Self::Left, Self::Up];

    pub fn opposite(self) -> Self {
        Self::ALL[(self as usize + 2) % 4]
    }

    /// The point that is `distance` from `(x, y)` in this direction.
    pub fn step(self, (x, y): Position, distance: i32) -> Position {
        match self {
            Self::Right => (x + distance, y),
            Self::Down => (x, y + distance),
            Self::Left => (x - distance, y),
            Self::Up => (x, y - distance),
        }
    }
}
