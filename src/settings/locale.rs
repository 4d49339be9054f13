//! The language of generated text.

use std::path::{Path, PathBuf};

use super::Convention;
use crate::source::list;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Locale {
    BuiltIn(&'static str),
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

    /// The error is a hint.
    pub fn parse(text: &str) -> Result<Self, String> {
        match Self::BUILT_IN.iter().find(|name| name.eq_ignore_ascii_case(text)) {
            Some(name) => Ok(Self::BuiltIn(name)),
            None if Convention::is_file(text) => Ok(Self::File(text.into())),
            None => Err(format!("use {}, or the path of a .toml file", list(Self::BUILT_IN, "or"))),
        }
    }

    pub fn file(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }
}
