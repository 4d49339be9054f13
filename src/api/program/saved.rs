//! A saved trace, which is read again each time that it is played.

use std::io::{self, Read};
use std::path::PathBuf;
use std::sync::Arc;

use crate::api::{Files, cannot};
use crate::settings::{DEFINITIONS, Settings, Stage};
use crate::source::{DecodingReader, Diagnostic, Encoding, decode};
use crate::trace::{Flow, Header, TimedEvent, jsonl};

/// So many bytes at the end of a trace are enough to hold its last event.
const TAIL_BYTES: usize = 1 << 20;

/// A trace whose header has been read, and whose events stay in their storage.
pub struct SavedTrace {
    pub header: Header,
    storage: TraceStorage,
    /// The `encoding` setting, which counts if the trace is not UTF-8.
    stated_encoding: Option<&'static Encoding>,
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
    /// Reads the header, and checks that the trace is whole and agrees with `settings`. It comes
    /// with a warning if its encoding had to be guessed.
    pub fn open(
        storage: TraceStorage,
        settings: &Settings,
    ) -> Result<(Self, Option<Diagnostic>), Diagnostic> {
        let mut text = storage.text(settings.encoding)?;
        let header = jsonl::Reader::new(&mut text).header()?;
        let warning = text.take_warning();
        let encoding = text.encoding();
        drop(text);

        let tail = decode(&storage.tail().map_err(unreadable)?, Some(encoding));
        jsonl::check_ending(&tail.text)?;
        check_settings(&header, settings)?;
        Ok((Self { header, storage, stated_encoding: settings.encoding }, warning))
    }

    /// Sends each event to `sink`. It gives a warning if the encoding had to be guessed, which may
    /// not show before the last line.
    pub fn play(
        &self,
        sink: &mut dyn FnMut(&TimedEvent) -> Flow,
    ) -> Result<Option<Diagnostic>, Diagnostic> {
        let mut text = self.storage.text(self.stated_encoding)?;
        jsonl::Reader::new(&mut text).play(sink)?;
        Ok(text.take_warning())
    }
}

impl TraceStorage {
    /// Opens the trace at its start.
    fn text(
        &self,
        stated: Option<&'static Encoding>,
    ) -> Result<DecodingReader<Box<dyn Read + '_>>, Diagnostic> {
        let bytes = match self {
            Self::File { files, path } => files.open(path).map_err(unreadable)?,
            Self::Memory(bytes) => Box::new(bytes.as_slice()),
        };
        Ok(DecodingReader::new(bytes, stated))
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
        // This one tells how to read the trace itself.
        if name == "encoding" {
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
