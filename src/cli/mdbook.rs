//! `framewise mdbook`: the preprocessor, which takes a book as JSON and gives it back.

use std::path::Path;

use serde_json::Value as Json;

use super::files::{Batch, Inputs, Series, WriteFlags};
use super::project::{Project, ProjectFlags};
use super::{config, disk, report};
use crate::api::Error;
use crate::api::book::{BookConfig, expand_book};
use crate::source::Diagnostic;

/// Be a preprocessor for mdBook, which calls this; `framewise book init` sets that up
#[derive(clap::Args)]
#[command(
    after_help = "Example, in book.toml:\n  [preprocessor.framewise]\n  command = \"framewise mdbook\""
)]
pub struct MdbookCommand {
    #[command(subcommand)]
    query: Option<MdbookQuery>,
    #[command(flatten)]
    project: ProjectFlags,
}

#[derive(clap::Subcommand)]
enum MdbookQuery {
    /// Say that a renderer is supported, as all are
    #[command(after_help = "Example:\n  framewise mdbook supports html")]
    Supports { renderer: String },
}

impl MdbookCommand {
    pub fn execute(self) -> Result<(), Error> {
        // mdBook takes an exit status of 0 for a yes.
        if self.query.is_some() {
            return Ok(());
        }

        let input = serde_json::from_slice(&disk::piped_json()?);
        let (context, mut book): (Json, Json) = input.map_err(|error| {
            Diagnostic::error(format!("the input is not what mdBook gives a preprocessor: {error}"))
                .hint("mdBook runs this command; to build a book, run `framewise book build`")
        })?;

        preprocess(&context, &mut book, self.project)?;
        report::print(|out| Ok(serde_json::to_writer(out, &book)?))
    }
}

/// Replaces the blocks in each chapter of `book`, with the files and the settings on the disk.
pub fn preprocess(context: &Json, book: &mut Json, flags: ProjectFlags) -> Result<(), Error> {
    let mut book_config = BookConfig::from_context(context);
    book_config.root = config::shorten(&book_config.root).to_owned();

    let mut project = Project::around(&book_config.root, flags.confine || book_config.is_confined);
    project.trust_settings_above(&book_config.root.join("book.toml"))?;

    let chapter_settings = |chapter: &Path| {
        project.check_settings_files(chapter)?;
        config::settings_for_chapter(chapter, &book_config)
    };
    let mut session = disk::session_in(project.clone());
    let figures = expand_book(&mut session, book, &book_config, &chapter_settings)?;

    // Nothing is written unless a figure is new, so a watcher of the folder comes to rest.
    let folder = book_config.root.join(book_config.figure_folder());
    if figures.iter().all(|figure| folder.join(figure.path()).is_file()) {
        return Ok(());
    }
    project.check(&folder)?;

    let inputs = Inputs::none();
    let mut batch = Batch::new(&inputs, WriteFlags::default()).replacing(&folder, Series::Book);
    for figure in &figures {
        batch.add(&folder.join(figure.path()), figure.bytes())?;
    }
    Ok(batch.commit()?)
}
