//! What each routine of the run-time library computes, on strings, sets and numbers. Constant
//! expressions and the machine both come here.
//!
//! Start at [`Builtin::apply`]. To add a routine, give it a variant and a name in `builtin.rs`, and
//! an arm in `apply_plainly`.

mod builtin;
mod c;
mod conversion;
mod cpp;
mod datum;
mod intrinsic;
mod memory;
mod numbers;
mod pascal_format;
mod precise;
mod printf;
mod scientific;
mod sets;
mod strings;
mod twister;

pub use builtin::Builtin;
pub use c::CFunction;
pub use conversion::quote_in_fault;
pub use cpp::{CppFunction, Inserted, Sought, StreamSetting, format_flags};
pub use datum::{Datum, LibraryArguments};
pub use intrinsic::{Elementary, Intrinsic, RecordRoutine, padded};
pub use memory::{MemoryOperation, Stride};
pub use printf::{ParsedSpecifier, SizeModifier, Specifier, parse_count};
pub use scientific::Scientific;
pub use twister::{Twister, TwisterState};

use super::arithmetic::{compare, finite, outside_domain, to_integer};
use crate::trace::{Fault, Value};
use conversion::NumberKind;

/// The result of a routine.
type LibraryResult = Result<Datum, Box<Fault>>;

impl Builtin {
    /// Computes a routine of the run-time library on the arguments in `data`, for the machine and
    /// for constant expressions alike. It must be [pure](Self::is_pure), which is to need nothing
    /// but those. One that could make a huge string fails instead, if that would be longer than
    /// `max_length`.
    pub fn apply(self, data: &[Datum], max_length: u64) -> LibraryResult {
        let args = LibraryArguments(data);
        let plain = self.apply_plainly(args, max_length)?;

        match args.cell(0) {
            Value::Extended(..) => precise::refine(self, args, plain),
            _ => Ok(plain),
        }
    }

    /// Computes a routine, with no more digits than a double has.
    fn apply_plainly(self, args: LibraryArguments<'_>, max_length: u64) -> LibraryResult {
        let LibraryArguments(data) = args;
        // Many routines start with a string. For the others this is harmless, since reading an
        // argument never fails: a number, or one that is left out, reads as the empty string.
        let text = args.text(0);

        Ok(match self {
            Self::Concat => strings::concat(data, max_length)?,
            // An ordering as an integer is -1, 0 or 1.
            Self::CompareText => Datum::integer(text.cmp(args.text(1)) as i64),
            Self::CompareCodes => strings::compare_codes(text, args.text(1)),
            Self::Length => Datum::integer(text.len() as i64),
            Self::CharAt => strings::char_at(text, args.integer(1))?,
            Self::WithChar => strings::with_char(text, args.integer(1), args.cell(2))?,
            Self::Copy => strings::substring(text, args.integer(1), args.optional(2)),
            Self::Pos => strings::find(text, args.text(1), args.integer(2)),
            Self::Insert => strings::insert(text, args.text(1), args.integer(2)),
            Self::Delete => strings::delete(text, args.integer(1), args.integer(2)),
            Self::SetLength => strings::set_length(text, args.integer(1), max_length)?,
            Self::Truncate => strings::truncate(text, args.integer(1)),
            Self::Upper => strings::map_chars(args.datum(0), char::to_ascii_uppercase),
            Self::Lower => strings::map_chars(args.datum(0), char::to_ascii_lowercase),
            Self::Trim => Datum::Text(strings::trim_end(strings::trim_start(text)).into()),
            Self::TrimLeft => Datum::Text(strings::trim_start(text).into()),
            Self::TrimRight => Datum::Text(strings::trim_end(text).into()),
            Self::Reverse => Datum::Text(text.iter().rev().copied().collect()),
            Self::Repeat => strings::repeat(text, args.integer(1), max_length)?,
            Self::IndexAmong => strings::index_among(text, args.after_first()),

            Self::ToInteger => conversion::to_number(text, NumberKind::Integer, args.optional(1))?,
            Self::ToReal => conversion::to_number(text, NumberKind::Real, args.optional(1))?,
            Self::ErrorPosition => conversion::error_position(text, NumberKind::of(args.cell(1))),
            Self::Show(digits) => Datum::from_text(&conversion::show(args.datum(0), digits.into())),
            Self::Hex => conversion::to_hex(args.integer(0), args.integer(1)),
            Self::Format => pascal_format::format(text, args.after_first())?,
            Self::Printf => printf::format(text, args.after_first())?,

            // A set is kept as the string of its members, in order.
            Self::SetOf => sets::from_ranges(data)?,
            Self::Union => sets::union(text, args.text(1)),
            Self::Difference => sets::difference(text, args.text(1)),
            Self::Intersection => sets::intersection(text, args.text(1)),
            Self::SymmetricDifference => sets::symmetric_difference(text, args.text(1)),
            Self::In => Datum::boolean(sets::contains(args.text(1), args.integer(0))),
            Self::Subset => Datum::boolean(sets::is_subset(text, args.text(1))),

            // These keep the low bits of an integer, as a narrower type would.
            Self::Wrap { bits, is_signed: true } => numbers::wrap_signed(args.integer(0), bits),
            Self::Wrap { bits, is_signed: false } => numbers::wrap_unsigned(args.integer(0), bits),
            Self::ChangeSign { to_signed } => numbers::change_sign(args.integer(0), to_signed)?,
            Self::Overlay { to, from, shift } => {
                numbers::overlay((args.cell(0), to), (args.cell(1), from), shift)?
            }
            Self::Power => self.power(args)?,
            Self::Min => numbers::min(args.cell(0), args.cell(1)),
            Self::Max => numbers::max(args.cell(0), args.cell(1)),
            Self::Sign => Datum::integer(compare(args.cell(0), Value::Integer(0)) as i64),
            Self::Floor => Datum::Cell(to_integer(args.real(0).floor())?),
            Self::RoundHalfAway => Datum::Cell(to_integer(args.real(0).round())?),
            Self::Ceil => Datum::Cell(to_integer(args.real(0).ceil())?),

            // `real_result` makes a fault of a result that is not a finite number.
            Self::Single => self.real_result(args, f64::from(args.real(0) as f32))?,
            Self::Int => self.real_result(args, args.real(0).trunc())?,
            Self::Frac => self.real_result(args, args.real(0).fract())?,
            Self::Tan => self.real_result(args, libm::tan(args.real(0)))?,
            Self::ArcSin => self.real_result(args, libm::asin(args.real(0)))?,
            Self::ArcCos => self.real_result(args, libm::acos(args.real(0)))?,
            Self::ArcTan2 => self.real_result(args, libm::atan2(args.real(0), args.real(1)))?,
            Self::Log10 => self.real_result(args, libm::log10(args.real(0)))?,
            Self::Log2 => self.real_result(args, libm::log2(args.real(0)))?,
            Self::Hypot => self.real_result(args, libm::hypot(args.real(0), args.real(1)))?,
            Self::DegToRad => self.real_result(args, args.real(0).to_radians())?,
            Self::RadToDeg => self.real_result(args, args.real(0).to_degrees())?,

            // The upper bound of a dynamic array, which is -1 if that was never given a length.
            Self::High => Datum::integer(upper_bound(args.cell(0))),
            Self::Assert if args.integer(0) == 0 => return Err(Fault::Assertion.into()),
            Self::Assert => Datum::Cell(args.cell(0)),
            Self::CheckSubscript => checked_subscript(args)?,
            Self::Intrinsic(intrinsic) => intrinsic.apply(args)?,

            // These are not pure, so only the machine can run them. Here they are a fault.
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
            | Self::Cpp(_) => {
                return Err(outside_domain(self.name(), args.real(0)));
            }
        })
    }

    /// The power of two integers is an integer, and any other is a real.
    fn power(self, args: LibraryArguments<'_>) -> LibraryResult {
        if let Value::Integer(base) = args.cell(0)
            && let Value::Integer(exponent) = args.cell(1)
        {
            return numbers::integer_power(base, exponent);
        }
        self.real_result(args, libm::pow(args.real(0), args.real(1)))
    }

    /// Checks what a real function gave. A NaN means that it has no value for its arguments.
    fn real_result(self, args: LibraryArguments<'_>, result: f64) -> LibraryResult {
        if result.is_nan() {
            return Err(outside_domain(self.name(), args.real(0)));
        }
        finite(result).map(Datum::Cell)
    }
}

/// The upper bound that a descriptor's cell holds. A dynamic array that was never given a length
/// has no elements, so its bounds are 0 and -1.
#[inline]
pub fn upper_bound(cell: Value) -> i64 {
    if cell == Value::Unset { -1 } else { cell.ordinal() }
}

/// Computes [`Builtin::CheckSubscript`].
fn checked_subscript(args: LibraryArguments<'_>) -> LibraryResult {
    let subscript = args.integer(0);
    let low = args.integer(1);
    let high = args.integer(2);
    if (low..=high).contains(&subscript) {
        return Ok(Datum::Cell(args.cell(0)));
    }

    let array = args.text(3).iter().collect();
    let range = format!("{low}..{high}");
    Err(Fault::Index { value: subscript.to_string(), array, range }.into())
}
