//! Drives painters through one replay of a run.

use std::collections::VecDeque;

use super::drawing::{Drawing, Figure, complete};
use super::style::Style;
use crate::source::Diagnostic;
use crate::trace::moment::Hit;
use crate::trace::{Detail, Event, Flow, Point, Recording, State, replay_in};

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
    hits: VecDeque<Hit>,
    style: Style<'j>,
}

impl<'j> Job<'j> {
    pub(super) fn new(painter: Box<dyn Painter + 'j>, hits: &[Hit], style: &Style<'j>) -> Self {
        let detail =
            if style.follows_instructions { Detail::Instructions } else { painter.detail() };
        Self { detail, painter, hits: hits.iter().copied().collect(), style: style.clone() }
    }

    /// An instruction that changes only registers may come after the last event of a moment.
    fn is_at(&self, hit: &Hit, state: &State<'_>) -> bool {
        match self.detail {
            Detail::Events => hit.events == state.events,
            Detail::Instructions => {
                hit.events <= state.events
                    && (hit.step <= state.processor.count
                        || matches!(state.point, Point::Error(..)))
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
    Ok(drawings
        .into_iter()
        .zip(&styles)
        .map(|(drawings, style)| complete(drawings, style))
        .collect())
}

/// As [`paint`], but gives each figure's body apart from its legend and its caption.
pub(super) fn sketch(
    recording: &dyn Recording,
    mut jobs: Vec<Job<'_>>,
    mut onlooker: impl FnMut(&State<'_>),
) -> Result<Vec<Vec<Drawing>>, Diagnostic> {
    let is_open = |job: &Job<'_>| !job.hits.is_empty() || job.painter.is_waiting();
    let mut outcome = Ok(());
    if jobs.iter().any(is_open) {
        let is_fine = jobs.iter().any(|job| is_open(job) && job.detail == Detail::Instructions);
        replay_in(
            if is_fine { Detail::Instructions } else { Detail::Events },
            recording,
            |state, event| {
                let is_instruction = matches!(event, Event::Instruction(_));
                if !is_instruction {
                    onlooker(state);
                }
                let mut open = false;
                for job in jobs.iter_mut().filter(|job| is_open(job)) {
                    if !is_instruction || job.detail == Detail::Instructions {
                        job.painter.watch(state, event);
                    }
                    while outcome.is_ok()
                        && job.hits.front().is_some_and(|hit| job.is_at(hit, state))
                    {
                        job.hits.pop_front();
                        outcome = job.painter.capture(state);
                    }
                    open |= is_open(job);
                }
                if open && outcome.is_ok() { Flow::Continue(()) } else { Flow::Break(()) }
            },
        )?;
    }
    outcome?;
    jobs.into_iter().map(|job| job.painter.finish()).collect()
}

/// A painter whose figures depend on nothing but the state at their moment.
pub struct Instant<F> {
    draw: F,
    drawings: Vec<Drawing>,
}

impl<F: FnMut(Option<&State<'_>>) -> Result<Drawing, Diagnostic>> Instant<F> {
    /// `draw` is given no state if there is no moment.
    pub fn new(draw: F) -> Self {
        Self { draw, drawings: Vec::new() }
    }
}

impl<F: FnMut(Option<&State<'_>>) -> Result<Drawing, Diagnostic>> Painter for Instant<F> {
    fn capture(&mut self, state: &State<'_>) -> Result<(), Diagnostic> {
        self.drawings.push((self.draw)(Some(state))?);
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> Result<Vec<Drawing>, Diagnostic> {
        if self.drawings.is_empty() { Ok(vec![(self.draw)(None)?]) } else { Ok(self.drawings) }
    }
}
