//! Assignments, as statements and as expressions, and what they need so that each part of a
//! target is evaluated once.

use super::names::Symbol;
use super::standard::TEXT;
use super::{Checker, integer};
use crate::front::common::tree::{self, BinaryOperator};
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind, Statement, StatementKind};
use crate::source::Span;
use crate::trace::{Home, TypeKind};

impl Checker<'_> {
    /// `value` has the type of `target` already.
    pub(super) fn assigning(&mut self, target: Expression, value: Expression) -> StatementKind {
        let is_harmless = match *value.kind {
            ExpressionKind::Closure(routine) => {
                self.routines[routine.index()].level == 1 && !self.looks_up_late()
            }
            _ => value.constant().is_some(),
        };
        self.traits.stores_closures |= !is_harmless
            && self.types.contains(target.ty, |form| matches!(form, TypeKind::Routine(_)));
        match target.letter_of() {
            Some((whole, position)) => {
                let changed = self.library(
                    Builtin::WithLetter,
                    vec![whole.clone(), position.clone(), value],
                    TEXT,
                    target.span,
                );
                StatementKind::Assign { target: whole.clone(), value: changed }
            }
            None => StatementKind::Assign { target, value },
        }
    }

    /// `target := value`, or `target += value` and the like; with no value, a step of one. Gives
    /// its effects, and the target in a form that can be read again.
    pub(super) fn update(
        &mut self,
        operator: Option<BinaryOperator>,
        target: &tree::Expression,
        value: Option<&tree::Expression>,
        span: Span,
    ) -> (Vec<StatementKind>, Expression) {
        let target = self.target(target, "assigned to");
        let role = format!("a value for {}", self.quote(target.span));
        if matches!(*target.kind, ExpressionKind::Variable(id) if self.counters.contains(&id)) {
            let message = format!(
                "{} counts this loop, so it cannot be assigned to",
                self.quote(target.span)
            );
            self.error(target.span, message, "use a while loop");
        }
        if self.types.home(target.ty).is_some_and(|home| home != Home::Heap) {
            self.error(
                target.span,
                "an array whose length is known only at the call cannot be assigned whole",
                "copy its elements one by one",
            );
        }
        let is_read_again = operator.is_some() || self.is_c() || target.letter_of().is_some();
        let (mut effects, target) =
            if is_read_again { self.evaluate_once(target) } else { (Vec::new(), target) };
        let value = match (operator, value) {
            (None, Some(value)) => self.expression_as(value, target.ty, &role),
            _ => {
                let operand = value.map_or(integer(1, span), |value| self.expression(value));
                let result = self.operation(
                    operator.unwrap_or(BinaryOperator::Add),
                    target.clone(),
                    operand,
                    span,
                );
                self.convert(result, target.ty, &role)
            }
        };
        // JavaScript chooses the element before it evaluates what is assigned.
        let is_chosen_first = self.margin.is_script
            && operator.is_none()
            && value.has_call
            && target.is_variable()
            && !matches!(*target.kind, ExpressionKind::Variable(_) | ExpressionKind::Free(_));
        let (choice, target) =
            if is_chosen_first { self.spill_address(target) } else { (Vec::new(), target) };
        effects.extend(choice);
        effects.push(self.assigning(target.clone(), value));
        (effects, target)
    }

    /// The same as an expression. A step of one gives the old value, as `x++` does.
    pub(super) fn assignment_value(
        &mut self,
        operator: Option<BinaryOperator>,
        target: &tree::Expression,
        value: Option<&tree::Expression>,
        span: Span,
    ) -> Expression {
        let (mut effects, target) = self.update(operator, target, value, span);
        let kept = self.hidden(target.ty, span);
        let keep = self.assigning(kept.clone(), target);
        effects.insert(effects.len() - usize::from(value.is_none()), keep);
        self.after(effects, kept)
    }

    /// Gives `target` the value that `change` makes from its old one.
    pub(super) fn changing(
        &mut self,
        target: &tree::Expression,
        change: impl FnOnce(&mut Self, Expression) -> Expression,
    ) -> StatementKind {
        let target = self.target(target, "changed");
        let (mut effects, target) = self.evaluate_once(target);
        let value = change(self, target.clone());
        let value =
            self.convert(value, target.ty, &format!("a value for {}", self.quote(target.span)));
        effects.push(self.assigning(target, value));
        StatementKind::Group(effects)
    }

    pub(super) fn after(&self, effects: Vec<StatementKind>, value: Expression) -> Expression {
        let (ty, span) = (value.ty, value.span);
        if effects.is_empty() {
            value
        } else {
            Expression::new(ExpressionKind::After(effects, value), ty, span)
        }
    }

    /// Something that can be evaluated many times with no further effect, and what must be done first.
    /// A parameter by name is rightly evaluated each time.
    pub(super) fn evaluate_once(&mut self, value: Expression) -> (Vec<StatementKind>, Expression) {
        if let Some((whole, position)) = value.letter_of() {
            let ((first, whole), (then, position)) =
                (self.evaluate_once(whole.clone()), self.evaluate_once(position.clone()));
            return (
                [first, then].concat(),
                Expression::new(
                    ExpressionKind::Library(Builtin::Letter, vec![whole, position]),
                    value.ty,
                    value.span,
                ),
            );
        }
        match *value.kind {
            ExpressionKind::Variable(_) | ExpressionKind::Free(_) => (Vec::new(), value),
            _ if !value.has_call => (Vec::new(), value),
            _ if value.is_variable() => self.spill_address(value),
            _ => self.steady_value(value),
        }
    }

    /// `value` in a cell of its own.
    pub(super) fn steady_value(&mut self, value: Expression) -> (Vec<StatementKind>, Expression) {
        if value.constant().is_some() {
            return (Vec::new(), value);
        }
        let cell = self.hidden(value.ty, value.span);
        (vec![StatementKind::Assign { target: cell.clone(), value }], cell)
    }

    /// `variable`, through its address as that is now.
    fn spill_address(&mut self, variable: Expression) -> (Vec<StatementKind>, Expression) {
        let (ty, span) = (variable.ty, variable.span);
        let pointer = self.pointer_to(ty, span);
        let (effects, pointer) =
            self.steady_value(Expression::new(ExpressionKind::AddressOf(variable), pointer, span));
        (effects, Expression::new(ExpressionKind::Deref(pointer), ty, span))
    }

    pub(super) fn address_of(&mut self, variable: &tree::Expression, span: Span) -> Expression {
        let variable = self.target(variable, "pointed to");
        let fits = variable.is_variable();
        let variable = self.require(
            variable,
            fits,
            "what is pointed to",
            "a variable",
            "one character of a string has no address",
        );
        self.traits.takes_addresses = true;
        let ty = self.pointer_to(variable.ty, span);
        Expression::new(ExpressionKind::AddressOf(variable), ty, span)
    }

    /// Takes note that `target` may change, if it is part of an open array.
    pub(super) fn note_written(&mut self, mut target: &Expression) {
        while let Some(whole) = target.kind.operands().next() {
            target = whole;
        }
        if let (ExpressionKind::Variable(id), Some(Home::Argument)) =
            (&*target.kind, self.types.home(target.ty))
            && !self.written.contains(id)
        {
            self.written.push(*id);
        }
    }

    /// The record is found once, so its fields stay the same though a pointer or an index changes.
    pub(super) fn with(
        &mut self,
        record: &tree::Expression,
        body: &tree::Statement,
        span: Span,
        out: &mut Vec<Statement>,
    ) {
        let record = self.place(record);
        self.note_written(&record);
        let TypeKind::Record { members } = self.types[record.ty].kind.clone() else {
            self.require(
                record,
                false,
                "what follows `with`",
                "a record",
                "for a pointer, write p^",
            );
            return;
        };
        let mut whole = &record;
        while let ExpressionKind::Member { record, .. } = &*whole.kind {
            whole = record;
        }
        let (effects, record) = match *whole.kind {
            ExpressionKind::Variable(_) if !record.has_call => (Vec::new(), record),
            _ if record.is_variable() => self.spill_address(record),
            _ => self.steady_value(record),
        };
        out.push(Statement { kind: StatementKind::Group(effects), span });
        self.in_scope(|this| {
            for member in members {
                let field =
                    ExpressionKind::Member { record: record.clone(), offset: member.offset };
                this.declare_implicit(
                    &member.name,
                    Symbol::Alias(Expression::new(field, member.ty, span)),
                );
            }
            this.statement(body, span.start, out);
        });
    }
}
