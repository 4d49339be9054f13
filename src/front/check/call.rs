//! Calls, their arguments, and routines as values.

use super::names::Symbol;
use super::standard::UNKNOWN;
use super::{Checker, unknown};
use crate::front::common::tree;
use crate::ir::program::{Call, CallTarget, Expression, ExpressionKind, StatementKind};
use crate::settings::Mode;
use crate::source::{Span, count};
use crate::trace::{Home, Parameter, TypeId, TypeKind};

impl Checker<'_> {
    /// A call whose result is wanted.
    pub(super) fn function_call(
        &mut self,
        callee: &tree::Expression,
        arguments: &[tree::Argument],
        span: Span,
    ) -> Expression {
        let call = self.call(callee, arguments, span);
        match &*call.kind {
            ExpressionKind::Call(inner) if self.signature_of(inner.signature).result.is_none() => {
                self.valueless(callee.span)
            }
            _ => call,
        }
    }

    fn valueless(&mut self, callee: Span) -> Expression {
        let message = format!("{} is a procedure, so it has no value", self.quote(callee));
        self.fail(callee, message, "call it as a statement, or make it a function")
    }

    /// A call of anything but a standard procedure. That of a procedure has no type.
    pub(super) fn call(
        &mut self,
        callee: &tree::Expression,
        arguments: &[tree::Argument],
        span: Span,
    ) -> Expression {
        let plain = self.qualified(callee);
        let callee = plain.as_ref().unwrap_or(callee);
        let text = self.quote(callee.span);
        let named = match &*callee.kind {
            tree::ExpressionKind::Name(name) => Some((name, self.resolve(name))),
            _ => None,
        };
        let (target, signature) = match named {
            Some((_, Symbol::Routine(routine))) => {
                (CallTarget::Routine(routine), self.routines[routine.index()].signature)
            }
            Some((name, Symbol::Function(function))) => {
                return self.standard_function(function, name, arguments, span);
            }
            Some((_, Symbol::Procedure(_))) => return self.valueless(callee.span),
            Some((_, Symbol::Type(ty))) if arguments.len() == 1 => {
                return self.cast(&arguments[0].value, ty, span);
            }
            None
            | Some((
                _,
                Symbol::Variable(_) | Symbol::Alias(_) | Symbol::Free(_) | Symbol::Missing,
            )) => {
                let closure = self.uncalled(callee);
                let signature = closure.ty;
                if self.types.signature(signature).is_none() {
                    let is_array = matches!(self.types[signature].kind, TypeKind::Array { .. })
                        && !arguments.is_empty();
                    let hint = if is_array {
                        "index an array with square brackets"
                    } else {
                        "to give it a value, assign one"
                    };
                    return self.require(closure, false, "what is called", "a routine", hint);
                }
                (CallTarget::Closure(closure), signature)
            }
            Some((_, other)) => {
                let message = format!("{text} is {}, so it cannot be called", other.noun());
                return self.fail(callee.span, message, "only procedures and functions can");
            }
        };
        let declared = self.signature_of(signature);
        if !self.arguments_fit(&text, declared.parameters.len(), arguments, span) {
            return unknown(span);
        }
        let pairs = arguments.iter().zip(&declared.parameters);
        let (mut before, mut after) = (Vec::new(), Vec::new());
        let argument = |(argument, parameter): (&tree::Argument, _)| {
            let given = self.argument(argument, parameter, &text);
            // One character of a string has no cell, so it is passed in one and then put back.
            if !parameter.is_var || given.letter_of().is_none() {
                return given;
            }
            let ((fixing, letter), cell) =
                (self.evaluate_once(given.clone()), self.hidden(given.ty, given.span));
            before.extend(fixing.into_iter().chain([self.assigning(cell.clone(), letter.clone())]));
            after.push(self.assigning(letter, cell.clone()));
            cell
        };
        let call = Call { target, signature, arguments: pairs.map(argument).collect() };
        let call =
            Expression::new(ExpressionKind::Call(call), declared.result.unwrap_or(UNKNOWN), span);
        if after.is_empty() {
            return call;
        }
        let result = declared.result.map(|ty| self.hidden(ty, span));
        before.push(result.clone().map_or(StatementKind::Call(call.clone()), |target| {
            StatementKind::Assign { target, value: call }
        }));
        self.after([before, after].concat(), result.unwrap_or_else(|| unknown(span)))
    }

    pub(super) fn arguments_fit(
        &mut self,
        callee: &str,
        wanted: usize,
        given: &[tree::Argument],
        span: Span,
    ) -> bool {
        if let Some(width) = given.iter().find_map(|argument| argument.width.as_ref()) {
            self.error(
                width.span,
                "only write and writeln take a width",
                "separate arguments with commas",
            );
            return false;
        }
        if wanted != given.len() {
            let message = format!(
                "{callee} takes {}, but is given {}",
                count(wanted as u64, "argument"),
                given.len()
            );
            let hint = match self.find(callee) {
                Some(Symbol::Routine(routine)) => {
                    let routine = &self.routines[routine.index()];
                    let line = self.source.line_of(routine.span.start);
                    format!("line {line} declares it as {}", self.types[routine.signature].name)
                }
                _ => "give one argument for each parameter".into(),
            };
            self.error(span, message, hint);
        }
        wanted == given.len()
    }

    /// Under any mode but `value`, a variable of the parameter's type stays a variable; anything
    /// else is converted, and so is only a value.
    fn argument(
        &mut self,
        argument: &tree::Argument,
        parameter: &Parameter,
        callee: &str,
    ) -> Expression {
        let takes_pointer = matches!(self.types[parameter.ty].kind, TypeKind::Pointer { .. });
        let argument = match &*argument.value.kind {
            tree::ExpressionKind::AddressOf(variable)
                if argument.mode.is_some() && !takes_pointer =>
            {
                variable
            }
            _ => &argument.value,
        };
        let role = format!("the parameter {} of {callee}", parameter.name);
        if parameter.is_var {
            let variable = self.target(argument, &format!("passed for `var {}`", parameter.name));
            if self.types.home(parameter.ty) == Some(Home::Argument) {
                return self.convert(variable, parameter.ty, &role);
            }
            let (fits, wanted) =
                (self.types.same(variable.ty, parameter.ty), self.types[parameter.ty].name.clone());
            return self.require(
                variable,
                fits,
                &role,
                &wanted,
                "the argument for a var parameter must have exactly its type",
            );
        }
        if parameter.mode == Mode::Value || self.types.signature(parameter.ty).is_some() {
            return self.expression_as(argument, parameter.ty, &role);
        }
        let outer = self.in_macro;
        self.in_macro |= parameter.mode == Mode::Macro;
        let value = self
            .constructed(argument, parameter.ty, &role)
            .unwrap_or_else(|| self.expression(argument));
        self.in_macro = outer;
        self.note_written(&value);
        let fits = self.types.same(value.ty, parameter.ty)
            || self.types.same_ordinals(value.ty, parameter.ty);
        if fits && value.is_variable() { value } else { self.convert(value, parameter.ty, &role) }
    }

    /// A value for something of the routine type `wanted`: a routine, which becomes a closure
    /// here; a closure that is passed on; or a call that returns one.
    pub(super) fn routine_value(
        &mut self,
        expression: &tree::Expression,
        wanted: TypeId,
    ) -> Expression {
        let span = expression.span;
        let (name, is_address) = match &*expression.kind {
            tree::ExpressionKind::Name(name) => (name, false),
            tree::ExpressionKind::AddressOf(inner) => match &*inner.kind {
                tree::ExpressionKind::Name(name)
                    if matches!(self.resolve(name), Symbol::Routine(_)) =>
                {
                    (name, true)
                }
                _ => return self.address_of(inner, span),
            },
            _ => return self.expression(expression),
        };
        match self.resolve(name) {
            Symbol::Routine(id) => {
                let signature = self.routines[id.index()].signature;
                let returns_one = self
                    .signature_of(signature)
                    .result
                    .is_some_and(|result| self.types.same(result, wanted));
                if returns_one && !self.is_c() && !is_address && !self.types.same(signature, wanted)
                {
                    return self.expression(expression);
                }
                self.routines[id.index()].is_passed = true;
                Expression::new(ExpressionKind::Closure(id), signature, span)
            }
            Symbol::Function(_) | Symbol::Procedure(_) => self.fail(
                span,
                format!("the standard routine {} cannot be passed", name.text),
                "declare a routine that calls it, and pass that",
            ),
            Symbol::Missing => unknown(span),
            _ => self.uncalled(expression),
        }
    }
}
