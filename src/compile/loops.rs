//! Loops that count: Pascal's `for`, and Fortran's `DO`.

use super::generator::Generator;
use super::instruction::{Instruction, Label, Operand};
use super::leave::Enclosure;
use super::probe::Probe;
use crate::ir::Relation;
use crate::ir::arithmetic::Binary;
use crate::ir::program::{DoLoop, Expression, ForLoop};
use crate::trace::{Construct, Purpose, Role, StatementId};

impl Generator<'_> {
    /// A value that is computed once for the whole loop.
    fn fixed(
        &mut self,
        value: &Expression,
        role: Role,
        name: String,
        counter: &Expression,
    ) -> Operand {
        value.constant().map(Operand::Immediate).unwrap_or_else(|| {
            let cell = self.temporary(role, name, counter.ty).cell();
            self.value_into(cell, value);
            cell
        })
    }

    /// The counter is left alone if the loop does not run, and stops at its last value.
    pub fn for_loop(&mut self, counting: &ForLoop, id: StatementId, done: Label) {
        let ForLoop { variable, first, last, downward, body } = counting;
        let (step, sign, within, reached) = match downward {
            true => (Binary::Subtract, '-', ">=", (Relation::LessOrEqual, "<=")),
            false => (Binary::Add, '+', "<=", (Relation::GreaterOrEqual, ">=")),
        };
        let [name, from, to] = [variable, first, last].map(|part| self.excerpt(part.span));
        let becomes = &self.program.notation.assignment;
        let beyond = if *downward { Relation::Less } else { Relation::Greater };
        let limit = self.scoped(|this| {
            let (start, limit) =
                this.charted(Construct::If, format!("{from} {within} {to}"), |this| {
                    let start = if last.has_call || variable.has_call {
                        this.held(first)
                    } else {
                        this.value(first)
                    };
                    let limit = this.fixed(last, Role::LoopLimit, name.clone(), variable);
                    this.emit(Instruction::Compare(start, limit));
                    this.emit(Instruction::Branch(beyond, done));
                    (start, limit)
                });
            this.charted(Construct::Action, format!("{name} {becomes} {from}"), |this| {
                this.check_bound(first, start, variable);
                this.check_bound(last, limit, variable);
                let counter = this.place(variable, Purpose::Write);
                this.assign(counter.cell(), start);
            });
            limit
        });
        let (again, next) = (self.code.label(), self.code.label());
        self.code.place(again);
        self.mark(Construct::Loop, String::new());
        self.within(Enclosure::Loop { done, next: Some(next) }, body);
        self.code.place(next);
        self.resume(id);
        let counter =
            self.charted(Construct::Until, format!("{name} {} {to}", reached.1), |this| {
                let counter = this.scoped(|this| this.place(variable, Purpose::Write)).cell();
                this.emit(Instruction::Compare(counter, limit));
                this.emit(Instruction::Branch(reached.0, done));
                counter
            });
        self.charted(Construct::Action, format!("{name} {becomes} {name} {sign} 1"), |this| {
            this.emit(Instruction::Binary {
                op: step,
                to: counter,
                left: counter,
                right: Operand::integer(1),
                bounds: None,
            })
        });
        self.code.probe(Probe::Statement(id));
        self.emit(Instruction::Jump(again));
        // Of the loop, and of the test before it.
        (0..2).for_each(|_| self.mark(Construct::End, String::new()));
    }

    fn check_bound(&mut self, bound: &Expression, value: Operand, counter: &Expression) {
        let bounds = self.bounds(counter.ty);
        let known = bound
            .constant()
            .map(|c| (c.ordinal(), c.ordinal()))
            .or(self.program.types.bounds(bound.ty));
        if known.is_none_or(|(least, most)| least < bounds.low || most > bounds.high) {
            self.emit_for(bound.span, Instruction::Check(value, bounds));
        }
    }

    /// The counter is set even if the loop does not run, and ends a step past its last value.
    pub fn do_loop(&mut self, counting: &DoLoop, id: StatementId, done: Label) {
        let DoLoop { variable, first, last, step, body } = counting;
        let [name, from, to] = [variable, first, last].map(|part| self.excerpt(part.span));
        let stride = step.constant().map(|step| step.ordinal());
        let (limit, increment) =
            self.charted(Construct::Action, format!("{name} = {from}"), |this| {
                // The limit and the step may mention the counter, so that is set last.
                this.scoped(|this| {
                    let start = (last.has_call || step.has_call).then(|| this.held(first));
                    let limit = this.fixed(last, Role::LoopLimit, name.clone(), variable);
                    let increment =
                        this.fixed(step, Role::Temporary, this.excerpt(step.span), variable);
                    let start = start.unwrap_or_else(|| this.value(first));
                    let counter = this.place(variable, Purpose::Write).cell();
                    this.assign(counter, start);
                    (limit, increment)
                })
            });
        let (top, next) = (self.code.label(), self.code.label());
        self.code.place(top);
        self.mark(Construct::Loop, String::new());
        let by = stride.map_or_else(|| self.excerpt(step.span), |stride| stride.abs().to_string());
        let test = match stride {
            Some(stride) => format!("{name} {} {to}", if stride < 0 { ".GE." } else { ".LE." }),
            None => format!("({to} - {name}) * ({by}) .GE. 0"),
        };
        self.charted(Construct::While, test, |this| {
            let counter = this.scoped(|this| this.place(variable, Purpose::Read)).cell();
            let (left, right) = match stride {
                Some(_) => (counter, limit),
                None => this.scoped(|this| {
                    let to = this.register().operand();
                    this.emit(Instruction::Binary {
                        op: Binary::Subtract,
                        to,
                        left: limit,
                        right: counter,
                        bounds: None,
                    });
                    this.emit(Instruction::Binary {
                        op: Binary::Multiply,
                        to,
                        left: to,
                        right: increment,
                        bounds: None,
                    });
                    (to, Operand::integer(0))
                }),
            };
            this.emit(Instruction::Compare(left, right));
            this.emit(Instruction::Branch(
                if stride > Some(0) { Relation::Greater } else { Relation::Less },
                done,
            ));
        });
        self.within(Enclosure::Loop { done, next: Some(next) }, body);
        self.code.place(next);
        self.resume(id);
        let sign = if stride.is_some_and(|stride| stride < 0) { '-' } else { '+' };
        self.charted(Construct::Action, format!("{name} = {name} {sign} {by}"), |this| {
            let counter = this.scoped(|this| this.place(variable, Purpose::Write)).cell();
            let bounds = Some(Box::new(this.bounds(variable.ty)));
            this.emit(Instruction::Binary {
                op: Binary::Add,
                to: counter,
                left: counter,
                right: increment,
                bounds,
            });
        });
        self.code.probe(Probe::Statement(id));
        self.emit(Instruction::Jump(top));
        self.mark(Construct::End, String::new());
    }
}
