//! Copies of the open arrays that are passed by value.
//!
//! The caller passes the address of the elements, and the routine copies them on entry. It does so only
//! if the copy or the original might change during the call. Otherwise no one could tell the two apart,
//! and a figure is simpler with one.

use std::collections::{HashMap, HashSet};

use super::Checker;
use crate::ir::program::{CallTarget, Expression, ExpressionKind, StatementKind, VariableId};
use crate::settings::Mode;
use crate::trace::{RoutineId, TypeKind};

/// What is known so far of which open arrays need a copy.
#[derive(Default)]
pub struct OpenArrays {
    pub by_value: Vec<VariableId>,
    /// Those that are changed by their own name.
    written: Vec<VariableId>,
    /// The routines that may change an element of an array which was there before they were called.
    writers: HashSet<RoutineId>,
    callers: HashMap<RoutineId, Vec<RoutineId>>,
}

impl OpenArrays {
    /// Counts as a writer each routine that calls one, however indirectly.
    fn spread_to_callers(&mut self) {
        let mut pending: Vec<RoutineId> = self.writers.iter().copied().collect();
        while let Some(writer) = pending.pop() {
            for caller in self.callers.remove(&writer).unwrap_or_default() {
                self.writers.insert(caller);
                pending.push(caller);
            }
        }
    }
}

impl Checker<'_> {
    /// Takes note that the current routine may change `target`.
    pub(super) fn note_written(&mut self, target: &Expression) {
        let whole = self.whole_variable(target);
        let may_be_element = match *whole.kind {
            ExpressionKind::Variable(id) if self.open_arrays.by_value.contains(&id) => {
                self.open_arrays.written.push(id);
                false
            }
            ExpressionKind::Variable(id) => self.may_hold_outer_elements(id),
            _ => whole.is_variable(),
        };

        if may_be_element {
            self.open_arrays.writers.insert(self.ir.current);
        }
    }

    /// Whether a variable may have, or be, an element that was there before the current routine's call.
    fn may_hold_outer_elements(&self, id: VariableId) -> bool {
        let variable = &self.ir[id.owner].variables[id.index];
        let is_alias = variable.mode.is_some_and(|mode| mode != Mode::Value)
            || self.ir.is_open_array(variable.ty);
        let is_older = id.owner != self.ir.current || variable.initial.is_some();

        let is_array =
            |kind: &TypeKind| matches!(kind, TypeKind::Array { .. } | TypeKind::Flexible { .. });
        is_alias || is_older && self.ir.types.contains(variable.ty, is_array)
    }

    /// Takes note that the current routine calls `target`. A closure may do anything.
    pub(super) fn note_call(&mut self, target: &CallTarget) {
        let caller = self.ir.current;
        if let CallTarget::Routine(callee) = target {
            self.open_arrays.callers.entry(*callee).or_default().push(caller);
        } else {
            self.open_arrays.writers.insert(caller);
        }
    }

    /// Has each routine start with the copies that it needs, now that the whole program is known.
    pub(super) fn copy_open_arrays(&mut self) {
        let mut arrays = std::mem::take(&mut self.open_arrays);
        arrays.spread_to_callers();

        for parameters in arrays.by_value.chunk_by(|left, right| left.owner == right.owner) {
            self.ir.current = parameters[0].owner;
            let span = self.ir.routine().span;

            let mut copies = Vec::new();
            for &id in parameters {
                if arrays.writers.contains(&id.owner) || arrays.written.contains(&id) {
                    let array = self.ir.variable(id, span);
                    let first = Expression::integer(0, span);
                    copies.push(StatementKind::Resize { array, first, lengths: Vec::new() });
                }
            }
            self.start_with(copies);
        }
        self.ir.current = RoutineId::MAIN;
    }
}
