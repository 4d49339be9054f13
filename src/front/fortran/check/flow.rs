//! DO loops, labels and jumps. They belong together because no jump may enter a loop.

use std::collections::HashMap;
use std::mem;

use super::types::{INTEGER, integer, is_real};
use super::{Checked, Checker, fail, refuse};
use crate::front::fortran::tree::{self, Label, LoopControl};
use crate::ir::library::Builtin;
use crate::ir::program::{
    self, Arm, DoLoop, Expression, ExpressionKind, Leave, Statement, StatementKind, VariableId,
};
use crate::source::Span;

/// What is known so far of the control flow of the unit that is being checked.
#[derive(Default)]
pub struct ControlFlow {
    /// The loops that we are within, the innermost last.
    open_loops: Vec<OpenDo>,
    /// For each label that is jumped to, its place among the routine's labels.
    label_indexes: HashMap<u32, usize>,
    /// For each label that marks a statement, the innermost loop around it, if there is one.
    placed_labels: HashMap<u32, Option<LoopId>>,
    /// These are checked at the end of the unit, since a label may come after a jump to it.
    jumps: Vec<PendingJump>,
}

impl ControlFlow {
    /// Whether a variable counts any of the loops that we are within.
    pub fn is_loop_counter(&self, variable: VariableId) -> bool {
        self.open_loops.iter().any(|open| open.counter == Some(variable))
    }
}

/// A loop, known by an offset in the source that lies within its DO statement.
#[derive(Clone, Copy, PartialEq, Eq)]
struct LoopId(u32);

struct OpenDo {
    id: LoopId,
    /// A DO WHILE has none, and nor has a loop whose counter is in error.
    counter: Option<VariableId>,
}

struct PendingJump {
    target: Label,
    enclosing_loops: Vec<LoopId>,
}

impl Checker<'_> {
    /// A DO WHILE, whose first line lies at `span`. The body is checked even if the `condition` has
    /// an error, so that its labels are known.
    pub(super) fn while_loop(
        &mut self,
        condition: Checked<Expression>,
        body: &[tree::Statement],
        span: Span,
    ) -> Checked<StatementKind> {
        self.flow.open_loops.push(OpenDo { id: LoopId(span.start), counter: None });
        let body = self.statements(body);
        self.flow.open_loops.pop();

        Ok(StatementKind::While { condition: condition?, body, step: Vec::new() })
    }

    /// A DO that counts, be it a statement or an implied DO in a READ or a PRINT. `lower_body`
    /// checks and lowers what it repeats.
    pub(super) fn counted_loop(
        &mut self,
        control: &LoopControl,
        lower_body: impl FnOnce(&mut Self) -> Checked<Vec<Statement>>,
    ) -> Checked<StatementKind> {
        let span = control.variable.span;

        // Errors here are held back until the body is checked, so that its labels are known.
        let variable = self.loop_counter(&control.variable);
        let ty = variable.as_ref().map_or(INTEGER, |variable| variable.ty);
        let first = self.expression_as(&control.first, ty);
        let last = self.expression_as(&control.last, ty);
        let step = match &control.step {
            Some(step) => self.expression_as(step, ty),
            None => Ok(integer(1, span)),
        };

        // While the loop is open, its counter cannot be assigned to. Each label within it is noted
        // with its id, so that a jump into it can be refused.
        let counter = match variable.as_ref().map(|variable| &*variable.kind) {
            Ok(&ExpressionKind::Variable(id)) => Some(id),
            _ => None,
        };
        self.flow.open_loops.push(OpenDo { id: LoopId(span.start), counter });
        let body = lower_body(self);
        self.flow.open_loops.pop();

        let do_loop =
            DoLoop { variable: variable?, first: first?, last: last?, step: step?, body: body? };
        if do_loop.step.constant().is_some_and(|step| step.ordinal() == 0) {
            let message = "with a step of 0 this loop never ends";
            return fail(do_loop.step.span, message, "give another step");
        }
        Ok(StatementKind::Do(Box::new(do_loop)))
    }

    fn loop_counter(&mut self, variable: &tree::Expression) -> Checked<Expression> {
        let counter = self.target(variable)?;
        if is_real(counter.ty) {
            let hint = "a name is REAL unless it is declared or starts with one of I to N";
            return refuse("a loop whose counter is not INTEGER", counter.span, hint);
        }
        self.require_integer(counter, "the counter of a loop")
    }

    /// An EXIT or a CYCLE.
    pub(super) fn leave_loop(&self, leave: Leave, span: Span) -> Checked<StatementKind> {
        if self.flow.open_loops.is_empty() {
            return fail(span, "this is in no DO loop", "use GO TO or RETURN");
        }
        Ok(StatementKind::Leave(leave))
    }

    /// Notes that a label marks the statement that follows.
    pub(super) fn place_label(&mut self, label: Label) -> Checked<StatementKind> {
        let innermost_loop = self.flow.open_loops.last().map(|open| open.id);
        if self.flow.placed_labels.insert(label.number, innermost_loop).is_some() {
            let message = format!("two statements have the label {}", label.number);
            return fail(label.span, message, "change one");
        }

        // Many a label only ends a DO loop, and the code has no need of it.
        if self.unit().jump_targets.contains(&label.number) {
            Ok(StatementKind::Label(self.label_index(label)))
        } else {
            Ok(StatementKind::Unlogged(Vec::new()))
        }
    }

    /// The place of a label among those of the routine, to which it is added at its first mention.
    fn label_index(&mut self, label: Label) -> usize {
        if let Some(&index) = self.flow.label_indexes.get(&label.number) {
            return index;
        }

        let labels = &mut self.routine_mut().labels;
        let index = labels.len();
        let name = label.number.to_string();
        labels.push(program::Label { name, span: label.span, is_far: false });

        self.flow.label_indexes.insert(label.number, index);
        index
    }

    pub(super) fn goto(&mut self, target: Label) -> StatementKind {
        let enclosing_loops = self.flow.open_loops.iter().map(|open| open.id).collect();
        self.flow.jumps.push(PendingJump { target, enclosing_loops });

        StatementKind::Goto(self.current, self.label_index(target))
    }

    /// `GO TO (10, 20), K` jumps to the Kth label.
    pub(super) fn computed_goto(
        &mut self,
        labels: &[Label],
        selector: &tree::Expression,
    ) -> Checked<StatementKind> {
        let selector = self.integer_expression(selector, "what chooses a label")?;
        Ok(self.jump_table(selector, 1, labels))
    }

    /// `IF (X) 10, 20, 30` jumps by the sign of X, which is -1, 0 or 1.
    pub(super) fn arithmetic_if(
        &mut self,
        value: &tree::Expression,
        labels: &[Label; 3],
    ) -> Checked<StatementKind> {
        let number = self.numeric_expression(value)?;
        let sign = ExpressionKind::Library(Builtin::Sign, vec![number]);
        Ok(self.jump_table(Expression::new(sign, INTEGER, value.span), -1, labels))
    }

    /// Jumps to the first label if `selector` is `first_value`, to the second if it is one more,
    /// and so on. For any other value, the run goes on to the next statement.
    fn jump_table(
        &mut self,
        selector: Expression,
        first_value: i64,
        labels: &[Label],
    ) -> StatementKind {
        let mut arms = Vec::new();
        for (&label, value) in labels.iter().zip(first_value..) {
            let jump = Statement { kind: self.goto(label), span: label.span };
            arms.push(Arm { span: selector.span, labels: vec![(value, value)], body: vec![jump] });
        }

        StatementKind::Case { selector, arms, otherwise: Vec::new() }
    }

    /// Reports each jump of the current unit that cannot be made. All its labels are known by now.
    pub(super) fn check_jumps(&mut self) {
        for jump in mem::take(&mut self.flow.jumps) {
            if let Err(error) = self.check_jump(&jump) {
                self.errors.push(error);
            }
        }
    }

    fn check_jump(&self, jump: &PendingJump) -> Checked<()> {
        let Label { number, span } = jump.target;
        let Some(loop_around_label) = self.flow.placed_labels.get(&number) else {
            let message = format!("no statement of this unit has the label {number}");
            return fail(span, message, "label one, as in `10 CONTINUE`");
        };

        if loop_around_label.is_some_and(|id| !jump.enclosing_loops.contains(&id)) {
            let message = format!("this jumps into the DO loop that has the label {number}");
            return fail(span, message, "a loop can be entered only at its DO");
        }
        Ok(())
    }
}
