//! Making a value fit the type that is wanted of it.
//!
//! A `role` says what the value is for, as in "a condition", and goes into any message.

use super::Checker;
use crate::front::clike::tree::{self, ExpressionKind as Syntax};
use crate::ir::Relation;
use crate::ir::arithmetic::Unary;
use crate::ir::program::{Expression, ExpressionKind};
use crate::ir::standard::{BOOLEAN, CHAR, INT64, NIL};
use crate::source::Span;
use crate::trace::{TypeId, TypeKind, Value};

impl Checker<'_> {
    /// Checks an expression whose value is to have the type `wanted`.
    pub(super) fn expression_as(
        &mut self,
        expression: &tree::Expression,
        wanted: TypeId,
        role: &str,
    ) -> Expression {
        let value = if self.ir.is_routine(wanted) {
            self.function_value(expression)
        } else {
            self.expression_for(expression, wanted, role)
        };
        self.convert(value, wanted, role)
    }

    /// Checks an expression where a value of type `wanted` is expected, but does not convert it. A
    /// list such as `[1, 2]` has no type of its own, and takes that one. `role` says what the value
    /// is for, as in "a condition", and goes into any message.
    pub(super) fn expression_for(
        &mut self,
        expression: &tree::Expression,
        wanted: TypeId,
        role: &str,
    ) -> Expression {
        let span = expression.span;

        match (&*expression.kind, &self.ir.types[wanted].kind) {
            // A flexible array gets its length at run time. It is empty while its cells are unset.
            (Syntax::List(items), &TypeKind::Flexible { element, .. }) => {
                if items.is_empty() {
                    return self.ir.filled(wanted, Value::Unset, span);
                }
                // It is made as an ordinary array of its own length, and converted from that.
                let fixed = self.ir.counted_array_type(items.len() as i64, element, span);
                self.expression_for(expression, fixed, role)
            }
            (Syntax::List(items), &TypeKind::Array { element, .. }) => {
                self.array_value(items, wanted, element, role, span)
            }
            // For an array of one element, `(7)` does as well as `[7]`.
            (Syntax::Parenthesized(only), &TypeKind::Array { element, .. })
                if self.ir.fixed_length(wanted, element) == 1 =>
            {
                self.array_value(std::slice::from_ref(only), wanted, element, role, span)
            }
            _ => self.expression(expression),
        }
    }

    /// An array from its first elements. As in C, the rest are zero.
    fn array_value(
        &mut self,
        items: &[tree::Expression],
        array: TypeId,
        element: TypeId,
        role: &str,
        span: Span,
    ) -> Expression {
        let length = self.ir.fixed_length(array, element);
        if items.len() > length {
            return self.ir.fail_element_count(role, length, items.len(), span);
        }

        let stride = self.ir.types[element].size;
        let mut parts = Vec::new();
        for (item, position) in items.iter().zip(0..) {
            parts.push((position * stride, self.expression_as(item, element, "an element")));
        }
        self.ir.aggregate(array, parts, span)
    }

    pub(super) fn convert(&mut self, value: Expression, wanted: TypeId, role: &str) -> Expression {
        if let Some(coerced) = self.coerce(&value, wanted) {
            return coerced;
        }

        let hint = if self.ir.is_routine(value.ty) && self.ir.is_routine(wanted) {
            "the two must have the same parameters and result"
        } else {
            "a variable keeps one type, even where none is written"
        };
        self.ir.convert(value, wanted, role, hint)
    }

    /// The conversions that C and JavaScript make unasked, though they may lose something. It gives
    /// `None` if none of them leads from the type of `value` to `wanted`.
    fn coerce(&mut self, value: &Expression, wanted: TypeId) -> Option<Expression> {
        use TypeKind::{Boolean, Char, Integer, Pointer, Real, Routine, Text};
        let span = value.span;

        let coerced = match (self.ir.types.kind(value.ty), self.ir.types.kind(wanted)) {
            // Anything is true that is not null, empty or zero.
            (Pointer { .. } | Routine(_), Boolean) => {
                Expression::new(ExpressionKind::IsAssigned(value.clone()), BOOLEAN, span)
            }
            (Text { .. }, Boolean) => {
                let length = self.ir.length(value.clone(), span);
                Expression::compare_with_zero(Relation::NotEqual, length, span)
            }
            (Integer { .. } | Real | Char, Boolean) => {
                Expression::compare_with_zero(Relation::NotEqual, value.clone(), span)
            }

            // Truth values and characters are small integers.
            (Boolean | Char, Integer { .. }) => {
                Expression::unary(Unary::Ord, value.clone(), INT64, span)
            }
            (Boolean | Char, Real) => Expression::unary(Unary::Float, value.clone(), wanted, span),
            (Integer { .. }, Char) => Expression::unary(Unary::Chr, value.clone(), CHAR, span),

            (Real, Integer { .. }) => {
                let truncated = Expression::unary(Unary::Trunc, value.clone(), INT64, span);
                self.ir.range_checked(truncated, wanted)
            }
            // As in C, the constant 0 is the null pointer.
            (Integer { .. }, Pointer { .. }) if value.constant() == Some(Value::Integer(0)) => {
                Expression::literal(Value::Nil, NIL, span)
            }
            _ => return None,
        };
        Some(coerced)
    }

    /// `value` as an integer or a real. A truth value or a character counts as an integer.
    pub(super) fn as_number(&mut self, value: Expression, role: &str) -> Expression {
        if self.ir.is_real(value.ty) {
            return value;
        }

        let value = self.coerce(&value, INT64).unwrap_or(value);
        self.ir.require_number(value, role)
    }

    /// `(T) x`
    pub(super) fn cast(
        &mut self,
        operand: &tree::Expression,
        ty: TypeId,
        span: Span,
    ) -> Expression {
        let value = self.expression(operand);
        if self.ir.is_ordinal(value.ty) && self.ir.is_ordinal(ty) {
            return self.ir.cast_ordinal(value, ty, span);
        }
        self.convert(value, ty, "what is cast").at(span)
    }

    pub(super) fn condition(&mut self, condition: &tree::Expression) -> Expression {
        self.expression_as(condition, BOOLEAN, "a condition")
    }

    /// An expression whose value must be known before the run.
    pub(super) fn constant(&mut self, expression: &tree::Expression) -> Expression {
        let value = self.expression(expression);
        self.ir.require_constant(value)
    }
}
