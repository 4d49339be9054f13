//! Environments: what a closure or a thunk takes along, and how that is put to use.
//!
//! | Access | An environment points to |
//! |---|---|
//! | chain, deep | a frame |
//! | copied display | that frame's own display |
//! | display | a count, then a copy of that many slots |
//! | local display | a count, the address of the display, then a copy of the slots |
//! | shallow | a count, the frame that passed it, then a copy of the name table |

use super::generator::Generator;
use super::instruction::{Instruction, Named, Operand, Place, Register};
use super::layout::field;
use crate::ir::Relation;
use crate::settings::{Access, Allocation, Binding, Scope};
use crate::trace::{Role, RoutineId, Step};

impl Generator<'_> {
    /// The environment pointer for a closure of `routine` that is made here.
    pub fn environment(&mut self, routine: RoutineId) -> Operand {
        match (self.discipline.access, self.target.enclosing(routine)) {
            _ if self.discipline.binding == Binding::Shallow
                || self.discipline.alloc == Allocation::Static =>
            {
                Operand::NIL
            }
            (Access::Deep, _) => self.dynamic_environment(),
            (Access::Shallow, _) => self.copy_name_table().address(),
            (_, None) => Operand::NIL,
            (Access::Chain, Some(owner)) => self.frame_of(owner),
            (_, Some(owner)) => self.display_environment(owner).address(),
        }
    }

    /// The frame from which dynamic scope looks names up here.
    pub fn dynamic_environment(&self) -> Operand {
        self.context.site.map_or(Operand::Fp, Register::operand)
    }

    /// The cells before the slots in a copy.
    fn copy_head(&self) -> u32 {
        if self.discipline.access == Access::Display { 1 } else { 2 }
    }

    /// The display as it is for `owner`. That is its static chain, so the copy lies in its frame,
    /// and lasts as long as anything that runs in that frame can be called.
    pub fn display_environment(&mut self, owner: RoutineId) -> Place {
        let (slots, head) = (self.target.slots_in_use(owner), self.copy_head());
        let offset = match self.discipline.access {
            Access::CopiedDisplay => self.layout(owner).offset(Role::OwnDisplay),
            _ => self.shared_temporary(owner, Role::DisplayCopy, head + slots),
        };
        let copy = if owner == self.current {
            self.own(offset)
        } else {
            self.reach(owner, false).at(offset)
        };
        if self.discipline.access != Access::CopiedDisplay {
            self.fill_copy(copy, self.display_place().map(Place::address), slots);
        }
        copy
    }

    pub fn copy_name_table(&mut self) -> Place {
        let slots = self.shared_slots();
        let copy = self.context.table_copy.unwrap_or_else(|| {
            self.add_temporary(field(Role::DisplayCopy, "", self.copy_head() + slots, None))
        });
        self.context.table_copy = Some(copy);
        self.fill_copy(copy, Some(self.dynamic_environment()), slots);
        copy
    }

    fn fill_copy(&mut self, copy: Place, second: Option<Operand>, slots: u32) {
        self.assign(copy.cell(), Operand::integer(slots.into()));
        second.into_iter().for_each(|second| self.assign(copy.plus(1).cell(), second));
        self.copy_slots(copy.plus(self.copy_head().into()).cell(), self.slot(0), slots);
    }

    /// In a thunk: puts the slots that its frame copied back into use.
    pub fn install_own(&mut self, copy: Place, slots: u32) {
        self.copy_slots(self.slot(0), copy.plus(self.copy_head().into()).cell(), slots);
    }

    /// The environment in which the closure at `closure` is to run, if it is called now.
    pub fn environment_at_call(&mut self, closure: Place) -> Operand {
        if self.discipline.binding == Binding::Deep
            || self.discipline.scope == Scope::Dynamic
            || self.discipline.alloc == Allocation::Static
        {
            return closure.plus(1).cell();
        }
        let register = self.register();
        self.emit(Instruction::Newest(register, Named::Code(closure.cell())));
        register.operand()
    }

    /// Runs `emit` on a register that holds `environment`, unless that is nil.
    fn with_environment(
        &mut self,
        environment: Operand,
        emit: impl FnOnce(&mut Self, Register),
    ) -> Register {
        let (register, past) = (self.load(environment), self.code.label());
        if self.target.has_static_globals() && self.discipline.scope == Scope::Static {
            self.emit(Instruction::Compare(register.operand(), Operand::NIL));
            self.emit(Instruction::Branch(Relation::Equal, past));
        }
        emit(self, register);
        self.code.place(past);
        register
    }

    /// What a closure with this environment gets in the field `link`.
    pub fn closure_link(&mut self, link: Role, environment: Operand) -> Operand {
        match (link, self.discipline.access) {
            (Role::EnvironmentLink, _) if self.discipline.binding == Binding::Shallow => {
                self.dynamic_environment()
            }
            (_, Access::LocalDisplay | Access::Shallow) => self
                .with_environment(environment, |this, copy| {
                    this.assign(copy.operand(), copy.at(1).cell())
                })
                .operand(),
            _ => environment,
        }
    }

    /// Before a call: keeps the slots that are at risk, and installs a closure's.
    pub fn install(&mut self, at_risk: u32, environment: Option<Operand>) {
        let installs = match self.discipline.access {
            Access::Display | Access::LocalDisplay => self.target.closure_slots > 0,
            Access::Shallow => at_risk > 0,
            _ => false,
        };
        let Some(environment) = environment.filter(|_| installs) else {
            if at_risk > 0 {
                self.step(Step::KeepDisplay, |this| this.keep(at_risk));
            }
            return;
        };
        self.step(Step::InstallDisplay, |this| {
            this.keep(at_risk);
            this.scoped(|this| {
                this.with_environment(environment, |this, copy| {
                    let to = match this.discipline.access {
                        Access::LocalDisplay => this.load(copy.at(1).cell()).at(0).cell(),
                        _ => Operand::Display(0),
                    };
                    this.emit(Instruction::Copy {
                        to,
                        from: copy.at(this.copy_head() as i32).cell(),
                        count: copy.at(0).cell(),
                    });
                })
            });
        });
    }
}
