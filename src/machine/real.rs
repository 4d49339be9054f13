//! Reals in decimal, digit for digit as Free Pascal 3.2 prints them.

/// How many digits one of Free Pascal's real types is printed with.
#[derive(Clone, Copy)]
pub struct Precision {
    significant: usize,
    exponent: usize,
}

/// A number without its sign: `0.d1d2d3… × 10^point`.
struct Decimal {
    digits: Vec<u8>,
    point: i64,
}

/// Free Pascal builds the text in a string of this length, and falls back on an exponent.
const LONGEST: i64 = 255;
const MAX_DECIMALS: i64 = 216;

impl Precision {
    pub const SINGLE: Self = Self { significant: 10, exponent: 2 };
    pub const DOUBLE: Self = Self { significant: 17, exponent: 3 };
    /// The machine's reals have 17 digits, so the last of these are zeros.
    pub const EXTENDED: Self = Self { significant: 21, exponent: 4 };

    /// The text, without the spaces that fill a wide field.
    pub fn spell(self, number: f64, width: Option<i64>, decimals: Option<i64>) -> String {
        let mut decimal = self.decimal(number.abs());
        let negative = number.is_sign_negative();
        match decimals.filter(|&decimals| decimals >= 0).map(|decimals| decimals.min(MAX_DECIMALS))
        {
            Some(decimals) if decimal.point.max(1) + decimals + i64::from(negative) < LONGEST => {
                decimal.round(decimal.point + decimals);
                let whole =
                    if decimal.point > 0 { decimal.text(0..decimal.point) } else { "0".into() };
                let fraction = decimal.text(decimal.point..decimal.point + decimals);
                format!(
                    "{}{whole}{}{fraction}",
                    if negative { "-" } else { "" },
                    if decimals > 0 { "." } else { "" }
                )
            }
            _ => {
                // A sign, a point, the letter E and the exponent's sign take four places.
                let room =
                    width.map_or(i64::MAX, |width| width.saturating_sub(4 + self.exponent as i64));
                let shown = room.clamp(2, self.significant as i64);
                decimal.round(shown);
                let exponent = if number == 0.0 { 0 } else { decimal.point - 1 };
                let (first, rest, places) =
                    (decimal.text(0..1), decimal.text(1..shown), self.exponent + 1);
                format!("{}{first}.{rest}E{exponent:+0places$}", if negative { '-' } else { ' ' })
            }
        }
    }

    fn decimal(self, size: f64) -> Decimal {
        let text = match self.significant {
            // An extended literal such as 0.1 is exact to more digits than a double has.
            18.. => format!("{size:e}"),
            17 => format!("{size:.16e}"),
            _ if (size as f32).is_finite() => format!("{:.9e}", f64::from(size as f32)),
            _ => format!("{size:.9e}"),
        };
        let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        let digits = mantissa
            .replace('.', "")
            .trim_end_matches('0')
            .bytes()
            .map(|digit| digit - b'0')
            .collect();
        Decimal { digits, point: exponent.parse::<i64>().unwrap_or(0) + 1 }
    }
}

impl Decimal {
    /// Keeps `kept` digits. A half goes up, and so does 4999…8x or 4999…9x, which is taken to be
    /// a half that binary could not hold: 2.675 prints as 2.68.
    fn round(&mut self, kept: i64) {
        let Ok(kept) = usize::try_from(kept) else { return self.digits.clear() };
        let goes_up = match self.digits.get(kept..) {
            Some([4, nines @ .., before_last, _]) if !nines.is_empty() => {
                *before_last >= 8 && nines.iter().all(|&digit| digit == 9)
            }
            Some([first, ..]) => *first >= 5,
            _ => false,
        };
        self.digits.truncate(kept);
        if goes_up {
            while self.digits.pop_if(|digit| *digit == 9).is_some() {}
            match self.digits.last_mut() {
                Some(digit) => *digit += 1,
                None => (self.digits, self.point) = (vec![1], self.point + 1),
            }
        }
    }

    /// The digits at these places, with zeros before the first and after the last.
    fn text(&self, places: std::ops::Range<i64>) -> String {
        let digit =
            |place| usize::try_from(place).ok().and_then(|at| self.digits.get(at)).unwrap_or(&0);
        places.map(|place| char::from(b'0' + digit(place))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::Precision;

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
            assert_eq!(Precision::DOUBLE.spell(number, width, decimals), printed);
        }
    }
}
