//! `blank` and `key`: what a figure leaves for a student to fill in.

use std::collections::BTreeSet;

use super::parsers::words;
use super::parts::parse_part;
use super::{LetterCase, choice};

choice! {
    /// A kind of thing that can be left blank.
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

/// What the user asked to leave blank.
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
        self.parts.clear();
        self.names.clear();

        for word in words(list) {
            if let Some(part) = parse_part(word) {
                self.parts.insert(part);
            } else {
                self.names.push(word.to_owned());
            }
        }

        if self.is_empty() {
            return Err("give a list such as static-links,values".into());
        }
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.parts.is_empty() && self.names.is_empty()
    }

    pub fn has(&self, part: Blank) -> bool {
        self.parts.contains(&part)
    }

    /// Whether the variable or routine `name` is left blank.
    pub fn has_name(&self, name: &str) -> bool {
        self.names.iter().any(|blank| self.letter_case.same_name(blank, name))
    }
}
