//! One pass over a run: the steps of a worked solution, and how hard it is to do by hand.

use std::collections::HashMap;

use serde_json::{Value as Json, json};

use crate::figure::{Prose, Style, explain, shorten};
use crate::source::Diagnostic;
use crate::trace::moment::Hit;
use crate::trace::{Address, Event, Flow, FrameId, Point, Recording, Role, State, Value, replay};

/// A longer solution has its middle left out.
const MAX_STEPS: usize = 30;

pub struct Working<'h> {
    /// Where the question is about.
    pub state: State<'h>,
    /// That moment, for the phrase `exam.moment`; null if there are no words for it.
    pub moment: Json,
    steps: Vec<(&'static str, Json)>,
    pub statements: u64,
    pub largest: u64,
    /// The stack when it was first at its highest.
    pub tallest: Vec<String>,
    pub warnings: Vec<Diagnostic>,
}

impl<'h> Working<'h> {
    /// Up to `hit`, or to the end.
    pub fn new(run: &'h dyn Recording, hit: Option<Hit>) -> Result<Self, Diagnostic> {
        let (mut steps, mut warnings, mut tallest) = (Vec::new(), Vec::new(), Vec::new());
        let (mut statements, mut largest, mut printed) = (0, 0, None::<String>);
        let mut times: HashMap<(&str, String), u64> = HashMap::new();
        let state = replay(run, |state, event| {
            occasion(state)
                .into_iter()
                .for_each(|occasion| *times.entry(occasion).or_default() += 1);
            statements += u64::from(matches!(state.point, Point::Statement { .. }));
            let step = match (event, &state.point) {
                (Event::Warning { warning, span, .. }, _) => {
                    warnings.push(warning.diagnostic(*span));
                    None
                }
                (Event::Output { text, .. }, _) => {
                    *printed.get_or_insert_default() += text;
                    None
                }
                (Event::Write { address, value, .. }, _) => {
                    largest = largest.max(value.real().abs() as u64);
                    assignment(state, *address, *value).map(|facts| ("exam.step-sets", facts))
                }
                (_, Point::Enter) => state.top().filter(|top| top.id != FrameId::MAIN).map(|top| {
                    ("exam.step-enters", json!({ "frame": explain::title(state, top) }))
                }),
                (_, Point::Return(gone)) => Some((
                    "exam.step-returns",
                    json!({ "frame": explain::title(state, gone), "result": gone.result }),
                )),
                (_, Point::NonLocalExit) => Some(("headline.raise", explain::occasion(state).1)),
                (_, Point::Unwind) => Some(("exam.step-unwinds", explain::occasion(state).1)),
                (_, Point::Catch(_)) => Some(("headline.catch", explain::occasion(state).1)),
                _ => None,
            };
            let is_last = hit.is_some_and(|hit| hit.events == state.events)
                || matches!(state.point, Point::End);
            let text = printed
                .take_if(|_| step.is_some() || is_last)
                .filter(|text| !text.trim().is_empty());
            steps.extend(
                text.map(|text| ("exam.step-prints", json!({ "text": shorten(text.trim(), 60) }))),
            );
            steps.extend(step);
            if steps.len() > 4 * MAX_STEPS {
                steps.drain(2 * MAX_STEPS..3 * MAX_STEPS);
            }
            if matches!(state.point, Point::Enter) && state.frames.len() > tallest.len() {
                tallest.truncate(0);
                tallest.extend(state.frames.iter().map(|frame| frame.label.clone()));
            }
            if is_last { Flow::Break(()) } else { Flow::Continue(()) }
        })?;
        if let Some(failure) = state.failure() {
            return Err(failure);
        }
        let moment = occasion(&state).map_or(Json::Null, |(kind, name)| {
            let ordinal = match &state.point {
                Point::Leave => state.top().map(|top| top.ordinal),
                Point::Return(gone) => Some(gone.ordinal),
                _ => times.get(&(kind, name.clone())).copied(),
            };
            json!({ "kind": kind, "name": name, "nth": ordinal })
        });
        let tallest = tallest.iter().map(ToString::to_string).collect();
        Ok(Self { state, moment, steps, statements, largest, tallest, warnings })
    }

    pub fn told(&self, style: &Style<'_>) -> Prose {
        let skipped = MAX_STEPS / 2..self.steps.len().saturating_sub(MAX_STEPS / 2);
        let said = self.steps.iter().enumerate().filter_map(|(nth, (key, facts))| {
            match skipped.contains(&nth) {
                true => (nth == skipped.start).then(|| Prose::words("…")),
                false => Some(style.say(key, facts.clone())),
            }
        });
        match self.steps.is_empty() {
            true => Prose::default(),
            false => Prose::join(
                [
                    Prose::words(style.word("exam.steps") + " "),
                    Prose::join(said, "; "),
                    Prose::words("."),
                ],
                "",
            ),
        }
    }
}

/// The kind of moment that `state` is at, and what it concerns, if a student could find it.
fn occasion(state: &State<'_>) -> Option<(&'static str, String)> {
    let (top, name) =
        (state.top()?, |routine: crate::trace::RoutineId| state.header[routine].name.clone());
    Some(match &state.point {
        Point::Enter if top.id == FrameId::MAIN => ("start", String::new()),
        Point::End | Point::Leave if top.id == FrameId::MAIN => ("end", String::new()),
        Point::Enter => ("enter", name(top.routine)),
        Point::Leave => ("leave", name(top.routine)),
        Point::Return(gone) => ("return", name(gone.routine)),
        Point::Call => ("call", name(state.building.last()?.routine)),
        Point::Statement { arrived: true } => ("line", top.line.to_string()),
        Point::Marker(marker) => ("marker", marker.to_string()),
        _ => return None,
    })
}

/// Which variable a write is to, if it is to one.
fn assignment(state: &State<'_>, address: Address, value: Value) -> Option<Json> {
    let header = state.header;
    let frames = state.frames.iter().rev().chain(state.kept.values());
    let (routine, field, offset) =
        header.field_at(frames.map(|frame| (frame.routine, frame.fp)), address)?;
    let is_plain = matches!(field.role, Role::Local | Role::Parameter)
        && !field.is_reference()
        && !field.is_lazy()
        && value.owner().is_none();
    let ty = header
        .types
        .scalar_at(field.ty?, offset)
        .filter(|_| is_plain && !matches!(value, Value::Unset | Value::Code(_)))?;
    let namesakes = header.routines.iter().filter(|other| {
        other.fields.iter().any(|own| own.role.is_variable() && own.name == field.name)
    });
    Some(json!({
        "variable": header.name_part(field, offset, Some(ty)),
        "owner": (namesakes.count() > 1).then(|| &header[routine].name),
        "value": header.format(&state.memory, ty, value),
    }))
}
