//! Constant folding: doing an operation before the run, where its operands are known.
//!
//! An operation that would fail is left for the run, where the failure can be drawn.

use super::Relation;
use super::arithmetic::{Binary, Unary, ValueResult, compare};
use super::library::{Builtin, Datum};
use super::program::{Expression, ExpressionKind};
use super::standard::BOOLEAN;
use crate::source::Span;
use crate::trace::{TypeId, Value};

/// A longer string is left for the run to make.
const MAX_CONSTANT_LENGTH: u64 = 1 << 14;

/// The outcome of an operation, if its operands are constants.
pub fn evaluate(kind: &ExpressionKind) -> Option<ValueResult> {
    let outcome = match kind {
        ExpressionKind::Unary(unary, operand) => unary.apply(operand.constant()?),
        ExpressionKind::Binary(binary, left, right) => {
            binary.apply(left.constant()?, right.constant()?)
        }
        ExpressionKind::Compare(relation, left, right) => {
            let order = compare(left.constant()?, right.constant()?);
            Ok(Value::Boolean(relation.holds(order)))
        }
        ExpressionKind::Not(operand) => Ok(Value::Boolean(!truth(operand)?)),
        // Both operands must be constants, even where the first decides.
        ExpressionKind::And(left, right) => Ok(Value::Boolean(truth(left)? & truth(right)?)),
        ExpressionKind::Or(left, right) => Ok(Value::Boolean(truth(left)? | truth(right)?)),
        _ => return None,
    };
    Some(outcome)
}

fn truth(operand: &Expression) -> Option<bool> {
    Some(operand.constant()?.ordinal() != 0)
}

/// A constant as the run-time library takes it.
fn datum(argument: &Expression) -> Option<Datum> {
    match &*argument.kind {
        ExpressionKind::Text(text) => Some(Datum::from_text(text)),
        ExpressionKind::Constant(value) => Some(Datum::Cell(*value)),
        _ => None,
    }
}

/// The result of a library routine, if its arguments are constants and it needs no machine.
fn evaluate_library(function: Builtin, arguments: &[Expression]) -> Option<ExpressionKind> {
    if !function.is_pure() {
        return None;
    }

    let data: Vec<Datum> = arguments.iter().map(datum).collect::<Option<_>>()?;
    match function.apply(&data, MAX_CONSTANT_LENGTH).ok()? {
        Datum::Cell(value) => Some(ExpressionKind::Constant(value)),
        Datum::Text(text) => Some(ExpressionKind::Text(text.iter().collect())),
    }
}

/// Each of these makes an operation, or its value if its operands are constants.
impl Expression {
    pub fn folded(kind: ExpressionKind, ty: TypeId, span: Span) -> Self {
        match evaluate(&kind) {
            Some(Ok(value)) => Self::literal(value, ty, span),
            _ => Self::new(kind, ty, span),
        }
    }

    pub fn unary(operator: Unary, operand: Self, ty: TypeId, span: Span) -> Self {
        Self::folded(ExpressionKind::Unary(operator, operand), ty, span)
    }

    pub fn binary(operator: Binary, left: Self, right: Self, ty: TypeId, span: Span) -> Self {
        Self::folded(ExpressionKind::Binary(operator, left, right), ty, span)
    }

    pub fn not(operand: Self, span: Span) -> Self {
        Self::folded(ExpressionKind::Not(operand), BOOLEAN, span)
    }

    /// Whether `number` stands in this relation to zero.
    pub fn compare_with_zero(relation: Relation, number: Self, span: Span) -> Self {
        let zero = Self::integer(0, span);
        Self::folded(ExpressionKind::Compare(relation, number, zero), BOOLEAN, span)
    }

    pub fn library(function: Builtin, arguments: Vec<Self>, ty: TypeId, span: Span) -> Self {
        match evaluate_library(function, &arguments) {
            Some(constant) => Self::new(constant, ty, span),
            None => Self::new(ExpressionKind::Library(function, arguments), ty, span),
        }
    }
}
