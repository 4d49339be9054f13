//! Free Pascal's `Format`, whose patterns are like those of C's `printf`, with other rules.
//!
//! A conversion in a pattern has the form `%[flags][width][.precision]letter`.

use std::iter::{Copied, Peekable};
use std::slice::Iter;

use super::conversion::{ROUND_TRIP_DIGITS, misfit_format, show, show_rounded};
use super::{Datum, LibraryResult, Scientific};

/// A greater width or precision is taken to be this.
const MAX_WIDTH: usize = 10_000;
/// The decimals of `%f`, unless they are given.
const DEFAULT_DECIMALS: usize = 2;

/// `pattern`, with each conversion replaced by the next of `arguments`.
pub fn format(pattern: &[char], arguments: &[Datum]) -> LibraryResult {
    let mut formatter = PatternFormatter {
        pattern: pattern.iter().copied().peekable(),
        arguments: arguments.iter(),
    };

    match formatter.format_all() {
        Some(text) => Ok(Datum::from_text(&text)),
        None => Err(misfit_format(pattern)),
    }
}

/// What is left of a pattern, and of its arguments.
struct PatternFormatter<'a> {
    pattern: Peekable<Copied<Iter<'a, char>>>,
    arguments: Iter<'a, Datum>,
}

impl PatternFormatter<'_> {
    /// The whole text, or `None` if the pattern does not fit the arguments.
    fn format_all(&mut self) -> Option<String> {
        let mut text = String::new();

        while let Some(ch) = self.pattern.next() {
            // `%%` stands for one percent sign.
            if ch != '%' || self.accept('%') {
                text.push(ch);
                continue;
            }

            let specifier = self.specifier()?;
            let converted = specifier.convert(self.arguments.next()?)?;
            text += &specifier.pad(converted);
        }

        Some(text)
    }

    /// Takes the next character of the pattern, if it is `ch`.
    fn accept(&mut self, ch: char) -> bool {
        self.pattern.next_if_eq(&ch).is_some()
    }

    /// Parses what follows a `%`. It is `None` if the pattern ends too soon.
    fn specifier(&mut self) -> Option<FormatSpecifier> {
        let mut flags = String::new();
        while let Some(flag) = self.pattern.next_if(|ch| matches!(ch, '-' | '+' | '0')) {
            flags.push(flag);
        }

        let width = self.number();
        let precision = if self.accept('.') { Some(self.number()) } else { None };

        Some(FormatSpecifier {
            aligns_left: flags.contains('-'),
            shows_plus: flags.contains('+'),
            width,
            precision,
            letter: self.pattern.next()?,
        })
    }

    /// Parses a width or a precision: digits, or a `*` that takes an argument. It is 0 if absent.
    fn number(&mut self) -> usize {
        if self.accept('*') {
            // If the arguments have run out, the conversion itself will find none and fail.
            let Some(argument) = self.arguments.next() else { return 0 };
            return argument.cell().ordinal().clamp(0, MAX_WIDTH as i64) as usize;
        }

        let mut digits = String::new();
        while let Some(digit) = self.pattern.next_if(char::is_ascii_digit) {
            digits.push(digit);
        }
        match digits.parse::<usize>() {
            Ok(number) => number.min(MAX_WIDTH),
            Err(_) => 0,
        }
    }
}

/// One conversion of a pattern, such as `%-8.2f`.
struct FormatSpecifier {
    aligns_left: bool,
    shows_plus: bool,
    width: usize,
    precision: Option<usize>,
    /// The letter that says what to convert to.
    letter: char,
}

impl FormatSpecifier {
    /// The text for `argument`, not yet padded. It is `None` if the letter is unknown, or is not
    /// for that kind of argument.
    fn convert(&self, argument: &Datum) -> Option<String> {
        let value = argument.cell();
        let is_text = matches!(argument, Datum::Text(_));

        Some(match self.letter.to_ascii_lowercase() {
            'u' if !is_text && !value.is_real() => {
                let digits = self.min_digits();
                format!("{:0digits$}", value.ordinal().cast_unsigned())
            }
            'd' | 'i' if !is_text && !value.is_real() => self.decimal(value.ordinal()),
            'x' => self.hexadecimal(value.ordinal()),
            'f' if !is_text => self.fixed(value.real()),
            'e' if !is_text => self.scientific(value.real()),
            'g' if !is_text => self.general(argument),
            'c' if !is_text => value.character().to_string(),
            's' => self.string(argument),
            _ => return None,
        })
    }

    /// The precision of an integer is the fewest digits that it is given.
    fn min_digits(&self) -> usize {
        self.precision.unwrap_or(0)
    }

    fn decimal(&self, number: i64) -> String {
        let sign = if number < 0 { "-" } else { "" };
        let digits = self.min_digits();
        format!("{sign}{:0digits$}", number.unsigned_abs())
    }

    fn hexadecimal(&self, number: i64) -> String {
        let digits = self.min_digits();
        format!("{number:0digits$X}")
    }

    fn fixed(&self, number: f64) -> String {
        // Free Pascal rounds a half away from zero, so the number is nudged that way.
        let nudged = number * (1.0 + f64::EPSILON);
        let decimals = self.precision.unwrap_or(DEFAULT_DECIMALS);
        format!("{nudged:.decimals$}")
    }

    fn scientific(&self, number: f64) -> String {
        // The precision counts the digit before the point too.
        let digits = self.precision.unwrap_or(ROUND_TRIP_DIGITS).max(2);
        let Scientific { mantissa, exponent } = Scientific::rounded(number, digits - 1);
        format!("{mantissa}E{exponent:+04}")
    }

    /// A number with an exponent only if it needs one.
    fn general(&self, argument: &Datum) -> String {
        show_rounded(argument.cell(), self.precision.unwrap_or(ROUND_TRIP_DIGITS))
    }

    /// The precision of a string is the most characters that are kept of it.
    fn string(&self, argument: &Datum) -> String {
        let text = show(argument, ROUND_TRIP_DIGITS);
        match self.precision {
            Some(max_length) => text.chars().take(max_length).collect(),
            None => text,
        }
    }

    /// Gives converted text its plus sign, and pads it to the width.
    fn pad(&self, mut text: String) -> String {
        if self.shows_plus && !text.starts_with('-') {
            text.insert(0, '+');
        }

        let padding = self.width.saturating_sub(text.chars().count());
        if self.aligns_left { text + &" ".repeat(padding) } else { " ".repeat(padding) + &text }
    }
}
