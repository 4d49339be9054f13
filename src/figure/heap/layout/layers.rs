//! Finds the graphs of a plan, and the layer of each of their nodes.
//!
//! A link that would close a cycle is left out, and will point upwards. Each node then lies one
//! layer under the lowest that points to it.

use std::collections::{BTreeMap, VecDeque};

use super::plan::Plan;
use crate::figure::heap::NodeId;

/// The nodes of a connected graph, each with its layer, from 0 at the top.
pub type Layers = BTreeMap<NodeId, usize>;

/// A link between two nodes.
#[derive(Clone, Copy)]
struct Link {
    from: NodeId,
    to: NodeId,
    /// The first figure that has it.
    since: usize,
}

/// The graphs that links make of the roots of `plan`. `entries` are the nodes that variables point
/// to, of which one is to be at the top of a graph that has cycles.
pub fn graphs(plan: &Plan, entries: &[NodeId]) -> Vec<Layers> {
    let mut homes: BTreeMap<NodeId, NodeId> = plan.roots().map(|id| (id, id)).collect();
    let mut links = Vec::new();
    for (&(hook, to), &since) in &plan.graph_links {
        let Some(from) = hook.node() else { continue };
        let Some((&kept, &merged)) = homes.get(&from).zip(homes.get(&to)) else { continue };

        links.push(Link { from, to, since });
        for home in homes.values_mut().filter(|home| **home == merged) {
            *home = kept;
        }
    }

    let mut links_by_home: BTreeMap<NodeId, Vec<Link>> = BTreeMap::new();
    for link in links {
        links_by_home.entry(homes[&link.from]).or_default().push(link);
    }
    links_by_home.values().map(|links| layers_of(links, entries)).collect()
}

/// The layers of the graph of `links`, from whichever of `entries` turns the fewest of them upwards.
fn layers_of(links: &[Link], entries: &[NodeId]) -> Layers {
    const MAX_TRIALS: usize = 4;

    let is_member = |id: &NodeId| links.iter().any(|link| link.from == *id);
    let starts = entries.iter().copied().filter(is_member).take(MAX_TRIALS);
    let trials = starts.chain([links[0].from]).map(|start| acyclic_links(links, start));
    let downward = trials.min_by_key(|kept| links.len() - kept.len()).unwrap_or_default();

    let mut layers: Layers = links.iter().flat_map(|link| [(link.from, 0), (link.to, 0)]).collect();
    while let Some(link) = downward.iter().find(|link| layers[&link.to] <= layers[&link.from]) {
        layers.insert(link.to, layers[&link.from] + 1);
    }
    layers
}

/// As many of `links` as make no cycle. The oldest are kept first, so that a new link moves no
/// node, and then those that are nearest to `start`.
fn acyclic_links(links: &[Link], start: NodeId) -> Vec<Link> {
    // A link that is made later is no short cut for those before it.
    let mut orders: BTreeMap<usize, Vec<NodeId>> = BTreeMap::new();
    let mut distance = |link: &Link| {
        let order = orders.entry(link.since).or_insert_with(|| {
            let made = links.iter().copied().filter(|other| other.since <= link.since);
            reached_from(&made.collect::<Vec<_>>(), start)
        });
        order.iter().position(|&node| node == link.from).unwrap_or(order.len())
    };

    let mut candidates = links.to_vec();
    candidates.sort_by_cached_key(|link| (link.since, distance(link)));

    let mut kept = Vec::new();
    for link in candidates {
        if !reached_from(&kept, link.to).contains(&link.from) {
            kept.push(link);
        }
    }
    kept
}

/// The nodes that `links` lead to from `start`, nearest first.
fn reached_from(links: &[Link], start: NodeId) -> Vec<NodeId> {
    let mut reached = vec![start];
    let mut queue = VecDeque::from([start]);
    while let Some(node) = queue.pop_front() {
        for link in links.iter().filter(|link| link.from == node) {
            if !reached.contains(&link.to) {
                reached.push(link.to);
                queue.push_back(link.to);
            }
        }
    }
    reached
}
