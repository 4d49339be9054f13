//! `exit`, `return`, `break` and `continue`: jumps that first end each `try` that they leave.

use super::generator::Generator;
use super::instruction::{Instruction, Label, Operand, Register};
use super::probe::Probe;
use crate::ir::program::{Leave, Statement};

/// Something that can be left early.
#[derive(Clone)]
pub enum Enclosure {
    /// With where its last statement ends.
    Routine(Label),
    /// A `switch` has no `next` round.
    Loop { done: Label, next: Option<Label> },
    /// The guarded part of a `try`: the entry of the handler stack before its own, where an
    /// exception goes outside it, and its `finally` part.
    Try { previous: Option<Operand>, landing: Option<Label>, last: Vec<Statement> },
}

impl Generator<'_> {
    pub fn within(&mut self, enclosure: Enclosure, statements: &[Statement]) {
        self.enclosures.push(enclosure);
        self.statements(statements);
        self.enclosures.pop();
    }

    pub fn leave(&mut self, what: Leave) {
        let (mut passed, own_landing) = (Vec::new(), self.context.landing);
        while let Some(enclosure) = self.enclosures.pop() {
            let target = match (&enclosure, what) {
                (Enclosure::Routine(end), _) | (Enclosure::Loop { done: end, .. }, Leave::Loop) => {
                    Some(*end)
                }
                (Enclosure::Loop { next, .. }, _) => next.filter(|_| what == Leave::Round),
                (Enclosure::Try { previous, landing, last }, _) => {
                    self.code.probe(Probe::EndTry);
                    previous
                        .iter()
                        .for_each(|&previous| self.assign(Register::HANDLER.operand(), previous));
                    self.context.landing = *landing;
                    self.statements(last);
                    None
                }
            };
            passed.push(enclosure);
            if let Some(target) = target {
                self.emit(Instruction::Jump(target));
                break;
            }
        }
        self.context.landing = own_landing;
        self.enclosures.extend(passed.into_iter().rev());
    }
}
