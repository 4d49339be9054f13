//! `framewise run`

use std::io::{self, BufRead, Write};
use std::path::PathBuf;

use super::flags::Flags;
use super::load::{self, Program};
use super::report::{Outcome, print};
use crate::machine::Sink;
use crate::trace::{Event, Flow, Record, replay};

/// Run a program, and print what it prints
///
/// It reads --input, --input-file or its own {@input ...} comment; failing those, standard input.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  framewise run quicksort.pas --input '5 3 8 1 9 2 7 4 6'")]
pub struct Run {
    program: PathBuf,
    #[command(flatten)]
    flags: Flags<false>,
}

struct Printer<'p> {
    program: &'p Program,
    out: &'p mut dyn Write,
    /// Whether a person may be waiting for a prompt.
    flushes: bool,
    written: io::Result<()>,
}

impl Printer<'_> {
    fn event(&mut self, event: &Event) -> Flow {
        match event {
            Event::Output { text } => {
                self.written = self
                    .out
                    .write_all(text.as_bytes())
                    .and_then(|()| if self.flushes { self.out.flush() } else { Ok(()) });
            }
            other => self.program.notice(other),
        }
        if self.written.is_ok() { Flow::Continue(()) } else { Flow::Break(()) }
    }
}

impl Sink for Printer<'_> {
    const LOGS: bool = false;

    fn take(&mut self, record: &Record) -> Flow {
        self.event(&record.event)
    }
}

impl Run {
    pub fn execute(self) -> Outcome {
        let settings = self.flags.settings(&self.program)?;
        let program = Program::open(&self.program, &settings, &super::templates::load(&settings)?)?;
        let mut failure = None;
        print(|out| {
            let flushes = io::IsTerminal::is_terminal(&io::stdin())
                && io::IsTerminal::is_terminal(&io::stdout());
            let mut printer = Printer { program: &program, out, flushes, written: Ok(()) };
            failure = match &program.run {
                load::Run::Live(live) if live.has_input => live.run(&mut printer).failure,
                load::Run::Live(live) => {
                    let input: &mut dyn BufRead = &mut io::stdin().lock();
                    live.run_on(input, &mut printer).failure
                }
                load::Run::Saved(..) => replay(&program, |_, event| printer.event(event))
                    .map_or_else(Some, |last| last.failure()),
            };
            printer.written
        })?;
        program.conclude(failure.map_or(Ok(()), Err))
    }
}
