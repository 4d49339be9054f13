//! Declarators, which derive pointers, arrays and functions from a base type.

use std::mem;

use super::names::Symbol;
use super::types::{Kind, Length, Signature, Type};
use super::{Checker, Operand};
use crate::front::c::tree::{self, Declarator, Derivation};
use crate::ir::MAX_NESTING;
use crate::ir::program::{Expression, StatementKind};
use crate::settings::Limits;
use crate::source::Span;
use crate::trace::Role;

impl<'t> Checker<'t> {
    /// The type that `declarator` gives its name. If that has variable lengths, what computes them
    /// is left in `length_effects`.
    pub(super) fn declared_type(&mut self, base: Type, declarator: &'t Declarator) -> Type {
        let span = declarator.span;
        let mut ty = base;

        for derivation in declarator.derivations.iter().rev() {
            if ty.is_error() {
                break;
            }
            if self.types.height(ty) >= MAX_NESTING {
                let message = format!("this type is nested more than {MAX_NESTING} deep");
                return self.fail_type(span, message, "flatten it");
            }

            ty = match derivation {
                Derivation::Pointer { is_const } => self.types.pointer_to(ty).qualified(*is_const),
                Derivation::Reference => self.reference_type(ty, span),
                Derivation::Array(length) => self.array_type(ty, length.as_ref(), span),
                Derivation::Function(parameters) => self.function_type(ty, &parameters.kind, span),
            };
        }
        ty
    }

    /// The type in a cast or a `sizeof`, and what computes any variable lengths in it.
    pub(super) fn type_name(&mut self, name: &'t tree::TypeName) -> (Type, Vec<StatementKind>) {
        let outer_effects = mem::take(&mut self.length_effects);
        let base = self.base_type(&name.specifiers);
        let ty = self.declared_type(base, &name.declarator);
        (ty, mem::replace(&mut self.length_effects, outer_effects))
    }

    fn array_type(
        &mut self,
        element: Type,
        length: Option<&'t tree::Expression>,
        span: Span,
    ) -> Type {
        let (_, fixed) = self.types.variable_part(element);
        if self.types.layout(fixed).is_none() {
            let message = format!("an array cannot hold {}", self.types.name(element));
            return self.fail_type(span, message, "make it an array of pointers");
        }

        let length = match length {
            Some(length) => self.array_length(length),
            None => Some(Length::Unknown),
        };
        length.map_or(Type::ERROR, |length| self.types.intern(Kind::Array(element, length)))
    }

    /// The length in the brackets of an array. There is none after an error.
    fn array_length(&mut self, written: &'t tree::Expression) -> Option<Length> {
        let span = written.span;
        let length = self.integer_value(written, "the length of an array");
        if length.ty.is_error() {
            return None;
        }

        let Some(constant) = length.code.constant() else {
            return Some(self.variable_length(length));
        };
        match u32::try_from(constant.ordinal()) {
            Ok(length) if (1..=Limits::MAX_CELLS).contains(&length.into()) => {
                Some(Length::Fixed(length))
            }
            _ => {
                let message =
                    format!("an array of {} elements is not supported", constant.ordinal());
                self.ir.error(
                    span,
                    message,
                    format!(
                        "give a length from 1 to {}, the most that max-cells can allow",
                        Limits::MAX_CELLS
                    ),
                );
                None
            }
        }
    }

    /// Keeps a length in a temporary, since the array does not change when its variables do.
    fn variable_length(&mut self, length: Operand) -> Length {
        if self.is_unevaluated {
            return Length::Unknown;
        }

        let span = length.span();
        let ty = self.lower(Type::LONG, span);
        let id = self.ir.add_variable(&self.ir.quote(span), ty, Role::Temporary);
        let target = self.ir.variable(id, span);
        self.length_effects.push(StatementKind::Assign { target, value: length.code });
        Length::Variable(id)
    }

    /// The number of elements, as an expression. There is none if the type does not say.
    pub(super) fn length_value(&mut self, length: Length, span: Span) -> Option<Expression> {
        match length {
            Length::Fixed(length) => Some(Expression::integer(length.into(), span)),
            Length::Variable(id) => Some(self.ir.variable(id, span)),
            Length::Unknown => None,
        }
    }

    fn function_type(
        &mut self,
        result: Type,
        parameters: &'t tree::Parameters,
        span: Span,
    ) -> Type {
        if matches!(self.types.kind(result), Kind::Array(..) | Kind::Function(_)) {
            let message = format!("a function cannot return {}", self.types.name(result));
            return self.fail_type(span, message, "return a pointer");
        }

        // A length may name an earlier parameter, which has no value until there is a call.
        let was_unevaluated = mem::replace(&mut self.is_unevaluated, true);
        self.scopes.open();
        let mut types = Vec::new();
        for parameter in &parameters.list {
            let base = self.base_type(&parameter.specifiers);
            let ty = self.declared_type(base, &parameter.declarator);
            if let Some(name) = &parameter.declarator.name {
                let symbol = Symbol::Parameter(self.types.decayed(ty));
                self.scopes.declare_implicit(&name.text, symbol);
            }
            types.push(ty);
        }
        self.scopes.close();
        self.is_unevaluated = was_unevaluated;

        let parameter_types = match types.as_slice() {
            [] => self.standard.rules().empty_parentheses_are_void.then(Vec::new),
            [only] if only.is_void() => Some(Vec::new()),
            _ if types.iter().any(|ty| ty.is_void()) => {
                return self.fail_type(
                    span,
                    "a parameter cannot be void",
                    "use `void *`, or remove it",
                );
            }
            _ => Some(types),
        };
        self.types.intern(Kind::Function(Signature {
            result: result.unqualified(),
            parameters: parameter_types,
            is_variadic: parameters.is_variadic,
        }))
    }
}
