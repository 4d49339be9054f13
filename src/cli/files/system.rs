//! What staging needs from the operating system, and what stands in where that is lacking.

pub use nameless::{link, nameless_file};
pub use processes::{has_ended, on_interruption};

#[cfg(unix)]
mod processes {
    use std::thread;

    use rustix::io::Errno;
    use rustix::process::{Pid, test_kill_process};
    use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
    use signal_hook::iterator::Signals;
    use signal_hook::low_level::emulate_default_handler;

    /// Whether it is certain that no process has this number.
    pub fn has_ended(process: u32) -> bool {
        let process = i32::try_from(process).ok().and_then(Pid::from_raw);
        process.is_some_and(|process| test_kill_process(process) == Err(Errno::SRCH))
    }

    /// Has `clean_up` run before an interruption ends the process. Its result is held to the end.
    ///
    /// From then on, a file that grows past its limit gives an error, and does not end the process.
    pub fn on_interruption<Guard: 'static>(clean_up: fn() -> Guard) {
        // Without the watch, hidden files are only left for a later run to remove.
        let Ok(mut signals) = Signals::new([SIGINT, SIGTERM, SIGXFSZ]) else { return };

        let _ = thread::Builder::new().spawn(move || {
            for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
                let _guard = clean_up();
                let _ = emulate_default_handler(signal);
            }
        });
    }
}

#[cfg(not(unix))]
mod processes {
    /// This system cannot tell, so no process is taken to have ended.
    pub fn has_ended(_process: u32) -> bool {
        false
    }

    /// Interruptions are not watched on this system.
    pub fn on_interruption<Guard>(_clean_up: fn() -> Guard) {}
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::Path;
    use std::sync::LazyLock;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    /// Where each open file has a path, through which it can be given a name.
    const DESCRIPTORS: &str = "/proc/self/fd";
    /// What any new file gets, before the user's mask is applied.
    const PERMISSIONS: u32 = 0o666;

    /// A file in `folder` that vanishes with the process unless it is [linked](link); `None` if the
    /// file system has no such files.
    pub fn nameless_file(folder: &Path) -> Option<File> {
        static CAN_LINK: LazyLock<bool> = LazyLock::new(|| Path::new(DESCRIPTORS).is_dir());
        if !*CAN_LINK {
            return None;
        }

        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let descriptor = rustix::fs::open(folder, flags, Mode::from_raw_mode(PERMISSIONS)).ok()?;
        Some(File::from(descriptor))
    }

    /// Gives a nameless file the name `path`.
    pub fn link(file: &File, path: &Path) -> io::Result<()> {
        let descriptor = format!("{DESCRIPTORS}/{}", file.as_raw_fd());
        Ok(rustix::fs::linkat(CWD, descriptor, CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    /// This system has no nameless files.
    pub fn nameless_file(_folder: &Path) -> Option<File> {
        None
    }

    pub fn link(_file: &File, _path: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
