//! `vary` and `among`: the settings for each run of a comparison.

use super::{Access, Allocation, Choice, Definition, Mode, Settings};
use crate::source::{Diagnostic, list};

/// The settings that can be varied. Each of their values has a phrase under `[rule]` in the
/// wording.
const VARIABLE_SETTINGS: &[&str] = &[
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

/// The settings for one run of a comparison.
pub struct Variation {
    /// Each setting that is varied, with its value here.
    pub values: Vec<(&'static str, &'static str)>,
    pub settings: Settings,
}

impl Variation {
    /// The settings for each run of a comparison: `base`, with each combination of values of the
    /// one or two settings that `vary` lists, as in `scope,pass`.
    ///
    /// `among` lists values, as in `value,name`. If it has any of a setting, only those are tried.
    pub fn all(base: &Settings, vary: &str, among: Option<&str>) -> Result<Vec<Self>, Diagnostic> {
        let names = varied_names(vary)?;
        let wanted = match among {
            Some(among) => among.split(',').map(standard_name).collect(),
            None => Vec::new(),
        };

        // Each setting multiplies the variations so far by its values. `known_values` gathers all
        // that the settings can have, to catch a word of `among` that belongs to none.
        let mut variations = vec![Self::unvaried(base)];
        let mut known_values: Vec<&str> = Vec::new();
        for name in &names {
            let definition = variable_definition(name)?;
            known_values.extend(definition.choices);

            let mut values = wanted_values(definition, &wanted);
            if values.is_empty() {
                values = default_values(definition, &names, base)?;
            }

            let mut combined = Vec::new();
            for variation in &variations {
                for value in &values {
                    combined.push(variation.with(definition.name, value)?);
                }
            }
            variations = combined;
        }

        if let Some(word) = wanted.iter().find(|word| !known_values.contains(word)) {
            return Err(Diagnostic::usage(format!("`{word}` is not a value of {vary}"))
                .hint(format!("use {}", list(&known_values, "or")))
                .suggest(word, known_values));
        }
        Ok(variations)
    }

    /// The variation that the others are made from. What they set is nearer than all of `base`.
    fn unvaried(base: &Settings) -> Self {
        let mut settings = base.clone();
        settings.inherit();
        settings.is_varied = true;
        if base.given("max-steps").is_none() {
            settings.limits.steps = MAX_STEPS;
        }
        Self { values: Vec::new(), settings }
    }

    /// A copy of this variation, with one more setting varied.
    fn with(&self, name: &'static str, value: &'static str) -> Result<Self, Diagnostic> {
        let mut settings = self.settings.clone();
        settings.set(name, value)?;

        let mut values = self.values.clone();
        values.push((name, value));
        Ok(Self { values, settings })
    }
}

/// The names in `vary`, of which there are one or two.
fn varied_names(vary: &str) -> Result<Vec<&str>, Diagnostic> {
    let names: Vec<&str> = vary.split(',').map(str::trim).collect();
    match names[..] {
        [_] => Ok(names),
        [first, second] if first != second => Ok(names),
        _ => Err(Diagnostic::usage("one setting can be varied, or two different ones")
            .hint("write, for example, scope,pass")),
    }
}

/// A word of `among` as its setting lists it: `ref` becomes `reference`.
fn standard_name(word: &str) -> &str {
    let word = word.trim();
    match Mode::of_word(word) {
        Ok(mode) => mode.name(),
        Err(_) => word,
    }
}

fn variable_definition(name: &str) -> Result<&'static Definition, Diagnostic> {
    match Definition::named(name) {
        Some(definition) if VARIABLE_SETTINGS.contains(&name) => Ok(definition),
        _ => Err(Diagnostic::usage(format!("{name} cannot be varied"))
            .hint(format!("use {}", list(VARIABLE_SETTINGS, "or")))
            .suggest(name, VARIABLE_SETTINGS.iter().copied())),
    }
}

/// Those of the `wanted` words that are values of a setting, in the user's order.
fn wanted_values(definition: &Definition, wanted: &[&str]) -> Vec<&'static str> {
    let value_of = |word: &&str| definition.choices.iter().copied().find(|choice| choice == word);
    wanted.iter().filter_map(value_of).collect()
}

/// The values of a setting that are tried if the user names none. `varied` has the names of all the
/// settings that are varied.
fn default_values(
    definition: &Definition,
    varied: &[&str],
    base: &Settings,
) -> Result<Vec<&'static str>, Diagnostic> {
    let scope = base.discipline()?.scope;
    Ok(match definition.name {
        // `auto` is only one of the others. The heap is the nearer neighbour of the stack, so it is
        // the one drawn beside it.
        "alloc" => {
            vec![Allocation::Stack.name(), Allocation::Heap.name(), Allocation::Static.name()]
        }
        "access" if !varied.contains(&"scope") => {
            let fitting = Access::ALL.iter().filter(|access| access.scope() == scope);
            fitting.map(|access| access.name()).collect()
        }
        _ => definition.choices.to_vec(),
    })
}
