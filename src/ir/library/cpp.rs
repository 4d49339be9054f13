//! The operations of C++'s library: its streams, its strings, `new` and `delete`. The machine runs
//! them, in `machine/libc/cpp/`.
//!
//! A `std::string` is a text in one cell. Its positions count bytes, from 0. A stream is its number
//! in `<stdio.h>`.

use crate::trace::{Encoding, TypeId};

/// An operation of C++'s library. A list in parentheses gives its arguments, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CppFunction {
    /// `(stream, value)`: prints the value in its field, as `<<` does.
    Insert(Inserted),
    /// `(stream, character)`: prints it with no field.
    Put,
    /// `(stream, flags, mask)`: clears the [flags](format_flags) of the mask, then sets the others.
    SetFlags,
    /// `(stream, value)`: changes a setting, if a value is given. Gives what it was.
    Set(StreamSetting),

    /// `()`: whether there is input to read, after any spaces if those are skipped.
    Ready { skips_spaces: bool },
    /// `()`: drops any spaces.
    SkipSpaces,
    /// `()`: reads a number.
    ExtractNumber(Encoding),
    /// `()`: reads a `bool`. A number other than 0 and 1 gives true, and makes the stream fail.
    ExtractTruth,
    /// `()`: reads up to the next space.
    ExtractWord,
    /// `(delimiter)`: reads up to the delimiter, and drops that.
    ExtractLine,
    /// `(pointer, size, delimiter)`: reads a line into an array.
    ExtractLineInto,
    /// `()`: reads a character, or gives -1.
    Get,
    /// `()`: the next character, which stays unread, or -1.
    Peek,
    /// `(count, delimiter)`: drops so many characters, or up to and including the delimiter.
    Ignore,
    /// `()`: whether a read has failed.
    HasFailed,
    /// `()`: whether a read has met the end of the input.
    HasEnded,
    /// `()`: forgets a failure and the end.
    Clear,

    /// `(pointer, count)`: the string of these characters. With no count, they end at a zero.
    FromCharacters,
    /// `(count, character)`: the character so many times over.
    Repeat,
    /// `(number)`: what `to_string` gives.
    FromNumber(Encoding),
    /// `(string)`: the number that it starts with.
    ToNumber(Encoding),
    /// `(string)`: 0 if it starts with a number in range, 1 if with none, and 2 if with another.
    NumeralFault(Encoding),
    /// `(string)`: how many bytes it has.
    Length,
    /// `(string, position)`: the character there. Just past the end there is a zero.
    Character,
    /// `(string, position, character)`: the string with that character replaced.
    WithCharacter,
    /// `(string, position, count)`: at most so many characters from there on.
    Substring,
    /// `(string, position, count, other)`: the string with the other in the place of those characters.
    Replace,
    /// `(left, right)`: one after the other.
    Join,
    /// `(left, right)`: below, at or above 0, as `left` comes before, equals or follows `right`.
    Compare,
    /// `(string, sought, position)`: where the search ends, or `npos`.
    Find { target: Sought, is_backward: bool },
    /// `(string, pointer)`: stores the characters and a zero.
    CopyTo,

    /// `(address, count)`: empties each string in so many values of this type.
    Construct(TypeId),
    /// `(count)`: a block of so many values.
    New { ty: TypeId, is_array: bool, is_zeroed: bool },
    /// `(pointer)`: frees a block.
    Delete { is_array: bool },
}

/// How `<<` takes a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inserted {
    /// A number, or an address.
    Scalar(Encoding),
    Truth,
    Character,
    /// A pointer to characters that end at a zero.
    Characters,
    String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StreamSetting {
    Width,
    Precision,
    Fill,
}

/// What a search in a string looks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sought {
    Whole,
    AnyOf,
    NoneOf,
}

/// The flags of an output stream, with the values that g++ gives them.
pub mod format_flags {
    pub const BOOLALPHA: i64 = 1;
    pub const DEC: i64 = 1 << 1;
    pub const FIXED: i64 = 1 << 2;
    pub const HEX: i64 = 1 << 3;
    pub const INTERNAL: i64 = 1 << 4;
    pub const LEFT: i64 = 1 << 5;
    pub const OCT: i64 = 1 << 6;
    pub const RIGHT: i64 = 1 << 7;
    pub const SCIENTIFIC: i64 = 1 << 8;
    pub const SHOWBASE: i64 = 1 << 9;
    pub const SHOWPOINT: i64 = 1 << 10;
    pub const SHOWPOS: i64 = 1 << 11;
    pub const SKIPWS: i64 = 1 << 12;
    pub const UPPERCASE: i64 = 1 << 14;

    pub const ADJUSTFIELD: i64 = LEFT | RIGHT | INTERNAL;
    pub const BASEFIELD: i64 = DEC | HEX | OCT;
    pub const FLOATFIELD: i64 = FIXED | SCIENTIFIC;
}

impl CppFunction {
    /// What listings call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Insert(_) => "operator<<",
            Self::Put => "put",
            Self::SetFlags => "setf",
            Self::Set(StreamSetting::Width) => "width",
            Self::Set(StreamSetting::Precision) => "precision",
            Self::Set(StreamSetting::Fill) => "fill",

            Self::Ready { .. } => "sentry",
            Self::SkipSpaces => "ws",
            Self::ExtractNumber(_) | Self::ExtractTruth | Self::ExtractWord => "operator>>",
            Self::ExtractLine | Self::ExtractLineInto => "getline",
            Self::Get => "get",
            Self::Peek => "peek",
            Self::Ignore => "ignore",
            Self::HasFailed => "fail",
            Self::HasEnded => "eof",
            Self::Clear => "clear",

            Self::FromCharacters | Self::Repeat => "string",
            Self::FromNumber(_) => "to_string",
            Self::ToNumber(_) => "to_number",
            Self::NumeralFault(_) => "check_number",
            Self::Length => "size",
            Self::Character => "at",
            Self::WithCharacter => "set_at",
            Self::Substring => "substr",
            Self::Replace => "replace",
            Self::Join => "operator+",
            Self::Compare => "compare",
            Self::Find { .. } => "find",
            Self::CopyTo => "copy",

            Self::Construct(_) => "construct",
            Self::New { is_array: false, .. } => "new",
            Self::New { is_array: true, .. } => "new[]",
            Self::Delete { is_array: false } => "delete",
            Self::Delete { is_array: true } => "delete[]",
        }
    }

    /// Whether it works on strings, and gives a value that depends on nothing but its arguments.
    pub fn is_on_strings(self) -> bool {
        use CppFunction::*;

        matches!(self, FromCharacters | Repeat | FromNumber(_) | ToNumber(_) | NumeralFault(_))
            || matches!(self, Length | Character | WithCharacter | Substring | Replace | Join)
            || matches!(self, Compare | Find { .. })
    }
}
