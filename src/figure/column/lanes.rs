//! Lanes for the arrows down one side of a column: short ones inside, and no two along each other.
//!
//! A lane is a vertical line, known by its distance from the column. An arrow's span is the range
//! of y that it covers in its lane.

use std::ops::RangeInclusive;

/// From the column to the innermost lane.
const FIRST_LANE: i32 = 24;
const LANE_SPACING: i32 = 14;
/// The least distance from an obstacle to a lane that passes it.
const OBSTACLE_CLEARANCE: i32 = 8;

/// Something beside the column that arrows must pass outside of.
pub struct LaneObstacle {
    pub span: RangeInclusive<i32>,
    /// How far it reaches out from the column.
    pub width: i32,
}

/// Whether two spans have any y in common.
pub fn overlap(first: &RangeInclusive<i32>, second: &RangeInclusive<i32>) -> bool {
    first.start() <= second.end() && second.start() <= first.end()
}

fn encloses(outer: &RangeInclusive<i32>, inner: &RangeInclusive<i32>) -> bool {
    outer.contains(inner.start()) && outer.contains(inner.end())
}

/// Chooses a lane for each arrow down one side of a column, given the range of y that each spans. A
/// lane is a vertical line, and is given as its distance from the column.
///
/// This is a greedy colouring of intervals: the shortest arrow chooses first, and each takes the
/// innermost lane that it can.
pub fn assign(spans: &[RangeInclusive<i32>], obstacles: &[LaneObstacle]) -> Vec<i32> {
    let mut shortest_first: Vec<usize> = (0..spans.len()).collect();
    shortest_first.sort_by_key(|&arrow| spans[arrow].end() - spans[arrow].start());

    let mut lanes = vec![0; spans.len()];
    for (placed_count, &arrow) in shortest_first.iter().enumerate() {
        let span = &spans[arrow];
        let placed = &shortest_first[..placed_count];

        // Going outside an arrow that it encloses saves two crossings. `min_lane` is only a lower
        // bound on the distance, which the search below rounds up to a lane.
        let mut min_lane = FIRST_LANE;
        for &inner in placed.iter().filter(|&&other| encloses(span, &spans[other])) {
            min_lane = min_lane.max(lanes[inner] + 1);
        }
        for obstacle in obstacles.iter().filter(|obstacle| overlap(span, &obstacle.span)) {
            min_lane = min_lane.max(obstacle.width + OBSTACLE_CLEARANCE);
        }

        let is_taken = |lane: i32| {
            placed.iter().any(|&other| lanes[other] == lane && overlap(span, &spans[other]))
        };
        let mut lane = FIRST_LANE;
        while lane < min_lane || is_taken(lane) {
            lane += LANE_SPACING;
        }
        lanes[arrow] = lane;
    }
    lanes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_arrows_go_inside_and_distant_ones_share_a_lane() {
        assert_eq!(
            assign(&[0..=300, 0..=100, 200..=300], &[]),
            [FIRST_LANE + LANE_SPACING, FIRST_LANE, FIRST_LANE]
        );
    }

    #[test]
    fn a_chain_of_overlapping_arrows_needs_only_two_lanes() {
        let lanes = assign(&[0..=60, 50..=110, 100..=160, 150..=210], &[]);
        assert_eq!(
            lanes,
            [FIRST_LANE, FIRST_LANE + LANE_SPACING, FIRST_LANE, FIRST_LANE + LANE_SPACING]
        );
    }

    #[test]
    fn an_arrow_passes_outside_a_label() {
        assert!(assign(&[0..=100], &[LaneObstacle { span: 40..=56, width: 70 }])[0] > 70);
    }
}
