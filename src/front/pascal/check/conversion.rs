//! Making a value fit the type that is wanted of it.
//!
//! A `role` says what the value is for, as in "a condition", and goes into any message.

use super::Checker;
use crate::front::pascal::tree;
use crate::ir::program::Expression;
use crate::ir::standard::{BOOLEAN, NIL};
use crate::settings::Dialect;
use crate::source::Span;
use crate::trace::{TypeId, TypeKind};

impl Checker<'_> {
    /// Checks an expression whose value is to have the type `wanted`.
    pub(super) fn expression_as(
        &mut self,
        expression: &tree::Expression,
        wanted: TypeId,
        role: &str,
    ) -> Expression {
        let value = if self.ir.is_routine(wanted) {
            self.routine_value(expression, wanted)
        } else {
            self.expression_for(expression, wanted, role)
        };
        self.convert(value, wanted, role)
    }

    /// Pascal converts only where nothing is lost, but for the digits of a real.
    pub(super) fn convert(&mut self, value: Expression, wanted: TypeId, role: &str) -> Expression {
        if self.ir.types.same_ordinals(value.ty, wanted) {
            return self.ordinal_as(value, wanted);
        }
        if self.ir.is_number(value.ty) && self.ir.is_real(wanted) {
            return self.real_as(value, wanted);
        }

        let hint = self.conversion_hint(value.ty, wanted);
        let value = if self.ir.types.is_text(wanted) { self.packed(value) } else { value };
        self.ir.convert(value, wanted, role, hint)
    }

    /// Converts `value`, but leaves it to whatever uses an ordinal to check its range.
    pub(super) fn convert_unchecked(
        &mut self,
        value: Expression,
        wanted: TypeId,
        role: &str,
    ) -> Expression {
        if self.ir.types.same_ordinals(value.ty, wanted) {
            return self.signed(value);
        }
        self.convert(value, wanted, role)
    }

    /// What to advise if a value of the type `found` does not fit `wanted`.
    fn conversion_hint(&self, found: TypeId, wanted: TypeId) -> &'static str {
        use TypeKind::{Boolean, Char, Enumeration, Integer, Pointer, Real, Routine, Text};
        let types = &self.ir.types;

        match (types.kind(found), types.kind(wanted)) {
            (Real, Integer { .. }) => "use round or trunc; to divide whole numbers use div, not /",
            (Integer { .. }, Boolean) => "compare it, as in n <> 0",
            (Integer { .. }, Char) => "chr gives the character with that number",
            (Char | Boolean | Enumeration { .. }, Integer { .. }) => "ord gives its number",
            (Routine(_), Routine(_)) => "the two must have the same parameters and result",
            (Pointer { .. }, Pointer { .. }) if types[found].name != types[wanted].name => {
                "a pointer to one type cannot stand for a pointer to another here"
            }
            (Text { .. }, Char) => "take one character of it, as in s[1]",
            _ if types[found].name == types[wanted].name => {
                "these are two types; name one under `type` and use it for both"
            }
            _ => "change the declaration, or the value",
        }
    }

    /// `T(x)`
    pub(super) fn cast(
        &mut self,
        operand: &tree::Expression,
        ty: TypeId,
        span: Span,
    ) -> Expression {
        let value = self.expression(operand);
        if self.ir.is_ordinal(value.ty) && self.ir.is_ordinal(ty) {
            return self.cast_ordinal(value, ty, span);
        }
        if self.takes_bytes_as_they_are(value.ty, ty) {
            let from = &self.ir.types[value.ty].name;
            let to = &self.ir.types[ty].name;
            let message = format!("a cast that reads the bytes of {from} as {to} is not supported");
            return self.ir.fail(span, message, "convert the value, or use a record with variants");
        }

        let converted = self.convert(value, ty, "what is cast").at(span);
        if self.ir.is_real(converted.ty) { Expression { ty, ..converted } } else { converted }
    }

    /// Whether a cast between these types, which are not both ordinal, converts nothing.
    fn takes_bytes_as_they_are(&self, from: TypeId, to: TypeId) -> bool {
        let is_borland = matches!(self.dialect, Dialect::Tp | Dialect::Delphi);
        let converts = self.ir.types.same(from, to)
            || from == NIL
            || self.ir.is_textual(from) && self.ir.is_textual(to)
            || self.ir.is_integer(from) && self.ir.is_real(to) && !is_borland;
        !converts && self.size_in_bytes(from) == self.size_in_bytes(to)
    }

    pub(super) fn condition(&mut self, condition: &tree::Expression) -> Expression {
        self.expression_as(condition, BOOLEAN, "a condition")
    }

    /// An expression of any ordinal type.
    pub(super) fn ordinal(&mut self, expression: &tree::Expression, role: &str) -> Expression {
        let value = self.expression(expression);
        let fits = self.ir.is_ordinal(value.ty);
        let hint = "use an integer, a character, a boolean or an enumeration";
        self.ir.require(value, fits, role, "of an ordinal type", hint)
    }

    /// An expression that is an integer or a real.
    pub(super) fn number(&mut self, expression: &tree::Expression, role: &str) -> Expression {
        let value = self.expression(expression);
        self.ir.require_number(value, role)
    }

    /// An expression whose value must be known before the run.
    pub(super) fn constant(&mut self, expression: &tree::Expression) -> Expression {
        let value = self.expression(expression);
        self.ir.require_constant(value)
    }
}
