//! `exit`, `return`, `break` and `continue`: jumps that stay within their routine.
//!
//! No frame is removed, but such a jump may leave the guarded part of a `try`. It must then pop the
//! handler and run the `finally` part first, so a copy of that part is emitted before the jump.

use super::generator::Generator;
use super::instruction::CodeLabel;
use super::probe::Probe;
use super::unwind::HandlerEntry;
use crate::ir::program::{Leave, Statement};

/// Something around a statement that an early exit can leave.
pub enum EnclosingConstruct {
    Routine {
        body_end: CodeLabel,
    },
    Loop {
        /// Where a `break` goes.
        done: CodeLabel,
        /// Where a `continue` goes.
        next_iteration: CodeLabel,
    },
    Switch {
        /// Where a `break` goes.
        done: CodeLabel,
    },
    /// The guarded part of a `try`.
    Try {
        entry: Option<HandlerEntry>,
        /// Where an exception goes outside it.
        outer_landing_pad: Option<CodeLabel>,
        /// Its `finally` part, which is empty if it has an `except` instead.
        finally: Vec<Statement>,
    },
}

impl EnclosingConstruct {
    /// Where an exit of this kind jumps to, if this is the construct that it is meant to leave.
    fn exit_label(&self, kind: Leave) -> Option<CodeLabel> {
        match (self, kind) {
            (Self::Routine { body_end }, _) => Some(*body_end),
            (Self::Loop { done, .. } | Self::Switch { done }, Leave::Loop) => Some(*done),
            (Self::Loop { next_iteration, .. }, Leave::Iteration) => Some(*next_iteration),
            _ => None,
        }
    }
}

impl Generator<'_> {
    /// Emits `statements` as the body of `construct`.
    pub fn statements_within(&mut self, construct: EnclosingConstruct, statements: &[Statement]) {
        self.enclosing_constructs.push(construct);
        self.statements(statements);
        self.enclosing_constructs.pop();
    }

    /// Leaves constructs from the innermost outward, up to the one that this kind of exit is for.
    pub fn early_exit(&mut self, kind: Leave) {
        let landing_pad = self.context.landing_pad;

        // Each construct is taken off the stack, because a `finally` part stands outside its `try`
        // and may have exits and exceptions of its own.
        let mut left = Vec::new();
        while let Some(construct) = self.enclosing_constructs.pop() {
            if let EnclosingConstruct::Try { entry, outer_landing_pad, finally } = &construct {
                self.code.probe(Probe::EndTry);
                self.pop_handler(*entry);
                self.context.landing_pad = *outer_landing_pad;
                self.statements(finally);
            }

            let exit_label = construct.exit_label(kind);
            left.push(construct);
            if let Some(label) = exit_label {
                self.jump(label);
                break;
            }
        }

        // The statements after this one are still within them all.
        self.context.landing_pad = landing_pad;
        self.enclosing_constructs.extend(left.into_iter().rev());
    }
}
