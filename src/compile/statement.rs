//! Statements.

use super::caller::Receiver;
use super::generator::Generator;
use super::instruction::{Instruction, Label, Operand, Printed, Probe, Register, Write};
use super::leave::Enclosure;
use crate::check::arithmetic::Binary;
use crate::check::library::Builtin;
use crate::check::program::{
    Arm, Expression, ExpressionKind, ForLoop, Statement, StatementKind, WriteItem,
};
use crate::source::Span;
use crate::syntax::tree::Relation;
use crate::trace::{self, Form, Marker, Purpose, Role, StatementId};

impl Generator<'_> {
    pub fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            self.scoped(|this| this.one_statement(statement));
        }
    }

    /// Enters a statement in the header's table, and logs each arrival at it.
    pub fn begin(&mut self, span: Span) -> StatementId {
        let id = StatementId(self.tables.statements.len() as u32);
        self.tables.statements.push(trace::Statement {
            routine: self.current,
            line: self.line(span),
            span,
        });
        self.resume(id);
        self.code.probe(Probe::Statement(id));
        id
    }

    /// Emits on behalf of an outer statement again, after those within it.
    pub fn resume(&mut self, id: StatementId) {
        (self.statement, self.origin.span) = (id, self.tables.statements[id.index()].span);
    }

    fn one_statement(&mut self, statement: &Statement) {
        let span = statement.span;
        let top = self.code.label();
        self.code.place(top);
        match &statement.kind {
            StatementKind::Marker(name) => {
                self.code.probe(Probe::Marker(self.tables.markers.len() as u32));
                self.tables.markers.push(Marker { name: name.clone(), line: self.line(span) });
            }
            StatementKind::Label(index) => {
                self.code.place(self.labels[self.current.index()][*index].near)
            }
            StatementKind::Silent(kinds) => self.effects(kinds),
            kind => {
                self.begin(span);
                self.action(kind, top);
            }
        }
    }

    /// Emits on behalf of the statement that has begun.
    pub fn effects(&mut self, kinds: &[StatementKind]) {
        for kind in kinds {
            let top = self.code.label();
            self.code.place(top);
            self.scoped(|this| this.action(kind, top));
        }
    }

    /// A loop goes round again at `top`.
    fn action(&mut self, kind: &StatementKind, top: Label) {
        let (id, done, next) = (self.statement, self.code.label(), self.code.label());
        let looping = Enclosure::Loop { done, next: Some(next) };
        match kind {
            StatementKind::Group(kinds) | StatementKind::Silent(kinds) => self.effects(kinds),
            StatementKind::Leave(what) => self.leave(*what),
            StatementKind::Halt => drop(self.emit(Instruction::Halt)),
            StatementKind::Resize { array, first, lengths } => {
                let operands =
                    [first].into_iter().chain(lengths).map(|number| self.held(number)).collect();
                let descriptor = self.place(array, Purpose::Write);
                self.emit(Instruction::Resize { descriptor, ty: array.ty, operands });
            }
            StatementKind::Switch { selector, arms, default } => {
                let bodies = self.dispatch(selector, arms);
                self.emit(Instruction::Jump(default.map_or(done, |at| bodies[at])));
                for (arm, body) in arms.iter().zip(bodies) {
                    self.code.place(body);
                    self.within(Enclosure::Loop { done, next: None }, &arm.body);
                }
            }
            StatementKind::Assign { target, value } => self.assignment(target, value),
            StatementKind::Call(call) => match &*call.kind {
                ExpressionKind::Call(inner) => self.call(inner, call.span, Receiver::Nowhere),
                _ => {
                    self.value(call);
                }
            },
            StatementKind::If { condition, then, otherwise } => {
                let other = self.code.label();
                self.branch(condition, false, other);
                self.statements(then);
                if !otherwise.is_empty() {
                    self.emit(Instruction::Jump(done));
                }
                self.code.place(other);
                self.statements(otherwise);
            }
            StatementKind::While { condition, body, step } => {
                self.branch(condition, false, done);
                self.within(looping, body);
                self.code.place(next);
                self.statements(step);
                self.resume(id);
                self.emit(Instruction::Jump(top));
            }
            StatementKind::Repeat { body, until, condition } => {
                self.within(looping, body);
                self.code.place(next);
                self.begin(*until);
                self.branch(condition, false, top);
            }
            StatementKind::For(counting) => self.for_loop(counting, id, done),
            StatementKind::Case { selector, arms, otherwise } => {
                self.case(selector, arms, otherwise, done)
            }
            StatementKind::Write { items, ends_line } => {
                items.iter().for_each(|item| self.scoped(|this| this.write(item)));
                if *ends_line {
                    self.emit(Instruction::WriteLine);
                }
            }
            StatementKind::Read { targets, skips_line } => {
                for target in targets {
                    let cell = self.scoped(|this| this.place(target, Purpose::Write)).cell();
                    self.emit_for(target.span, Instruction::Read(cell, target.ty));
                }
                if *skips_line {
                    self.emit(Instruction::ReadLine);
                }
            }
            StatementKind::New(pointer) => {
                if let Form::Pointer { target: Some(target) } = self.program.types[pointer.ty].form
                {
                    let to = self.place(pointer, Purpose::Write).cell();
                    self.emit(Instruction::New(to, target));
                }
            }
            StatementKind::Dispose(pointer) => {
                let value = self.value(pointer);
                self.emit(Instruction::Dispose(value));
            }
            StatementKind::Goto(owner, index) => self.goto(*owner, *index),
            StatementKind::Try(guarded) => self.try_statement(guarded, id),
            StatementKind::Raise(exception) => {
                let fresh =
                    exception.as_ref().map(|(exception, _)| Operand::integer(exception.0.into()));
                if let Some((exception, (_, Some(load)))) = fresh.zip(exception.as_ref()) {
                    let arguments = [exception, self.value(load)].into();
                    self.emit(Instruction::Library {
                        function: Builtin::Load,
                        to: Register::VALUE.operand(),
                        arguments,
                    });
                }
                let again = self.caught.last().map(|caught| caught.cell());
                fresh.or(again).into_iter().for_each(|exception| self.raise(exception));
            }
            StatementKind::Marker(_) | StatementKind::Label(_) => {}
        }
        self.code.place(done);
    }

    /// As in Free Pascal, a value that calls a function is computed before its target is found.
    fn assignment(&mut self, target: &Expression, value: &Expression) {
        let is_scalar = self.program.types.is_scalar(target.ty);
        if !(value.has_call || is_scalar && target.has_call) {
            let to = self.place(target, Purpose::Write);
            if is_scalar {
                self.value_into(to.cell(), value)
            } else {
                self.aggregate_into(to, value)
            }
        } else if is_scalar {
            let value = if target.has_call { self.held(value) } else { self.value(value) };
            let to = self.place(target, Purpose::Write);
            self.assign(to.cell(), value);
        } else {
            let from = self.place(value, Purpose::Read);
            let to = self.place(target, Purpose::Write);
            self.copy(to, from, self.size(target.ty));
        }
    }

    /// The counter is left alone if the loop does not run, and stops at its last value.
    fn for_loop(&mut self, counting: &ForLoop, id: StatementId, done: Label) {
        let ForLoop { variable, first, last, downward, body } = counting;
        let (beyond, step) = if *downward {
            (Relation::Less, Binary::Subtract)
        } else {
            (Relation::Greater, Binary::Add)
        };
        let limit = self.scoped(|this| {
            let start = if last.has_call || variable.has_call {
                this.held(first)
            } else {
                this.value(first)
            };
            let limit = last.constant().map(Operand::Immediate).unwrap_or_else(|| {
                let limit = this.temporary(
                    Role::LoopLimit,
                    this.target.source.phrase(variable.span),
                    variable.ty,
                );
                this.value_into(limit.cell(), last);
                limit.cell()
            });
            this.emit(Instruction::Compare(start, limit));
            this.emit(Instruction::Branch(beyond, done));
            let bounds = this.bounds(variable.ty);
            for (bound, value) in [(first, start), (last, limit)] {
                let known = bound
                    .constant()
                    .map(|c| (c.ordinal(), c.ordinal()))
                    .or(this.program.types.bounds(bound.ty));
                if known.is_none_or(|(least, most)| least < bounds.low || most > bounds.high) {
                    this.emit_for(bound.span, Instruction::Check(value, bounds.clone()));
                }
            }
            let counter = this.place(variable, Purpose::Write);
            this.assign(counter.cell(), start);
            limit
        });
        let again = self.code.label();
        self.code.place(again);
        let next = self.code.label();
        self.within(Enclosure::Loop { done, next: Some(next) }, body);
        self.code.place(next);
        self.resume(id);
        let counter = self.scoped(|this| this.place(variable, Purpose::Write)).cell();
        self.emit(Instruction::Compare(counter, limit));
        self.emit(Instruction::Branch(
            if *downward { Relation::LessOrEqual } else { Relation::GreaterOrEqual },
            done,
        ));
        self.emit(Instruction::Binary {
            op: step,
            to: counter,
            left: counter,
            right: Operand::integer(1),
            bounds: None,
        });
        self.code.probe(Probe::Statement(id));
        self.emit(Instruction::Jump(again));
    }

    /// A chain of tests, which jumps to one of the labels that it gives, or else falls through.
    fn dispatch(&mut self, selector: &Expression, arms: &[Arm]) -> Vec<Label> {
        let value = self.scoped(|this| this.held(selector));
        let constant = |ordinal| Operand::Immediate(self.program.types.nth(selector.ty, ordinal));
        let bodies: Vec<Label> = arms.iter().map(|_| self.code.label()).collect();
        for (arm, &body) in arms.iter().zip(&bodies) {
            for &(low, high) in &arm.labels {
                let next = self.code.label();
                self.emit(Instruction::Compare(value, constant(low)));
                if low == high {
                    self.emit(Instruction::Branch(Relation::Equal, body));
                } else {
                    self.emit(Instruction::Branch(Relation::Less, next));
                    self.emit(Instruction::Compare(value, constant(high)));
                    self.emit(Instruction::Branch(Relation::LessOrEqual, body));
                }
                self.code.place(next);
            }
        }
        bodies
    }

    /// As in Free Pascal, nothing happens if no label fits.
    fn case(&mut self, selector: &Expression, arms: &[Arm], otherwise: &[Statement], done: Label) {
        let (bodies, other) = (self.dispatch(selector, arms), self.code.label());
        self.emit(Instruction::Jump(other));
        for (arm, body) in arms.iter().zip(bodies) {
            self.code.place(body);
            self.statements(&arm.body);
            self.emit(Instruction::Jump(done));
        }
        self.code.place(other);
        self.statements(otherwise);
    }

    fn write(&mut self, item: &WriteItem) {
        let WriteItem { value, width, decimals } = item;
        let calls_later = width.iter().chain(decimals).any(|number| number.has_call);
        let operand = |this: &mut Self, e: &Expression| {
            if calls_later { this.held(e) } else { this.value(e) }
        };
        let what = match (&*value.kind, self.program.types.string_length(value.ty)) {
            (ExpressionKind::Text(text), _) => Printed::Literal(text.as_str().into()),
            // Free Pascal stops at a zero only in an array that is indexed from 0.
            (_, Some(length))
                if self.program.dialect != crate::settings::Dialect::Auto
                    && !self.program.types.is_zero_based(value.ty) =>
            {
                Printed::Padded(self.place(value, Purpose::Read), length)
            }
            (_, Some(length)) => Printed::Characters(self.place(value, Purpose::Read), length),
            _ => Printed::Scalar(operand(self, value), value.ty),
        };
        let [width, decimals] =
            [width, decimals].map(|number| number.as_ref().map(|number| operand(self, number)));
        self.emit_for(value.span, Instruction::Write(Box::new(Write { what, width, decimals })));
    }
}
