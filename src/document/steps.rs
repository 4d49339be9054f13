//! The moments of a deck or a player, and what is said at each.

use std::collections::BTreeMap;

use super::notes::{Lesson, Survey, comment};
use crate::figure::{Narrator, Prose, Remark, Style, explain};
use crate::settings::{Each, Part, Settings};
use crate::source::Diagnostic;
use crate::trace::moment::{Hit, Moments, find};
use crate::trace::{Event, Flow, FrameId, Point, Recording, State, replay};

/// A lesson's later paragraphs are left out where they would make its explanation longer than this.
const LONGEST: usize = 360;

/// The style for these steps: a calling sequence is about cells that are otherwise left out.
pub fn style_for<'s>(each: Each, style: &Style<'s>) -> Style<'s> {
    match each {
        Each::Step => {
            style.preferring(Part::ReturnAddresses, true).preferring(Part::Registers, true)
        }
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
            (Point::End | Point::Leap | Point::Catch(_), _) => true,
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
        return Err(Diagnostic::error(format!(
            "this run has more such steps than max-figures, {most}"
        ))
        .hint("choose some with `at`, as in 'every enter f when n < 3', or raise max-figures"));
    }
    remarks.retain(|remark| !remark.title.is_empty());
    last.failure().map_or(Ok(remarks), Err)
}
