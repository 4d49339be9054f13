//! Settings whose value is one word out of a few.

use crate::source::{closest, list};

/// An enumeration that users spell in words. The first is the default.
pub trait Choice: Copy + Sized + 'static {
    const ALL: &'static [Self];
    const NAMES: &'static [&'static str];

    fn name(self) -> &'static str;

    /// The choice with this name; else a sentence that says what would work.
    fn parse(word: &str) -> Result<Self, String> {
        let found = Self::ALL.iter().find(|choice| choice.name().eq_ignore_ascii_case(word));
        found.copied().ok_or_else(|| match closest(word, Self::NAMES.iter().copied()) {
            Some(name) => format!("did you mean {name}?"),
            None => format!("use {}", list(Self::NAMES, "or")),
        })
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
