//! The library's routines on integers, and on any values that have an order.

use super::{Datum, LibraryResult};
use crate::ir::arithmetic::{compare, integer_or_overflow};
use crate::trace::Value;

/// The low `bits` of `number`, extended with the highest of them.
pub fn wrap_signed(number: i64, bits: u8) -> Datum {
    let dropped = i64::BITS - u32::from(bits);
    Datum::integer((number << dropped) >> dropped)
}

/// The low `bits` of `number`, extended with zeros.
pub fn wrap_unsigned(number: i64, bits: u8) -> Datum {
    let dropped = u64::BITS - u32::from(bits);
    Datum::integer((((number as u64) << dropped) >> dropped) as i64)
}

/// `base` to the power `exponent`, in integer arithmetic.
pub fn integer_power(base: i64, exponent: i64) -> LibraryResult {
    if let Ok(exponent) = u32::try_from(exponent) {
        return integer_or_overflow(base.checked_pow(exponent)).map(Datum::Cell);
    }

    // A negative power is a fraction, which is cut to 0, unless the base is 1 or -1.
    let is_even = exponent % 2 == 0;
    Ok(Datum::integer(match base {
        -1 if is_even => 1,
        -1 | 1 => base,
        _ => 0,
    }))
}

pub fn min(left: Value, right: Value) -> Datum {
    Datum::Cell(if compare(left, right).is_lt() { left } else { right })
}

pub fn max(left: Value, right: Value) -> Datum {
    Datum::Cell(if compare(left, right).is_lt() { right } else { left })
}
