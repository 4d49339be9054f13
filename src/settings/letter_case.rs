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

    pub fn same_name(self, one: &str, other: &str) -> bool {
        match self {
            Self::Significant => one == other,
            // Most names are ASCII, and can be compared without making their keys.
            Self::Ignored if one.is_ascii() => one.eq_ignore_ascii_case(other),
            Self::Ignored => self.key(one) == self.key(other),
        }
    }
}
