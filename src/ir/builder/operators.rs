//! Arithmetic, comparisons and logic: the type that each gives, and the IR for it.

use super::Builder;
use crate::ir::Relation;
use crate::ir::arithmetic::{Binary, Unary};
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind};
use crate::ir::standard::{BOOLEAN, EXTENDED, INT64, REAL, UNKNOWN};
use crate::source::Span;
use crate::trace::{TypeId, Value};

/// Which way a step goes among the values of an ordinal type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Up,
    Down,
}

impl Direction {
    /// The operator that goes this way.
    pub fn operator(self) -> Binary {
        match self {
            Self::Up => Binary::Add,
            Self::Down => Binary::Subtract,
        }
    }
}

impl Builder<'_> {
    /// The more precise of two types of number, if either is real.
    pub fn finest_real(&self, left: TypeId, right: TypeId) -> Option<TypeId> {
        // The standard reals are numbered in order of precision.
        [left, right].into_iter().filter(|&ty| self.is_real(ty)).max_by_key(|ty| ty.0)
    }

    /// An operation on two numbers. It gives a real if either is one, or if it is a real division.
    pub fn arithmetic(
        &self,
        operator: Binary,
        left: Expression,
        right: Expression,
        span: Span,
    ) -> Expression {
        if left.ty == UNKNOWN || right.ty == UNKNOWN {
            return Expression::unknown(span);
        }

        let of_integers = if operator == Binary::Divide { REAL } else { INT64 };
        let ty = self.finest_real(left.ty, right.ty).unwrap_or(of_integers);
        Expression::binary(operator, left, right, ty, span)
    }

    /// A number with its sign changed.
    pub fn negated(&self, number: Expression, span: Span) -> Expression {
        let ty = if self.is_integer(number.ty) { INT64 } else { number.ty };
        Expression::unary(Unary::Negate, number, ty, span)
    }

    /// An integer with each bit inverted. `declared` is the type whose bits those are.
    pub fn complement(&self, integer: Expression, declared: TypeId, span: Span) -> Expression {
        let all_ones = match self.types.bounds(self.types.host(declared)) {
            Some((0, high)) => high,
            _ => -1,
        };
        Expression::binary(Binary::Xor, integer, Expression::integer(all_ones, span), INT64, span)
    }

    /// The routine that cuts a shifted `operand` back to 32 bits, if it is a variable quantity that
    /// is no wider than that. Compilers shift such a value in a 32-bit register.
    pub fn wrap_after_shift(&self, operand: &Expression) -> Option<Builtin> {
        let (low, high) = self.types.bounds(operand.ty)?;
        let is_narrow = low >= i32::MIN.into() && high <= u32::MAX.into();
        if !is_narrow || operand.constant().is_some() {
            return None;
        }
        Some(Builtin::Wrap { bits: 32, is_signed: low < 0 })
    }

    /// `left` shifted to the left, and then cut by any [`wrap`](Self::wrap_after_shift).
    pub fn shift_left(
        &self,
        left: Expression,
        right: Expression,
        wrap: Option<Builtin>,
        span: Span,
    ) -> Expression {
        let shifted = self.arithmetic(Binary::ShiftLeft, left, right, span);
        match wrap {
            Some(wrap) if shifted.ty != UNKNOWN => {
                Expression::library(wrap, vec![shifted], INT64, span)
            }
            _ => shifted,
        }
    }

    /// A mathematical function of one number, such as `abs`, `trunc` or `sin`.
    pub fn numeric_function(&self, function: Unary, number: Expression, span: Span) -> Expression {
        let ty = match function {
            Unary::Abs | Unary::Sqr | Unary::Sqrt if self.is_real(number.ty) => number.ty,
            Unary::Abs | Unary::Sqr | Unary::Round | Unary::Trunc => INT64,
            _ => EXTENDED,
        };
        Expression::unary(function, number, ty, span)
    }

    /// The lesser or the greater of two numbers, as `function` says.
    pub fn extreme(
        &self,
        function: Builtin,
        left: Expression,
        right: Expression,
        span: Span,
    ) -> Expression {
        let Some(real) = self.finest_real(left.ty, right.ty) else {
            return Expression::library(function, vec![left, right], INT64, span);
        };

        let operands = vec![self.convert_to_real(left, real), self.convert_to_real(right, real)];
        Expression::library(function, operands, real, span)
    }

    /// The next or the previous value of an ordinal type, which must have one.
    pub fn step(&self, value: Expression, direction: Direction, span: Span) -> Expression {
        let ty = if self.is_integer(value.ty) { INT64 } else { self.types.host(value.ty) };
        let one = Expression::integer(1, span);
        let stepped = Expression::binary(direction.operator(), value, one, INT64, span);
        Expression { ty, ..self.range_checked(stepped, ty) }
    }

    /// Checks and lowers a comparison of two numbers, ordinals, strings or pointers. Operands that
    /// cannot be compared are reported.
    pub fn compare(
        &mut self,
        relation: Relation,
        left: Expression,
        right: Expression,
        span: Span,
    ) -> Expression {
        // Two constant strings or characters are compared before the run.
        if let Some(left_text) = left.constant_text()
            && let Some(right_text) = right.constant_text()
        {
            let holds = relation.holds(left_text.cmp(&right_text));
            return Expression::literal(Value::Boolean(holds), BOOLEAN, span);
        }

        // A constant that is compared with an array of characters is padded to its length.
        let right = self.padded_to_match(right, left.ty);
        let left = self.padded_to_match(left, right.ty);

        // A string is compared with a string, a character or an array of characters by the run-time
        // library, which gives -1, 0 or 1. Such an array is first packed into a string.
        let has_string = self.types.is_text(left.ty) || self.types.is_text(right.ty);
        if has_string && self.is_textual(left.ty) && self.is_textual(right.ty) {
            let operands = vec![self.packed(left), self.packed(right)];
            let order = Expression::library(Builtin::CompareText, operands, INT64, span);
            return Expression::compare_with_zero(relation, order, span);
        }
        if self.are_comparable(relation, left.ty, right.ty) {
            let kind = ExpressionKind::Compare(relation, left, right);
            return Expression::folded(kind, BOOLEAN, span);
        }
        // An operand of the unknown type has had its error already.
        if left.ty == UNKNOWN || right.ty == UNKNOWN {
            return Expression::unknown(span);
        }

        let left_name = &self.types[left.ty].name;
        let right_name = &self.types[right.ty].name;
        let hint = if self.types.is_scalar(left.ty) {
            "compare values of one type"
        } else {
            "compare their parts one by one"
        };
        self.fail(span, format!("{left_name} cannot be compared with {right_name}"), hint)
    }

    /// `value` as an array of characters, if it is a constant string and `other` is such an array.
    fn padded_to_match(&mut self, value: Expression, other: TypeId) -> Expression {
        if let Some(length) = self.types.string_length(other)
            && let Some(text) = value.constant_text()
        {
            return self.padded_text(text, other, length, "the array", value.span);
        }
        value
    }

    /// Whether the machine can compare values of these types directly.
    fn are_comparable(&self, relation: Relation, left: TypeId, right: TypeId) -> bool {
        // Pointers have no order.
        if self.is_pointer(left) {
            return relation.is_equality() && self.types.same(left, right);
        }
        if let Some(length) = self.types.string_length(left) {
            return self.types.string_length(right) == Some(length);
        }
        self.is_number(left) && self.is_number(right) || self.types.same_ordinals(left, right)
    }

    /// Whether a pointer or a closure is equal to nil, or is not, as `relation` says.
    pub fn compare_with_nil(
        &mut self,
        relation: Relation,
        value: Expression,
        span: Span,
    ) -> Expression {
        let is_assigned = self.is_assigned(value, "what is compared with nil", span);
        if relation == Relation::Equal { Expression::not(is_assigned, span) } else { is_assigned }
    }
}
