//! Input as bytes, and the bytes that make up one field of it.
//!
//! As in a real stream, only one byte can be looked at before it is taken. So a field is the
//! longest text that could be the start of a number, even if it then turns out to be none.

use super::ctype::is_space;
use crate::machine::io::InputReader;

/// The standard input, or the string of an `sscanf`.
#[derive(Default)]
pub(super) struct ByteInput {
    /// The bytes that have been fetched or put back and are not yet read, last byte first.
    unread: Vec<u8>,
    /// How many bytes have been read.
    pub taken: u64,
    /// Whether a read has found the end.
    pub has_ended: bool,
}

impl ByteInput {
    pub fn of_string(mut string: Vec<u8>) -> Self {
        string.reverse();
        Self { unread: string, ..Self::default() }
    }

    pub fn put_back(&mut self, byte: u8) {
        self.unread.push(byte);
        self.has_ended = false;
    }
}

/// Takes one field from an input.
pub(super) struct Scanner<'s, 'i> {
    input: &'s mut ByteInput,
    /// Where further bytes come from, if the input is not a string.
    reader: Option<&'s mut InputReader<'i>>,
    /// The most bytes that the field may have.
    width: usize,
    pub field: Vec<u8>,
}

impl<'s, 'i> Scanner<'s, 'i> {
    /// `max_length` is the limit on text, which no field of an endless input may pass.
    pub fn new(
        input: &'s mut ByteInput,
        reader: Option<&'s mut InputReader<'i>>,
        max_length: u64,
    ) -> Self {
        let width = usize::try_from(max_length).unwrap_or(usize::MAX).max(1 << 24);
        Self { input, reader, width, field: Vec::new() }
    }

    /// The scanner at the start of a new field, of at most this width.
    pub fn within(self, width: Option<usize>) -> Self {
        Self { width: self.width.min(width.unwrap_or(usize::MAX)), field: Vec::new(), ..self }
    }

    /// The next byte, which stays unread. It is `None` at the end of the input.
    pub fn peek(&mut self) -> Option<u8> {
        if self.input.unread.is_empty() && !self.input.has_ended {
            match self.reader.as_mut().and_then(|reader| reader.take()) {
                Some(ch) => self.input.unread.extend(ch.encode_utf8(&mut [0; 4]).bytes().rev()),
                None => self.input.has_ended = true,
            }
        }
        self.input.unread.last().copied()
    }

    /// Adds the next byte to the field, if there is room for it and it `is_wanted`.
    pub fn take_if(&mut self, is_wanted: impl Fn(u8) -> bool) -> Option<u8> {
        if self.field.len() == self.width {
            return None;
        }

        let byte = self.peek().filter(|&byte| is_wanted(byte))?;
        self.input.unread.pop();
        self.input.taken += 1;
        self.field.push(byte);
        Some(byte)
    }

    /// Adds bytes to the field as long as they are wanted. Returns whether there were any.
    pub fn take_while(&mut self, is_wanted: impl Fn(u8) -> bool) -> bool {
        let before = self.field.len();
        while self.take_if(&is_wanted).is_some() {}
        self.field.len() > before
    }

    pub fn skip_spaces(&mut self) {
        self.take_while(is_space);
    }

    /// Takes one of these bytes, in either case. Returns whether it was there.
    fn accept(&mut self, bytes: &[u8]) -> bool {
        self.take_if(|byte| bytes.contains(&byte.to_ascii_lowercase())).is_some()
    }

    /// Takes an integer. With a `base` of 0, it is written as in a program.
    pub fn take_integer(&mut self, base: u32) {
        self.accept(b"+-");

        let has_zero = self.accept(b"0");
        let base = match base {
            0 | 16 if has_zero && self.accept(b"x") => 16,
            0 if has_zero => 8,
            0 => 10,
            _ => base,
        };
        self.take_while(|byte| char::from(byte).is_digit(base));
    }

    /// Takes a real. Returns whether glibc goes on to convert the field.
    pub fn take_real(&mut self) -> bool {
        self.accept(b"+-");
        if self.accept(b"n") {
            return self.accept_word(b"an");
        }
        if self.accept(b"i") {
            return self.accept_word(b"nf") && (!self.accept(b"i") || self.accept_word(b"nity"));
        }

        let has_zero = self.accept(b"0");
        let is_hexadecimal = has_zero && self.field.len() + 1 < self.width && self.accept(b"x");
        let base = if is_hexadecimal { 16 } else { 10 };
        let is_digit = |byte| char::from(byte).is_digit(base);

        let mut has_digits = self.take_while(is_digit) || (has_zero && !is_hexadecimal);
        let has_point = self.accept(b".");
        has_digits |= has_point && self.take_while(is_digit);

        if has_digits && self.accept(if is_hexadecimal { b"p" } else { b"e" }) {
            self.accept(b"+-");
            self.take_while(|byte| byte.is_ascii_digit());
        }
        has_digits || has_point
    }

    /// Takes the letters of a word. As in glibc, the first that is wrong is lost too.
    fn accept_word(&mut self, word: &[u8]) -> bool {
        let mut next = || self.take_if(|_| true);
        word.iter().all(|letter| next().is_some_and(|byte| byte.eq_ignore_ascii_case(letter)))
    }
}
