//! Sentences that say why, made from the run's own names and numbers. This module gathers the
//! facts and picks the phrase; the words are in `templates/wording/`.

mod entry;
mod instruction;
mod lookup;

use serde_json::{Value as Json, json};

pub use entry::{
    closure_made, flexible, is_temporary, link, new_closures, passing, recursion, remembered,
};
pub use instruction::instruction;
pub use lookup::{How, Lookup};

use super::prose::{Prose, shorten};
use super::style::Style;
use crate::trace::{Frame, FrameId, NonLocalExit, Point, Role, State};

/// The longest label, and the longest piece of source, that a figure or a sentence quotes.
const LONGEST: usize = 64;

/// What figures and sentences call a frame.
pub fn title(state: &State<'_>, frame: &Frame) -> String {
    shorten(&state.title(frame), LONGEST)
}

fn title_of(state: &State<'_>, id: Option<FrameId>) -> Option<String> {
    Some(title(state, state.frame(id?)?))
}

/// What any phrase about the newest frame may use.
fn facts(state: &State<'_>) -> Json {
    let header = state.header;
    let Some(top) = state.running() else {
        return json!({ "frame": header.routines[0].name, "step": state.step });
    };
    let routine = &header[top.routine];
    json!({
        "frame": title(state, top),
        "routine": routine.name,
        "depth": routine.depth,
        "line": top.line,
        "step": state.step,
        "is_main": routine.parent.is_none(),
        "language": header.language,
        "caller": title_of(state, top.caller),
        "enclosing": title_of(state, top.static_link),
        "has_display": header.has_display(),
        "discipline": header.discipline,
        "environment": title_of(state, top.environment),
        "frames": state.frames.len(),
        "result": top.result,
    })
}

/// `base` with the fields of `more`.
pub(super) fn with(mut base: Json, more: Json) -> Json {
    if let (Json::Object(base), Json::Object(more)) = (&mut base, more) {
        base.extend(more);
    }
    base
}

/// The phrase that fits the moment, within the tables `headline` and `why`, and its facts.
pub fn occasion(state: &State<'_>) -> (&'static str, Json) {
    let header = state.header;
    let Some(top) = state.top() else { return ("beginning", facts(state)) };
    let (key, more) = match &state.point {
        Point::Enter if top.id == FrameId::MAIN => ("start", json!({})),
        Point::Enter => ("enter", json!({})),
        Point::Call => match state.building.last().and_then(|frame| Some((frame, frame.site?))) {
            Some((callee, site)) => {
                let call = shorten(&header.source.phrase(header[site].span), LONGEST);
                ("call", json!({ "callee": header[callee.routine].name, "call": call }))
            }
            None => ("between", json!({})),
        },
        Point::Leave if top.id != FrameId::MAIN => {
            ("leave", json!({ "return_line": top.site.map(|site| header[site].line) }))
        }
        Point::Leave | Point::End => ("end", json!({})),
        Point::Return(gone) => (
            "return",
            json!({ "gone": title(state, gone), "result": gone.result, "outlives": gone.outlives }),
        ),
        Point::Statement { .. } => {
            // The line does not say which statement is meant if it has several.
            let on_line = header.statements.iter().filter(|other| other.line == top.line);
            let statement = top.statement.filter(|_| on_line.take(2).count() > 1);
            (
                "line",
                json!({
                    "statement": statement.map(|id| shorten(&header.source.phrase(header[id].span), LONGEST)),
                }),
            )
        }
        Point::Marker(name) => ("marker", json!({ "marker": **name })),
        Point::Thunk(run, found) => {
            let thunk = &header[run.thunk];
            let is_variable = found
                .frame()
                .and_then(|id| state.frame(id))
                .and_then(|frame| header[frame.routine].field_at(frame.fp, found.address()?));
            let is_variable = is_variable
                .or_else(|| {
                    header.static_field_at(found.address()?).map(|(_, field, at)| (field, at))
                })
                .is_none_or(|(field, _)| field.role != Role::ThunkValue);
            let ty = header
                .routines
                .iter()
                .flat_map(|routine| routine.parameters())
                .find(|field| field.name == thunk.parameter && field.mode == Some(thunk.mode))
                .and_then(|field| field.ty);
            (
                "thunk",
                json!({
                    "parameter": thunk.parameter,
                    "mode": thunk.mode,
                    "text": shorten(&header.source.phrase(thunk.span), LONGEST),
                    "user": title_of(state, Some(run.user)),
                    "variable": state.referent(*found, ty).filter(|_| is_variable).map(|(name, _)| name),
                    "owner": title_of(state, found.frame()),
                    "value": ty.zip(found.address()).and_then(|(ty, at)| header.format_at(&state.memory, ty, at)),
                }),
            )
        }
        Point::CopyBack(..) => {
            ("copy-back", json!({ "copied": copied(state), "callee": title(state, top) }))
        }
        Point::Release(gone) => ("release", json!({ "gone": title(state, gone) })),
        Point::New(id) => ("new", json!({ "block": header.block_name(*id) })),
        Point::Dispose(id) => ("dispose", json!({ "block": header.block_name(*id) })),
        Point::NonLocalExit => ("raise", leap(state)),
        Point::Unwind => ("unwind", leap(state)),
        Point::Catch(handler) => (
            "catch",
            with(
                leap(state),
                json!({ "is_finally": handler.is_some_and(|handler| handler.is_finally) }),
            ),
        ),
        Point::Error(fault, _) => ("error", json!({ "fault": fault })),
        Point::Access(_) | Point::Between => match state.being_built() {
            Some(callee) => ("building", json!({ "callee": header[callee.routine].name })),
            None => ("between", json!({})),
        },
    };
    (key, with(facts(state), more))
}

/// The facts of the `raise` or the `goto` that is under way.
fn leap(state: &State<'_>) -> Json {
    let header = state.header;
    let handler = state.handlers.last();
    let cause = match &state.non_local_exit {
        Some(NonLocalExit::Exception(id, line)) => {
            json!({
                "class": header.types[header[*id].class].name,
                "message": header[*id].message,
                "from": line,
                "label": null,
            })
        }
        Some(NonLocalExit::Goto(label, line)) => json!({ "label": **label, "from": line }),
        None => json!({}),
    };
    with(
        cause,
        json!({
            "handler": handler.and_then(|handler| title_of(state, Some(handler.frame))),
            "handler_line": handler.map(|handler| handler.line),
            "is_here": handler.is_some_and(|handler| state.top().is_some_and(|top| top.id == handler.frame)),
            "removed": state.removed.len(),
            "is_again": state.is_raised_again,
            "gone": state.removed.last().map(|gone| title(state, gone)),
            "has_slots": header.slot_count() > 0,
        }),
    )
}

/// The facts of the copy back that has just been made.
pub fn copied(state: &State<'_>) -> Json {
    let Point::CopyBack(parameter, to) = &state.point else { return Json::Null };
    let header = state.header;
    let ty = state.top().and_then(|top| {
        header[top.routine].parameters().find(|field| *field.name == **parameter)?.ty
    });
    json!({
        "parameter": **parameter,
        "variable": state.referent(*to, ty).map(|(name, _)| name),
        "value": ty.zip(to.address()).and_then(|(ty, at)| header.format_at(&state.memory, ty, at)),
    })
}

/// What lies in each part of the data area, and why there.
pub fn memory(state: &State<'_>, style: &Style<'_>) -> Prose {
    let leaked: Vec<String> = state
        .leaked()
        .into_iter()
        .filter(|id| !state.blocks[id].is_array)
        .take(4)
        .map(|id| state.header.block_name(id))
        .collect();
    let more = json!({
        "leaked": leaked,
        "static_cells": state.header.static_size,
        "blocks": state.blocks.values().filter(|block| !block.is_array).count(),
        "arrays": state.blocks.values().any(|block| block.is_array),
        "kept": state.kept.values().filter(|f| f.outlives).count(),
    });
    let particular = matches!(
        state.point,
        Point::New(_) | Point::Dispose(_) | Point::Release(_) | Point::Error(..)
    ) || matches!(&state.point, Point::Return(gone) if gone.outlives);
    if particular {
        caption(state, style)
    } else {
        style.say("why.memory", with(facts(state), more))
    }
}

/// A few words that say what is happening.
pub fn headline(state: &State<'_>, style: &Style<'_>) -> Prose {
    match Lookup::at_hand(state).filter(|_| matches!(state.point, Point::Access(_))) {
        Some(lookup) => lookup.headline(state, style),
        None => {
            let (key, facts) = occasion(state);
            style.say(&format!("headline.{key}"), facts)
        }
    }
}

/// The same, but of the lookup that a statement is about to make, if it makes one.
pub fn point(state: &State<'_>, style: &Style<'_>) -> Prose {
    Lookup::at_hand(state)
        .map_or_else(|| headline(state, style), |lookup| lookup.headline(state, style))
}

/// A sentence or two that say why the stack is as it is.
pub fn caption(state: &State<'_>, style: &Style<'_>) -> Prose {
    if let Some(lookup) = Lookup::at_hand(state) {
        return lookup.sentences(state, style);
    }
    let (key, facts) = occasion(state);
    let sentences = match key {
        "enter" => {
            vec![link(state, style), closure_made(state, style).or_else(|| passing(state, style))]
        }
        "return" => vec![Some(style.say("why.return", facts)), slot_restored(state, style)],
        "line" | "marker" => {
            vec![Some(style.say(&format!("why.{key}"), facts)), Some(visibility(state, style))]
        }
        _ => vec![Some(style.say(&format!("why.{key}"), facts))],
    };
    Prose::join(sentences.into_iter().flatten(), " ")
}

/// Which frames the running routine can see.
fn visibility(state: &State<'_>, style: &Style<'_>) -> Prose {
    const FEW: usize = 4;
    let mut chain: Vec<&Frame> =
        state.top().into_iter().flat_map(|top| state.chain(top)).skip(1).collect();
    if state.header.is_flat() {
        return style.say("why.visible-flat", facts(state));
    }
    // Static globals are visible to all, though no link leads to them.
    chain.extend(state.frames.first().filter(|main| {
        state.frames.len() > 1 && chain.last().is_none_or(|last| last.id != main.id)
    }));
    let named: Vec<String> = chain.iter().take(FEW).map(|frame| title(state, frame)).collect();
    let unseen =
        state.frames.len().saturating_sub(chain.iter().filter(|frame| !frame.outlives).count() + 1);
    style.say(
        "why.visible",
        with(
            facts(state),
            json!({ "chain": named, "more": chain.len() - named.len(), "unseen": unseen }),
        ),
    )
}

/// At a return: what became of the display slot, or the names, that the frame had taken.
pub fn slot_restored(state: &State<'_>, style: &Style<'_>) -> Option<Prose> {
    let Point::Return(gone) = &state.point else { return None };
    let bound: Vec<&str> = state.header[gone.routine]
        .fields
        .iter()
        .filter(|field| field.role == Role::SavedBinding)
        .take(6)
        .map(|field| field.name.as_str())
        .collect();
    if !bound.is_empty() {
        return Some(style.say(
            "why.unbound",
            with(facts(state), json!({ "gone": title(state, gone), "bound": bound })),
        ));
    }
    let saved = state.cell(gone, Role::SavedSlot)?;
    let more = json!({
        "gone": title(state, gone),
        "slot": state.header[gone.routine].depth,
        "saved": title_of(state, saved.frame()),
        "through": state.called_through(gone),
    });
    Some(style.say("why.slot-restored", with(facts(state), more)))
}

/// Why the height of the stack is what a program costs in memory.
pub fn deepest(state: &State<'_>, style: &Style<'_>, activations: u64) -> Prose {
    style.say("why.deepest", with(facts(state), json!({ "activations": activations })))
}
