//! `throw`, `catch` and `finally`. A class needs no declaration: it is the name that is thrown, or
//! the type of the value that is.

use super::Checker;
use super::names::Symbol;
use crate::front::clike::tree;
use crate::front::common::blocks::Construct;
use crate::front::common::{Name, messages};
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, ExpressionKind, Statement, StatementKind, TryEnding};
use crate::ir::standard::{EXCEPTION, TEXT};
use crate::source::Span;
use crate::trace::{ArrayStorage, Type, TypeId, TypeKind};

impl Checker<'_> {
    /// The class with this name, which is made when it is first mentioned.
    fn class_named(&mut self, name: &str) -> TypeId {
        let is_wanted =
            |ty: &Type| matches!(ty.kind, TypeKind::Exception { .. }) && ty.name == name;
        match self.ir.types.all().iter().position(is_wanted) {
            Some(position) => TypeId(position as u32),
            None => self.ir.new_type(name, 1, TypeKind::Exception { parent: Some(EXCEPTION) }),
        }
    }

    /// The class of the thrown values of a type. Integers of every width have one class.
    fn class_of_values(&mut self, ty: TypeId) -> TypeId {
        let ty = if self.ir.is_integer(ty) { self.plain_integer() } else { ty };
        let name = self.ir.types[ty].name.clone();
        self.class_named(&name)
    }

    /// `throw E`, `throw E(value)` or `throw value`.
    pub(super) fn throw(&mut self, thrown: &tree::Expression) -> StatementKind {
        let (head, arguments) = match &*thrown.kind {
            tree::ExpressionKind::Call(head, arguments) => (head, arguments.as_slice()),
            _ => (thrown, [].as_slice()),
        };

        if let Some(name) = head.kind.as_name()
            && self.inferred.classes.contains(&name.text)
        {
            let class = self.class_named(&name.text);
            let payload = arguments.first().map(|first| self.payload(&first.value));
            return self.ir.raise(class, payload);
        }

        let payload = self.payload(thrown);
        let class = self.class_of_values(payload.ty);
        self.ir.raise(class, Some(payload))
    }

    /// The value that an exception carries, which must fit in one cell.
    fn payload(&mut self, value: &tree::Expression) -> Expression {
        let value = self.expression(value);
        let fits = self.ir.is_printable(value.ty) && self.ir.types.is_scalar(value.ty);
        let hint = "throw a name, a number or a string";
        self.ir.require(value, fits, "what is thrown", "a single value or a string", hint)
    }

    /// A bare `throw`, within a handler.
    pub(super) fn throw_again(&mut self, span: Span) -> StatementKind {
        if self.surroundings.handler_depth == 0 {
            messages::nothing_to_raise_again(&mut self.ir, span);
        }
        StatementKind::Raise(None)
    }

    /// A `try` with its `catches`, of which there is at least one.
    pub(super) fn try_catch(
        &mut self,
        body: &tree::Statement,
        catches: &[tree::Catch],
    ) -> StatementKind {
        let body = self.branch(body, body.span.start);

        self.surroundings.handler_depth += 1;
        let mut handlers = Vec::new();
        for catch in catches {
            self.scopes.open();
            handlers.push(self.handler(catch));
            self.scopes.close();
        }
        self.surroundings.handler_depth -= 1;

        self.ir.guarded(body, catches[0].at, TryEnding::Except(handlers))
    }

    /// The class that a `catch` takes, if it does not take all, and its statements.
    fn handler(&mut self, catch: &tree::Catch) -> (Option<TypeId>, Vec<Statement>) {
        // A lone name is a class if it is thrown somewhere, or if it has a capital.
        let is_class = |name: &Name| {
            self.inferred.classes.contains(&name.text) || name.text.starts_with(char::is_uppercase)
        };
        let (class, variable) = match (&catch.class, &catch.name) {
            (None, Some(lone)) if is_class(lone) => (Some(lone), None),
            (class, name) => (class.as_ref(), name.as_ref()),
        };

        // In `catch (int e)`, the class is that of the values of a type.
        let value_type = class.and_then(|class| self.value_type_named(class));
        let class = match (value_type, class) {
            (Some(ty), _) => Some(self.class_of_values(ty)),
            (None, Some(class)) => Some(self.class_named(&class.text)),
            (None, None) => None,
        };

        let mut body = Vec::new();
        if let Some(name) = variable {
            let ty = value_type.or_else(|| self.inferred_type(name.span, ArrayStorage::Heap));
            body.push(self.bind_payload(name, ty.unwrap_or(TEXT)));
        }
        self.statement(&catch.body, catch.at, &mut body);
        (class, body)
    }

    /// The type that `name` means, unless that is a class of exceptions.
    fn value_type_named(&self, name: &Name) -> Option<TypeId> {
        let &Symbol::Type(ty) = self.scopes.find(&name.text)? else { return None };
        let is_class = matches!(self.ir.types[ty].kind, TypeKind::Exception { .. });
        if is_class { None } else { Some(ty) }
    }

    /// Declares the variable of a `catch`, and gives the statement that sets it to what was thrown.
    fn bind_payload(&mut self, name: &Name, ty: TypeId) -> Statement {
        let span = name.span;
        let variable = self.declare_local(name, ty);

        let level = self.surroundings.handler_depth - 1;
        let exception = Expression::new(ExpressionKind::CaughtException(level), EXCEPTION, span);
        let value = Expression::library(Builtin::ExceptionValue, vec![exception], ty, span);

        let target = self.ir.variable(variable, span);
        Statement::unlogged(vec![StatementKind::Assign { target, value }], span)
    }

    pub(super) fn try_finally(
        &mut self,
        guarded: &tree::Statement,
        finally_at: u32,
        last: &tree::Statement,
        span: Span,
    ) -> StatementKind {
        let mut body = self.branch(guarded, span.start);
        self.markers.place(span.start..finally_at, &mut body);

        self.surroundings.enter(Construct::Finally);
        let mut last = self.branch(last, span.start);
        self.markers.place(span.start..span.end, &mut last);
        self.surroundings.exit();

        self.ir.guarded(body, finally_at, TryEnding::Finally(last))
    }
}
