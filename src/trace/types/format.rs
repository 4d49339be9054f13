//! Writes the values for which the type is enough. Those that need memory are in `label.rs`.

use std::ops::Range;

use super::{TypeId, TypeKind, Types};
use crate::trace::Value;

/// The magnitudes of the reals that are written without an exponent, besides zero.
const PLAIN_MAGNITUDES: Range<f64> = 1e-4..1e6;

impl Types {
    /// A scalar other than a string or a set, as a program would write it. An unset one is `?`.
    pub fn format(&self, id: TypeId, value: Value) -> String {
        match (self.kind(id), value) {
            (_, Value::Unset) => "?".into(),

            (TypeKind::Pointer { .. }, Value::Address { owner, .. }) => match owner.block() {
                Some(block) => format!("↑{}", block.0),
                None => "↑".into(),
            },
            (TypeKind::Pointer { .. }, _) => "nil".into(),

            (TypeKind::Real, _) | (_, Value::Real(_) | Value::Extended(..)) => {
                format_real(value.real())
            }
            (TypeKind::Boolean, _) => (value.ordinal() != 0).to_string(),
            (TypeKind::Char, _) => format_character(value.character()),
            (TypeKind::Enumeration { names }, _) => format_enumerator(names, value.ordinal()),
            // An unsigned integer of 64 bits is kept as the signed one that has the same bits.
            (TypeKind::Integer { low: 0, high: i64::MAX }, _) => {
                (value.number() as u64).to_string()
            }
            _ => value.number().to_string(),
        }
    }

    /// The bounds of an ordinal type, as in `1..9` or `'a'..'z'`.
    pub fn format_range(&self, id: TypeId) -> String {
        // A checker that goes on after an error may ask this of the unknown type.
        let (low, high) = self.bounds(id).unwrap_or((0, 0));

        let low = self.format(id, Value::Integer(low));
        let high = self.format(id, Value::Integer(high));
        format!("{low}..{high}")
    }
}

/// A character in quotes, or by its number if it cannot be printed.
fn format_character(character: char) -> String {
    if character == '\'' {
        "''''".into()
    } else if character.is_control() {
        format!("#{}", u32::from(character))
    } else {
        format!("'{character}'")
    }
}

/// The name of a value of an enumeration, or its number if it is out of range.
fn format_enumerator(names: &[String], ordinal: i64) -> String {
    let name = usize::try_from(ordinal).ok().and_then(|index| names.get(index));
    match name {
        Some(name) => name.clone(),
        None => ordinal.to_string(),
    }
}

/// A real to six significant digits, always with a point or an exponent.
pub fn format_real(number: f64) -> String {
    if !number.is_finite() {
        return number.to_string().to_lowercase();
    }

    // Rounding through text, and then printing the shortest form, drops the trailing zeros.
    let rounded: f64 = format!("{number:.5e}").parse().unwrap_or(number);

    if rounded == 0.0 || PLAIN_MAGNITUDES.contains(&rounded.abs()) {
        format!("{rounded:?}")
    } else {
        format!("{rounded:e}")
    }
}
