//! Conditions as jumping code, so that `and` and `or` short-circuit.

use super::generator::Generator;
use super::instruction::{Instruction, Label, Operand};
use crate::ir::Relation;
use crate::ir::program::{Expression, ExpressionKind};
use crate::trace::{Purpose, Value};

impl Generator<'_> {
    /// Jumps to `target` if the condition's value is `sense`, and else falls through.
    pub fn branch(&mut self, condition: &Expression, sense: bool, target: Label) {
        let span = condition.span;
        let relation = match &*condition.kind {
            ExpressionKind::Constant(value) => {
                if (value.ordinal() != 0) == sense {
                    self.emit(Instruction::Jump(target));
                }
                return;
            }
            ExpressionKind::Not(inner) => return self.branch(inner, !sense, target),
            ExpressionKind::And(left, right) | ExpressionKind::Or(left, right) => {
                // The value of the left operand that settles the whole.
                let settling = matches!(*condition.kind, ExpressionKind::Or(..));
                let past = self.code.label();
                self.branch(left, settling, if sense == settling { target } else { past });
                self.branch(right, sense, target);
                return self.code.place(past);
            }
            ExpressionKind::Compare(relation, left, right) => {
                let compare = self.scoped(|this| match this.program.types.string_length(left.ty) {
                    Some(count) => {
                        let [left, right] =
                            [left, right].map(|side| this.place(side, Purpose::Read));
                        Instruction::CompareCells { left, right, count }
                    }
                    None => {
                        let (left, right) = this.pair(left, right);
                        Instruction::Compare(left, right)
                    }
                });
                self.emit_for(span, compare);
                *relation
            }
            ExpressionKind::Assigned(pointer) => {
                let value = self.scoped(|this| match this.program.types.signature(pointer.ty) {
                    Some(_) => this.place(pointer, Purpose::Read).cell(),
                    None => this.value(pointer),
                });
                self.emit_for(span, Instruction::Compare(value, Operand::NIL));
                Relation::NotEqual
            }
            _ => {
                let value = self.scoped(|this| this.value(condition));
                self.emit_for(
                    span,
                    Instruction::Compare(value, Operand::Immediate(Value::Boolean(false))),
                );
                Relation::NotEqual
            }
        };
        self.emit(Instruction::Branch(if sense { relation } else { relation.negated() }, target));
    }
}
