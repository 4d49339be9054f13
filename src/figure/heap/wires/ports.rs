//! The places at which an arrow with square corners may leave a cell, or arrive at a node.

use super::geometry::{Heading, Leg};
use super::router::Port;
use super::{ColumnEdge, Wiring};
use crate::figure::heap::layout::{CELL_HEIGHT, PlacedNode};
use crate::figure::heap::{Content, Form};
use crate::figure::scene::{Area, Position};

/// How far from a node an arrow may first turn, and last turn: there must be room for its head.
const STUB: i32 = 15;
/// The distance between the tips of arrows that arrive side by side.
const TIP_SPACING: i32 = 10;

/// The costs of ports, in pixels of length. An arrow to a whole node is clearest at its left end.
const FAIR: u32 = 12;
const POOR: u32 = 110;
const BAD: u32 = 170;

impl ColumnEdge {
    /// The port for an arrow that meets the column at `y`, and ends `inset` within it.
    pub(super) fn port(self, y: i32, inset: i32) -> Port {
        let gate = (self.field_x + STUB, y);
        Port { end: (self.x - inset, y), gate, outward: Heading::Right, cost: 0 }
    }
}

impl Wiring<'_> {
    /// The ways out of `holder` for the pointer in `cell`, whose dot is at `dot`.
    pub(super) fn exits(&self, holder: &PlacedNode<'_>, cell: Area, dot: Position) -> Vec<Port> {
        // A fold has no dots, so its arrows start at its edge.
        if holder.node.form == Form::Words {
            return self.entrances(holder, None);
        }

        let body = holder.body();
        let mut ports = Vec::new();
        for outward in Heading::ALL {
            let is_through_label = outward == Heading::Left && holder.is_column();
            if is_at_edge(cell, body, outward) && !is_through_label {
                let gate = outward.step(on_edge(cell, dot, outward), STUB);
                ports.push(Port { end: dot, gate, outward, cost: 0 });
            }
        }
        self.keep_clear(ports)
    }

    /// The ways to `target`: to its cell with the index `part`, or else to the whole of it.
    pub(super) fn entrances(&self, target: &PlacedNode<'_>, part: Option<usize>) -> Vec<Port> {
        let body = target.body();
        let mut ports = Vec::new();

        for (index, (cell, &area)) in target.node.cells.iter().zip(&target.shape.cells).enumerate()
        {
            let is_meant = part.map_or(cell.content != Content::Outside, |part| part == index);
            if !is_meant {
                continue;
            }

            // An arrow to the whole of an array or a column must not seem to mean a later part.
            let is_first = area.x == target.shape.outline.x && area.y == target.shape.outline.y;
            let is_indexed = target.is_column() || target.node.form == Form::Array;
            if part.is_none() && is_indexed && !is_first {
                continue;
            }

            for outward in Heading::ALL.into_iter().filter(|&side| is_at_edge(area, body, side)) {
                let cost = match outward {
                    Heading::Left => 0,
                    _ if part.is_some() => 0,
                    Heading::Right => BAD,
                    _ if cell.is_pointer() => POOR,
                    _ => FAIR,
                };
                // The first cell of a table may be tall, and its top is the table's own.
                let is_to_top = part.is_none() && outward != Heading::Down;
                let area = if is_to_top { Area { height: CELL_HEIGHT, ..area } } else { area };
                push_tips(area, outward, cost, &mut ports);
            }
        }
        self.keep_clear(ports)
    }

    /// Those of `ports` that pass through no caption.
    fn keep_clear(&self, mut ports: Vec<Port>) -> Vec<Port> {
        ports.retain(|port| {
            let stub = Leg { from: port.end, to: port.gate };
            self.problem.captions.iter().all(|caption| !stub.enters(caption.widened(5)))
        });
        ports
    }
}

/// Appends ports along the side of `area` that faces `outward`. The middle one costs `cost`, and the
/// others a little more.
fn push_tips(area: Area, outward: Heading, cost: u32, ports: &mut Vec<Port>) {
    const CORNER_MARGIN: i32 = 4;
    const MAX_STEPS: i32 = 2;

    let is_upright_side = matches!(outward, Heading::Left | Heading::Right);
    let length = if is_upright_side { area.height.min(CELL_HEIGHT) } else { area.width };
    let along = if is_upright_side { Heading::Down } else { Heading::Right };
    let middle = on_edge(area, area.centre(), outward);

    let steps = ((length / 2 - CORNER_MARGIN) / TIP_SPACING).min(MAX_STEPS);
    for step in -steps..=steps {
        let end = along.step(middle, step * TIP_SPACING);
        let cost = cost + step.unsigned_abs() * (TIP_SPACING as u32 + 4);
        ports.push(Port { end, gate: outward.step(end, STUB), outward, cost });
    }
}

/// Whether the side of `cell` that faces `outward` is on the outside of `body`.
pub(super) fn is_at_edge(cell: Area, body: Area, outward: Heading) -> bool {
    match outward {
        Heading::Right => cell.right() == body.right(),
        Heading::Down => cell.bottom() == body.bottom(),
        Heading::Left => cell.x == body.x,
        Heading::Up => cell.y == body.y,
    }
}

/// Where a line from `(x, y)` in the direction `outward` leaves `area`.
pub(super) fn on_edge(area: Area, (x, y): Position, outward: Heading) -> Position {
    match outward {
        Heading::Right => (area.right(), y),
        Heading::Down => (x, area.bottom()),
        Heading::Left => (area.x, y),
        Heading::Up => (x, area.y),
    }
}
