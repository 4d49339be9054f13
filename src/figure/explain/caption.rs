//! The headline and the caption of a moment: which sentences to say, and in what order.

use serde::Serialize;

use super::common::{CommonFacts, title, title_of};
use super::leak::Leaks;
use super::link::link;
use super::lookup::Lookup;
use super::news::{has_news, leak_reminder, news};
use super::nodes::allocator_in;
use super::occasion::occasion;
use super::parameters::{closure_made, passing};
use super::relink::dangling;
use crate::figure::prose::Prose;
use crate::figure::style::Style;
use crate::trace::{Allocator, Frame, Role, RunPoint, State};

/// A few words that say what is happening.
pub fn headline(state: &State<'_>, style: &Style<'_>) -> Prose {
    if matches!(state.point, RunPoint::Access(_))
        && let Some(lookup) = Lookup::current(state)
    {
        return lookup.headline(state, style);
    }

    if matches!(state.point, RunPoint::Statement { .. } | RunPoint::Error(..) | RunPoint::Between)
        && let Some(news) = news(state, style)
    {
        return news.headline;
    }

    let (key, facts) = occasion(state);
    style.say(&format!("headline.{key}"), facts)
}

/// A headline that looks ahead: if the statement that is about to run will look up a non-local
/// variable, it tells of that lookup. Otherwise it is the moment's [`headline`].
pub fn headline_with_lookahead(state: &State<'_>, style: &Style<'_>) -> Prose {
    match Lookup::current(state).filter(|_| !has_news(state)) {
        Some(lookup) => lookup.headline(state, style),
        None => headline(state, style),
    }
}

/// A sentence or two that say why the stack and the heap are as they are.
pub fn caption(state: &State<'_>, style: &Style<'_>) -> Prose {
    if let Some(news) = news(state, style) {
        // The news is of the statement before, so where the run stands is told after it.
        let (key, facts) = occasion(state);
        let standing =
            matches!(key, "line" | "marker").then(|| style.say(&format!("why.{key}"), facts));
        return Prose::join([news.sentences, news.reminder].into_iter().chain(standing), " ");
    }

    let leaks = Leaks::new(state);
    let is_busy = matches!(state.point, RunPoint::New(_) | RunPoint::Dispose(_) | RunPoint::Enter);
    let of_leaks = if is_busy {
        leaks.reminder(style)
    } else {
        Prose::join([leaks.latest(style), leaks.earlier(style)], " ")
    };
    Prose::join([occasion_caption(state, style), of_leaks], " ")
}

/// The sentences for the kind of point at which the run stands, with nothing of leaks.
pub fn occasion_caption(state: &State<'_>, style: &Style<'_>) -> Prose {
    if let Some(lookup) = Lookup::current(state) {
        return lookup.sentences(state, style);
    }

    let (key, facts) = occasion(state);
    let first = match key {
        // There is no `why.enter`: what matters about a new frame is how it is linked.
        "enter" => link(state, style),
        _ => Some(style.say(&format!("why.{key}"), facts)),
    };
    let second = match key {
        "enter" => closure_made(state, style).or_else(|| passing(state, style)),
        "return" => slot_restored(state, style),
        "line" | "marker" => dangling(state, style)
            .or_else(|| state.losses().is_empty().then(|| visibility(state, style))),
        _ => None,
    };
    Prose::join([first, second].into_iter().flatten(), " ")
}

/// The facts of `why.memory`.
#[derive(Serialize)]
struct MemoryFacts {
    #[serde(flatten)]
    common: CommonFacts,
    /// The names of the first few blocks that no pointer leads to.
    leaked: Vec<String>,
    static_cells: u32,
    /// How many blocks from `new` are on the heap, and the language's words for them.
    blocks: usize,
    allocator: Allocator,
    /// Whether the heap holds the elements of any dynamic array.
    arrays: bool,
    /// How many records have outlived their calls.
    kept: usize,
}

/// What lies in each part of the data area, and why there.
pub fn memory(state: &State<'_>, style: &Style<'_>) -> Prose {
    const MAX_LEAKS_NAMED: usize = 4;

    // A change to the heap, or an error, matters more than a survey of the whole.
    let is_eventful = match &state.point {
        RunPoint::New(_) | RunPoint::Dispose(_) | RunPoint::Release(_) | RunPoint::Error(..) => {
            true
        }
        RunPoint::Return(gone) => gone.outlives,
        _ => false,
    };
    if is_eventful {
        return caption(state, style);
    }

    let leaked = state.leaked().into_iter().filter(|id| !state.blocks[id].is_array);
    let facts = MemoryFacts {
        common: CommonFacts::new(state),
        leaked: leaked.take(MAX_LEAKS_NAMED).map(|id| state.header.block_name(id)).collect(),
        static_cells: state.header.static_size,
        blocks: state.blocks.values().filter(|block| !block.is_array).count(),
        allocator: allocator_in(state.header, 0),
        arrays: state.blocks.values().any(|block| block.is_array),
        kept: state.retained_frames.values().filter(|frame| frame.outlives).count(),
    };
    Prose::join([style.say("why.memory", facts), leak_reminder(state, style)], " ")
}

/// The facts of `why.visible`.
#[derive(Serialize)]
struct VisibilityFacts {
    #[serde(flatten)]
    common: CommonFacts,
    /// The titles of the nearest few frames whose variables are visible.
    chain: Vec<String>,
    /// How many more frames are visible.
    more: usize,
    /// How many active frames are not visible.
    unseen: usize,
}

/// Which frames the running routine can see.
fn visibility(state: &State<'_>, style: &Style<'_>) -> Prose {
    const MAX_FRAMES_NAMED: usize = 4;

    let common = CommonFacts::new(state);
    if state.header.is_flat() {
        return style.say("why.visible-flat", common);
    }

    let visible = visible_outer_frames(state);
    if state.header.has_startup() && visible.is_empty() {
        let unseen = state.call_depth().saturating_sub(1);
        let facts = VisibilityFacts { common, chain: Vec::new(), more: 0, unseen };
        return style.say("why.visible-function", facts);
    }

    let chain: Vec<String> =
        visible.iter().take(MAX_FRAMES_NAMED).map(|frame| title(state, frame)).collect();
    let more = visible.len() - chain.len();

    // The newest frame sees itself. A record that has outlived its call is not an active frame.
    let active_and_visible = 1 + visible.iter().filter(|frame| !frame.outlives).count();
    let unseen = state.call_depth().saturating_sub(active_and_visible);

    style.say("why.visible", VisibilityFacts { common, chain, more, unseen })
}

/// The other frames whose variables the newest frame can see, nearest first.
fn visible_outer_frames<'s>(state: &'s State<'_>) -> Vec<&'s Frame> {
    let Some(top) = state.top() else { return Vec::new() };
    let outer = state.chain(state.function_frame(top)).skip(1);
    let mut visible: Vec<&Frame> =
        outer.filter(|frame| state.header.is_activation(frame.routine)).collect();

    // Static globals are visible to all, though no link leads to them.
    if let [main, _, ..] = state.frames.as_slice()
        && state.header.is_activation(main.routine)
        && visible.last().is_none_or(|outermost| outermost.id != main.id)
    {
        visible.push(main);
    }
    visible
}

/// The facts of `why.unbound`.
#[derive(Serialize)]
struct UnboundFacts<'f> {
    #[serde(flatten)]
    common: CommonFacts,
    /// The title of the frame that has returned.
    gone: String,
    /// The first few names whose saved bindings it put back.
    bound: Vec<&'f str>,
}

/// The facts of `why.slot-restored`.
#[derive(Serialize)]
struct SlotRestoredFacts<'f> {
    #[serde(flatten)]
    common: CommonFacts,
    /// The title of the frame that has returned.
    gone: String,
    slot: i32,
    /// The title of the frame that the slot points to again.
    saved: Option<String>,
    /// What held the closure, if the call was made through one.
    through: Option<&'f str>,
}

/// Just after a return, says what the frame that has gone put back: the older bindings of its names
/// in the name table, or else the old value of its display slot. There is nothing to say at any
/// other point of the run, or of a frame that saved neither.
pub fn slot_restored(state: &State<'_>, style: &Style<'_>) -> Option<Prose> {
    const MAX_BINDINGS_NAMED: usize = 6;

    let RunPoint::Return(gone) = &state.point else { return None };
    let routine = &state.header[gone.routine];

    // Under shallow access, a frame saves a slot of the name table for each name that it binds.
    let bound: Vec<&str> = routine
        .fields
        .iter()
        .filter(|field| field.role == Role::SavedBinding)
        .take(MAX_BINDINGS_NAMED)
        .map(|field| field.name.as_str())
        .collect();
    if !bound.is_empty() {
        let facts =
            UnboundFacts { common: CommonFacts::new(state), gone: title(state, gone), bound };
        return Some(style.say("why.unbound", facts));
    }

    let saved_slot = state.cell(gone, Role::SavedSlot)?;
    let facts = SlotRestoredFacts {
        common: CommonFacts::new(state),
        gone: title(state, gone),
        // A display has one slot for each nesting depth.
        slot: routine.depth,
        saved: title_of(state, saved_slot.frame()),
        through: state.called_through(gone),
    };
    Some(style.say("why.slot-restored", facts))
}

/// The facts of `why.deepest`.
#[derive(Serialize)]
struct DeepestFacts {
    #[serde(flatten)]
    common: CommonFacts,
    /// How many activations the whole run has.
    activations: u64,
}

/// Why the height of the stack is what a program costs in memory.
pub fn deepest(state: &State<'_>, style: &Style<'_>, activations: u64) -> Prose {
    style.say("why.deepest", DeepestFacts { common: CommonFacts::new(state), activations })
}
