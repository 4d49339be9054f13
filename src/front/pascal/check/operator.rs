//! Operators. Several mean one thing for numbers, and another for sets, strings or booleans.

use super::Checker;
use crate::front::pascal::tree::{self, BinaryOperator, ExpressionKind as Syntax, UnaryOperator};
use crate::ir::Relation;
use crate::ir::arithmetic::{Binary, Unary};
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind};
use crate::ir::standard::{BOOLEAN, EXTENDED, INT64, TEXT, UNKNOWN};
use crate::settings::Dialect;
use crate::source::Span;
use crate::trace::{TypeId, TypeKind};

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
        match operator {
            UnaryOperator::Plus => self.number(operand, "what follows a sign").at(span),
            UnaryOperator::Minus => {
                let number = self.number(operand, "what follows a sign");
                self.ir.negated(number, span)
            }
            UnaryOperator::Not => {
                let operand = self.expression(operand);
                let ty = operand.ty;
                if self.ir.is_integer(ty) {
                    return self.ir.complement(operand, ty, span);
                }

                let hint = "put a comparison in parentheses: not (a < b)";
                Expression::not(self.require_boolean(operand, "what follows `not`", hint), span)
            }
        }
    }

    /// Checks and lowers `left operator right`. Two cases depend on how the operands are written,
    /// and are dealt with here. The rest depend only on their types.
    pub(super) fn binary(
        &mut self,
        operator: BinaryOperator,
        left: &tree::Expression,
        right: &tree::Expression,
        span: Span,
    ) -> Expression {
        // The parser binds a sign tighter than `mod`, but ISO 7185 reads `-a mod b` as
        // `-(a mod b)`. That matters only for ISO's own `mod`, whose result is never negative.
        if let Syntax::Unary(UnaryOperator::Minus, unsigned) = &*left.kind
            && operator == BinaryOperator::Mod
            && self.dialect == Dialect::Iso
        {
            let modulo = self.binary(operator, unsigned, right, span);
            return Expression::unary(Unary::Negate, modulo, INT64, span);
        }

        // The bare name of a closure is usually a call, but not where it is compared with nil.
        if let BinaryOperator::Compare(relation) = operator
            && relation.is_equality()
            && matches!(*right.kind, Syntax::Nil)
        {
            let value = self.uncalled(left);
            return self.ir.compare_with_nil(relation, value, span);
        }

        let left = self.expression(left);
        let right = self.expression(right);
        self.operation(operator, Operands { left, right, span })
    }

    /// Picks the meaning of an operator by the types of its operands.
    pub(super) fn operation(&mut self, operator: BinaryOperator, operands: Operands) -> Expression {
        use BinaryOperator::*;
        let left = operands.left.ty;
        let right = operands.right.ty;
        if self.is_set(left) || self.is_set(right) {
            return self.on_sets(operator, operands);
        }

        let are_integers = self.ir.is_integer(left) && self.ir.is_integer(right);
        let are_textual = self.ir.is_textual(left) && self.ir.is_textual(right);
        let is_iso = self.dialect == Dialect::Iso;

        match operator {
            // These need a set, and neither operand is one, so `on_sets` refuses them.
            In | SymmetricDifference => self.on_sets(operator, operands),
            Compare(relation) => self.compare(relation, operands),

            Add if are_textual => self.concatenate(operands),
            Add => self.on_numbers(Binary::Add, "+", operands),
            Subtract => self.on_numbers(Binary::Subtract, "-", operands),
            Multiply => self.on_numbers(Binary::Multiply, "*", operands),
            Divide => self.on_numbers(Binary::Divide, "/", operands),
            Power => self.power(if are_integers { INT64 } else { EXTENDED }, operands),

            Div => self.on_integers(Binary::Quotient, "div", operands),
            // ISO's `mod` is never negative. That of the other dialects has the sign of the
            // dividend.
            Mod if is_iso => self.on_integers(Binary::Modulo, "mod", operands),
            Mod => self.on_integers(Binary::Remainder, "mod", operands),
            ShiftLeft => self.shift_left(operands),
            ShiftRight => self.shift_right(operands),

            // These work on the bits of integers, and on booleans.
            And if are_integers => self.on_integers(Binary::And, "and", operands),
            And => self.on_booleans(ExpressionKind::And, "and", operands),
            Or if are_integers => self.on_integers(Binary::Or, "or", operands),
            Or => self.on_booleans(ExpressionKind::Or, "or", operands),
            // On booleans, `xor` is `<>`.
            Xor if self.ir.types.host(left) == BOOLEAN => {
                self.compare(Relation::NotEqual, operands)
            }
            Xor => self.on_integers(Binary::Xor, "xor", operands),
        }
    }

    fn compare(&mut self, relation: Relation, operands: Operands) -> Expression {
        self.ir.compare(relation, operands.left, operands.right, operands.span)
    }

    fn concatenate(&self, Operands { left, right, span }: Operands) -> Expression {
        let parts = vec![self.ir.packed(left), self.ir.packed(right)];
        Expression::library(Builtin::Concat, parts, TEXT, span)
    }

    fn on_numbers(&mut self, operator: Binary, sign: &str, operands: Operands) -> Expression {
        let role = format!("an operand of `{sign}`");
        let left = self.ir.require_number(operands.left, &role);
        let right = self.ir.require_number(operands.right, &role);
        self.ir.arithmetic(operator, left, right, operands.span)
    }

    fn power(&mut self, ty: TypeId, Operands { left, right, span }: Operands) -> Expression {
        let base = self.ir.require_number(left, "an operand of `**`");
        let exponent = self.ir.require_number(right, "an operand of `**`");
        Expression::library(Builtin::Power, vec![base, exponent], ty, span)
    }

    fn on_integers(&mut self, operator: Binary, word: &str, operands: Operands) -> Expression {
        let left = self.require_integer(operands.left, word);
        let right = self.require_integer(operands.right, word);
        self.ir.arithmetic(operator, left, right, operands.span)
    }

    fn shift_left(&mut self, Operands { left, right, span }: Operands) -> Expression {
        let wrap = self.ir.wrap_after_shift(&left);
        let left = self.require_integer(left, "shl");
        let right = self.require_integer(right, "shl");
        self.ir.shift_left(left, right, wrap, span)
    }

    fn shift_right(&mut self, Operands { left, right, span }: Operands) -> Expression {
        let mut left = self.require_integer(left, "shr");
        let right = self.require_integer(right, "shr");

        // Zeros come in at bit 31 of a narrow value, so its sign must not fill the bits above that.
        if let Some(Builtin::Wrap { bits, is_signed: true }) = self.ir.wrap_after_shift(&left) {
            let unsigned = Builtin::Wrap { bits, is_signed: false };
            left = Expression::library(unsigned, vec![left], INT64, span);
        }
        self.ir.arithmetic(Binary::ShiftRight, left, right, span)
    }

    fn require_integer(&mut self, operand: Expression, word: &str) -> Expression {
        let fits = self.ir.is_integer(operand.ty);
        let role = format!("an operand of `{word}`");
        let hint = "divide reals with /, or use round or trunc";
        self.ir.require(operand, fits, &role, "integer", hint)
    }

    /// `and` or `or`, which `join` makes.
    fn on_booleans(
        &mut self,
        join: fn(Expression, Expression) -> ExpressionKind,
        word: &str,
        operands: Operands,
    ) -> Expression {
        let role = format!("an operand of `{word}`");
        let hint = "put each comparison in parentheses: (a < b) and (c < d)";

        // Missing parentheses make both operands wrong, and one message does for that.
        let left = self.require_boolean(operands.left, &role, hint);
        if left.ty == UNKNOWN {
            return Expression::unknown(operands.span);
        }

        let right = self.require_boolean(operands.right, &role, hint);
        let ty = if right.ty == UNKNOWN { UNKNOWN } else { BOOLEAN };
        Expression::folded(join(left, right), ty, operands.span)
    }

    fn require_boolean(&mut self, value: Expression, role: &str, hint: &str) -> Expression {
        let fits = self.ir.types.host(value.ty) == BOOLEAN;
        self.ir.require(value, fits, role, "boolean", hint)
    }

    fn is_set(&self, ty: TypeId) -> bool {
        matches!(self.ir.types[ty].kind, TypeKind::Set { .. })
    }

    fn on_sets(&mut self, operator: BinaryOperator, operands: Operands) -> Expression {
        let Operands { left, right, span } = operands;
        if left.ty == UNKNOWN || right.ty == UNKNOWN {
            return Expression::unknown(span);
        }

        let left_type = left.ty;
        let right_type = right.ty;
        if self.fits_set_operator(operator, left_type, right_type)
            && let Some(result) = self.set_operation(operator, Operands { left, right, span })
        {
            return result;
        }

        let left_name = &self.ir.types[left_type].name;
        let right_name = &self.ir.types[right_type].name;
        let message = format!("this operator does not take {left_name} and {right_name}");
        let hint = "two sets of one type take + - * >< = <> <= >=, and a member takes `in`";
        self.ir.fail(span, message, hint)
    }

    /// `in` takes a member and a set, and the other operators take two sets of one type.
    fn fits_set_operator(&self, operator: BinaryOperator, left: TypeId, right: TypeId) -> bool {
        let types = &self.ir.types;
        let TypeKind::Set { element } = types[right].kind else {
            return false;
        };

        if operator != BinaryOperator::In {
            return types.same(left, right);
        }
        self.ir.is_ordinal(left) && element.is_none_or(|element| types.same_ordinals(left, element))
    }

    /// The call that does an operation on sets, if sets have that operator.
    fn set_operation(&self, operator: BinaryOperator, operands: Operands) -> Option<Expression> {
        use BinaryOperator::{Add, Compare, In, Multiply, Subtract, SymmetricDifference};
        let Operands { left, right, span } = operands;

        // `[]` has no type of member, so the other operand gives the result its type.
        let is_left_empty = matches!(self.ir.types[left.ty].kind, TypeKind::Set { element: None });
        let set_type = if is_left_empty { right.ty } else { left.ty };

        let (function, ty) = match operator {
            In => (Builtin::In, BOOLEAN),
            Add => (Builtin::Union, set_type),
            Subtract => (Builtin::Difference, set_type),
            Multiply => (Builtin::Intersection, set_type),
            SymmetricDifference => (Builtin::SymmetricDifference, set_type),
            Compare(Relation::LessOrEqual) => (Builtin::Subset, BOOLEAN),
            // `a >= b` says that `b` is a subset of `a`.
            Compare(Relation::GreaterOrEqual) => {
                return Some(Expression::library(
                    Builtin::Subset,
                    vec![right, left],
                    BOOLEAN,
                    span,
                ));
            }
            // A set is kept as the string of its members in order, so equal sets are equal strings.
            Compare(relation) if relation.is_equality() => {
                let order =
                    Expression::library(Builtin::CompareText, vec![left, right], INT64, span);
                return Some(Expression::compare_with_zero(relation, order, span));
            }
            _ => return None,
        };
        Some(Expression::library(function, vec![left, right], ty, span))
    }
}
