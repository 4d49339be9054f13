//! The arrows that show a structure: level ones along a list, and slanting ones down a tree.

use super::geometry::{Heading, Leg};
use super::ports::{is_at_edge, on_edge};
use super::router::TIP_CLEARANCE;
use super::{Source, Wiring};
use crate::figure::heap::Form;
use crate::figure::heap::layout::{CELL_HEIGHT, PlacedNode};
use crate::figure::scene::{Area, Position};

/// How near a straight arrow may pass to a box that it has nothing to do with.
const CLEARANCE: i32 = 5;

impl Wiring<'_> {
    /// A level arrow from `source` to `target`, or to its cell `part`, if nothing is in the way.
    pub(super) fn level_way(
        &self,
        source: &Source<'_>,
        target: &PlacedNode<'_>,
        part: Option<usize>,
    ) -> Option<Vec<Position>> {
        let area = match part {
            Some(part) => target.shape.cells[part],
            None => target.shape.outline,
        };
        let (x, y) = source.dot;
        let heading = if area.x > x { Heading::Right } else { Heading::Left };

        // It must arrive near the middle of a cell. Of a column, that is the first.
        let middle = if part.is_none() { area.y + CELL_HEIGHT / 2 } else { area.centre().1 };
        let is_level = (y - middle).abs() <= CELL_HEIGHT / 2 - CLEARANCE;
        let can_arrive = is_at_edge(area, target.body(), heading.opposite());
        let can_leave = source.holder.is_none_or(|holder| {
            is_at_edge(source.cell, holder.body(), heading)
                && !(holder.is_column() && heading == Heading::Left)
        });
        if !(is_level && can_arrive && can_leave) {
            return None;
        }

        let way = vec![source.start(heading), on_edge(area, (x, y), heading.opposite())];
        self.is_clear(&way, source, target).then_some(way)
    }

    /// A slanting arrow from `source` to the nearer side of `target`, which is above it or below
    /// it. Of the tips that can be reached, one that takes no crossing is best.
    pub(super) fn slanting_way(
        &self,
        source: &Source<'_>,
        target: &PlacedNode<'_>,
        part: Option<usize>,
    ) -> Option<Vec<Position>> {
        const CROSSING_COST: i32 = 100;

        let holder = source.holder.filter(|holder| !holder.is_column())?;
        let heading = if target.body().y > holder.body().bottom() {
            Heading::Down
        } else if target.body().bottom() < holder.body().y {
            Heading::Up
        } else {
            return None;
        };

        let (area, best_x) = match part {
            Some(part) => (target.shape.cells[part], target.shape.cells[part].centre().0),
            None if target.node.form == Form::Array => (target.shape.cells[0], target.top_entry()),
            None => (target.shape.outline, target.top_entry()),
        };
        if !is_at_edge(area, target.body(), heading.opposite()) {
            return None;
        }

        // An arrow that is nearly upright is made quite upright.
        let is_nearly_upright = (source.dot.0 - best_x).abs() <= TIP_CLEARANCE;
        let best_x = if is_nearly_upright { source.dot.0 } else { best_x };

        let mut best: Option<(i32, Vec<Position>)> = None;
        for tip in tips(area, best_x, heading, source.dot) {
            let way = leave_cell(source, heading, tip);
            let crossings = self.legs().filter(|&leg| Leg::along(&way).any(|own| own.crosses(leg)));
            let cost = (tip.0 - best_x).abs() + CROSSING_COST * crossings.count() as i32;
            if best.as_ref().is_none_or(|(least, _)| cost < *least)
                && self.is_clear(&way, source, target)
            {
                best = Some((cost, way));
            }
            if best.as_ref().is_some_and(|(least, _)| *least < CROSSING_COST) {
                break;
            }
        }
        best.map(|(_, way)| way)
    }

    /// Whether an arrow through the points of `way` keeps clear of the captions, of the other
    /// arrows, and of every box but those of `source` and `target`.
    fn is_clear(&self, way: &[Position], source: &Source<'_>, target: &PlacedNode<'_>) -> bool {
        let own = [source.holder.map(PlacedNode::body), Some(target.body())];
        let boxes = self.problem.boxes.iter().filter(|&&area| !own.contains(&Some(area)));
        let obstacles: Vec<Area> = boxes
            .map(|area| area.grown(CLEARANCE))
            .chain(self.problem.captions.iter().map(|caption| caption.widened(CLEARANCE)))
            .chain([target.body()])
            .collect();
        let tips = || self.problem.settled.iter().filter_map(|other| other.last());

        let is_tip_free =
            way.last().is_some_and(|&tip| self.legs().all(|leg| !leg.is_near(tip, TIP_CLEARANCE)));
        is_tip_free
            && Leg::along(way).all(|leg| {
                obstacles.iter().all(|&obstacle| !leg.enters(obstacle))
                    && self.legs().all(|other| !leg.runs_along(other))
                    && tips().all(|&tip| !leg.is_near(tip, TIP_CLEARANCE))
            })
    }
}

/// The points at which an arrow from `dot`, going in the direction `heading`, could end on `area`.
/// The nearest to `best_x` come first, and last is one on the side that faces the dot.
fn tips(area: Area, best_x: i32, heading: Heading, dot: Position) -> Vec<Position> {
    const STEP: usize = 5;

    let y = on_edge(area, dot, heading.opposite()).1;
    let mut xs: Vec<i32> = (area.x + CLEARANCE..=area.right() - CLEARANCE).step_by(STEP).collect();
    xs.push(best_x);
    xs.sort_by_key(|x| (x - best_x).abs());
    let mut tips: Vec<Position> = xs.into_iter().map(|x| (x, y)).collect();

    let side_y = area.y + CELL_HEIGHT / 3;
    if dot.0 > area.right() + TIP_CLEARANCE {
        tips.push((area.right(), side_y));
    } else if dot.0 < area.x - TIP_CLEARANCE {
        tips.push((area.x, side_y));
    }
    tips
}

/// The points of an arrow from `source` to `tip`. If a straight line would pass through another
/// cell of its own node, it first leaves in the direction `heading`.
fn leave_cell(source: &Source<'_>, heading: Heading, tip: Position) -> Vec<Position> {
    let start = source.start(heading);
    let direct = Leg { from: start, to: tip };
    let cells = source.holder.iter().flat_map(|holder| &holder.shape.cells);

    if cells.filter(|&&cell| cell != source.cell).any(|&cell| direct.enters(cell.grown(1))) {
        let bend = heading.step(on_edge(source.cell, start, heading), CLEARANCE);
        vec![start, bend, tip]
    } else {
        vec![start, tip]
    }
}
