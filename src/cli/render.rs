//! `framewise render`: replaces the blocks of Markdown documents, once or whenever they change.

use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, SystemTime};

use super::files::{Batch, Inputs, Series, WriteFlags};
use super::flags::{DrawFlags, Suggesting};
use super::project::ProjectFlags;
use super::report::{forget_warnings, tell};
use super::stems::stems;
use super::{config, disk};
use crate::api::Error;
use crate::document::gallery::Medium;
use crate::settings::Choice;
use crate::source::{Diagnostic, count};

/// How often a watched file is looked at.
const POLL_INTERVAL: Duration = Duration::from_millis(200);

/// How far the time that a file gets may lag behind the clock.
const FILE_CLOCK_LAG: Duration = Duration::from_millis(20);

/// Replace the framewise blocks in Markdown documents by their figures
#[derive(clap::Args)]
#[command(after_help = "Examples:
  framewise render lecture.md -o out
  framewise render lecture.md -o out --format html --watch
  framewise render week*.md --check")]
pub struct RenderCommand {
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
    /// Write nothing, and fail if a block is bad or a fence that mentions framewise gives none
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    project: ProjectFlags,
    #[command(flatten)]
    write: WriteFlags,
    #[command(flatten)]
    flags: DrawFlags,
}

impl RenderCommand {
    pub fn execute(self) -> Result<(), Error> {
        let medium = Medium::parse_argument(&self.format, "a format of a document")?;
        if !self.watch {
            return self.render_all(medium, &mut Vec::new());
        }

        if self.documents.iter().any(|path| disk::is_standard_stream(path)) {
            let error = Diagnostic::usage("standard input cannot be watched").hint("name a file");
            return Err(error.into());
        }
        self.watch(medium)
    }

    /// Renders the documents again after each change, until the process is interrupted.
    fn watch(&self, medium: Medium) -> ! {
        let mut old_dependencies = self.documents.clone();
        loop {
            forget_warnings();
            let start = SystemTime::now() - FILE_CLOCK_LAG;
            let stamps_before = stamps(&old_dependencies);
            let mut dependencies = Vec::new();
            match self.render_all(medium, &mut dependencies) {
                Ok(()) => tell("done; watching for changes"),
                Err(error) => tell(&format!("{error}\nwatching for changes")),
            }

            // What was saved while the work went on counts as a change too. A file that is used for
            // the first time has no earlier stamp, so only its time can show that.
            let stamps_after = stamps(&dependencies);
            let is_new_file_saved = dependencies.iter().zip(&stamps_after).any(|(path, stamp)| {
                stamp.as_ref().is_some_and(|stamp| stamp.modified >= start)
                    && !old_dependencies.contains(path)
            });
            while !is_new_file_saved
                && stamps(&old_dependencies) == stamps_before
                && stamps(&dependencies) == stamps_after
            {
                thread::sleep(POLL_INTERVAL);
            }
            old_dependencies = dependencies;
        }
    }

    /// Renders each document; a bad one does not stop the rest. `dependencies` gets the files that
    /// they read or looked for.
    fn render_all(&self, medium: Medium, dependencies: &mut Vec<PathBuf>) -> Result<(), Error> {
        for path in &self.documents {
            dependencies.extend(config::candidates(path));
            dependencies.push(path.clone());
        }

        let mut errors = Vec::new();
        for (path, stem) in self.documents.iter().zip(stems(&self.documents)) {
            if let Err(error) = self.render_one(path, &stem, medium, dependencies) {
                errors.push(error);
            }
        }

        let failed = errors.len();
        let total = self.documents.len() as u64;
        if failed == 0 {
            Ok(())
        } else if total == 1 {
            Err(Error::join(errors))
        } else {
            let summary = format!("{failed} of {} failed", count(total, "document"));
            Err(Error::join(errors).with_summary(summary))
        }
    }

    fn render_one(
        &self,
        path: &Path,
        stem: &str,
        medium: Medium,
        dependencies: &mut Vec<PathBuf>,
    ) -> Result<(), Error> {
        let input = disk::input(path).with_output_stem(stem);

        // A new session reads the templates again, which may be what has changed.
        let (mut session, settings) = self.project.open(path, &self.flags)?;
        session.refuses_stray_fences = self.check;
        let rendered = session.render(&input, medium.name(), &settings);
        dependencies.extend(session.take_dependencies());
        let document = rendered?;

        if let Some(folder) = &self.output
            && !self.check
        {
            let inputs = Inputs::new(&*dependencies, &settings).and_links_of(&self.documents);
            let series = Series::Render {
                stem: document.figure_folder().to_owned(),
                format: medium.name().to_owned(),
            };

            let mut batch = Batch::new(&inputs, self.write).replacing(folder, series);
            batch.add_document(folder, &document)?;
            batch.commit()?;
        }
        Ok(())
    }
}

/// What shows that a file has changed.
#[derive(PartialEq, Eq)]
struct FileStamp {
    modified: SystemTime,
    length: u64,
}

impl FileStamp {
    /// The stamp of the file at `path`, if there is one.
    fn of(path: &Path) -> Option<Self> {
        let metadata = path.metadata().ok()?;
        Some(Self { modified: metadata.modified().ok()?, length: metadata.len() })
    }
}

fn stamps(files: &[PathBuf]) -> Vec<Option<FileStamp>> {
    files.iter().map(|path| FileStamp::of(path)).collect()
}
