//! The functions of `<ctype.h>`, in the "C" locale.

use super::arguments::Arguments;
use super::undefined;
use crate::ir::library::CFunction;
use crate::machine::Stop;
use crate::trace::Value;

/// Whether `isspace` holds. Rust's own test leaves out the vertical tab.
pub(super) fn is_space(byte: u8) -> bool {
    byte == b' ' || (b'\t'..=b'\r').contains(&byte)
}

/// `isalpha` and its kin. For true, glibc gives the bit that the class has in its table.
pub(super) fn classify(args: Arguments<'_>) -> Result<Value, Stop> {
    use CFunction::*;

    let code = args.integer(0);
    let is_in_table = (-128..=255).contains(&code);
    let byte = if is_in_table { code as u8 } else { u8::MAX };

    let (holds, bit) = match args.function {
        // These two are computed without the table.
        Isascii => ((0..128).contains(&code), 1),
        Isdigit => (byte.is_ascii_digit(), 1),
        _ if !is_in_table => {
            let name = args.name().trim_start_matches('_');
            return Err(undefined(format!("{name} is given {code}, which is no character")));
        }

        Isblank => (byte == b' ' || byte == b'\t', 1),
        Iscntrl => (byte.is_ascii_control(), 1 << 1),
        Ispunct => (byte.is_ascii_punctuation(), 1 << 2),
        Isalnum => (byte.is_ascii_alphanumeric(), 1 << 3),
        Isupper => (byte.is_ascii_uppercase(), 1 << 8),
        Islower => (byte.is_ascii_lowercase(), 1 << 9),
        Isalpha => (byte.is_ascii_alphabetic(), 1 << 10),
        IsdigitMacro => (byte.is_ascii_digit(), 1 << 11),
        Isxdigit => (byte.is_ascii_hexdigit(), 1 << 12),
        Isspace => (is_space(byte), 1 << 13),
        Isprint => (byte == b' ' || byte.is_ascii_graphic(), 1 << 14),
        _ => (byte.is_ascii_graphic(), 1 << 15),
    };
    Ok(Value::Integer(if holds { bit } else { 0 }))
}

/// `tolower` or `toupper`. A negative `char` comes back unsigned, unless it is equal to `EOF`.
pub(super) fn change_case(args: Arguments<'_>) -> Value {
    Value::Integer(match args.integer(0) {
        ..-128 | -1 | 256.. => args.integer(0),
        _ if args.function == CFunction::Tolower => args.byte(0).to_ascii_lowercase().into(),
        _ => args.byte(0).to_ascii_uppercase().into(),
    })
}
