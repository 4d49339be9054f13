//! Moments: the language of `--at`, and the search for the states that it names.
//!
//! Finding and drawing are two passes over the recording. That is what lets `#last` and `deepest`
//! be found without keeping the run, and `call f(1)` be known before its argument is.
//!
//! Start at [`Moment`] for what can be said, and at `find.rs` for the search. `parse.rs` reads a
//! moment, `resolve.rs` checks it against the program, `search.rs` watches the run for it, and
//! `missed.rs` explains why it never came. `condition/` reads and evaluates a `when`.

mod condition;
mod find;
mod fullest;
mod missed;
mod parse;
mod pattern;
mod resolve;
mod search;
mod tokens;

use super::{Frame, NonLocalExit, RunPoint, State};
use crate::settings::choice;
use condition::Condition;
pub use find::{Hit, find};
use pattern::FramePattern;

/// One or more moments, as in `every enter, leave f #2`.
#[derive(Clone, Debug)]
pub struct Moments(Vec<Moment>);

impl Moments {
    /// The default moment: when the stack first has the most frames.
    pub fn deepest() -> Self {
        Self::first("deepest", Trigger::Deepest(Height::Frames))
    }

    /// When the most calls are first under way. It differs from `deepest` where a block is no call.
    pub fn deepest_call() -> Self {
        Self::first("deepest", Trigger::Deepest(Height::Calls))
    }

    /// The last moment at which the heap has the most blocks, with as few calls under way as can be.
    /// By then a structure is usually complete, and nothing of it has been unlinked or freed.
    pub fn fullest() -> Self {
        Self(vec![Moment {
            text: "the fullest heap".into(),
            trigger: Trigger::Fullest,
            condition: None,
            selection: MomentSelection::Last,
        }])
    }

    /// The moment after the last statement of the main program.
    pub fn end() -> Self {
        Self::first("end", Trigger::End)
    }

    /// The first time that `trigger` fires. `text` is how a user would write that.
    fn first(text: &str, trigger: Trigger) -> Self {
        let selection = MomentSelection::FIRST;
        Self(vec![Moment { text: text.into(), trigger, condition: None, selection }])
    }

    /// Whether these can name more than one moment.
    pub fn is_series(&self) -> bool {
        self.0.len() > 1 || self.0.iter().any(|moment| moment.selection == MomentSelection::Every)
    }

    /// Whether `error` is among these, so that a run that fails is expected.
    pub fn includes_error(&self) -> bool {
        self.0.iter().any(|moment| matches!(moment.trigger, Trigger::Error))
    }
}

/// One moment, which is much like a conditional breakpoint. In `enter f when n = 0 #2`, the trigger
/// is `enter f`, the condition is `n = 0` and the selection is `#2`.
#[derive(Clone, Debug)]
struct Moment {
    /// The moment as the user wrote it.
    text: String,
    trigger: Trigger,
    condition: Option<Condition>,
    selection: MomentSelection,
}

/// The kind of point in a run that a moment waits for.
#[derive(Clone, Debug)]
enum Trigger {
    /// A phase of a call, when the stack ends with frames that match the patterns, oldest first.
    /// No patterns at all means any routine but the main program.
    Activation(Phase, Vec<FramePattern>),
    /// Control arrives at this line.
    Line(u32),
    /// Control reaches the marker with this name.
    Marker(String),
    /// A frame is entered that makes this many.
    Frames(usize),
    /// A frame is entered that makes the most that the run ever has.
    Deepest(Height),
    /// A statement starts, or the run ends, with the heap as full as it has been so far.
    Fullest,
    Start,
    End,
    Error,
    /// This many instructions have run.
    Step(u64),
    /// A happening, and perhaps the name of the routine or the parameter that it must concern.
    Happening(Happening, Option<String>),
    /// A statement has changed a linked structure.
    Link,
    /// Some blocks have been lost.
    Leak,
    /// A word that stands for the entry of the routine so named, if the program has one, and
    /// otherwise for this trigger.
    UnlessRoutine(String, Box<Trigger>),
}

/// What the height of a stack counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Height {
    Frames,
    /// Only the frames that a reader counts as activations.
    Calls,
}

/// The start or the end of a calling or return sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    /// Before the calling sequence.
    Call,
    /// After the calling sequence.
    Enter,
    /// Before the return sequence.
    Leave,
    /// After the return sequence.
    Return,
}

/// Which of the matches of a moment are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum MomentSelection {
    /// The match with this number, counted from 1.
    Nth(u64),
    Last,
    Every,
}

impl MomentSelection {
    /// What is selected unless the moment says otherwise.
    const FIRST: Self = Self::Nth(1);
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
        let routine_name = |frame: &Frame| header[frame.routine].name.as_str();

        match &state.point {
            RunPoint::Thunk(evaluation, _) => {
                Some((Self::Thunk, &header[evaluation.thunk].parameter))
            }
            RunPoint::CopyBack(parameter, _) => Some((Self::Copy, parameter)),
            RunPoint::Release(released) => Some((Self::Release, routine_name(released))),
            RunPoint::Unwind => Some((Self::Unwind, routine_name(state.removed.last()?))),
            RunPoint::New(_) => Some((Self::New, routine_name(state.top()?))),
            RunPoint::Dispose(_) => Some((Self::Dispose, routine_name(state.top()?))),
            RunPoint::Catch(_) => Some((Self::Catch, routine_name(state.top()?))),
            RunPoint::NonLocalExit => {
                let happening = match state.non_local_exit.as_ref()? {
                    NonLocalExit::Exception(..) => Self::Raise,
                    NonLocalExit::Goto(..) => Self::Goto,
                };
                Some((happening, routine_name(state.top()?)))
            }
            _ => None,
        }
    }
}
