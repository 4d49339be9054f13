//! The part of an activation tree that is drawn, and where each node goes.

use serde_json::json;

use super::collect::{Activation, FIRST_CALLS};
use crate::figure::prose::shorten;
use crate::figure::scene::{Ink, Line};
use crate::figure::style::Style;
use crate::settings::Part;
use crate::trace::{FrameId, Header};

/// A longer live path has its middle folded.
const LONGEST_PATH: usize = 10;
const GAP: i32 = 14;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    Live,
    Finished,
    /// Stands for calls that are not drawn.
    Fold,
}

pub struct Node {
    pub frame: Option<FrameId>,
    pub label: Line,
    /// Its result, and how many calls below it are folded away.
    pub notes: Vec<Line>,
    pub tint: Ink,
    pub standing: Standing,
    pub level: usize,
    pub children: Vec<usize>,
    pub width: i32,
}

/// The root is the first node.
pub struct View {
    pub nodes: Vec<Node>,
    /// Whether every activation so far has a node.
    pub is_whole: bool,
}

/// How much may be shown.
#[derive(Clone, Copy)]
pub struct Room {
    pub width: i32,
    pub nodes: usize,
    pub levels: usize,
}

struct Builder<'b> {
    style: &'b Style<'b>,
    nodes: Vec<Node>,
    /// Finished nodes whose calls are not shown yet, the highest first.
    closed: Vec<(usize, &'b Activation)>,
    /// Whether a live activation's finished calls are only counted, for want of room.
    is_cut: bool,
}

impl View {
    /// Shows the live path, then opens finished subtrees from the top down while there is room.
    pub fn new(header: &Header, path: &[Activation], room: Room, style: &Style<'_>) -> Self {
        let fits = |nodes: &[Node]| nodes.len() <= room.nodes && extent(nodes) <= room.width;
        let mut builder = Builder { style, nodes: Vec::new(), closed: Vec::new(), is_cut: false };
        for breadth in [usize::MAX, 7, 5, 4, 3, 2, 1, 0] {
            (builder.nodes, builder.closed) = (Vec::new(), Vec::new());
            builder.live_path(path, breadth, room.levels);
            if fits(&builder.nodes) {
                break;
            }
        }
        let mut unopened = 0;
        while let Some(next) =
            (0..builder.closed.len()).min_by_key(|&at| builder.nodes[builder.closed[at].0].level)
        {
            let (index, activation) = builder.closed.remove(next);
            let is_hidden = style.choice_for_routine(header, activation.routine) == Some(false);
            let can_open = !is_hidden
                && !activation.calls.is_empty()
                && builder.nodes[index].level + 1 < room.levels;
            unopened += usize::from(
                !(can_open
                    && [usize::MAX, 5, 3]
                        .into_iter()
                        .any(|breadth| builder.open(index, activation, breadth, fits))),
            );
        }
        let is_whole = unopened == 0
            && !builder.is_cut
            && builder.nodes.iter().all(|node| node.standing != Standing::Fold);
        Self { nodes: builder.nodes, is_whole }
    }

    /// The middle of each node, across, with the leftmost edge at 0.
    pub fn positions(&self) -> Vec<i32> {
        positions(&self.nodes)
    }

    pub fn width(&self) -> i32 {
        extent(&self.nodes)
    }
}

impl<'b> Builder<'b> {
    fn add(&mut self, parent: Option<usize>, mut node: Node) -> usize {
        let index = self.nodes.len();
        node.level = parent.map_or(0, |parent| self.nodes[parent].level + 1);
        self.nodes.push(node);
        parent.into_iter().for_each(|parent| self.nodes[parent].children.push(index));
        index
    }

    fn node(&self, activation: &Activation, standing: Standing, folded: u64) -> Node {
        let result = activation
            .result
            .as_ref()
            .filter(|_| self.style.parts.choice(Part::Results) == Some(true));
        let result = result
            .map(|result| self.style.text("tree.result", json!({ "result": shorten(result, 24) })));
        let folded =
            (folded > 0).then(|| self.style.text("tree.folded", json!({ "count": folded })));
        let notes: Vec<Line> =
            result.into_iter().chain(folded).map(|note| Line::sans(note, 12).muted()).collect();
        let label = Line::sans(shorten(&activation.label, 44), 14);
        let width =
            notes.iter().map(Line::width).fold(label.clone().bold().width(), i32::max).max(24) + 22;
        let tint = Ink::of_routine(activation.routine);
        Node {
            frame: Some(activation.frame),
            label,
            notes,
            tint,
            standing,
            level: 0,
            children: Vec::new(),
            width,
        }
    }

    fn fold(&mut self, parent: Option<usize>, key: &str, count: u64) -> usize {
        let label = Line::sans(self.style.text(key, json!({ "count": count })), 13).muted();
        let width = label.width() + 20;
        self.add(
            parent,
            Node {
                frame: None,
                label,
                notes: Vec::new(),
                tint: Ink::Panel,
                standing: Standing::Fold,
                level: 0,
                children: Vec::new(),
                width,
            },
        )
    }

    fn live_path(&mut self, path: &'b [Activation], breadth: usize, levels: usize) {
        let kept = levels.min(LONGEST_PATH) - 1;
        let (start, end) = (kept.div_ceil(3), kept - kept.div_ceil(3));
        let middle = if path.len() > start + end + 1 { start..path.len() - end } else { 0..0 };
        let mut parent = None;
        for at in (0..middle.start).chain(middle.end..path.len()) {
            if at == middle.end && !middle.is_empty() {
                parent = Some(self.fold(parent, "tree.more-levels", middle.len() as u64));
            }
            let index = self.add(parent, self.node(&path[at], Standing::Live, 0));
            match breadth > 0 && self.nodes[index].level + 1 < levels {
                true => self.calls(index, &path[at], breadth),
                false => {
                    let below = path[at].dropped
                        + path[at].calls.iter().map(|call| 1 + call.below).sum::<u64>();
                    let Node { notes, width, .. } = self.node(&path[at], Standing::Live, below);
                    (self.nodes[index].notes, self.nodes[index].width) = (notes, width);
                    self.is_cut |= below > 0;
                }
            }
            parent = Some(index);
        }
    }

    /// Adds the finished calls of an activation, in no more than `breadth` nodes.
    fn calls(&mut self, parent: usize, activation: &'b Activation, breadth: usize) {
        let calls = &activation.calls[..];
        let (first, last) = match calls.len() + usize::from(activation.dropped > 0) {
            all if all > breadth => (breadth / 2, (breadth - 1) / 2),
            _ if activation.dropped > 0 => (FIRST_CALLS, calls.len() - FIRST_CALLS),
            _ => (calls.len(), 0),
        };
        let between = &calls[first..calls.len() - last];
        let folded = activation.dropped + between.iter().map(|call| 1 + call.below).sum::<u64>();
        calls[..first].iter().for_each(|call| self.finished(parent, call));
        if folded > 0 {
            self.fold(Some(parent), "tree.more-calls", folded);
        }
        calls[calls.len() - last..].iter().for_each(|call| self.finished(parent, call));
    }

    fn finished(&mut self, parent: usize, call: &'b Activation) {
        let index = self.add(Some(parent), self.node(call, Standing::Finished, call.below));
        if call.below > 0 {
            self.closed.push((index, call));
        }
    }

    /// Shows the calls of a finished node, and takes them away again if they do not fit.
    fn open(
        &mut self,
        index: usize,
        activation: &'b Activation,
        breadth: usize,
        fits: impl Fn(&[Node]) -> bool,
    ) -> bool {
        let (nodes, closed) = (self.nodes.len(), self.closed.len());
        let opened =
            Node { level: self.nodes[index].level, ..self.node(activation, Standing::Finished, 0) };
        let shut = std::mem::replace(&mut self.nodes[index], opened);
        self.calls(index, activation, breadth);
        let fitted = fits(&self.nodes);
        if !fitted {
            self.nodes.truncate(nodes);
            self.closed.truncate(closed);
            self.nodes[index] = shut;
        }
        fitted
    }
}

fn extent(nodes: &[Node]) -> i32 {
    nodes
        .iter()
        .zip(positions(nodes))
        .map(|(node, middle)| middle + node.width / 2 + 1)
        .max()
        .unwrap_or(0)
}

/// Subtrees are pushed together until they nearly touch, and a parent stands midway over its calls.
fn positions(nodes: &[Node]) -> Vec<i32> {
    // First each node's distance from its parent, from the leaves up. A subtree's outline is its
    // left and right edge on each level, measured from its root.
    let mut across = vec![0; nodes.len()];
    let mut outlines: Vec<Vec<(i32, i32)>> = vec![Vec::new(); nodes.len()];
    for (index, node) in nodes.iter().enumerate().rev() {
        let mut outline: Vec<(i32, i32)> = Vec::new();
        for &child in &node.children {
            let own = std::mem::take(&mut outlines[child]);
            across[child] = outline
                .iter()
                .zip(&own)
                .map(|(left, right)| left.1 + GAP - right.0)
                .max()
                .unwrap_or(0);
            for (level, (from, to)) in own
                .into_iter()
                .map(|(from, to)| (from + across[child], to + across[child]))
                .enumerate()
            {
                match outline.get_mut(level) {
                    Some(edges) => edges.1 = to,
                    None => outline.push((from, to)),
                }
            }
        }
        let middle = node.children.last().map_or(0, |&last| across[last] / 2);
        node.children.iter().for_each(|&child| across[child] -= middle);
        let below = outline.into_iter().map(|(from, to)| (from - middle, to - middle));
        outlines[index] = std::iter::once((-node.width / 2, node.width / 2)).chain(below).collect();
    }
    if let Some(root) = across.first_mut() {
        *root = -outlines[0].iter().map(|(left, _)| *left).min().unwrap_or(0);
    }
    for (index, node) in nodes.iter().enumerate() {
        node.children.iter().for_each(|&child| across[child] += across[index]);
    }
    across
}
