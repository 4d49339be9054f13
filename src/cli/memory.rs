//! How much memory the system lets this process have.

/// The cap that `ulimit -v` sets, in bytes, if there is one.
#[cfg(target_os = "linux")]
pub fn cap() -> Option<u64> {
    rustix::process::getrlimit(rustix::process::Resource::As).current
}

/// This system is not asked for its cap.
#[cfg(not(target_os = "linux"))]
pub fn cap() -> Option<u64> {
    None
}
