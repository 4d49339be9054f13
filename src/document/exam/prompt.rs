//! What a question says: its task, and every rule that the answer depends on.

use serde_json::json;

use super::working::Working;
use super::{Ask, Question};
use crate::document::Request;
use crate::figure::explain::Lookup;
use crate::figure::{Prose, Style};
use crate::settings::{Allocation, Blank, Blanks, Choice, LeafDisplay, Mode};
use crate::source::Diagnostic;
use crate::trace::{Callee, Field, Header};

pub fn task(
    question: &Question,
    request: &Request,
    working: &Working<'_>,
    blanks: &Blanks,
    style: &Style<'_>,
) -> Result<Prose, Diagnostic> {
    let (state, ask) = (&working.state, question.ask);
    let input = Some(state.header.input.split_whitespace().collect::<Vec<_>>().join(" "))
        .filter(|input| !input.is_empty());
    let input = input.map(|input| style.say("exam.input", json!({ "input": input })));
    if let Some(text) = &question.text {
        let pieces = text.split('`').enumerate().map(|(nth, piece)| {
            if nth % 2 == 1 { Prose::code(piece) } else { Prose::words(piece) }
        });
        return Ok(Prose::join(input.into_iter().chain([Prose::join(pieces, "")]), " "));
    }
    if working.moment.is_null() {
        return Err(Diagnostic::error("this moment cannot be put into words for a student")
            .hint("choose a call, an entry, a return, a line or a marker; or word the task with text=\"...\""));
    }
    let has_moment = ask != Ask::Frame
        && (request.at.is_some() || !matches!(ask, Ask::Output | Ask::Tree | Ask::Frames));
    let moment = has_moment.then(|| style.say("exam.moment", working.moment.clone()));
    let name = (ask == Ask::Lookup)
        .then(|| Lookup::asked_for(state, request.name.as_deref()))
        .transpose()?;
    let routine =
        request.routine.as_ref().or(state.running().map(|frame| &state.header[frame.routine].name));
    let facts = json!({
        "has_moment": has_moment,
        "name": name.map(|lookup| &lookup.field.name),
        "routine": routine,
        "is_whole": blanks.has(Blank::Frames),
        "has_labels": blanks.has(Blank::Labels),
        "has_offsets": blanks.has(Blank::Offsets),
        "has_boxes": blanks.is_empty() || !blanks.names.is_empty() || [Blank::Values, Blank::StaticLinks, Blank::DynamicLinks, Blank::Display, Blank::ReturnAddresses].into_iter().any(|part| blanks.has(part)),
    });
    let task = style.say(&format!("exam.ask-{}", ask.name()), facts);
    Ok(Prose::join(input.into_iter().chain(moment).chain([task]), " "))
}

/// The rules of all `runs`, but for the settings that are `varied`, which each part states.
pub fn rules(ask: Ask, runs: &[&Header], varied: &[&str], style: &Style<'_>) -> Prose {
    let Some(header) = runs.first() else { return Prose::default() };
    if ask == Ask::Frame {
        let facts =
            json!({ "step": header.shown_offset(1).abs(), "rises": header.push_step() > 0 });
        return style.say("exam.rule-offsets", facts);
    }
    // Such an array is passed as its address and bounds, whatever its mode.
    let is_open =
        |run: &Header, field: &Field| field.ty.is_some_and(|ty| run.types.home(ty).is_some());
    let has_open = runs.iter().any(|run| parameters(run).any(|field| is_open(run, field)));
    let plain = runs.iter().flat_map(|run| parameters(run).filter(|field| !is_open(run, field)));
    let mut modes: Vec<Mode> = plain.filter_map(|field| field.mode).collect();
    modes.sort();
    modes.dedup();
    let copies_back = modes.iter().any(|mode| matches!(mode, Mode::Result | Mode::ValueResult));
    let has_several = header.routines.iter().any(|routine| routine.parameters().count() > 1);
    let has_closures = header.calls.iter().any(|call| matches!(call.callee, Callee::Closure(_)));
    let (is_drawn, discipline) =
        (matches!(ask, Ask::Stack | Ask::Display | Ask::Lookup), header.discipline);
    let settings = [
        (true, "scope", discipline.scope.name()),
        (is_drawn && !varied.contains(&"scope"), "access", discipline.access.name()),
        (has_closures, "binding", discipline.binding.name()),
        (discipline.alloc != Allocation::Stack, "alloc", discipline.alloc.name()),
        (copies_back, "copy-address", discipline.copy_address.name()),
        (copies_back && has_several, "copy-order", discipline.copy_order.name()),
        (has_several, "argument-order", discipline.argument_order.name()),
    ];
    let stated = settings.into_iter().filter(|(holds, name, _)| *holds && !varied.contains(name));
    let mut said: Vec<Prose> = stated
        .map(|(_, name, value)| style.say(&format!("rule.{name}-{value}"), json!({})))
        .collect();
    if !varied.contains(&"pass") && !modes.is_empty() {
        let chosen: Vec<_> = header
            .routines
            .iter()
            .flat_map(|routine| {
                routine.parameters().filter(|field| !is_open(header, field)).map(|field| {
                    json!({
                        "routine": routine.name,
                        "name": field.name,
                        "mode": field.mode,
                    })
                })
            })
            .collect();
        let only = Some(&modes).filter(|modes| modes.len() == 1).map(|modes| modes[0]);
        said.push(style.say("exam.rule-pass", json!({ "only": only, "parameters": chosen })));
    }
    said.push(style.say("exam.rule-rest", json!({
        "first_depth": header.first_depth(),
        "has_open": has_open,
        // Lecturers' own templates know this fact by its first name.
        "is_c": header.notation.open_arrays == crate::trace::OpenArrays::Shared,
        "has_lambdas": header.notation.anonymous_function.as_ref().is_some_and(|prefix| header.routines.iter().any(|routine| routine.name == format!("{prefix}1"))),
        "has_depths": is_drawn && !header.is_dynamic(),
        "skips_leaves": is_drawn && header.has_display() && discipline.leaf_display == LeafDisplay::Skip,
        "has_blocks": ask != Ask::Output && header.has_block_records(),
    })));
    Prose::join(said, " ")
}

fn parameters(header: &Header) -> impl Iterator<Item = &Field> {
    header.routines.iter().flat_map(|routine| routine.parameters())
}
