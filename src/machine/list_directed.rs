//! Fortran's list-directed input and output, with the widths that gfortran has.

use crate::trace::{TypeKind, Value};

/// How many significant digits a real is printed with.
const DIGITS: i32 = 9;

/// A value with the blank that goes before it.
pub fn spell(form: &TypeKind, value: Value) -> String {
    match form {
        TypeKind::Boolean => if value.ordinal() == 0 { " F" } else { " T" }.into(),
        TypeKind::Real => format!("{:>17}", real(value.real())),
        _ => format!("{:>12}", value.ordinal()),
    }
}

/// With a point alone if that is short, and then blanks where the exponent would be.
fn real(number: f64) -> String {
    let scientific = format!("{number:.*e}", DIGITS as usize - 1);
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    match exponent.parse::<i32>().unwrap_or(0) {
        exponent if exponent == DIGITS - 1 => format!("{number:.0}.    "),
        exponent if (-1..DIGITS).contains(&exponent) => {
            format!("{number:.*}    ", (DIGITS - 1 - exponent) as usize)
        }
        exponent => format!("{mantissa}E{exponent:+03}"),
    }
}

pub fn parse(form: &TypeKind, word: &str) -> Option<Value> {
    match form {
        TypeKind::Boolean => {
            match word.trim_start_matches('.').chars().next()?.to_ascii_uppercase() {
                'T' => Some(Value::Boolean(true)),
                'F' | '0' => Some(Value::Boolean(false)),
                _ => None,
            }
        }
        TypeKind::Real => word
            .parse::<f32>()
            .ok()
            .filter(|number| number.is_finite())
            .map(|number| Value::Real(number.into())),
        _ => word.parse().ok().map(Value::Integer),
    }
}
