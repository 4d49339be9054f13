//! `framewise notes`: writes lecture notes for many programs at once.

use std::collections::HashSet;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressStyle};

use super::files::{Batch, Inputs, files_below, is_visible, real_path};
use super::flags::DrawFlags;
use super::report::{tell, warn_all};
use super::stems::stems;
use super::{check_moments, disk, parallel};
use crate::api::{self, Error, Session, Settings, cannot};
use crate::settings::Language;
use crate::source::{Diagnostic, count};

/// Write lecture notes for each program: DIR/STEM.md, with its figures in DIR/STEM/
#[derive(clap::Args)]
#[command(after_help = "Examples:
  framewise notes quicksort.pas -o out
  framewise notes samples -o out --access display --theme print
  framewise notes ledger.pas -o out --at 'every enter Post'")]
pub struct NotesCommand {
    /// Programs, or folders of them
    #[arg(required = true, value_name = "PROGRAM")]
    programs: Vec<PathBuf>,
    /// The folder to write to
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// The moments to draw [default: those that teach the most]
    #[arg(long, value_name = "MOMENTS")]
    at: Option<String>,
    #[command(flatten)]
    flags: DrawFlags,
}

/// One program whose notes are to be written.
struct NotesTask<'t> {
    program: &'t Path,
    /// What its files are named after.
    stem: String,
    settings: Settings,
}

/// What came of one program.
struct NotesResult {
    warnings: Vec<api::Diagnostic>,
    /// Where its notes were written.
    page: Result<PathBuf, Error>,
}

impl NotesCommand {
    pub fn execute(self) -> Result<(), Error> {
        check_moments(self.at.as_deref())?;
        let programs = gather(&self.programs)?;

        let mut tasks = Vec::new();
        for (program, stem) in programs.iter().zip(stems(&programs)) {
            tasks.push(NotesTask { program, stem, settings: self.flags.settings(program)? });
        }

        // There is a first task, since clap wants an argument and each stands for a program.
        let inputs = Inputs::new(&programs, &tasks[0].settings);

        // Programs in different folders may have different templates. Each set is compiled here,
        // once, for all the threads.
        let mut session = disk::session();
        for task in &tasks {
            session.prepare_templates(&task.settings)?;
        }

        // From here on warnings are kept, to be printed in the order of the programs.
        session.set_warning_listener(None);
        let results = self.write_all(&tasks, &session, &inputs)?;
        summarize(results, &self.output)
    }

    /// Does the tasks in parallel, under a progress bar.
    fn write_all(
        &self,
        tasks: &[NotesTask<'_>],
        session: &Session,
        inputs: &Inputs,
    ) -> Result<Vec<NotesResult>, Diagnostic> {
        let progress = progress_bar(tasks.len());
        let do_task = |task: &NotesTask<'_>| {
            let mut session = session.clone();
            let page = self.write_notes(task, &mut session, inputs);
            progress.set_message(task.stem.clone());
            progress.inc(1);
            NotesResult { warnings: session.take_warnings(), page }
        };

        let results = parallel::map(tasks, do_task);
        progress.finish_and_clear();
        results.map_err(|error| cannot("start", "a thread", &error))
    }

    /// Writes the notes for one program, and gives their path.
    fn write_notes(
        &self,
        task: &NotesTask<'_>,
        session: &mut Session,
        inputs: &Inputs,
    ) -> Result<PathBuf, Error> {
        let program = disk::input(task.program).with_output_stem(&task.stem);
        let notes = session.notes(&program, self.at.as_deref(), &task.settings)?;

        let mut batch = Batch::new(inputs);
        for figure in notes.figures() {
            batch.add_figure(&self.output.join(figure.path()), figure.bytes())?;
        }
        let page = self.output.join(notes.page().path());
        batch.add(&page, notes.page().bytes())?;
        batch.commit()?;
        Ok(page)
    }
}

/// A bar for several programs. It is drawn only on a terminal.
fn progress_bar(programs: usize) -> ProgressBar {
    let bar = if programs > 1 { ProgressBar::new(programs as u64) } else { ProgressBar::hidden() };
    if let Ok(style) = ProgressStyle::with_template("{bar:30} {pos}/{len} {msg}") {
        bar.set_style(style);
    }
    bar
}

/// Ends `framewise notes`, which has written a page in `folder` for each program that it could.
/// Prints each program's messages, in the order of the programs, and then sums them up. It is an
/// error if any program got no page.
fn summarize(results: Vec<NotesResult>, folder: &Path) -> Result<(), Error> {
    let total = results.len();
    let mut pages = Vec::new();
    let mut are_all_errors_usage = true;
    for result in results {
        warn_all(&result.warnings);
        match result.page {
            Ok(page) => pages.push(page),
            // The error of a lone program needs no summary, and the caller prints it.
            Err(error) if total == 1 => return Err(error),
            Err(error) => {
                are_all_errors_usage &= error.is_usage();
                tell(&format!("{error}\n\n"));
            }
        }
    }

    // As with other tools, success is silent in a script.
    if io::stderr().is_terminal() {
        match pages.as_slice() {
            [] => {}
            [page] => tell(&format!("wrote {}", page.display())),
            _ => tell(&format!("wrote notes for {} programs in {}", pages.len(), folder.display())),
        }
    }

    let failed = total - pages.len();
    if failed == 0 {
        return Ok(());
    }

    // Wrong usage, such as a missing file, has an exit status of its own. The whole command gets it
    // only if every program has failed in that way.
    let summary = format!("{failed} of {} got no notes", count(total as u64, "program"));
    if are_all_errors_usage && pages.is_empty() {
        Err(Diagnostic::usage(summary).into())
    } else {
        Err(Diagnostic::error(summary).into())
    }
}

/// The programs that the arguments stand for, each once.
fn gather(arguments: &[PathBuf]) -> Result<Vec<PathBuf>, Diagnostic> {
    let mut programs = Vec::new();
    for argument in arguments {
        if argument.is_dir() {
            programs.extend(programs_in(argument)?);
        } else {
            programs.push(argument.clone());
        }
    }

    let mut seen = HashSet::new();
    programs.retain(|path| seen.insert(real_path(path)));
    Ok(programs)
}

/// The programs in a folder and in those below it, hidden ones aside. There must be some.
fn programs_in(folder: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    let mut found = files_below(folder, &is_visible)?;
    found.retain(|path| Language::of_path(path).is_some());

    if found.is_empty() {
        let hint = "programs in a folder are known by their extension, such as .pas; \
                    name any other by itself";
        return Err(Diagnostic::usage(format!("{} holds no program", folder.display())).hint(hint));
    }
    Ok(found)
}
