//! `%f`, `%e`, `%g` and `%a`. The digits are those of the exact binary value, rounded just once.

use super::{SizeModifier, Specifier};
use crate::trace::Value;

/// The precision of a real, unless one is given.
const DEFAULT_PRECISION: usize = 6;

/// The bits of a double's significand that come after the point.
const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
/// The bits that a long double has beyond those of a double.
const EXTRA_BITS: u32 = 11;

/// The magnitude of a finite real, as `significand` times two to the power `exponent`.
#[derive(Clone, Copy)]
struct Binary {
    significand: u64,
    exponent: i32,
}

impl Binary {
    fn of_double(number: f64) -> Self {
        /// The exponent of the last bit of the smallest doubles.
        const MIN_EXPONENT: i32 = -1074;

        let bits = number.abs().to_bits();
        let fraction = bits & ((1 << FRACTION_BITS) - 1);
        match (bits >> FRACTION_BITS) as i32 {
            0 => Self { significand: fraction, exponent: MIN_EXPONENT },
            biased => Self {
                significand: fraction | 1 << FRACTION_BITS,
                exponent: MIN_EXPONENT + biased - 1,
            },
        }
    }

    /// A double or a long double, with the top bit of its significand set, unless it is zero.
    fn normalized(value: Value) -> Self {
        let number = value.real();
        let nearest = Self::of_double(number);
        let extra = match value {
            Value::Extended(_, ulps) => {
                f64::from(ulps) * number.signum() * f64::from(1 << EXTRA_BITS)
            }
            _ => 0.0,
        };

        let significand = (nearest.significand << EXTRA_BITS).saturating_add_signed(extra as i64);
        let shift = significand.leading_zeros() % u64::BITS;
        Self {
            significand: significand << shift,
            exponent: nearest.exponent - (EXTRA_BITS + shift) as i32,
        }
    }
}

/// A magnitude in decimal. Zero has no digits, and no other number starts or ends with a 0.
struct Decimal {
    /// Each is from 0 to 9.
    digits: Vec<u8>,
    /// The power of ten that the first digit stands for.
    exponent: i64,
}

impl Decimal {
    /// All the digits of `binary`, which are finitely many.
    fn exact(binary: Binary) -> Self {
        /// Ten times five to this power still fits in 64 bits.
        const MAX_STEP: u32 = 25;

        if binary.significand == 0 {
            return Self { digits: Vec::new(), exponent: 0 };
        }
        let zeros = binary.significand.trailing_zeros();
        let exponent = binary.exponent + zeros as i32;

        // To halve a number is to multiply it by five and move its point. Until the end, the digits
        // are kept with the least significant first.
        let base: u64 = if exponent < 0 { 5 } else { 2 };
        let mut digits = Vec::new();
        push_digits(&mut digits, binary.significand >> zeros);
        let mut remaining = exponent.unsigned_abs();
        while remaining > 0 {
            let step = remaining.min(MAX_STEP);
            multiply(&mut digits, base.pow(step));
            remaining -= step;
        }

        digits.reverse();
        let exponent = digits.len() as i64 - 1 + i64::from(exponent.min(0));
        Self { digits, exponent }.trimmed()
    }

    fn trimmed(mut self) -> Self {
        while self.digits.pop_if(|digit| *digit == 0).is_some() {}
        self
    }

    /// The number rounded to its first `count` digits. A tie goes to the even digit.
    fn rounded(mut self, count: i64) -> Self {
        let Ok(count) = usize::try_from(count) else {
            return Self { digits: Vec::new(), exponent: 0 };
        };

        let dropped = self.digits.split_off(count.min(self.digits.len()));
        let rounds_up = match dropped[..] {
            [] => false,
            [5] => self.digits.last().is_some_and(|digit| digit % 2 == 1),
            [first, ..] => first >= 5,
        };

        if rounds_up {
            while self.digits.pop_if(|digit| *digit == 9).is_some() {}
            match self.digits.last_mut() {
                Some(digit) => *digit += 1,
                None => return Self { digits: vec![1], exponent: self.exponent + 1 },
            }
        }
        self.trimmed()
    }

    /// The digit that stands for ten to this power.
    fn digit(&self, power: i64) -> char {
        let index = usize::try_from(self.exponent - power).ok();
        char::from(b'0' + index.and_then(|index| self.digits.get(index)).unwrap_or(&0))
    }
}

fn push_digits(digits: &mut Vec<u8>, mut number: u64) {
    while number > 0 {
        digits.push((number % 10) as u8);
        number /= 10;
    }
}

fn multiply(digits: &mut Vec<u8>, factor: u64) {
    let mut carry = 0;
    for digit in digits.iter_mut() {
        let product = u64::from(*digit) * factor + carry;
        *digit = (product % 10) as u8;
        carry = product / 10;
    }
    push_digits(digits, carry);
}

impl Specifier {
    /// A double or a long double, as the letter says to print it.
    pub fn real(self, value: Value) -> String {
        let number = value.real();
        let sign = self.sign(number.is_sign_negative());
        let precision = self.precision.unwrap_or(DEFAULT_PRECISION) as i64;
        let decimal = || Decimal::exact(Binary::normalized(value));

        let text = match self.letter.to_ascii_lowercase() {
            _ if number.is_nan() => self.pad_word(&format!("{sign}nan")),
            _ if number.is_infinite() => self.pad_word(&format!("{sign}inf")),
            b'a' => self.pad_number(&format!("{sign}0x"), &self.hexadecimal(value)),
            b'e' => self.pad_number(sign, &self.scientific(decimal(), precision)),
            b'g' => self.pad_number(sign, &self.general(decimal(), precision.max(1))),
            _ => self.pad_number(sign, &self.fixed(decimal(), precision)),
        };
        if self.letter.is_ascii_uppercase() { text.to_ascii_uppercase() } else { text }
    }

    fn point(self, has_fraction: bool) -> &'static str {
        if has_fraction || self.is_alternate { "." } else { "" }
    }

    fn fixed(self, number: Decimal, decimals: i64) -> String {
        let count = number.exponent + 1 + decimals;
        let number = number.rounded(count);

        let whole_powers = (0..=number.exponent.max(0)).rev();
        let mut text: String = whole_powers.map(|power| number.digit(power)).collect();
        text += self.point(decimals > 0);
        text.extend((1..=decimals).map(|place| number.digit(-place)));
        text
    }

    fn scientific(self, number: Decimal, decimals: i64) -> String {
        let Decimal { digits, exponent } = number.rounded(decimals + 1);
        let mantissa = self.fixed(Decimal { digits, exponent: 0 }, decimals);
        format!("{mantissa}e{exponent:+03}")
    }

    /// A number with so many significant digits, and an exponent only if it needs one.
    fn general(self, number: Decimal, significant: i64) -> String {
        let number = number.rounded(significant);
        let shown = if self.is_alternate { significant } else { number.digits.len().max(1) as i64 };

        if (-4..significant).contains(&number.exponent) {
            let decimals = (shown - 1 - number.exponent).max(0);
            self.fixed(number, decimals)
        } else {
            self.scientific(number, shown - 1)
        }
    }

    /// What follows the `0x` of `%a`. The digit before the point has one bit of a double, but four
    /// of a long double.
    fn hexadecimal(self, value: Value) -> String {
        let (binary, places): (Binary, usize) = match self.size {
            SizeModifier::LongLong => (Binary::normalized(value), 15),
            _ => (Binary::of_double(value.real()), 13),
        };
        let mut exponent =
            if binary.significand == 0 { 0 } else { binary.exponent + 4 * places as i32 };

        let needed = places.saturating_sub(binary.significand.trailing_zeros() as usize / 4);
        let precision = self.precision.unwrap_or(needed);
        let kept = precision.min(places);

        // A tie goes to the even digit.
        let unit = 1_u64 << (4 * (places - kept));
        let mut rounded = binary.significand / unit;
        if 2 * (binary.significand % unit) + rounded % 2 > unit {
            rounded += 1;
        }
        if rounded >> (4 * kept) > 0xf {
            rounded >>= 4;
            exponent += 4;
        }

        let digits = format!("{rounded:00$x}", kept + 1);
        let (whole, fraction) = digits.split_at(1);
        let zeros = "0".repeat(precision - kept);
        format!("{whole}{}{fraction}{zeros}p{exponent:+}", self.point(precision > 0))
    }
}
