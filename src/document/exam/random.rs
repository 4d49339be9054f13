//! The only source of chance in an exam.
//!
//! A seed must give the same papers in every release, so the generator is here and never changes.

/// Mixes a list of numbers into one, by a round of SplitMix64 for each.
pub fn hash(numbers: &[u64]) -> u64 {
    let mut state: u64 = 0;
    for &number in numbers {
        state = (state ^ number).wrapping_add(0x9e37_79b9_7f4a_7c15);
        state = (state ^ (state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        state = (state ^ (state >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        state ^= state >> 31;
    }
    state
}
