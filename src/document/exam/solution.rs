//! One pass over a run: the steps of a worked solution, and how hard it is to do by hand.

use std::collections::HashMap;
use std::sync::Arc;

use serde::Serialize;

use super::written::{WrittenCell, WrittenHeapCell};
use crate::figure::explain::{self, OccasionFacts};
use crate::figure::{BlockLines, Prose, Style, shorten};
use crate::source::Diagnostic;
use crate::trace::moment::Hit;
use crate::trace::{
    Address, Event, Flow, FrameId, Recording, RoutineId, RunPoint, State, Value, replay,
};

/// A longer solution has its middle left out.
const MAX_STEPS: usize = 30;
/// The most characters of output that one step quotes.
const MAX_QUOTED_LENGTH: usize = 60;

/// A run, followed up to the moment that a question is about.
pub struct Solution<'h> {
    /// The machine at that moment.
    pub state: State<'h>,
    /// That moment as a student can find it; `None` if there are no words for it.
    pub moment: Option<ExamMomentFacts>,
    steps: Vec<SolutionStep>,
    pub effort: Effort,
    /// The labels of the frames when the stack was first at its highest.
    pub tallest_stack: Vec<String>,
    pub warnings: Vec<Diagnostic>,
}

/// How much work a run is to follow by hand.
#[derive(Clone, Copy, Default)]
pub struct Effort {
    /// How many statements are executed.
    pub statements: u64,
    /// The largest magnitude of a number that is stored.
    pub largest_number: u64,
}

impl Effort {
    /// Adds the work of following another run too.
    pub fn include(&mut self, other: Self) {
        self.statements += other.statements;
        self.largest_number = self.largest_number.max(other.largest_number);
    }
}

/// The facts of `exam.moment`.
#[derive(Serialize)]
pub struct ExamMomentFacts {
    #[serde(flatten)]
    landmark: Landmark,
    /// Which time it is that the run comes there, from 1.
    nth: Option<u64>,
}

/// A place that a run comes to, and that a student can find in the program.
#[derive(PartialEq, Eq, Hash, Serialize)]
struct Landmark {
    kind: &'static str,
    /// The routine, the line or the marker; empty for the start and the end.
    name: String,
}

/// One step of a worked solution: a phrase, and its facts.
pub(super) struct SolutionStep {
    pub key: &'static str,
    pub facts: SolutionStepFacts,
}

/// The facts of a step of a solution. Frames are given by their titles.
#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum SolutionStepFacts {
    Sets {
        variable: String,
        /// The routine that declares it, if the name alone is ambiguous.
        owner: Option<String>,
        /// Whether that routine is no more than the start-up code, or the lines of an inner block.
        is_global: bool,
        block: Option<BlockLines>,
        /// There is none for several parts that are too many to write.
        value: Option<String>,
    },
    Enters {
        frame: String,
    },
    Returns {
        frame: String,
        result: Option<String>,
    },
    Prints {
        text: String,
    },
    /// For each stage of a `raise` or a `goto`.
    NonLocalExit(Box<OccasionFacts>),
}

impl<'h> Solution<'h> {
    /// Follows `run` up to `hit`, or to its end. A run-time error before then is a failure.
    pub fn new(run: &'h dyn Recording, hit: Option<Hit>) -> Result<Self, Diagnostic> {
        let mut tracer = SolutionTracer::default();
        let state = replay(run, |state, event| {
            tracer.watch(state, event);

            let is_at_hit = hit.is_some_and(|hit| hit.event_count == state.event_count);
            if is_at_hit || matches!(state.point, RunPoint::End) {
                tracer.flush_output();
                return Flow::Break(());
            }
            Flow::Continue(())
        })?;
        if let Some(failure) = state.failure() {
            return Err(failure);
        }

        let moment = tracer.moment_facts(&state);
        let SolutionTracer { steps, effort, tallest_stack, warnings, .. } = tracer;
        let tallest_stack = tallest_stack.iter().map(|label| label.to_string()).collect();
        Ok(Self { state, moment, steps, effort, tallest_stack, warnings })
    }

    /// The steps as one sentence; empty if there are none.
    pub fn narrate(&self, style: &Style<'_>) -> Prose {
        if self.steps.is_empty() {
            return Prose::default();
        }

        let lead = Prose::words(style.word("exam.steps") + " ");
        let skipped = MAX_STEPS / 2..self.steps.len().saturating_sub(MAX_STEPS / 2);
        let mut clauses = Vec::new();
        for (index, step) in self.steps.iter().enumerate() {
            if !skipped.contains(&index) {
                clauses.push(style.say(step.key, &step.facts));
            } else if index == skipped.start {
                clauses.push(Prose::words("…"));
            }
        }

        Prose::join([lead, Prose::join(clauses, "; "), Prose::words(".")], "")
    }
}

/// Gathers a [`Solution`] from the events of a run.
#[derive(Default)]
struct SolutionTracer {
    steps: Vec<SolutionStep>,
    effort: Effort,
    tallest_stack: Vec<Arc<str>>,
    warnings: Vec<Diagnostic>,
    /// What has been printed since the last step. It all becomes one step.
    pending_output: String,
    /// The variable that the last step has written, if it is a step of the current statement.
    last_written: Option<Address>,
    /// How often the run has come to each landmark.
    visits: HashMap<Landmark, u64>,
}

impl SolutionTracer {
    /// Takes what an exam's worked solution needs from one `event` of the run: any step to tell of,
    /// and how much work the run is by hand. `state` is the machine after the event.
    fn watch(&mut self, state: &State<'_>, event: &Event) {
        // A landmark is a place that a student can find, such as a line or the entry of a routine.
        // Its visits are counted so that a task can say "for the third time".
        if let Some(landmark) = landmark(state) {
            *self.visits.entry(landmark).or_default() += 1;
        }

        match state.point {
            RunPoint::Statement { .. } => {
                self.effort.statements += 1;
                self.last_written = None;
            }
            RunPoint::Enter if state.call_depth() > self.tallest_stack.len() => {
                self.tallest_stack.clear();
                self.tallest_stack.extend(state.activations().map(|frame| frame.label.clone()));
            }
            _ => {}
        }

        match event {
            Event::Warning { warning, span, .. } => self.warnings.push(warning.diagnostic(*span)),
            // Output is gathered, and becomes one step when the next step of another kind is added.
            Event::Output { text, is_error: false, .. } => self.pending_output += text,
            Event::Write { address, value, .. } => {
                // Large numbers make a run hard to follow by hand. An address counts as 0 here.
                let magnitude = value.real().abs() as u64;
                self.effort.largest_number = self.effort.largest_number.max(magnitude);
                self.note_write(state, *address, *value);
            }
            _ => {
                // A call, a return, or a stage of a `raise` or a `goto` is a step too.
                if let Some(step) = control_step(state) {
                    self.add_step(step);
                }
            }
        }
    }

    /// Adds the step for writing `value` at `address`, if that gives a plain value to a variable or
    /// a block. What one statement writes to a block, or in C to an array or a struct, is one step.
    fn note_write(&mut self, state: &State<'_>, address: Address, value: Value) {
        let (start, is_repeated, step);
        if let Some(written) = WrittenCell::find(state, address, value) {
            start = address - written.offset;
            is_repeated = state.header.has_startup()
                && self.last_written == Some(start)
                && written.field.size > 1;
            step = written.step(state, is_repeated);
        } else if let Some(written) = WrittenHeapCell::find(state, address, value) {
            start = written.block.address;
            is_repeated = self.last_written == Some(start) && written.block.size > 1;
            step = written.step(state, is_repeated);
        } else {
            return;
        }

        if is_repeated && self.pending_output.is_empty() {
            self.steps.pop();
        }
        if let Some(step) = step {
            self.add_step(step);
            self.last_written = Some(start);
        }
    }

    fn add_step(&mut self, step: SolutionStep) {
        self.flush_output();
        self.last_written = None;
        self.steps.push(step);

        // The middle of a long solution is never told, so it need not all be kept.
        if self.steps.len() > 4 * MAX_STEPS {
            self.steps.drain(2 * MAX_STEPS..3 * MAX_STEPS);
        }
    }

    /// Makes a step of what has been printed since the last one, unless that is only white space.
    fn flush_output(&mut self) {
        let printed = self.pending_output.trim();
        if !printed.is_empty() {
            let facts = SolutionStepFacts::Prints { text: shorten(printed, MAX_QUOTED_LENGTH) };
            self.steps.push(SolutionStep { key: "exam.step-prints", facts });
        }
        self.pending_output.clear();
    }

    /// How a student can find the moment of `state`, which is the last that was watched.
    fn moment_facts(&self, state: &State<'_>) -> Option<ExamMomentFacts> {
        let landmark = landmark(state)?;

        // Under recursion, activations end in another order than they are numbered in.
        let nth = match &state.point {
            RunPoint::Leave => state.top().map(|top| top.ordinal),
            RunPoint::Return(gone) => Some(gone.ordinal),
            _ => self.visits.get(&landmark).copied(),
        };
        Some(ExamMomentFacts { landmark, nth })
    }
}

/// The landmark that `state` is at, if it is at one.
fn landmark(state: &State<'_>) -> Option<Landmark> {
    let top = state.top()?;
    let is_main = top.id == FrameId::MAIN;
    let name_of = |routine: RoutineId| state.header[routine].name.clone();

    let (kind, name) = match &state.point {
        RunPoint::Enter if is_main => ("start", String::new()),
        RunPoint::End | RunPoint::Leave if is_main => ("end", String::new()),
        // A block is no call, and a student knows it by the line in which it starts.
        RunPoint::Enter if state.header.is_inner_block(top.routine) => {
            ("block", state.header.body_lines(top.routine).0.to_string())
        }
        _ if explain::is_about_block(state) => return None,
        RunPoint::Enter => ("enter", name_of(top.routine)),
        RunPoint::Leave => ("leave", name_of(top.routine)),
        RunPoint::Return(gone) => ("return", name_of(gone.routine)),
        RunPoint::Call => ("call", name_of(state.building.last()?.routine)),
        RunPoint::Statement { arrived: true } => ("line", top.line.to_string()),
        RunPoint::Marker(marker) => ("marker", marker.to_string()),
        _ => return None,
    };
    Some(Landmark { kind, name })
}

/// The step for a call, a return, or a stage of a `raise` or a `goto`, if `state` is at one.
fn control_step(state: &State<'_>) -> Option<SolutionStep> {
    let exit_step = |key| {
        let (_, facts) = explain::occasion(state);
        SolutionStep { key, facts: SolutionStepFacts::NonLocalExit(Box::new(facts)) }
    };

    match &state.point {
        _ if explain::is_about_block(state) || state.call_depth() == 0 => None,
        RunPoint::Enter => {
            let callee = state.top().filter(|_| state.call_depth() > 1)?;
            let facts = SolutionStepFacts::Enters { frame: explain::title(state, callee) };
            Some(SolutionStep { key: "exam.step-enters", facts })
        }
        RunPoint::Return(gone) => {
            let frame = explain::title(state, gone);
            let facts = SolutionStepFacts::Returns { frame, result: gone.result.clone() };
            Some(SolutionStep { key: "exam.step-returns", facts })
        }
        RunPoint::NonLocalExit => Some(exit_step("headline.raise")),
        RunPoint::Unwind => Some(exit_step("exam.step-unwinds")),
        RunPoint::Catch(_) => Some(exit_step("headline.catch")),
        _ => None,
    }
}
