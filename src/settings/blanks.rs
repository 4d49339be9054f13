//! `blank` and `key`: what a figure leaves for a student to fill in.

use std::collections::BTreeSet;

use super::{LetterCase, choice};

choice! {
    Blank {
        StaticLinks = "static-links",
        DynamicLinks = "dynamic-links",
        ReturnAddresses = "return-addresses",
        Display = "display",
        Values = "values",
        Labels = "labels",
        Offsets = "offsets",
        /// The whole figure.
        Frames = "frames",
    }
}

#[derive(Clone, Debug, Default)]
pub struct Blanks {
    parts: BTreeSet<Blank>,
    /// Variables and routines.
    pub names: Vec<String>,
    /// Whether they are drawn with their answers.
    pub is_key: bool,
    /// How names are matched, once the program is known.
    pub letter_case: LetterCase,
}

impl Blanks {
    /// Takes a list with commas or spaces between, in place of any earlier one.
    pub fn choose(&mut self, list: &str) -> Result<(), String> {
        (self.parts, self.names) = Default::default();
        for item in super::parts::items(list) {
            match item {
                Ok(part) => _ = self.parts.insert(part),
                Err(name) => self.names.push(name.to_owned()),
            }
        }
        if self.is_empty() { Err("give a list such as static-links,values".into()) } else { Ok(()) }
    }

    pub fn is_empty(&self) -> bool {
        self.parts.is_empty() && self.names.is_empty()
    }

    pub fn has(&self, part: Blank) -> bool {
        self.parts.contains(&part)
    }

    pub fn has_name(&self, name: &str) -> bool {
        self.names.iter().any(|own| self.letter_case.same_name(own, name))
    }
}
