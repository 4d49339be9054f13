//! What a name means, and why one cannot be found.

use super::Checker;
use super::standard::{self, Function, Procedure};
use crate::front::clike::tree;
use crate::front::common::{Declarable, Name, messages};
use crate::ir::program::{Expression, VariableId};
use crate::source::Diagnostic;
use crate::trace::{Meaning, RoutineId, TypeId, Value};

#[derive(Clone)]
pub enum Symbol {
    Constant(Expression),
    Type(TypeId),
    Variable(VariableId),
    /// A variable that is declared elsewhere, and looked for at run time.
    Free(TypeId),
    Routine(RoutineId),
    StandardFunction(Function),
    StandardProcedure(Procedure),
    /// A name that has been reported as undeclared.
    Missing,
}

impl Symbol {
    /// What messages call such a thing.
    pub fn noun(&self) -> &'static str {
        match self {
            Self::Constant(_) => "a constant",
            Self::Type(_) => "a type",
            Self::Variable(_) | Self::Free(_) | Self::Missing => "a variable",
            Self::Routine(_) => "a routine",
            Self::StandardFunction(_) => "a standard function",
            Self::StandardProcedure(_) => "a standard procedure",
        }
    }
}

impl Declarable for Symbol {
    const MISSING: Self = Self::Missing;

    fn is_missing(&self) -> bool {
        matches!(self, Self::Missing)
    }

    fn meaning(&self) -> Option<Meaning> {
        match self {
            // The trace gives no value for a string.
            Self::Constant(value) => {
                Some(Meaning::Constant { value: value.constant().unwrap_or(Value::Unset) })
            }
            Self::Variable(variable) => Some(Meaning::Variable { field: variable.index as u32 }),
            Self::Routine(routine) => Some(Meaning::Routine { routine: *routine }),
            _ => None,
        }
    }
}

impl Checker<'_> {
    /// Declares `name` in the innermost scope. A function is known throughout its block, and in a
    /// script so is everything else.
    pub(super) fn declare(&mut self, name: &Name, symbol: Symbol) {
        if self.is_script || matches!(symbol, Symbol::Routine(_)) {
            self.scopes.declare_hoisted(&mut self.ir, name, symbol);
        } else {
            self.scopes.declare(&mut self.ir, name, symbol);
        }
    }

    /// What `name` means here. An undeclared name is reported once in each block.
    pub(super) fn resolve(&mut self, name: &Name) -> Symbol {
        if let Some(symbol) = self.scopes.find(&name.text) {
            return symbol.clone();
        }
        if let Some(ty) = self.ir.free_variable_type(&name.text) {
            return Symbol::Free(ty);
        }

        if self.ir.takes_more_errors() {
            self.ir.report(self.undeclared(name));
        }
        self.scopes.declare_missing(&name.text)
    }

    /// What `expression` means, if it is just a name that is in scope. Nothing is reported.
    pub(super) fn symbol_of(&self, expression: &tree::Expression) -> Option<&Symbol> {
        self.scopes.find(&expression.kind.as_name()?.text)
    }

    /// The name that `expression` is. `Math.floor` and `console.log` are each one standard name,
    /// unless the program has its own `Math` or `console`.
    pub(super) fn plain_name(&self, expression: &tree::Expression) -> Option<Name> {
        let tree::ExpressionKind::Member(object, member) = &*expression.kind else {
            return expression.kind.as_name().cloned();
        };
        let object = &object.kind.as_name()?.text;

        let is_standard = matches!(object.to_lowercase().as_str(), "math" | "console" | "system");
        if !is_standard || self.scopes.find(object).is_some() {
            return None;
        }

        let text = if object == "console" { "print" } else { &member.text };
        Some(Name::new(text, expression.span))
    }

    fn undeclared(&self, name: &Name) -> Diagnostic {
        if let Some(error) = messages::unsupported(standard::UNSUPPORTED, &name.text, name) {
            return error;
        }

        // An exam question on dynamic scope often uses a variable of some caller.
        let owner =
            self.ir.routines.iter().find(|routine| {
                routine.variables.iter().any(|variable| variable.name == name.text)
            });
        if let Some(owner) = owner {
            return messages::not_visible(&self.ir, name).hint(format!(
                "it is declared within {}; --scope dynamic would look for it at run time",
                owner.name
            ));
        }

        self.scopes.not_declared(name, "declare it before it is used")
    }
}
