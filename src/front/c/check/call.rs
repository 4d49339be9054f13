//! Calls of the program's own functions, by name or through a pointer.

use super::function::{Heading, unnamed_parameter};
use super::names::Symbol;
use super::numbers::Real;
use super::place::viewed_pointer;
use super::types::{Kind, Signature, Type};
use super::{Checker, Operand};
use crate::front::c::tree::{self, ExpressionKind as Syntax};
use crate::front::common::messages;
use crate::ir::MAX_ARGUMENTS;
use crate::ir::arithmetic::Unary;
use crate::ir::program::{CallTarget, Expression, ExpressionKind};
use crate::settings::Mode;
use crate::source::Span;

impl<'t> Checker<'t> {
    pub(super) fn call(
        &mut self,
        callee: &'t tree::Expression,
        arguments: &'t [tree::Expression],
        span: Span,
    ) -> Operand {
        if arguments.len() > MAX_ARGUMENTS {
            let message = format!("a call may have at most {MAX_ARGUMENTS} arguments");
            return self.fail(span, message, "split it up");
        }

        if let Syntax::Name(name) = &*callee.kind {
            match self.scopes.find(&name.text) {
                Some(&Symbol::Function(routine)) => {
                    let heading = self.heading(routine);
                    return self.finish_call(
                        CallTarget::Routine(routine),
                        &heading,
                        callee.span,
                        arguments,
                        span,
                    );
                }
                Some(Symbol::External) | None if self.library.has(&name.text) => {
                    return self.library_call(name, arguments, span);
                }
                _ => {}
            }
        }

        let pointer = self.value_of(callee);
        self.call_through(pointer, callee.span, arguments, span)
    }

    /// A call of the function that `pointer`, which is written at `callee`, leads to.
    pub(super) fn call_through(
        &mut self,
        pointer: Operand,
        callee: Span,
        arguments: &'t [tree::Expression],
        span: Span,
    ) -> Operand {
        let Some(function) =
            self.types.target(pointer.ty).filter(|&it| self.types.signature(it).is_some())
        else {
            return self.reject(
                &pointer,
                "what is called",
                "a function",
                "an operator may be missing before the `(`",
            );
        };
        let function = self.called_type(function, arguments, span);
        let heading = self.make_heading(function, None, span);
        self.finish_call(CallTarget::Closure(pointer.code), &heading, callee, arguments, span)
    }

    /// The type that a function is called with. Old C's `int (*f)()` does not give its parameters,
    /// and nothing could then tell whether the arguments suit the function that the run finds.
    fn called_type(&mut self, function: Type, arguments: &[tree::Expression], span: Span) -> Type {
        let Some(signature) = self.types.signature(function).cloned() else { return Type::ERROR };
        if signature.is_variadic || signature.parameters.is_none() && !arguments.is_empty() {
            let message =
                "a call through a pointer whose type leaves the parameters open is not supported";
            return self.fail_type(
                span,
                message,
                "list them in the pointer's type, as in int (*f)(int)",
            );
        }

        let parameters = Some(signature.parameters.clone().unwrap_or_default());
        self.types.intern(Kind::Function(Signature { parameters, ..signature }))
    }

    /// Checks the arguments of a call whose `target` is known, and is written at `callee`.
    pub(super) fn finish_call(
        &mut self,
        target: CallTarget,
        heading: &Heading,
        callee: Span,
        arguments: &'t [tree::Expression],
        span: Span,
    ) -> Operand {
        if heading.ty.is_error() {
            return Operand::error(span);
        }

        let name = self.ir.quote(callee);
        let routine = match target {
            CallTarget::Routine(routine) => Some(routine),
            CallTarget::Closure(_) => None,
        };
        let wanted = heading.parameters.len();
        let defaults = routine.map_or(Vec::new(), |it| self.default_arguments(it, arguments.len()));
        if arguments.len() + defaults.len() != wanted {
            messages::wrong_argument_count(
                &mut self.ir,
                &name,
                routine,
                wanted,
                arguments.len(),
                span,
            );
            return Operand::error(span);
        }

        let mut bounds = vec![self.accesses.len()];
        let mut checked = Vec::new();
        for (position, argument) in arguments.iter().chain(defaults).enumerate() {
            let check = |this: &mut Self| this.argument(argument, heading, position, &name);
            let is_default = position >= arguments.len();
            checked.push(if is_default {
                self.in_default_argument(argument.span, check)
            } else {
                check(self)
            });
            bounds.push(self.accesses.len());
        }
        if !self.is_unevaluated {
            let is_eager = heading.parameters.iter().all(|(_, mode, _)| !mode.is_lazy());
            // What is passed by reference can be changed as through a pointer.
            let as_passed = checked.iter().zip(&heading.parameters).map(|(code, (_, mode, _))| {
                if *mode == Mode::Reference { self.raw_address(code.clone()) } else { code.clone() }
            });
            let as_passed: Vec<Expression> = as_passed.collect();
            self.note_call(routine.into(), is_eager.then_some(bounds), &as_passed, span);
        }

        Operand::value(self.ir.call(target, heading.signature, checked, span), heading.result)
    }

    fn argument(
        &mut self,
        written: &'t tree::Expression,
        heading: &Heading,
        position: usize,
        callee: &str,
    ) -> Expression {
        let (name, mode, ty) = &heading.parameters[position];
        let role = if *name == unnamed_parameter(position) {
            format!("argument {} of {callee}", position + 1)
        } else {
            format!("the parameter {name} of {callee}")
        };

        // The names in a macro's argument are looked up where the parameter is used.
        let was_in_macro = self.ir.in_macro;
        self.ir.in_macro |= *mode == Mode::Macro;
        let argument = self.expression_for(written, *ty);
        self.ir.in_macro = was_in_macro;

        let declared =
            self.types.signature(heading.ty).and_then(|it| it.parameters.as_ref()?.get(position));
        if *mode == Mode::Reference && declared.is_some_and(|&it| self.types.referent(it).is_some())
        {
            return self.place_to_bind(argument, *ty, &role).at(written.span);
        }

        // Only the `pass` setting makes a parameter that is an array, or an alias of its argument.
        let is_array = self.types.array(*ty).is_some();
        if (is_array || *mode != Mode::Value)
            && argument.is_lvalue
            && self.are_compatible(argument.ty, *ty)
        {
            return match viewed_pointer(&argument.code) {
                Some(pointer) => Expression::new(
                    ExpressionKind::Deref(pointer.clone()),
                    argument.code.ty,
                    written.span,
                ),
                None => argument.code,
            };
        }
        if is_array {
            return self
                .reject(&argument, &role, &self.types.name(*ty), "pass an array of that length")
                .code;
        }

        // A conversion that costs no code must not leave a variable to be aliased.
        let value = self.convert_for_assignment(argument, *ty, &role).code.at(written.span);
        if *mode == Mode::Value || !value.is_variable() {
            return value;
        }
        let lowered = self.lower(*ty, written.span);
        match self.types.kind(*ty) {
            Kind::Integer(_) | Kind::Enumeration(_) => {
                Expression::unary(Unary::Ord, value, lowered, written.span)
            }
            Kind::Real(Real::Double) => {
                Expression::unary(Unary::ToDouble, value, lowered, written.span)
            }
            _ => value,
        }
    }
}
