//! Stacks the structures of a heap beside the column, each level with its variable if it can be.

use std::ops::Range;

use super::cluster::{Cluster, overlap};
use super::plan::Plan;
use super::{CELL_HEIGHT, HeapLayout, Spacing, Stage};
use crate::figure::column::PlacedOutlet;
use crate::figure::heap::{Heap, NodeId, Tail};
use crate::figure::scene::{Area, Position};
use crate::trace::Address;

/// A structure: a cluster that hangs from no other.
pub struct Group {
    pub cluster: Cluster,
    /// The address of the bucket in the column that it hangs from.
    pub bucket: Option<Address>,
    /// The figures from the first that has any of its nodes to the last.
    life: Range<usize>,
}

impl Group {
    pub fn new(cluster: Cluster, bucket: Option<Address>, plan: &Plan) -> Self {
        let lives = cluster.corners.iter().map(|(id, _)| plan.lives[id].clone());
        let life = lives.reduce(|all, life| all.start.min(life.start)..all.end.max(life.end));
        Self { cluster, bucket, life: life.unwrap_or_default() }
    }

    fn has(&self, id: NodeId) -> bool {
        self.cluster.corners.iter().any(|(member, _)| *member == id)
    }
}

/// What the structures are placed among.
pub struct Surroundings<'s> {
    /// The top left corner of the room for them.
    pub corner: Position,
    /// The width that structures which stand side by side may take.
    pub width: i32,
    /// A structure is moved down to be level with its variable only if it then ends above this.
    pub floor: i32,
    /// For each figure, where each arrow of its heap meets the column, if it does.
    pub outlets: &'s [Vec<Option<PlacedOutlet>>],
}

/// The room that a group takes, and for how long.
struct Claim {
    area: Area,
    life: Range<usize>,
    /// The first node of the group, and the y of its top.
    head: Option<NodeId>,
    head_y: i32,
}

impl HeapLayout<'_> {
    /// Gives every seat its corner, and returns the rectangle around them all.
    pub fn arrange(&mut self, heaps: &[&Heap], surroundings: &Surroundings<'_>) -> Area {
        let (x, y) = surroundings.corner;
        let mut extent = Area::new(x, y, 0, 0);
        let mut claims = Vec::new();
        for stage in &mut self.stages {
            claims = stage.arrange(heaps, surroundings, self.spacing, &claims);
            extent = claims.iter().fold(extent, |all, claim| all.union(claim.area));
        }
        extent
    }
}

impl Stage {
    /// Places the groups. One whose head also had one of the `earlier` claims, in the stage before,
    /// keeps the height of its head if it can.
    fn arrange(
        &mut self,
        heaps: &[&Heap],
        surroundings: &Surroundings<'_>,
        spacing: Spacing,
        earlier: &[Claim],
    ) -> Vec<Claim> {
        // The chains of a table have first claim. Then come the structures in the order of their
        // variables, so that those arrows do not cross, and last the ones that have none.
        let mut groups: Vec<(&Group, Option<i32>)> = Vec::new();
        for group in &self.groups {
            groups.push((group, self.level_of(group, heaps, surroundings)));
        }
        groups.sort_by_key(|&(group, level)| (group.bucket.is_none(), level.is_none(), level));

        let has_table = self.groups.iter().any(|group| group.bucket.is_some());
        let mut claims: Vec<Claim> = Vec::new();
        for (group, level) in groups {
            let rivals: Vec<Area> = claims
                .iter()
                .filter(|claim| overlap(&claim.life, &group.life))
                .map(|claim| claim.area)
                .collect();
            let mut area = match level {
                Some(level) => {
                    place_at_level(group, level, has_table, &rivals, surroundings, spacing)
                }
                None => place_after(group, &rivals, surroundings, spacing),
            };

            let bounds = group.cluster.bounds;
            let head = group.cluster.corners.first().map(|&(id, _)| id);
            if let Some(old) =
                earlier.iter().find(|claim| claim.head == head && group.bucket.is_none())
            {
                let kept = Area { y: old.head_y + bounds.y, ..area };
                if kept.y >= old.area.y.min(area.y) && sunk(kept, &rivals, spacing) == kept {
                    area = kept;
                }
            }

            for &(id, (x, y)) in &group.cluster.corners {
                let corner = (area.x - bounds.x + x, area.y - bounds.y + y);
                self.seats.entry(id).or_default().corner = corner;
            }
            let area = Area { height: area.height + self.lanes_under(group, heaps), ..area };
            claims.push(Claim { area, life: group.life.clone(), head, head_y: area.y - bounds.y });
        }
        claims
    }

    /// The extra room that `group` needs under it, for the arrows of the variables that point into
    /// it. There is always room for two: one to its head, and one along its foot.
    fn lanes_under(&self, group: &Group, heaps: &[&Heap]) -> i32 {
        const LANE_HEIGHT: i32 = 10;
        const MAX_LANES: usize = 3;

        let arrow_count = |heap: &&Heap| {
            let variables = heap.arrows.iter().filter(|arrow| matches!(arrow.from, Tail::Row(_)));
            variables.filter(|arrow| arrow.to.node().is_some_and(|id| group.has(id))).count()
        };
        let most = heaps[self.plan.figures.clone()].iter().map(arrow_count).fold(0, usize::max);
        let lanes = if group.bucket.is_some() { 0 } else { most.saturating_sub(2).min(MAX_LANES) };
        LANE_HEIGHT * lanes as i32
    }

    /// The y of the row that `group` belongs beside: its bucket, or else the oldest variable that
    /// points into it in the last figure where any does.
    fn level_of(
        &self,
        group: &Group,
        heaps: &[&Heap],
        surroundings: &Surroundings<'_>,
    ) -> Option<i32> {
        for figure in self.plan.figures.clone().rev() {
            for (arrow, outlet) in heaps[figure].arrows.iter().zip(&surroundings.outlets[figure]) {
                let is_its_own = match (arrow.from, group.bucket) {
                    (Tail::Bucket(_, address), Some(bucket)) => address == bucket,
                    (Tail::Cell(..), _) | (Tail::Row(_), Some(_)) => false,
                    (_, None) => arrow.to.node().is_some_and(|id| group.has(id)),
                };
                if is_its_own {
                    return outlet.map(|outlet| outlet.y);
                }
            }
        }
        None
    }
}

/// The room for `group` at the left, with its head as near to `level` as `rivals` allow.
fn place_at_level(
    group: &Group,
    level: i32,
    has_table: bool,
    rivals: &[Area],
    surroundings: &Surroundings<'_>,
    spacing: Spacing,
) -> Area {
    /// How far the root of a tree may rise beside the heading, which stands at the left.
    const HEADROOM: i32 = 16;
    /// The arrow to a root arrives this far above its middle, clear of the one to its left child.
    const ROOT_LIFT: i32 = 8;

    let (left, top) = surroundings.corner;
    let bounds = group.cluster.bounds;
    let top = if -bounds.x > 3 * CELL_HEIGHT { top - HEADROOM } else { top };
    let lift = if -bounds.x > CELL_HEIGHT && group.bucket.is_none() { ROOT_LIFT } else { 0 };
    let y = (level + lift - group.cluster.rise()).max(top);

    // Structures stay in the order of their variables, unless a table is among them.
    let top = rivals.last().filter(|_| !has_table).map_or(top, |last| last.bottom() + spacing.row);
    let highest = sunk(Area { x: left, y: top, ..bounds }, rivals, spacing);
    let y = y.max(top);
    let levelled = sunk(Area { x: left, y, ..bounds }, rivals, spacing);

    // A straight arrow is not worth a much taller figure.
    let is_affordable = levelled.bottom() <= surroundings.floor
        || levelled.y <= highest.y + 2 * CELL_HEIGHT
        || group.bucket.is_some();
    if is_affordable { levelled } else { highest }
}

/// The room for a group that no variable points to: beside the last of `rivals` if that is small,
/// and else under them all.
fn place_after(
    group: &Group,
    rivals: &[Area],
    surroundings: &Surroundings<'_>,
    spacing: Spacing,
) -> Area {
    let (left, top) = surroundings.corner;
    let bounds = group.cluster.bounds;

    if let Some(last) = rivals.last() {
        let x = last.right() + spacing.beside;
        let area = Area { x, y: last.bottom() - bounds.height, ..bounds };
        let is_alike =
            (last.height - bounds.height).abs() < CELL_HEIGHT && last.width < 2 * bounds.width;
        let is_free = area.y >= top && sunk(area, rivals, spacing) == area;
        if is_alike && is_free && area.right() <= left + surroundings.width {
            return area;
        }
    }

    let y = rivals.iter().map(|rival| rival.bottom() + spacing.row).fold(top, i32::max);
    Area { x: left, y, ..bounds }
}

/// `area`, moved down until it is clear of `rivals`.
fn sunk(mut area: Area, rivals: &[Area], spacing: Spacing) -> Area {
    while let Some(rival) = rivals.iter().find(|rival| rival.grown(spacing.row).meets(area)) {
        area.y = rival.bottom() + spacing.row;
    }
    area
}
