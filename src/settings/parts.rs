//! `show` and `hide`: which parts of a figure, and which variables and routines, are drawn.

use std::collections::BTreeMap;

use super::{Choice, LetterCase, choice};

choice! {
    Part {
        Addresses = "addresses",
        Offsets = "offsets",
        StaticLinks = "static-links",
        DynamicLinks = "dynamic-links",
        ReturnAddresses = "return-addresses",
        Temporaries = "temporaries",
        Values = "values",
        Display = "display",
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
    /// Variables and routines, as `name` or `routine.name`, in the order given.
    names: Vec<(String, bool)>,
    /// How names are matched, once the program is known.
    pub letter_case: LetterCase,
    /// Those of the names that the nearest layer of settings gave.
    own_names: Vec<String>,
}

impl Parts {
    /// Shows or hides each item of a list with commas or spaces between.
    pub fn choose(&mut self, list: &str, shown: bool) -> Result<(), String> {
        let items = items::<Part>(list);
        if items.is_empty() {
            return Err("give a list such as addresses,offsets".into());
        }
        for item in items {
            match item {
                Ok(part) => _ = self.parts.insert(part, shown),
                Err(item) => {
                    self.own_names.push(item.to_owned());
                    self.names.push((item.to_owned(), shown))
                }
            }
        }
        Ok(())
    }

    /// The same choices, with `part` shown or hidden unless the user has chosen.
    pub fn preferring(&self, part: Part, shown: bool) -> Self {
        let mut parts = self.clone();
        parts.parts.entry(part).or_insert(shown);
        parts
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
        if self.names.is_empty() {
            return None;
        }
        let last =
            |name: &str| self.names.iter().rfind(|(own, _)| self.letter_case.same_name(own, name));
        last(&format!("{owner}.{name}")).or_else(|| last(name)).map(|(_, shown)| *shown)
    }

    /// The items that must be names in the program. Inherited ones may be meant for another.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.own_names.iter().map(String::as_str)
    }

    pub(super) fn inherit(&mut self) {
        self.own_names.clear();
    }
}

/// Each item of a list with commas or spaces between: a part, or else a name. The Dragon book's
/// words for the links, which the figures use, are understood too.
pub(super) fn items<C: Choice>(list: &str) -> Vec<Result<C, &str>> {
    let part =
        |item: &str| C::parse(&item.replace("access-", "static-").replace("control-", "dynamic-"));
    let items = list.split([',', ' ']).filter(|item| !item.is_empty());
    items.map(|item| part(item).map_err(|_| item)).collect()
}
