//! The library's routines on integers, and on any values that have an order.

use super::{Datum, LibraryResult};
use crate::ir::arithmetic::{compare, integer_or_overflow};
use crate::trace::{Fault, Value};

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

    // What is left is a negative power, which is a fraction and is cut to 0, or a vast one.
    let is_even = exponent % 2 == 0;
    let power = match base {
        -1 if is_even => 1,
        -1 | 1 => base,
        0 if exponent < 0 => return Err(Fault::DivisionByZero.into()),
        0 => 0,
        _ if exponent < 0 => 0,
        _ => return Err(Fault::Overflow.into()),
    };
    Ok(Datum::integer(power))
}

pub fn min(left: Value, right: Value) -> Datum {
    Datum::Cell(if compare(left, right).is_lt() { left } else { right })
}

pub fn max(left: Value, right: Value) -> Datum {
    Datum::Cell(if compare(left, right).is_lt() { right } else { left })
}
