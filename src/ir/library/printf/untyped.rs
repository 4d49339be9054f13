//! `printf` in pseudo-code, which has one size of integer, and strings of characters, not of bytes.

use super::{ParsedSpecifier, SizeModifier, Specifier};
use crate::ir::library::conversion::{ROUND_TRIP_DIGITS, misfit_format, show};
use crate::ir::library::{Datum, LibraryResult};
use crate::trace::Value;

/// A greater width or precision is taken to be this.
const MAX_WIDTH: usize = 10_000;

/// `pattern`, with each conversion replaced by the next of `arguments`.
pub fn format(pattern: &[char], arguments: &[Datum]) -> LibraryResult {
    match format_all(&String::from_iter(pattern), arguments) {
        Some(text) => Ok(Datum::from_text(&text)),
        None => Err(misfit_format(pattern)),
    }
}

/// The whole text, or `None` if the pattern does not fit the arguments.
fn format_all(mut pattern: &str, arguments: &[Datum]) -> Option<String> {
    let mut arguments = arguments.iter();
    let mut text = String::new();

    while let Some((before, after)) = pattern.split_once('%') {
        text += before;

        let mut rest = after.as_bytes();
        let next_integer = || arguments.next().map(|it| it.cell().ordinal()).ok_or(());
        let mut specifier = ParsedSpecifier::parse(&mut rest)?.resolve(next_integer).ok()?;
        specifier.width = specifier.width.min(MAX_WIDTH);
        specifier.precision = specifier.precision.map(|precision| precision.min(MAX_WIDTH));

        match specifier.letter {
            b'%' => text.push('%'),
            _ => text += &convert(specifier, arguments.next()?)?,
        }
        pattern = after.get(after.len() - rest.len()..)?;
    }

    Some(text + pattern)
}

/// The text for `argument`. It is `None` if the letter is unknown, or is not for such an argument.
fn convert(specifier: Specifier, argument: &Datum) -> Option<String> {
    let value = argument.cell();
    let letter = specifier.letter.to_ascii_lowercase();

    Some(match letter {
        b's' => {
            let text = show(argument, ROUND_TRIP_DIGITS);
            let kept = text.chars().take(specifier.precision.unwrap_or(usize::MAX));
            specifier.pad_number("", &String::from_iter(kept))
        }
        _ if matches!(argument, Datum::Text(_)) => return None,
        b'c' => specifier.pad_number("", &value.character().to_string()),
        b'e' | b'f' | b'g' => specifier.real(Value::Real(value.real())),
        _ if value.is_real() => return None,
        b'd' | b'i' => {
            Specifier { letter, size: SizeModifier::Long, ..specifier }.integer(value.ordinal())
        }
        b'u' | b'x' | b'o' => {
            // A number that is too large for an `int` is printed whole, whatever the size says.
            let is_int = i32::try_from(value.ordinal()).is_ok();
            let size = if is_int { specifier.size } else { SizeModifier::Long };
            Specifier { size, ..specifier }.integer(value.ordinal())
        }
        _ => return None,
    })
}
