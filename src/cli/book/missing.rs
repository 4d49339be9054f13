//! Leaves out of a book's configuration what this computer lacks, or mdBook 0.5 cannot use.
//!
//! A course's book often names plugins that only its own server has. The site is still worth
//! building without them, as long as the author is told.

use std::path::Path;
use std::{env, fs};

use tempfile::TempDir;
use toml::{Table, Value};

use super::old_keys::{insert_if_absent, remove};
use crate::api::cannot;
use crate::cli::files::{files_below, scratch_folder};
use crate::source::Diagnostic;

/// The preprocessors that need no command.
pub const BUILT_IN_PREPROCESSORS: &[&str] = &["framewise", "links", "index"];
/// The renderers that need no command.
pub const BUILT_IN_RENDERERS: &[&str] = &["html", "markdown"];

const THEME_KEY: &str = "output.html.theme";
/// The helpers that the page template of mdBook 0.4 uses, and version 0.5 lacks.
const OLD_HELPERS: &[&str] = &["{{#previous", "{{#next", "theme_option"];
/// The files of a theme that work only with the page template of their own version.
const TIED_TO_THE_PAGE: &[&str] = &["index.hbs", "book.js", "toc.js.hbs", "toc.html.hbs", "css"];

/// Drops each preprocessor and renderer that is not installed from the `config` of the book in
/// `root`, and adds a sentence on it to `changes`.
pub fn drop_plugins(config: &mut Table, root: &Path, changes: &mut Vec<String>) {
    let kinds = [
        ("preprocessor", BUILT_IN_PREPROCESSORS, "what it would replace stays as it is written"),
        ("output", BUILT_IN_RENDERERS, "its output is not made"),
    ];

    for (kind, built_in, result) in kinds {
        let Some(Value::Table(plugins)) = config.get_mut(kind) else { continue };
        plugins.retain(|name, plugin| {
            let command = command_of(name, plugin);
            if built_in.contains(&name) || is_installed(&command, root) {
                return true;
            }

            // An author who has said whether it is optional gets just that. A plugin that is
            // required stays, so that mdBook refuses the book.
            if let Some(is_optional) = plugin.get("optional").and_then(Value::as_bool) {
                return !is_optional;
            }

            changes.push(format!(
                "[{kind}.{name}] is left out, since `{command}` is not installed; {result}"
            ));
            false
        });
    }
}

/// The command that mdBook runs for a plugin.
fn command_of(name: &str, plugin: &Value) -> String {
    match plugin.get("command").and_then(Value::as_str) {
        Some(command) => command.to_owned(),
        None => format!("mdbook-{name}"),
    }
}

/// Whether the program of a command is where mdBook looks: on the `PATH` if it is a bare name, and
/// else from the book's `root`.
fn is_installed(command: &str, root: &Path) -> bool {
    // mdBook tells of a command that has no program.
    let Some(program) = shlex::Shlex::new(command).next() else { return true };
    let is_in = |folder: &Path| {
        let path = folder.join(&program);
        path.is_file() || path.with_added_extension(env::consts::EXE_EXTENSION).is_file()
    };

    if Path::new(&program).components().count() > 1 {
        return is_in(root);
    }
    env::split_paths(&env::var_os("PATH").unwrap_or_default())
        .any(|folder| is_in(&root.join(folder)))
}

/// Drops each style sheet and script that does not exist. A plugin's installer often makes them.
pub fn drop_assets(config: &mut Table, root: &Path, changes: &mut Vec<String>) {
    for key in ["output.html.additional-css", "output.html.additional-js"] {
        let Some(Value::Array(mut files)) = remove(config, key) else { continue };
        files.retain(|file| {
            let is_missing = file.as_str().is_some_and(|path| !root.join(path).exists());
            if is_missing {
                changes.push(format!("{file} in {key} is left out, since there is no such file"));
            }
            !is_missing
        });
        insert_if_absent(config, key, files.into());
    }
}

/// If the book's `theme` has a page template of mdBook 0.4, gives a copy of the theme without that.
pub fn theme_without_old_page(
    theme: &Path,
    changes: &mut Vec<String>,
) -> Result<Option<TempDir>, Diagnostic> {
    let template = theme.join("index.hbs");
    let text = fs::read_to_string(&template).unwrap_or_default();
    if !OLD_HELPERS.iter().any(|helper| text.contains(helper)) {
        return Ok(None);
    }

    let copy = scratch_folder().map_err(|error| cannot("make", "a temporary folder", &error))?;
    let is_wanted = |path: &Path| !TIED_TO_THE_PAGE.iter().any(|name| path == theme.join(name));
    for path in files_below(theme, &is_wanted)?.iter().filter(|path| path.is_file()) {
        let target = copy.path().join(path.strip_prefix(theme).map_err(Diagnostic::internal)?);
        fs::create_dir_all(target.parent().unwrap_or(copy.path()))
            .and_then(|()| fs::copy(path, &target))
            .map_err(|error| cannot("copy", path.display(), &error))?;
    }

    changes.push(format!(
        "{} is for mdBook 0.4, so the built-in page is used, with its own book.js and css/",
        template.display()
    ));
    Ok(Some(copy))
}

/// Drops the name of a theme's folder if that does not exist, as when it is a Git submodule.
pub fn drop_theme(config: &mut Table, root: &Path, changes: &mut Vec<String>) {
    let Some(Value::String(folder)) = remove(config, THEME_KEY) else { return };
    if root.join(&folder).is_dir() {
        insert_if_absent(config, THEME_KEY, folder.into());
    } else {
        changes.push(format!("{THEME_KEY} is ignored, since there is no folder {folder}"));
    }
}
