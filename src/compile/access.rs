//! Reaching a variable: in the current frame, at a static address, by the static chain, through a
//! display, or by a search at run time.

use super::generator::Generator;
use super::instruction::{Base, Instruction, Label, Operand, Place, Register, Search, Sought, Way};
use super::probe::Probe;
use crate::ir::Relation;
use crate::ir::program::{Expression, ExpressionKind, VariableId};
use crate::settings::{Access, Mode, Scope};
use crate::trace::{Purpose, Role, RoutineId, Use, UseId};

impl Generator<'_> {
    /// Where the value of a variable is. At most one register stays live to reach it.
    pub fn variable(&mut self, variable: &Expression, purpose: Purpose) -> Place {
        let is_dynamic = self.discipline.scope == Scope::Dynamic;
        let id = match &*variable.kind {
            ExpressionKind::Variable(id) => *id,
            ExpressionKind::Free(name) => return self.find_by_name(name, variable, purpose, None),
            _ => return self.place(variable, purpose),
        };
        let field = self.layout(id.owner).variable(id.index);
        let (is_own, in_macro) = (id.owner == self.current, self.context.site.is_some());
        if field.is_bound_by_name() && is_dynamic && (in_macro || !is_own) {
            return self.find_by_name(&field.name, variable, purpose, None);
        }
        if !(field.is_bound_by_name() && in_macro) {
            return self.declared(id, variable, purpose);
        }
        // A macro's text means what is visible where it is used; failing that, where it was written.
        let (uncaptured, done) = (self.code.label(), self.code.label());
        self.scoped(|this| this.find_by_name(&field.name, variable, purpose, Some(uncaptured)));
        self.emit(Instruction::Jump(done));
        self.code.place(uncaptured);
        let declared = self.scoped(|this| this.declared(id, variable, purpose));
        let address = self.load(declared.address());
        self.code.place(done);
        address.at(0)
    }

    fn note_use(&mut self, name: &str, owner: Option<RoutineId>, purpose: Purpose) -> UseId {
        self.tables.uses.push(Use {
            statement: self.statement,
            name: name.to_owned(),
            owner,
            purpose,
            in_thunk: self.context.is_thunk,
        });
        UseId(self.tables.uses.len() as u32 - 1)
    }

    /// The variable that the text around its use declares.
    fn declared(&mut self, id: VariableId, variable: &Expression, purpose: Purpose) -> Place {
        let (live, layout) = (self.live, self.layout(id.owner));
        let field = layout.variable(id.index);
        let place = if id.owner == self.current {
            self.own_field(field)
        } else if self.discipline.scope == Scope::Dynamic {
            let (register, site) =
                (self.register(), self.note_use(&field.name, Some(id.owner), purpose));
            let sought = Sought::Field(id.owner, layout.variables[id.index]);
            self.emit(Instruction::Find(
                register,
                Box::new(Search { sought, ty: variable.ty, way: Way::Chain(Operand::Fp), site }),
            ));
            register.at(0)
        } else {
            let place = match layout.record {
                _ if field.is_static => Place::new(Base::Zero, field.offset),
                Some(record) => Place::new(Base::Zero, (record as i32).wrapping_add(field.offset)),
                None => self.reach(id.owner, true).at(field.offset),
            };
            let site = self.note_use(&field.name, Some(id.owner), purpose);
            self.code.probe(Probe::Reached(site, place));
            place
        };
        match (field.mode, place.base) {
            (Some(Mode::Reference), Base::Fp) => Place::new(Base::Pointer(place.offset), 0),
            (Some(Mode::Reference), Base::Zero) => Place::new(Base::StaticPointer(place.offset), 0),
            (Some(Mode::Reference), _) => {
                self.live = live;
                self.load(place.cell()).at(0)
            }
            (Some(Mode::Name | Mode::Macro), _) => self.by_name(place, live, &field.name, purpose),
            (Some(Mode::Need), _) => self.by_need(place, variable.ty, purpose),
            _ => place,
        }
    }

    /// Whichever variable has this name at run time. In a macro's text under static scope there may
    /// be none, and then control goes to `otherwise`.
    fn find_by_name(
        &mut self,
        name: &str,
        variable: &Expression,
        purpose: Purpose,
        otherwise: Option<Label>,
    ) -> Place {
        let from = self.context.site.map_or(Operand::Fp, Register::operand);
        let way = match self.target.table_slot(name) {
            Some(slot) => Way::Table(slot),
            None if otherwise.is_some() => Way::Outward(from),
            None => Way::Chain(from),
        };
        let (live, found, site) = (self.live, self.register(), self.note_use(name, None, purpose));
        let key = self.program.notation.letter_case.key(name);
        let is_passed = |mode| {
            self.target.has_thunks
                && self.program.routines.iter().flat_map(|r| &r.variables).any(|v| {
                    v.mode == Some(mode) && self.program.notation.letter_case.key(&v.name) == key
                })
        };
        let lazy = [(Mode::Name, Relation::Greater), (Mode::Need, Relation::Less)]
            .into_iter()
            .filter(|(mode, _)| is_passed(*mode));
        let lazy: Vec<(Mode, Relation)> = lazy.collect();
        self.emit(Instruction::Find(
            found,
            Box::new(Search { sought: Sought::Name(key), ty: variable.ty, way, site }),
        ));
        for (mode, flags) in lazy {
            let past = self.code.label();
            self.emit(Instruction::Branch(flags.negated(), past));
            let value = match mode {
                Mode::Name => self.by_name(found.at(0), live, name, purpose),
                _ => self.by_need(found.at(0), variable.ty, purpose),
            };
            self.assign(found.operand(), value.address());
            self.emit(Instruction::Compare(Operand::NIL, Operand::NIL));
            self.code.place(past);
        }
        if let Some(otherwise) = otherwise {
            self.emit(Instruction::Compare(found.operand(), Operand::NIL));
            self.emit(Instruction::Branch(Relation::Equal, otherwise));
        }
        found.at(0)
    }

    /// A new register that points to the frame of `owner`, which encloses the current routine.
    pub fn reach(&mut self, owner: RoutineId, logged: bool) -> Register {
        if self.discipline.access != Access::Chain {
            return self.load(self.slot_for(owner));
        }
        let register = self.register();
        let (mut routine, mut base) = (self.current, Base::Fp);
        while let Some(parent) = self.program[routine].parent.filter(|_| routine != owner) {
            self.assign(
                register.operand(),
                Place::new(base, self.layout(routine).offset(Role::StaticLink)).cell(),
            );
            if logged {
                self.code.probe(Probe::Hop(register));
            }
            (routine, base) = (parent, Base::Register(register));
        }
        register
    }

    /// The address of the frame of `owner`, which is the current routine or encloses it.
    pub fn frame_of(&mut self, owner: RoutineId) -> Operand {
        match self.own_with(Role::StaticLink) {
            _ if owner == self.current => Operand::Fp,
            Some(link) if self.routine().parent == Some(owner) => link.cell(),
            _ if self.discipline.access.is_display() => self.slot_for(owner),
            _ => self.reach(owner, false).operand(),
        }
    }

    /// What holds the address of the enclosing frame, once the current one is entered.
    pub fn enclosing_frame(&self) -> Option<Operand> {
        let parent = self.target.enclosing(self.current)?;
        match self.discipline.access.is_display() {
            true => Some(self.slot_for(parent)),
            false => self.own_with(Role::StaticLink).map(Place::cell),
        }
    }
}
