//! Places a graph that is no tree in layers, after Sugiyama: arrows point downwards where they can,
//! and each layer is ordered by the mean position of its neighbours, which leaves few crossings.

use super::cluster::{Cluster, Placer, offset_of};
use super::layers::Layers;
use super::roles::Role;
use crate::figure::heap::NodeId;

/// How often the layers are sorted downwards and then upwards.
const SWEEPS: usize = 4;

/// A link, between two indexes among the nodes of its graph.
#[derive(Clone, Copy)]
struct Link {
    from: usize,
    to: usize,
    /// The x of its pointer, from the corner of the node that holds it.
    dot_x: i32,
    /// The side that its target belongs on, if its field is named for one.
    side: Option<Role>,
}

impl Link {
    /// Its ends in the order that they are to have from left to right, if it has a side.
    fn ends_in_order(&self) -> Option<(usize, usize)> {
        Some(if self.side? == Role::Left { (self.to, self.from) } else { (self.from, self.to) })
    }
}

/// A connected graph that is being placed.
struct Graph {
    /// Each node, with whatever hangs from it.
    units: Vec<Cluster>,
    /// The x of the middle of each node, from its corner.
    middles: Vec<i32>,
    links: Vec<Link>,
    /// The layer of each node, from 0 at the top.
    depths: Vec<usize>,
    /// The nodes of each layer, from left to right.
    layers: Vec<Vec<usize>>,
    /// The x of the corner of each node.
    xs: Vec<i32>,
    gap: i32,
}

impl Placer<'_> {
    /// Places the nodes of one graph in their `layers`.
    pub fn layered(&mut self, layers: &Layers, width: i32) -> Cluster {
        let nodes: Vec<NodeId> = layers.keys().copied().collect();
        let index_of = |id: NodeId| nodes.iter().position(|&node| node == id);
        let mut links = Vec::new();
        for &(hook, child) in self.plan.graph_links.keys() {
            if let Some((from, to)) = hook.node().and_then(index_of).zip(index_of(child)) {
                let holder = self.sample(nodes[from]);
                let dot_x = holder.cell_at(offset_of(hook)).centre().0;
                let cell = holder.node.cells.iter().find(|cell| cell.offset == offset_of(hook));
                let side = cell.and_then(|cell| Role::side_named(&cell.label));
                links.push(Link { from, to, dot_x, side });
            }
        }

        let depths: Vec<usize> = layers.values().copied().collect();
        let mut graph = Graph {
            units: nodes.iter().map(|&id| self.cluster(id, width)).collect(),
            middles: nodes.iter().map(|id| self.seats[id].size.0 / 2).collect(),
            links,
            layers: layers_of(&depths),
            depths,
            xs: vec![0; nodes.len()],
            gap: self.spacing.arrow,
        };
        graph.arrange();
        graph.keep_sides();

        for (index, &id) in nodes.iter().enumerate() {
            if let Some(wanted) = graph.wanted_x(index, Sweep::Down) {
                self.move_name_aside(id, graph.xs[index] - wanted);
            }
        }
        graph.into_cluster(self.spacing.level)
    }
}

/// Which neighbours a layer is ordered by.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sweep {
    /// Those above it.
    Down,
    /// Those below it.
    Up,
}

impl Graph {
    /// Orders and places the layers, and keeps the result that has the fewest crossings.
    fn arrange(&mut self) {
        let mut best: Option<(usize, Vec<i32>)> = None;
        for _ in 0..SWEEPS {
            for depth in 0..self.layers.len() {
                self.place_layer(depth, Sweep::Down);
            }
            let crossings = self.crossings();
            if best.as_ref().is_none_or(|(fewest, _)| crossings < *fewest) {
                best = Some((crossings, self.xs.clone()));
            }
            for depth in (0..self.layers.len()).rev() {
                self.place_layer(depth, Sweep::Up);
            }
        }
        self.xs = best.map(|(_, xs)| xs).unwrap_or_default();
    }

    /// Moves nodes to the right, until each left child is to the left of its parent and each right
    /// child to the right. Where the links contradict each other, some are left as they are.
    fn keep_sides(&mut self) {
        let mut pairs: Vec<(usize, usize)> =
            self.links.iter().filter_map(Link::ends_in_order).collect();
        if pairs.is_empty() {
            return;
        }
        let all_pairs = pairs.clone();
        pairs.retain(|&(left, right)| !all_pairs.contains(&(right, left)));

        let mut waiting: Vec<usize> = (0..self.units.len()).collect();
        waiting.sort_by_key(|&node| self.xs[node]);
        let mut free_xs = vec![i32::MIN / 2; self.layers.len()];
        while !waiting.is_empty() {
            let is_ready = |&node: &usize| {
                pairs.iter().all(|(left, right)| *right != node || !waiting.contains(left))
            };
            let next = waiting.iter().position(is_ready).unwrap_or(0);
            let node = waiting.remove(next);

            let bounds = self.units[node].bounds;
            let free_x = &mut free_xs[self.depths[node]];
            let mut x = self.xs[node].max(*free_x - bounds.x);
            for &(left, _) in pairs.iter().filter(|&&(_, right)| right == node) {
                x = x.max(self.xs[left] + self.middles[left]);
            }
            self.xs[node] = x;
            *free_x = x + bounds.right() + self.gap;
        }
    }

    /// The x that would put `node` at the mean of its neighbours on one side, if it has any.
    fn wanted_x(&self, node: usize, sweep: Sweep) -> Option<i32> {
        let is_counted = |other: usize| match sweep {
            Sweep::Down => self.depths[other] < self.depths[node],
            Sweep::Up => self.depths[other] > self.depths[node],
        };

        let mut pulls = Vec::new();
        for link in &self.links {
            if link.to == node && is_counted(link.from) {
                pulls.push(self.xs[link.from] + link.dot_x - self.middles[node]);
            } else if link.from == node && is_counted(link.to) {
                pulls.push(self.xs[link.to] + self.middles[link.to] - link.dot_x);
            }
        }
        pulls.iter().sum::<i32>().checked_div(pulls.len() as i32)
    }

    /// Sorts one layer by where its nodes want to be, and puts them as near there as they fit.
    fn place_layer(&mut self, depth: usize, sweep: Sweep) {
        let wish = |&node: &usize| (self.wanted_x(node, sweep).unwrap_or(self.xs[node]), node);
        let mut wishes: Vec<(i32, usize)> = self.layers[depth].iter().map(wish).collect();
        wishes.sort_by_key(|&(x, _)| x);

        // Nodes that are in each other's way move right, and then the whole layer moves back.
        let mut free_x = i32::MIN / 2;
        let mut pushed = 0;
        for &(wanted, node) in &wishes {
            let bounds = self.units[node].bounds;
            self.xs[node] = wanted.max(free_x - bounds.x);
            free_x = self.xs[node] + bounds.right() + self.gap;
            pushed += self.xs[node] - wanted;
        }
        for &(_, node) in &wishes {
            self.xs[node] -= pushed / wishes.len() as i32;
        }
        self.layers[depth] = wishes.into_iter().map(|(_, node)| node).collect();
    }

    /// How many pairs of links between the same two layers cross.
    fn crossings(&self) -> usize {
        let layers = |link: &Link| (self.depths[link.from], self.depths[link.to]);
        let tail = |link: &Link| self.xs[link.from] + link.dot_x;

        let mut count = 0;
        for first in &self.links {
            let crosses = |second: &&Link| {
                layers(first) == layers(second)
                    && tail(first) < tail(second)
                    && self.xs[first.to] > self.xs[second.to]
            };
            count += self.links.iter().filter(crosses).count();
        }
        count
    }

    /// The graph as one cluster, with `level_gap` between its layers.
    fn into_cluster(self, level_gap: i32) -> Cluster {
        let origin = self.layers[0].iter().map(|&node| self.xs[node]).min().unwrap_or(0);
        let mut cluster = Cluster::default();
        for (depth, layer) in self.layers.iter().enumerate() {
            let mut row = Cluster::default();
            for &node in layer {
                row.add(self.units[node].clone(), (self.xs[node] - origin, 0));
            }
            let y = if depth == 0 { 0 } else { cluster.bounds.bottom() + level_gap - row.bounds.y };
            cluster.add(row, (0, y));
        }
        cluster
    }
}

/// The nodes at each depth.
fn layers_of(depths: &[usize]) -> Vec<Vec<usize>> {
    let mut layers = vec![Vec::new(); depths.iter().max().map_or(0, |deepest| deepest + 1)];
    for (node, &depth) in depths.iter().enumerate() {
        layers[depth].push(node);
    }
    layers
}
