//! How much of each kind of file is read. A pipe or a device may never end.

use std::io::{self, Read};

use super::Refusal;
use crate::source::{Diagnostic, MAX_SOURCE_BYTES};

/// The most that is read of one kind of file.
#[derive(Clone, Copy)]
pub struct SizeLimit {
    mebibytes: u64,
    /// What it is the limit for.
    subject: &'static str,
    hint: &'static str,
}

impl SizeLimit {
    /// A lecture that was exported with its images within it can have several mebibytes. Dense markup
    /// takes some hundred times its size, and may run out of memory sooner, with an error that says so.
    pub const DOCUMENT: Self = Self {
        mebibytes: 16,
        subject: "a document",
        hint: "split it, and keep its images in files of their own",
    };
    /// For a whole book from mdBook, or a document from pandoc, whose JSON is many times its size.
    pub const PIPED_JSON: Self =
        Self { mebibytes: 128, subject: "a document or a book as JSON", hint: "split it" };
    pub const IMAGE: Self =
        Self { mebibytes: 64, subject: "an image", hint: "save it at a lower resolution" };
    pub const INPUT_FILE: Self = Self {
        mebibytes: 64,
        subject: "an input file",
        hint: "give less input; `framewise run` can read more from standard input",
    };
    /// For a `framewise.toml`, a convention, a locale or a template.
    pub const SETTINGS: Self = Self {
        mebibytes: MAX_SOURCE_BYTES as u64 >> 20,
        subject: "settings and templates",
        hint: "check that this is the file you meant",
    };
    /// For what a program reads as it runs.
    pub const STANDARD_INPUT: Self =
        Self { mebibytes: 1024, subject: "a program's input", hint: "give less input" };
    /// For a trace that has to be held in memory. Its buffer would double on reaching 1 GiB.
    pub const PIPED_TRACE: Self = Self {
        mebibytes: 1000,
        subject: "a trace that is not a file",
        hint: "save it, and name the file, which may be of any size",
    };

    /// Reads all of `input`, which messages call `name`.
    pub fn read(self, input: impl Read, name: &str) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.guard(input, name).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// A reader that fails once `input`, which messages call `name`, has passed the limit.
    pub fn guard<R: Read>(self, input: R, name: &str) -> Limited<R> {
        Limited { input, name: name.to_owned(), limit: self, length: 0 }
    }
}

/// A reader with a [`SizeLimit`].
pub struct Limited<R> {
    input: R,
    name: String,
    limit: SizeLimit,
    /// How many bytes have been read.
    length: u64,
}

impl<R: Read> Read for Limited<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.input.read(buffer)?;
        self.length += length as u64;

        let SizeLimit { mebibytes, subject, hint } = self.limit;
        if self.length <= mebibytes << 20 {
            return Ok(length);
        }
        let name = &self.name;
        let message = format!("{name} is larger than {mebibytes} MiB, the limit for {subject}");
        Err(Refusal(Diagnostic::error(message).hint(hint)).into())
    }
}
