//! What C++ adds to C. The rest of the checker calls here at a few points, of which the chief are
//! [`Checker::cpp_expression`] and [`Checker::cpp_statement`].
//!
//! | To see how | Read |
//! |---|---|
//! | names such as `std::cout`, `::x` and `auto` are found | `names.rs` |
//! | a reference is bound | `references.rs` |
//! | a function is chosen, and given its default arguments | `overloads.rs`, `library.rs` |
//! | `<<` and `>>` print and read | `streams.rs`, `output.rs`, `input.rs` |
//! | a `string` works | `strings.rs`, `string_members.rs` |
//! | `new` and `delete`, `try` and `throw`, and loops over ranges are lowered | `heap.rs`, `exceptions.rs`, `ranges.rs` |

mod exceptions;
mod heap;
mod input;
mod library;
mod names;
mod output;
mod overloads;
mod ranges;
mod references;
mod streams;
mod string_members;
mod strings;

use std::collections::{HashMap, HashSet};
use std::mem;

use super::numbers::Integer;
use super::types::Type;
use super::{Checker, Operand};
use crate::front::c::tree::{self, CppExpression, CppStatement, ExpressionKind as Syntax};
use crate::ir::library::{Builtin, CppFunction};
use crate::ir::program::{Expression, Statement, StatementKind, VariableId};
use crate::source::Span;
use crate::trace::RoutineId;

pub use strings::string_character;

pub const BOOL: Type = Type::integer(Integer::Bool);

/// What the checker keeps only for C++.
#[derive(Default)]
pub struct CppState<'t> {
    /// The last word of each `using` so far, such as `std` or `std::max`.
    used: HashSet<&'t str>,
    /// The type that the next `auto` stands for.
    deduced: Option<Type>,
    /// The value of each `const` variable that is known before the run.
    constants: HashMap<VariableId, Expression>,
    /// What each [`Symbol::Alias`](super::names::Symbol::Alias) stands for.
    aliases: Vec<Operand>,

    /// The functions that have one name, under the first of them.
    overloads: HashMap<RoutineId, Vec<RoutineId>>,
    /// The functions that have been declared so far, with the default of each parameter.
    defaults: HashMap<RoutineId, Vec<Option<&'t tree::Expression>>>,
    /// How many default arguments we are within.
    default_depth: usize,

    exceptions: exceptions::Exceptions,
}

impl<'t> Checker<'t> {
    /// An expression that is C++'s own, or that means something else there. Any other gives nothing.
    pub fn cpp_expression(&mut self, expression: &'t tree::Expression) -> Option<Operand> {
        let span = expression.span;
        if let Some(value) = self.stream_as_value(expression) {
            return Some(value);
        }

        Some(match &*expression.kind {
            Syntax::Name(name) => self.cpp_name(name)?,
            Syntax::Call(callee, arguments) => self.cpp_call(callee, arguments, span)?,
            // With no temporary for the old value, `x++` would look like the place `x`.
            Syntax::Step { operator, is_postfix: true, target } if self.is_unevaluated => {
                let ty = self.step(*operator, true, target, span).ty;
                Operand::value(self.unknown_value(ty, span), ty)
            }
            Syntax::Cast(ty, operand) => {
                let (ty, effects) = self.type_name(ty);
                let operand = self.expression_for(operand, ty);
                let cast = self.cast(operand, ty, span);
                Operand::value(Expression::after(effects, cast.code), cast.ty)
            }

            Syntax::Cpp(CppExpression::New { ty, length, initializer }) => {
                self.new_expression(ty, length.as_ref(), initializer.as_ref(), span)
            }
            Syntax::Cpp(CppExpression::Delete { is_array, pointer }) => {
                self.delete(pointer, *is_array, span)
            }
            Syntax::Cpp(CppExpression::Arguments(arguments)) => {
                self.string_of_arguments(arguments, span)
            }
            Syntax::Cpp(CppExpression::Braces(_)) => self.fail(
                span,
                "nothing here says what type this list is of",
                "write the type before it",
            ),
            _ => return None,
        })
    }

    /// An expression that is about to become a value of type `ty`. A list in braces takes that type,
    /// and a literal that makes a `string` needs no array.
    pub fn expression_for(&mut self, expression: &'t tree::Expression, ty: Type) -> Operand {
        let ty = self.types.referent(ty).unwrap_or(ty).unqualified();
        if let Syntax::Cpp(CppExpression::Braces(list)) = &*expression.kind {
            return self.literal_of_type(ty, list, expression.span);
        }

        if self.types.holds_text(ty)
            && let Some(text) = self.borrowed_text(expression)
        {
            return Operand::value(text, Type::STRING);
        }
        self.expression(expression)
    }

    /// The two operands of an operator, if the type of one decides how the other is read.
    pub fn operands_typed_by_each_other(
        &mut self,
        [left, right]: [&'t tree::Expression; 2],
    ) -> Option<[Operand; 2]> {
        if self.lends_text(right) {
            let left = self.expression(left);
            let right = self.expression_for(right, left.ty);
            return Some([left, right]);
        }

        // The order is no matter of doubt for a string, which its operators take by reference.
        if self.is_call_for_string(right) && !self.lends_text(left) {
            return Some([self.expression(left), self.expression(right)]);
        }

        self.lends_text(left).then(|| {
            let right = self.expression(right);
            [self.expression_for(left, right.ty), right]
        })
    }

    /// Appends to `out` a statement that only C++ has.
    pub fn cpp_statement(
        &mut self,
        statement: &'t CppStatement,
        span: Span,
        out: &mut Vec<Statement>,
    ) {
        let kind = match statement {
            CppStatement::Using(name) => {
                self.cpp.used.insert(&name.text);
                return;
            }
            CppStatement::RangeFor { variable, range, body } => {
                return self.range_for(variable, range, body, span, out);
            }
            CppStatement::Try(body, handlers) => self.try_statement(body, handlers, span),
            CppStatement::Throw(Some(thrown)) => self.throw(thrown),
            CppStatement::Throw(None) => self.throw_again(span),
        };
        out.push(Statement { kind, span });
    }

    /// What `expression` is, without any code being kept for it.
    fn probe(&mut self, expression: &'t tree::Expression) -> Operand {
        let was_unevaluated = mem::replace(&mut self.is_unevaluated, true);
        let operand = self.expression(expression);
        self.is_unevaluated = was_unevaluated;
        operand
    }

    /// An operation of the library, which gives a value of type `ty`.
    fn operation(
        &mut self,
        function: CppFunction,
        operands: Vec<Expression>,
        ty: Type,
        span: Span,
    ) -> Operand {
        let lowered = self.lower(ty, span);
        Operand::value(Expression::library(Builtin::Cpp(function), operands, lowered, span), ty)
    }

    /// An operation of the library, where its value is not wanted.
    fn effect(
        &mut self,
        function: CppFunction,
        operands: Vec<Expression>,
        span: Span,
    ) -> StatementKind {
        StatementKind::Call(self.operation(function, operands, Type::LONG, span).code)
    }

    /// An argument of the library, converted to `ty`.
    fn argument_as(&mut self, argument: &'t tree::Expression, ty: Type) -> Expression {
        let operand = self.expression_for(argument, ty);
        self.convert_for_assignment(operand, ty, "this argument").code
    }

    /// Refuses a part of C++ that is not provided.
    fn refuse(&mut self, span: Span, what: &str) -> Operand {
        self.fail(
            span,
            format!("{what} is not supported"),
            "the manual's page on C++ lists what is accepted",
        )
    }
}

/// `effects`, which are done only if `condition` holds. The source has no statement for that.
fn only_if(condition: Expression, effects: Vec<StatementKind>) -> StatementKind {
    let then = vec![Statement::unlogged(effects, condition.span)];
    StatementKind::Unlogged(vec![StatementKind::If { condition, then, otherwise: Vec::new() }])
}
