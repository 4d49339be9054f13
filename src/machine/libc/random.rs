//! The numbers that glibc's `rand` draws.

use std::collections::VecDeque;

/// Each number is the sum of the two that came so many before it.
const LONG_LAG: usize = 31;
const SHORT_LAG: usize = 3;

/// An additive lagged Fibonacci generator.
pub(super) struct RandomNumbers {
    /// The last sums, oldest first.
    recent: VecDeque<u32>,
}

impl RandomNumbers {
    /// The generator as `srand(seed)` leaves it.
    pub fn seeded(seed: u32) -> Self {
        // The first values come from the "minimal standard" generator of Park and Miller.
        const MULTIPLIER: i64 = 16_807;
        const MODULUS: i64 = i32::MAX as i64;

        let first = i64::from(seed.max(1) as i32);
        let values = std::iter::successors(Some(first), |last| {
            Some((last * MULTIPLIER).rem_euclid(MODULUS))
        });
        let mut recent: VecDeque<u32> = values.take(LONG_LAG).map(|value| value as u32).collect();
        recent.rotate_left(SHORT_LAG);

        // Ten rounds are thrown away, since they still show the seed.
        let mut generator = Self { recent };
        for _ in 0..10 * LONG_LAG {
            generator.draw();
        }
        generator
    }

    /// The next number, from 0 to `RAND_MAX`.
    pub fn draw(&mut self) -> u32 {
        let sum = self.recent[0].wrapping_add(self.recent[LONG_LAG - SHORT_LAG]);
        self.recent.pop_front();
        self.recent.push_back(sum);
        sum >> 1
    }
}

impl Default for RandomNumbers {
    fn default() -> Self {
        Self::seeded(1)
    }
}
