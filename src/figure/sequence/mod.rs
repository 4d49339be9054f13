//! The `sequence` figure: one call or return, step by step, beside the cells that each step is about.
//!
//! Start at `tracker.rs`, which gathers the steps of each sequence as the run goes by. Once a
//! sequence has ended, `ended.rs` puts its steps into words, and `draw.rs` sets the list of them
//! (`list.rs`) beside the frame (`frame.rs`).

mod draw;
mod ended;
mod facts;
mod frame;
mod list;
mod tracker;

use super::drawing::Drawing;
use super::explain;
use super::painter::Painter;
use super::prose::Prose;
use super::style::Style;
use crate::settings::Part;
use crate::source::Diagnostic;
use crate::trace::moment::Hit;
use crate::trace::{Event, RunPoint, State};
use draw::draw;
use ended::EndedSequence;
use tracker::{SequenceTracker, ends_sequence};

/// The painter of the `sequence` figure.
pub struct SequencePainter<'s> {
    style: Style<'s>,
    tracker: SequenceTracker,
    /// For each capture, its drawing, once its sequence is done.
    drawings: Vec<Option<Drawing>>,
}

impl<'s> SequencePainter<'s> {
    pub fn new(style: Style<'s>) -> Self {
        // Steps fill these cells, so they need rows even though a stack leaves them out.
        let style =
            style.preferring(Part::ReturnAddresses, true).preferring(Part::Temporaries, true);
        Self { style, tracker: SequenceTracker::default(), drawings: Vec::new() }
    }
}

impl Painter for SequencePainter<'_> {
    fn watch(&mut self, state: &State<'_>, event: &Event) {
        let due_captures = self.tracker.watch(state, event);
        for capture in due_captures {
            self.drawings[capture] = draw(state, self.tracker.last_steps(), &self.style);
        }
    }

    fn capture(&mut self, state: &State<'_>) -> Result<(), Diagnostic> {
        // A sequence can be drawn only once it is done. Nobody calls the main program, so the
        // sequences that start and end it do not count.
        let is_under_way = match state.point {
            RunPoint::Call => !state.frames.is_empty(),
            RunPoint::Leave | RunPoint::CopyBack(..) => state.frames.len() > 1,
            _ => false,
        };
        if is_under_way
            && !explain::is_about_block(state)
            && self.tracker.defer_capture(self.drawings.len())
        {
            self.drawings.push(None);
            return Ok(());
        }

        let Some(drawing) = draw(state, self.tracker.last_steps(), &self.style) else {
            let message =
                "no routine is called or returns at this moment, so there is no sequence to draw";
            let hint = "use a moment such as 'call P' or 'return P'; `framewise moments PROGRAM` lists them";
            return Err(Diagnostic::error(message).hint(hint));
        };
        self.drawings.push(Some(drawing));
        Ok(())
    }

    fn is_waiting(&self) -> bool {
        self.tracker.has_deferred_captures()
    }

    fn finish(self: Box<Self>) -> Result<Vec<Drawing>, Diagnostic> {
        let drawings: Option<Vec<Drawing>> = self.drawings.into_iter().collect();
        drawings.ok_or_else(|| {
            Diagnostic::error("an error or an exception comes before this sequence is done")
                .hint("`figure stack` draws it, at `error` or `raise`")
        })
    }
}

/// Follows a run, to say what each step of each sequence did.
pub struct Narrator<'s> {
    style: Style<'s>,
    tracker: SequenceTracker,
}

impl<'s> Narrator<'s> {
    pub fn new(style: Style<'s>) -> Self {
        Self { style, tracker: SequenceTracker::default() }
    }

    /// If `event` ends a sequence, gives for each of its steps the moment after it, a title, and
    /// what it did.
    pub fn watch(&mut self, state: &State<'_>, event: &Event) -> Vec<(Hit, Prose, Prose)> {
        self.tracker.watch(state, event);

        if ends_sequence(event)
            && let Some(sequence) =
                EndedSequence::new(state, self.tracker.last_steps(), &self.style)
        {
            return sequence.narrate(&self.style);
        }
        Vec::new()
    }
}
