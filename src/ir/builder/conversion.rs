//! The conversions that lose nothing, and the checks that make a value fit its new type.
//!
//! A language that allows more, such as a real for an integer, does those itself first.

use super::Builder;
use crate::ir::Relation;
use crate::ir::arithmetic::Unary;
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind};
use crate::ir::standard::{BOOLEAN, CHAR, EXTENDED, INT64, NIL, SINGLE, TEXT};
use crate::source::{Span, count};
use crate::trace::{ArrayStorage, TypeId, TypeKind, Value};

impl Builder<'_> {
    /// `value` as one of type `wanted`, by the conversions that every language here makes unasked.
    /// If it cannot be that, an error is reported with `hint`, and the result has the unknown type.
    /// `role` says what the value is for, as in "a condition", and goes into any message.
    pub fn convert(
        &mut self,
        value: Expression,
        wanted: TypeId,
        role: &str,
        hint: &str,
    ) -> Expression {
        let found = value.ty;
        let span = value.span;

        // Two integer types, or two ranges of one type, differ only in their bounds.
        if self.types.same_ordinals(found, wanted) {
            return self.range_checked(value, wanted);
        }
        if found == NIL && self.is_routine(wanted) {
            return Expression { ty: wanted, ..value };
        }
        if self.is_number(found) && self.is_real(wanted) {
            return self.convert_to_real(value, wanted);
        }

        // Arrays whose bounds are known only at run time.
        if let Some(flexible) = self.convert_to_flexible(&value, wanted) {
            return flexible;
        }
        // Of those, only a dynamic array, whose elements are on the heap, is a value to be copied.
        let is_sized_at_call =
            self.types.array_storage(found).is_some_and(|home| home != ArrayStorage::Heap);
        if is_sized_at_call && self.types.same(found, wanted) {
            let message = "an array whose length is known only at the call cannot be copied whole";
            return self.fail(span, message, "copy its elements one by one");
        }

        // This comes ahead of the test for equal types, since a string may have to be cut.
        if let TypeKind::Text { capacity } = self.types[wanted].kind
            && self.is_textual(found)
        {
            return self.convert_to_string(value, capacity);
        }
        if self.types.same(found, wanted) {
            return value;
        }

        // A string, for an array of characters. A constant is padded now, and any other string is
        // spread over the cells of the array at run time.
        if let Some(length) = self.types.string_length(wanted) {
            if let Some(text) = value.constant_text() {
                return self.padded_text(text, wanted, length, role, span);
            }
            if self.types.is_text(found) {
                return Expression::new(ExpressionKind::Repacked(value), wanted, span);
            }
        }

        let wanted_name = self.types[wanted].name.clone();
        self.reject(&value, role, &wanted_name, hint)
    }

    /// Whether `value` is a variable that a parameter of type `ty` can stand for as it is. Anything
    /// else has to be converted, and so is only a value under every mode.
    pub fn can_be_aliased(&self, value: &Expression, ty: TypeId) -> bool {
        let fits = self.types.same(value.ty, ty) || self.types.same_ordinals(value.ty, ty);
        fits && value.is_variable()
    }

    /// A number as one of the real type `wanted`.
    pub(super) fn convert_to_real(&self, number: Expression, wanted: TypeId) -> Expression {
        let span = number.span;
        if wanted == SINGLE && number.ty != SINGLE {
            return Expression::library(Builtin::Single, vec![number], wanted, span);
        }

        if self.is_integer(number.ty) || number.ty == EXTENDED {
            return Expression::unary(Unary::Float, number, wanted, span);
        }
        number
    }

    /// A textual value as a string, which is cut to its `capacity` if it has one.
    fn convert_to_string(&self, value: Expression, capacity: Option<u32>) -> Expression {
        let span = value.span;
        let own_capacity = match self.types[value.ty].kind {
            TypeKind::Text { capacity } => capacity,
            _ => None,
        };
        let text = self.packed(value);

        if let Some(capacity) = capacity
            && own_capacity.is_none_or(|own| own > capacity)
        {
            let operands = vec![text, Expression::integer(capacity.into(), span)];
            return Expression::library(Builtin::Truncate, operands, TEXT, span);
        }

        // Concatenating a character alone makes a string of it.
        if self.types.host(text.ty) == CHAR {
            return Expression::library(Builtin::Concat, vec![text], TEXT, span);
        }
        text
    }

    /// A constant string as an array of `length` characters, which is filled up with zeros.
    pub(super) fn padded_text(
        &mut self,
        text: String,
        array: TypeId,
        length: u32,
        role: &str,
        span: Span,
    ) -> Expression {
        let given = text.chars().count();
        let length = length as usize;
        if given > length {
            let message = format!("this string has {given} characters, and {role} holds {length}");
            let hint = format!("shorten it by {}", count((given - length) as u64, "character"));
            return self.fail(span, message, &hint);
        }

        let padded = text + &"\0".repeat(length - given);
        Expression::new(ExpressionKind::Text(padded), array, span)
    }

    /// An array of characters as a string, which takes one cell. Any other value stays as it is.
    pub fn packed(&self, value: Expression) -> Expression {
        if self.types.string_length(value.ty).is_none() {
            return value;
        }

        let span = value.span;
        Expression::new(ExpressionKind::Repacked(value), TEXT, span)
    }

    /// Has the machine check that `value` lies within `ty`, unless it is sure to.
    pub fn range_checked(&self, value: Expression, ty: TypeId) -> Expression {
        let possible = match value.constant() {
            Some(constant) => Some((constant.ordinal(), constant.ordinal())),
            None => self.types.bounds(value.ty),
        };

        if let Some((least, greatest)) = possible
            && let Some((low, high)) = self.types.bounds(ty)
            && (least < low || greatest > high)
        {
            let span = value.span;
            return Expression::new(ExpressionKind::RangeCheck(value), ty, span);
        }
        value
    }

    /// A cast from one ordinal type to another. An integer keeps just the bits that fit.
    pub fn cast_ordinal(&self, value: Expression, ty: TypeId, span: Span) -> Expression {
        let number = Expression::unary(Unary::Ord, value, INT64, span);

        match self.types[ty].kind {
            TypeKind::Integer { low, high } => {
                // The greatest value has every bit set but the sign.
                let is_signed = low < 0;
                let sign_bits = if is_signed { 1 } else { 0 };
                let bits = high.count_ones() as u8 + sign_bits;
                Expression::library(Builtin::Wrap { bits, is_signed }, vec![number], ty, span)
            }
            TypeKind::Char => {
                let low_byte = Builtin::Wrap { bits: 8, is_signed: false };
                let code = Expression::library(low_byte, vec![number], ty, span);
                Expression::unary(Unary::Chr, code, CHAR, span)
            }
            TypeKind::Boolean => Expression::compare_with_zero(Relation::NotEqual, number, span),
            _ => Expression { ty, ..self.range_checked(number, ty) },
        }
    }

    /// Whether a pointer or a closure is not nil.
    pub fn is_assigned(&mut self, value: Expression, role: &str, span: Span) -> Expression {
        let fits = self.is_pointer(value.ty) || self.is_routine(value.ty);
        let value =
            self.require(value, fits, role, "a pointer or a routine", "only those can be nil");
        Expression::new(ExpressionKind::IsAssigned(value), BOOLEAN, span)
    }

    /// A constant of type `ty` that has `value` in each of its cells.
    pub fn filled(&self, ty: TypeId, value: Value, span: Span) -> Expression {
        if self.types.is_scalar(ty) {
            Expression::literal(value, ty, span)
        } else {
            Expression::new(ExpressionKind::Aggregate(value, Vec::new()), ty, span)
        }
    }

    /// An array or a record from some of its parts, each with its offset. The rest are zero.
    pub fn aggregate(&self, ty: TypeId, parts: Vec<(u32, Expression)>, span: Span) -> Expression {
        // An empty dynamic array has no value in its cells. A zero would be taken for an address.
        let has_arrays = self.types.contains(ty, |kind| matches!(kind, TypeKind::Flexible { .. }));
        let rest = if has_arrays { Value::Unset } else { Value::Integer(0) };
        Expression::new(ExpressionKind::Aggregate(rest, parts), ty, span)
    }
}
