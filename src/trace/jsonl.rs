//! A trace as JSON Lines: the header, then one event a line.

use std::fmt::Display;
use std::io::{self, BufRead, Read, Write};

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::{FORMAT, Flow, Header, Notation, TimedEvent, VERSION, validate};
use crate::source::{Diagnostic, decode};

/// How many bytes at the start of a file are enough to tell whether it could be a trace.
const SNIFFED_BYTES: usize = 256;

/// No line is longer. The longest is a header with the largest input, all of it escaped.
const MAX_LINE_BYTES: u64 = 512 << 20;

/// Writes a header or a record as one line.
pub fn write_line(out: &mut impl Write, item: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, item)?;
    out.write_all(b"\n")
}

/// Whether a file that starts with these bytes is meant to be a trace. A Pascal comment can start
/// with a brace too, so the format's name is looked for.
pub fn looks_like_trace(start: &[u8]) -> bool {
    let sniffed = &start[..start.len().min(SNIFFED_BYTES)];
    if !decode(sniffed, None).text.trim_start().starts_with('{') {
        return false;
    }

    // A tool such as `jq` may have put the keys in another order.
    let text = decode(start, None).text;
    let first_line = text.trim_start().lines().next().unwrap_or("").replace([' ', '\t'], "");
    first_line.starts_with("{\"") && first_line.contains(&format!("\"format\":\"{FORMAT}\""))
}

/// Checks that `tail`, the end of a trace, closes the run. A figure of an early moment
/// would never read so far, and the damage would pass unseen.
pub fn check_ending(tail: &str) -> Result<(), Diagnostic> {
    let last_line = tail.trim_end().lines().next_back().ok_or_else(cut_off)?;

    match serde_json::from_str::<TimedEvent>(last_line) {
        Ok(record) if record.event.is_last() => Ok(()),
        _ => Err(cut_off()),
    }
}

/// What is read of a header first, to tell how the rest is to be read.
#[derive(Deserialize)]
struct Preamble {
    format: String,
    version: u64,
    /// Only whether it is there matters.
    notation: Option<IgnoredAny>,
}

impl Preamble {
    /// Refuses a file of another format, or of a newer version of this one.
    fn check(&self) -> Result<(), Diagnostic> {
        if self.format != FORMAT {
            return Err(damaged(format!("this is not a framewise trace, but {}", self.format)));
        }

        if self.version > VERSION.into() {
            let error = Diagnostic::error(format!(
                "this trace has version {}, which is newer than the version {VERSION} that this \
                 framewise reads",
                self.version
            ));
            return Err(error.hint("upgrade framewise, or use the program itself"));
        }

        Ok(())
    }
}

/// Reads a decoded trace from its start: either its [header](Self::header) or its [events](Self::play).
pub struct Reader<R> {
    input: R,
    /// The line that was read last.
    line: String,
    /// The number of that line, from 1.
    line_number: u64,
}

impl<R: BufRead> Reader<R> {
    pub fn new(input: R) -> Self {
        Self { input, line: String::new(), line_number: 0 }
    }

    /// Reads the header, and checks that its tables fit together.
    pub fn header(&mut self) -> Result<Header, Diagnostic> {
        self.advance()?;
        if !self.line.trim_start().starts_with('{') {
            return Err(damaged("this is not a framewise trace"));
        }

        // A newer header may not parse, and must be reported as newer rather than as damaged.
        let preamble: Preamble = self.parse_line()?;
        preamble.check()?;

        let mut header: Header = self.parse_line()?;
        if preamble.notation.is_none() {
            header.notation = Notation::of_version_1(header.language);
        }

        validate::header(&header).map_err(|cause| self.damaged_line(&cause))?;
        Ok(header)
    }

    /// Passes over the header, and sends each event to `sink`, until the last or until it breaks.
    pub fn play(mut self, sink: &mut dyn FnMut(&TimedEvent) -> Flow) -> Result<(), Diagnostic> {
        self.advance()?;

        loop {
            self.advance()?;
            let record: TimedEvent = self.parse_line()?;
            if sink(&record).is_break() || record.event.is_last() {
                return Ok(());
            }
        }
    }

    /// Reads the next line that is not blank. It is an error if there is none.
    fn advance(&mut self) -> Result<(), Diagnostic> {
        loop {
            self.line.clear();
            self.line_number += 1;

            match self.input.by_ref().take(MAX_LINE_BYTES).read_line(&mut self.line) {
                Ok(0) => return Err(cut_off()),
                Ok(length) if length as u64 == MAX_LINE_BYTES => {
                    return Err(self.damaged_line(&"the line is longer than any in a trace"));
                }
                Ok(_) if self.line.trim().is_empty() => {}
                Ok(_) => return Ok(()),
                Err(error) => return Err(self.damaged_line(&error)),
            }
        }
    }

    /// Parses the current line as JSON.
    fn parse_line<'a, T: Deserialize<'a>>(&'a self) -> Result<T, Diagnostic> {
        match serde_json::from_str(&self.line) {
            Ok(parsed) => Ok(parsed),
            Err(error) if error.is_eof() => Err(cut_off()),
            Err(error) => Err(self.damaged_line(&error)),
        }
    }

    /// The error for a current line that cannot be used, because of `cause`.
    fn damaged_line(&self, cause: &dyn Display) -> Diagnostic {
        damaged(format!("the trace is damaged at its line {}", self.line_number))
            .note(cause.to_string())
    }
}

/// An error that saving the trace again would cure.
fn damaged(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(message).hint("save it again with `framewise trace PROGRAM -o FILE`")
}

fn cut_off() -> Diagnostic {
    damaged("the trace is cut off: it stops before the end of the run")
}
