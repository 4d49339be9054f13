//! SAVE and DATA: variables that keep their values however records are allocated.

use std::{iter, slice};

use super::names::Symbol;
use super::types::INTEGER;
use super::{Checked, Checker, fail};
use crate::front::common::Name;
use crate::front::fortran::tree::{self, DataSet, DataValue, Specification};
use crate::ir::program::{Storage, Variable};
use crate::trace::{Role, TypeId, Value};

/// The values of a DATA set that no cell has taken yet.
struct UnusedValues<'t> {
    /// What is left of a value such as `9*0`, if the last variable did not need all of it.
    leftover: Option<RepeatedValue<'t>>,
    rest: slice::Iter<'t, DataValue>,
}

/// A value, and how many cells are still to get it.
struct RepeatedValue<'t> {
    count: usize,
    value: &'t tree::Expression,
}

impl<'t> Checker<'t> {
    /// Applies the SAVE and DATA statements of the current unit to its variables.
    pub(super) fn apply_save_and_data(&mut self) -> Checked<()> {
        for specification in &self.unit().specifications {
            match specification {
                Specification::Save(names) => {
                    for name in names {
                        self.save(name)?;
                    }
                }
                Specification::Data(sets) => {
                    for set in sets {
                        self.initialize(set)?;
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn save(&mut self, name: &Name) -> Checked<()> {
        // One that is saved already keeps any first values that DATA has given it.
        let variable = self.savable_variable(name)?;
        if variable.storage == Storage::Record {
            variable.storage = Storage::Saved(Vec::new());
        }
        Ok(())
    }

    /// The variable that a SAVE or a DATA statement names. It must be local, and not in COMMON.
    fn savable_variable(&mut self, name: &Name) -> Checked<&mut Variable> {
        if let Some(id) = self.lookup(&name.text).and_then(Symbol::variable) {
            let variable = &mut self.routine_mut().variables[id.index];
            let is_in_common = matches!(variable.storage, Storage::Common { .. });
            if variable.role == Role::Local && !is_in_common {
                return Ok(variable);
            }
        }

        let message =
            format!("{} is no local variable, so SAVE and DATA cannot name it", name.text);
        fail(name.span, message, "assign to it instead")
    }

    /// Deals the values of a set out to the cells of its variables, which saves those variables.
    fn initialize(&mut self, set: &'t DataSet) -> Checked<()> {
        let mut unused = UnusedValues { leftover: None, rest: set.values.iter() };
        for name in &set.names {
            let ty = self.savable_variable(name)?.ty;
            let cells = self.take_values(name, ty, &mut unused)?;
            self.savable_variable(name)?.storage = Storage::Saved(cells);
        }

        let extra = if let Some(leftover) = unused.leftover {
            leftover.value
        } else if let Some(next) = unused.rest.next() {
            &next.value
        } else {
            return Ok(());
        };
        let hint = "give one for each variable or element";
        fail(extra.span, "there are more values than variables", hint)
    }

    /// Takes a value for each cell of the variable `name`, whose type is `ty`.
    fn take_values(
        &mut self,
        name: &Name,
        ty: TypeId,
        unused: &mut UnusedValues<'t>,
    ) -> Checked<Vec<Value>> {
        let size = self.types[ty].size as usize;
        let cell_type = self.cell_type(ty);

        let mut cells = Vec::new();
        while cells.len() < size {
            let Some(RepeatedValue { count, value }) = self.next_value(unused)? else {
                let message = format!("there are too few values for {}", name.text);
                return fail(name.span, message, "give one for each element; 4*0 is four zeros");
            };

            let taken = count.min(size - cells.len());
            cells.extend(iter::repeat_n(self.constant(value, cell_type)?, taken));
            if taken < count {
                unused.leftover = Some(RepeatedValue { count: count - taken, value });
            }
        }
        Ok(cells)
    }

    fn next_value(&mut self, unused: &mut UnusedValues<'t>) -> Checked<Option<RepeatedValue<'t>>> {
        if let Some(leftover) = unused.leftover.take() {
            return Ok(Some(leftover));
        }
        let Some(DataValue { repeat, value }) = unused.rest.next() else { return Ok(None) };

        let count = match repeat {
            Some(repeat) => self.constant(repeat, INTEGER)?.ordinal().max(0) as usize,
            None => 1,
        };
        Ok(Some(RepeatedValue { count, value }))
    }
}
