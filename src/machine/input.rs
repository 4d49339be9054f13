//! The program's input, a character at a time. It is fetched no sooner than it is needed.

use std::io::BufRead;

pub struct Input<'i> {
    reader: &'i mut dyn BufRead,
    /// What is left of the line that was last fetched, last character first.
    rest: Vec<char>,
}

impl<'i> Input<'i> {
    pub fn new(reader: &'i mut dyn BufRead) -> Self {
        Self { reader, rest: Vec::new() }
    }

    /// Input that cannot be read counts as ended.
    pub fn peek(&mut self) -> Option<char> {
        if self.rest.is_empty() {
            let mut bytes = Vec::new();
            self.reader.read_until(b'\n', &mut bytes).ok()?;
            let line = String::from_utf8_lossy(&bytes);
            self.rest = line.chars().rev().filter(|c| !matches!(c, '\r' | '\u{feff}')).collect();
        }
        self.rest.last().copied()
    }

    pub fn take(&mut self) -> Option<char> {
        self.peek().and_then(|_| self.rest.pop())
    }

    pub fn skip_line(&mut self) {
        while self.take().is_some_and(|letter| letter != '\n') {}
    }

    /// The next run of characters between white space, or commas if it `has_commas`; `None` at the
    /// end of the input.
    pub fn word(&mut self, has_commas: bool) -> Option<String> {
        let is_between = |letter: char| letter.is_whitespace() || has_commas && letter == ',';
        while is_between(self.peek()?) {
            self.take();
        }
        let mut word = String::new();
        while let Some(letter) = self.peek().filter(|&letter| !is_between(letter)) {
            word.push(letter);
            self.take();
        }
        Some(word)
    }
}
