//! The `sequence` figure: one call or return, step by step, beside the cells that each step is about.

mod draw;
mod list;

use serde_json::Value as Json;

use super::drawing::Drawing;
use super::explain;
use super::painter::Painter;
use super::prose::Prose;
use super::style::Style;
use crate::settings::Part;
use crate::source::Diagnostic;
use crate::trace::moment::Hit;
use crate::trace::{CodeAddress, Event, Point, State, Step};
use draw::draw;

/// One step of a sequence.
#[derive(Clone)]
struct Done {
    step: Step,
    hit: Hit,
    /// The range of its instructions.
    code: (CodeAddress, CodeAddress),
    /// For a copy back: the parameter, the variable, and the value.
    copied: Json,
}

type Steps = Vec<Done>;

/// A sequence that is under way.
struct Open {
    /// How many frames there are meanwhile.
    height: usize,
    steps: Steps,
    /// The captures that wait for it to end.
    awaited_by: Vec<usize>,
}

pub struct Sequences<'s> {
    style: Style<'s>,
    /// One that computes an argument lies above the other.
    open: Vec<Open>,
    just_done: Steps,
    copied: Json,
    /// For each capture, its drawing, once its sequence is done.
    captured: Vec<Option<Drawing>>,
    waiting: usize,
}

impl<'s> Sequences<'s> {
    pub fn new(style: Style<'s>) -> Self {
        let style =
            style.preferring(Part::ReturnAddresses, true).preferring(Part::Temporaries, true);
        Self {
            style,
            open: Vec::new(),
            just_done: Vec::new(),
            copied: Json::Null,
            captured: Vec::new(),
            waiting: 0,
        }
    }
}

impl Painter for Sequences<'_> {
    fn watch(&mut self, state: &State<'_>, event: &Event) {
        let height = state.frames.len();
        match event {
            Event::Call { .. } | Event::Leave { .. } => {
                self.open.push(Open { height, steps: Vec::new(), awaited_by: Vec::new() })
            }
            Event::CopyBack { .. } => self.copied = explain::copied(state),
            Event::Sequence { does, code, .. } => {
                if let Some(open) = self.open.last_mut().filter(|open| open.height == height) {
                    open.steps.push(Done {
                        step: *does,
                        hit: Hit::here(state),
                        code: *code,
                        copied: self.copied.take(),
                    });
                }
            }
            Event::Enter(_) | Event::Return { .. } => {
                let Some(Open { steps, awaited_by, .. }) = self.open.pop() else { return };
                self.waiting -= awaited_by.len();
                awaited_by
                    .into_iter()
                    .for_each(|capture| self.captured[capture] = draw(state, &steps, &self.style));
                self.just_done = steps;
            }
            Event::Unwind { .. } | Event::Catch { .. } => {
                let floor = height + usize::from(matches!(event, Event::Unwind { .. }));
                while let Some(abandoned) = self.open.pop_if(|open| open.height >= floor) {
                    self.waiting -= abandoned.awaited_by.len();
                }
            }
            _ => {}
        }
    }

    fn capture(&mut self, state: &State<'_>) -> Result<(), Diagnostic> {
        let has_begun = match state.point {
            Point::Call => !state.frames.is_empty(),
            Point::Leave | Point::CopyBack(..) => state.frames.len() > 1,
            _ => false,
        };
        if let Some(open) = self.open.last_mut().filter(|_| has_begun) {
            open.awaited_by.push(self.captured.len());
            self.waiting += 1;
            self.captured.push(None);
            return Ok(());
        }
        self.captured.push(Some(draw(state, &self.just_done, &self.style).ok_or_else(|| {
            Diagnostic::error("no routine is called or returns at this moment, so there is no sequence to draw")
                .hint("use a moment such as 'call P' or 'return P'; `framewise moments PROGRAM` lists them")
        })?));
        Ok(())
    }

    fn is_waiting(&self) -> bool {
        self.waiting > 0
    }

    fn finish(self: Box<Self>) -> Result<Vec<Drawing>, Diagnostic> {
        self.captured.into_iter().collect::<Option<_>>().ok_or_else(|| {
            Diagnostic::error("an error or an exception comes before this sequence is done")
                .hint("`figure stack` draws it, at `error` or `raise`")
        })
    }
}

/// Follows a run, to say what each step of each sequence did.
pub struct Narrator<'s>(Sequences<'s>);

impl<'s> Narrator<'s> {
    pub fn new(style: Style<'s>) -> Self {
        Self(Sequences::new(style))
    }

    /// If `event` ends a sequence: the moment after each of its steps, a title, and what it did.
    pub fn watch(&mut self, state: &State<'_>, event: &Event) -> Vec<(Hit, Prose, Prose)> {
        self.0.watch(state, event);
        let ends = matches!(event, Event::Enter(_) | Event::Return { .. });
        ends.then(|| draw::narrate(state, &self.0.just_done, &self.0.style))
            .flatten()
            .unwrap_or_default()
    }
}
