//! Passing parameters: what the caller puts into each, and what it copies back.

use super::building::Building;
use super::generator::Generator;
use super::instruction::{Operand, Place};
use super::layout::field;
use super::probe::Probe;
use crate::ir::program::Expression;
use crate::settings::{Allocation, CopyAddress, Mode};
use crate::trace::{CallId, Field, Purpose, Role, Step};

/// A parameter whose value goes back to its argument.
pub struct CopyBack<'c> {
    /// Which parameter it is.
    index: usize,
    argument: &'c Expression,
    /// Where the argument's address is kept, if it was taken at the call.
    address: Option<Place>,
}

/// Where an argument goes.
enum Slot<'s, 'l> {
    Frame(&'s mut Building<'l>),
    Cells(Place),
}

impl Generator<'_> {
    pub fn arguments<'c>(
        &mut self,
        arguments: &'c [Expression],
        frame: &mut Building<'_>,
    ) -> Vec<CopyBack<'c>> {
        let site = CallId(self.tables.calls.len() as u32 - 1);
        // A static record may be needed by a call within an argument, so is filled only afterwards.
        let stages = self.discipline.alloc == Allocation::Static
            && arguments.len() > 1
            && arguments.iter().any(|a| a.has_call);
        let (mut copies, mut staged) = (Vec::new(), Vec::new());
        // A layout that was too large to make has no parameters.
        let count = arguments.len().min(frame.layout.variables.len());
        for (index, argument) in
            self.discipline.argument_order.arrange(arguments[..count].iter().enumerate())
        {
            let parameter = frame.layout.variable(index);
            let slot = if stages {
                let name = self.target.source.phrase(argument.span);
                let stage =
                    self.add_temporary(Field { role: Role::Temporary, name, ..parameter.clone() });
                staged.push((stage, parameter));
                Slot::Cells(stage)
            } else {
                Slot::Frame(frame)
            };
            let outer = std::mem::replace(&mut self.origin.span, argument.span);
            let address = self.scoped(|this| this.argument(argument, parameter, site, slot));
            self.origin.span = outer;
            if parameter.mode.is_some_and(Mode::copies_back) && argument.is_variable() {
                copies.push(CopyBack { index, argument, address });
            }
        }
        for (stage, parameter) in staged {
            self.copy(self.field_in(frame, parameter), stage, parameter.size);
        }
        copies.sort_by_key(|copy| copy.index);
        self.discipline.copy_order.arrange(copies)
    }

    /// Returns where the argument's address is kept for a copy back, if it is.
    fn argument(
        &mut self,
        argument: &Expression,
        parameter: &Field,
        site: CallId,
        mut slot: Slot<'_, '_>,
    ) -> Option<Place> {
        let (mode, is_scalar) =
            (parameter.mode.unwrap_or_default(), self.program.types.is_scalar(argument.ty));
        let text = || self.target.source.phrase(argument.span);
        let mut kept = None;
        let mut source = None;
        if mode.copies_back()
            && argument.is_variable()
            && self.discipline.copy_address == CopyAddress::Call
        {
            let variable = self.place(argument, Purpose::Address);
            let cell = self.add_temporary(Field {
                site: Some(site),
                ..field(Role::CopyBack, &parameter.name, 1, None)
            });
            self.assign(cell.cell(), variable.address());
            (kept, source) = (Some(cell), Some(variable));
        }
        let value = match mode {
            Mode::Reference if argument.is_variable() => {
                Some(self.place(argument, Purpose::Address).address())
            }
            Mode::Reference => {
                // A call that `calls` makes has no written arguments.
                let name =
                    Some(text()).filter(|text| !text.is_empty()).unwrap_or("argument".into());
                let temporary = self.temporary(Role::ArgumentValue, name, argument.ty);
                self.store_value(temporary, argument);
                Some(temporary.address())
            }
            Mode::Value | Mode::ValueResult if is_scalar => {
                Some(source.map_or_else(|| self.value(argument), Place::cell))
            }
            _ => None,
        };
        if let Some(value) = value {
            match slot {
                Slot::Frame(frame) => {
                    self.fill(frame, parameter, |this, to| this.assign(to, value))
                }
                Slot::Cells(cells) => self.assign(cells.cell(), value),
            }
            return kept;
        }
        let cells = match &mut slot {
            Slot::Frame(frame) => self.room_for(frame, parameter),
            Slot::Cells(cells) => *cells,
        };
        match (mode, source) {
            (Mode::Name | Mode::Need | Mode::Macro, _) => {
                self.make_thunk(cells, argument, parameter)
            }
            // A static record still holds what the last call left there.
            (Mode::Result, _) if is_scalar && self.discipline.alloc == Allocation::Static => {
                self.assign(cells.cell(), Operand::Immediate(Default::default()));
            }
            (Mode::Result, _) => {}
            (_, Some(source)) => self.copy(cells, source, parameter.size),
            (_, None) => self.aggregate_into(cells, argument),
        }
        kept
    }

    /// Puts any value into a temporary, which no call can disturb.
    pub fn store_value(&mut self, temporary: Place, value: &Expression) {
        match self.program.types.is_scalar(value.ty) {
            true => self.value_into(temporary.cell(), value),
            false => self.aggregate_into(temporary, value),
        }
    }

    /// Each copy back is a step of its own.
    pub fn copy_back(&mut self, copies: &[CopyBack<'_>], frame: &Building<'_>) {
        for copy in copies {
            let parameter = frame.layout.variable(copy.index);
            let outer = std::mem::replace(&mut self.origin.span, copy.argument.span);
            self.step(Step::CopyBack, |this| {
                let to = this.scoped(|this| match copy.address {
                    Some(kept) => this.load(kept.cell()).at(0),
                    None => this.place(copy.argument, Purpose::Write),
                });
                let from = this.field_in(frame, parameter);
                match this.program.types.is_scalar(copy.argument.ty) {
                    true => this.assign(to.cell(), from.cell()),
                    false => this.copy(to, from, parameter.size),
                }
                this.code.probe(Probe::CopiedBack(parameter.name.as_str().into(), to));
            });
            self.origin.span = outer;
        }
    }
}
