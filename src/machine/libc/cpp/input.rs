//! `cin`. Once a read has failed, no other reads anything until the program clears the failure.

use super::Arguments;
use super::strings::{NumeralFault, parse_number};
use crate::ir::library::CppFunction;
use crate::machine::libc::ctype::is_space;
use crate::machine::libc::scanner::Scanner;
use crate::machine::libc::streams::EOF;
use crate::machine::{AbstractMachine, Sink, Stop};
use crate::trace::{Encoding, Value};

/// The state of `cin`.
#[derive(Default)]
pub(super) struct InputState {
    has_failed: bool,
    has_ended: bool,
}

impl<S: Sink> AbstractMachine<'_, S> {
    /// Reads from `cin`, or tells of its state.
    pub(super) fn call_istream(
        &mut self,
        function: CppFunction,
        args: Arguments,
    ) -> Result<Value, Stop> {
        let state = &mut self.libc.cpp.input;
        let result = match function {
            CppFunction::HasFailed => Value::Boolean(state.has_failed),
            CppFunction::HasEnded => Value::Boolean(state.has_ended),
            CppFunction::Clear => {
                *state = InputState::default();
                Value::Nil
            }
            CppFunction::Ready { skips_spaces } => Value::Boolean(self.is_ready(skips_spaces)),

            CppFunction::SkipSpaces if self.is_ready(false) => {
                self.extract(|scanner| scanner.skip_spaces());
                Value::Nil
            }

            // The code has asked whether `cin` is ready for these three.
            CppFunction::ExtractNumber(encoding) => self.extract_number(encoding),
            CppFunction::ExtractTruth => {
                let number = self.extract_number(Encoding::Signed(8)).ordinal();
                self.libc.cpp.input.has_failed |= !matches!(number, 0 | 1);
                Value::Integer((number != 0).into())
            }
            CppFunction::ExtractWord => {
                let word = self.extract(|scanner| _ = scanner.take_while(|byte| !is_space(byte)));
                self.new_string(&word)?
            }
            CppFunction::ExtractLine => {
                let line = self.extract_line(args[0].ordinal() as u8, usize::MAX);
                self.new_string(&line)?
            }

            CppFunction::ExtractLineInto => {
                let [pointer, size, delimiter, _] = args;
                let room = usize::try_from(size.ordinal() - 1).unwrap_or(0);
                let is_ready = self.is_ready(false);
                let mut line = if is_ready {
                    self.extract_line(delimiter.ordinal() as u8, room)
                } else {
                    Vec::new()
                };
                line.push(0);
                self.write_bytes(pointer, &line)?;
                Value::Nil
            }
            CppFunction::Peek if self.is_ready(false) => {
                Value::Integer(self.peek_input().map_or(EOF, i64::from))
            }
            CppFunction::Get if self.is_ready(false) => {
                let next = self.next_input();
                self.libc.cpp.input.has_failed = next.is_none();
                Value::Integer(next.map_or(EOF, i64::from))
            }
            CppFunction::Ignore if self.is_ready(false) => {
                for _ in 0..args[0].ordinal() {
                    self.charge_copying(1)?;
                    if self.next_input().is_none_or(|byte| i64::from(byte) == args[1].ordinal()) {
                        break;
                    }
                }
                Value::Nil
            }
            _ => Value::Integer(EOF),
        };

        self.warn_of_no_input()?;
        Ok(result)
    }

    /// Whether a read can start. If it cannot, it has failed.
    fn is_ready(&mut self, skips_spaces: bool) -> bool {
        if skips_spaces && !self.libc.cpp.input.has_failed {
            self.extract(|scanner| scanner.skip_spaces());
        }

        let state = &mut self.libc.cpp.input;
        state.has_failed |= state.has_ended;
        !state.has_failed
    }

    /// The next byte, which stays unread.
    fn peek_input(&mut self) -> Option<u8> {
        let next = self.standard_input().peek();
        self.libc.cpp.input.has_ended |= next.is_none();
        next
    }

    fn next_input(&mut self) -> Option<u8> {
        self.peek_input()?;
        self.standard_input().take_if(|_| true)
    }

    /// The bytes that `take` takes, which it stops at by looking at the one after.
    fn extract(&mut self, take: impl FnOnce(&mut Scanner<'_, '_>)) -> Vec<u8> {
        let mut scanner = self.standard_input();
        take(&mut scanner);

        let field = scanner.field;
        self.peek_input();
        field
    }

    /// Reads up to the `delimiter`, and drops that. It fails if the line is longer than `room`.
    fn extract_line(&mut self, delimiter: u8, room: usize) -> Vec<u8> {
        let mut scanner = self.standard_input().within(Some(room));
        scanner.take_while(|byte| byte != delimiter);
        let line = scanner.field;

        match self.peek_input() {
            Some(next) if next == delimiter => _ = self.next_input(),
            Some(_) => self.libc.cpp.input.has_failed = true,
            None => self.libc.cpp.input.has_failed = line.is_empty(),
        }
        line
    }

    /// Reads a number. If there is none it is 0, and if it is out of range it is the nearest.
    fn extract_number(&mut self, encoding: Encoding) -> Value {
        let field =
            self.extract(|scanner| take_number(scanner, matches!(encoding, Encoding::Float(_))));

        // `1e` is no number, though it starts with one.
        let is_whole = field.last().is_some_and(|last| last.is_ascii_digit() || *last == b'.');
        let (value, fault) = parse_number(if is_whole { &field } else { &[] }, encoding);
        self.libc.cpp.input.has_failed = fault != NumeralFault::None;
        value
    }
}

/// Takes what could be a decimal number.
fn take_number(scanner: &mut Scanner<'_, '_>, is_real: bool) {
    let is_sign = |byte| matches!(byte, b'+' | b'-');
    let is_digit = |byte: u8| byte.is_ascii_digit();

    scanner.take_if(is_sign);
    let mut has_digits = scanner.take_while(is_digit);
    if !is_real {
        return;
    }

    if scanner.take_if(|byte| byte == b'.').is_some() {
        has_digits |= scanner.take_while(is_digit);
    }
    if has_digits && scanner.take_if(|byte| matches!(byte, b'e' | b'E')).is_some() {
        scanner.take_if(is_sign);
        scanner.take_while(is_digit);
    }
}
