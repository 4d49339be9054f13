//! `std::string`.
//!
//! The program sees bytes, but a cell holds text, so that figures show `é` and not its two bytes.
//! A byte that is part of no character is kept as one from Unicode's area for private use.

use super::Arguments;
use super::output::conversion;
use crate::ir::library::{CppFunction, Sought};
use crate::machine::libc::numerals::{IntegerNumeral, RealNumeral};
use crate::machine::libc::{is_null, undefined};
use crate::machine::{AbstractMachine, Sink, Stop};
use crate::trace::{Encoding, Fault, Value};

/// Added to a byte that is part of no character, this gives the character that stands for it.
const STRAY_BYTE_BASE: u32 = 0x10_ff00;

/// What a search gives if it finds nothing: the bits of the greatest `size_t`.
const NPOS: i64 = -1;

/// Going through this many bytes takes as long as moving one cell.
const BYTES_PER_CELL: u64 = 8;

/// What is wrong with a numeral. The numbers are those of [`CppFunction::NumeralFault`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NumeralFault {
    None = 0,
    Missing = 1,
    OutOfRange = 2,
}

impl<S: Sink> AbstractMachine<'_, S> {
    /// Computes an operation on strings.
    pub(super) fn call_string(
        &mut self,
        function: CppFunction,
        args: Arguments,
    ) -> Result<Value, Stop> {
        let [first, second, third, fourth] = args;
        let mut string = self.string_bytes(first)?;

        // A position or a count is a `size_t`.
        let size = |value: Value| usize::try_from(value.ordinal() as u64).unwrap_or(usize::MAX);
        let start = size(second).min(string.len());
        let end = start.saturating_add(size(third)).min(string.len());

        match function {
            CppFunction::Length => return Ok(Value::Integer(string.len() as i64)),
            CppFunction::Character if size(second) == string.len() => return Ok(Value::Integer(0)),
            CppFunction::Character => {
                return Ok(Value::Integer(byte_at(&mut string, second)?.cast_signed().into()));
            }
            CppFunction::Compare => {
                return Ok(Value::Integer(compare(&string, &self.string_bytes(second)?)));
            }
            CppFunction::Find { target, is_backward } => {
                let sought = self.string_bytes(second)?;
                self.charge_copying(string.len() as u64 * (sought.len() as u64 / BYTES_PER_CELL))?;
                let found = find(&string, &sought, size(third), target, is_backward);
                return Ok(Value::Integer(found.map_or(NPOS, |position| position as i64)));
            }
            CppFunction::ToNumber(encoding) => return Ok(parse_number(&string, encoding).0),
            CppFunction::NumeralFault(encoding) => {
                return Ok(Value::Integer(parse_number(&string, encoding).1 as i64));
            }

            CppFunction::FromCharacters if is_null(first) => {
                return Err(undefined("a string is made from a null pointer"));
            }
            CppFunction::FromCharacters if second == Value::Unset => {
                string = self.read_string(first, None)?
            }
            CppFunction::FromCharacters => string = self.read_bytes(first, size(second) as u64)?,
            CppFunction::Repeat if size(first) as u64 > self.limits.text => {
                return Err(Fault::MaxStrings { limit: self.limits.text }.into());
            }
            CppFunction::Repeat => string = vec![second.ordinal() as u8; size(first)],
            CppFunction::FromNumber(encoding) => string = number_to_string(first, encoding)?.into(),
            CppFunction::WithCharacter => *byte_at(&mut string, second)? = third.ordinal() as u8,
            CppFunction::Substring => string = string[start..end].to_vec(),
            CppFunction::Replace => _ = string.splice(start..end, self.string_bytes(fourth)?),
            CppFunction::Join => string.extend(self.string_bytes(second)?),
            _ => return Err(Stop::internal("this is no operation on strings")),
        }
        self.new_string(&string)
    }

    /// The bytes of the string in a cell.
    pub(super) fn string_bytes(&mut self, value: Value) -> Result<Vec<u8>, Stop> {
        let text = self.memory.text(value);
        self.charge_copying(text.len() as u64 / BYTES_PER_CELL)?;

        let mut bytes = Vec::with_capacity(text.len());
        for &ch in text.iter() {
            match u32::from(ch).checked_sub(STRAY_BYTE_BASE) {
                Some(stray) => bytes.push(stray as u8),
                None => bytes.extend(ch.encode_utf8(&mut [0; 4]).bytes()),
            }
        }
        Ok(bytes)
    }

    /// A cell for the string of these bytes.
    pub(super) fn new_string(&mut self, bytes: &[u8]) -> Result<Value, Stop> {
        let mut text = Vec::with_capacity(bytes.len());
        for chunk in bytes.utf8_chunks() {
            let strays = chunk.invalid().iter().map(|&byte| STRAY_BYTE_BASE + u32::from(byte));
            text.extend(chunk.valid().chars().chain(strays.filter_map(char::from_u32)));
        }
        self.new_text(text.into())
    }
}

/// The byte at a `position` that must be within the string.
fn byte_at(string: &mut [u8], position: Value) -> Result<&mut u8, Stop> {
    let length = string.len();
    let byte = usize::try_from(position.ordinal()).ok().and_then(|index| string.get_mut(index));
    byte.ok_or_else(|| {
        undefined(format!(
            "the index {} is outside a string of length {length}",
            position.ordinal()
        ))
    })
}

/// The difference between the first bytes that differ, or else between the lengths.
fn compare(left: &[u8], right: &[u8]) -> i64 {
    match left.iter().zip(right).find(|(ours, theirs)| ours != theirs) {
        Some((&ours, &theirs)) => i64::from(ours) - i64::from(theirs),
        None => left.len() as i64 - right.len() as i64,
    }
}

/// The first position from `start` on, or the last up to it, at which the search succeeds.
fn find(
    string: &[u8],
    sought: &[u8],
    start: usize,
    target: Sought,
    is_backward: bool,
) -> Option<usize> {
    let succeeds = |&position: &usize| match target {
        Sought::Whole => string[position..].starts_with(sought),
        Sought::AnyOf => string.get(position).is_some_and(|byte| sought.contains(byte)),
        Sought::NoneOf => string.get(position).is_some_and(|byte| !sought.contains(byte)),
    };

    if is_backward {
        (0..=start.min(string.len())).rfind(succeeds)
    } else {
        (start..=string.len()).find(succeeds)
    }
}

fn number_to_string(number: Value, encoding: Encoding) -> Result<String, Stop> {
    Ok(match encoding {
        Encoding::Float(_) => conversion("f")?.real(number),
        Encoding::Unsigned(_) => (number.ordinal() as u64).to_string(),
        _ => number.ordinal().to_string(),
    })
}

/// The decimal number that `text` starts with. If there is none it is 0, and if it is out of range
/// it is the nearest that is within.
pub(super) fn parse_number(text: &[u8], encoding: Encoding) -> (Value, NumeralFault) {
    if let Encoding::Float(size) = encoding {
        let Some(numeral) = RealNumeral::parse(text) else {
            return (Value::Real(0.0), NumeralFault::Missing);
        };

        let value = numeral.value(encoding);
        let is_named = text
            .iter()
            .find(|byte| byte.is_ascii_alphanumeric())
            .is_some_and(u8::is_ascii_alphabetic);
        if value.real().is_infinite() && !is_named {
            let greatest = if size == 4 { f32::MAX.into() } else { f64::MAX };
            return (Value::Real(greatest.copysign(value.real())), NumeralFault::OutOfRange);
        }
        return (value, NumeralFault::None);
    }

    let Some(IntegerNumeral { number, .. }) = IntegerNumeral::parse(text, 10) else {
        return (Value::Integer(0), NumeralFault::Missing);
    };
    let modulus = 1_i128 << (8 * encoding.size());
    let (nearest, fits) = match encoding {
        Encoding::Signed(_) => {
            let nearest = number.clamp(-modulus / 2, modulus / 2 - 1);
            (nearest, nearest == number)
        }
        // A minus sign negates an unsigned number too.
        _ if number.abs() < modulus => (number.rem_euclid(modulus), true),
        _ => (modulus - 1, false),
    };
    (
        Value::Integer(nearest as i64),
        if fits { NumeralFault::None } else { NumeralFault::OutOfRange },
    )
}
