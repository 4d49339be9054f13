//! The language of generated text.

use std::path::{Path, PathBuf};

use super::Convention;
use crate::source::list;

/// Where the wording of figures and documents comes from.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Locale {
    /// One of [`Locale::BUILT_IN`].
    BuiltIn(&'static str),
    /// A lecturer's own TOML file.
    File(PathBuf),
}

impl Default for Locale {
    fn default() -> Self {
        Self::BuiltIn(Self::BUILT_IN[0])
    }
}

impl Locale {
    /// Each has a file in `templates/wording/`. The first is the default.
    pub const BUILT_IN: &[&str] = &["en", "pl"];

    /// Reads the name of a built-in locale, or the path of a file. The error is a hint.
    pub fn parse(text: &str) -> Result<Self, String> {
        match Self::BUILT_IN.iter().find(|name| name.eq_ignore_ascii_case(text)) {
            Some(name) => Ok(Self::BuiltIn(name)),
            None if Convention::is_file(text) => Ok(Self::File(text.into())),
            None => Err(format!("use {}, or the path of a .toml file", list(Self::BUILT_IN, "or"))),
        }
    }

    /// The path of the lecturer's own file, if this is one.
    pub fn file(&self) -> Option<&Path> {
        match self {
            Self::File(path) => Some(path),
            Self::BuiltIn(_) => None,
        }
    }
}
