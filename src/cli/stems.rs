//! Names for the output of several files, which may have equal stems.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::disk::is_standard_stream;

/// A name for each file's output: its stem, after as many of its folders as tell it from the
/// others, and with its extension if even they do not. Letter case does not tell names apart,
/// since some file systems ignore it.
pub fn stems(files: &[PathBuf]) -> Vec<String> {
    let candidates: Vec<Vec<String>> = files.iter().map(|path| names_for(path, files)).collect();

    // Each round, every file whose name clashes moves on to its next candidate.
    let mut attempts = vec![0; files.len()];
    loop {
        let names: Vec<String> = (0..files.len())
            .map(|file| name_at_attempt(&candidates[file], attempts[file], file))
            .collect();

        let mut uses: HashMap<String, usize> = HashMap::new();
        for name in &names {
            *uses.entry(name.to_lowercase()).or_default() += 1;
        }
        if uses.len() == names.len() {
            return names;
        }

        for (name, attempt) in names.iter().zip(&mut attempts) {
            if uses[&name.to_lowercase()] > 1 {
                *attempt += 1;
            }
        }
    }
}

/// The name for the output of a file that is alone.
pub fn stem(path: &Path) -> String {
    if is_standard_stream(path) { "notes".to_owned() } else { text_of(path.file_stem()) }
}

/// One of a file's candidates. When they have run out, its stem gets a number, which the file's
/// index makes different from that of another.
fn name_at_attempt(candidates: &[String], attempt: usize, file_index: usize) -> String {
    match candidates.get(attempt) {
        Some(name) => name.clone(),
        None => format!("{}-{}", candidates[0], file_index + attempt),
    }
}

/// The names that a file's output could have, shortest first.
fn names_for(path: &Path, all: &[PathBuf]) -> Vec<String> {
    let mut name = stem(path);
    let mut names = vec![name.clone()];

    let differs_only_in_extension = |other: &PathBuf| {
        other != path && other.parent() == path.parent() && other.file_stem() == path.file_stem()
    };
    if all.iter().any(differs_only_in_extension) {
        name = format!("{name}-{}", text_of(path.extension()));
        names.push(name.clone());
    }

    for folder in path.ancestors().skip(1).filter_map(Path::file_name) {
        name = format!("{}-{name}", folder.to_string_lossy());
        names.push(name.clone());
    }

    // A file with no more folders to add keeps its name for a round, while the others take theirs.
    names.push(name);
    names
}

/// A part of a path as text, which is empty if the path lacks that part.
fn text_of(part: Option<&OsStr>) -> String {
    part.unwrap_or_default().to_string_lossy().into_owned()
}
