//! What one cell of memory holds.

use serde::{Deserialize, Serialize};

use super::{Extent, PackedExtent};

/// The number of a cell in the data area.
pub type Address = u32;

/// The number of an instruction in the code area.
pub type CodeAddress = u32;

/// The identity of a frame. Frames are numbered from 1, in the order in which they are made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct FrameId(pub u32);

impl FrameId {
    /// The frame of the main program.
    pub const MAIN: Self = Self(1);
}

/// The identity of a block on the heap. Blocks are numbered from 1, in the order of allocation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct BlockId(pub u32);

/// What an address was taken from: a frame, a heap block or the static area. Cells are used again,
/// so only this can tell that a pointer dangles.
///
/// It is packed into one word to keep a [`Value`] small: 0 is the static area, a number with the
/// top bit set is a block, and any other number is a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Owner(u32);

impl Owner {
    pub const STATIC: Self = Self(0);
    const BLOCK_BIT: u32 = 1 << 31;

    /// The frame, if the owner is one.
    #[inline]
    pub fn frame(self) -> Option<FrameId> {
        (1..Self::BLOCK_BIT).contains(&self.0).then_some(FrameId(self.0))
    }

    /// The block, if the owner is one.
    #[inline]
    pub fn block(self) -> Option<BlockId> {
        self.0.checked_sub(Self::BLOCK_BIT).map(BlockId)
    }
}

impl From<FrameId> for Owner {
    #[inline]
    fn from(frame: FrameId) -> Self {
        Self(frame.0 & !Self::BLOCK_BIT)
    }
}

impl From<BlockId> for Owner {
    fn from(block: BlockId) -> Self {
        Self(block.0 | Self::BLOCK_BIT)
    }
}

/// One tagged value. An enumeration's value is its ordinal number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "StoredValue", into = "StoredValue")]
pub enum Value {
    /// Nothing has been stored here.
    #[default]
    Unset,
    Integer(i64),
    Real(f64),
    /// An 80-bit real: the nearest double, and the rest as a fraction of its last place. A trace has
    /// just the double.
    Extended(f64, f32),
    Boolean(bool),
    Char(char),
    /// The pointer to nothing.
    Nil,
    /// The address of a cell. The machine never needs the owner to find the cell.
    Address {
        at: Address,
        owner: Owner,
        extent: PackedExtent,
    },
    /// The address of an instruction.
    Code(CodeAddress),
    /// A string, by its number in [`super::Memory`]. A set is the string of its members, in order.
    Text(u32),
}

impl Value {
    /// The address of a cell, with no extent.
    #[inline(always)]
    pub fn cell_address(at: Address, owner: Owner) -> Self {
        Self::Address { at, owner, extent: PackedExtent::NONE }
    }

    /// The ordinal number of an integer, boolean or character; 0 for anything else.
    #[inline]
    pub fn ordinal(self) -> i64 {
        match self {
            Self::Integer(number) => number,
            Self::Boolean(truth) => truth.into(),
            Self::Char(character) => u32::from(character).into(),
            _ => 0,
        }
    }

    /// The value as a P-machine sees it: an address is its number, and the rest is its ordinal.
    #[inline]
    pub fn number(self) -> i64 {
        match self {
            Self::Address { at: address, .. } | Self::Code(address) => address.into(),
            _ => self.ordinal(),
        }
    }

    /// The value as a real number. An ordinal value is converted.
    #[inline]
    pub fn real(self) -> f64 {
        match self {
            Self::Real(number) | Self::Extended(number, _) => number,
            _ => self.ordinal() as f64,
        }
    }

    #[inline]
    pub fn is_real(self) -> bool {
        matches!(self, Self::Real(_) | Self::Extended(..))
    }

    /// The character with this ordinal number, or U+FFFD if there is no such character.
    pub fn character(self) -> char {
        let code_point = u32::try_from(self.ordinal()).ok();
        code_point.and_then(char::from_u32).unwrap_or(char::REPLACEMENT_CHARACTER)
    }

    /// The cell that this points to, if it is an address.
    pub fn address(self) -> Option<Address> {
        match self {
            Self::Address { at, .. } => Some(at),
            _ => None,
        }
    }

    /// What this points into, if it is an address.
    pub fn owner(self) -> Option<Owner> {
        match self {
            Self::Address { owner, .. } => Some(owner),
            _ => None,
        }
    }

    /// The object that this may move within, if it is a pointer that can move.
    #[inline]
    pub fn extent(self) -> Option<Extent> {
        match self {
            Self::Address { extent, .. } => extent.unpack(),
            _ => None,
        }
    }

    /// The frame that an address points into.
    pub fn frame(self) -> Option<FrameId> {
        self.owner()?.frame()
    }
}

/// How a value is written in a trace.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum StoredValue {
    Unset,
    Integer(i64),
    Boolean(bool),
    Address {
        address: Address,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        frame: Option<FrameId>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        block: Option<BlockId>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        extent: Option<Extent>,
    },
    Real {
        real: f64,
    },
    Char {
        char: char,
    },
    Code {
        code: CodeAddress,
    },
    Text {
        text: u32,
    },
    Keyword(StoredKeyword),
}

/// A value that a trace writes as a bare string.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum StoredKeyword {
    Nil,
    // JSON has no numbers for these three.
    Inf,
    #[serde(rename = "-inf")]
    NegativeInf,
    Nan,
}

impl From<Value> for StoredValue {
    fn from(value: Value) -> Self {
        match value {
            Value::Unset => Self::Unset,
            Value::Integer(number) => Self::Integer(number),
            Value::Real(real) | Value::Extended(real, _) => match real {
                f64::INFINITY => Self::Keyword(StoredKeyword::Inf),
                f64::NEG_INFINITY => Self::Keyword(StoredKeyword::NegativeInf),
                _ if real.is_nan() => Self::Keyword(StoredKeyword::Nan),
                _ => Self::Real { real },
            },
            Value::Boolean(truth) => Self::Boolean(truth),
            Value::Char(char) => Self::Char { char },
            Value::Nil => Self::Keyword(StoredKeyword::Nil),
            Value::Address { at, owner, extent } => Self::Address {
                address: at,
                frame: owner.frame(),
                block: owner.block(),
                extent: extent.unpack(),
            },
            Value::Code(code) => Self::Code { code },
            Value::Text(text) => Self::Text { text },
        }
    }
}

impl From<StoredValue> for Value {
    fn from(stored: StoredValue) -> Self {
        match stored {
            StoredValue::Unset => Self::Unset,
            StoredValue::Integer(number) => Self::Integer(number),
            StoredValue::Real { real } => Self::Real(real),
            StoredValue::Boolean(truth) => Self::Boolean(truth),
            StoredValue::Char { char } => Self::Char(char),
            StoredValue::Keyword(StoredKeyword::Nil) => Self::Nil,
            StoredValue::Keyword(StoredKeyword::Inf) => Self::Real(f64::INFINITY),
            StoredValue::Keyword(StoredKeyword::NegativeInf) => Self::Real(f64::NEG_INFINITY),
            StoredValue::Keyword(StoredKeyword::Nan) => Self::Real(f64::NAN),
            StoredValue::Address { address, frame, block, extent } => {
                let owner = match (frame, block) {
                    (Some(frame), _) => Owner::from(frame),
                    (None, Some(block)) => Owner::from(block),
                    (None, None) => Owner::STATIC,
                };
                let extent = extent.map_or(PackedExtent::NONE, PackedExtent::from);
                Self::Address { at: address, owner, extent }
            }
            StoredValue::Code { code } => Self::Code(code),
            StoredValue::Text { text } => Self::Text(text),
        }
    }
}
