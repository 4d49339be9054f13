//! `framewise notes`: writes lecture notes for many programs at once.

use std::collections::HashSet;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressStyle};

use super::files::{Batch, Inputs, Series, WriteFlags, files_below, is_visible, real_path};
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
    write: WriteFlags,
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
struct NotesResult<'r> {
    warnings: Vec<api::Diagnostic>,
    notes: Result<StagedNotes<'r>, Error>,
}

/// The notes for one program, which are whole but not yet in place.
struct StagedNotes<'s> {
    page: PathBuf,
    files: Batch<'s>,
}

impl NotesCommand {
    pub fn execute(self) -> Result<(), Error> {
        check_moments(self.at.as_deref())?;
        let programs = gather(&self.programs)?;

        let mut tasks = Vec::new();
        for (program, stem) in programs.iter().zip(stems(&programs)) {
            tasks.push(NotesTask { program, stem, settings: self.flags.settings(program)? });
        }

        // Programs in different folders may have different settings, and so read different files.
        let mut read: HashSet<PathBuf> = programs.iter().cloned().collect();
        read.extend(tasks.iter().flat_map(|task| task.settings.files()));
        let inputs = Inputs::new(&read, &Settings::new());

        // Programs in different folders may have different templates. Each set is compiled here,
        // once, for all the threads.
        let mut session = disk::session();
        for task in &tasks {
            session.prepare_templates(&task.settings)?;
        }

        // From here on warnings are kept, to be printed in the order of the programs.
        session.set_warning_listener(None);
        let results = self.stage_all(&tasks, &session, &inputs)?;
        let batch = Batch::new(&inputs, self.write).recorded_in(&self.output);
        conclude(results, batch, &self.output)
    }

    /// Does the tasks in parallel, under a progress bar.
    fn stage_all<'i>(
        &self,
        tasks: &[NotesTask<'_>],
        session: &Session,
        inputs: &'i Inputs,
    ) -> Result<Vec<NotesResult<'i>>, Diagnostic> {
        let progress = progress_bar(tasks.len());
        let do_task = |task: &NotesTask<'_>| {
            let mut session = session.clone();
            let notes = self.stage_notes(task, &mut session, inputs);
            progress.set_message(task.stem.clone());
            progress.inc(1);
            NotesResult { warnings: session.take_warnings(), notes }
        };

        let results = parallel::map(tasks, do_task);
        progress.finish_and_clear();
        results.map_err(|error| cannot("start", "a thread", &error))
    }

    /// Writes the notes for one program under hidden names.
    fn stage_notes<'i>(
        &self,
        task: &NotesTask<'_>,
        session: &mut Session,
        inputs: &'i Inputs,
    ) -> Result<StagedNotes<'i>, Error> {
        let program = disk::input(task.program).with_output_stem(&task.stem);
        let notes = session.notes(&program, self.at.as_deref(), &task.settings)?;

        let series = Series::Notes { stem: task.stem.clone() };
        let mut files = Batch::new(inputs, self.write).replacing(&self.output, series);
        let page = files.add_document(&self.output, &notes)?;
        Ok(StagedNotes { page, files })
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

/// Ends `framewise notes`, which has staged a page for each program that it could. Prints each
/// program's messages, in the order of the programs, has `batch` put all the notes in `folder`, and
/// sums up. It is an error if any program got no page.
fn conclude<'i>(
    results: Vec<NotesResult<'i>>,
    mut batch: Batch<'i>,
    folder: &Path,
) -> Result<(), Error> {
    let total = results.len();
    let mut pages = Vec::new();
    let mut are_all_errors_usage = true;
    for result in results {
        warn_all(&result.warnings);
        match result.notes {
            Ok(StagedNotes { page, files }) => {
                pages.push(page);
                batch.absorb(files);
            }
            // The error of a lone program needs no summary, and the caller prints it.
            Err(error) if total == 1 => return Err(error),
            Err(error) => {
                are_all_errors_usage &= error.is_usage();
                tell(&format!("{error}\n\n"));
            }
        }
    }

    batch.commit()?;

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
            programs.extend(programs_in(argument, arguments)?);
        } else {
            programs.push(argument.clone());
        }
    }

    let mut seen = HashSet::new();
    programs.retain(|path| seen.insert(real_path(path)));
    Ok(programs)
}

/// The programs in a folder and in those below it, hidden ones aside. There must be some.
/// `arguments` are all those of the command.
fn programs_in(folder: &Path, arguments: &[PathBuf]) -> Result<Vec<PathBuf>, Diagnostic> {
    let mut found = files_below(folder, &is_visible)?;
    for link in found.iter().filter(|path| path.is_dir()) {
        warn_of_linked_folder(link, arguments);
    }
    found.retain(|path| Language::of_path(path).is_some() && !path.is_dir());

    if found.is_empty() {
        let hint = "programs in a folder are known by their extension, such as .pas; \
                    name any other by itself";
        return Err(Diagnostic::usage(format!("{} holds no program", folder.display())).hint(hint));
    }
    Ok(found)
}

/// Says that a link to a folder is not followed, unless the arguments lead to that folder anyway. A
/// link can lead to anything, such as the whole of a home folder.
fn warn_of_linked_folder(link: &Path, arguments: &[PathBuf]) {
    let target = real_path(link);
    let is_covered = arguments.iter().any(|argument| {
        let below = target.strip_prefix(real_path(argument));
        below.is_ok_and(|below| below.ancestors().all(is_visible))
    });
    if is_covered {
        return;
    }

    let message = format!("{} is a link to a folder, so its programs get no notes", link.display());
    let hint = format!("to follow it, give {} as an argument too", link.display());
    tell(&Diagnostic::warning(message).hint(hint).render(None, None));
}
