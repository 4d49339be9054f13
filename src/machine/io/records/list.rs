//! Splits list-directed input into its values.
//!
//! Blanks, line breaks or one comma separate two values. `3*7` is three sevens, and a `/` ends the
//! input. Where a value is *null*, as between two commas, its item keeps what it has.

use super::Transfer;
use super::read::ReadFailure;
use crate::machine::{AbstractMachine, Sink};

/// What the values so far mean for the next.
#[derive(Default)]
pub struct ListReader {
    /// The last value, which is `None` if it was null.
    last: Option<String>,
    /// How many more items get that value.
    repeats_left: u64,
    /// Whether a value has been read since the last comma, so that the next one only separates.
    awaits_comma: bool,
}

impl Transfer {
    fn peek(&self) -> Option<char> {
        self.record.get(self.position).copied()
    }

    /// Takes a repeat count such as the `3*` of `3*7`, if one is next.
    fn take_repeat_count(&mut self) -> Option<u64> {
        let rest = &self.record[self.position..];
        let digits: String = rest.iter().take_while(|ch| ch.is_ascii_digit()).collect();
        if rest.get(digits.len()) != Some(&'*') {
            return None;
        }

        let count = digits.parse().ok().filter(|&count| count > 0)?;
        self.position += digits.len() + 1;
        Some(count)
    }

    /// Takes the characters up to the next separator, if there are any.
    fn take_word(&mut self) -> Option<String> {
        let mut word = String::new();
        while let Some(ch) = self.peek().filter(|&ch| !ch.is_whitespace() && !",/".contains(ch)) {
            word.push(ch);
            self.position += 1;
        }
        (!word.is_empty()).then_some(word)
    }
}

impl<S: Sink> AbstractMachine<'_, S> {
    /// The text of the next value, without any quotes. It is `None` if that is null.
    pub(super) fn next_list_value(
        &mut self,
        transfer: &mut Transfer,
    ) -> Result<Option<String>, ReadFailure> {
        if transfer.list.repeats_left > 0 {
            transfer.list.repeats_left -= 1;
            return Ok(transfer.list.last.clone());
        }

        loop {
            match transfer.peek() {
                None => self.next_record(transfer)?,
                // The slash stays unread, and so is met by every later item too.
                Some('/') => return Ok(None),
                Some(',') => {
                    transfer.position += 1;
                    if !std::mem::take(&mut transfer.list.awaits_comma) {
                        return Ok(None);
                    }
                }
                Some(ch) if ch.is_whitespace() => transfer.position += 1,
                Some(_) => break,
            }
        }

        let count = transfer.take_repeat_count().unwrap_or(1);
        let value = match transfer.peek() {
            Some(quote @ ('\'' | '"')) => Some(self.take_quoted(transfer, quote)?),
            _ => transfer.take_word(),
        };
        transfer.list =
            ListReader { last: value.clone(), repeats_left: count - 1, awaits_comma: true };
        Ok(value)
    }

    /// Takes a string in quotes, which may run over several records.
    fn take_quoted(&mut self, transfer: &mut Transfer, quote: char) -> Result<String, ReadFailure> {
        let mut text = String::new();
        transfer.position += 1;

        loop {
            let Some(ch) = transfer.peek() else {
                self.next_record(transfer)?;
                continue;
            };
            transfer.position += 1;

            // Within the string, its own quote is written twice.
            if ch == quote {
                if transfer.peek() != Some(quote) {
                    return Ok(text);
                }
                transfer.position += 1;
            }
            text.push(ch);
        }
    }
}
