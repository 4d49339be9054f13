//! `vary` and `among`: the settings for each run of a comparison.

use super::{Access, Allocation, Choice, DEFINITIONS, Settings};
use crate::source::{Diagnostic, list};

/// The settings that can be varied. Each of their values has a phrase under `[rule]` in the wording.
const VARIABLE: &[&str] = &[
    "pass",
    "scope",
    "binding",
    "access",
    "alloc",
    "unwind",
    "copy-address",
    "copy-order",
    "argument-order",
];

/// A mode under which the program never ends should not hold up the others.
const MAX_STEPS: u64 = 10_000_000;

pub struct Variation {
    /// Each setting that is varied, with its value here.
    pub values: Vec<(&'static str, &'static str)>,
    pub settings: Settings,
}

impl Variation {
    /// One for each combination of values of the one or two settings that `vary` lists.
    pub fn all(base: &Settings, vary: &str, among: Option<&str>) -> Result<Vec<Self>, Diagnostic> {
        let mut wanted: Vec<&str> =
            among.into_iter().flat_map(|among| among.split(',')).map(str::trim).collect();
        wanted
            .iter_mut()
            .for_each(|word| *word = super::Mode::of_word(word).map_or(*word, |mode| mode.name()));
        let mut settings = base.clone();
        settings.inherit();
        settings.is_varied = true;
        if base.given("max-steps").is_none() {
            settings.limits.steps = MAX_STEPS;
        }
        let mut variations = vec![Self { values: Vec::new(), settings }];
        let (names, mut offered): (Vec<&str>, Vec<&str>) =
            (vary.split(',').map(str::trim).collect(), Vec::new());
        if names.len() > 2 || names.len() == 2 && names[0] == names[1] {
            return Err(Diagnostic::usage("one setting can be varied, or two different ones")
                .hint("write, for example, scope,pass"));
        }
        for name in &names {
            let definition = DEFINITIONS
                .iter()
                .find(|d| d.name == *name && VARIABLE.contains(name))
                .ok_or_else(|| {
                    Diagnostic::usage(format!("{name} cannot be varied"))
                        .hint(format!("use {}", list(VARIABLE, "or")))
                        .suggest(name, VARIABLE.iter().copied())
                })?;
            offered.extend(definition.choices);
            let mut values: Vec<&'static str> = wanted
                .iter()
                .filter_map(|word| definition.choices.iter().copied().find(|choice| choice == word))
                .collect();
            if values.is_empty() {
                let scope = base.discipline()?.scope;
                let fits = |value: &&str| {
                    *value != Allocation::Auto.name()
                        && (*name != "access"
                            || names.contains(&"scope")
                            || Access::parse(value).is_ok_and(|a| a.scope() == scope))
                };
                values = definition.choices.iter().copied().filter(fits).collect();
                // The heap is the nearer neighbour of the stack, so it is the one drawn beside it.
                values.sort_by_key(|value| *name == "alloc" && *value == Allocation::Static.name());
            }
            let combined = variations.iter().flat_map(|so_far| {
                values.iter().map(move |value| so_far.with(definition.name, value))
            });
            variations = combined.collect::<Result<_, _>>()?;
        }
        match wanted.iter().find(|word| !offered.contains(word)) {
            Some(word) => Err(Diagnostic::usage(format!("`{word}` is not a value of {vary}"))
                .hint(format!("use {}", list(&offered, "or")))
                .suggest(word, offered)),
            None => Ok(variations),
        }
    }

    fn with(&self, name: &'static str, value: &'static str) -> Result<Self, Diagnostic> {
        let mut settings = self.settings.clone();
        settings.set(name, value)?;
        Ok(Self { values: [&self.values[..], &[(name, value)]].concat(), settings })
    }
}
