//! Settings: one typed value for each, and one table (`definitions.rs`) that names and parses them.

mod choice;
mod convention;
mod definitions;
mod parts;

use std::collections::BTreeMap;
use std::path::PathBuf;

use crate::source::{Diagnostic, Encoding};

pub use choice::Choice;
pub(crate) use choice::choice;
pub use convention::{Convention, End, Section};
pub use definitions::{DEFINITIONS, Definition, Stage};
pub use parts::{Part, Parts};

choice! {
    Language { Pascal = "pascal" }
}

impl Language {
    /// The language that a file with this extension is in, in any letter case.
    pub fn of_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "pas" | "pascal" | "pp" | "p" | "dpr" | "lpr" => Some(Self::Pascal),
            _ => None,
        }
    }
}

choice! {
    /// Which Pascal a program is in. All but `auto` are the Free Pascal modes of the same name.
    Dialect { Auto = "auto", Iso = "iso", Fpc = "fpc", ObjFpc = "objfpc", Tp = "tp", Delphi = "delphi" }
}

choice! {
    /// How a routine reaches a name that is not its own.
    Access { Chain = "chain", Display = "display" }
}

choice! {
    Theme { Light = "light", Dark = "dark", Print = "print" }
}

/// Where a run is stopped.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub steps: u64,
    pub depth: u64,
    pub cells: u64,
    /// Bytes of output.
    pub text: u64,
    pub figures: u64,
}

impl Limits {
    /// The size of the data area: `max-cells` can be no higher.
    pub const ADDRESS_SPACE: u64 = 100_000_000;
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            steps: 200_000_000,
            depth: 100_000,
            cells: 64_000_000,
            text: 64 << 20,
            figures: 2_000,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub language: Option<Language>,
    pub dialect: Dialect,
    pub encoding: Option<&'static Encoding>,
    pub input: Option<String>,
    pub input_file: Option<PathBuf>,
    pub access: Access,
    /// The name of a built-in convention.
    pub convention: Option<String>,
    pub limits: Limits,
    pub theme: Theme,
    pub parts: Parts,
    /// The number of frames above which a stack is folded.
    pub fold: Option<usize>,
    pub templates: Option<PathBuf>,
    /// Each setting that was given, as it was spelt.
    given: BTreeMap<&'static str, String>,
}

impl Settings {
    /// Sets one setting from its name and its value as a user writes them.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Diagnostic> {
        let definition = DEFINITIONS.iter().find(|d| d.name == name).ok_or_else(|| {
            Diagnostic::usage(format!("there is no setting called {name}"))
                .suggest(name, DEFINITIONS.iter().map(|d| d.name))
        })?;
        (definition.set)(self, value).map_err(|hint| {
            Diagnostic::usage(format!("`{value}` is not a value of {name}")).hint(hint)
        })?;
        self.given.insert(definition.name, value.to_owned());
        Ok(())
    }

    /// The value that the user gave for `name`, if any.
    pub fn given(&self, name: &str) -> Option<&str> {
        self.given.get(name).map(String::as_str)
    }
}
