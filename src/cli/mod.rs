//! The command line: a file for each command. Only this module touches files or the terminal.
#![allow(clippy::disallowed_methods)]

mod book;
mod compare;
mod config;
mod embedding;
mod exam;
mod expand;
mod figure;
mod files;
mod flags;
mod load;
mod mdbook;
mod moments;
mod notes;
mod question;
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

use report::Outcome;

/// Every pass recurses over syntax that may be nested a thousand deep.
const STACK_BYTES: usize = 256 << 20;

/// Turns a small program into true figures of stacks, static links, displays and activation trees.
///
/// PROGRAM is a source file, - for standard input, or a trace saved by `framewise trace`.
#[derive(Parser)]
#[command(name = "framewise", version, max_term_width = 100)]
#[command(after_help = "Example:\n  framewise notes quicksort.pas -o out")]
enum Command {
    Notes(notes::Notes),
    Figure(figure::Figure),
    Slides(slides::Slides),
    Render(render::Render),
    Exam(exam::Exam),
    #[command(subcommand)]
    Book(book::Book),
    Mdbook(mdbook::Mdbook),
    Run(run::Run),
    Trace(trace::Trace),
    State(state::State),
    Moments(moments::Moments),
    Templates(templates::Export),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  framewise completions bash > ~/.local/share/bash-completion/completions/framewise"
    )]
    Completions {
        shell: clap_complete::Shell,
    },
}

pub fn run(arguments: Vec<OsString>) -> ExitCode {
    let command = match Command::try_parse_from(arguments) {
        Ok(command) => command,
        Err(error) => {
            // Help that cannot be printed has no one to tell.
            let _ = error.print();
            return ExitCode::from(error.exit_code() as u8);
        }
    };
    let worker = std::thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || report::conclude(command.execute()));
    match worker {
        Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(error) => report::conclude(Err(report::cannot("start", "a thread", &error).into())),
    }
}

impl Command {
    fn execute(self) -> Outcome {
        match self {
            Self::Notes(command) => command.execute(),
            Self::Figure(command) => command.execute(),
            Self::Slides(command) => command.execute(),
            Self::Render(command) => command.execute(),
            Self::Exam(command) => command.execute(),
            Self::Book(command) => command.execute(),
            Self::Mdbook(command) => command.execute(),
            Self::Run(command) => command.execute(),
            Self::Trace(command) => command.execute(),
            Self::State(command) => command.execute(),
            Self::Moments(command) => command.execute(),
            Self::Templates(command) => command.execute(),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Self::command(), "framewise", &mut script);
                report::print(|out| out.write_all(&script))
            }
        }
    }
}
