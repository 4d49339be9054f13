//! A list of what each expression reads, writes and calls, in which `order.rs` looks for doubts.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::{Checker, Operand};
use crate::front::c::tree;
use crate::ir::library::{Builtin, CFunction, MemoryOperation};
use crate::ir::program::{Expression, ExpressionKind, VariableId};
use crate::source::Span;
use crate::trace::RoutineId;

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
pub enum Subject {
    Variable(VariableId),
    /// The elements or the members of a variable, or what it points to.
    Contents(VariableId),
}

pub enum Access {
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
pub struct Unordered {
    /// Where the accesses of each start, and where those of the last end.
    pub bounds: Vec<usize>,
    pub operator: Operator,
    pub span: Span,
}

/// Everything that the program's expressions do, in the order of the text.
#[derive(Default)]
pub struct Accesses {
    pub list: Vec<Access>,
    pub bodies: HashMap<RoutineId, Range<usize>>,
    pub unordered: Vec<Unordered>,
    /// The variables whose address has been an argument.
    passed_by_address: HashSet<VariableId>,
    /// The number or pointer that each pointer was last aimed at, in the text so far.
    aliases: HashMap<VariableId, VariableId>,
    /// The member of each union variable that a kept pointer to a structure leads into.
    lent_members: HashMap<VariableId, u32>,
}

impl Subject {
    pub fn variable(self) -> VariableId {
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
        self.list.extend(root(whole).map(|root| Access::Read(self.within(root))));
    }

    /// What is reached by way of `root`: the variable that it is known to point to, or else its own
    /// contents.
    fn within(&self, root: VariableId) -> Subject {
        self.aliases.get(&root).map_or(Subject::Contents(root), |&target| Subject::Variable(target))
    }

    pub fn write(&mut self, place: &Expression) {
        let mut whole = place;
        while let ExpressionKind::Member { record: outer, .. }
        | ExpressionKind::Index { array: outer, .. } = &*whole.kind
        {
            whole = outer;
        }

        if let ExpressionKind::Variable(id) = *whole.kind {
            let is_whole = place.is_named_variable();
            self.list.push(Access::Write(if is_whole {
                Subject::Variable(id)
            } else {
                Subject::Contents(id)
            }));
        } else if let Some(pointer) = whole.kind.operands().next() {
            self.list.extend(root(pointer).map(|root| Access::Write(self.within(root))));
            if !is_address_of_variable(pointer) {
                self.list.push(Access::WriteThrough);
            }
        }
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

/// Whether a pointer is made here from the address of a variable, and is not read from memory.
fn is_address_of_variable(pointer: &Expression) -> bool {
    match &*pointer.kind {
        ExpressionKind::AddressOf(object) => root(object).is_some(),
        ExpressionKind::Library(Builtin::Memory(_), operands) => {
            operands.first().is_some_and(is_address_of_variable)
        }
        _ => false,
    }
}

/// `p`, if `pointer` is `&*p`, as what a reference passes on is.
fn simplified(pointer: &Expression) -> &Expression {
    match &*pointer.kind {
        ExpressionKind::AddressOf(place) if let ExpressionKind::Deref(inner) = &*place.kind => {
            inner
        }
        _ => pointer,
    }
}

/// The union variable that a pointer is taken from, and which of its members.
fn union_member(mut pointer: &Expression) -> Option<(VariableId, u32)> {
    loop {
        if let ExpressionKind::Library(Builtin::Memory(MemoryOperation::Select { member, .. }), _) =
            *pointer.kind
        {
            return Some((root(pointer)?, member));
        }
        pointer = pointer.kind.operands().next()?;
    }
}

impl<'t> Checker<'t> {
    /// Takes note that `value` is stored in `place`, which may then be another way to a variable.
    pub(super) fn note_store(&mut self, place: &Expression, value: &Expression) {
        let ExpressionKind::Variable(pointer) = *place.kind else { return };
        if !self.ir.is_pointer(place.ty) {
            return;
        }

        let is_scalar =
            |id: &VariableId| self.ir.types.is_scalar(self.ir[id.owner].variables[id.index].ty);
        let target = match *value.kind {
            ExpressionKind::Variable(other) => self.accesses.aliases.get(&other).copied(),
            _ => root(value).filter(|id| is_address_of_variable(value) && is_scalar(id)),
        };
        match target {
            Some(target) => self.accesses.aliases.insert(pointer, target),
            None => self.accesses.aliases.remove(&pointer),
        };

        // A pointer to a number in a union counts bytes, but one to a structure holds on to cells.
        if let ExpressionKind::Library(
            Builtin::Memory(MemoryOperation::Point { .. } | MemoryOperation::Advance(_)),
            _,
        ) = *value.kind
            && let Some((union, member)) = union_member(value)
        {
            self.accesses.lent_members.insert(union, member);
        }
    }

    /// Warns if `selection` puts a member of a union into use while a pointer leads into another.
    pub(super) fn note_selection(&mut self, selection: &Expression) {
        if let Some((union, member)) = union_member(selection)
            && self.accesses.lent_members.get(&union).is_some_and(|&lent| lent != member)
        {
            self.accesses.lent_members.remove(&union);
            let message = "a pointer to a structure in this union reads wrongly while another member is in use";
            self.ir.warn(
                selection.span,
                message,
                "name the member each time, and keep no pointer to it",
            );
        }
    }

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
            let argument = simplified(argument);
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
                self.accesses.within(root)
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
}
