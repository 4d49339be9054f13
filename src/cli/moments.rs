//! `framewise moments`

use std::path::PathBuf;

use super::flags::Flags;
use super::load::Program;
use super::report::{Outcome, print};
use crate::settings::Choice;
use crate::trace::moment::Happening;
use crate::trace::{Flow, Point, Recording, replay};

/// List the calls and returns of a run, each with the --at text that picks it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  framewise moments quicksort.pas")]
pub struct Moments {
    program: PathBuf,
    #[command(flatten)]
    flags: Flags<false>,
}

/// Deeper calls are indented no further.
const DEEPEST_INDENT: usize = 30;
/// Where the `--at` text starts, if the entry before it is short enough.
const COLUMN: usize = 44;

impl Moments {
    pub fn execute(self) -> Outcome {
        let settings = self.flags.settings(&self.program)?;
        let program = Program::open(&self.program, &settings, &super::templates::load(&settings)?)?;
        let header = program.header();
        let mut names: Vec<Option<String>> = vec![None; header.routines.len()];
        let mut returns = vec![0_u64; header.routines.len()];
        // How often each marker, and each happening, has come.
        let mut markers = std::collections::HashMap::<String, u64>::new();
        let mut failure = None;
        print(|out| {
            let mut written = Ok(());
            let played = replay(&program, |state, _| {
                let mut name = |routine: crate::trace::RoutineId| {
                    names[routine.index()]
                        .get_or_insert_with(|| header.unique_name(routine))
                        .clone()
                };
                let height = state.frames.len();
                let (level, entry, moment) = match (&state.point, state.top()) {
                    (Point::Enter, Some(top)) if height == 1 => {
                        (0, top.label.to_string(), "start".to_owned())
                    }
                    (Point::Enter, Some(top)) => (
                        height - 1,
                        top.label.to_string(),
                        format!("'enter {} #{}'", name(top.routine), top.ordinal),
                    ),
                    (Point::Return(gone), _) => {
                        let nth = &mut returns[gone.routine.index()];
                        *nth += 1;
                        let result = gone
                            .result
                            .as_ref()
                            .map_or(String::new(), |result| format!(" {result}"));
                        (
                            height,
                            format!("{} returns{result}", gone.label),
                            format!("'return {} #{nth}'", name(gone.routine)),
                        )
                    }
                    (Point::Marker(marker), _) => {
                        let nth = markers.entry(header.key(marker)).or_default();
                        *nth += 1;
                        (height, format!("@{marker}"), format!("'@{marker} #{nth}'"))
                    }
                    (Point::Error(fault, _), _) => (height, fault.to_string(), "error".to_owned()),
                    (Point::End, Some(top)) => (0, format!("{} ends", top.label), "end".to_owned()),
                    _ => {
                        let Some((happening, subject)) = Happening::of(state) else {
                            return Flow::Continue(());
                        };
                        let entry = format!("{} {subject}", happening.name());
                        let nth = markers.entry(header.key(&entry)).or_default();
                        *nth += 1;
                        (height, entry.clone(), format!("'{entry} #{nth}'"))
                    }
                };
                let entry = "  ".repeat(level.min(DEEPEST_INDENT)) + &entry;
                written = writeln!(out, "{entry:COLUMN$}  --at {moment}");
                if written.is_ok() { Flow::Continue(()) } else { Flow::Break(()) }
            });
            failure = played.map_or_else(Some, |last| last.failure());
            written
        })?;
        program.conclude(failure.map_or(Ok(()), Err))
    }
}
