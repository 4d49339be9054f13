//! Calls of the run-time library. What needs nothing of the machine is in `check/library/`.

use super::format::Format;
use super::{Machine, Sink, Stop};
use crate::compile::instruction::Operand;
use crate::ir::library::{Builtin, Datum};
use crate::trace::{Fault, Value};

impl<S: Sink> Machine<'_, S> {
    pub(super) fn library(
        &mut self,
        function: Builtin,
        operands: &[Operand],
    ) -> Result<Value, Stop> {
        let mut data = Vec::with_capacity(operands.len());
        for (at, operand) in operands.iter().enumerate() {
            let value = if function.may_be_unset(at) {
                self.read_quietly(operand)?
            } else {
                self.read(operand)?
            };
            data.push(match value {
                Value::Text(_) if function != Builtin::Load => Datum::Text(self.memory.text(value)),
                _ => Datum::Cell(value),
            });
        }
        if !matches!(function, Builtin::Length | Builtin::Letter) {
            self.charge(data.iter().map(|datum| datum.text().len() as u64 / 8).sum())?;
        }
        let cell = |at: usize| data.get(at).map(Datum::cell).unwrap_or_default();
        let result = match function {
            Builtin::Load => {
                self.loads[cell(0).ordinal() as usize] = cell(1);
                return Ok(Value::Nil);
            }
            Builtin::Message | Builtin::ClassName => {
                let exception = self.exception(&Operand::Immediate(cell(0)))?;
                match (function, self.loads[cell(0).ordinal() as usize]) {
                    (Builtin::ClassName, _) => Datum::of(&self.header.types[exception.class].name),
                    (_, Value::Unset) => Datum::of(&exception.message),
                    (_, load) => return Ok(load),
                }
            }
            Builtin::Spell(ty) => {
                let [width, decimals] =
                    [1, 2].map(|at| data.get(at).map(|number| number.cell().ordinal()));
                if width.is_some_and(|width| width > 0 && width as u64 > self.limits.text) {
                    return Err(Fault::MaxStrings { limit: self.limits.text }.into());
                }
                Datum::of(&Format { dialect: self.header.dialect, width, decimals }.scalar(
                    &self.header.types,
                    ty,
                    cell(0),
                ))
            }
            Builtin::Random => {
                // Knuth's generator for MMIX, so that every run and every platform has the same numbers.
                self.seed = self
                    .seed
                    .wrapping_mul(6_364_136_223_846_793_005)
                    .wrapping_add(1_442_695_040_888_963_407);
                let fraction = (self.seed >> 11) as f64 / (1_u64 << 53) as f64;
                return Ok(if data.is_empty() {
                    Value::Real(fraction)
                } else {
                    Value::Integer((fraction * cell(0).real()) as i64)
                });
            }
            Builtin::Tick => {
                self.ticks += 1;
                return Ok(Value::Integer(self.ticks - 1));
            }
            _ => function.apply(&data, self.limits.text)?,
        };
        match result {
            Datum::Cell(value) => Ok(value),
            Datum::Text(text) => self.new_text(text),
        }
    }
}
