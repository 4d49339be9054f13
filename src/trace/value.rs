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

/// One tagged value. An enumeration's value is its ordinal number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "Json", into = "Json")]
pub enum Value {
    /// Nothing has been stored here.
    #[default]
    Unset,
    Integer(i64),
    Real(f64),
    Boolean(bool),
    Char(char),
    Nil,
    /// The address of a cell. `frame` tells which frame it was taken from, since addresses are
    /// used again; the machine never needs it to find the cell.
    Address {
        at: Address,
        frame: FrameId,
    },
    Code(CodeAddress),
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

    #[inline]
    pub fn real(self) -> f64 {
        match self {
            Self::Real(number) => number,
            other => other.ordinal() as f64,
        }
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

    /// The frame that an address points into.
    pub fn frame(self) -> Option<FrameId> {
        match self {
            Self::Address { frame, .. } => Some(frame),
            _ => None,
        }
    }
}

/// How a value is spelt in a trace.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Json {
    Unset,
    Integer(i64),
    Boolean(bool),
    Address { address: Address, frame: FrameId },
    Real { real: f64 },
    Char { char: char },
    Code { code: CodeAddress },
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
            Value::Real(real) => Self::Real { real },
            Value::Boolean(truth) => Self::Boolean(truth),
            Value::Char(char) => Self::Char { char },
            Value::Nil => Self::Word(Word::Nil),
            Value::Address { at, frame } => Self::Address { address: at, frame },
            Value::Code(code) => Self::Code { code },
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
            Json::Address { address, frame } => Self::Address { at: address, frame },
            Json::Code { code } => Self::Code(code),
        }
    }
}
