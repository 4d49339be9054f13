//! The hidden file that lists what framewise has written in a folder and below it.
//!
//! Version 2 is JSON Lines: a header, and then an [`Entry`] on each line. Version 1 has no header,
//! and each of its lines is a checksum in hexadecimal, a space and a path.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::ownership::{has_checksum, is_sealed};
use super::series::Series;
use super::staging;
use super::walk::folder_of;

/// The name of a folder's ledger.
pub const LEDGER_NAME: &str = ".framewise-files";
const HEADER: &str = "{\"format\":\"framewise-files\",\"version\":2}\n";

/// A folder's ledger, which no other command can open until this is dropped.
pub struct Ledger {
    folder: PathBuf,
    /// The claims on each file, by its name: its path from the folder, with `/` between the parts.
    pub claims: BTreeMap<String, BTreeSet<Claim>>,
    /// What the ledger's file holds now.
    saved: Vec<u8>,
    _lock: Option<File>,
}

/// That a series has written a file with this checksum. A file has several claims if several series
/// need it, and while it is being replaced.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Claim {
    /// Version 1 does not tell the series.
    pub series: Option<Series>,
    pub checksum: u32,
}

/// One claim, as it is stored.
#[derive(Serialize, Deserialize)]
struct Entry {
    file: String,
    checksum: u32,
    series: Option<Series>,
}

impl Ledger {
    /// Waits until no other command has the ledger of `folder`, and reads it. A line that cannot be
    /// read is left out, so its file counts as someone else's.
    pub fn open(folder: &Path) -> Self {
        let path = folder.join(LEDGER_NAME);

        // The folder is locked, since the file is replaced at each save. Where the system has no
        // such lock, a race can lose an entry, which costs only a needless backup.
        let lock = File::open(folder_of(&path)).ok().filter(|folder| folder.lock().is_ok());
        let saved = fs::read(&path).unwrap_or_default();

        let mut claims: BTreeMap<String, BTreeSet<Claim>> = BTreeMap::new();
        for line in String::from_utf8_lossy(&saved).lines() {
            let Some(Entry { file, checksum, series }) = parse_entry(line) else { continue };

            // An entry must not lead to the removal of a file outside the folder.
            if Path::new(&file).components().all(|part| matches!(part, Component::Normal(_))) {
                claims.entry(file).or_default().insert(Claim { series, checksum });
            }
        }
        Self { folder: folder.to_owned(), claims, saved, _lock: lock }
    }

    /// The path of the file that has this name in the ledger.
    pub fn path_of(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    /// The name that a file has in the ledger, if it lies within the folder.
    pub fn name_of(&self, path: &Path) -> Option<String> {
        let parts = path.strip_prefix(&self.folder).ok()?.iter();
        Some(parts.map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/"))
    }

    /// Whether the file at `path` is as framewise wrote it, by this ledger or by its seal.
    pub fn is_own_work(&self, path: &Path) -> bool {
        let claims = self.name_of(path).and_then(|name| self.claims.get(&name));
        let is_listed = claims.is_some_and(|claims| {
            has_checksum(path, |found| claims.iter().any(|claim| claim.checksum == found))
        });
        is_listed || is_sealed(path)
    }

    /// Replaces the ledger's file in one step, unless it is up to date.
    pub fn save(&mut self) -> io::Result<()> {
        let mut text = HEADER.as_bytes().to_owned();
        for (file, claims) in &self.claims {
            for Claim { series, checksum } in claims.iter().cloned() {
                serde_json::to_writer(&mut text, &Entry { file: file.clone(), checksum, series })?;
                text.push(b'\n');
            }
        }
        if text == self.saved {
            return Ok(());
        }

        let path = self.path_of(LEDGER_NAME);
        staging::hidden_file(folder_of(&path), |file| file.write_all(&text))?.persist(path)?;
        self.saved = text;
        Ok(())
    }
}

/// Reads a line of either version.
fn parse_entry(line: &str) -> Option<Entry> {
    if line.starts_with('{') {
        return serde_json::from_str(line).ok();
    }

    let (digits, path) = line.split_once(' ')?;
    let checksum = u32::from_str_radix(digits, 16).ok()?;
    Some(Entry { file: path.replace(std::path::MAIN_SEPARATOR, "/"), checksum, series: None })
}
