//! Calls, their arguments, and routines as values.

use super::names::Symbol;
use super::program::{Call, Expression, ExpressionKind, Target};
use super::standard::UNKNOWN;
use super::{Checker, unknown};
use crate::source::{Span, count};
use crate::syntax::tree::{self, Name};
use crate::trace::{Form, Mode, Parameter};

impl Checker<'_> {
    /// A call whose result is wanted.
    pub(super) fn function_call(
        &mut self,
        name: &Name,
        arguments: &[tree::Argument],
        span: Span,
    ) -> Expression {
        let call = self.call(name, arguments, span);
        match &*call.kind {
            ExpressionKind::Call(inner) if self.signature_of(inner.signature).result.is_none() => {
                self.valueless(name)
            }
            _ => call,
        }
    }

    fn valueless(&mut self, name: &Name) -> Expression {
        let message = format!("{} is a procedure, so it has no value", name.text);
        self.fail(name.span, message, "call it as a statement, or make it a function")
    }

    /// A call of anything but a standard procedure. That of a procedure has no type.
    pub(super) fn call(
        &mut self,
        name: &Name,
        arguments: &[tree::Argument],
        span: Span,
    ) -> Expression {
        let (target, signature) = match self.resolve(name) {
            Symbol::Routine(routine) => {
                (Target::Routine(routine), self.routines[routine.index()].signature)
            }
            Symbol::Function(function) => {
                return self.standard_function(function, name, arguments, span);
            }
            Symbol::Procedure(_) => return self.valueless(name),
            Symbol::Missing => return unknown(span),
            Symbol::Variable(id) => {
                let closure = self.variable(id, name.span);
                let signature = closure.ty;
                if self.types.signature(signature).is_none() {
                    let is_array = matches!(self.types[signature].form, Form::Array { .. });
                    let hint = if is_array {
                        "index an array with square brackets"
                    } else {
                        "to give it a value, write := and the value"
                    };
                    return self.require(closure, false, "what is called", "a routine", hint);
                }
                (Target::Closure(closure), signature)
            }
            other => {
                let message = format!("{} is {}, so it cannot be called", name.text, other.noun());
                return self.fail(
                    name.span,
                    message,
                    "only procedures and functions can; to convert, use ord, chr, round or trunc",
                );
            }
        };
        let declared = self.signature_of(signature);
        if !self.arguments_fit(name, declared.parameters.len(), arguments, span) {
            return unknown(span);
        }
        let pairs = arguments.iter().zip(&declared.parameters);
        let arguments = pairs
            .map(|(argument, parameter)| self.argument(&argument.value, parameter, name))
            .collect();
        let call = Call { target, signature, arguments };
        Expression::new(ExpressionKind::Call(call), declared.result.unwrap_or(UNKNOWN), span)
    }

    pub(super) fn arguments_fit(
        &mut self,
        name: &Name,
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
                "{} takes {}, but is given {}",
                name.text,
                count(wanted as u64, "argument"),
                given.len()
            );
            let hint = match self.find(&name.text) {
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

    fn argument(
        &mut self,
        argument: &tree::Expression,
        parameter: &Parameter,
        callee: &Name,
    ) -> Expression {
        let role = format!("the parameter {} of {}", parameter.name, callee.text);
        match parameter.mode {
            Mode::Value => self.expression_as(argument, parameter.ty, &role),
            Mode::Reference => {
                let variable =
                    self.target(argument, &format!("passed for `var {}`", parameter.name));
                let (fits, wanted) = (
                    self.same_type(variable.ty, parameter.ty),
                    self.types[parameter.ty].name.clone(),
                );
                self.require(
                    variable,
                    fits,
                    &role,
                    &wanted,
                    "the argument for a var parameter must have exactly its type",
                )
            }
        }
    }

    /// An argument for a routine parameter: a routine, which becomes a closure here, or a closure
    /// that is passed on.
    pub(super) fn routine_value(
        &mut self,
        expression: &tree::Expression,
        role: &str,
    ) -> Expression {
        let span = expression.span;
        let tree::ExpressionKind::Name(name) = &*expression.kind else {
            return self.fail(
                span,
                format!("{role} must be the name of a routine"),
                "give the name alone, with no arguments",
            );
        };
        match self.resolve(name) {
            Symbol::Routine(id) => {
                let routine = &mut self.routines[id.index()];
                routine.is_passed = true;
                Expression::new(ExpressionKind::Closure(id), routine.signature, span)
            }
            Symbol::Variable(id) => self.variable(id, span),
            Symbol::Function(_) | Symbol::Procedure(_) => self.fail(
                span,
                format!("the standard routine {} cannot be passed", name.text),
                "declare a routine that calls it, and pass that",
            ),
            _ => self.expression(expression),
        }
    }
}
