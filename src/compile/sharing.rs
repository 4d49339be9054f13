//! Common subexpressions: one that a statement repeats is computed once, and kept in a register.
//!
//! A value is of use only until the next write, call or join of paths, so it never has to be saved,
//! and its register lies past those that are taken and freed like a stack.

use std::collections::{HashMap, HashSet};

use super::generator::Generator;
use super::instruction::{Operand, Register};
use crate::ir::arithmetic::Binary;
use crate::ir::program::{Expression, ExpressionKind};

/// More than this many in one statement are computed each time.
const MAX_SHARED: usize = 16;

/// Equal expressions have one number.
type Number = usize;

#[derive(Default)]
pub struct Shared {
    /// The expressions that are worth keeping, by their address, each with its place in `kept`.
    repeated: HashMap<*const ExpressionKind, usize>,
    /// For each, the stretch of code in which it was last computed.
    kept: Vec<Option<u64>>,
}

#[derive(Default)]
struct Numbering {
    known: HashMap<(String, Vec<Number>), Number>,
    of: HashMap<*const ExpressionKind, Number>,
    /// Those met since the last call.
    seen: HashSet<Number>,
    repeated: Vec<Number>,
}

/// Whether it costs an instruction.
fn is_computed(expression: &Expression) -> bool {
    match &*expression.kind {
        ExpressionKind::Binary(..) | ExpressionKind::Unary(..) | ExpressionKind::Element { .. } => {
            true
        }
        ExpressionKind::Narrow(inner) => matches!(*inner.kind, ExpressionKind::Binary(..)),
        ExpressionKind::Index { subscript, .. } => subscript.constant().is_none(),
        ExpressionKind::Library(function, _) => function.is_pure(),
        _ => false,
    }
}

fn parts(expression: &Expression) -> Vec<&Expression> {
    match &*expression.kind {
        ExpressionKind::Call(call) => call.arguments.iter().collect(),
        kind => kind.operands().collect(),
    }
}

impl Numbering {
    /// `None` if it may have another value each time.
    fn number(&mut self, expression: &Expression) -> Option<Number> {
        let operands: Vec<_> =
            parts(expression).into_iter().map(|part| self.number(part)).collect();
        let mut operands: Vec<Number> = operands.into_iter().collect::<Option<_>>()?;
        let name = match &*expression.kind {
            _ if expression.has_call => return None,
            ExpressionKind::Constant(value) => format!("{value:?}"),
            ExpressionKind::Variable(id) => format!("{id:?}"),
            ExpressionKind::Free(name) => format!("free {name}"),
            ExpressionKind::Member { offset, .. } => format!(".{offset}"),
            ExpressionKind::Index { .. } | ExpressionKind::Element { .. } => "[]".into(),
            ExpressionKind::Deref(_) => "^".into(),
            ExpressionKind::AddressOf(_) => "@".into(),
            ExpressionKind::Narrow(_) => "narrow".into(),
            ExpressionKind::Unary(operation, _) => format!("{operation:?}"),
            ExpressionKind::Library(function, _) if function.is_pure() => format!("{function:?}"),
            ExpressionKind::Binary(operation, left, right) => {
                if matches!(operation, Binary::Add | Binary::Multiply) && left.ty == right.ty {
                    operands.sort_unstable();
                }
                format!("{operation:?}")
            }
            _ => return None,
        };
        let next = self.known.len();
        let number =
            *self.known.entry((format!("{name} {}", expression.ty.0), operands)).or_insert(next);
        self.of.insert(&raw const *expression.kind, number);
        Some(number)
    }

    /// Goes through it in the order of evaluation. What is within a repetition is not evaluated again.
    fn visit(&mut self, expression: &Expression, is_value: &dyn Fn(&Expression) -> bool) {
        let number =
            self.of.get(&(&raw const *expression.kind)).copied().filter(|_| is_value(expression));
        if let Some(number) = number.filter(|number| self.seen.contains(number)) {
            let has_room = self.repeated.len() < MAX_SHARED && !self.repeated.contains(&number);
            return self.repeated.extend(has_room.then_some(number));
        }
        let parts = parts(expression);
        parts.iter().for_each(|part| self.visit(part, is_value));
        self.seen.extend(number);
        let is_call =
            matches!(*expression.kind, ExpressionKind::Call(_) | ExpressionKind::After(..));
        if is_call || expression.has_call && parts.is_empty() {
            self.seen.clear();
        }
    }
}

/// Whether two of its parts could be the same computation. Few statements pass, and only those are numbered.
fn count_computed(expression: &Expression) -> usize {
    usize::from(is_computed(expression))
        + parts(expression).into_iter().map(count_computed).sum::<usize>()
}

impl Generator<'_> {
    /// Runs `emit`, which evaluates `values` in order.
    pub fn sharing<'e, T>(
        &mut self,
        values: impl IntoIterator<Item = &'e Expression>,
        emit: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let (values, mut numbering): (Vec<&Expression>, _) =
            (values.into_iter().collect(), Numbering::default());
        if values.iter().map(|value| count_computed(value)).sum::<usize>() > 1 {
            let is_value =
                |value: &Expression| is_computed(value) && self.program.types.is_scalar(value.ty);
            values.iter().for_each(|value| _ = numbering.number(value));
            values.iter().for_each(|value| numbering.visit(value, &is_value));
        }
        let place = |(&at, number): (_, &Number)| {
            Some((at, numbering.repeated.iter().position(|own| own == number)?))
        };
        let own = Shared {
            repeated: numbering.of.iter().filter_map(place).collect(),
            kept: vec![None; numbering.repeated.len()],
        };
        let outer = std::mem::replace(&mut self.shared, own);
        let result = emit(self);
        self.shared = outer;
        result
    }

    pub fn is_shared(&self, expression: &Expression) -> bool {
        self.shared.repeated.contains_key(&(&raw const *expression.kind))
    }

    /// The register that holds a repeated expression, after code to compute it if it is not there yet.
    pub fn kept(&mut self, expression: &Expression) -> Option<Operand> {
        let nth = *self.shared.repeated.get(&(&raw const *expression.kind))?;
        let number = self.stacked_registers[self.current.index()] + nth as u16;
        self.most_registers = self.most_registers.max(number + 1);
        let register = Register::scratch(number).operand();
        if self.shared.kept[nth] != Some(self.code.stretch) {
            let value = self.scoped(|this| this.compute(expression, Some(register)));
            self.assign(register, value);
            self.shared.kept[nth] = Some(self.code.stretch);
            self.code.remark(self.excerpt(expression.span));
        }
        Some(register)
    }
}
