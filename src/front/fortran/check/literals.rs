//! Numbers, strings and truth values as a program writes them.

use super::names::Symbol;
use super::types::{DOUBLE, INTEGER, REAL, string};
use super::{Checked, Checker, fail};
use crate::front::common::Name;
use crate::ir::program::Expression;
use crate::source::{Diagnostic, Span};
use crate::trace::{TypeId, Value};

impl Checker<'_> {
    pub(super) fn integer_literal(&self, text: &str, span: Span) -> Checked<Expression> {
        let (digits, ty) = self.split_kind(text, INTEGER, span)?;

        let fits = |number: &i64| self.types.bounds(ty).is_some_and(|(_, high)| *number <= high);
        match digits.parse().ok().filter(fits) {
            Some(number) => Ok(Expression::literal(Value::Integer(number), ty, span)),
            None => {
                let message = format!("this is too large for an {}", self.types[ty].name);
                fail(span, message, "write it as a REAL, with a point")
            }
        }
    }

    /// A real, which is DOUBLE PRECISION if its exponent follows a D.
    pub(super) fn real_literal(&self, text: &str, span: Span) -> Checked<Expression> {
        let (digits, ty) = self.split_kind(text, REAL, span)?;
        let ty = if digits.contains(['d', 'D']) { DOUBLE } else { ty };

        let digits = digits.replace(['d', 'D'], "e");
        let number = if ty == REAL { digits.parse::<f32>().map(f64::from) } else { digits.parse() };
        match number {
            Ok(number) if number.is_finite() => {
                Ok(Expression::literal(Value::Real(number), ty, span))
            }
            _ => {
                let message = format!("this is too large for a {}", self.types[ty].name);
                fail(span, message, "a REAL reaches about 3E38, and a DOUBLE PRECISION about 1D308")
            }
        }
    }

    /// The digits of a number such as `1.5_8` or `1.5_DP`, and the type that is like `default` and
    /// has the kind after the underscore.
    fn split_kind<'s>(
        &self,
        text: &'s str,
        default: TypeId,
        span: Span,
    ) -> Checked<(&'s str, TypeId)> {
        let Some((digits, suffix)) = text.split_once('_') else { return Ok((text, default)) };

        let kind = match self.lookup(suffix) {
            Some(Symbol::Constant(value)) => value.constant().map(Value::ordinal),
            _ => suffix.parse().ok(),
        };
        match kind {
            Some(kind) => Ok((digits, self.with_kind(default, kind, span)?)),
            None => fail(span, format!("{suffix} is no kind"), "write 4, 8 or a PARAMETER"),
        }
    }

    /// A string whose length may count, since it is not just printed as it stands.
    pub(super) fn string_literal(&mut self, text: &str, span: Span) -> Expression {
        if let Some(ch) = text.chars().find(|ch| !ch.is_ascii())
            && !std::mem::replace(&mut self.has_warned_of_bytes, true)
        {
            let message =
                format!("`{ch}` is one character here, but gfortran counts {}", ch.len_utf8());
            let hint = "lengths and columns may differ, unless strings keep to ASCII";
            self.warnings.push(Diagnostic::warning(message).at(span).hint(hint));
        }
        string(text, span)
    }
}

/// The value of `.TRUE.` or `.FALSE.`, which the lexer gives as names.
pub fn logical_literal(name: &Name) -> Option<bool> {
    name.text.starts_with('.').then(|| name.text == ".TRUE.")
}
