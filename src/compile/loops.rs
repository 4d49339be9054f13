//! Loops: `while`, `repeat`, Pascal's `for` and Fortran's `DO`.
//!
//! The two that count both compute their limit once, but differ in where they test it:
//!
//! ```text
//! for i := first to last                     DO i = first, last, step
//!
//!        if first > last goto done                  i := first
//!        i := first                          test:  if i > last goto done
//! body:  ...                                        ...
//!        if i >= last goto done                     i := i + step
//!        i := i + 1                                 goto test
//!        goto body                           done:
//! done:
//! ```

use super::early_exit::EnclosingConstruct;
use super::generator::Generator;
use super::instruction::{CodeLabel, Instruction, Operand};
use super::probe::Probe;
use crate::ir::Relation;
use crate::ir::arithmetic::Binary;
use crate::ir::program::{DoLoop, Expression, ForLoop, Statement};
use crate::source::Span;
use crate::trace::{Construct, Purpose, Role, TypeId, Value};

/// What differs between a `for` that counts up and one that counts down.
struct CountDirection {
    /// How the counter moves, and the sign for that in a flowchart.
    step: Binary,
    step_text: &'static str,
    /// How the first value compares with the last if the loop does not run at all.
    is_empty: Relation,
    /// The opposite test, as a flowchart has it.
    runs_text: &'static str,
    /// How the counter compares with the last value after the last iteration, and its text.
    is_finished: Relation,
    is_finished_text: &'static str,
}

const UPWARD: CountDirection = CountDirection {
    step: Binary::Add,
    step_text: "+",
    is_empty: Relation::Greater,
    runs_text: "<=",
    is_finished: Relation::GreaterOrEqual,
    is_finished_text: ">=",
};

const DOWNWARD: CountDirection = CountDirection {
    step: Binary::Subtract,
    step_text: "-",
    is_empty: Relation::Less,
    runs_text: ">=",
    is_finished: Relation::LessOrEqual,
    is_finished_text: "<=",
};

/// The values that a `DO` loop computes once, before it starts.
#[derive(Clone, Copy)]
struct DoControl {
    limit: Operand,
    increment: Operand,
}

impl Generator<'_> {
    /// Emits a loop that tests first. `step` follows the body, and a `continue`.
    pub fn while_loop(
        &mut self,
        condition: &Expression,
        body: &[Statement],
        step: &[Statement],
        start: CodeLabel,
        done: CodeLabel,
    ) {
        let id = self.statement;
        self.flow_mark(Construct::Loop);
        self.test_condition(Construct::While, condition, done);

        self.loop_body(body, done);
        self.statements(step);

        self.resume_statement(id);
        self.jump(start);
        self.flow_mark(Construct::End);
    }

    /// Emits a loop that tests last. The test, whose source is `until`, is a statement of its own.
    pub fn repeat_loop(
        &mut self,
        body: &[Statement],
        until: Span,
        condition: &Expression,
        start: CodeLabel,
        done: CodeLabel,
    ) {
        self.flow_mark(Construct::Loop);
        self.loop_body(body, done);

        self.begin_statement(until);
        self.test_condition(Construct::Until, condition, start);
        self.flow_mark(Construct::End);
    }

    /// Emits the body of a loop. A `break` goes to `done`, and a `continue` to just after the body.
    fn loop_body(&mut self, body: &[Statement], done: CodeLabel) {
        let next_iteration = self.code.new_label();
        self.statements_within(EnclosingConstruct::Loop { done, next_iteration }, body);
        self.code.place(next_iteration);
    }

    /// Emits Pascal's `for`, which jumps to `done` when it ends. The counter is left alone if the
    /// loop does not run, and it stops at its last value, so it never leaves its type.
    ///
    /// Each `text` is the caption of a box in the flowchart, and `flow_box` emits that box's code.
    pub fn for_loop(&mut self, for_loop: &ForLoop, done: CodeLabel) {
        let statement = self.statement;
        let direction = if for_loop.downward { &DOWNWARD } else { &UPWARD };
        // The limit is a constant or a temporary, so no register stays live across the body.
        let limit = self.register_scope(|this| this.enter_for_loop(for_loop, direction, done));

        let body = self.code.label_here();
        self.flow_mark(Construct::Loop);
        self.loop_body(&for_loop.body, done);
        self.resume_statement(statement);

        let name = self.excerpt(for_loop.variable.span);
        let last = self.excerpt(for_loop.last.span);
        let text = format!("{name} {} {last}", direction.is_finished_text);
        let counter = self.flow_box(Construct::Until, text, |this| {
            // The cell is found once, for this test and for the step that writes to it. Any
            // register that leads to it is free again, but nothing takes one in between.
            let counter = this.counter_cell(&for_loop.variable, Purpose::Write);
            this.jump_if(counter, direction.is_finished, limit, done);
            counter
        });

        let becomes = &self.program.notation.assignment;
        let text = format!("{name} {becomes} {name} {} 1", direction.step_text);
        self.flow_box(Construct::Action, text, |this| {
            this.emit(unchecked(direction.step, counter, counter, Operand::integer(1)));
        });
        // Each further round is logged as another arrival at the `for`.
        self.code.probe(Probe::Statement(statement));
        self.jump(body);

        // One mark ends the loop, and the other ends the `if` that skips an empty range.
        self.flow_mark(Construct::End);
        self.flow_mark(Construct::End);
    }

    /// Emits the start of a `for`, which jumps to `done` if the range is empty and otherwise sets
    /// the counter. Gives the limit, as a constant or a temporary that lasts for the whole loop.
    ///
    /// Each `text` is the caption of a box in the flowchart, and `flow_box` emits that box's code.
    fn enter_for_loop(
        &mut self,
        for_loop: &ForLoop,
        direction: &CountDirection,
        done: CodeLabel,
    ) -> Operand {
        let ForLoop { variable, first, last, .. } = for_loop;
        let name = self.excerpt(variable.span);
        let first_text = self.excerpt(first.span);

        let text = format!("{first_text} {} {}", direction.runs_text, self.excerpt(last.span));
        let (start, limit) = self.flow_box(Construct::If, text, |this| {
            // The first value is held in a register if a call in `last` or `variable` could change
            // it.
            let start = this.value_before(first, &[last, variable]);
            let limit = this.evaluate_once(last, Role::LoopLimit, &name, variable.ty);
            this.jump_if(start, direction.is_empty, limit, done);
            (start, limit)
        });

        // If both ends fit the counter's type then so does every value between them.
        let text = format!("{name} {} {first_text}", self.program.notation.assignment);
        self.flow_box(Construct::Action, text, |this| {
            this.check_loop_bound(first, start, variable.ty);
            this.check_loop_bound(last, limit, variable.ty);

            let counter = this.place(variable, Purpose::Write);
            this.assign(counter.cell(), start);
        });
        limit
    }

    /// Checks that `value`, which is that of `bound`, fits the counter's type, unless it must.
    fn check_loop_bound(&mut self, bound: &Expression, value: Operand, counter_type: TypeId) {
        let allowed = self.bounds_of(counter_type);
        let possible = match bound.constant() {
            Some(constant) => Some((constant.ordinal(), constant.ordinal())),
            None => self.program.types.bounds(bound.ty),
        };

        let must_fit = possible.is_some_and(|(min, max)| allowed.low <= min && max <= allowed.high);
        if !must_fit {
            self.emit_at(bound.span, Instruction::Check(value, allowed));
        }
    }

    /// Emits Fortran's `DO`, which jumps to `done` when it ends. The counter is set even if the
    /// loop does not run, and it ends a step past its last value.
    ///
    /// Each `text` is the caption of a box in the flowchart, and `flow_box` emits that box's code.
    pub fn do_loop(&mut self, do_loop: &DoLoop, done: CodeLabel) {
        let DoLoop { variable, first, last, step, body } = do_loop;
        let statement = self.statement;

        let name = self.excerpt(variable.span);
        let constant_step = step.constant().map(Value::ordinal);
        let counts_down = constant_step.is_some_and(|step| step < 0);
        let step_text = match constant_step {
            Some(step) => step.abs().to_string(),
            None => self.excerpt(step.span),
        };

        let text = format!("{name} = {}", self.excerpt(first.span));
        // The limit and the increment are computed once, as constants or into temporaries, so no
        // register stays live across the body.
        let control = self.flow_box(Construct::Action, text, |this| {
            this.register_scope(|this| this.enter_do_loop(do_loop))
        });

        let test = self.code.label_here();
        self.flow_mark(Construct::Loop);
        let last_text = self.excerpt(last.span);
        let text = match constant_step {
            Some(..0) => format!("{name} .GE. {last_text}"),
            Some(_) => format!("{name} .LE. {last_text}"),
            // The sign of the step is not known, and this test holds for either direction.
            None => format!("({last_text} - {name}) * ({step_text}) .GE. 0"),
        };
        self.flow_box(Construct::While, text, |this| this.test_do_loop(do_loop, control, done));

        self.loop_body(body, done);
        self.resume_statement(statement);

        // Only the caption subtracts. The code adds the increment, which may be negative.
        let sign = if counts_down { '-' } else { '+' };
        self.flow_box(Construct::Action, format!("{name} = {name} {sign} {step_text}"), |this| {
            let counter = this.counter_cell(variable, Purpose::Write);
            this.emit(Instruction::Binary {
                op: Binary::Add,
                to: counter,
                left: counter,
                right: control.increment,
                bounds: Some(Box::new(this.bounds_of(variable.ty))),
            });
        });
        // Each further test is logged as another arrival at the `DO`.
        self.code.probe(Probe::Statement(statement));
        self.jump(test);
        self.flow_mark(Construct::End);
    }

    /// Computes the limit and the step of a `DO`, and sets its counter.
    fn enter_do_loop(&mut self, do_loop: &DoLoop) -> DoControl {
        let DoLoop { variable, first, last, step, .. } = do_loop;

        // The first value is taken now only if a call could change it.
        let early_start =
            if last.has_call || step.has_call { Some(self.stable_value(first)) } else { None };

        let name = self.excerpt(variable.span);
        let limit = self.evaluate_once(last, Role::LoopLimit, &name, variable.ty);
        let step_text = self.excerpt(step.span);
        let increment = self.evaluate_once(step, Role::Temporary, &step_text, variable.ty);

        // The limit and the step may mention the counter, so that is set last.
        let start = early_start.unwrap_or_else(|| self.value(first));
        let counter = self.place(variable, Purpose::Write);
        self.assign(counter.cell(), start);

        DoControl { limit, increment }
    }

    /// Jumps to `done` if the counter of a `DO` has passed its limit.
    fn test_do_loop(&mut self, do_loop: &DoLoop, control: DoControl, done: CodeLabel) {
        let counter = self.counter_cell(&do_loop.variable, Purpose::Read);

        match do_loop.step.constant().map(Value::ordinal) {
            Some(1..) => self.jump_if(counter, Relation::Greater, control.limit, done),
            Some(_) => self.jump_if(counter, Relation::Less, control.limit, done),
            None => self.register_scope(|this| {
                // Whichever way the loop counts, (limit - counter) * step is negative past the end.
                let product = this.new_register().operand();
                this.emit(unchecked(Binary::Subtract, product, control.limit, counter));
                this.emit(unchecked(Binary::Multiply, product, product, control.increment));
                this.jump_if(product, Relation::Less, Operand::integer(0), done);
            }),
        }
    }

    /// The cell of a loop's counter, for the next few instructions to use.
    fn counter_cell(&mut self, counter: &Expression, purpose: Purpose) -> Operand {
        self.register_scope(|this| this.place(counter, purpose)).cell()
    }

    /// A value that lasts for the whole loop: a constant, or else a new temporary.
    fn evaluate_once(&mut self, value: &Expression, role: Role, name: &str, ty: TypeId) -> Operand {
        if let Some(constant) = value.constant() {
            return Operand::Immediate(constant);
        }

        let temporary = self.typed_temporary(role, name, ty).cell();
        self.value_into(temporary, value);
        temporary
    }
}

/// The instruction `to := left op right`, with no check of its range.
fn unchecked(op: Binary, to: Operand, left: Operand, right: Operand) -> Instruction {
    Instruction::Binary { op, to, left, right, bounds: None }
}
