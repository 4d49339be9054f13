//! Lowers expressions, with each conversion made explicit.

use super::types::{LOGICAL, REAL, arithmetic_type, integer, string};
use super::{Checked, Checker, fail};
use crate::front::common::Name;
use crate::front::fortran::tree::{self, ExpressionKind as Syntax, Operator};
use crate::ir::Relation;
use crate::ir::arithmetic::{Binary, Unary};
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind};
use crate::source::Span;
use crate::trace::{TypeId, Value};

/// The two operands of an operation, after any conversion.
pub struct OperandPair {
    pub left: Expression,
    pub right: Expression,
    /// The type in which the operation is done.
    pub ty: TypeId,
}

impl Checker<'_> {
    pub(super) fn expression(&mut self, expression: &tree::Expression) -> Checked<Expression> {
        let span = expression.span;
        match &*expression.kind {
            Syntax::Integer(digits) => integer_literal(digits, span),
            Syntax::Real(digits) => real_literal(digits, span),
            Syntax::Text(text) => Ok(string(text, span)),
            Syntax::Name(name) => match logical_literal(name) {
                Some(value) => Ok(Expression::literal(value, LOGICAL, span)),
                None => self.name_as_value(name),
            },
            Syntax::Apply(name, arguments) => match self.lookup_array(&name.text).cloned() {
                Some(array) => self.element(&array, name, arguments, span),
                None => self.function_call(name, arguments, span),
            },
            Syntax::Parenthesized(inner) => Ok(self.expression(inner)?.at(span)),
            Syntax::Plus(operand) => Ok(self.numeric_expression(operand)?.at(span)),
            Syntax::Minus(operand) => Ok(negate(self.numeric_expression(operand)?, span)),
            Syntax::Not(operand) => {
                let operand = self.expression_as(operand, LOGICAL)?;
                Ok(Expression::new(ExpressionKind::Not(operand), LOGICAL, span))
            }
            Syntax::Binary(operator, left, right) => self.binary(*operator, left, right, span),
        }
    }

    /// An expression, converted to `ty` as an assignment would convert it.
    pub(super) fn expression_as(
        &mut self,
        expression: &tree::Expression,
        ty: TypeId,
    ) -> Checked<Expression> {
        let value = self.expression(expression)?;
        self.convert(value, ty)
    }

    /// An expression that must be an integer. `role` says what it is for, as in "a subscript".
    pub(super) fn integer_expression(
        &mut self,
        expression: &tree::Expression,
        role: &str,
    ) -> Checked<Expression> {
        let value = self.expression(expression)?;
        self.require_integer(value, role)
    }

    /// An expression that must be an integer or a real.
    pub(super) fn numeric_expression(
        &mut self,
        expression: &tree::Expression,
    ) -> Checked<Expression> {
        let value = self.expression(expression)?;
        self.require_number(value)
    }

    /// Two numbers, which both become reals if either is one.
    pub(super) fn numeric_operands(
        &mut self,
        left: &tree::Expression,
        right: &tree::Expression,
    ) -> Checked<OperandPair> {
        let left = self.expression(left)?;
        let right = self.expression(right)?;

        let ty = arithmetic_type([&left, &right]);
        Ok(OperandPair { left: self.promote(left, ty)?, right: self.promote(right, ty)?, ty })
    }

    fn logical_operands(
        &mut self,
        left: &tree::Expression,
        right: &tree::Expression,
    ) -> Checked<OperandPair> {
        let left = self.expression_as(left, LOGICAL)?;
        let right = self.expression_as(right, LOGICAL)?;
        Ok(OperandPair { left, right, ty: LOGICAL })
    }

    fn binary(
        &mut self,
        operator: Operator,
        left: &tree::Expression,
        right: &tree::Expression,
        span: Span,
    ) -> Checked<Expression> {
        let is_logical = matches!(
            operator,
            Operator::And | Operator::Or | Operator::Equivalent | Operator::NotEquivalent
        );
        let operands = if is_logical {
            self.logical_operands(left, right)?
        } else {
            self.numeric_operands(left, right)?
        };

        Ok(apply_operator(operator, operands, span))
    }
}

/// The operation that `operator` stands for, on operands that have been checked.
fn apply_operator(operator: Operator, operands: OperandPair, span: Span) -> Expression {
    let OperandPair { left, right, ty } = operands;
    let kind = match operator {
        Operator::Add => ExpressionKind::Binary(Binary::Add, left, right),
        Operator::Subtract => ExpressionKind::Binary(Binary::Subtract, left, right),
        Operator::Multiply => ExpressionKind::Binary(Binary::Multiply, left, right),
        Operator::Divide if ty == REAL => ExpressionKind::Binary(Binary::Divide, left, right),
        Operator::Divide => ExpressionKind::Binary(Binary::Quotient, left, right),
        Operator::Power => ExpressionKind::Library(Builtin::Power, vec![left, right]),
        Operator::Compare(relation) => ExpressionKind::Compare(relation, left, right),
        Operator::And => ExpressionKind::And(left, right),
        Operator::Or => ExpressionKind::Or(left, right),
        Operator::Equivalent => ExpressionKind::Compare(Relation::Equal, left, right),
        Operator::NotEquivalent => ExpressionKind::Compare(Relation::NotEqual, left, right),
    };

    let result_type = if matches!(operator, Operator::Compare(_)) { LOGICAL } else { ty };
    Expression::new(kind, result_type, span)
}

fn negate(number: Expression, span: Span) -> Expression {
    // A literal has no sign of its own, so this is how `-1` comes to be a constant.
    if let Some(value) = number.constant()
        && let Ok(negated) = Unary::Negate.apply(value)
    {
        return Expression::literal(negated, number.ty, span);
    }

    let ty = arithmetic_type([&number]);
    Expression::new(ExpressionKind::Unary(Unary::Negate, number), ty, span)
}

fn integer_literal(digits: &str, span: Span) -> Checked<Expression> {
    match digits.parse::<i32>() {
        Ok(number) => Ok(integer(number.into(), span)),
        Err(_) => {
            fail(span, "this is too large for an INTEGER", "write it as a REAL, with a point")
        }
    }
}

fn real_literal(digits: &str, span: Span) -> Checked<Expression> {
    match digits.parse::<f32>() {
        Ok(number) if number.is_finite() => {
            Ok(Expression::literal(Value::Real(number.into()), REAL, span))
        }
        _ => fail(span, "this is too large for a REAL", "a REAL reaches about 3E38"),
    }
}

/// The value of `.TRUE.` or `.FALSE.`, which the lexer gives as names.
pub fn logical_literal(name: &Name) -> Option<Value> {
    if name.text.starts_with('.') { Some(Value::Boolean(name.text == ".TRUE.")) } else { None }
}
