//! Where the nodes of a heap go, in each figure of a sequence.
//!
//! 1. `roles.rs` judges what each pointer field is for.
//! 2. `edges.rs` picks the pointers of a figure that make a forest, and `plan.rs` merges the
//!    forests of as many figures as it can into one. `relinking.rs` finds the tree in one that
//!    is half rotated.
//! 3. `shape.rs` measures a node. `cluster.rs` places each tree of the forest, and `layered.rs`
//!    each graph, in the layers that `layers.rs` finds.
//! 4. `arrange.rs` stacks those clusters beside the column, which gives each node its [`Seat`].
//!
//! The column must make room for what hangs from its buckets before it is laid out, and the last
//! step must know where its rows are. So [`HeapLayout::arrange`] is called apart from the rest.

mod arrange;
mod cluster;
mod edges;
mod layered;
mod layers;
mod plan;
mod relinking;
mod roles;
mod seat;
mod shape;

use std::collections::{BTreeMap, BTreeSet};

pub use arrange::Surroundings;
pub use roles::{Role, Roles};
pub use seat::PlacedNode;
pub use shape::{CELL_HEIGHT, PADDING, POINTER_WIDTH, Shaper, label_line};

use super::{Form, Heap, Node, NodeId, Status, Tail};
use crate::trace::Address;
use arrange::Group;
use cluster::{Cluster, Placer, row_heights};
use edges::Hook;
use layers::Layers;
use plan::Plan;
use seat::{LabelPlace, NamePlace, Seat, label_pattern};

/// The distances between nodes.
#[derive(Clone, Copy)]
pub struct Spacing {
    /// From one node of a list to the next.
    arrow: i32,
    /// From a table to what its cells point to.
    beside: i32,
    /// Between the lines of a list that is wrapped.
    line: i32,
    /// Between structures that stand over each other.
    row: i32,
    /// Between the levels of a tree.
    level: i32,
    /// Between subtrees.
    sibling: i32,
}

impl Spacing {
    /// The usual distances, each with `slack` more for arrows to pass through.
    pub fn with_slack(slack: i32) -> Self {
        Self {
            arrow: 34 + slack,
            beside: 44 + slack,
            line: 38 + slack,
            row: 20 + slack,
            level: 40 + slack,
            sibling: 12 + slack,
        }
    }
}

/// What is known of one node through the figures of a plan.
pub struct Occupant<'h> {
    /// The node, from the figure in which it has the most cells.
    node: &'h Node,
    /// The node in each figure that has it, with the word for its status there.
    appearances: Vec<(&'h Node, &'h str)>,
    /// Whether an arrow comes down to it from its parent.
    hangs: bool,
}

/// The layout of the figures of one plan.
struct Stage {
    plan: Plan,
    seats: BTreeMap<NodeId, Seat>,
    groups: Vec<Group>,
}

/// The seats of the nodes in each figure of a sequence.
pub struct HeapLayout<'h> {
    shaper: &'h Shaper,
    /// The word that marks a leak.
    leaked_word: &'h str,
    spacing: Spacing,
    stages: Vec<Stage>,
}

impl<'h> HeapLayout<'h> {
    /// Finds the structures in `heaps`, and lays each out by itself. Lists are wrapped to `width`.
    pub fn new(
        heaps: &[&Heap],
        shaper: &'h Shaper,
        leaked_word: &'h str,
        spacing: Spacing,
        width: i32,
    ) -> Self {
        let mut layout = Self { shaper, leaked_word, spacing, stages: Vec::new() };
        for plan in plan::plans(heaps, &shaper.roles) {
            let stage = layout.stage(&heaps[plan.figures.clone()], plan, width);
            layout.stages.push(stage);
        }
        layout
    }

    fn stage(&self, heaps: &[&Heap], plan: Plan, width: i32) -> Stage {
        let occupants = self.occupants(heaps, &plan);
        let arrows = heaps.last().into_iter().flat_map(|heap| &heap.arrows);
        let from_column = arrows.filter(|arrow| !matches!(arrow.from, Tail::Cell(..)));
        let entries: Vec<NodeId> = from_column.filter_map(|arrow| arrow.to.node()).collect();
        let graphs = layers::graphs(&plan, &entries);

        let seats = self.empty_seats(&labelled_nodes(heaps, &plan, &graphs), &plan, &occupants);
        let mut placer = Placer {
            plan: &plan,
            shaper: self.shaper,
            occupants: &occupants,
            spacing: self.spacing,
            seats,
        };

        let mut groups = Vec::new();
        for edge in plan.edges_from(None) {
            let Hook::Bucket(address) = edge.hook else { continue };
            groups.push(Group::new(placer.cluster(edge.child, width), Some(address), &plan));
        }

        for layers in &graphs {
            groups.push(Group::new(placer.layered(layers, width), None, &plan));
        }
        for root in plan.roots().filter(|root| !graphs.iter().any(|graph| graph.contains_key(root)))
        {
            groups.push(Group::new(placer.cluster(root, width), None, &plan));
        }

        let seats = placer.seats;
        Stage { plan, seats, groups }
    }

    fn occupants<'o>(&'o self, heaps: &[&'o Heap], plan: &Plan) -> BTreeMap<NodeId, Occupant<'o>> {
        let mut occupants = BTreeMap::new();
        for heap in heaps {
            for node in &heap.nodes {
                let occupant = occupants.entry(node.id).or_insert_with(|| Occupant {
                    node,
                    appearances: Vec::new(),
                    hangs: plan.hangs_below(node.id),
                });
                if node.status != Status::Freed && node.cells.len() >= occupant.node.cells.len() {
                    occupant.node = node;
                }
                occupant.appearances.push((node, self.status_word(heap, node)));
            }
        }
        occupants
    }

    /// The word after the name of `node`. Of a structure that has leaked, only the head has it.
    fn status_word(&self, heap: &Heap, node: &Node) -> &'h str {
        let is_leaked = |id| heap.node(id).is_some_and(|other| other.status == Status::Leaked);
        let is_marked = is_leaked(node.id) && heap.heads(is_leaked).contains(&node.id);
        if is_marked { self.leaked_word } else { "" }
    }

    /// A seat for each node, with its size and a place for labels if it is `labelled`.
    fn empty_seats(
        &self,
        labelled: &BTreeSet<NodeId>,
        plan: &Plan,
        occupants: &BTreeMap<NodeId, Occupant<'_>>,
    ) -> BTreeMap<NodeId, Seat> {
        let mut seats = BTreeMap::new();
        for (&id, occupant) in occupants {
            let mut seat = Seat::default();
            for (node, _) in &occupant.appearances {
                let outline = self.shaper.shape(node, &seat.heights).outline;
                seat.size = (seat.size.0.max(outline.width), seat.size.1.max(outline.height));
            }

            // Labels keep out of the way of the arrow from a parent, unless children are below.
            let has_children =
                plan.edges_from(Some(id)).iter().any(|edge| plan.hangs_below(edge.child));
            if labelled.contains(&id) {
                let is_below = occupant.hangs && !has_children;
                seat.labels = if is_below { LabelPlace::Below } else { LabelPlace::Above };
            }
            if occupant.node.form == Form::Array && !occupant.hangs {
                seat.name = NamePlace::After;
            }
            seats.insert(id, seat);
        }
        seats
    }

    /// The height that each bucket of the column needs, by its address.
    pub fn bucket_heights(&self) -> BTreeMap<Address, i32> {
        let mut heights = BTreeMap::new();
        for stage in &self.stages {
            let chains = stage
                .groups
                .iter()
                .filter_map(|group| Some((group.bucket?, group.cluster.clone())));
            let (addresses, clusters): (Vec<Address>, Vec<Cluster>) = chains.unzip();
            for (address, needed) in addresses.into_iter().zip(row_heights(&clusters, self.spacing))
            {
                let height = heights.entry(address).or_default();
                *height = needed.max(*height);
            }
        }
        heights
    }

    /// The nodes of `heap` in their seats, as they are in the figure with this `index`.
    pub fn place<'n>(&self, index: usize, heap: &'n Heap) -> Vec<PlacedNode<'n>> {
        let Some(stage) = self.stages.iter().find(|stage| stage.plan.figures.contains(&index))
        else {
            return Vec::new();
        };

        let mut patterns_shown = BTreeSet::new();
        let mut placed = Vec::new();
        for node in &heap.nodes {
            let Some(seat) = stage.seats.get(&node.id) else { continue };
            let has_labels = seat.labels != LabelPlace::Nowhere
                && label_pattern(node).is_none_or(|pattern| patterns_shown.insert(pattern));

            let shape = self.shaper.shape(node, &seat.heights);
            placed.push(PlacedNode::new(
                node,
                shape,
                seat,
                has_labels,
                self.status_word(heap, node),
            ));
        }
        placed
    }
}

/// The nodes that have labels in some of `heaps`: every array, and enough records for each figure
/// to name each field once. Those nearest to the start of their structures are chosen.
fn labelled_nodes(heaps: &[&Heap], plan: &Plan, graphs: &[Layers]) -> BTreeSet<NodeId> {
    let layer = |id: NodeId| graphs.iter().find_map(|graph| graph.get(&id)).copied().unwrap_or(0);

    let mut labelled = BTreeSet::new();
    for heap in heaps {
        let mut nodes: Vec<&Node> = heap.nodes.iter().collect();
        nodes.sort_by_cached_key(|node| {
            (!labelled.contains(&node.id), layer(node.id), plan.rank(node.id))
        });

        let mut patterns = BTreeSet::new();
        for node in nodes {
            if label_pattern(node).is_none_or(|pattern| patterns.insert(pattern)) {
                labelled.insert(node.id);
            }
        }
    }
    labelled
}
