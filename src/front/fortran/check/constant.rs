//! Constant expressions, which PARAMETER, DATA and the bounds of fixed arrays need before the run.

use super::intrinsics::{find_intrinsic, is_inquiry, is_unsupported_intrinsic};
use super::literals::logical_literal;
use super::names::Symbol;
use super::types::{INTEGER, TEXT};
use super::{Checked, Checker, fail};
use crate::front::fortran::tree::{self, ExpressionKind as Syntax, as_range};
use crate::ir::arithmetic::{Binary, compare};
use crate::ir::library::Datum;
use crate::ir::program::{Expression, ExpressionKind};
use crate::trace::{Fault, TypeId, Value};

/// No constant string is longer.
const MAX_STRING_LENGTH: u64 = 1 << 16;

impl Checker<'_> {
    /// Whether an expression is made of literals, named constants and intrinsic functions alone.
    pub(super) fn is_constant(&self, expression: &tree::Expression) -> bool {
        match &*expression.kind {
            Syntax::Integer(_) | Syntax::Real(_) | Syntax::Text(_) => true,
            Syntax::Star => false,
            Syntax::Name(name) => {
                logical_literal(name).is_some()
                    || matches!(self.lookup(&name.text), Some(Symbol::Constant(_)))
            }
            Syntax::Apply(name, arguments) => {
                let is_known = match self.lookup(&name.text) {
                    Some(Symbol::Constant(_)) => {
                        arguments.iter().all(|each| as_range(each).is_some())
                    }
                    Some(Symbol::Function(_)) | None => {
                        find_intrinsic(name).is_some() || is_unsupported_intrinsic(name)
                    }
                    Some(_) => false,
                };
                is_known
                    && (is_inquiry(name) || arguments.iter().all(|each| self.is_constant(each)))
            }
            Syntax::Range(range) => range.parts().all(|part| self.is_constant(part)),
            Syntax::Parenthesized(operand)
            | Syntax::Keyword(_, operand)
            | Syntax::Plus(operand)
            | Syntax::Minus(operand)
            | Syntax::Not(operand) => self.is_constant(operand),
            Syntax::Binary(_, left, right) | Syntax::Substring(left, right) => {
                self.is_constant(left) && self.is_constant(right)
            }
        }
    }

    pub(super) fn integer_constant(&mut self, expression: &tree::Expression) -> Checked<i64> {
        Ok(self.constant(expression, INTEGER)?.cell().ordinal())
    }

    /// The value of an expression that must be constant, converted to `ty`. For any CHARACTER type
    /// it is a string, which keeps its own length.
    pub(super) fn constant(&mut self, expression: &tree::Expression, ty: TypeId) -> Checked<Datum> {
        let ty = if self.is_string(ty) { TEXT } else { ty };

        // Look before lowering, since that would make a variable of any unknown name.
        let outcome = if self.is_constant(expression) {
            let lowered = self.expression_as(expression, ty)?;
            self.evaluate(&lowered)
        } else {
            None
        };

        let span = expression.span;
        match outcome {
            Some(Ok(value)) => Ok(value),
            Some(Err(fault)) => {
                let message = format!("{} has no value: {fault}", self.quote(span));
                fail(span, message, "change the expression")
            }
            None => {
                let hint = "only literals and names from PARAMETER can stand here";
                fail(span, format!("{} is not a constant", self.quote(span)), hint)
            }
        }
    }

    /// Computes an expression before the run, just as the run would. It gives `None` if that is not
    /// made of constants, and a fault for the likes of a division by zero.
    pub(super) fn evaluate(&self, expression: &Expression) -> Option<Result<Datum, Box<Fault>>> {
        let mut operands = Vec::new();
        for operand in expression.kind.operands() {
            match self.evaluate(operand)? {
                Ok(value) => operands.push(value),
                Err(fault) => return Some(Err(fault)),
            }
        }
        let cells: Vec<Value> = operands.iter().map(Datum::cell).collect();

        let outcome = match (&*expression.kind, cells.as_slice()) {
            (ExpressionKind::Text(text), _) => return Some(Ok(Datum::from_text(text))),
            (ExpressionKind::Library(function, _), _) if function.is_pure() => {
                return Some(function.apply(&operands, MAX_STRING_LENGTH));
            }
            (ExpressionKind::Constant(value), _) => Ok(*value),
            (ExpressionKind::RangeCheck(_), &[operand]) => self.within(operand, expression.ty),
            (ExpressionKind::Unary(operation, _), &[operand]) => operation.apply(operand),
            (ExpressionKind::Binary(operation, ..), &[left, right]) => operation.apply(left, right),
            (ExpressionKind::Compare(relation, ..), &[left, right]) => {
                Ok(Value::Boolean(relation.holds(compare(left, right))))
            }
            (ExpressionKind::Not(_), &[Value::Boolean(operand)]) => Ok(Value::Boolean(!operand)),
            (ExpressionKind::And(..), &[left, right]) => Binary::And.apply(left, right),
            (ExpressionKind::Or(..), &[left, right]) => Binary::Or.apply(left, right),
            _ => return None,
        };
        Some(outcome.map(Datum::Cell))
    }

    /// `number`, if it fits the type `ty`.
    fn within(&self, number: Value, ty: TypeId) -> Result<Value, Box<Fault>> {
        if self.types.bounds(ty).is_none_or(|(low, high)| (low..=high).contains(&number.ordinal()))
        {
            return Ok(number);
        }

        let value = number.ordinal().to_string();
        let target = self.types[ty].name.clone();
        Err(Fault::Range { value, target, range: self.types.format_range(ty) }.into())
    }
}
