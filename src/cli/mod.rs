//! The command line: arguments, files and the terminal. Only this module touches them.
//!
//! Each command has a file, which reads its arguments, calls [`crate::api`] and writes what comes
//! back. Start at [`Command`], and then at a short one such as `slides.rs`. `disk.rs` reads files
//! for the library, `files/` writes them, and `report.rs` prints.
#![allow(clippy::disallowed_methods)]

mod book;
mod config;
mod disk;
mod exam;
mod figure;
mod files;
mod flags;
mod mdbook;
mod memory;
mod moments;
mod notes;
mod pandoc;
mod parallel;
mod project;
mod render;
mod report;
mod run;
mod slides;
mod state;
mod stems;
mod templates;
mod trace;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use clap_complete::Shell;

use crate::api::Error;
use crate::api::large_stack::with_large_stack;
use crate::trace::moment::Moments;

/// Turns a small program into true figures of stacks, static links, displays and activation trees.
///
/// PROGRAM is a source file, - for standard input, or a trace saved by `framewise trace`.
#[derive(Parser)]
#[command(name = "framewise", version, max_term_width = 100)]
#[command(after_help = "Example:\n  framewise notes quicksort.pas -o out")]
enum Command {
    Notes(notes::NotesCommand),
    Figure(figure::FigureCommand),
    Slides(slides::SlidesCommand),
    Render(render::RenderCommand),
    Exam(exam::ExamCommand),
    #[command(subcommand)]
    Book(book::BookCommand),
    Mdbook(mdbook::MdbookCommand),
    Pandoc(pandoc::PandocCommand),
    Run(run::RunCommand),
    Trace(trace::TraceCommand),
    State(state::StateCommand),
    Moments(moments::MomentsCommand),
    Templates(templates::TemplatesCommand),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  framewise completions bash > ~/.local/share/bash-completion/completions/framewise"
    )]
    Completions {
        shell: Shell,
    },
}

/// Runs a command line, and gives its exit status.
pub fn run(mut arguments: Vec<OsString>) -> ExitCode {
    // Pandoc starts a filter with no argument but the format that it is to write.
    if let [_program, only] = &arguments[..]
        && let Some(only) = only.to_str()
        && Command::command().find_subcommand(only).is_none()
        && pandoc::is_call_from_pandoc(only)
    {
        arguments.insert(1, "pandoc".into());
    }

    let command = match Command::try_parse_from(arguments) {
        Ok(command) => command,
        Err(error) => {
            // Help that cannot be printed has no one to tell.
            let _ = error.print();
            return ExitCode::from(error.exit_code() as u8);
        }
    };

    // With the whole command on a large stack, no call of the library needs a thread of its own.
    report::conclude(with_large_stack(|| command.execute()))
}

impl Command {
    fn execute(self) -> Result<(), Error> {
        match self {
            Self::Notes(command) => command.execute(),
            Self::Figure(command) => command.execute(),
            Self::Slides(command) => command.execute(),
            Self::Render(command) => command.execute(),
            Self::Exam(command) => command.execute(),
            Self::Book(command) => command.execute(),
            Self::Mdbook(command) => command.execute(),
            Self::Pandoc(command) => command.execute(),
            Self::Run(command) => command.execute(),
            Self::Trace(command) => command.execute(),
            Self::State(command) => command.execute(),
            Self::Moments(command) => command.execute(),
            Self::Templates(command) => command.execute(),
            Self::Completions { shell } => print_completions(shell),
        }
    }
}

fn print_completions(shell: Shell) -> Result<(), Error> {
    // The generator panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "framewise", &mut script);
    report::print(|out| out.write_all(&script))
}

/// Refuses a bad `--at` before any program is read, and once however many programs there are.
fn check_moments(at: Option<&str>) -> Result<(), Error> {
    if let Some(at) = at {
        at.parse::<Moments>()?;
    }
    Ok(())
}
