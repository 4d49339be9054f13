//! The elementary functions to about 100 bits, by a Taylor series or by a step of Newton's method from
//! the result on doubles. The caller has seen that there is a result, and rounds it.

use std::f64::consts::{FRAC_PI_2, LN_2};

use super::Extended;

/// A constant, as the sum of these parts.
pub(super) type Parts = [f64; 3];

pub(super) const LN_2_PARTS: Parts = [LN_2, 2.3190468138462996e-17, 5.707708438416212e-34];
const HALF_PI_PARTS: Parts = [FRAC_PI_2, 6.123233995736766e-17, -1.4973849048591698e-33];

/// The highest power that a Taylor series goes to.
const DEGREE: u32 = 22;

impl Extended {
    /// The parts of π/2 are too few to reduce a greater angle.
    pub const MAX_ANGLE: f64 = 1e15;

    pub fn sqrt(self) -> Self {
        let guess = Self::from_double(self.high.sqrt());
        guess + (self - guess * guess) / (guess + guess)
    }

    pub fn exp(self) -> Self {
        let (fraction, exponent) = self.exp_parts();
        (Self::ONE + fraction).scaled(exponent)
    }

    /// e to this power, as (1 + fraction) × 2 to the power `exponent`.
    fn exp_parts(self) -> (Self, i32) {
        let (exponent, rest) = self.reduce(LN_2_PARTS);
        (rest * rest.series((2..=DEGREE).rev()), exponent as i32)
    }

    pub fn ln(self) -> Self {
        let guess = Self::from_double(libm::log(self.high));
        let (fraction, exponent) = (-guess).exp_parts();

        // The step is ln(x × exp(-guess)), in a form that keeps its digits when `x` is near 1.
        let scaled = self.scaled(exponent);
        let error = scaled - Self::ONE + scaled * fraction;
        guess + (error - (error * error).scaled(-1))
    }

    pub fn sin_and_cos(self) -> (Self, Self) {
        self.sin_and_cos_with(HALF_PI_PARTS)
    }

    /// The sine and the cosine, if a quarter turn is taken to be `half_pi`.
    pub(super) fn sin_and_cos_with(self, half_pi: Parts) -> (Self, Self) {
        let (quarter_turns, rest) = self.reduce(half_pi);
        let square = -(rest * rest);
        let even_powers = (1..=DEGREE / 2).rev().map(|half| 2 * half);
        let sin = rest * square.series(even_powers.clone().map(|power| power * (power + 1)));
        let cos = square.series(even_powers.map(|power| power * (power - 1)));

        match (quarter_turns as i64).rem_euclid(4) {
            0 => (sin, cos),
            1 => (cos, -sin),
            2 => (-sin, -cos),
            _ => (-cos, sin),
        }
    }

    /// The angle of the point whose coordinates are `x` and this number: a guess, and the small angle by
    /// which that misses the point.
    pub fn arctan2(self, x: Self) -> Self {
        let guess = Self::from_double(libm::atan2(self.high, x.high));
        let (sin, cos) = guess.sin_and_cos();
        let across = self * cos - x * sin;
        let along = x * cos + self * sin;
        guess + across / along
    }

    /// The number times 2 to the power `exponent`.
    fn scaled(self, exponent: i32) -> Self {
        Self { high: libm::ldexp(self.high, exponent), low: libm::ldexp(self.low, exponent) }
    }

    /// The multiple of a constant that is nearest to the number, and what is left without it.
    fn reduce(self, constant: Parts) -> (f64, Self) {
        let multiple = (self.high / constant[0]).round();
        let subtract = |rest, part| rest - Self::from_double(multiple) * Self::from_double(part);
        (multiple, constant.into_iter().fold(self, subtract))
    }

    /// 1 + x/d₁ × (1 + x/d₂ × (…)) for this x, where the divisors come innermost first.
    fn series(self, divisors: impl Iterator<Item = u32>) -> Self {
        divisors.fold(Self::ONE, |inner, divisor| {
            Self::ONE + inner * self / Self::from_double(divisor.into())
        })
    }
}
