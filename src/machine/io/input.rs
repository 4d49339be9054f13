//! The program's input, a character at a time.
//!
//! A line is fetched no sooner than it is needed, so that a prompt is printed before the program
//! waits for the answer.

use std::io::BufRead;

const BYTE_ORDER_MARK: char = '\u{feff}';

/// The part of the input that the program has not read.
pub struct InputReader<'i> {
    reader: &'i mut dyn BufRead,
    /// What is left of the line that was last fetched, last character first.
    rest_of_line: Vec<char>,
}

impl<'i> InputReader<'i> {
    pub fn new(reader: &'i mut dyn BufRead) -> Self {
        Self { reader, rest_of_line: Vec::new() }
    }

    /// The next character, which stays unread. It is `None` at the end of the input.
    pub fn peek(&mut self) -> Option<char> {
        if self.rest_of_line.is_empty() {
            self.fetch_line();
        }
        self.rest_of_line.last().copied()
    }

    fn fetch_line(&mut self) {
        // Input that cannot be read counts as ended.
        let mut bytes = Vec::new();
        if self.reader.read_until(b'\n', &mut bytes).is_err() {
            return;
        }

        // A file that was saved on Windows reads the same as any other.
        let line = String::from_utf8_lossy(&bytes);
        let characters = line.chars().filter(|&ch| ch != '\r' && ch != BYTE_ORDER_MARK);
        self.rest_of_line = characters.rev().collect();
    }

    /// Reads the next character. It is `None` at the end of the input.
    pub fn take(&mut self) -> Option<char> {
        let ch = self.peek()?;
        self.rest_of_line.pop();
        Some(ch)
    }

    /// Reads the next character, if there is one and it `is_wanted`.
    fn take_if(&mut self, is_wanted: impl Fn(char) -> bool) -> Option<char> {
        if is_wanted(self.peek()?) { self.take() } else { None }
    }

    /// Whether a line break is next, or the input has ended.
    pub fn is_at_end_of_line(&mut self) -> bool {
        matches!(self.peek(), None | Some('\n'))
    }

    /// Reads up to and including the next line break.
    pub fn skip_line(&mut self) {
        while self.take().is_some_and(|ch| ch != '\n') {}
    }

    /// Reads at most `max_length` characters of the current line. The line break stays unread.
    pub fn take_from_line(&mut self, max_length: usize) -> Vec<char> {
        let mut line = Vec::new();
        while line.len() < max_length
            && let Some(ch) = self.take_if(|ch| ch != '\n')
        {
            line.push(ch);
        }
        line
    }

    /// Skips any white space, and reads up to the next. It is `None` if no word is left.
    pub fn take_word(&mut self) -> Option<String> {
        while self.peek()?.is_whitespace() {
            self.take();
        }

        let mut word = String::new();
        while let Some(ch) = self.take_if(|ch| !ch.is_whitespace()) {
            word.push(ch);
        }
        Some(word)
    }
}
