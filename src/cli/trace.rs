//! `framewise trace`

use std::io::{self, Write};
use std::path::PathBuf;

use super::files::{Batch, Inputs};
use super::flags::Flags;
use super::load::{Program, Run, is_standard_input};
use super::report::{Outcome, print};
use crate::machine::Log;
use crate::source::Diagnostic;
use crate::trace::{Flow, Record, Recording, jsonl, replay};

/// Write the log of a run as JSON Lines
///
/// A saved trace serves in place of its program in every command. That of a run which fails is
/// written too, and ends with the error.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  framewise trace quicksort.pas -o quicksort.jsonl")]
pub struct Trace {
    program: PathBuf,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Log each instruction too
    #[arg(long)]
    instructions: bool,
    #[command(flatten)]
    flags: Flags<false>,
}

impl Trace {
    pub fn execute(self) -> Outcome {
        let settings = self.flags.settings(&self.program)?;
        let program = Program::open(&self.program, &settings, &super::templates::load(&settings)?)?;
        let mut failure = None;
        if matches!(program.run, Run::Saved(..)) {
            failure = program.conclude(replay(&program, |_, _| Flow::Continue(())))?.failure();
        }
        let write = |out: &mut dyn Write| self.write(&program, out, &mut failure);
        match self.output.as_deref().filter(|path| !is_standard_input(path)) {
            None => print(write)?,
            Some(path) => {
                let inputs = Inputs::new([&self.program], &settings);
                let mut batch = Batch::new(&inputs);
                batch.stream(path, write)?;
                batch.commit()?;
            }
        }
        program.conclude(failure.map_or(Ok(()), Err))
    }

    fn write(
        &self,
        program: &Program,
        out: &mut dyn Write,
        failure: &mut Option<Diagnostic>,
    ) -> io::Result<()> {
        // Each line is built in memory, since serde would make many small writes through `dyn`.
        let mut line = Vec::new();
        jsonl::write_line(&mut line, program.header())?;
        let mut written = out.write_all(&line);
        let mut take = |record: &Record| {
            line.clear();
            if written.is_ok() {
                written = jsonl::write_line(&mut line, record).and_then(|()| out.write_all(&line));
            }
            if written.is_ok() { Flow::Continue(()) } else { Flow::Break(()) }
        };
        match &program.run {
            Run::Live(live) => {
                let take = |record: &Record| {
                    program.notice(&record.event);
                    take(record)
                };
                *failure = live.run(&mut Log { take, instructions: self.instructions }).failure;
            }
            Run::Saved(..) => {
                program.play(&mut take).map_err(|error| io::Error::other(error.message))?
            }
        }
        written
    }
}
