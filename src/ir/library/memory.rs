//! The operations on pointers that can move, and on the memory that they lead to.
//!
//! Each such pointer has an [extent](crate::trace::Extent). The machine runs these operations, in
//! `machine/pointers/`.

use crate::trace::{Encoding, TypeId};

/// An operation on pointers. A list in parentheses gives its arguments, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MemoryOperation {
    /// `(address, cells)`: a pointer to an object of so many cells at that address.
    Point { is_read_only: bool },
    /// `(pointer, count)`: the pointer moved on by so many values, each of this size.
    Advance(Stride),
    /// `(left, right)`: how many values of this size `left` is after `right`.
    Distance(Stride),
    /// `(pointer)`: a pointer to the same place, which sees a value of this type there.
    View(TypeId),
    /// `(pointer)`: a pointer to the same place, which counts the bytes of its object.
    ViewBytes,
    /// `(pointer)`: an address in bytes, which is the same for pointers to the same place.
    Position,
    /// `(pointer)`: the same address, for the program itself to use as a number.
    Number,

    /// `(pointer)`: the value there, whatever type its object has.
    Load(Encoding),
    /// `(pointer, value)`: stores the value there, whatever type its object has.
    Store(Encoding),
    /// `(address)`: gives each part of the value there its zero.
    Zero(TypeId),
    /// `(address)`: the address, once that member of the union there is the one in use.
    Select { union: TypeId, member: u32 },

    /// `(count, size)`: a block of `count` × `size` bytes. With no type, it takes one later.
    Allocate { ty: Option<TypeId>, is_zeroed: bool },
    /// `(pointer, size)`: a new block that starts as the old one was, which is then freed.
    Reallocate,
    /// `(pointer)`: frees a block.
    Free,
}

/// The size of what a pointer points to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stride {
    pub cells: u32,
    pub bytes: u32,
}

impl MemoryOperation {
    /// What listings call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Point { .. } => "point",
            Self::Advance(_) => "advance",
            Self::Distance(_) => "distance",
            Self::View(_) | Self::ViewBytes => "cast",
            Self::Position | Self::Number => "address",
            Self::Load(_) => "fetch",
            Self::Store(_) => "store",
            Self::Zero(_) => "zero",
            Self::Select { .. } => "select",
            Self::Allocate { is_zeroed: false, .. } => "malloc",
            Self::Allocate { is_zeroed: true, .. } => "calloc",
            Self::Reallocate => "realloc",
            Self::Free => "free",
        }
    }

    /// Whether it may change memory.
    pub fn has_effects(self) -> bool {
        !matches!(
            self,
            Self::Point { .. }
                | Self::Advance(_)
                | Self::Distance(_)
                | Self::View(_)
                | Self::ViewBytes
                | Self::Position
                | Self::Number
                | Self::Load(_)
        )
    }
}
