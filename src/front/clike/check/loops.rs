//! `while`, `do` and `for`.

use super::Checker;
use super::names::Symbol;
use crate::front::clike::tree::{self, Declaration};
use crate::front::common::Name;
use crate::front::common::blocks::Construct;
use crate::ir::program::{Expression, Statement, StatementKind, VariableId};
use crate::ir::standard::BOOLEAN;
use crate::settings::Scope;
use crate::source::Span;
use crate::trace::Value;

impl Checker<'_> {
    pub(super) fn while_loop(
        &mut self,
        condition: &tree::Expression,
        body: &tree::Statement,
        span: Span,
    ) -> StatementKind {
        let condition = self.condition(condition);

        self.surroundings.enter(Construct::Loop);
        let body = self.branch(body, span.start);
        self.surroundings.exit();

        StatementKind::While { condition, body, step: Vec::new() }
    }

    pub(super) fn do_while(
        &mut self,
        body: &tree::Statement,
        while_at: u32,
        until: &tree::Expression,
        span: Span,
    ) -> StatementKind {
        self.surroundings.enter(Construct::Loop);
        let mut body = self.branch(body, span.start);
        self.markers.place(span.start..span.end, &mut body);
        self.surroundings.exit();

        let condition = self.condition(until);
        StatementKind::Repeat { body, until: Span::new(while_at, span.end), condition }
    }

    /// Appends a `for` to `out`. What its first part declares lies in the frame around it, except
    /// under dynamic scope, which finds a name by its frame.
    pub(super) fn for_loop(
        &mut self,
        for_loop: &tree::ForLoop,
        span: Span,
        out: &mut Vec<Statement>,
    ) {
        if self.ir.scope == Scope::Dynamic && self.declares_in_block(&for_loop.start) {
            let frame = self.open_frame(None, span);
            let mut body = Vec::new();
            self.for_as_while(for_loop, span, &mut body);
            out.push(self.close_frame(frame, body));
        } else {
            self.scopes.open();
            self.for_as_while(for_loop, span, out);
            self.scopes.close();
        }
    }

    /// Appends to `out` the first part of a `for`, and then a `while` for the rest.
    fn for_as_while(&mut self, for_loop: &tree::ForLoop, span: Span, out: &mut Vec<Statement>) {
        self.hoist(&for_loop.start);
        self.statement(&for_loop.start, span.start, out);

        let condition = match &for_loop.condition {
            Some(condition) => self.condition(condition),
            None => Expression::literal(Value::Boolean(true), BOOLEAN, span),
        };

        self.surroundings.enter(Construct::Loop);
        let body = self.iteration(for_loop, span);
        self.surroundings.exit();

        let mut step = Vec::new();
        for statement in &for_loop.step {
            self.statement(statement, span.end, &mut step);
        }
        out.push(Statement { kind: StatementKind::While { condition, body, step }, span });
    }

    /// The body of a `for`. In JavaScript each iteration has its own copy of a `let` counter. That
    /// takes a frame, into which the counter is copied, and out of which it is copied back.
    fn iteration(&mut self, for_loop: &tree::ForLoop, span: Span) -> Vec<Statement> {
        let counters = self.captured_counters(for_loop);
        if counters.is_empty() {
            return self.branch(&for_loop.body, span.start);
        }

        let frame = self.open_frame(None, for_loop.body.span);
        let mut copy_in = Vec::new();
        let mut copy_out = Vec::new();
        for (name, id) in counters {
            let outer = self.ir.variable(id, name.span);
            let inner = self.declare_local(name, outer.ty);
            let inner = self.ir.variable(inner, name.span);
            copy_in.push(self.ir.assign(inner.clone(), outer.clone()));
            copy_out.push(self.ir.assign(outer, inner));
        }

        let mut body = vec![Statement::unlogged(copy_in, span)];
        self.statement(&for_loop.body, span.start, &mut body);
        body.push(Statement::unlogged(copy_out, span));
        vec![self.close_frame(frame, body)]
    }

    /// The `let` counters of a script's `for`, if its body may make a closure. Nothing else could
    /// tell one copy of a counter from another.
    fn captured_counters<'f>(&self, for_loop: &'f tree::ForLoop) -> Vec<(&'f Name, VariableId)> {
        let text = self.ir.source.slice(for_loop.body.span);
        if !self.is_script || !(text.contains("function") || text.contains("=>")) {
            return Vec::new();
        }

        let mut counters = Vec::new();
        for declaration in for_loop.start.kind.declarations() {
            if let Declaration::Local(variable) = declaration
                && !variable.is_var
                && let Some(&Symbol::Variable(id)) = self.scopes.find_innermost(&variable.name.text)
            {
                counters.push((&variable.name, id));
            }
        }
        counters
    }
}
