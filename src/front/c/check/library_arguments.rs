//! The arguments of a call of the standard library.

use super::names::Symbol;
use super::numbers::Real;
use super::types::{Signature, Type};
use super::{Checker, Operand};
use crate::front::c::tree::{self, ExpressionKind as Syntax, UnaryOperator};
use crate::front::common::Name;
use crate::ir::library::CFunction;
use crate::ir::program::{Expression, ExpressionKind, Storage};
use crate::ir::standard::NIL;

impl<'t> Checker<'t> {
    /// Whether this is a comparison of constant strings. gcc makes that itself and gives just its
    /// sign, where glibc gives the difference of two bytes.
    pub(super) fn is_folded_by_gcc(
        &self,
        function: &Name,
        arguments: &[tree::Expression],
        values: &[Operand],
    ) -> bool {
        let is_known = |argument: &tree::Expression| match &*argument.kind {
            Syntax::String(_) => true,
            Syntax::Name(name)
                if let Some(&Symbol::Variable(id, ty)) = self.scopes.find(&name.text) =>
            {
                let is_static =
                    matches!(self.ir[id.owner].variables[id.index].storage, Storage::Saved(_));
                let element = self.types.array(ty).map(|(element, _)| element);
                element == Some(Type::CHAR.qualified(true)) && !is_static
            }
            _ => false,
        };

        matches!(function.text.as_str(), "strcmp" | "memcmp")
            && arguments[..2].iter().all(is_known)
            && values[2..].iter().all(|count| count.code.is_constant())
    }

    /// The argument at `position`, converted as the prototype says, or else as `...` does.
    pub(super) fn library_argument(
        &mut self,
        function: &Name,
        signature: &Signature,
        position: usize,
        argument: &'t tree::Expression,
    ) -> Operand {
        let parameter =
            signature.parameters.as_ref().and_then(|fixed| fixed.get(position).copied());

        // A literal that is only read needs no array, which figures would have to show.
        if let Syntax::String(bytes) = &*argument.kind
            && let Ok(text) = str::from_utf8(bytes)
            && self.only_reads_string(function, position, parameter)
        {
            let ty = self.types.pointer_to(Type::CHAR);
            return Operand::value(Expression::text(text, argument.span), ty);
        }

        if self.only_reads_string(function, position, parameter)
            && let Some(text) = self.borrowed_text(argument)
        {
            return Operand::value(text, self.types.pointer_to(Type::CHAR));
        }

        // `%p` wants a `void *`. A function cannot be made one here, but its address can be printed.
        let argument = match &*argument.kind {
            Syntax::Cast(ty, operand)
                if parameter.is_none()
                    && !ty.declarator.derivations.is_empty()
                    && self.names_function(operand) =>
            {
                operand
            }
            _ => argument,
        };

        let value = self.value_of(argument);
        let role = format!("argument {} of {}", position + 1, function.text);
        match parameter {
            Some(ty) => {
                let ty = self.types.decayed(ty);
                self.convert_for_assignment(value, ty, &role)
            }
            None if value.ty == Type::real(Real::Float) => self.convert_number(value, Type::DOUBLE),
            None if self.types.is_function_pointer(value.ty) => {
                // The first cell of a closure is its code pointer.
                let span = value.span();
                let code = match value.code.constant() {
                    Some(nil) => Expression::literal(nil, NIL, span),
                    None => Expression::new(
                        ExpressionKind::Member { record: value.code, offset: 0 },
                        NIL,
                        span,
                    ),
                };
                Operand::value(code, self.types.pointer_to(Type::VOID))
            }
            None if self.argument_class(value.ty).is_some() => value,
            None => self.reject(&value, &role, "a number or a pointer", "give one of its parts"),
        }
    }

    /// Whether this is a function, its address, or a variable that points to one.
    fn names_function(&self, expression: &tree::Expression) -> bool {
        match &*expression.kind {
            Syntax::Unary(UnaryOperator::AddressOf, operand) => {
                matches!(&*operand.kind, Syntax::Name(name) if matches!(self.scopes.find(&name.text), Some(Symbol::Function(_))))
            }
            Syntax::Name(name) => match self.scopes.find(&name.text) {
                Some(&Symbol::Variable(_, ty)) => self.types.is_function_pointer(ty),
                symbol => matches!(symbol, Some(Symbol::Function(_))),
            },
            _ => false,
        }
    }

    /// Whether a function reads the string at `position`, and gives no pointer into it.
    fn only_reads_string(&self, function: &Name, position: usize, parameter: Option<Type>) -> bool {
        let Some(parameter) = parameter else { return !function.text.ends_with("scanf") };
        let points_into_it = position == 0
            && CFunction::named(&function.text).is_some_and(CFunction::points_into_first_argument);
        self.types.target(parameter) == Some(Type::CHAR.qualified(true)) && !points_into_it
    }

    /// The letter that tells a function such as `printf` what one of its further arguments is.
    pub(super) fn argument_class(&self, ty: Type) -> Option<char> {
        match (self.types.integer(ty), self.types.real(ty)) {
            (Some(integer), _) => Some(if integer.bytes() == 8 { 'l' } else { 'i' }),
            (_, Some(Real::LongDouble)) => Some('L'),
            (_, Some(_)) => Some('d'),
            _ => (self.types.target(ty).is_some() && !self.types.is_function_pointer(ty))
                .then_some('p'),
        }
    }
}
