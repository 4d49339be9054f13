//! What can be taught when a variable of another routine is reached: by a lookup, or by a thunk.

use super::{Lesson, Score, Survey};
use crate::trace::{Frame, FrameId, NonLocalAccess, State, ThunkId, Value};

/// So many frames that a lookup passes over show that its route is not the chain of calls.
const ENOUGH_SKIPPED_FRAMES: u64 = 3;
/// A lookup into a record that has outlived its call is worth this many links.
const OUTLIVING_BONUS: u64 = 100;

/// The merit of a search under dynamic scope. It teaches the most where static scope would have
/// found another variable.
const SEARCH_AGREES: u64 = 1;
const SEARCH_DIFFERS: u64 = 2;

/// How many thunks are remembered, to see whether they later find something else.
const MAX_THUNKS: usize = 32;

/// What a thunk found when it first ran for one activation.
pub(super) struct ThunkSighting {
    thunk: ThunkId,
    /// The newest frame at the time.
    frame: FrameId,
    address: Value,
    /// What the cell at that address held.
    content: Value,
}

impl Survey {
    /// A non-local variable has been reached while `top` is the newest frame.
    pub(super) fn watch_access(&mut self, state: &State<'_>, top: &Frame, reach: &NonLocalAccess) {
        if let Some(score) = self.lookup_score(state, top, reach) {
            self.offer(Lesson::Lookup, score, state);
        }
    }

    /// How good an example this use of a non-local variable is, for the figure in the notes that
    /// shows how a name is looked up. `top` is the newest frame. A score is a merit, and then a
    /// tie-break.
    ///
    /// It is `None` if the lookup cannot be drawn, or if it is a search that cannot beat the
    /// example that is kept.
    fn lookup_score(
        &self,
        state: &State<'_>,
        top: &Frame,
        access: &NonLocalAccess,
    ) -> Option<Score> {
        let header = state.header;
        // In a thunk, which evaluates an argument passed by name, an older frame is running.
        let running = state.running().unwrap_or(top);
        let site = &header[access.site];

        let holder = access.frame.and_then(|id| state.frame(id));
        // To an inner block, the variables of its function are local.
        let is_own = site
            .owner
            .is_some_and(|owner| header.function_of(owner) == header.function_of(running.routine));
        let is_in_own_frame = holder.is_some_and(|holder| {
            state.function_frame(holder).id == state.function_frame(running).id
        });
        if header.is_inner_block(running.routine) && (is_own || is_in_own_frame) {
            return None;
        }

        let frames_above = match access.frame.and_then(|id| state.position(id)) {
            Some(position) => (state.frames.len() - 1 - position) as u64,
            // The variable is not on the stack.
            None => 0,
        };

        // `site.owner` is the routine that declares the variable, if that is known before the run,
        // and `holder` is the frame that has it now.
        match (site.owner, holder) {
            // Static links are followed, or a display is used. More levels make a better example,
            // and a record that has outlived its call the best. Frames that are passed over show
            // that the route is not the chain of calls.
            (Some(declarer), Some(holder)) => {
                let hops = (header[running.routine].depth - header[declarer].depth).max(0) as u64;
                let merit = if holder.outlives { hops + OUTLIVING_BONUS } else { hops };
                let skipped = frames_above.saturating_sub(hops);
                Some(Score::new(merit, skipped.min(ENOUGH_SKIPPED_FRAMES)))
            }

            // The variable is static. If its routine is not active, there is no frame to draw a
            // lookup to.
            (Some(declarer), None) if self.live_count(declarer) == 0 => None,
            (Some(_), None) => Some(Score::PLAIN),

            // Under dynamic scope the name is searched for. That teaches the most where static
            // scope would have found another variable.
            (None, _) => {
                // Once no search can do better, the name need not be resolved a second time.
                let unbeatable = Score::new(SEARCH_DIFFERS, ENOUGH_SKIPPED_FRAMES);
                if self.has_example(Lesson::Lookup, unbeatable) {
                    return None;
                }

                let lexical = header.variable(running.routine, &site.name);
                let lexical_owner = lexical.map(|(routine, _)| routine);
                let differs = lexical_owner != holder.map(|frame| frame.routine);
                let merit = if differs { SEARCH_DIFFERS } else { SEARCH_AGREES };
                Some(Score::new(merit, frames_above.min(ENOUGH_SKIPPED_FRAMES)))
            }
        }
    }

    /// `thunk` has found `address` while `frame` is the newest. A thunk is best seen twice,
    /// finding something else the second time.
    pub(super) fn watch_thunk(
        &mut self,
        state: &State<'_>,
        thunk: ThunkId,
        frame: FrameId,
        address: Value,
    ) {
        let content = address.address().map_or(Value::Unset, |cell| state.memory.get(cell));

        // A bare name or number does not show that an argument is evaluated again.
        let argument = state.header.source.slice(state.header[thunk].span);
        let is_compound = !argument.chars().all(char::is_alphanumeric);

        let first = self.thunks.iter().find(|seen| seen.thunk == thunk && seen.frame == frame);
        if let Some(first) = first {
            let has_changed = first.address != address || first.content != content;
            if has_changed && is_compound {
                self.offer(Lesson::ThunkAgain, Score::PLAIN, state);
            }
            return;
        }

        self.offer(Lesson::Thunk, Score::of(is_compound), state);
        if self.thunks.len() < MAX_THUNKS {
            self.thunks.push(ThunkSighting { thunk, frame, address, content });
        }
    }
}
