//! Lanes for the arrows down one side of a column: short ones inside, and no two along each other.

use std::ops::RangeInclusive;

/// From the column to the innermost lane.
pub const FIRST: i32 = 24;
const SPACING: i32 = 14;

/// Something beside the column that arrows must pass outside of.
pub struct Obstacle {
    pub heights: RangeInclusive<i32>,
    pub width: i32,
}

pub fn overlap(one: &RangeInclusive<i32>, other: &RangeInclusive<i32>) -> bool {
    one.start() <= other.end() && other.start() <= one.end()
}

/// For each arrow, given the heights that it spans, the distance of its lane from the column.
pub fn assign(spans: &[RangeInclusive<i32>], obstacles: &[Obstacle]) -> Vec<i32> {
    let mut order: Vec<usize> = (0..spans.len()).collect();
    order.sort_by_key(|&arrow| spans[arrow].end() - spans[arrow].start());
    let mut lanes = vec![0; spans.len()];
    for (done, &arrow) in order.iter().enumerate() {
        let span = &spans[arrow];
        let beside = || order[..done].iter().filter(|&&other| overlap(span, &spans[other]));
        let within = beside().filter(|&&other| {
            span.contains(spans[other].start()) && span.contains(spans[other].end())
        });
        let passed = obstacles.iter().filter(|obstacle| overlap(span, &obstacle.heights));
        let least = within
            .map(|&other| lanes[other] + 1)
            .chain(passed.map(|obstacle| obstacle.width + 8))
            .max();
        let mut lane = FIRST;
        while Some(lane) < least || beside().any(|&other| lanes[other] == lane) {
            lane += SPACING;
        }
        lanes[arrow] = lane;
    }
    lanes
}

/// The order, from the display outwards, of the lanes for its arrows. Each is given by the height
/// at which it leaves its slot and the height at which it arrives.
pub fn display_order(arrows: &[(i32, i32)]) -> Vec<usize> {
    const NEAR: i32 = 7;
    let mut waiting: Vec<usize> = (0..arrows.len()).collect();
    // An arrow turns before those whose slots it would otherwise cross in front of.
    waiting.sort_by_key(|&arrow| match arrows[arrow] {
        (from, to) if to < from => from,
        (from, _) => -from,
    });
    let mut order = Vec::new();
    while !waiting.is_empty() {
        // One that arrives level with another's slot must wait until that one has turned away.
        let is_free = |&arrow: &usize| {
            waiting
                .iter()
                .all(|&other| other == arrow || (arrows[other].0 - arrows[arrow].1).abs() >= NEAR)
        };
        order.push(waiting.remove(waiting.iter().position(is_free).unwrap_or(0)));
    }
    order
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_arrows_go_inside_and_distant_ones_share_a_lane() {
        assert_eq!(assign(&[0..=300, 0..=100, 200..=300], &[]), [FIRST + SPACING, FIRST, FIRST]);
    }

    #[test]
    fn a_chain_of_overlapping_arrows_needs_only_two_lanes() {
        let lanes = assign(&[0..=60, 50..=110, 100..=160, 150..=210], &[]);
        assert_eq!(lanes, [FIRST, FIRST + SPACING, FIRST, FIRST + SPACING]);
    }

    #[test]
    fn an_arrow_passes_outside_a_label() {
        assert!(assign(&[0..=100], &[Obstacle { heights: 40..=56, width: 70 }])[0] > 70);
    }
}
