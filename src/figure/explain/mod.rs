//! Sentences that say why, made from the run's own names and numbers. This module gathers the
//! facts and picks the phrase; the words are in `templates/wording/`.

mod entry;
mod lookup;

use serde_json::{Value as Json, json};

pub use entry::{closure_made, link, new_closures, recursion, reference};
pub use lookup::Lookup;

use super::prose::{Prose, shorten};
use super::style::Style;
use crate::trace::{Frame, FrameId, Point, Role, State};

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
    let Some(top) = state.top() else {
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
        "caller": title_of(state, top.caller),
        "enclosing": title_of(state, top.static_link),
        "has_display": header.has_display(),
        "frames": state.frames.len(),
        "result": top.result,
    })
}

/// `base` with the fields of `more`.
fn with(mut base: Json, more: Json) -> Json {
    if let (Json::Object(base), Json::Object(more)) = (&mut base, more) {
        base.extend(more);
    }
    base
}

/// The phrase that fits the moment, within the tables `headline` and `why`, and its facts.
fn occasion(state: &State<'_>) -> (&'static str, Json) {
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
        Point::Return(gone) => {
            ("return", json!({ "gone": title(state, gone), "result": gone.result }))
        }
        Point::Statement { .. } => ("line", json!({})),
        Point::Marker(name) => ("marker", json!({ "marker": **name })),
        Point::Error(fault, _) => ("error", json!({ "fault": fault })),
        Point::Access(_) | Point::Between => match state.being_built() {
            Some(callee) => ("building", json!({ "callee": header[callee.routine].name })),
            None => ("between", json!({})),
        },
    };
    (key, with(facts(state), more))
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

/// A sentence or two that say why the stack is as it is.
pub fn caption(state: &State<'_>, style: &Style<'_>) -> Prose {
    if let Some(lookup) = Lookup::at_hand(state) {
        return lookup.sentences(state, style);
    }
    let (key, facts) = occasion(state);
    let sentences = match key {
        "enter" => {
            vec![link(state, style), closure_made(state, style).or_else(|| reference(state, style))]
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
    let chain: Vec<&Frame> =
        state.top().into_iter().flat_map(|top| state.static_chain(top)).skip(1).collect();
    let named: Vec<String> = chain.iter().take(FEW).map(|frame| title(state, frame)).collect();
    let unseen = state.frames.len().saturating_sub(chain.len() + 1);
    style.say(
        "why.visible",
        with(
            facts(state),
            json!({ "chain": named, "more": chain.len() - named.len(), "unseen": unseen }),
        ),
    )
}

/// At a return: what became of the display slot that the frame had taken.
pub fn slot_restored(state: &State<'_>, style: &Style<'_>) -> Option<Prose> {
    let Point::Return(gone) = &state.point else { return None };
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
