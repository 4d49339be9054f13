//! Operators, which convert their operands as C does, or in a script as JavaScript does.

use super::Checker;
use crate::front::clike::tree::{self, BinaryOperator, UnaryOperator};
use crate::ir::Relation;
use crate::ir::arithmetic::Binary;
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind};
use crate::ir::standard::{BOOLEAN, INT64, NIL, TEXT, UNKNOWN};
use crate::source::Span;
use crate::trace::TypeId;

/// What messages call either side of an operator.
const OPERAND: &str = "an operand";

/// The two operands of an operator, checked, and the place of the whole operation.
pub struct Operands {
    pub left: Expression,
    pub right: Expression,
    pub span: Span,
}

impl Checker<'_> {
    pub(super) fn unary(
        &mut self,
        operator: UnaryOperator,
        operand: &tree::Expression,
        span: Span,
    ) -> Expression {
        let operand = self.expression(operand);
        match operator {
            UnaryOperator::Plus => self.as_number(operand, "what follows a sign").at(span),
            UnaryOperator::Minus => {
                let number = self.as_number(operand, "what follows a sign");
                self.ir.negated(number, span)
            }
            UnaryOperator::Not => {
                Expression::not(self.convert(operand, BOOLEAN, "what follows `not`"), span)
            }
            UnaryOperator::Complement => {
                let declared = operand.ty;
                let integer = self.convert(operand, INT64, "what follows `~`");
                self.ir.complement(integer, declared, span)
            }
        }
    }

    pub(super) fn binary(
        &mut self,
        operator: BinaryOperator,
        left: &tree::Expression,
        right: &tree::Expression,
        span: Span,
    ) -> Expression {
        let left = self.expression(left);
        if let BinaryOperator::Compare(relation) = operator
            && relation.is_equality()
            && matches!(*right.kind, tree::ExpressionKind::Null)
        {
            return self.ir.compare_with_nil(relation, left, span);
        }

        let right = self.expression(right);
        self.operation(operator, Operands { left, right, span })
    }

    /// Picks the meaning of an operator by the types of its operands.
    pub(super) fn operation(&mut self, operator: BinaryOperator, operands: Operands) -> Expression {
        use BinaryOperator::*;
        let left = operands.left.ty;
        let right = operands.right.ty;
        let has_string = self.ir.types.is_text(left) || self.ir.types.is_text(right);
        let has_real = self.ir.is_real(left) || self.ir.is_real(right);
        // In C, the name of an array stands for its address.
        let is_address = self.ir.is_pointer(left) || self.ir.fixed_element_type(left).is_some();

        match operator {
            Compare(relation) => self.compare(relation, operands),
            And | Or => self.logical(operator, operands),

            Add if has_string => {
                let parts = vec![self.as_printed(operands.left), self.as_printed(operands.right)];
                Expression::library(Builtin::Concat, parts, TEXT, operands.span)
            }
            Add | Subtract if is_address => {
                let message = "arithmetic on pointers is not supported";
                self.ir.fail(operands.span, message, "index an array instead")
            }
            Add => self.on_numbers(Binary::Add, operands),
            Subtract => self.on_numbers(Binary::Subtract, operands),
            Multiply => self.on_numbers(Binary::Multiply, operands),
            Mod => self.on_numbers(Binary::Remainder, operands),
            // C drops the fraction when it divides integers, and JavaScript does not.
            Divide if self.is_script || has_real => self.on_numbers(Binary::Divide, operands),
            Divide => self.on_numbers(Binary::Quotient, operands),

            BitAnd => self.on_bits(Binary::And, operands),
            BitOr => self.on_bits(Binary::Or, operands),
            Xor => self.on_bits(Binary::Xor, operands),
            ShiftRight => self.on_bits(Binary::ShiftSigned, operands),
            ShiftLeft => self.shift_left(operands),
        }
    }

    fn on_numbers(&mut self, operator: Binary, operands: Operands) -> Expression {
        let left = self.as_number(operands.left, OPERAND);
        let right = self.as_number(operands.right, OPERAND);
        self.ir.arithmetic(operator, left, right, operands.span)
    }

    fn on_bits(&mut self, operator: Binary, operands: Operands) -> Expression {
        let left = self.convert(operands.left, INT64, OPERAND);
        let right = self.convert(operands.right, INT64, OPERAND);
        self.ir.arithmetic(operator, left, right, operands.span)
    }

    fn shift_left(&mut self, operands: Operands) -> Expression {
        let wrap = self.ir.wrap_after_shift(&operands.left);
        let left = self.convert(operands.left, INT64, OPERAND);
        let right = self.convert(operands.right, INT64, OPERAND);
        self.ir.shift_left(left, right, wrap, operands.span)
    }

    fn compare(&mut self, relation: Relation, operands: Operands) -> Expression {
        let Operands { mut left, mut right, span } = operands;

        // Characters and truth values are compared as numbers, and so with numbers too.
        let is_numeric = |ty: TypeId| self.ir.is_ordinal(ty) || self.ir.is_real(ty);
        if is_numeric(left.ty) && is_numeric(right.ty) {
            left = self.as_number(left, OPERAND);
            right = self.as_number(right, OPERAND);
        }
        self.ir.compare(relation, left, right, span)
    }

    /// `&&` or `||`.
    fn logical(&mut self, operator: BinaryOperator, operands: Operands) -> Expression {
        let is_and = operator == BinaryOperator::And;
        if let Some(ty) = self.type_of_chosen_operand(operands.left.ty, operands.right.ty) {
            return self.choose_operand(operator, ty, operands);
        }

        let Operands { left, right, span } = operands;
        let role = if is_and { "an operand of `and`" } else { "an operand of `or`" };
        let left = self.convert(left, BOOLEAN, role);
        if left.ty == UNKNOWN {
            return Expression::unknown(span);
        }

        let right = self.convert(right, BOOLEAN, role);
        let ty = if right.ty == UNKNOWN { UNKNOWN } else { BOOLEAN };
        let kind =
            if is_and { ExpressionKind::And(left, right) } else { ExpressionKind::Or(left, right) };
        Expression::folded(kind, ty, span)
    }

    /// In JavaScript, `&&` and `||` give one of their operands. That can be followed here only if
    /// one type serves for both, and this is that type.
    fn type_of_chosen_operand(&self, left: TypeId, right: TypeId) -> Option<TypeId> {
        let is_plain_logic = |ty: TypeId| ty == BOOLEAN || ty == UNKNOWN;
        if !self.is_script || is_plain_logic(left) || is_plain_logic(right) {
            return None;
        }

        let ty = if self.ir.is_real(right) { right } else { self.widened(left) };
        let are_numbers = self.ir.is_number(ty) && self.ir.is_number(right);
        (are_numbers || self.ir.types.same(ty, right)).then_some(ty)
    }

    /// `a && b` as `a ? b : a`, or `a || b` as `a ? a : b`, where `a` is evaluated once.
    fn choose_operand(
        &mut self,
        operator: BinaryOperator,
        ty: TypeId,
        operands: Operands,
    ) -> Expression {
        let first = self.ir.evaluate_once(operands.left);
        let condition = self.convert(first.value.clone(), BOOLEAN, OPERAND);
        let left = self.convert(first.value, ty, OPERAND);
        let right = self.convert(operands.right, ty, OPERAND);

        let choice = if operator == BinaryOperator::And {
            ExpressionKind::Conditional(condition, right, left)
        } else {
            ExpressionKind::Conditional(condition, left, right)
        };
        Expression::after(first.effects, Expression::new(choice, ty, operands.span))
    }

    /// `condition ? then : otherwise`
    pub(super) fn conditional(
        &mut self,
        condition: &tree::Expression,
        then: &tree::Expression,
        otherwise: &tree::Expression,
        span: Span,
    ) -> Expression {
        let condition = self.condition(condition);
        let then = self.expression(then);
        let otherwise = self.expression(otherwise);

        // The first value gives the type, unless the second tells more.
        let is_second_wider = self.ir.is_real(otherwise.ty) || then.ty == NIL;
        let ty = if is_second_wider { otherwise.ty } else { self.widened(then.ty) };

        let then = self.convert(then, ty, "each of the two values");
        let otherwise = self.convert(otherwise, ty, "each of the two values");
        Expression::new(ExpressionKind::Conditional(condition, then, otherwise), ty, span)
    }

    /// The widest integer for any integer type, and any other type itself.
    fn widened(&self, ty: TypeId) -> TypeId {
        if self.ir.is_integer(ty) { INT64 } else { ty }
    }
}
