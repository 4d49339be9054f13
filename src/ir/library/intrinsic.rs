//! The library's routines for strings that are padded with blanks, and for records, with the
//! arithmetic that goes with them. They compute what gfortran's library does.

use std::cmp::Ordering;

use super::{Builtin, Datum, LibraryArguments, LibraryResult};
use crate::ir::arithmetic::{Binary, finite};
use crate::ir::elementary;
use crate::settings::{Choice, choice};
use crate::trace::{Fault, Value};

/// A routine that needs nothing but its arguments, which are listed in parentheses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intrinsic {
    /// `(left, right)`: -1, 0 or 1, by their order once the shorter is padded with blanks.
    ComparePadded,
    /// `(text, pattern, backward)`: the position at which the pattern first or last occurs, or 0.
    Index,
    /// `(text, set, backward)`: the position of the first or last character in the set, or 0.
    Scan,
    /// `(text, set, backward)`: the position of the first or last character not in the set, or 0.
    Verify,
    /// `(text)`: the string without the blanks at its end.
    TrimBlanks,
    /// `(text)`: the string with the blanks at its start moved to its end.
    AdjustLeft,
    /// `(text)`: the string with the blanks at its end moved to its start.
    AdjustRight,
    /// `(text, length)`: the string cut to that length, or padded to it with blanks.
    Pad,
    /// `(first, last, length, name)`: the length of a substring, which must lie within its string.
    SubstringLength,
    /// `(base, exponent)`: a real to an integer power, by repeated multiplication.
    PowerBySquaring {
        is_single: bool,
    },
    /// `(dividend, divisor)`: the remainder that has the sign of the divisor.
    Modulo,
    /// `(magnitude, sign)`: one number, with the sign of another.
    CopySign,
    /// `(number)`: the nearest whole number, as a real. A half goes away from zero.
    NearestWhole,
    Elementary(Elementary),
}

choice! {
    /// A function of one or two reals, which is correctly rounded. Each name is that in listings.
    Elementary {
        Sin = "sin",
        Cos = "cos",
        Tan = "tan",
        ArcSin = "arcsin",
        ArcCos = "arccos",
        ArcTan = "arctan",
        ArcTan2 = "arctan2",
        Sinh = "sinh",
        Cosh = "cosh",
        Tanh = "tanh",
        Exp = "exp",
        Ln = "ln",
        Log10 = "log10",
        Power = "power",
    }
}

impl Elementary {
    /// Its value, which is NaN where it has none. Only two of the functions use `y`.
    fn apply(self, x: f64, y: f64) -> f64 {
        match self {
            Self::Sin => elementary::sin(x),
            Self::Cos => elementary::cos(x),
            Self::Tan => elementary::tan(x),
            Self::ArcSin => elementary::asin(x),
            Self::ArcCos => elementary::acos(x),
            Self::ArcTan => elementary::atan2(x, 1.0),
            Self::ArcTan2 => elementary::atan2(x, y),
            Self::Sinh => elementary::sinh(x),
            Self::Cosh => elementary::cosh(x),
            Self::Tanh => elementary::tanh(x),
            Self::Exp => elementary::exp(x),
            Self::Ln | Self::Log10 if x <= 0.0 => f64::NAN,
            Self::Ln => elementary::log(x),
            Self::Log10 => elementary::log_to_base(10.0, x),
            Self::Power => elementary::pow(x, y),
        }
    }
}

/// A routine that works on the machine's memory, or on the READ or WRITE that is under way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RecordRoutine {
    /// `(address, length)`: the string in those cells, which hold one character each.
    LoadText,
    /// `(address, length, text)`: fills those cells with the string, and with blanks after it.
    StoreText,
    /// `(address, length)`: reads the next item of the input into those cells.
    ReadText,
    /// `(unit, expected)`: a fault, unless the number of the unit is the one expected.
    CheckUnit,
    /// `(format)`: gives the transfer a format. Without one, it is list-directed.
    UseFormat,
    /// `(address, length, count)`: has the transfer use so many records that lie in memory.
    UseInternalFile,
    /// `()`: has the transfer leave its last line open.
    NoAdvance,
    /// `(end, error)`: says whether the program itself deals with the end of the input, and with
    /// bad input.
    Trap,
    /// `()`: 0 if the latest READ has gone well, less at the end of the input, and more after bad
    /// input.
    Status,
}

impl RecordRoutine {
    /// What listings call it.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::LoadText => "loadtext",
            Self::StoreText => "storetext",
            Self::ReadText => "readtext",
            Self::CheckUnit => "unit",
            Self::UseFormat => "useformat",
            Self::UseInternalFile => "usefile",
            Self::NoAdvance => "noadvance",
            Self::Trap => "trap",
            Self::Status => "iostat",
        }
    }
}

impl Intrinsic {
    /// What listings and messages call it.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::ComparePadded => "collate",
            Self::Index => "position",
            Self::Scan => "scan",
            Self::Verify => "verify",
            Self::TrimBlanks => "trimblanks",
            Self::AdjustLeft => "adjustl",
            Self::AdjustRight => "adjustr",
            Self::Pad => "pad",
            Self::SubstringLength => "substring",
            Self::PowerBySquaring { .. } => "powi",
            Self::Modulo => "modulo",
            Self::CopySign => "copysign",
            Self::NearestWhole => "anint",
            Self::Elementary(function) => function.name(),
        }
    }

    pub(super) fn apply(self, args: LibraryArguments<'_>) -> LibraryResult {
        let text = args.text(0);
        let other = args.text(1);
        let is_backward = args.integer(2) != 0;
        let real = |result: f64| Builtin::Intrinsic(self).real_result(args, result);

        Ok(match self {
            Self::ComparePadded => Datum::integer(compare_padded(text, other) as i64),
            Self::Index => index(text, other, is_backward),
            Self::Scan => position(text, is_backward, |ch| other.contains(ch)),
            Self::Verify => position(text, is_backward, |ch| !other.contains(ch)),
            Self::TrimBlanks => Datum::Text(text[..text.len() - trailing_blanks(text)].into()),
            Self::AdjustLeft => rotated(text, text.iter().take_while(|&&ch| ch == ' ').count()),
            Self::AdjustRight => rotated(text, text.len() - trailing_blanks(text)),
            Self::Pad => Datum::Text(padded(text).take(args.integer(1) as usize).collect()),
            Self::SubstringLength => substring_length(args)?,

            Self::PowerBySquaring { is_single } => {
                power_by_squaring(args.real(0), args.integer(1), is_single)?
            }
            Self::Modulo => modulo(args.cell(0), args.cell(1))?,
            Self::CopySign if args.cell(0).is_real() => real(args.real(0).copysign(args.real(1)))?,
            Self::CopySign => {
                let magnitude = args.integer(0).checked_abs().ok_or(Fault::Overflow)?;
                Datum::integer(if args.integer(1) < 0 { -magnitude } else { magnitude })
            }
            Self::NearestWhole => real(args.real(0).round())?,
            Self::Elementary(function) => real(function.apply(args.real(0), args.real(1)))?,
        })
    }
}

/// The characters of `text`, and then blanks without end.
pub fn padded(text: &[char]) -> impl Iterator<Item = char> {
    text.iter().copied().chain(std::iter::repeat(' '))
}

fn compare_padded(left: &[char], right: &[char]) -> Ordering {
    let length = left.len().max(right.len());
    padded(left).take(length).cmp(padded(right).take(length))
}

fn trailing_blanks(text: &[char]) -> usize {
    text.iter().rev().take_while(|&&ch| ch == ' ').count()
}

/// `text` with its first `count` characters moved to its end.
fn rotated(text: &[char], count: usize) -> Datum {
    Datum::Text([&text[count..], &text[..count]].concat().into())
}

fn index(text: &[char], pattern: &[char], is_backward: bool) -> Datum {
    // The search is made in UTF-8, where the standard library does it in linear time.
    let haystack: String = text.iter().collect();
    let needle: String = pattern.iter().collect();
    let found = if is_backward { haystack.rfind(&needle) } else { haystack.find(&needle) };
    Datum::integer(found.map_or(0, |byte| haystack[..byte].chars().count() as i64 + 1))
}

/// The position, from 1, of the first or the last character that `is_wanted`; or else 0.
fn position(text: &[char], is_backward: bool, is_wanted: impl Fn(&char) -> bool) -> Datum {
    let mut characters = text.iter();
    let found =
        if is_backward { characters.rposition(is_wanted) } else { characters.position(is_wanted) };
    Datum::integer(found.map_or(0, |index| index as i64 + 1))
}

fn substring_length(args: LibraryArguments<'_>) -> LibraryResult {
    let first = args.integer(0);
    let last = args.integer(1);
    let length = args.integer(2);

    // An empty substring may have any bounds.
    if last < first {
        return Ok(Datum::integer(0));
    }
    if first >= 1 && last <= length {
        return Ok(Datum::integer(last - first + 1));
    }

    let value = if first < 1 { first } else { last }.to_string();
    let array = args.text(3).iter().collect();
    Err(Fault::Index { value, array, range: format!("1..{length}") }.into())
}

fn modulo(dividend: Value, divisor: Value) -> LibraryResult {
    let remainder = Binary::Remainder.apply(dividend, divisor)?;

    let result = match remainder {
        Value::Integer(0) => remainder,
        Value::Real(zero) if zero == 0.0 => Value::Real(zero.copysign(divisor.real())),
        _ if (remainder.real() < 0.0) == (divisor.real() < 0.0) => remainder,
        _ => Binary::Add.apply(remainder, divisor)?,
    };
    Ok(Datum::Cell(result))
}

/// Each product is rounded, so the last digits can differ from those of an exact power.
fn power_by_squaring(base: f64, exponent: i64, is_single: bool) -> LibraryResult {
    let round = |number: f64| if is_single { f64::from(number as f32) } else { number };

    let mut bits = exponent.unsigned_abs();
    let mut square = base;
    let mut power = if bits % 2 == 1 { base } else { 1.0 };
    while bits > 1 {
        bits /= 2;
        square = round(square * square);
        if bits % 2 == 1 {
            power = round(power * square);
        }
    }

    if exponent < 0 && base == 0.0 {
        return Err(Fault::DivisionByZero.into());
    }
    finite(if exponent < 0 { round(1.0 / power) } else { power }).map(Datum::Cell)
}
