//! The moments of a deck or a player, and what is said at each.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::document::notes::{Lesson, Survey, comment};
use crate::figure::{Narrator, Prose, Remark, Style, explain};
use crate::settings::{Each, Part, Settings};
use crate::source::Diagnostic;
use crate::trace::moment::{Hit, Moments, find};
use crate::trace::{Detail, Event, Flow, Recording, RunPoint, State, replay, replay_in};

/// A lesson's later paragraphs are left out where they would make its explanation longer than this.
const MAX_EXPLANATION_LENGTH: usize = 360;

/// The style for a deck that has a slide for `each`.
pub fn style_for<'s>(each: Each, style: &Style<'s>) -> Style<'s> {
    match each {
        // A calling sequence is about cells that are otherwise left out.
        Each::Step => {
            style.preferring(Part::ReturnAddresses, true).preferring(Part::Registers, true)
        }
        Each::Instruction => Style { follows_instructions: true, ..style.clone() },
        Each::Lesson | Each::Call | Each::Statement => style.clone(),
    }
}

/// A remark for each of the author's moments `at`, if there are any; else one for `each`. For
/// instructions, the moments only say where to start and to stop.
pub fn remarks(
    recording: &dyn Recording,
    at: Option<&Moments>,
    each: Each,
    settings: &Settings,
    style: &Style<'_>,
) -> Result<Vec<Remark>, Diagnostic> {
    let max_figures = settings.limits.figures;
    match (at, each) {
        (_, Each::Instruction) => at_instructions(recording, at, max_figures, style),
        (Some(moments), _) => {
            let hits = find(recording, moments, max_figures)?;
            let no_lessons = hits.into_iter().map(|hit| (hit, Vec::new())).collect();
            at_hits(recording, no_lessons, None, style)
        }
        (None, Each::Lesson) => at_lessons(recording, style),
        (None, _) => at_each_in_run(recording, each, max_figures, style),
    }
}

/// The remark for a moment that has no lesson: what is happening, and why.
fn plain_remark(state: &State<'_>, style: &Style<'_>) -> Remark {
    Remark::new(
        state,
        explain::headline_with_lookahead(state, style),
        explain::caption(state, style),
    )
}

/// A remark at each moment that the notes would choose, and at the start and the end of the run.
fn at_lessons(recording: &dyn Recording, style: &Style<'_>) -> Result<Vec<Remark>, Diagnostic> {
    // A run that ends in a misuse of memory has that as its last slide.
    let mut survey = Survey::new(recording, u64::MAX)?;
    survey.take_failure()?;

    let mut lessons = survey.lessons();
    lessons.entry(survey.first).or_default();
    lessons.entry(survey.main_end.unwrap_or(survey.last)).or_default();

    at_hits(recording, lessons, Some(&survey), style)
}

/// A remark at each of the moments `ahead`, about its lessons if it has any. `survey` has chosen
/// those.
fn at_hits(
    recording: &dyn Recording,
    mut ahead: BTreeMap<Hit, Vec<Lesson>>,
    survey: Option<&Survey>,
    style: &Style<'_>,
) -> Result<Vec<Remark>, Diagnostic> {
    let mut remarks = Vec::new();
    replay(recording, |state, _| {
        while let Some(next) = ahead.first_entry()
            && next.key().event_count == state.event_count
        {
            let commentary = comment(state, &next.remove(), None, survey, style);
            if commentary.paragraphs.is_empty() {
                remarks.push(plain_remark(state, style));
            } else {
                let explanation = abridge(commentary.paragraphs);
                remarks.push(Remark::new(state, commentary.heading, explanation));
            }
        }
        if ahead.is_empty() { Flow::Break(()) } else { Flow::Continue(()) }
    })?;
    Ok(remarks)
}

/// The first of `paragraphs`, joined with as many of the next as a slide has room for.
fn abridge(paragraphs: Vec<Prose>) -> Prose {
    let mut kept = Vec::new();
    let mut length = 0;

    for paragraph in paragraphs {
        let is_first = length == 0;
        length += paragraph.plain().len();
        if is_first || length <= MAX_EXPLANATION_LENGTH {
            kept.push(paragraph);
        }
    }
    Prose::join(kept, " ")
}

/// The remarks for a deck that covers the whole run, with a slide for `each` call, statement, or
/// step of a calling or return sequence. A remark is a point in the run, with the title and the
/// explanation of its slide.
///
/// It is an error if the run fails with no lesson to teach, or needs more than `max_figures` slides.
fn at_each_in_run(
    recording: &dyn Recording,
    each: Each,
    max_figures: u64,
    style: &Style<'_>,
) -> Result<Vec<Remark>, Diagnostic> {
    let mut remarks = Vec::new();
    let mut narrator = Narrator::new(style.clone());

    let last_state = replay(recording, |state, event| {
        if is_shown(state, each) {
            remarks.push(plain_remark(state, style));
        }
        // A step of a sequence gets an empty remark, which is filled in when the sequence is over.
        if each == Each::Step {
            narrate_sequence(&mut remarks, &mut narrator, state, event);
        }
        if remarks.len() as u64 > max_figures { Flow::Break(()) } else { Flow::Continue(()) }
    })?;

    if remarks.len() as u64 > max_figures {
        let hint = "choose some with `at`, as in 'every enter f when n < 3', or raise max-figures";
        return Err(too_many_steps(max_figures).hint(hint));
    }
    if let Some(failure) = last_state.failure()
        && !is_shown(&last_state, each)
    {
        return Err(failure);
    }

    // A step of a sequence that was never narrated has nothing to say.
    remarks.retain(|remark| !remark.title.is_empty());
    Ok(remarks)
}

/// Whether a deck that has a slide for `each` stops at this state, steps of sequences aside.
fn is_shown(state: &State<'_>, each: Each) -> bool {
    // Nothing that a reader wrote runs in the start-up code, and a block is no call.
    let is_in_startup = state.header.has_startup() && state.call_depth() == 0;
    if (is_in_startup && !matches!(state.point, RunPoint::End)) || explain::is_about_block(state) {
        return false;
    }

    match &state.point {
        RunPoint::Error(fault, _) => fault.is_lesson(&state.header.notation),
        RunPoint::End | RunPoint::NonLocalExit | RunPoint::Unwind | RunPoint::Catch(_) => true,
        RunPoint::Statement { .. } => each == Each::Statement,
        RunPoint::Call => each == Each::Step && !state.frames.is_empty(),
        RunPoint::Enter => {
            let is_main = state.call_depth() == 1;
            each == Each::Call || (each == Each::Step && is_main)
        }
        RunPoint::Return(_) => matches!(each, Each::Call | Each::Statement),
        _ => false,
    }
}

/// Keeps a remark for each step of a calling or return sequence. What a step did is known only
/// when its sequence is over, so its remark stays empty until then.
fn narrate_sequence(
    remarks: &mut Vec<Remark>,
    narrator: &mut Narrator<'_>,
    state: &State<'_>,
    event: &Event,
) {
    // The sequences of `main` get no slides, as those of a main program get none.
    let is_between_functions =
        state.call_depth() > 1 || (state.call_depth() == 1 && !state.building.is_empty());
    if matches!(event, Event::Sequence { .. })
        && (is_between_functions || !state.header.has_startup())
    {
        remarks.push(Remark::new(state, Prose::default(), Prose::default()));
    }

    for (hit, title, explanation) in narrator.watch(state, event) {
        if let Some(remark) = remarks.iter_mut().rfind(|remark| remark.hit == hit) {
            remark.title = title;
            remark.explanation = explanation;
        }
    }
}

/// The remarks for a deck with a slide for each machine instruction. A remark is a point in the
/// run, with the title and the explanation of its slide.
///
/// The moments `at` are points in the run too. The deck goes from the first of them to the last, or
/// from a single one to the end. With none, it covers the whole run.
fn at_instructions(
    recording: &dyn Recording,
    at: Option<&Moments>,
    max_figures: u64,
    style: &Style<'_>,
) -> Result<Vec<Remark>, Diagnostic> {
    const HINT: &str = "give `at` a first and a last moment, as in 'call f, return f'";

    // A hit is the place in the run at which a moment is found. A step is the number of
    // instructions that have run.
    let hits = match at {
        Some(moments) => find(recording, moments, max_figures)?,
        None => Vec::new(),
    };
    let shown_steps = steps_between(&hits);

    let mut remarks: Vec<Remark> = Vec::new();
    let last_state = replay_in(Detail::Instructions, recording, |state, _| {
        if state.processor.has_just_run
            && shown_steps.contains(&state.step)
            && let Some((title, explanation)) = explain::instruction(state, style)
        {
            remarks.push(Remark::new(state, title, explanation));
        } else if let Some(latest) = remarks.last_mut()
            && latest.hit.step == state.step
        {
            // A frame is entered, or is gone, only with the events that follow its instruction. So
            // the slide's picture moves on to the last event of the same step.
            latest.hit = Hit::here(state);
        }

        let is_done = remarks.len() as u64 > max_figures || state.step > *shown_steps.end();
        if is_done { Flow::Break(()) } else { Flow::Continue(()) }
    })?;

    if remarks.len() as u64 > max_figures {
        return Err(too_many_steps(max_figures).hint(HINT));
    }
    if remarks.is_empty() {
        return Err(Diagnostic::error("no instruction runs between these moments").hint(HINT));
    }

    // An author who has chosen the moments may well mean to show how the program fails.
    match last_state.failure() {
        Some(failure) if at.is_none() => Err(failure),
        _ => Ok(remarks),
    }
}

/// The steps of the machine after the first of `hits`, up to the last if there are several.
fn steps_between(hits: &[Hit]) -> RangeInclusive<u64> {
    match hits {
        [] => 1..=u64::MAX,
        [first] => first.step + 1..=u64::MAX,
        [first, .., last] => first.step + 1..=last.step,
    }
}

fn too_many_steps(max_figures: u64) -> Diagnostic {
    Diagnostic::error(format!("this run has more such steps than max-figures, {max_figures}"))
}
