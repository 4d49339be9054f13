//! Playing a run from its start, as often as needed, in place of keeping it.

use std::ops::ControlFlow;

use super::{Event, Header, Point, Record, State};
use crate::source::Diagnostic;

/// Whether to go on to the next event.
pub type Flow = ControlFlow<()>;

/// How much of a run is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    Events,
    /// So much that [`State::processor`] is right. A saved trace may lack that.
    Instructions,
}

/// A run that gives the same events each time that it is played: a program with its input, or a
/// saved trace. All that is drawn or written about a run comes through this.
pub trait Recording: Sync {
    fn header(&self) -> &Header;

    /// Sends each event to `sink`, until the last or until `sink` breaks.
    fn play_in(
        &self,
        detail: Detail,
        sink: &mut dyn FnMut(&Record) -> Flow,
    ) -> Result<(), Diagnostic>;

    fn play(&self, sink: &mut dyn FnMut(&Record) -> Flow) -> Result<(), Diagnostic> {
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

pub fn replay_in<'h>(
    detail: Detail,
    recording: &'h dyn Recording,
    mut watch: impl FnMut(&State<'h>, &Event) -> Flow,
) -> Result<State<'h>, Diagnostic> {
    let mut state = State::new(recording.header());
    let (mut consistent, mut is_coarse) = (true, false);
    recording.play_in(detail, &mut |record| {
        consistent = state.apply(record).is_ok();
        is_coarse = detail == Detail::Instructions && state.step > state.processor.count + 1;
        match record.event {
            _ if !consistent || is_coarse => Flow::Break(()),
            Event::Instruction(_) if detail == Detail::Events || !state.processor.has_just_run => {
                Flow::Continue(())
            }
            _ => watch(&state, &record.event),
        }
    })?;
    if is_coarse {
        return Err(Diagnostic::error("this trace does not have each instruction")
            .hint("save it with `framewise trace --instructions`, or give the program itself"));
    }
    if !consistent {
        let event = state.events;
        let message = format!("the trace is damaged: event {event} does not fit those before it");
        return Err(Diagnostic::error(message).hint("save it again with `framewise trace`"));
    }
    Ok(state)
}

impl State<'_> {
    /// The run-time error, if that is where the run stands.
    pub fn failure(&self) -> Option<Diagnostic> {
        match &self.point {
            Point::Error(fault, span) => {
                Some(fault.diagnostic(self.header, *span, &self.chain_of_calls()))
            }
            _ => None,
        }
    }
}
