//! Thunks. One has no frame: it runs in the frame that passed it, and returns an address.
//!
//! Its user pushes its live registers, its FP, for a macro the frame where the text is used, and a
//! return address. The thunk leaves in RV the address of its argument, if that is a variable, and
//! else of a temporary that holds its value.

use super::generator::{Context, Generator, PUSHED};
use super::instruction::{Base, Instruction, Label, Operand, Place, Register};
use super::probe::Probe;
use crate::ir::Relation;
use crate::ir::program::Expression;
use crate::settings::{Access, Mode, Unwind};
use crate::trace::{CLOSURE_SIZE, Field, Purpose, Role, StatementId, Thunk, ThunkId, TypeId};

/// A thunk whose code is yet to be emitted.
pub struct PendingThunk {
    entry: Label,
    argument: Expression,
    parameter: String,
    mode: Mode,
    statement: StatementId,
    /// The copy of the slots that it must install, and how many they are.
    slots: Option<(Place, u32)>,
    /// The temporaries of the `except` parts that its argument is within.
    caught: Vec<Place>,
}

impl Generator<'_> {
    /// Fills a parameter's code pointer and environment pointer.
    pub fn make_thunk(&mut self, cells: Place, argument: &Expression, parameter: &Field) {
        let (entry, mode) = (self.code.label(), parameter.mode.unwrap_or(Mode::Name));
        let slots = match (self.discipline.access, self.target.slots_in_use(self.current)) {
            (Access::Display | Access::LocalDisplay, slots @ 1..) => {
                Some((self.display_environment(self.current), slots))
            }
            (Access::Shallow, _) if mode != Mode::Macro => {
                Some((self.copy_name_table(), self.shared_slots()))
            }
            _ => None,
        };
        self.code_pointer(cells.cell(), entry);
        self.assign(cells.plus(1).cell(), Operand::Fp);
        let (argument, parameter) = (argument.clone(), parameter.name.clone());
        self.thunks.push_back(PendingThunk {
            entry,
            argument,
            parameter,
            mode,
            statement: self.statement,
            slots,
            caught: self.caught.clone(),
        });
    }

    pub fn has_macros(&self) -> bool {
        let mut variables = self.program.routines.iter().flat_map(|routine| &routine.variables);
        self.target.has_thunks && variables.any(|variable| variable.mode == Some(Mode::Macro))
    }

    /// The cell that was pushed `back` pushes ago.
    fn pushed_cell(&self, back: i32) -> Operand {
        Place::new(Base::Tos, -back * self.target.push_step()).cell()
    }

    pub fn thunk_code(&mut self, thunk: PendingThunk) {
        let PendingThunk { entry, argument, parameter, mode, statement, slots, caught } = thunk;
        let (id, exit) = (ThunkId(self.tables.thunks.len() as u32), self.code.label());
        self.code.place(entry);
        self.tables.thunks.push(Thunk {
            entry: self.code.here(),
            span: argument.span,
            parameter,
            mode,
        });
        (self.statement, self.origin.span, self.caught, self.live) =
            (statement, argument.span, caught, 0);
        self.context =
            Context { is_thunk: true, landing: self.outermost_landing(exit), ..Context::default() };
        if mode == Mode::Macro {
            self.context.site = Some(self.load(self.pushed_cell(2)));
        }
        slots.into_iter().for_each(|(copy, count)| self.install_own(copy, count));
        self.log_slots();
        self.code.probe(Probe::Thunk(id));
        let place = if argument.is_variable() {
            self.place(&argument, Purpose::Address)
        } else {
            let temporary = self.temporary(
                Role::ThunkValue,
                self.target.source.phrase(argument.span),
                argument.ty,
            );
            self.sharing([&argument], |this| this.store_value(temporary, &argument));
            temporary
        };
        self.assign(Register::VALUE.operand(), place.address());
        self.code.probe(Probe::ThunkDone(id));
        self.code.place(exit);
        self.emit(Instruction::JumpTo(self.pushed_cell(1)));
        (self.live, self.caught) = (0, Vec::new());
    }

    /// Runs the thunk at `thunk`, saving the first `live` registers.
    fn run_thunk(&mut self, thunk: Place, live: u16) {
        let (at_risk, back) = (self.shared_slots(), self.code.label());
        let has_macros = self.has_macros();
        self.keep(at_risk);
        (0..live).for_each(|number| self.assign(PUSHED, Register::scratch(number).operand()));
        self.assign(PUSHED, Operand::Fp);
        if has_macros {
            self.assign(PUSHED, self.dynamic_environment());
        }
        self.code_pointer(PUSHED, back);
        self.assign(Register::VALUE.operand(), thunk.cell());
        self.assign(Operand::Fp, thunk.plus(1).cell());
        self.emit(Instruction::JumpTo(Register::VALUE.operand()));
        self.code.place(back);
        let linkage = 2 + i32::from(has_macros);
        self.assign(Operand::Fp, self.pushed_cell(linkage));
        for number in 0..live {
            self.assign(
                Register::scratch(number).operand(),
                self.pushed_cell(linkage + i32::from(live - number)),
            );
        }
        self.emit(Instruction::Drop(linkage as u32 + u32::from(live)));
        self.reinstate(at_risk);
        if self.discipline.unwind == Unwind::Flag {
            self.test_flag(false);
        }
    }

    /// The variable that a parameter by name, or a macro's, stands for now. Registers from `live`
    /// on served only to reach the thunk.
    pub fn by_name(&mut self, thunk: Place, live: u16, parameter: &str, purpose: Purpose) -> Place {
        self.run_thunk(thunk, live);
        self.live = live;
        let address = self.load(Register::VALUE.operand());
        if purpose == Purpose::Write {
            self.emit(Instruction::CheckVariable { address, parameter: parameter.into() });
        }
        address.at(0)
    }

    /// The value of a parameter by need. An assignment changes only that, and needs no old value.
    pub fn by_need(&mut self, thunk: Place, ty: TypeId, purpose: Purpose) -> Place {
        let (value, known) = (thunk.plus(CLOSURE_SIZE.into()), self.code.label());
        let is_scalar = self.program.types.is_scalar(ty);
        if !(is_scalar && purpose == Purpose::Write) {
            self.emit(Instruction::Compare(thunk.cell(), Operand::NIL));
            self.emit(Instruction::Branch(Relation::Equal, known));
            self.run_thunk(thunk, self.live);
            match is_scalar {
                true => self.assign(value.cell(), Register::VALUE.at(0).cell()),
                false => self.copy(value, Register::VALUE.at(0), self.size(ty)),
            }
        }
        self.assign(thunk.cell(), Operand::NIL);
        self.code.place(known);
        value
    }
}
