//! The moments of a deck or a player, and what is said at each.

use std::collections::BTreeMap;

use super::notes::{Lesson, Survey, comment};
use crate::figure::{Narrator, Prose, Remark, Style, explain};
use crate::settings::{Each, Part, Settings};
use crate::source::Diagnostic;
use crate::trace::moment::{Hit, Moments, find};
use crate::trace::{Detail, Event, Flow, FrameId, Point, Recording, State, replay, replay_in};

/// A lesson's later paragraphs are left out where they would make its explanation longer than this.
const LONGEST: usize = 360;

/// The style for these steps: a calling sequence is about cells that are otherwise left out.
pub fn style_for<'s>(each: Each, style: &Style<'s>) -> Style<'s> {
    match each {
        Each::Step => {
            style.preferring(Part::ReturnAddresses, true).preferring(Part::Registers, true)
        }
        Each::Instruction => Style { follows_instructions: true, ..style.clone() },
        _ => style.clone(),
    }
}

/// The author's moments `at`, if there are any; else one for `each`.
pub fn remarks(
    recording: &dyn Recording,
    at: Option<&Moments>,
    each: Each,
    settings: &Settings,
    style: &Style<'_>,
) -> Result<Vec<Remark>, Diagnostic> {
    let most = settings.limits.figures;
    match (at, each) {
        (_, Each::Instruction) => by_instruction(recording, at, most, style),
        (Some(moments), _) => {
            let hits = find(recording, moments, most)?;
            at_hits(recording, hits.into_iter().map(|hit| (hit, Vec::new())).collect(), 0, style)
        }
        (None, Each::Lesson) => {
            let survey = Survey::new(recording, u64::MAX)?;
            if let Some(failure) = &survey.failure {
                return Err(failure.clone());
            }
            let mut lessons = survey.lessons();
            let ends = find(recording, &Moments::start(), most)?.into_iter().chain([survey.last]);
            ends.for_each(|hit| _ = lessons.entry(hit).or_default());
            at_hits(recording, lessons, survey.calls() + 1, style)
        }
        (None, _) => throughout(recording, each, most, style),
    }
}

fn plain(state: &State<'_>, style: &Style<'_>) -> Remark {
    Remark::new(state, explain::point(state, style), explain::caption(state, style))
}

fn at_hits(
    recording: &dyn Recording,
    mut ahead: BTreeMap<Hit, Vec<Lesson>>,
    activations: u64,
    style: &Style<'_>,
) -> Result<Vec<Remark>, Diagnostic> {
    let mut remarks = Vec::new();
    replay(recording, |state, _| {
        while let Some(next) = ahead.first_entry().filter(|next| next.key().events == state.events)
        {
            let mut said = comment(state, &next.remove(), None, activations, style);
            let mut length = 0;
            said.paragraphs.retain(|paragraph| {
                let is_first = length == 0;
                length += paragraph.plain().len();
                is_first || length <= LONGEST
            });
            remarks.push(match said.paragraphs.is_empty() {
                true => plain(state, style),
                false => Remark::new(state, said.heading, Prose::join(said.paragraphs, " ")),
            });
        }
        if ahead.is_empty() { Flow::Break(()) } else { Flow::Continue(()) }
    })?;
    Ok(remarks)
}

fn throughout(
    recording: &dyn Recording,
    each: Each,
    most: u64,
    style: &Style<'_>,
) -> Result<Vec<Remark>, Diagnostic> {
    let (mut remarks, mut narrator) = (Vec::new(), Narrator::new(style.clone()));
    let last = replay(recording, |state, event| {
        let is_main = state.top().is_none_or(|top| top.id == FrameId::MAIN);
        let is_wanted = match (&state.point, each) {
            (Point::End | Point::NonLocalExit | Point::Catch(_), _) => true,
            (Point::Statement { .. }, Each::Statement) => true,
            (Point::Enter, _) => each == Each::Call || is_main && each == Each::Step,
            (Point::Return(_), Each::Call | Each::Statement) | (Point::Unwind, _) => true,
            (Point::Call, Each::Step) => !state.frames.is_empty(),
            _ => false,
        };
        remarks.extend(is_wanted.then(|| plain(state, style)));
        if each == Each::Step {
            if matches!(event, Event::Sequence { .. }) {
                remarks.push(Remark::new(state, Prose::default(), Prose::default()));
            }
            // What a step did is known only when its sequence is over.
            for (hit, title, words) in narrator.watch(state, event) {
                if let Some(remark) = remarks.iter_mut().rfind(|remark| remark.hit == hit) {
                    (remark.title, remark.explanation) = (title, words);
                }
            }
        }
        if remarks.len() as u64 > most { Flow::Break(()) } else { Flow::Continue(()) }
    })?;
    if remarks.len() as u64 > most {
        return Err(too_many(most).hint(
            "choose some with `at`, as in 'every enter f when n < 3', or raise max-figures",
        ));
    }
    remarks.retain(|remark| !remark.title.is_empty());
    last.failure().map_or(Ok(remarks), Err)
}

fn too_many(most: u64) -> Diagnostic {
    Diagnostic::error(format!("this run has more such steps than max-figures, {most}"))
}

/// A remark for each instruction: from the first of the moments `at` to the last, or from a single
/// one to the end.
fn by_instruction(
    recording: &dyn Recording,
    at: Option<&Moments>,
    most: u64,
    style: &Style<'_>,
) -> Result<Vec<Remark>, Diagnostic> {
    let steps = match at.map(|moments| find(recording, moments, most)).transpose()?.as_deref() {
        Some([first, .., last]) => first.step + 1..=last.step,
        Some([first]) => first.step + 1..=u64::MAX,
        _ => 1..=u64::MAX,
    };
    let mut remarks: Vec<Remark> = Vec::new();
    let last = replay_in(Detail::Instructions, recording, |state, _| {
        let is_wanted = state.processor.has_just_run && steps.contains(&state.step);
        match is_wanted.then(|| explain::instruction(state, style)).flatten() {
            Some((title, explanation)) => remarks.push(Remark::new(state, title, explanation)),
            // A frame is entered, or is gone, only with the events that follow its instruction.
            None => remarks
                .last_mut()
                .filter(|last| last.hit.step == state.step)
                .into_iter()
                .for_each(|last| last.hit = Hit::here(state)),
        }
        if remarks.len() as u64 > most || state.step > *steps.end() {
            Flow::Break(())
        } else {
            Flow::Continue(())
        }
    })?;
    let hint = "give `at` a first and a last moment, as in 'call f, return f'";
    match last.failure().filter(|_| at.is_none()) {
        _ if remarks.len() as u64 > most => Err(too_many(most).hint(hint)),
        _ if remarks.is_empty() => {
            Err(Diagnostic::error("no instruction runs between these moments").hint(hint))
        }
        failure => failure.map_or(Ok(remarks), Err),
    }
}
