//! Lowers expressions, with each conversion made explicit.

use super::literals::logical_literal;
use super::types::{
    DOUBLE, INTEGER, LOGICAL, REAL, TEXT, arithmetic_type, integer, is_integer, is_real, library,
    logical, narrowed,
};
use super::{Checked, Checker, fail, refuse};
use crate::front::fortran::tree::{self, ExpressionKind as Syntax, Operator, lone_range};
use crate::ir::Relation;
use crate::ir::arithmetic::{Binary, Unary};
use crate::ir::library::{Builtin, Elementary, Intrinsic};
use crate::ir::program::{Expression, ExpressionKind};
use crate::source::Span;
use crate::trace::TypeId;

impl Checker<'_> {
    /// The value of an expression. That of any string has the type [`TEXT`].
    pub(super) fn expression(&mut self, expression: &tree::Expression) -> Checked<Expression> {
        let value = match self.string_variable(expression)? {
            Some(variable) => variable.load(expression.span),
            None => self.other_expression(expression)?,
        };

        self.has_doubles |= value.ty == DOUBLE;
        Ok(value)
    }

    /// The value of anything but a CHARACTER variable or a part of one.
    fn other_expression(&mut self, expression: &tree::Expression) -> Checked<Expression> {
        let span = expression.span;
        match &*expression.kind {
            Syntax::Integer(digits) => self.integer_literal(digits, span),
            Syntax::Real(digits) => self.real_literal(digits, span),
            Syntax::Text(text) => Ok(self.string_literal(text, span)),
            Syntax::Name(name) => match logical_literal(name) {
                Some(truth) => Ok(logical(truth, span)),
                None => self.name_as_value(name),
            },
            Syntax::Apply(name, arguments) => {
                if let Some(array) = self.lookup_array(&name.text).cloned() {
                    self.element(&array, name, arguments, span)
                } else if lone_range(arguments).is_some() {
                    let whole = self.name_as_value(name)?;
                    self.substring_of_value(whole, &arguments[0], span)
                } else {
                    self.function_call(name, arguments, span)
                }
            }
            Syntax::Substring(whole, range) => {
                let whole = self.expression(whole)?;
                self.substring_of_value(whole, range, span)
            }

            Syntax::Range(_) => refuse("an array section here", span, "write a DO loop"),
            Syntax::Keyword(..) => {
                refuse("a keyword argument", span, "give the arguments in their order")
            }
            Syntax::Star => fail(span, "a `*` has no value", "write an expression"),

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

    fn binary(
        &mut self,
        operator: Operator,
        left: &tree::Expression,
        right: &tree::Expression,
        span: Span,
    ) -> Checked<Expression> {
        let left = self.expression(left)?;
        let calls_before = self.calls_made;
        let right = self.expression(right)?;
        let right_calls_unit = self.calls_made > calls_before;

        let operation = match operator {
            Operator::Add => Binary::Add,
            Operator::Subtract => Binary::Subtract,
            Operator::Multiply => Binary::Multiply,
            Operator::Divide if is_real(arithmetic_type([&left, &right])) => Binary::Divide,
            Operator::Divide => Binary::Quotient,
            Operator::Power => return self.power(left, right, span),
            Operator::Compare(relation) => return self.comparison(relation, left, right, span),
            Operator::Concatenate => {
                let parts = vec![self.convert(left, TEXT)?, self.convert(right, TEXT)?];
                return Ok(library(Builtin::Concat, parts, TEXT, span));
            }
            Operator::And | Operator::Or | Operator::Equivalent | Operator::NotEquivalent => {
                let left = self.convert(left, LOGICAL)?;
                let right = self.convert(right, LOGICAL)?;
                let kind = logical_operation(operator, left, right, right_calls_unit);
                return Ok(Expression::new(kind, LOGICAL, span));
            }
        };
        self.arithmetic(operation, left, right, span)
    }

    /// An operation on two numbers, which is done in the wider of their types.
    pub(super) fn arithmetic(
        &mut self,
        operation: Binary,
        left: Expression,
        right: Expression,
        span: Span,
    ) -> Checked<Expression> {
        let ty = arithmetic_type([&left, &right]);
        let left = self.promote(left, ty)?;
        let right = self.promote(right, ty)?;
        Ok(narrowed(ExpressionKind::Binary(operation, left, right), ty, span))
    }

    fn power(&mut self, base: Expression, exponent: Expression, span: Span) -> Checked<Expression> {
        let ty = arithmetic_type([&base, &exponent]);

        // gfortran works out a power of constants exactly, and leaves any other to multiplications.
        let is_constant = self.evaluate(&base).is_some() && self.evaluate(&exponent).is_some();
        let kind = if is_real(ty) && is_integer(exponent.ty) && !is_constant {
            let function = Intrinsic::PowerBySquaring { is_single: ty == REAL };
            ExpressionKind::Library(Builtin::Intrinsic(function), vec![base, exponent])
        } else {
            let operands = vec![self.promote(base, ty)?, self.promote(exponent, ty)?];
            let on_reals = Builtin::Intrinsic(Intrinsic::Elementary(Elementary::Power));
            ExpressionKind::Library(if is_real(ty) { on_reals } else { Builtin::Power }, operands)
        };
        Ok(narrowed(kind, ty, span))
    }

    /// Compares two numbers, or two strings.
    pub(super) fn comparison(
        &mut self,
        relation: Relation,
        left: Expression,
        right: Expression,
        span: Span,
    ) -> Checked<Expression> {
        let kind = if left.ty == TEXT {
            let strings = vec![left, self.convert(right, TEXT)?];
            let order =
                library(Builtin::Intrinsic(Intrinsic::ComparePadded), strings, INTEGER, span);
            ExpressionKind::Compare(relation, order, integer(0, span))
        } else {
            let ty = arithmetic_type([&left, &right]);
            ExpressionKind::Compare(relation, self.promote(left, ty)?, self.promote(right, ty)?)
        };
        Ok(Expression::new(kind, LOGICAL, span))
    }
}

/// One of the four operations on two truth values. gfortran evaluates both operands, which can be
/// told only if the right one calls a unit. Otherwise that is skipped where the left one decides.
fn logical_operation(
    operator: Operator,
    left: Expression,
    right: Expression,
    right_calls_unit: bool,
) -> ExpressionKind {
    match operator {
        Operator::And if right_calls_unit => ExpressionKind::Binary(Binary::And, left, right),
        Operator::Or if right_calls_unit => ExpressionKind::Binary(Binary::Or, left, right),
        Operator::And => ExpressionKind::And(left, right),
        Operator::Or => ExpressionKind::Or(left, right),
        Operator::Equivalent => ExpressionKind::Compare(Relation::Equal, left, right),
        _ => ExpressionKind::Compare(Relation::NotEqual, left, right),
    }
}

fn negate(number: Expression, span: Span) -> Expression {
    let ty = number.ty;

    // A literal has no sign of its own, so this is how `-1` comes to be a constant.
    if let Some(value) = number.constant()
        && let Ok(negated) = Unary::Negate.apply(value)
    {
        return Expression::literal(negated, ty, span);
    }
    narrowed(ExpressionKind::Unary(Unary::Negate, number), ty, span)
}
