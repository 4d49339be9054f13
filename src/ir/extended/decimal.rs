//! 80-bit reals from and to decimal digits.

use super::Extended;
use crate::ir::library::Scientific;
use crate::trace::Value;

/// How many digits are worked with. A pair of doubles holds about this many, and so does an `i128`.
const WORKING_DIGITS: usize = 30;

impl Extended {
    /// The number that `text` spells, such as `-1.25e3`, unless it is none or is too large.
    pub fn parse(text: &str) -> Option<Value> {
        let nearest = text.parse::<f64>().ok().filter(|number| number.is_finite())?;

        let magnitude = Self::parse_unsigned(text.trim_start_matches(['+', '-']));
        let magnitude = magnitude.unwrap_or(Self::from_double(nearest.abs()));
        Some(if nearest < 0.0 { -magnitude } else { magnitude }.value_or(nearest))
    }

    /// Computes a number as an integer times a power of ten, unless that power is beyond a double.
    fn parse_unsigned(text: &str) -> Option<Self> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (integer_part, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));

        // 1.25e3 is 125 times 10 to the power 3 - 2.
        let digits = format!("{integer_part}{fraction}");
        let digits = digits.trim_start_matches('0');
        let (kept, dropped) = digits.split_at(digits.len().min(WORKING_DIGITS));
        let exponent = i64::from(exponent.parse::<i32>().ok()?);
        let power = exponent - fraction.len() as i64 + dropped.len() as i64;
        if power.abs() > f64::MAX_10_EXP.into() {
            return None;
        }

        let significand = Self::of_integer(kept.parse().ok()?);
        let ten = Self::from_double(10.0);
        let scale = (0..power.abs()).fold(Self::ONE, |scale, _| scale * ten);
        Some(if power < 0 { significand / scale } else { significand * scale })
    }

    /// The magnitude of the number, rounded to so many significant digits.
    pub fn to_scientific(self, significant_digits: usize) -> Scientific {
        let Self { high, low } = self.abs();
        let (high_digits, exponent) = leading_digits(high);
        let (low_digits, low_exponent) = leading_digits(low);

        // The two parts are added as integers, in units of the last digit of the greater.
        let shift = 10_i128.checked_pow(exponent.abs_diff(low_exponent));
        let sum = high_digits + shift.map_or(0, |shift| low_digits / shift);

        // The sum, and then the rounding, may have lost or gained a digit.
        let dropped = sum.to_string().len().saturating_sub(significant_digits) as u32;
        let kept = divide_to_nearest(sum, 10_i128.pow(dropped));
        let mut mantissa = kept.to_string();
        let gained = mantissa.len() as i32 + dropped as i32 - WORKING_DIGITS as i32;

        mantissa.insert(1, '.');
        Scientific { mantissa, exponent: if kept == 0 { 0 } else { exponent + gained } }
    }
}

/// The quotient of two positive numbers, rounded. A half goes to the even neighbor.
fn divide_to_nearest(dividend: i128, divisor: i128) -> i128 {
    let quotient = dividend / divisor;
    let twice_rest = 2 * (dividend % divisor);
    let goes_up = twice_rest > divisor || twice_rest == divisor && quotient % 2 == 1;
    quotient + i128::from(goes_up)
}

/// The first [`WORKING_DIGITS`] digits of a double, with its sign, and the exponent of the first.
fn leading_digits(number: f64) -> (i128, i32) {
    let Scientific { mantissa, exponent } = Scientific::rounded(number, WORKING_DIGITS - 1);
    (mantissa.replace('.', "").parse().unwrap_or(0), exponent)
}
