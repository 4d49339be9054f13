//! A value as the text of its field, under an edit descriptor or in list-directed output.

use super::{ItemType, Modes, reals};
use crate::ir::format::{DataEdit, EditKind};
use crate::ir::library::Datum;
use crate::trace::Fault;

/// `value` in list-directed output, where each type has a width of its own.
pub fn list_directed(value: &Datum, ty: ItemType) -> String {
    match ty {
        ItemType::Integer { bits } => {
            let most_negative = i64::MIN >> (i64::BITS - bits);
            right_aligned(&value.cell().ordinal().to_string(), most_negative.to_string().len())
        }
        ItemType::Real { is_double } => reals::list_directed(value.cell().real(), is_double),
        ItemType::Logical => truth_letter(value).into(),
        ItemType::Characters { .. } => value.text().iter().collect(),
    }
}

/// `value` under the descriptor `edit`, which must suit its type.
pub fn edited(value: &Datum, ty: ItemType, edit: DataEdit, modes: Modes) -> Result<String, Fault> {
    let number = value.cell();

    Ok(match (ty, edit.kind) {
        (ItemType::Integer { bits }, EditKind::Integer(radix)) => {
            integer(number.ordinal(), bits, radix, edit, modes)
        }
        (ItemType::Integer { bits }, EditKind::General) => {
            integer(number.ordinal(), bits, 10, DataEdit { digits: None, ..edit }, modes)
        }
        (ItemType::Real { .. }, EditKind::Fixed) => reals::fixed(number.real(), edit, modes),
        (ItemType::Real { .. }, EditKind::Exponent(_) | EditKind::Scientific) => {
            reals::with_exponent(number.real(), edit, modes)?
        }
        (ItemType::Real { .. }, EditKind::General) => reals::general(number.real(), edit, modes)?,
        (ItemType::Logical, EditKind::Logical | EditKind::General) => {
            right_aligned(truth_letter(value), edit.width)
        }
        (ItemType::Characters { length }, EditKind::Characters | EditKind::General) => {
            // A string that is too long loses its end.
            let width = if edit.width == 0 { length } else { edit.width };
            let shown: String = value.text().iter().take(width).collect();
            right_aligned(&shown, width)
        }
        _ => return Err(ty.mismatch(edit)),
    })
}

fn truth_letter(value: &Datum) -> &'static str {
    if value.cell().ordinal() == 0 { "F" } else { "T" }
}

fn integer(number: i64, bits: u32, radix: u32, edit: DataEdit, modes: Modes) -> String {
    // With no digits asked for, a zero is left blank.
    let fewest_digits = edit.digits.unwrap_or(1);
    if number == 0 && fewest_digits == 0 {
        return " ".repeat(edit.width.max(1));
    }

    // Only a decimal number has a sign. The others show its bits.
    let pattern = number as u64 & (u64::MAX >> (u64::BITS - bits));
    let digits = match radix {
        2 => format!("{pattern:b}"),
        8 => format!("{pattern:o}"),
        16 => format!("{pattern:X}"),
        _ => number.unsigned_abs().to_string(),
    };
    let sign = if radix == 10 { sign(number < 0, modes) } else { "" };
    let zeros = "0".repeat(fewest_digits.saturating_sub(digits.len()));

    number_field(&format!("{sign}{zeros}{digits}"), edit.width)
}

/// What stands before the digits of a number.
pub fn sign(is_negative: bool, modes: Modes) -> &'static str {
    if is_negative {
        "-"
    } else if modes.has_plus_signs {
        "+"
    } else {
        ""
    }
}

/// A number in a field of this width, or asterisks if it does not fit. A width of 0 fits any.
pub fn number_field(number: &str, width: usize) -> String {
    if width > 0 && number.len() > width { "*".repeat(width) } else { right_aligned(number, width) }
}

fn right_aligned(text: &str, width: usize) -> String {
    " ".repeat(width.saturating_sub(text.chars().count())) + text
}
