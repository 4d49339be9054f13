//! Assignments, which are expressions here: `=`, `+=` and the like, and `++`.

use super::Checker;
use super::operator::Operands;
use crate::front::clike::tree::{self, BinaryOperator};
use crate::ir::Evaluated;
use crate::ir::program::Expression;
use crate::source::Span;

impl Checker<'_> {
    /// `target = value`, or with an operator `target += value` and the like.
    ///
    /// The last of the effects is the store. The value is the target, which can be read again.
    pub(super) fn assignment(
        &mut self,
        operator: Option<BinaryOperator>,
        target: &tree::Expression,
        value: &tree::Expression,
        span: Span,
    ) -> Evaluated {
        let mut target = self.assignment_target(target);
        if let Some(operator) = operator {
            let operand = self.expression(value);
            return self.update(target, operator, operand, span);
        }

        let role = self.role_of_value_for(&target.value);
        let value = self.expression_as(value, target.value.ty, &role);

        // JavaScript chooses the element first, and a call in the value may change its subscript.
        let is_element = target.value.is_variable() && !target.value.is_named_variable();
        if self.is_script && is_element && value.has_call {
            let chosen = self.ir.spill_address(target.value);
            target.effects.extend(chosen.effects);
            target.value = chosen.value;
        }
        self.store(target, value)
    }

    /// `target++` or `target--`, which gives what [`Self::assignment`] does.
    pub(super) fn step(
        &mut self,
        operator: BinaryOperator,
        target: &tree::Expression,
        span: Span,
    ) -> Evaluated {
        let target = self.assignment_target(target);
        self.update(target, operator, Expression::integer(1, span), span)
    }

    /// An assignment for its value, which is what the target has just after it.
    pub(super) fn assignment_value(
        &mut self,
        operator: Option<BinaryOperator>,
        target: &tree::Expression,
        value: &tree::Expression,
        span: Span,
    ) -> Expression {
        let Evaluated { mut effects, value: target } =
            self.assignment(operator, target, value, span);

        let new = self.ir.temporary(target.ty, span);
        effects.push(self.ir.assign(new.clone(), target));
        Expression::after(effects, new)
    }

    /// `target++` for its value, which is what the target has just before the store.
    pub(super) fn postfix_value(
        &mut self,
        operator: BinaryOperator,
        target: &tree::Expression,
        span: Span,
    ) -> Expression {
        let Evaluated { mut effects, value: target } = self.step(operator, target, span);

        let old = self.ir.temporary(target.ty, span);
        let before_store = effects.len() - 1;
        effects.insert(before_store, self.ir.assign(old.clone(), target));
        Expression::after(effects, old)
    }

    /// The target of an assignment, in a form that can be both written and read.
    fn assignment_target(&mut self, target: &tree::Expression) -> Evaluated {
        self.warn_if_const(target);

        let target = self.target(target, "assigned to");
        self.ir.check_assignable_whole(&target);
        self.ir.evaluate_once(target)
    }

    /// The machine carries out an assignment to a `const` name, as C and JavaScript would not.
    fn warn_if_const(&mut self, target: &tree::Expression) {
        if let Some(name) = target.kind.as_name()
            && let Some(declared) = self.scopes.declaration(&name.text)
            && self.read_only_names.contains(&declared.span)
        {
            let message = format!("{} is `const`, but is changed here all the same", name.text);
            let hint = "C and JavaScript refuse this; remove the `const` or the assignment";
            self.ir.warn(name.span, message, hint);
        }
    }

    fn update(
        &mut self,
        target: Evaluated,
        operator: BinaryOperator,
        operand: Expression,
        span: Span,
    ) -> Evaluated {
        let operands = Operands { left: target.value.clone(), right: operand, span };
        let result = self.operation(operator, operands);

        let role = self.role_of_value_for(&target.value);
        let result = self.convert(result, target.value.ty, &role);
        self.store(target, result)
    }

    fn store(&mut self, mut target: Evaluated, value: Expression) -> Evaluated {
        target.effects.push(self.ir.assign(target.value.clone(), value));
        target
    }

    fn role_of_value_for(&self, target: &Expression) -> String {
        format!("a value for {}", self.ir.quote(target.span))
    }
}
