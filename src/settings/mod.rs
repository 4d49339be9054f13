//! Settings: one typed value for each, and one table (`definitions.rs`) that names and parses them.

mod blanks;
mod choice;
mod convention;
mod definitions;
mod discipline;
mod fit;
mod letter_case;
mod locale;
mod parts;
mod variation;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::source::{Diagnostic, Encoding};

pub use blanks::{Blank, Blanks};
pub use choice::Choice;
pub(crate) use choice::choice;
pub use convention::{Convention, End, Growth, Jumps, Machine, Section, StackPointer};
pub use definitions::{DEFINITIONS, Definition, Stage};
pub use discipline::{
    Access, Allocation, Binding, CopyAddress, Discipline, Dispatch, Globals, LeafDisplay, Mode,
    Order, Passing, Scope, Unwind,
};
pub use letter_case::LetterCase;
pub use locale::Locale;
pub use parts::{Part, Parts};
pub use variation::Variation;

choice! {
    Language { Pascal = "pascal", C = "c", Pl0 = "pl0", Pm0 = "pm0", Fortran = "fortran" }
}

impl Language {
    /// The language that the word after a Markdown fence names.
    pub fn of_fence(word: &str) -> Option<Self> {
        match word {
            "javascript" | "cpp" => Some(Self::C),
            _ => Self::parse(word).ok().or(Self::of_extension(word)),
        }
    }

    /// The extension of the files that are written in it.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Pascal => "pas",
            Self::Fortran => "f",
            _ => self.name(),
        }
    }

    /// The language that a file with this extension is in, in any letter case.
    pub fn of_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "pas" | "pascal" | "pp" | "p" | "dpr" | "lpr" => Some(Self::Pascal),
            "c" | "js" | "pseudo" => Some(Self::C),
            "pl0" => Some(Self::Pl0),
            "pm0" => Some(Self::Pm0),
            "f" | "for" | "f77" | "f90" => Some(Self::Fortran),
            _ => None,
        }
    }
}

choice! {
    /// Which Pascal a program is in. All but `auto` are the Free Pascal modes of the same name.
    Dialect { Auto = "auto", Iso = "iso", Fpc = "fpc", ObjFpc = "objfpc", Tp = "tp", Delphi = "delphi" }
}

choice! {
    Theme { Light = "light", Dark = "dark", Print = "print" }
}

choice! {
    /// What a deck or a player has a step for. A step of a sequence is `step`.
    Each { Lesson = "lesson", Call = "call", Step = "step", Statement = "statement", Instruction = "instruction" }
}

choice! {
    Pane { Source = "source", Code = "code", Stack = "stack", Tree = "tree" }
}

choice! {
    /// Whether an anonymous block has a record of its own, or its variables lie in its routine's.
    Blocks { Frames = "frames", Merged = "merged" }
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
    /// `max-cells` can be no higher.
    pub const MAX_CELLS: u64 = 100_000_000;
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
    /// As chosen one by one; [`Settings::discipline`] makes them fit together.
    chosen: Discipline,
    pub pass: Passing,
    pub blocks: Blocks,
    /// The call that a text with no main program starts with.
    pub entry: Option<String>,
    /// A chain of calls that takes the place of the routines' bodies.
    pub calls: Option<String>,
    /// The name of a built-in convention, or the path of a TOML file.
    pub convention: Option<String>,
    /// These two override the convention.
    pub globals: Option<Globals>,
    pub first_depth: Option<u32>,
    /// The Fortran units that are linked first, in order.
    pub link_order: Vec<String>,
    /// Whether this is one of several runs to be compared, which must all use one machine.
    is_varied: bool,
    pub limits: Limits,
    pub theme: Theme,
    pub parts: Parts,
    pub blanks: Blanks,
    /// The number of frames above which a stack is folded.
    pub fold: Option<usize>,
    pub each: Option<Each>,
    panes: Option<Vec<Pane>>,
    /// Pixels of a PNG for each of the figure's own.
    scale: Option<f32>,
    pub locale: Locale,
    pub templates: Option<PathBuf>,
    /// Each setting that was given, as it was spelt, and in which layer.
    given: BTreeMap<&'static str, (String, u32)>,
    /// Settings come in layers, the furthest first: files, then flags or a block.
    layer: u32,
}

impl Settings {
    /// Sets one setting from its name and its value as a user writes them.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Diagnostic> {
        let definition = DEFINITIONS.iter().find(|d| d.name == name).ok_or_else(|| {
            Diagnostic::usage(format!("there is no setting called {name}"))
                .hint(format!(
                    "the settings are {}",
                    DEFINITIONS.iter().map(|d| d.name).collect::<Vec<_>>().join(", ")
                ))
                .suggest(name, DEFINITIONS.iter().map(|d| d.name))
        })?;
        (definition.set)(self, value).map_err(|hint| {
            Diagnostic::usage(format!("`{value}` is not a value of {name}")).hint(hint)
        })?;
        self.given.insert(definition.name, (value.to_owned(), self.layer));
        Ok(())
    }

    /// As [`Self::set`], with a path counting from `folder`.
    pub fn set_in(&mut self, folder: &Path, name: &str, value: &str) -> Result<(), Diagnostic> {
        match matches!(name, "templates" | "input-file")
            || matches!(name, "convention" | "locale") && Convention::is_file(value)
        {
            true => self.set(name, &folder.join(value).to_string_lossy()),
            false => self.set(name, value),
        }
    }

    pub fn panes(&self) -> &[Pane] {
        self.panes.as_deref().unwrap_or(match self.each {
            Some(Each::Instruction) => &[Pane::Source, Pane::Code, Pane::Stack],
            _ => &[Pane::Source, Pane::Stack, Pane::Tree],
        })
    }

    pub fn scale(&self) -> f32 {
        self.scale.unwrap_or(2.0)
    }

    /// The value that the user gave for `name`, if any.
    pub fn given(&self, name: &str) -> Option<&str> {
        self.given.get(name).map(|(value, _)| value.as_str())
    }

    /// Starts a nearer layer. What has been set so far stays, but gives way where it does not fit.
    pub fn inherit(&mut self) {
        self.layer += 1;
        self.parts.inherit();
    }

    pub fn is_inherited(&self, name: &str) -> bool {
        self.given.contains_key(name) && self.distance(name) > 0
    }

    /// How many layers away a setting was given.
    fn distance(&self, name: &str) -> u32 {
        self.given.get(name).map_or(u32::MAX, |(_, layer)| self.layer - layer)
    }

    /// Takes in the settings of a TOML table, whose paths count from `folder`.
    pub fn set_table(&mut self, table: &toml::Table, folder: &Path) -> Result<(), Diagnostic> {
        fn spell(value: &toml::Value) -> String {
            match value {
                toml::Value::String(text) => text.clone(),
                toml::Value::Array(items) => items.iter().map(spell).collect::<Vec<_>>().join(","),
                other => other.to_string(),
            }
        }
        table.iter().try_for_each(|(name, value)| self.set_in(folder, name, &spell(value)))
    }
}
