//! The instructions that read and print.

use super::format::Format;
use super::{Machine, Sink, Stop, list_directed};
use crate::compile::instruction::{Bounds, Operand, Place, Printed, Write};
use crate::settings::Dialect;
use crate::trace::{Event, Fault, TypeId, TypeKind, Value, Warning};

impl<S: Sink> Machine<'_, S> {
    pub(super) fn print(&mut self, text: String) -> Result<(), Stop> {
        self.printed += text.len() as u64;
        if self.printed > self.limits.text {
            return Err(Fault::MaxText { limit: self.limits.text }.into());
        }
        self.send(Event::Output { text })
    }

    pub(super) fn print_item(&mut self, write: &Write) -> Result<(), Stop> {
        let mut number = |operand: &Option<Operand>| {
            operand.as_ref().map(|n| self.read(n).map(Value::ordinal)).transpose()
        };
        let (width, decimals) = (number(&write.width)?, number(&write.decimals)?);
        if width.is_some_and(|width| width > 0 && width as u64 > self.limits.text) {
            return Err(Fault::MaxText { limit: self.limits.text }.into());
        }
        let format = Format { dialect: self.header.dialect, width, decimals };
        let text = match &write.what {
            Printed::Scalar(operand, ty) if self.header.types.is_text(*ty) => {
                let text = self.read_quietly(operand)?;
                format.string(&self.memory.text(text).iter().collect::<String>())
            }
            Printed::Scalar(operand, ty) if self.is_list_directed => {
                list_directed::spell(self.header.types.kind(*ty), self.read(operand)?)
            }
            Printed::Scalar(operand, ty) => {
                format.scalar(&self.header.types, *ty, self.read(operand)?)
            }
            Printed::Literal(text) => format.string(text),
            Printed::Characters(first, count) => format.string(&self.characters(*first, *count)?),
            Printed::Padded(first, count) => {
                let cells = (0..*count).map(|at| self.read(&first.plus(at.into()).cell()));
                format.string(
                    &cells.map(|cell| cell.map(Value::character)).collect::<Result<String, _>>()?,
                )
            }
        };
        self.print(text)
    }

    /// An array of characters, up to the zero that pads a shorter string.
    pub(super) fn characters(&mut self, first: Place, count: u32) -> Result<String, Stop> {
        let mut text = String::new();
        for at in 0..count {
            match self.read(&first.plus(at.into()).cell())?.character() {
                '\0' => break,
                letter => text.push(letter),
            }
        }
        Ok(text)
    }

    pub(super) fn read_into(&mut self, to: &Operand, ty: TypeId) -> Result<(), Stop> {
        /// What Free Pascal reads as a character at the end of the input.
        const END_OF_TEXT: char = '\u{1a}';
        let types = &self.header.types;
        let form = types.kind(ty);
        let value = match form {
            TypeKind::Char => Value::Char(match self.input.take() {
                Some('\n') if self.header.dialect == Dialect::Iso => ' ',
                letter => letter.unwrap_or(END_OF_TEXT),
            }),
            TypeKind::Text { capacity } => {
                let most = capacity.map_or(self.limits.text.saturating_add(1), u64::from) as usize;
                let line = std::iter::from_fn(|| {
                    self.input.peek().filter(|&next| next != '\n').and_then(|_| self.input.take())
                });
                let text = line.take(most).collect();
                self.new_text(text)?
            }
            _ => {
                let word = self.input.word(self.is_list_directed);
                if word.is_none() {
                    self.warn("input".into(), Warning::EndOfInput)?;
                }
                let word = word.unwrap_or_else(|| "0".into());
                let number = match form {
                    _ if self.is_list_directed => list_directed::parse(form, &word),
                    TypeKind::Real => {
                        word.parse().ok().filter(|x: &f64| x.is_finite()).map(Value::Real)
                    }
                    _ => word.parse().ok().map(Value::Integer),
                };
                let wanted = || types[types.host(ty)].name.clone();
                number.ok_or_else(|| Fault::BadInput {
                    found: word.chars().take(40).collect(),
                    wanted: wanted(),
                })?
            }
        };
        if let Some((low, high)) =
            types.bounds(ty).filter(|_| !matches!(types[ty].kind, TypeKind::Char))
        {
            self.check(value, &Bounds { low, high, ty, array: None })?;
        }
        self.write(to, value)
    }
}
