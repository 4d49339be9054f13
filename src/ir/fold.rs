//! Constant folding.

use super::arithmetic::{Outcome, compare};
use super::program::{Expression, ExpressionKind};
use crate::trace::Value;

/// The outcome of an operation on constants.
pub fn evaluate(kind: &ExpressionKind) -> Option<Outcome> {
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
