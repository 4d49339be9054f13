//! `show` and `hide`: which parts of a figure, and which variables and routines, are drawn.

use std::collections::BTreeMap;

use super::parsers::words;
use super::{Choice, LetterCase, choice};

choice! {
    /// A part of a figure that can be shown or hidden.
    Part {
        Addresses = "addresses",
        Offsets = "offsets",
        StaticLinks = "static-links",
        DynamicLinks = "dynamic-links",
        ReturnAddresses = "return-addresses",
        Temporaries = "temporaries",
        Values = "values",
        Display = "display",
        Heap = "heap",
        Registers = "registers",
        Parameters = "parameters",
        Results = "results",
        Code = "code",
        /// The table of the instructions that have run.
        Executed = "executed",
        Legend = "legend",
        Caption = "caption",
    }
}

/// What the user asked to show (`true`) or to hide (`false`).
#[derive(Clone, Debug, Default)]
pub struct Parts {
    parts: BTreeMap<Part, bool>,
    /// In the order given, so that the last one wins.
    names: Vec<NameChoice>,
    /// How names are matched, once the program is known.
    pub letter_case: LetterCase,
    /// Those of the names that the nearest layer of settings gave.
    nearest_names: Vec<String>,
}

/// A variable or a routine that the user asked to show or to hide.
#[derive(Clone, Debug)]
struct NameChoice {
    /// As `name` or `routine.name`.
    name: String,
    is_shown: bool,
}

impl Parts {
    /// Shows or hides each item of a list with commas or spaces between.
    pub fn choose(&mut self, list: &str, shown: bool) -> Result<(), String> {
        if words(list).next().is_none() {
            return Err("give a list such as addresses,offsets".into());
        }

        for word in words(list) {
            if let Some(part) = parse_part(word) {
                self.parts.insert(part, shown);
                // Many programs have a variable of this name, which is then meant instead.
                if part == Part::Heap {
                    self.names.push(NameChoice { name: word.to_owned(), is_shown: shown });
                }
            } else {
                self.nearest_names.push(word.to_owned());
                self.names.push(NameChoice { name: word.to_owned(), is_shown: shown });
            }
        }
        Ok(())
    }

    /// A copy of these choices, with `part` shown or hidden unless the user has chosen.
    pub fn preferring(&self, part: Part, shown: bool) -> Self {
        let mut parts = self.clone();
        parts.parts.entry(part).or_insert(shown);
        parts
    }

    /// Forgets what was chosen for `part`, since the word meant a name in the program.
    pub fn forget(&mut self, part: Part) {
        self.parts.remove(&part);
    }

    /// What the user chose for `part`, if anything.
    pub fn choice(&self, part: Part) -> Option<bool> {
        self.parts.get(&part).copied()
    }

    /// Whether `part` is drawn. The default is what a lecturer would draw on the board.
    pub fn shows(&self, part: Part) -> bool {
        use Part::{Addresses, Code, Executed, Offsets, ReturnAddresses, Temporaries};
        let on_request =
            matches!(part, Addresses | Offsets | ReturnAddresses | Temporaries | Code | Executed);
        self.choice(part).unwrap_or(!on_request)
    }

    /// What the user chose for the variable or routine `name`, which `owner` declares.
    pub fn choice_for(&self, owner: &str, name: &str) -> Option<bool> {
        // This is asked for every row of a figure, so the usual case builds no string.
        if self.names.is_empty() {
            return None;
        }

        // A choice that names the owner wins over one that does not.
        self.last_choice(&format!("{owner}.{name}")).or_else(|| self.last_choice(name))
    }

    fn last_choice(&self, name: &str) -> Option<bool> {
        let last = self.names.iter().rfind(|choice| self.letter_case.same_name(&choice.name, name));
        last.map(|choice| choice.is_shown)
    }

    /// The items that must be names in the program. Inherited ones may be meant for another.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.nearest_names.iter().map(String::as_str)
    }

    /// Starts a nearer layer of settings.
    pub(super) fn inherit(&mut self) {
        self.nearest_names.clear();
    }
}

/// The part that a word names; `None` if it must be a name in the program. The Dragon book's words
/// for the links, which the figures use, are understood too.
pub(super) fn parse_part<C: Choice>(word: &str) -> Option<C> {
    C::parse(&word.replace("access-", "static-").replace("control-", "dynamic-")).ok()
}
