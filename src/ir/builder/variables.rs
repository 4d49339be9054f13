//! Adding variables, and using them.

use super::Builder;
use crate::ir::program::{Expression, ExpressionKind, Variable, VariableId};
use crate::settings::{Mode, Scope};
use crate::source::Span;
use crate::trace::{Parameter, Role, RoutineId, TypeId};

impl Builder<'_> {
    /// Adds a variable to the current routine.
    pub fn add_variable(&mut self, name: &str, ty: TypeId, role: Role) -> VariableId {
        let owner = self.current;
        let variables = &mut self[owner].variables;
        variables.push(Variable::new(name.to_owned(), ty, role));
        VariableId { owner, index: variables.len() - 1 }
    }

    /// Adds a parameter to the current routine, whose own text calls it `name`.
    pub fn add_parameter(&mut self, name: &str, parameter: &Parameter) -> VariableId {
        let id = self.add_variable(name, parameter.ty, Role::Parameter);
        self[id.owner].variables[id.index].mode = Some(parameter.mode);
        id
    }

    /// Adds the variable that holds the result of the current routine. It has the routine's name.
    pub fn add_result(&mut self, ty: TypeId) -> VariableId {
        let name = self.routine().name.clone();
        self.add_variable(&name, ty, Role::Result)
    }

    /// Gives a variable one place for the whole run, where it starts with `initial`.
    pub fn make_static(&mut self, id: VariableId, name: &str, initial: Expression) {
        if !initial.is_constant() {
            let message = format!("{name} cannot start with this value");
            self.error(initial.span, message, "give a constant that lies within its type");
        }
        self[id.owner].variables[id.index].initial = Some(initial);
    }

    /// A new variable that the program has no name for. Figures call it by the text at `span`.
    pub fn temporary(&mut self, ty: TypeId, span: Span) -> Expression {
        let id = self.add_variable(&self.quote(span), ty, Role::Temporary);
        Expression::new(ExpressionKind::Variable(id), ty, span)
    }

    /// The result of `routine`, if that is a function whose text we are within.
    pub fn result_of(&self, routine: RoutineId) -> Option<VariableId> {
        if !self.outward_from(self.current).any(|open| open == routine) {
            return None;
        }

        let mut variables = self[routine].variables.iter();
        let index = variables.position(|variable| variable.role == Role::Result)?;
        Some(VariableId { owner: routine, index })
    }

    /// A use of a variable.
    pub fn variable(&self, id: VariableId, span: Span) -> Expression {
        let variable = &self[id.owner].variables[id.index];

        // Using a parameter that is passed by name runs its thunk. A name that is looked up at run
        // time may turn out to mean such a parameter.
        let is_found_late = self.looks_up_late() && (id.owner != self.current || self.in_macro);
        let has_call = is_thunk(variable) || is_found_late && self.may_be_thunk(&variable.name);

        Expression { has_call, ..Expression::new(ExpressionKind::Variable(id), variable.ty, span) }
    }

    /// Whether a name that is used here is looked up at run time, and so may mean another variable
    /// than the one that the text around it declares.
    pub fn looks_up_late(&self) -> bool {
        self.scope == Scope::Dynamic || self.in_macro
    }

    /// The type of a name that is not in scope here, if the run may yet find a variable for it.
    pub fn free_variable_type(&self, name: &str) -> Option<TypeId> {
        if !self.looks_up_late() {
            return None;
        }

        let mut namesakes = self.all_variables_named(name);
        let found =
            namesakes.find(|variable| matches!(variable.role, Role::Parameter | Role::Local));
        found.map(|variable| variable.ty)
    }

    /// A use of a variable that only the run can find.
    pub fn free_variable(&self, name: &str, ty: TypeId, span: Span) -> Expression {
        let variable = Expression::new(ExpressionKind::Free(name.to_owned()), ty, span);
        Expression { has_call: self.may_be_thunk(name), ..variable }
    }

    /// Whether some parameter with this name, anywhere in the program, is passed as a thunk.
    fn may_be_thunk(&self, name: &str) -> bool {
        self.all_variables_named(name).any(is_thunk)
    }

    fn all_variables_named(&self, name: &str) -> impl Iterator<Item = &Variable> {
        self.all_variables.iter().filter(move |variable| self.same_name(&variable.name, name))
    }

    /// A pointer to `variable`, which the program itself asks for.
    pub fn address_of(&mut self, variable: Expression, span: Span) -> Expression {
        let fits = variable.is_variable();
        let hint = "one character of a string has no address";
        let variable = self.require(variable, fits, "what is pointed to", "a variable", hint);

        self.traits.takes_addresses = true;
        let ty = self.pointer_type(variable.ty, span);
        Expression::new(ExpressionKind::AddressOf(variable), ty, span)
    }
}

fn is_thunk(variable: &Variable) -> bool {
    variable.mode.is_some_and(Mode::is_lazy)
}
