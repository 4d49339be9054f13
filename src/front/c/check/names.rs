//! What a name means, and why one cannot be found.

use super::types::Type;
use super::{Checker, Operand};
use crate::front::c::headers;
use crate::front::common::{Declarable, Name};
use crate::ir::program::{Expression, VariableId};
use crate::source::Diagnostic;
use crate::trace::{Meaning, RoutineId, Value};

/// How many scopes are open outside any function.
pub const FILE_DEPTH: usize = 1;

#[derive(Clone, Copy)]
pub enum Symbol {
    /// A constant of an enumeration.
    Constant(i64, Type),
    Typedef(Type),
    /// The tag of a structure, a union or an enumeration. See [`tag_key`].
    Tag(Type),
    Variable(VariableId, Type),
    /// A parameter within a prototype, which has a type and no cell.
    Parameter(Type),
    /// A reference that has no cell, and stands for the expression with this index.
    Alias(usize),
    /// A function that the program defines.
    Function(RoutineId),
    /// A function that the program declares and does not define. It may be the library's.
    External,
    /// A name that has been reported as undeclared.
    Missing,
}

impl Declarable for Symbol {
    const MISSING: Self = Self::Missing;

    fn is_missing(&self) -> bool {
        matches!(self, Self::Missing)
    }

    fn meaning(&self) -> Option<Meaning> {
        match *self {
            Self::Constant(value, _) => Some(Meaning::Constant { value: Value::Integer(value) }),
            Self::Variable(id, _) => Some(Meaning::Variable { field: id.index as u32 }),
            Self::Function(routine) => Some(Meaning::Routine { routine }),
            _ => None,
        }
    }
}

/// What a tag is kept under. Tags have a name space of their own, and no name has a space in it.
pub fn tag_key(tag: &str) -> String {
    format!("tag {tag}")
}

impl Checker<'_> {
    pub(super) fn is_at_file_scope(&self) -> bool {
        self.scopes.depth() == FILE_DEPTH
    }

    /// Declares a variable in the innermost scope.
    pub(super) fn declare_variable(&mut self, name: &Name, id: VariableId, ty: Type) {
        self.variable_types.entry(name.text.clone()).or_insert(ty);
        self.scopes.declare(&mut self.ir, name, Symbol::Variable(id, ty));
    }

    /// A name as an expression.
    pub(super) fn name(&mut self, name: &Name) -> Operand {
        let span = name.span;
        match self.scopes.find(&name.text).copied() {
            Some(Symbol::Variable(id, ty)) => self.variable(id, ty, span),
            Some(Symbol::Parameter(ty)) => {
                let lowered = self.lower(ty, span);
                Operand::lvalue(self.ir.free_variable(&name.text, lowered, span), ty)
            }
            Some(Symbol::Constant(value, ty)) => self.integer_constant(value, ty, span),
            Some(Symbol::Alias(index)) => self.alias(index),
            Some(Symbol::Function(routine)) => self.function_value(routine, span),
            Some(Symbol::Typedef(_) | Symbol::Tag(_)) => {
                let message = format!("{} is a type, not a value", name.text);
                self.fail(span, message, "put a variable or a constant here")
            }
            Some(Symbol::Missing) => Operand::error(span),
            Some(Symbol::External) | None => self.undeclared_name(name),
        }
    }

    /// A name that the program does not define in any scope around it.
    fn undeclared_name(&mut self, name: &Name) -> Operand {
        let span = name.span;
        if let Some(variable) = self.free_variable(name) {
            return variable;
        }
        if matches!(name.text.as_str(), "__func__" | "__FUNCTION__") {
            let function = self.body.name.clone();
            return self.string_literal(function.as_bytes(), span);
        }
        if let Some(function) = self.library_function_value(name) {
            return function;
        }

        if self.ir.takes_more_errors() {
            self.ir.report(self.not_defined(name));
        }
        self.scopes.declare_missing(&name.text);
        Operand::error(span)
    }

    /// A variable that is declared elsewhere, if the run may yet find it, as under dynamic scope.
    fn free_variable(&mut self, name: &Name) -> Option<Operand> {
        self.ir.free_variable_type(&name.text)?;
        let ty = *self.variable_types.get(&name.text)?;
        // Its lengths would be in the frame of a routine that is out of reach.
        if !self.types.variable_part(self.types.target(ty).unwrap_or(ty)).0.is_empty() {
            return None;
        }

        let lowered = self.lower(ty, name.span);
        let code: Expression = self.ir.free_variable(&name.text, lowered, name.span);
        Some(Operand::lvalue(code, ty))
    }

    fn not_defined(&self, name: &Name) -> Diagnostic {
        if let Some(header) = headers::absent(&name.text) {
            let message = format!("`{}` of <{header}> is not supported", name.text);
            let hint = "the manual's page on C's library lists what is";
            return Diagnostic::error(message).at(name.span).hint(hint);
        }
        if let Some(Symbol::External) = self.scopes.find(&name.text) {
            let message = format!("{} is declared, but never defined", name.text);
            return Diagnostic::error(message).at(name.span).hint("give it a body in this file");
        }
        self.scopes.not_declared(name, "declare it before this, or #include the header that does")
    }
}
