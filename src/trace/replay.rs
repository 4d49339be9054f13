//! Playing a run from its start, as often as needed, in place of keeping it.

use std::ops::ControlFlow;

use super::{Event, Header, State, TimedEvent};
use crate::source::Diagnostic;

/// Whether to go on to the next event.
pub type Flow = ControlFlow<()>;

/// How much of a run is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// The events that every trace has.
    Events,
    /// Each instruction too, so that [`State::processor`] is right. A saved trace may lack them.
    Instructions,
}

/// A run that gives the same events each time that it is played: a program with its input, or a
/// saved trace. All that is drawn or written about a run comes through this.
pub trait Recording: Sync {
    fn header(&self) -> &Header;

    /// Sends each event at this level of detail to `sink`, until the last or until `sink` breaks.
    fn play_in(
        &self,
        detail: Detail,
        sink: &mut dyn FnMut(&TimedEvent) -> Flow,
    ) -> Result<(), Diagnostic>;

    /// Sends the events that every trace has to `sink`, until the last or until `sink` breaks.
    fn play(&self, sink: &mut dyn FnMut(&TimedEvent) -> Flow) -> Result<(), Diagnostic> {
        self.play_in(Detail::Events, sink)
    }
}

/// Plays a recording, showing `watch` the state after each event. Returns the last state.
pub fn replay<'h>(
    recording: &'h dyn Recording,
    watch: impl FnMut(&State<'h>, &Event) -> Flow,
) -> Result<State<'h>, Diagnostic> {
    replay_in(Detail::Events, recording, watch)
}

/// Plays a recording from its start, rebuilding the state of the machine from its events, and shows
/// `watch` the state after each, until `watch` breaks or the run ends. `detail` says whether single
/// instructions count as events.
///
/// Returns the last state, or an error if the recording is damaged or lacks that detail. A run-time
/// error of the program is no error here, but part of the last state.
pub fn replay_in<'h>(
    detail: Detail,
    recording: &'h dyn Recording,
    mut watch: impl FnMut(&State<'h>, &Event) -> Flow,
) -> Result<State<'h>, Diagnostic> {
    let wants_instructions = detail == Detail::Instructions;
    let mut state = State::new(recording.header());
    let mut is_damaged = false;
    let mut lacks_instructions = false;

    recording.play_in(detail, &mut |record| {
        is_damaged = state.apply(record).is_err();

        // `step` is the number of the instruction that this event belongs to, and `processor.count`
        // that of the last one logged. An event may come ahead of its own instruction in the log,
        // hence the 1. A wider gap means that the trace was saved without instructions.
        lacks_instructions = wants_instructions && state.step > state.processor.count + 1;
        if is_damaged || lacks_instructions {
            return Flow::Break(());
        }

        // A saved trace may have instructions that nobody asked for. Those of a P-machine are
        // never shown, since it is its `registers` event that ends an instruction.
        let is_instruction = matches!(record.event, Event::Instruction(_));
        if is_instruction && !(wants_instructions && state.processor.has_just_run) {
            return Flow::Continue(());
        }

        watch(&state, &record.event)
    })?;

    if lacks_instructions {
        return Err(missing_instructions());
    }
    if is_damaged {
        return Err(inconsistent_event(state.event_count));
    }
    Ok(state)
}

fn missing_instructions() -> Diagnostic {
    Diagnostic::error("this trace does not have each instruction")
        .hint("save it with `framewise trace --instructions`, or give the program itself")
}

fn inconsistent_event(number: u64) -> Diagnostic {
    Diagnostic::error(format!("the trace is damaged: event {number} does not fit those before it"))
        .hint("save it again with `framewise trace`")
}
