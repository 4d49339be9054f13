//! The part of an activation tree that there is room to show.

use std::mem::replace;

use super::collect::{ActivationNode, FIRST_CALLS, activation_count};
use super::layout;
use super::node::{NodeStatus, ViewNode};
use crate::figure::style::Style;
use crate::settings::Blanks;
use crate::trace::Header;

/// A live path that is longer than this has its middle folded.
const MAX_PATH_LENGTH: usize = 10;

/// A breadth is the most nodes that the finished calls of one activation may take. These are the
/// breadths that are tried in turn: for the live path, and for opening a finished node.
const PATH_BREADTHS: [usize; 8] = [usize::MAX, 7, 5, 4, 3, 2, 1, 0];
const OPENING_BREADTHS: [usize; 3] = [usize::MAX, 5, 3];

/// The nodes that are shown.
pub struct TreeView {
    /// The root comes first, and each node comes after its parent.
    pub nodes: Vec<ViewNode>,
    /// Whether every activation so far has a node.
    pub is_complete: bool,
}

/// How much a view may show.
#[derive(Clone, Copy)]
pub struct ViewLimits {
    pub width: i32,
    pub nodes: usize,
    pub levels: usize,
}

impl TreeView {
    /// Shows the live path, then opens finished subtrees from the top down while there is room.
    pub fn new(
        header: &Header,
        live_path: &[ActivationNode],
        limits: ViewLimits,
        style: &Style<'_>,
    ) -> Self {
        let mut builder = ViewBuilder {
            header,
            style,
            limits,
            nodes: Vec::new(),
            closed: Vec::new(),
            has_hidden_calls: false,
        };
        builder.fit_live_path(live_path);
        builder.open_finished_nodes();

        let has_folds = builder.nodes.iter().any(|node| node.status == NodeStatus::Fold);
        Self { nodes: builder.nodes, is_complete: !has_folds && !builder.has_hidden_calls }
    }

    pub fn width(&self) -> i32 {
        layout::width(&self.nodes)
    }

    /// Leaves every activation but the root to be labelled.
    pub fn leave_blanks(&mut self, blanks: &Blanks) {
        for node in self.nodes.iter_mut().skip(1) {
            if node.status != NodeStatus::Fold {
                node.leave_blank(blanks);
            }
        }
    }
}

struct ViewBuilder<'b> {
    header: &'b Header,
    style: &'b Style<'b>,
    limits: ViewLimits,
    nodes: Vec<ViewNode>,
    /// The finished nodes whose calls are not shown yet.
    closed: Vec<ClosedNode<'b>>,
    /// Whether any node's calls are only counted in a note.
    has_hidden_calls: bool,
}

/// A finished activation that has made calls, and the index of its node.
#[derive(Clone, Copy)]
struct ClosedNode<'b> {
    index: usize,
    activation: &'b ActivationNode,
}

impl<'b> ViewBuilder<'b> {
    fn fits(&self) -> bool {
        self.nodes.len() <= self.limits.nodes && layout::width(&self.nodes) <= self.limits.width
    }

    /// Whether a node at `level` may have children.
    fn has_room_below(&self, level: usize) -> bool {
        level + 1 < self.limits.levels
    }

    /// The level of a child of `parent`. A node with no parent is the root.
    fn level_under(&self, parent: Option<usize>) -> usize {
        parent.map_or(0, |parent| self.nodes[parent].level + 1)
    }

    /// Adds `node` as the last child of `parent`, and gives its index.
    fn add(&mut self, parent: Option<usize>, mut node: ViewNode) -> usize {
        let index = self.nodes.len();
        node.level = self.level_under(parent);
        self.nodes.push(node);

        if let Some(parent) = parent {
            self.nodes[parent].children.push(index);
        }
        index
    }

    /// Adds the live path, with as many of its finished calls as fit. The path itself is added even
    /// if it does not fit.
    fn fit_live_path(&mut self, path: &'b [ActivationNode]) {
        for breadth in PATH_BREADTHS {
            self.nodes.clear();
            self.closed.clear();

            self.add_live_path(path, breadth);
            if self.fits() {
                return;
            }
        }
    }

    fn add_live_path(&mut self, path: &'b [ActivationNode], breadth: usize) {
        let max_length = self.limits.levels.min(MAX_PATH_LENGTH);
        if path.len() <= max_length {
            self.add_live_nodes(None, path, breadth);
            return;
        }

        // The fold takes one level. A third of the others go to the oldest activations, and the rest
        // to the newest.
        let shown = max_length - 1;
        let oldest_count = shown.div_ceil(3);
        let folded_count = path.len() - shown;
        let oldest = &path[..oldest_count];
        let newest = &path[oldest_count + folded_count..];

        let above_fold = self.add_live_nodes(None, oldest, breadth);
        let fold = ViewNode::fold("tree.more-levels", folded_count as u64, self.style);
        let fold = self.add(above_fold, fold);
        self.add_live_nodes(Some(fold), newest, breadth);
    }

    /// Adds a stretch of the live path under `parent`, and gives the index of its last node.
    fn add_live_nodes(
        &mut self,
        mut parent: Option<usize>,
        activations: &'b [ActivationNode],
        breadth: usize,
    ) -> Option<usize> {
        for activation in activations {
            let shows_calls = breadth > 0 && self.has_room_below(self.level_under(parent));
            let hidden = if shows_calls { 0 } else { activation.descendants };
            if hidden > 0 {
                self.has_hidden_calls = true;
            }

            // The finished calls come first, so the live one stands at their right.
            let node = ViewNode::for_activation(activation, NodeStatus::Live, hidden, self.style);
            let index = self.add(parent, node);
            if shows_calls {
                self.add_calls(index, activation, breadth);
            }
            parent = Some(index);
        }
        parent
    }

    /// Adds the finished calls of `activation` under `parent`, in no more than `breadth` nodes: the
    /// first calls, a fold for those in the middle if they are not all shown, and the last calls.
    fn add_calls(&mut self, parent: usize, activation: &'b ActivationNode, breadth: usize) {
        let calls = activation.calls.as_slice();

        // Calls that were let go need a fold in any case, at the place where they were.
        let has_dropped = activation.dropped > 0;
        let nodes_needed = if has_dropped { calls.len() + 1 } else { calls.len() };
        let middle = if nodes_needed > breadth {
            breadth / 2..calls.len() - (breadth - 1) / 2
        } else if has_dropped {
            FIRST_CALLS..FIRST_CALLS
        } else {
            calls.len()..calls.len()
        };

        for call in &calls[..middle.start] {
            self.add_finished(parent, call);
        }

        let folded = activation.dropped + activation_count(&calls[middle.clone()]);
        if folded > 0 {
            self.add(Some(parent), ViewNode::fold("tree.more-calls", folded, self.style));
        }

        for call in &calls[middle.end..] {
            self.add_finished(parent, call);
        }
    }

    /// Adds a finished call as a closed node, whose note counts all that is below it.
    fn add_finished(&mut self, parent: usize, activation: &'b ActivationNode) {
        let hidden = activation.descendants;
        let node = ViewNode::for_activation(activation, NodeStatus::Finished, hidden, self.style);
        let index = self.add(Some(parent), node);

        if hidden > 0 {
            self.closed.push(ClosedNode { index, activation });
        }
    }

    /// Opens as many closed nodes as fit, those nearest the root first.
    fn open_finished_nodes(&mut self) {
        while let Some(closed) = self.take_highest_closed() {
            let is_opened = self.may_open(closed)
                && OPENING_BREADTHS.into_iter().any(|breadth| self.try_open(closed, breadth));

            if !is_opened {
                self.has_hidden_calls = true;
            }
        }
    }

    /// Takes the first of the closed nodes that are nearest the root.
    fn take_highest_closed(&mut self) -> Option<ClosedNode<'b>> {
        let candidates = self.closed.iter().enumerate();
        let (position, _) = candidates.min_by_key(|(_, closed)| self.nodes[closed.index].level)?;
        Some(self.closed.remove(position))
    }

    /// A node stays closed if the user has hidden its routine, if none of its calls was kept, or if
    /// it is on the last level.
    fn may_open(&self, ClosedNode { index, activation }: ClosedNode<'_>) -> bool {
        let is_hidden =
            self.style.choice_for_routine(self.header, activation.routine) == Some(false);
        !is_hidden && !activation.calls.is_empty() && self.has_room_below(self.nodes[index].level)
    }

    /// Shows the calls of a closed node, and takes them away again if they do not fit. Gives whether
    /// they stay.
    fn try_open(
        &mut self,
        ClosedNode { index, activation }: ClosedNode<'b>,
        breadth: usize,
    ) -> bool {
        let node_count = self.nodes.len();
        let closed_count = self.closed.len();

        // An open node has no note of folded calls, so it may be narrower.
        let mut open_node =
            ViewNode::for_activation(activation, NodeStatus::Finished, 0, self.style);
        open_node.level = self.nodes[index].level;
        let closed_node = replace(&mut self.nodes[index], open_node);

        self.add_calls(index, activation, breadth);
        if self.fits() {
            return true;
        }

        self.nodes.truncate(node_count);
        self.closed.truncate(closed_count);
        self.nodes[index] = closed_node;
        false
    }
}
