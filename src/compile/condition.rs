//! Conditions as jumping code. A condition computes no value: it jumps or it falls through, and so
//! `and` and `or` short-circuit.

use super::generator::Generator;
use super::instruction::{CodeLabel, Instruction, Operand};
use crate::ir::Relation;
use crate::ir::program::{Expression, ExpressionKind};
use crate::trace::{Construct, Purpose, Value};

impl Generator<'_> {
    /// Emits the test of an `if` or a loop, as one box of the flowchart. It jumps to `if_false` if
    /// the condition fails.
    pub fn test_condition(
        &mut self,
        construct: Construct,
        condition: &Expression,
        if_false: CodeLabel,
    ) {
        // A constant may have no source text, as in C's `for (;;)`.
        let text = match condition.constant() {
            Some(value) => is_true(value).to_string(),
            None => self.excerpt(condition.span),
        };

        self.flow_box(construct, text, |this| {
            this.with_common_subexpressions(&[condition], |this| {
                this.jump_unless(condition, if_false);
            });
        });
    }

    /// Emits a choice between two expressions. `emit` makes the code for each.
    pub fn select(
        &mut self,
        condition: &Expression,
        then: &Expression,
        otherwise: &Expression,
        emit: impl Fn(&mut Self, &Expression),
    ) {
        let else_label = self.code.new_label();
        let done = self.code.new_label();

        self.jump_unless(condition, else_label);
        emit(self, then);
        self.jump(done);

        self.code.place(else_label);
        emit(self, otherwise);
        self.code.place(done);
    }

    /// Jumps to `target` if the condition is false, and otherwise falls through.
    pub fn jump_unless(&mut self, condition: &Expression, target: CodeLabel) {
        self.jump_when(condition, false, target);
    }

    /// Jumps to `target` if the condition has the value `truth`, and otherwise falls through.
    fn jump_when(&mut self, condition: &Expression, truth: bool, target: CodeLabel) {
        match &*condition.kind {
            ExpressionKind::Constant(value) => {
                if is_true(*value) == truth {
                    self.jump(target);
                }
            }
            ExpressionKind::Not(inner) => self.jump_when(inner, !truth, target),
            ExpressionKind::And(left, right) | ExpressionKind::Or(left, right) => {
                // A true left operand decides an `or`, and a false one decides an `and`.
                let deciding = matches!(*condition.kind, ExpressionKind::Or(..));
                let fall_through = self.code.new_label();
                let when_decided = if deciding == truth { target } else { fall_through };

                self.jump_when(left, deciding, when_decided);
                self.jump_when(right, truth, target);
                self.code.place(fall_through);
            }
            _ => {
                let if_true = self.set_flags(condition);
                let relation = if truth { if_true } else { if_true.negated() };
                self.emit(Instruction::Branch(relation, target));
            }
        }
    }

    /// Emits the comparison for a simple condition. Gives what the flags show if it is true.
    fn set_flags(&mut self, condition: &Expression) -> Relation {
        let span = condition.span;
        match &*condition.kind {
            ExpressionKind::Compare(relation, left, right) => {
                let comparison = self.comparison(left, right);
                self.emit_at(span, comparison);
                *relation
            }
            ExpressionKind::IsAssigned(pointer) => {
                // A closure is nil if its first cell, the code pointer, is.
                let value =
                    self.register_scope(|this| match this.program.types.signature(pointer.ty) {
                        Some(_) => this.place(pointer, Purpose::Read).cell(),
                        None => this.value(pointer),
                    });
                self.emit_at(span, Instruction::Compare(value, Operand::NIL));
                Relation::NotEqual
            }
            _ => {
                let value = self.register_scope(|this| this.value(condition));
                let false_value = Operand::Immediate(Value::Boolean(false));
                self.emit_at(span, Instruction::Compare(value, false_value));
                Relation::NotEqual
            }
        }
    }

    /// Evaluates two scalars or two arrays of characters, and gives the instruction to compare
    /// them.
    fn comparison(&mut self, left: &Expression, right: &Expression) -> Instruction {
        let Some(count) = self.program.types.string_length(left.ty) else {
            let (left, right) = self.operand_pair(left, right);
            return Instruction::Compare(left, right);
        };

        self.register_scope(|this| {
            let left = this.place(left, Purpose::Read);
            let right = this.place(right, Purpose::Read);
            Instruction::CompareCells { left, right, count }
        })
    }
}

fn is_true(constant: Value) -> bool {
    constant.ordinal() != 0
}
