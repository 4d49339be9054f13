//! Telling our own files from anyone else's, so that only ours are removed when they are stale.
//!
//! A figure whose format has comments carries a checksum, its seal. Other files have theirs in a
//! ledger, a hidden file in their folder. One that is edited, copied or renamed fits neither.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Component, Path, PathBuf};

pub const LEDGER: &str = ".framewise-files";
const LARGEST_FIGURE: u64 = 16 << 20;

/// FNV-1a, which is the same on every platform and in every release.
pub fn checksum(path: &Path, bytes: &[u8]) -> u64 {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let step = |sum: u64, &byte: &u8| (sum ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    name.as_bytes().iter().chain(bytes).fold(0xcbf2_9ce4_8422_2325, step)
}

/// The comment that closes a figure, if its format has comments.
pub fn seal(path: &Path, bytes: &[u8]) -> Option<String> {
    let (opening, closing) = match path.extension()?.to_str()? {
        "svg" | "md" => ("<!--", " -->"),
        "tex" => ("%", ""),
        _ => return None,
    };
    Some(format!("{opening} framewise {:016x}{closing}\n", checksum(path, bytes)))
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
pub struct Ledger(pub BTreeMap<PathBuf, u64>);

impl Ledger {
    pub fn read(folder: &Path) -> Self {
        let text = fs::read_to_string(folder.join(LEDGER)).unwrap_or_default();
        let entry = |line: &str| {
            let (sum, path) = line.split_once(' ')?;
            let is_within =
                Path::new(path).components().all(|part| matches!(part, Component::Normal(_)));
            is_within.then_some((path.into(), u64::from_str_radix(sum, 16).ok()?))
        };
        Self(text.lines().filter_map(entry).collect())
    }

    pub fn text(&self) -> String {
        self.0.iter().map(|(path, sum)| format!("{sum:016x} {}\n", path.display())).collect()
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
