//! Arithmetic on reals as IEEE 754 defines it, in which a result may be infinite or a NaN.
//!
//! A `float` is computed as a double and then rounded, which for these operations gives the same
//! result. A `long double` is an [`Extended`], which has its digits but only a double's range.

use std::ops::RangeInclusive;

use super::arithmetic::{Binary, ValueResult};
use super::extended::Extended;
use crate::trace::{Fault, Value, format_real};

/// The NaN that an x86 makes of an operation with no result. It has its sign bit set.
const DEFAULT_NAN: f64 = -f64::NAN;

/// The result of `operation`, if that is one of those that follow IEEE 754.
pub fn binary(operation: Binary, left: Value, right: Value) -> Option<ValueResult> {
    // The nearest doubles decide a comparison, unless they are equal.
    let digits = |value: Value| (value.real(), Extended::of(value).rest());
    let truth = |holds: bool| Some(Ok(Value::Integer(holds.into())));

    let double = match operation {
        Binary::FloatAdd => left.real() + right.real(),
        Binary::FloatSubtract => left.real() - right.real(),
        Binary::FloatMultiply => left.real() * right.real(),
        Binary::FloatDivide => left.real() / right.real(),
        Binary::FloatLess => return truth(digits(left) < digits(right)),
        Binary::FloatLessOrEqual => return truth(digits(left) <= digits(right)),
        Binary::FloatGreater => return truth(digits(left) > digits(right)),
        Binary::FloatGreaterOrEqual => return truth(digits(left) >= digits(right)),
        Binary::FloatEqual => return truth(digits(left) == digits(right)),
        _ => return None,
    };

    if double.is_nan() {
        // A NaN that is an operand is passed on as it is.
        let given = [left.real(), right.real()].into_iter().find(|number| number.is_nan());
        return Some(Ok(Value::Real(given.unwrap_or(DEFAULT_NAN))));
    }
    if matches!(left, Value::Extended(..)) || matches!(right, Value::Extended(..)) {
        return Some(on_extended(operation, left, right, double));
    }
    Some(Ok(Value::Real(double)))
}

/// The result on 80-bit reals, where that on their nearest doubles is `double`.
fn on_extended(operation: Binary, left: Value, right: Value, double: f64) -> ValueResult {
    // With a zero or an infinity, the extra digits matter only to a sum.
    let is_sum = matches!(operation, Binary::FloatAdd | Binary::FloatSubtract);
    let is_special = |value: Value| !value.real().is_finite() || value.real() == 0.0 && !is_sum;
    if is_special(left) || is_special(right) {
        return Ok(Value::Extended(double, 0.0));
    }

    let left = Extended::of(left);
    let right = Extended::of(right);
    let result = match operation {
        Binary::FloatAdd => left + right,
        Binary::FloatSubtract => left - right,
        Binary::FloatMultiply => left * right,
        _ => left / right,
    };

    let value = result.value();
    if value.real().is_normal() || is_sum && value.real() == 0.0 {
        return Ok(value);
    }
    Err(Fault::Unsupported { what: "a long double beyond the range of double".into() }.into())
}

pub fn negated(value: Value) -> Value {
    match value {
        Value::Extended(nearest, rest) => Value::Extended(-nearest, -rest),
        _ => Value::Real(-value.real()),
    }
}

pub fn to_single(value: Value) -> Value {
    // Going by way of a double would round a long integer twice.
    let single = if value.is_real() { value.real() as f32 } else { value.ordinal() as f32 };
    Value::Real(single.into())
}

pub fn to_extended(value: Value) -> Value {
    match value {
        Value::Extended(..) => value,
        Value::Real(number) => Value::Extended(number, 0.0),
        _ => Extended::of_integer(value.ordinal().into()).value(),
    }
}

/// The integer part of a real, which must be within `range`.
pub fn truncated(value: Value, range: RangeInclusive<i128>) -> ValueResult {
    let nearest = value.real();
    let mut whole = nearest as i128;

    // Only where the nearest double is whole can the rest change the integer part.
    if nearest.fract() == 0.0 {
        let rest = Extended::of(value).rest();
        let towards_zero = if nearest > 0.0 { rest.floor() } else { rest.ceil() };
        whole = whole.saturating_add(towards_zero as i128);
    }

    if nearest.is_nan() || !range.contains(&whole) {
        let what = format!("{} is too large for an integer of this type", format_real(nearest));
        return Err(Fault::Undefined { what }.into());
    }
    Ok(Value::Integer(whole as i64))
}
