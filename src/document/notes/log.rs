//! The log of calls, returns and display changes: its first lines, and a count of the rest.

use serde::Serialize;

use crate::figure::explain::{self, OccasionFacts, title_of};
use crate::figure::{CountFacts, Style};
use crate::trace::{Event, Frame, FrameId, Role, RunPoint, State};

const MAX_LINES: usize = 80;
/// Lines for a higher stack are indented no further.
const MAX_INDENT: usize = 16;

/// Watches a run, and keeps what is needed to word its log afterwards.
#[derive(Default)]
pub struct RunLog {
    lines: Vec<LogLine>,
    /// How many events came after the log was full.
    omitted: u64,
    /// Display changes of a calling sequence. They wait for the frame's label.
    pending: Vec<SlotChange>,
}

struct LogLine {
    indent: usize,
    /// The phrase that words it.
    key: String,
    facts: LogFacts,
}

/// A slot of the display has been made to point to another frame.
struct SlotChange {
    slot: i32,
    old: Option<FrameId>,
    new: Option<FrameId>,
}

/// The facts of a line of the log. Frames are given by their titles.
#[derive(Serialize)]
#[serde(untagged)]
enum LogFacts {
    /// For `log.start` and `log.call`.
    Call {
        frame: String,
        /// The line of the call; the main program has none.
        line: Option<u32>,
        /// The frame that the static link points to, if the record has one.
        enclosing: Option<String>,
    },
    /// For `log.return`.
    Return { frame: String, result: Option<String> },
    /// For `log.display`.
    Display { slot: i32, old: Option<String>, new: Option<String> },
    /// For an event that is logged by its headline.
    Headline(Box<OccasionFacts>),
}

impl RunLog {
    /// Adds `event` to the notes' log of calls, returns and changes to the display, if it is of a
    /// kind that the log has. `state` is the machine after it. Once the log is full, events are
    /// only counted.
    pub fn watch(&mut self, state: &State<'_>, event: &Event) {
        if !is_logged(event) || explain::is_about_block(state) || is_startup_entry(state) {
            return;
        }
        if self.lines.len() >= MAX_LINES {
            self.omitted += 1;
            return;
        }

        if let Event::Display { slot, old, new } = *event {
            self.pending.push(SlotChange { slot, old, new });
        } else if let Some(line) = line_for(state) {
            self.lines.push(line);
        }

        // A calling sequence points a slot of the display at the new frame before that has its
        // label, such as `q(1,9)`. So a change waits in `pending` until no frame is being built, or
        // one has just been entered.
        if state.being_built().is_none() || matches!(state.point, RunPoint::Enter) {
            for SlotChange { slot, old, new } in self.pending.drain(..) {
                let old = title_of(state, old);
                let new = title_of(state, new);
                self.lines.push(LogLine {
                    indent: state.call_depth(),
                    key: "log.display".to_owned(),
                    facts: LogFacts::Display { slot, old, new },
                });
            }
        }
    }

    /// The log as plain text, with each line indented by the height of the stack.
    pub fn text(&self, style: &Style<'_>) -> String {
        let mut text = String::new();
        for line in &self.lines {
            text += &"  ".repeat(line.indent.min(MAX_INDENT));
            text += &style.text(&line.key, &line.facts);
            text.push('\n');
        }

        if self.omitted > 0 {
            text += &style.text("log.more", CountFacts { count: self.omitted });
            text.push('\n');
        }
        text
    }
}

/// Whether the start-up code has just been entered. The log starts with `main` instead.
fn is_startup_entry(state: &State<'_>) -> bool {
    matches!(state.point, RunPoint::Enter) && state.call_depth() == 0
}

fn is_logged(event: &Event) -> bool {
    matches!(
        event,
        Event::Enter(_)
            | Event::Return { .. }
            | Event::Display { .. }
            | Event::Raise { .. }
            | Event::Goto { .. }
            | Event::Unwind { .. }
            | Event::Catch { .. }
            | Event::CopyBack { .. }
            | Event::ThunkDone { .. }
    )
}

/// The line for what has just happened, changes to the display aside.
fn line_for(state: &State<'_>) -> Option<LogLine> {
    let indent = state.call_depth();
    match &state.point {
        RunPoint::Enter => state.top().map(|top| call_line(state, top)),
        RunPoint::Return(gone) => {
            let frame = explain::title(state, gone);
            let facts = LogFacts::Return { frame, result: gone.result.clone() };
            Some(LogLine { indent, key: "log.return".to_owned(), facts })
        }
        RunPoint::Thunk(..)
        | RunPoint::CopyBack(..)
        | RunPoint::NonLocalExit
        | RunPoint::Unwind
        | RunPoint::Catch(_) => {
            let (key, facts) = explain::occasion(state);
            let facts = LogFacts::Headline(Box::new(facts));
            Some(LogLine { indent, key: format!("headline.{key}"), facts })
        }
        _ => None,
    }
}

/// The line for the entry of `top`. It is indented for the caller, as the return will be.
fn call_line(state: &State<'_>, top: &Frame) -> LogLine {
    let older_frames = state.call_depth() - 1;
    let key = if older_frames == 0 { "log.start" } else { "log.call" };

    let has_link = state.cell(top, Role::StaticLink).is_some();
    let facts = LogFacts::Call {
        frame: explain::title(state, top),
        line: top.site.map(|site| state.header[site].line),
        enclosing: if has_link { title_of(state, top.static_link) } else { None },
    };
    LogLine { indent: older_frames, key: key.to_owned(), facts }
}
