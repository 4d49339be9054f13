//! Warns where the result may depend on an order of evaluation that C leaves open.
//!
//! We evaluate from left to right, and gcc evaluates arguments from right to left. So the checker
//! keeps a list of what each expression reads, writes and calls. Once it knows what every function
//! does, it looks for two operands of which one changes what the other uses.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::{Checker, Operand};
use crate::front::c::tree;
use crate::ir::library::{Builtin, CFunction, MemoryOperation};
use crate::ir::program::{Expression, ExpressionKind, Storage, VariableId};
use crate::settings::Mode;
use crate::source::Span;
use crate::trace::RoutineId;

/// The search stops after it has looked at this many accesses, so that it stays quick on any text.
const MAX_WORK: usize = 2_000_000;

/// What a call may run.
#[derive(Clone, Copy)]
pub enum Callee {
    Routine(RoutineId),
    /// A function of the library that writes through its pointers.
    Writer,
    /// A function of the library that reads input, prints, or keeps a state as `rand` does.
    Stateful,
    /// One that changes nothing, or that a pointer leads to.
    Other,
}

impl From<Option<RoutineId>> for Callee {
    fn from(routine: Option<RoutineId>) -> Self {
        routine.map_or(Self::Other, Self::Routine)
    }
}

impl Callee {
    pub fn of_library(name: &str) -> Self {
        let works_on_memory = ["str", "mem", "sprintf", "snprintf", "sscanf", "qsort", "bsearch"];
        if !CFunction::named(name).is_some_and(CFunction::has_effects) || name.contains("dup") {
            Self::Other
        } else if name != "strtok" && works_on_memory.iter().any(|start| name.starts_with(start)) {
            Self::Writer
        } else {
            Self::Stateful
        }
    }
}

/// Something that can be read and changed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Subject {
    Variable(VariableId),
    /// The elements or the members of a variable, or what it points to.
    Contents(VariableId),
}

enum Access {
    Read(Subject),
    Write(Subject),
    /// A write through a pointer.
    WriteThrough,
    /// A call, with what its arguments point to.
    Call(Callee, Vec<Subject>),
}

/// What some operands are the operands of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Call,
    Assignment,
    Other,
}

/// Operands that C may evaluate in any order.
struct Unordered {
    /// Where the accesses of each start, and where those of the last end.
    bounds: Vec<usize>,
    operator: Operator,
    span: Span,
}

/// Everything that the program's expressions do, in the order of the text.
#[derive(Default)]
pub struct Accesses {
    list: Vec<Access>,
    bodies: HashMap<RoutineId, Range<usize>>,
    unordered: Vec<Unordered>,
    /// The variables whose address has been an argument.
    passed_by_address: HashSet<VariableId>,
}

/// What some code may do.
#[derive(Default)]
struct Summary {
    reads: HashSet<Subject>,
    writes: HashSet<Subject>,
    writes_through_pointers: bool,
    is_stateful: bool,
}

impl Subject {
    fn variable(self) -> VariableId {
        match self {
            Self::Variable(variable) | Self::Contents(variable) => variable,
        }
    }
}

impl Accesses {
    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn read(&mut self, variable: VariableId) {
        self.list.push(Access::Read(Subject::Variable(variable)));
    }

    /// Takes note that an element or a member of `whole` is used, or what it points to.
    pub fn read_within(&mut self, whole: &Expression) {
        self.list.extend(root(whole).map(|root| Access::Read(Subject::Contents(root))));
    }

    pub fn write(&mut self, place: &Expression) {
        let mut whole = place;
        while let ExpressionKind::Member { record: outer, .. }
        | ExpressionKind::Index { array: outer, .. } = &*whole.kind
        {
            whole = outer;
        }

        self.list.push(match *whole.kind {
            ExpressionKind::Variable(id) if place.is_named_variable() => {
                Access::Write(Subject::Variable(id))
            }
            ExpressionKind::Variable(id) => Access::Write(Subject::Contents(id)),
            _ => Access::WriteThrough,
        });
    }

    /// Whether the address of `variable` has been an argument, in the text so far.
    pub fn is_passed_by_address(&self, variable: VariableId) -> bool {
        self.passed_by_address.contains(&variable)
    }

    /// Whether any expression uses `variable`.
    pub fn mentions(&self, variable: VariableId) -> bool {
        self.list
            .iter()
            .any(|access| matches!(access, Access::Read(read) if read.variable() == variable))
    }

    /// Takes note that the accesses from `first` on are those of the body of `routine`.
    pub fn end_function(&mut self, routine: RoutineId, first: usize) {
        self.bodies.insert(routine, first..self.list.len());
    }
}

/// The variable that a pointer or a place is taken from, as `s` is for `&s.top` and for `s + 1`.
fn root(mut expression: &Expression) -> Option<VariableId> {
    loop {
        match &*expression.kind {
            ExpressionKind::Variable(variable) => return Some(*variable),
            // What one member points to is seldom what another does.
            ExpressionKind::Deref(_) => return None,
            kind => expression = kind.operands().next()?,
        }
    }
}

impl<'t> Checker<'t> {
    /// Checks two operands that C may evaluate in either order.
    pub(super) fn unordered(
        &mut self,
        operator: Operator,
        operands: [&'t tree::Expression; 2],
        span: Span,
    ) -> [Operand; 2] {
        if let Some(operands) = self.operands_typed_by_each_other(operands) {
            return operands;
        }

        let mut bounds = vec![self.accesses.len()];
        let operands = operands.map(|operand| {
            let operand = self.expression(operand);
            bounds.push(self.accesses.len());
            operand
        });

        if operands.iter().any(|operand| operand.code.has_call) && !self.is_unevaluated {
            self.accesses.unordered.push(Unordered { bounds, operator, span });
        }
        operands
    }

    /// Takes note of a call. `bounds` divide the accesses of its arguments, if it evaluates those.
    pub(super) fn note_call(
        &mut self,
        callee: Callee,
        bounds: Option<Vec<usize>>,
        arguments: &[Expression],
        span: Span,
    ) {
        let mut pointed_to = Vec::new();
        for argument in arguments.iter().filter(|argument| self.ir.is_pointer(argument.ty)) {
            let Some(root) = root(argument) else { continue };
            let ty = self.ir[root.owner].variables[root.index].ty;
            let is_address = matches!(
                *argument.kind,
                ExpressionKind::Library(Builtin::Memory(MemoryOperation::Point { .. }), _)
                    | ExpressionKind::AddressOf(_)
            );
            if is_address {
                self.accesses.passed_by_address.insert(root);
            }
            let is_whole = is_address && self.ir.types.is_scalar(ty);
            pointed_to.push(if is_whole {
                Subject::Variable(root)
            } else {
                Subject::Contents(root)
            });
        }
        self.accesses.list.push(Access::Call(callee, pointed_to));

        if let Some(bounds) = bounds
            && arguments.len() > 1
            && arguments.iter().any(|argument| argument.has_call)
            && self.settings.given("argument-order").is_none()
        {
            self.accesses.unordered.push(Unordered { bounds, operator: Operator::Call, span });
        }
    }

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

        let reason =
            match self.first_name(summaries.iter().flat_map(|it| &it.writes).filter(is_shared)) {
                Some(name) => format!("one of them may change {name}, which another uses"),
                None if summaries.iter().filter(|it| it.is_stateful).count() > 1 => {
                    "more than one of them reads, prints or calls rand".to_owned()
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
                Access::Call(..) | Access::WriteThrough => {}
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
