//! Free Pascal's 80-bit reals. It computes in them wherever `pi`, a literal such as 0.1 or a function
//! such as `ln` stands in an expression, and rounds to a double only when the result is stored.
//!
//! They are imitated with double-double arithmetic, in which a number is the sum of two doubles. That
//! has 106 bits, and each result is [rounded](Extended::rounded) to the 64 of an 80-bit real.
//! `decimal.rs` converts from and to digits, `series.rs` has `sqrt`, `ln` and the like,
//! and `functions.rs` makes those of Free Pascal from them.

mod decimal;
mod functions;
mod series;

use std::f64::consts::PI;
use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::trace::Value;

/// A real with more digits than a double has. The derived order is that of the numbers.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Extended {
    /// The double that is nearest to the number.
    high: f64,
    /// The number minus `high`.
    low: f64,
}

impl Extended {
    pub const PI: Self = Self { high: PI, low: 1.2246467991473532e-16 };
    const ZERO: Self = Self::from_double(0.0);
    const ONE: Self = Self::from_double(1.0);

    /// Any number, with all the digits that it has.
    pub fn of(value: Value) -> Self {
        match value {
            Value::Extended(high, ulps) => Self { high, low: f64::from(ulps) * ulp(high) },
            Value::Integer(number) => Self::of_integer(number.into()),
            other => Self::from_double(other.real()),
        }
    }

    pub const fn from_double(number: f64) -> Self {
        Self { high: number, low: 0.0 }
    }

    /// An integer, which it holds exactly if that has up to 106 bits.
    pub fn of_integer(number: i128) -> Self {
        let high = number as f64;
        Self { high, low: (number - high as i128) as f64 }
    }

    /// The double that is nearest to the number.
    pub fn nearest(self) -> f64 {
        self.high
    }

    /// What the nearest double is off by.
    pub fn rest(self) -> f64 {
        self.low
    }

    /// The number as an integer, which is exact if it has no fraction and fits.
    pub fn to_integer(self) -> i128 {
        (self.high as i128).saturating_add(self.low as i128)
    }

    /// The number as a cell holds it.
    pub fn value(self) -> Value {
        let Self { high, low } = self.rounded();
        let ulps = if low == 0.0 { 0.0 } else { low / ulp(high) };
        Value::Extended(high, ulps as f32)
    }

    /// This result of a computation as a cell holds it. A pair of doubles has no extra digits near the
    /// ends of their range, so there the result of the same computation on doubles has to do.
    pub fn value_or(self, on_doubles: f64) -> Value {
        let is_usable = self.high.is_normal() || self.high == 0.0 && on_doubles != 0.0;
        if is_usable { self.value() } else { Value::Extended(on_doubles, 0.0) }
    }

    /// The number rounded to the 64 bits that the significand of an 80-bit real has.
    fn rounded(self) -> Self {
        /// Those are 11 bits more than a double has, which divide its last place this finely.
        const STEPS_PER_ULP: f64 = 2048.0;

        // The places are finer just below a power of two than just above it.
        let neighbor = if self.low < 0.0 { self.high.next_down() } else { self.high.next_up() };
        let step = (neighbor - self.high).abs() / STEPS_PER_ULP;

        let low = (self.low / step).round_ties_even() * step;
        if low.is_normal() { Self::two_sum(self.high, low) } else { Self::from_double(self.high) }
    }

    pub fn abs(self) -> Self {
        if self.high.is_sign_negative() { -self } else { self }
    }

    pub fn floor(self) -> Self {
        let whole = self.high.floor();
        if whole == self.high {
            Self::two_sum(whole, self.low.floor())
        } else {
            Self::from_double(whole)
        }
    }

    pub fn ceil(self) -> Self {
        -(-self).floor()
    }

    pub fn trunc(self) -> Self {
        if self.high < 0.0 { self.ceil() } else { self.floor() }
    }

    /// The nearest integer. A half goes to the even one.
    pub fn round(self) -> Self {
        let half = Self::from_double(0.5);
        let below = self.floor();
        let fraction = self - below;

        let goes_up = fraction > half || fraction == half && below.to_integer() % 2 != 0;
        if goes_up { below + Self::ONE } else { below }
    }

    /// The exact sum of two doubles, by Knuth's TwoSum algorithm.
    fn two_sum(left: f64, right: f64) -> Self {
        let high = left + right;
        let from_right = high - left;
        let from_left = high - from_right;
        Self { high, low: (left - from_left) + (right - from_right) }
    }
}

impl Neg for Extended {
    type Output = Self;

    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }
}

impl Add for Extended {
    type Output = Self;

    fn add(self, addend: Self) -> Self {
        let sum = Self::two_sum(self.high, addend.high);
        Self::two_sum(sum.high, sum.low + self.low + addend.low)
    }
}

impl Sub for Extended {
    type Output = Self;

    fn sub(self, subtrahend: Self) -> Self {
        self + -subtrahend
    }
}

impl Mul for Extended {
    type Output = Self;

    fn mul(self, factor: Self) -> Self {
        let product = self.high * factor.high;
        // A fused multiply-add rounds only once, so it gives what the product lost in rounding.
        let rounding_error = self.high.mul_add(factor.high, -product);
        Self::two_sum(product, rounding_error + self.high * factor.low + self.low * factor.high)
    }
}

impl Div for Extended {
    type Output = Self;

    fn div(self, divisor: Self) -> Self {
        // Two steps of long division, each of which gives a double.
        let quotient = self.high / divisor.high;
        let remainder = self - divisor * Self::from_double(quotient);
        Self::two_sum(quotient, remainder.high / divisor.high)
    }
}

/// The unit in the last place: the distance from `number` to the next double away from zero.
fn ulp(number: f64) -> f64 {
    number.abs().next_up() - number.abs()
}
