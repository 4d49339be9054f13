//! Reaching other frames: by the static chain or by the display. Closures are made and
//! installed here too, since an environment is whatever the way of access needs.

use super::generator::Generator;
use super::instruction::{Base, Instruction, Operand, Place, Probe, Register};
use crate::check::program::VariableId;
use crate::settings::Access;
use crate::trace::{Purpose, Role, RoutineId, Step, Use, UseId};

impl Generator<'_> {
    /// Where the field of a variable is. A non-local one costs a register, which stays live.
    pub fn field_place(&mut self, variable: VariableId, purpose: Purpose) -> Place {
        let layout = self.layout(variable.owner);
        let offset = layout.variable(variable.index).offset;
        if variable.owner == self.current {
            return Place::new(Base::Fp, offset);
        }
        let register = self.register();
        match self.target.access {
            Access::Chain => self.follow_chain(variable.owner, register, true),
            Access::Display => self.assign(Operand::Register(register), self.slot(variable.owner)),
        }
        let field = layout.variables[variable.index] as u32;
        self.tables.uses.push(Use {
            statement: self.statement,
            owner: variable.owner,
            field,
            purpose,
        });
        self.code.probe(Probe::Reached(UseId(self.tables.uses.len() as u32 - 1), register));
        Place::new(Base::Register(register), offset)
    }

    /// The display slot for the depth of `routine`.
    fn slot(&self, routine: RoutineId) -> Operand {
        Operand::Display(self.program[routine].level)
    }

    /// Follows static links from the current frame to that of `owner`, which encloses it.
    fn follow_chain(&mut self, owner: RoutineId, register: Register, logged: bool) {
        let (mut routine, mut base) = (self.current, Base::Fp);
        while let Some(parent) = self.program[routine].parent.filter(|_| routine != owner) {
            let link = Place::new(base, self.layout(routine).offset(Role::StaticLink));
            self.assign(Operand::Register(register), link.cell());
            if logged {
                self.code.probe(Probe::Hop(register));
            }
            (routine, base) = (parent, Base::Register(register));
        }
    }

    /// The address of the frame of `owner`, which is the current routine or encloses it.
    pub fn frame_of(&mut self, owner: RoutineId) -> Operand {
        if owner == self.current {
            return Operand::Fp;
        }
        if self.target.access == Access::Display {
            return self.slot(owner);
        }
        if self.routine().parent == Some(owner) {
            return Operand::Local(self.layout(self.current).offset(Role::StaticLink));
        }
        let register = self.register();
        self.follow_chain(owner, register, false);
        Operand::Register(register)
    }

    /// The environment pointer for a closure of `routine`. Under a display it points to a copy
    /// of the slots that the routine needs. Those slots are the static chain of the enclosing
    /// frame, so the copy lies in that frame, and lasts as long as the closure can be called.
    pub fn environment(&mut self, routine: RoutineId) -> Operand {
        let owner = self.program[routine].parent.unwrap_or(RoutineId::MAIN);
        if self.target.access == Access::Chain {
            return self.frame_of(owner);
        }
        let slots = self.program[routine].level;
        let offset = self.shared_temporary(owner, Role::DisplayCopy, 1 + slots);
        let mut copy = Place::new(Base::Fp, offset);
        if owner != self.current {
            let register = self.register();
            self.assign(Operand::Register(register), self.slot(owner));
            copy.base = Base::Register(register);
        }
        let count = Operand::integer(slots.into());
        self.assign(copy.cell(), count);
        self.emit(Instruction::Copy { to: copy.plus(1).cell(), from: Operand::Display(0), count });
        Operand::AddressOf(copy)
    }

    /// Where a caller keeps the slots that a closure may replace, and how many those are.
    fn kept_display(&mut self) -> (Operand, Operand) {
        let slots = self.tables.closure_slots(self.program);
        let offset = self.shared_temporary(self.current, Role::KeptDisplay, slots);
        (Operand::Local(offset), Operand::integer(slots.into()))
    }

    /// Before a closure is called: puts the slots of its environment into the display.
    pub fn install_display(&mut self, environment: Operand) {
        if self.target.access != Access::Display {
            return;
        }
        self.step(Step::InstallDisplay, |this| {
            let (kept, count) = this.kept_display();
            this.emit(Instruction::Copy { to: kept, from: Operand::Display(0), count });
            let register = this.scoped(Self::register);
            this.assign(Operand::Register(register), environment);
            let copy = Place::new(Base::Register(register), 0);
            this.emit(Instruction::Copy {
                to: Operand::Display(0),
                from: copy.plus(1).cell(),
                count: copy.cell(),
            });
        });
    }

    /// After a closure has returned: puts the caller's slots back.
    pub fn reinstate_display(&mut self) {
        if self.target.access == Access::Display {
            self.step(Step::ReinstateDisplay, |this| {
                let (kept, count) = this.kept_display();
                this.emit(Instruction::Copy { to: Operand::Display(0), from: kept, count });
            });
        }
    }

    /// What holds the address of the enclosing frame just after FP has moved to a new one.
    pub fn enclosing_frame(&self) -> Option<Operand> {
        let parent = self.routine().parent?;
        Some(match self.target.access {
            Access::Chain => Operand::Local(self.layout(self.current).offset(Role::StaticLink)),
            Access::Display => self.slot(parent),
        })
    }

    /// On the way in: saves the routine's display slot and points it at the new frame.
    pub fn set_display(&mut self) {
        if let Some(saved) = self.layout(self.current).with_role(Role::SavedSlot).next() {
            let slot = self.slot(self.current);
            self.step(Step::SetDisplay, |this| {
                this.assign(Operand::Local(saved.offset), slot);
                this.assign(slot, Operand::Fp);
            });
        }
    }

    pub fn restore_display(&mut self) {
        if let Some(saved) = self.layout(self.current).with_role(Role::SavedSlot).next() {
            let slot = self.slot(self.current);
            self.step(Step::RestoreDisplay, |this| this.assign(slot, Operand::Local(saved.offset)));
        }
    }
}
