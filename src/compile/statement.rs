//! Statements.

use super::caller::Receiver;
use super::generator::Generator;
use super::instruction::{Instruction, Label, Operand, Printed, Register, Write};
use super::leave::Enclosure;
use super::probe::Probe;
use crate::ir::library::Builtin;
use crate::ir::program::{Arm, Expression, ExpressionKind, Statement, StatementKind, WriteItem};
use crate::source::Span;
use crate::trace::{self, Construct, Marker, Purpose, StatementId, TypeKind};

/// The box that stands for a statement in a diagram; none if it has control flow of its own to draw.
fn drawn_as(kind: &StatementKind) -> Option<Construct> {
    use StatementKind::{
        Case, Do, For, Goto, Group, Halt, If, Leave, Raise, Repeat, Switch, While,
    };
    match kind {
        Case { arms, .. } if !arms.iter().any(Arm::is_written) => Some(Construct::Action),
        If { .. } | While { .. } | Repeat { .. } | For(_) | Do(_) | Case { .. } | Switch { .. } => {
            None
        }
        Leave(crate::ir::program::Leave::Loop) => Some(Construct::Break),
        Leave(_) | Halt | Goto(..) | Raise(_) => Some(Construct::Exit),
        Group(kinds) => kinds.last().and_then(drawn_as).or(Some(Construct::Action)),
        _ => Some(Construct::Action),
    }
}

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

    /// The same, in code that may have begun no statement at all.
    pub fn resume_if_begun(&mut self, id: StatementId) {
        if id.index() < self.tables.statements.len() {
            self.resume(id);
        }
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
                self.code.place(self.labels[self.current.index()][*index].near);
                self.mark(Construct::Label, self.routine().labels[*index].name.clone());
            }
            StatementKind::Silent(kinds) => self.uncharted(|this| this.effects(kinds)),
            kind => {
                self.begin(span);
                match drawn_as(kind) {
                    Some(is) => self.charted(is, self.excerpt(span), |this| this.action(kind, top)),
                    None => self.action(kind, top),
                }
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
                self.switch(selector, arms, *default, done)
            }
            StatementKind::Assign { target, value } => {
                // Only its subscripts are values that the target could share.
                let subscripts = target.kind.operands().filter(|_| !value.has_call);
                self.sharing(subscripts.chain([value]), |this| this.assignment(target, value));
            }
            StatementKind::Call(call) => self.sharing([call], |this| match &*call.kind {
                ExpressionKind::Call(inner) => this.call(inner, call.span, Receiver::Nowhere),
                _ => _ = this.value(call),
            }),
            StatementKind::If { condition, then, otherwise } => {
                let other = self.code.label();
                self.test(Construct::If, condition, other);
                self.statements(then);
                if !otherwise.is_empty() {
                    self.resume_if_begun(id);
                    self.emit(Instruction::Jump(done));
                    self.mark(Construct::Else, String::new());
                }
                self.code.place(other);
                self.statements(otherwise);
                self.mark(Construct::End, String::new());
            }
            StatementKind::While { condition, body, step } => {
                self.mark(Construct::Loop, String::new());
                self.test(Construct::While, condition, done);
                self.within(looping, body);
                self.code.place(next);
                self.statements(step);
                self.resume(id);
                self.emit(Instruction::Jump(top));
                self.mark(Construct::End, String::new());
            }
            StatementKind::Repeat { body, until, condition } => {
                self.mark(Construct::Loop, String::new());
                self.within(looping, body);
                self.code.place(next);
                self.begin(*until);
                self.test(Construct::Until, condition, top);
                self.mark(Construct::End, String::new());
            }
            StatementKind::For(counting) => self.for_loop(counting, id, done),
            StatementKind::Do(counting) => self.do_loop(counting, id, done),
            StatementKind::Case { selector, arms, otherwise } => {
                self.case(selector, arms, otherwise, done)
            }
            StatementKind::Write { items, ends_line } => {
                self.sharing(items.iter().map(|item| &item.value), |this| {
                    items.iter().for_each(|item| this.scoped(|this| this.write(item)));
                });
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
                if let TypeKind::Pointer { target: Some(target) } =
                    self.program.types[pointer.ty].kind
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

    /// Jumps to `otherwise` if the condition fails.
    fn test(&mut self, is: Construct, condition: &Expression, otherwise: Label) {
        let text = condition.constant().map_or_else(
            || self.excerpt(condition.span),
            |truth| (truth.ordinal() != 0).to_string(),
        );
        self.charted(is, text, |this| {
            this.sharing([condition], |this| this.branch(condition, false, otherwise))
        });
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
