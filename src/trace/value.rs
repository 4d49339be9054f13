//! What one cell of memory holds.

use serde::{Deserialize, Serialize};

/// The number of a cell in the data area.
pub type Address = u32;

/// The number of an instruction in the code area.
pub type CodeAddress = u32;

/// Frames are numbered from 1, in the order in which they are made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct FrameId(pub u32);

impl FrameId {
    pub const MAIN: Self = Self(1);
}

/// Heap blocks are numbered from 1, in the order in which `new` makes them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct BlockId(pub u32);

/// What an address was taken from: a frame, a heap block or the static area. Cells are used again,
/// so only this can tell that a pointer dangles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Owner(u32);

impl Owner {
    pub const STATIC: Self = Self(0);
    const BLOCK: u32 = 1 << 31;

    #[inline]
    pub fn frame(self) -> Option<FrameId> {
        (1..Self::BLOCK).contains(&self.0).then_some(FrameId(self.0))
    }

    #[inline]
    pub fn block(self) -> Option<BlockId> {
        self.0.checked_sub(Self::BLOCK).map(BlockId)
    }
}

impl From<FrameId> for Owner {
    #[inline]
    fn from(frame: FrameId) -> Self {
        Self(frame.0 & !Self::BLOCK)
    }
}

impl From<BlockId> for Owner {
    fn from(block: BlockId) -> Self {
        Self(block.0 | Self::BLOCK)
    }
}

/// One tagged value. An enumeration's value is its ordinal number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "Json", into = "Json")]
pub enum Value {
    /// Nothing has been stored here.
    #[default]
    Unset,
    Integer(i64),
    Real(f64),
    /// An 80-bit real within an expression: the nearest double, and the rest as a fraction of its
    /// last place. No variable holds one, and a trace has just the double.
    Extended(f64, f32),
    Boolean(bool),
    Char(char),
    Nil,
    /// The address of a cell. The machine never needs the owner to find the cell.
    Address {
        at: Address,
        owner: Owner,
    },
    Code(CodeAddress),
    /// A string, by its number in [`super::Memory`]. A set is the string of its members, in order.
    Text(u32),
}

impl Value {
    /// The ordinal number of an integer, boolean or character; 0 for anything else.
    #[inline]
    pub fn ordinal(self) -> i64 {
        match self {
            Self::Integer(number) => number,
            Self::Boolean(truth) => truth.into(),
            Self::Char(letter) => u32::from(letter).into(),
            _ => 0,
        }
    }

    /// The same, but an address is its number, as it is to a P-machine.
    #[inline]
    pub fn number(self) -> i64 {
        match self {
            Self::Address { at, .. } | Self::Code(at) => at.into(),
            other => other.ordinal(),
        }
    }

    #[inline]
    pub fn real(self) -> f64 {
        match self {
            Self::Real(number) | Self::Extended(number, _) => number,
            other => other.ordinal() as f64,
        }
    }

    #[inline]
    pub fn is_real(self) -> bool {
        matches!(self, Self::Real(_) | Self::Extended(..))
    }

    pub fn character(self) -> char {
        u32::try_from(self.ordinal()).ok().and_then(char::from_u32).unwrap_or('\u{fffd}')
    }

    pub fn address(self) -> Option<Address> {
        match self {
            Self::Address { at, .. } => Some(at),
            _ => None,
        }
    }

    pub fn owner(self) -> Option<Owner> {
        match self {
            Self::Address { owner, .. } => Some(owner),
            _ => None,
        }
    }

    /// The frame that an address points into.
    pub fn frame(self) -> Option<FrameId> {
        self.owner()?.frame()
    }
}

/// How a value is spelt in a trace.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Json {
    Unset,
    Integer(i64),
    Boolean(bool),
    Address {
        address: Address,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        frame: Option<FrameId>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        block: Option<BlockId>,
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
    Word(Word),
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Word {
    Nil,
}

impl From<Value> for Json {
    fn from(value: Value) -> Self {
        match value {
            Value::Unset => Self::Unset,
            Value::Integer(number) => Self::Integer(number),
            Value::Real(real) | Value::Extended(real, _) => Self::Real { real },
            Value::Boolean(truth) => Self::Boolean(truth),
            Value::Char(char) => Self::Char { char },
            Value::Nil => Self::Word(Word::Nil),
            Value::Address { at, owner } => {
                Self::Address { address: at, frame: owner.frame(), block: owner.block() }
            }
            Value::Code(code) => Self::Code { code },
            Value::Text(text) => Self::Text { text },
        }
    }
}

impl From<Json> for Value {
    fn from(json: Json) -> Self {
        match json {
            Json::Unset => Self::Unset,
            Json::Integer(number) => Self::Integer(number),
            Json::Real { real } => Self::Real(real),
            Json::Boolean(truth) => Self::Boolean(truth),
            Json::Char { char } => Self::Char(char),
            Json::Word(Word::Nil) => Self::Nil,
            Json::Address { address, frame, block } => Self::Address {
                at: address,
                owner: frame.map(Owner::from).or(block.map(Owner::from)).unwrap_or(Owner::STATIC),
            },
            Json::Code { code } => Self::Code(code),
            Json::Text { text } => Self::Text(text),
        }
    }
}
