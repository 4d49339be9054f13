//! Fortran's list-directed input and output, with the widths that gfortran has.

use crate::ir::library::Scientific;
use crate::trace::{TypeKind, Value};

/// How many significant digits a real is printed with.
const REAL_DIGITS: i32 = 9;
/// The widths of the fields, with the blank that goes before each.
const REAL_WIDTH: usize = 17;
const INTEGER_WIDTH: usize = 12;
/// What stands in the place of an exponent such as `E+03`, when none is needed.
const NO_EXPONENT: &str = "    ";

/// A value in its field, with the blank that goes before it.
pub fn format(kind: &TypeKind, value: Value) -> String {
    match kind {
        TypeKind::Boolean if value.ordinal() == 0 => " F".into(),
        TypeKind::Boolean => " T".into(),
        TypeKind::Real => format!("{:>REAL_WIDTH$}", format_real(value.real())),
        _ => format!("{:>INTEGER_WIDTH$}", value.ordinal()),
    }
}

/// A real, which has an exponent only if it is less than 0.1 or has too many digits before its point.
fn format_real(number: f64) -> String {
    let Scientific { mantissa, exponent } = Scientific::rounded(number, REAL_DIGITS as usize - 1);
    if !(-1..REAL_DIGITS).contains(&exponent) {
        return format!("{mantissa}E{exponent:+03}");
    }

    // The point is printed even when no digit is left to follow it.
    let decimals = (REAL_DIGITS - 1 - exponent) as usize;
    let bare_point = if decimals == 0 { "." } else { "" };
    format!("{number:.decimals$}{bare_point}{NO_EXPONENT}")
}

/// The value that a word of the input stands for, if it is one of this kind.
pub fn parse(kind: &TypeKind, word: &str) -> Option<Value> {
    match kind {
        TypeKind::Boolean => parse_logical(word).map(Value::Boolean),
        TypeKind::Real => {
            let number: f32 = word.parse().ok()?;
            number.is_finite().then_some(Value::Real(number.into()))
        }
        _ => word.parse().ok().map(Value::Integer),
    }
}

/// Only the first letter of a logical value counts, so `T` and `.TRUE.` are the same.
fn parse_logical(word: &str) -> Option<bool> {
    let first = word.trim_start_matches('.').chars().next()?;
    match first.to_ascii_uppercase() {
        'T' => Some(true),
        // Past the end of the input, every word reads as 0.
        'F' | '0' => Some(false),
        _ => None,
    }
}
