//! Looking at paths, and listing the files below a folder.

use std::fs::{self, DirEntry};
use std::io;
use std::path::{Path, PathBuf, is_separator};

use crate::api::cannot;
use crate::source::Diagnostic;

/// The files in a folder and below it, by name. `is_wanted` is asked about folders too. Links to
/// folders are not followed.
pub fn files_below(
    folder: &Path,
    is_wanted: &dyn Fn(&Path) -> bool,
) -> Result<Vec<PathBuf>, Diagnostic> {
    let mut entries = fs::read_dir(folder)
        .and_then(|entries| entries.collect::<io::Result<Vec<_>>>())
        .map_err(|error| cannot("read", folder.display(), &error))?;
    entries.sort_by_key(DirEntry::file_name);

    let mut found = Vec::new();
    for entry in entries {
        let path = entry.path();
        if !is_wanted(&path) {
            continue;
        }

        if is_folder(&entry) {
            found.extend(files_below(&path, is_wanted)?);
        } else {
            found.push(path);
        }
    }
    Ok(found)
}

/// Those entries of a folder that can be read. This serves for clearing up, where an entry that is
/// missed does no harm.
pub(super) fn readable_entries(folder: &Path) -> impl Iterator<Item = DirEntry> + use<> {
    fs::read_dir(folder).into_iter().flatten().filter_map(Result::ok)
}

/// Whether an entry is a folder, and not only a link to one.
pub(super) fn is_folder(entry: &DirEntry) -> bool {
    entry.file_type().is_ok_and(|kind| kind.is_dir())
}

/// Whether `path` is a folder, or ends with a slash and so can be nothing else.
pub fn names_folder(path: &Path) -> bool {
    path.is_dir() || path.to_string_lossy().ends_with(is_separator)
}

/// Whether a file or a folder is not a hidden one.
pub fn is_visible(path: &Path) -> bool {
    !path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

/// The path with its links resolved. One that does not exist stays as it is.
pub fn real_path(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// The folder that a file is in, which is `.` for a bare name.
pub(super) fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}
