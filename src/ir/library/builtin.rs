//! The routines of the run-time library, and what the compiler needs to know of each.

use super::{CFunction, CppFunction, Intrinsic, MemoryOperation, RecordRoutine, Twister};
use crate::settings::Choice;
use crate::trace::{Encoding, TypeId};

/// A routine of the run-time library. A list in parentheses gives its arguments, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    // Strings. Positions count from 1.
    /// `(text, ...)`: all the strings, joined.
    Concat,
    /// `(left, right)`: -1, 0 or 1, as `left` comes before `right`, equals it or comes after it.
    CompareText,
    /// `(left, right)`: the difference of the first codes that differ, or else as `CompareText`.
    CompareCodes,
    /// `(text)`: how many characters it has.
    Length,
    /// `(text, position)`: the character there.
    CharAt,
    /// `(text, position, character)`: the string with that character replaced.
    WithChar,
    /// `(text, position, count)`: a substring. Without a count, it runs to the end.
    Copy,
    /// `(pattern, text, position)`: where the pattern first occurs from that position on, or 0.
    Pos,
    /// `(inserted, text, position)`: the text with the other string put in before that position.
    Insert,
    /// `(text, position, count)`: the string without those characters.
    Delete,
    /// `(text, length)`: the string cut to that length, or padded to it with zeros.
    SetLength,
    /// `(text, length)`: the string cut to that length, if it is longer.
    Truncate,
    /// `(text)`: a string or a character in upper case.
    Upper,
    /// `(text)`: a string or a character in lower case.
    Lower,
    Trim,
    TrimLeft,
    TrimRight,
    Reverse,
    /// `(text, count)`: the string so many times over.
    Repeat,
    /// `(text, candidate, ...)`: the index, from 0, of the first candidate that equals the text, or -1.
    IndexAmong,

    // Numbers to text and back.
    /// `(text, fallback)`: the integer in the text. If it holds none, the fallback, or else a fault.
    ToInteger,
    /// `(text, fallback)`: the real in the text. If it holds none, the fallback, or else a fault.
    ToReal,
    /// `(text, sample)`: 0 if the text is a number of the sample's kind, or else the position at
    /// which it goes wrong.
    ErrorPosition,
    /// `(value)`: the value as JavaScript or `FloatToStr` shows it, to so many significant digits.
    Show(u8),
    /// `(number, width)`: the number in hexadecimal, padded with zeros.
    Hex,
    /// `(pattern, value, ...)`: Free Pascal's `Format`.
    Format,
    /// `(pattern, value, ...)`: what C's `printf` prints.
    Printf,

    // Sets.
    /// `(first, last, ...)`: the set of the members of each of those ranges.
    SetOf,
    Union,
    Difference,
    Intersection,
    /// `(left, right)`: the members of exactly one of the two sets.
    SymmetricDifference,
    /// `(value, set)`: whether the value is a member.
    In,
    /// `(left, right)`: whether each member of `left` is one of `right`.
    Subset,

    // Numbers.
    /// `(number)`: the low bits of an integer, as a narrower type holds them.
    Wrap {
        bits: u8,
        is_signed: bool,
    },
    /// `(number)`: an integer of 64 bits as a signed or an unsigned one, or a fault if it does not fit.
    ChangeSign {
        to_signed: bool,
    },
    /// `(old, new)`: the number `old`, once `new` has been written `shift` bytes past its start.
    Overlay {
        to: Encoding,
        from: Encoding,
        shift: i8,
    },
    /// `(number)`: a real rounded to 32 bits.
    Single,
    Power,
    Min,
    Max,
    Sign,
    Floor,
    /// `(number)`: the nearest integer. A half goes away from zero.
    RoundHalfAway,
    Ceil,
    /// `(number)`: the part before the point, as a real.
    Int,
    /// `(number)`: the part after the point.
    Frac,
    Tan,
    ArcSin,
    ArcCos,
    ArcTan2,
    Log10,
    Log2,
    Hypot,
    DegToRad,
    RadToDeg,

    // Bounds and checks.
    /// `(bound)`: the upper bound of a dynamic array, which is -1 if it is unset.
    High,
    /// `(condition)`: a fault, unless the condition holds.
    Assert,
    /// `(subscript, low, high, array name)`: the subscript, or a fault if it is out of those bounds.
    CheckSubscript,
    /// A routine for padded strings, or one of the numerical ones that go with those.
    Intrinsic(Intrinsic),

    // The rest need the machine.
    /// `(value, width, decimals)`: a value of this type as `write` prints it.
    FormatAsWritten(TypeId),
    /// `(exception, value)`: gives an exception the value that it is raised with.
    SetExceptionValue,
    /// `(exception)`: the value that it was last raised with, or else its message.
    ExceptionValue,
    /// `(exception)`: the name of its class.
    ClassName,
    /// A routine for strings that lie in cells, or for input and output by records.
    Record(RecordRoutine),
    /// `(limit)`: a random integer below the limit. Without a limit, a real below 1.
    Random,
    /// The random numbers of Free Pascal.
    Twister(Twister),
    /// `()`: how many times this was called before. A stated chain of calls counts its steps by it.
    NextTick,
    /// An operation on pointers that can move.
    Memory(MemoryOperation),
    /// A function of C's standard library.
    C(CFunction),
    /// An operation of C++'s library.
    Cpp(CppFunction),
}

impl Builtin {
    /// What listings and messages call it. Saved traces hold these names, so they never change.
    pub fn name(self) -> &'static str {
        match self {
            // Strings.
            Self::Concat => "concat",
            Self::CompareText => "order",
            Self::CompareCodes => "comparestr",
            Self::Length => "length",
            Self::CharAt => "letter",
            Self::WithChar => "withletter",
            Self::Copy => "copy",
            Self::Pos => "pos",
            Self::Insert => "insert",
            Self::Delete => "delete",
            Self::SetLength => "setlength",
            Self::Truncate => "cut",
            Self::Upper => "upper",
            Self::Lower => "lower",
            Self::Trim => "trim",
            Self::TrimLeft => "trimleft",
            Self::TrimRight => "trimright",
            Self::Reverse => "reverse",
            Self::Repeat => "repeat",
            Self::IndexAmong => "which",

            // Conversions to and from text.
            Self::ToInteger => "tointeger",
            Self::ToReal => "toreal",
            Self::ErrorPosition => "flaw",
            Self::Show(_) => "show",
            Self::Hex => "hex",
            Self::Format => "format",
            Self::Printf => "printf",

            // Sets.
            Self::SetOf => "setof",
            Self::Union => "union",
            Self::Difference => "difference",
            Self::Intersection => "intersection",
            Self::SymmetricDifference => "symmetric",
            Self::In => "in",
            Self::Subset => "subset",

            // Numbers.
            Self::Wrap { .. } => "wrap",
            Self::ChangeSign { to_signed: true } => "signed",
            Self::ChangeSign { to_signed: false } => "unsigned",
            Self::Overlay { .. } => "overlay",
            Self::Single => "single",
            Self::Power => "power",
            Self::Min => "min",
            Self::Max => "max",
            Self::Sign => "sign",
            Self::Floor => "floor",
            Self::RoundHalfAway => "nearest",
            Self::Ceil => "ceil",
            Self::Int => "int",
            Self::Frac => "frac",
            Self::Tan => "tan",
            Self::ArcSin => "arcsin",
            Self::ArcCos => "arccos",
            Self::ArcTan2 => "arctan2",
            Self::Log10 => "log10",
            Self::Log2 => "log2",
            Self::Hypot => "hypot",
            Self::DegToRad => "degtorad",
            Self::RadToDeg => "radtodeg",

            // Bounds, checks and printing.
            Self::High => "high",
            Self::Assert => "assert",
            Self::CheckSubscript => "within",
            Self::Intrinsic(intrinsic) => intrinsic.name(),
            Self::Record(routine) => routine.name(),
            Self::FormatAsWritten(_) => "spell",

            // Exceptions.
            Self::SetExceptionValue => "load",
            Self::ExceptionValue => "message",
            Self::ClassName => "classname",

            // Values that change from call to call.
            Self::Twister(Twister::Seed) => "seed",
            Self::Random | Self::Twister(_) => "random",
            Self::NextTick => "tick",

            Self::Memory(operation) => operation.name(),
            Self::C(function) => function.name(),
            Self::Cpp(function) => function.name(),
        }
    }

    /// Whether it needs nothing but its arguments, so that [`apply`](Self::apply) computes it.
    pub fn is_pure(self) -> bool {
        !matches!(
            self,
            Self::FormatAsWritten(_)
                | Self::SetExceptionValue
                | Self::ExceptionValue
                | Self::ClassName
                | Self::Record(_)
                | Self::Random
                | Self::Twister(_)
                | Self::NextTick
                | Self::Memory(_)
                | Self::C(_)
                | Self::Cpp(_)
        )
    }

    /// Whether it may change a variable, or do something else whose order matters.
    pub fn has_effects(self) -> bool {
        match self {
            Self::Memory(operation) => operation.has_effects(),
            Self::C(function) => function.has_effects(),
            Self::Cpp(function) => !function.is_on_strings(),
            _ => false,
        }
    }

    /// Whether that argument is a string or a bound that is rightly empty until it is assigned.
    pub fn may_be_unset(self, argument: usize) -> bool {
        match self {
            Self::Concat | Self::CompareText | Self::CompareCodes | Self::Overlay { .. } => true,
            Self::Length | Self::SetLength | Self::High => argument == 0,
            Self::Insert => argument == 1,
            _ => false,
        }
    }
}
