//! Warns where the result may depend on an order of evaluation that C leaves open.
//!
//! We evaluate from left to right, and gcc evaluates arguments from right to left. Once the checker
//! knows what every function does, it looks for two operands of which one changes what the other uses.

use super::Checker;
use super::accesses::{Access, Callee, Operator, Subject, Unordered};
use crate::ir::program::{Storage, VariableId};
use crate::settings::Mode;
use crate::trace::RoutineId;
use std::collections::HashSet;
use std::ops::Range;

/// The search stops after it has looked at this many accesses, so that it stays quick on any text.
const MAX_WORK: usize = 2_000_000;

/// What some code may do.
#[derive(Default)]
struct Summary {
    reads: HashSet<Subject>,
    writes: HashSet<Subject>,
    writes_through_pointers: bool,
    is_stateful: bool,
}

impl Checker<'_> {
    pub(super) fn warn_of_order(&mut self) {
        let mut work = 0;
        for Unordered { bounds, operator, span } in std::mem::take(&mut self.accesses.unordered) {
            let ranges: Vec<Range<usize>> =
                bounds.windows(2).map(|pair| pair[0]..pair[1]).collect();
            let warning = match ranges.as_slice() {
                _ if work > MAX_WORK => break,
                [left, right] if operator != Operator::Call => {
                    self.doubt_of_operands(operator, left, right, &mut work)
                }
                _ => self.doubt_of_arguments(&ranges, &mut work),
            };

            if let Some((message, hint)) = warning {
                self.ir.warn(span, message, hint);
            }
        }
    }

    /// A message and a hint, if one of these arguments may change what another uses.
    fn doubt_of_arguments(
        &self,
        arguments: &[Range<usize>],
        work: &mut usize,
    ) -> Option<(String, &'static str)> {
        let summaries: Vec<Summary> =
            arguments.iter().map(|range| self.summary(range, true, work)).collect();
        let is_shared = |subject: &&Subject| {
            let mut users = summaries
                .iter()
                .filter(|it| it.reads.contains(subject) || it.writes.contains(subject));
            users.nth(1).is_some()
        };

        let reason = match self
            .first_name(summaries.iter().flat_map(|it| &it.writes).filter(is_shared))
        {
            Some(name) => format!("one of them may change {name}, which another uses"),
            None if summaries.iter().filter(|it| it.is_stateful).count() > 1 => {
                "more than one of them reads, prints or calls rand".to_owned()
            }
            None if may_alias(&summaries) => {
                "one of them writes through a pointer while another reads through one".to_owned()
            }
            None => return None,
        };
        let hint = "they are evaluated from the left here; --argument-order right-to-left does as gcc usually does";
        Some((format!("C leaves the order of these arguments open, and {reason}"), hint))
    }

    /// A message and a hint, if one of two operands changes a variable that the other reads.
    fn doubt_of_operands(
        &self,
        operator: Operator,
        left: &Range<usize>,
        right: &Range<usize>,
        work: &mut usize,
    ) -> Option<(String, &'static str)> {
        const HINT: &str = "make the change in a statement of its own";
        let is_variable = |subject: &&Subject| matches!(subject, Subject::Variable(_));

        let [on_left, on_right] = [left, right].map(|range| self.summary(range, false, work));
        let shared = on_left
            .writes
            .intersection(&on_right.reads)
            .chain(on_right.writes.intersection(&on_left.reads));
        if let Some(name) = self.first_name(shared.filter(is_variable)) {
            let message = format!(
                "this changes {name} and uses it elsewhere too, which is undefined behaviour"
            );
            return Some((message, HINT));
        }

        // gcc too makes two calls from left to right, but it may read a variable after both.
        let has_call =
            self.accesses.list[left.clone()].iter().any(|it| matches!(it, Access::Call(..)));
        if operator == Operator::Assignment || has_call {
            return None;
        }
        let with_calls = self.summary(right, true, work);
        let name =
            self.first_name(with_calls.writes.intersection(&on_left.reads).filter(is_variable))?;
        let message = format!(
            "{name} is read here before a call that may change it, and gcc may read it afterwards"
        );
        Some((message, HINT))
    }

    /// The name of the one of these that is declared first.
    fn first_name<'s>(&self, subjects: impl Iterator<Item = &'s Subject>) -> Option<&str> {
        let variables = subjects.map(|subject| subject.variable());
        let first = variables.min_by_key(|variable| (variable.owner, variable.index))?;
        Some(&self.ir[first.owner].variables[first.index].name)
    }

    /// What the accesses in `range` do, and if `follows_calls` the functions that they call too.
    fn summary(&self, range: &Range<usize>, follows_calls: bool, work: &mut usize) -> Summary {
        let mut summary = Summary::default();
        *work += range.len();

        for access in &self.accesses.list[range.clone()] {
            match access {
                Access::Read(subject) => _ = summary.reads.insert(*subject),
                Access::Write(subject) => _ = summary.writes.insert(*subject),
                Access::Call(callee, pointed_to) if follows_calls && *work <= MAX_WORK => {
                    let called = self.summary_of_call(*callee, work);
                    summary.reads.extend(called.reads.iter().chain(pointed_to));
                    summary.writes.extend(called.writes);
                    summary.is_stateful |= called.is_stateful;
                    if called.writes_through_pointers {
                        summary.writes.extend(pointed_to);
                    }
                }
                Access::WriteThrough => summary.writes_through_pointers = true,
                Access::Call(..) => {}
            }
        }
        summary
    }

    /// What a call may do that its caller can see.
    fn summary_of_call(&self, callee: Callee, work: &mut usize) -> Summary {
        let outlives_call = |subject: &Subject| {
            let VariableId { owner, index } = subject.variable();
            owner == RoutineId::MAIN || self.ir[owner].variables[index].storage != Storage::Record
        };

        let is_reference = |variable: &VariableId| {
            self.ir[variable.owner].variables[variable.index].mode == Some(Mode::Reference)
        };

        let mut summary = Summary::default();
        let mut visited = HashSet::new();
        let mut pending = vec![callee];
        while let Some(callee) = pending.pop() {
            let body = match callee {
                Callee::Routine(routine) if visited.insert(routine) => {
                    self.accesses.bodies.get(&routine).cloned()
                }
                _ => None,
            };
            summary.writes_through_pointers |= matches!(callee, Callee::Writer);
            summary.is_stateful |= matches!(callee, Callee::Stateful);

            for access in &self.accesses.list[body.unwrap_or_default()] {
                *work += 1;
                match access {
                    Access::Read(subject) if outlives_call(subject) => {
                        _ = summary.reads.insert(*subject)
                    }
                    Access::Write(subject) if outlives_call(subject) => {
                        _ = summary.writes.insert(*subject)
                    }
                    Access::Write(subject) if is_reference(&subject.variable()) => {
                        summary.writes_through_pointers = true
                    }
                    Access::WriteThrough => summary.writes_through_pointers = true,
                    Access::Call(callee, _) => pending.push(*callee),
                    Access::Read(_) | Access::Write(_) => {}
                }
            }
        }
        summary
    }
}

/// Whether one operand itself writes through a pointer, and another reads an element or follows one.
fn may_alias(operands: &[Summary]) -> bool {
    let Some(writer) = operands.iter().position(|operand| operand.writes_through_pointers) else {
        return false;
    };
    let mut others = operands.iter().enumerate().filter(|&(index, _)| index != writer);
    others.any(|(_, other)| other.reads.iter().any(|read| matches!(read, Subject::Contents(_))))
}
