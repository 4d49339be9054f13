//! `goto`, which may jump out of its routine to a label of one that encloses it.
//!
//! Such a jump abandons every frame that is newer than the label's, and none of them runs its
//! epilogue. The jump itself sets only FP. The routine with the label has saved the rest of its
//! state on entry, and restores it before it goes on:
//!
//! ```text
//! in the inner routine                       in the routine with the label
//!
//!     assign(R1, d[FP - 2])                      assign(d[FP], TOS)        on entry
//!     assign(FP, R1)                             assign(d[FP + 1], HP)
//!     jump(far)                                  ...
//!                                           far: assign(TOS, d[FP])
//!                                                assign(HP, d[FP + 1])
//!                                                jump(label)
//! ```

use super::assembler::Assembler;
use super::field::new_field;
use super::generator::Generator;
use super::instruction::{CodeLabel, Instruction, MemoryRef, Operand, Register, RoutineRef};
use super::probe::Probe;
use crate::settings::Scope;
use crate::trace::{Role, RoutineId};

/// The two entries to a label of the source.
#[derive(Clone, Copy)]
pub struct GotoLabel {
    /// The labelled statement itself.
    pub local: CodeLabel,
    /// Where a jump from an inner routine arrives, to put the frame in order first.
    non_local: CodeLabel,
}

impl GotoLabel {
    pub fn new(code: &mut Assembler) -> Self {
        Self { local: code.new_label(), non_local: code.new_label() }
    }
}

/// The temporaries in which a routine has saved what a jump from an inner routine must restore.
#[derive(Clone, Copy)]
pub struct GotoState {
    top_of_stack: Operand,
    handler_stack: Operand,
    slots: Option<MemoryRef>,
}

impl Generator<'_> {
    /// Jumps to the label with this index among those of `owner`.
    pub fn goto(&mut self, owner: RoutineId, index: usize) {
        let label = self.goto_labels[owner.index()][index];
        if owner == self.current {
            self.jump(label.local);
            return;
        }

        let frame = self.frame_of_label(owner).operand();
        let name = &self.program[owner].labels[index].name;
        self.code.probe(Probe::Goto(name.as_str().into()));
        self.code.probe(Probe::Cut(frame));

        self.assign(Operand::Fp, frame);
        self.jump(label.non_local);
    }

    /// Finds the frame of `owner` as for one of its variables. Where no link or slot leads to it,
    /// the newest frame of that routine is taken.
    fn frame_of_label(&mut self, owner: RoutineId) -> Register {
        let is_reachable = self.discipline.scope == Scope::Static
            && !self.compilation.has_static_records()
            && self.compilation.slot_of(owner).is_some();
        if is_reachable {
            return self.frame_in_register(owner);
        }

        let frame = self.new_register();
        self.emit(Instruction::Newest(frame, RoutineRef::Routine(owner)));
        frame
    }

    /// Saves the current routine's state, if any inner routine jumps to one of its labels.
    pub fn save_state_for_gotos(&mut self) -> Option<GotoState> {
        if !self.routine().labels.iter().any(|label| label.is_far) {
            return None;
        }

        let temporary = self.add_temporary(new_field(Role::Landing, "", 2));
        let top_of_stack = temporary.cell();
        let handler_stack = temporary.plus(1).cell();
        self.assign(top_of_stack, Operand::Tos);
        self.assign(handler_stack, Register::HANDLER.operand());

        let slots = self.save_slots_for_unwinding();
        Some(GotoState { top_of_stack, handler_stack, slots })
    }

    /// For each label that an inner routine jumps to, emits the code at which that jump arrives.
    pub fn emit_non_local_entries(&mut self, state: GotoState) {
        for (index, declared) in self.routine().labels.iter().enumerate() {
            if !declared.is_far {
                continue;
            }

            let label = self.goto_labels[self.current.index()][index];
            self.origin.span = declared.span;
            self.code.place(label.non_local);

            self.assign(Operand::Tos, state.top_of_stack);
            self.assign(Register::HANDLER.operand(), state.handler_stack);
            self.restore_slots_after_unwinding(state.slots);
            self.code.probe(Probe::AtLabel);
            self.jump(label.local);
        }
    }
}
