//! The instructions that read the program's input and print its output.
//!
//! Start at [`AbstractMachine::print_item`] or [`AbstractMachine::input_item`]. `format.rs` and
//! `real.rs` format values as Free Pascal does, and `records/` has Fortran's input and output.

mod format;
mod input;
mod real;
mod records;

pub(super) use format::WriteFormat;
pub(super) use input::InputReader;
pub(super) use records::Transfers;

use super::{AbstractMachine, Sink, Stop};
use crate::compile::instruction::{Bounds, MemoryRef, Operand, WriteOperands, WriteValue};
use crate::ir::extended::Extended;
use crate::ir::library::quote_in_fault;
use crate::ir::standard::EXTENDED;
use crate::settings::Dialect;
use crate::trace::{Event, Fault, TypeId, TypeKind, Value, Warning};

/// What Free Pascal reads as a character at the end of the input.
const END_OF_TEXT: char = '\u{1a}';

impl<S: Sink> AbstractMachine<'_, S> {
    /// Adds `text` to the output, unless that would pass the limit.
    pub fn print(&mut self, text: String) -> Result<(), Stop> {
        self.print_on(text, None, false)
    }

    /// Adds `text` to the output or to the standard error, which have one limit together.
    /// `bytes` are what it stands in for, if they are not UTF-8.
    pub fn print_on(
        &mut self,
        text: String,
        bytes: Option<Box<[u8]>>,
        is_error: bool,
    ) -> Result<(), Stop> {
        self.printed_bytes += text.len() as u64;
        if self.printed_bytes > self.limits.text {
            return Err(Fault::MaxText { limit: self.limits.text }.into());
        }
        self.send(Event::Output { text, is_error, bytes })
    }

    /// Prints one item of a `write`.
    pub fn print_item(&mut self, write: &WriteOperands) -> Result<(), Stop> {
        let width = self.read_optional_integer(write.width)?;
        let decimals = self.read_optional_integer(write.decimals)?;
        let format = WriteFormat { dialect: self.header.dialect, width, decimals };

        // A field that is too wide is refused before any memory is taken for its padding.
        if format.is_wider_than(self.limits.text) {
            return Err(Fault::MaxText { limit: self.limits.text }.into());
        }

        let text = match &write.what {
            WriteValue::Scalar(operand, ty) => self.format_operand(operand, *ty, format)?,
            WriteValue::Literal(text) => format.string(text),
            WriteValue::Characters(first, count) => {
                format.string(&self.read_characters(*first, *count)?)
            }
            WriteValue::Padded(first, count) => format.string(&self.read_padded(*first, *count)?),
        };
        self.print(text)
    }

    fn read_optional_integer(&mut self, operand: Option<Operand>) -> Result<Option<i64>, Stop> {
        match operand {
            Some(operand) => Ok(Some(self.read(&operand)?.ordinal())),
            None => Ok(None),
        }
    }

    /// Reads a value of one cell, and returns what is printed for it.
    fn format_operand(
        &mut self,
        operand: &Operand,
        ty: TypeId,
        format: WriteFormat,
    ) -> Result<String, Stop> {
        let types = &self.header.types;

        if types.is_text(ty) {
            let value = self.read_maybe_unset(operand)?;
            let text: String = self.memory.text(value).iter().collect();
            return Ok(format.string(&text));
        }

        let value = self.read(operand)?;
        Ok(format.scalar(types, ty, value))
    }

    /// Reads all `count` characters of an array, with any zeros that pad a shorter string.
    fn read_padded(&mut self, first: MemoryRef, count: u32) -> Result<String, Stop> {
        let mut text = String::new();
        for index in 0..count {
            text.push(self.read(&first.plus(index.into()).cell())?.character());
        }
        Ok(text)
    }

    /// Takes a value of type `ty` from the input, and writes it to `to`.
    pub fn input_item(&mut self, to: &Operand, ty: TypeId) -> Result<(), Stop> {
        let types = &self.header.types;
        let value = match types.kind(ty) {
            TypeKind::Char => Value::Char(self.input_character()),
            TypeKind::Text { capacity } => {
                // One character more than the limit on strings is enough to break it.
                let max_length = capacity.map_or(self.limits.text.saturating_add(1), u64::from);
                let line = self.input.take_from_line(max_length as usize);
                self.new_text(line.into())?
            }
            _ => self.input_word(ty)?,
        };

        // A `char` takes any character of the input, but a subrange of `char` is checked.
        let is_any_char = matches!(types[ty].kind, TypeKind::Char);
        if !is_any_char && let Some((low, high)) = types.bounds(ty) {
            self.check_bounds(value, &Bounds { low, high, ty, array: None })?;
        }

        self.write(to, value)
    }

    fn input_character(&mut self) -> char {
        match self.input.take() {
            // In ISO 7185, the end of a line reads as a space.
            Some('\n') if self.header.dialect == Dialect::Iso => ' ',
            Some(ch) => ch,
            None => END_OF_TEXT,
        }
    }

    /// Takes a number or a truth value from the input. Past its end, that is 0, with a warning.
    fn input_word(&mut self, ty: TypeId) -> Result<Value, Stop> {
        let word = match self.input.take_word() {
            Some(word) => word,
            None => {
                self.warn("input".into(), Warning::EndOfInput)?;
                "0".into()
            }
        };

        let types = &self.header.types;
        let parsed =
            if ty == EXTENDED { Extended::parse(&word) } else { parse(types.kind(ty), &word) };

        parsed.ok_or_else(|| {
            let wanted = types[types.host(ty)].name.clone();
            Fault::BadInput { found: quote_in_fault(word.chars()), wanted }.into()
        })
    }
}

/// The number that a word of the input stands for, if it is one of this kind.
fn parse(kind: &TypeKind, word: &str) -> Option<Value> {
    match kind {
        TypeKind::Real => {
            let number: f64 = word.parse().ok()?;
            number.is_finite().then_some(Value::Real(number))
        }
        _ => word.parse().ok().map(Value::Integer),
    }
}
