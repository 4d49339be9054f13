//! `throw` and `catch`. A class needs no declaration: it is the name that is thrown, or the type of
//! the value that is.

use super::Checker;
use super::names::Symbol;
use super::standard::{EXCEPTION, TEXT};
use crate::front::common::tree::{self, Name};
use crate::ir::library::Builtin;
use crate::ir::program::{Ending, Expression, ExpressionKind, Statement, StatementKind, Try};
use crate::source::Span;
use crate::trace::{Home, Role, TypeId, TypeKind};

impl Checker<'_> {
    fn class_called(&mut self, name: &str) -> TypeId {
        let is_it = |ty: &crate::trace::Type| {
            matches!(ty.kind, TypeKind::Exception { .. }) && ty.name == name
        };
        let known = self.types.all().iter().position(is_it).map(|at| TypeId(at as u32));
        known.unwrap_or_else(|| {
            self.new_type(name, 1, TypeKind::Exception { parent: Some(EXCEPTION) })
        })
    }

    fn class_of_values(&mut self, ty: TypeId) -> TypeId {
        let name =
            self.types[if self.is_integer(ty) { self.plain_integer() } else { ty }].name.clone();
        self.class_called(&name)
    }

    pub(super) fn throw(&mut self, thrown: &tree::Expression) -> StatementKind {
        let (head, arguments) = match &*thrown.kind {
            tree::ExpressionKind::Call(head, arguments) => (head, &arguments[..]),
            _ => (thrown, &[][..]),
        };
        let class = match &*head.kind {
            tree::ExpressionKind::Name(name) if self.inferred.classes.contains(&name.text) => {
                Some(self.class_called(&name.text))
            }
            _ => None,
        };
        let load = if class.is_some() {
            arguments.first().map(|first| &first.value)
        } else {
            Some(thrown)
        }
        .map(|load| {
            let load = self.expression(load);
            let fits = self.is_writable(load.ty) && self.types.is_scalar(load.ty);
            self.require(
                load,
                fits,
                "what is thrown",
                "a single value or a string",
                "throw a name, a number or a string",
            )
        });
        let class =
            class.or_else(|| Some(self.class_of_values(load.as_ref()?.ty))).unwrap_or(EXCEPTION);
        self.raising(class, load)
    }

    pub(super) fn catching(
        &mut self,
        body: &tree::Statement,
        catches: &[tree::Catch],
    ) -> StatementKind {
        self.traits.handles = true;
        let body = self.branch(body, body.span.start);
        self.leaving.handling += 1;
        let handlers =
            catches.iter().map(|catch| self.in_scope(|this| this.catch(catch))).collect();
        self.leaving.handling -= 1;
        let at = catches.first().map_or(0, |first| first.at);
        StatementKind::Try(Box::new(Try {
            body,
            ending_span: Span::new(at, at + 1),
            ending: Ending::Except(handlers),
        }))
    }

    fn catch(&mut self, catch: &tree::Catch) -> (Option<TypeId>, Vec<Statement>) {
        let is_class = |name: &&Name| {
            self.inferred.classes.contains(&name.text) || name.text.starts_with(char::is_uppercase)
        };
        let (class, name) = match (&catch.class, catch.name.as_ref()) {
            (None, Some(lone)) if is_class(&lone) => (Some(lone), None),
            (class, name) => (class.as_ref(), name),
        };
        let declared = class.and_then(|class| match self.find(&class.text) {
            Some(&Symbol::Type(ty))
                if !matches!(self.types[ty].kind, TypeKind::Exception { .. }) =>
            {
                Some(ty)
            }
            _ => None,
        });
        let caught = class.map(|class| match declared {
            Some(ty) => self.class_of_values(ty),
            None => self.class_called(&class.text),
        });
        let mut body = Vec::new();
        if let Some(name) = name {
            let ty = declared.or_else(|| self.inferred_type(name.span, Home::Heap)).unwrap_or(TEXT);
            let id = self.add_variable(&name.text, ty, Role::Local, None);
            self.declare(name, Symbol::Variable(id));
            let exception = Expression::new(
                ExpressionKind::Caught(self.leaving.handling - 1),
                EXCEPTION,
                name.span,
            );
            let value = self.library(Builtin::Message, vec![exception], ty, name.span);
            body.push(Statement {
                kind: StatementKind::Silent(vec![StatementKind::Assign {
                    target: self.variable(id, name.span),
                    value,
                }]),
                span: name.span,
            });
        }
        body.extend(self.branch(&catch.body, catch.at));
        (caught, body)
    }
}
