//! A sequence that has just ended, and the words for each of its steps.

use serde::Serialize;

use super::facts::SequenceFacts;
use super::tracker::PerformedStep;
use crate::figure::explain::CopyBackFacts;
use crate::figure::prose::Prose;
use crate::figure::style::Style;
use crate::settings::Choice;
use crate::trace::moment::Hit;
use crate::trace::{Actor, Frame, Routine, RunPoint, SequenceStep, State};

/// A calling sequence or a return sequence that has just ended.
pub struct EndedSequence<'s> {
    pub callee: &'s Frame,
    pub caller: &'s Frame,
    /// Whether it is the calling sequence.
    pub is_call: bool,
    /// The steps that did something, in order.
    pub steps: Vec<&'s PerformedStep>,
    pub facts: SequenceFacts<'s>,
}

/// The facts of each phrase in the table `step`.
#[derive(Serialize)]
struct StepFacts<'f> {
    #[serde(flatten)]
    sequence: &'f SequenceFacts<'f>,
    copied: Option<&'f CopyBackFacts>,
}

/// The facts of `slide.step-title` and `slide.step-actor`.
#[derive(Serialize)]
struct StepSlideFacts<'f> {
    #[serde(flatten)]
    sequence: &'f SequenceFacts<'f>,
    is_call: bool,
    /// Which step this is, from 1.
    number: usize,
    /// How many steps the sequence has.
    count: usize,
    actor: Actor,
}

impl<'s> EndedSequence<'s> {
    /// The sequence that the last event ended, which had these `steps`. There is none at any other
    /// moment, nor for the main program or an inner block.
    pub fn new(
        state: &'s State<'_>,
        steps: &'s [PerformedStep],
        style: &Style<'_>,
    ) -> Option<Self> {
        let callee = match &state.point {
            RunPoint::Enter => state.top()?,
            RunPoint::Return(gone) => gone,
            _ => return None,
        };
        if state.header.is_inner_block(callee.routine) {
            return None;
        }
        let caller = state.function_frame(state.frame(callee.caller?)?);
        let routine = &state.header[callee.routine];

        Some(Self {
            callee,
            caller,
            is_call: matches!(state.point, RunPoint::Enter),
            steps: steps.iter().filter(|step| !is_idle(step, routine)).collect(),
            facts: SequenceFacts::new(state, callee, caller, style)?,
        })
    }

    /// What one of its steps did.
    pub fn describe(&self, performed: &PerformedStep, style: &Style<'_>) -> Prose {
        let facts = StepFacts { sequence: &self.facts, copied: performed.copied.as_ref() };
        style.say(&format!("step.{}", performed.step.name()), facts)
    }

    /// For each step: the moment after it, a title for its slide, and who did what.
    pub fn narrate(&self, style: &Style<'_>) -> Vec<(Hit, Prose, Prose)> {
        let mut narration = Vec::new();
        for (performed, number) in self.steps.iter().zip(1..) {
            let facts = StepSlideFacts {
                sequence: &self.facts,
                is_call: self.is_call,
                number,
                count: self.steps.len(),
                actor: performed.step.actor(),
            };

            let title = style.say("slide.step-title", &facts);
            let actor = style.say("slide.step-actor", &facts);
            let action = self.describe(performed, style);
            narration.push((performed.hit, title, Prose::join([actor, action], " ")));
        }
        narration
    }
}

/// Whether a step that makes room for the callee's part of the frame, or drops it, had nothing to do.
fn is_idle(performed: &PerformedStep, callee: &Routine) -> bool {
    matches!(performed.step, SequenceStep::Locals | SequenceStep::DropLocals)
        && performed.code.is_empty()
        && !callee
            .frame_fields()
            .any(|field| SequenceStep::of_field(field.role).actor() == Actor::Callee)
}
