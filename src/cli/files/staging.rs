//! Hidden files that wait beside their places, and their removal if the process does not get to move them.
//!
//! Each has the number of its process in its name. An interrupted process removes its own, and
//! those of one that was killed outright go when their folder is next written to.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use tempfile::{TempDir, TempPath};

const PREFIX: &str = ".framewise-";

/// The folders that this process has staged anything in.
static FOLDERS: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// While this is held, an interruption waits.
pub fn undisturbed() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    FOLDERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Has `make` put something in `folder`, with a builder that gives it a name of ours.
fn make_in<T>(
    folder: &Path,
    make: impl FnOnce(&tempfile::Builder<'_, '_>) -> io::Result<T>,
) -> io::Result<T> {
    static WATCH: Once = Once::new();
    WATCH.call_once(system::watch_for_interruptions);
    let mut folders = undisturbed();
    if !folders.contains(folder) {
        folders.insert(folder.to_owned());
        remove_staged(folder, system::is_gone);
    }
    make(tempfile::Builder::new().prefix(&format!("{PREFIX}{}-", std::process::id())))
}

/// A new file in `folder`, with the permissions of any other. Where the system allows, it gets its
/// name only once it is whole.
pub fn file(folder: &Path, fill: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<TempPath> {
    if !folder.is_dir() {
        fs::create_dir_all(folder)?;
    }
    let named =
        || make_in(folder, |builder| builder.make_in(folder, |path| File::create_new(path)));
    let Some(mut nameless) = system::nameless_file(folder) else {
        let mut file = named()?;
        return fill(file.as_file_mut()).map(|()| file.into_temp_path());
    };
    // This starts the watch, which must be there before a write can pass the limit on a file's size.
    make_in(folder, |_| Ok(()))?;
    fill(&mut nameless)?;
    let linked =
        make_in(folder, |builder| builder.make_in(folder, |path| system::link(&nameless, path)));
    Ok(linked?.into_temp_path())
}

/// A folder for work in progress, among the system's temporary files.
pub fn scratch_folder() -> io::Result<TempDir> {
    let parent = std::env::temp_dir();
    make_in(&parent, |builder| builder.tempdir_in(&parent))
}

/// Removes what killed processes have left in `folder` and `levels` below it, and the folders that held only that.
pub fn tidy(folder: &Path, levels: u32) {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    for inner in entries
        .filter(|entry| levels > 0 && super::is_shown(&entry.path()))
        .filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()))
        .map(|entry| entry.path())
    {
        let was_filled = fs::read_dir(&inner).is_ok_and(|mut entries| entries.next().is_some());
        tidy(&inner, levels - 1);
        _ = was_filled.then(|| fs::remove_dir(inner));
    }
    remove_staged(folder, system::is_gone);
}

/// What cannot be removed does no harm.
fn remove_staged(folder: &Path, is_abandoned: impl Fn(u32) -> bool) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name();
        let parts = name.to_str().and_then(|name| name.strip_prefix(PREFIX)?.split_once('-'));
        let process =
            parts.filter(|(_, rest)| rest.len() == 6).and_then(|(number, _)| number.parse().ok());
        if process.is_some_and(&is_abandoned) {
            _ = fs::remove_file(entry.path()).or_else(|_| fs::remove_dir_all(entry.path()));
        }
    }
}

#[cfg(unix)]
mod system {
    use rustix::process::{Pid, test_kill_process};
    use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};

    #[cfg(not(target_os = "linux"))]
    pub use super::elsewhere::{link, nameless_file};
    #[cfg(target_os = "linux")]
    pub use super::linux::{link, nameless_file};

    pub fn is_gone(process: u32) -> bool {
        let process = i32::try_from(process).ok().and_then(Pid::from_raw);
        process.is_some_and(|process| test_kill_process(process) == Err(rustix::io::Errno::SRCH))
    }

    /// A file that grows past its limit then gives an error, and does not end the process.
    pub fn watch_for_interruptions() {
        let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGXFSZ])
        else {
            return;
        };
        _ = std::thread::Builder::new().spawn(move || {
            for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
                let folders = super::undisturbed();
                folders.iter().for_each(|folder| {
                    super::remove_staged(folder, |process| process == std::process::id())
                });
                _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        });
    }
}

#[cfg(not(unix))]
mod system {
    pub use super::elsewhere::{link, nameless_file};

    pub fn is_gone(_process: u32) -> bool {
        false
    }

    pub fn watch_for_interruptions() {}
}

#[cfg(target_os = "linux")]
mod linux {
    use std::fs::File;
    use std::os::fd::AsRawFd;
    use std::path::Path;
    use std::sync::LazyLock;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    const DESCRIPTORS: &str = "/proc/self/fd";

    pub fn nameless_file(folder: &Path) -> Option<File> {
        static CAN_LINK: LazyLock<bool> = LazyLock::new(|| Path::new(DESCRIPTORS).is_dir());
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        CAN_LINK
            .then(|| rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok())?
            .map(File::from)
    }

    pub fn link(file: &File, path: &Path) -> std::io::Result<()> {
        let own = format!("{DESCRIPTORS}/{}", file.as_raw_fd());
        Ok(rustix::fs::linkat(CWD, own, CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod elsewhere {
    use std::fs::File;
    use std::path::Path;

    pub fn nameless_file(_folder: &Path) -> Option<File> {
        None
    }

    pub fn link(_file: &File, _path: &Path) -> std::io::Result<()> {
        Err(std::io::ErrorKind::Unsupported.into())
    }
}
