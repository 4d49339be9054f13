//! The size in bytes that Free Pascal gives each type on x86-64. The machine has cells and no bytes, so
//! these matter only to `sizeof`, to `fillchar`, and to variants that are read as each other.
//!
//! The layout of a type that a switch such as `{$PACKENUM}` bears on is settled where it is defined.

use super::Checker;
use super::widths::Width;
use crate::ir::program::{Expression, ExpressionKind};
use crate::ir::standard::{EXTENDED, SINGLE, UNKNOWN};
use crate::source::Span;
use crate::trace::{ByteLayout, TypeId, TypeKind};

const POINTER_BYTES: u32 = 8;

/// A value of more cells than this is not taken apart, since each part would get code of its own.
const MAX_PARTS: u32 = 256;

/// One value within an array or a record.
#[derive(Clone)]
pub struct Part {
    pub place: Expression,
    /// How many bytes into the whole it starts.
    pub byte_offset: u64,
}

impl Checker<'_> {
    pub(super) fn byte_layout(&self, ty: TypeId) -> ByteLayout {
        if let Some(layout) = self.ir.types[ty].bytes {
            return layout;
        }

        match self.ir.types[ty].kind {
            TypeKind::Array { element, .. } => {
                let length = self.ir.fixed_length(ty, element) as u32;
                let ByteLayout { size, align } = self.byte_layout(element);
                ByteLayout { size: size.saturating_mul(length), align }
            }
            // A short string has a byte for its length.
            TypeKind::Text { capacity: Some(capacity) } => {
                ByteLayout { size: capacity + 1, align: 1 }
            }
            TypeKind::Real if ty == EXTENDED => ByteLayout { size: 10, align: 16 },
            TypeKind::Real if ty == SINGLE => ByteLayout::scalar(4),
            TypeKind::Set { element } => set_layout(self.members_range(element), None),
            _ if self.ir.is_ordinal(ty) => {
                ByteLayout::scalar(u32::from(self.width_of_type(ty).bits / 8))
            }
            // A double, or any kind of pointer.
            _ => ByteLayout::scalar(POINTER_BYTES),
        }
    }

    pub(super) fn size_in_bytes(&self, ty: TypeId) -> i64 {
        self.byte_layout(ty).size.into()
    }

    /// Settles the layout of an enumeration, a set or an array, which is defined at `span`.
    pub(super) fn settle_layout(&mut self, ty: TypeId, is_packed: bool, span: Span) {
        let switches = self.switches(span);
        let layout = match self.ir.types[ty].kind {
            TypeKind::Enumeration { ref names } => {
                let needed = Width::of_range(0, names.len() as i64 - 1).bits / 8;
                ByteLayout::scalar(switches.min_enumeration_bytes.max(needed.into()))
            }
            TypeKind::Set { element } => {
                set_layout(self.members_range(element), switches.set_unit_bytes)
            }
            TypeKind::Array { element, .. } if is_packed && switches.packs_bits => {
                let bits = self.ir.fixed_length(ty, element) as u64 * self.packed_bits(element);
                ByteLayout { size: u32::try_from(bits.div_ceil(8)).unwrap_or(u32::MAX), align: 1 }
            }
            _ => return,
        };
        self.ir.types.set_bytes(ty, layout);
    }

    /// How many bits a value takes in a type that is packed to the bit.
    pub(super) fn packed_bits(&self, ty: TypeId) -> u64 {
        match self.ir.types.bounds(ty) {
            Some((low, high)) if !self.is_qword(ty) => {
                let magnitude_bits = i64::BITS - high.max(!low).leading_zeros();
                u64::from(magnitude_bits + u32::from(low < 0)).max(1)
            }
            _ => 8 * u64::from(self.byte_layout(ty).size),
        }
    }

    /// The least and the greatest member that a set can have.
    fn members_range(&self, element: Option<TypeId>) -> (u32, u32) {
        let (low, high) = self.ir.types.bounds(element.unwrap_or(UNKNOWN)).unwrap_or((0, 0));
        (low.clamp(0, 255) as u32, high.clamp(0, 255) as u32)
    }

    /// The values within `whole` that are no arrays or records, unless there are too many.
    pub(super) fn parts_of(&self, whole: Expression) -> Option<Vec<Part>> {
        if self.ir.types[whole.ty].size > MAX_PARTS {
            return None;
        }

        let mut parts = Vec::new();
        self.collect_parts(Part { place: whole, byte_offset: 0 }, &mut parts);
        Some(parts)
    }

    fn collect_parts(&self, whole: Part, out: &mut Vec<Part>) {
        let inner = |ty: TypeId, offset: u32, byte_offset: u64| {
            let kind = ExpressionKind::Member { record: whole.place.clone(), offset };
            let place = Expression::new(kind, ty, whole.place.span);
            Part { place, byte_offset: whole.byte_offset + byte_offset }
        };

        match &self.ir.types[whole.place.ty].kind {
            TypeKind::Record { members } => {
                for member in members {
                    let byte_offset = member.byte_offset.unwrap_or(0).into();
                    self.collect_parts(inner(member.ty, member.offset, byte_offset), out);
                }
            }
            &TypeKind::Array { element, .. } => {
                let cells = self.ir.types[element].size;
                let bytes = u64::from(self.byte_layout(element).size);
                for position in 0..self.ir.fixed_length(whole.place.ty, element) as u32 {
                    self.collect_parts(
                        inner(element, position * cells, u64::from(position) * bytes),
                        out,
                    );
                }
            }
            _ => out.push(whole),
        }
    }
}

/// The layout of a set, which has a bit for each possible member. `unit` is that of `{$PACKSET}`.
fn set_layout((low, high): (u32, u32), unit: Option<u32>) -> ByteLayout {
    let size = match unit {
        Some(unit) => match unit * (high / (8 * unit) - low / (8 * unit) + 1) {
            3 => 4,
            size => size,
        },
        None if high < 32 => 4,
        None => 32,
    };
    ByteLayout { size, align: size.next_power_of_two().min(POINTER_BYTES) }
}
