//! The arguments and results of the library's routines.

use std::sync::Arc;

use crate::trace::Value;

/// An argument or a result.
#[derive(Clone)]
pub enum Datum {
    /// A value that fits in one cell.
    Cell(Value),
    /// The characters of a string. A set is the string of its members, in order.
    Text(Arc<[char]>),
}

impl Datum {
    /// The string `text`.
    pub fn from_text(text: &str) -> Self {
        Self::Text(text.chars().collect())
    }

    pub(super) fn integer(number: i64) -> Self {
        Self::Cell(Value::Integer(number))
    }

    pub(super) fn boolean(truth: bool) -> Self {
        Self::Cell(Value::Boolean(truth))
    }

    /// The datum as one cell. A string is none, and counts as unset.
    pub fn cell(&self) -> Value {
        match self {
            Self::Cell(value) => *value,
            Self::Text(_) => Value::Unset,
        }
    }

    /// The datum as a string. A character is a string of one, and any other cell is an empty one.
    pub fn text(&self) -> &[char] {
        match self {
            Self::Text(text) => text,
            Self::Cell(Value::Char(ch)) => std::slice::from_ref(ch),
            Self::Cell(_) => &[],
        }
    }
}

/// What an optional argument reads as when it is left out.
static ABSENT: Datum = Datum::Cell(Value::Unset);

/// The arguments of one call, numbered from 0. One that was left out reads as unset, which is 0 as
/// an integer and empty as a string.
#[derive(Clone, Copy)]
pub struct LibraryArguments<'d>(pub &'d [Datum]);

impl<'d> LibraryArguments<'d> {
    pub fn datum(self, index: usize) -> &'d Datum {
        self.0.get(index).unwrap_or(&ABSENT)
    }

    pub fn text(self, index: usize) -> &'d [char] {
        self.datum(index).text()
    }

    pub fn cell(self, index: usize) -> Value {
        self.datum(index).cell()
    }

    pub fn integer(self, index: usize) -> i64 {
        self.cell(index).ordinal()
    }

    pub fn real(self, index: usize) -> f64 {
        self.cell(index).real()
    }

    /// An argument that may be left out.
    pub fn optional(self, index: usize) -> Option<Value> {
        self.0.get(index).map(Datum::cell)
    }

    /// All but the first argument.
    pub fn after_first(self) -> &'d [Datum] {
        match self.0 {
            [_, rest @ ..] => rest,
            [] => &[],
        }
    }
}
