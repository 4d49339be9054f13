//! `framewise.toml`: settings for every program in a folder and below it.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::load::is_standard_input;
use super::report::cannot;
use crate::settings::Settings;
use crate::source::{Diagnostic, Level, decode};

const NAME: &str = "framewise.toml";

/// The settings of each such file in the working folder, in the folders above `program`, and in
/// its own, the nearest last. They are all inherited by whatever is set next.
pub fn settings_for(program: &Path) -> Result<Settings, Diagnostic> {
    let here = std::env::current_dir().unwrap_or_default();
    let program = if is_standard_input(program) {
        here.join("-")
    } else {
        program.canonicalize().unwrap_or_else(|_| here.join(program))
    };
    let mut folders: Vec<PathBuf> = program.ancestors().skip(1).map(Path::to_owned).collect();
    folders.extend((!folders.contains(&here)).then(|| here.clone()));
    let mut settings = Settings::default();
    for folder in folders.iter().rev() {
        let path = folder.join(NAME);
        let shown = path.strip_prefix(&here).unwrap_or(&path).display();
        let bytes = match std::fs::read(&path) {
            Ok(bytes) => bytes,
            Err(error)
                if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) =>
            {
                continue;
            }
            Err(error) => return Err(cannot("read", shown, &error)),
        };
        let table = decode(&bytes, None).text.parse::<toml::Table>().map_err(|error| {
            Diagnostic::error(format!("{shown} cannot be read"))
                .note(error.to_string().trim_end())
                .hint("a setting looks like access = \"display\"")
        })?;
        settings.set_table(&table, folder).map_err(|error| Diagnostic {
            level: Level::Error,
            message: format!("{shown}: {}", error.message),
            ..error
        })?;
        settings.inherit();
    }
    Ok(settings)
}
