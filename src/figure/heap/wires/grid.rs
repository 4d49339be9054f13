//! The lines along which arrows with square corners may run, and what it costs to use each piece.

use std::ops::Range;

use super::geometry::{Heading, Leg};
use crate::figure::scene::{Area, Position};

/// The distance between lines, where nothing asks for one.
const PITCH: i32 = 11;
/// Two arrows that are nearer than this run along each other.
const SEPARATION: i32 = 8;

/// Costs are in pixels of length. This is the cost of crossing another arrow.
const CROSSING: u32 = 60;
/// The cost of running along another arrow, which is done only if there is no other way.
pub const CROWDING: u32 = 10_000;
const BLOCKED: u32 = u32::MAX;

/// A crossing of two lines, by its index.
pub type Junction = usize;

/// Upright and level lines, at uneven distances.
#[derive(Clone)]
pub struct Grid {
    xs: Vec<i32>,
    ys: Vec<i32>,
    /// For each junction, the cost beyond its length of the piece that leads right from it.
    rightward: Vec<u32>,
    /// For each junction, the cost beyond its length of the piece that leads down from it.
    downward: Vec<u32>,
}

impl Grid {
    /// A grid over `area`, with lines through each of `points` that is within it.
    pub fn new(area: Area, points: &[Position]) -> Self {
        let xs = lines(area.x, area.right(), points.iter().map(|point| point.0));
        let ys = lines(area.y, area.bottom(), points.iter().map(|point| point.1));
        let count = xs.len() * ys.len();
        Self { xs, ys, rightward: vec![0; count], downward: vec![0; count] }
    }

    pub fn junction_count(&self) -> usize {
        self.rightward.len()
    }

    /// The junction at `(x, y)`, if there is one.
    pub fn junction(&self, (x, y): Position) -> Option<Junction> {
        Some(self.ys.binary_search(&y).ok()? * self.xs.len() + self.xs.binary_search(&x).ok()?)
    }

    pub fn position(&self, junction: Junction) -> Position {
        (self.xs[junction % self.xs.len()], self.ys[junction / self.xs.len()])
    }

    /// The next junction from `from` in a direction, and the cost of going there, if one can.
    pub fn step(&self, from: Junction, heading: Heading) -> Option<(Junction, u32)> {
        let width = self.xs.len();
        let column = from % width;
        let row = from / width;

        let (to, length, extra) = match heading {
            Heading::Right if column + 1 < width => {
                (from + 1, self.xs[column + 1] - self.xs[column], self.rightward[from])
            }
            Heading::Left if column > 0 => {
                (from - 1, self.xs[column] - self.xs[column - 1], self.rightward[from - 1])
            }
            Heading::Down if row + 1 < self.ys.len() => {
                (from + width, self.ys[row + 1] - self.ys[row], self.downward[from])
            }
            Heading::Up if row > 0 => {
                (from - width, self.ys[row] - self.ys[row - 1], self.downward[from - width])
            }
            _ => return None,
        };
        (extra != BLOCKED).then(|| (to, length as u32 + extra))
    }

    /// Forbids every piece that enters `area`.
    pub fn block(&mut self, area: Area) {
        self.charge(area, |_, _| BLOCKED);
    }

    /// Makes every piece that enters `area` cost half as much again.
    pub fn discourage(&mut self, area: Area) {
        self.charge(area, |piece, _| {
            let bounds = piece.bounds();
            (bounds.width + bounds.height) as u32 / 2
        });
    }

    /// Makes every piece that enters `area` a last resort.
    pub fn reserve(&mut self, area: Area) {
        self.charge(area, |_, _| CROWDING);
    }

    /// Notes that an arrow runs along `leg`, so that others keep away from it and seldom cross it.
    pub fn occupy(&mut self, leg: Leg) {
        let bounds = leg.bounds();
        let is_level = bounds.height == 0;
        let is_upright = bounds.width == 0;

        self.charge(bounds.grown(SEPARATION), |piece, is_piece_level| {
            let is_parallel = if is_piece_level { is_level } else { is_upright };
            if is_parallel {
                CROWDING
            } else if is_level || is_upright {
                // Each piece counts one of its ends, so that a crossing is paid for once.
                let (x, y) = piece.from;
                let starts_before = if is_level { y < bounds.y } else { x < bounds.x };
                let ends_past =
                    if is_level { piece.to.1 >= bounds.y } else { piece.to.0 >= bounds.x };
                if starts_before && ends_past { CROSSING } else { 0 }
            } else if leg.enters(piece.bounds().grown(SEPARATION / 2)) {
                CROSSING
            } else {
                0
            }
        });
    }

    /// Adds to each piece that enters `area` what `cost` says, given it and whether it is level.
    fn charge(&mut self, area: Area, cost: impl Fn(Leg, bool) -> u32) {
        let width = self.xs.len();
        let columns = within(&self.xs, area.x, area.right());
        let rows = within(&self.ys, area.y, area.bottom());

        for row in rows.clone() {
            for column in columns.start.saturating_sub(1)..columns.end.min(width - 1) {
                let y = self.ys[row];
                let piece = Leg { from: (self.xs[column], y), to: (self.xs[column + 1], y) };
                let total = &mut self.rightward[row * width + column];
                *total = total.saturating_add(cost(piece, true));
            }
        }
        for row in rows.start.saturating_sub(1)..rows.end.min(self.ys.len() - 1) {
            for column in columns.clone() {
                let x = self.xs[column];
                let piece = Leg { from: (x, self.ys[row]), to: (x, self.ys[row + 1]) };
                let total = &mut self.downward[row * width + column];
                *total = total.saturating_add(cost(piece, false));
            }
        }
    }
}

/// The indexes of the `lines` that lie between `low` and `high`, and on neither.
fn within(lines: &[i32], low: i32, high: i32) -> Range<usize> {
    lines.partition_point(|&line| line <= low)..lines.partition_point(|&line| line < high)
}

/// The lines from `low` to `high`: the `required` ones, and enough between them to fill each gap.
fn lines(low: i32, high: i32, required: impl Iterator<Item = i32>) -> Vec<i32> {
    let mut fixed: Vec<i32> = required.filter(|line| (low..high).contains(line)).collect();
    fixed.extend([low, high]);
    fixed.sort_unstable();
    fixed.dedup();

    let mut lines = vec![low];
    for &[before, after] in fixed.array_windows() {
        let parts = ((after - before) / PITCH).max(1);
        lines.extend((1..=parts).map(|part| before + (after - before) * part / parts));
    }
    lines
}
