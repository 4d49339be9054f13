//! The way that each arrow takes, once the nodes are placed.
//!
//! Start at [`Wirer::connect`]. The arrows that show a structure are straight, and are settled
//! first, by `straight.rs`. The others have square corners: `ports.rs` says where they may start
//! and end, and `router.rs` finds their ways on the lines of `grid.rs`.

mod geometry;
mod grid;
mod ports;
mod router;
mod straight;

use super::layout::{POINTER_WIDTH, PlacedNode, Role, Roles};
use super::{Arrow, Form, Head, NodeId, Tail};
use crate::figure::column::{PlacedOutlet, RIGHT_DOT_INSET};
use crate::figure::scene::{Area, Position};
use geometry::{Heading, Leg};
use router::{Problem, Request, Solution};

/// How far above and below the middle of a node the two arrows of a doubly linked list run.
const TWIN_OFFSET: i32 = 6;

/// The right side of the column.
#[derive(Clone, Copy)]
pub struct ColumnEdge {
    pub x: i32,
    /// Where the column's own arrows end, and those of the heap may start to turn.
    pub field_x: i32,
}

/// What the arrows of one figure run among.
pub struct Board<'b> {
    pub nodes: &'b [PlacedNode<'b>],
    pub roles: &'b Roles,
    pub edge: ColumnEdge,
    /// For each arrow that meets the column, where it does.
    pub outlets: &'b [Option<PlacedOutlet>],
    /// Where arrows may run.
    pub field: Area,
    /// Words that belong to no node.
    pub heading: Area,
    /// A part of the field that is to stay empty if it can.
    pub spared: Option<Area>,
}

/// The way of one arrow.
#[derive(Default)]
pub struct Wire {
    /// From its tail to its tip. There are none if no way was found.
    pub points: Vec<Position>,
    pub is_slanting: bool,
    /// Whether it leads up a tree, to a parent.
    pub is_to_parent: bool,
}

/// Finds the ways of the arrows in each figure of a sequence.
#[derive(Default)]
pub struct Wirer {
    /// Most steps of a program move no arrow, so the last result is kept.
    last: (Problem, Solution),
    /// How many arrows so far have found no clean way.
    pub faults: usize,
}

/// The arrows of one figure, while their ways are being found.
struct Wiring<'w> {
    board: &'w Board<'w>,
    problem: Problem,
}

/// Where an arrow starts.
struct Source<'s> {
    /// The node that holds the pointer. There is none if the column does.
    holder: Option<&'s PlacedNode<'s>>,
    cell: Area,
    dot: Position,
    role: Option<Role>,
}

impl Source<'_> {
    /// The first point of an arrow that leaves in the direction `heading`. A fold has no dot.
    fn start(&self, heading: Heading) -> Position {
        match self.holder {
            Some(holder) if holder.node.form == Form::Words => {
                ports::on_edge(self.cell, self.dot, heading)
            }
            _ => self.dot,
        }
    }
}

impl Wirer {
    /// The wire of each of `arrows`.
    pub fn connect(&mut self, arrows: &[Arrow], board: &Board<'_>) -> Vec<Wire> {
        let mut wiring = Wiring::new(board);
        let mut wires: Vec<Wire> = arrows.iter().map(|_| Wire::default()).collect();

        // The pointers that make a structure choose first, then those that mirror them, and last
        // the variables.
        let mut order: Vec<usize> = (0..arrows.len()).collect();
        order.sort_by_cached_key(|&index| match wiring.source(&arrows[index], index) {
            Some(Source { role: Some(Role::Back), .. }) => 1,
            Some(Source { holder: None, .. }) if matches!(arrows[index].from, Tail::Row(_)) => 2,
            _ => 0,
        });

        let mut routed = Vec::new();
        for index in order {
            let arrow = &arrows[index];
            let Some(source) = wiring.source(arrow, index) else { continue };
            if let Some(wire) = wiring.straight_wire(arrow, &source) {
                wiring.problem.settled.push(wire.points.clone());
                wires[index] = wire;
            } else if let Some(request) = wiring.request(arrow, index, &source) {
                wiring.problem.requests.push(request);
                routed.push(index);
            }
        }

        if self.last.0 != wiring.problem {
            self.last.1 = wiring.problem.solve();
            self.last.0 = wiring.problem;
        }
        self.faults += self.last.1.faults;
        for (index, way) in routed.into_iter().zip(&self.last.1.ways) {
            let points = &mut wires[index].points;
            points.clone_from(way);

            // An arrow to an element goes on under its strip, and turns up into it.
            if let Some(PlacedOutlet { y, foot: Some(foot) }) = board.outlets[index]
                && points.pop().is_some()
            {
                points.extend([(foot.0, y), foot]);
            }
        }
        wires
    }
}

impl<'w> Wiring<'w> {
    fn new(board: &'w Board<'w>) -> Self {
        let captions = board.nodes.iter().flat_map(|placed| &placed.captions);
        let problem = Problem {
            field: board.field,
            boxes: board.nodes.iter().map(PlacedNode::body).collect(),
            captions: captions.map(|caption| caption.area).chain([board.heading]).collect(),
            spared: board.spared,
            ..Problem::default()
        };
        Self { board, problem }
    }

    fn node(&self, id: NodeId) -> Option<&'w PlacedNode<'w>> {
        self.board.nodes.iter().find(|placed| placed.node.id == id)
    }

    /// The legs of the arrows that are settled.
    fn legs(&self) -> impl Iterator<Item = Leg> {
        self.problem.settled.iter().flat_map(|way| Leg::along(way))
    }

    /// Where `arrow`, which has this `index` among the arrows, starts.
    fn source(&self, arrow: &Arrow, index: usize) -> Option<Source<'w>> {
        let Tail::Cell(id, offset) = arrow.from else {
            let dot = (self.board.edge.x - RIGHT_DOT_INSET, self.board.outlets[index]?.y);
            return Some(Source { holder: None, cell: Area::default(), dot, role: None });
        };

        let roles = self.board.roles;
        let holder = self.node(id)?;
        let role = roles.of(holder.node, offset);
        let cell = holder.cell_at(offset);
        let (x, y) = cell.centre();

        let has_role = |role| roles.offset_of(holder.node, role).is_some();
        let dot = match role {
            _ if holder.is_column() => (cell.right() - POINTER_WIDTH / 2 - 4, y),
            Role::Next if has_role(Role::Back) => (x, y - TWIN_OFFSET),
            Role::Back if has_role(Role::Next) => (x, y + TWIN_OFFSET),
            _ => (x, y),
        };
        Some(Source { holder: Some(holder), cell, dot, role: Some(role) })
    }

    /// The node that `arrow` ends at, and the index of the cell that it means, if it means one.
    fn target(&self, arrow: &Arrow) -> Option<(&'w PlacedNode<'w>, Option<usize>)> {
        match arrow.to {
            Head::Row(_) => None,
            Head::Node(id) => Some((self.node(id)?, None)),
            Head::Cell(id, part) => Some((self.node(id)?, Some(part))),
        }
    }

    /// The wire of `arrow`, if it can be straight.
    fn straight_wire(&self, arrow: &Arrow, source: &Source<'_>) -> Option<Wire> {
        let (target, part) = self.target(arrow)?;
        if source.holder.is_some_and(|holder| holder.node.id == target.node.id) {
            return None;
        }
        if let Some(points) = self.level_way(source, target, part) {
            return Some(Wire { points, ..Wire::default() });
        }

        // The arrows of a list that go from one line to another have square corners.
        let holder = source.holder?;
        let is_in_list = self.board.roles.offset_of(holder.node, Role::Next).is_some();
        let may_slant = match source.role? {
            Role::Next | Role::Beside => false,
            Role::Back => !is_in_list,
            Role::Left | Role::Child | Role::Right | Role::Graph => true,
        };
        let points = may_slant.then(|| self.slanting_way(source, target, part))??;
        Some(Wire { points, is_slanting: true, is_to_parent: source.role == Some(Role::Back) })
    }

    /// What the router must know of `arrow`, which has this `index` among the arrows.
    fn request(&self, arrow: &Arrow, index: usize, source: &Source<'_>) -> Option<Request> {
        let edge = self.board.edge;
        let tails = match source.holder {
            Some(holder) => self.exits(holder, source.cell, source.dot),
            None => vec![edge.port(source.dot.1, RIGHT_DOT_INSET)],
        };
        let heads = match self.target(arrow) {
            Some((target, part)) => self.entrances(target, part),
            None => vec![edge.port(self.board.outlets[index]?.y, 0)],
        };
        Some(Request { tails, heads })
    }
}
