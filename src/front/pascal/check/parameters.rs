//! Parameters: how each is passed, and what a routine does with it on entry.

use super::Checker;
use super::names::Symbol;
use crate::front::common::{Name, warn_of_open_array};
use crate::front::pascal::tree::{Heading, Passing};
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind, Statement, StatementKind};
use crate::settings::Mode;
use crate::source::Span;
use crate::trace::{Parameter, TypeId, TypeKind, Value};

/// Free Pascal passes a `const` record of up to this many bytes in two registers.
const MAX_RECORD_IN_REGISTERS: i64 = 16;
const MAX_SET_IN_REGISTER: i64 = 8;

impl Checker<'_> {
    /// The routine type of a heading, with the modes that the settings give. `routine` is the name
    /// that goes with it, if it declares a routine.
    pub(super) fn signature(
        &mut self,
        heading: &Heading,
        routine: Option<&str>,
        span: Span,
    ) -> TypeId {
        let mut parameters = Vec::new();
        for group in heading.groups() {
            let ty = self.parameter_type(&group.ty);
            for name in &group.names {
                parameters.push(self.parameter(routine, name, group.passing, ty));
            }
        }

        let result = match &heading.result {
            Some(definition) => Some(self.ty(definition)),
            None if heading.is_function => {
                let hint = "end its heading with one, as in `: integer`";
                Some(self.ir.fail_type(span, "this function has no result type", hint))
            }
            None => None,
        };
        self.ir.routine_type(parameters, result, span)
    }

    fn parameter(
        &mut self,
        routine: Option<&str>,
        name: &Name,
        passing: Passing,
        ty: TypeId,
    ) -> Parameter {
        let mode = match passing {
            Passing::Mode(mode) => mode,
            Passing::Const if !self.is_too_large_to_copy(ty) => Mode::Value,
            Passing::Var | Passing::Out | Passing::Const => Mode::Reference,
        };
        let is_var = matches!(passing, Passing::Var | Passing::Out);
        let declared = Parameter { name: name.text.clone(), mode, ty, is_var };
        let chosen = self.passing.chosen_mode(&self.ir, routine, &name.text, ty);

        // An open array is a descriptor, which is passed by value however the array is declared.
        if self.ir.is_open_array(ty) {
            let is_overridden =
                chosen.is_some_and(|chosen| chosen != Mode::Reference && chosen != mode);
            if is_overridden && routine.is_some() {
                warn_of_open_array(&mut self.ir, name);
            }
            return Parameter { mode: Mode::Value, ..declared };
        }

        match chosen {
            Some(mode) => Parameter { mode, is_var: false, ..declared },
            None => declared,
        }
    }

    /// Whether Free Pascal passes the address of a `const` parameter of this type.
    fn is_too_large_to_copy(&self, ty: TypeId) -> bool {
        match self.ir.types[ty].kind {
            TypeKind::Array { .. } | TypeKind::Text { capacity: Some(_) } => true,
            TypeKind::Record { .. } => self.size_in_bytes(ty) > MAX_RECORD_IN_REGISTERS,
            TypeKind::Set { .. } => self.size_in_bytes(ty) > MAX_SET_IN_REGISTER,
            _ => false,
        }
    }

    /// Declares the current routine's parameters, and gives what it is to do with them on entry.
    pub(super) fn declare_parameters(&mut self, heading: &Heading) -> Vec<StatementKind> {
        let parameters = self.ir.parameters(self.ir.routine().signature).to_vec();
        let mut on_entry = Vec::new();
        let mut conformant = Vec::new();

        for ((name, group), parameter) in heading.each_parameter().zip(&parameters) {
            let variable = self.ir.add_parameter(&name.text, parameter);
            self.declare(name, Symbol::Variable(variable));

            let is_open_array = self.ir.is_open_array(parameter.ty);
            match group.passing {
                Passing::Const => self.read_only.push(variable),
                Passing::Out if parameter.is_var => {
                    self.empty_managed_parts(self.ir.variable(variable, name.span), &mut on_entry);
                }
                Passing::Mode(Mode::Value) if is_open_array => {
                    self.open_arrays.by_value.push(variable);
                }
                _ => {}
            }

            // Arrays that share one schema share the names of its bounds, which are the first's.
            if is_open_array && name.span == group.names[0].span {
                conformant.push((&group.ty, variable));
            }
        }

        for (definition, array) in conformant {
            self.declare_bounds(definition, array);
        }
        on_entry
    }

    /// Appends to `out` what empties the long strings and the dynamic arrays of an `out` parameter.
    /// Any other value is left as it was.
    fn empty_managed_parts(&mut self, parameter: Expression, out: &mut Vec<StatementKind>) {
        for part in self.parts_of(parameter).unwrap_or_default() {
            let Expression { ty, span, .. } = part.place;
            let empty = match self.ir.types[ty].kind {
                TypeKind::Text { capacity: None } => Expression::text("", span),
                _ if self.ir.is_dynamic_array(ty) => self.ir.filled(ty, Value::Unset, span),
                _ => continue,
            };
            out.push(self.ir.assign(part.place, empty));
        }
    }

    /// Has the current routine do `effects` ahead of its first statement.
    pub(super) fn start_with(&mut self, effects: Vec<StatementKind>) {
        if effects.is_empty() {
            return;
        }

        let routine = self.ir.routine_mut();
        let statement = Statement { kind: StatementKind::Group(effects), span: routine.span };
        routine.body.insert(0, statement);
    }

    /// Reports a `target` that is a `const` parameter, or is within one. `action` says how it changes.
    pub(super) fn refuse_constant_parameter(&mut self, target: &Expression, action: &str) {
        if let ExpressionKind::Variable(id) = *self.whole_variable(target).kind
            && self.read_only.contains(&id)
        {
            let name = &self.ir[id.owner].variables[id.index].name;
            let message = format!("{name} is a const parameter, so it cannot be {action}");
            self.ir.error(target.span, message, "remove `const`, or copy it to a variable");
        }
    }

    /// What `part` is an element, a field or a character of. A pointer is not followed back, and nor
    /// is a dynamic array, which is a kind of pointer.
    pub(super) fn whole_variable<'e>(&self, part: &'e Expression) -> &'e Expression {
        let outer = match &*part.kind {
            ExpressionKind::Member { record, .. } => record,
            ExpressionKind::Index { array, .. } => array,
            ExpressionKind::Element { array, .. } if !self.ir.is_dynamic_array(array.ty) => array,
            ExpressionKind::Library(Builtin::CharAt, operands) => &operands[0],
            _ => return part,
        };
        self.whole_variable(outer)
    }
}
