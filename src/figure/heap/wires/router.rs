//! Finds ways with square corners for the arrows that cannot be straight.
//!
//! Each is the cheapest path on a [`Grid`], found by A*. A path pays for its length, its bends and
//! the arrows that it crosses. It cannot enter a box or a caption.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::geometry::{Heading, Leg};
use super::grid::{CROWDING, Grid, Junction};
use crate::figure::scene::{Area, Position};

/// The cost of a bend, in pixels of length.
const BEND: u32 = 36;
/// A way with more points than this, its ends among them, has gone round something.
const MAX_PLAIN_POINTS: usize = 5;
/// How near to a box, and to a caption, an arrow may run.
pub const BOX_CLEARANCE: i32 = 7;
const CAPTION_CLEARANCE: i32 = 3;
/// Arrows keep this far from a box if it costs them little.
const COMFORT: i32 = 15;
/// How near to the tip of an arrow another may come.
pub const TIP_CLEARANCE: i32 = 8;

/// One way for an arrow to start or to end: a short, straight piece between a node and the grid.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Port {
    /// The dot at the arrow's tail, or its tip.
    pub end: Position,
    /// Where the piece joins the grid.
    pub gate: Position,
    /// The direction from `end` to `gate`.
    pub outward: Heading,
    /// How much worse it is than the best, in pixels of length.
    pub cost: u32,
}

/// An arrow that needs a way.
#[derive(Clone, PartialEq, Eq)]
pub struct Request {
    pub tails: Vec<Port>,
    pub heads: Vec<Port>,
}

/// All that the ways depend on.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Problem {
    /// Where arrows may run.
    pub field: Area,
    pub boxes: Vec<Area>,
    pub captions: Vec<Area>,
    /// A part of the field that is to stay empty if it can.
    pub spared: Option<Area>,
    /// The points of each arrow that has its way already.
    pub settled: Vec<Vec<Position>>,
    pub requests: Vec<Request>,
}

/// The ways that were found.
#[derive(Clone, Default)]
pub struct Solution {
    /// The points of each request's arrow. There are none if it is walled in.
    pub ways: Vec<Vec<Position>>,
    /// How many arrows are walled in, or had to run along another.
    pub faults: usize,
    cost: u32,
}

impl Problem {
    /// Routes the requests in order, and then in the opposite order if that may be better.
    pub fn solve(&self) -> Solution {
        if self.requests.is_empty() {
            return Solution::default();
        }

        let grid = self.grid();
        let order = 0..self.requests.len();
        let forwards = self.solve_in_order(grid.clone(), order.clone());
        let has_detour = forwards.ways.iter().any(|way| way.len() > MAX_PLAIN_POINTS);
        if forwards.faults == 0 && !has_detour && !has_crossing(&forwards.ways) {
            return forwards;
        }

        let backwards = self.solve_in_order(grid, order.rev());
        let is_better = (backwards.faults, backwards.cost) < (forwards.faults, forwards.cost);
        if is_better { backwards } else { forwards }
    }

    /// A grid with a line through every gate and along every box, and with all that is in the way.
    fn grid(&self) -> Grid {
        let ports =
            self.requests.iter().flat_map(|request| request.tails.iter().chain(&request.heads));
        let mut points: Vec<Position> = ports.map(|port| port.gate).collect();
        for area in self.boxes.iter().map(|area| area.grown(COMFORT)) {
            points.extend([(area.x, area.y), (area.right(), area.bottom())]);
        }

        let mut grid = Grid::new(self.field, &points);
        for &area in &self.boxes {
            grid.discourage(area.grown(COMFORT));
            grid.block(area.grown(BOX_CLEARANCE));
        }
        for &area in &self.captions {
            grid.block(area.grown(CAPTION_CLEARANCE));
        }
        if let Some(area) = self.spared {
            grid.reserve(area);
        }
        for way in &self.settled {
            claim(&mut grid, way);
        }
        grid
    }

    fn solve_in_order(&self, mut grid: Grid, order: impl Iterator<Item = usize>) -> Solution {
        let mut solution =
            Solution { ways: vec![Vec::new(); self.requests.len()], ..Solution::default() };
        let mut legs: Vec<Leg> = self.settled.iter().flat_map(|way| Leg::along(way)).collect();

        for index in order {
            let request = &self.requests[index];
            let tails = priced(&request.tails, &legs);
            let heads = priced(&request.heads, &legs);
            let Some((way, cost)) = search(&grid, &tails, &heads) else {
                solution.faults += 1;
                continue;
            };

            solution.faults += usize::from(cost >= CROWDING);
            solution.cost = solution.cost.saturating_add(cost);
            claim(&mut grid, &way);
            legs.extend(Leg::along(&way));
            solution.ways[index] = way;
        }
        solution
    }
}

/// Notes in `grid` that an arrow runs through the points of `way`.
fn claim(grid: &mut Grid, way: &[Position]) {
    for leg in Leg::along(way) {
        grid.occupy(leg);
    }
    if let Some(&(x, y)) = way.last() {
        grid.reserve(Area::new(x, y, 0, 0).grown(TIP_CLEARANCE + 3));
    }
}

/// `ports`, of which those that one of `legs` is too near to are made a last resort.
fn priced(ports: &[Port], legs: &[Leg]) -> Vec<Port> {
    let mut ports = ports.to_vec();
    for port in &mut ports {
        let stub = Leg { from: port.end, to: port.gate };
        let is_taken = |leg: &Leg| {
            let is_parallel = (leg.from.0 == leg.to.0) == (stub.from.0 == stub.to.0);
            leg.is_near(port.end, TIP_CLEARANCE - 1)
                || (is_parallel && leg.enters(stub.bounds().grown(TIP_CLEARANCE / 2)))
        };
        if legs.iter().any(is_taken) {
            port.cost += CROWDING;
        }
    }
    ports
}

fn has_crossing(ways: &[Vec<Position>]) -> bool {
    let legs: Vec<Leg> = ways.iter().flat_map(|way| Leg::along(way)).collect();
    legs.iter().any(|first| legs.iter().any(|&second| first.crosses(second)))
}

/// A junction and the direction in which a path has come to it, as one index.
type Visit = usize;

fn visit(junction: Junction, heading: Heading) -> Visit {
    4 * junction + heading as usize
}

/// The cost of going on in the direction `after`, when the last was `before`. There is no way back.
fn turn_cost(before: Heading, after: Heading) -> Option<u32> {
    if after == before.opposite() { None } else { Some(if after == before { 0 } else { BEND }) }
}

/// The cheapest way from one of `tails` to one of `heads`, and its cost.
fn search(grid: &Grid, tails: &[Port], heads: &[Port]) -> Option<(Vec<Position>, u32)> {
    let gates = heads.iter().map(|port| Area::new(port.gate.0, port.gate.1, 0, 0));
    let goal = gates.reduce(Area::union)?;
    let estimate = |junction: Junction| {
        let (x, y) = grid.position(junction);
        let dx = (goal.x - x).max(x - goal.right()).max(0) as u32;
        let dy = (goal.y - y).max(y - goal.bottom()).max(0) as u32;
        dx + dy + if dx > 0 && dy > 0 { BEND } else { 0 }
    };
    let ends: Vec<(Junction, &Port)> =
        heads.iter().filter_map(|port| Some((grid.junction(port.gate)?, port))).collect();

    let mut costs = vec![u32::MAX; 4 * grid.junction_count()];
    let mut earlier = vec![u32::MAX; costs.len()];
    let mut open = BinaryHeap::new();
    for port in tails {
        let Some(junction) = grid.junction(port.gate) else { continue };
        costs[visit(junction, port.outward)] = port.cost;
        open.push((
            Reverse(port.cost + estimate(junction)),
            port.cost,
            visit(junction, port.outward),
        ));
    }

    let mut best: Option<(u32, Visit, &Port)> = None;
    while let Some((Reverse(bound), cost, here)) = open.pop() {
        if best.is_some_and(|(least, ..)| least <= bound) {
            break;
        }
        if cost > costs[here] {
            continue;
        }
        let junction = here / 4;
        let heading = Heading::ALL[here % 4];

        for &(_, port) in ends.iter().filter(|(end, _)| *end == junction) {
            let Some(turn) = turn_cost(heading, port.outward.opposite()) else { continue };
            let total = cost + turn + port.cost;
            if best.is_none_or(|(least, ..)| total < least) {
                best = Some((total, here, port));
            }
        }

        for onward in Heading::ALL {
            let Some(turn) = turn_cost(heading, onward) else { continue };
            let Some((next, length)) = grid.step(junction, onward) else { continue };
            let there = visit(next, onward);
            let total = cost + turn + length;
            if total < costs[there] {
                costs[there] = total;
                earlier[there] = here as u32;
                open.push((Reverse(total + estimate(next)), total, there));
            }
        }
    }

    // The path is read backwards from its tip.
    let (cost, mut here, head) = best?;
    let mut points = vec![head.end, grid.position(here / 4)];
    while earlier[here] != u32::MAX {
        here = earlier[here] as usize;
        points.push(grid.position(here / 4));
    }
    let tail = tails.iter().find(|port| {
        grid.junction(port.gate).is_some_and(|junction| visit(junction, port.outward) == here)
    })?;
    points.push(tail.end);
    points.reverse();
    Some((corners(&points), cost))
}

/// The ends of a line through `points`, and those of its points at which it turns.
fn corners(points: &[Position]) -> Vec<Position> {
    let mut corners: Vec<Position> = Vec::new();
    for &point in points {
        if let [.., before, last] = corners[..]
            && ((before.0 == last.0 && last.0 == point.0)
                || (before.1 == last.1 && last.1 == point.1))
        {
            corners.pop();
        }
        corners.push(point);
    }
    corners
}
