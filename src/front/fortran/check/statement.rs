//! Fortran's executable statements, and its labels.

use std::collections::HashMap;

use super::{Checked, Checker, INTEGER, Symbol, fault, integer};
use crate::front::fortran::tree::{self, Control, Label, Rounds, StatementKind as Syntax};
use crate::ir::library::Builtin;
use crate::ir::program::{
    self, Arm, DoLoop, Expression, ExpressionKind, Leave, Statement, StatementKind, VariableId,
};
use crate::source::Span;
use crate::trace::RoutineId;

/// What is known of the control flow of the unit that is being checked.
#[derive(Default)]
pub struct Flow {
    /// The loops that we are within: where each starts, and its counter.
    loops: Vec<(u32, Option<VariableId>)>,
    /// For each label that is jumped to, its place among the routine's.
    indexes: HashMap<u32, usize>,
    /// For each label, the innermost loop around it.
    placed: HashMap<u32, Option<u32>>,
    /// Each jump, with the loops around it.
    jumps: Vec<(Label, Vec<u32>)>,
}

impl Checker<'_> {
    pub(super) fn body(&mut self) {
        self.flow = Flow::default();
        let (unit, prologue) = (self.unit(), std::mem::take(&mut self.scope().prologue));
        let mut body =
            vec![Statement { kind: StatementKind::Silent(prologue), span: unit.heading.name.span }];
        body.extend(self.statements(&unit.body));
        // A RETURN just before the END needs no jump.
        if let Some(Statement { kind: kind @ StatementKind::Leave(Leave::Routine), .. }) =
            body.last_mut()
        {
            *kind = StatementKind::Group(Vec::new());
        }
        self.routine().body = body;
        for (Label { number, span }, loops) in std::mem::take(&mut self.flow.jumps) {
            let outcome = match self.flow.placed.get(&number) {
                None => fault(
                    span,
                    format!("no statement of this unit has the label {number}"),
                    "label one, as in `10 CONTINUE`",
                ),
                Some(Some(around)) if !loops.contains(around) => fault(
                    span,
                    format!("this jumps into the DO loop that has the label {number}"),
                    "a loop can be entered only at its DO",
                ),
                Some(_) => Ok(()),
            };
            self.errors.extend(outcome.err());
        }
    }

    fn statements(&mut self, statements: &[tree::Statement]) -> Vec<Statement> {
        let mut checked = Vec::new();
        for &tree::Statement { ref kind, span } in statements {
            match self.statement(kind, span) {
                Ok(kind) => checked.push(Statement { kind, span }),
                Err(error) => self.errors.push(error),
            }
        }
        checked
    }

    fn statement(&mut self, kind: &Syntax, span: Span) -> Checked<StatementKind> {
        Ok(match kind {
            Syntax::Assign(target, value) => {
                let target = self.target(target)?;
                if !self.types.is_scalar(target.ty) {
                    return fault(
                        target.span,
                        "Fortran 77 assigns to one element at a time",
                        "write a DO loop",
                    );
                }
                let value =
                    self.expression(value).and_then(|value| self.convert(value, target.ty))?;
                StatementKind::Assign { target, value }
            }
            Syntax::Call(name, arguments) => {
                StatementKind::Call(self.subroutine(name, arguments, span)?)
            }
            Syntax::Goto(label) => self.goto(*label).kind,
            Syntax::Select(labels, selector) => {
                let selector = self
                    .expression(selector)
                    .and_then(|value| self.whole(value, "what chooses a label"))?;
                let arm = |(label, nth): (&Label, i64)| Arm {
                    span: selector.span,
                    labels: vec![(nth, nth)],
                    body: vec![self.goto(*label)],
                };
                let arms = labels.iter().zip(1..).map(arm).collect();
                StatementKind::Case { selector, arms, otherwise: Vec::new() }
            }
            Syntax::BySign(value, labels) => self.by_sign(value, *labels)?,
            Syntax::If(condition, then, otherwise) => {
                let condition = self.logical(condition);
                let (then, otherwise) = (self.statements(then), self.statements(otherwise));
                StatementKind::If { condition: condition?, then, otherwise }
            }
            Syntax::Do(Rounds::While(condition), body) => {
                let condition = self.logical(condition);
                let body = self.in_loop(span, None, |this| this.statements(body));
                StatementKind::While { condition: condition?, body, step: Vec::new() }
            }
            Syntax::Do(Rounds::Counted(control), body) => {
                self.counted(control, |this| Ok(this.statements(body)))?
            }
            Syntax::Exit | Syntax::Cycle if self.flow.loops.is_empty() => {
                return fault(span, "this is in no DO loop", "use GO TO or RETURN");
            }
            Syntax::Exit => StatementKind::Leave(Leave::Loop),
            Syntax::Cycle => StatementKind::Leave(Leave::Round),
            Syntax::Stop if self.current != RoutineId::MAIN => StatementKind::Halt,
            Syntax::Return | Syntax::Stop => StatementKind::Leave(Leave::Routine),
            Syntax::Continue => StatementKind::Group(Vec::new()),
            Syntax::Print(items) => self.print(items, span)?,
            Syntax::Read(items) => self.read(items, span)?,
            Syntax::Marker(name) => StatementKind::Marker(name.clone()),
            Syntax::Label(label) => {
                if self
                    .flow
                    .placed
                    .insert(label.number, self.flow.loops.last().map(|around| around.0))
                    .is_some()
                {
                    return fault(
                        span,
                        format!("two statements have the label {}", label.number),
                        "change one",
                    );
                }
                match self.unit().targets.contains(&label.number) {
                    true => StatementKind::Label(self.index_of(*label)),
                    false => StatementKind::Silent(Vec::new()),
                }
            }
        })
    }

    /// A variable, an element or a whole array that is to get a value.
    pub(super) fn target(&mut self, target: &tree::Expression) -> Checked<Expression> {
        if let tree::ExpressionKind::Apply(callee, _) = &*target.kind {
            let name = self.source.slice(callee.span);
            if !matches!(self.scope().symbols.get(&name.to_lowercase()), Some(Symbol::Array(_))) {
                return fault(
                    callee.span,
                    format!("{name} is not an array"),
                    "give it dimensions; there are no statement functions",
                );
            }
        }
        let value = self.expression(target)?;
        let text = self.quote(value.span);
        match *value.kind {
            _ if !value.is_variable() => fault(
                value.span,
                format!("{text} is not a variable"),
                "only a variable or an element can get a value",
            ),
            ExpressionKind::Variable(id)
                if self.flow.loops.iter().any(|around| around.1 == Some(id)) =>
            {
                fault(
                    value.span,
                    format!("{text} counts this loop, so it cannot be changed"),
                    "use another variable",
                )
            }
            _ => Ok(value),
        }
    }

    fn in_loop<T>(
        &mut self,
        span: Span,
        counter: Option<VariableId>,
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.flow.loops.push((span.start, counter));
        let checked = check(self);
        self.flow.loops.pop();
        checked
    }

    pub(super) fn counted(
        &mut self,
        control: &Control,
        body: impl FnOnce(&mut Self) -> Checked<Vec<Statement>>,
    ) -> Checked<StatementKind> {
        let (variable, span) = (
            self.target(&control.variable)
                .and_then(|counter| self.whole(counter, "the counter of a loop")),
            control.variable.span,
        );
        let mut bound =
            |bound| self.expression(bound).and_then(|value| self.convert(value, INTEGER));
        let (first, last) = (bound(&control.first), bound(&control.last));
        let step = control.step.as_ref().map_or_else(|| Ok(integer(1, span)), bound);
        let counter = variable.as_ref().ok().and_then(|variable| {
            if let ExpressionKind::Variable(id) = *variable.kind { Some(id) } else { None }
        });
        // The body is checked even after an error, so that its labels are known.
        let body = self.in_loop(span, counter, body);
        let counting =
            DoLoop { variable: variable?, first: first?, last: last?, step: step?, body: body? };
        if counting.step.constant().is_some_and(|step| step.ordinal() == 0) {
            return fault(
                counting.step.span,
                "with a step of 0 this loop never ends",
                "give another step",
            );
        }
        Ok(StatementKind::Do(Box::new(counting)))
    }

    fn index_of(&mut self, Label { number, span }: Label) -> usize {
        let labels = &mut self.routines[self.current.index()].labels;
        *self.flow.indexes.entry(number).or_insert_with(|| {
            labels.push(program::Label { name: number.to_string(), span, is_far: false });
            labels.len() - 1
        })
    }

    fn goto(&mut self, label: Label) -> Statement {
        self.flow.jumps.push((label, self.flow.loops.iter().map(|around| around.0).collect()));
        Statement {
            kind: StatementKind::Goto(self.current, self.index_of(label)),
            span: label.span,
        }
    }

    /// The arithmetic IF.
    fn by_sign(&mut self, value: &tree::Expression, labels: [Label; 3]) -> Checked<StatementKind> {
        let (value, span) =
            (self.expression(value).and_then(|value| self.number(value))?, value.span);
        let sign =
            Expression::new(ExpressionKind::Library(Builtin::Sign, vec![value]), INTEGER, span);
        let arm = |(label, sign): (Label, i64)| Arm {
            span,
            labels: vec![(sign, sign)],
            body: vec![self.goto(label)],
        };
        Ok(StatementKind::Case {
            selector: sign,
            arms: labels.into_iter().zip(-1..).map(arm).collect(),
            otherwise: Vec::new(),
        })
    }
}
