//! Operators. Several mean one thing for numbers, and another for sets, strings or booleans.

use super::Checker;
use super::names::Symbol;
use crate::front::pascal::tree::{self, BinaryOperator, ExpressionKind as Syntax, UnaryOperator};
use crate::ir::Relation;
use crate::ir::arithmetic::Binary;
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind};
use crate::ir::standard::{BOOLEAN, EXTENDED, INT64, UNKNOWN};
use crate::settings::Dialect;
use crate::source::Span;
use crate::trace::TypeId;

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
                if self.ir.is_integer(number.ty) {
                    return self.negated_integer(number, span);
                }
                self.ir.negated(number, span)
            }
            UnaryOperator::Not => {
                let operand = self.expression(operand);
                if self.ir.is_integer(operand.ty) {
                    return self.complement(operand, span);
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
        // `-a ** b` is `-(a ** b)` in every dialect.
        let is_iso_mod = operator == BinaryOperator::Mod && self.dialect == Dialect::Iso;
        if let Syntax::Unary(UnaryOperator::Minus, unsigned) = &*left.kind
            && (is_iso_mod || operator == BinaryOperator::Power)
        {
            let result = self.binary(operator, unsigned, right, span);
            return self.ir.negated(result, span);
        }

        // The bare name of a closure is usually a call, but not where it is compared with nil.
        if let BinaryOperator::Compare(relation) = operator
            && relation.is_equality()
            && matches!(*right.kind, Syntax::Nil)
        {
            let value = self.uncalled(left);
            return self.compare_with_nil(relation, value, span);
        }

        if let BinaryOperator::Compare(_) = operator
            && [left, right].into_iter().any(|operand| self.is_address_of_routine(operand))
        {
            let message = "comparing one routine with another is not supported";
            return self.ir.fail(span, message, "a routine can be compared only with nil");
        }

        let left = self.expression(left);
        let right = self.expression(right);
        self.operation(operator, Operands { left, right, span })
    }

    fn is_address_of_routine(&self, operand: &tree::Expression) -> bool {
        let Syntax::AddressOf(name) = &*operand.kind else { return false };
        matches!(self.symbol_of(name), Some(Symbol::Routine(_)))
    }

    /// Compares a pointer, a closure or a dynamic array with nil. An array is nil if it is empty.
    pub(super) fn compare_with_nil(
        &mut self,
        relation: Relation,
        value: Expression,
        span: Span,
    ) -> Expression {
        if self.ir.is_dynamic_array(value.ty) {
            return Expression::compare_with_zero(relation, self.ir.length(value, span), span);
        }
        self.ir.compare_with_nil(relation, value, span)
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

            Add if are_textual => {
                self.concatenate(vec![operands.left, operands.right], operands.span)
            }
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
            ShiftLeft => self.on_integers(Binary::ShiftLeft, "shl", operands),
            ShiftRight => self.on_integers(Binary::ShiftRight, "shr", operands),

            // These work on the bits of integers, and on booleans.
            And if are_integers => self.on_integers(Binary::And, "and", operands),
            And => self.on_booleans(Binary::And, "and", operands),
            Or if are_integers => self.on_integers(Binary::Or, "or", operands),
            Or => self.on_booleans(Binary::Or, "or", operands),
            // On booleans, `xor` is `<>`.
            Xor if self.ir.types.host(left) == BOOLEAN => {
                self.compare(Relation::NotEqual, operands)
            }
            Xor => self.on_integers(Binary::Xor, "xor", operands),
        }
    }

    fn compare(&mut self, relation: Relation, operands: Operands) -> Expression {
        let types = [operands.left.ty, operands.right.ty];
        let are_integers = types.iter().all(|&ty| self.ir.is_integer(ty));
        if are_integers && types.iter().any(|&ty| self.is_qword(ty)) {
            return self.compare_unsigned(relation, operands);
        }

        let Operands { left, right, span } = operands;
        let are_numbers = types.iter().all(|&ty| self.ir.is_number(ty));
        let [left, right] = match self.ir.finest_real(left.ty, right.ty) {
            Some(ty) if are_numbers => self.real_operands([left, right], ty),
            _ => self.comparable_texts([left, right]),
        };
        self.ir.compare(relation, left, right, span)
    }

    fn on_numbers(&mut self, operator: Binary, sign: &str, operands: Operands) -> Expression {
        if self.ir.is_pointer(operands.left.ty) {
            return self.refuse_pointer_arithmetic(operands.span);
        }

        let role = format!("an operand of `{sign}`");
        let left = self.ir.require_number(operands.left, &role);
        let right = self.ir.require_number(operands.right, &role);
        let span = operands.span;

        let are_integers = self.ir.is_integer(left.ty) && self.ir.is_integer(right.ty);
        if are_integers && operator != Binary::Divide {
            return self.integer_arithmetic(operator, Operands { left, right, span });
        }
        self.on_reals(operator, left, right, span)
    }

    pub(super) fn refuse_pointer_arithmetic(&mut self, span: Span) -> Expression {
        let hint =
            "to use what it points to, write ^ after it; to go through an array, keep an index";
        self.ir.fail(span, "arithmetic on pointers is not supported", hint)
    }

    fn power(&mut self, ty: TypeId, Operands { left, right, span }: Operands) -> Expression {
        const ROLE: &str = "an operand of `**`";
        let operands = [left, right].map(|operand| {
            let number = self.ir.require_number(operand, ROLE);
            self.convert(number, ty, ROLE)
        });
        Expression::library(Builtin::Power, operands.into(), ty, span)
    }

    fn on_integers(&mut self, operator: Binary, word: &str, operands: Operands) -> Expression {
        let left = self.require_integer(operands.left, word);
        let right = self.require_integer(operands.right, word);
        if left.ty == UNKNOWN || right.ty == UNKNOWN {
            return Expression::unknown(operands.span);
        }

        let operands = Operands { left, right, span: operands.span };
        match operator {
            Binary::And | Binary::Or | Binary::Xor => self.bitwise(operator, operands),
            Binary::ShiftLeft | Binary::ShiftRight => self.shift(operator, operands),
            _ => self.integer_arithmetic(operator, operands),
        }
    }

    fn require_integer(&mut self, operand: Expression, word: &str) -> Expression {
        let fits = self.ir.is_integer(operand.ty);
        let role = format!("an operand of `{word}`");
        let hint = "divide reals with /, or use round or trunc";
        self.ir.require(operand, fits, &role, "integer", hint)
    }

    /// `and` or `or`.
    fn on_booleans(&mut self, operator: Binary, word: &str, operands: Operands) -> Expression {
        let role = format!("an operand of `{word}`");
        let hint = "put each comparison in parentheses: (a < b) and (c < d)";

        // Missing parentheses make both operands wrong, and one message does for that.
        let left = self.require_boolean(operands.left, &role, hint);
        if left.ty == UNKNOWN {
            return Expression::unknown(operands.span);
        }

        let right = self.require_boolean(operands.right, &role, hint);
        let ty = if right.ty == UNKNOWN { UNKNOWN } else { BOOLEAN };
        if !self.switches(operands.span).evaluates_fully {
            let join =
                if operator == Binary::And { ExpressionKind::And } else { ExpressionKind::Or };
            return Expression::folded(join(left, right), ty, operands.span);
        }

        // Under `{$B+}` both operands are evaluated, and their truth values are combined as bits.
        Expression::binary(operator, left, right, ty, operands.span)
    }

    fn require_boolean(&mut self, value: Expression, role: &str, hint: &str) -> Expression {
        let fits = self.ir.types.host(value.ty) == BOOLEAN;
        self.ir.require(value, fits, role, "boolean", hint)
    }
}
