//! Finds moments in a run: plays it once, with a search for each moment watching.

use std::collections::BTreeSet;

use super::search::MomentSearch;
use super::{Moments, Trigger, missed};
use crate::source::Diagnostic;
use crate::trace::{Flow, Recording, State, replay};

/// Where a moment is in a run. Hits sort in the order of the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hit {
    /// The machine stands there once this many events have been applied.
    pub event_count: u64,
    /// How many instructions have run. For `step`, this may be later than the last event.
    pub step: u64,
}

impl Hit {
    /// The place at which `state` stands.
    pub fn here(state: &State<'_>) -> Self {
        Self { event_count: state.event_count, step: state.step }
    }
}

/// Finds where in a run the `moments` are. A moment is a user's description of points in the run,
/// such as `enter f #2` or `every return`, and a hit is one place that it selects.
///
/// The hits are in the order of the run, which is played no further than is needed. It is an error
/// if a moment never comes, or if there are more than `max_hits`.
pub fn find(
    recording: &dyn Recording,
    moments: &Moments,
    max_hits: u64,
) -> Result<Vec<Hit>, Diagnostic> {
    let mut searches = Vec::new();
    for moment in &moments.0 {
        searches.push(MomentSearch::new(recording.header(), moment, max_hits)?);
    }

    // When a block was lost is known only afterwards, so that takes a pass of its own.
    for search in searches.iter_mut().filter(|search| matches!(search.trigger, Trigger::Leak)) {
        let end = replay(recording, |_, _| Flow::Continue(()))?;
        search.leaks = end.losses().iter().map(|loss| loss.hit.event_count).collect();
    }

    let last_state = replay(recording, |state, event| {
        for search in &mut searches {
            search.watch(state, event);
        }

        // A search is settled once the rest of the run cannot change what it selects.
        let is_done = searches.iter().all(MomentSearch::is_settled)
            || searches.iter().any(MomentSearch::has_too_many);
        if is_done { Flow::Break(()) } else { Flow::Continue(()) }
    })?;

    // Two moments may name one place, which then counts once.
    let hits: BTreeSet<Hit> = searches.iter().flat_map(MomentSearch::selected).copied().collect();
    if hits.len() as u64 > max_hits {
        return Err(too_many_moments(max_hits));
    }

    // A run that failed has no known end: its last, deepest or every moment would be a guess. A
    // user who asks for the moment `error` expects the failure, though.
    if !moments.includes_error()
        && let Some(unsettled) = searches.iter().find(|search| !search.is_settled())
        && let Some(failure) = last_state.failure()
    {
        let text = &unsettled.moment.text;
        return Err(failure.note(format!("the run stopped before `{text}` was found")));
    }

    if let Some(fruitless) = searches.iter().find(|search| search.selected().is_empty()) {
        return Err(missed::explain(fruitless, &last_state));
    }
    Ok(hits.into_iter().collect())
}

fn too_many_moments(max_hits: u64) -> Diagnostic {
    Diagnostic::error(format!("these moments are more than max-figures, {max_hits}")).hint(
        "narrow them to one routine or by a condition, as in 'every enter f when n < 3', or \
         raise --max-figures",
    )
}
