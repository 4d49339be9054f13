//! Text to numbers: `atoi`, `strtol`, `strtod` and their kin.

use super::arguments::Arguments;
use super::ctype::is_space;
use super::is_null;
use crate::ir::extended::Extended;
use crate::ir::library::{CFunction, parse_count};
use crate::machine::{AbstractMachine, Sink, Stop};
use crate::trace::{Encoding, Value};

/// What `perror` says of a number that is too large.
const RANGE_ERROR: &str = "Numerical result out of range";

/// Takes any sign from the start of `rest`. Returns whether it is a minus.
fn take_sign(rest: &mut &[u8]) -> bool {
    let is_negative = rest.starts_with(b"-");
    if is_negative || rest.starts_with(b"+") {
        *rest = &rest[1..];
    }
    is_negative
}

fn take_while<'t>(rest: &mut &'t [u8], is_wanted: impl Fn(u8) -> bool) -> &'t [u8] {
    let length = rest.iter().take_while(|&&byte| is_wanted(byte)).count();
    let (taken, after) = rest.split_at(length);
    *rest = after;
    taken
}

fn take_digits<'t>(rest: &mut &'t [u8], base: u32) -> &'t [u8] {
    take_while(rest, |byte| char::from(byte).is_digit(base))
}

/// Takes `word`, in either case, from the start of `rest`. Returns whether it was there.
fn take_word(rest: &mut &[u8], word: &str) -> bool {
    let start = rest.get(..word.len());
    let is_there = start.is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()));
    if is_there {
        *rest = &rest[word.len()..];
    }
    is_there
}

fn digit_values(digits: &[u8]) -> impl Iterator<Item = u32> {
    digits.iter().filter_map(|&digit| char::from(digit).to_digit(36))
}

/// The integer that a text starts with.
pub(super) struct IntegerNumeral {
    /// It may be beyond the range of any type of C.
    pub number: i128,
    /// How many bytes it takes, with the spaces before it.
    length: usize,
}

impl IntegerNumeral {
    /// With a `base` of 0, the integer is written as in a program.
    pub fn parse(text: &[u8], base: u32) -> Option<Self> {
        let mut rest = text;
        take_while(&mut rest, is_space);
        let is_negative = take_sign(&mut rest);

        let base = match (base, rest) {
            (0 | 16, [b'0', b'x' | b'X', digit, ..]) if digit.is_ascii_hexdigit() => {
                rest = &rest[2..];
                16
            }
            (0, [b'0', ..]) => 8,
            (0, _) => 10,
            _ => base,
        };

        let digits = digit_values(take_digits(&mut rest, base)).map(i128::from);
        let magnitude =
            digits.reduce(|high, digit| high.saturating_mul(base.into()).saturating_add(digit))?;
        let number = if is_negative { -magnitude } else { magnitude };
        Some(Self { number, length: text.len() - rest.len() })
    }

    /// The bits of the `long` or the `unsigned long`, if the number is within that type's range.
    fn exact(&self, is_signed: bool) -> Option<i64> {
        if is_signed {
            return self.number.try_into().ok();
        }
        // A minus sign negates an unsigned number too.
        u64::try_from(self.number.abs()).is_ok().then_some(self.number as i64)
    }

    /// The bits of the nearest `long` or `unsigned long`.
    pub fn clamped(&self, is_signed: bool) -> i64 {
        self.exact(is_signed).unwrap_or(match is_signed {
            true if self.number < 0 => i64::MIN,
            true => i64::MAX,
            false => u64::MAX as i64,
        })
    }
}

/// The magnitude of a real, as it is written.
enum Magnitude {
    /// Digits and any exponent, or the name of an infinity or a NaN, as Rust reads them.
    Decimal(String),
    /// `significand` times two to the power `exponent`.
    Binary { significand: u64, exponent: i32 },
}

/// The real that a text starts with.
pub(super) struct RealNumeral {
    is_negative: bool,
    magnitude: Magnitude,
    /// How many bytes it takes, with the spaces before it.
    length: usize,
}

impl RealNumeral {
    pub fn parse(text: &[u8]) -> Option<Self> {
        let mut rest = text;
        take_while(&mut rest, is_space);
        let is_negative = take_sign(&mut rest);

        let magnitude = take_name(&mut rest)
            .or_else(|| take_hexadecimal(&mut rest))
            .or_else(|| take_decimal(&mut rest))?;
        Some(Self { is_negative, magnitude, length: text.len() - rest.len() })
    }

    /// The nearest value that has this encoding.
    pub fn value(&self, encoding: Encoding) -> Value {
        let magnitude = match (&self.magnitude, encoding.size()) {
            (Magnitude::Decimal(text), 4) => text.parse::<f32>().map_or(f64::NAN, f64::from),
            (Magnitude::Decimal(text), _) => text.parse().unwrap_or(f64::NAN),
            (&Magnitude::Binary { significand, exponent }, 4) => {
                libm::ldexpf(significand as f32, exponent).into()
            }
            (&Magnitude::Binary { significand, exponent }, _) => {
                libm::ldexp(significand as f64, exponent)
            }
        };

        match &self.magnitude {
            Magnitude::Decimal(text) if encoding.size() > 8 && magnitude.is_normal() => {
                let number = Extended::of(Extended::parse(text).unwrap_or(Value::Real(magnitude)));
                if self.is_negative { -number } else { number }.value()
            }
            _ => Value::Real(if self.is_negative { -magnitude } else { magnitude }),
        }
    }
}

/// Takes the name of an infinity or a NaN from `rest`.
fn take_name(rest: &mut &[u8]) -> Option<Magnitude> {
    let name = ["infinity", "inf", "nan"].into_iter().find(|name| take_word(rest, name))?;

    // A NaN may have a tag in parentheses.
    let mut after = *rest;
    if name == "nan" && take_word(&mut after, "(") {
        take_while(&mut after, |byte| byte.is_ascii_alphanumeric() || byte == b'_');
        if take_word(&mut after, ")") {
            *rest = after;
        }
    }
    Some(Magnitude::Decimal(name.into()))
}

/// Takes the digits before and after any point, of which there must be one.
fn take_mantissa<'t>(rest: &mut &'t [u8], base: u32) -> Option<(&'t [u8], &'t [u8])> {
    let whole = take_digits(rest, base);
    let fraction = if take_word(rest, ".") { take_digits(rest, base) } else { &[] };
    (whole.len() + fraction.len() > 0).then_some((whole, fraction))
}

/// Takes an exponent that starts with `letter`, if a whole one is there. Otherwise it is 0.
fn take_exponent(rest: &mut &[u8], letter: &str) -> i32 {
    /// A greater exponent gives an infinity or a zero all the same.
    const MAX_EXPONENT: usize = 1 << 28;

    let mut after = *rest;
    if !take_word(&mut after, letter) {
        return 0;
    }
    let is_negative = take_sign(&mut after);
    let Some(magnitude) = parse_count(&mut after) else { return 0 };

    *rest = after;
    let magnitude = magnitude.min(MAX_EXPONENT) as i32;
    if is_negative { -magnitude } else { magnitude }
}

fn take_decimal(rest: &mut &[u8]) -> Option<Magnitude> {
    let (whole, fraction) = take_mantissa(rest, 10)?;
    let exponent = take_exponent(rest, "e");
    Some(Magnitude::Decimal(format!(
        "{}.{}e{exponent}",
        whole.escape_ascii(),
        fraction.escape_ascii()
    )))
}

fn take_hexadecimal(rest: &mut &[u8]) -> Option<Magnitude> {
    let mut after = *rest;
    if !take_word(&mut after, "0x") {
        return None;
    }
    let (whole, fraction) = take_mantissa(&mut after, 16)?;
    let mut exponent = take_exponent(&mut after, "p") - 4 * fraction.len() as i32;
    *rest = after;

    // Of the digits that do not fit, rounding needs to know only whether any is not 0.
    let mut significand: u64 = 0;
    for digit in digit_values(whole).chain(digit_values(fraction)) {
        if significand.leading_zeros() >= 4 {
            significand = significand << 4 | u64::from(digit);
        } else {
            significand |= u64::from(digit != 0);
            exponent += 4;
        }
    }
    Some(Magnitude::Binary { significand, exponent })
}

impl<S: Sink> AbstractMachine<'_, S> {
    /// `atoi`, `strtol` and their kin.
    pub(super) fn string_to_integer(&mut self, args: Arguments<'_>) -> Result<Value, Stop> {
        let base = match args.limit(2).unwrap_or(10) {
            base @ (0 | 2..=36) => base as u32,
            _ => {
                self.libc.last_error = Some("Invalid argument");
                return Ok(Value::Integer(0));
            }
        };

        let text = self.read_numeral(args.value(0))?;
        let numeral = IntegerNumeral::parse(&text, base);
        let numeral = numeral.unwrap_or(IntegerNumeral { number: 0, length: 0 });
        self.store_end(args, numeral.length)?;

        let is_signed = !matches!(args.function, CFunction::Strtoul | CFunction::Strtoull);
        if numeral.exact(is_signed).is_none() {
            self.libc.last_error = Some(RANGE_ERROR);
        }

        let number = numeral.clamped(is_signed);
        let is_int = args.function == CFunction::Atoi;
        Ok(Value::Integer(if is_int { (number as i32).into() } else { number }))
    }

    /// `atof`, `strtod` or `strtof`.
    pub(super) fn string_to_real(&mut self, args: Arguments<'_>) -> Result<Value, Stop> {
        let numeral = RealNumeral::parse(&self.read_numeral(args.value(0))?);
        self.store_end(args, numeral.as_ref().map_or(0, |numeral| numeral.length))?;

        let encoding = Encoding::Float(if args.function == CFunction::Strtof { 4 } else { 8 });
        Ok(numeral.map_or(Value::Real(0.0), |numeral| numeral.value(encoding)))
    }

    /// Reads a string only as far as a numeral at its start could go, since the rest may be long.
    fn read_numeral(&mut self, pointer: Value) -> Result<Vec<u8>, Stop> {
        let may_belong = |byte: &u8| byte.is_ascii_alphanumeric() || b"+-.()_".contains(byte);

        let mut limit = 64;
        loop {
            let text = self.read_string(pointer, Some(limit))?;
            let is_whole = (text.len() as u64) < limit;
            if is_whole || !text.iter().skip_while(|&&byte| is_space(byte)).all(may_belong) {
                return Ok(text);
            }
            limit *= 2;
        }
    }

    /// Stores where the numeral ends, if the second argument asks for that.
    fn store_end(&mut self, args: Arguments<'_>, length: usize) -> Result<(), Stop> {
        if is_null(args.value(1)) {
            return Ok(());
        }
        let end = self.add_characters(args.value(0), length)?;
        self.write_encoded(args.value(1), Encoding::Pointer, end)
    }
}
