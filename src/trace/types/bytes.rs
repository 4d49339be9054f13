//! How values would lie in the bytes of an x86-64 computer.
//!
//! The machine keeps one value in each cell, whatever its width. Bytes matter only where a program
//! can tell: in `sizeof`, in the size that it asks of `malloc`, and when it reads one type as
//! another.

use serde::{Deserialize, Serialize};

use super::{Member, TypeId, TypeKind, Types};

/// The size of a type in bytes, and the number that its address must be a multiple of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ByteLayout {
    pub size: u32,
    pub align: u32,
}

impl ByteLayout {
    /// That of a number or a pointer, which is aligned to its own size.
    pub fn scalar(size: u32) -> Self {
        Self { size, align: size }
    }
}

/// How one number or pointer is kept in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Encoding {
    /// Two's complement in so many bytes, the least significant first.
    Signed(u8),
    Unsigned(u8),
    /// IEEE 754 in 4 or 8 bytes, or the 80 bits of the x87 in 16.
    Float(u8),
    Pointer,
    /// A pointer to a function, which is a closure of two cells.
    Routine,
}

impl Encoding {
    /// How many bytes it takes.
    pub fn size(self) -> u32 {
        match self {
            Self::Signed(size) | Self::Unsigned(size) | Self::Float(size) => size.into(),
            Self::Pointer | Self::Routine => 8,
        }
    }
}

/// A union has this many cells after those of its members: its tag, which is the index of the
/// member in use, and then its bytes as they were when that member came into use.
pub const UNION_HIDDEN_CELLS: u32 = 2;

impl Types {
    /// Says how a type lies in bytes.
    pub fn set_bytes(&mut self, id: TypeId, bytes: ByteLayout) {
        self.0[id.index()].bytes = Some(bytes);
    }

    /// The size of a type in bytes. It is 0 if the front end has not said.
    pub fn byte_size(&self, id: TypeId) -> u32 {
        self[id].bytes.map_or(0, |bytes| bytes.size)
    }

    /// How a value of this type is kept, if it is one number or pointer.
    pub fn encoding(&self, id: TypeId) -> Option<Encoding> {
        let size = u8::try_from(self[id].bytes?.size).ok()?;
        Some(match self[id].kind {
            TypeKind::Integer { low: 0, .. } | TypeKind::Boolean | TypeKind::Enumeration { .. } => {
                Encoding::Unsigned(size)
            }
            TypeKind::Integer { .. } | TypeKind::Char => Encoding::Signed(size),
            TypeKind::Real => Encoding::Float(size),
            TypeKind::Pointer { .. } => Encoding::Pointer,
            TypeKind::Routine(_) => Encoding::Routine,
            _ => return None,
        })
    }

    /// Whether two types are the same, or are numbers or pointers with the same encoding.
    pub fn are_kept_alike(&self, left: TypeId, right: TypeId) -> bool {
        left == right || self.encoding(left).is_some_and(|it| self.encoding(right) == Some(it))
    }

    /// Whether the structure `whole` starts with members like all those of the structure `start`.
    pub fn starts_like(&self, whole: TypeId, start: TypeId) -> bool {
        let members_of = |id: TypeId| match &self[id].kind {
            TypeKind::Record { members } if self.union_parts(id).is_none() => Some(members),
            _ => None,
        };
        let Some((whole, start)) = members_of(whole).zip(members_of(start)) else { return false };

        let mut pairs = whole.iter().zip(start);
        whole.len() >= start.len()
            && pairs.all(|(left, right)| self.are_kept_alike(left.ty, right.ty))
    }

    /// The members of a union and the offset of its tag, if this type is one.
    pub fn union_parts(&self, id: TypeId) -> Option<(&[Member], u32)> {
        let TypeKind::Record { members } = &self[id].kind else { return None };
        let tag = members.first()?.within.first()?.tag?;
        (tag + UNION_HIDDEN_CELLS == self[id].size).then_some((members, tag))
    }

    /// The type that is left of an array of any rank, once all its subscripts are given.
    pub fn innermost_element(&self, mut id: TypeId) -> TypeId {
        while let TypeKind::Array { element, .. } = self[id].kind {
            id = element;
        }
        id
    }
}
