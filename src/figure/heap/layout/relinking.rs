//! A binary tree that is caught while it is being relinked, and so shares a node for a moment.
//!
//! Its edges are rewritten as those of a true tree, in which both parents of that node have it on
//! the proper side.

use std::collections::BTreeSet;

use super::edges::{Edge, seniority};
use crate::figure::heap::{Heap, NodeId};

/// The `edges` of `heap`, with those that share a node of a binary tree made into a tree again.
pub fn untangled(heap: &Heap, mut edges: Vec<Edge>) -> Vec<Edge> {
    // A link up to an ancestor must not take that ancestor from its own parent.
    while let Some(index) = edges.iter().position(|edge| leads_up(edge, &edges)) {
        edges.remove(index);
    }

    // The true root is the one with the oldest variable, so the others are hung first.
    let mut nodes: Vec<NodeId> = heap.nodes.iter().map(|node| node.id).collect();
    nodes.sort_by_cached_key(|&node| seniority(heap, Some(node)));
    for node in nodes.into_iter().rev() {
        if let Some(index) = edge_past(node, &edges) {
            edges[index].child = node;
        }
    }
    edges
}

/// Whether `edge` leads up a binary tree, to a node that has a parent further up among `edges`.
fn leads_up(edge: &Edge, edges: &[Edge]) -> bool {
    let is_rival = |other: &&Edge| other.child == edge.child && other.hook != edge.hook;
    let mut rivals = edges.iter().filter(is_rival).peekable();
    if !edge.role.is_side() || rivals.peek().is_none() {
        return false;
    }

    let below = subtree(edge.child, edges);
    starts_in(edge, &below) && rivals.any(|rival| !starts_in(rival, &below))
}

/// The index of the edge that passes over `node`, if that has no parent: an edge from elsewhere to
/// one of its children. The place of `node` is between the two ends of that edge.
fn edge_past(node: NodeId, edges: &[Edge]) -> Option<usize> {
    if edges.iter().any(|edge| edge.child == node) {
        return None;
    }

    let own = edges.iter().filter(|edge| edge.hook.node() == Some(node) && edge.role.is_side());
    let children: Vec<NodeId> = own.map(|edge| edge.child).collect();
    let below = subtree(node, edges);
    edges.iter().position(|edge| children.contains(&edge.child) && !starts_in(edge, &below))
}

fn starts_in(edge: &Edge, nodes: &BTreeSet<NodeId>) -> bool {
    edge.hook.node().is_some_and(|holder| nodes.contains(&holder))
}

/// `root`, and every node that `edges` lead to from it.
fn subtree(root: NodeId, edges: &[Edge]) -> BTreeSet<NodeId> {
    let mut reached = BTreeSet::from([root]);
    let mut waiting = vec![root];
    while let Some(node) = waiting.pop() {
        let children = edges.iter().filter(|edge| edge.hook.node() == Some(node));
        waiting.extend(children.map(|edge| edge.child).filter(|&child| reached.insert(child)));
    }
    reached
}
