//! The library's routines on integers, and on any values that have an order.

use super::{Datum, LibraryResult};
use crate::ir::arithmetic::{compare, integer_or_overflow};
use crate::trace::{Encoding, Fault, Value};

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

/// The 64 bits of `number`, which are to be taken with another sign. They must mean the same.
pub fn change_sign(number: i64, to_signed: bool) -> LibraryResult {
    if number >= 0 {
        return Ok(Datum::integer(number));
    }

    let (value, target, range) = if to_signed {
        (number.cast_unsigned().to_string(), "int64", format!("{}..{}", i64::MIN, i64::MAX))
    } else {
        (number.to_string(), "qword", format!("0..{}", u64::MAX))
    };
    Err(Fault::Range { value, target: target.into(), range }.into())
}

/// The number `old`, once the bytes of `new` have been written `shift` bytes past its start.
pub fn overlay(
    (old, to): (Value, Encoding),
    (new, from): (Value, Encoding),
    shift: i8,
) -> LibraryResult {
    let mut bytes = bytes_of(old, to);
    for (byte, place) in bytes_of(new, from).into_iter().take(from.size() as usize).zip(shift..) {
        if let Some(overwritten) =
            usize::try_from(place).ok().and_then(|place| bytes.get_mut(place))
        {
            *overwritten = byte;
        }
    }

    let bits = i64::from_le_bytes(bytes);
    let real = match to {
        Encoding::Float(4) => f32::from_bits(bits as u32).into(),
        Encoding::Float(_) => f64::from_bits(bits as u64),
        Encoding::Signed(size) => return Ok(wrap_signed(bits, 8 * size)),
        _ => return Ok(wrap_unsigned(bits, 8 * to.size() as u8)),
    };
    Ok(Datum::Cell(Value::Real(real)))
}

/// The bytes of a number, the least significant first.
fn bytes_of(number: Value, encoding: Encoding) -> [u8; 8] {
    match encoding {
        Encoding::Float(4) => u64::from((number.real() as f32).to_bits()).to_le_bytes(),
        Encoding::Float(_) => number.real().to_le_bytes(),
        _ => number.ordinal().to_le_bytes(),
    }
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
