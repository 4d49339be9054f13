//! The list of a run's moments, each with the `--at` text that picks it.

use std::collections::HashMap;
use std::fmt;

use crate::settings::Choice;
use crate::trace::moment::Happening;
use crate::trace::{Frame, Header, RoutineId, RunPoint, State};

/// Deeper calls are indented no further.
const MAX_INDENT: usize = 30;
/// Where the `--at` text starts, if the description before it is short enough.
const MOMENT_COLUMN: usize = 44;

/// One line of the list.
pub struct MomentLine {
    /// How many calls it stands within.
    depth: usize,
    description: String,
    /// The argument of `--at`, quoted for a shell.
    moment: String,
}

impl fmt::Display for MomentLine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let indented = "  ".repeat(self.depth.min(MAX_INDENT)) + &self.description;
        write!(formatter, "{indented:MOMENT_COLUMN$}  --at {}", self.moment)
    }
}

/// Watches a run, and numbers each moment among those of its kind.
pub struct MomentLister<'h> {
    header: &'h Header,
    /// The unique name of each routine that has been met, since finding one takes a search.
    names: Vec<Option<String>>,
    /// How often each routine has returned.
    returns: Vec<u64>,
    /// How often each marker, and each happening, has come.
    occurrences: HashMap<String, u64>,
}

impl<'h> MomentLister<'h> {
    pub fn new(header: &'h Header) -> Self {
        let routines = header.routines.len();
        Self {
            header,
            names: vec![None; routines],
            returns: vec![0; routines],
            occurrences: HashMap::new(),
        }
    }

    /// The line for the event that has just led to `state`, if it gets one.
    pub fn line_for(&mut self, state: &State<'_>) -> Option<MomentLine> {
        let depth = state.frames.len();
        let line = match (&state.point, state.top()) {
            (RunPoint::Enter, Some(top)) => self.entry(top, depth - 1),
            (RunPoint::Return(returned), _) => self.exit(returned, depth),
            (RunPoint::Marker(marker), _) => self.occurrence(marker, format!("@{marker}"), depth),
            (RunPoint::Error(fault, _), _) => {
                let description = fault.message(&self.header.notation);
                MomentLine { depth, description, moment: "error".to_owned() }
            }
            (RunPoint::End, Some(top)) => {
                let subject = if self.header.has_startup() { "the program" } else { &top.label };
                let description = format!("{subject} ends");
                MomentLine { depth: 0, description, moment: "end".to_owned() }
            }
            _ => {
                let (happening, subject) = Happening::of(state)?;
                let description = format!("{} {subject}", happening.name());
                self.occurrence(&description, description.clone(), depth)
            }
        };
        Some(line)
    }

    fn entry(&mut self, frame: &Frame, depth: usize) -> MomentLine {
        let moment = if depth == 0 {
            "start".to_owned()
        } else {
            format!("'enter {} #{}'", self.name(frame.routine), frame.ordinal)
        };
        let description = if self.header.is_startup(frame.routine) {
            "the program starts".to_owned()
        } else if self.header.is_inner_block(frame.routine) {
            self.block_name(frame)
        } else {
            frame.label.to_string()
        };
        MomentLine { depth, description, moment }
    }

    fn exit(&mut self, frame: &Frame, depth: usize) -> MomentLine {
        // Calls return in another order than they were made, so the frame's ordinal is no use.
        self.returns[frame.routine.index()] += 1;
        let ordinal = self.returns[frame.routine.index()];
        let moment = format!("'return {} #{ordinal}'", self.name(frame.routine));

        let description = match &frame.result {
            Some(result) => format!("{} returns {result}", frame.label),
            None if self.header.is_inner_block(frame.routine) => {
                format!("{} ends", self.block_name(frame))
            }
            None => format!("{} returns", frame.label),
        };
        MomentLine { depth, description, moment }
    }

    /// The line for a marker or a happening, which is counted under `name`.
    fn occurrence(&mut self, name: &str, description: String, depth: usize) -> MomentLine {
        let ordinal = self.occurrences.entry(self.header.key(name)).or_default();
        *ordinal += 1;

        let moment = format!("'{description} #{ordinal}'");
        MomentLine { depth, description, moment }
    }

    fn block_name(&self, block: &Frame) -> String {
        let (first_line, _) = self.header.body_lines(block.routine);
        format!("the block at line {first_line}")
    }

    fn name(&mut self, routine: RoutineId) -> &str {
        self.names[routine.index()].get_or_insert_with(|| self.header.unique_name(routine))
    }
}
