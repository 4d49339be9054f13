//! Standard output, messages on standard error, and the exit status.

use std::collections::BTreeSet;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::api::{Diagnostic, Error, cannot};

/// The size of the buffer in front of standard output, or of a file that is written in pieces.
pub const WRITE_BUFFER_BYTES: usize = 1 << 16;

/// The exit status when the program or the document is at fault.
const STATUS_ERROR: u8 = 1;
/// The exit status when framewise was called wrongly.
const STATUS_USAGE: u8 = 2;

/// Prints a command's error, if it has one, and gives its exit status.
pub fn conclude(result: Result<(), Error>) -> ExitCode {
    let Err(error) = result else { return ExitCode::SUCCESS };

    tell(&error.to_string());
    ExitCode::from(if error.is_usage() { STATUS_USAGE } else { STATUS_ERROR })
}

/// Prints a message, and ends its last line if it does not.
pub fn tell(message: &str) {
    let message = message.strip_suffix('\n').unwrap_or(message);

    // If standard error is closed, there is no one to tell.
    let _ = writeln!(io::stderr(), "{message}");
}

/// Prints a warning, unless it has been printed. Many programs or documents may share a file.
pub fn warn(warning: &Diagnostic) {
    if !printed_warnings().insert(warning.to_string()) {
        return;
    }

    let gap = if warning.is_set_apart() { "\n\n" } else { "" };
    tell(&format!("{warning}{gap}"));
}

/// Lets each warning be printed again, for work that starts anew.
pub fn forget_warnings() {
    printed_warnings().clear();
}

fn printed_warnings() -> MutexGuard<'static, BTreeSet<String>> {
    static PRINTED: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    PRINTED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Prints some warnings in order.
pub fn warn_all(warnings: &[Diagnostic]) {
    for warning in warnings {
        warn(warning);
    }
}

/// Writes to standard output. A reader that has gone away, as `head` does, is no error.
pub fn print(write: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>) -> Result<(), Error> {
    let mut out = BufWriter::with_capacity(WRITE_BUFFER_BYTES, io::stdout());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(cannot("write to", "standard output", &error).into())
        }
        _ => Ok(()),
    }
}
