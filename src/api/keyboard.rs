//! What a running program reads from standard input.

use std::io::{self, BufRead, Read};

use super::input::STANDARD_INPUT_NAME;
use super::size::{Limited, SizeLimit};
use crate::api::{self, Refusal, cannot};
use crate::source::{DecodingReader, Diagnostic, Encoding};

/// The machine holds a whole line at a time.
const MAX_LINE_BYTES: usize = 64 << 20;

/// Standard input as text. To the machine a failure looks like the end of the input, so it is kept
/// here to be told afterwards.
pub struct Keyboard<R> {
    text: DecodingReader<Limited<R>>,
    /// How many bytes have been read since the last line end.
    line_length: usize,
    failure: Option<Diagnostic>,
}

impl<R: Read> Keyboard<R> {
    /// `stated` is the `encoding` setting, which counts if the input is not UTF-8.
    pub fn new(input: R, stated: Option<&'static Encoding>) -> Self {
        let limited = SizeLimit::STANDARD_INPUT.guard(input, STANDARD_INPUT_NAME);
        Self { text: DecodingReader::new(limited, stated), line_length: 0, failure: None }
    }

    /// Takes the warning that the encoding was guessed, if it was.
    pub fn take_warning(&mut self) -> Option<api::Diagnostic> {
        let warning = self.text.take_warning()?;
        Some(api::Diagnostic::in_file(warning, STANDARD_INPUT_NAME, None))
    }

    /// Why the input was cut short, if it was.
    pub fn into_failure(self) -> Option<Diagnostic> {
        self.failure
    }

    fn check_line_length(&self) -> io::Result<()> {
        if self.line_length <= MAX_LINE_BYTES {
            return Ok(());
        }

        let mebibytes = MAX_LINE_BYTES >> 20;
        let message = format!(
            "a line of {STANDARD_INPUT_NAME} is larger than {mebibytes} MiB, the limit for a line"
        );
        Err(Refusal(Diagnostic::error(message).hint("check what is piped in")).into())
    }
}

impl<R: Read> BufRead for Keyboard<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.failure.is_some() {
            return Ok(&[]);
        }

        let filled = self.check_line_length().and_then(|()| self.text.fill_buf());
        filled.inspect_err(|error| self.failure = Some(cannot("read", STANDARD_INPUT_NAME, error)))
    }

    fn consume(&mut self, length: usize) {
        if length == 0 {
            return;
        }

        // The bytes are in the buffer already, so nothing is read here.
        let ends_line = self.text.fill_buf().is_ok_and(|bytes| bytes[length - 1] == b'\n');
        self.line_length = if ends_line { 0 } else { self.line_length + length };
        self.text.consume(length);
    }
}

impl<R: Read> Read for Keyboard<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}
