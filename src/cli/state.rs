//! `framewise state`

use std::path::PathBuf;

use super::flags::Flags;
use super::load::Program;
use super::report::{Outcome, print};
use crate::trace::moment::{Moments, find};
use crate::trace::{Flow, replay};

/// Print the machine at one moment, as JSON
///
/// With `every`, or several moments, each state is one line.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  framewise state ledger.pas --at 'enter Post #2'")]
pub struct State {
    program: PathBuf,
    /// The moment
    #[arg(long, value_name = "MOMENT", default_value = "deepest")]
    at: String,
    #[command(flatten)]
    flags: Flags<false>,
}

impl State {
    pub fn execute(self) -> Outcome {
        let (settings, moments) =
            (self.flags.settings(&self.program)?, self.at.parse::<Moments>()?);
        let program = Program::open(&self.program, &settings, &super::templates::load(&settings)?)?;
        let hits = program.conclude(find(&program, &moments, settings.limits.figures))?;
        let mut replayed = Ok(());
        print(|out| {
            let mut ahead = hits.iter().peekable();
            let mut written = Ok(());
            let played = replay(&program, |state, _| {
                while let Some(hit) =
                    ahead.next_if(|hit| hit.events == state.events && written.is_ok())
                {
                    let json = match moments.is_series() {
                        true => serde_json::to_writer(&mut *out, &state.snapshot(hit.step)),
                        false => serde_json::to_writer_pretty(&mut *out, &state.snapshot(hit.step)),
                    };
                    written = json.map_err(Into::into).and_then(|()| writeln!(out));
                }
                if ahead.peek().is_some() && written.is_ok() {
                    Flow::Continue(())
                } else {
                    Flow::Break(())
                }
            });
            replayed = played.map(drop);
            written
        })?;
        replayed.map_err(|error| program.failure(error))
    }
}
