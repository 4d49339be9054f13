//! `framewise.toml`: settings for every program in a folder and below it.

use std::env;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::disk::is_standard_stream;
use super::report;
use crate::api::book::BookConfig;
use crate::api::{self, Settings, SizeLimit, cannot};
use crate::source::{Diagnostic, decode};

const FILE_NAME: &str = "framewise.toml";

/// Where such a file would bear on `program`: in the working folder, in the folders above the
/// program, and in its own. The nearest is last.
pub fn candidates(program: &Path) -> Vec<PathBuf> {
    let working_folder = working_folder();
    let program = if is_standard_stream(program) {
        working_folder.join(program)
    } else {
        program.canonicalize().unwrap_or_else(|_| working_folder.join(program))
    };

    let mut nearest_first: Vec<&Path> = program.ancestors().skip(1).collect();
    if !nearest_first.contains(&working_folder.as_path()) {
        nearest_first.push(&working_folder);
    }
    nearest_first.iter().rev().map(|folder| folder.join(FILE_NAME)).collect()
}

/// The settings of each file that bears on `program`. All are inherited by whatever is set next.
pub fn settings_for(program: &Path) -> Result<Settings, Diagnostic> {
    let mut settings = Settings::new();
    for path in candidates(program) {
        inherit_file(&mut settings, &path)?;
    }
    Ok(settings)
}

/// The settings of the one file at `path`, if there is one.
pub fn settings_in(path: &Path) -> Result<Settings, Diagnostic> {
    let mut settings = Settings::new();
    inherit_file(&mut settings, path)?;
    Ok(settings)
}

/// The settings for a chapter of a book. Those in `book.toml` are nearer than a `framewise.toml`
/// beside it, and further than one in a folder of the book.
pub fn settings_for_chapter(chapter: &Path, book: &BookConfig) -> Result<Settings, Diagnostic> {
    // The root is empty when it is the working folder, and an empty path cannot be resolved.
    let real_root =
        Path::new(".").join(&book.root).canonicalize().unwrap_or_else(|_| book.root.clone());
    let is_below_root = |file: &PathBuf| {
        let above_its_folder = file.parent().and_then(Path::parent);
        above_its_folder.is_some_and(|folder| folder.starts_with(&real_root))
    };
    let (nearer, further): (Vec<_>, Vec<_>) =
        candidates(chapter).into_iter().partition(is_below_root);

    let mut settings = Settings::new();
    for path in further {
        inherit_file(&mut settings, &path)?;
    }
    settings.inherit_table(&book.settings, "book.toml", &book.root)?;
    for path in nearer {
        inherit_file(&mut settings, &path)?;
    }
    Ok(settings)
}

/// Takes in the file at `path`, if there is one.
fn inherit_file(settings: &mut Settings, path: &Path) -> Result<(), Diagnostic> {
    let name = shorten(path).display().to_string();
    match read_text(path) {
        Ok(text) => settings.inherit_file(&text, &name, path.parent().unwrap_or(path)),
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(())
        }
        Err(error) => Err(cannot("read", name, &error)),
    }
}

/// Reads a `framewise.toml` or a `book.toml`, and warns if its encoding had to be guessed.
pub fn read_text(path: &Path) -> io::Result<String> {
    let name = shorten(path).display().to_string();
    let bytes = SizeLimit::SETTINGS.read(File::open(path)?, &name)?;

    // The `encoding` setting is not known until these files have been read.
    let decoded = decode(&bytes, None);
    if let Some(warning) = decoded.warning {
        let warning = warning.hint("if that is wrong, save it as UTF-8");
        report::warn(&api::Diagnostic::in_file(warning, &name, None));
    }
    Ok(decoded.text)
}

/// Gives a path from the working folder if it lies within that, for use in messages.
pub fn shorten(path: &Path) -> &Path {
    path.strip_prefix(working_folder()).unwrap_or(path)
}

/// The working folder. If that has been removed, the path is empty, and others stay relative.
fn working_folder() -> PathBuf {
    env::current_dir().unwrap_or_default()
}
