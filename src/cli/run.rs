//! `framewise run`: prints what a program prints.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use super::flags::RunFlags;
use super::{disk, report};
use crate::api::Error;

/// Run a program, and print what it prints
///
/// It reads --input, --input-file or its own {@input ...} comment; failing those, standard input.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  framewise run quicksort.pas --input '5 3 8 1 9 2 7 4 6'")]
pub struct RunCommand {
    program: PathBuf,
    #[command(flatten)]
    flags: RunFlags,
}

impl RunCommand {
    pub fn execute(self) -> Result<(), Error> {
        let settings = self.flags.settings(&self.program)?;
        let mut run = disk::session().run(&disk::input(&self.program), &settings)?;

        let is_interactive = io::stdin().is_terminal() && io::stdout().is_terminal();
        let mut keyboard = io::stdin();
        let mut ending = Ok(());
        report::print(|out| {
            ending = if is_interactive {
                run.write_output_reading(&mut keyboard, &mut Unbuffered(out), &mut io::stderr())?
            } else {
                run.write_output_reading(&mut keyboard, out, &mut io::stderr())?
            };
            Ok(())
        })?;

        report::warn_all(&run.take_warnings());
        ending
    }
}

/// Flushes after each write, since a person may be waiting for a prompt.
struct Unbuffered<'u>(&'u mut (dyn Write + Send));

impl Write for Unbuffered<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.0.write(bytes)?;
        self.0.flush()?;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
