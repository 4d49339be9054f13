//! The `display` figure: the display after each change, side by side.
//!
//! Start here: the painter watches the run, and groups the slots that are written into
//! [`DisplayChange`]s. `history.rs` puts some of those into words, and `layout.rs` draws them.

mod history;
mod layout;

use std::collections::VecDeque;
use std::mem;
use std::sync::Arc;

use super::drawing::Drawing;
use super::painter::Painter;
use super::style::Style;
use crate::settings::choice;
use crate::source::Diagnostic;
use crate::trace::{
    Event, Frame, FrameId, Header, Role, RoutineId, RunPoint, SequenceStep, State, Value,
};
use history::DisplayHistory;

/// How many changes one figure shows: the first of a whole run, or the last before a moment.
const MAX_CHANGES: usize = 18;

/// Enough of a frame to name it after it has gone.
#[derive(Clone)]
struct Occupant {
    id: FrameId,
    routine: RoutineId,
    label: Arc<str>,
    /// Which activation of its routine it is, from 1.
    ordinal: u64,
}

impl Occupant {
    fn new(frame: &Frame) -> Self {
        let label = frame.label.clone();
        Self { id: frame.id, routine: frame.routine, label, ordinal: frame.ordinal }
    }
}

choice! {
    /// Why the display has changed. Each name is also that of its phrase.
    Cause {
        /// A frame has been entered, and has taken the slot for its depth.
        Set = "set-display",
        /// A frame that is returning has put back what its slot held.
        Restore = "restore-display",
        /// A closure is about to be called, and its environment's slots are put in.
        Install = "install-display",
        /// Control is back in a frame, which puts its own slots in again.
        Reinstate = "reinstate-display",
        /// A thunk is running, with the slots of the frame that passed it.
        Thunk = "thunk",
        /// An exception or a `goto` has arrived in a frame.
        Catch = "catch",
    }
}

impl Cause {
    /// What `event` says of the slots that have just been written. It is `None` if the event is
    /// only part of the work, so that the change is not yet complete.
    fn of(event: &Event) -> Option<Self> {
        match event {
            // A frame that has set its slot has no label until it is entered.
            Event::Sequence { does: SequenceStep::SetDisplay | SequenceStep::Arrays, .. } => None,
            Event::Write { .. } | Event::Registers { .. } | Event::Clear { .. } => None,

            Event::Enter(_) => Some(Self::Set),
            Event::Sequence { does: SequenceStep::RestoreDisplay, .. } => Some(Self::Restore),
            Event::Sequence { does: SequenceStep::InstallDisplay, .. } => Some(Self::Install),
            Event::Thunk { .. } => Some(Self::Thunk),
            Event::Catch { .. } => Some(Self::Catch),
            _ => Some(Self::Reinstate),
        }
    }

    /// The frame that a change with this cause is made for, if the state has one.
    fn actor<'s>(self, state: &'s State<'_>) -> Option<&'s Frame> {
        match self {
            Self::Install => state.building.last(),
            Self::Set | Self::Restore => state.top(),
            Self::Reinstate | Self::Thunk | Self::Catch => state.running(),
        }
    }

    /// How many slots are fit to use after a change with this cause, made for `actor`. It is `None`
    /// if the main program is returning, and so nothing is left to use them.
    fn valid_slots(self, state: &State<'_>, actor: &Frame) -> Option<usize> {
        let header = state.header;
        let used_by =
            |frame: &Frame| (header[frame.routine].depth + 1 - header.first_depth()) as usize;

        Some(match self {
            // The callee has yet to set its own slot.
            Self::Install => used_by(actor) - 1,
            // Until its caller's own slots are back, only what the closure installed is in order.
            Self::Restore if state.called_through(actor).is_some() => used_by(actor) - 1,
            Self::Restore => used_by(state.frame(actor.caller?)?),
            Self::Set | Self::Reinstate | Self::Thunk | Self::Catch => used_by(actor),
        })
    }
}

/// The display just after one or more of its slots were written for one cause.
#[derive(Clone)]
struct DisplayChange {
    /// Which change of the run this is, from 1.
    number: u64,
    cause: Cause,
    /// The frame that it was made for.
    actor: Occupant,
    slots: Vec<Option<Occupant>>,
    /// The indexes of the slots that were written.
    written: Vec<usize>,
    /// How many slots the routine that runs next may use.
    valid_slots: usize,
    /// What the newest frame keeps of the slot that it took.
    saved: Option<Occupant>,
}

impl DisplayChange {
    /// Whether the slot at `index` still holds a frame, though it may not be used.
    fn is_stale(&self, index: usize) -> bool {
        index >= self.valid_slots && self.slots[index].is_some()
    }
}

/// Paints the changes of the display. It keeps only the first few and the latest few, so that its
/// memory does not grow with the run.
pub struct DisplayPainter<'d> {
    header: &'d Header,
    style: Style<'d>,
    /// The indexes of the slots that have been written since the last [`DisplayChange`].
    written: Vec<usize>,
    /// How many changes there have been.
    count: u64,
    first: Vec<DisplayChange>,
    latest: VecDeque<DisplayChange>,
    drawings: Vec<Drawing>,
}

impl<'d> DisplayPainter<'d> {
    /// Fails if the run has no display.
    pub fn new(header: &'d Header, style: Style<'d>) -> Result<Self, Diagnostic> {
        if !header.has_display() {
            return Err(Diagnostic::usage("this run has no display to draw")
                .hint("run the program with --access display"));
        }

        Ok(Self {
            header,
            style,
            written: Vec::new(),
            count: 0,
            first: Vec::new(),
            latest: VecDeque::new(),
            drawings: Vec::new(),
        })
    }

    /// Makes a change of the slots that have been written. At the very start and end of a run
    /// there may be no frame to put it down to, and then they wait for the next change.
    fn complete_change(&mut self, state: &State<'_>, cause: Cause) {
        let Some(top) = state.top() else { return };
        let Some(actor) = cause.actor(state) else { return };
        let Some(valid_slots) = cause.valid_slots(state, actor) else { return };

        let occupant = |id: Option<FrameId>| state.frame(id?).map(Occupant::new);
        self.count += 1;
        let change = DisplayChange {
            number: self.count,
            cause,
            actor: Occupant::new(actor),
            slots: state.display.iter().map(|&id| occupant(id)).collect(),
            written: mem::take(&mut self.written),
            valid_slots,
            saved: occupant(state.cell(top, Role::SavedSlot).and_then(Value::frame)),
        };

        if self.first.len() < MAX_CHANGES {
            self.first.push(change.clone());
        }
        if self.latest.len() == MAX_CHANGES {
            self.latest.pop_front();
        }
        self.latest.push_back(change);
    }
}

impl Painter for DisplayPainter<'_> {
    fn watch(&mut self, state: &State<'_>, event: &Event) {
        if let Event::Display { slot, .. } = event {
            self.written.push((slot - self.header.first_depth()) as usize);
        } else if !self.written.is_empty()
            && let Some(cause) = Cause::of(event)
        {
            self.complete_change(state, cause);
        }
    }

    fn capture(&mut self, state: &State<'_>) -> Result<(), Diagnostic> {
        let is_whole_run = matches!(state.point, RunPoint::End);
        let changes =
            if is_whole_run { self.first.as_slice() } else { self.latest.make_contiguous() };

        let history =
            DisplayHistory { header: self.header, style: &self.style, changes, total: self.count };
        self.drawings.push(history.drawing());
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<Vec<Drawing>, Diagnostic> {
        Ok(self.drawings)
    }
}
