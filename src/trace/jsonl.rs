//! A trace as JSON Lines: the header, then one event a line.

use std::io::{self, BufRead, Write};

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::{FORMAT, Flow, Header, Notation, Record, VERSION, validate};
use crate::source::Diagnostic;

/// Writes a header or a record as one line.
pub fn write_line(out: &mut impl Write, item: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, item)?;
    out.write_all(b"\n")
}

/// Whether a file that starts with these bytes is meant to be a trace. A Pascal comment can start
/// with a brace too, so the format's name is looked for.
pub fn looks_like_trace(start: &[u8]) -> bool {
    let start = String::from_utf8_lossy(&start[..start.len().min(64)]).replace(' ', "");
    start.trim_start_matches('\u{feff}').starts_with(&format!("{{\"format\":\"{FORMAT}\""))
}

fn damaged(message: String) -> Diagnostic {
    Diagnostic::error(message).hint("save it again with `framewise trace PROGRAM -o FILE`")
}

fn cut_off() -> Diagnostic {
    damaged("the trace is cut off: it stops before the end of the run".into())
}

/// Reads the lines of a trace, and knows which it has reached.
pub struct Reader<R> {
    input: R,
    line: String,
    number: u64,
}

impl<R: BufRead> Reader<R> {
    pub fn new(input: R) -> Self {
        Self { input, line: String::new(), number: 0 }
    }

    /// The next line that is not blank.
    fn next_line(&mut self) -> Result<&str, Diagnostic> {
        loop {
            self.line.clear();
            self.number += 1;
            match self.input.read_line(&mut self.line) {
                Ok(0) => return Err(cut_off()),
                Ok(_) if self.line.trim().is_empty() => {}
                Ok(_) => return Ok(self.line.trim_start_matches('\u{feff}')),
                Err(error) => return Err(self.unreadable(&error)),
            }
        }
    }

    fn unreadable(&self, cause: &dyn std::fmt::Display) -> Diagnostic {
        damaged(format!("the trace is damaged at its line {}", self.number)).note(cause.to_string())
    }

    fn parse<'a, T: Deserialize<'a>>(&'a self) -> Result<T, Diagnostic> {
        serde_json::from_str(self.line.trim_start_matches('\u{feff}'))
            .map_err(|error| if error.is_eof() { cut_off() } else { self.unreadable(&error) })
    }

    pub fn header(&mut self) -> Result<Header, Diagnostic> {
        #[derive(Deserialize)]
        struct Stamp {
            format: String,
            version: u64,
            notation: Option<IgnoredAny>,
        }
        if !self.next_line()?.trim_start().starts_with('{') {
            return Err(damaged("this is not a framewise trace".into()));
        }
        let stamp: Stamp = self.parse()?;
        if stamp.format != FORMAT {
            return Err(damaged(format!("this is not a framewise trace, but {}", stamp.format)));
        }
        if stamp.version > VERSION.into() {
            let message = format!(
                "this trace has version {}, which is newer than the version {VERSION} that this \
                 framewise reads",
                stamp.version
            );
            return Err(
                Diagnostic::error(message).hint("upgrade framewise, or use the program itself")
            );
        }
        let mut header: Header = self.parse()?;
        if stamp.notation.is_none() {
            header.notation = Notation::of_version_1(header.language);
        }
        validate::header(&header).map_err(|cause| self.unreadable(&cause))?;
        Ok(header)
    }

    /// Passes over the header, and sends each event to `sink`.
    pub fn play(mut self, sink: &mut dyn FnMut(&Record) -> Flow) -> Result<(), Diagnostic> {
        self.next_line()?;
        loop {
            self.next_line()?;
            let record: Record = self.parse()?;
            if sink(&record).is_break() || record.event.is_last() {
                return Ok(());
            }
        }
    }
}

/// Checks that `tail`, the last bytes of a trace, closes the run. A figure of an early moment
/// would never read so far, and the damage would pass unseen.
pub fn check_ending(tail: &[u8]) -> Result<(), Diagnostic> {
    let last = tail.trim_ascii_end().rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
    match serde_json::from_slice::<Record>(last) {
        Ok(record) if record.event.is_last() => Ok(()),
        _ => Err(cut_off()),
    }
}
