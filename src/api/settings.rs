//! Settings as callers see them: by name, and with their typed values hidden.

use std::path::{Path, PathBuf};

use super::Error;
use super::templates::files_named_by;
use crate::settings;
use crate::source::{Diagnostic, Level};

/// How programs are run and drawn. A new one has every default, and reads no `framewise.toml`.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    values: settings::Settings,
}

impl Settings {
    /// Starts with every setting at its default.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets one setting, as `--name value` does on the command line.
    ///
    /// An unknown name or value is an error at once. Settings that conflict with each other are an
    /// error when they are used, so the order of these calls does not matter for that.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Error> {
        Ok(self.values.set(name, value)?)
    }

    /// The typed values, unless two of them conflict.
    pub(crate) fn checked(&self) -> Result<&settings::Settings, Diagnostic> {
        self.values.discipline()?;
        Ok(&self.values)
    }

    /// The typed values. A conflict among them may still be settled by a nearer layer.
    pub(super) fn unchecked(&self) -> &settings::Settings {
        &self.values
    }

    /// The files that these settings may cause to be read.
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        files_named_by(&self.values)
    }

    /// The folder of templates, if there is one, and then the [files](Self::files).
    pub(crate) fn paths(&self) -> Vec<PathBuf> {
        self.values.templates.iter().cloned().chain(self.files()).collect()
    }

    /// Takes in a TOML file of settings, to be inherited by whatever is set next. Messages call it
    /// `name`, and its paths count from `folder`.
    pub(crate) fn inherit_file(
        &mut self,
        text: &str,
        name: &str,
        folder: &Path,
    ) -> Result<(), Diagnostic> {
        let table = text.parse::<toml::Table>().map_err(|error| {
            Diagnostic::error(format!("{name} cannot be read"))
                .note(error.to_string().trim_end())
                .hint("a setting looks like access = \"display\"")
        })?;
        self.inherit_table(&table, name, folder)
    }

    /// Takes in a table of settings from the file `name`, to be inherited by whatever is set next.
    /// Its paths count from `folder`.
    pub(crate) fn inherit_table(
        &mut self,
        table: &toml::Table,
        name: &str,
        folder: &Path,
    ) -> Result<(), Diagnostic> {
        // A bad setting here is a fault of the file, and not of the way that framewise was called.
        self.values.set_table(table, folder).map_err(|error| Diagnostic {
            level: Level::Error,
            message: format!("{name}: {}", error.message),
            ..error
        })?;

        self.values.inherit();
        Ok(())
    }
}
