//! Assignments, and the temporaries that keep an expression from being evaluated twice.

use super::Builder;
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind, StatementKind};
use crate::ir::standard::TEXT;
use crate::trace::{ArrayStorage, TypeKind};

/// An expression in two parts: what is to be done once, and what can then be used many times.
pub struct Evaluated {
    pub effects: Vec<StatementKind>,
    pub value: Expression,
}

impl Evaluated {
    /// An expression that needs nothing done first.
    pub fn as_is(value: Expression) -> Self {
        Self { effects: Vec::new(), value }
    }
}

impl Builder<'_> {
    /// An assignment. `value` has the type of `target` already.
    pub fn assign(&mut self, target: Expression, value: Expression) -> StatementKind {
        let holds_closures =
            self.types.contains(target.ty, |kind| matches!(kind, TypeKind::Routine(_)));
        if holds_closures && self.may_outlive_its_frame(&value) {
            self.traits.stores_closures = true;
        }

        let Some((string, position)) = target.as_string_character() else {
            return StatementKind::Assign { target, value };
        };

        // A string is one cell, so a changed character makes a new string.
        let operands = vec![string.clone(), position.clone(), value];
        let changed = Expression::library(Builtin::WithChar, operands, TEXT, target.span);
        StatementKind::Assign { target: string.clone(), value: changed }
    }

    /// Whether `value` may hold a closure whose frame is gone before the closure is called.
    fn may_outlive_its_frame(&self, value: &Expression) -> bool {
        match *value.kind {
            // The environment of an outermost routine is the main program, which never returns.
            ExpressionKind::Closure(routine) => self[routine].level != 1 || self.looks_up_late(),
            ExpressionKind::Constant(_) => false,
            _ => true,
        }
    }

    /// Reports a target that is an array with no fixed size, and no block of its own to replace.
    pub fn check_assignable_whole(&mut self, target: &Expression) {
        if self.types.array_storage(target.ty).is_some_and(|home| home != ArrayStorage::Heap) {
            let message =
                "an array whose length is known only at the call cannot be assigned whole";
            self.error(target.span, message, "copy its elements one by one");
        }
    }

    /// Does the calls in `value` once, so that it can be used again with no further effect. A
    /// variable stays a variable, and a parameter by name is rightly evaluated each time.
    pub fn evaluate_once(&mut self, value: Expression) -> Evaluated {
        if let Some((string, position)) = value.as_string_character() {
            let string = self.evaluate_once(string.clone());
            let position = self.evaluate_once(position.clone());

            let effects = [string.effects, position.effects].concat();
            let kind = ExpressionKind::Library(Builtin::CharAt, vec![string.value, position.value]);
            return Evaluated { effects, value: Expression::new(kind, value.ty, value.span) };
        }

        if value.is_named_variable() || !value.has_call {
            Evaluated::as_is(value)
        } else if value.is_variable() {
            self.spill_address(value)
        } else {
            self.spill_value(value)
        }
    }

    /// Keeps `value`, as it is now, in a temporary.
    pub fn spill_value(&mut self, value: Expression) -> Evaluated {
        if value.constant().is_some() {
            return Evaluated::as_is(value);
        }

        let temporary = self.temporary(value.ty, value.span);
        let keep = StatementKind::Assign { target: temporary.clone(), value };
        Evaluated { effects: vec![keep], value: temporary }
    }

    /// Keeps the address of `variable`, as that is now, in a temporary. The value that it gives is
    /// the variable, reached through that address.
    pub fn spill_address(&mut self, variable: Expression) -> Evaluated {
        let ty = variable.ty;
        let span = variable.span;

        let pointer_type = self.pointer_type(ty, span);
        let address = Expression::new(ExpressionKind::AddressOf(variable), pointer_type, span);
        let Evaluated { effects, value: pointer } = self.spill_value(address);

        Evaluated { effects, value: Expression::new(ExpressionKind::Deref(pointer), ty, span) }
    }
}
