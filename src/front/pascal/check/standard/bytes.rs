//! `sizeof` and `fillchar`, which take a value as its bytes. The machine has cells and no bytes, so
//! these work out what Free Pascal would do.

use crate::front::pascal::check::Checker;
use crate::front::pascal::tree;
use crate::ir::program::{Expression, StatementKind};
use crate::ir::standard::{EXTENDED, SINGLE, UNKNOWN};
use crate::source::Span;
use crate::trace::{TypeId, TypeKind, Value};

/// The size of a record with this many cells is only estimated. Records can share parts so that
/// adding those up would take exponential time.
const LARGE_RECORD_CELLS: u32 = 1000;

impl Checker<'_> {
    /// The size that Free Pascal gives a type, a record's padding aside.
    pub(super) fn size_in_bytes(&self, ty: TypeId) -> i64 {
        let cells = self.ir.types[ty].size;

        match &self.ir.types[ty].kind {
            TypeKind::Array { element, .. } => {
                let length = self.ir.fixed_length(ty, *element) as i64;
                length.saturating_mul(self.size_in_bytes(*element))
            }
            TypeKind::Record { members } if cells < LARGE_RECORD_CELLS => {
                members.iter().map(|member| self.size_in_bytes(member.ty)).sum()
            }
            TypeKind::Record { .. } => 8 * i64::from(cells),
            // A short string has a byte for its length.
            TypeKind::Text { capacity: Some(capacity) } => i64::from(*capacity) + 1,
            TypeKind::Real if ty == EXTENDED => 10,
            TypeKind::Real if ty == SINGLE => 4,
            TypeKind::Enumeration { .. } => 4,
            TypeKind::Set { .. } => 32,
            _ => match self.ir.types.bounds(ty) {
                Some((low, high)) => bytes_for_range(low, high),
                // A double, or any kind of pointer.
                None => 8,
            },
        }
    }

    /// `fillchar(variable, count, byte)`. Only a whole variable can be filled, and only with what
    /// each of its cells can then be told to hold.
    pub(super) fn fill_char(
        &mut self,
        variable: &tree::Expression,
        count: &tree::Expression,
        byte: &tree::Expression,
        span: Span,
    ) -> Option<StatementKind> {
        let target = self.target(variable, "filled");
        let count = self.expression(count);
        let byte = self.expression(byte);

        if let Some(value) = self.filling(target.ty, &count, &byte) {
            let value = self.ir.filled(target.ty, value, span);
            return Some(StatementKind::Assign { target, value });
        }

        if ![target.ty, count.ty, byte.ty].contains(&UNKNOWN) {
            let message = "fillchar is supported only on a whole variable, and with a constant";
            self.ir.error(span, message, "write fillchar(x, sizeof(x), 0), or a loop");
        }
        None
    }

    /// What each cell of a variable of type `ty` holds once `fillchar` has set `count` of its bytes
    /// to `byte`. The machine has cells and no bytes, so this can be told only if both are
    /// constants and the whole variable is filled. It gives `None` otherwise, and if the bytes make
    /// no value.
    fn filling(&self, ty: TypeId, count: &Expression, byte: &Expression) -> Option<Value> {
        let is_whole = count.constant() == Some(Value::Integer(self.size_in_bytes(ty)));
        // The cells of an array with bounds set at run time hold an address, and not its elements.
        let has_flexible_arrays =
            self.ir.types.contains(ty, |kind| matches!(kind, TypeKind::Flexible { .. }));
        if !is_whole || has_flexible_arrays {
            return None;
        }

        let mut element = ty;
        while let Some(inner) = self.ir.fixed_element_type(element) {
            element = inner;
        }

        // Zero bytes make a zero of any type. Other bytes make a value only of an ordinal.
        let byte = byte.constant()?.ordinal() as u8;
        let Some((low, high)) = self.ir.types.bounds(element) else {
            return (byte == 0).then_some(Value::Integer(0));
        };

        // Shifting keeps as many of the repeated bytes as an element has, and extends any sign.
        let repeated = [byte; 8];
        let unused_bits = 64 - 8 * self.size_in_bytes(element);
        let ordinal = if low < 0 {
            i64::from_ne_bytes(repeated) >> unused_bits
        } else {
            (u64::from_ne_bytes(repeated) >> unused_bits) as i64
        };

        // Zero is let through even for a subrange that lacks it.
        let is_valid = byte == 0 || (low..=high).contains(&ordinal);
        is_valid.then(|| self.ir.types.value_of_ordinal(element, ordinal))
    }
}

/// The size of the smallest integer that holds every value from `low` to `high`.
fn bytes_for_range(low: i64, high: i64) -> i64 {
    for bytes in [1, 2, 4] {
        let bits = 8 * bytes;

        // A negative number needs as many bits as its complement does, and one more for the sign.
        let fits = if low < 0 { high.max(!low) >> (bits - 1) == 0 } else { high >> bits == 0 };
        if fits {
            return bytes;
        }
    }
    8
}
