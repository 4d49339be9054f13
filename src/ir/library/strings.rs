//! The library's routines on strings.
//!
//! A position counts from 1, as in Pascal, and an index counts from 0. As in Free Pascal, only a
//! subscript is checked: any other position or count that is out of range is moved into it.

use super::{Datum, LibraryResult};
use crate::trace::{Fault, Value};

/// `count`, but no less than 0 and no more than the length of `text`.
fn clamp_count(count: i64, text: &[char]) -> usize {
    count.clamp(0, text.len() as i64) as usize
}

/// The index of `position`, or of the nearer end of `text` if it lies outside.
fn clamp_position(position: i64, text: &[char]) -> usize {
    clamp_count(position.saturating_sub(1), text)
}

/// The index of `position`, which must be that of a character of `text`.
fn checked_index(position: i64, text: &[char]) -> Result<usize, Box<Fault>> {
    if (1..=text.len() as i64).contains(&position) {
        return Ok(position as usize - 1);
    }

    let range = format!("1..{}", text.len());
    Err(Fault::Index { value: position.to_string(), array: "the string".into(), range }.into())
}

/// Refuses a string that would be too long, before any memory is taken for it.
fn check_length(length: u64, max_length: u64) -> Result<(), Box<Fault>> {
    if length > max_length {
        return Err(Fault::MaxStrings { limit: max_length }.into());
    }
    Ok(())
}

pub fn concat(parts: &[Datum], max_length: u64) -> LibraryResult {
    let texts: Vec<&[char]> = parts.iter().map(Datum::text).collect();
    check_length(texts.iter().map(|text| text.len() as u64).sum(), max_length)?;
    Ok(Datum::Text(texts.concat().into()))
}

pub fn char_at(text: &[char], position: i64) -> LibraryResult {
    let index = checked_index(position, text)?;
    Ok(Datum::Cell(Value::Char(text[index])))
}

/// A copy of `text` with `replacement` at `position`.
pub fn with_char(text: &[char], position: i64, replacement: Value) -> LibraryResult {
    let index = checked_index(position, text)?;

    let mut changed = text.to_vec();
    changed[index] = replacement.character();
    Ok(Datum::Text(changed.into()))
}

/// `count` characters from `position` on, or all of them if there is no count.
pub fn substring(text: &[char], position: i64, count: Option<Value>) -> Datum {
    let rest = &text[clamp_position(position, text)..];
    match count {
        Some(count) => truncate(rest, count.ordinal()),
        None => Datum::Text(rest.into()),
    }
}

/// The position at which `pattern` first occurs in `text`, from `start` on. It is 0 if the pattern
/// does not occur, or is empty.
pub fn find(pattern: &[char], text: &[char], start: i64) -> Datum {
    if pattern.is_empty() {
        return Datum::integer(0);
    }

    // The search is made in UTF-8, where the standard library does it in linear time.
    let skipped = clamp_position(start, text);
    let needle: String = pattern.iter().collect();
    let haystack: String = text[skipped..].iter().collect();
    let Some(byte_offset) = haystack.find(&needle) else { return Datum::integer(0) };

    let index = skipped + haystack[..byte_offset].chars().count();
    Datum::integer(index as i64 + 1)
}

/// `text` with `inserted` put in before `position`.
pub fn insert(inserted: &[char], text: &[char], position: i64) -> Datum {
    let (before, after) = text.split_at(clamp_position(position, text));
    Datum::Text([before, inserted, after].concat().into())
}

/// `text` without `count` characters from `position` on. A position before the first deletes none.
pub fn delete(text: &[char], position: i64, count: i64) -> Datum {
    if position < 1 {
        return Datum::Text(text.into());
    }

    let (before, rest) = text.split_at(clamp_position(position, text));
    let after = &rest[clamp_count(count, rest)..];
    Datum::Text([before, after].concat().into())
}

/// `text` cut to `length`, or padded to it with zeros.
pub fn set_length(text: &[char], length: i64, max_length: u64) -> LibraryResult {
    let length = length.max(0) as u64;
    check_length(length, max_length)?;

    let padded = text.iter().copied().chain(std::iter::repeat('\0'));
    Ok(Datum::Text(padded.take(length as usize).collect()))
}

/// At most the first `length` characters of `text`.
pub fn truncate(text: &[char], length: i64) -> Datum {
    Datum::Text(text[..clamp_count(length, text)].into())
}

/// Applies `change` to a character, or to each character of a string.
pub fn map_chars(datum: &Datum, change: fn(&char) -> char) -> Datum {
    match datum {
        Datum::Cell(Value::Char(ch)) => Datum::Cell(Value::Char(change(ch))),
        _ => Datum::Text(datum.text().iter().map(change).collect()),
    }
}

/// Whether trimming removes `ch`. As in Free Pascal, it removes control characters too.
fn is_blank(ch: char) -> bool {
    ch <= ' '
}

pub fn trim_start(text: &[char]) -> &[char] {
    let blanks = text.iter().take_while(|&&ch| is_blank(ch)).count();
    &text[blanks..]
}

pub fn trim_end(text: &[char]) -> &[char] {
    let blanks = text.iter().rev().take_while(|&&ch| is_blank(ch)).count();
    &text[..text.len() - blanks]
}

pub fn repeat(text: &[char], count: i64, max_length: u64) -> LibraryResult {
    let count = if text.is_empty() { 0 } else { count.max(0) as u64 };
    check_length(count.saturating_mul(text.len() as u64), max_length)?;
    Ok(Datum::Text(text.repeat(count as usize).into()))
}

/// The index of the first of `candidates` that equals `text`, or -1.
pub fn index_among(text: &[char], candidates: &[Datum]) -> Datum {
    match candidates.iter().position(|candidate| candidate.text() == text) {
        Some(index) => Datum::integer(index as i64),
        None => Datum::integer(-1),
    }
}

/// The difference of the first codes that differ. If there are none, it is the order of the lengths.
pub fn compare_codes(left: &[char], right: &[char]) -> Datum {
    match left.iter().zip(right).find(|(left, right)| left != right) {
        Some((&left, &right)) => Datum::integer(left as i64 - right as i64),
        None => Datum::integer(left.len().cmp(&right.len()) as i64),
    }
}
