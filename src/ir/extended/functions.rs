//! The mathematical functions of 80-bit reals, as Free Pascal has them.
//!
//! Some are the processor's own, and the unit Math builds the rest from those. They are built here in
//! the same steps, each rounded. The caller has seen that there is a result.

use std::f64::consts::{FRAC_PI_2, LN_2, LOG10_E};

use super::Extended;
use super::series::{LN_2_PARTS, Parts};

/// The processor takes whole turns off an angle with only 66 bits of π.
const PROCESSOR_HALF_PI: Parts = [FRAC_PI_2, 564.75 / (1_u64 << 63) as f64, 0.0];

impl Extended {
    const LN_2: Self = Self { high: LN_2, low: LN_2_PARTS[1] };
    const LOG10_E: Self = Self { high: LOG10_E, low: 1.098319650216765e-17 };

    /// The processor multiplies the logarithm to base 2 by its own ln 2, which has only 64 bits.
    pub fn processor_ln(self) -> Self {
        (self.log2() * Self::LN_2.rounded()).rounded()
    }

    pub fn processor_sin_and_cos(self) -> (Self, Self) {
        if self.high.abs() < Self::MAX_ANGLE {
            return self.sin_and_cos_with(PROCESSOR_HALF_PI);
        }
        (Self::from_double(libm::sin(self.high)), Self::from_double(libm::cos(self.high)))
    }

    pub fn tan(self) -> Self {
        let (sin, cos) = self.processor_sin_and_cos();
        sin / cos
    }

    pub fn arctan(self) -> Self {
        self.arctan2(Self::ONE)
    }

    pub fn arcsin(self) -> Self {
        self.arctan2(self.other_leg())
    }

    pub fn arccos(self) -> Self {
        self.other_leg().arctan2(self)
    }

    /// The other leg of a right triangle that has this one, and a hypotenuse of 1.
    fn other_leg(self) -> Self {
        let square = ((Self::ONE - self).rounded() * (Self::ONE + self).rounded()).rounded();
        if square == Self::ZERO { square } else { square.sqrt().rounded() }
    }

    pub fn log10(self) -> Self {
        self.processor_ln() * Self::LOG10_E.rounded()
    }

    pub fn log2(self) -> Self {
        self.ln() / Self::LN_2
    }

    pub fn hypot(self, other: Self) -> Self {
        let left = self.abs();
        let right = other.abs();
        let (longer, shorter) = if left > right { (left, right) } else { (right, left) };

        let ratio = (shorter / longer).rounded();
        longer * (Self::ONE + (ratio * ratio).rounded()).rounded().sqrt().rounded()
    }

    pub fn to_radians(self) -> Self {
        self * (Self::PI.rounded() / Self::from_double(180.0)).rounded()
    }

    pub fn to_degrees(self) -> Self {
        self * (Self::from_double(180.0) / Self::PI.rounded()).rounded()
    }

    pub fn power(self, exponent: Self) -> Self {
        let is_small_integer =
            exponent == exponent.floor() && exponent.high.abs() <= i32::MAX.into();
        if !is_small_integer {
            return (exponent * self.processor_ln()).rounded().exp();
        }

        // By repeated squaring.
        let mut base = if exponent.high < 0.0 { (Self::ONE / self).rounded() } else { self };
        let mut remaining = exponent.to_integer().unsigned_abs();
        let mut power = Self::ONE;
        while remaining > 0 {
            if remaining % 2 == 1 {
                power = (power * base).rounded();
            }
            base = (base * base).rounded();
            remaining /= 2;
        }
        power
    }
}
