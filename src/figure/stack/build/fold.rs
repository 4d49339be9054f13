//! Which frames of a deep stack are drawn, and which are folded away.

use std::collections::BTreeSet;
use std::iter;
use std::ops::Range;

use crate::figure::style::Style;
use crate::trace::{BlockId, Frame, FrameId, Owner, RunPoint, State};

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

    if style.folds_recursion {
        let is_wanted = |index: usize| {
            choice_at(index) == Some(true) || is_of_concern(state, activations[index], pinned)
        };
        for run in waiting_runs(state, activations, is_wanted) {
            drawn.retain(|index| !run.contains(index));
        }
    }

    // The frames of a hidden routine are folded, however short the stack is.
    drawn.retain(|&index| choice_at(index) != Some(false));
    drawn
}

/// The runs of frames that wait for a call of their own routine, and would each send an arrow into
/// the heap. They are indexes into `activations`. A frame that `is_wanted` is in no run.
fn waiting_runs(
    state: &State<'_>,
    activations: &[usize],
    is_wanted: impl Fn(usize) -> bool,
) -> Vec<Range<usize>> {
    let routine_at = |index: usize| state.frames[activations[index]].routine;

    let mut runs: Vec<Range<usize>> = Vec::new();
    for index in 0..activations.len() - 1 {
        if routine_at(index) != routine_at(index + 1) || is_wanted(index) {
            continue;
        }
        match runs.last_mut() {
            Some(run) if run.end == index => run.end += 1,
            _ => runs.push(index..index + 1),
        }
    }

    let has_arrow = |index: usize| !blocks_held(state, activations[index]).is_empty();
    runs.retain(|run| run.len() > 1 && run.clone().any(has_arrow));
    runs
}

/// Whether a sentence may be about the frame at `position`: it is `pinned`, one of its variables
/// has just changed, or one points to the block that has just been freed.
fn is_of_concern(state: &State<'_>, position: usize, pinned: &[FrameId]) -> bool {
    let has_changed = |frame: &Frame| {
        let fields = &state.header[frame.routine].fields;
        let written = state.written_by_step().unwrap_or_default();
        fields.iter().any(|field| written.contains(&frame.address(field)))
    };
    let dangles = match state.point {
        RunPoint::Dispose(freed) => blocks_held(state, position).contains(&freed),
        _ => false,
    };
    dangles
        || with_blocks(state, position)
            .any(|frame| pinned.contains(&frame.id) || has_changed(frame))
}

/// The heap blocks that the variables of the frame at `position` point to.
fn blocks_held(state: &State<'_>, position: usize) -> Vec<BlockId> {
    let mut blocks = Vec::new();
    for frame in with_blocks(state, position) {
        for field in &state.header[frame.routine].fields {
            blocks.extend(state.memory.get(frame.address(field)).owner().and_then(Owner::block));
        }
    }
    blocks
}

/// The frame at `position`, and the inner blocks that are open in it.
fn with_blocks<'s>(state: &'s State<'_>, position: usize) -> impl Iterator<Item = &'s Frame> {
    iter::once(&state.frames[position]).chain(state.open_blocks(position))
}

/// Adds each position whose two neighbours are both `drawn`. A fold takes the room of a small
/// frame, so one frame alone is not worth folding.
fn fill_single_gaps(drawn: &mut BTreeSet<usize>) {
    let before_gaps = drawn.iter().filter(|&&position| drawn.contains(&(position + 2)));
    let gaps: Vec<usize> = before_gaps.map(|position| position + 1).collect();
    drawn.extend(gaps);
}
