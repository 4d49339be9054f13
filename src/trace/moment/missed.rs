//! The error for a moment that did not come, which says what the run did instead.

use super::search::MomentSearch;
use super::{Phase, Trigger};
use crate::settings::Choice;
use crate::source::{Diagnostic, count};
use crate::trace::{Header, State};

/// The error for a search that has selected nothing in the run that ended in `last_state`.
pub(super) fn explain(search: &MomentSearch<'_>, last_state: &State<'_>) -> Diagnostic {
    let mut outcome = describe_occurrences(search, last_state);

    // The occurrences of `deepest` include the heights that were passed later, and are not told.
    if search.matches < search.occurrences && !matches!(search.trigger, Trigger::Deepest(_)) {
        match search.matches {
            0 => outcome += ", but never so",
            matches => outcome += &format!(", {} so", count(matches, "time")),
        }
    }

    let mut error = Diagnostic::error(format!("`{}` never comes: {outcome}", search.moment.text));
    if !search.rejected.is_empty() {
        error = error.note(format!("among those that do not fit: {}", search.rejected.join(", ")));
    }
    error.hint(hint(search))
}

/// A clause that says how often the trigger fired, or why it did not.
fn describe_occurrences(search: &MomentSearch<'_>, last_state: &State<'_>) -> String {
    let occurrences = search.occurrences;
    let never_fired = occurrences == 0;

    match &search.trigger {
        Trigger::Activation(phase, _) => describe_activations(search, *phase, last_state.header),
        Trigger::Happening(happening, _) => {
            format!("the run has {}", count(occurrences, &format!("such {}", happening.name())))
        }
        Trigger::Link => format!("the run has {}", count(occurrences, "such link")),
        Trigger::Leak => format!("the run has {}", count(occurrences, "leak")),
        Trigger::UnlessRoutine(name, _) => format!("{name} {}", how_often("reached", occurrences)),
        Trigger::Line(line) => format!("line {line} {}", how_often("reached", occurrences)),
        Trigger::Marker(name) => format!("@{name} {}", how_often("reached", occurrences)),

        Trigger::Frames(_) if never_fired => {
            format!("the stack never holds more than {}", count(search.max_height as u64, "frame"))
        }
        Trigger::Frames(_) => format!("that height {}", how_often("reached", occurrences)),
        Trigger::Deepest(_) => {
            format!("the greatest height {}", how_often("reached", search.matches))
        }

        Trigger::Fullest => "no statement runs".into(),
        Trigger::Error if never_fired => "the run ends without an error".into(),
        Trigger::End if never_fired => "the run stops with an error".into(),
        Trigger::Step(_) if never_fired => {
            format!("the run takes {}", count(last_state.step, "step"))
        }
        Trigger::Start | Trigger::End | Trigger::Error | Trigger::Step(_) => "it comes once".into(),
    }
}

/// A clause such as "q > p is entered 3 times".
fn describe_activations(search: &MomentSearch<'_>, phase: Phase, header: &Header) -> String {
    // The routines that one pattern names have one name, so the first stands for all.
    let names: Vec<&str> =
        search.routines.iter().map(|named| header[named[0]].name.as_str()).collect();
    let subject = if names.is_empty() { "a routine".to_owned() } else { names.join(" > ") };

    let predicate = match phase {
        Phase::Call => how_often("called", search.occurrences),
        Phase::Enter => how_often("entered", search.occurrences),
        Phase::Leave => how_often("left", search.occurrences),
        Phase::Return => format!("returns {}", count(search.occurrences, "time")),
    };
    format!("{subject} {predicate}")
}

/// A predicate such as "is never reached" or "is reached 3 times".
fn how_often(participle: &str, times: u64) -> String {
    if times == 0 {
        format!("is never {participle}")
    } else {
        format!("is {participle} {}", count(times, "time"))
    }
}

/// The advice that is most likely to help. A condition is the first thing to doubt.
fn hint(search: &MomentSearch<'_>) -> &'static str {
    if search.moment.condition.is_none() {
        return "`framewise moments PROGRAM` lists every call and return";
    }

    match search.trigger {
        Trigger::Activation(Phase::Call | Phase::Return, _) => {
            "at a call or a return `when` sees the caller's variables; at enter and leave, the \
             callee's"
        }
        _ => "`when` sees only variables that are visible there and have a value",
    }
}
