//! How a frame that has just been entered will reach the names that are not its own.

use serde::Serialize;

use super::common::{CommonFacts, assigned_value, is_first_function, title, title_of};
use super::p_machine::call_level;
use crate::figure::prose::Prose;
use crate::figure::style::Style;
use crate::settings::{Access, Binding};
use crate::trace::{Field, Frame, Role, Routine, RoutineKind, State, Value};

const MAX_NAMES_LISTED: usize = 6;

/// The facts of every phrase that [`link`] may choose. Frames are given by their titles.
#[derive(Serialize)]
struct LinkFacts<'f> {
    #[serde(flatten)]
    common: CommonFacts,
    /// The routine that declares the callee.
    parent: &'f str,
    caller_routine: &'f str,
    caller_depth: i32,
    caller_is_block: bool,
    /// How many static links lead from the caller to the frame that encloses the callee.
    hops: i32,
    /// What held the closure, if the call was made through one.
    through: Option<&'f str>,
    /// The frame that the callee's display slot pointed to before the call.
    #[serde(rename = "saved")]
    saved_frame: Option<String>,
    /// The display slots that are deeper than the callee, and still point to a frame.
    #[serde(rename = "stale")]
    stale_slots: Vec<i32>,
    /// The number of the first display slot.
    #[serde(rename = "first")]
    first_slot: i32,
    /// Whether a display slot points to the new frame.
    sets_slot: bool,
    /// Whether no frame encloses the new one.
    is_outermost: bool,
    /// The last frame of the new frame's chain, where a local display lies.
    #[serde(rename = "home")]
    outermost_frame: Option<String>,
    #[serde(rename = "hides")]
    hidden_binding: Option<HiddenBinding<'f>>,
    /// Whether the frame has an environment link.
    #[serde(rename = "has_link")]
    has_environment_link: bool,
    /// The first few names that the frame binds.
    #[serde(rename = "own")]
    bound_names: Vec<&'f str>,
    /// Under static allocation, the lowest address of the routine's one record.
    #[serde(rename = "address")]
    record_address: Option<u64>,
    #[serde(rename = "remembered")]
    remembered_local: Option<RememberedLocal<'f>>,
}

/// Under dynamic scope, a variable of the frame `owner` that one of the new frame hides.
#[derive(Serialize)]
struct HiddenBinding<'f> {
    name: &'f str,
    owner: String,
    /// Whether it is a global that lies in no frame.
    is_global: bool,
}

/// A local variable that has a value on entry, as one in a static record has from the last call.
#[derive(Serialize)]
struct RememberedLocal<'f> {
    name: &'f str,
    value: String,
}

/// How the newest frame will reach the names that are not its own. There is nothing to say of the
/// main program or of `main`, which no routine calls, nor of an inner block.
pub fn link(state: &State<'_>, style: &Style<'_>) -> Option<Prose> {
    if state.header.is_p_machine() {
        return call_level(state, style);
    }

    let callee = state.top()?;
    if !state.header.is_activation(callee.routine) || is_first_function(state, callee) {
        return None;
    }

    let caller = state.function_frame(state.frame(callee.caller?)?);
    let facts = link_facts(state, callee, caller)?;
    let key = phrase_key(state, callee, caller, &facts);
    Some(style.say(key, facts))
}

/// The facts for the phrase that says how `callee`, which `caller` has just entered, will reach
/// names that are not its own. One set serves every way of doing so, and each phrase uses only
/// those that apply. There are none for the main program, which no routine declares.
fn link_facts<'f>(state: &State<'f>, callee: &Frame, caller: &Frame) -> Option<LinkFacts<'f>> {
    let header = state.header;
    let routine = &header[callee.routine];
    let caller_routine = &header[caller.routine];
    let caller_depth = header.nesting_depth(caller.routine);

    // A callee that takes the display slot for its depth saves what that held. Deeper slots are
    // stale if they still point to a frame, since the callee may not use them.
    let saved_frame = state.cell(callee, Role::SavedSlot).and_then(Value::frame);
    let stale_slots = (header.first_depth()..)
        .zip(&state.display)
        .filter(|(slot, frame)| *slot > routine.depth && frame.is_some())
        .map(|(slot, _)| slot);

    let bound_names = bound_fields(routine).map(|field| field.name.as_str());

    // Under static allocation a routine has one record, known by where FP would point in it.
    let record_start = routine.record.map(|fp| fp.wrapping_add_signed(routine.lowest_offset()));

    Some(LinkFacts {
        common: CommonFacts::new(state),
        parent: header.shown_name(routine.parent?),
        caller_routine: &caller_routine.name,
        caller_depth,
        caller_is_block: caller_routine.kind == RoutineKind::Block,
        // The callee's parent is one level shallower than the callee, and a direct call finds its
        // frame by following this many static links from the caller.
        hops: caller_depth + 1 - header.nesting_depth(callee.routine),
        through: state.called_through(callee),
        saved_frame: title_of(state, saved_frame),
        stale_slots: stale_slots.collect(),
        first_slot: header.first_depth(),
        sets_slot: state.display.contains(&Some(callee.id)),
        is_outermost: callee.static_link.is_none(),
        outermost_frame: state.chain(callee).last().map(|frame| title(state, frame)),
        hidden_binding: first_hidden_binding(state, callee),
        has_environment_link: routine.field(Role::EnvironmentLink).is_some(),
        bound_names: bound_names.take(MAX_NAMES_LISTED).collect(),
        record_address: record_start.map(|address| header.shown_address(address)),
        remembered_local: first_remembered_local(state, callee),
    })
}

/// The variables of `routine` that dynamic scope finds by name.
fn bound_fields(routine: &Routine) -> impl Iterator<Item = &Field> {
    routine.fields.iter().filter(|field| field.is_bound_by_name())
}

/// The first of the callee's names that hides an older binding, under dynamic scope.
fn first_hidden_binding<'f>(state: &State<'f>, callee: &Frame) -> Option<HiddenBinding<'f>> {
    let header = state.header;
    if !header.is_dynamic() {
        return None;
    }

    let binds = |frame: &Frame, name: &str| {
        bound_fields(&header[frame.routine]).any(|field| header.same_name(&field.name, name))
    };
    bound_fields(&header[callee.routine]).find_map(|field| {
        let owner = state.chain(callee).skip(1).find(|older| binds(older, &field.name))?;
        let is_global = header.is_startup(owner.routine);
        Some(HiddenBinding { name: &field.name, owner: title(state, owner), is_global })
    })
}

fn first_remembered_local<'f>(state: &State<'f>, callee: &Frame) -> Option<RememberedLocal<'f>> {
    let routine = &state.header[callee.routine];
    let mut locals = bound_fields(routine).filter(|field| field.role == Role::Local);

    locals.find_map(|field| {
        let value = assigned_value(state, callee, field)?;
        Some(RememberedLocal { name: &field.name, value })
    })
}

/// The key of the phrase that explains how `callee`, just entered, will reach names that are not
/// its own. That depends on the run's discipline: its settings for allocation, access and binding.
fn phrase_key(
    state: &State<'_>,
    callee: &Frame,
    caller: &Frame,
    facts: &LinkFacts<'_>,
) -> &'static str {
    let header = state.header;
    let discipline = header.discipline;

    // Under static allocation, the routine's one record has a fixed address.
    if header[callee.routine].record.is_some() {
        return "why.static-record";
    }

    // Deep and shallow access are the two ways to implement dynamic scope.
    let is_closure_call = facts.through.is_some();
    match discipline.access {
        Access::Deep | Access::Shallow if is_closure_call => return "why.dynamic-closure",
        Access::Deep => return "why.dynamic-deep",
        Access::Shallow => return "why.dynamic-shallow",
        _ => {}
    }

    // A closure needs an environment only if some frame encloses its routine.
    let needs_environment = is_closure_call && !facts.is_outermost;

    // With shallow binding a closure brings no environment, so one is found when it is called.
    if needs_environment && discipline.binding == Binding::Shallow {
        return "why.bound-late";
    }

    match discipline.access {
        Access::CopiedDisplay => "why.display-copied",
        Access::Display | Access::LocalDisplay if needs_environment => "why.display-closure",
        // A routine that declares no others has no need to enter its frame in the display.
        Access::Display | Access::LocalDisplay if !facts.sets_slot => "why.display-leaf",
        Access::LocalDisplay => "why.display-local",
        Access::Display => "why.display-set",
        _ => static_chain_key(state, callee, caller, facts),
    }
}

/// The phrase that says how the caller found the static link of `callee`.
fn static_chain_key(
    state: &State<'_>,
    callee: &Frame,
    caller: &Frame,
    facts: &LinkFacts<'_>,
) -> &'static str {
    if facts.is_outermost && state.header.has_startup() {
        "why.link-function"
    } else if facts.is_outermost {
        "why.link-none"
    } else if facts.through.is_some() {
        "why.link-closure"
    } else if state.header[callee.routine].kind == RoutineKind::Block {
        "why.link-block"
    } else if facts.hops == 0 {
        "why.link-child"
    } else if caller.routine == callee.routine {
        "why.link-self"
    } else if facts.hops == 1 {
        "why.link-sibling"
    } else {
        "why.link-outer"
    }
}
