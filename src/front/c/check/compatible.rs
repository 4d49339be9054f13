//! When two types can stand for each other.

use super::Checker;
use super::types::{Kind, Length, Type};

impl Checker<'_> {
    /// Whether two types can be those of one thing. `const` is left aside, as gcc only warns of it.
    pub(super) fn are_compatible(&mut self, left: Type, right: Type) -> bool {
        if left.unqualified() == right.unqualified() || left.is_error() || right.is_error() {
            return true;
        }

        match (self.types.kind(left).clone(), self.types.kind(right).clone()) {
            (Kind::Pointer(left), Kind::Pointer(right)) => self.are_compatible(left, right),
            (Kind::Array(left, left_length), Kind::Array(right, right_length)) => {
                let differ = matches!((left_length, right_length), (Length::Fixed(a), Length::Fixed(b)) if a != b);
                !differ && self.are_compatible(left, right)
            }
            (Kind::Function(_), Kind::Function(_)) => {
                self.signatures_agree(left, right, Self::are_compatible)
            }
            _ => false,
        }
    }

    /// Whether a function that one pointer type leads to can be called through the other. Their
    /// parameters may differ in what they point to, as a comparison for `qsort` often does.
    pub(super) fn are_called_alike(&mut self, left: Type, right: Type) -> bool {
        let is_alike = |this: &mut Self, left: Type, right: Type| {
            let is_data_pointer =
                |ty| this.types.target(ty).is_some() && !this.types.is_function_pointer(ty);
            is_data_pointer(left) && is_data_pointer(right) || this.are_compatible(left, right)
        };
        let functions = self.types.target(left).zip(self.types.target(right));
        functions.is_some_and(|(left, right)| self.signatures_agree(left, right, is_alike))
    }

    /// Whether the results of two function types agree, and their parameters if both give those.
    fn signatures_agree(
        &mut self,
        left: Type,
        right: Type,
        agree: fn(&mut Self, Type, Type) -> bool,
    ) -> bool {
        // Each level of parameters could double the work, so deeper types must be the very same.
        const MAX_HEIGHT: u32 = 12;
        if self.types.height(left) > MAX_HEIGHT {
            return left == right;
        }

        let Some((left, right)) =
            self.types.signature(left).cloned().zip(self.types.signature(right).cloned())
        else {
            return false;
        };
        if !agree(self, left.result, right.result) {
            return false;
        }

        let Some((left, right)) = left.parameters.zip(right.parameters) else { return true };
        left.len() == right.len()
            && left.into_iter().zip(right).all(|(left, right)| {
                let left = self.types.decayed(left);
                let right = self.types.decayed(right);
                agree(self, left, right)
            })
    }
}
