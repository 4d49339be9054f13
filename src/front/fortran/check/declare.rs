//! The first pass over a unit, which makes its variables from the attributes of its names.

use std::mem;

use super::arrays::Array;
use super::attributes::Attributes;
use super::names::Symbol;
use super::{Checked, Checker, fail};
use crate::trace::Role;

impl Checker<'_> {
    /// Checks the specifications of the current unit, up to their first error.
    pub(super) fn declare_unit(&mut self) {
        if let Err(error) = self.declare_names() {
            self.errors.push(error);
        }
    }

    fn declare_names(&mut self) -> Checked<()> {
        let names = self.gather_attributes()?;

        // Constants and units have been recorded already, but the trace lists the variables first.
        let other_declarations = mem::take(&mut self.routine_mut().declarations);
        let mut adjustable = Vec::new();
        for attributes in &names {
            if let Some(array) = self.declare_name(attributes)?
                && !array.is_fixed
            {
                adjustable.push((attributes, array));
            }
        }
        self.routine_mut().declarations.extend(other_declarations);

        self.lay_out_common_blocks()?;

        // A bound may use any variable of the unit, so it must wait until all are made.
        for (attributes, array) in adjustable {
            self.set_bounds_on_entry(attributes, array)?;
        }

        self.apply_save_and_data()
    }

    /// Declares a name as a variable or a function, from all that the unit's declarations say of
    /// it. A constant is left as it is. If the name is an array, that is given back, since its
    /// bounds may still have to be set.
    fn declare_name(&mut self, attributes: &Attributes<'_>) -> Checked<Option<Array>> {
        let Attributes { name, role, is_in_common, .. } = *attributes;
        let is_array = !attributes.dimensions.is_empty();
        let is_plain_local = role == Role::Local && !is_array && !is_in_common;

        // If the name is bound already, a PARAMETER statement has made it a constant. That is an
        // error only if something else is said of it too, such as dimensions or a COMMON block.
        if self.lookup(&name.text).is_some() {
            if is_plain_local {
                return Ok(None);
            }
            let message = format!("{} is a constant, so it cannot be a variable too", name.text);
            return fail(name.span, message, "rename one");
        }

        let ty = match attributes.ty {
            Some(ty) => ty,
            // Its first letter decides.
            None => self.implicit_type(name)?,
        };

        if is_array {
            if role == Role::Result {
                let message = "a function cannot give an array";
                return fail(name.span, message, "pass one to a subroutine");
            }
            return self.declare_array(attributes, ty).map(Some);
        }

        // `REAL F` declares a variable or a function. Only the uses of F can tell which: it is no
        // array, so `F(...)` must be a call. The applied names are those that a `(` follows.
        let is_called = self.unit().applied_names.contains(&name.text.to_lowercase());

        // `Role::Parameter` is a dummy argument, and has nothing to do with PARAMETER.
        if is_called && role == Role::Parameter {
            let message =
                format!("{} is used as an array or a routine, but has no dimensions", name.text);
            let hint = "give it dimensions; routines cannot be passed in this subset";
            return fail(name.span, message, hint);
        }

        if is_called && is_plain_local {
            self.bind(name, Symbol::Function(ty));
        } else {
            self.add_variable(name, ty, role)?;
        }
        Ok(None)
    }
}
