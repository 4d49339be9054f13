//! Reporting what does not fit. After an error the type `UNKNOWN` stands in, and that gives no
//! further message.
//!
//! A `role` says what a value is for, as in "a condition" or "the parameter n of p".

use super::Builder;
use crate::ir::evaluate;
use crate::ir::program::{Expression, ExpressionKind};
use crate::ir::standard::UNKNOWN;
use crate::source::{Diagnostic, Span};
use crate::trace::TypeId;

/// More errors than this are not reported.
const MAX_ERRORS: usize = 20;

/// How many characters of the source a message quotes.
const MAX_QUOTED: usize = 40;

impl Builder<'_> {
    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// Whether another error would still be reported, and so is worth working out.
    pub fn takes_more_errors(&self) -> bool {
        self.errors.len() < MAX_ERRORS
    }

    pub fn report(&mut self, error: Diagnostic) {
        if self.takes_more_errors() {
            self.errors.push(error);
        }
    }

    pub fn error(&mut self, span: Span, message: impl Into<String>, hint: impl Into<String>) {
        self.report(Diagnostic::error(message).at(span).hint(hint));
    }

    pub fn warn(&mut self, span: Span, message: impl Into<String>, hint: impl Into<String>) {
        self.warnings.push(Diagnostic::warning(message).at(span).hint(hint));
    }

    /// Reports an error, and gives an expression to stand in for the faulty one.
    pub fn fail(&mut self, span: Span, message: impl Into<String>, hint: &str) -> Expression {
        self.error(span, message, hint);
        Expression::unknown(span)
    }

    /// Reports an error, and gives a type to stand in for the faulty one.
    pub fn fail_type(&mut self, span: Span, message: impl Into<String>, hint: &str) -> TypeId {
        self.error(span, message, hint);
        UNKNOWN
    }

    /// Reports that `value` is not what its role needs, unless it has had an error already.
    pub fn reject(
        &mut self,
        value: &Expression,
        role: &str,
        wanted: &str,
        hint: &str,
    ) -> Expression {
        if value.ty == UNKNOWN {
            return Expression::unknown(value.span);
        }

        let text = self.quote(value.span);
        let found = &self.types[value.ty].name;
        self.fail(value.span, format!("{role} must be {wanted}, but {text} is {found}"), hint)
    }

    /// `value`, if it `fits`. If not, it is [rejected](Self::reject).
    pub fn require(
        &mut self,
        value: Expression,
        fits: bool,
        role: &str,
        wanted: &str,
        hint: &str,
    ) -> Expression {
        if fits { value } else { self.reject(&value, role, wanted, hint) }
    }

    /// `value`, if it is an integer or a real.
    pub fn require_number(&mut self, value: Expression, role: &str) -> Expression {
        let fits = self.is_number(value.ty);
        self.require(value, fits, role, "a number", "use an integer or a real")
    }

    /// `value`, if it is one cell or a string that is known before the run.
    pub fn require_constant(&mut self, value: Expression) -> Expression {
        if matches!(*value.kind, ExpressionKind::Constant(_) | ExpressionKind::Text(_)) {
            return value;
        }

        // Folding leaves an operation on constants alone if it fails, as `1 div 0` does.
        let text = self.quote(value.span);
        if let Some(Err(fault)) = evaluate(&value.kind) {
            let message = format!("{text} has no value: {fault}");
            return self.fail(value.span, message, "change the expression");
        }

        let hint = "only literals and names from `const` can stand here";
        self.fail(value.span, format!("{text} is not a constant"), hint)
    }

    /// The source text of `span`, on one line, and short enough for a message.
    pub fn quote(&self, span: Span) -> String {
        let mut characters = self.source.slice(span).chars();
        let start: String = characters.by_ref().take(MAX_QUOTED).collect();
        let is_cut = characters.next().is_some();

        let start = start.split_whitespace().collect::<Vec<_>>().join(" ");
        if is_cut { start + "…" } else { start }
    }
}
