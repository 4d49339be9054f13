//! `framewise render`

use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use super::expand::Expander;
use super::files::{Batch, Inputs};
use super::flags::{Flags, Suggesting, choice};
use super::load::is_standard_input;
use super::report::{Failure, Outcome, cannot, tell};
use crate::document::gallery::{Gallery, Medium};
use crate::document::{latex, web};
use crate::settings::{Choice, Settings};
use crate::source::{Diagnostic, Verbatim, count};

/// How often a watched file is looked at.
const GLANCE: Duration = Duration::from_millis(200);

/// Replace the framewise blocks in Markdown documents by their figures
#[derive(clap::Args)]
#[command(after_help = "Examples:
  framewise render lecture.md -o out
  framewise render lecture.md -o out --format html --watch
  framewise render week*.md --check")]
pub struct Render {
    #[arg(required = true, value_name = "DOC.md")]
    documents: Vec<PathBuf>,
    /// The folder to write to
    #[arg(short, long, value_name = "DIR", required_unless_present = "check")]
    output: Option<PathBuf>,
    /// Markdown with SVG files, one HTML page, or LaTeX with TikZ files
    #[arg(long, default_value = "md", value_parser = Suggesting(Medium::NAMES))]
    format: String,
    /// Do it again whenever a document, or a file that it uses, changes
    #[arg(long)]
    watch: bool,
    /// Write nothing, and fail if a block is bad
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    flags: Flags<true>,
}

impl Render {
    pub fn execute(self) -> Outcome {
        let medium: Medium = choice(&self.format, "a format of a document")?;
        if self.watch && self.documents.iter().any(|path| is_standard_input(path)) {
            return Err(Diagnostic::usage("standard input cannot be watched")
                .hint("name a file")
                .into());
        }
        let mut read = self.documents.clone();
        loop {
            let before = stamps(&read);
            let known = std::mem::take(&mut read);
            let outcome = self.all(medium, &mut read);
            if !self.watch {
                return outcome;
            }
            tell(&outcome.map_or_else(
                |failure| failure.text + "\nwatching for changes",
                |()| "done; watching for changes".to_owned(),
            ));
            // What was saved while the work went on counts as a change too.
            let after = stamps(&read);
            while stamps(&known) == before && stamps(&read) == after {
                std::thread::sleep(GLANCE);
            }
        }
    }

    /// A bad document does not stop the rest. `read` gets the files that they depend on.
    fn all(&self, medium: Medium, read: &mut Vec<PathBuf>) -> Outcome {
        read.extend(
            self.documents
                .iter()
                .flat_map(|path| super::config::candidates(path).into_iter().chain([path.clone()])),
        );
        let mut failures = Vec::new();
        for (path, stem) in self.documents.iter().zip(super::stems::stems(&self.documents)) {
            failures.extend(self.one(path, &stem, medium, read).err());
        }
        let is_usage = failures.iter().all(|failure| failure.is_usage);
        let mut texts: Vec<String> = failures.into_iter().map(|failure| failure.text).collect();
        if !texts.is_empty() && self.documents.len() > 1 {
            texts.push(format!(
                "error: {} of {} failed",
                texts.len(),
                count(self.documents.len() as u64, "document")
            ));
        }
        if texts.is_empty() { Ok(()) } else { Err(Failure { text: texts.join("\n\n"), is_usage }) }
    }

    fn one(&self, path: &Path, stem: &str, medium: Medium, read: &mut Vec<PathBuf>) -> Outcome {
        let settings = self.flags.settings(path)?;
        let document = self::read(path, &settings)?;
        // TeX cannot be trusted with any other characters in a path.
        let is_safe = |letter: char| {
            medium != Medium::Latex || letter.is_ascii_alphanumeric() || "-_".contains(letter)
        };
        let folder: String = stem
            .chars()
            .map(|letter| {
                if is_safe(letter) {
                    letter.to_string()
                } else {
                    format!("-{:x}-", u32::from(letter))
                }
            })
            .collect();
        let (mut expander, mut gallery) = (Expander::default(), Gallery::new(medium, &folder));
        let expanded = expander.press(&settings).and_then(|press| {
            Ok((press, expander.expand(path, &document.text, &settings, &mut gallery)?))
        });
        read.append(&mut expander.read);
        let (press, markdown) = expanded?;
        let mut image = |address: &str| {
            let file = path.with_file_name(address);
            read.push(file.clone());
            let missing = |error| {
                tell(
                    &Diagnostic::warning(cannot("read", file.display(), &error).message)
                        .hint("the page links to it instead")
                        .render(None, None),
                )
            };
            std::fs::read(&file).map_err(missing).ok()
        };
        let page = match medium {
            Medium::Markdown => document.encode(&markdown),
            Medium::Html => web::page(&markdown, stem, &mut image, &press.renderer)?.into_bytes(),
            Medium::Latex => {
                latex::page(&markdown, latex::Paper::A4, &press.renderer)?.into_bytes()
            }
        };
        let Some(output) = self.output.as_ref().filter(|_| !self.check) else { return Ok(()) };
        let inputs = Inputs::new(&*read, &settings);
        let mut batch = Batch::new(&inputs);
        batch.add(&output.join(format!("{stem}.{}", medium.name())), page)?;
        if medium != Medium::Html {
            batch.sweep(&output.join(folder), if medium == Medium::Latex { "tex" } else { "svg" });
        }
        gallery
            .files
            .iter()
            .try_for_each(|file| batch.add_figure(&output.join(&file.path), &file.text))?;
        Ok(batch.commit()?)
    }
}

pub fn read(path: &Path, settings: &Settings) -> Outcome<Verbatim> {
    let mut bytes = Vec::new();
    let got = match is_standard_input(path) {
        true => std::io::stdin().read_to_end(&mut bytes).map(drop),
        false => std::fs::read(path).map(|all| bytes = all),
    };
    got.map_err(|error| cannot("read", path.display(), &error))?;
    let document = Verbatim::new(&bytes, settings.encoding).map_err(|error| Failure {
        text: error.render(Some(&path.display().to_string()), None),
        is_usage: false,
    })?;
    document
        .warning
        .iter()
        .for_each(|warning| tell(&warning.render(Some(&path.display().to_string()), None)));
    Ok(document)
}

fn stamps(files: &[PathBuf]) -> Vec<Option<(SystemTime, u64)>> {
    let stamp = |path: &PathBuf| {
        path.metadata().ok().and_then(|file| Some((file.modified().ok()?, file.len())))
    };
    files.iter().map(stamp).collect()
}
