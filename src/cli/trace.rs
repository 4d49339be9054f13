//! `framewise trace`: writes the log of a run.

use std::io::{self, Write};
use std::path::PathBuf;

use super::files::{Inputs, WriteFlags, write_named_trace};
use super::flags::RunFlags;
use super::{disk, report};
use crate::api::Error;

/// Write the log of a run as JSON Lines
///
/// A saved trace serves in place of its program in every command. That of a run which fails is
/// written too, and ends with the error.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  framewise trace quicksort.pas -o quicksort.jsonl")]
pub struct TraceCommand {
    program: PathBuf,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Log each instruction too
    #[arg(long)]
    instructions: bool,
    #[command(flatten)]
    write: WriteFlags,
    #[command(flatten)]
    flags: RunFlags,
}

impl TraceCommand {
    /// Runs `framewise trace`: writes the log of the program's run to the file that `-o` names, or
    /// to standard output. The program may itself be a saved trace, which is then copied.
    pub fn execute(self) -> Result<(), Error> {
        let settings = self.flags.settings(&self.program)?;
        let mut run = disk::session().run(&disk::input(&self.program), &settings)?;

        // A damaged trace must not replace the output file.
        if run.is_saved_trace() {
            let checked = run.check_saved_trace();
            report::warn_all(&run.take_warnings());
            checked?;
        }

        // A run-time error of the program is no error in writing: the trace is whole, and ends with
        // it. So it waits in `ending`, and is returned once the file is in place.
        let mut ending = Ok(());
        let write = |out: &mut (dyn Write + Send)| -> io::Result<()> {
            ending = if self.instructions {
                run.write_instruction_trace(out)?
            } else {
                run.write_trace(out)?
            };
            Ok(())
        };

        if let Some(path) = disk::output_file(self.output.as_deref()) {
            let inputs = Inputs::new([&self.program], &settings);
            write_named_trace(path, &inputs, self.write, write)?;
        } else {
            report::print(write)?;
        }

        report::warn_all(&run.take_warnings());
        ending
    }
}
