//! Names for the output of several files, which may have equal stems.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::load::is_standard_input;

/// A name for each file's output: its stem, after as many of its folders as tell it from the
/// others, and with its extension if even they do not. Letter case does not tell names apart,
/// since some file systems ignore it.
pub fn stems(files: &[PathBuf]) -> Vec<String> {
    let choices: Vec<Vec<String>> = files.iter().map(|path| names_for(path, files)).collect();
    let mut chosen = vec![0; files.len()];
    loop {
        let name = |at: usize| {
            choices[at]
                .get(chosen[at])
                .cloned()
                .unwrap_or_else(|| format!("{}-{}", choices[at][0], at + chosen[at]))
        };
        let names: Vec<String> = (0..files.len()).map(name).collect();
        let mut uses: HashMap<String, usize> = HashMap::new();
        names.iter().for_each(|name| *uses.entry(name.to_lowercase()).or_default() += 1);
        if uses.len() == names.len() {
            return names;
        }
        names
            .iter()
            .zip(&mut chosen)
            .for_each(|(name, choice)| *choice += usize::from(uses[&name.to_lowercase()] > 1));
    }
}

/// The names that a file's output could have, shortest first.
fn names_for(path: &Path, all: &[PathBuf]) -> Vec<String> {
    let text =
        |part: Option<&std::ffi::OsStr>| part.unwrap_or_default().to_string_lossy().into_owned();
    let mut name =
        if is_standard_input(path) { "notes".to_owned() } else { text(path.file_stem()) };
    let mut names = vec![name.clone()];
    if all.iter().any(|other| {
        other != path && other.parent() == path.parent() && other.file_stem() == path.file_stem()
    }) {
        name = format!("{name}-{}", text(path.extension()));
        names.push(name.clone());
    }
    for folder in path.ancestors().skip(1).filter_map(Path::file_name) {
        name = format!("{}-{name}", folder.to_string_lossy());
        names.push(name.clone());
    }
    // One in the working folder has none to add, and keeps its name while the others take theirs.
    names.push(name);
    names
}
