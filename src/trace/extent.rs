//! What a pointer knows of the object that it points into.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The object that a pointer may move within, and where in it the pointer is. Cells lie side by
/// side, so only this can tell a pointer just past one array from a pointer to the next variable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Extent {
    /// How far the pointer is from the start of the object.
    pub offset: i32,
    pub size: u32,
    /// Whether the pointer sees its object as another type than it has. `offset` and `size` then
    /// count bytes and not cells, and the address is that of the cell which has the byte.
    #[serde(rename = "bytes", default, skip_serializing_if = "std::ops::Not::not")]
    pub counts_bytes: bool,
    #[serde(rename = "read-only", default, skip_serializing_if = "std::ops::Not::not")]
    pub is_read_only: bool,
}

impl Extent {
    /// The largest size of an object, and the furthest that a pointer can be from its start.
    pub const MAX: u32 = (1 << SIZE_BITS) - 1;

    /// The extent of a pointer to the first of `size` cells.
    pub fn of_cells(size: u32) -> Self {
        Self { size, ..Self::default() }
    }

    /// Whether the object has `count` more cells or bytes, from the pointer on.
    #[inline]
    pub fn has_room(self, count: u32) -> bool {
        self.offset >= 0 && self.offset as u64 + u64::from(count) <= self.size.into()
    }

    /// Whether the pointer is before its object or after it, even if only just.
    pub fn is_outside(self) -> bool {
        !self.has_room(1)
    }
}

const SIZE_BITS: u32 = 26;
const BYTES_BIT: u64 = 1 << SIZE_BITS;
const READ_ONLY_BIT: u64 = BYTES_BIT << 1;
/// The offset has the upper half of the 56 bits.
const OFFSET_SHIFT: u32 = 28;

/// An [`Extent`] or none, in the seven bytes that a [`Value`](super::Value) has to spare.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct PackedExtent([u8; 7]);

impl PackedExtent {
    /// That of a link, a reference, or a pointer in a language that cannot move pointers.
    pub const NONE: Self = Self([0; 7]);

    #[inline]
    pub fn unpack(self) -> Option<Extent> {
        let mut bytes = [0; 8];
        bytes[..7].copy_from_slice(&self.0);
        let bits = u64::from_le_bytes(bytes);
        if bits == 0 {
            return None;
        }

        // The offset is moved to the top first, so that the shift down copies its sign.
        let offset = (bits << 8) as i64 >> (OFFSET_SHIFT + 8);
        Some(Extent {
            offset: offset as i32,
            size: bits as u32 & Extent::MAX,
            counts_bytes: bits & BYTES_BIT != 0,
            is_read_only: bits & READ_ONLY_BIT != 0,
        })
    }
}

impl From<Extent> for PackedExtent {
    #[inline]
    fn from(extent: Extent) -> Self {
        let mut bits = (extent.offset as u64) << OFFSET_SHIFT;
        bits |= u64::from(extent.size & Extent::MAX);
        // An empty object counts bytes, or its extent would be taken for none.
        if extent.counts_bytes || extent.size == 0 {
            bits |= BYTES_BIT;
        }
        if extent.is_read_only {
            bits |= READ_ONLY_BIT;
        }

        let mut bytes = [0; 7];
        bytes.copy_from_slice(&bits.to_le_bytes()[..7]);
        Self(bytes)
    }
}

impl fmt::Debug for PackedExtent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.unpack().fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_extent_fits_in_a_value_and_comes_back_whole() {
        assert_eq!(size_of::<crate::trace::Value>(), 16);

        let furthest = Extent::MAX as i32;
        for offset in [-furthest, -1, 0, 1, furthest] {
            for size in [1, Extent::MAX] {
                let extent =
                    Extent { offset, size, counts_bytes: size == 1, is_read_only: offset < 0 };
                assert_eq!(PackedExtent::from(extent).unpack(), Some(extent));
            }
        }
    }
}
