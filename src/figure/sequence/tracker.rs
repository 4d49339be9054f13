//! Gathers the steps of each calling and return sequence as the run goes by.

use std::ops::Range;

use crate::figure::explain::{CopyBackFacts, copy_back_facts};
use crate::trace::moment::Hit;
use crate::trace::{CodeAddress, Event, SequenceStep, State};

/// One step of a sequence, as it was performed.
pub struct PerformedStep {
    pub step: SequenceStep,
    /// The moment just after it.
    pub hit: Hit,
    /// The addresses of its instructions.
    pub code: Range<CodeAddress>,
    /// What it copied, if it was a copy back.
    pub copied: Option<CopyBackFacts>,
}

/// A sequence that is under way.
struct OpenSequence {
    /// How many frames there are while it runs.
    height: usize,
    steps: Vec<PerformedStep>,
    /// The numbers of the captures that wait for it to end.
    deferred_captures: Vec<usize>,
}

/// Knows which sequences are under way, and the steps of the last one to end.
#[derive(Default)]
pub struct SequenceTracker {
    /// A call that computes an argument of another call lies above it.
    open: Vec<OpenSequence>,
    last_steps: Vec<PerformedStep>,
    /// A copy back whose step is not yet done.
    pending_copy: Option<CopyBackFacts>,
    /// How many captures wait, over all the open sequences.
    deferred_count: usize,
}

/// Whether `event` is the last of a calling sequence or of a return sequence.
pub fn ends_sequence(event: &Event) -> bool {
    matches!(event, Event::Enter(_) | Event::Return { .. })
}

impl SequenceTracker {
    /// Takes note of `event`. If it ends a sequence, gives the captures that were waiting for that.
    pub fn watch(&mut self, state: &State<'_>, event: &Event) -> Vec<usize> {
        if ends_sequence(event) {
            return self.close_innermost();
        }

        let height = state.frames.len();
        match event {
            Event::Call { .. } | Event::Leave { .. } => self.open.push(OpenSequence {
                height,
                steps: Vec::new(),
                deferred_captures: Vec::new(),
            }),
            Event::CopyBack { .. } => self.pending_copy = copy_back_facts(state),
            Event::Sequence { does, code: (start, end), .. } => {
                self.add_step(state, *does, *start..*end);
            }

            // The sequences of a frame that has been removed will never end. Nor will those of the
            // frame that catches, since control has left them for the handler.
            Event::Unwind { .. } => self.abandon_from(height + 1),
            Event::Catch { .. } => self.abandon_from(height),
            _ => {}
        }
        Vec::new()
    }

    /// The steps of the last sequence to end.
    pub fn last_steps(&self) -> &[PerformedStep] {
        &self.last_steps
    }

    /// Makes `capture` wait for the innermost open sequence. Gives false if none is open.
    pub fn defer_capture(&mut self, capture: usize) -> bool {
        let Some(sequence) = self.open.last_mut() else { return false };

        sequence.deferred_captures.push(capture);
        self.deferred_count += 1;
        true
    }

    pub fn has_deferred_captures(&self) -> bool {
        self.deferred_count > 0
    }

    /// Adds a step to the innermost open sequence, unless that belongs to another frame.
    fn add_step(&mut self, state: &State<'_>, step: SequenceStep, code: Range<CodeAddress>) {
        if let Some(sequence) = self.open.last_mut()
            && sequence.height == state.frames.len()
        {
            let copied = self.pending_copy.take();
            sequence.steps.push(PerformedStep { step, hit: Hit::here(state), code, copied });
        }
    }

    /// Ends the innermost open sequence, if there is one, and gives the captures that waited for it.
    fn close_innermost(&mut self) -> Vec<usize> {
        let Some(sequence) = self.open.pop() else { return Vec::new() };

        self.deferred_count -= sequence.deferred_captures.len();
        self.last_steps = sequence.steps;
        sequence.deferred_captures
    }

    /// Forgets the open sequences that began with `height` frames or more.
    fn abandon_from(&mut self, height: usize) {
        while let Some(sequence) = self.open.pop_if(|sequence| sequence.height >= height) {
            self.deferred_count -= sequence.deferred_captures.len();
        }
    }
}
