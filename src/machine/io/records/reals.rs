//! Reals in decimal, digit for digit as gfortran prints them. Each is rounded from its exact binary
//! value, and a half goes to the even digit.

use super::Modes;
use super::fields::{number_field, sign};
use crate::ir::format::{DataEdit, EditKind};
use crate::trace::Fault;

/// Past so many decimals, every digit of a double is 0.
const MAX_DECIMALS: usize = 1100;

/// The number `0.digits × 10^exponent`.
struct Rounded {
    digits: String,
    exponent: i32,
}

impl Rounded {
    /// The magnitude of `number` to so many significant digits, which must be 1 or more.
    fn new(number: f64, count: usize) -> Self {
        let decimals = (count - 1).min(MAX_DECIMALS);
        let text = format!("{:.decimals$e}", number.abs());
        let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));

        let digits = mantissa.replace('.', "") + &"0".repeat(count - 1 - decimals);
        Self { digits, exponent: exponent.parse().unwrap_or(0) + 1 }
    }
}

/// A real in list-directed output. It has as many digits as tell it from any other of its type.
pub fn list_directed(number: f64, is_double: bool) -> String {
    let (width, digits, exponent_digits) = if is_double { (25, 17, 3) } else { (16, 9, 2) };
    let mut edit = DataEdit {
        kind: EditKind::General,
        width,
        digits: Some(digits),
        exponent_digits: Some(exponent_digits),
    };

    general_without_exponent(number, edit, Modes::default()).unwrap_or_else(|| {
        edit.digits = Some(digits - 1);
        exponent_field(number, edit, 1, Modes::default())
    })
}

/// `Fw.d`. A scale factor multiplies the number by that power of ten.
pub fn fixed(number: f64, edit: DataEdit, modes: Modes) -> String {
    let decimals = edit.digits.unwrap_or(0);

    // These are the digits of the whole number that is left if the point is taken out.
    let digits = match usize::try_from(decimals as i64 + i64::from(modes.scale)) {
        Ok(places) => {
            let exact_places = places.min(MAX_DECIMALS);
            let text = format!("{:.exact_places$}", number.abs());
            text.replace('.', "") + &"0".repeat(places - exact_places)
        }
        Err(_) => {
            let divisor = libm::pow(10.0, -f64::from(modes.scale) - decimals as f64);
            format!("{:.0}", number.abs() / divisor)
        }
    };
    let digits = digits.trim_start_matches('0');
    let digits = "0".repeat(decimals.saturating_sub(digits.len())) + digits;
    let (whole, fraction) = digits.split_at(digits.len() - decimals);

    let sign = sign(number.is_sign_negative(), modes);
    let whole = if digits.is_empty() { "0" } else { whole };
    field_with_optional_zero(sign, &format!("{whole}.{fraction}"), edit.width)
}

/// `Ew.d`, `Dw.d` or `ESw.d`. A scale factor moves the point, and the exponent makes up for it.
pub fn with_exponent(number: f64, edit: DataEdit, modes: Modes) -> Result<String, Fault> {
    let scale = if edit.kind == EditKind::Scientific { 1 } else { modes.scale };

    // At least one significant digit must be left, and the point must lie among the digits.
    let decimals = edit.digits.unwrap_or(0) as i32;
    if scale <= -decimals || scale > decimals + 1 {
        let wanted = format!("an edit descriptor that allows the scale factor {scale}P");
        return Err(Fault::Conversion { text: edit.text(), wanted });
    }
    Ok(exponent_field(number, edit, scale, modes))
}

/// A number with an exponent, and with `scale` digits before its point. If that is negative, so
/// many zeros follow the point.
fn exponent_field(number: f64, edit: DataEdit, scale: i32, modes: Modes) -> String {
    let decimals = edit.digits.unwrap_or(0);
    let shift = scale.unsigned_abs() as usize;

    let rounded = Rounded::new(number, if scale > 0 { decimals + 1 } else { decimals - shift });
    let mantissa = if scale > 0 {
        let (whole, fraction) = rounded.digits.split_at(shift);
        format!("{}.{fraction}", if number == 0.0 { "0" } else { whole })
    } else {
        format!(".{}{}", "0".repeat(shift), rounded.digits)
    };

    let exponent = if number == 0.0 { 0 } else { rounded.exponent - scale };
    let Some(exponent) = exponent_text(exponent, edit) else { return "*".repeat(edit.width) };

    let sign = sign(number.is_sign_negative(), modes);
    field_with_optional_zero(sign, &(mantissa + &exponent), edit.width)
}

/// An exponent such as `E+03`, if it fits the digits that `edit` allows.
fn exponent_text(exponent: i32, edit: DataEdit) -> Option<String> {
    let letter = if edit.kind == EditKind::Exponent('D') { 'D' } else { 'E' };
    let sign = if exponent < 0 { '-' } else { '+' };
    let digits = exponent.unsigned_abs().to_string();

    let count = match edit.exponent_digits {
        Some(0) => digits.len(),
        Some(count) => count,
        // A third digit takes the place of the letter.
        None if digits.len() == 3 => return Some(format!("{sign}{digits}")),
        None => 2,
    };
    let zeros = "0".repeat(count.checked_sub(digits.len())?);
    Some(format!("{letter}{sign}{zeros}{digits}"))
}

/// `Gw.d`, which shows `d` significant digits, with an exponent only if they need one.
pub fn general(number: f64, edit: DataEdit, modes: Modes) -> Result<String, Fault> {
    match general_without_exponent(number, edit, modes) {
        Some(field) => Ok(field),
        None => with_exponent(number, edit, modes),
    }
}

/// The field for `Gw.d`, if the number is 0, or is at least 0.1 and has at most `d` digits before
/// its point. Blanks stand where the exponent would.
fn general_without_exponent(number: f64, edit: DataEdit, modes: Modes) -> Option<String> {
    let digits = edit.digits.filter(|&digits| digits > 0)?;
    let whole_digits = usize::try_from(Rounded::new(number, digits).exponent).ok()?;
    let decimals = digits.checked_sub(whole_digits)?;

    let blanks = edit.exponent_digits.unwrap_or(2) + 2;
    let width = edit.width.saturating_sub(blanks);
    let narrower = DataEdit { width, digits: Some(decimals), ..edit };
    let field = fixed(number, narrower, Modes { scale: 0, ..modes });

    if width == 0 || field.starts_with('*') {
        return Some("*".repeat(edit.width));
    }
    Some(field + &" ".repeat(blanks))
}

/// A number in its field. If it starts with its point, it gets a 0 where there is room for one.
fn field_with_optional_zero(sign: &str, magnitude: &str, width: usize) -> String {
    let has_room = sign.len() + magnitude.len() < width;
    let zero = if has_room && magnitude.starts_with('.') { "0" } else { "" };
    number_field(&format!("{sign}{zero}{magnitude}"), width)
}
