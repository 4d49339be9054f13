//! `framewise state`: prints the machine at a moment.

use std::path::PathBuf;

use super::flags::RunFlags;
use super::{check_moments, disk, memory, report};
use crate::api::Error;

/// Print the machine at one moment, as JSON
///
/// With `every`, or several moments, each state is one line.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  framewise state ledger.pas --at 'enter Post #2'")]
pub struct StateCommand {
    program: PathBuf,
    /// The moment
    #[arg(long, value_name = "MOMENT", default_value = "deepest")]
    at: String,
    #[command(flatten)]
    flags: RunFlags,
}

impl StateCommand {
    pub fn execute(self) -> Result<(), Error> {
        let settings = self.flags.settings(&self.program)?;
        check_moments(Some(&self.at))?;
        let mut run = disk::session().run(&disk::input(&self.program), &settings)?;
        run.set_memory_cap(memory::cap());

        let mut ending = Ok(());
        report::print(|out| {
            // The warnings go out before the buffer does, so that they stand above the state.
            let written = run.write_states(&self.at, out);
            report::warn_all(&run.take_warnings());
            ending = written?;
            Ok(())
        })?;
        ending
    }
}
