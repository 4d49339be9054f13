//! One run of a program: what it prints, its trace and its states.

use std::fmt;
use std::io::{self, Read, Write};

use super::keyboard::Keyboard;
use super::large_stack::{STACK_BYTES, with_large_stack};
use super::moments::MomentLister;
use super::program::LoadedProgram;
use crate::api::{self, Error};
use crate::machine::{EventLog, Sink};
use crate::settings::Settings;
use crate::source::{Diagnostic, Encoding};
use crate::trace::moment::{Moments, find};
use crate::trace::{Detail, Event, Flow, Recording, State, TimedEvent, jsonl, replay};

/// The most memory that a cell takes while a state is written: in the machine, in its replay and in
/// the snapshot.
const STATE_BYTES_PER_CELL: u64 = 64;

/// A compiled program with its input, or a saved trace. [`Session::run`](super::Session::run)
/// makes one.
///
/// The events of a run are not kept. Each method plays it again from its start, with the same
/// result, so memory does not grow with the length of the run.
///
/// The methods that write have two layers of result. The outer error is the writer's. The inner one
/// is the program's, such as a division by zero; what came before it has been written. They write
/// in small pieces, so give them a buffered writer.
pub struct Run {
    program: LoadedProgram,
    /// The `max-figures` setting, which limits the number of states too.
    max_states: u64,
    /// The `encoding` setting, for standard input.
    encoding: Option<&'static Encoding>,
    /// How many bytes of memory the process may have, if that is known.
    memory_cap: Option<u64>,
    /// How a saved trace ends, once it has been played through and found sound.
    saved_ending: Option<Result<(), Error>>,
}

/// The writer's result, around the program's.
type Written = io::Result<Result<(), Error>>;

impl Run {
    /// What the program prints, if it runs to its end. To see what it printed before a run-time
    /// error, use [`write_output`](Self::write_output).
    pub fn output(&mut self) -> Result<String, Error> {
        let mut bytes = Vec::new();
        let ending = self.write_output(&mut bytes);
        ending.map_err(|error| api::cannot("keep", "the output", &error))??;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    /// Writes what the program prints, as `framewise run` does. The program reads what the settings
    /// or its own `{@input ...}` comment give it, and nothing else.
    pub fn write_output(&mut self, out: &mut (dyn Write + Send)) -> io::Result<Result<(), Error>> {
        self.write_output_reading(&mut io::empty(), out, &mut io::sink())
    }

    /// Writes the trace as JSON Lines, as `framewise trace` does. That of a run which fails is
    /// whole too, and ends with the error.
    pub fn write_trace(&mut self, out: &mut (dyn Write + Send)) -> io::Result<Result<(), Error>> {
        write_with_large_stack(|| self.log(Detail::Events, out))
    }

    /// Writes a trace that has an event for each instruction too, as
    /// `framewise trace --instructions` does.
    pub fn write_instruction_trace(
        &mut self,
        out: &mut (dyn Write + Send),
    ) -> io::Result<Result<(), Error>> {
        write_with_large_stack(|| self.log(Detail::Instructions, out))
    }

    /// Writes the machine at the moment `at` as JSON, as `framewise state` does. With `every`, or
    /// several moments, each state is one line.
    pub fn write_states(
        &mut self,
        at: &str,
        out: &mut (dyn Write + Send),
    ) -> io::Result<Result<(), Error>> {
        write_with_large_stack(|| match at.parse() {
            Ok(moments) => self.snapshot(&moments, out),
            Err(error) => Ok(Err(Error::from(error))),
        })
    }

    /// Takes the warnings about the program: those of the compiler, and those of the run as far as
    /// it has been played. If it is played again after this, the latter come again.
    pub fn take_warnings(&mut self) -> Vec<api::Diagnostic> {
        self.program.take_warnings()
    }

    pub(super) fn new(program: LoadedProgram, settings: &Settings) -> Self {
        let max_states = settings.limits.figures;
        Self {
            program,
            max_states,
            encoding: settings.encoding,
            memory_cap: None,
            saved_ending: None,
        }
    }

    /// Has a state refused if it may not fit in so many bytes of memory.
    pub(crate) fn set_memory_cap(&mut self, bytes: Option<u64>) {
        self.memory_cap = bytes;
    }

    /// Writes what the program prints. If it was given no input, it reads `fallback_input`. What
    /// it prints on its standard error goes to `errors`.
    pub(crate) fn write_output_reading(
        &mut self,
        fallback_input: &mut (dyn Read + Send),
        out: &mut (dyn Write + Send),
        errors: &mut (dyn Write + Send),
    ) -> Written {
        write_with_large_stack(|| {
            let mut printer = Printer { program: &self.program, out, errors, written: Ok(()) };
            let mut keyboard = Keyboard::new(fallback_input, self.encoding);
            let failure = match self.program.live() {
                Some(live) if live.has_input => live.run(&mut printer).failure,
                Some(live) => live.run_on(&mut keyboard, &mut printer).failure,
                None => match replay(&self.program, |_, event| printer.print(event)) {
                    Ok(last) => last.failure(),
                    Err(damage) => Some(damage),
                },
            };

            if let Some(warning) = keyboard.take_warning() {
                self.program.add_warning(warning);
            }
            printer.written?;

            // Input that was cut short is the cause of whatever the program did next.
            match keyboard.into_failure() {
                Some(error) => Ok(Err(error.into())),
                None => Ok(self.ending(failure)),
            }
        })
    }

    /// Lists the calls and returns, each with the text that picks it, as `framewise moments` does.
    pub(crate) fn write_moments(&mut self, out: &mut (dyn Write + Send)) -> Written {
        write_with_large_stack(|| {
            let mut lister = MomentLister::new(self.program.header());
            let mut written = Ok(());
            let played = replay(&self.program, |state, _| {
                if let Some(line) = lister.line_for(state) {
                    written = writeln!(out, "{line}");
                }
                continue_if(written.is_ok())
            });

            written?;
            let failure = match played {
                Ok(last) => last.failure(),
                Err(damage) => Some(damage),
            };
            Ok(self.ending(failure))
        })
    }

    pub(crate) fn is_saved_trace(&self) -> bool {
        self.program.is_saved_trace()
    }

    /// Plays a saved trace through, so that a damaged one is refused before any of it is copied.
    pub(crate) fn check_saved_trace(&mut self) -> Result<(), Error> {
        if !self.is_saved_trace() || self.saved_ending.is_some() {
            return Ok(());
        }

        let last = replay(&self.program, |_, _| Flow::Continue(()))
            .map_err(|damage| self.program.error(damage))?;
        self.saved_ending = Some(self.ending(last.failure()));
        Ok(())
    }

    /// Writes the trace of the run as JSON Lines: the header, and then a line for each event. A
    /// compiled program is run at this level of `detail`, and a saved trace is copied.
    ///
    /// The outer error is that of `out`. The inner one is the program's run-time error, or the
    /// damage in a saved trace.
    fn log(&mut self, detail: Detail, out: &mut dyn Write) -> Written {
        if let Err(damage) = self.check_saved_trace() {
            return Ok(Err(damage));
        }

        // Each line is built in memory, since serde would make many small writes through `dyn`.
        let mut line = Vec::new();
        jsonl::write_line(&mut line, self.program.header())?;
        let mut write_result = out.write_all(&line);
        let mut write_record = |record: &TimedEvent| {
            if write_result.is_ok() {
                line.clear();
                write_result =
                    jsonl::write_line(&mut line, record).and_then(|()| out.write_all(&line));
            }
            continue_if(write_result.is_ok())
        };

        let mut failure = None;
        if let Some(live) = self.program.live() {
            // `notice` keeps the warnings of the run, for the caller to take afterwards.
            let take = |record: &TimedEvent| {
                self.program.notice(&record.event);
                write_record(record)
            };
            let instructions = detail == Detail::Instructions;
            failure = live.run(&mut EventLog { take, instructions }).failure;
        } else {
            // The trace was sound a moment ago. If it is not now, the copy is not whole.
            self.program
                .play(&mut write_record)
                .map_err(|error| io::Error::other(error.message))?;
        }

        write_result?;

        // How a saved trace ends was found when it was checked, at the top.
        match &self.saved_ending {
            Some(ending) => Ok(ending.clone()),
            None => Ok(self.ending(failure)),
        }
    }

    /// Finds the moments in one pass, and writes the state at each in a second.
    fn snapshot(&self, moments: &Moments, out: &mut dyn Write) -> Written {
        let hits = match find(&self.program, moments, self.max_states) {
            Ok(hits) => hits,
            Err(error) => return Ok(Err(self.program.error(error))),
        };

        let mut ahead = hits.iter().peekable();
        let mut written = Ok(());
        let mut refusal = None;
        let played = replay(&self.program, |state, _| {
            while written.is_ok()
                && let Some(hit) = ahead.next_if(|hit| hit.event_count == state.event_count)
            {
                if let Err(error) = self.check_room_for(state) {
                    refusal = Some(error);
                    return Flow::Break(());
                }

                let snapshot = state.snapshot(hit.step);
                let serialized = if moments.is_series() {
                    serde_json::to_writer(&mut *out, &snapshot)
                } else {
                    serde_json::to_writer_pretty(&mut *out, &snapshot)
                };
                written = serialized.map_err(io::Error::from).and_then(|()| writeln!(out));
            }
            continue_if(written.is_ok() && ahead.peek().is_some())
        });

        written?;
        Ok(self.ending(refusal.or(played.err())))
    }

    /// Fails if `state` may be too large to write, since it gives each cell of each array.
    fn check_room_for(&self, state: &State<'_>) -> Result<(), Diagnostic> {
        let Some(cap) = self.memory_cap else { return Ok(()) };
        let cells = state.cells_in_use();
        if cells * STATE_BYTES_PER_CELL + STACK_BYTES as u64 <= cap {
            return Ok(());
        }

        let mebibytes = cap >> 20;
        let message = format!(
            "the state has {cells} cells, too many to write within this system's limit of \
             {mebibytes} MiB of memory"
        );
        Err(Diagnostic::error(message)
            .hint("make the arrays smaller, or use `framewise figure stack`, which shortens them"))
    }

    fn ending(&self, failure: Option<Diagnostic>) -> Result<(), Error> {
        match failure {
            Some(error) => Err(self.program.error(error)),
            None => Ok(()),
        }
    }
}

impl fmt::Debug for Run {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let file = &self.program.header().file;
        formatter.debug_struct("Run").field("file", file).finish_non_exhaustive()
    }
}

/// Does some writing on a large stack. If no thread can be had, that is the outer error, since
/// nothing has been written.
fn write_with_large_stack(work: impl FnOnce() -> Written + Send) -> Written {
    with_large_stack(|| Ok(work())).map_err(io::Error::other)?
}

fn continue_if(condition: bool) -> Flow {
    if condition { Flow::Continue(()) } else { Flow::Break(()) }
}

/// A sink that writes what the program prints, and stops the run if the writer fails.
struct Printer<'p> {
    program: &'p LoadedProgram,
    out: &'p mut dyn Write,
    errors: &'p mut dyn Write,
    written: io::Result<()>,
}

impl Printer<'_> {
    fn print(&mut self, event: &Event) -> Flow {
        match event {
            Event::Output { text, is_error: false, bytes } => {
                self.written = self.out.write_all(bytes.as_deref().unwrap_or(text.as_bytes()))
            }
            Event::Output { text, is_error: true, .. } => {
                // The two may share a terminal. As in C, a closed standard error stops nothing.
                self.written = self.out.flush();
                _ = self.errors.write_all(text.as_bytes());
            }
            other => self.program.notice(other),
        }
        continue_if(self.written.is_ok())
    }
}

impl Sink for Printer<'_> {
    const LOGS: bool = false;

    fn take(&mut self, record: &TimedEvent) -> Flow {
        self.print(&record.event)
    }
}
