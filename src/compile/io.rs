//! Input and output: one instruction for each value that is read or written.

use super::generator::Generator;
use super::instruction::{Instruction, WriteOperands, WriteValue};
use crate::ir::program::{Expression, ExpressionKind, WriteItem};
use crate::settings::Dialect;
use crate::trace::Purpose;

impl Generator<'_> {
    pub fn read_variables(&mut self, variables: &[Expression]) {
        for variable in variables {
            let place = self.register_scope(|this| this.place(variable, Purpose::Write));
            self.emit_at(variable.span, Instruction::Read(place.cell(), variable.ty));
        }
    }

    pub fn write_items(&mut self, items: &[WriteItem]) {
        let values: Vec<&Expression> = items.iter().map(|item| &item.value).collect();
        self.with_common_subexpressions(&values, |this| {
            for item in items {
                this.register_scope(|this| this.write_item(item));
            }
        });
    }

    /// Writes `value:width:decimals`.
    fn write_item(&mut self, item: &WriteItem) {
        // One instruction takes all three, so each must survive a call in the last two.
        let format: Vec<&Expression> = item.width.iter().chain(&item.decimals).collect();

        let what = self.printed_value(&item.value, &format);
        let width = item.width.as_ref().map(|width| self.value_before(width, &format));
        let decimals = item.decimals.as_ref().map(|decimals| self.value_before(decimals, &format));

        let write = WriteOperands { what, width, decimals };
        self.emit_at(item.value.span, Instruction::Write(Box::new(write)));
    }

    /// Evaluates what is to be printed. The expressions of its `format` will be evaluated after it.
    fn printed_value(&mut self, value: &Expression, format: &[&Expression]) -> WriteValue {
        if let ExpressionKind::Text(text) = &*value.kind {
            return WriteValue::Literal(text.as_str().into());
        }

        let types = &self.program.types;
        let Some(length) = types.string_length(value.ty) else {
            return WriteValue::Scalar(self.value_before(value, format), value.ty);
        };

        // Free Pascal stops at a zero only in an array that is indexed from 0.
        let first = self.place(value, Purpose::Read);
        if self.program.dialect == Dialect::Auto || types.is_zero_based(value.ty) {
            WriteValue::Characters(first, length)
        } else {
            WriteValue::Padded(first, length)
        }
    }
}
