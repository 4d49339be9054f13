//! `case` and `switch`. The code is a *dispatch*, which jumps to an arm, and then the arms in
//! order.
//!
//! | Dispatch | Finds the arm by |
//! |---|---|
//! | chain | comparing the selector with each label in turn |
//! | jump table | checking its range, and indexing a table with an entry for every value in that |
//! | hash table | looking it up in a table with an entry for every value that has a label |

use super::early_exit::EnclosingConstruct;
use super::generator::Generator;
use super::instruction::{CodeLabel, Instruction, Operand};
use crate::ir::Relation;
use crate::ir::program::{Arm, Expression, Statement};
use crate::settings::Dispatch;
use crate::trace::{CaseEntry, CaseTable, Construct, TypeId};

/// A `case` that would need a larger table is a chain of tests, whatever the setting.
const MAX_TABLE_ENTRIES: i128 = 1024;

/// A range of the selector's values, by their ordinal numbers, and the arm that it leads to.
#[derive(Clone, Copy)]
struct CaseRange {
    low: i64,
    high: i64,
    arm: CodeLabel,
}

/// All that a dispatch chooses by, and between.
struct CaseDispatch {
    selector: Operand,
    selector_type: TypeId,
    /// The labels of all the arms in order, without any empty ranges.
    ranges: Vec<CaseRange>,
    /// Where control goes if no range has the selector.
    default: CodeLabel,
}

impl CaseDispatch {
    /// The lowest and the highest value that has a label, if any has.
    fn extremes(&self) -> Option<(i64, i64)> {
        let min = self.ranges.iter().map(|range| range.low).min()?;
        let max = self.ranges.iter().map(|range| range.high).max()?;
        Some((min, max))
    }
}

impl Generator<'_> {
    /// Emits Pascal's `case`. As in Free Pascal, it is no error if no label fits.
    pub fn case_statement(
        &mut self,
        selector: &Expression,
        arms: &[Arm],
        otherwise: &[Statement],
        done: CodeLabel,
    ) {
        let id = self.statement;
        let default = self.code.new_label();
        let arm_labels = self.flow_box(Construct::Case, self.excerpt(selector.span), |this| {
            this.dispatch(selector, arms, default)
        });

        for (arm, label) in arms.iter().zip(arm_labels) {
            self.code.place(label);
            self.flow_label(Construct::Arm, self.excerpt(arm.span));
            self.statements(&arm.body);

            self.resume_statement(id);
            self.jump(done);
        }

        self.code.place(default);
        self.flow_mark(Construct::Otherwise);
        self.statements(otherwise);
        self.flow_mark(Construct::End);
    }

    /// Emits C's `switch`, in which each arm runs on into the next. `default_arm` is the index of
    /// the arm that is the default, and a `break` jumps to `done`, which the caller places.
    ///
    /// The `flow_` methods record the statement's shape for its flowchart, and add no code.
    pub fn switch_statement(
        &mut self,
        selector: &Expression,
        arms: &[Arm],
        default_arm: Option<usize>,
        done: CodeLabel,
    ) {
        let default = self.code.new_label();
        let arm_labels = self.flow_box(Construct::Switch, self.excerpt(selector.span), |this| {
            this.dispatch(selector, arms, default)
        });

        for (index, (arm, label)) in arms.iter().zip(arm_labels).enumerate() {
            self.place_table_target(label);
            if default_arm == Some(index) {
                self.code.place(default);
                self.flow_label(Construct::Otherwise, self.excerpt(arm.span));
            } else {
                self.flow_label(Construct::Arm, self.excerpt(arm.span));
            }
            self.statements_within(EnclosingConstruct::Switch { done }, &arm.body);
        }

        // With no default arm, a selector that fits no label skips all the arms.
        if default_arm.is_none() {
            self.place_table_target(default);
            self.flow_mark(Construct::Otherwise);
        }
        self.flow_mark(Construct::End);
    }

    /// Places a label that a table may hold. A table holds plain code addresses, and control that
    /// comes by one must not meet the probes that end the arm before. A jump keeps them apart.
    fn place_table_target(&mut self, label: CodeLabel) {
        if self.discipline.case != Dispatch::Chain && self.code.ends_in_probe() {
            self.jump(label);
        }
        self.code.place(label);
    }

    /// Emits the code that evaluates `selector` and jumps to the arm that has its value, or else to
    /// `default`. Gives a label for each arm, in order, for the caller to place.
    fn dispatch(
        &mut self,
        selector: &Expression,
        arms: &[Arm],
        default: CodeLabel,
    ) -> Vec<CodeLabel> {
        let arm_labels: Vec<CodeLabel> = arms.iter().map(|_| self.code.new_label()).collect();
        let mut ranges = Vec::new();
        for (arm, &label) in arms.iter().zip(&arm_labels) {
            // Each case label of the source is a range of ordinal numbers, which may be empty.
            for &(low, high) in &arm.labels {
                if low <= high {
                    ranges.push(CaseRange { low, high, arm: label });
                }
            }
        }

        // The setting that chooses between tests and tables is meant for statements that are
        // written in the source. One that a front end has made up is always a chain of tests.
        let is_written = arms.iter().any(Arm::is_written);
        let method = if is_written { self.discipline.case } else { Dispatch::Chain };

        self.register_scope(|this| {
            // The dispatch may test the selector many times, so it is evaluated once, into a
            // register if it is no constant.
            let value =
                this.with_common_subexpressions(&[selector], |this| this.stable_value(selector));
            let case =
                CaseDispatch { selector: value, selector_type: selector.ty, ranges, default };
            this.dispatch_by(method, &case);
        });
        arm_labels
    }

    /// Dispatches by `method`, or by a chain of tests if a table would be empty or too large.
    fn dispatch_by(&mut self, method: Dispatch, case: &CaseDispatch) {
        let Some((min, max)) = case.extremes() else {
            return self.chain_of_tests(case);
        };

        let labelled: i128 = case.ranges.iter().map(|range| length(range.low, range.high)).sum();
        match method {
            Dispatch::JumpTable if length(min, max) <= MAX_TABLE_ENTRIES => {
                self.jump_table(case, min, max);
            }
            Dispatch::HashTable if labelled <= MAX_TABLE_ENTRIES => {
                self.hash_table(case, next_prime(labelled as i64));
            }
            _ => self.chain_of_tests(case),
        }
    }

    fn chain_of_tests(&mut self, case: &CaseDispatch) {
        for range in &case.ranges {
            let next_test = self.code.new_label();
            if range.low == range.high {
                self.jump_if_selector(case, Relation::Equal, range.low, range.arm);
            } else {
                self.jump_if_selector(case, Relation::Less, range.low, next_test);
                self.jump_if_selector(case, Relation::LessOrEqual, range.high, range.arm);
            }
            self.code.place(next_test);
        }

        self.jump(case.default);
    }

    /// Dispatches through a table with an entry for each value from `min` to `max`.
    fn jump_table(&mut self, case: &CaseDispatch, min: i64, max: i64) {
        self.jump_if_selector(case, Relation::Less, min, case.default);
        self.jump_if_selector(case, Relation::Greater, max, case.default);

        let mut slots = Vec::new();
        for ordinal in min..=max {
            let range =
                case.ranges.iter().find(|range| (range.low..=range.high).contains(&ordinal));
            let target = range.map_or(case.default, |range| range.arm);
            slots.push(vec![self.case_entry(case, ordinal, target)]);
        }

        let target = self.consult_table(case, slots);
        self.emit(Instruction::JumpTo(target));
    }

    /// Dispatches through a table of `size` buckets. A value's hash is its remainder by that size.
    fn hash_table(&mut self, case: &CaseDispatch, size: i64) {
        let mut buckets = vec![Vec::new(); size as usize];
        for range in &case.ranges {
            for ordinal in range.low..=range.high {
                let entry = self.case_entry(case, ordinal, range.arm);
                buckets[ordinal.rem_euclid(size) as usize].push(entry);
            }
        }

        let target = self.consult_table(case, buckets);
        self.jump_if(target, Relation::Equal, Operand::NIL, case.default);
        self.emit(Instruction::JumpTo(target));
    }

    /// Jumps to `target` if the selector has this relation to the value with this ordinal number.
    fn jump_if_selector(
        &mut self,
        case: &CaseDispatch,
        relation: Relation,
        ordinal: i64,
        target: CodeLabel,
    ) {
        let value = self.program.types.value_of_ordinal(case.selector_type, ordinal);
        self.jump_if(case.selector, relation, Operand::Immediate(value), target);
    }

    /// An entry of a table. Until the pass ends, its target is the number of a label.
    fn case_entry(&self, case: &CaseDispatch, ordinal: i64, target: CodeLabel) -> CaseEntry {
        let types = &self.program.types;
        let value =
            types.format(case.selector_type, types.value_of_ordinal(case.selector_type, ordinal));
        CaseEntry { ordinal, value, target: target.0 }
    }

    /// Adds a table to the header, and loads the code address that it has for the selector.
    fn consult_table(&mut self, case: &CaseDispatch, slots: Vec<Vec<CaseEntry>>) -> Operand {
        let table = self.tables.case_tables.len() as u32;
        let kind = self.discipline.case;
        self.tables.case_tables.push(CaseTable { kind, at: self.code.here(), slots });

        let to = self.new_register();
        self.emit(Instruction::CaseLookup { to, table, key: case.selector });
        to.operand()
    }
}

/// How many values there are from `low` to `high`. That may be too many for an `i64`.
fn length(low: i64, high: i64) -> i128 {
    i128::from(high) - i128::from(low) + 1
}

/// The smallest prime that is no less than `min`.
fn next_prime(min: i64) -> i64 {
    let mut candidate = min.max(2);
    while (2..candidate).any(|factor| candidate % factor == 0) {
        candidate += 1;
    }
    candidate
}
