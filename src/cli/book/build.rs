//! `framewise book build`: runs mdBook in this process, and moves the site into its place.

use std::cell::RefCell;
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use mdbook_preprocessor::book::Book;
use mdbook_preprocessor::errors::Error as MdbookError;
use mdbook_preprocessor::{Preprocessor, PreprocessorContext};

use super::load::{build_error, load};
use super::mdbook_site::MdbookSite;
use crate::api::{Error, cannot};
use crate::cli::files::{
    Batch, Inputs, LEDGER_NAME, Series, WriteFlags, files_below, is_visible, real_path,
    scratch_folder,
};
use crate::cli::mdbook::preprocess;
use crate::cli::project::ProjectFlags;
use crate::source::Diagnostic;

/// Builds the book whose `book.toml` is in `folder`.
pub fn build(folder: &Path, flags: ProjectFlags, write: WriteFlags) -> Result<(), Error> {
    let mut loaded = load(folder, flags)?;
    let book = &mut loaded.book;
    let pages: PathBuf = book.build_dir_for("html").join(&loaded.subfolder).components().collect();
    check_destination(&pages, &book.source_dir())?;

    // mdBook empties its folder and then writes in place, so it is given another.
    let site = folder.join(&book.config.build.build_dir);
    let scratch = scratch_folder().map_err(|error| cannot("make", "a temporary folder", &error))?;
    book.config.build.build_dir = scratch.path().join(&loaded.subfolder);

    let block_error = Rc::default();
    book.with_preprocessor(InProcess { flags, error: Rc::clone(&block_error) });
    if let Err(error) = book.build() {
        return Err(block_error.take().unwrap_or_else(|| build_error(error)));
    }

    let earlier = MdbookSite::find(&pages);
    Ok(publish(scratch.path(), &site, &book.source_dir(), earlier.as_ref(), write)?)
}

/// A site has files with common names, so its folder must be empty or hold an earlier build. A
/// `CNAME` does not count, since GitHub Pages puts one in a branch that is still empty.
fn check_destination(site: &Path, sources: &Path) -> Result<(), Diagnostic> {
    let holds_sources = real_path(sources).starts_with(real_path(site));
    let counts = |path: &Path| is_visible(path) && !path.ends_with("CNAME");
    let has_files = files_below(site, &counts).is_ok_and(|files| !files.is_empty());

    // Only a site in HTML has the first of these.
    let is_earlier_build = [".nojekyll", LEDGER_NAME].iter().any(|name| site.join(name).exists());

    if holds_sources || has_files && !is_earlier_build {
        let message = format!(
            "building could overwrite files in {}, which holds something other than a built book",
            site.display()
        );
        return Err(Diagnostic::error(message)
            .hint("move that away, or set build-dir under [build] in book.toml"));
    }
    Ok(())
}

/// Copies what was `built` to `site`, in place of the last build. That is `earlier`, if `mdbook`
/// has made it.
fn publish(
    built: &Path,
    site: &Path,
    sources: &Path,
    earlier: Option<&MdbookSite>,
    flags: WriteFlags,
) -> Result<(), Diagnostic> {
    // An earlier site that lies among the sources has been copied with them, and is left out.
    let copy_of_site = match real_path(site).strip_prefix(real_path(sources)) {
        Ok(within_sources) => Some(built.join(within_sources)),
        Err(_) => None,
    };

    // So is the ledger of anything that framewise has written among the sources.
    let is_wanted =
        |path: &Path| Some(path) != copy_of_site.as_deref() && !path.ends_with(LEDGER_NAME);

    let inputs = Inputs::none();
    let mut batch = Batch::new(&inputs, flags).replacing(site, Series::Book);
    for path in files_below(built, &is_wanted)? {
        let bytes = fs::read(&path).map_err(|error| cannot("read", path.display(), &error))?;
        let name = path.strip_prefix(built).map_err(Diagnostic::internal)?;

        let target = site.join(name);
        if earlier.is_some_and(|earlier| earlier.has_generated(&target)) {
            batch.overwrite(&target, bytes)?;
        } else {
            batch.add(&target, bytes)?;
        }
    }
    batch.commit()
}

/// The preprocessor, run in this process.
struct InProcess {
    flags: ProjectFlags,
    /// Where it leaves its error, so that this is printed in place of mdBook's account of it.
    error: Rc<RefCell<Option<Error>>>,
}

impl Preprocessor for InProcess {
    fn name(&self) -> &str {
        "framewise"
    }

    fn run(&self, context: &PreprocessorContext, book: Book) -> Result<Book, MdbookError> {
        let mut book = serde_json::to_value(book)?;
        let context = serde_json::to_value(context)?;

        if let Err(error) = preprocess(&context, &mut book, self.flags) {
            self.error.replace(Some(error));
            return Err(MdbookError::msg("a block is bad"));
        }
        Ok(serde_json::from_value(book)?)
    }
}
