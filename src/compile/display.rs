//! Displays, and the name table of shallow access: keeping their slots right as calls come and go.
//!
//! A display is the static chain held as an array. Its slot for a depth points to the frame of the
//! routine at that depth around the running one, so any non-local variable is one load away.
//!
//! ```text
//!   display[1] ---> | main                |
//!                   | p   (an older call) | <--+
//!   display[2] ---> | p   saved slot -----|----+
//!   display[3] ---> | q   saved slot: nil |
//! ```
//!
//! A callee shares every outer slot with its caller, so it changes only the one for its own depth.
//! It saves the old value in its frame, and puts that back as it returns:
//!
//! ```text
//! p:  add(TOS, 1)
//!     assign(d[FP], display[2])     save the slot
//!     assign(display[2], FP)        point it at the new frame
//!     ...
//!     assign(display[2], d[FP])     restore it
//! ```
//!
//! That is the *global display*. There are three variants:
//!
//! - A *local display* lies in the frame of an outermost routine. Inner routines get a pointer to
//!   it in place of a static link, and save and set their slots through that.
//! - A *copied display* lies in every frame. A callee copies the outer slots from where RF points
//!   and adds its own, so there is nothing to restore.
//! - The *name table* of shallow access has a slot for each name, which points to the newest
//!   variable with that name. A callee saves and sets the slot of each name that it declares.
//!
//! A [closure](super::closure) or a [thunk](super::thunk) breaks the rule that the outer slots are
//! shared, since it brings its own. Its caller therefore saves the slots, and restores them after.

use super::field::new_field;
use super::generator::Generator;
use super::instruction::{Base, Instruction, MemoryRef, Operand, Register, RoutineRef};
use super::probe::Probe;
use crate::settings::{Access, Binding};
use crate::trace::{Role, RoutineId, SequenceStep};

/// A name that the current routine binds under shallow access.
struct NameBinding {
    /// The name's slot in the name table.
    slot: Operand,
    /// The cell of the frame that saves what the slot held before.
    saved: Operand,
    variable: MemoryRef,
}

/// Where the slots are.
impl Generator<'_> {
    /// Where the current routine's display is, if it lies in a frame.
    pub fn display_in_frame(&self) -> Option<MemoryRef> {
        if !matches!(self.discipline.access, Access::LocalDisplay | Access::CopiedDisplay) {
            return None;
        }
        if let Some(display) = self.frame_field(Role::OwnDisplay) {
            return Some(display);
        }

        // An outermost routine has a display pointer only to be like others that are passed.
        let is_nested = self.compilation.enclosing(self.current).is_some();
        match self.layout().field(Role::DisplayPointer) {
            Some(pointer) if is_nested => Some(MemoryRef::new(Base::Pointer(pointer.offset), 0)),
            _ => None,
        }
    }

    /// A slot of the current routine's display, or of the name table.
    pub fn slot(&self, index: u32) -> Operand {
        match self.display_in_frame() {
            Some(display) => display.plus(index.into()).cell(),
            None => Operand::Display(index),
        }
    }

    /// The slot that points to the frame of `routine`, which is the current one or encloses it.
    pub fn display_slot_of(&self, routine: RoutineId) -> Operand {
        let Some(index) = self.compilation.slot_of(routine) else {
            self.report_internal("a frame is sought in the display, but has no slot there");
            return Operand::NIL;
        };
        self.slot(index)
    }

    /// How many slots the current routine shares with others, and so may find changed.
    pub fn shared_slots(&self) -> u32 {
        match self.discipline.access {
            Access::Display => self.compilation.display_size,
            Access::LocalDisplay if self.display_in_frame().is_some() => {
                self.compilation.display_size
            }
            Access::Shallow => self.compilation.name_table.len() as u32,
            _ => 0,
        }
    }

    /// Copies `count` slots, if there are any.
    pub fn copy_slots(&mut self, to: Operand, from: Operand, count: u32) {
        if count > 0 {
            self.emit(Instruction::Copy { to, from, count: Operand::integer(count.into()) });
        }
    }

    /// Has the machine log how the display has changed, if it lies in a frame. The machine sees
    /// for itself what is written to a global one.
    pub fn log_display(&mut self) {
        let count = match self.discipline.access {
            Access::LocalDisplay => self.compilation.display_size,
            Access::CopiedDisplay => self.compilation.slots_in_use(self.current),
            _ => return,
        };

        let display = self.display_in_frame().map(|first| (first, count));
        self.code.probe(Probe::Slots(display));
    }
}

/// The callee's part.
impl Generator<'_> {
    /// In the prologue: sets the routine's display slot, or binds its names.
    pub fn set_slots_on_entry(&mut self) {
        let has_own_display = self.frame_field(Role::OwnDisplay).is_some();
        if let Some(own_slot) = self.compilation.slot_of(self.current)
            && (has_own_display || self.compilation.sets_slot(self.current))
        {
            self.step(SequenceStep::SetDisplay, |this| this.set_display(own_slot));
        }
        self.log_display();

        if self.frame_field(Role::SavedBinding).is_some() {
            self.step(SequenceStep::Bind, |this| {
                for binding in this.name_bindings() {
                    this.assign(binding.saved, binding.slot);
                    this.assign(binding.slot, binding.variable.address());
                }
            });
        }
    }

    /// Makes the display right for the current routine, whose slot has the index `own_slot`.
    fn set_display(&mut self, own_slot: u32) {
        if let Some(saved) = self.frame_field(Role::SavedSlot) {
            self.assign(saved.cell(), self.slot(own_slot));
        } else if self.discipline.access == Access::CopiedDisplay {
            // The slots before its own are those of the routines around it.
            self.copy_slots(self.slot(0), Register::RECORD.at(0).cell(), own_slot);
        } else {
            // This routine starts a new local display, in which no inner routine is active yet.
            for deeper in 1..self.compilation.display_size {
                self.assign(self.slot(deeper), Operand::NIL);
            }
        }

        if self.compilation.sets_slot(self.current) {
            self.assign(self.slot(own_slot), Operand::Fp);
        }

        // A closure that is bound only as it is called must find its environment ready.
        if self.discipline.binding == Binding::Shallow
            && self.compilation.encloses_closures(self.current)
        {
            self.register_scope(|this| this.capture_display(this.current));
        }
    }

    /// In the epilogue: puts back the display slot or the bindings that the prologue saved.
    pub fn restore_slots_on_exit(&mut self) {
        if let Some(saved) = self.frame_field(Role::SavedSlot) {
            self.step(SequenceStep::RestoreDisplay, |this| {
                this.assign(this.display_slot_of(this.current), saved.cell());
                this.log_display();
            });
        }

        if self.frame_field(Role::SavedBinding).is_some() {
            self.step(SequenceStep::Unbind, |this| {
                for binding in this.name_bindings() {
                    this.assign(binding.slot, binding.saved);
                }
            });
        }
    }

    /// The names that the current routine binds, in the order declared.
    fn name_bindings(&self) -> Vec<NameBinding> {
        let layout = self.layout();
        let variables = (0..layout.variable_indexes.len())
            .map(|index| layout.variable(index))
            .filter(|variable| variable.is_bound_by_name());

        let mut bindings = Vec::new();
        for (variable, saved) in variables.zip(layout.fields_with(Role::SavedBinding)) {
            let Some(slot) = self.compilation.name_table_slot(&variable.name) else {
                self.report_internal("a variable has no slot in the name table");
                continue;
            };
            bindings.push(NameBinding {
                slot: Operand::Display(slot),
                saved: self.field_place(saved).cell(),
                variable: self.field_place(variable),
            });
        }
        bindings
    }
}

/// The caller's part.
impl Generator<'_> {
    /// How many slots may be left changed by a call of `callee`, so that the caller must save them.
    pub fn slots_at_risk(&self, callee: RoutineRef) -> u32 {
        let compilation = self.compilation;
        match (self.discipline.access, callee) {
            (Access::Display, RoutineRef::Code(_)) => compilation.closure_slots,
            (Access::Shallow, RoutineRef::Code(_)) if self.discipline.binding == Binding::Deep => {
                self.shared_slots()
            }
            (Access::LocalDisplay, RoutineRef::Code(_)) => self.shared_slots(),
            // An outermost routine works with a display of its own. If it is given a closure or a
            // thunk, it may install that in ours, and it restores only its own.
            (Access::LocalDisplay, RoutineRef::Routine(routine))
                if compilation.enclosing(routine).is_none()
                    && (compilation.has_closures || compilation.has_thunks) =>
            {
                self.shared_slots()
            }
            _ => 0,
        }
    }

    /// Saves the first `count` slots, for [`Self::restore_slots_after_call`] to put back.
    pub fn save_slots_for_call(&mut self, count: u32) {
        if count == 0 {
            return;
        }

        // One temporary serves all the calls of a body. Running a thunk saves the most.
        let temporary = match self.context.saved_slots {
            Some(temporary) => temporary,
            None => {
                let size = if self.compilation.has_thunks { self.shared_slots() } else { count };
                self.add_temporary(new_field(Role::KeptDisplay, "", size))
            }
        };
        self.context.saved_slots = Some(temporary);

        self.copy_slots(temporary.cell(), self.slot(0), count);
    }

    /// Puts back the first `count` slots, as [`Self::save_slots_for_call`] saved them.
    pub fn restore_slots_after_call(&mut self, count: u32) {
        if let Some(temporary) = self.context.saved_slots {
            self.copy_slots(self.slot(0), temporary.cell(), count);
        }
        self.log_display();
    }

    /// Saves every shared slot in a new temporary, if there are any. Frames that are cut from the
    /// stack run no epilogue, so the routine in which control lands must restore the slots itself.
    pub fn save_slots_for_unwinding(&mut self) -> Option<MemoryRef> {
        let count = self.shared_slots();
        if count == 0 {
            return None;
        }

        let temporary = self.add_temporary(new_field(Role::KeptDisplay, "", count));
        self.copy_slots(temporary.cell(), self.slot(0), count);
        Some(temporary)
    }

    /// Puts back the slots that [`Self::save_slots_for_unwinding`] saved.
    pub fn restore_slots_after_unwinding(&mut self, saved: Option<MemoryRef>) {
        if let Some(temporary) = saved {
            self.copy_slots(self.slot(0), temporary.cell(), self.shared_slots());
        }
        self.log_display();
    }
}
