//! Moments: the language of `--at`, and the search for the states that it names.
//!
//! Finding and drawing are two passes over the recording. That is what lets `#last` and `deepest`
//! be found without keeping the run, and `call f(1)` be known before its argument is.

mod condition;
mod find;
mod never;
mod parse;
mod tokens;

use super::{Frame, NonLocalExit, Point, State};
use crate::settings::choice;
use condition::Condition;
pub use find::{Hit, find};

/// One or more moments, as in `every enter, leave f #2`.
#[derive(Clone, Debug)]
pub struct Moments(Vec<Moment>);

#[derive(Clone, Debug)]
struct Moment {
    /// As the user wrote it.
    text: String,
    occasion: Occasion,
    condition: Option<Condition>,
    pick: Pick,
}

#[derive(Clone, Debug)]
enum Occasion {
    /// The stack ends with frames that match these, oldest first. None at all means any routine.
    Activation(Phase, Vec<Pattern>),
    Line(u32),
    Marker(String),
    Frames(usize),
    Deepest,
    Start,
    End,
    Error,
    Step(u64),
    /// With the routine or the parameter that it must concern.
    Happening(Happening, Option<String>),
}

choice! {
    /// Something that only some programs and disciplines do.
    Happening {
        Thunk = "thunk",
        Copy = "copy",
        New = "new",
        Dispose = "dispose",
        Release = "release",
        Raise = "raise",
        Goto = "goto",
        Unwind = "unwind",
        Catch = "catch",
    }
}

impl Happening {
    /// What happened last, if it is one of these, and the routine or parameter that it concerns.
    pub fn of<'s>(state: &'s State<'_>) -> Option<(Self, &'s str)> {
        let header = state.header;
        let name = |frame: &Frame| header[frame.routine].name.as_str();
        Some(match &state.point {
            Point::Thunk(run, _) => (Self::Thunk, &header[run.thunk].parameter),
            Point::CopyBack(parameter, _) => (Self::Copy, parameter),
            Point::Release(gone) => (Self::Release, name(gone)),
            Point::Unwind => (Self::Unwind, name(state.removed.last()?)),
            Point::New(_) => (Self::New, name(state.top()?)),
            Point::Dispose(_) => (Self::Dispose, name(state.top()?)),
            Point::NonLocalExit => (
                if matches!(state.non_local_exit, Some(NonLocalExit::Goto(..))) {
                    Self::Goto
                } else {
                    Self::Raise
                },
                name(state.top()?),
            ),
            Point::Catch(_) => (Self::Catch, name(state.top()?)),
            _ => return None,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Call,
    Enter,
    Leave,
    Return,
}

/// `outer.inner(_, 9)`
#[derive(Clone, Debug)]
struct Pattern {
    path: String,
    /// `None` stands for `_`.
    arguments: Option<Vec<Option<String>>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Pick {
    /// From 1.
    Nth(u64),
    Last,
    Every,
}

impl Moments {
    fn only(text: &str, occasion: Occasion) -> Self {
        Self(vec![Moment { text: text.into(), occasion, condition: None, pick: Pick::Nth(1) }])
    }

    /// The default moment.
    pub fn deepest() -> Self {
        Self::only("deepest", Occasion::Deepest)
    }

    pub fn start() -> Self {
        Self::only("start", Occasion::Start)
    }

    pub fn end() -> Self {
        Self::only("end", Occasion::End)
    }

    /// Whether these can name more than one moment.
    pub fn is_series(&self) -> bool {
        self.0.len() > 1 || self.0.iter().any(|moment| moment.pick == Pick::Every)
    }

    pub fn includes_error(&self) -> bool {
        self.0.iter().any(|moment| matches!(moment.occasion, Occasion::Error))
    }
}
