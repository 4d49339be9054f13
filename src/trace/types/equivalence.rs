//! When two types count as the same.

use super::{Signature, TypeId, TypeKind, Types};

impl Types {
    /// Whether both are ordinal types with one host. All the integer types count as one host.
    pub fn same_ordinals(&self, left: TypeId, right: TypeId) -> bool {
        let is_integer = |id: TypeId| matches!(self.kind(id), TypeKind::Integer { .. });
        if is_integer(left) && is_integer(right) {
            return true;
        }

        let is_ordinal = self.bounds(left).is_some();
        is_ordinal && self.host(left) == self.host(right)
    }

    /// Whether a variable of one type can stand for one of the other. As in Free Pascal, arrays
    /// and routines go by their structure, records and enumerations by their name.
    pub fn same(&self, left: TypeId, right: TypeId) -> bool {
        if left == right {
            return true;
        }

        match (&self[left].kind, &self[right].kind) {
            // An error has been reported for an unknown type, and one is enough.
            (TypeKind::Unknown, _) | (_, TypeKind::Unknown) => true,

            (TypeKind::Real, TypeKind::Real) => true,

            (
                TypeKind::Pointer { target: Some(left_target) },
                TypeKind::Pointer { target: Some(right_target) },
            ) => {
                // Pointer types can form a cycle. Types are numbered as they are made, and going on
                // only to earlier ones ends the recursion. Different targets that are not earlier
                // count as unlike.
                let goes_back = left_target.0.max(right_target.0) < left.0.max(right.0);
                left_target == right_target || (goes_back && self.same(*left_target, *right_target))
            }
            // One of the two has no target. That is the type of `nil`, which fits every pointer.
            (TypeKind::Pointer { .. }, TypeKind::Pointer { .. }) => true,

            (
                TypeKind::Text { capacity: left_capacity },
                TypeKind::Text { capacity: right_capacity },
            ) => left_capacity == right_capacity,

            (
                TypeKind::Set { element: Some(left_element) },
                TypeKind::Set { element: Some(right_element) },
            ) => self.same_ordinals(*left_element, *right_element),
            // One of the two has no element type. That is the type of `[]`, which fits every set.
            (TypeKind::Set { .. }, TypeKind::Set { .. }) => true,

            (
                TypeKind::Array { index: left_index, element: left_element },
                TypeKind::Array { index: right_index, element: right_element },
            ) => self.same(*left_index, *right_index) && self.same(*left_element, *right_element),

            (
                TypeKind::Flexible {
                    indexes: left_indexes,
                    element: left_element,
                    home: left_home,
                },
                TypeKind::Flexible {
                    indexes: right_indexes,
                    element: right_element,
                    home: right_home,
                },
            ) => {
                // The bounds of these arrays are known only at run time, so just the number of
                // dimensions is compared. `home` is where the elements are stored.
                left_indexes.len() == right_indexes.len()
                    && left_home == right_home
                    && self.same(*left_element, *right_element)
            }

            (TypeKind::Routine(left_signature), TypeKind::Routine(right_signature)) => {
                self.same_signature(left_signature, right_signature)
            }

            // Ordinal types must have one host type and the same bounds. Anything else, such as two
            // records with different ids, fails the first test.
            _ => self.same_ordinals(left, right) && self.bounds(left) == self.bounds(right),
        }
    }

    /// Whether two routines take and give the same types in the same modes. Names do not matter.
    fn same_signature(&self, left: &Signature, right: &Signature) -> bool {
        if left.parameters.len() != right.parameters.len() {
            return false;
        }

        let mut pairs = left.parameters.iter().zip(&right.parameters);
        if !pairs.all(|(left, right)| left.mode == right.mode && self.same(left.ty, right.ty)) {
            return false;
        }

        match (left.result, right.result) {
            (Some(left), Some(right)) => self.same(left, right),
            (None, None) => true,
            _ => false,
        }
    }
}
