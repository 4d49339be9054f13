//! Which frames of a deep stack are drawn, and which are folded away.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::figure::style::Style;
use crate::trace::{FrameId, State};

/// Places among the state's frames.
pub enum Stretch {
    Frame(usize),
    Folded(Range<usize>),
}

/// The oldest and the newest frames are kept, and so are the first few of `pinned`.
pub fn stretches(state: &State<'_>, style: &Style<'_>, pinned: &[FrameId]) -> Vec<Stretch> {
    const MAX_PINNED: usize = 6;
    const MAX_ASKED_FOR: usize = 100;
    let (frames, count) = (&state.frames, state.frames.len());
    let choices: Vec<Option<bool>> =
        state.header.routine_ids().map(|id| style.choice_for_routine(state.header, id)).collect();
    let choice = |at: usize| choices[frames[at].routine.index()];
    let mut kept: BTreeSet<usize> = (0..count.min(style.fold)).collect();
    if count > style.fold {
        let oldest = (style.fold / 4).max(1);
        kept = (0..oldest).chain(count - (style.fold - oldest - 2).max(1)..count).collect();
        kept.extend(pinned.iter().filter_map(|&id| state.position(id)).take(MAX_PINNED));
        kept.extend((0..count).rev().filter(|&at| choice(at) == Some(true)).take(MAX_ASKED_FOR));
        // A fold takes the room of a small frame, so one frame alone is not worth folding.
        let alone = kept.iter().filter(|&&at| kept.contains(&(at + 2))).map(|at| at + 1);
        kept.extend(alone.collect::<Vec<_>>());
    }
    kept.retain(|&at| choice(at) != Some(false));
    let mut stretches = Vec::new();
    let mut next = 0;
    for at in kept.into_iter().chain([count]) {
        stretches.extend((next < at).then_some(Stretch::Folded(next..at)));
        stretches.extend((at < count).then_some(Stretch::Frame(at)));
        next = at + 1;
    }
    stretches
}
