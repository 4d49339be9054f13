//! The library's routines on 80-bit reals.

use super::{Builtin, Datum, LibraryArguments, LibraryResult};
use crate::ir::arithmetic::extended_to_integer;
use crate::ir::extended::Extended;

/// The result of a routine whose first argument is an 80-bit real, with all the digits of one.
/// `plain` is its result on doubles, so it is known to have one.
pub fn refine(routine: Builtin, args: LibraryArguments<'_>, plain: Datum) -> LibraryResult {
    let first = Extended::of(args.cell(0));
    let second = Extended::of(args.cell(1));

    let precise = match routine {
        Builtin::Floor => return extended_to_integer(first.floor()).map(Datum::Cell),
        Builtin::Ceil => return extended_to_integer(first.ceil()).map(Datum::Cell),
        Builtin::Int => first.trunc(),
        Builtin::Frac => first - first.trunc(),
        Builtin::Power => first.power(second),
        Builtin::Tan => first.tan(),
        Builtin::ArcSin => first.arcsin(),
        Builtin::ArcCos => first.arccos(),
        Builtin::ArcTan2 => first.arctan2(second),
        Builtin::Log10 => first.log10(),
        Builtin::Log2 => first.log2(),
        Builtin::Hypot => first.hypot(second),
        Builtin::DegToRad => first.to_radians(),
        Builtin::RadToDeg => first.to_degrees(),
        _ => return Ok(plain),
    };
    Ok(Datum::Cell(precise.value_or(plain.cell().real())))
}
