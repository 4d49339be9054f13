//! Which frames of a deep stack are drawn, and which are folded away.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::figure::style::Style;
use crate::trace::{FrameId, State};

/// How many pinned frames are saved from folding.
const MAX_PINNED: usize = 6;
/// How many frames of routines that `show` names are saved from folding.
const MAX_ASKED_FOR: usize = 100;

/// A part of the stack. The numbers are positions among the state's frames.
pub enum Stretch {
    /// One frame that is drawn, with any inner blocks that are open in it.
    Frame(usize),
    /// A run of frames that one small block stands for.
    Folded(Range<usize>),
}

/// The whole stack in stretches, oldest first.
pub fn stretches(state: &State<'_>, style: &Style<'_>, pinned: &[FrameId]) -> Vec<Stretch> {
    let is_activation =
        |&position: &usize| state.header.is_activation(state.frames[position].routine);
    let activations: Vec<usize> = (0..state.frames.len()).filter(is_activation).collect();
    let Some(&first) = activations.first() else { return Vec::new() };

    let mut stretches = Vec::new();
    let mut next = first;
    for index in drawn_indexes(state, style, &activations, pinned) {
        let position = activations[index];
        if next < position {
            stretches.push(Stretch::Folded(next..position));
        }
        stretches.push(Stretch::Frame(position));
        next = position + 1 + state.open_blocks(position).len();
    }

    if next < state.frames.len() {
        stretches.push(Stretch::Folded(next..state.frames.len()));
    }
    stretches
}

/// The frames that are drawn, as indexes into `activations`, which has their positions on the
/// stack. The others are folded away. Of a stack with more than `style.fold` frames, those drawn
/// are the oldest, the newest, the first few of `pinned`, which the figure is about, and those that
/// the user has asked for.
fn drawn_indexes(
    state: &State<'_>,
    style: &Style<'_>,
    activations: &[usize],
    pinned: &[FrameId],
) -> BTreeSet<usize> {
    let header = state.header;
    let count = activations.len();

    // The user may have chosen to show a routine (`true`) or to hide it (`false`). A stack may be
    // very deep, so that is looked up once for each routine.
    let choices: Vec<Option<bool>> =
        header.routine_ids().map(|id| style.choice_for_routine(header, id)).collect();
    let choice_at = |index: usize| choices[state.frames[activations[index]].routine.index()];

    let mut drawn = BTreeSet::new();
    if count <= style.fold {
        drawn.extend(0..count);
    } else {
        // A quarter of the room is for the oldest frames. The newest get the rest, less two places
        // that are left for the fold and for pinned frames. `style.fold` is at least 3.
        let oldest_count = (style.fold / 4).max(1);
        let newest_count = (style.fold - oldest_count - 2).max(1);
        drawn.extend(0..oldest_count);
        drawn.extend(count - newest_count..count);

        let asked_for = (0..count).rev().filter(|&index| choice_at(index) == Some(true));
        let index_of = |&id: &FrameId| state.frames[state.position(id)?].call_depth.checked_sub(1);
        drawn.extend(pinned.iter().filter_map(index_of).take(MAX_PINNED));
        drawn.extend(asked_for.take(MAX_ASKED_FOR));
        fill_single_gaps(&mut drawn);
    }

    // The frames of a hidden routine are folded, however short the stack is.
    drawn.retain(|&index| choice_at(index) != Some(false));
    drawn
}

/// Adds each position whose two neighbours are both `drawn`. A fold takes the room of a small
/// frame, so one frame alone is not worth folding.
fn fill_single_gaps(drawn: &mut BTreeSet<usize>) {
    let before_gaps = drawn.iter().filter(|&&position| drawn.contains(&(position + 2)));
    let gaps: Vec<usize> = before_gaps.map(|position| position + 1).collect();
    drawn.extend(gaps);
}
