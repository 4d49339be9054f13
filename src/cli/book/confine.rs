//! `framewise book build --confine`: keeps mdBook itself within the project.
//!
//! mdBook reads the disk by itself and runs the commands that `book.toml` names, so a book is
//! looked over before it is built.

use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};
use std::{fs, iter};

use mdbook_driver::MDBook;
use mdbook_preprocessor::config::Config;

use super::missing::{BUILT_IN_PREPROCESSORS, BUILT_IN_RENDERERS};
use crate::api::cannot;
use crate::cli::project::Project;
use crate::source::Diagnostic;

/// The preprocessors and the renderers that are built in. Any other is a command.
const BUILT_IN: [(&str, &[&str]); 2] =
    [("preprocessor", BUILT_IN_PREPROCESSORS), ("output", BUILT_IN_RENDERERS)];

/// The words with which a chapter takes in a file, as in `{{#include FILE}}`.
const INCLUDING_WORDS: &[&str] = &["#include", "#rustdoc_include", "#playground", "#playpen"];

/// Checks that no link in the book's `folder`, or below it, leads out of the project. mdBook would
/// follow it, and copy what it finds into the site.
pub fn check_links(project: &Project, folder: &Path) -> Result<(), Diagnostic> {
    let mut seen = HashSet::new();
    let mut ahead = vec![folder.to_owned()];
    while let Some(folder) = ahead.pop() {
        let unreadable = |error| cannot("read", folder.display(), &error);
        if !folder.is_dir() || !seen.insert(folder.canonicalize().map_err(unreadable)?) {
            continue;
        }

        for entry in fs::read_dir(&folder).map_err(unreadable)? {
            let path = entry.map_err(unreadable)?.path();
            if path.is_symlink() {
                project.check(&path)?;
            }
            ahead.push(path);
        }
    }
    Ok(())
}

/// Checks that the `book.toml` in `folder` runs no command, and names no file outside the project.
pub fn check_config(project: &Project, folder: &Path, config: &Config) -> Result<(), Diagnostic> {
    let tables = toml::Table::try_from(config).map_err(Diagnostic::internal)?;
    for (kind, built_in) in BUILT_IN {
        let mut names = tables.get(kind).and_then(toml::Value::as_table).into_iter().flatten();
        if let Some((name, _table)) = names.find(|(name, _)| !built_in.contains(&name.as_str())) {
            let message = format!("[{kind}.{name}] in book.toml runs a command");
            return Err(refusal(message).hint("remove it, or leave out --confine if you trust it"));
        }
    }

    let html = config.html_config().unwrap_or_default();
    for path in [&config.book.src, &config.build.build_dir].into_iter().chain(&html.theme) {
        let path = folder.join(path);
        project.check(&path)?;
        check_links(project, &path)?;
    }

    // Each of these also names a file of the site. A redirection counts from the site's top.
    let redirections = html.redirect.keys().map(|page| Path::new(page.trim_start_matches('/')));
    let assets = html.additional_css.iter().chain(&html.additional_js).map(PathBuf::as_path);
    for path in assets.chain(redirections).chain(html.input_404.as_deref().map(Path::new)) {
        check_descends(path, "book.toml")?;
    }
    Ok(())
}

/// Checks that each chapter, and each file that one includes, lies in the project.
pub fn check_chapters(project: &Project, book: &MDBook) -> Result<(), Diagnostic> {
    let sources = book.source_dir();
    let mut ahead = Vec::new();
    for path in book.book.chapters().filter_map(|chapter| chapter.path.as_ref()) {
        check_descends(path, "SUMMARY.md")?;
        ahead.push(sources.join(path));
    }

    // The paths in a file count from the folder that it was named in, and not from its real one.
    let mut seen = HashSet::new();
    while let Some(path) = ahead.pop() {
        let folder = path.parent().unwrap_or(&sources);

        // mdBook tells of a file that it cannot read.
        let Ok(real_folder) = folder.canonicalize() else { continue };
        if !seen.insert((real_folder, path.file_name().map(ToOwned::to_owned))) {
            continue;
        }
        let Ok(text) = fs::read_to_string(&path) else { continue };

        for (line, number) in iter::zip(text.lines(), 1..) {
            let place = || format!("it is included at {}:{number}", path.display());
            for name in included_names(line) {
                let Some(name) = name else {
                    let error = refusal("an include names no file on its own line".to_owned());
                    return Err(error.note(place()).hint("write {{#include FILE}} on one line"));
                };
                let included = folder.join(name);
                project.check(&included).map_err(|error| error.note(place()))?;
                ahead.push(included);
            }
        }
    }
    Ok(())
}

/// The file that each include in `line` names; `None` for one that goes on in another line.
///
/// The braces are not looked for, since they too may be on other lines. A `#include` of C is then
/// taken for one of mdBook, which does no harm.
fn included_names(line: &str) -> Vec<Option<&str>> {
    let mut names = Vec::new();
    for word in INCLUDING_WORDS {
        for (start, _word) in line.match_indices(word) {
            let rest = &line[start + word.len()..];
            if rest.chars().next().is_none_or(char::is_whitespace) {
                // A range of lines or an anchor follows a colon, except in a playground.
                let argument = rest.split('}').next().and_then(|all| all.split_whitespace().next());
                names.push(argument);
                names.push(argument.and_then(|argument| argument.split(':').next()));
            }
        }
    }
    names
}

/// Fails if `path`, which is written in `file`, could lead out of the folder that it counts from.
fn check_descends(path: &Path, file: &str) -> Result<(), Diagnostic> {
    if path.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir)) {
        return Ok(());
    }

    let message = format!("{} in {file} is outside the book", path.display());
    Err(refusal(message).hint("move it into the book, or leave out --confine if you trust it"))
}

fn refusal(cause: String) -> Diagnostic {
    Diagnostic::error(format!("{cause}, and --confine refuses it"))
}
