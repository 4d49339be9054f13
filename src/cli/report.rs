//! Standard output, messages on standard error, and the exit status.

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use crate::source::{Diagnostic, Level};

/// Why a command did not do its work, ready to print.
pub struct Failure {
    pub text: String,
    /// Whether framewise was called wrongly, or the program is at fault.
    pub is_usage: bool,
}

pub type Outcome<T = ()> = Result<T, Failure>;

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        Self { text: error.render(None, None), is_usage: error.level == Level::Usage }
    }
}

pub fn conclude(outcome: Outcome) -> ExitCode {
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            tell(&failure.text);
            ExitCode::from(if failure.is_usage { 2 } else { 1 })
        }
    }
}

/// Prints a message, if it is not empty. If standard error is closed there is no one to tell.
pub fn tell(message: &str) {
    if !message.is_empty() {
        let _ = writeln!(io::stderr(), "{}", message.strip_suffix('\n').unwrap_or(message));
    }
}

/// Writes to standard output. A reader that has gone away, as `head` does, is no error.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(cannot("write to", "standard output", &error).into())
        }
        _ => Ok(()),
    }
}

/// "cannot read x: no such file".
pub fn cannot(act: &str, object: impl std::fmt::Display, error: &io::Error) -> Diagnostic {
    let cause = error.to_string();
    let cause = cause.split(" (os error").next().unwrap_or_default().to_lowercase();
    let message = format!("cannot {act} {object}: {cause}");
    match error.kind() {
        io::ErrorKind::NotFound => Diagnostic::usage(message).hint("check the path"),
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded | io::ErrorKind::FileTooLarge => {
            Diagnostic::error(message).hint("make room, or write somewhere else")
        }
        _ => Diagnostic::error(message).hint("check the path and its permissions"),
    }
}
