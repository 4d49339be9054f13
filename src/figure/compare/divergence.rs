//! Two runs at the point where they diverge: their states side by side, and why they differ.

use serde::Serialize;

use super::history::{ResolvedName, Successor, Transition, VariableChange};
use super::run::{ComparedRun, Spacing, on_one_line};
use crate::figure::drawing::{Drawing, LegendKey};
use crate::figure::painter::{Job, sketch};
use crate::figure::prose::{Prose, shorten};
use crate::figure::scene::{Anchor, Canvas, TextLine};
use crate::figure::stack::{StackPainter, StackSubject};
use crate::figure::style::Style;
use crate::settings::Part;
use crate::source::{Diagnostic, OrInternal};
use crate::trace::Recording;

const MAX_STATEMENT_LENGTH: usize = 48;

/// The space at each side of a state.
const SIDE_MARGIN: i32 = 16;
/// The room for the heading above a state, and how far down in that its middle is.
const HEADING_HEIGHT: i32 = 30;
const HEADING_MIDDLE: i32 = 8;

/// The base and another run, at the first transition in which they differ.
pub struct Divergence<'d> {
    base: DivergingRun<'d>,
    other: DivergingRun<'d>,
}

/// One side of a divergence.
struct DivergingRun<'d> {
    run: &'d ComparedRun<'d>,
    recording: &'d dyn Recording,
    transition: &'d Transition,
}

/// A divergence as it appears in the figure.
pub struct DrawnDivergence {
    /// The state of each run just after the transition.
    pub states: Canvas,
    pub legend: Vec<LegendKey>,
    pub explanation: Prose,
}

/// The facts of `compare.state` and `compare.where`.
#[derive(Serialize)]
struct DivergencePointFacts {
    line: u32,
    /// The text of the statement, or of the call that is returning.
    statement: String,
    is_return: bool,
    /// The label of the run.
    label: String,
}

/// The facts of `compare.does`: what one run does in the transition.
#[derive(Serialize)]
struct TransitionFacts<'f> {
    /// A name that the other run finds in another frame.
    found: Option<&'f ResolvedName>,
    /// The variables that the other run changes.
    spared: Vec<&'f str>,
    effects: &'f [VariableChange],
    printed: String,
    #[serde(flatten)]
    successor: SuccessorFacts,
}

/// Where control goes after the transition.
#[derive(Serialize)]
struct SuccessorFacts {
    /// One of `line`, `call`, `raise`, `error` and `end`. It is empty if both runs go the same way.
    next: &'static str,
    target: Option<SuccessorTarget>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum SuccessorTarget {
    Line(u32),
    /// The name of the routine that is called.
    Routine(String),
    /// How the run fails.
    Failure(String),
}

impl<'d> Divergence<'d> {
    /// The earliest divergence from the base, if any run diverges. A run that fails, or that reads an
    /// unassigned variable, is chosen only if no sound one diverges.
    pub fn most_telling(runs: &'d [ComparedRun<'d>]) -> Option<Self> {
        let base = runs.iter().find(|run| run.is_base)?;
        let diverging = runs.iter().filter_map(|run| Some((run, run.first_difference?)));
        let (other, index) = diverging.min_by_key(|&(run, index)| (!run.is_sound(), index))?;

        Some(Self {
            base: DivergingRun::new(base, index)?,
            other: DivergingRun::new(other, index)?,
        })
    }

    /// Both states side by side. The explanation says where the runs diverge, and then for each run
    /// its rule and what it does.
    pub fn draw(&self, style: &Style<'_>) -> Result<DrawnDivergence, Diagnostic> {
        let mut states = Canvas::default();
        let mut legend = Vec::new();
        let mut sentences = Vec::new();

        for (side, opposite) in [(&self.base, &self.other), (&self.other, &self.base)] {
            let point = side.point_facts(style);
            let state = side.draw_state(style)?;
            add_state(&mut states, &style.say("compare.state", &point), state.body);
            legend.extend(state.legend);

            if side.run.is_base {
                sentences.push(style.say("compare.where", &point));
            }
            sentences.push(side.run.rules_unlike(opposite.run, style));
            let facts = side.transition_facts(opposite.transition, style);
            sentences.push(style.say("compare.does", facts));
        }
        Ok(DrawnDivergence { states, legend, explanation: Prose::join(sentences, " ") })
    }
}

/// Adds a state at the right of `states`, centred under its heading.
fn add_state(states: &mut Canvas, heading: &Prose, state: Canvas) {
    let heading = TextLine::of(heading, 14).bold();
    let left = states.width;
    let width = state.width.max(heading.width()) + 2 * SIDE_MARGIN;

    states.width += width;
    states.height = states.height.max(HEADING_HEIGHT + state.height);

    let state_left = left + (width - state.width) / 2;
    states.text((left + width / 2, HEADING_MIDDLE), Anchor::Middle, heading);
    states.place(state, (state_left, HEADING_HEIGHT));
}

impl<'d> DivergingRun<'d> {
    /// `run` at the transition with this `index`, if it gets that far.
    fn new(run: &'d ComparedRun<'d>, index: usize) -> Option<Self> {
        let replayed = run.replayed.as_ref().ok()?;
        let transition = replayed.history.transitions.get(index)?;
        Some(Self { run, recording: replayed.recording, transition })
    }

    /// Replays the run up to the end of the transition, and draws its stack with the changes marked.
    fn draw_state(&self, style: &Style<'_>) -> Result<Drawing, Diagnostic> {
        let style = style.preferring(Part::Registers, false);
        let painter =
            StackPainter::new(self.recording.header(), style.clone(), StackSubject::Changes);
        let job = Job::new(Box::new(painter), &[self.transition.after], &style);

        let mut drawings = sketch(self.recording, vec![job], |_| ())?.into_iter().flatten();
        drawings.next().or_internal("a run did not reach the point where it diverges")
    }

    fn point_facts(&self, style: &Style<'_>) -> DivergencePointFacts {
        let source = &self.recording.header().source;
        let span = self.transition.span;

        DivergencePointFacts {
            line: source.line_of(span.start),
            statement: shorten(&source.one_line(span), MAX_STATEMENT_LENGTH),
            is_return: self.transition.is_return,
            label: self.run.label(style),
        }
    }

    /// What this run does in the transition, set against `theirs`, which is the other run's.
    fn transition_facts(&self, theirs: &'d Transition, style: &Style<'_>) -> TransitionFacts<'d> {
        let ours = self.transition;

        // Both runs use the name, but the other never finds it in this frame.
        let is_disputed = |resolved: &&ResolvedName| {
            theirs.resolved_names.iter().any(|their| their.name == resolved.name)
                && !theirs.resolved_names.contains(resolved)
        };
        let spacing = Spacing::to_distinguish(&[&ours.printed, &theirs.printed]);

        TransitionFacts {
            found: ours.resolved_names.iter().find(is_disputed),
            spared: theirs.changes.iter().map(|change| change.name.as_str()).collect(),
            effects: &ours.changes,
            printed: on_one_line(&ours.printed, spacing),
            successor: self.successor_facts(theirs.successor, style),
        }
    }

    /// Where control goes in this run. That is worth saying only if it is not `theirs`.
    fn successor_facts(&self, theirs: Successor, style: &Style<'_>) -> SuccessorFacts {
        if self.transition.successor == theirs {
            return SuccessorFacts { next: "", target: None };
        }

        let (next, target) = match self.transition.successor {
            Successor::Line(line) => ("line", Some(SuccessorTarget::Line(line))),
            Successor::Call(routine) => {
                let name = self.recording.header()[routine].name.clone();
                ("call", Some(SuccessorTarget::Routine(name)))
            }
            Successor::Raise => ("raise", None),
            Successor::Error => ("error", self.run.failure(style).map(SuccessorTarget::Failure)),
            Successor::Leave | Successor::Return | Successor::End => ("end", None),
        };
        SuccessorFacts { next, target }
    }
}
