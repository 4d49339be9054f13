//! Warns where the result may depend on an order of evaluation that C leaves open.
//!
//! We evaluate from left to right, and gcc evaluates arguments from right to left. So the checker
//! keeps a list of what each expression reads, writes and calls. Once it knows what every function
//! does, it looks for two operands of which one changes what the other uses.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::{Checker, Operand};
use crate::front::c::tree;
use crate::ir::library::CFunction;
use crate::ir::program::{Expression, ExpressionKind, Storage, VariableId};
use crate::settings::Mode;
use crate::source::Span;
use crate::trace::{RoutineId, RoutineKind};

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

enum Access {
    Read(VariableId),
    Write(VariableId),
    /// A write through a pointer.
    WriteThrough,
    /// A call, with the variables that its arguments point into or through.
    Call(Callee, Vec<VariableId>),
}

/// Operands that C may evaluate in any order.
struct Unordered {
    /// Where the accesses of each start, and where those of the last end.
    bounds: Vec<usize>,
    are_arguments: bool,
    span: Span,
}

/// Everything that the program's expressions do, in the order of the text.
#[derive(Default)]
pub struct Accesses {
    list: Vec<Access>,
    bodies: HashMap<RoutineId, Range<usize>>,
    unordered: Vec<Unordered>,
}

/// What some code may do, with all that it calls.
#[derive(Default)]
struct Summary {
    reads: HashSet<VariableId>,
    writes: HashSet<VariableId>,
    writes_through_pointers: bool,
    is_stateful: bool,
}

impl Accesses {
    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn read(&mut self, variable: VariableId) {
        self.list.push(Access::Read(variable));
    }

    pub fn write(&mut self, mut place: &Expression) {
        while let ExpressionKind::Member { record: whole, .. }
        | ExpressionKind::Index { array: whole, .. } = &*place.kind
        {
            place = whole;
        }
        self.list.push(match *place.kind {
            ExpressionKind::Variable(variable) => Access::Write(variable),
            _ => Access::WriteThrough,
        });
    }

    /// Whether any expression uses `variable`.
    pub fn mentions(&self, variable: VariableId) -> bool {
        self.list.iter().any(|access| matches!(access, Access::Read(read) if *read == variable))
    }

    /// Takes note that the accesses from `first` on are those of the body of `routine`.
    pub fn end_function(&mut self, routine: RoutineId, first: usize) {
        self.bodies.insert(routine, first..self.list.len());
    }
}

/// The variable that a pointer is taken from, as `s` is for `&s.top` and for `s + 1`.
fn root_of_pointer(mut pointer: &Expression) -> Option<VariableId> {
    loop {
        match &*pointer.kind {
            ExpressionKind::Variable(variable) => return Some(*variable),
            // What one member points to is seldom what another does.
            ExpressionKind::Deref(_) => return None,
            kind => pointer = kind.operands().next()?,
        }
    }
}

impl<'t> Checker<'t> {
    /// Checks two operands that C may evaluate in either order.
    pub(super) fn unordered(
        &mut self,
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

        if operands.iter().any(|operand| operand.code.has_call) {
            self.accesses.unordered.push(Unordered { bounds, are_arguments: false, span });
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
        let pointers = arguments.iter().filter(|argument| self.ir.is_pointer(argument.ty));
        let roots = pointers.filter_map(root_of_pointer).collect();
        self.accesses.list.push(Access::Call(callee, roots));

        if let Some(bounds) = bounds
            && arguments.len() > 1
            && arguments.iter().any(|argument| argument.has_call)
            && self.settings.given("argument-order").is_none()
        {
            self.accesses.unordered.push(Unordered { bounds, are_arguments: true, span });
        }
    }

    pub(super) fn warn_of_order(&mut self) {
        let mut work = 0;
        for Unordered { bounds, are_arguments, span } in
            std::mem::take(&mut self.accesses.unordered)
        {
            if work > MAX_WORK {
                break;
            }

            // gcc too makes the calls in two operands from left to right, so only arguments look
            // into the functions that they call.
            let ranges = bounds.windows(2).map(|pair| pair[0]..pair[1]);
            let summaries: Vec<Summary> =
                ranges.map(|range| self.summary(range, are_arguments, &mut work)).collect();
            let Some(subject) = self.conflict(&summaries) else { continue };

            if are_arguments {
                let message = format!(
                    "the order of these arguments may matter to {subject}, and C leaves it open"
                );
                let hint = "they are evaluated from the left here; --argument-order right-to-left does as gcc usually does";
                self.ir.warn(span, message, hint);
            } else {
                let message = format!(
                    "this changes {subject} and uses it elsewhere too, which is undefined behaviour"
                );
                self.ir.warn(span, message, "make the change in a statement of its own");
            }
        }
    }

    /// What one of these operands changes and another uses, if anything.
    fn conflict(&self, operands: &[Summary]) -> Option<String> {
        if operands.iter().filter(|operand| operand.is_stateful).count() > 1 {
            return Some("what is read, printed or drawn at random".into());
        }

        let changed = operands.iter().flat_map(|operand| &operand.writes);
        let is_shared = |variable: &&VariableId| {
            operands.iter().filter(|it| it.reads.contains(variable)).count() > 1
        };
        let variable =
            changed.filter(is_shared).min_by_key(|variable| (variable.owner, variable.index))?;
        Some(self.ir[variable.owner].variables[variable.index].name.clone())
    }

    /// What the accesses in `range` do, and if `follows_calls` the functions that they call too.
    fn summary(&self, range: Range<usize>, follows_calls: bool, work: &mut usize) -> Summary {
        let mut summary = Summary::default();
        *work += range.len();

        for access in &self.accesses.list[range] {
            match access {
                Access::Read(variable) => _ = summary.reads.insert(*variable),
                Access::Write(variable) => _ = summary.writes.insert(*variable),
                Access::Call(callee, pointed_to) if follows_calls && *work <= MAX_WORK => {
                    let called = self.summary_of_call(*callee, work);
                    summary.reads.extend(called.reads);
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
        let outlives_call = |variable: &VariableId| {
            self.ir[variable.owner].kind == RoutineKind::Program
                || self.ir[variable.owner].variables[variable.index].storage != Storage::Record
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
                    Access::Read(variable) if outlives_call(variable) => {
                        _ = summary.reads.insert(*variable)
                    }
                    Access::Write(variable) if outlives_call(variable) => {
                        _ = summary.writes.insert(*variable)
                    }
                    Access::Write(variable) if is_reference(variable) => {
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
