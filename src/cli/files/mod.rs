//! Writing files: each whole or not at all, never over an input, and with no loss of anyone's work.
//!
//! Start at [`Batch`]. `staging.rs` makes its hidden files, and `commit.rs` moves them into place.
//! `ownership.rs` and `ledger.rs` tell our own unchanged files from the rest, which `backup.rs`
//! moves aside. `series.rs` says which files a rerun may remove, and `leftovers.rs` why others have
//! stayed. `named.rs` writes the one file that `-o` names.

mod backup;
mod commit;
mod inputs;
mod ledger;
mod leftovers;
mod named;
mod ownership;
mod series;
mod staging;
mod system;
mod walk;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

pub use inputs::Inputs;
#[cfg(feature = "mdbook")]
pub use ledger::LEDGER_NAME;
pub use leftovers::Leftovers;
pub use named::{NamedFormat, write_named_file, write_named_trace};
pub use ownership::is_same_text;
pub use series::Series;
#[cfg(feature = "mdbook")]
pub use staging::scratch_folder;
pub use walk::{files_below, is_visible, names_folder, real_path};

use super::report::WRITE_BUFFER_BYTES;
use crate::api::{Document, cannot};
use crate::source::Diagnostic;
use ownership::{Checksummed, seal};
use walk::folder_of;

/// The flags of a command that writes files.
#[derive(clap::Args, Clone, Copy, Default)]
pub struct WriteFlags {
    /// Replace a file that you have written or edited, and make no backup of it
    #[arg(long)]
    pub force: bool,
}

/// Files that are written beside their places, and moved there only once all are whole. A file that
/// is in the way gets a numbered backup, unless it is framewise's own unchanged work.
pub struct Batch<'b> {
    inputs: &'b Inputs,
    flags: WriteFlags,
    /// The folder whose ledger gets the files, if any does.
    folder: Option<PathBuf>,
    /// The series of the files that are added.
    series: Series,
    /// The series of the batches that have been [absorbed](Self::absorb).
    absorbed: Vec<Series>,
    staged: Vec<StagedFile>,
}

/// A file that is whole, and waits under a hidden name.
struct StagedFile {
    hidden: TempPath,
    output: OutputFile,
}

/// Where a file of a batch goes, and what is known of it.
struct OutputFile {
    /// Its path as the command gave it.
    path: PathBuf,
    /// The file that is replaced, which is another if `path` is a link.
    destination: PathBuf,
    checksum: u32,
    series: Series,
    /// Whether whatever is at the destination may go with no backup.
    may_overwrite: bool,
}

impl<'b> Batch<'b> {
    /// A batch that keeps no ledger and removes nothing.
    pub fn new(inputs: &'b Inputs, flags: WriteFlags) -> Self {
        Self {
            inputs,
            flags,
            folder: None,
            series: Series::Loose,
            absorbed: Vec::new(),
            staged: Vec::new(),
        }
    }

    /// Has the files entered in the ledger of `folder`, so that a later run knows them as ours.
    pub fn recorded_in(self, folder: &Path) -> Self {
        Self { folder: Some(folder.to_owned()), ..self }
    }

    /// Has the files take the place of all that the last run of `series` wrote in `folder`.
    pub fn replacing(self, folder: &Path, series: Series) -> Self {
        /// An exam has its figures in `01/key/`.
        const LEVELS: u32 = 2;

        // These series have folders that a rerun may not visit, and so would never clear.
        if matches!(series, Series::Exam { .. } | Series::Book) {
            staging::remove_abandoned_below(folder, LEVELS);
        }
        Self { series, ..self.recorded_in(folder) }
    }

    /// Adds a file with these contents.
    pub fn add(&mut self, path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), Diagnostic> {
        self.stage(path, self.flags.force, |out| out.write_all(bytes.as_ref()))
    }

    /// Adds a file in place of one that gets no backup, since the caller knows that nothing is lost.
    pub fn overwrite(&mut self, path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), Diagnostic> {
        self.stage(path, true, |out| out.write_all(bytes.as_ref()))
    }

    /// Adds a figure in any format, with a seal if the format has comments.
    pub fn add_figure(&mut self, path: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
        // An author's image needs no copy if it lies where the copy would go.
        if self.inputs.is_file_with(path, bytes) {
            return Ok(());
        }

        match seal(path, bytes) {
            Some(seal) => self.add(path, [bytes, seal.as_bytes()].concat()),
            None => self.add(path, bytes),
        }
    }

    /// Adds the figures of a document and then its page, in `folder`. Gives the path of the page.
    pub fn add_document(
        &mut self,
        folder: &Path,
        document: &Document,
    ) -> Result<PathBuf, Diagnostic> {
        // If the page is refused, no folder has been made for its figures.
        let page = folder.join(document.page().path());
        self.check_is_no_input(&page)?;

        for figure in document.figures() {
            self.add_figure(&folder.join(figure.path()), figure.bytes())?;
        }
        self.add(&page, document.page().bytes())?;
        Ok(page)
    }

    /// Takes over the files of a batch for the same folder. One commit then serves both, and the
    /// ledger is written only once.
    pub fn absorb(&mut self, other: Self) {
        self.absorbed.push(other.series);
        self.absorbed.extend(other.absorbed);
        self.staged.extend(other.staged);
    }

    /// Has `fill` write the content for `path` to a hidden file in the same folder.
    /// [`Self::commit`] moves it into place, so a command that fails leaves no half-written file. A
    /// device or a pipe is written to at once.
    fn stage(
        &mut self,
        path: &Path,
        may_overwrite: bool,
        fill: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
    ) -> Result<(), Diagnostic> {
        self.check_is_no_input(path)?;
        if names_folder(path) {
            return Err(refusal(path, "a folder, where a file is to go"));
        }

        let unwritable = |error: io::Error| cannot("write", path.display(), &error);
        let mut checksum = 0;
        let write = |file: &mut File| {
            let summed = Checksummed::new(path, file);
            let mut out = BufWriter::with_capacity(WRITE_BUFFER_BYTES, summed);
            fill(&mut out)?;
            out.flush()?;
            checksum = out.get_ref().checksum();
            Ok(())
        };

        // A device or a pipe cannot be replaced, only written to.
        if path.metadata().is_ok_and(|existing| !existing.is_file()) {
            let mut device = File::options().write(true).open(path).map_err(unwritable)?;
            return write(&mut device).map_err(unwritable);
        }

        // A link is followed, so that its target is replaced and the link stays.
        let destination = if path.is_symlink() { real_path(path) } else { path.to_owned() };
        let hidden = staging::hidden_file(folder_of(&destination), write).map_err(unwritable)?;

        let path = path.to_owned();
        let series = self.series.clone();
        let output = OutputFile { path, destination, checksum, series, may_overwrite };
        self.staged.push(StagedFile { hidden, output });
        Ok(())
    }

    fn check_is_no_input(&self, path: &Path) -> Result<(), Diagnostic> {
        if self.inputs.contains(path) {
            return Err(refusal(path, "an input, and would be overwritten"));
        }
        Ok(())
    }
}

/// The error that nothing can be written at `path`, because of `what` it is.
fn refusal(path: &Path, what: &str) -> Diagnostic {
    Diagnostic::usage(format!("{} is {what}", path.display())).hint("give -o another name")
}
