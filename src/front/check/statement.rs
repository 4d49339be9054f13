//! Statements, and the markers that stand between them.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Checker;
use super::standard::{BOOLEAN, INT64, MAX_ARGUMENTS, TEXT, UNKNOWN};
use crate::front::common::tree;
use crate::ir::library::Builtin;
use crate::ir::program::{
    Arm, Expression, ExpressionKind, ForLoop, Leave, Statement, StatementKind,
};
use crate::source::Span;
use crate::trace::Value;

impl Checker<'_> {
    /// The statements of a routine whose text lies in `extent`. Its inner routines have taken
    /// their markers, so any that are left ahead of its first statement are its own.
    pub(super) fn body(&mut self, statements: &[tree::Statement], extent: Span) -> Vec<Statement> {
        let mut body = Vec::new();
        self.sequence(statements, extent.start..extent.end, &mut body);
        body
    }

    /// Appends `statements` to `out`, with the markers that lie in `extent`.
    pub(super) fn sequence(
        &mut self,
        statements: &[tree::Statement],
        extent: Range<u32>,
        out: &mut Vec<Statement>,
    ) {
        for statement in statements {
            self.statement(statement, extent.start, out);
        }
        self.place_markers(extent, out);
    }

    fn place_markers(&mut self, extent: Range<u32>, out: &mut Vec<Statement>) {
        let within =
            self.markers.extract_if(extent.start..extent.end.max(extent.start), |_, _| true);
        out.extend(
            within.map(|(_, m)| Statement {
                kind: StatementKind::Marker(m.name.clone()),
                span: m.span,
            }),
        );
    }

    /// A statement within another, with the markers between `from` and itself.
    pub(super) fn branch(&mut self, statement: &tree::Statement, from: u32) -> Vec<Statement> {
        let mut out = Vec::new();
        self.statement(statement, from, &mut out);
        out
    }

    pub(super) fn statement(
        &mut self,
        statement: &tree::Statement,
        from: u32,
        out: &mut Vec<Statement>,
    ) {
        use tree::StatementKind as Syntax;
        let span = statement.span;
        // A C statement may hold a function, which has markers of its own.
        let is_simple = !self.is_c()
            && matches!(
                *statement.kind,
                Syntax::Assign(..) | Syntax::Call(_) | Syntax::Goto(_) | Syntax::Raise(_)
            );
        self.place_markers(from..if is_simple { span.end } else { span.start }, out);
        let kind = match &*statement.kind {
            Syntax::Empty => return,
            Syntax::Labelled(label, inner) if self.is_c() => {
                self.anonymous_block(Some(label), &inner.kind.statements(), span, out)
            }
            Syntax::Compound(_) if self.is_c() => {
                self.anonymous_block(None, &statement.kind.statements(), span, out)
            }
            Syntax::Declare(declarations) => self.declarations(declarations),
            Syntax::Return(value) => self.return_statement(value.as_ref(), span),
            Syntax::Break => self.leave(Leave::Loop, span),
            Syntax::Continue => self.leave(Leave::Round, span),
            Syntax::Throw(value) => Some(self.throw(value)),
            Syntax::Catching(body, catches) => Some(self.catching(body, catches)),
            Syntax::Loop { .. } => self.c_loop(statement, out),
            Syntax::Switch(selector, arms) => Some(self.switch(selector, arms, span)),
            Syntax::ForIn { variable, collection, body } => {
                self.for_in(variable, collection, body, span)
            }
            Syntax::With(record, body) => {
                self.with(record, body, span, out);
                None
            }
            Syntax::Labelled(label, inner) => {
                out.extend(self.label_here(label).map(|kind| Statement { kind, span: label.span }));
                return self.statement(inner, from, out);
            }
            Syntax::Goto(label) => self.goto(label),
            Syntax::Try { body, ending_at, ending } => {
                Some(self.try_statement(body, *ending_at, ending, span))
            }
            Syntax::Raise(exception) => self.raise(exception.as_ref(), span),
            Syntax::Compound(body) => {
                self.sequence(body, span.start..span.end, out);
                None
            }
            Syntax::Assign(target, value) => {
                Some(StatementKind::Group(self.update(None, target, Some(value), span).0))
            }
            Syntax::Call(call) => self.call_statement(call),
            Syntax::If { condition, then, otherwise } => Some(StatementKind::If {
                condition: self.condition(condition),
                then: self.branch(then, span.start),
                otherwise: otherwise
                    .as_ref()
                    .map(|other| self.branch(other, span.start))
                    .unwrap_or_default(),
            }),
            Syntax::While { condition, body } => Some(StatementKind::While {
                condition: self.condition(condition),
                body: self.looping(|this| this.branch(body, span.start)),
                step: Vec::new(),
            }),
            Syntax::Repeat { body, until, condition } => Some(StatementKind::Repeat {
                body: self.looping(|this| this.body(body, span)),
                until: Span::new(*until, span.end),
                condition: self.condition(condition),
            }),
            Syntax::For { variable, first, downward, last, body } => {
                let variable = self.target(variable, "the counter of a loop");
                let fits = self.types.bounds(variable.ty).is_some()
                    && matches!(
                        *variable.kind,
                        ExpressionKind::Variable(_) | ExpressionKind::Free(_)
                    );
                let hint = "count with an integer, a character or an enumeration";
                let variable = self.require(
                    variable,
                    fits,
                    "the counter of a loop",
                    "a whole ordinal variable",
                    hint,
                );
                let [first, last] = [first, last].map(|bound| self.bound(bound, &variable));
                let outer = self.counters.len();
                if let ExpressionKind::Variable(id) = *variable.kind {
                    self.counters.push(id);
                }
                let body = self.looping(|this| this.branch(body, span.start));
                self.counters.truncate(outer);
                Some(StatementKind::For(Box::new(ForLoop {
                    variable,
                    first,
                    last,
                    downward: *downward,
                    body,
                })))
            }
            Syntax::Case { selector, arms, otherwise } => {
                Some(self.case(selector, arms, otherwise.as_deref(), span))
            }
        };
        out.extend(kind.map(|kind| Statement { kind, span }));
        while let Some((&start, _)) =
            self.markers.range(span.end..).next().filter(|(_, m)| m.trails == Some(span.end))
        {
            self.place_markers(start..start + 1, out);
        }
    }

    pub(super) fn condition(&mut self, condition: &tree::Expression) -> Expression {
        self.expression_as(condition, BOOLEAN, "a condition")
    }

    /// A bound of a `for` loop. Its range is checked only if the loop runs, so not here.
    fn bound(&mut self, bound: &tree::Expression, counter: &Expression) -> Expression {
        let bound = self.expression(bound);
        if self.types.same_ordinals(bound.ty, counter.ty) {
            bound
        } else {
            self.convert(bound, counter.ty, "a bound of this loop")
        }
    }

    fn case(
        &mut self,
        selector: &tree::Expression,
        arms: &[tree::Arm],
        otherwise: Option<&[tree::Statement]>,
        span: Span,
    ) -> StatementKind {
        let labels = arms.iter().flat_map(|arm| &arm.labels).map(|(first, _)| first);
        let (selector, strings) = self.selector(selector, labels);
        let mut strings = strings.into_iter();
        let mut taken: BTreeMap<i64, i64> = BTreeMap::new();
        let mut checked: Vec<Arm> = Vec::new();
        for arm in arms {
            // A marker after an arm's semicolon belongs to that arm.
            if let Some((previous, (label, _))) = checked.last_mut().zip(arm.labels.first()) {
                self.place_markers(span.start..label.span.start, &mut previous.body);
            }
            let mut labels = Vec::new();
            for (first, last) in &arm.labels {
                let low = strings.next().or_else(|| self.label(first, &selector));
                let high = last.as_ref().map_or(low, |last| self.label(last, &selector));
                let Some((low, high)) = low.zip(high) else { continue };
                if taken.range(..=high).next_back().is_some_and(|(_, &end)| end >= low) {
                    self.error(
                        first.span,
                        format!("this case has two arms for {}", self.quote(first.span)),
                        "remove one of the labels",
                    );
                }
                taken.insert(low, high);
                labels.push((low, high));
            }
            let written =
                arm.labels.iter().flat_map(|(first, last)| [first].into_iter().chain(last));
            let written = written.map(|label| label.span).reduce(Span::to).unwrap_or_default();
            checked.push(Arm { span: written, labels, body: self.branch(&arm.body, span.start) });
        }
        if let Some((last, arm)) = checked.last_mut().zip(arms.last()) {
            let line_end = self.source.line_span(self.source.line_of(arm.body.span.end)).end;
            let next = otherwise
                .and_then(<[_]>::first)
                .map_or(span.end, |first| line_end.min(first.span.start));
            self.place_markers(span.start..next, &mut last.body);
        }
        StatementKind::Case {
            selector,
            arms: checked,
            otherwise: self.body(otherwise.unwrap_or_default(), span),
        }
    }

    /// What a case selects on. A string becomes its place among the `labels`, and those are given too.
    pub(super) fn selector<'l>(
        &mut self,
        selector: &tree::Expression,
        labels: impl Iterator<Item = &'l tree::Expression>,
    ) -> (Expression, Vec<i64>) {
        let (value, span) = (self.expression(selector), selector.span);
        if !self.types.is_text(value.ty) {
            let fits =
                self.types.bounds(value.ty).is_some() || self.is_c() && self.is_real(value.ty);
            return (
                self.require(
                    value,
                    fits,
                    "what a case selects on",
                    "of an ordinal type",
                    "use an integer, a character, an enumeration or a string",
                ),
                Vec::new(),
            );
        }
        let mut operands = vec![value];
        operands.extend(
            labels
                .take(MAX_ARGUMENTS)
                .map(|label| self.expression_as(label, TEXT, "a label of this case")),
        );
        let places = (0..operands.len() as i64 - 1).collect();
        (self.library(Builtin::Which, operands, INT64, span), places)
    }

    pub(super) fn label(&mut self, label: &tree::Expression, selector: &Expression) -> Option<i64> {
        let value = self.constant(label);
        let fits = selector.ty == UNKNOWN
            || self.is_c() && self.types.bounds(value.ty).is_some()
            || self.types.same_ordinals(value.ty, selector.ty);
        let wanted = self.types[selector.ty].name.clone();
        let value = self.require(
            value,
            fits,
            "a label of this case",
            &wanted,
            "a label has the type of what is selected on",
        );
        value.constant().filter(|_| value.ty != UNKNOWN).map(Value::ordinal)
    }
}
