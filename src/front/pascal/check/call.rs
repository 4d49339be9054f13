//! Calls, their arguments, and routines as values.

use super::Checker;
use super::names::Symbol;
use crate::front::common::{Name, messages};
use crate::front::pascal::tree::{self, Argument};
use crate::ir::program::{CallTarget, Expression, StatementKind};
use crate::settings::Mode;
use crate::source::Span;
use crate::trace::{Parameter, TypeId};

/// What is done around a call, for the arguments that are passed in a temporary.
#[derive(Default)]
struct CopyInOut {
    before: Vec<StatementKind>,
    after: Vec<StatementKind>,
}

impl Checker<'_> {
    /// A statement that is a call, with or without parentheses.
    pub(super) fn call_statement(&mut self, call: &tree::Expression) -> Option<StatementKind> {
        let (callee, arguments) = match &*call.kind {
            tree::ExpressionKind::Call(callee, arguments) => (callee, arguments.as_slice()),
            _ => (call, [].as_slice()),
        };

        if let Some(name) = self.name_of(callee)
            && let Some(&Symbol::StandardProcedure(procedure)) = self.find(&name)
        {
            return self.standard_procedure(procedure, &name, arguments, call.span);
        }
        Some(StatementKind::Call(self.call(callee, arguments, call.span)))
    }

    /// A call of anything but a standard procedure. That of a procedure has no type.
    pub(super) fn call(
        &mut self,
        callee: &tree::Expression,
        arguments: &[Argument],
        span: Span,
    ) -> Expression {
        if let Some(name) = self.name_of(callee) {
            return self.call_by_name(&name, arguments, span);
        }

        let closure = self.expression(callee);
        self.call_closure(closure, callee.span, arguments, span)
    }

    /// A call whose callee is just a name. That may also be a cast.
    pub(super) fn call_by_name(
        &mut self,
        name: &Name,
        arguments: &[Argument],
        span: Span,
    ) -> Expression {
        let symbol = self.resolve(name);
        if let Some(closure) = self.as_variable(&symbol, name) {
            return self.call_closure(closure, name.span, arguments, span);
        }

        match symbol {
            Symbol::Routine(id) => {
                let signature = self.ir[id].signature;
                self.finish_call(CallTarget::Routine(id), signature, name.span, arguments, span)
            }
            Symbol::StandardFunction(function) => {
                self.standard_function(function, name, arguments, span)
            }
            Symbol::StandardProcedure(_) => messages::has_no_value(&mut self.ir, name.span),
            Symbol::Type(ty) if let [operand] = arguments => self.cast(&operand.value, ty, span),
            Symbol::Missing => Expression::unknown(name.span),
            other => messages::not_callable(&mut self.ir, name.span, other.noun()),
        }
    }

    fn call_closure(
        &mut self,
        closure: Expression,
        callee: Span,
        arguments: &[Argument],
        span: Span,
    ) -> Expression {
        let signature = closure.ty;
        if !self.ir.is_routine(signature) {
            return messages::not_a_routine(&mut self.ir, &closure, !arguments.is_empty());
        }
        self.finish_call(CallTarget::Closure(closure), signature, callee, arguments, span)
    }

    /// Checks the arguments of a call against the routine type `signature`, and gives the call. Its
    /// `target` is known already, and is written at `callee`.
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
        if !self.check_argument_list(&callee, parameters.len(), arguments, span) {
            return Expression::unknown(span);
        }

        let mut copies = CopyInOut::default();
        let mut checked = Vec::new();
        for (argument, parameter) in arguments.iter().zip(&parameters) {
            let argument = self.argument(&argument.value, parameter, &callee);
            // A `var` parameter needs an address, and `s[i]` has none, since a whole string is one
            // cell. So it is copied to a temporary before the call, and back after it.
            if parameter.is_var && argument.as_string_character().is_some() {
                checked.push(self.pass_in_temporary(argument, &mut copies));
            } else {
                checked.push(argument);
            }
        }

        self.note_call(&target);
        let call = self.ir.call(target, signature, checked, span);
        if copies.after.is_empty() {
            return call;
        }

        // A result has to wait in a temporary of its own, while the characters are put back.
        let (call, result) = match self.ir.result_type(signature) {
            Some(ty) => {
                let result = self.ir.temporary(ty, span);
                (StatementKind::Assign { target: result.clone(), value: call }, result)
            }
            // A procedure has no result, so a placeholder stands for one.
            None => (StatementKind::Call(call), Expression::unknown(span)),
        };
        Expression::after([copies.before, vec![call], copies.after].concat(), result)
    }

    /// One character of a string has no cell, so it is passed in one, and then put back.
    fn pass_in_temporary(&mut self, character: Expression, copies: &mut CopyInOut) -> Expression {
        let found = self.ir.evaluate_once(character);
        let character = found.value;
        let cell = self.ir.temporary(character.ty, character.span);

        copies.before.extend(found.effects);
        copies.before.push(self.ir.assign(cell.clone(), character.clone()));
        copies.after.push(self.ir.assign(character, cell.clone()));
        cell
    }

    /// Whether there are as many arguments as are `wanted`, and none has a width, as `x:8` has in
    /// `write(x:8)`. If not, it reports an error about the routine that is written as `callee`.
    pub(super) fn check_argument_list(
        &mut self,
        callee: &str,
        wanted: usize,
        arguments: &[Argument],
        span: Span,
    ) -> bool {
        if let Some(width) = arguments.iter().find_map(|argument| argument.width.as_ref()) {
            let message = "only write and writeln take a width";
            self.ir.error(width.span, message, "separate arguments with commas");
            return false;
        }
        if arguments.len() == wanted {
            return true;
        }

        // If it is one of the program's own routines, the hint points to its declaration.
        let routine = match self.scopes.find(callee) {
            Some(&Symbol::Routine(routine)) => Some(routine),
            _ => None,
        };
        messages::wrong_argument_count(
            &mut self.ir,
            callee,
            routine,
            wanted,
            arguments.len(),
            span,
        );
        false
    }

    fn argument(
        &mut self,
        argument: &tree::Expression,
        parameter: &Parameter,
        callee: &str,
    ) -> Expression {
        let role = format!("the parameter {} of {callee}", parameter.name);
        if parameter.is_var {
            return self.var_argument(argument, parameter, &role);
        }
        if parameter.mode == Mode::Value || self.ir.is_routine(parameter.ty) {
            return self.expression_as(argument, parameter.ty, &role);
        }

        // The names in a macro's argument are looked up where the parameter is used.
        let was_in_macro = self.ir.in_macro;
        self.ir.in_macro |= parameter.mode == Mode::Macro;
        let value = self.expression_for(argument, parameter.ty, &role);
        self.ir.in_macro = was_in_macro;

        self.note_written(&value);
        if self.ir.can_be_aliased(&value, parameter.ty) {
            return value;
        }
        self.convert(value, parameter.ty, &role)
    }

    /// The argument for a `var` parameter, which must be a variable of the very same type.
    fn var_argument(
        &mut self,
        argument: &tree::Expression,
        parameter: &Parameter,
        role: &str,
    ) -> Expression {
        let variable = self.target(argument, &format!("passed for `var {}`", parameter.name));
        if self.ir.is_open_array(parameter.ty) {
            return self.convert(variable, parameter.ty, role);
        }

        let fits = self.ir.types.same(variable.ty, parameter.ty);
        let wanted = self.ir.types[parameter.ty].name.clone();
        let hint = if self.ir.types.is_text(variable.ty) && self.ir.types.is_text(parameter.ty) {
            "open strings are not supported, so give the two one length"
        } else {
            "the argument for a var parameter must have exactly its type"
        };
        self.ir.require(variable, fits, role, &wanted, hint)
    }

    /// A value for something of the routine type `wanted`: a routine, which becomes a closure here;
    /// a closure that is passed on; or a call that returns one.
    pub(super) fn routine_value(
        &mut self,
        expression: &tree::Expression,
        wanted: TypeId,
    ) -> Expression {
        let Some(name) = self.name_of(expression) else {
            return self.expression(expression);
        };

        match self.resolve(&name) {
            Symbol::Routine(id) if self.must_be_called_for(self.ir[id].signature, wanted) => {
                self.expression(expression)
            }
            Symbol::Routine(id) => self.ir.closure(id, expression.span),
            Symbol::StandardFunction(_) | Symbol::StandardProcedure(_) => {
                messages::not_passable(&mut self.ir, &name, expression.span)
            }
            _ => self.uncalled(expression),
        }
    }

    /// Whether a routine of this `signature` does not fit `wanted` itself, though its result does.
    fn must_be_called_for(&self, signature: TypeId, wanted: TypeId) -> bool {
        let types = &self.ir.types;
        let result_fits = self.ir.result_type(signature).is_some_and(|ty| types.same(ty, wanted));
        result_fits && !types.same(signature, wanted)
    }
}
