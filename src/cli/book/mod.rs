//! `framewise book`: starts an mdBook, and builds one with no mdbook installed.
//!
//! `init` is here, and `build` starts at `build.rs`. That and the other files need the crates of
//! mdBook, and so the `mdbook` feature.

#[cfg(feature = "mdbook")]
mod build;
#[cfg(feature = "mdbook")]
mod confine;
#[cfg(feature = "mdbook")]
mod load;
#[cfg(feature = "mdbook")]
mod mdbook_site;
#[cfg(feature = "mdbook")]
mod missing;
#[cfg(feature = "mdbook")]
mod old_keys;

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::files::{Batch, Inputs, WriteFlags};
use super::project::ProjectFlags;
use super::report::tell;
use crate::api::book::add_preprocessor;
use crate::api::{Error, cannot};
use crate::source::Diagnostic;
#[cfg(feature = "mdbook")]
use build::build;

const STARTER_CONFIG: &str = "[book]\ntitle = \"Run-time environments\"\n";
const STARTER_SUMMARY: &str = "# Summary\n\n- [Frames on a stack](frames.md)\n";
const STARTER_CHAPTER: &str = include_str!("../../../templates/book/frames.md");

/// Start an mdBook, or build one with no mdbook installed
#[derive(clap::Subcommand)]
#[command(after_help = "Example:\n  framewise book init course\n  framewise book build course")]
pub enum BookCommand {
    /// Make a starter book, or add framewise to the book that is there
    #[command(after_help = "Example:\n  framewise book init course")]
    Init {
        /// The book's folder
        #[arg(default_value = ".")]
        dir: PathBuf,
        #[command(flatten)]
        write: WriteFlags,
    },
    /// Build the site, with search, in the book's build folder
    #[command(after_help = "Example:\n  framewise book build course")]
    Build {
        /// The folder that has book.toml
        #[arg(default_value = ".")]
        dir: PathBuf,
        #[command(flatten)]
        project: ProjectFlags,
        #[command(flatten)]
        write: WriteFlags,
    },
}

impl BookCommand {
    pub fn execute(self) -> Result<(), Error> {
        match self {
            Self::Init { dir, write } => init(&dir, write),
            Self::Build { dir, project, write } => build(&dir, project, write),
        }
    }
}

/// Adds framewise to the `book.toml` in `folder`. If there is none, it starts a book first.
fn init(folder: &Path, flags: WriteFlags) -> Result<(), Error> {
    let inputs = Inputs::none();
    let mut batch = Batch::new(&inputs, flags);

    let path = folder.join("book.toml");
    let config = match fs::read_to_string(&path) {
        Ok(text) => text,
        Err(error) if error.kind() == ErrorKind::NotFound => {
            add_starter_chapters(&mut batch, folder)?;
            STARTER_CONFIG.to_owned()
        }
        Err(error) => return Err(cannot("read", path.display(), &error).into()),
    };

    let Some(config) = add_preprocessor(&config, &path)? else {
        tell(&format!("{} has framewise already", path.display()));
        return Ok(());
    };

    // The new text has all of the old.
    batch.overwrite(&path, config)?;
    Ok(batch.commit()?)
}

/// Adds a summary and a chapter, unless the author has a summary. No file is overwritten.
fn add_starter_chapters(batch: &mut Batch<'_>, folder: &Path) -> Result<(), Diagnostic> {
    let summary = folder.join("src/SUMMARY.md");
    if summary.exists() {
        return Ok(());
    }
    batch.add(&summary, STARTER_SUMMARY)?;

    let chapter = folder.join("src/frames.md");
    if !chapter.exists() {
        batch.add(&chapter, STARTER_CHAPTER)?;
    }
    Ok(())
}

/// Says that this binary cannot build a book, and how to get one that can.
#[cfg(not(feature = "mdbook"))]
fn build(_folder: &Path, _flags: ProjectFlags, _write: WriteFlags) -> Result<(), Error> {
    let message = "this framewise was built without the `mdbook` feature, which `book build` needs";
    let hint = "install it again with `cargo install --locked --path . --features mdbook`, \
                or install mdbook and run `mdbook build`";
    Err(Diagnostic::error(message).hint(hint).into())
}
