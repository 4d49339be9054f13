//! `for ... in`, and C's `for` and `switch`.

use super::leaving::Around;
use super::names::Symbol;
use super::standard::BOOLEAN;
use super::{Checker, integer, unknown};
use crate::front::common::tree;
use crate::ir::library::Builtin;
use crate::ir::program::{Arm, Expression, ExpressionKind, ForLoop, Statement, StatementKind};
use crate::settings::Scope;
use crate::source::Span;
use crate::trace::{Role, TypeKind, Value};

impl Checker<'_> {
    /// A hidden counter goes through the indexes of an array or a string, or the values of a type.
    pub(super) fn for_in(
        &mut self,
        variable: &tree::Expression,
        collection: &tree::Expression,
        body: &tree::Statement,
        span: Span,
    ) -> Option<StatementKind> {
        let (variable, place) = (self.target(variable, "the variable of a loop"), collection.span);
        let (mut effects, whole) = match self.named_as_type(collection) {
            Some(ty) => (Vec::new(), Expression { ty, ..unknown(place) }),
            None => match self.expression(collection) {
                array if self.element_type(array.ty).is_some() => self.evaluate_once(array),
                value => self.steady_value(value),
            },
        };
        let ordinals = if let TypeKind::Set { element } = self.types[whole.ty].kind {
            element.unwrap_or(variable.ty)
        } else {
            whole.ty
        };
        let (is_set, is_text) = (ordinals != whole.ty, self.types.is_text(whole.ty));
        let (first, last) = match self.types.bounds(ordinals) {
            _ if is_text => (integer(1, place), self.length(whole.clone(), place)),
            _ if self.element_type(whole.ty).is_some() => {
                (self.bound_of(&whole, 0, false), self.bound_of(&whole, 0, true))
            }
            Some((low, high)) if is_set || self.named_as_type(collection).is_some() => {
                let ends = if is_set { [low.max(0), high.min(255)] } else { [low, high] };
                ends.map(|end| self.filled(ordinals, self.types.nth(ordinals, end), place)).into()
            }
            _ => {
                self.require(
                    whole,
                    false,
                    "what a loop goes through",
                    "an array, a string, a set or a type",
                    "check its declaration",
                );
                return None;
            }
        };
        let counter = self.hidden(first.ty, place);
        let item = if is_text || self.element_type(whole.ty).is_some() {
            self.index(whole.clone(), counter.clone(), place)
        } else {
            counter.clone()
        };
        let item = self.convert(item, variable.ty, "each item");
        let mut round = vec![Statement {
            kind: StatementKind::Silent(vec![self.assigning(variable, item)]),
            span,
        }];
        round.extend(self.looping(|this| this.branch(body, span.start)));
        if is_set {
            let condition = self.library(Builtin::In, vec![counter.clone(), whole], BOOLEAN, place);
            round = vec![Statement {
                kind: StatementKind::Silent(vec![StatementKind::If {
                    condition,
                    then: round,
                    otherwise: Vec::new(),
                }]),
                span,
            }];
        }
        effects.push(StatementKind::For(Box::new(ForLoop {
            variable: counter,
            first,
            last,
            downward: false,
            body: round,
        })));
        Some(StatementKind::Group(effects))
    }

    /// What its first part declares lies in the frame around it, unless names are found by frame.
    pub(super) fn c_loop(
        &mut self,
        statement: &tree::Statement,
        out: &mut Vec<Statement>,
    ) -> Option<StatementKind> {
        let (tree::StatementKind::Loop { start, condition, step, body }, span) =
            (&*statement.kind, statement.span)
        else {
            return None;
        };
        let has_frame = self.scope == Scope::Dynamic && self.declares(&[start]);
        self.scoped_block(None, has_frame, span, out, |this, out| {
            this.hoist(&[start]);
            this.statement(start, span.start, out);
            let always =
                Expression::new(ExpressionKind::Constant(Value::Boolean(true)), BOOLEAN, span);
            let condition =
                condition.as_ref().map_or(always, |condition| this.condition(condition));
            let body = this.looping(|this| this.round(start, body, span));
            let step = step.iter().flat_map(|step| this.branch(step, span.end)).collect();
            out.push(Statement { kind: StatementKind::While { condition, body, step }, span });
        })
    }

    /// In JavaScript each round has its own copy of a `let` counter, which only a closure can tell.
    fn round(
        &mut self,
        start: &tree::Statement,
        body: &tree::Statement,
        span: Span,
    ) -> Vec<Statement> {
        let text = self.source.slice(body.span);
        let has_closure =
            self.margin.is_script && (text.contains("function") || text.contains("=>"));
        let declarations = match &*start.kind {
            tree::StatementKind::Declare(declarations) if has_closure => &declarations[..],
            _ => &[],
        };
        let counters: Vec<_> = declarations
            .iter()
            .filter_map(|declaration| match declaration {
                tree::Declaration::Local(local) if !local.is_hoisted => {
                    match self.find_here(&local.name.text)? {
                        Symbol::Variable(id) => Some((&local.name, *id)),
                        _ => None,
                    }
                }
                _ => None,
            })
            .collect();
        if counters.is_empty() {
            return self.branch(body, span.start);
        }
        let block = self.scoped_block(None, true, body.span, &mut Vec::new(), |this, out| {
            let (mut copies_in, mut copies_out) = (Vec::new(), Vec::new());
            for (name, outer) in counters {
                let outer = this.variable(outer, name.span);
                let own = this.add_variable(&name.text, outer.ty, Role::Local, None);
                this.declare(name, Symbol::Variable(own));
                let own = this.variable(own, name.span);
                copies_in.push(this.assigning(own.clone(), outer.clone()));
                copies_out.push(this.assigning(outer, own));
            }
            out.push(Statement { kind: StatementKind::Silent(copies_in), span });
            out.extend(this.branch(body, span.start));
            out.push(Statement { kind: StatementKind::Silent(copies_out), span });
        });
        Vec::from_iter(block.map(|kind| Statement { kind, span: body.span }))
    }

    pub(super) fn switch(
        &mut self,
        selector: &tree::Expression,
        arms: &[(Option<tree::Expression>, Vec<tree::Statement>)],
        span: Span,
    ) -> StatementKind {
        let (selector, strings) = self.selector(selector, arms.iter().flat_map(|(label, _)| label));
        let mut strings = strings.into_iter();
        let checked = self.inside(Around::Switch, |this| {
            this.in_scope(|this| {
                this.hoist(&arms.iter().flat_map(|(_, body)| body).collect::<Vec<_>>());
                let arm = |(label, body): &(Option<tree::Expression>, Vec<tree::Statement>)| {
                    let span_of_label = label.as_ref().map(|label| label.span).unwrap_or_default();
                    let label = label
                        .as_ref()
                        .and_then(|label| strings.next().or_else(|| this.label(label, &selector)));
                    Arm {
                        span: span_of_label,
                        labels: Vec::from_iter(label.map(|label| (label, label))),
                        body: body
                            .iter()
                            .flat_map(|statement| this.branch(statement, span.start))
                            .collect(),
                    }
                };
                arms.iter().map(arm).collect()
            })
        });
        StatementKind::Switch {
            selector,
            arms: checked,
            default: arms.iter().position(|(label, _)| label.is_none()),
        }
    }
}
