//! Settings whose value is one word out of a few.

use crate::source::{Diagnostic, closest, list};

/// An enumeration that users write as words. The first is the default.
pub trait Choice: Copy + Sized + 'static {
    /// Every value, in the order of declaration.
    const ALL: &'static [Self];
    /// The word for each value, in the same order.
    const NAMES: &'static [&'static str];

    /// The word that users write for this value.
    fn name(self) -> &'static str;

    /// The choice with this name, in any letter case. The error is a hint that says what would
    /// work.
    fn parse(word: &str) -> Result<Self, String> {
        if let Some(&found) =
            Self::ALL.iter().find(|choice| choice.name().eq_ignore_ascii_case(word))
        {
            return Ok(found);
        }

        match closest(word, Self::NAMES.iter().copied()) {
            Some(name) => Err(format!("did you mean {name}?")),
            None => Err(format!("use {}", list(Self::NAMES, "or"))),
        }
    }

    /// Parses an argument of a command. The error says that `word` is not `what`, such as "a
    /// format".
    fn parse_argument(word: &str, what: &str) -> Result<Self, Diagnostic> {
        Self::parse(word)
            .map_err(|hint| Diagnostic::usage(format!("`{word}` is not {what}")).hint(hint))
    }
}

/// Declares an enumeration with its [`Choice`] names, which serde uses too.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident = $word:literal),+ $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(serde::Serialize, serde::Deserialize)]
        pub enum $name {
            $($(#[$variant_doc])* #[serde(rename = $word)] $variant),+
        }

        impl $crate::settings::Choice for $name {
            const ALL: &'static [Self] = &[$(Self::$variant),+];
            const NAMES: &'static [&'static str] = &[$($word),+];

            fn name(self) -> &'static str {
                Self::NAMES[self as usize]
            }
        }

        impl Default for $name {
            fn default() -> Self {
                <Self as $crate::settings::Choice>::ALL[0]
            }
        }
    };
}

pub(crate) use choice;
