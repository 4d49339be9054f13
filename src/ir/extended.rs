//! Free Pascal's 80-bit reals. It computes in them wherever `pi`, or a literal such as 0.1, stands
//! in an expression, and rounds just once, when the result is stored.

use crate::trace::Value;

/// A real as the sum of the nearest double and what that leaves over.
#[derive(Clone, Copy)]
pub struct Extended(f64, f64);

impl Extended {
    pub const PI: Self = Self(std::f64::consts::PI, 1.2246467991473532e-16);

    pub fn of(value: Value) -> Self {
        match value {
            Value::Extended(nearest, rest) => Self(nearest, f64::from(rest) * last_place(nearest)),
            other => Self(other.real(), 0.0),
        }
    }

    /// The literal `digits`, whose nearest double is `nearest`.
    pub fn literal(digits: &str, nearest: f64) -> Self {
        /// No higher power of ten is exact in a double.
        const MAX_PLACES: i32 = 22;
        let exact = || {
            let (mantissa, exponent) = digits.split_once(['e', 'E']).unwrap_or((digits, "0"));
            let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
            let number: i128 = format!("{whole}{fraction}").parse::<u64>().ok()?.into();
            let places = i32::from(exponent.parse::<i16>().ok()?) - fraction.len() as i32;
            let scale = (places.abs() <= MAX_PLACES)
                .then(|| Self(10_i128.pow(places.unsigned_abs()) as f64, 0.0))?;
            let number = Self(number as f64, (number - number as f64 as i128) as f64);
            Some(if places < 0 { number.over(scale) } else { number.times(scale) })
        };
        exact().unwrap_or(Self(nearest, 0.0))
    }

    /// Rounded to 64 bits: 11 more than a double has.
    pub fn value(self) -> Value {
        const STEPS: f64 = 2048.0;
        let rest = (self.1 / last_place(self.0) * STEPS).round_ties_even() / STEPS;
        Value::Extended(self.0, if rest.is_finite() { rest as f32 } else { 0.0 })
    }

    pub fn negated(self) -> Self {
        Self(-self.0, -self.1)
    }

    pub fn plus(self, other: Self) -> Self {
        let sum = Self::sum(self.0, other.0);
        Self::sum(sum.0, sum.1 + self.1 + other.1)
    }

    pub fn times(self, other: Self) -> Self {
        let product = self.0 * other.0;
        Self::sum(product, self.0.mul_add(other.0, -product) + self.0 * other.1 + self.1 * other.0)
    }

    pub fn over(self, other: Self) -> Self {
        let guess = self.0 / other.0;
        Self::sum(guess, self.plus(other.times(Self(-guess, 0.0))).0 / other.0)
    }

    /// Knuth's exact sum of two doubles.
    fn sum(a: f64, b: f64) -> Self {
        let nearest = a + b;
        let from_b = nearest - a;
        Self(nearest, (a - (nearest - from_b)) + (b - from_b))
    }
}

fn last_place(number: f64) -> f64 {
    number.abs().next_up() - number.abs()
}
