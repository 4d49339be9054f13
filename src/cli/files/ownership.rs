//! Telling our own files from anyone else's, so that only ours are removed when they are stale.
//!
//! A figure whose format has comments carries a checksum, its seal. Other files have theirs in a
//! ledger, a hidden file in their folder. One that is edited, copied or renamed fits neither.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Component, Path, PathBuf};

pub const LEDGER: &str = ".framewise-files";
const LARGEST_FIGURE: u64 = 16 << 20;

/// Of the file's name and its bytes. It must be the same in every release.
pub fn checksum(path: &Path, bytes: &[u8]) -> u32 {
    let mut sum = crc32fast::Hasher::new();
    sum.update(path.file_name().unwrap_or_default().to_string_lossy().as_bytes());
    sum.update(bytes);
    sum.finalize()
}

/// The comment that closes a figure, if its format has comments.
pub fn seal(path: &Path, bytes: &[u8]) -> Option<String> {
    let (opening, closing) = match path.extension()?.to_str()? {
        "svg" | "md" => ("<!--", " -->"),
        "tex" => ("%", ""),
        _ => return None,
    };
    Some(format!("{opening} framewise {:08x}{closing}\n", checksum(path, bytes)))
}

pub fn is_sealed(path: &Path) -> bool {
    let check = || {
        let length = seal(path, &[])?.len();
        path.metadata().ok().filter(|file| file.len() < LARGEST_FIGURE)?;
        let bytes = fs::read(path).ok()?;
        let (body, end) = bytes.split_at(bytes.len().checked_sub(length)?);
        Some(end == seal(path, body)?.as_bytes())
    };
    check() == Some(true)
}

/// The checksum of each file, by its path from the ledger's folder.
#[derive(Default)]
pub struct Ledger(pub BTreeMap<PathBuf, u32>);

impl Ledger {
    pub fn read(folder: &Path) -> Self {
        let text = fs::read_to_string(folder.join(LEDGER)).unwrap_or_default();
        let entry = |line: &str| {
            let (sum, path) = line.split_once(' ')?;
            let is_within =
                Path::new(path).components().all(|part| matches!(part, Component::Normal(_)));
            is_within.then_some((path.into(), u32::from_str_radix(sum, 16).ok()?))
        };
        Self(text.lines().filter_map(entry).collect())
    }

    pub fn text(&self) -> String {
        self.0.iter().map(|(path, sum)| format!("{sum:08x} {}\n", path.display())).collect()
    }

    /// Removes those of its files that are unchanged, and any folder that this leaves empty.
    pub fn remove_files(&self, folder: &Path) {
        for (name, &sum) in &self.0 {
            let path = folder.join(name);
            let is_plain = path.symlink_metadata().is_ok_and(|file| file.is_file());
            if is_plain && fs::read(&path).is_ok_and(|bytes| checksum(&path, &bytes) == sum) {
                _ = fs::remove_file(path);
                let within = name.ancestors().skip(1).filter(|above| !above.as_os_str().is_empty());
                _ = within.map(|above| folder.join(above)).try_for_each(fs::remove_dir);
            }
        }
    }
}
