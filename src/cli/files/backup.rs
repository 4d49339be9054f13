//! Numbered backups, named as `cp --backup=numbered` names them: `notes.md.~1~`.
//!
//! The number follows the extension, so that `*.md` and `notes FOLDER` do not pick a backup up.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use super::walk::{folder_of, readable_entries};
use crate::api::cannot;
use crate::cli::config::shorten;
use crate::cli::report::tell;
use crate::source::Diagnostic;

/// Makes the backups of one commit.
#[derive(Default)]
pub struct Backups {
    /// For each folder that has been looked at, the highest number of a backup of each file name.
    highest: HashMap<PathBuf, HashMap<String, u32>>,
}

impl Backups {
    /// Moves a file to a backup with a higher number than any that it has, and says so.
    pub fn move_aside(&mut self, path: &Path) -> Result<(), Diagnostic> {
        let is_first = self.highest.is_empty();
        let backup = self.unused_name(path);
        fs::rename(path, &backup).map_err(|error| cannot("back up", path.display(), &error))?;

        // This is told at once, since the command may be killed before it ends.
        let mut warning = Diagnostic::warning(format!(
            "moved {} to {}, since it is not framewise's own unchanged work",
            shorten(path).display(),
            shorten(&backup).display()
        ));
        if is_first {
            warning = warning.hint("give --force to replace such a file with no backup");
        }
        tell(&warning.render(None, None));
        Ok(())
    }

    fn unused_name(&mut self, path: &Path) -> PathBuf {
        let highest = self
            .highest
            .entry(folder_of(path).to_owned())
            .or_insert_with_key(|folder| highest_numbers(folder));
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let mut number = u64::from(highest.get(&*name).copied().unwrap_or(0));

        // The listing misses a name in other letter case, which some file systems take as the same.
        loop {
            number += 1;
            let backup = path.with_added_extension(format!("~{number}~"));
            if backup.symlink_metadata().is_err() {
                return backup;
            }
        }
    }
}

/// The highest number of a backup in `folder`, by the name of the file that it was.
fn highest_numbers(folder: &Path) -> HashMap<String, u32> {
    let mut highest = HashMap::new();
    for entry in readable_entries(folder) {
        if let Some((name, number)) = parse_backup_name(&entry.file_name()) {
            let known = highest.entry(name).or_insert(number);
            *known = number.max(*known);
        }
    }
    highest
}

/// Splits `notes.md.~3~` into `notes.md` and 3.
fn parse_backup_name(name: &OsStr) -> Option<(String, u32)> {
    let (original, number) = name.to_str()?.strip_suffix('~')?.rsplit_once(".~")?;
    Some((original.to_owned(), number.parse().ok()?))
}
