//! `framewise notes`

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use super::files::{Batch, Inputs, below, is_shown};
use super::flags::Flags;
use super::load::Program;
use super::report::{Failure, Outcome, cannot, tell};
use super::stems::stems;
use super::templates::{Press, Presses};
use crate::document::gallery::{Gallery, Medium};
use crate::document::notes::notes;
use crate::settings::{Language, Settings};
use crate::source::{Diagnostic, count};
use crate::trace::moment::Moments;

/// Write lecture notes for each program: DIR/STEM.md, with its figures in DIR/STEM/
#[derive(clap::Args)]
#[command(after_help = "Examples:
  framewise notes quicksort.pas -o out
  framewise notes samples -o out --access display --theme print
  framewise notes ledger.pas -o out --at 'every enter Post'")]
pub struct Notes {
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
    flags: Flags<true>,
}

impl Notes {
    pub fn execute(self) -> Outcome {
        let at = self.at.as_deref().map(str::parse::<Moments>).transpose()?;
        let programs = gather(&self.programs)?;
        let all_settings: Vec<Settings> = programs
            .iter()
            .map(|program| self.flags.settings(program))
            .collect::<Result<_, _>>()?;
        let inputs = Inputs::new(&programs, &all_settings[0]);
        // Programs in different folders may have different templates.
        let mut cache = Presses::default();
        let presses: Vec<_> =
            all_settings.iter().map(|settings| cache.get(settings)).collect::<Result<_, _>>()?;

        // Gives the path of the notes, and leaves the program's warnings in `said`.
        let make = |nth: usize, stem: &str, said: &mut String| -> Outcome<PathBuf> {
            let (settings, Press { renderer, templates }): (&Settings, _) =
                (&all_settings[nth], &*presses[nth]);
            let program = Program::open(&programs[nth], settings, templates)?;
            let mut gallery = Gallery::new(Medium::Markdown, stem);
            let text = notes(&program, at.as_ref(), settings, renderer, &mut gallery);
            *said = program.take_warnings();
            let text = text.map_err(|error| program.failure(error))?;
            let mut batch = Batch::new(&inputs);
            gallery.files.iter().try_for_each(|figure| {
                batch.add_figure(&self.output.join(&figure.path), &figure.text)
            })?;
            let page = self.output.join(format!("{stem}.md"));
            batch.add(&page, text)?;
            batch.commit()?;
            Ok(page)
        };
        let progress = if programs.len() > 1 {
            ProgressBar::new(programs.len() as u64)
        } else {
            ProgressBar::hidden()
        };
        progress.set_style(
            ProgressStyle::with_template("{bar:30} {pos}/{len} {msg}")
                .unwrap_or_else(|_| ProgressStyle::default_bar()),
        );
        let pool = rayon::ThreadPoolBuilder::new().stack_size(super::STACK_BYTES).build();
        let pool =
            pool.map_err(|error| cannot("start", "a thread", &std::io::Error::other(error)))?;
        let results: Vec<(String, Outcome<PathBuf>)> = pool.install(|| {
            let each =
                stems(&programs).into_par_iter().enumerate().with_max_len(1).map(|(nth, stem)| {
                    let mut said = String::new();
                    let outcome = make(nth, &stem, &mut said);
                    progress.set_message(stem);
                    progress.inc(1);
                    (said, outcome)
                });
            each.collect()
        });
        progress.finish_and_clear();
        summarize(results, &self.output)
    }
}

/// Prints each program's messages, in the order of the programs.
fn summarize(results: Vec<(String, Outcome<PathBuf>)>, folder: &Path) -> Outcome {
    let total = results.len() as u64;
    let (mut pages, mut all_usage) = (Vec::new(), true);
    for (warnings, outcome) in results {
        tell(&warnings);
        match outcome {
            Ok(page) => pages.push(page),
            Err(failure) if total == 1 => return Err(failure),
            Err(failure) => {
                all_usage &= failure.is_usage;
                tell(&(failure.text + "\n\n"));
            }
        }
    }
    let done = pages.len() as u64;
    // As with other tools, success is silent in a script.
    match &pages[..] {
        _ if !std::io::IsTerminal::is_terminal(&std::io::stderr()) => {}
        [] => {}
        [page] => tell(&format!("wrote {}", page.display())),
        _ => tell(&format!("wrote notes for {done} programs in {}", folder.display())),
    }
    match total - done {
        0 => Ok(()),
        failed => Err(Failure {
            text: format!("error: {failed} of {} got no notes", count(total, "program")),
            is_usage: all_usage && done == 0,
        }),
    }
}

/// The programs that the arguments stand for, each once.
fn gather(arguments: &[PathBuf]) -> Result<Vec<PathBuf>, Diagnostic> {
    let mut programs = Vec::new();
    for argument in arguments {
        let found = if argument.is_dir() { programs_in(argument)? } else { vec![argument.clone()] };
        if found.is_empty() {
            return Err(Diagnostic::usage(format!("{} holds no program", argument.display()))
                .hint("programs in a folder are known by their extension, such as .pas; name any other by itself"));
        }
        programs.extend(found);
    }
    let mut seen = HashSet::new();
    programs.retain(|path| seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())));
    Ok(programs)
}

/// The programs in a folder and in those below it, hidden ones aside.
fn programs_in(folder: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    let mut found = below(folder, &is_shown)?;
    found.retain(|path| {
        path.extension().and_then(|end| Language::of_extension(end.to_str()?)).is_some()
    });
    Ok(found)
}
