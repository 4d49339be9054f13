//! Hidden files that wait beside their places, and their removal if they never get there.
//!
//! Each has the number of its process in its name. An interrupted process removes its own, and
//! those of one that was killed outright go when their folder is next written to.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::{env, io, process};

use tempfile::{Builder, TempPath};

use super::system;
use super::walk::{is_folder, is_visible, readable_entries};

/// A hidden name is this, the number of the process, a hyphen and some random characters.
const PREFIX: &str = ".framewise-";
const RANDOM_CHARACTERS: usize = 6;

/// The folders that this process has staged anything in.
static FOLDERS: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// Locks the list of folders. While the guard is held, an interruption waits.
pub fn hold_interruptions() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    FOLDERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A new hidden file in `folder`, with the permissions of any other file. Where the system allows,
/// it gets its name only once `fill` has made it whole.
pub fn hidden_file(
    folder: &Path,
    fill: impl FnOnce(&mut File) -> io::Result<()>,
) -> io::Result<TempPath> {
    if !folder.is_dir() {
        fs::create_dir_all(folder)?;
    }

    let Some(mut nameless) = system::nameless_file(folder) else {
        let mut file =
            make_hidden(folder, |builder| builder.make_in(folder, |path| File::create_new(path)))?;
        fill(file.as_file_mut())?;
        return Ok(file.into_temp_path());
    };

    // Signals must be watched before a write can pass the limit on a file's size.
    drop(register(folder));
    fill(&mut nameless)?;

    // Another command may have removed the folder meanwhile, with the last stale file in it.
    if !folder.is_dir() {
        fs::create_dir_all(folder)?;
    }
    let linked = make_hidden(folder, |builder| {
        builder.make_in(folder, |path| system::link(&nameless, path))
    })?;
    Ok(linked.into_temp_path())
}

/// A folder for work in progress, among the system's temporary files.
#[cfg(feature = "mdbook")]
pub fn scratch_folder() -> io::Result<tempfile::TempDir> {
    let parent = env::temp_dir();
    make_hidden(&parent, |builder| builder.tempdir_in(&parent))
}

/// Has `make` put something in `folder`, with a builder that gives it a hidden name of ours.
fn make_hidden<T>(
    folder: &Path,
    make: impl FnOnce(&Builder<'_, '_>) -> io::Result<T>,
) -> io::Result<T> {
    let _interruptions_wait = register(folder);
    let prefix = format!("{PREFIX}{}-", process::id());
    make(Builder::new().prefix(&prefix).rand_bytes(RANDOM_CHARACTERS))
}

/// Has an interruption clear `folder`, and on the first visit clears what killed processes have
/// left there. While the guard is held, an interruption waits.
fn register(folder: &Path) -> MutexGuard<'static, BTreeSet<PathBuf>> {
    static WATCH: Once = Once::new();
    WATCH.call_once(|| system::on_interruption(remove_own_files));

    let mut folders = hold_interruptions();
    if !folders.contains(folder) {
        folders.insert(folder.to_owned());
        remove_hidden(folder, system::has_ended);
    }
    folders
}

/// Removes all that this process has staged. The guard keeps it from staging more before it ends.
fn remove_own_files() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    let folders = hold_interruptions();
    for folder in folders.iter() {
        remove_hidden(folder, |owner| owner == process::id());
    }
    folders
}

/// Removes what killed processes have left in `folder` and `levels` below it, and the folders that
/// held only that.
pub fn remove_abandoned_below(folder: &Path, levels: u32) {
    if levels > 0 {
        for entry in readable_entries(folder) {
            let inner = entry.path();
            if !is_visible(&inner) || !is_folder(&entry) {
                continue;
            }

            // A folder that was empty already is someone else's. One that still holds anything
            // cannot be removed.
            let was_empty = readable_entries(&inner).next().is_none();
            remove_abandoned_below(&inner, levels - 1);
            if !was_empty {
                let _ = fs::remove_dir(inner);
            }
        }
    }

    remove_hidden(folder, system::has_ended);
}

/// Removes each hidden file or folder of ours whose process `is_chosen`. One that cannot be removed
/// does no harm.
fn remove_hidden(folder: &Path, is_chosen: fn(u32) -> bool) {
    for entry in readable_entries(folder) {
        if owning_process(&entry.file_name()).is_some_and(is_chosen) {
            let path = entry.path();

            // Our only hidden folders are for scratch. One elsewhere just has a similar name.
            if is_folder(&entry) && folder == env::temp_dir() {
                let _ = fs::remove_dir_all(path);
            } else {
                let _ = fs::remove_file(path);
            }
        }
    }
}

/// The number of the process in a hidden name of ours; `None` for any other name.
fn owning_process(name: &OsStr) -> Option<u32> {
    let (number, random) = name.to_str()?.strip_prefix(PREFIX)?.split_once('-')?;
    if random.len() != RANDOM_CHARACTERS {
        return None;
    }
    number.parse().ok()
}
