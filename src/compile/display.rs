//! Keeping a display or a name table right: on the way in, on the way out, and around a call that
//! may replace its slots.

use super::generator::Generator;
use super::instruction::{Base, Instruction, Operand, Place, Register};
use super::layout::field;
use super::probe::Probe;
use crate::settings::{Access, Binding};
use crate::trace::{Role, RoutineId, Step};

impl Generator<'_> {
    /// Where the current routine's display is, if it lies in a frame.
    pub fn display_place(&self) -> Option<Place> {
        if !matches!(self.discipline.access, Access::LocalDisplay | Access::CopiedDisplay) {
            return None;
        }
        let pointer = self
            .layout(self.current)
            .field(Role::DisplayPointer)
            .filter(|_| self.target.enclosing(self.current).is_some());
        self.own_with(Role::OwnDisplay)
            .or(pointer.map(|pointer| Place::new(Base::Pointer(pointer.offset), 0)))
    }

    /// A slot of the current routine's display, or of the name table.
    pub fn slot(&self, index: u32) -> Operand {
        self.display_place()
            .map_or(Operand::Display(index), |first| first.plus(index.into()).cell())
    }

    pub fn slot_for(&self, routine: RoutineId) -> Operand {
        self.slot(self.target.slot_of(routine).unwrap_or(0))
    }

    /// How many slots the current routine shares with others, and so may find changed.
    pub fn shared_slots(&self) -> u32 {
        match self.discipline.access {
            Access::Display => self.target.depths,
            Access::LocalDisplay if self.display_place().is_some() => self.target.depths,
            Access::Shallow => self.target.name_table.len() as u32,
            _ => 0,
        }
    }

    pub fn copy_slots(&mut self, to: Operand, from: Operand, count: u32) {
        if count > 0 {
            self.emit(Instruction::Copy { to, from, count: Operand::integer(count.into()) });
        }
    }

    /// Has the machine log how a display that lies in a frame has changed.
    pub fn log_slots(&mut self) {
        let count = match self.discipline.access {
            Access::LocalDisplay => self.target.depths,
            Access::CopiedDisplay => self.target.slots_in_use(self.current),
            _ => return,
        };
        self.code.probe(Probe::Slots(self.display_place().map(|first| (first, count))));
    }

    /// Saves the first `count` slots, for [`Self::reinstate`] to put back.
    pub fn keep(&mut self, count: u32) {
        if count > 0 {
            let size = if self.target.has_thunks { self.shared_slots() } else { count };
            let kept = self
                .context
                .kept
                .unwrap_or_else(|| self.add_temporary(field(Role::KeptDisplay, "", size, None)));
            self.context.kept = Some(kept);
            self.copy_slots(kept.cell(), self.slot(0), count);
        }
    }

    pub fn reinstate(&mut self, count: u32) {
        if let Some(kept) = self.context.kept {
            self.copy_slots(self.slot(0), kept.cell(), count);
        }
        self.log_slots();
    }

    /// How many slots a caller keeps while `callee` runs; with none given, while a closure does.
    /// With several local displays, whoever gets a closure may install it in ours and leave it so.
    pub fn slots_at_risk(&self, callee: Option<RoutineId>) -> u32 {
        let target = self.target;
        match (self.discipline.access, callee) {
            (Access::Display, None) => target.closure_slots,
            (Access::Shallow, None) if self.discipline.binding == Binding::Deep => {
                self.shared_slots()
            }
            (Access::LocalDisplay, None) => self.shared_slots(),
            (Access::LocalDisplay, Some(callee))
                if target.enclosing(callee).is_none()
                    && (target.has_closures || target.has_thunks) =>
            {
                self.shared_slots()
            }
            _ => 0,
        }
    }

    /// On the way in: sets the routine's display slot, or binds its names.
    pub fn claim_slots(&mut self) {
        let (layout, slot) =
            (self.layout(self.current), self.target.slot_of(self.current).unwrap_or(0));
        let sets_slot = self.target.sets_slot(self.current);
        if sets_slot || layout.field(Role::OwnDisplay).is_some() {
            self.step(Step::SetDisplay, |this| {
                if let Some(saved) = this.own_with(Role::SavedSlot) {
                    this.assign(saved.cell(), this.slot(slot));
                } else if this.discipline.access == Access::CopiedDisplay {
                    this.copy_slots(this.slot(0), Register::RECORD.at(0).cell(), slot);
                } else {
                    (1..this.target.depths)
                        .for_each(|deeper| this.assign(this.slot(deeper), Operand::NIL));
                }
                if sets_slot {
                    this.assign(this.slot(slot), Operand::Fp);
                }
                // A closure that is bound as it is called must find its environment ready.
                if this.discipline.binding == Binding::Shallow
                    && this.target.encloses_closures(this.current)
                {
                    this.scoped(|this| this.display_environment(this.current));
                }
            });
        }
        self.log_slots();
        if layout.field(Role::SavedBinding).is_some() {
            self.step(Step::Bind, |this| {
                for (saved, slot, variable) in this.bindings() {
                    this.assign(saved, slot);
                    this.assign(slot, variable.address());
                }
            });
        }
    }

    /// On the way out: puts back what [`Self::claim_slots`] saved.
    pub fn release_slots(&mut self) {
        if let Some(saved) = self.own_with(Role::SavedSlot) {
            self.step(Step::RestoreDisplay, |this| {
                this.assign(this.slot_for(this.current), saved.cell());
                this.log_slots();
            });
        }
        if self.own_with(Role::SavedBinding).is_some() {
            self.step(Step::Unbind, |this| {
                this.bindings().into_iter().for_each(|(saved, slot, _)| this.assign(slot, saved))
            });
        }
    }

    /// For each name that the current routine binds: where the old binding is saved, the name's
    /// slot, and its variable.
    fn bindings(&self) -> Vec<(Operand, Operand, Place)> {
        let layout = self.layout(self.current);
        let variables = (0..layout.variables.len())
            .map(|index| layout.variable(index))
            .filter(|v| v.is_bound_by_name());
        let bound =
            layout.with_role(Role::SavedBinding).zip(variables).filter_map(|(saved, variable)| {
                Some((
                    self.own_field(saved).cell(),
                    Operand::Display(self.target.table_slot(&variable.name)?),
                    self.own_field(variable),
                ))
            });
        bound.collect()
    }
}
