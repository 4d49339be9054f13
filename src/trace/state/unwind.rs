//! The events of a non-local exit: an exception, or a `goto` out of a routine.
//!
//! Such an exit is a `raise` or a `goto`, then an `unwind` for each frame that it removes, and then
//! a `catch`. As in `apply.rs`, a function returns `None` if its event does not fit.

use std::sync::Arc;

use super::{RunPoint, State};
use crate::trace::{ExceptionId, FrameId};

/// Why frames are being removed.
#[derive(Clone, Debug)]
pub enum NonLocalExit {
    /// This exception was raised on this line.
    Exception(ExceptionId, u32),
    /// A `goto` to this label was executed on this line.
    Goto(Arc<str>, u32),
}

/// A `try` whose guarded part is running.
#[derive(Clone, Copy, Debug)]
pub struct ActiveHandler {
    /// The frame that is running the `try`.
    pub frame: FrameId,
    pub line: u32,
    /// Whether it has a `finally` part, after which an exception goes on.
    pub is_finally: bool,
}

/// An exception that waits while `frame` runs a `finally` part, and is then raised again.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct PendingException {
    frame: FrameId,
    exception: ExceptionId,
}

impl State<'_> {
    pub(super) fn begin_try(&mut self, line: u32, is_finally: bool) -> Option<RunPoint> {
        let frame = self.top()?.id;
        self.handlers.push(ActiveHandler { frame, line, is_finally });
        Some(RunPoint::Between)
    }

    pub(super) fn end_try(&mut self) -> Option<RunPoint> {
        self.handlers.pop()?;
        Some(RunPoint::Between)
    }

    pub(super) fn raise(&mut self, exception: ExceptionId, line: u32) -> Option<RunPoint> {
        if exception.index() >= self.header.exceptions.len() {
            return None;
        }

        // The end of a `finally` part is logged as a new raise of the exception that waited.
        let raised = PendingException { frame: self.top()?.id, exception };
        let resumed = self.pending_exceptions.pop_if(|pending| *pending == raised);
        self.is_raised_again = resumed.is_some();

        self.begin_exit(NonLocalExit::Exception(exception, line), line)
    }

    pub(super) fn goto(&mut self, label: &Arc<str>, line: u32) -> Option<RunPoint> {
        self.begin_exit(NonLocalExit::Goto(Arc::clone(label), line), line)
    }

    /// Starts a non-local exit from `line` of the newest frame.
    fn begin_exit(&mut self, exit: NonLocalExit, line: u32) -> Option<RunPoint> {
        self.frames.last_mut()?.line = line;
        self.non_local_exit = Some(exit);
        self.removed = Vec::new();
        Some(RunPoint::NonLocalExit)
    }

    /// Removes the newest frame, which must be `id`, and its handlers.
    pub(super) fn unwind(&mut self, id: FrameId) -> Option<RunPoint> {
        // Only a `raise` or a `goto` can remove a frame in this way.
        self.non_local_exit.as_ref()?;

        self.abandon_calls();
        let frame = self.pop_frame(id)?;
        self.depart(&frame, true);
        self.handlers.retain(|handler| handler.frame != id);
        self.removed.push(frame);
        Some(RunPoint::Unwind)
    }

    /// Ends a non-local exit on `line` of the newest frame, which must be `frame`.
    pub(super) fn catch(&mut self, frame: FrameId, line: u32) -> Option<RunPoint> {
        self.abandon_calls();
        let top = self.frames.last_mut().filter(|top| top.id == frame)?;
        top.line = line;

        match *self.non_local_exit.as_ref()? {
            NonLocalExit::Exception(exception, _) => {
                let handler = self.handlers.pop()?;

                // An exception that was waiting in a frame that has gone is never raised again.
                self.pending_exceptions.retain(|pending| pending.frame <= frame);
                if handler.is_finally {
                    self.pending_exceptions.push(PendingException { frame, exception });
                }
                Some(RunPoint::Catch(Some(handler)))
            }
            NonLocalExit::Goto(..) => {
                // A `goto` lands outside every `try` of its frame.
                self.handlers.retain(|handler| handler.frame != frame);
                Some(RunPoint::Catch(None))
            }
        }
    }

    /// Forgets the calls and thunks that the newest frame had begun.
    fn abandon_calls(&mut self) {
        let height = self.frames.len();

        while self.building.last().is_some_and(|frame| frame.height >= height) {
            self.building.pop();
        }
        while self.thunks.last().is_some_and(|thunk| thunk.height >= height) {
            self.thunks.pop();
        }
    }
}
