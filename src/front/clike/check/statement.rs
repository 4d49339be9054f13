//! Statements, and the markers that stand between them.

use super::Checker;
use super::names::Symbol;
use crate::front::clike::tree::{self, ExpressionKind, StatementKind as Syntax};
use crate::front::common::blocks::Construct;
use crate::front::common::messages;
use crate::ir::MAX_ARGUMENTS;
use crate::ir::library::Builtin;
use crate::ir::program::{Arm, Expression, Leave, Statement, StatementKind};
use crate::ir::standard::{INT64, TEXT};
use crate::source::Span;
use crate::trace::TypeId;

impl Checker<'_> {
    /// Appends the statements of one block to `out`, with the markers that lie in `extent`.
    pub(super) fn sequence(
        &mut self,
        statements: &[tree::Statement],
        extent: Span,
        out: &mut Vec<Statement>,
    ) {
        for statement in statements {
            self.hoist(statement);
        }
        for statement in statements {
            self.statement(statement, extent.start, out);
        }
        self.markers.place(extent.start..extent.end, out);
    }

    /// One statement within another, with the markers between `from` and itself.
    pub(super) fn branch(&mut self, statement: &tree::Statement, from: u32) -> Vec<Statement> {
        let mut out = Vec::new();
        self.statement(statement, from, &mut out);
        out
    }

    /// Appends a statement to `out`, with the markers between `from` and itself. Those within it
    /// are left for now, since it may hold a function that they belong to.
    pub(super) fn statement(
        &mut self,
        statement: &tree::Statement,
        from: u32,
        out: &mut Vec<Statement>,
    ) {
        let span = statement.span;
        self.markers.place(from..span.start, out);

        // The first few are any number of statements in the IR.
        match &*statement.kind {
            Syntax::Empty => return,
            Syntax::Block(label, body) => self.block(label.as_ref(), body, span, out),
            Syntax::For(for_loop) => self.for_loop(for_loop, span, out),
            single => {
                if let Some(kind) = self.single_statement(single, span) {
                    out.push(Statement { kind, span });
                }
            }
        }

        self.markers.place_trailing(span.end, out);
    }

    /// Checks and lowers a statement that is at most one statement in the IR. There is none if it
    /// has nothing to do at run time, as a bare declaration has not, and there may be none after an
    /// error.
    fn single_statement(&mut self, statement: &Syntax, span: Span) -> Option<StatementKind> {
        let kind = match statement {
            // The caller, `statement`, deals with these itself.
            Syntax::Empty | Syntax::Block(..) | Syntax::For(_) => return None,
            Syntax::Declare(declarations) => self.declarations(declarations)?,
            Syntax::Effect(expression) => self.effect(expression)?,

            Syntax::If { condition, then, otherwise } => StatementKind::If {
                condition: self.condition(condition),
                // A branch takes along the markers, such as `/*@here*/`, that stand between the
                // start of the `if` and itself, and have no place yet.
                then: self.branch(then, span.start),
                otherwise: match otherwise {
                    Some(otherwise) => self.branch(otherwise, span.start),
                    None => Vec::new(),
                },
            },
            Syntax::Switch(selector, arms) => self.switch(selector, arms, span),
            Syntax::While { condition, body } => self.while_loop(condition, body, span),
            // The parser has negated the condition, to make `until`.
            Syntax::DoWhile { body, while_at, until } => {
                self.do_while(body, *while_at, until, span)
            }

            Syntax::Return(value) => self.return_statement(value.as_ref(), span),
            Syntax::Break => self.leave(Leave::Loop, span)?,
            Syntax::Continue => self.leave(Leave::Iteration, span)?,

            Syntax::Throw(Some(thrown)) => self.throw(thrown),
            Syntax::Throw(None) => self.throw_again(span),
            Syntax::TryCatch(body, catches) => self.try_catch(body, catches),
            Syntax::TryFinally { guarded, finally_at, last } => {
                self.try_finally(guarded, *finally_at, last, span)
            }
        };
        Some(kind)
    }

    /// An expression that is evaluated for its effect. There is no statement if it has none.
    pub(super) fn effect(&mut self, expression: &tree::Expression) -> Option<StatementKind> {
        let span = expression.span;
        match &*expression.kind {
            ExpressionKind::Assign(operator, target, value) => {
                Some(StatementKind::Group(self.assignment(*operator, target, value, span).effects))
            }
            ExpressionKind::Postfix(operator, target) => {
                Some(StatementKind::Group(self.step(*operator, target, span).effects))
            }
            ExpressionKind::Call(callee, arguments) => self.call_statement(callee, arguments, span),
            // Pseudo-code may leave out the parentheses of `exit` and the like.
            _ if matches!(self.symbol_of(expression), Some(Symbol::StandardProcedure(_))) => {
                self.call_statement(expression, &[], span)
            }
            _ => {
                let value = self.expression(expression);
                let has_effect = value.has_call && self.ir.types.is_scalar(value.ty);
                has_effect.then_some(StatementKind::Call(value))
            }
        }
    }

    /// Checks and lowers a `switch`, whose arms run on into each other until a `break`.
    fn switch(
        &mut self,
        selector: &tree::Expression,
        arms: &[tree::Arm],
        span: Span,
    ) -> StatementKind {
        // The IR selects only on numbers. So a string becomes its place among the labels, and those
        // are numbered from 0 in order. For any other selector `string_count` is 0, and each label
        // stands for its own value.
        let (selector, string_count) = self.selector(selector, arms);
        let mut string_numbers = 0..string_count;

        // All the arms are one block, which has no frame. What is hoisted in one of them, such as a
        // function, is known in all.
        self.surroundings.enter(Construct::Switch);
        self.scopes.open();
        for statement in arms.iter().flat_map(|arm| &arm.body) {
            self.hoist(statement);
        }

        let mut checked = Vec::new();
        for arm in arms {
            let mut lowered = Arm { span: Span::default(), labels: Vec::new(), body: Vec::new() };
            if let Some(label) = &arm.label {
                lowered.span = label.span;
                let number = string_numbers.next().or_else(|| self.case_label(label, selector.ty));
                if let Some(number) = number {
                    // The labels of the IR are ranges, and this one has a single value.
                    lowered.labels.push((number, number));
                }
            }
            for statement in &arm.body {
                self.statement(statement, span.start, &mut lowered.body);
            }
            checked.push(lowered);
        }

        self.scopes.close();
        self.surroundings.exit();
        let default = arms.iter().position(|arm| arm.label.is_none());
        StatementKind::Switch { selector, arms: checked, default }
    }

    /// What a switch selects on. A string becomes its place among the labels, and the number of
    /// those is given too.
    fn selector(&mut self, selector: &tree::Expression, arms: &[tree::Arm]) -> (Expression, i64) {
        let value = self.expression(selector);
        if !self.ir.types.is_text(value.ty) {
            // A script's numbers are often inferred to be reals.
            let fits = self.ir.is_ordinal(value.ty) || self.ir.is_real(value.ty);
            return (messages::require_selector(&mut self.ir, value, fits), 0);
        }

        let mut operands = vec![value];
        for label in arms.iter().flat_map(|arm| &arm.label).take(MAX_ARGUMENTS) {
            operands.push(self.expression_as(label, TEXT, "a label of this case"));
        }

        let string_count = operands.len() as i64 - 1;
        (Expression::library(Builtin::IndexAmong, operands, INT64, selector.span), string_count)
    }

    /// The number of a label, unless it has an error. Any ordinal will do for any selector.
    fn case_label(&mut self, label: &tree::Expression, selector: TypeId) -> Option<i64> {
        let value = self.constant(label);
        let fits = self.ir.is_ordinal(value.ty);
        messages::require_label(&mut self.ir, value, selector, fits)
    }
}
