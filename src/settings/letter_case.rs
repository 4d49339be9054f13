//! Whether `Total` and `total` are one name.

use super::choice;

choice! {
    /// What a language makes of letter case in names.
    LetterCase { Ignored = "ignored", Significant = "significant" }
}

impl LetterCase {
    /// The form in which two spellings of one name are equal.
    pub fn key(self, name: &str) -> String {
        match self {
            Self::Ignored => name.to_lowercase(),
            Self::Significant => name.to_owned(),
        }
    }

    /// Whether two spellings are of one name.
    pub fn same_name(self, left: &str, right: &str) -> bool {
        match self {
            Self::Significant => left == right,
            // Most names are ASCII, and can be compared without making their keys.
            Self::Ignored if left.is_ascii() => left.eq_ignore_ascii_case(right),
            Self::Ignored => self.key(left) == self.key(right),
        }
    }
}
