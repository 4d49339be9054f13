//! Calls and their arguments.

use super::Checker;
use super::names::Symbol;
use crate::front::clike::tree::{self, Argument};
use crate::front::common::messages;
use crate::ir::program::{CallTarget, Expression, StatementKind};
use crate::settings::Mode;
use crate::source::Span;
use crate::trace::{Parameter, TypeId};

impl Checker<'_> {
    /// A call for its effect. There may be no statement after an error.
    pub(super) fn call_statement(
        &mut self,
        callee: &tree::Expression,
        arguments: &[Argument],
        span: Span,
    ) -> Option<StatementKind> {
        if let Some(name) = self.plain_name(callee)
            && let Some(&Symbol::StandardProcedure(procedure)) = self.scopes.find(&name.text)
        {
            return self.standard_procedure(procedure, &name, arguments, span);
        }
        Some(StatementKind::Call(self.call(callee, arguments, span)))
    }

    /// Checks and lowers a cast, or a call of anything but a standard procedure such as `print`.
    /// That has no value, so it is an error here. The call of a `void` function has no type.
    pub(super) fn call(
        &mut self,
        callee: &tree::Expression,
        arguments: &[Argument],
        span: Span,
    ) -> Expression {
        // A routine or a type is called by its name, which is not evaluated.
        if let Some(name) = self.plain_name(callee) {
            match self.resolve(&name) {
                Symbol::Routine(id) => {
                    let signature = self.ir[id].signature;
                    return self.finish_call(
                        CallTarget::Routine(id),
                        signature,
                        name.span,
                        arguments,
                        span,
                    );
                }
                Symbol::StandardFunction(function) => {
                    return self.standard_function(function, &name, arguments, span);
                }
                Symbol::StandardProcedure(_) => {
                    return messages::has_no_value(&mut self.ir, name.span);
                }
                Symbol::Type(ty) if let [operand] = arguments => {
                    return self.cast(&operand.value, ty, span);
                }
                other @ (Symbol::Type(_) | Symbol::Constant(_)) => {
                    return messages::not_callable(&mut self.ir, name.span, other.noun());
                }
                Symbol::Variable(_) | Symbol::Free(_) | Symbol::Missing => {}
            }
        }

        // Any other callee is an expression, whose value must be a closure.
        let closure = self.expression(callee);
        let signature = closure.ty;
        if !self.ir.is_routine(signature) {
            return messages::not_a_routine(&mut self.ir, &closure, !arguments.is_empty());
        }
        self.finish_call(CallTarget::Closure(closure), signature, callee.span, arguments, span)
    }

    /// Checks the arguments of a call whose `target` is known, and is written at `callee`.
    fn finish_call(
        &mut self,
        target: CallTarget,
        signature: TypeId,
        callee: Span,
        arguments: &[Argument],
        span: Span,
    ) -> Expression {
        let callee = self.ir.quote(callee);
        let parameters = self.ir.parameters(signature).to_vec();
        if arguments.len() != parameters.len() {
            let routine = match self.scopes.find(&callee) {
                Some(&Symbol::Routine(routine)) => Some(routine),
                _ => None,
            };
            let wanted = parameters.len();
            let given = arguments.len();
            messages::wrong_argument_count(&mut self.ir, &callee, routine, wanted, given, span);
            return Expression::unknown(span);
        }

        let mut checked = Vec::new();
        for (argument, parameter) in arguments.iter().zip(&parameters) {
            checked.push(self.argument(argument, parameter, &callee));
        }
        self.ir.call(target, signature, checked, span)
    }

    fn argument(&mut self, argument: &Argument, parameter: &Parameter, callee: &str) -> Expression {
        // In `call f(&i)` the `&` asks for a reference, unless the parameter is a pointer.
        let asks_for_mode = argument.mode.is_some() && !self.ir.is_pointer(parameter.ty);
        let argument = match &*argument.value.kind {
            tree::ExpressionKind::AddressOf(variable) if asks_for_mode => variable,
            _ => &argument.value,
        };

        let role = format!("the parameter {} of {callee}", parameter.name);
        if parameter.mode == Mode::Value || self.ir.is_routine(parameter.ty) {
            return self.expression_as(argument, parameter.ty, &role);
        }

        // The names in a macro's argument are looked up where the parameter is used.
        let was_in_macro = self.ir.in_macro;
        self.ir.in_macro |= parameter.mode == Mode::Macro;
        let value = self.expression_for(argument, parameter.ty, &role);
        self.ir.in_macro = was_in_macro;

        if self.ir.can_be_aliased(&value, parameter.ty) {
            return value;
        }
        self.convert(value, parameter.ty, &role)
    }
}
