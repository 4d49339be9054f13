//! The values of numbers, character constants and strings.

use std::num::IntErrorKind;

use super::keywords::refusal;
use super::token::Token;
use crate::front::c::lexer::Lexeme;
use crate::front::c::tree::{IntegerLiteral, RealLiteral, RealSuffix};
use crate::front::common::parsing::clip;
use crate::source::Diagnostic;

/// The token for an integer or a real.
pub fn number(lexeme: &Lexeme) -> Result<Token<'static>, Diagnostic> {
    let text = lexeme.text.to_ascii_lowercase().replace('\'', "");
    if text.starts_with(|ch: char| ch.is_ascii_digit())
        && text.ends_with(['i', 'j'])
        && text.contains('.')
    {
        return Err(refusal("complex numbers are not supported", lexeme.span));
    }

    let marks_of_real = if text.starts_with("0x") { ['.', 'p'] } else { ['.', 'e'] };
    if text.contains(marks_of_real) {
        real(&text).map(Token::Real).ok_or_else(|| malformed(lexeme))
    } else {
        integer(&text, lexeme).map(Token::Integer)
    }
}

fn malformed(lexeme: &Lexeme) -> Diagnostic {
    Diagnostic::error(format!("`{}` is not a number", clip(&lexeme.text)))
        .at(lexeme.span)
        .hint("a number looks like 12, 0x1f, 10UL or 2.5e3, and a name cannot start with a digit")
}

/// The integer that `lexeme` spells, whose `text` is given in lower case.
fn integer(text: &str, lexeme: &Lexeme) -> Result<IntegerLiteral, Diagnostic> {
    let body = text.trim_end_matches(['u', 'l']);
    let (is_unsigned, longs) = match &text[body.len()..] {
        "" => (false, 0),
        "l" => (false, 1),
        "ll" => (false, 2),
        "u" => (true, 0),
        "ul" | "lu" => (true, 1),
        "ull" | "llu" => (true, 2),
        _ => return Err(malformed(lexeme)),
    };

    let (radix, digits) = match body.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0b", digits)) => (2, digits),
        Some(_) if body.starts_with('0') => (8, body),
        _ => (10, body),
    };

    match u64::from_str_radix(digits, radix) {
        Ok(value) => Ok(IntegerLiteral { value, is_decimal: radix == 10, is_unsigned, longs }),
        Err(error) if *error.kind() == IntErrorKind::PosOverflow => {
            let error = Diagnostic::error("this number is too large for an integer");
            Err(error.at(lexeme.span).hint("write it as a real, such as 1e20"))
        }
        Err(_) if radix == 8 && digits.bytes().all(|digit| digit.is_ascii_digit()) => {
            let hint = "a number that starts with 0 is octal, and has no digit 8 or 9";
            Err(malformed(lexeme).hint(hint))
        }
        Err(_) => Err(malformed(lexeme)),
    }
}

/// The real that `text` spells in lower case, if it is well formed.
fn real(text: &str) -> Option<RealLiteral> {
    let (body, suffix) = match text.split_at(text.len() - 1) {
        (body, "f") => (body, Some(RealSuffix::Float)),
        (body, "l") => (body, Some(RealSuffix::Long)),
        _ => (text, None),
    };

    // A float is rounded once, from the digits, and not by way of a double.
    let is_float = suffix == Some(RealSuffix::Float);
    let value = match body.strip_prefix("0x") {
        Some(digits) => hexadecimal_real(digits, is_float)?,
        None if is_float => body.parse::<f32>().ok()?.into(),
        None => body.parse().ok()?,
    };
    Some(RealLiteral { value, suffix })
}

/// The value of a real such as `0x1.8p3`, which is given without its `0x`.
fn hexadecimal_real(text: &str, is_float: bool) -> Option<f64> {
    let (digits, exponent) = text.split_once('p')?;
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    if whole.is_empty() && fraction.is_empty() {
        return None;
    }

    let mut exponent = exponent.parse::<i32>().ok()?.saturating_sub(4 * fraction.len() as i32);
    let mut mantissa: u64 = 0;
    for digit in whole.chars().chain(fraction.chars()) {
        let digit = u64::from(digit.to_digit(16)?);
        if mantissa.leading_zeros() >= 4 {
            mantissa = mantissa << 4 | digit;
        } else {
            // A digit that does not fit can only break a tie in the rounding.
            mantissa |= u64::from(digit != 0);
            exponent = exponent.saturating_add(4);
        }
    }

    Some(if is_float {
        libm::scalbnf(mantissa as f32, exponent).into()
    } else {
        libm::scalbn(mantissa as f64, exponent)
    })
}

/// The value of a character constant, as an `int`.
pub fn character(lexeme: &Lexeme, diagnostics: &mut Vec<Diagnostic>) -> Result<i32, Diagnostic> {
    match bytes(lexeme, diagnostics)?.as_slice() {
        [] => {
            let error = Diagnostic::error("this character constant is empty");
            Err(error
                .at(lexeme.span)
                .hint("write ' ' for a space, or '\\0' for the end of a string"))
        }
        // `char` is signed.
        [only] => Ok(only.cast_signed().into()),
        several => {
            let message =
                format!("{} has several bytes, which are packed into an int", clip(&lexeme.text));
            let warning = Diagnostic::warning(message).at(lexeme.span);
            diagnostics.push(warning.hint("a string is written in double quotes"));
            Ok(several.iter().fold(0, |packed, &byte| packed << 8 | i32::from(byte)))
        }
    }
}

/// The bytes that a string or a character constant stands for, in UTF-8.
pub fn bytes(lexeme: &Lexeme, diagnostics: &mut Vec<Diagnostic>) -> Result<Vec<u8>, Diagnostic> {
    let quoted = lexeme.text.strip_prefix("u8").unwrap_or(&lexeme.text);
    if !quoted.starts_with(['"', '\'']) {
        return Err(refusal("wide characters and wide strings are not supported", lexeme.span));
    }

    let mut bytes = Vec::new();
    let mut rest = &quoted[1..quoted.len() - 1];
    while let Some((plain, escaped)) = rest.split_once('\\') {
        bytes.extend(plain.bytes());
        rest = unescape(escaped, &mut bytes, diagnostics, lexeme)?;
    }
    bytes.extend(rest.bytes());
    Ok(bytes)
}

/// Adds to `bytes` the escape that `text` starts with, after a backslash. Gives the rest of `text`.
fn unescape<'t>(
    text: &'t str,
    bytes: &mut Vec<u8>,
    diagnostics: &mut Vec<Diagnostic>,
    literal: &Lexeme,
) -> Result<&'t str, Diagnostic> {
    let error = |message: &str, hint: &str| Diagnostic::error(message).at(literal.span).hint(hint);
    let mut characters = text.chars();
    let Some(letter) = characters.next() else {
        return Err(error("this string ends with a lone backslash", "write \\\\ for a backslash"));
    };
    let after = characters.as_str();

    let (code, rest) = match letter {
        'a' => (0x07, after),
        'b' => (0x08, after),
        't' => (0x09, after),
        'n' => (0x0a, after),
        'v' => (0x0b, after),
        'f' => (0x0c, after),
        'r' => (0x0d, after),
        'e' | 'E' => (0x1b, after),
        '\\' | '\'' | '"' | '?' => (letter.into(), after),
        '0'..='7' => leading_number(text, 8, 3),
        'x' if after.starts_with(|ch: char| ch.is_ascii_hexdigit()) => {
            leading_number(after, 16, usize::MAX)
        }
        'x' => return Err(error("`\\x` has no digits after it", "write it as in \\x41")),
        'u' | 'U' => {
            let length = if letter == 'u' { 4 } else { 8 };
            let (code, rest) = leading_number(after, 16, length);
            let Some(ch) = char::from_u32(code).filter(|_| after.len() - rest.len() == length)
            else {
                return Err(error(
                    "this has a `\\u` that names no character",
                    "write it as in \\u00e9",
                ));
            };
            bytes.extend(ch.to_string().bytes());
            return Ok(rest);
        }
        _ => {
            let message = format!("`\\{letter}` is not an escape, and is taken as `{letter}`");
            let warning = Diagnostic::warning(message).hint("write \\\\ for a backslash");
            warn_once(warning.at(literal.span), diagnostics);
            return Ok(text);
        }
    };

    if code > 0xff {
        let warning =
            Diagnostic::warning("an escape here is too large for a char, and is cut short");
        let hint =
            "`\\x` takes all the digits that follow, so end the string after two: \"\\x41\" \"B\"";
        warn_once(warning.at(literal.span).hint(hint), diagnostics);
    }
    bytes.push(code as u8);
    Ok(rest)
}

/// Adds a warning, unless the last was about the same literal.
fn warn_once(warning: Diagnostic, diagnostics: &mut Vec<Diagnostic>) {
    if diagnostics.last().is_none_or(|last| last.span != warning.span) {
        diagnostics.push(warning);
    }
}

/// The value of the digits that `text` starts with, of which at most `limit` count, and the rest.
fn leading_number(text: &str, radix: u32, limit: usize) -> (u32, &str) {
    let mut value: u32 = 0;
    let mut length = 0;
    for digit in text.chars().take(limit).map_while(|ch| ch.to_digit(radix)) {
        value = value.wrapping_mul(radix).wrapping_add(digit);
        length += 1;
    }
    (value, &text[length..])
}
