//! Constant expressions, which PARAMETER, DATA and the bounds of fixed arrays need before the run.

use super::expression::logical_literal;
use super::names::Symbol;
use super::types::to_single_precision;
use super::{Checked, Checker, fail};
use crate::front::fortran::tree::{self, ExpressionKind as Syntax};
use crate::ir::arithmetic::{Binary, ValueResult, compare};
use crate::ir::library::Datum;
use crate::ir::program::{Expression, ExpressionKind};
use crate::trace::{TypeId, Value};

/// No operation of Fortran makes a string.
const MAX_STRING_LENGTH: u64 = 0;

impl Checker<'_> {
    /// Whether an expression has no operands but numbers, logical values and named constants.
    pub(super) fn is_constant(&self, expression: &tree::Expression) -> bool {
        match &*expression.kind {
            Syntax::Integer(_) | Syntax::Real(_) => true,
            Syntax::Text(_) | Syntax::Apply(..) => false,
            Syntax::Name(name) => {
                logical_literal(name).is_some()
                    || matches!(self.lookup(&name.text), Some(Symbol::Constant(..)))
            }
            Syntax::Parenthesized(operand)
            | Syntax::Plus(operand)
            | Syntax::Minus(operand)
            | Syntax::Not(operand) => self.is_constant(operand),
            Syntax::Binary(_, left, right) => self.is_constant(left) && self.is_constant(right),
        }
    }

    /// The value of an expression that must be constant, converted to `ty`.
    pub(super) fn constant(&mut self, expression: &tree::Expression, ty: TypeId) -> Checked<Value> {
        // Look before lowering, since that would make a variable of any unknown name.
        let outcome = if self.is_constant(expression) {
            evaluate(&self.expression_as(expression, ty)?)
        } else {
            None
        };

        let span = expression.span;
        let text = self.quote(span);
        match outcome {
            Some(Ok(Value::Integer(number))) if i32::try_from(number).is_err() => {
                fail(span, format!("{text} is too large for an INTEGER"), "use a REAL")
            }
            Some(Ok(value)) => Ok(value),
            Some(Err(fault)) => {
                fail(span, format!("{text} has no value: {fault}"), "change the expression")
            }
            None => {
                let hint = "only literals and names from PARAMETER can stand here";
                fail(span, format!("{text} is not a constant"), hint)
            }
        }
    }
}

/// Computes an expression before the run. It gives `None` if that is not made of constants, and a
/// fault for the likes of a division by zero. Each step is rounded to single precision, as the run
/// would round it.
fn evaluate(expression: &Expression) -> Option<ValueResult> {
    let mut operands = Vec::new();
    for operand in expression.kind.operands() {
        match evaluate(operand)? {
            Ok(value) => operands.push(value),
            Err(fault) => return Some(Err(fault)),
        }
    }

    let outcome = match (&*expression.kind, operands.as_slice()) {
        (ExpressionKind::Constant(value), _) => Ok(*value),
        // The caller checks the range of the final value.
        (ExpressionKind::RangeCheck(_), &[operand]) => Ok(operand),
        (ExpressionKind::Unary(operation, _), &[operand]) => operation.apply(operand),
        (ExpressionKind::Binary(operation, ..), &[left, right]) => operation.apply(left, right),
        (ExpressionKind::Compare(relation, ..), &[left, right]) => {
            Ok(Value::Boolean(relation.holds(compare(left, right))))
        }
        (ExpressionKind::Not(_), &[Value::Boolean(operand)]) => Ok(Value::Boolean(!operand)),
        (ExpressionKind::And(..), &[left, right]) => Binary::And.apply(left, right),
        (ExpressionKind::Or(..), &[left, right]) => Binary::Or.apply(left, right),
        (ExpressionKind::Library(function, _), arguments) => {
            let arguments: Vec<Datum> = arguments.iter().copied().map(Datum::Cell).collect();
            function.apply(&arguments, MAX_STRING_LENGTH).map(|result| result.cell())
        }
        _ => return None,
    };
    Some(outcome.map(to_single_precision))
}
