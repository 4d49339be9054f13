//! The three standard streams, and the functions that print and read without a format.

use super::arguments::Arguments;
use super::scanner::Scanner;
use super::{is_null, undefined};
use crate::ir::library::CFunction;
use crate::machine::{AbstractMachine, Sink, Stop};
use crate::trace::{Value, Warning};

pub(super) const EOF: i64 = -1;

/// A standard stream.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stream {
    Input,
    Output,
    Error,
}

impl Stream {
    /// The stream that is the argument at `index`. The numbers are those of `<stdio.h>`.
    pub fn of(args: Arguments<'_>, index: usize) -> Result<Self, Stop> {
        match args.value(index) {
            Value::Integer(1) => Ok(Self::Input),
            Value::Integer(2) => Ok(Self::Output),
            Value::Integer(3) => Ok(Self::Error),
            _ => Err(undefined(format!("{} needs stdin, stdout or stderr", args.name()))),
        }
    }

    /// Stops the run unless the argument at `index` is a stream that can be read.
    pub fn check_readable(args: Arguments<'_>, index: usize) -> Result<(), Stop> {
        match Self::of(args, index)? {
            Self::Input => Ok(()),
            _ => Err(undefined(format!("{} reads from a stream that is for output", args.name()))),
        }
    }
}

impl<'m, S: Sink> AbstractMachine<'m, S> {
    /// Prints bytes. The trace holds text, so those of a character wait until it is whole.
    pub(super) fn print_bytes(&mut self, stream: Stream, bytes: &[u8]) -> Result<(), Stop> {
        if stream == Stream::Input {
            return Err(undefined("this writes to stdin, which is for input"));
        }

        let is_error = stream == Stream::Error;
        let partial = &mut self.libc.partial_characters[usize::from(is_error)];
        let mut whole = std::mem::take(partial);
        whole.extend(bytes);

        if let Some(last) = whole.utf8_chunks().last()
            && str::from_utf8(last.invalid()).is_err_and(|error| error.error_len().is_none())
        {
            *partial = whole.split_off(whole.len() - last.invalid().len());
        }
        self.print_as_text(whole, is_error)
    }

    /// Prints what is left of characters that were never completed.
    pub(in crate::machine) fn print_partial_characters(&mut self) -> Result<(), Stop> {
        let [output, error] = std::mem::take(&mut self.libc.partial_characters);
        self.print_as_text(output, false)?;
        self.print_as_text(error, true)
    }

    fn print_as_text(&mut self, bytes: Vec<u8>, is_error: bool) -> Result<(), Stop> {
        let (text, bytes) = match String::from_utf8(bytes) {
            Ok(text) if text.is_empty() => return Ok(()),
            Ok(text) => (text, None),
            Err(error) => {
                self.warn("bytes that are not text".into(), Warning::NotText)?;
                let text = String::from_utf8_lossy(error.as_bytes()).into_owned();
                (text, Some(error.into_bytes().into()))
            }
        };
        self.print_on(text, bytes, is_error)
    }

    /// `puts`, `putchar` and their kin.
    pub(super) fn call_output(&mut self, args: Arguments<'_>) -> Result<Value, Stop> {
        let result = match args.function {
            CFunction::Puts => {
                let mut line = self.read_string(args.value(0), None)?;
                line.push(b'\n');
                self.print_bytes(Stream::Output, &line)?;
                line.len() as i64
            }
            CFunction::Fputs => {
                let string = self.read_string(args.value(0), None)?;
                self.print_bytes(Stream::of(args, 1)?, &string)?;
                1
            }
            CFunction::Fwrite => match args.size(1).saturating_mul(args.size(2)) {
                0 => 0,
                count => {
                    let bytes = self.read_bytes(args.value(0), count)?;
                    self.print_bytes(Stream::of(args, 3)?, &bytes)?;
                    args.integer(2)
                }
            },
            CFunction::Perror => {
                self.print_last_error(args.value(0))?;
                0
            }
            CFunction::Putchar => {
                self.print_bytes(Stream::Output, &[args.byte(0)])?;
                args.byte(0).into()
            }
            _ => {
                self.print_bytes(Stream::of(args, 1)?, &[args.byte(0)])?;
                args.byte(0).into()
            }
        };
        Ok(Value::Integer(result))
    }

    /// `perror`.
    fn print_last_error(&mut self, prefix: Value) -> Result<(), Stop> {
        let mut line = if is_null(prefix) { Vec::new() } else { self.read_string(prefix, None)? };
        if !line.is_empty() {
            line.extend(b": ");
        }

        line.extend(self.libc.last_error.unwrap_or("Success").bytes());
        line.push(b'\n');
        self.print_bytes(Stream::Error, &line)
    }

    /// A scanner of the standard input.
    pub(super) fn standard_input(&mut self) -> Scanner<'_, 'm> {
        Scanner::new(&mut self.libc.input, Some(&mut self.input), self.limits.text)
    }

    /// Warns if the program has tried to read, and was given no input at all.
    pub(super) fn warn_of_no_input(&mut self) -> Result<(), Stop> {
        if self.libc.input.has_ended && self.libc.input.taken == 0 {
            self.warn("input".into(), Warning::NoInput)?;
        }
        Ok(())
    }

    /// `getchar`, `fgets` and their kin.
    pub(super) fn call_input(&mut self, args: Arguments<'_>) -> Result<Value, Stop> {
        let result = match args.function {
            CFunction::Feof => {
                let is_input = Stream::of(args, 0)? == Stream::Input;
                Value::Integer((is_input && self.libc.input.has_ended).into())
            }
            CFunction::Ungetc if args.integer(0) == EOF => Value::Integer(EOF),
            CFunction::Ungetc => {
                Stream::check_readable(args, 1)?;
                self.libc.input.put_back(args.byte(0));
                Value::Integer(args.byte(0).into())
            }
            CFunction::Fgets | CFunction::Gets => self.read_line(args)?,
            _ => {
                if args.function != CFunction::Getchar {
                    Stream::check_readable(args, 0)?;
                }
                Value::Integer(self.standard_input().take_if(|_| true).map_or(EOF, i64::from))
            }
        };

        self.warn_of_no_input()?;
        Ok(result)
    }

    /// `fgets`, which keeps the line break, or `gets`, which drops it and knows no limit.
    fn read_line(&mut self, args: Arguments<'_>) -> Result<Value, Stop> {
        let is_gets = args.function == CFunction::Gets;
        let room = if is_gets {
            usize::MAX
        } else {
            Stream::check_readable(args, 2)?;
            let Ok(room) = usize::try_from(args.integer(1) - 1) else { return Ok(Value::Nil) };
            room
        };

        let mut scanner = self.standard_input().within(Some(room));
        scanner.take_while(|byte| byte != b'\n');
        scanner.take_if(|_| true);
        let mut line = scanner.field;
        if line.is_empty() && room > 0 {
            return Ok(Value::Nil);
        }

        line.pop_if(|last| is_gets && *last == b'\n');
        line.push(0);
        self.write_bytes(args.value(0), &line)?;
        Ok(args.value(0))
    }
}
