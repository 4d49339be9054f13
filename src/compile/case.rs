//! `case` and `switch`: by a chain of tests, a jump table or a hash table.

use super::generator::Generator;
use super::instruction::{Instruction, Label, Operand};
use super::leave::Enclosure;
use crate::ir::Relation;
use crate::ir::program::{Arm, Expression, Statement};
use crate::settings::Dispatch;
use crate::trace::{CaseEntry, CaseTable, Construct};

/// A `case` that would need a larger table is a chain of tests, whatever the setting.
const MAX_ENTRIES: i128 = 1024;

impl Generator<'_> {
    /// As in Free Pascal, nothing happens if no label fits.
    pub fn case(
        &mut self,
        selector: &Expression,
        arms: &[Arm],
        otherwise: &[Statement],
        done: Label,
    ) {
        let (other, id) = (self.code.label(), self.statement);
        let bodies = self.charted(Construct::Case, self.excerpt(selector.span), |this| {
            this.dispatch(selector, arms, other)
        });
        for (arm, body) in arms.iter().zip(bodies) {
            self.code.place(body);
            self.mark(Construct::Arm, self.excerpt(arm.span));
            self.statements(&arm.body);
            self.resume_if_begun(id);
            self.emit(Instruction::Jump(done));
        }
        self.code.place(other);
        self.mark(Construct::Otherwise, String::new());
        self.statements(otherwise);
        self.mark(Construct::End, String::new());
    }

    pub fn switch(
        &mut self,
        selector: &Expression,
        arms: &[Arm],
        default: Option<usize>,
        done: Label,
    ) {
        let other = self.code.label();
        let bodies = self.charted(Construct::Switch, self.excerpt(selector.span), |this| {
            this.dispatch(selector, arms, other)
        });
        for (nth, (arm, body)) in arms.iter().zip(bodies).enumerate() {
            self.place_for_table(body);
            if default == Some(nth) {
                self.code.place(other);
            }
            self.mark(
                if default == Some(nth) { Construct::Otherwise } else { Construct::Arm },
                self.excerpt(arm.span),
            );
            self.within(Enclosure::Loop { done, next: None }, &arm.body);
        }
        if default.is_none() {
            self.place_for_table(other);
            self.mark(Construct::Otherwise, String::new());
        }
        self.mark(Construct::End, String::new());
    }

    /// A table holds plain code addresses, and control that comes by one must not meet the probes
    /// that end the arm before.
    fn place_for_table(&mut self, label: Label) {
        if self.discipline.case != Dispatch::Chain && self.code.ends_in_probe() {
            self.emit(Instruction::Jump(label));
        }
        self.code.place(label);
    }

    /// Jumps to one of the labels that it gives, or else to `other`.
    fn dispatch(&mut self, selector: &Expression, arms: &[Arm], other: Label) -> Vec<Label> {
        let bodies: Vec<Label> = arms.iter().map(|_| self.code.label()).collect();
        let labelled = arms
            .iter()
            .zip(&bodies)
            .flat_map(|(arm, &body)| arm.labels.iter().map(move |&(low, high)| (low, high, body)));
        let ranges: Vec<(i64, i64, Label)> =
            labelled.filter(|(low, high, _)| low <= high).collect();
        let length = |low: i64, high: i64| i128::from(high) - i128::from(low) + 1;
        let count: i128 = ranges.iter().map(|&(low, high, _)| length(low, high)).sum();
        let ends =
            ranges.iter().map(|range| range.0).min().zip(ranges.iter().map(|range| range.1).max());
        let is_written = arms.iter().any(Arm::is_written);
        self.scoped(|this| {
            let value = this.sharing([selector], |this| this.held(selector));
            match (this.discipline.case, ends.filter(|_| is_written)) {
                (Dispatch::JumpTable, Some((low, high))) if length(low, high) <= MAX_ENTRIES => {
                    for (end, beyond) in [(low, Relation::Less), (high, Relation::Greater)] {
                        this.emit(Instruction::Compare(value, this.label_value(selector, end)));
                        this.emit(Instruction::Branch(beyond, other));
                    }
                    let target = |ordinal| {
                        ranges
                            .iter()
                            .find(|range| (range.0..=range.1).contains(&ordinal))
                            .map_or(other, |range| range.2)
                    };
                    let slots =
                        (low..=high).map(|ordinal| vec![(ordinal, target(ordinal))]).collect();
                    let to = this.consult(selector, value, slots);
                    this.emit(Instruction::JumpTo(to));
                }
                (Dispatch::HashTable, Some(_)) if count <= MAX_ENTRIES => {
                    let size = (count.max(2) as i64..)
                        .find(|size| (2..*size).all(|factor| size % factor != 0))
                        .unwrap_or(2);
                    let mut slots = vec![Vec::new(); size as usize];
                    for &(low, high, body) in &ranges {
                        (low..=high).for_each(|ordinal| {
                            slots[ordinal.rem_euclid(size) as usize].push((ordinal, body))
                        });
                    }
                    let to = this.consult(selector, value, slots);
                    this.emit(Instruction::Compare(to, Operand::NIL));
                    this.emit(Instruction::Branch(Relation::Equal, other));
                    this.emit(Instruction::JumpTo(to));
                }
                _ => this.chain_of_tests(selector, value, &ranges, other),
            }
        });
        bodies
    }

    fn label_value(&self, selector: &Expression, ordinal: i64) -> Operand {
        Operand::Immediate(self.program.types.nth(selector.ty, ordinal))
    }

    fn chain_of_tests(
        &mut self,
        selector: &Expression,
        value: Operand,
        ranges: &[(i64, i64, Label)],
        other: Label,
    ) {
        for &(low, high, body) in ranges {
            let next = self.code.label();
            self.emit(Instruction::Compare(value, self.label_value(selector, low)));
            if low == high {
                self.emit(Instruction::Branch(Relation::Equal, body));
            } else {
                self.emit(Instruction::Branch(Relation::Less, next));
                self.emit(Instruction::Compare(value, self.label_value(selector, high)));
                self.emit(Instruction::Branch(Relation::LessOrEqual, body));
            }
            self.code.place(next);
        }
        self.emit(Instruction::Jump(other));
    }

    /// Makes a table, and gives the register that holds what it has for `key`. Until the code is
    /// whole, each target in the table is the number of a label.
    fn consult(
        &mut self,
        selector: &Expression,
        key: Operand,
        slots: Vec<Vec<(i64, Label)>>,
    ) -> Operand {
        let types = &self.program.types;
        let entry = |(ordinal, label): (i64, Label)| CaseEntry {
            ordinal,
            value: types.format(selector.ty, types.nth(selector.ty, ordinal)),
            target: label.0,
        };
        let slots = slots.into_iter().map(|slot| slot.into_iter().map(entry).collect()).collect();
        let table = self.tables.case_tables.len() as u32;
        self.tables.case_tables.push(CaseTable {
            kind: self.discipline.case,
            at: self.code.here(),
            slots,
        });
        let to = self.register();
        self.emit(Instruction::Consult { to, table, key });
        to.operand()
    }
}
