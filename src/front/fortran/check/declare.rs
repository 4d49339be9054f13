//! The first pass over a unit, which makes its variables from the attributes of its names.

use std::mem;

use super::arrays::Array;
use super::attributes::Attributes;
use super::names::Symbol;
use super::statement_function::TypedFunction;
use super::types::INTEGER;
use super::{Checked, Checker, fail, refuse};
use crate::front::common::Name;
use crate::front::fortran::tree::Specification;
use crate::ir::program::Variable;
use crate::settings::Mode;
use crate::trace::{Role, TypeId, length_name};

impl<'t> Checker<'t> {
    /// Checks the specifications of the current unit, up to their first error.
    pub(super) fn declare_unit(&mut self) {
        if let Err(error) = self.declare_names() {
            self.errors.push(error);
        }
    }

    fn declare_names(&mut self) -> Checked<()> {
        let names = self.gather_attributes()?;
        self.declare_statement_functions(&names)?;

        // Constants and units have been recorded already, but the trace lists the variables first.
        let other_declarations = mem::take(&mut self.routine_mut().declarations);
        let mut adjustable = Vec::new();
        for (index, attributes) in names.iter().enumerate() {
            if let Some(array) = self.declare_name(attributes)?
                && !array.is_fixed
            {
                adjustable.push((attributes, array));
            }
            if index + 1 == self.unit().heading.parameters.len() {
                self.add_hidden_lengths();
            }
        }
        self.routine_mut().declarations.extend(other_declarations);

        self.lay_out_common_blocks()?;
        self.lay_out_equivalences()?;

        // A bound may use any variable of the unit, so it must wait until all are made.
        for (attributes, array) in adjustable {
            self.set_bounds_on_entry(attributes, array)?;
        }

        self.apply_save_and_data(&names)
    }

    /// The type that `name` is declared to have, or else the one that its first letter gives it.
    fn type_of(&self, name: &Name, names: &[Attributes<'_>]) -> Checked<TypeId> {
        let declared = names.iter().find(|each| each.name.text.eq_ignore_ascii_case(&name.text));
        declared.and_then(|attributes| attributes.ty).map_or_else(|| self.implicit_type(name), Ok)
    }

    fn declare_statement_functions(&mut self, names: &[Attributes<'_>]) -> Checked<()> {
        for specification in &self.unit().specifications {
            let Specification::StatementFunction(definition) = specification else { continue };
            let name = &definition.name;
            if self.lookup(&name.text).is_some() {
                return fail(name.span, format!("{} is defined already", name.text), "rename one");
            }

            let result = self.type_of(name, names)?;
            let parameters = definition.parameters.iter().map(|each| self.type_of(each, names));
            let parameters = parameters.collect::<Checked<_>>()?;

            self.bind(name, Symbol::StatementFunction(self.scope().statement_functions.len()));
            let function = TypedFunction { definition, parameters, result };
            self.scope_mut().statement_functions.push(function);
        }
        Ok(())
    }

    /// Declares a name as a variable or a routine, from all that the unit's declarations say of
    /// it. A constant is left as it is. If the name is an array, that is given back, since its
    /// bounds may still have to be set.
    fn declare_name(&mut self, attributes: &Attributes<'_>) -> Checked<Option<Array>> {
        let Attributes { name, role, is_in_common, .. } = *attributes;
        let is_array = !attributes.dimensions.is_empty();
        let is_plain_local = role == Role::Local && !is_array && !is_in_common;

        // If the name is bound already, it is a constant or a statement function. That is an error
        // only if something else is said of it too, such as dimensions or a COMMON block.
        match self.lookup(&name.text) {
            None => {}
            Some(_) if is_plain_local => return Ok(None),
            Some(Symbol::Constant(_)) => {
                let message =
                    format!("{} is a constant, so it cannot be a variable too", name.text);
                return fail(name.span, message, "rename one");
            }
            Some(_) => {
                return fail(
                    name.span,
                    format!("{} is not an array", name.text),
                    "give it dimensions",
                );
            }
        }

        // `REAL F` declares a variable or a function. Only the uses of F can tell which: it is no
        // array, so `F(...)` must be a call.
        let key = name.text.to_lowercase();
        let is_routine = !is_array
            && (self.unit().applied_names.contains(&key) || self.scope().names_routine(&key));

        // `Role::Parameter` is a dummy argument, and has nothing to do with PARAMETER.
        if is_routine && role == Role::Parameter {
            let ty = self.dummy_type();
            let id = self.add_variable(name, ty, role)?;
            self.bind(name, Symbol::Dummy(id, attributes.ty));
            return Ok(None);
        }

        // Without a declared type, its first letter decides.
        let ty = attributes.ty.map_or_else(|| self.implicit_type(name), Ok)?;
        if is_routine && is_plain_local {
            self.bind(name, Symbol::Function(ty));
            return Ok(None);
        }

        if self.has_assumed_length(ty) && role != Role::Parameter {
            let what = "CHARACTER*(*) for anything but a parameter or a constant";
            return refuse(what, name.span, "give it a length");
        }
        if !is_array {
            self.add_variable(name, ty, role)?;
            return Ok(None);
        }
        if role == Role::Result {
            return refuse("a function that gives an array", name.span, "pass one to a subroutine");
        }
        self.declare_array(attributes, ty).map(Some)
    }

    /// Adds a parameter for the length of each `CHARACTER*(*)` one. No heading lists these, so
    /// they come after all the others.
    fn add_hidden_lengths(&mut self) {
        for index in 0..self.routine().variables.len() {
            let string = &self.routine().variables[index];
            if self.has_assumed_length(string.ty) {
                let length = Variable::new(length_name(&string.name), INTEGER, Role::Parameter);
                let id = self.push_variable(Variable { mode: Some(Mode::Value), ..length });
                self.scope_mut().hidden_lengths.insert(index, id);
            }
        }
    }
}
