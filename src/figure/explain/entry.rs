//! What there is to say about a frame that has just been entered.

use serde_json::json;

use super::{facts, title, title_of, with};
use crate::figure::prose::{Prose, shorten};
use crate::figure::style::Style;
use crate::settings::{Access, Binding, Mode};
use crate::trace::{Field, Frame, FrameId, Home, Meaning, Role, RoutineId, State, Value};

/// How the newest frame will reach the names that are not its own.
pub fn link(state: &State<'_>, style: &Style<'_>) -> Option<Prose> {
    let header = state.header;
    if header.is_p_machine() {
        return super::instruction::call_level(state, style);
    }
    let top = state.top()?;
    let (routine, caller) = (&header[top.routine], state.frame(top.caller?)?);
    let hops = (header[caller.routine].depth + 1) - routine.depth;
    let through = state.called_through(top);
    let saved = state.cell(top, Role::SavedSlot).and_then(Value::frame);
    let stale = (header.first_depth()..)
        .zip(&state.display)
        .filter(|(slot, frame)| *slot > routine.depth && frame.is_some());
    let own = || routine.fields.iter().filter(|field| field.is_bound_by_name());
    // The first of its names that hides an older binding.
    let hidden = own().filter(|_| header.is_dynamic()).find_map(|field| {
        let declares = |frame: &&Frame| {
            header[frame.routine]
                .fields
                .iter()
                .any(|f| f.is_bound_by_name() && header.same_name(&f.name, &field.name))
        };
        Some(json!({
            "name": field.name,
            "owner": title(state, state.chain(top).skip(1).find(declares)?),
        }))
    });
    let facts = with(
        facts(state),
        json!({
            "parent": header[routine.parent?].name,
            "caller_routine": header[caller.routine].name,
            "caller_depth": header[caller.routine].depth,
            "caller_is_block": header[caller.routine].kind == crate::trace::RoutineKind::Block,
            "hops": hops,
            "through": through,
            "saved": title_of(state, saved),
            "stale": stale.map(|(slot, _)| slot).collect::<Vec<_>>(),
            "first": header.first_depth(),
            "sets_slot": state.display.contains(&Some(top.id)),
            "is_outermost": top.static_link.is_none(),
            "home": state.chain(top).last().map(|frame| title(state, frame)),
            "hides": hidden,
            "has_link": routine.field(Role::EnvironmentLink).is_some(),
            "own": own().take(6).map(|field| &field.name).collect::<Vec<_>>(),
            "address": routine.record.map(|record| header.shown_address(record.wrapping_add_signed(routine.lowest_offset()))),
            "remembered": own().filter(|field| field.role == Role::Local).find_map(|field| {
                let value = header.format_at(&state.memory, field.ty?, top.address(field)).filter(|value| value != "?")?;
                Some(json!({ "name": field.name, "value": value }))
            }),
        }),
    );
    let key = match (header.discipline.access, through, hops) {
        _ if routine.record.is_some() => "why.static-record",
        (Access::Deep | Access::Shallow, Some(_), _) => "why.dynamic-closure",
        (Access::Deep, ..) => "why.dynamic-deep",
        (Access::Shallow, ..) => "why.dynamic-shallow",
        (_, Some(_), _)
            if header.discipline.binding == Binding::Shallow && top.static_link.is_some() =>
        {
            "why.bound-late"
        }
        (Access::CopiedDisplay, ..) => "why.display-copied",
        (Access::Display | Access::LocalDisplay, Some(_), _) if top.static_link.is_some() => {
            "why.display-closure"
        }
        (Access::Display | Access::LocalDisplay, ..) if !state.display.contains(&Some(top.id)) => {
            "why.display-leaf"
        }
        (Access::LocalDisplay, ..) => "why.display-local",
        (Access::Display, ..) => "why.display-set",
        _ if top.static_link.is_none() => "why.link-none",
        (_, Some(_), _) => "why.link-closure",
        _ if routine.kind == crate::trace::RoutineKind::Block => "why.link-block",
        (_, None, 0) => "why.link-child",
        _ if caller.routine == top.routine => "why.link-self",
        (_, None, 1) => "why.link-sibling",
        _ => "why.link-outer",
    };
    Some(style.say(key, facts))
}

/// That the newest frame's routine has an older frame too, with variables of its own.
pub fn recursion(state: &State<'_>, style: &Style<'_>) -> Option<Prose> {
    let header = state.header;
    let (top, below) = state.frames.split_last()?;
    let older = below.iter().rfind(|frame| frame.routine == top.routine)?;
    let own = || {
        header[top.routine].fields.iter().filter(|f| {
            matches!(f.role, Role::Parameter | Role::Local)
                && !f.is_reference()
                && !f.is_lazy()
                && !f.is_static
        })
    };
    let spelt = |frame: &Frame, field: &Field| {
        header.format_at(&state.memory, field.ty?, frame.address(field)).filter(|text| text != "?")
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
) -> impl Iterator<Item = (&'s Field, RoutineId, Option<FrameId>)> {
    let header = state.header;
    let call = state.top().and_then(|top| Some((top, &header[top.site?])));
    call.into_iter().flat_map(move |(top, site)| {
        header[top.routine].parameters().zip(&site.arguments).filter_map(
            move |(parameter, &argument)| {
                header.types.signature(parameter.ty?)?;
                let named = header
                    .resolve(site.caller, header.source.slice(argument).trim_start_matches('@'))?;
                let Meaning::Routine { routine } = named.declaration.meaning else { return None };
                Some((
                    parameter,
                    routine,
                    state.memory.get(top.address(parameter).wrapping_add(1)).frame(),
                ))
            },
        )
    })
}

/// A closure that the caller made for the newest frame: the one with the newest environment.
pub fn closure_made(state: &State<'_>, style: &Style<'_>) -> Option<Prose> {
    let (parameter, passed, environment) =
        new_closures(state).min_by_key(|&(_, _, frame)| std::cmp::Reverse(frame))?;
    let more = json!({
        "passed": state.header[passed].name,
        "parameter": parameter.name,
        "environment": title_of(state, environment),
    });
    Some(style.say("why.closure-made", with(facts(state), more)))
}

/// Whether a reference parameter points to a value that its caller computed, not to a variable.
pub fn is_temporary(state: &State<'_>, frame: &Frame, parameter: &Field) -> bool {
    let (header, pointer) = (state.header, state.memory.get(frame.address(parameter)));
    let caller = frame.caller.and_then(|id| state.frame(id));
    caller
        .and_then(|caller| header[caller.routine].field_at(caller.fp, pointer.address()?))
        .is_some_and(|(field, _)| field.role == Role::ArgumentValue)
}

/// How one of the newest frame's parameters is passed, if any is not passed by value.
pub fn passing(state: &State<'_>, style: &Style<'_>) -> Option<Prose> {
    let header = state.header;
    let top = state.top()?;
    let all = header[top.routine]
        .parameters()
        .zip(&header[top.site?].arguments)
        .filter(|(field, _)| field.mode != Some(Mode::Value));
    let is_plain = |span| {
        header.source.slice(span).chars().all(|letter| letter.is_alphanumeric() || letter == '_')
    };
    let alias_of = |parameter: &Field| {
        let same = |other: &&Field| {
            other.name != parameter.name
                && other.is_reference()
                && state.home(top, other) == state.home(top, parameter)
        };
        header[top.routine].parameters().find(same).filter(|_| parameter.is_reference())
    };
    // An alias, or an argument that is more than a name, shows the most.
    let (parameter, &written) = all.min_by_key(|(field, span)| {
        (alias_of(field).is_none(), field.is_lazy() && is_plain(**span))
    })?;
    let pointer = state.memory.get(top.address(parameter));
    let more = json!({
        "mode": parameter.mode,
        "parameter": parameter.name,
        "text": shorten(&header.source.phrase(written), 48),
        "variable": state.referent(pointer, parameter.ty).map(|(name, _)| name),
        "owner": title_of(state, pointer.frame()),
        "is_temporary": is_temporary(state, top, parameter),
        "alias": alias_of(parameter).map(|alias| &alias.name),
    });
    Some(style.say("why.passing", with(facts(state), more)))
}

/// A static variable of the newest frame's routine, which still has its value from the last call.
pub fn remembered(state: &State<'_>, style: &Style<'_>) -> Option<Prose> {
    let (header, top) = (state.header, state.top()?);
    let Some(field) = header[top.routine].fields.iter().find(|field| field.is_static) else {
        return link(state, style);
    };
    let value = field.ty.and_then(|ty| header.format_at(&state.memory, ty, top.address(field)));
    Some(
        style.say(
            "why.static-local",
            with(facts(state), json!({ "name": field.name, "value": value })),
        ),
    )
}

/// An array of the newest frame whose length was not known before the call.
pub fn flexible(state: &State<'_>, style: &Style<'_>) -> Option<Prose> {
    let (header, top) = (state.header, state.top()?);
    let field = header[top.routine]
        .fields
        .iter()
        .find(|field| field.ty.is_some_and(|ty| header.types.home(ty) == Some(Home::Frame)))?;
    Some(style.say("why.flexible", with(facts(state), json!({ "name": field.name }))))
}
