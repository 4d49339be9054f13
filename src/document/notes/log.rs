//! The log of calls, returns and display changes: its first lines, and a count of the rest.

use serde_json::{Value as Json, json};

use crate::figure::{Style, explain};
use crate::trace::{Event, FrameId, Point, Role, State};

const MAX_LINES: usize = 80;
const DEEPEST_INDENT: usize = 16;

struct Entry {
    level: usize,
    key: String,
    facts: Json,
}

#[derive(Default)]
pub struct Log {
    entries: Vec<Entry>,
    more: u64,
    /// Display changes of a calling sequence. They wait for the frame's label.
    pending: Vec<(i32, Option<FrameId>, Option<FrameId>)>,
}

impl Log {
    pub fn watch(&mut self, state: &State<'_>, event: &Event) {
        if !matches!(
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
        ) {
            return;
        }
        if self.entries.len() >= MAX_LINES {
            self.more += 1;
            return;
        }
        let title =
            |id: Option<FrameId>| state.frame(id?).map(|frame| explain::title(state, frame));
        let level = state.frames.len();
        match (event, &state.point, state.top()) {
            (Event::Display { slot, old, new }, ..) => self.pending.push((*slot, *old, *new)),
            (_, Point::Enter, Some(top)) => {
                let facts = json!({
                    "frame": title(Some(top.id)),
                    "line": top.site.map(|site| state.header[site].line),
                    "enclosing": title(top.static_link).filter(|_| state.cell(top, Role::StaticLink).is_some()),
                });
                self.entries.push(Entry {
                    level: level - 1,
                    key: if level == 1 { "log.start" } else { "log.call" }.into(),
                    facts,
                });
            }
            (_, Point::Return(gone), _) => {
                let facts = json!({ "frame": explain::title(state, gone), "result": gone.result });
                self.entries.push(Entry { level, key: "log.return".into(), facts });
            }
            (
                _,
                Point::Thunk(..)
                | Point::CopyBack(..)
                | Point::NonLocalExit
                | Point::Unwind
                | Point::Catch(_),
                _,
            ) => {
                let (key, facts) = explain::occasion(state);
                self.entries.push(Entry { level, key: format!("headline.{key}"), facts });
            }
            _ => {}
        }
        if state.being_built().is_none() || matches!(state.point, Point::Enter) {
            for (slot, old, new) in self.pending.drain(..) {
                self.entries.push(Entry {
                    level,
                    key: "log.display".into(),
                    facts: json!({ "slot": slot, "old": title(old), "new": title(new) }),
                });
            }
        }
    }

    /// A line for each entry, indented by the height of the stack.
    pub fn text(&self, style: &Style<'_>) -> String {
        let line = |entry: &Entry| {
            "  ".repeat(entry.level.min(DEEPEST_INDENT))
                + &style.text(&entry.key, entry.facts.clone())
                + "\n"
        };
        let more =
            (self.more > 0).then(|| style.text("log.more", json!({ "count": self.more })) + "\n");
        self.entries.iter().map(line).chain(more).collect()
    }
}
