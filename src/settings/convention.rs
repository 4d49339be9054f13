//! A convention: the layout of a frame, and the words that a textbook uses for its parts.

use serde::{Deserialize, Serialize};

use super::{Choice, choice};
use crate::source::Diagnostic;

choice! {
    /// A run of cells in a frame.
    Section {
        Result = "result",
        Parameters = "parameters",
        DynamicLink = "dynamic-link",
        StaticLink = "static-link",
        ReturnAddress = "return-address",
        SavedRegisters = "saved-registers",
        Locals = "locals",
        SavedDisplay = "saved-display",
        Temporaries = "temporaries",
    }
}

impl Section {
    /// Whether the caller fills these cells, before control passes.
    pub fn is_callers(self) -> bool {
        !matches!(self, Self::Result | Self::Locals | Self::SavedDisplay | Self::Temporaries)
    }
}

choice! {
    /// An end of the page.
    End { Top = "top", Bottom = "bottom" }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub struct Convention {
    pub name: String,
    /// The sections of a frame, in the order in which they are pushed.
    pub fields: Vec<Section>,
    /// The section whose first cell FP points at.
    pub frame_pointer: Section,
    /// Where figures put the oldest frame.
    pub oldest_frame: End,
    /// The depth of the outermost routine.
    pub first_depth: u32,
    pub words: Words,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub struct Words {
    pub static_link: String,
    pub dynamic_link: String,
    pub return_address: String,
    pub frame_pointer: String,
    pub stack_pointer: String,
}

impl Convention {
    /// Each has a file in `templates/conventions/`. The first is the default.
    pub const BUILT_IN: &[&str] = &["dragon"];

    /// Reads a convention from the TOML `text` of the file `file`.
    pub fn parse(file: &str, text: &str) -> Result<Self, Diagnostic> {
        let faulty = |cause: &str| {
            Diagnostic::error(format!("{file} is not a convention that can be used"))
                .note(cause.trim_end())
                .hint("`framewise templates DIR` writes the built-in conventions, to start from")
        };
        let convention: Self = toml::from_str(text).map_err(|error| faulty(&error.to_string()))?;
        convention.validate().map_err(|cause| faulty(&cause))?;
        Ok(convention)
    }

    pub fn validate(&self) -> Result<(), String> {
        for section in Section::ALL {
            if self.fields.iter().filter(|field| *field == section).count() != 1 {
                return Err(format!("`fields` must list \"{}\" once", section.name()));
            }
        }
        let callers = self.callers_sections();
        if let Some(early) = callers.iter().find(|s| !s.is_callers() && **s != Section::Result) {
            return Err(format!(
                "`fields` must list \"{}\" after all that the caller fills in, since a caller \
                 does not always know its size",
                early.name()
            ));
        }
        if self.position(self.frame_pointer) > callers.len() {
            return Err("`frame-pointer` must be a field that the caller fills in, or the first \
                        field after those"
                .into());
        }
        if self.first_depth > 1000 {
            return Err("`first-depth` must be 1000 or less".into());
        }
        Ok(())
    }

    /// Where `section` stands in the order of pushing.
    pub fn position(&self, section: Section) -> usize {
        self.fields.iter().position(|field| *field == section).unwrap_or(self.fields.len())
    }

    /// The sections that the caller makes room for; the callee makes room for the rest.
    pub fn callers_sections(&self) -> &[Section] {
        let end = self.fields.iter().rposition(|field| field.is_callers()).map_or(0, |at| at + 1);
        &self.fields[..end]
    }
}
