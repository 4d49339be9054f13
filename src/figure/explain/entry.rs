//! What there is to say about a frame that has just been entered.

use serde_json::json;

use super::{facts, title, title_of, with};
use crate::figure::prose::Prose;
use crate::figure::style::Style;
use crate::trace::{Field, Frame, FrameId, Meaning, Role, RoutineId, State, Value};

/// How the newest frame got its static link, or what it did to the display.
pub fn link(state: &State<'_>, style: &Style<'_>) -> Option<Prose> {
    let header = state.header;
    let top = state.top()?;
    let (routine, caller) = (&header[top.routine], state.frame(top.caller?)?);
    let hops = (header[caller.routine].depth + 1).saturating_sub(routine.depth);
    let through = state.called_through(top);
    let saved = state.cell(top, Role::SavedSlot).and_then(Value::frame);
    let stale = (header.first_depth()..)
        .zip(&state.display)
        .filter(|(slot, frame)| *slot > routine.depth && frame.is_some());
    let facts = with(
        facts(state),
        json!({
            "parent": header[routine.parent?].name,
            "caller_routine": header[caller.routine].name,
            "caller_depth": header[caller.routine].depth,
            "hops": hops,
            "through": through,
            "saved": title_of(state, saved),
            "stale": stale.map(|(slot, _)| slot).collect::<Vec<_>>(),
        }),
    );
    let key = match (through, hops) {
        (Some(_), _) if header.has_display() => "why.display-closure",
        _ if header.has_display() => "why.display-set",
        (Some(_), _) => "why.link-closure",
        (None, 0) => "why.link-child",
        (None, _) if caller.routine == top.routine => "why.link-self",
        (None, 1) => "why.link-sibling",
        (None, _) => "why.link-outer",
    };
    Some(style.say(key, facts))
}

/// That the newest frame's routine has an older frame too, with variables of its own.
pub fn recursion(state: &State<'_>, style: &Style<'_>) -> Option<Prose> {
    let header = state.header;
    let (top, below) = state.frames.split_last()?;
    let older = below.iter().rfind(|frame| frame.routine == top.routine)?;
    let own = || {
        header[top.routine]
            .fields
            .iter()
            .filter(|f| matches!(f.role, Role::Parameter | Role::Local) && !f.is_reference())
    };
    let spelt = |frame: &Frame, field: &Field| {
        header.spell_at(&state.memory, field.ty?, frame.address(field)).filter(|text| text != "?")
    };
    let differing = own().find_map(|field| {
        let (old, new) = (spelt(older, field)?, spelt(top, field)?);
        (old != new).then(|| json!({ "name": field.name, "old": old, "new": new }))
    });
    let more = json!({
        "older": title(state, older),
        "is_direct": top.caller == Some(older.id),
        "has_variables": own().next().is_some(),
        "example": differing,
    });
    Some(style.say("why.recursion", with(facts(state), more)))
}

/// The parameters of the newest frame for which its caller made a closure, and did not just pass
/// one on; each with the closure's routine and its environment.
pub fn new_closures<'s>(
    state: &'s State<'_>,
) -> impl Iterator<Item = (&'s Field, RoutineId, FrameId)> {
    let header = state.header;
    let call = state.top().and_then(|top| Some((top, &header[top.site?])));
    call.into_iter().flat_map(move |(top, site)| {
        header[top.routine].parameters().zip(&site.arguments).filter_map(
            move |(parameter, &argument)| {
                header.types.signature(parameter.ty?)?;
                let named = header.resolve(site.caller, header.source.slice(argument))?;
                let Meaning::Routine { routine } = named.declaration.meaning else { return None };
                Some((
                    parameter,
                    routine,
                    state.memory.get(top.address(parameter).wrapping_add(1)).frame()?,
                ))
            },
        )
    })
}

/// A closure that the caller made for the newest frame: the one with the newest environment.
pub fn closure_made(state: &State<'_>, style: &Style<'_>) -> Option<Prose> {
    let (parameter, passed, environment) =
        new_closures(state).min_by_key(|&(_, _, frame)| std::cmp::Reverse(frame))?;
    let more = json!({ "passed": state.header[passed].name, "parameter": parameter.name, "environment": title_of(state, Some(environment))? });
    Some(style.say("why.closure-made", with(facts(state), more)))
}

/// The first reference parameter of the newest frame, and what it refers to.
pub fn reference(state: &State<'_>, style: &Style<'_>) -> Option<Prose> {
    let header = state.header;
    let top = state.top()?;
    let references = || header[top.routine].parameters().filter(|field| field.is_reference());
    let parameter = references().next()?;
    let pointer = state.memory.get(top.address(parameter));
    let owner = state.frame(pointer.frame()?)?;
    let (field, offset) = header[owner.routine].field_at(owner.fp, pointer.address()?)?;
    let alias = references().skip(1).find(|other| state.memory.get(top.address(other)) == pointer);
    let more = json!({
        "parameter": parameter.name,
        "variable": header.name_part(field, offset, parameter.ty),
        "owner": title(state, owner),
        "alias": alias.map(|alias| &alias.name),
    });
    Some(style.say("why.reference", with(facts(state), more)))
}
