//! `framewise notes`

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use super::files::{Batch, Inputs};
use super::flags::Flags;
use super::load::{Program, is_standard_input};
use super::report::{Failure, Outcome, cannot, tell};
use crate::document::notes::notes;
use crate::render::Renderer;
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
        let mut presses = HashMap::new();
        for settings in &all_settings {
            if let Entry::Vacant(vacant) = presses.entry(&settings.templates) {
                let templates = super::templates::load(settings)?;
                vacant.insert((Renderer::new(&templates)?, templates));
            }
        }

        // Gives the path of the notes, and leaves the program's warnings in `said`.
        let make =
            |path: &Path, settings: &Settings, stem: &str, said: &mut String| -> Outcome<PathBuf> {
                let (renderer, templates) = &presses[&settings.templates];
                let program = Program::open(path, settings, templates)?;
                let files = notes(&program, stem, at.as_ref(), settings, renderer);
                *said = program.take_warnings();
                let files = files.map_err(|error| program.failure(error))?;
                let mut batch = Batch::new(&inputs);
                files[1..].iter().try_for_each(|figure| {
                    batch.add_figure(&self.output.join(&figure.path), &figure.text)
                })?;
                let page = self.output.join(&files[0].path);
                batch.add(&page, &files[0].text)?;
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
                programs.par_iter().zip(&all_settings).zip(stems(&programs)).with_max_len(1).map(
                    |((path, settings), stem)| {
                        let mut said = String::new();
                        let outcome = make(path, settings, &stem, &mut said);
                        progress.set_message(stem);
                        progress.inc(1);
                        (said, outcome)
                    },
                );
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
        let before = programs.len();
        if !argument.is_dir() {
            programs.push(argument.clone());
        } else if walk(argument, &mut programs).map(|()| programs.len() == before)? {
            return Err(Diagnostic::usage(format!("{} holds no program", argument.display()))
                .hint("programs in a folder are known by their extension, such as .pas; name any other by itself"));
        }
    }
    let mut seen = HashSet::new();
    programs.retain(|path| seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())));
    Ok(programs)
}

/// Adds the programs in a folder and in those below it, by name. Links to folders are not followed.
fn walk(folder: &Path, programs: &mut Vec<PathBuf>) -> Result<(), Diagnostic> {
    let entries = std::fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let mut entries = entries.map_err(|error| cannot("read", folder.display(), &error))?;
    entries.sort_by_key(std::fs::DirEntry::file_name);
    for entry in
        entries.iter().filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'))
    {
        let path = entry.path();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            walk(&path, programs)?;
        } else if path
            .extension()
            .and_then(|extension| Language::of_extension(extension.to_str()?))
            .is_some()
        {
            programs.push(path);
        }
    }
    Ok(())
}

/// A name for each program's notes: its stem, after as many of its folders as tell it from the
/// others, and with its extension if even they do not. Letter case does not tell names apart,
/// since some file systems ignore it.
fn stems(programs: &[PathBuf]) -> Vec<String> {
    let choices: Vec<Vec<String>> = programs.iter().map(|path| names_for(path, programs)).collect();
    let mut chosen = vec![0; programs.len()];
    loop {
        let name = |at: usize| {
            choices[at]
                .get(chosen[at])
                .cloned()
                .unwrap_or_else(|| format!("{}-{}", choices[at][0], at + chosen[at]))
        };
        let names: Vec<String> = (0..programs.len()).map(name).collect();
        let mut uses: HashMap<String, usize> = HashMap::new();
        names.iter().for_each(|name| *uses.entry(name.to_lowercase()).or_default() += 1);
        if uses.len() == names.len() {
            return names;
        }
        names
            .iter()
            .zip(&mut chosen)
            .for_each(|(name, choice)| *choice += usize::from(uses[&name.to_lowercase()] > 1));
    }
}

/// The names that a program's notes could have, shortest first.
fn names_for(path: &Path, all: &[PathBuf]) -> Vec<String> {
    let text =
        |part: Option<&std::ffi::OsStr>| part.unwrap_or_default().to_string_lossy().into_owned();
    let mut name =
        if is_standard_input(path) { "notes".to_owned() } else { text(path.file_stem()) };
    let mut names = vec![name.clone()];
    if all.iter().any(|other| {
        other != path && other.parent() == path.parent() && other.file_stem() == path.file_stem()
    }) {
        name = format!("{name}-{}", text(path.extension()));
        names.push(name.clone());
    }
    for folder in path.ancestors().skip(1).filter_map(Path::file_name) {
        name = format!("{}-{name}", folder.to_string_lossy());
        names.push(name.clone());
    }
    // One in the working folder has none to add, and keeps its name while the others take theirs.
    names.push(name);
    names
}
