//! Assignments, and the statements that change a variable in place.

use super::Checker;
use super::names::Symbol;
use super::operator::Operands;
use crate::front::pascal::tree::{self, BinaryOperator};
use crate::ir::Evaluated;
use crate::ir::program::{Expression, ExpressionKind, StatementKind};
use crate::source::Span;

impl Checker<'_> {
    /// `target := value`
    pub(super) fn assignment(
        &mut self,
        target: &tree::Expression,
        value: &tree::Expression,
    ) -> StatementKind {
        if let Some(Symbol::RandomSeed) = self.symbol_of(target) {
            return self.seed_random(value);
        }

        let target = self.assignment_target(target);
        let role = self.role_of_value_for(&target);
        let value = self.expression_as(value, target.ty, &role);
        self.note_result_set(&target);

        // To change one character, the string is both read and written. And a call in the target comes
        // before one in the value, as in Free Pascal.
        let is_found_first =
            target.as_string_character().is_some() || value.has_call && calls_routine(&target);
        let target =
            if is_found_first { self.ir.evaluate_once(target) } else { Evaluated::as_is(target) };
        self.store(target, value)
    }

    /// `target += value` and the like.
    pub(super) fn update(
        &mut self,
        target: &tree::Expression,
        operator: BinaryOperator,
        value: &tree::Expression,
        span: Span,
    ) -> StatementKind {
        let target = self.assignment_target(target);
        self.warn_of_unset_result(&target);
        let target = self.ir.evaluate_once(target);

        let operands = Operands { left: target.value.clone(), right: self.expression(value), span };
        let result = self.operation(operator, operands);
        self.convert_and_store(target, result)
    }

    fn assignment_target(&mut self, target: &tree::Expression) -> Expression {
        let target = self.changeable(target, "assigned to");

        if let ExpressionKind::Variable(id) = *target.kind
            && self.loop_counters.contains(&id)
        {
            let name = self.ir.quote(target.span);
            let message = format!("{name} counts this loop, so it cannot be assigned to");
            self.ir.error(target.span, message, "use a while loop");
        }

        self.ir.check_assignable_whole(&target);
        target
    }

    /// A variable that a standard procedure both reads and writes, as `inc` does.
    pub(super) fn changed_variable(&mut self, target: &tree::Expression) -> Evaluated {
        let target = self.target(target, "changed");
        self.ir.evaluate_once(target)
    }

    pub(super) fn convert_and_store(
        &mut self,
        target: Evaluated,
        value: Expression,
    ) -> StatementKind {
        let role = self.role_of_value_for(&target.value);
        let value = self.convert(value, target.value.ty, &role);
        self.store(target, value)
    }

    /// Finds the target, and gives it `value`, which has its type already.
    pub(super) fn store(&mut self, target: Evaluated, value: Expression) -> StatementKind {
        let mut effects = target.effects;
        effects.push(self.ir.assign(target.value, value));
        StatementKind::Group(effects)
    }

    fn role_of_value_for(&self, target: &Expression) -> String {
        format!("a value for {}", self.ir.quote(target.span))
    }
}

/// Whether `expression` has a call that is written out, which the use of a parameter by name is not.
fn calls_routine(expression: &Expression) -> bool {
    matches!(*expression.kind, ExpressionKind::Call(_))
        || expression.kind.operands().any(calls_routine)
}
