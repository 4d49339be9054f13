//! Operators: the types that they take and give, and their value where that is constant.

use super::arithmetic::{Binary, Outcome, Unary, compare};
use super::conversion::literal;
use super::program::{Expression, ExpressionKind};
use super::standard::{BOOLEAN, REAL, TEXT, UNKNOWN, WHOLE};
use super::{Checker, unknown};
use crate::settings::Dialect;
use crate::source::Span;
use crate::syntax::tree::{self, BinaryOperator, Relation, UnaryOperator};
use crate::trace::{Form, TypeId, Value};

const LOGIC_HINT: &str = "put each comparison in parentheses: (a < b) and (c < d)";

impl Checker<'_> {
    pub(super) fn unary(
        &mut self,
        operator: UnaryOperator,
        operand: &tree::Expression,
        span: Span,
    ) -> Expression {
        let operand = self.expression(operand);
        if operator == UnaryOperator::Not {
            let operand = self.truth(
                operand,
                "what follows `not`",
                "put a comparison in parentheses: not (a < b)",
            );
            return self.fold(ExpressionKind::Not(operand), BOOLEAN, span);
        }
        let operand = self.number(operand, "what follows a sign");
        let ty = if self.is_integer(operand.ty) { WHOLE } else { operand.ty };
        match operator {
            UnaryOperator::Minus => {
                self.fold(ExpressionKind::Unary(Unary::Negate, operand), ty, span)
            }
            _ => Expression { span, ..operand },
        }
    }

    pub(super) fn binary(
        &mut self,
        operator: BinaryOperator,
        left: &tree::Expression,
        right: &tree::Expression,
        span: Span,
    ) -> Expression {
        // ISO 7185 reads `-a mod b` as `-(a mod b)`, which matters only for its own `mod`.
        if let tree::ExpressionKind::Unary(UnaryOperator::Minus, unsigned) = &*left.kind
            && operator == BinaryOperator::Mod
            && self.dialect == Dialect::Iso
        {
            let modulo = self.binary(operator, unsigned, right, span);
            return self.fold(ExpressionKind::Unary(Unary::Negate, modulo), WHOLE, span);
        }
        if let (
            BinaryOperator::Compare(relation @ (Relation::Equal | Relation::NotEqual)),
            tree::ExpressionKind::Nil,
        ) = (operator, &*right.kind)
        {
            let value = self.uncalled(left);
            let fits = matches!(self.types[value.ty].form, Form::Pointer { .. } | Form::Routine(_));
            let value = self.require(
                value,
                fits,
                "what is compared with nil",
                "a pointer or a routine",
                "only those can be nil",
            );
            let assigned = Expression::new(ExpressionKind::Assigned(value), BOOLEAN, span);
            return if relation == Relation::Equal {
                self.fold(ExpressionKind::Not(assigned), BOOLEAN, span)
            } else {
                assigned
            };
        }
        let (left, right) = (self.expression(left), self.expression(right));
        let (binary, spelling) = match operator {
            BinaryOperator::Compare(relation) => {
                return self.comparison(relation, left, right, span);
            }
            BinaryOperator::And | BinaryOperator::Or => {
                return self.logic(operator, left, right, span);
            }
            BinaryOperator::Add => match literal(&left).zip(literal(&right)) {
                Some((start, end)) => return self.joined(start + &end, span),
                None => (Binary::Add, "+"),
            },
            BinaryOperator::Subtract => (Binary::Subtract, "-"),
            BinaryOperator::Multiply => (Binary::Multiply, "*"),
            BinaryOperator::Divide => (Binary::Divide, "/"),
            BinaryOperator::Div => (Binary::Quotient, "div"),
            BinaryOperator::Mod if self.dialect == Dialect::Iso => (Binary::Modulo, "mod"),
            BinaryOperator::Mod => (Binary::Remainder, "mod"),
        };
        let role = format!("an operand of `{spelling}`");
        let [left, right] = [left, right].map(|operand| match operator {
            BinaryOperator::Div | BinaryOperator::Mod => {
                let fits = self.is_integer(operand.ty);
                self.require(
                    operand,
                    fits,
                    &role,
                    "integer",
                    "divide reals with /, or use round or trunc",
                )
            }
            _ => self.number(operand, &role),
        });
        let finest_real =
            [left.ty, right.ty].into_iter().filter(|&ty| self.is_real(ty)).max_by_key(|ty| ty.0);
        let ty = match finest_real {
            _ if left.ty == UNKNOWN || right.ty == UNKNOWN => return unknown(span),
            Some(real) => real,
            None if binary == Binary::Divide => REAL,
            None => WHOLE,
        };
        self.fold(ExpressionKind::Binary(binary, left, right), ty, span)
    }

    fn joined(&mut self, text: String, span: Span) -> Expression {
        if text.len() > crate::source::MAX_SOURCE_BYTES {
            return self.fail(span, "this string is longer than a program may be", "shorten it");
        }
        Expression::new(ExpressionKind::Text(text), TEXT, span)
    }

    fn logic(
        &mut self,
        operator: BinaryOperator,
        left: Expression,
        right: Expression,
        span: Span,
    ) -> Expression {
        let is_and = operator == BinaryOperator::And;
        let role = format!("an operand of `{}`", if is_and { "and" } else { "or" });
        let left = self.truth(left, &role, LOGIC_HINT);
        let right = if left.ty == UNKNOWN {
            unknown(right.span)
        } else {
            self.truth(right, &role, LOGIC_HINT)
        };
        let ty = if right.ty == UNKNOWN { UNKNOWN } else { BOOLEAN };
        let kind =
            if is_and { ExpressionKind::And(left, right) } else { ExpressionKind::Or(left, right) };
        self.fold(kind, ty, span)
    }

    fn truth(&mut self, value: Expression, role: &str, hint: &str) -> Expression {
        let fits = self.types.host(value.ty) == BOOLEAN;
        self.require(value, fits, role, "boolean", hint)
    }

    fn comparison(
        &mut self,
        relation: Relation,
        mut left: Expression,
        mut right: Expression,
        span: Span,
    ) -> Expression {
        let length = |value: &Expression| self.types.string_length(value.ty);
        if let Some((one, other)) = literal(&left).zip(literal(&right)) {
            let truth = Value::Boolean(relation.holds(one.cmp(&other)));
            return Expression::new(ExpressionKind::Constant(truth), BOOLEAN, span);
        } else if length(&left).is_some() && literal(&right).is_some() {
            right = self.convert(right, left.ty, "the array");
        } else if length(&right).is_some() && literal(&left).is_some() {
            left = self.convert(left, right.ty, "the array");
        }
        let (one, other) = (left.ty, right.ty);
        let is_pointer = matches!(self.types[one].form, Form::Pointer { .. })
            && matches!(relation, Relation::Equal | Relation::NotEqual);
        let comparable = is_pointer && self.types.same(one, other)
            || self.is_number(one) && self.is_number(other)
            || self.types.same_ordinals(one, other)
            || self
                .types
                .string_length(one)
                .is_some_and(|n| self.types.string_length(other) == Some(n));
        if comparable {
            return self.fold(ExpressionKind::Compare(relation, left, right), BOOLEAN, span);
        }
        if one == UNKNOWN || other == UNKNOWN {
            return unknown(span);
        }
        let message =
            format!("{} cannot be compared with {}", self.types[one].name, self.types[other].name);
        let whole = !self.types.is_scalar(one) && one != TEXT;
        self.fail(
            span,
            message,
            if whole { "compare their parts one by one" } else { "compare values of one type" },
        )
    }

    /// `succ` or `pred`.
    pub(super) fn neighbour(&self, value: Expression, upward: bool, span: Span) -> Expression {
        let is_integer = self.is_integer(value.ty);
        let host = if is_integer { WHOLE } else { self.types.host(value.ty) };
        let one = Expression::new(ExpressionKind::Constant(Value::Integer(1)), WHOLE, span);
        let step = if upward { Binary::Add } else { Binary::Subtract };
        let stepped = self.fold(ExpressionKind::Binary(step, value, one), WHOLE, span);
        Expression { ty: host, ..self.narrow(stepped, host) }
    }

    /// An operation, or its value if its operands are constants. One that would fail is left for
    /// the run, where the failure can be drawn.
    pub(super) fn fold(&self, kind: ExpressionKind, ty: TypeId, span: Span) -> Expression {
        match evaluate(&kind) {
            Some(Ok(value)) => Expression::new(ExpressionKind::Constant(value), ty, span),
            _ => Expression::new(kind, ty, span),
        }
    }
}

/// The outcome of an operation on constants.
pub(super) fn evaluate(kind: &ExpressionKind) -> Option<Outcome> {
    let truth = |value: &Expression| value.constant().map(|value| value.ordinal() != 0);
    Some(match kind {
        ExpressionKind::Unary(unary, operand) => unary.apply(operand.constant()?),
        ExpressionKind::Binary(binary, left, right) => {
            binary.apply(left.constant()?, right.constant()?)
        }
        ExpressionKind::Compare(relation, left, right) => {
            Ok(Value::Boolean(relation.holds(compare(left.constant()?, right.constant()?))))
        }
        ExpressionKind::Not(operand) => Ok(Value::Boolean(!truth(operand)?)),
        ExpressionKind::And(left, right) => Ok(Value::Boolean(truth(left)? & truth(right)?)),
        ExpressionKind::Or(left, right) => Ok(Value::Boolean(truth(left)? | truth(right)?)),
        _ => return None,
    })
}
