//! Writing files: each whole or not at all, never over an input, and removing only our own.

mod ownership;
mod staging;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

pub use staging::scratch_folder;

use super::report::cannot;
use crate::settings::Settings;
use crate::source::Diagnostic;
use ownership::{Ledger, checksum, is_sealed, seal};

/// The files that settings name.
pub fn named_by(settings: &Settings) -> impl Iterator<Item = PathBuf> {
    let templates = settings.templates.iter().flat_map(|folder| super::templates::paths_in(folder));
    templates
        .chain(settings.input_file.clone())
        .chain(settings.convention.iter().map(PathBuf::from))
        .chain(settings.locale.file().map(Path::to_owned))
}

/// `count` names, from `STEM-001.EXTENSION` on.
pub fn numbered(stem: &str, count: usize, extension: &str) -> impl Iterator<Item = String> {
    let digits = count.to_string().len().max(3);
    (1..=count).map(move |number| format!("{stem}-{number:0digits$}.{extension}"))
}

/// The files that a command reads, which it must not write.
pub struct Inputs(HashSet<PathBuf>);

impl Inputs {
    pub fn new<'p>(
        programs: impl IntoIterator<Item = &'p PathBuf>,
        settings: &'p Settings,
    ) -> Self {
        let all = programs.into_iter().cloned().chain(named_by(settings));
        Self(all.filter_map(|path| path.canonicalize().ok()).collect())
    }

    pub fn none() -> Self {
        Self(HashSet::new())
    }
}

/// Files that are written beside their places, and moved there only once all are whole.
pub struct Batch<'b> {
    inputs: &'b Inputs,
    staged: Vec<(TempPath, PathBuf)>,
    /// Folders of figures, in which any of ours that this batch does not write are stale.
    swept: HashSet<(PathBuf, String)>,
    owned: Option<Owned>,
}

/// A folder whose files a batch enters in a ledger.
struct Owned {
    folder: PathBuf,
    written: Ledger,
    /// If this is given, only files with this extension can be stale.
    extension: Option<OsString>,
}

impl<'b> Batch<'b> {
    pub fn new(inputs: &'b Inputs) -> Self {
        Self { inputs, staged: Vec::new(), swept: HashSet::new(), owned: None }
    }

    /// One that takes the place of all that the last such batch wrote in `folder`.
    pub fn replacing(inputs: &'b Inputs, folder: &Path) -> Self {
        // An exam has its figures in `01/key/`.
        staging::tidy(folder, 2);
        let owned =
            Owned { folder: folder.to_owned(), written: Ledger::default(), extension: None };
        Self { owned: Some(owned), ..Self::new(inputs) }
    }

    pub fn stream(
        &mut self,
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Diagnostic> {
        self.stage(path, |file| {
            let mut out = BufWriter::with_capacity(1 << 16, file);
            write(&mut out).and_then(|()| out.flush())
        })
    }

    fn stage(
        &mut self,
        path: &Path,
        fill: impl FnOnce(&mut File) -> io::Result<()>,
    ) -> Result<(), Diagnostic> {
        let there = path.metadata().ok();
        let real = there
            .as_ref()
            .and_then(|_| path.canonicalize().ok())
            .unwrap_or_else(|| path.to_owned());
        let refuse = |what: &str| {
            Err(Diagnostic::usage(format!("{} is {what}", path.display()))
                .hint("give -o another name"))
        };
        let written = match there {
            _ if self.inputs.0.contains(&real) => {
                return refuse("an input, and would be overwritten");
            }
            Some(folder) if folder.is_dir() => return refuse("a folder, where a file is to go"),
            // A device or a pipe cannot be replaced, only written to.
            Some(device) if !device.is_file() => {
                File::options().write(true).open(path).and_then(|mut device| fill(&mut device))
            }
            _ => {
                staging::file(folder_of(&real), fill).map(|staged| self.staged.push((staged, real)))
            }
        };
        written.map_err(|error| cannot("write", path.display(), &error))
    }

    pub fn add(&mut self, path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), Diagnostic> {
        if let Some(owned) = &mut self.owned
            && let Ok(name) = path.strip_prefix(&owned.folder)
        {
            owned.written.0.insert(name.to_owned(), checksum(path, bytes.as_ref()));
        }
        self.stage(path, |file| file.write_all(bytes.as_ref()))
    }

    /// Adds one of a folder of figures, which a later run may find stale and remove.
    pub fn add_figure(&mut self, path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), Diagnostic> {
        let (folder, extension) = (folder_of(path), path.extension().unwrap_or_default());
        let Some(seal) = seal(path, bytes.as_ref()) else {
            let (folder, extension) = (folder.to_owned(), Some(extension.to_owned()));
            self.owned.get_or_insert(Owned { folder, written: Ledger::default(), extension });
            return self.add(path, bytes);
        };
        self.sweep(folder, &extension.to_string_lossy());
        self.add(path, [bytes.as_ref(), seal.as_bytes()].concat())
    }

    /// Takes those of our figures in `folder` for stale that have this extension and are not written.
    pub fn sweep(&mut self, folder: &Path, extension: &str) {
        self.swept.insert((folder.to_owned(), extension.to_owned()));
    }

    /// Stages the new ledger. Gives its folder, and what the old one has that is now stale.
    fn close_ledger(&mut self) -> Result<Option<(PathBuf, Ledger)>, Diagnostic> {
        let Some(Owned { folder, mut written, extension }) = self.owned.take() else {
            return Ok(None);
        };
        let earlier =
            Ledger::read(&folder).0.into_iter().filter(|(name, _)| !written.0.contains_key(name));
        let (stale, others): (BTreeMap<_, _>, _) = earlier
            .partition(|(name, _)| extension.is_none() || name.extension() == extension.as_deref());
        written.0.extend(others);
        self.add(&folder.join(ownership::LEDGER), written.text())?;
        Ok(Some((folder, Ledger(stale))))
    }

    pub fn commit(mut self) -> Result<(), Diagnostic> {
        let stale = self.close_ledger()?;
        let _undisturbed = staging::undisturbed();
        let (mut written, mut folders) = (HashSet::new(), HashMap::new());
        for (staged, path) in self.staged {
            staged
                .persist(&path)
                .map_err(|failure| cannot("write", path.display(), &failure.error))?;
            let folder = folders.entry(folder_of(&path).to_owned());
            let real =
                folder.or_insert_with_key(|folder| folder.canonicalize().unwrap_or_default());
            written.insert(real.join(path.file_name().unwrap_or_default()));
        }
        // A stale file that cannot be removed does no harm.
        for (folder, extension) in &self.swept {
            for entry in
                folder.canonicalize().and_then(fs::read_dir).into_iter().flatten().flatten()
            {
                let path = entry.path();
                if entry.file_type().is_ok_and(|kind| kind.is_file())
                    && path.extension().is_some_and(|own| own == extension.as_str())
                    && !written.contains(&path)
                    && is_sealed(&path)
                {
                    _ = fs::remove_file(path);
                }
            }
        }
        stale.iter().for_each(|(folder, ledger)| ledger.remove_files(folder));
        Ok(())
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The files in a folder and below it, by name. Links to folders are not followed.
pub fn below(folder: &Path, is_wanted: &dyn Fn(&Path) -> bool) -> Result<Vec<PathBuf>, Diagnostic> {
    let entries = fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let mut entries = entries.map_err(|error| cannot("read", folder.display(), &error))?;
    entries.sort_by_key(fs::DirEntry::file_name);
    let mut found = Vec::new();
    for entry in entries.iter().filter(|entry| is_wanted(&entry.path())) {
        match entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            true => found.extend(below(&entry.path(), is_wanted)?),
            false => found.push(entry.path()),
        }
    }
    Ok(found)
}

/// Whether a file or a folder is not a hidden one.
pub fn is_shown(path: &Path) -> bool {
    !path.file_name().unwrap_or_default().to_string_lossy().starts_with('.')
}
