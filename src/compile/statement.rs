//! Statements. This module has the simplest, and sends each of the others to its own.
//!
//! A statement of the source is entered in the header's table, and starts with a probe. What it
//! does is its *effect*. A front end may lower one statement to several effects, or put effects
//! within an expression, and those are not logged as statements.

use super::caller::ResultDestination;
use super::generator::Generator;
use super::instruction::{CodeLabel, Instruction};
use super::probe::Probe;
use crate::ir::program::{Arm, Expression, ExpressionKind, Leave, Statement, StatementKind};
use crate::source::Span;
use crate::trace::{self, Construct, MarkerSite, Purpose, StatementId, TypeKind};

impl Generator<'_> {
    pub fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            self.register_scope(|this| this.emit_statement(statement));
        }
    }

    /// Emits one statement with what surrounds its code: the probe that has the machine log each
    /// arrival at it, and its box in the flowchart. [`Self::effect`] emits what it does.
    fn emit_statement(&mut self, statement: &Statement) {
        let span = statement.span;

        // The label comes before the statement's probe, so that each round of a loop is logged.
        let start = self.code.label_here();

        match &statement.kind {
            // A marker is a comment such as `{@here}`, which names a point to draw.
            StatementKind::Marker(name) => {
                let marker = MarkerSite { name: name.clone(), line: self.line_of(span) };
                let index = self.tables.add_marker(marker);
                self.code.probe(Probe::Marker(index));
            }
            StatementKind::Label(index) => {
                self.code.place(self.goto_labels[self.current.index()][*index].local);
                self.flow_label(Construct::Label, self.routine().labels[*index].name.clone());
            }
            // A front end has added these. The source has no statement to log or to draw for them.
            StatementKind::Unlogged(effects) => {
                self.without_recording_flow(|this| this.effects(effects))
            }
            kind if self.is_inline_block(kind) => {
                self.begin_statement(span);
                self.recording_only_block(|this| this.effect(kind, start));
            }
            kind => {
                self.begin_statement(span);
                match flowchart_box(kind) {
                    Some(construct) => {
                        self.flow_box(construct, self.excerpt(span), |this| {
                            this.effect(kind, start)
                        });
                    }
                    // A statement such as an `if` or a loop records its own boxes.
                    None => self.effect(kind, start),
                }
            }
        }
    }

    /// Enters a statement in the header's table, and logs each arrival at it.
    pub fn begin_statement(&mut self, span: Span) {
        let statement =
            trace::StatementSite { routine: self.current, line: self.line_of(span), span };
        let id = self.tables.add_statement(statement);

        self.resume_statement(id);
        self.code.probe(Probe::Statement(id));
    }

    /// Goes back to emitting on behalf of an outer statement, after those within it.
    pub fn resume_statement(&mut self, id: StatementId) {
        // Effects that a front end has added may come before the program's first statement.
        if let Some(statement) = self.tables.statements.get(id.index()) {
            self.statement = id;
            self.origin.span = statement.span;
        }
    }

    /// Emits effects on behalf of the statement that has begun.
    pub fn effects(&mut self, effects: &[StatementKind]) {
        for kind in effects {
            let start = self.code.label_here();
            self.register_scope(|this| this.effect(kind, start));
        }
    }

    /// Emits what a statement does, by handing each kind to its own method. Logging the arrival at
    /// it is left to the caller, since one statement of the source may be lowered to several
    /// effects.
    ///
    /// `start` stands before the statement, for a loop to go back to.
    fn effect(&mut self, kind: &StatementKind, start: CodeLabel) {
        // This is placed after the statement, for branches and loops to leave by.
        let done = self.code.new_label();

        match kind {
            StatementKind::Assign { target, value } => self.assignment_statement(target, value),
            StatementKind::Call(call) => self.call_statement(call),
            StatementKind::Group(effects) | StatementKind::Unlogged(effects) => {
                self.effects(effects)
            }

            StatementKind::If { condition, then, otherwise } => {
                self.if_statement(condition, then, otherwise, done);
            }
            StatementKind::Case { selector, arms, otherwise } => {
                self.case_statement(selector, arms, otherwise, done);
            }
            StatementKind::Switch { selector, arms, default } => {
                self.switch_statement(selector, arms, *default, done);
            }

            StatementKind::While { condition, body, step } => {
                self.while_loop(condition, body, step, start, done);
            }
            StatementKind::Repeat { body, until, condition } => {
                self.repeat_loop(body, *until, condition, start, done);
            }
            StatementKind::For(for_loop) => self.for_loop(for_loop, done),
            StatementKind::Do(do_loop) => self.do_loop(do_loop, done),

            // This is a `return`, a `break` or a `continue`.
            StatementKind::Leave(kind) => self.early_exit(*kind),
            StatementKind::Goto(owner, index) => self.goto(*owner, *index),
            StatementKind::Try(statement) => self.try_statement(statement),
            StatementKind::Raise(Some((id, payload))) => self.raise_new(*id, payload.as_ref()),
            StatementKind::Raise(None) => self.raise_again(),
            StatementKind::Halt => self.emit(Instruction::Halt),

            StatementKind::Write { items, ends_line } => {
                self.write_items(items);
                if *ends_line {
                    self.emit(Instruction::WriteLine);
                }
            }
            StatementKind::Read { targets, skips_line } => {
                self.read_variables(targets);
                if *skips_line {
                    self.emit(Instruction::ReadLine);
                }
            }

            StatementKind::New(pointer) => self.new_statement(pointer),
            StatementKind::Dispose(pointer) => {
                let address = self.value(pointer);
                self.emit(Instruction::Dispose(address));
            }
            StatementKind::Resize { array, first, lengths } => self.resize(array, first, lengths),

            StatementKind::AllocateArray { array, bounds } => {
                let descriptor = self.place(array, Purpose::Write);
                self.store_bounds(descriptor, bounds);
                self.emit(Instruction::AllocateArray { descriptor, ty: array.ty });
            }

            // These only name a point in the code, which `emit_statement` sees to.
            StatementKind::Marker(_) | StatementKind::Label(_) => {}
        }

        self.code.place(done);
    }

    fn assignment_statement(&mut self, target: &Expression, value: &Expression) {
        // The target is not a value, but its subscripts are. A call in the value comes between the
        // two, and then they can share nothing.
        let mut evaluated = Vec::new();
        if !value.has_call {
            evaluated.extend(target.kind.operands());
        }
        evaluated.push(value);

        self.with_common_subexpressions(&evaluated, |this| {
            if this.is_scalar(target.ty) {
                this.assign_scalar(target, value);
            } else {
                this.assign_aggregate(target, value);
            }
        });
    }

    /// Assigns one cell. If either side makes a call, the value is computed first; Free Pascal does
    /// that for a call in the value. Otherwise the target is found first, so that the last
    /// operation can store straight into it.
    fn assign_scalar(&mut self, target: &Expression, value: &Expression) {
        if value.has_call || target.has_call {
            let from = self.value_before(value, &[target]);
            let to = self.place(target, Purpose::Write);
            self.assign(to.cell(), from);
        } else {
            let to = self.place(target, Purpose::Write);
            self.value_into(to.cell(), value);
        }
    }

    /// Assigns several cells. A value that makes a call is computed before its target is found.
    fn assign_aggregate(&mut self, target: &Expression, value: &Expression) {
        if value.has_call {
            let from = self.place(value, Purpose::Read);
            let to = self.place(target, Purpose::Write);
            self.copy(to, from, self.size_of(target.ty));
        } else {
            let to = self.place(target, Purpose::Write);
            self.aggregate_into(to, value);
        }
    }

    /// Evaluates an expression for its effects alone.
    fn call_statement(&mut self, expression: &Expression) {
        self.with_common_subexpressions(&[expression], |this| {
            if let ExpressionKind::Call(call) = &*expression.kind {
                this.call(call, expression.span, ResultDestination::Discarded);
            } else {
                this.value(expression);
            }
        });
    }

    fn if_statement(
        &mut self,
        condition: &Expression,
        then: &[Statement],
        otherwise: &[Statement],
        done: CodeLabel,
    ) {
        let id = self.statement;
        let else_label = self.code.new_label();

        self.test_condition(Construct::If, condition, else_label);
        self.statements(then);
        if !otherwise.is_empty() {
            self.resume_statement(id);
            self.jump(done);
            self.flow_mark(Construct::Else);
        }

        self.code.place(else_label);
        self.statements(otherwise);
        self.flow_mark(Construct::End);
    }

    /// Points `pointer` at a new value on the heap. An untyped pointer has nothing to allocate.
    fn new_statement(&mut self, pointer: &Expression) {
        if let TypeKind::Pointer { target: Some(pointee) } = self.program.types[pointer.ty].kind {
            let to = self.place(pointer, Purpose::Write).cell();
            self.emit(Instruction::New(to, pointee));
        }
    }

    /// Gives a flexible array new elements on the heap, and keeps its old ones from `first` on.
    fn resize(&mut self, array: &Expression, first: &Expression, lengths: &[Expression]) {
        let mut operands = vec![self.stable_value(first)];
        for length in lengths {
            operands.push(self.stable_value(length));
        }

        let descriptor = self.place(array, Purpose::Write);
        self.emit(Instruction::Resize { descriptor, ty: array.ty, operands: operands.into() });
    }
}

/// The box that stands for a statement in a flowchart, or none if it draws its own control flow.
fn flowchart_box(kind: &StatementKind) -> Option<Construct> {
    match kind {
        // A `case` that a front end has made up has no arms that a reader would know.
        StatementKind::Case { arms, .. } if !arms.iter().any(Arm::is_written) => {
            Some(Construct::Action)
        }
        StatementKind::If { .. }
        | StatementKind::While { .. }
        | StatementKind::Repeat { .. }
        | StatementKind::For(_)
        | StatementKind::Do(_)
        | StatementKind::Case { .. }
        | StatementKind::Switch { .. } => None,
        StatementKind::Leave(Leave::Loop) => Some(Construct::Break),
        StatementKind::Leave(_)
        | StatementKind::Halt
        | StatementKind::Goto(..)
        | StatementKind::Raise(_) => Some(Construct::Exit),
        // A group is always one box, and its last effect says where control goes from there.
        StatementKind::Group(effects) => {
            Some(effects.last().and_then(flowchart_box).unwrap_or(Construct::Action))
        }
        _ => Some(Construct::Action),
    }
}
