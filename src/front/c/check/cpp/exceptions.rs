//! `throw`, `try` and `catch`.
//!
//! Each type that is thrown or caught has a class of exceptions in the IR. An exception carries one
//! cell: a number, a pointer, a string, or the message of a standard exception. A struct waits in a
//! static variable of its own.

use std::collections::HashMap;
use std::mem;

use crate::front::c::check::types::{Kind, Type};
use crate::front::c::check::{Checker, Operand};
use crate::front::c::tree::{self, ExpressionKind as Syntax};
use crate::front::common::messages;
use crate::ir::library::Builtin;
use crate::ir::program::{
    Expression, ExpressionKind, Statement, StatementKind, Storage, TryEnding, Variable, VariableId,
};
use crate::ir::standard::{EXCEPTION, INT64};
use crate::source::Span;
use crate::trace::{Role, RoutineId, TypeId, TypeKind};

/// The class that every standard exception belongs to. It keeps no message.
const ROOT: &str = "exception";

/// Each standard class of exceptions, with its parent.
const CLASSES: &[(&str, &str)] = &[
    (ROOT, ""),
    ("bad_alloc", ROOT),
    ("logic_error", ROOT),
    ("invalid_argument", "logic_error"),
    ("domain_error", "logic_error"),
    ("length_error", "logic_error"),
    ("out_of_range", "logic_error"),
    ("runtime_error", ROOT),
    ("range_error", "runtime_error"),
    ("overflow_error", "runtime_error"),
    ("underflow_error", "runtime_error"),
];

fn parent_of(class: &str) -> Option<&'static str> {
    CLASSES.iter().find(|(name, _)| *name == class && class != ROOT).map(|&(_, parent)| parent)
}

#[derive(Default)]
pub(super) struct Exceptions {
    /// The class for each type that has been thrown or caught.
    classes: HashMap<Type, TypeId>,
    /// The variable in which a thrown struct of each type waits.
    slots: HashMap<Type, VariableId>,
    /// The handlers that we are within.
    handlers: Vec<OpenHandler>,
    /// Each `throw;` in a `catch (...)`. It restores only the slots that there were by then.
    blind_throws: Vec<Span>,
}

/// A handler whose statements are being checked.
struct OpenHandler {
    /// The routine that it starts in.
    routine: RoutineId,
    /// The type that it takes, unless it takes all.
    ty: Option<Type>,
    /// Its variable, if that is a reference.
    reference: Option<Operand>,
    /// What it must do first, so that a `throw;` finds the struct that was caught.
    saves: Vec<StatementKind>,
}

impl<'t> Checker<'t> {
    /// The standard class of exceptions that has this name.
    pub(super) fn exception_type(&mut self, word: &str) -> Option<Type> {
        let &(name, _) = CLASSES.iter().find(|(name, _)| *name == word)?;
        Some(self.types.intern(Kind::Exception(name)))
    }

    /// Whether both are standard exceptions, and `ty` is `ancestor` or derives from it.
    pub(super) fn is_derived(&self, ty: Type, ancestor: Type) -> bool {
        let (&Kind::Exception(class), &Kind::Exception(ancestor)) =
            (self.types.kind(ty), self.types.kind(ancestor))
        else {
            return false;
        };
        std::iter::successors(Some(class), |class| parent_of(class)).any(|class| class == ancestor)
    }

    /// The message that every exception of type `ty` has, if it is a class that keeps none.
    fn fixed_message(&self, ty: Type, span: Span) -> Option<Expression> {
        match *self.types.kind(ty) {
            Kind::Exception(class @ (ROOT | "bad_alloc")) => {
                Some(Expression::text(format!("std::{class}"), span))
            }
            _ => None,
        }
    }

    /// A copy of an `exception` as one of its ancestor `ty`, which may have no room for the message.
    pub(super) fn sliced(&mut self, exception: Operand, ty: Type) -> Operand {
        match self.fixed_message(ty, exception.span()) {
            Some(message) => {
                Operand::value(Expression::after(self.discard(exception), message), ty)
            }
            None => Operand::value(exception.code, ty),
        }
    }

    /// The class for the values of `ty`, which is made when it is first needed.
    fn class_of(&mut self, ty: Type, span: Span) -> TypeId {
        if let Some(&class) = self.cpp.exceptions.classes.get(&ty) {
            return class;
        }

        // A handler for `const T *` takes a `T *` too.
        let parent = match *self.types.kind(ty) {
            Kind::Exception(class) => {
                parent_of(class).and_then(|parent| self.exception_type(parent))
            }
            Kind::Pointer(target) if target.is_void() => {
                self.refuse(span, "an exception of type `void *`");
                None
            }
            Kind::Pointer(target) if !target.is_const => {
                Some(self.types.pointer_to(target.qualified(true)))
            }
            _ => None,
        };
        let parent = parent.map_or(EXCEPTION, |parent| self.class_of(parent, span));

        let class =
            self.ir.new_type(self.types.name(ty), 1, TypeKind::Exception { parent: Some(parent) });
        self.cpp.exceptions.classes.insert(ty, class);
        class
    }

    /// The variable in which a thrown value of type `ty` waits, unless the exception can carry it.
    fn slot_for(&mut self, ty: Type, span: Span) -> Option<Expression> {
        let lowered = self.lower(ty, span);
        if self.ir.types.is_scalar(lowered) {
            return None;
        }

        if !self.cpp.exceptions.slots.contains_key(&ty) {
            self.warn_of_blind_throws(ty);
        }

        let name = format!("thrown {}", self.types.name(ty));
        let variables = &mut self.ir[RoutineId::MAIN].variables;
        let id = *self.cpp.exceptions.slots.entry(ty).or_insert_with(|| {
            let variable = Variable::new(name, lowered, Role::Temporary);
            variables.push(Variable { storage: Storage::Saved(Vec::new()), ..variable });
            VariableId { owner: RoutineId::MAIN, index: variables.len() - 1 }
        });
        Some(self.ir.variable(id, span))
    }

    /// Warns of each `throw;` that could not keep a struct of type `ty`, which is thrown only later
    /// in the text.
    fn warn_of_blind_throws(&mut self, ty: Type) {
        let name = self.types.name(ty);
        for span in mem::take(&mut self.cpp.exceptions.blind_throws) {
            let message = format!(
                "if this handler catches one {name} and another is thrown within it, `throw;` passes on the later one, unlike g++"
            );
            self.ir.warn(span, message, "catch the struct by its type");
        }
    }

    /// What throws a standard exception of this `class`.
    pub(super) fn throw_standard(&mut self, class: &str, message: Expression) -> StatementKind {
        let ty = self.exception_type(class).unwrap_or(Type::ERROR);
        let class = self.class_of(ty, message.span);
        self.ir.raise(class, Some(message))
    }

    pub(super) fn throw(&mut self, thrown: &'t tree::Expression) -> StatementKind {
        let span = thrown.span;
        let value = self.value_of(thrown);
        if value.ty.is_void() {
            self.reject(
                &value,
                "what is thrown",
                "a value",
                "throw a number, a string or an exception",
            );
        }
        let class = self.class_of(value.ty, span);

        // What is thrown is a copy, of the type that the expression is declared with.
        let is_made_here = matches!(*thrown.kind, Syntax::CompoundLiteral(..));
        if let Some(message) = self.fixed_message(value.ty, span) {
            let mut effects = if is_made_here { Vec::new() } else { self.discard(value) };
            effects.push(self.ir.raise(class, Some(message)));
            return StatementKind::Group(effects);
        }
        if let Some(slot) = self.slot_for(value.ty, span) {
            return StatementKind::Group(vec![
                self.ir.assign(slot, value.code),
                self.ir.raise(class, None),
            ]);
        }

        // The IR would take a constant character for a message.
        let payload = if value.ty == Type::CHAR && value.code.is_constant() {
            Expression { ty: INT64, ..value.code }
        } else {
            value.code
        };
        self.ir.raise(class, Some(payload))
    }

    /// The exception of the innermost handler.
    fn caught(&self, span: Span) -> Expression {
        let level = self.surroundings.handler_depth.saturating_sub(1);
        Expression::new(ExpressionKind::CaughtException(level), EXCEPTION, span)
    }

    /// `throw;`. A handler that took the exception by reference may have changed it.
    pub(super) fn throw_again(&mut self, span: Span) -> StatementKind {
        if self.surroundings.handler_depth == 0 {
            messages::nothing_to_raise_again(&mut self.ir, span);
        }
        let handler = self.cpp.exceptions.handlers.last();
        let Some(variable) = handler.and_then(|it| it.reference.clone()) else {
            let mut effects = self.restore_slots(span);
            effects.push(StatementKind::Raise(None));
            return StatementKind::Group(effects);
        };

        let write_back = match self.slot_for(variable.ty.unqualified(), span) {
            Some(slot) => self.ir.assign(slot, variable.code),
            None => {
                let operands = vec![self.caught(span), variable.code];
                StatementKind::Call(Expression::library(
                    Builtin::SetExceptionValue,
                    operands,
                    INT64,
                    span,
                ))
            }
        };
        StatementKind::Group(vec![write_back, StatementKind::Raise(None)])
    }

    /// What gives each slot that the innermost handler may have caught from the value that it had
    /// then. Another struct of the same type may have been thrown since.
    fn restore_slots(&mut self, span: Span) -> Vec<StatementKind> {
        let exceptions = &mut self.cpp.exceptions;
        let Some(mut handler) = exceptions.handlers.pop() else { return Vec::new() };
        if handler.ty.is_none() {
            exceptions.blind_throws.push(span);
        }

        let is_caught = |ty: &Type| handler.ty.is_none_or(|caught| caught == *ty);
        let mut slots: Vec<VariableId> =
            exceptions.slots.iter().filter(|(ty, _)| is_caught(ty)).map(|(_, &id)| id).collect();
        slots.sort_by_key(|id| id.index);

        let mut restores = Vec::new();
        let inner_routine = mem::replace(&mut self.ir.current, handler.routine);
        for id in slots {
            let slot = self.ir.variable(id, span);
            let copy = self.ir.temporary(slot.ty, span);
            handler.saves.push(self.ir.assign(copy.clone(), slot.clone()));
            restores.push(self.ir.assign(slot, copy));
        }
        self.ir.current = inner_routine;

        self.cpp.exceptions.handlers.push(handler);
        restores
    }

    pub(super) fn try_statement(
        &mut self,
        body: &'t tree::Block,
        handlers: &'t [tree::Handler],
        span: Span,
    ) -> StatementKind {
        let mut guarded = Vec::new();
        self.in_scope(false, body.span, &mut guarded, |this, out| {
            this.sequence(&body.statements, span.to(body.span), out)
        });

        self.surroundings.handler_depth += 1;
        let arms = handlers.iter().map(|handler| self.handler(handler)).collect();
        self.surroundings.handler_depth -= 1;

        let first_catch = handlers.first().map_or(span.start, |first| first.at);
        self.ir.guarded(guarded, first_catch, TryEnding::Except(arms))
    }

    /// The class that a handler takes, unless it takes all, and its statements.
    fn handler(&mut self, handler: &'t tree::Handler) -> (Option<TypeId>, Vec<Statement>) {
        let mut statements = Vec::new();
        let mut class = None;
        let mut open =
            OpenHandler { routine: self.ir.current, ty: None, reference: None, saves: Vec::new() };
        let extent = Span::new(handler.at, handler.body.span.end);
        let outer_declarations = self.ir.routine().declarations.len();
        self.scopes.open();

        if let Some(tree::Parameter { specifiers, declarator, .. }) = &handler.parameter {
            let base = self.base_type(specifiers);
            let written = self.declared_type(base, declarator);
            let referent = self.types.referent(written);
            let ty = self.types.decayed(referent.unwrap_or(written));
            class = Some(self.class_of(ty.unqualified(), specifiers.span));
            open.ty = Some(ty.unqualified());
            self.slot_for(ty.unqualified(), specifiers.span);

            if let Some(name) = &declarator.name {
                let id = self.add_variable(name, ty);
                let variable = self.ir.variable(id, name.span);
                let value = self.caught_value(ty.unqualified(), referent.is_some(), name.span);
                statements.push(Statement::unlogged(
                    vec![self.ir.assign(variable.clone(), value)],
                    name.span,
                ));
                open.reference = referent.map(|_| Operand::lvalue(variable, ty));
            }
        }

        self.cpp.exceptions.handlers.push(open);
        self.sequence(&handler.body.statements, extent, &mut statements);
        if let Some(open) = self.cpp.exceptions.handlers.pop()
            && !open.saves.is_empty()
        {
            statements.insert(0, Statement::unlogged(open.saves, extent));
        }

        self.scopes.close();
        self.end_inner_scope(extent, outer_declarations);
        (class, statements)
    }

    /// What was thrown, as a handler for `ty` gets it.
    fn caught_value(&mut self, ty: Type, is_reference: bool, span: Span) -> Expression {
        let sliced = self.fixed_message(ty, span).filter(|_| !is_reference);
        sliced.or_else(|| self.slot_for(ty, span)).unwrap_or_else(|| {
            let lowered = self.lower(ty, span);
            Expression::library(Builtin::ExceptionValue, vec![self.caught(span)], lowered, span)
        })
    }
}
