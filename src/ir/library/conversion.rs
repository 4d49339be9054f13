//! Numbers to text and back, for `val`, `StrToInt`, `FloatToStr` and their kin.

use super::{Datum, LibraryResult, Scientific};
use crate::ir::extended::Extended;
use crate::trace::{Fault, Value};

/// So many significant digits tell any double from every other.
pub const ROUND_TRIP_DIGITS: usize = 17;

/// The start of some text that could not be converted, for a fault to quote.
pub fn quote_in_fault(text: impl Iterator<Item = char>) -> String {
    const MAX_QUOTED: usize = 40;

    text.take(MAX_QUOTED).collect()
}

/// The fault for a `pattern` of `printf` or `Format` that cannot be followed.
pub fn misfit_format(pattern: &[char]) -> Box<Fault> {
    Box::new(Fault::Conversion {
        text: quote_in_fault(pattern.iter().copied()),
        wanted: "a format that fits its arguments".into(),
    })
}

/// What kind of number a string is to hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NumberKind {
    Integer,
    Real,
}

impl NumberKind {
    pub fn of(value: Value) -> Self {
        if value.is_real() { Self::Real } else { Self::Integer }
    }

    /// The number in `word`. A prefix such as `$` gives the base of an integer.
    fn parse(self, word: &str) -> Option<Value> {
        match self {
            Self::Real => Extended::parse(word),
            Self::Integer => parse_in_base(word).or_else(|| word.parse().ok()).map(Value::Integer),
        }
    }

    /// Whether a decimal number of this kind can have `ch` at `index`.
    fn allows(self, index: usize, ch: char) -> bool {
        match ch {
            '0'..='9' => true,
            '+' | '-' => index == 0,
            '.' | 'e' | 'E' => self == Self::Real,
            _ => false,
        }
    }
}

/// The integer in a word such as `-$1F`, if it has a prefix for its base.
fn parse_in_base(word: &str) -> Option<i64> {
    const PREFIXES: [(&str, u32); 5] = [("$", 16), ("0x", 16), ("x", 16), ("%", 2), ("&", 8)];

    let unsigned = word.strip_prefix(['+', '-']).unwrap_or(word).to_ascii_lowercase();
    let magnitude = PREFIXES.into_iter().find_map(|(prefix, radix)| {
        u64::from_str_radix(unsigned.strip_prefix(prefix)?, radix).ok().map(u64::cast_signed)
    })?;
    Some(if word.starts_with('-') { magnitude.wrapping_neg() } else { magnitude })
}

/// The number in `text`, after any blanks; or the position, from 1, where it stops being one.
fn parse_number(text: &[char], kind: NumberKind) -> Result<Value, usize> {
    let blanks = text.iter().take_while(|ch| matches!(ch, ' ' | '\t')).count();
    let word: String = text[blanks..].iter().collect();
    if let Some(number) = kind.parse(&word) {
        return Ok(number);
    }

    let accepted = word.chars().enumerate().take_while(|&(index, ch)| kind.allows(index, ch));
    Err(blanks + accepted.count() + 1)
}

/// The number in `text`. If there is none, the result is `fallback`, or else a fault.
pub fn to_number(text: &[char], kind: NumberKind, fallback: Option<Value>) -> LibraryResult {
    if let Some(number) = parse_number(text, kind).ok().or(fallback) {
        return Ok(Datum::Cell(number));
    }

    let wanted = match kind {
        NumberKind::Integer => "an integer",
        NumberKind::Real => "a real",
    };
    let text = quote_in_fault(text.iter().copied());
    Err(Fault::Conversion { text, wanted: wanted.into() }.into())
}

/// The error code of Pascal's `val`: 0 if `text` is a number, or else where it stops being one.
pub fn error_position(text: &[char], kind: NumberKind) -> Datum {
    match parse_number(text, kind) {
        Ok(_) => Datum::integer(0),
        Err(position) => Datum::integer(position as i64),
    }
}

/// `number` in hexadecimal, padded with zeros to `width`.
pub fn to_hex(number: i64, width: i64) -> Datum {
    const MAX_WIDTH: i64 = 255;

    let width = width.clamp(0, MAX_WIDTH) as usize;
    Datum::from_text(&format!("{number:0width$X}"))
}

/// Any datum as text. A real has at most `digits` significant digits, and no trailing zeros after
/// its point.
pub fn show(datum: &Datum, digits: usize) -> String {
    match datum.cell() {
        Value::Real(number) | Value::Extended(number, _) => {
            if digits >= ROUND_TRIP_DIGITS {
                show_shortest(number)
            } else {
                show_rounded(datum.cell(), digits)
            }
        }
        Value::Integer(number) => number.to_string(),
        Value::Boolean(truth) => truth.to_string(),
        _ => datum.text().iter().collect(),
    }
}

/// A real as JavaScript shows it, with just the digits that tell it from every other.
fn show_shortest(number: f64) -> String {
    // This is true of negative zero as well, which is shown without its sign.
    if number == 0.0 {
        return "0".to_owned();
    }
    if (1e-6..1e21).contains(&number.abs()) {
        return number.to_string();
    }

    // A positive exponent has a sign too.
    format!("{number:e}").replace('e', "e+").replace("+-", "-")
}

/// A real as `FloatToStr` shows it, rounded to so many significant digits.
pub fn show_rounded(number: Value, significant_digits: usize) -> String {
    /// A smaller number is shown with an exponent.
    const MIN_PLAIN_EXPONENT: i32 = -5;

    let significant_digits = significant_digits.clamp(1, ROUND_TRIP_DIGITS);
    let Scientific { mantissa, exponent } = Extended::of(number).to_scientific(significant_digits);
    let digits = mantissa.replace('.', "");
    let digits = digits.trim_end_matches('0');
    if digits.is_empty() {
        return "0".to_owned();
    }

    let sign = if number.real() < 0.0 { "-" } else { "" };
    if !(MIN_PLAIN_EXPONENT..significant_digits as i32).contains(&exponent) {
        return format!("{sign}{}E{exponent}", with_point(digits, 1));
    }
    match usize::try_from(exponent) {
        Ok(exponent) => format!("{sign}{}", with_point(digits, exponent + 1)),
        Err(_) => format!("{sign}0.{}{digits}", "0".repeat(exponent.unsigned_abs() as usize - 1)),
    }
}

/// `digits` with a point after so many of them, or with zeros to make up so many.
fn with_point(digits: &str, whole_digits: usize) -> String {
    match digits.split_at_checked(whole_digits) {
        Some((whole, fraction)) if !fraction.is_empty() => format!("{whole}.{fraction}"),
        _ => format!("{digits:0<whole_digits$}"),
    }
}
