//! A saved trace, which is read again each time that it is played.

use std::io::{self, BufRead, BufReader, Read};
use std::path::PathBuf;
use std::sync::Arc;

use crate::api::{Files, cannot};
use crate::settings::{DEFINITIONS, Settings, Stage};
use crate::source::Diagnostic;
use crate::trace::{Flow, Header, TimedEvent, jsonl};

/// So many bytes at the end of a trace are enough to hold its last event.
const TAIL_BYTES: usize = 1 << 20;

/// A trace whose header has been read, and whose events stay in their storage.
pub struct SavedTrace {
    pub header: Header,
    storage: TraceStorage,
}

/// Where the lines of a saved trace are.
pub enum TraceStorage {
    File {
        files: Arc<dyn Files>,
        path: PathBuf,
    },
    /// The trace came through a pipe, or was given as bytes.
    Memory(Vec<u8>),
}

impl SavedTrace {
    /// Reads the header, and checks that the trace is whole and agrees with `settings`.
    pub fn open(storage: TraceStorage, settings: &Settings) -> Result<Self, Diagnostic> {
        let header = storage.reader()?.header()?;
        jsonl::check_ending(&storage.tail().map_err(unreadable)?)?;
        check_settings(&header, settings)?;
        Ok(Self { header, storage })
    }

    pub fn play(&self, sink: &mut dyn FnMut(&TimedEvent) -> Flow) -> Result<(), Diagnostic> {
        self.storage.reader()?.play(sink)
    }
}

impl TraceStorage {
    fn reader(&self) -> Result<jsonl::Reader<Box<dyn BufRead + '_>>, Diagnostic> {
        let lines: Box<dyn BufRead> = match self {
            Self::File { files, path } => {
                Box::new(BufReader::new(files.open(path).map_err(unreadable)?))
            }
            Self::Memory(bytes) => Box::new(bytes.as_slice()),
        };
        Ok(jsonl::Reader::new(lines))
    }

    /// The last [`TAIL_BYTES`] of the trace, or all of a shorter one.
    fn tail(&self) -> io::Result<Vec<u8>> {
        let mut reader = match self {
            Self::File { files, path } => files.open_tail(path, TAIL_BYTES as u64)?,
            Self::Memory(bytes) => Box::new(&bytes[bytes.len().saturating_sub(TAIL_BYTES)..]),
        };

        // A reader that cannot seek starts further back, so the excess is dropped as it comes.
        let mut tail = Vec::new();
        while reader.by_ref().take(TAIL_BYTES as u64).read_to_end(&mut tail)? > 0 {
            tail.drain(..tail.len().saturating_sub(TAIL_BYTES));
        }
        Ok(tail)
    }
}

/// The message will have the file's name in front of it, so it says only "it".
fn unreadable(error: io::Error) -> Diagnostic {
    cannot("read", "it", &error)
}

/// Refuses a setting that would change the run, since that is over.
fn check_settings(header: &Header, settings: &Settings) -> Result<(), Diagnostic> {
    for definition in DEFINITIONS {
        // An inherited setting may be meant for other programs in the same folder.
        let name = definition.name;
        if definition.stage != Stage::Run || settings.is_inherited(name) {
            continue;
        }
        let Some(given) = settings.given(name) else { continue };

        let mut error =
            Diagnostic::usage(format!("a saved trace cannot be run again with --{name} {given}"));
        if let Some(recorded) = header.setting(name) {
            if recorded.trim().eq_ignore_ascii_case(given.trim()) {
                continue;
            }
            error = error.note(format!("it was made with --{name} {}", recorded.trim()));
        }
        return Err(error.hint("leave that out, or give the program itself"));
    }
    Ok(())
}
