//! Free Pascal's 80-bit reals. It computes in them wherever `pi`, or a literal such as 0.1, stands
//! in an expression, and rounds just once, when the result is stored.
//!
//! They are imitated with double-double arithmetic, in which a number is the sum of two doubles.

use std::f64::consts::PI;

use crate::trace::Value;

/// A real with more digits than a double has.
#[derive(Clone, Copy)]
pub struct Extended {
    /// The double that is nearest to the number.
    high: f64,
    /// The number minus `high`.
    low: f64,
}

impl Extended {
    pub const PI: Self = Self { high: PI, low: 1.2246467991473532e-16 };

    /// Any number, with all the digits that it has.
    pub fn of(value: Value) -> Self {
        match value {
            Value::Extended(high, ulps) => Self { high, low: f64::from(ulps) * ulp(high) },
            other => Self::from_double(other.real()),
        }
    }

    /// An integer of up to 64 bits, which it holds exactly.
    pub fn of_integer(number: i128) -> Self {
        let high = number as f64;
        Self { high, low: (number - high as i128) as f64 }
    }

    /// What the nearest double is off by.
    pub fn rest(self) -> f64 {
        self.low
    }

    /// The double that is nearest to the number.
    pub fn nearest(self) -> f64 {
        self.high
    }

    pub fn from_double(number: f64) -> Self {
        Self { high: number, low: 0.0 }
    }

    /// The literal `digits`, whose nearest double is `nearest`. A literal with very many digits or
    /// a large exponent is just that double.
    pub fn literal(digits: &str, nearest: f64) -> Self {
        Self::parse(digits).unwrap_or(Self::from_double(nearest))
    }

    /// Computes a literal as an integer times a power of ten, if both can be held exactly.
    fn parse(literal: &str) -> Option<Self> {
        /// No higher power of ten is exact in a double.
        const MAX_EXACT_POWER: u32 = 22;

        // 1.25e3 is 125 times 10 to the power 3 - 2.
        let (mantissa, exponent) = literal.split_once(['e', 'E']).unwrap_or((literal, "0"));
        let (integer_part, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let significand: u64 = format!("{integer_part}{fraction}").parse().ok()?;
        let exponent: i16 = exponent.parse().ok()?;
        let power = i32::from(exponent) - fraction.len() as i32;
        if power.unsigned_abs() > MAX_EXACT_POWER {
            return None;
        }

        let significand = Self::of_integer(significand.into());

        let scale = Self::from_double(10_i128.pow(power.unsigned_abs()) as f64);
        Some(if power < 0 { significand.divided_by(scale) } else { significand.times(scale) })
    }

    /// The number rounded to the 64 bits that the significand of an 80-bit real has.
    pub fn value(self) -> Value {
        /// Those are 11 bits more than a double has, which divide its last place this finely.
        const STEPS_PER_ULP: f64 = 2048.0;

        let steps = (self.low / ulp(self.high) * STEPS_PER_ULP).round_ties_even();
        let ulps = steps / STEPS_PER_ULP;
        Value::Extended(self.high, if ulps.is_finite() { ulps as f32 } else { 0.0 })
    }

    pub fn negated(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }

    pub fn plus(self, addend: Self) -> Self {
        let sum = Self::two_sum(self.high, addend.high);
        Self::two_sum(sum.high, sum.low + self.low + addend.low)
    }

    pub fn minus(self, subtrahend: Self) -> Self {
        self.plus(subtrahend.negated())
    }

    pub fn times(self, factor: Self) -> Self {
        let product = self.high * factor.high;
        // A fused multiply-add rounds only once, so it gives what the product lost in rounding.
        let rounding_error = self.high.mul_add(factor.high, -product);
        Self::two_sum(product, rounding_error + self.high * factor.low + self.low * factor.high)
    }

    pub fn divided_by(self, divisor: Self) -> Self {
        // Two steps of long division, each of which gives a double.
        let quotient = self.high / divisor.high;
        let remainder = self.plus(divisor.times(Self::from_double(-quotient)));
        Self::two_sum(quotient, remainder.high / divisor.high)
    }

    /// The exact sum of two doubles, by Knuth's TwoSum algorithm.
    fn two_sum(left: f64, right: f64) -> Self {
        let high = left + right;
        let from_right = high - left;
        let from_left = high - from_right;
        Self { high, low: (left - from_left) + (right - from_right) }
    }
}

/// The unit in the last place: the distance from `number` to the next double away from zero.
fn ulp(number: f64) -> f64 {
    number.abs().next_up() - number.abs()
}
