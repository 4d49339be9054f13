//! Numbers to text and back, for `Format`, `printf`, `print`, `val` and their kin.

use super::Datum;
use crate::trace::{Fault, Value};

/// No field is made wider than this.
const WIDEST: usize = 10_000;

/// The number that `text` spells, or the place, from 1, where it stops being one.
pub fn parse(text: &[char], is_real: bool) -> Result<Value, usize> {
    let blanks = text.iter().take_while(|letter| matches!(letter, ' ' | '\t')).count();
    let word: String = text[blanks..].iter().collect();
    let (digits, radix) = word.strip_prefix('$').map_or((&word[..], 10), |digits| (digits, 16));
    let number = match is_real {
        true => word.parse().ok().filter(|x: &f64| x.is_finite()).map(Value::Real),
        false => i64::from_str_radix(digits, radix).ok().map(Value::Integer),
    };
    let fits = |(at, letter): &(usize, char)| {
        letter.is_ascii_digit()
            || *at == 0 && "+-".contains(*letter)
            || is_real && ".eE".contains(*letter)
    };
    number.ok_or_else(|| blanks + word.chars().enumerate().take_while(fits).count() + 1)
}

/// A real has at most `digits` significant digits, and no zeros after its point; with 17, just
/// those that tell it from any other.
pub fn show(datum: &Datum, digits: usize) -> String {
    match datum.cell() {
        Value::Real(x) | Value::Extended(x, _) => {
            let rounded = if digits >= 17 {
                x
            } else {
                format!("{x:.0$e}", digits.max(1) - 1).parse().unwrap_or(x)
            };
            let plain =
                if digits >= 17 { 1e-6..1e21 } else { 1e-5..libm::pow(10.0, digits as f64) };
            match rounded == 0.0 || plain.contains(&rounded.abs()) {
                true => (rounded + 0.0).to_string(),
                false if digits >= 17 => {
                    format!("{rounded:e}").replace('e', "e+").replace("+-", "-")
                }
                false => format!("{rounded:E}"),
            }
        }
        Value::Integer(number) => number.to_string(),
        Value::Boolean(truth) => truth.to_string(),
        _ => datum.text().iter().collect(),
    }
}

/// Pascal's `Format`, or C's `printf`.
pub fn format(pattern: &[char], arguments: &[Datum], is_c: bool) -> Result<String, Box<Fault>> {
    let unfit = || Fault::Conversion {
        text: pattern.iter().take(40).collect(),
        wanted: "a format that fits its arguments".into(),
    };
    let (mut out, mut arguments, mut rest) =
        (String::new(), arguments.iter(), pattern.iter().copied().peekable());
    while let Some(letter) = rest.next() {
        if letter != '%' || rest.next_if_eq(&'%').is_some() {
            out.push(letter);
            continue;
        }
        let flags: String =
            std::iter::from_fn(|| rest.next_if(|flag| "-+0".contains(*flag))).collect();
        let mut number = |rest: &mut std::iter::Peekable<_>| match rest.next_if_eq(&'*') {
            Some(_) => arguments
                .next()
                .map(|number| number.cell().ordinal().clamp(0, WIDEST as i64) as usize),
            None => std::iter::from_fn(|| rest.next_if(char::is_ascii_digit))
                .collect::<String>()
                .parse()
                .ok()
                .map(|number: usize| number.min(WIDEST)),
        };
        let width = number(&mut rest).unwrap_or(0);
        let precision = rest.next_if_eq(&'.').map(|_| number(&mut rest).unwrap_or(0));
        while rest.next_if(|size| is_c && "lh".contains(*size)).is_some() {}
        let (kind, datum) = rest.next().zip(arguments.next()).ok_or_else(unfit)?;
        let (value, is_text) = (datum.cell(), matches!(datum, Datum::Text(_)));
        let is_real = value.is_real();
        let text = match kind.to_ascii_lowercase() {
            'd' | 'i' | 'u' if !is_text && !is_real => format!(
                "{}{:02$}",
                if value.ordinal() < 0 { "-" } else { "" },
                value.ordinal().unsigned_abs(),
                precision.unwrap_or(0)
            ),
            'x' if kind == 'x' && is_c => {
                format!("{:01$x}", value.ordinal(), precision.unwrap_or(0))
            }
            'x' => format!("{:01$X}", value.ordinal(), precision.unwrap_or(0)),
            'f' if !is_text && is_c => format!("{:.1$}", value.real(), precision.unwrap_or(6)),
            // Free Pascal rounds a half away from zero.
            'f' if !is_text => {
                format!("{:.1$}", value.real() * (1.0 + f64::EPSILON), precision.unwrap_or(2))
            }
            'e' if !is_text => {
                let plain = format!(
                    "{:.1$e}",
                    value.real(),
                    if is_c { precision.unwrap_or(6) } else { precision.unwrap_or(17).max(2) - 1 }
                );
                let (mantissa, exponent) = plain.split_once('e').unwrap_or_default();
                let exponent: i32 = exponent.parse().unwrap_or(0);
                if is_c {
                    format!("{mantissa}e{exponent:+03}")
                } else {
                    format!("{mantissa}E{exponent:+04}")
                }
            }
            'g' if !is_text => show(datum, precision.unwrap_or(if is_c { 6 } else { 17 })),
            'c' if !is_text => value.character().to_string(),
            's' => show(datum, 17).chars().take(precision.unwrap_or(usize::MAX)).collect(),
            _ => return Err(unfit().into()),
        };
        let text =
            if flags.contains('+') && !text.starts_with('-') { format!("+{text}") } else { text };
        let padding = width.saturating_sub(text.chars().count());
        out += &match () {
            () if flags.contains('-') => text + &" ".repeat(padding),
            () if flags.contains('0') && is_c => {
                let (sign, digits) = text.split_at(text.starts_with(['-', '+']).into());
                format!("{sign}{}{digits}", "0".repeat(padding))
            }
            () => " ".repeat(padding) + &text,
        };
    }
    Ok(out)
}
