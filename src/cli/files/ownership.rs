//! Telling our own files from anyone else's, so that only ours are removed when they are stale.
//!
//! A figure whose format has comments carries a checksum, its seal. Other files have theirs in a
//! ledger, a hidden file in their folder. One that is edited, copied or renamed fits neither.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Component, Path, PathBuf};

/// The name of a folder's ledger.
pub const LEDGER_NAME: &str = ".framewise-files";
/// A file of this size is not read to see whether it is a figure of ours.
const MAX_FIGURE_BYTES: u64 = 16 << 20;

/// The checksum of a file's name and its bytes. It must be the same in every release.
fn checksum(path: &Path, bytes: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    if let Some(name) = path.file_name() {
        hasher.update(name.to_string_lossy().as_bytes());
    }
    hasher.update(bytes);
    hasher.finalize()
}

/// The comment that closes a figure, if its format has comments.
pub fn seal(path: &Path, bytes: &[u8]) -> Option<String> {
    match path.extension()?.to_str()? {
        "svg" | "md" => Some(format!("<!-- framewise {:08x} -->\n", checksum(path, bytes))),
        "tex" => Some(format!("% framewise {:08x}\n", checksum(path, bytes))),
        _ => None,
    }
}

/// Whether a file ends with the seal of its name and of the rest of its bytes.
pub fn is_sealed(path: &Path) -> bool {
    // All the seals of one format have the same length.
    let Some(sample) = seal(path, &[]) else { return false };
    if !path.metadata().is_ok_and(|file| file.len() < MAX_FIGURE_BYTES) {
        return false;
    }

    let Ok(bytes) = fs::read(path) else { return false };
    let Some(body_length) = bytes.len().checked_sub(sample.len()) else { return false };
    let (body, ending) = bytes.split_at(body_length);
    seal(path, body).is_some_and(|expected| expected.as_bytes() == ending)
}

/// Files that framewise has written in a folder or below it.
pub struct Ledger {
    pub folder: PathBuf,
    /// The checksum of each file, by its path from the folder.
    pub checksums: BTreeMap<PathBuf, u32>,
}

impl Ledger {
    /// A ledger for `folder` that has no entries.
    pub fn new(folder: &Path) -> Self {
        Self { folder: folder.to_owned(), checksums: BTreeMap::new() }
    }

    /// The ledger that is in `folder`. Whatever cannot be read is left out, so its files stay.
    pub fn read(folder: &Path) -> Self {
        let mut ledger = Self::new(folder);
        let Ok(text) = fs::read_to_string(folder.join(LEDGER_NAME)) else { return ledger };

        for line in text.lines() {
            let Some((digits, name)) = line.split_once(' ') else { continue };
            let Ok(checksum) = u32::from_str_radix(digits, 16) else { continue };

            // An entry must not lead to the removal of a file outside the folder.
            let name = Path::new(name);
            if name.components().all(|part| matches!(part, Component::Normal(_))) {
                ledger.checksums.insert(name.to_owned(), checksum);
            }
        }
        ledger
    }

    /// Enters a file, if it lies within the folder.
    pub fn enter(&mut self, path: &Path, bytes: &[u8]) {
        if let Ok(name) = path.strip_prefix(&self.folder) {
            self.checksums.insert(name.to_owned(), checksum(path, bytes));
        }
    }

    /// The ledger as its file has it.
    pub fn text(&self) -> String {
        let lines = self.checksums.iter();
        lines.map(|(name, checksum)| format!("{checksum:08x} {}\n", name.display())).collect()
    }

    /// Removes those of its files that are unchanged, and any folder that this leaves empty.
    pub fn remove_unchanged_files(&self) {
        for (name, &expected) in &self.checksums {
            let path = self.folder.join(name);
            let is_unchanged = path.symlink_metadata().is_ok_and(|file| file.is_file())
                && fs::read(&path).is_ok_and(|bytes| checksum(&path, &bytes) == expected);

            if is_unchanged {
                let _ = fs::remove_file(path);
                self.remove_empty_folders_above(name);
            }
        }
    }

    /// Works upward from a file, as far as the ledger's folder or the first that is not empty.
    fn remove_empty_folders_above(&self, name: &Path) {
        for folder in name.ancestors().skip(1) {
            let is_ledger_folder = folder.as_os_str().is_empty();
            if is_ledger_folder || fs::remove_dir(self.folder.join(folder)).is_err() {
                break;
            }
        }
    }
}
