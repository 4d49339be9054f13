//! `cout` and `cerr`. As in g++'s library, a number is printed by a conversion of `printf` that the
//! stream's flags choose, and is then padded.

use super::Arguments;
use crate::ir::library::format_flags::*;
use crate::ir::library::{CppFunction, Inserted, ParsedSpecifier, Specifier, StreamSetting};
use crate::machine::libc::streams::Stream;
use crate::machine::libc::{is_null, undefined};
use crate::machine::{AbstractMachine, Sink, Stop};
use crate::trace::{Encoding, Fault, Value};

const DEFAULT_PRECISION: i64 = 6;

/// How a stream prints.
#[derive(Clone, Copy)]
pub(super) struct Format {
    flags: i64,
    /// It holds only for the next value.
    width: i64,
    precision: i64,
    fill: i64,
}

impl Default for Format {
    fn default() -> Self {
        Self { flags: DEC | SKIPWS, width: 0, precision: DEFAULT_PRECISION, fill: b' '.into() }
    }
}

impl Format {
    /// `text` if the stream has this flag, and otherwise nothing.
    fn if_set(self, flag: i64, text: &'static str) -> &'static str {
        if self.flags & flag == 0 { "" } else { text }
    }

    fn conversion(self, flags: &str, size: &str, letter: char) -> Result<Specifier, Stop> {
        let is_upper = self.flags & UPPERCASE != 0 && "xega".contains(letter);
        let letter = if is_upper { letter.to_ascii_uppercase() } else { letter };
        conversion(&format!("{}{flags}{size}{letter}", self.if_set(SHOWPOS, "+")))
    }

    fn integer(self, number: i64, encoding: Encoding) -> Result<String, Stop> {
        let letter = match (self.flags & BASEFIELD, encoding) {
            (HEX, _) => 'x',
            (OCT, _) => 'o',
            (_, Encoding::Signed(_)) => 'd',
            _ => 'u',
        };
        let size = match encoding.size() {
            2 => "h",
            8 => "l",
            _ => "",
        };
        Ok(self.conversion(self.if_set(SHOWBASE, "#"), size, letter)?.integer(number))
    }

    fn real(self, value: Value, encoding: Encoding) -> Result<String, Stop> {
        let letter = match self.flags & FLOATFIELD {
            FIXED => 'f',
            SCIENTIFIC => 'e',
            FLOATFIELD => 'a',
            _ => 'g',
        };
        let size = if encoding.size() > 8 { "L" } else { "" };

        let mut specifier = self.conversion(self.if_set(SHOWPOINT, "#"), size, letter)?;
        specifier.precision = usize::try_from(self.precision).ok().filter(|_| letter != 'a');
        Ok(specifier.real(value))
    }

    /// `text` in its field.
    fn pad(self, mut text: Vec<u8>, is_number: bool) -> Vec<u8> {
        let padding = usize::try_from(self.width).unwrap_or(0).saturating_sub(text.len());
        let position = match (self.flags & ADJUSTFIELD, text.as_slice()) {
            (LEFT, _) => text.len(),
            (INTERNAL, [b'+' | b'-', ..]) if is_number => 1,
            (INTERNAL, [b'0', b'x' | b'X', ..]) if is_number => 2,
            _ => 0,
        };
        text.splice(position..position, std::iter::repeat_n(self.fill as u8, padding));
        text
    }
}

/// The conversion of `printf` that is written so, after its `%`.
pub(super) fn conversion(written: &str) -> Result<Specifier, Stop> {
    let malformed = || Stop::internal("a stream's flags make no conversion");
    ParsedSpecifier::parse(&mut written.as_bytes())
        .ok_or_else(malformed)?
        .resolve(|| Err(malformed()))
}

impl<S: Sink> AbstractMachine<'_, S> {
    /// Prints, or changes how a stream prints.
    pub(super) fn call_ostream(
        &mut self,
        function: CppFunction,
        args: Arguments,
    ) -> Result<Value, Stop> {
        let [stream, value, mask, _] = args;
        let is_error = stream == Value::Integer(3);
        let stream = if is_error { Stream::Error } else { Stream::Output };
        let format = &mut self.libc.cpp.formats[usize::from(is_error)];

        match function {
            CppFunction::Insert(inserted) => {
                let current = *format;
                format.width = 0;
                let text = self.formatted(value, inserted, current)?;
                self.print_bytes(stream, &text)?;
            }
            CppFunction::SetFlags => {
                let old = format.flags;
                format.flags = old & !mask.ordinal() | value.ordinal();
                return Ok(Value::Integer(old));
            }
            CppFunction::Set(setting) => {
                let field = match setting {
                    StreamSetting::Width => &mut format.width,
                    StreamSetting::Precision => &mut format.precision,
                    StreamSetting::Fill => &mut format.fill,
                };
                let old = *field;
                if value != Value::Unset {
                    *field = value.ordinal();
                }
                return Ok(Value::Integer(old));
            }
            _ => self.print_bytes(stream, &[value.ordinal() as u8])?,
        }
        Ok(Value::Nil)
    }

    /// What `<<` prints for a value.
    fn formatted(
        &mut self,
        value: Value,
        inserted: Inserted,
        format: Format,
    ) -> Result<Vec<u8>, Stop> {
        // A field that is too wide is refused before any memory is taken for it.
        if format.width.max(format.precision) > self.limits.text as i64 {
            return Err(Fault::MaxText { limit: self.limits.text }.into());
        }

        let text = match inserted {
            Inserted::Truth if format.flags & BOOLALPHA != 0 => {
                (value.ordinal() != 0).to_string().into()
            }
            Inserted::Truth => format.integer(value.ordinal(), Encoding::Signed(4))?.into(),
            Inserted::Scalar(encoding @ Encoding::Float(_)) => format.real(value, encoding)?.into(),
            Inserted::Scalar(Encoding::Pointer) => {
                conversion("#lx")?.integer(self.address_as_number(value)?).into()
            }
            Inserted::Scalar(encoding) => format.integer(value.ordinal(), encoding)?.into(),
            Inserted::Character => vec![value.ordinal() as u8],
            Inserted::Characters if is_null(value) => {
                return Err(undefined("a null pointer is printed as a string"));
            }
            Inserted::Characters => self.read_string(value, None)?,
            Inserted::String => self.string_bytes(value)?,
        };
        Ok(format.pad(text, matches!(inserted, Inserted::Scalar(_) | Inserted::Truth)))
    }
}
