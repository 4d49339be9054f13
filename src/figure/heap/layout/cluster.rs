//! Places a node with all that hangs from it: a list in lines, a tree from its root, and a table
//! with a structure beside each cell.
//!
//! This works from the leaves up. Each part is known only by the rectangle around it, and parts
//! never overlap. For a binary tree that puts the nodes in their order from left to right.

use std::collections::BTreeMap;
use std::iter::successors;
use std::ops::Range;

use super::edges::{Edge, Hook};
use super::plan::Plan;
use super::roles::Role;
use super::seat::{NamePlace, PlacedNode, Seat};
use super::shape::{CELL_HEIGHT, Shaper};
use super::{Occupant, Spacing};
use crate::figure::heap::{Form, NodeId};
use crate::figure::scene::{Area, Position};

/// Some nodes that have been placed relative to each other.
#[derive(Clone, Default)]
pub struct Cluster {
    /// The top left corner of each. The first node is the head, and is at (0, 0).
    pub corners: Vec<(NodeId, Position)>,
    /// The rectangle around all that is drawn of them, in any figure.
    pub bounds: Area,
}

impl Cluster {
    /// Takes in `other`, with its head at `(x, y)`.
    pub fn add(&mut self, other: Cluster, (x, y): Position) {
        let bounds = other.bounds.moved((x, y));
        self.bounds = if self.corners.is_empty() { bounds } else { self.bounds.union(bounds) };
        self.corners.extend(other.corners.into_iter().map(|(id, (dx, dy))| (id, (x + dx, y + dy))));
    }

    /// How far it reaches above the arrow that enters its head from the left.
    pub fn rise(&self) -> i32 {
        CELL_HEIGHT / 2 - self.bounds.y
    }

    /// How far it reaches below the arrow that enters its head from the left.
    fn drop(&self) -> i32 {
        self.bounds.bottom() - CELL_HEIGHT / 2
    }
}

/// Makes the clusters of one plan.
pub struct Placer<'p> {
    pub plan: &'p Plan,
    pub shaper: &'p Shaper,
    pub occupants: &'p BTreeMap<NodeId, Occupant<'p>>,
    pub spacing: Spacing,
    /// The seats, which have no corners until their clusters are placed.
    pub seats: BTreeMap<NodeId, Seat>,
}

impl Placer<'_> {
    /// Places `head` and all that hangs from it, in `width` if a list can be wrapped to fit that.
    pub fn cluster(&mut self, head: NodeId, width: i32) -> Cluster {
        let plan = self.plan;
        let next = |&id: &NodeId| {
            let edges = plan.edges_from(Some(id));
            edges.iter().find(|edge| edge.role == Role::Next).map(|edge| edge.child)
        };
        let members: Vec<NodeId> = successors(Some(head), next).collect();
        let units: Vec<Cluster> = members.iter().map(|&id| self.unit(id, width)).collect();
        let places = self.places_in_lines(&members, &units, width);

        // Between the lines of a doubly linked list run two arrows.
        let back = self.shaper.roles.offset_of(self.occupants[&head].node, Role::Back);
        let line_gap = self.spacing.line + if back.is_some() { self.spacing.row } else { 0 };

        let mut list = Cluster::default();
        let line_count = places.iter().map(|&(line, _)| line + 1).fold(0, usize::max);
        for line in 0..line_count {
            let mut row = Cluster::default();
            for (unit, &(_, x)) in units.iter().zip(&places).filter(|(_, place)| place.0 == line) {
                row.add(unit.clone(), (x, 0));
            }
            let y = if line == 0 { 0 } else { list.bounds.bottom() + line_gap - row.bounds.y };
            list.add(row, (0, y));
        }
        list
    }

    /// The line and the x of each of the `members` of a list, whose `units` are these. Each comes
    /// after those before it that are ever drawn with it, so nodes that never meet share a place.
    fn places_in_lines(
        &self,
        members: &[NodeId],
        units: &[Cluster],
        width: i32,
    ) -> Vec<(usize, i32)> {
        const CAPTION_GAP: i32 = 12;

        let lives = &self.plan.lives;
        let mut places: Vec<(usize, i32)> = Vec::new();
        for (member, unit) in members.iter().zip(units) {
            let mut place = (0, 0);
            for (earlier, &(line, x)) in places.iter().enumerate() {
                if overlap(&lives[member], &lives[&members[earlier]]) {
                    let after_box = self.seats[&members[earlier]].size.0 + self.spacing.arrow;
                    let after_all = units[earlier].bounds.right() + CAPTION_GAP - unit.bounds.x;
                    place = place.max((line, x + after_box.max(after_all)));
                }
            }

            let is_too_far = place.1 > 0 && place.1 + unit.bounds.right() > width;
            places.push(if is_too_far { (place.0 + 1, 0) } else { place });
        }
        places
    }

    /// Places `id` with what hangs below it and beside it, but not with the rest of its list.
    fn unit(&mut self, id: NodeId, width: i32) -> Cluster {
        let mut edges = self.plan.edges_from(Some(id));
        if let Some(next) = edges.iter().position(|edge| edge.role == Role::Next) {
            edges.remove(next);
        }
        let (beside, below): (Vec<Edge>, Vec<Edge>) =
            edges.into_iter().partition(|edge| edge.role == Role::Beside);

        let indent = self.seats[&id].size.0 + self.spacing.beside;
        let sides: Vec<Cluster> =
            beside.iter().map(|edge| self.cluster(edge.child, width - indent)).collect();
        if self.occupants[&id].node.form == Form::Table {
            let offsets = beside.iter().map(|edge| offset_of(edge.hook));
            let heights = offsets.zip(row_heights(&sides, self.spacing)).collect();
            self.seats.entry(id).or_default().heights = heights;
        }

        let mut unit = Cluster { corners: vec![(id, (0, 0))], bounds: self.footprint(id) };
        self.add_beside(&mut unit, id, &beside, sides);
        self.add_below(&mut unit, id, &below, width);
        unit
    }

    /// The rectangle around all that is drawn of `id` in any figure, from its corner.
    fn footprint(&self, id: NodeId) -> Area {
        let seat = &self.seats[&id];
        let mut bounds = Area::new(0, 0, seat.size.0, seat.size.1);
        for &(node, status) in &self.occupants[&id].appearances {
            let shape = self.shaper.shape(node, &seat.heights);
            let mut extent = PlacedNode::new(node, shape, seat, true, status).bounds();

            // A long name may turn out to end at the right edge, and so to stick out at the left.
            if self.occupants[&id].hangs {
                extent = extent.union(Area { x: seat.size.0 - extent.right(), ..extent });
            }
            bounds = bounds.union(extent);
        }
        bounds
    }

    /// The node `id` at (0, 0), as it is in the figure where it has the most cells.
    pub fn sample(&self, id: NodeId) -> PlacedNode<'_> {
        let node = self.occupants[&id].node;
        let seat = &self.seats[&id];
        PlacedNode::new(node, self.shaper.shape(node, &seat.heights), seat, false, "")
    }

    /// Puts each of `sides` level with the cell that it hangs from, or else as near below as it can.
    fn add_beside(&self, unit: &mut Cluster, id: NodeId, edges: &[Edge], sides: Vec<Cluster>) {
        let holder = self.sample(id);
        let left = unit.bounds.right().max(holder.shape.outline.width + self.spacing.beside);

        let mut free_y = i32::MIN / 2;
        for (edge, side) in edges.iter().zip(sides) {
            let level = holder.cell_at(offset_of(edge.hook)).centre().1 - CELL_HEIGHT / 2;
            let y = level.max(free_y - side.bounds.y);
            free_y = y + side.bounds.bottom() + self.spacing.row;

            let x = left - side.bounds.x.min(0);
            unit.add(side, (x, y));
        }
    }

    /// Hangs the children of `edges` under `id`. A left child is wholly to the left of the middle,
    /// a right child wholly to the right, and any others are between them, under their pointers.
    fn add_below(&mut self, unit: &mut Cluster, id: NodeId, edges: &[Edge], width: i32) {
        let gap = self.spacing.sibling;
        let middle = self.seats[&id].size.0 / 2;
        let with_role = |role| edges.iter().find(|edge| edge.role == role).copied();
        let left = with_role(Role::Left);
        let right = with_role(Role::Right);

        // First come those between, side by side. Then they are moved under their pointers.
        let mut children: Vec<(Edge, Cluster, i32)> = Vec::new();
        let mut end = 0;
        let mut pull = 0;
        for &edge in edges.iter().filter(|&&edge| Some(edge) != left && Some(edge) != right) {
            let child = self.cluster(edge.child, width);
            let x = end - child.bounds.x;
            end = x + child.bounds.right() + gap;
            pull += self.dot_x(id, edge) - (x + self.entry_x(edge.child));
            children.push((edge, child, x));
        }
        let mut taken = middle - gap / 2..middle + gap / 2;
        if !children.is_empty() {
            let shift = pull / children.len() as i32;
            for (_, _, x) in &mut children {
                *x += shift;
            }
            taken = taken.start.min(shift - gap)..taken.end.max(shift + end);
        }

        if let Some(edge) = left {
            let child = self.cluster(edge.child, width);
            let x = taken.start - child.bounds.right();
            children.push((edge, child, x));
        }
        if let Some(edge) = right {
            let child = self.cluster(edge.child, width);
            let x = taken.end - child.bounds.x;
            children.push((edge, child, x));
        }

        // Siblings are level with each other, and clear of whatever is above them.
        let clear =
            children.iter().map(|(_, child, _)| unit.bounds.bottom() + gap - child.bounds.y);
        let y = clear.fold(unit.bounds.bottom() + self.spacing.level, i32::max);
        for (edge, child, x) in children {
            let lean = x + self.entry_x(edge.child) - self.dot_x(id, edge);
            self.move_name_aside(edge.child, lean);
            unit.add(child, (x, y));
        }
    }

    /// Moves the name of `id` away from its parent's arrow, which comes `lean` to the right on its
    /// way down.
    pub fn move_name_aside(&mut self, id: NodeId, lean: i32) {
        let place = match self.occupants[&id].node.form {
            Form::Array if self.seats[&id].size.0 > 2 * CELL_HEIGHT => NamePlace::Indented,
            _ if lean > 0 => NamePlace::Right,
            _ => NamePlace::Left,
        };
        self.seats.entry(id).or_default().name = place;
    }

    /// The x of the pointer of `edge`, from the corner of `holder`.
    fn dot_x(&self, holder: NodeId, edge: Edge) -> i32 {
        self.sample(holder).cell_at(offset_of(edge.hook)).centre().0
    }

    /// The x at which an arrow from above ends on `id`, from its corner.
    fn entry_x(&self, id: NodeId) -> i32 {
        self.sample(id).top_entry()
    }
}

/// The offset of the pointer at `hook` within its block.
pub fn offset_of(hook: Hook) -> u32 {
    match hook {
        Hook::Cell(_, offset) => offset,
        Hook::Bucket(_) => 0,
    }
}

/// Whether two runs of figures have any in common.
pub fn overlap(first: &Range<usize>, second: &Range<usize>) -> bool {
    first.start < second.end && second.start < first.end
}

/// The heights that the cells of a table need, so that each of `clusters` can be level with the
/// middle of its cell, in whatever order they come.
pub fn row_heights(clusters: &[Cluster], spacing: Spacing) -> Vec<i32> {
    // Clusters are not symmetrical about their arrows, but most are lopsided in the same way, so
    // each can reach into its neighbour's row by the usual amount.
    let mut biases: Vec<i32> =
        clusters.iter().map(|each| (each.rise() - each.drop()) / 2).collect();
    biases.sort_unstable();
    let bias = biases.get(biases.len().saturating_sub(1) / 2).copied().unwrap_or(0);

    let half_height = |cluster: &Cluster| (cluster.rise() - bias).max(cluster.drop() + bias);
    clusters.iter().map(|cluster| 2 * half_height(cluster) + spacing.row).collect()
}
