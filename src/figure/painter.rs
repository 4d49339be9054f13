//! Drives painters through one replay of a run. Any number of figures share that replay, which
//! stops as soon as the last of them has what it needs.

use std::collections::VecDeque;

use super::drawing::{Drawing, Figure, complete};
use super::style::Style;
use crate::source::Diagnostic;
use crate::trace::moment::Hit;
use crate::trace::{Detail, Event, Flow, Recording, RunPoint, State, replay_in};

/// One kind of figure, being made for some moments.
pub trait Painter {
    /// Whether it needs to know of each instruction.
    fn detail(&self) -> Detail {
        Detail::Events
    }

    /// Sees each event, for a figure that shows what has gone before.
    fn watch(&mut self, _state: &State<'_>, _event: &Event) {}

    /// Takes what is needed for a figure of this moment.
    fn capture(&mut self, state: &State<'_>) -> Result<(), Diagnostic>;

    /// Whether a figure needs events that come after its moment.
    fn is_waiting(&self) -> bool {
        false
    }

    /// A drawing for each capture; with none, the drawing of the whole program, if there is one.
    fn finish(self: Box<Self>) -> Result<Vec<Drawing>, Diagnostic>;
}

/// A painter with its moments, in the order of the run.
pub struct Job<'j> {
    painter: Box<dyn Painter + 'j>,
    detail: Detail,
    /// The moments that are still to come.
    hits: VecDeque<Hit>,
    style: Style<'j>,
}

impl<'j> Job<'j> {
    pub(super) fn new(painter: Box<dyn Painter + 'j>, hits: &[Hit], style: &Style<'j>) -> Self {
        let detail =
            if style.follows_instructions { Detail::Instructions } else { painter.detail() };
        Self { detail, painter, hits: hits.iter().copied().collect(), style: style.clone() }
    }

    /// Whether it still needs the replay.
    fn is_open(&self) -> bool {
        !self.hits.is_empty() || self.painter.is_waiting()
    }

    /// Shows the painter one event, and has it capture each moment that has now come.
    fn advance(&mut self, state: &State<'_>, event: &Event) -> Result<(), Diagnostic> {
        // The replay may have instructions only for the sake of another job.
        let is_instruction = matches!(event, Event::Instruction(_));
        if !is_instruction || self.detail == Detail::Instructions {
            self.painter.watch(state, event);
        }

        while self.hits.front().is_some_and(|hit| self.has_reached(hit, state)) {
            self.hits.pop_front();
            self.painter.capture(state)?;
        }
        Ok(())
    }

    /// Whether `state` is the one to draw for the moment `hit`.
    fn has_reached(&self, hit: &Hit, state: &State<'_>) -> bool {
        match self.detail {
            Detail::Events => hit.event_count == state.event_count,
            Detail::Instructions => {
                // An instruction that changes only registers may come after the last event of a
                // moment, so wait for it, unless an error has stopped the machine.
                let has_executed = hit.step <= state.processor.count;
                let has_failed = matches!(state.point, RunPoint::Error(..));
                hit.event_count <= state.event_count && (has_executed || has_failed)
            }
        }
    }
}

/// Plays the run as far as the jobs need, and gives each one's figures. `onlooker` sees the
/// state after each event.
pub fn paint(
    recording: &dyn Recording,
    jobs: Vec<Job<'_>>,
    onlooker: impl FnMut(&State<'_>),
) -> Result<Vec<Vec<Figure>>, Diagnostic> {
    let styles: Vec<Style<'_>> = jobs.iter().map(|job| job.style.clone()).collect();
    let drawings = sketch(recording, jobs, onlooker)?;

    let by_job = drawings.into_iter().zip(&styles);
    Ok(by_job.map(|(drawings, style)| complete(drawings, style)).collect())
}

/// Plays the run as far as the jobs need, and gives each one's drawings, whose bodies are still
/// apart from their legends and captions. `onlooker` sees the state after each event.
pub(super) fn sketch(
    recording: &dyn Recording,
    mut jobs: Vec<Job<'_>>,
    mut onlooker: impl FnMut(&State<'_>),
) -> Result<Vec<Vec<Drawing>>, Diagnostic> {
    // If no job has a moment, the program need not run at all.
    if jobs.iter().any(Job::is_open) {
        replay_for(&mut jobs, recording, &mut onlooker)?;
    }
    jobs.into_iter().map(|job| job.painter.finish()).collect()
}

/// Plays the run until every job has what it needs, or one of them fails.
fn replay_for(
    jobs: &mut [Job<'_>],
    recording: &dyn Recording,
    onlooker: &mut dyn FnMut(&State<'_>),
) -> Result<(), Diagnostic> {
    let needs_instructions =
        jobs.iter().any(|job| job.is_open() && job.detail == Detail::Instructions);
    let detail = if needs_instructions { Detail::Instructions } else { Detail::Events };

    let mut outcome = Ok(());
    replay_in(detail, recording, |state, event| {
        if !matches!(event, Event::Instruction(_)) {
            onlooker(state);
        }

        let mut is_any_open = false;
        for job in jobs.iter_mut().filter(|job| job.is_open()) {
            if let Err(error) = job.advance(state, event) {
                outcome = Err(error);
                return Flow::Break(());
            }
            is_any_open |= job.is_open();
        }
        if is_any_open { Flow::Continue(()) } else { Flow::Break(()) }
    })?;
    outcome
}

/// A painter whose figures depend on nothing but the state at their moment.
pub struct SnapshotPainter<F> {
    draw: F,
    drawings: Vec<Drawing>,
}

impl<F: FnMut(Option<&State<'_>>) -> Result<Drawing, Diagnostic>> SnapshotPainter<F> {
    /// `draw` is given no state if there is no moment.
    pub fn new(draw: F) -> Self {
        Self { draw, drawings: Vec::new() }
    }
}

impl<F: FnMut(Option<&State<'_>>) -> Result<Drawing, Diagnostic>> Painter for SnapshotPainter<F> {
    fn capture(&mut self, state: &State<'_>) -> Result<(), Diagnostic> {
        self.drawings.push((self.draw)(Some(state))?);
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> Result<Vec<Drawing>, Diagnostic> {
        if self.drawings.is_empty() { Ok(vec![(self.draw)(None)?]) } else { Ok(self.drawings) }
    }
}
