//! The precision in which Free Pascal computes with reals: that of the finest real operand.
//!
//! A literal is a `single` if it is exact as one, and else an `extended`. So `1.0 / n` has only 7 digits,
//! and a `real` that was given 0.7 is not equal to 0.7.

use super::Checker;
use crate::front::common::messages;
use crate::ir::arithmetic::{Binary, Unary, compare};
use crate::ir::extended::Extended;
use crate::ir::library::Builtin;
use crate::ir::program::Expression;
use crate::ir::standard::{EXTENDED, INT64, REAL, SINGLE, UNKNOWN};
use crate::source::Span;
use crate::trace::{TypeId, Value};

/// Which of the two names for a real of 64 bits the program has used.
#[derive(Default)]
pub struct RealNames {
    has_real: bool,
    has_double: bool,
}

impl RealNames {
    pub fn note(&mut self, type_name: &str) {
        self.has_real |= type_name.eq_ignore_ascii_case("real");
        self.has_double |= type_name.eq_ignore_ascii_case("double");
    }
}

impl Checker<'_> {
    pub(super) fn real_literal(&mut self, digits: &str, span: Span) -> Expression {
        let Some(precise) = Extended::parse(digits) else {
            return messages::real_too_large(&mut self.ir, span);
        };

        let (shorter, ty) = if self.switches(span).has_double_literals {
            (Value::Real(precise.real()), REAL)
        } else {
            (Value::Real(f64::from(precise.real() as f32)), SINGLE)
        };
        if compare(shorter, precise).is_eq() {
            return Expression::literal(shorter, ty, span);
        }
        Expression::literal(precise, EXTENDED, span)
    }

    /// A number as one of the real type `wanted`.
    pub(super) fn real_as(&self, number: Expression, wanted: TypeId) -> Expression {
        let span = number.span;
        let number = self.signed_magnitude(number);

        match wanted {
            _ if number.ty == wanted => number,
            SINGLE => Expression::library(Builtin::Single, vec![number], SINGLE, span),
            EXTENDED => Expression::unary(Unary::ToExtended, number, EXTENDED, span),
            // The machine keeps a single as the double of the same value.
            _ if number.ty == SINGLE => number,
            _ => Expression::unary(Unary::Float, number, REAL, span),
        }
    }

    /// Two numbers, ready to be combined or compared in the precision `ty`. The machine widens an
    /// operand by itself, but an integer may have more digits than a single does.
    pub(super) fn real_operands(&self, operands: [Expression; 2], ty: TypeId) -> [Expression; 2] {
        operands.map(|operand| {
            let is_converted = ty == SINGLE || self.is_qword(operand.ty);
            if is_converted { self.real_as(operand, ty) } else { operand }
        })
    }

    /// An operation on two numbers that gives a real.
    pub(super) fn on_reals(
        &self,
        operator: Binary,
        left: Expression,
        right: Expression,
        span: Span,
    ) -> Expression {
        if left.ty == UNKNOWN || right.ty == UNKNOWN {
            return Expression::unknown(span);
        }

        let ty = self.ir.finest_real(left.ty, right.ty).unwrap_or(REAL);
        let [left, right] = self.real_operands([left, right], ty);
        rounded_to_its_type(Expression::binary(operator, left, right, ty, span))
    }

    /// A function such as `sqrt`, `sin` or `trunc`; or `abs` or `sqr` of a real.
    pub(super) fn real_function(
        &self,
        function: Unary,
        number: Expression,
        span: Span,
    ) -> Expression {
        if matches!(function, Unary::Round | Unary::Trunc) {
            return Expression::unary(function, number, INT64, span);
        }

        // The compiler itself computes with constants, and in full precision.
        let keeps_precision = matches!(function, Unary::Abs | Unary::Sqr | Unary::Sqrt)
            && self.ir.is_real(number.ty)
            && number.constant().is_none();
        let ty = if keeps_precision { number.ty } else { EXTENDED };
        rounded_to_its_type(Expression::unary(function, self.real_as(number, ty), ty, span))
    }

    /// `min` or `max` of two numbers, of which one at least is a real.
    pub(super) fn real_extreme(
        &mut self,
        function: Builtin,
        operands: [Expression; 2],
        span: Span,
    ) -> Expression {
        // Of the overloads in the unit Math, a mixed pair gets that for singles, and loses digits. A
        // `double` escapes that where a `real` does not. They are one type here, so its name decides.
        let ty = match operands.each_ref().map(|operand| operand.ty) {
            [EXTENDED, other] | [other, EXTENDED] if self.ir.is_real(other) => EXTENDED,
            [REAL, REAL] => REAL,
            [REAL, SINGLE] | [SINGLE, REAL] if self.real_names.has_double => {
                if self.real_names.has_real {
                    let message = "Free Pascal rounds this to a single if an operand is a `real`, and not a `double`";
                    self.ir.warn(span, message, "give both operands one type");
                }
                REAL
            }
            _ => SINGLE,
        };
        let operands = operands.map(|operand| self.real_as(operand, ty));
        Expression::library(function, operands.into(), ty, span)
    }
}

/// The machine computes with singles in double precision, so such a result has yet to be rounded.
fn rounded_to_its_type(result: Expression) -> Expression {
    if result.ty != SINGLE {
        return result;
    }

    let span = result.span;
    Expression::library(Builtin::Single, vec![result], SINGLE, span)
}
