//! Settings: one typed value for each, and one table (`definitions.rs`) that names and parses them.
//!
//! Start at [`Settings`] and that table. `conflicts.rs` makes the settings fit each other, and
//! `fit.rs` makes them fit a language and a convention.

mod blanks;
mod choice;
mod conflicts;
mod convention;
mod definitions;
mod discipline;
mod document;
mod fit;
mod language;
mod letter_case;
mod locale;
mod parsers;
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
pub use document::{Answers, Flavour, ImageFormat};
pub use language::{Dialect, Language};
pub use letter_case::LetterCase;
pub use locale::Locale;
pub use parts::{Part, Parts};
pub use variation::Variation;

choice! {
    /// The colours of figures.
    Theme { Light = "light", Dark = "dark", Print = "print" }
}

choice! {
    /// What a deck or a player has a step for. A step of a sequence is `step`.
    Each {
        Lesson = "lesson",
        Call = "call",
        Step = "step",
        Statement = "statement",
        Instruction = "instruction",
    }
}

choice! {
    /// A part of a slide, or of a player.
    Pane { Source = "source", Code = "code", Stack = "stack", Tree = "tree" }
}

choice! {
    /// Whether an anonymous block has a record of its own, or its variables lie in its routine's.
    Blocks { Frames = "frames", Merged = "merged" }
}

/// Where a run is stopped.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Instructions executed.
    pub steps: u64,
    /// Frames at once.
    pub depth: u64,
    /// Cells of memory.
    pub cells: u64,
    /// Bytes of output.
    pub text: u64,
    /// Figures of one program.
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

/// Every setting, parsed. `None` means that the user has left one to its default.
///
/// Settings come in layers, the furthest first: files, then flags, then a block. Where two
/// conflict, that of the nearer layer wins.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub language: Option<Language>,
    pub dialect: Dialect,
    pub encoding: Option<&'static Encoding>,
    /// What the program reads. At most one of this and `input_file` is set.
    pub input: Option<String>,
    pub input_file: Option<PathBuf>,
    /// The parts of the discipline as they were set, one by one.
    /// [`Settings::discipline`] makes them fit together.
    chosen: Discipline,
    pub pass: Passing,
    pub blocks: Blocks,
    /// The call that a text with no main program starts with.
    pub entry: Option<String>,
    /// A chain of calls that takes the place of the routines' bodies.
    pub calls: Option<String>,
    /// The name of a built-in convention, or the path of a TOML file.
    pub convention: Option<String>,
    /// Overrides where the convention puts the main program's variables.
    pub globals: Option<Globals>,
    /// Overrides the convention's number for the outermost depth.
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
    pub image: Option<ImageFormat>,
    pub answers: Option<Answers>,
    pub flavour: Flavour,
    pub locale: Locale,
    /// A folder of templates that override the built-in ones.
    pub templates: Option<PathBuf>,
    /// Each setting that was given, by its name.
    given: BTreeMap<&'static str, GivenValue>,
    /// The number of the nearest layer, which is the one being set.
    layer: u32,
}

/// The value of a setting as the user wrote it, and the layer in which it was given.
#[derive(Clone, Debug)]
struct GivenValue {
    text: String,
    layer: u32,
}

impl Settings {
    /// Sets one setting from its name and its value as a user writes them.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Diagnostic> {
        let definition = Definition::named(name).ok_or_else(|| unknown_setting(name))?;
        (definition.set)(self, value).map_err(|hint| {
            Diagnostic::usage(format!("`{value}` is not a value of {name}")).hint(hint)
        })?;

        let given = GivenValue { text: value.to_owned(), layer: self.layer };
        self.given.insert(definition.name, given);
        Ok(())
    }

    /// Sets one setting that was written in a file. If its value is a path, it counts from
    /// `folder`.
    pub fn set_in(&mut self, folder: &Path, name: &str, value: &str) -> Result<(), Diagnostic> {
        let is_path = match name {
            "templates" | "input-file" => true,
            "convention" | "locale" => Convention::is_file(value),
            _ => false,
        };

        if is_path {
            self.set(name, &folder.join(value).to_string_lossy())
        } else {
            self.set(name, value)
        }
    }

    /// Takes in the settings of a TOML table, whose paths count from `folder`.
    pub fn set_table(&mut self, table: &toml::Table, folder: &Path) -> Result<(), Diagnostic> {
        for (name, value) in table {
            self.set_in(folder, name, &format_as_flag(value))?;
        }
        Ok(())
    }

    /// What slides and players show.
    pub fn panes(&self) -> &[Pane] {
        match (&self.panes, self.each) {
            (Some(panes), _) => panes,
            (None, Some(Each::Instruction)) => &[Pane::Source, Pane::Code, Pane::Stack],
            (None, _) => &[Pane::Source, Pane::Stack, Pane::Tree],
        }
    }

    /// How many pixels a PNG has for each of the figure's own.
    pub fn scale(&self) -> f32 {
        const DEFAULT_SCALE: f32 = 2.0;
        self.scale.unwrap_or(DEFAULT_SCALE)
    }

    /// The value that the user gave for `name`, if any.
    pub fn given(&self, name: &str) -> Option<&str> {
        self.given.get(name).map(|given| given.text.as_str())
    }

    /// Starts a nearer layer. What has been set so far stays, but gives way where it does not fit.
    pub fn inherit(&mut self) {
        self.layer += 1;
        self.parts.inherit();
    }

    /// Whether a setting was given, but not in the nearest layer.
    pub fn is_inherited(&self, name: &str) -> bool {
        self.given.get(name).is_some_and(|given| given.layer < self.layer)
    }

    /// How many layers away a setting was given. One that was not given is furthest of all.
    fn distance(&self, name: &str) -> u32 {
        match self.given.get(name) {
            Some(given) => self.layer - given.layer,
            None => u32::MAX,
        }
    }
}

fn unknown_setting(name: &str) -> Diagnostic {
    let names: Vec<&str> = DEFINITIONS.iter().map(|definition| definition.name).collect();
    Diagnostic::usage(format!("there is no setting called {name}"))
        .hint(format!("the settings are {}", names.join(", ")))
        .suggest(name, names)
}

/// A TOML value as it would be written after a flag.
fn format_as_flag(value: &toml::Value) -> String {
    match value {
        toml::Value::String(text) => text.clone(),
        toml::Value::Array(items) => items.iter().map(format_as_flag).collect::<Vec<_>>().join(","),
        other => other.to_string(),
    }
}
