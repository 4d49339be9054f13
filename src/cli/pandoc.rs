//! `framewise pandoc`: the filter, which takes a document as JSON and gives it back.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::{env, fs};

use serde_json::Value as Json;

use super::files::{Batch, Inputs, WriteFlags, files_below, is_visible};
use super::flags::DrawFlags;
use super::project::ProjectFlags;
use super::{config, disk, report};
use crate::api::book::FIGURE_FOLDER;
use crate::api::pandoc::{asks_for_confinement, filter, inherit_metadata};
use crate::api::{self, Error, Output};
use crate::document::pandoc::Target;
use crate::source::Diagnostic;

/// Be a filter for pandoc or Quarto, which can also start framewise with no command
#[derive(clap::Args)]
#[command(after_help = "Examples:
  pandoc lecture.md --filter framewise -o lecture.docx
  pandoc lecture.md -t json | framewise pandoc beamer | pandoc -f json -t beamer -o lecture.pdf")]
pub struct PandocCommand {
    /// The format that pandoc is to write, such as html, docx, pptx, beamer, latex or typst
    #[arg(default_value = "html")]
    format: String,
    /// The folder for pictures, if the format keeps them in files
    #[arg(long, value_name = "DIR", default_value = FIGURE_FOLDER)]
    figures: String,
    #[command(flatten)]
    project: ProjectFlags,
    #[command(flatten)]
    write: WriteFlags,
    #[command(flatten)]
    flags: DrawFlags,
}

/// Whether `argument`, which is the only one and is no command, is a format that pandoc has given.
pub fn is_call_from_pandoc(argument: &str) -> bool {
    // Not every program that runs filters sets pandoc's variable.
    let is_under_pandoc = env::var_os("PANDOC_VERSION").is_some() && !argument.starts_with('-');
    (is_under_pandoc || Target::is_common(argument)) && !io::stdin().is_terminal()
}

impl PandocCommand {
    pub fn execute(mut self) -> Result<(), Error> {
        let mut document = read_document()?;

        // Pandoc's `-M` is the only way to give a filter a flag. A document can add the guard in that
        // way too, but cannot take it off.
        self.project.confine |= asks_for_confinement(&document);

        // Pandoc does not say which file it has read, so paths count from the working folder.
        let no_file = Path::new("-");
        let (mut session, _) = self.project.open(no_file, &self.flags)?;
        let mut settings = config::settings_for(no_file)?;
        inherit_metadata(&mut settings, &document)?;
        let settings = self.flags.set_over(settings)?;

        let (figures, block_count) =
            filter(&mut session, &mut document, &self.format, &self.figures, &settings)?;
        if block_count == 0 {
            warn_of_reader();
        } else if settings.checked()?.answers.is_none() {
            warn_of_unread_answers();
        }

        self.write_figures(&figures)?;
        report::print(|out| Ok(serde_json::to_writer(out, &document)?))
    }

    /// Writes the figures, and removes none. Each is named by its content, and other documents may
    /// link to any that are there already.
    fn write_figures(&self, figures: &[Output]) -> Result<(), Diagnostic> {
        let inputs = Inputs::none();
        let mut batch = Batch::new(&inputs, self.write);
        for figure in figures {
            batch.add(Path::new(figure.path()), figure.bytes())?;
        }
        batch.commit()
    }
}

fn read_document() -> Result<Json, Diagnostic> {
    serde_json::from_slice(&disk::piped_json()?).map_err(|error| {
        Diagnostic::error(format!("the input is not what pandoc gives a filter: {error}"))
            .hint("pandoc runs this command, as in `pandoc lecture.md --filter framewise`")
    })
}

/// Warns if pandoc has read the document as CommonMark. It then keeps only the first word after a
/// fence, so that `pascal framewise stack` comes as an ordinary listing.
fn warn_of_reader() {
    let Ok(options) = env::var("PANDOC_READER_OPTIONS") else { return };
    let is_commonmark =
        options.contains("\"raw_html\"") && !options.contains("fenced_code_attributes");
    if is_commonmark {
        let warning = Diagnostic::warning("no framewise block has come from pandoc")
            .note("its readers for gfm and commonmark keep only the first word after a fence")
            .hint("run `framewise render` before pandoc, or use pandoc's own Markdown");
        report::warn(&api::Diagnostic::general(warning));
    }
}

/// Warns of a `framewise.toml` in a folder below the working one that speaks of answers. The document
/// may lie beside it and rely on it to hide them, but pandoc does not say where the document is.
fn warn_of_unread_answers() {
    /// The `.` at the start of a path, three folders and a file.
    const MAX_COMPONENTS: usize = 5;

    let is_wanted = |path: &Path| is_visible(path) && path.components().count() <= MAX_COMPONENTS;
    let Ok(files) = files_below(Path::new("."), &is_wanted) else { return };

    let sets_answers =
        |text: String| text.lines().any(|line| line.trim_start().starts_with("answers"));
    let unread = files.iter().find(|path| {
        path.ends_with("framewise.toml")
            && path.symlink_metadata().is_ok_and(|file| file.is_file())
            && fs::read_to_string(path).is_ok_and(sets_answers)
    });

    if let Some(path) = unread {
        let message = format!("{} sets answers, but the filter does not read it", path.display());
        let warning = Diagnostic::warning(message).hint(
            "run pandoc in that folder, or give -M framewise-answers=hidden, folded or shown",
        );
        report::warn(&api::Diagnostic::general(warning));
    }
}
