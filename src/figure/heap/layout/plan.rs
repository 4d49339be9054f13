//! One arrangement that serves a run of figures, so that a node keeps its place through them.
//!
//! A plan is a forest of every node that those figures have, with room for the ones that come
//! later. So an insertion fills a gap, a deletion leaves one, and a list that is being reversed
//! stays where it is while its arrows turn. When the program relinks nodes in a way that the forest
//! cannot show, as a rotation does, a new plan starts.

use std::collections::BTreeMap;
use std::iter::successors;
use std::mem;
use std::ops::Range;

use super::edges::{Edge, Hook, onward_edges, spanning_edges};
use super::relinking::untangled;
use super::roles::{Role, Roles};
use crate::figure::heap::{Heap, NodeId};

/// A plan keeps room for at most this many nodes beyond those of its fullest figure.
const MAX_SPARE_SEATS: usize = 6;

/// Which node hangs from which pointer, through a run of figures.
#[derive(Clone, Default)]
pub struct Plan {
    /// The indexes of its figures in their sequence.
    pub figures: Range<usize>,
    /// For each node, the figures from the first that has it to the last.
    pub lives: BTreeMap<NodeId, Range<usize>>,
    /// The edge that each node hangs from, unless it is a root.
    parents: BTreeMap<NodeId, Edge>,
    /// The links within graphs, which are in no tree, each with the first figure that has it.
    pub graph_links: BTreeMap<(Hook, NodeId), usize>,

    /// Edges from fresh nodes, which wait to see where those are linked in.
    deferred: Vec<Edge>,
    /// The edges of the last figure, and how many of them run backwards along a list.
    last_edges: Vec<Edge>,
    last_reversed: usize,
    most_nodes: usize,
}

/// What becomes of an edge that is offered to a plan.
#[derive(PartialEq, Eq)]
enum Fit {
    Good,
    /// It leads to the node before, in a list that is being reversed.
    Reversed,
    Bad,
}

/// Divides `heaps` into as few runs as it can, and gives the plan of each.
pub fn plans(heaps: &[&Heap], roles: &Roles) -> Vec<Plan> {
    let mut plans = Vec::new();
    let mut plan = Plan::default();

    for (index, heap) in heaps.iter().enumerate() {
        let mut extended = plan.clone();
        if !extended.add_figure(heap, roles) && !plan.figures.is_empty() {
            plans.push(plan.closed());
            extended = Plan { figures: index..index, ..Plan::default() };
            extended.add_figure(heap, roles);
        }
        plan = extended;
    }
    plans.push(plan.closed());
    plans
}

impl Plan {
    /// The nodes that hang from nothing.
    pub fn roots(&self) -> impl Iterator<Item = NodeId> {
        self.lives.keys().copied().filter(|id| !self.parents.contains_key(id))
    }

    /// The edges that hang from `holder`, or with `None` from buckets, in the order of their hooks.
    pub fn edges_from(&self, holder: Option<NodeId>) -> Vec<Edge> {
        let mut edges: Vec<Edge> =
            self.parents.values().filter(|edge| edge.hook.node() == holder).copied().collect();
        edges.sort_by_key(|edge| edge.hook);
        edges
    }

    /// Whether the child of `edge` is planned to lie somewhere beyond its hook.
    pub fn suits(&self, edge: &Edge) -> bool {
        self.ancestry(edge.child).any(|above| above.hook == edge.hook)
    }

    /// Whether `node` is drawn under its parent, and not beside it.
    pub fn hangs_below(&self, node: NodeId) -> bool {
        self.parents.get(&node).is_some_and(|edge| !matches!(edge.role, Role::Next | Role::Beside))
    }

    /// A key that is least for the node that a reader comes to first: how many arrows lead down to
    /// it, and then the hook that it hangs from. A node that stands alone comes last.
    pub fn rank(&self, node: NodeId) -> (bool, usize, Option<Hook>) {
        let is_alone = !self.parents.contains_key(&node) && self.edges_from(Some(node)).is_empty();
        (is_alone, self.ancestry(node).count(), self.parents.get(&node).map(|edge| edge.hook))
    }

    /// The edge that `node` hangs from, then the one that its parent does, and so on.
    fn ancestry(&self, node: NodeId) -> impl Iterator<Item = &Edge> {
        successors(self.parents.get(&node), |edge| self.parents.get(&edge.hook.node()?))
    }

    /// The node that hangs from `hook`.
    fn child_at(&self, hook: Hook) -> Option<NodeId> {
        self.parents.values().find(|edge| edge.hook == hook).map(|edge| edge.child)
    }

    /// Extends the plan to one more figure. Returns whether it can show that figure well.
    fn add_figure(&mut self, heap: &Heap, roles: &Roles) -> bool {
        let has_same_folds = self.has_same_folds(heap);
        let figure = self.figures.end;
        self.figures.end += 1;
        for node in &heap.nodes {
            self.lives.entry(node.id).or_insert(figure..figure).end = figure + 1;
        }
        self.most_nodes = self.most_nodes.max(heap.nodes.len());

        let mut edges = onward_edges(heap, roles);
        for edge in edges.extract_if(.., |edge| edge.role == Role::Graph) {
            self.graph_links.entry((edge.hook, edge.child)).or_insert(figure);
        }
        self.settle_deferred(|waiting| {
            !edges.iter().any(|edge| edge.hook == waiting.hook && edge.child == waiting.child)
        });
        let links = edges;
        let onward = untangled(heap, links.clone());
        let edges = spanning_edges(heap, &onward, self);

        // A node that points into a list from outside belongs there, if the sequence goes on.
        for edge in onward.iter().filter(|edge| edge.role == Role::Next && !edges.contains(edge)) {
            if edge.is_recursive && self.deferred.iter().all(|other| other.hook != edge.hook) {
                self.deferred.push(Edge { is_optional: true, ..*edge });
            }
        }

        let mut is_good = has_same_folds && self.lives.len() <= self.most_nodes + MAX_SPARE_SEATS;
        let mut reversed = Vec::new();
        for &edge in &edges {
            if self.should_defer(&edge, &edges) {
                self.deferred.retain(|earlier| earlier.hook != edge.hook);
                self.deferred.push(edge);
                continue;
            }

            // A fresh node stands just before its target, even if `edge` passes over others to it.
            let is_from_child = |waiting: &&Edge| waiting.hook.node() == Some(edge.child);
            if let Some(&waiting) = self.deferred.iter().find(is_from_child)
                && self.suits(&Edge { child: waiting.child, ..edge })
            {
                self.settle_deferred(|other| *other == waiting);
            }

            let next = heap.node(edge.child).and_then(|child| roles.offset_of(child, Role::Next));
            if let Some(offset) = next
                && self.is_turning_back(&edge, &onward)
                && let Some(holder) = edge.hook.node()
            {
                self.hang(Edge { hook: Hook::Cell(edge.child, offset), child: holder, ..edge });
            }
            match self.add_edge(edge, next) {
                _ if edge.is_optional => {}
                Fit::Good => {}
                Fit::Reversed => reversed.push(edge),
                Fit::Bad => is_good = false,
            }
        }

        is_good &= links.iter().all(|link| self.has_on_its_side(link));
        is_good &= reversed.is_empty() || self.is_being_reversed(heap, &edges, &reversed);
        self.last_edges = edges;
        self.last_reversed = reversed.len();
        is_good
    }

    /// Whether the child of `edge` is planned to the left of its parent if it is a left child, and
    /// to the right if it is a right child. Nothing can be said of nodes in different trees.
    fn has_on_its_side(&self, edge: &Edge) -> bool {
        let Some(holder) = edge.hook.node().filter(|_| edge.role.is_side()) else { return true };
        let (holder_root, holder_way) = self.way_to(holder);
        let (child_root, child_way) = self.way_to(edge.child);
        holder_root != child_root || (child_way < holder_way) == (edge.role == Role::Left)
    }

    /// The root above `node`, and the turns on the way down from it: -1 to the left, 1 to the
    /// right, and a last 0. Of two such ways in a binary tree, the lesser ends further left.
    fn way_to(&self, node: NodeId) -> (NodeId, Vec<i8>) {
        let mut root = node;
        let mut turns = vec![0];
        for edge in self.ancestry(node).take_while(|edge| edge.role.is_side()) {
            root = edge.hook.node().unwrap_or(root);
            turns.push(if edge.role == Role::Left { -1 } else { 1 });
        }
        turns.reverse();
        (root, turns)
    }

    /// Whether `heap` is folded as the last figure was. What is folded changes as variables move,
    /// and no room is kept for that.
    fn has_same_folds(&self, heap: &Heap) -> bool {
        let is_fold = |id: &NodeId| matches!(id, NodeId::Fold(_));
        let ids = heap.nodes.iter().map(|node| node.id);
        let has_folds = self.lives.keys().any(is_fold) || ids.clone().any(|id| is_fold(&id));
        !has_folds || ids.eq(self.lives.keys().copied())
    }

    /// Whether the `reversed` among the `edges` of `heap` are those of a list that is being turned
    /// round link by link. Once the program goes on to other work, it is drawn afresh.
    fn is_being_reversed(&self, heap: &Heap, edges: &[Edge], reversed: &[Edge]) -> bool {
        if self.last_reversed > 0 {
            let has_new_node = self.lives.values().any(|life| life.start + 1 == self.figures.end);
            let is_same = edges.iter().all(|edge| self.last_edges.contains(edge));
            return !has_new_node && (is_same || reversed.len() > self.last_reversed);
        }

        // A list that has been reversed whole since the last figure is a new list.
        let ty = heap.node(reversed[0].child).and_then(|node| node.ty);
        let length = heap.nodes.iter().filter(|node| node.ty == ty).count();
        reversed.len() == 1 || reversed.len() + 1 < length
    }

    /// Whether `edge` is from a fresh node that points into an older list, and is not linked in yet.
    /// It may come to stand before its target, or at the far end of a circle.
    fn should_defer(&self, edge: &Edge, edges: &[Edge]) -> bool {
        let Some(holder) = edge.hook.node() else { return false };
        edge.role == Role::Next
            && self.lives[&edge.child].start < self.lives[&holder].start
            && !self.parents.contains_key(&holder)
            && self.child_at(edge.hook).is_none()
            && edges.iter().all(|other| other.child != holder)
    }

    /// Whether `edge` turns the head of a list back to an old node that stands alone and leads
    /// nowhere by any of `edges`. The plan has then begun just after the first step of a reversal,
    /// and that node belongs before the head.
    fn is_turning_back(&self, edge: &Edge, edges: &[Edge]) -> bool {
        let Some(holder) = edge.hook.node() else { return false };
        let is_root = |node: &NodeId| !self.parents.contains_key(node);
        edge.role == Role::Next
            && is_root(&holder)
            && is_root(&edge.child)
            && self.child_at(edge.hook).is_some()
            && self.lives[&edge.child].start == self.figures.start
            && self.edges_from(Some(edge.child)).is_empty()
            && edges.iter().all(|other| other.hook.node() != Some(edge.child))
    }

    /// Hangs the child of `edge` from its hook, if that moves nothing out of order. `next` is the
    /// offset of the pointer by which that child leads on along a list.
    fn add_edge(&mut self, edge: Edge, next: Option<u32>) -> Fit {
        if self.suits(&edge) {
            return Fit::Good;
        }

        let holder = edge.hook.node();
        let is_above = |above: &Edge| above.hook.node() == Some(edge.child);
        if holder.is_some_and(|holder| self.ancestry(holder).any(is_above)) {
            return if edge.role == Role::Next { Fit::Reversed } else { Fit::Bad };
        }

        match (self.child_at(edge.hook), self.parents.get(&edge.child).copied()) {
            (None, None) => {}

            // The child is inserted into a list, before the node that hung here.
            (Some(displaced), None) => {
                let onward = next.map(|offset| Hook::Cell(edge.child, offset));
                let Some(hook) = onward.filter(|&hook| self.child_at(hook).is_none()) else {
                    return Fit::Bad;
                };
                self.hang(Edge { hook, role: Role::Next, child: displaced, ..edge });
            }

            // The holder is inserted into a list, before the child.
            (None, Some(old)) => {
                let is_free = |holder: &NodeId| {
                    edge.role == Role::Next
                        && !self.parents.contains_key(holder)
                        && self.ancestry(edge.child).all(|above| above.hook.node() != Some(*holder))
                };
                let Some(holder) = holder.filter(is_free) else { return Fit::Bad };
                self.hang(Edge { child: holder, ..old });
            }

            (Some(_), Some(_)) => return Fit::Bad,
        }
        self.hang(edge);
        Fit::Good
    }

    fn hang(&mut self, edge: Edge) {
        self.parents.insert(edge.child, edge);
    }

    /// Ends the wait of the deferred edges that `is_due` accepts. A fresh node that has not been
    /// linked in by now is the head of its list, and stands before its target.
    fn settle_deferred(&mut self, is_due: impl Fn(&Edge) -> bool) {
        let (due, waiting) = mem::take(&mut self.deferred).into_iter().partition(is_due);
        self.deferred = waiting;
        for edge in due {
            if edge.hook.node().is_some_and(|holder| !self.parents.contains_key(&holder)) {
                self.add_edge(edge, None);
            }
        }
    }

    /// The finished plan.
    fn closed(mut self) -> Self {
        self.settle_deferred(|edge| !edge.is_optional);
        self
    }
}
