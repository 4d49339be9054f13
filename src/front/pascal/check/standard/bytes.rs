//! `sizeof` and `fillchar`, which take a value as its bytes. The machine has cells and no bytes, so
//! these work out what Free Pascal would do.

use crate::front::pascal::check::Checker;
use crate::front::pascal::tree;
use crate::ir::arithmetic::Binary;
use crate::ir::program::{Expression, StatementKind};
use crate::ir::standard::{TEXT, UNKNOWN};
use crate::source::Span;
use crate::trace::{ArrayStorage, TypeId, TypeKind, Value};

impl Checker<'_> {
    /// `sizeof` of a type, a variable or a constant, which `value` stands for.
    pub(super) fn size_of(&mut self, value: Expression, span: Span) -> Expression {
        // The elements of a dynamic array are not part of it, but those of an open array are.
        if let TypeKind::Flexible { ref indexes, element, home } = self.ir.types[value.ty].kind
            && home != ArrayStorage::Heap
        {
            if indexes.len() > 1 {
                let message = "sizeof is not supported for an array with several varying bounds";
                return self.ir.fail(
                    span,
                    message,
                    "multiply the size of an element by the lengths",
                );
            }
            let element_size = Expression::integer(self.size_in_bytes(element), span);
            let length = self.ir.length(value, span);
            return self.ir.arithmetic(Binary::Multiply, length, element_size, span);
        }

        let bytes = match value.constant_text() {
            _ if value.ty == UNKNOWN => 0,
            Some(text) if value.ty == TEXT => text.len() as i64,
            _ if self.ir.is_integer(value.ty) => (self.width_of(&value).bits / 8).into(),
            _ => self.size_in_bytes(value.ty),
        };
        if bytes == i64::from(u32::MAX) {
            return self.ir.fail(
                span,
                "a size of 4 GiB or more is not supported",
                "use a smaller type",
            );
        }
        Expression::integer(bytes, span)
    }

    /// `fillchar(variable, count, byte)`. Only a whole variable can be filled, and only with what
    /// each of its cells can then be told to hold.
    pub(super) fn fill_char(
        &mut self,
        variable: &tree::Expression,
        count: &tree::Expression,
        byte: &tree::Expression,
        span: Span,
    ) -> Option<StatementKind> {
        let target = self.target(variable, "filled");
        let count = self.expression(count);
        let byte = self.expression(byte);

        if let Some(value) = self.filling(target.ty, &count, &byte) {
            let value = self.ir.filled(target.ty, value, span);
            return Some(StatementKind::Assign { target, value });
        }

        if ![target.ty, count.ty, byte.ty].contains(&UNKNOWN) {
            let message = "fillchar is supported only on a whole variable, and with a constant";
            self.ir.error(span, message, "write fillchar(x, sizeof(x), 0), or a loop");
        }
        None
    }

    /// What each cell of a variable of type `ty` holds once `fillchar` has set `count` of its bytes
    /// to `byte`. The machine has cells and no bytes, so this can be told only if both are
    /// constants and the whole variable is filled. It gives `None` otherwise, and if the bytes make
    /// no value.
    fn filling(&self, ty: TypeId, count: &Expression, byte: &Expression) -> Option<Value> {
        let is_whole = count.constant() == Some(Value::Integer(self.size_in_bytes(ty)));
        // The cells of an array with bounds set at run time hold an address, and not its elements.
        let has_flexible_arrays =
            self.ir.types.contains(ty, |kind| matches!(kind, TypeKind::Flexible { .. }));
        if !is_whole || has_flexible_arrays {
            return None;
        }

        let mut element = ty;
        while let Some(inner) = self.ir.fixed_element_type(element) {
            element = inner;
        }

        // Zero bytes make a zero of any type. Other bytes make a value only of an ordinal.
        let byte = byte.constant()?.ordinal() as u8;
        let Some((low, high)) = self.ir.types.bounds(element) else {
            return (byte == 0).then_some(Value::Integer(0));
        };

        // Shifting keeps as many of the repeated bytes as an element has, and extends any sign.
        let repeated = [byte; 8];
        let unused_bits = 64 - 8 * self.size_in_bytes(element);
        let ordinal = if low < 0 {
            i64::from_ne_bytes(repeated) >> unused_bits
        } else {
            (u64::from_ne_bytes(repeated) >> unused_bits) as i64
        };

        // Zero is let through even for a subrange that lacks it.
        let is_valid = byte == 0 || self.is_qword(element) || (low..=high).contains(&ordinal);
        is_valid.then(|| self.ir.types.value_of_ordinal(element, ordinal))
    }
}
