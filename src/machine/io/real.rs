//! Reals in decimal, digit for digit as Free Pascal 3.2 prints them.

use std::ops::Range;

use crate::ir::extended::Extended;
use crate::ir::library::Scientific;
use crate::trace::Value;

/// Free Pascal builds the text in a string of this length. What does not fit gets an exponent.
const MAX_LENGTH: i64 = 255;
/// Free Pascal prints no more decimals than this, however many are asked for.
const MAX_DECIMALS: i64 = 216;

/// How many digits one of Free Pascal's real types is printed with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Precision {
    significant_digits: usize,
    exponent_digits: usize,
}

impl Precision {
    pub const SINGLE: Self = Self { significant_digits: 10, exponent_digits: 2 };
    pub const DOUBLE: Self = Self { significant_digits: 17, exponent_digits: 3 };
    pub const EXTENDED: Self = Self { significant_digits: 21, exponent_digits: 4 };

    /// What `write(number:width:decimals)` prints, without the spaces that fill a wide field.
    pub fn format(self, number: Value, width: Option<i64>, decimals: Option<i64>) -> String {
        // Only a variant that is read as a real can give one that is no number.
        match number.real() {
            f64::INFINITY => return "+Inf".to_owned(),
            f64::NEG_INFINITY => return "-Inf".to_owned(),
            real if real.is_nan() => return "Nan".to_owned(),
            _ => {}
        }
        let decimal = self.to_decimal(number);

        if let Some(decimals) = decimals
            && decimals >= 0
        {
            let decimals = decimals.min(MAX_DECIMALS);
            if decimal.fits_without_exponent(decimals) {
                return decimal.fixed(decimals);
            }
        }

        decimal.scientific(self.digits_in_field(width), self.exponent_digits)
    }

    /// How many digits a field of this width shows of a number with an exponent.
    fn digits_in_field(self, width: Option<i64>) -> i64 {
        /// The sign, the point, the letter E and the sign of the exponent.
        const PUNCTUATION: i64 = 4;
        /// There is always a digit on each side of the point.
        const MIN_DIGITS: i64 = 2;

        let max_digits = self.significant_digits as i64;
        let Some(width) = width else { return max_digits };
        let room = width.saturating_sub(PUNCTUATION + self.exponent_digits as i64);
        room.clamp(MIN_DIGITS, max_digits)
    }

    /// All the digits that `number` has in this type.
    fn to_decimal(self, number: Value) -> Decimal {
        let mut magnitude = number.real().abs();
        if self == Self::SINGLE && (magnitude as f32).is_finite() {
            magnitude = f64::from(magnitude as f32);
        }

        let Scientific { mantissa, exponent } = if self == Self::EXTENDED {
            Extended::of(number).to_scientific(self.significant_digits)
        } else {
            Scientific::rounded(magnitude, self.significant_digits - 1)
        };

        let digits = mantissa.replace('.', "");
        Decimal {
            is_negative: number.real().is_sign_negative(),
            digits: digits.trim_end_matches('0').bytes().map(|digit| digit - b'0').collect(),
            point: i64::from(exponent) + 1,
        }
    }
}

/// The number `0.d1d2d3… × 10^point`, with a sign.
struct Decimal {
    is_negative: bool,
    /// Each is from 0 to 9. Zeros at the end are left out, so the number zero has no digits.
    digits: Vec<u8>,
    /// How many digits come before the decimal point.
    point: i64,
}

impl Decimal {
    fn fits_without_exponent(&self, decimals: i64) -> bool {
        let sign_length = if self.is_negative { 1 } else { 0 };
        sign_length + self.point.max(1) + decimals < MAX_LENGTH
    }

    /// The number with so many decimals, such as `-12.50`.
    fn fixed(mut self, decimals: i64) -> String {
        self.round(self.point + decimals);

        let sign = if self.is_negative { "-" } else { "" };
        let integer_part = if self.point > 0 { self.text(0..self.point) } else { "0".into() };
        if decimals == 0 {
            return format!("{sign}{integer_part}");
        }

        let fraction = self.text(self.point..self.point + decimals);
        format!("{sign}{integer_part}.{fraction}")
    }

    /// The number with so many digits and an exponent, such as `-1.25E+001`.
    fn scientific(mut self, digits: i64, exponent_digits: usize) -> String {
        self.round(digits);

        let sign = if self.is_negative { '-' } else { ' ' };
        let first = self.text(0..1);
        let rest = self.text(1..digits);
        let exponent = self.point - 1;
        let exponent_width = exponent_digits + 1;
        format!("{sign}{first}.{rest}E{exponent:+0exponent_width$}")
    }

    /// Rounds the number to its first `kept` digits.
    fn round(&mut self, kept: i64) {
        let Ok(kept) = usize::try_from(kept) else {
            // The number is too small to show at all.
            self.digits.clear();
            return;
        };

        let goes_up = self.digits.get(kept..).is_some_and(rounds_up);
        self.digits.truncate(kept);
        if goes_up {
            self.increment();
        }
    }

    /// Adds one to the last digit.
    fn increment(&mut self) {
        // Each 9 at the end carries, and becomes a zero that need not be kept.
        while self.digits.last() == Some(&9) {
            self.digits.pop();
        }

        match self.digits.last_mut() {
            Some(digit) => *digit += 1,
            None => {
                self.digits.push(1);
                self.point += 1;
            }
        }
    }

    /// The digits at these places, with zeros before the first and after the last.
    fn text(&self, places: Range<i64>) -> String {
        places.map(|place| char::from(b'0' + self.digit(place))).collect()
    }

    fn digit(&self, place: i64) -> u8 {
        let is_stored = (0..self.digits.len() as i64).contains(&place);
        if is_stored { self.digits[place as usize] } else { 0 }
    }
}

/// Whether dropping these digits rounds a number up. A half does, and so does 4999…8x or 4999…9x,
/// which is taken to be a half that binary could not hold: 2.675 prints as 2.68.
fn rounds_up(dropped: &[u8]) -> bool {
    match dropped {
        [4, nines @ .., before_last, _] if !nines.is_empty() => {
            *before_last >= 8 && nines.iter().all(|&digit| digit == 9)
        }
        [first, ..] => *first >= 5,
        [] => false,
    }
}

#[cfg(test)]
mod tests {
    use super::{Precision, Value};

    /// The right-hand sides are what Free Pascal 3.2.2 prints.
    #[test]
    fn doubles_print_as_in_free_pascal() {
        for (number, width, decimals, printed) in [
            (0.1, None, None, " 1.0000000000000001E-001"),
            (0.0, None, None, " 0.0000000000000000E+000"),
            (-9.995, Some(10), None, "-1.00E+001"),
            (1.45, Some(1), None, " 1.5E+000"),
            (2.675, Some(0), Some(2), "2.68"),
            (0.125, Some(0), Some(2), "0.13"),
            (0.5, Some(0), Some(0), "1"),
            (-0.04, Some(0), Some(1), "-0.0"),
            (1e20, Some(0), Some(2), "100000000000000000000.00"),
            (1.234e300, Some(0), Some(1), " 1.2E+300"),
            (1e-5, Some(0), Some(7), "0.0000100"),
        ] {
            assert_eq!(Precision::DOUBLE.format(Value::Real(number), width, decimals), printed);
        }
    }
}
