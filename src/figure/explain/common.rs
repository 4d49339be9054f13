//! What all explanations share: the titles of frames, and the facts about the running frame.

use serde::Serialize;

use crate::figure::prose::shorten;
use crate::settings::{Discipline, Language};
use crate::source::Span;
use crate::trace::{Field, Frame, FrameId, Header, RoutineId, State};

/// The longest label, and the longest piece of source, that a figure or a sentence quotes.
const MAX_QUOTED_LENGTH: usize = 64;

/// How a cell that has not been assigned is formatted.
const UNASSIGNED: &str = "?";

/// What figures and sentences call a frame.
pub fn title(state: &State<'_>, frame: &Frame) -> String {
    shorten(&state.title(frame), MAX_QUOTED_LENGTH)
}

/// The title of the frame that a link points to. There is none if the link is nil, or if the frame
/// has gone.
pub fn title_of(state: &State<'_>, id: Option<FrameId>) -> Option<String> {
    let frame = state.frame(id?)?;
    Some(title(state, frame))
}

/// Whether `frame` is that of the function which the start-up code has called: `main`, as a rule.
pub fn is_first_function(state: &State<'_>, frame: &Frame) -> bool {
    state.header.has_startup() && frame.caller == Some(FrameId::MAIN)
}

/// A piece of the source, short enough to stand in a sentence.
pub fn quote(header: &Header, span: Span) -> String {
    shorten(&header.source.one_line(span), MAX_QUOTED_LENGTH)
}

/// The value of a variable of `frame`, if it has been assigned and is of a type that can be shown.
pub fn assigned_value(state: &State<'_>, frame: &Frame, field: &Field) -> Option<String> {
    let value = state.format_at(field.ty?, frame.address(field))?;
    (value != UNASSIGNED).then_some(value)
}

/// The facts that any phrase about a moment may use.
#[derive(Clone, Serialize)]
#[serde(untagged)]
pub enum CommonFacts {
    /// The main program has no frame yet, so `frame` is only its name.
    BeforeStart {
        frame: String,
        step: u64,
    },
    Running(RunningFrameFacts),
}

/// The facts about the frame whose code is running. Frames are given by their titles.
#[derive(Clone, Serialize)]
pub struct RunningFrameFacts {
    frame: String,
    routine: String,
    /// The nesting depth of the routine.
    depth: i32,
    line: u32,
    /// How many instructions have been executed.
    step: u64,
    is_main: bool,
    language: Language,
    caller: Option<String>,
    /// The frame that the static link points to.
    enclosing: Option<String>,
    has_display: bool,
    discipline: Discipline,
    /// Under dynamic scope, the frame in which the search for a name goes on.
    environment: Option<String>,
    /// How many frames are active.
    frames: usize,
    /// A function's result, once its last statement is done.
    result: Option<String>,
}

impl CommonFacts {
    pub fn new(state: &State<'_>) -> Self {
        let header = state.header;
        let Some(running) = state.running() else {
            let frame = header.shown_name(RoutineId::MAIN).to_owned();
            return Self::BeforeStart { frame, step: state.step };
        };

        // An inner block has the links of its function, and a line of its own.
        let line = running.line;
        let running = state.function_frame(running);
        let routine = &header[running.routine];
        Self::Running(RunningFrameFacts {
            frame: title(state, running),
            routine: header.shown_name(running.routine).to_owned(),
            depth: header.nesting_depth(running.routine),
            line,
            step: state.step,
            is_main: routine.parent.is_none(),
            language: header.language,
            caller: title_of(state, running.caller).filter(|_| !is_first_function(state, running)),
            enclosing: title_of(state, running.static_link),
            has_display: header.has_display(),
            discipline: header.discipline,
            environment: title_of(state, running.environment),
            frames: state.call_depth(),
            result: running.result.clone(),
        })
    }
}
