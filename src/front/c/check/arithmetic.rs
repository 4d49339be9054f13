//! The operators on numbers.
//!
//! The machine computes with 64 bits. A signed result is then checked, since its overflow is
//! undefined behaviour, and an unsigned one is cut to the bits of its type.

use super::numbers::{Integer, Real};
use super::types::Type;
use super::{Checker, Operand};
use crate::front::c::tree::{self, BinaryOperator, UnaryOperator};
use crate::ir::Relation;
use crate::ir::arithmetic::{Binary, Unary};
use crate::ir::program::{Expression, ExpressionKind};
use crate::ir::standard::{BOOLEAN, INT64};
use crate::source::{Diagnostic, Span};
use crate::trace::TypeKind;

/// The relation that an operator tests, if it is a comparison.
pub fn relation(operator: BinaryOperator) -> Option<Relation> {
    Some(match operator {
        BinaryOperator::Less => Relation::Less,
        BinaryOperator::LessOrEqual => Relation::LessOrEqual,
        BinaryOperator::Greater => Relation::Greater,
        BinaryOperator::GreaterOrEqual => Relation::GreaterOrEqual,
        BinaryOperator::Equal => Relation::Equal,
        BinaryOperator::NotEqual => Relation::NotEqual,
        _ => return None,
    })
}

/// The machine's operation for an operator on two integers of one type.
fn integer_operation(operator: BinaryOperator, integer: Integer) -> Option<Binary> {
    let by_sign = |signed, unsigned| if integer.is_signed() { signed } else { unsigned };
    Some(match operator {
        BinaryOperator::Add => by_sign(Binary::Add, Binary::WrappingAdd),
        BinaryOperator::Subtract => by_sign(Binary::Subtract, Binary::WrappingSubtract),
        BinaryOperator::Multiply => by_sign(Binary::Multiply, Binary::WrappingMultiply),
        BinaryOperator::Divide => by_sign(Binary::Quotient, Binary::UnsignedQuotient),
        BinaryOperator::Remainder => by_sign(Binary::Remainder, Binary::UnsignedRemainder),
        BinaryOperator::BitAnd => Binary::And,
        BinaryOperator::BitOr => Binary::Or,
        BinaryOperator::BitXor => Binary::Xor,
        _ => return None,
    })
}

fn real_operation(operator: BinaryOperator) -> Option<Binary> {
    Some(match operator {
        BinaryOperator::Add => Binary::FloatAdd,
        BinaryOperator::Subtract => Binary::FloatSubtract,
        BinaryOperator::Multiply => Binary::FloatMultiply,
        BinaryOperator::Divide => Binary::FloatDivide,
        _ => return None,
    })
}

impl<'t> Checker<'t> {
    /// `+`, `-`, `~` or `!` before an operand.
    pub(super) fn unary(
        &mut self,
        operator: UnaryOperator,
        operand: &'t tree::Expression,
        span: Span,
    ) -> Operand {
        if operator == UnaryOperator::Not {
            let condition = self.condition(operand);
            return self.truth_value(Expression::not(condition, span));
        }

        let value = self.value_of(operand);
        if !self.types.is_number(value.ty) {
            return self.reject(&value, "the operand of this sign", "a number", "remove the sign");
        }
        let ty = self.promoted(value.ty);
        let lowered = self.lower(ty, span);

        let code = match (operator, self.types.integer(ty)) {
            (UnaryOperator::Negate, None) => {
                Expression::unary(Unary::FloatNegate, value.code, lowered, span)
            }
            (UnaryOperator::Negate, Some(integer)) if integer.is_signed() => {
                self.checked(Expression::unary(Unary::Negate, value.code, lowered, span), integer)
            }
            (UnaryOperator::Negate, Some(_)) => {
                let zero = self.integer_constant(0, ty, span);
                return self.binary(BinaryOperator::Subtract, zero, value, span);
            }
            (UnaryOperator::Complement, _) => {
                let ones = self.integer_constant(-1, Type::INT, span);
                return self.binary(BinaryOperator::BitXor, value, ones, span);
            }
            _ => value.code,
        };
        Operand::value(code, ty)
    }

    /// Any binary operator but `&&` and `||`.
    pub(super) fn binary(
        &mut self,
        operator: BinaryOperator,
        left: Operand,
        right: Operand,
        span: Span,
    ) -> Operand {
        let left = self.value(left);
        let right = self.value(right);
        if left.ty.is_error() || right.ty.is_error() {
            return Operand::error(span);
        }
        if left.ty == Type::STRING || right.ty == Type::STRING {
            return self.string_operation(operator, left, right, span);
        }
        if self.types.target(left.ty).is_some() || self.types.target(right.ty).is_some() {
            return self.pointer_operation(operator, left, right, span);
        }
        if matches!(operator, BinaryOperator::ShiftLeft | BinaryOperator::ShiftRight) {
            return self.shift(operator, left, right, span);
        }

        let Some(ty) = self.arithmetic_type(left.ty, right.ty) else {
            let faulty = if self.types.is_number(left.ty) { right } else { left };
            return self.reject(
                &faulty,
                "each operand of this operator",
                "a number",
                "use one of its parts",
            );
        };
        if self.types.real(ty).is_some()
            && relation(operator).is_none()
            && real_operation(operator).is_none()
        {
            let faulty = if self.types.real(left.ty).is_some() { left } else { right };
            return self.require_integer(faulty, "each operand of this operator");
        }

        let left = self.convert_number(left, ty).code;
        let right = self.convert_number(right, ty).code;
        if let Some(relation) = relation(operator) {
            let condition = self.compare_numbers(relation, left, right, ty, span);
            return self.truth_value(condition);
        }
        Operand::value(self.compute(operator, left, right, ty, span), ty)
    }

    /// An operation on two numbers that have been converted to the type `ty`.
    fn compute(
        &mut self,
        operator: BinaryOperator,
        left: Expression,
        right: Expression,
        ty: Type,
        span: Span,
    ) -> Expression {
        let lowered = self.lower(ty, span);
        let integer = self.types.integer(ty);
        let operation = match integer {
            Some(integer) => integer_operation(operator, integer),
            None => real_operation(operator),
        };
        let Some(operation) = operation else {
            self.ir.report(Diagnostic::internal("an operator has no operation"));
            return Expression::unknown(span);
        };

        let result = Expression::binary(operation, left, right, lowered, span);
        match (operation, integer) {
            (
                Binary::Add | Binary::Subtract | Binary::Multiply | Binary::Quotient,
                Some(integer),
            ) => self.checked(result, integer),
            (
                Binary::WrappingAdd | Binary::WrappingSubtract | Binary::WrappingMultiply,
                Some(integer),
            ) => self.wrapped(result, integer),
            _ if ty == Type::real(Real::Float) => {
                Expression::unary(Unary::ToSingle, result, lowered, span)
            }
            _ => result,
        }
    }

    fn compare_numbers(
        &mut self,
        relation: Relation,
        left: Expression,
        right: Expression,
        ty: Type,
        span: Span,
    ) -> Expression {
        let compare = |left, right| {
            Expression::folded(ExpressionKind::Compare(relation, left, right), BOOLEAN, span)
        };

        match self.types.integer(ty) {
            // Flipping the top bit of each puts unsigned numbers in the order of signed ones.
            Some(integer) if integer.is_unsigned_64() && !relation.is_equality() => {
                let flipped = |number| {
                    Expression::binary(
                        Binary::Xor,
                        number,
                        Expression::integer(i64::MIN, span),
                        INT64,
                        span,
                    )
                };
                compare(flipped(left), flipped(right))
            }
            Some(_) => compare(left, right),
            // The flags cannot show that a NaN is neither less than, equal to nor greater than.
            None => {
                let operation = match relation {
                    Relation::Less => Binary::FloatLess,
                    Relation::LessOrEqual => Binary::FloatLessOrEqual,
                    Relation::Greater => Binary::FloatGreater,
                    Relation::GreaterOrEqual => Binary::FloatGreaterOrEqual,
                    Relation::Equal | Relation::NotEqual => Binary::FloatEqual,
                };
                let holds = Expression::binary(operation, left, right, INT64, span);
                let wanted = if relation == Relation::NotEqual {
                    Relation::Equal
                } else {
                    Relation::NotEqual
                };
                Expression::compare_with_zero(wanted, holds, span)
            }
        }
    }

    /// `<<` or `>>`. As in gcc, a signed number may be shifted into its sign, and keeps that sign
    /// when it is shifted right.
    fn shift(
        &mut self,
        operator: BinaryOperator,
        number: Operand,
        count: Operand,
        span: Span,
    ) -> Operand {
        let number = self.require_integer(number, "what is shifted");
        let count = self.require_integer(count, "the count of a shift");
        let Some(integer) = self.types.integer(number.ty).map(Integer::promoted) else {
            return Operand::error(span);
        };

        let ty = Type::integer(integer);
        let lowered = self.lower(ty, span);
        let count = self.checked_shift_count(count.code, integer);
        let shifted = |operation| Expression::binary(operation, number.code, count, lowered, span);

        let code = match operator {
            BinaryOperator::ShiftLeft => self.wrapped(shifted(Binary::ShiftLeft), integer),
            _ if integer.is_signed() => shifted(Binary::ShiftSigned),
            _ => shifted(Binary::ShiftRight),
        };
        Operand::value(code, ty)
    }

    /// A shift by less than nothing, or by all the bits, is undefined behaviour.
    fn checked_shift_count(&mut self, count: Expression, shifted: Integer) -> Expression {
        let high = i64::from(shifted.bits() - 1);
        if count.constant().is_some_and(|count| (0..=high).contains(&count.ordinal())) {
            return count;
        }

        let span = count.span;
        let name = format!("a shift of {}", shifted.name());
        let range = self.ir.new_type(name, 1, TypeKind::Integer { low: 0, high });
        Expression::new(ExpressionKind::RangeCheck(count), range, span)
    }
}
