//! The value that a field or a word of the input stands for.

use super::{ItemType, Modes};
use crate::ir::format::{DataEdit, EditKind};
use crate::ir::library::{Datum, quote_in_fault};
use crate::trace::{Fault, Value};

/// Whether an item of type `ty` can be read under `edit`.
pub fn suits(edit: DataEdit, ty: ItemType) -> bool {
    match edit.kind {
        EditKind::Characters => matches!(ty, ItemType::Characters { .. }),
        // Only a string has a width of its own.
        _ if edit.width == 0 => false,
        EditKind::General => true,
        EditKind::Integer(_) => matches!(ty, ItemType::Integer { .. }),
        EditKind::Logical => matches!(ty, ItemType::Logical),
        EditKind::Fixed | EditKind::Exponent(_) | EditKind::Scientific => {
            matches!(ty, ItemType::Real { .. })
        }
    }
}

/// The value of one word of list-directed input.
pub fn word(text: &str, ty: ItemType) -> Result<Datum, Fault> {
    let value = match ty {
        ItemType::Characters { .. } => return Ok(Datum::from_text(text)),
        ItemType::Logical => logical(text),
        ItemType::Integer { bits } => integer(text, bits, 10),
        ItemType::Real { .. } if !text.contains(|ch: char| ch.is_ascii_digit()) => None,
        ItemType::Real { is_double } => real(text, is_double, 0, 0),
    };
    value.map(Datum::Cell).ok_or_else(|| bad_value(text, ty))
}

/// The value of the characters of a field, under a descriptor that [`suits`] the type.
pub fn field(field: &[char], ty: ItemType, edit: DataEdit, modes: Modes) -> Result<Datum, Fault> {
    let text: String = field.iter().collect();
    let number = text.trim_start().replace(' ', if modes.blanks_are_zeros { "0" } else { "" });
    let number = if number.is_empty() { "0" } else { &number };

    let value = match ty {
        // Of a field that is too wide, the last characters are kept.
        ItemType::Characters { length } => {
            let excess = field.len().saturating_sub(length);
            return Ok(Datum::Text(field.iter().skip(excess).copied().collect()));
        }
        ItemType::Logical => logical(text.trim_start()),
        ItemType::Integer { bits } => match edit.kind {
            EditKind::Integer(radix) => integer(number, bits, radix),
            _ => integer(number, bits, 10),
        },
        ItemType::Real { is_double } => {
            real(number, is_double, edit.digits.unwrap_or(0), modes.scale)
        }
    };
    value.map(Datum::Cell).ok_or_else(|| bad_value(text.trim(), ty))
}

fn bad_value(text: &str, ty: ItemType) -> Fault {
    Fault::BadInput { found: quote_in_fault(text.chars()), wanted: ty.name().into() }
}

/// Only the first letter counts, so `T` and `.TRUE.` are the same.
fn logical(text: &str) -> Option<Value> {
    let first = text.strip_prefix('.').unwrap_or(text).chars().next()?;
    match first.to_ascii_uppercase() {
        'T' => Some(Value::Boolean(true)),
        'F' => Some(Value::Boolean(false)),
        _ => None,
    }
}

fn integer(text: &str, bits: u32, radix: u32) -> Option<Value> {
    let number = i64::from_str_radix(text, radix).ok()?;
    let max = i64::MAX >> (i64::BITS - bits);
    (-max - 1..=max).contains(&number).then_some(Value::Integer(number))
}

/// A real. If it has no point, its last digits are so many `decimals`. If it has no exponent, it is
/// divided by ten to the power `scale`.
fn real(text: &str, is_double: bool, decimals: usize, scale: i32) -> Option<Value> {
    let magnitude = text.strip_prefix(['+', '-']).unwrap_or(text);
    let sign = if text.starts_with('-') && !magnitude.is_empty() { "-" } else { "" };

    // An exponent starts with a letter, a sign or both.
    let exponent_start = magnitude.find(|ch: char| !ch.is_ascii_digit() && ch != '.');
    let (mantissa, exponent) = magnitude.split_at(exponent_start.unwrap_or(magnitude.len()));
    let mut exponent: i64 = match exponent {
        "" => (-scale).into(),
        _ => exponent
            .strip_prefix(['E', 'e', 'D', 'd', 'Q', 'q'])
            .unwrap_or(exponent)
            .parse()
            .ok()?,
    };
    if !mantissa.contains('.') {
        exponent = exponent.saturating_sub(decimals as i64);
    }

    // The text is rounded just once, straight to the precision that is wanted.
    let plain = format!("{sign}0{mantissa}e{exponent}");
    let number =
        if is_double { plain.parse().ok()? } else { f64::from(plain.parse::<f32>().ok()?) };
    number.is_finite().then_some(Value::Real(number))
}
