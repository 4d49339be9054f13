//! The facts of a `raise`, or of a `goto` out of a routine, while it removes frames.

use serde::Serialize;

use super::common::{title, title_of};
use crate::trace::{NonLocalExit, State};

/// The facts of the `raise` or the `goto` that is under way.
#[derive(Clone, Serialize)]
pub struct NonLocalExitFacts {
    #[serde(flatten)]
    cause: Option<ExitCause>,
    /// The title of the frame that has the nearest handler.
    handler: Option<String>,
    handler_line: Option<u32>,
    /// Whether the nearest handler is in the newest frame.
    is_here: bool,
    /// How many frames have been removed so far.
    removed: usize,
    /// Whether a `finally` part is sending on the exception that it held up.
    is_again: bool,
    /// The title of the frame that was removed last.
    gone: Option<String>,
    /// Whether there is a display or a name table, which must be restored.
    has_slots: bool,
}

/// What began the exit, and `from` which line.
#[derive(Clone, Serialize)]
#[serde(untagged)]
enum ExitCause {
    Exception {
        class: String,
        message: String,
        from: u32,
        /// Always null. Templates test it to tell an exception from a `goto`.
        label: (),
    },
    Goto {
        label: String,
        from: u32,
    },
}

impl NonLocalExitFacts {
    pub fn new(state: &State<'_>) -> Self {
        let handler = state.handlers.last();
        let handler_frame = handler.map(|handler| handler.frame);

        Self {
            cause: cause(state),
            handler: title_of(state, handler_frame),
            handler_line: handler.map(|handler| handler.line),
            is_here: state.top().is_some_and(|top| Some(top.id) == handler_frame),
            removed: state.removed.len(),
            is_again: state.is_raised_again,
            gone: state.removed.last().map(|gone| title(state, gone)),
            has_slots: state.header.slot_count() > 0,
        }
    }
}

fn cause(state: &State<'_>) -> Option<ExitCause> {
    let header = state.header;
    let cause = match state.non_local_exit.as_ref()? {
        NonLocalExit::Exception(id, line) => {
            let exception = &header[*id];
            ExitCause::Exception {
                class: header.types[exception.class].name.clone(),
                message: exception.message.clone(),
                from: *line,
                label: (),
            }
        }
        NonLocalExit::Goto(label, line) => {
            ExitCause::Goto { label: label.to_string(), from: *line }
        }
    };
    Some(cause)
}
