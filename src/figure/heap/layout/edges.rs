//! The pointers of one figure that decide where its nodes go: one for each node, at most.

use std::collections::{BTreeMap, BTreeSet};

use super::plan::Plan;
use super::roles::{Role, Roles};
use crate::figure::heap::{Heap, NodeId, Status, Tail};
use crate::trace::Address;

/// A pointer that a node can hang from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Hook {
    /// The element of an array in the column that has this address.
    Bucket(Address),
    /// The cell at this offset in a node.
    Cell(NodeId, u32),
}

impl Hook {
    pub fn node(self) -> Option<NodeId> {
        match self {
            Self::Bucket(_) => None,
            Self::Cell(id, _) => Some(id),
        }
    }
}

/// A node, and a pointer to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    pub hook: Hook,
    pub role: Role,
    pub child: NodeId,
    /// Whether it joins two nodes of one type.
    pub is_recursive: bool,
    /// Whether it need not be drawn well: it dangles, is leaked, or is one of a cycle.
    pub is_optional: bool,
}

/// Every pointer of `heap` that leads onward to a node, from a node or from a bucket.
pub fn onward_edges(heap: &Heap, roles: &Roles) -> Vec<Edge> {
    let mut edges = Vec::new();
    for arrow in &heap.arrows {
        let Some(child) = arrow.to.node().and_then(|id| heap.node(id)) else { continue };
        let mut edge = Edge {
            hook: Hook::Bucket(0),
            role: Role::Beside,
            child: child.id,
            is_recursive: false,
            is_optional: child.status == Status::Freed,
        };

        match arrow.from {
            Tail::Row(_) => continue,
            Tail::Bucket(_, address) => edge.hook = Hook::Bucket(address),
            Tail::Cell(id, offset) => {
                let Some(holder) = heap.node(id) else { continue };
                edge.hook = Hook::Cell(id, offset);
                edge.role = roles.of(holder, offset);
                edge.is_recursive = holder.ty == child.ty;
                edge.is_optional |=
                    holder.status == Status::Leaked && child.status != Status::Leaked;
            }
        }

        // A node of a graph takes its place from the graph, whatever else points to it.
        let is_into_graph =
            edge.role != Role::Graph && roles.offset_of(child, Role::Graph).is_some();
        if edge.role != Role::Back && edge.hook.node() != Some(child.id) && !is_into_graph {
            edges.push(edge);
        }
    }
    edges
}

/// Chooses from `edges` one for each node that has any, favouring those that suit `plan`. Parents
/// come before their children, and a cycle starts where it is entered.
pub fn spanning_edges(heap: &Heap, edges: &[Edge], plan: &Plan) -> Vec<Edge> {
    let held: BTreeSet<NodeId> = edges.iter().map(|edge| edge.child).collect();
    let rank = |edge: &&Edge| {
        let is_planned = plan.suits(edge);
        // A fresh node that points into a structure must not take a part of it away.
        let is_from_loose = edge.hook.node().is_some_and(|holder| !held.contains(&holder));
        let is_intruder = edge.is_recursive && is_from_loose && !is_planned;
        let is_sideways = edge.role != Role::Next;
        // Of two loose nodes, the true head of a list is the one with the older variable.
        let seniority = seniority(heap, edge.hook.node());
        (
            edge.is_optional,
            is_intruder,
            !edge.is_recursive,
            !is_planned,
            is_sideways,
            seniority,
            edge.hook,
        )
    };

    let mut parents = BTreeMap::new();
    for &child in &held {
        let best = edges.iter().filter(|edge| edge.child == child).min_by_key(rank);
        parents.extend(best.map(|&edge| (child, edge)));
    }

    let mut walk = Walk { parents, ordered: Vec::new() };
    let buckets = walk.parents.values().filter(|edge| edge.hook.node().is_none());
    for child in buckets.map(|edge| edge.child).collect::<Vec<_>>() {
        walk.take(child);
    }
    for node in heap.nodes.iter().filter(|node| !held.contains(&node.id)) {
        walk.descend(node.id);
    }

    // What is left is on a cycle, or hangs from one.
    while let Some(cycle) = walk.find_cycle() {
        walk.open_cycle(&cycle, heap, edges);
    }
    walk.ordered
}

/// How many variables with arrows come before the first that points to `node`.
pub fn seniority(heap: &Heap, node: Option<NodeId>) -> usize {
    let variables = heap.arrows.iter().filter(|arrow| matches!(arrow.from, Tail::Row(_)));
    variables.take_while(|arrow| arrow.to.node() != node).count()
}

/// A depth-first walk down the chosen edges.
struct Walk {
    /// The edge to each node that has not been reached yet.
    parents: BTreeMap<NodeId, Edge>,
    ordered: Vec<Edge>,
}

impl Walk {
    /// Takes the edge to `child`, and those below it.
    fn take(&mut self, child: NodeId) {
        if let Some(edge) = self.parents.remove(&child) {
            self.ordered.push(edge);
            self.descend(child);
        }
    }

    /// Takes the edges below `holder`.
    fn descend(&mut self, holder: NodeId) {
        let below = self.parents.values().filter(|edge| edge.hook.node() == Some(holder));
        for child in below.map(|edge| edge.child).collect::<Vec<_>>() {
            self.take(child);
        }
    }

    /// The nodes of a cycle among the edges that are left, if any are.
    fn find_cycle(&self) -> Option<Vec<NodeId>> {
        let mut path = vec![*self.parents.keys().next()?];
        loop {
            let parent = self.parents.get(path.last()?)?.hook.node()?;
            if let Some(start) = path.iter().position(|&node| node == parent) {
                return Some(path.split_off(start));
            }
            path.push(parent);
        }
    }

    /// Takes the edges of `cycle`. It starts at a node that another structure points to, or else
    /// at one that a variable does, or else at the oldest.
    fn open_cycle(&mut self, cycle: &[NodeId], heap: &Heap, edges: &[Edge]) {
        for node in cycle {
            self.parents.entry(*node).and_modify(|edge| edge.is_optional = true);
        }

        let from_structure =
            edges.iter().find(|edge| !edge.is_recursive && cycle.contains(&edge.child));
        let from_variables = heap.arrows.iter().filter(|arrow| matches!(arrow.from, Tail::Row(_)));
        let from_variable =
            from_variables.filter_map(|arrow| arrow.to.node()).find(|node| cycle.contains(node));
        let oldest = cycle.iter().copied().min();

        let is_outside = |edge: &&Edge| edge.hook.node().is_none_or(|node| !cycle.contains(&node));
        let entry = from_structure.filter(is_outside);
        self.ordered.extend(entry.map(|&edge| Edge { is_optional: true, ..edge }));

        // The walk comes round to the edge that closes the cycle last.
        if let Some(start) = entry.map(|edge| edge.child).or(from_variable).or(oldest) {
            self.descend(start);
        }
    }
}
