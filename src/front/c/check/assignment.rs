//! `=`, `+=` and its kin, `++` and `--`.

use super::accesses::Operator;
use super::cpp::string_character;
use super::place::viewed_pointer;
use super::types::{Kind, Type};
use super::{Checker, Operand};
use crate::front::c::tree::{self, BinaryOperator};
use crate::ir::Evaluated;
use crate::ir::library::{Builtin, MemoryOperation};
use crate::ir::program::{Expression, ExpressionKind, StatementKind, Storage, VariableId};
use crate::settings::Scope;
use crate::source::Span;
use crate::trace::RoutineId;

/// An assignment that has been checked: what is done first, and then what is stored where.
pub struct Assignment {
    preparation: Vec<StatementKind>,
    target: Operand,
    value: Expression,
}

impl Assignment {
    fn failed(span: Span) -> Self {
        Self {
            preparation: Vec::new(),
            target: Operand::error(span),
            value: Expression::unknown(span),
        }
    }
}

impl<'t> Checker<'t> {
    pub(super) fn assignment(
        &mut self,
        operator: Option<BinaryOperator>,
        target: &'t tree::Expression,
        value: &'t tree::Expression,
        span: Span,
    ) -> Assignment {
        let mut preparation = Vec::new();
        let [target, value] = if self.standard.rules().assigns_right_to_left {
            self.right_then_left(target, value, &mut preparation)
        } else {
            self.unordered(Operator::Assignment, [target, value], span)
        };
        let Some(target) = self.assignable(target) else { return Assignment::failed(span) };

        let Some(operator) = operator else {
            let role = format!("a value for {}", self.ir.quote(target.span()));
            let is_bare_call = matches!(*value.code.kind, ExpressionKind::Call(_))
                && value.ty == target.ty.unqualified();
            let value = self.convert_for_assignment(value, target.ty, &role).code;

            // The IR would make the call first, but in `a[i] = f()` gcc finds the element first.
            let finds_target_first = is_bare_call && self.may_move(&target.code);
            let target = if finds_target_first {
                self.spill_address(target, &mut preparation)
            } else {
                target
            };
            return Assignment { preparation, target, value };
        };

        // As gcc does, a call on the right is made before the target is read.
        let mut value = self.value(value);
        if value.code.has_call && !value.code.is_named_variable() {
            let kept = self.keep(value.code, value.ty);
            preparation.extend(kept.effects);
            value.code = kept.value;
        }

        let target = self.located_once(target, &mut preparation);
        let value = self.updated(operator, target.clone(), value, span);
        Assignment { preparation, target, value }
    }

    /// The two sides of an assignment. If their order can matter, what evaluates the right one is
    /// added to `preparation`.
    fn right_then_left(
        &mut self,
        target: &'t tree::Expression,
        value: &'t tree::Expression,
        preparation: &mut Vec<StatementKind>,
    ) -> [Operand; 2] {
        let target = self.expression(target);
        let mut value = self.expression_for(value, target.ty);

        // Like gcc, g++ finds a simple target before a call whose result it stores as it is.
        let is_plain_call =
            matches!(*value.code.kind, ExpressionKind::Call(_)) && value.ty == target.ty;
        let has_effects = target.code.has_call || value.code.has_call && !is_plain_call;
        if has_effects && !target.code.is_named_variable() && !value.ty.is_void() {
            value = self.value(value);
            let kept = self.keep(value.code, value.ty);
            preparation.extend(kept.effects);
            value.code = kept.value;
        }
        [target, value]
    }

    /// `++target` or `--target`, as an assignment.
    pub(super) fn step_assignment(
        &mut self,
        operator: BinaryOperator,
        target: &'t tree::Expression,
        span: Span,
    ) -> Assignment {
        let target = self.expression(target);
        let Some(target) = self.assignable(target) else { return Assignment::failed(span) };

        let mut preparation = Vec::new();
        let target = self.located_once(target, &mut preparation);
        let one = self.integer_constant(1, Type::INT, span);
        let value = self.updated(operator, target.clone(), one, span);
        Assignment { preparation, target, value }
    }

    /// `++` or `--` whose value is used.
    pub(super) fn step(
        &mut self,
        operator: BinaryOperator,
        is_postfix: bool,
        target: &'t tree::Expression,
        span: Span,
    ) -> Operand {
        let mut assignment = self.step_assignment(operator, target, span);
        if !is_postfix {
            return self.assigned_value(assignment, span);
        }

        let ty = assignment.target.ty;
        let old = self.keep(assignment.target.code.clone().at(span), ty);
        assignment.preparation.extend(old.effects);

        // The new value is made from the one that was kept, so the target is read only once.
        let one = self.integer_constant(1, Type::INT, span);
        assignment.value = self.updated(operator, Operand::value(old.value.clone(), ty), one, span);
        let effects = self.assignment_effects(assignment);
        Operand::value(Expression::after(effects, old.value), ty)
    }

    /// `old operator operand`, as a value of the type of `old`.
    fn updated(
        &mut self,
        operator: BinaryOperator,
        old: Operand,
        operand: Operand,
        span: Span,
    ) -> Expression {
        let ty = old.ty;
        let result = self.binary(operator, old, operand, span);
        self.convert_for_assignment(result, ty, "the result of this operator").code
    }

    /// What an assignment does, where its value is not used.
    pub(super) fn assignment_effects(&mut self, assignment: Assignment) -> Vec<StatementKind> {
        let Assignment { mut preparation, target, value } = assignment;
        preparation.push(self.store(target.code, value));
        preparation
    }

    /// An assignment whose value is used. Storing may change what the target means, so unless
    /// that is a plain variable, the value is kept.
    pub(super) fn assigned_value(&mut self, mut assignment: Assignment, span: Span) -> Operand {
        let ty = assignment.target.ty;
        let target = &assignment.target.code;

        let result = if target.is_named_variable() && !target.has_call {
            target.clone()
        } else {
            let kept = self.keep(assignment.value.at(span), ty);
            assignment.preparation.extend(kept.effects);
            assignment.value = kept.value.clone();
            kept.value
        };

        let effects = self.assignment_effects(assignment);
        Operand::value(Expression::after(effects, result), ty)
    }

    /// Stores `value`, which has the right type already, in `place`.
    pub(super) fn store(&mut self, place: Expression, value: Expression) -> StatementKind {
        if let Some(store) = self.store_character(&place, &value) {
            return store;
        }
        let Some((pointer, encoding)) =
            viewed_pointer(&place).zip(self.ir.types.encoding(place.ty))
        else {
            self.note_store(&place, &value);
            return self.ir.assign(place, value);
        };

        let operation = Builtin::Memory(MemoryOperation::Store(encoding));
        StatementKind::Call(Expression::library(
            operation,
            vec![pointer.clone(), value],
            place.ty,
            place.span,
        ))
    }

    /// `target`, if it can be assigned to. If not, that is reported.
    pub(super) fn assignable(&mut self, target: Operand) -> Option<Operand> {
        let target = self.as_lvalue(target);
        let is_place = target.is_lvalue || string_character(&target.code).is_some();
        let (why, hint) = match self.types.kind(target.ty) {
            Kind::Error => return None,
            Kind::Array(..) => {
                ("it is an array", "copy its elements, with a loop, strcpy or memcpy")
            }
            _ if !is_place => ("it is not a variable", "put a variable, an element or `*p` here"),
            _ if target.ty.is_const => ("it is const", "remove the assignment, or `const`"),
            _ => {
                if !self.is_unevaluated {
                    self.accesses.write(&target.code);
                }
                return Some(target);
            }
        };

        let message =
            format!("{} cannot be assigned to, since {why}", self.ir.quote(target.span()));
        self.ir.error(target.span(), message, hint);
        None
    }

    /// Keeps `value`, as it is now, in a temporary of type `ty`.
    pub(super) fn keep(&mut self, value: Expression, ty: Type) -> Evaluated {
        if self.is_unevaluated || value.constant().is_some() {
            return Evaluated::as_is(value);
        }

        let lowered = self.lower(ty, value.span);
        let target = self.ir.temporary(lowered, value.span);
        Evaluated {
            effects: vec![StatementKind::Assign { target: target.clone(), value }],
            value: target,
        }
    }

    /// `target`, in a form that can be both read and written without repeating an effect. A
    /// parameter by name is rightly evaluated each time.
    pub(super) fn located_once(
        &mut self,
        target: Operand,
        preparation: &mut Vec<StatementKind>,
    ) -> Operand {
        if target.code.is_named_variable() || !target.code.has_call {
            return target;
        }
        self.spill_address(target, preparation)
    }

    /// Whether a call could change which object `place` is. It cannot if that is found by way of
    /// local variables that nothing points to.
    fn may_move(&self, place: &Expression) -> bool {
        let is_steady_variable = |id: &VariableId| {
            let variable = &self.ir[id.owner].variables[id.index];
            id.owner != RoutineId::MAIN
                && variable.storage == Storage::Record
                && self.ir.scope == Scope::Static
                && !self.accesses.is_passed_by_address(*id)
        };

        // Each expression comes with whether it is a place, or a value that is read.
        let mut pending = vec![(place, true)];
        while let Some((expression, is_place)) = pending.pop() {
            match &*expression.kind {
                ExpressionKind::Variable(id) if is_place || is_steady_variable(id) => {}
                ExpressionKind::Member { record, .. } => pending.push((record, is_place)),
                ExpressionKind::Index { array, subscript } => {
                    pending.extend([(array, is_place), (subscript, false)])
                }
                // The call may use another member of a union, so this one must be chosen after it.
                ExpressionKind::Library(Builtin::Memory(MemoryOperation::Select { .. }), _) => {
                    return false;
                }
                ExpressionKind::AddressOf(object) => pending.push((object, true)),
                ExpressionKind::Deref(pointer) if is_place => pending.push((pointer, false)),
                _ if is_place && let Some(pointer) = viewed_pointer(expression) => {
                    pending.push((pointer, false))
                }
                _ if is_place => {}
                ExpressionKind::Variable(_)
                | ExpressionKind::Free(_)
                | ExpressionKind::Deref(_) => return true,
                kind if kind.has_effects() || viewed_pointer(expression).is_some() => return true,
                kind => pending.extend(kind.operands().map(|operand| (operand, false))),
            }
        }
        false
    }

    /// `place`, in a form that means the same place whatever is changed afterwards. What finds it
    /// is added to `effects`.
    pub(super) fn spill_address(
        &mut self,
        place: Operand,
        effects: &mut Vec<StatementKind>,
    ) -> Operand {
        let span = place.span();
        if place.code.is_named_variable() || place.ty.is_error() {
            return place;
        }

        if let Some((string, position)) = string_character(&place.code) {
            let string = self.spill_address(Operand::lvalue(string.clone(), Type::STRING), effects);
            let position = self.keep(position.clone(), Type::SIZE);
            effects.extend(position.effects);
            return self.character_of(string, position.value, span);
        }

        let pointer_type = self.types.pointer_to(place.ty);
        let pointer = self.pointer_to(place.code);
        let pointer = self.keep(pointer, pointer_type);
        effects.extend(pointer.effects);
        self.dereference(Operand::value(pointer.value, pointer_type), span)
    }
}
