//! Common subexpressions: one that a statement repeats is computed once, and kept in a register.
//!
//! They are found by *value numbering*. Two expressions get the same number if they apply the same
//! operation to operands with the same numbers, and a number that is met twice is worth keeping.
//!
//! A kept value is of use only until the next write, call or join of paths, which ends the
//! assembler's current *region*. So it never has to be saved, and its register lies past those that
//! are taken and freed like a stack.

use std::collections::{HashMap, HashSet};
use std::mem;

use super::generator::Generator;
use super::instruction::{Operand, Register};
use crate::ir::arithmetic::Binary;
use crate::ir::program::{Expression, ExpressionKind};
use crate::trace::Types;

/// If a statement has more than this many, the rest are computed each time.
const MAX_COMMON_SUBEXPRESSIONS: usize = 16;

/// The number that all equal expressions have.
type ValueNumber = usize;

/// Identifies one node of an expression tree, by its address. It is never dereferenced.
type NodeId = *const ExpressionKind;

fn node_id(expression: &Expression) -> NodeId {
    &raw const *expression.kind
}

/// The common subexpressions of the current statement.
#[derive(Default)]
pub struct CommonSubexpressions {
    /// For each node that is an occurrence of one, which one it is.
    occurrences: HashMap<NodeId, usize>,
    /// For each one, the region of code in which it was last computed.
    computed_in: Vec<Option<u64>>,
}

impl CommonSubexpressions {
    /// Finds those of `expressions`, which are evaluated in order.
    fn find(expressions: &[&Expression], types: &Types) -> Self {
        // Few statements have two computations that could be equal, and only those are numbered.
        let computations: usize = expressions.iter().copied().map(count_computations).sum();
        if computations < 2 {
            return Self::default();
        }

        let mut numbering = ValueNumbering::default();
        for expression in expressions {
            numbering.number(expression);
        }
        for expression in expressions {
            numbering.find_repeats(expression, types);
        }

        let mut occurrences = HashMap::new();
        for (&node, number) in &numbering.numbers {
            if let Some(index) = numbering.repeated.iter().position(|repeated| repeated == number) {
                occurrences.insert(node, index);
            }
        }
        Self { occurrences, computed_in: vec![None; numbering.repeated.len()] }
    }
}

impl Generator<'_> {
    /// Runs `emit`, which evaluates `expressions` in order, so that it computes once what they
    /// repeat.
    pub fn with_common_subexpressions<T>(
        &mut self,
        expressions: &[&Expression],
        emit: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let found = CommonSubexpressions::find(expressions, &self.program.types);
        let outer = mem::replace(&mut self.subexpressions, found);
        let result = emit(self);
        self.subexpressions = outer;
        result
    }

    pub fn is_common_subexpression(&self, expression: &Expression) -> bool {
        self.subexpressions.occurrences.contains_key(&node_id(expression))
    }

    /// If `expression` is a common subexpression, gives its register, after code to compute it if
    /// the register does not hold it yet.
    pub fn common_subexpression(&mut self, expression: &Expression) -> Option<Operand> {
        let index = *self.subexpressions.occurrences.get(&node_id(expression))?;

        // The pass before has found how many registers this routine takes and frees like a stack.
        let number = self.previous_pass_needs.frames[self.current.index()].registers + index as u16;
        self.max_registers = self.max_registers.max(number + 1);
        let register = Register::scratch(number).operand();

        if self.subexpressions.computed_in[index] != Some(self.code.region()) {
            let value = self.register_scope(|this| this.compute(expression, Some(register)));
            self.assign(register, value);
            self.code.comment(self.excerpt(expression.span));
            self.subexpressions.computed_in[index] = Some(self.code.region());
        }
        Some(register)
    }
}

/// What makes two expressions equal.
#[derive(PartialEq, Eq, Hash)]
struct ValueKey {
    operation: String,
    type_index: u32,
    operands: Vec<ValueNumber>,
}

#[derive(Default)]
struct ValueNumbering {
    table: HashMap<ValueKey, ValueNumber>,
    /// The number of each node that has one.
    numbers: HashMap<NodeId, ValueNumber>,
    /// The values that have been computed since the last call.
    available: HashSet<ValueNumber>,
    /// The values that were needed again while available, in the order found.
    repeated: Vec<ValueNumber>,
}

impl ValueNumbering {
    /// Numbers an expression and all within it. It gets no number if its value may differ each
    /// time.
    fn number(&mut self, expression: &Expression) -> Option<ValueNumber> {
        // Every child is numbered, even after one that gets no number.
        let children: Vec<Option<ValueNumber>> =
            children(expression).into_iter().map(|child| self.number(child)).collect();
        let mut operands: Vec<ValueNumber> = children.into_iter().collect::<Option<_>>()?;
        let operation = pure_operation(expression)?;

        // `a + b` and `b + a` are equal.
        if let ExpressionKind::Binary(Binary::Add | Binary::Multiply, left, right) =
            &*expression.kind
            && left.ty == right.ty
        {
            operands.sort_unstable();
        }

        let key = ValueKey { operation, type_index: expression.ty.0, operands };
        let next_number = self.table.len();
        let number = *self.table.entry(key).or_insert(next_number);
        self.numbers.insert(node_id(expression), number);
        Some(number)
    }

    /// Goes through an expression in the order of evaluation, and adds to `repeated` each value
    /// that is needed again while it is `available`: computed already, with no call since.
    ///
    /// The expression must have been numbered first, so that equal expressions have equal numbers.
    fn find_repeats(&mut self, expression: &Expression, types: &Types) {
        // Keeping a value pays only if it costs an instruction, and it must fit in a register.
        let is_worth_keeping = is_computation(expression) && types.is_scalar(expression.ty);
        let number =
            if is_worth_keeping { self.numbers.get(&node_id(expression)).copied() } else { None };

        // What is within a repeat is not evaluated again, so it is not visited.
        if let Some(number) = number
            && self.available.contains(&number)
        {
            if self.repeated.len() < MAX_COMMON_SUBEXPRESSIONS && !self.repeated.contains(&number) {
                self.repeated.push(number);
            }
            return;
        }

        let children = children(expression);
        for child in &children {
            self.find_repeats(child, types);
        }
        if let Some(number) = number {
            self.available.insert(number);
        }

        // A call, or the statements of a sequence, may change any variable. A leaf makes a call if
        // it is a parameter whose argument is evaluated when it is used, as by name.
        if expression.kind.has_effects() || (expression.has_call && children.is_empty()) {
            self.available.clear();
        }
    }
}

/// A name for what an expression does to its children, if the result depends on nothing else.
fn pure_operation(expression: &Expression) -> Option<String> {
    if expression.has_call {
        return None;
    }

    Some(match &*expression.kind {
        ExpressionKind::Constant(value) => format!("{value:?}"),
        ExpressionKind::Variable(id) => format!("{id:?}"),
        ExpressionKind::Free(name) => format!("free {name}"),
        ExpressionKind::Member { offset, .. } => format!(".{offset}"),
        ExpressionKind::Index { .. } | ExpressionKind::Element { .. } => "[]".into(),
        ExpressionKind::Deref(_) => "^".into(),
        ExpressionKind::AddressOf(_) => "@".into(),
        ExpressionKind::RangeCheck(_) => "narrow".into(),
        ExpressionKind::Unary(operation, _) => format!("{operation:?}"),
        ExpressionKind::Binary(operation, ..) => format!("{operation:?}"),
        ExpressionKind::Library(function, _) if function.is_pure() => format!("{function:?}"),
        _ => return None,
    })
}

/// Whether an expression costs an instruction of its own, which a repeat could save.
fn is_computation(expression: &Expression) -> bool {
    match &*expression.kind {
        ExpressionKind::Binary(..) | ExpressionKind::Unary(..) | ExpressionKind::Element { .. } => {
            true
        }
        ExpressionKind::RangeCheck(inner) => matches!(*inner.kind, ExpressionKind::Binary(..)),
        ExpressionKind::Index { subscript, .. } => subscript.constant().is_none(),
        ExpressionKind::Library(function, _) => function.is_pure(),
        _ => false,
    }
}

/// How many computations there are in an expression, itself included.
fn count_computations(expression: &Expression) -> usize {
    let within: usize = children(expression).into_iter().map(count_computations).sum();
    if is_computation(expression) { within + 1 } else { within }
}

/// The operands of an expression, or the arguments of a call.
fn children(expression: &Expression) -> Vec<&Expression> {
    match &*expression.kind {
        ExpressionKind::Call(call) => call.arguments.iter().collect(),
        kind => kind.operands().collect(),
    }
}
