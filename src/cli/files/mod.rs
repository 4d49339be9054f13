//! Writing files: each whole or not at all, never over an input, and removing only our own.
//!
//! Start at [`Batch`]. `staging.rs` makes the hidden files that it moves into place, and
//! `ownership.rs` tells which files of an earlier run may be removed.

mod ownership;
mod staging;
mod system;
mod walk;

use std::collections::{HashMap, HashSet};
use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

#[cfg(feature = "mdbook")]
pub use staging::scratch_folder;
pub use walk::{files_below, is_visible, real_path};

use super::report::WRITE_BUFFER_BYTES;
use crate::api::{Settings, cannot};
use crate::source::Diagnostic;
use ownership::{LEDGER_NAME, Ledger, is_sealed, seal};
use walk::{folder_of, readable_entries};

/// The files that a command reads, which it must not write. Their links are resolved.
pub struct Inputs(HashSet<PathBuf>);

impl Inputs {
    /// Protects `files`, and those that `settings` name.
    pub fn new<'f>(files: impl IntoIterator<Item = &'f PathBuf>, settings: &Settings) -> Self {
        let all = files.into_iter().cloned().chain(settings.files());
        Self(all.filter_map(|path| path.canonicalize().ok()).collect())
    }

    pub fn none() -> Self {
        Self(HashSet::new())
    }
}

/// Files that are written beside their places, and moved there only once all are whole.
pub struct Batch<'b> {
    inputs: &'b Inputs,
    staged: Vec<StagedFile>,
    sweeps: HashSet<Sweep>,
    ledger: Option<OpenLedger>,
}

/// A file that is whole, and waits under a hidden name.
struct StagedFile {
    hidden: TempPath,
    destination: PathBuf,
}

/// A folder of figures, in which any sealed one that the batch does not write is stale.
#[derive(PartialEq, Eq, Hash)]
struct Sweep {
    folder: PathBuf,
    /// Only files with this extension can be stale.
    extension: OsString,
}

/// The ledger in which a batch enters the files that it writes in one folder.
struct OpenLedger {
    written: Ledger,
    /// If this is given, only files with this extension can be stale.
    extension: Option<OsString>,
}

impl<'b> Batch<'b> {
    pub fn new(inputs: &'b Inputs) -> Self {
        Self { inputs, staged: Vec::new(), sweeps: HashSet::new(), ledger: None }
    }

    /// A batch that takes the place of all that the last such batch wrote in `folder`.
    pub fn replacing(inputs: &'b Inputs, folder: &Path) -> Self {
        /// An exam has its figures in `01/key/`.
        const LEVELS: u32 = 2;
        staging::remove_abandoned_below(folder, LEVELS);

        let ledger = OpenLedger { written: Ledger::new(folder), extension: None };
        Self { ledger: Some(ledger), ..Self::new(inputs) }
    }

    /// Adds a file with these contents.
    pub fn add(&mut self, path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), Diagnostic> {
        let bytes = bytes.as_ref();
        if let Some(ledger) = &mut self.ledger {
            ledger.written.enter(path, bytes);
        }
        self.stage(path, |file| file.write_all(bytes))
    }

    /// Adds one of a folder of figures, which a later run may find stale and remove.
    pub fn add_figure(&mut self, path: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
        let folder = folder_of(path);
        let extension = path.extension().unwrap_or_default();

        if let Some(seal) = seal(path, bytes) {
            self.sweep(folder, extension);
            return self.add(path, [bytes, seal.as_bytes()].concat());
        }

        // A format that has no comments cannot carry a seal, so its files go in a ledger.
        if self.ledger.is_none() {
            let extension = Some(extension.to_owned());
            self.ledger = Some(OpenLedger { written: Ledger::new(folder), extension });
        }
        self.add(path, bytes)
    }

    /// Adds a file that `write` produces piece by piece, so that it need not be in memory.
    pub fn stream(
        &mut self,
        path: &Path,
        write: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
    ) -> Result<(), Diagnostic> {
        self.stage(path, |file| {
            let mut out = BufWriter::with_capacity(WRITE_BUFFER_BYTES, file);
            write(&mut out)?;
            out.flush()
        })
    }

    /// Has the commit remove those sealed figures in `folder` that have this extension and are not
    /// written again.
    pub fn sweep(&mut self, folder: &Path, extension: &OsStr) {
        self.sweeps.insert(Sweep { folder: folder.to_owned(), extension: extension.to_owned() });
    }

    /// Has `fill` write the content for `path` to a hidden file in the same folder.
    /// [`Self::commit`] moves it into place, so a command that fails leaves no half-written file. A
    /// device or a pipe is written to at once.
    fn stage(
        &mut self,
        path: &Path,
        fill: impl FnOnce(&mut File) -> io::Result<()>,
    ) -> Result<(), Diagnostic> {
        let refusal = |what: &str| {
            Diagnostic::usage(format!("{} is {what}", path.display())).hint("give -o another name")
        };
        let unwritable = |error: io::Error| cannot("write", path.display(), &error);

        // A link is followed, so that its target is replaced and the link stays.
        let existing = path.metadata().ok();
        let destination = if existing.is_some() { real_path(path) } else { path.to_owned() };
        if self.inputs.0.contains(&destination) {
            return Err(refusal("an input, and would be overwritten"));
        }

        if let Some(existing) = existing {
            if existing.is_dir() {
                return Err(refusal("a folder, where a file is to go"));
            }

            // A device or a pipe cannot be replaced, only written to.
            if !existing.is_file() {
                let mut device = File::options().write(true).open(path).map_err(unwritable)?;
                return fill(&mut device).map_err(unwritable);
            }
        }

        let hidden = staging::hidden_file(folder_of(&destination), fill).map_err(unwritable)?;
        self.staged.push(StagedFile { hidden, destination });
        Ok(())
    }

    /// Moves every file into its place, and then removes those of earlier runs that are stale.
    pub fn commit(mut self) -> Result<(), Diagnostic> {
        let stale = self.close_ledger()?;

        let _interruptions_wait = staging::hold_interruptions();
        let written = move_into_place(self.staged)?;

        for sweep in &self.sweeps {
            sweep.remove_stale(&written);
        }
        if let Some(stale) = stale {
            stale.remove_unchanged_files();
        }
        Ok(())
    }

    /// Stages the new ledger, if there is one. Gives the entries of the old one that are now stale.
    fn close_ledger(&mut self) -> Result<Option<Ledger>, Diagnostic> {
        let Some(OpenLedger { mut written, extension }) = self.ledger.take() else {
            return Ok(None);
        };

        let mut stale = Ledger::new(&written.folder);
        for (name, checksum) in Ledger::read(&written.folder).checksums {
            if written.checksums.contains_key(&name) {
                continue;
            }

            // A series in another format may share the folder, and keeps its entries.
            if extension.is_none() || name.extension() == extension.as_deref() {
                stale.checksums.insert(name, checksum);
            } else {
                written.checksums.insert(name, checksum);
            }
        }

        self.add(&written.folder.join(LEDGER_NAME), written.text())?;
        Ok(Some(stale))
    }
}

/// Renames each staged file. Gives their new paths, with the links in their folders resolved.
fn move_into_place(staged: Vec<StagedFile>) -> Result<HashSet<PathBuf>, Diagnostic> {
    let mut written = HashSet::new();
    let mut real_folders = HashMap::new();
    for StagedFile { hidden, destination } in staged {
        hidden
            .persist(&destination)
            .map_err(|failure| cannot("write", destination.display(), &failure.error))?;

        let real_folder = real_folders
            .entry(folder_of(&destination).to_owned())
            .or_insert_with_key(|folder| real_path(folder));
        if let Some(name) = destination.file_name() {
            written.insert(real_folder.join(name));
        }
    }
    Ok(written)
}

impl Sweep {
    /// Removes the sealed figures that are not among the `written` files.
    fn remove_stale(&self, written: &HashSet<PathBuf>) {
        // A document that has never had a figure has no such folder.
        let Ok(folder) = self.folder.canonicalize() else { return };

        for entry in readable_entries(&folder) {
            let path = entry.path();
            let is_stale = entry.file_type().is_ok_and(|kind| kind.is_file())
                && path.extension() == Some(&self.extension)
                && !written.contains(&path)
                && is_sealed(&path);

            // A stale file that cannot be removed does no harm.
            if is_stale {
                let _ = fs::remove_file(path);
            }
        }
    }
}
