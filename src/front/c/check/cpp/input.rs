//! What is done to `cin`. A read that cannot even start leaves its variable as it was, so each is
//! lowered as a test and an assignment.

use super::{BOOL, only_if};
use crate::front::c::check::types::{Kind, Type};
use crate::front::c::check::{Checker, Operand};
use crate::front::c::tree::{self, ExpressionKind as Syntax};
use crate::front::common::Name;
use crate::ir::Relation;
use crate::ir::library::{Builtin, CppFunction};
use crate::ir::program::{Expression, ExpressionKind, StatementKind};
use crate::ir::standard::BOOLEAN;
use crate::source::Span;

/// A question about `cin`, as a condition.
fn ask(function: CppFunction, span: Span) -> Expression {
    Expression::library(Builtin::Cpp(function), Vec::new(), BOOLEAN, span)
}

impl<'t> Checker<'t> {
    pub(super) fn has_failed(&self, span: Span) -> Expression {
        ask(CppFunction::HasFailed, span)
    }

    /// Adds what `>> written` does to `effects`.
    pub(super) fn extract(
        &mut self,
        written: &'t tree::Expression,
        effects: &mut Vec<StatementKind>,
    ) {
        let span = written.span;
        if matches!(&*written.kind, Syntax::Name(name) if self.library_name(name) == Some("ws")) {
            return effects.push(self.effect(CppFunction::SkipSpaces, Vec::new(), span));
        }

        let is_ready = ask(CppFunction::Ready { skips_spaces: true }, span);
        let target = self.expression(written);
        let decayed = self.types.decayed(target.ty);
        if self.types.target(decayed) == Some(Type::CHAR) {
            let word = self.operation(CppFunction::ExtractWord, Vec::new(), Type::STRING, span);
            let operands = vec![word.code, self.value(target).code];
            let copy = self.effect(CppFunction::CopyTo, operands, span);
            return effects.push(only_if(is_ready, vec![copy]));
        }

        let ty = target.ty;
        let lowered = self.lower(ty, span);
        let (function, result) = match (self.types.kind(ty), self.ir.types.encoding(lowered)) {
            (Kind::String, _) => (CppFunction::ExtractWord, ty),
            _ if ty == BOOL => (CppFunction::ExtractTruth, ty),
            (Kind::Integer(integer), _) if integer.bytes() == 1 => (CppFunction::Get, Type::INT),
            (Kind::Integer(_) | Kind::Real(_), Some(encoding)) => {
                (CppFunction::ExtractNumber(encoding), ty)
            }
            _ => {
                let wanted = "a number, a character or a string";
                self.reject(&target, "what is read", wanted, "read its parts one by one");
                return;
            }
        };
        let value = self.operation(function, Vec::new(), result, span);
        self.store_if(is_ready, target, value, effects);
    }

    /// Adds to `effects` an assignment of `value` to `target`, which is made if `condition` holds.
    fn store_if(
        &mut self,
        condition: Expression,
        target: Operand,
        value: Operand,
        effects: &mut Vec<StatementKind>,
    ) {
        let Some(target) = self.assignable(target) else { return };
        let target = self.located_once(target, effects);
        let value = self.convert_for_assignment(value, target.ty, "what is read");
        let store = self.store(target.code, value.code);
        effects.push(only_if(condition, vec![store]));
    }

    /// The character that ends a line, which is given or else is a line break.
    fn delimiter(&mut self, given: &'t [tree::Expression], span: Span) -> Expression {
        match given {
            [written, ..] => self.argument_as(written, Type::CHAR),
            [] => self.integer_constant(b'\n'.into(), Type::CHAR, span).code,
        }
    }

    /// Adds what `getline` does to `effects`. Its `arguments` are those after the stream.
    pub(super) fn get_line(
        &mut self,
        arguments: &'t [tree::Expression],
        span: Span,
        effects: &mut Vec<StatementKind>,
    ) {
        let Some((target, rest @ ([] | [_]))) = arguments.split_first() else {
            return self.ir.error(
                span,
                "getline takes a stream, a string and perhaps a delimiter",
                "write `getline(cin, line)`",
            );
        };

        let target = self.expression(target);
        let delimiter = self.delimiter(rest, span);
        let line = self.operation(CppFunction::ExtractLine, vec![delimiter], Type::STRING, span);
        self.store_if(ask(CppFunction::Ready { skips_spaces: false }, span), target, line, effects);
    }

    /// Adds to `effects` a member function that gives the stream back.
    pub(super) fn input_step(
        &mut self,
        name: &Name,
        arguments: &'t [tree::Expression],
        span: Span,
        effects: &mut Vec<StatementKind>,
    ) {
        match (name.text.as_str(), arguments) {
            ("ignore", [] | [_] | [_, _]) => {
                let mut operands =
                    vec![Expression::integer(1, span), Expression::integer(-1, span)];
                for (operand, argument) in operands.iter_mut().zip(arguments) {
                    *operand = self.argument_as(argument, Type::LONG);
                }
                effects.push(self.effect(CppFunction::Ignore, operands, span));
            }
            ("getline", [array, size, rest @ ..]) if rest.len() <= 1 => {
                let pointer = self.types.pointer_to(Type::CHAR);
                let operands = vec![
                    self.argument_as(array, pointer),
                    self.argument_as(size, Type::LONG),
                    self.delimiter(rest, span),
                ];
                effects.push(self.effect(CppFunction::ExtractLineInto, operands, span));
            }
            ("get", [target]) => {
                let target = self.expression(target);
                let next = self.operation(CppFunction::Get, Vec::new(), Type::INT, span);
                let next = self.reusable(next.code, Type::INT, effects);
                let is_character =
                    Expression::compare_with_zero(Relation::GreaterOrEqual, next.clone(), span);
                self.store_if(is_character, target, Operand::value(next, Type::INT), effects);
            }
            _ => _ = self.refuse_member(name, "a stream"),
        }
    }

    /// A member function that gives a character, or tells of the stream's state.
    pub(super) fn input_member(
        &mut self,
        name: &Name,
        arguments: &[tree::Expression],
        span: Span,
    ) -> Operand {
        let condition = match (name.text.as_str(), arguments) {
            ("get", []) => return self.operation(CppFunction::Get, Vec::new(), Type::INT, span),
            ("peek", []) => return self.operation(CppFunction::Peek, Vec::new(), Type::INT, span),
            ("clear", []) => {
                return Self::void(vec![self.effect(CppFunction::Clear, Vec::new(), span)], span);
            }
            ("fail", []) => self.has_failed(span),
            ("eof", []) => ask(CppFunction::HasEnded, span),
            ("good", []) => {
                let is_bad =
                    ExpressionKind::Or(self.has_failed(span), ask(CppFunction::HasEnded, span));
                Expression::not(Expression::new(is_bad, BOOLEAN, span), span)
            }
            _ => return self.refuse_member(name, "a stream"),
        };
        self.truth_value(condition)
    }
}
