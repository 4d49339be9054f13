//! The files that a caller lets framewise read.

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::io::{self, ErrorKind, Read};
use std::path::{Component, Path, PathBuf};

use crate::api::{self, SizeLimit};
use crate::source::{Decoded, Diagnostic, Encoding, decode_shared};

/// Supplies the files that an input, a document or a setting names: a block's `file=`, an image, an
/// input file, a convention, a locale, a template or a saved trace.
///
/// Only [`open`](Self::open) must be written. A path comes as the user wrote it, joined to the
/// folder of the document that names it. It may be absolute or hold `..`, so an implementation that
/// serves strangers' documents from a disk must check it.
pub trait Files: Send + Sync {
    /// Opens a file at its start. A missing one must give [`ErrorKind::NotFound`].
    ///
    /// A saved trace is opened again for each pass over it, and is never held in memory.
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>>;

    /// Opens a file so that at least its last `length` bytes are still to be read. By default it is
    /// opened at its start; an implementation that can seek saves reading through a long trace.
    fn open_tail(&self, path: &Path, length: u64) -> io::Result<Box<dyn Read + '_>> {
        let _ = length;
        self.open(path)
    }

    /// Tells what is at `path`. By default, whatever can be opened is a plain file.
    fn kind(&self, path: &Path) -> io::Result<FileKind> {
        self.open(path)?;
        Ok(FileKind::File)
    }

    /// Fails if `path` is not a folder that can be read. By default any path passes, and a folder
    /// that does not exist is taken for an empty one.
    fn check_folder(&self, path: &Path) -> io::Result<()> {
        let _ = path;
        Ok(())
    }

    /// The folder of the project, if `path` leads out of it. A document that reads such a file gets
    /// a warning. By default there is no project, and no warning.
    fn project_left_by(&self, path: &Path) -> Option<&Path> {
        let _ = path;
        None
    }
}

/// What a path names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileKind {
    /// A file that gives the same bytes each time that it is opened.
    File,
    /// A pipe or a device, which can be read only once.
    Stream,
    /// A folder.
    Folder,
}

/// Files that are held in memory. Paths are compared after `.` and `..` have been resolved.
#[derive(Clone, Debug, Default)]
pub struct MemoryFiles {
    contents: BTreeMap<PathBuf, Vec<u8>>,
}

impl MemoryFiles {
    /// Starts with no files.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file, in place of any earlier one with the same path.
    pub fn insert(&mut self, path: impl AsRef<Path>, contents: impl Into<Vec<u8>>) {
        self.contents.insert(normalize(path.as_ref()), contents.into());
    }
}

impl Files for MemoryFiles {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        match self.contents.get(&normalize(path)) {
            Some(bytes) => Ok(Box::new(bytes.as_slice())),
            None => Err(io::Error::new(ErrorKind::NotFound, "no such file")),
        }
    }

    /// A folder exists here if some file lies within it.
    fn check_folder(&self, path: &Path) -> io::Result<()> {
        let folder = normalize(path);
        if self.contents.keys().any(|file| file.starts_with(&folder) && *file != folder) {
            Ok(())
        } else {
            Err(io::Error::new(ErrorKind::NotFound, "no such folder"))
        }
    }
}

/// Resolves `.` and `..` from the text of the path alone.
pub(super) fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => {
                normal.pop();
            }
            other => normal.push(other),
        }
    }
    normal
}

/// Reads the whole of an image.
pub(super) fn read_bytes(files: &dyn Files, path: &Path) -> io::Result<Vec<u8>> {
    read_within(SizeLimit::IMAGE, files, path)
}

/// Reads the whole of a file, unless it is past `limit`.
pub(super) fn read_within(limit: SizeLimit, files: &dyn Files, path: &Path) -> io::Result<Vec<u8>> {
    limit.read(files.open(path)?, &path.display().to_string())
}

/// Reads and decodes a convention, a locale or a template. `stated` is the `encoding` setting.
pub(super) fn read_shared_text(
    files: &dyn Files,
    path: &Path,
    stated: Option<&'static Encoding>,
    warnings: &mut Vec<api::Diagnostic>,
) -> io::Result<String> {
    let bytes = read_within(SizeLimit::SETTINGS, files, path)?;
    Ok(text_of(decode_shared(&bytes, stated), path, warnings))
}

/// The text of the file at `path`. Any warning about its encoding goes to `warnings`.
pub(super) fn text_of(
    decoded: Decoded,
    path: &Path,
    warnings: &mut Vec<api::Diagnostic>,
) -> String {
    if let Some(warning) = decoded.warning {
        warnings.push(api::Diagnostic::in_file(warning, &path.display().to_string(), None));
    }
    decoded.text
}

/// Why framewise itself will not read a file. It travels within an [`io::Error`], and [`cannot`]
/// takes it out again.
#[derive(Debug)]
pub(crate) struct Refusal(pub Diagnostic);

impl Refusal {
    /// The refusal that `error` holds, if it is one.
    pub fn within(error: &io::Error) -> Option<&Diagnostic> {
        let refusal: &Self = error.get_ref()?.downcast_ref()?;
        Some(&refusal.0)
    }
}

impl From<Refusal> for io::Error {
    fn from(refusal: Refusal) -> Self {
        Self::other(refusal)
    }
}

impl Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0.message)
    }
}

impl std::error::Error for Refusal {}

/// Words an error of the system, as in "cannot read x: no such file".
pub(crate) fn cannot(action: &str, object: impl Display, error: &io::Error) -> Diagnostic {
    if let Some(refusal) = Refusal::within(error) {
        return refusal.clone();
    }

    let description = error.to_string();
    let cause = match description.split_once(" (os error") {
        Some((cause, _number)) => cause,
        None => &description,
    };
    let message = format!("cannot {action} {object}: {}", cause.to_lowercase());

    match error.kind() {
        ErrorKind::NotFound => Diagnostic::usage(message).hint("check the path"),
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
            Diagnostic::error(message).hint("make room, or write somewhere else")
        }
        _ => Diagnostic::error(message).hint("check the path and its permissions"),
    }
}
