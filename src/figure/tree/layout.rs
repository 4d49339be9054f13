//! Where each node of a tree goes. Subtrees are pushed together until they nearly touch, and a
//! parent stands midway over its children, much as in the algorithm of Reingold and Tilford.
//!
//! Each function takes the nodes of a view, in which the root is first and a node follows its parent.

use std::mem::take;

use super::node::ViewNode;
use crate::figure::scene::Area;

/// The height of a node with no notes, and what each note adds.
pub const NODE_HEIGHT: i32 = 30;
pub const NOTE_HEIGHT: i32 = 14;

/// The space between one level and the next.
pub const LEVEL_GAP: i32 = 32;

/// The least space between two nodes of one level.
const SIBLING_GAP: i32 = 14;

/// How many levels fit in `height`, if one of them has a note.
pub fn levels_within(height: i32) -> usize {
    // The last level has no gap under it.
    let levels = (height + LEVEL_GAP - NOTE_HEIGHT) / (NODE_HEIGHT + LEVEL_GAP);
    levels.max(0) as usize
}

/// The width of the whole tree, with the outline of its rightmost node.
pub fn width(nodes: &[ViewNode]) -> i32 {
    let placed = nodes.iter().zip(middles(nodes));
    placed.map(|(node, middle)| middle + node.width / 2 + 1).fold(0, i32::max)
}

/// The box of each node.
pub fn areas(nodes: &[ViewNode]) -> Vec<Area> {
    let tops = level_tops(nodes);

    let mut areas = Vec::with_capacity(nodes.len());
    for (node, middle) in nodes.iter().zip(middles(nodes)) {
        let left = middle - node.width / 2;
        areas.push(Area::new(left, tops[node.level], node.width, node_height(node)));
    }
    areas
}

fn node_height(node: &ViewNode) -> i32 {
    NODE_HEIGHT + node.notes.len() as i32 * NOTE_HEIGHT
}

/// The top of each level. A level is as tall as its tallest node.
fn level_tops(nodes: &[ViewNode]) -> Vec<i32> {
    let mut tops = Vec::new();
    let mut top = 0;

    loop {
        let on_level = nodes.iter().filter(|node| node.level == tops.len());
        let Some(tallest) = on_level.map(node_height).max() else { return tops };

        tops.push(top);
        top += tallest + LEVEL_GAP;
    }
}

/// The left and right edges of a subtree on one level.
#[derive(Clone, Copy)]
struct LevelEdges {
    left: i32,
    right: i32,
}

impl LevelEdges {
    fn shifted(self, distance: i32) -> Self {
        Self { left: self.left + distance, right: self.right + distance }
    }
}

/// The edges of a subtree on each of its levels, from the top down.
type Contour = Vec<LevelEdges>;

/// The x of the middle of each node, with the leftmost edge of the tree at 0. Subtrees are pushed
/// together until they nearly touch, and each parent is centred over its children. In `nodes` the
/// root must be first, and every node must come after its parent.
fn middles(nodes: &[ViewNode]) -> Vec<i32> {
    if nodes.is_empty() {
        return Vec::new();
    }

    // From the leaves up, find each node's distance from its parent. A subtree's contour is its
    // left and right edges on each level, measured from the middle of its root.
    let mut offsets = vec![0; nodes.len()];
    let mut contours = vec![Contour::new(); nodes.len()];
    for (index, node) in nodes.iter().enumerate().rev() {
        // Set the children side by side, with the first at 0.
        let mut below = Contour::new();
        let mut last_offset = 0;
        for &child in &node.children {
            last_offset = pack_right(&mut below, take(&mut contours[child]));
            offsets[child] = last_offset;
        }

        // Move them so that the parent is midway between the first and the last.
        let shift = -(last_offset / 2);
        for &child in &node.children {
            offsets[child] += shift;
        }

        // This subtree's contour is the node itself, and then the levels of its children.
        let contour = &mut contours[index];
        contour.reserve(1 + below.len());
        contour.push(LevelEdges { left: -node.width / 2, right: node.width / 2 });
        contour.extend(below.into_iter().map(|edges| edges.shifted(shift)));
    }

    // From the root down, add each parent's place to its children's distances.
    let leftmost = contours[0].iter().map(|edges| edges.left).fold(0, i32::min);
    let mut middles = offsets;
    middles[0] = -leftmost;
    for (index, node) in nodes.iter().enumerate() {
        for &child in &node.children {
            middles[child] += middles[index];
        }
    }
    middles
}

/// Adds `subtree` at the right of `forest`, as near as it can go, and gives the offset of its root.
/// The first subtree of a forest stays at 0.
fn pack_right(forest: &mut Contour, subtree: Contour) -> i32 {
    let shared_levels = forest.iter().zip(&subtree);
    let clearances = shared_levels.map(|(placed, new)| placed.right + SIBLING_GAP - new.left);
    let offset = clearances.max().unwrap_or(0);

    for (level, edges) in subtree.into_iter().enumerate() {
        let edges = edges.shifted(offset);
        match forest.get_mut(level) {
            Some(placed) => placed.right = edges.right,
            None => forest.push(edges),
        }
    }
    offset
}
