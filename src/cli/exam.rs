//! `framewise exam`: writes a paper and a key for each student.

use std::path::PathBuf;
use std::slice;

use super::disk;
use super::files::{Batch, Inputs, Leftovers, Series, WriteFlags};
use super::flags::{DrawFlags, Suggesting};
use super::project::ProjectFlags;
use super::report::tell;
use super::stems::stem;
use crate::api::Error;
use crate::api::exam::{Exam, ExamFile, ExamOptions, paper_name};
use crate::document::latex::Paper;
use crate::settings::Choice;
use crate::source::{Diagnostic, list};

/// Progress is told after this many papers.
const PROGRESS_INTERVAL: usize = 50;
const MAX_VARIANTS: u16 = 5000;

/// Make a different paper for each student, with its key
#[derive(clap::Args)]
#[command(after_help = "Example:\n  framewise exam midterm.md -o papers --variants 200 --seed 7")]
pub struct ExamCommand {
    #[arg(value_name = "DOC.md")]
    document: PathBuf,
    /// The folder to write to
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// How many papers to make
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=i64::from(MAX_VARIANTS)))]
    variants: u16,
    /// Any number or word; the same seed gives the same papers
    #[arg(long, value_name = "S", default_value = "1")]
    seed: String,
    /// The size of the printed page
    #[arg(long, value_name = "SIZE", default_value = "a4", value_parser = Suggesting(Paper::NAMES))]
    paper: String,
    #[command(flatten)]
    project: ProjectFlags,
    #[command(flatten)]
    write: WriteFlags,
    #[command(flatten)]
    flags: DrawFlags,
}

impl ExamCommand {
    pub fn execute(self) -> Result<(), Error> {
        let paper_size = Paper::parse_argument(&self.paper, "a size of paper")?;
        let (mut session, settings) = self.project.open(&self.document, &self.flags)?;
        let variants = usize::from(self.variants);
        let options = ExamOptions { variants, seed: &self.seed, paper_size };

        let document = disk::input(&self.document);
        let mut progress = |done| self.report_progress(done, "drawn");
        let mut exam = Exam::new(&mut session, &document, &options, &settings, &mut progress)?;

        let mut dependencies = session.take_dependencies();
        dependencies.push(self.document.clone());
        let inputs =
            Inputs::new(&dependencies, &settings).and_links_of(slice::from_ref(&self.document));

        let series = Series::Exam { stem: stem(&self.document) };
        let mut batch = Batch::new(&inputs, self.write).replacing(&self.output, series);
        for number in 1..=variants {
            self.add_files(&mut batch, exam.paper_files(number)?)?;
            self.report_progress(number, "written");
        }
        self.add_files(&mut batch, exam.into_summary_files()?)?;
        batch.commit()?;

        self.warn_of_leftover_papers(&inputs);
        Ok(())
    }

    fn add_files(&self, batch: &mut Batch<'_>, files: Vec<ExamFile>) -> Result<(), Diagnostic> {
        for file in files {
            match file {
                ExamFile::Figure(file) => {
                    batch.add_figure(&self.output.join(file.path()), file.bytes())?;
                }
                ExamFile::Text(file) => batch.add(&self.output.join(file.path()), file.bytes())?,
            }
        }
        Ok(())
    }

    fn report_progress(&self, done: usize, stage: &str) {
        if done.is_multiple_of(PROGRESS_INTERVAL) {
            tell(&format!("{done} of {} papers {stage}", self.variants));
        }
    }

    /// Warns of each folder that an earlier run with more papers has left, lest it be handed out.
    fn warn_of_leftover_papers(&self, inputs: &Inputs) {
        let leftovers = Leftovers::new(&self.output, inputs);
        for number in self.variants + 1..=MAX_VARIANTS {
            let folder = self.output.join(paper_name(number.into()));
            let reasons = leftovers.reasons(&folder);
            if reasons.is_empty() {
                continue;
            }

            let message = format!(
                "{} is from an earlier run, and stays since {}",
                folder.display(),
                list(&reasons, "and")
            );
            let warning = Diagnostic::warning(message)
                .hint("answers.csv does not cover it; do not hand it out");
            tell(&warning.render(None, None));
        }
    }
}
