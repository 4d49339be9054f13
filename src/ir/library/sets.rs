//! The library's routines on sets. A set is the string of its members, in order, each as the
//! character with its ordinal number.

use std::collections::BTreeSet;

use super::{Datum, LibraryResult};
use crate::trace::{Fault, Value};

/// The greatest member of a set of integers or of an enumeration.
const MAX_ORDINAL_MEMBER: i64 = 255;
/// The greatest member of a set of characters.
const MAX_CHAR_MEMBER: i64 = 0xffff;

/// The set of all the values in some ranges. `bounds` has the first and the last value of each.
pub fn from_ranges(bounds: &[Datum]) -> LibraryResult {
    let mut members = BTreeSet::new();

    for range in bounds.chunks_exact(2) {
        let first = range[0].cell();
        let last = range[1].cell();
        // An empty range is allowed any bounds.
        if first.ordinal() > last.ordinal() {
            continue;
        }

        let max = if matches!(last, Value::Char(_)) { MAX_CHAR_MEMBER } else { MAX_ORDINAL_MEMBER };
        check_member(first.ordinal(), max)?;
        check_member(last.ordinal(), max)?;
        members.extend(first.character()..=last.character());
    }

    Ok(Datum::Text(members.into_iter().collect()))
}

fn check_member(ordinal: i64, max: i64) -> Result<(), Box<Fault>> {
    if (0..=max).contains(&ordinal) {
        return Ok(());
    }

    let range = format!("0..{MAX_ORDINAL_MEMBER}");
    Err(Fault::Range { value: ordinal.to_string(), target: "a set".into(), range }.into())
}

pub fn union(left: &[char], right: &[char]) -> Datum {
    Datum::Text(members(left).union(&members(right)).copied().collect())
}

pub fn difference(left: &[char], right: &[char]) -> Datum {
    Datum::Text(members(left).difference(&members(right)).copied().collect())
}

pub fn intersection(left: &[char], right: &[char]) -> Datum {
    Datum::Text(members(left).intersection(&members(right)).copied().collect())
}

pub fn symmetric_difference(left: &[char], right: &[char]) -> Datum {
    Datum::Text(members(left).symmetric_difference(&members(right)).copied().collect())
}

fn members(set: &[char]) -> BTreeSet<char> {
    set.iter().copied().collect()
}

/// Whether `set` has the member with this ordinal number.
pub fn contains(set: &[char], ordinal: i64) -> bool {
    set.binary_search_by_key(&ordinal, |&member| u32::from(member).into()).is_ok()
}

/// Whether every member of `left` is one of `right`.
pub fn is_subset(left: &[char], right: &[char]) -> bool {
    left.iter().all(|member| right.contains(member))
}
