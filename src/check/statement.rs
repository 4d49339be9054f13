//! Statements, and the markers that stand between them.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Checker;
use super::names::Symbol;
use super::program::{
    Arm, Expression, ExpressionKind, ForLoop, Statement, StatementKind, WriteItem,
};
use super::standard::{BOOLEAN, CHAR, Procedure, TEXT, UNKNOWN, WHOLE};
use crate::source::Span;
use crate::syntax::tree;
use crate::trace::{Form, Value};

impl Checker<'_> {
    /// The statements of a routine whose text lies in `extent`. Its inner routines have taken
    /// their markers, so any that are left ahead of its first statement are its own.
    pub(super) fn body(&mut self, statements: &[tree::Statement], extent: Span) -> Vec<Statement> {
        let mut body = Vec::new();
        self.sequence(statements, extent.start..extent.end, &mut body);
        body
    }

    /// Appends `statements` to `out`, with the markers that lie in `extent`.
    fn sequence(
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

    fn statement(&mut self, statement: &tree::Statement, from: u32, out: &mut Vec<Statement>) {
        use tree::StatementKind as Syntax;
        let span = statement.span;
        let is_simple = matches!(
            *statement.kind,
            Syntax::Assign(..) | Syntax::Call(_) | Syntax::Goto(_) | Syntax::Raise(_)
        );
        self.place_markers(from..if is_simple { span.end } else { span.start }, out);
        let kind = match &*statement.kind {
            Syntax::Empty => return,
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
                let target = self.target(target, "assigned to");
                if matches!(*target.kind, ExpressionKind::Variable(id) if self.counters.contains(&id))
                {
                    let message = format!(
                        "{} counts this loop, so it cannot be assigned to",
                        self.quote(target.span)
                    );
                    self.error(target.span, message, "use a while loop");
                }
                let value = self.expression_as(
                    value,
                    target.ty,
                    &format!("a value for {}", self.quote(target.span)),
                );
                let is_harmless = match *value.kind {
                    ExpressionKind::Closure(routine) => {
                        self.routines[routine.index()].level == 1 && !self.looks_up_late()
                    }
                    _ => value.constant().is_some(),
                };
                self.traits.stores_closures |=
                    self.types.signature(target.ty).is_some() && !is_harmless;
                Some(StatementKind::Assign { target, value })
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
                body: self.branch(body, span.start),
            }),
            Syntax::Repeat { body, until, condition } => Some(StatementKind::Repeat {
                body: self.body(body, span),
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
                let body = self.branch(body, span.start);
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

    fn condition(&mut self, condition: &tree::Expression) -> Expression {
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
        let selector = self.ordinal(selector, "what a case selects on");
        let mut taken: BTreeMap<i64, i64> = BTreeMap::new();
        let mut checked: Vec<Arm> = Vec::new();
        for arm in arms {
            // A marker after an arm's semicolon belongs to that arm.
            if let Some((previous, (label, _))) = checked.last_mut().zip(arm.labels.first()) {
                self.place_markers(span.start..label.span.start, &mut previous.body);
            }
            let mut labels = Vec::new();
            for (first, last) in &arm.labels {
                let low = self.label(first, &selector);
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
            checked.push(Arm { labels, body: self.branch(&arm.body, span.start) });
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

    fn label(&mut self, label: &tree::Expression, selector: &Expression) -> Option<i64> {
        let value = self.constant(label);
        let fits = selector.ty == UNKNOWN || self.types.same_ordinals(value.ty, selector.ty);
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

    fn call_statement(&mut self, call: &tree::Expression) -> Option<StatementKind> {
        let (callee, arguments) = match &*call.kind {
            tree::ExpressionKind::Call(callee, arguments) => (callee, &arguments[..]),
            _ => (call, &[][..]),
        };
        let standard = match &*callee.kind {
            tree::ExpressionKind::Name(name) => Some(name).zip(self.find(&name.text)),
            _ => None,
        };
        let Some((name, &Symbol::Procedure(procedure))) = standard else {
            return Some(StatementKind::Call(self.call(callee, arguments, call.span)));
        };
        let arguments = self.without_file(arguments);
        Some(match procedure {
            Procedure::Write { ends_line } => StatementKind::Write {
                items: arguments.iter().map(|a| self.write_item(a)).collect(),
                ends_line,
            },
            Procedure::New | Procedure::Dispose => {
                self.arguments_fit(&name.text, 1, arguments, call.span).then_some(())?;
                let (given, is_new) = (&arguments[0].value, procedure == Procedure::New);
                let pointer = if is_new {
                    self.target(given, "given a new block")
                } else {
                    self.expression(given)
                };
                let fits = matches!(self.types[pointer.ty].form, Form::Pointer { target: Some(_) });
                let pointer = self.require(
                    pointer,
                    fits,
                    &format!("the argument of {}", name.text),
                    "a pointer",
                    "declare it as ^T",
                );
                if is_new { StatementKind::New(pointer) } else { StatementKind::Dispose(pointer) }
            }
            Procedure::Read { skips_line } => {
                self.arguments_fit(&name.text, arguments.len(), arguments, call.span);
                StatementKind::Read {
                    targets: arguments.iter().map(|a| self.read_target(a)).collect(),
                    skips_line,
                }
            }
        })
    }

    fn write_item(&mut self, argument: &tree::Argument) -> WriteItem {
        let value = self.expression(&argument.value);
        let ty = value.ty;
        let is_plain = self.is_number(ty) || self.types.bounds(ty).is_some();
        let fits = is_plain || ty == TEXT || self.types.string_length(ty).is_some();
        let value = self.require(
            value,
            fits,
            "what is written",
            "a single value or a string",
            "write its parts one by one",
        );
        if let Some(decimals) =
            argument.decimals.as_ref().filter(|_| !self.is_real(ty) && value.ty != UNKNOWN)
        {
            self.error(
                decimals.span,
                "only a real is written with decimals",
                "remove this, or multiply the value by 1.0",
            );
        }
        let mut number = |given: &Option<tree::Expression>| {
            given.as_ref().map(|n| self.expression_as(n, WHOLE, "a width"))
        };
        WriteItem { value, width: number(&argument.width), decimals: number(&argument.decimals) }
    }

    fn read_target(&mut self, argument: &tree::Argument) -> Expression {
        let target = self.target(&argument.value, "read into");
        let fits = self.is_number(target.ty) || self.types.host(target.ty) == CHAR;
        self.require(
            target,
            fits,
            "what is read",
            "a number or a character",
            "read its parts one by one",
        )
    }
}
