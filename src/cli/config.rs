//! `framewise.toml`: settings for every program in a folder and below it.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::load::is_standard_input;
use super::report::cannot;
use crate::settings::Settings;
use crate::source::{Diagnostic, Level, decode};

const NAME: &str = "framewise.toml";

/// Where such a file would bear on `program`: in the working folder, in the folders above it, and
/// in its own. The nearest is last.
pub fn candidates(program: &Path) -> Vec<PathBuf> {
    let here = std::env::current_dir().unwrap_or_default();
    let program = match is_standard_input(program) {
        true => here.join("-"),
        false => program.canonicalize().unwrap_or_else(|_| here.join(program)),
    };
    let mut folders: Vec<PathBuf> = program.ancestors().skip(1).map(Path::to_owned).collect();
    folders.extend((!folders.contains(&here)).then(|| here.clone()));
    folders.iter().rev().map(|folder| folder.join(NAME)).collect()
}

/// The settings of those files. They are all inherited by whatever is set next.
pub fn settings_for(program: &Path) -> Result<Settings, Diagnostic> {
    let mut settings = Settings::default();
    candidates(program)
        .iter()
        .try_for_each(|path| take_file(&mut settings, path))
        .map(|()| settings)
}

/// The same for a chapter. The `table` of the book.toml in `root` is nearer than a file beside it.
pub fn settings_in_book(
    chapter: &Path,
    root: &Path,
    table: &toml::Table,
) -> Result<Settings, Diagnostic> {
    let real = Path::new(".").join(root).canonicalize().unwrap_or_else(|_| root.to_owned());
    let is_within = |path: &PathBuf| {
        path.parent().and_then(Path::parent).is_some_and(|above| above.starts_with(&real))
    };
    let (within, above): (Vec<_>, Vec<_>) = candidates(chapter).into_iter().partition(is_within);
    let mut settings = Settings::default();
    above.iter().try_for_each(|path| take_file(&mut settings, path))?;
    take_table(&mut settings, table, root, "book.toml")?;
    within.iter().try_for_each(|path| take_file(&mut settings, path)).map(|()| settings)
}

fn take_file(settings: &mut Settings, path: &Path) -> Result<(), Diagnostic> {
    let here = std::env::current_dir().unwrap_or_default();
    let shown = path.strip_prefix(&here).unwrap_or(path).display().to_string();
    let bytes = match std::fs::read(path) {
        Ok(bytes) => bytes,
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            return Ok(());
        }
        Err(error) => return Err(cannot("read", shown, &error)),
    };
    let table = decode(&bytes, None).text.parse::<toml::Table>().map_err(|error| {
        Diagnostic::error(format!("{shown} cannot be read"))
            .note(error.to_string().trim_end())
            .hint("a setting looks like access = \"display\"")
    })?;
    take_table(settings, &table, path.parent().unwrap_or(path), &shown)
}

fn take_table(
    settings: &mut Settings,
    table: &toml::Table,
    folder: &Path,
    file: &str,
) -> Result<(), Diagnostic> {
    settings.set_table(table, folder).map_err(|error| Diagnostic {
        level: Level::Error,
        message: format!("{file}: {}", error.message),
        ..error
    })?;
    settings.inherit();
    Ok(())
}
