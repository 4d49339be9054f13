//! The result of a function that is read before it is set.
//!
//! An unassigned string or dynamic array is empty here, with no warning, as a global one is in Free
//! Pascal. But there a result starts with whatever the caller's variable last held.

use super::Checker;
use crate::ir::program::{Expression, ExpressionKind};
use crate::trace::{Role, RoutineId};

impl Checker<'_> {
    /// The function whose result `variable` is, if that is a string or a dynamic array.
    fn function_with_result(&self, variable: &Expression) -> Option<RoutineId> {
        let ExpressionKind::Variable(id) = *variable.kind else { return None };
        let is_result = self.ir[id.owner].variables[id.index].role == Role::Result;
        let starts_empty =
            self.ir.types.is_text(variable.ty) || self.ir.is_dynamic_array(variable.ty);
        (is_result && starts_empty).then_some(id.owner)
    }

    /// Takes note that `target` is given a value.
    pub(super) fn note_result_set(&mut self, target: &Expression) {
        self.assigned_results.extend(self.function_with_result(target));
    }

    /// Warns if `value` is the current function's result, and nothing further up has set that.
    pub(super) fn warn_of_unset_result(&mut self, value: &Expression) {
        let function = self.ir.current;
        if self.function_with_result(value) == Some(function)
            && self.assigned_results.insert(function)
        {
            let message =
                format!("the result of {} is read before it is set", self.ir[function].name);
            let hint =
                "it is empty here, but in Free Pascal it may hold an old value; set it first";
            self.ir.warn(value.span, message, hint);
        }
    }
}
