//! Operations on integers, each in the width that Free Pascal gives it on a 64-bit computer.

use std::num::ParseIntError;

use super::Checker;
use super::operator::Operands;
use super::widths::Width;
use crate::front::common::messages;
use crate::ir::arithmetic::{Binary, Unary};
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind};
use crate::ir::standard::{INT32, INT64};
use crate::ir::{Direction, Relation};
use crate::source::Span;
use crate::trace::Value;

impl Checker<'_> {
    pub(super) fn integer_literal(&mut self, digits: &str, span: Span) -> Expression {
        if let Ok(number) = parse_integer(digits) {
            return Expression::integer(number, span);
        }

        match digits.parse::<u64>() {
            Ok(number) => {
                self.wrapped(Expression::integer(number.cast_signed(), span), Width::QWORD)
            }
            Err(_) => messages::integer_too_large(&mut self.ir, span),
        }
    }

    /// `+`, `-`, `*`, `div` or `mod` of two integers.
    pub(super) fn integer_arithmetic(&self, operator: Binary, operands: Operands) -> Expression {
        let checks_overflow = self.switches(operands.span).checks_overflow;
        let is_unsigned = self.is_unsigned_operation(operator, &operands);
        let width = if is_unsigned { Width::QWORD } else { Width::INT64 };

        let operator = match operator {
            Binary::Add if !checks_overflow => Binary::WrappingAdd,
            Binary::Subtract if !checks_overflow => Binary::WrappingSubtract,
            Binary::Multiply if !checks_overflow => Binary::WrappingMultiply,
            signed if !is_unsigned => signed,
            Binary::Add => Binary::UnsignedAdd,
            Binary::Subtract => Binary::UnsignedSubtract,
            Binary::Multiply => Binary::UnsignedMultiply,
            Binary::Quotient => Binary::UnsignedQuotient,
            _ => Binary::UnsignedRemainder,
        };
        self.in_width(operator, operands, width)
    }

    /// An operation whose result has `width`. Its operands first take the sign of that.
    fn in_width(&self, operator: Binary, operands: Operands, width: Width) -> Expression {
        let Operands { left, right, span } = operands;
        let [left, right] = [left, right].map(|operand| {
            if width == Width::QWORD {
                self.with_sign(operand, width)
            } else {
                self.signed(operand)
            }
        });

        // A result on plain literals is one itself.
        let is_literal = |operand: &Expression| operand.ty == INT64 && operand.constant().is_some();
        let are_literals = is_literal(&left) && is_literal(&right);
        let ty = if are_literals { INT64 } else { self.type_of_width(width) };
        Expression::binary(operator, left, right, ty, span)
    }

    /// Whether an operation is done on `qword` values, and not on `int64` ones.
    fn is_unsigned_operation(&self, operator: Binary, operands: &Operands) -> bool {
        let Operands { left, right, span } = operands;
        let widths = self.widths_of(operands);

        if widths.contains(&Width::QWORD) {
            return match operator {
                Binary::Quotient | Binary::Remainder | Binary::Modulo => {
                    self.is_never_negative(left) && self.is_never_negative(right)
                }
                _ => !widths.contains(&Width::INT64),
            };
        }

        // The sum or the product of unsigned operands is unsigned. While it is sure to be small, it is
        // left signed. Otherwise `i + j - k` would overflow for subranges, as it does in Free Pascal.
        let are_constants = left.constant().is_some() && right.constant().is_some();
        match self.result_bits(operator, left, right) {
            Some(bits) => bits >= 64 || !self.switches(*span).checks_overflow && !are_constants,
            None => false,
        }
    }

    fn is_never_negative(&self, number: &Expression) -> bool {
        self.unsigned_bits(number).is_some()
            || number.constant().is_some_and(|constant| constant.ordinal() >= 0)
    }

    /// How many bits `number` may need, if Free Pascal takes it as unsigned.
    fn unsigned_bits(&self, number: &Expression) -> Option<u32> {
        if let ExpressionKind::Binary(operator, left, right) = &*number.kind
            && number.ty == INT64
        {
            return self.result_bits(*operator, left, right);
        }

        let width = self.width_of(number);
        (!width.is_signed).then_some(width.bits.into())
    }

    /// How many bits a sum or a product may need, if both of its operands are unsigned.
    fn result_bits(&self, operator: Binary, left: &Expression, right: &Expression) -> Option<u32> {
        match operator {
            Binary::Add => Some(self.unsigned_bits(right)?.max(self.unsigned_bits(left)?) + 1),
            Binary::Multiply => Some(self.unsigned_bits(right)? + self.unsigned_bits(left)?),
            _ => None,
        }
    }

    /// The width of an operand whose bits matter, where a small unsigned sum is the `qword` that it is.
    fn width_of_bits(&self, number: &Expression) -> Width {
        let is_unsigned_sum = number.ty == INT64
            && number.constant().is_none()
            && self.unsigned_bits(number).is_some();
        if is_unsigned_sum { Width::QWORD } else { self.width_of(number) }
    }

    /// The widths of two operands. Beside a `qword`, a small unsigned sum is one too.
    fn widths_of(&self, Operands { left, right, .. }: &Operands) -> [Width; 2] {
        let has_qword = self.is_qword(left.ty) || self.is_qword(right.ty);
        [left, right].map(|operand| {
            if has_qword { self.width_of_bits(operand) } else { self.width_of(operand) }
        })
    }

    /// `and`, `or` or `xor` of two integers.
    pub(super) fn bitwise(&self, operator: Binary, operands: Operands) -> Expression {
        let [left, right] = self.widths_of(&operands);
        let (unsigned, signed) = if left.is_signed { (right, left) } else { (left, right) };

        let width = if left.is_signed == right.is_signed {
            Width { bits: left.bits.max(right.bits), ..left }
        } else if operator != Binary::And {
            if unsigned == Width::QWORD && signed != Width::INT64 { unsigned } else { Width::INT64 }
        } else if unsigned.bits >= signed.bits.max(32) {
            // The unsigned operand masks the sign of the other, so that needs no check.
            let Operands { left, right, span } = operands;
            return Expression::binary(operator, left, right, self.type_of_width(unsigned), span);
        } else {
            Width { bits: signed.bits.max(2 * unsigned.bits), is_signed: true }
        };
        self.in_width(operator, operands, width)
    }

    /// `not` of an integer, which inverts as many bits as that has.
    pub(super) fn complement(&self, number: Expression, span: Span) -> Expression {
        let width = if self.is_signed_constant(&number) {
            Width::INT64
        } else {
            self.width_of_bits(&number)
        };

        let mask = if width.is_signed { u64::MAX } else { u64::MAX >> (64 - width.bits) };
        let mask = Expression::integer(mask.cast_signed(), span);
        Expression::binary(Binary::Xor, number, mask, self.type_of_width(width), span)
    }

    /// The compiler itself computes with such a value, in 64 bits whatever its type.
    fn is_signed_constant(&self, number: &Expression) -> bool {
        number.constant().is_some() && !self.is_qword(number.ty)
    }

    /// `shl` or `shr`. A value of up to 32 bits is shifted in a register of 32.
    pub(super) fn shift(&self, operator: Binary, operands: Operands) -> Expression {
        let Operands { left, right, span } = operands;
        let are_constants = self.is_signed_constant(&left) && right.constant().is_some();
        let own = if are_constants { Width::INT64 } else { self.width_of(&left) };
        if own.bits == 64 {
            return Expression::binary(operator, left, right, self.type_of_width(own), span);
        }

        // The processor takes only the low 5 bits of the count.
        let width = Width { bits: 32, ..own };
        let count =
            Expression::binary(Binary::And, right, Expression::integer(31, span), INT64, span);
        if operator == Binary::ShiftLeft {
            return self.wrapped(Expression::binary(operator, left, count, INT64, span), width);
        }

        // Zeros come in at bit 31, so a sign must not fill the bits above that.
        let may_keep_sign =
            own.is_signed && count.constant().is_none_or(|count| count.ordinal() == 0);
        let bits = if own.is_signed { self.wrapped(left, Width::CARDINAL) } else { left };
        let shifted = Expression::binary(operator, bits, count, self.type_of_width(width), span);
        if may_keep_sign { self.wrapped(shifted, width) } else { shifted }
    }

    pub(super) fn negated_integer(&self, number: Expression, span: Span) -> Expression {
        // The least `int64` is written as the negation of a `qword`.
        if self.is_qword(number.ty) && number.constant() == Some(Value::Integer(i64::MIN)) {
            return Expression::integer(i64::MIN, span);
        }

        let number = self.signed(number);
        if self.switches(span).checks_overflow {
            return self.ir.negated(number, span);
        }
        Expression::binary(
            Binary::WrappingSubtract,
            Expression::integer(0, span),
            number,
            INT64,
            span,
        )
    }

    /// Compares two integers, of which one at least is a `qword`.
    pub(super) fn compare_unsigned(
        &mut self,
        relation: Relation,
        operands: Operands,
    ) -> Expression {
        let Operands { left, right, span } = operands;
        let is_signed = [&left, &right].into_iter().any(|operand| {
            self.width_of(operand) == Width::INT64 && !self.is_never_negative(operand)
        });

        // Inverting the top bit puts unsigned numbers in the order of signed ones.
        let [left, right] = [left, right].map(|operand| {
            if is_signed {
                return self.signed(operand);
            }
            let operand = self.with_sign(operand, Width::QWORD);
            Expression::binary(
                Binary::Xor,
                operand,
                Expression::integer(i64::MIN, span),
                INT64,
                span,
            )
        });
        self.ir.compare(relation, left, right, span)
    }

    /// `abs` of an integer.
    pub(super) fn integer_abs(&self, number: Expression, span: Span) -> Expression {
        let width = self.width_of(&number);
        let is_constant = number.constant().is_some();
        let magnitude = Expression::unary(Unary::Abs, self.signed(number), INT64, span);

        // Only the least `longint` has no magnitude of that type.
        match width {
            _ if is_constant => magnitude,
            Width::LONGINT => self.ordinal_as(magnitude, INT32),
            Width { bits: ..32, .. } => Expression { ty: INT32, ..magnitude },
            _ => magnitude,
        }
    }

    /// `sqr` of an integer. That of a narrow one has 32 bits, and wraps round with no check.
    pub(super) fn integer_square(&mut self, number: Expression, span: Span) -> Expression {
        let width = self.width_of(&number);
        let is_unsigned = matches!(width, Width::CARDINAL | Width::QWORD);

        if is_unsigned || width == Width::INT64 && !self.switches(span).checks_overflow {
            let number = self.ir.evaluate_once(number);
            let operands = Operands { left: number.value.clone(), right: number.value, span };
            let square = self.integer_arithmetic(Binary::Multiply, operands);
            return Expression::after(number.effects, square);
        }

        let is_narrow = width != Width::INT64 && number.constant().is_none();
        let square = Expression::unary(Unary::Sqr, number, INT64, span);
        if is_narrow { self.wrapped(square, Width::LONGINT) } else { square }
    }

    /// `min` or `max` of two integers.
    pub(super) fn integer_extreme(&self, function: Builtin, operands: Operands) -> Expression {
        let Operands { left, right, span } = operands;
        let fits_longint = [&left, &right].into_iter().all(|operand| {
            let width = self.width_of(operand);
            width == Width::LONGINT || width.bits < 32
        });

        let ty = if fits_longint { INT32 } else { INT64 };
        Expression::library(function, vec![self.signed(left), self.signed(right)], ty, span)
    }

    /// The left operand, which is ordinal, as many steps further on in its own type as the right says.
    pub(super) fn stepped(&self, direction: Direction, operands: Operands) -> Expression {
        let ty = operands.left.ty;
        let sum = if self.is_qword(ty) || !self.switches(operands.span).checks_overflow {
            self.integer_arithmetic(direction.operator(), operands)
        } else {
            self.in_width(direction.operator(), operands, Width::INT64)
        };
        Expression { ty, ..self.ordinal_as(sum, ty) }
    }
}

/// Digits in any base that Pascal has a sign for. Those that fill all 64 bits are negative.
fn parse_integer(literal: &str) -> Result<i64, ParseIntError> {
    for (sign, radix) in [('$', 16), ('%', 2), ('&', 8)] {
        if let Some(digits) = literal.strip_prefix(sign) {
            return u64::from_str_radix(digits, radix).map(u64::cast_signed);
        }
    }
    literal.parse()
}
