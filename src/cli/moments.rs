//! `framewise moments`: lists the moments that `--at` can pick.

use std::path::PathBuf;

use super::flags::RunFlags;
use super::{disk, report};
use crate::api::Error;

/// List the calls and returns of a run, each with the --at text that picks it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  framewise moments quicksort.pas")]
pub struct MomentsCommand {
    program: PathBuf,
    #[command(flatten)]
    flags: RunFlags,
}

impl MomentsCommand {
    pub fn execute(self) -> Result<(), Error> {
        let settings = self.flags.settings(&self.program)?;
        let mut run = disk::session().run(&disk::input(&self.program), &settings)?;

        let mut ending = Ok(());
        report::print(|out| {
            ending = run.write_moments(out)?;
            Ok(())
        })?;

        report::warn_all(&run.take_warnings());
        ending
    }
}
