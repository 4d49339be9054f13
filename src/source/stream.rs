//! Decodes text as it comes, for what may be too long to hold or is still being typed.

use std::io::{self, BufRead, ErrorKind, Read};

use encoding_rs::{Decoder, Encoding, UTF_8};

use super::Diagnostic;
use super::decode::{CONTROL_Z, Detected, detect_plain, guess, unify_line_ends};

/// How much is read at a time. An encoding is guessed from one such piece.
const PIECE_BYTES: usize = 1 << 16;

/// A reader of the text that [`decode_shared`](super::decode_shared) would give, in UTF-8.
///
/// The bytes are taken for UTF-8 until a piece shows that they are not. It never waits for more
/// than a whole character, so a program can answer each line that is typed.
pub struct DecodingReader<R> {
    input: R,
    /// The encoding for bytes that are not UTF-8, if the user has given one.
    stated: Option<&'static Encoding>,
    /// `None` while the bytes are taken for UTF-8.
    decoder: Option<Decoder>,
    warning: Option<Diagnostic>,
    is_at_start: bool,
    has_ended: bool,
    /// The end of the last piece, which has a meaning only with what follows.
    held: HeldEnd,
    /// The text of the last piece, and how many of its bytes have been read.
    text: String,
    position: usize,
}

/// What a piece of text ended with.
#[derive(Clone, Copy)]
enum HeldEnd {
    Nothing,
    /// It has been given as a line end, so a `\n` after it is dropped.
    CarriageReturn,
    /// So many of the character with which DOS closes a file. They are text only if more follows.
    ControlZs(usize),
}

impl<R: Read> DecodingReader<R> {
    /// Reads nothing yet. `stated` is the encoding that the user gave.
    pub fn new(input: R, stated: Option<&'static Encoding>) -> Self {
        Self {
            input,
            stated,
            decoder: None,
            warning: None,
            is_at_start: true,
            has_ended: false,
            held: HeldEnd::Nothing,
            text: String::new(),
            position: 0,
        }
    }

    /// The encoding of what has been read so far.
    pub fn encoding(&self) -> &'static Encoding {
        self.decoder.as_ref().map_or(UTF_8, Decoder::encoding)
    }

    /// Takes the warning that the encoding was guessed, if it has been.
    pub fn take_warning(&mut self) -> Option<Diagnostic> {
        self.warning.take()
    }

    /// Reads a piece that is long enough to be judged, or else all that is left.
    fn read_piece(&mut self) -> io::Result<Vec<u8>> {
        let mut piece = Vec::new();
        loop {
            let start = piece.len();
            piece.resize(start + PIECE_BYTES, 0);
            let length = loop {
                match self.input.read(&mut piece[start..]) {
                    Err(error) if error.kind() == ErrorKind::Interrupted => {}
                    result => break result?,
                }
            };
            piece.truncate(start + length);

            self.has_ended = length == 0;
            if self.has_ended || self.can_judge(&piece) {
                return Ok(piece);
            }
        }
    }

    /// Whether `piece` stops within neither a byte-order mark nor a character of UTF-8.
    fn can_judge(&self, piece: &[u8]) -> bool {
        if self.decoder.is_some() {
            return true;
        }
        match std::str::from_utf8(piece) {
            Ok(_) => true,
            Err(error) => error.error_len().is_some() && piece.len() > 1,
        }
    }

    /// Chooses the encoding, if `piece` shows that it is not plain UTF-8.
    fn judge(&mut self, piece: &[u8]) {
        let is_utf8 = std::str::from_utf8(piece).is_ok();
        let stated = if is_utf8 { None } else { self.stated };
        let plain = if self.is_at_start { detect_plain(piece, stated) } else { stated };

        if let Some(encoding) = plain {
            self.decoder = Some(encoding.new_decoder_with_bom_removal());
        } else if !is_utf8 {
            let Detected { encoding, warning } = guess(piece, piece.len() < PIECE_BYTES);
            self.decoder = Some(encoding.new_decoder_without_bom_handling());
            self.warning = warning;
        }
    }

    /// Reads the next piece as text. That may be empty even if more is to come.
    fn decode_piece(&mut self) -> io::Result<String> {
        let piece = self.read_piece()?;
        if self.decoder.is_none() {
            self.judge(&piece);
        }
        self.is_at_start = false;

        let Some(decoder) = &mut self.decoder else {
            return String::from_utf8(piece).map_err(io::Error::other);
        };
        let room = decoder.max_utf8_buffer_length(piece.len()).ok_or(ErrorKind::OutOfMemory)?;
        let mut text = String::with_capacity(room);
        let (_all_was_read, ..) = decoder.decode_to_string(&piece, &mut text, self.has_ended);
        Ok(text)
    }

    /// Gives a piece of text `\n` line ends, where a `\r\n` may lie across two pieces.
    fn join_to_last(&mut self, mut text: String) -> String {
        if text.is_empty() {
            return text;
        }
        match self.held {
            HeldEnd::CarriageReturn if text.starts_with('\n') => _ = text.remove(0),
            HeldEnd::ControlZs(count) => text.insert_str(0, &CONTROL_Z.to_string().repeat(count)),
            _ => {}
        }

        let length = text.trim_end_matches(CONTROL_Z).len();
        self.held = match text.len() - length {
            0 if text.ends_with('\r') => HeldEnd::CarriageReturn,
            0 => HeldEnd::Nothing,
            count => HeldEnd::ControlZs(count.min(PIECE_BYTES)),
        };
        text.truncate(length);
        unify_line_ends(text)
    }
}

impl<R: Read> BufRead for DecodingReader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.position == self.text.len() && !self.has_ended {
            let text = self.decode_piece()?;
            self.text = self.join_to_last(text);
            self.position = 0;
        }
        Ok(&self.text.as_bytes()[self.position..])
    }

    fn consume(&mut self, length: usize) {
        self.position += length;
    }
}

impl<R: Read> Read for DecodingReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The text of `bytes` when they come in two parts, which meet at `split`.
    fn read_split(bytes: &[u8], split: usize) -> String {
        let (first, second) = bytes.split_at(split);
        io::read_to_string(DecodingReader::new(first.chain(second), None)).unwrap()
    }

    #[test]
    fn the_text_is_the_same_wherever_a_piece_ends() {
        let written = "\u{feff}zł𝔸\r\n\r\nx\u{1a}y\rend\r\n\u{1a}";
        let little: Vec<u8> = written.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = written.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [written.as_bytes(), &little, &big] {
            for split in 0..bytes.len() {
                assert_eq!(
                    read_split(bytes, split),
                    "zł𝔸\n\nx\u{1a}y\nend\n",
                    "{bytes:x?} {split}"
                );
            }
        }
    }

    #[test]
    fn a_code_page_is_noticed_however_late_it_shows() {
        let bytes = [&[b'1'; 3 * PIECE_BYTES][..], b" un caf\xe9"].concat();
        let mut reader = DecodingReader::new(bytes.as_slice(), None);
        assert!(io::read_to_string(&mut reader).unwrap().ends_with("1 un café"));
        assert!(reader.take_warning().is_some());
    }
}
