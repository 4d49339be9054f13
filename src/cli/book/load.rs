//! Loads a book for the built-in mdBook, even one that was written for an older version.

use std::path::{Path, PathBuf};

use mdbook_driver::MDBook;
use mdbook_preprocessor::config::Config;
use mdbook_preprocessor::errors::Error as MdbookError;
use tempfile::TempDir;
use toml::{Table, Value};

use super::{confine, missing, old_keys};
use crate::api::{Error, cannot};
use crate::cli::config;
use crate::cli::project::{Project, ProjectFlags};
use crate::cli::report::tell;
use crate::source::Diagnostic;

/// A book that is ready to be built.
pub struct LoadedBook {
    pub book: MDBook,
    /// Where its output goes within the build folder. With several renderers each has a folder of
    /// its own, which it keeps when the others are left out. Otherwise this is empty.
    pub subfolder: PathBuf,
    /// The copy of the theme that the book uses, if its own will not do.
    _theme: Option<TempDir>,
}

/// Loads the book whose `book.toml` is in `folder`, and warns of all that had to be adapted.
pub fn load(folder: &Path, flags: ProjectFlags) -> Result<LoadedBook, Error> {
    let path = folder.join("book.toml");
    if !path.is_file() {
        let error = Diagnostic::usage(format!("there is no {}", path.display()))
            .hint("`framewise book init` starts a book");
        return Err(error.into());
    }

    let confinement = flags.confine.then(|| Project::around(folder, true));
    if let Some(project) = &confinement {
        confine::check_links(project, folder)?;
    }

    let text = config::read_text(&path).map_err(|error| cannot("read", path.display(), &error))?;
    let mut table: Table = text.parse().map_err(|error| config_error(&path, &error))?;
    let mut changes = old_keys::update(&mut table);
    if let Some(project) = &confinement {
        confine::check_config(project, folder, &to_config(&table, &path)?)?;
    }

    let named_renderers = renderers(&table);
    missing::drop_plugins(&mut table, folder, &mut changes);
    missing::drop_assets(&mut table, folder, &mut changes);
    missing::drop_theme(&mut table, folder, &mut changes);
    let subfolder = match renderers(&table).as_slice() {
        [only] if named_renderers.len() > 1 => PathBuf::from(only),
        _ => PathBuf::new(),
    };

    let mut config = to_config(&table, &path)?;
    let theme_folder = config.html_config().unwrap_or_default().theme_dir(folder);
    let theme = missing::theme_without_old_page(&theme_folder, &mut changes)?;
    if let Some(theme) = &theme
        && config.outputs::<Value>().is_ok_and(|all| all.is_empty() || all.contains_key("html"))
    {
        config.set("output.html.theme", theme.path()).map_err(build_error)?;
    }

    for change in changes {
        tell(&Diagnostic::warning(format!("{}: {change}", path.display())).render(None, None));
    }

    // Left to itself, mdBook would write a file for each chapter that is missing.
    config.build.create_missing = false;
    let book = MDBook::load_with_config(folder, config).map_err(build_error)?;
    if let Some(project) = &confinement {
        confine::check_chapters(project, &book)?;
    }
    Ok(LoadedBook { book, subfolder, _theme: theme })
}

/// The names of the renderers in a `book.toml`. With none, mdBook makes HTML.
fn renderers(config: &Table) -> Vec<String> {
    let outputs = config.get("output").and_then(Value::as_table);
    outputs.into_iter().flat_map(Table::keys).cloned().collect()
}

/// Gives mdBook's reading of `table`, which is from the `book.toml` at `path`.
fn to_config(table: &Table, path: &Path) -> Result<Config, Diagnostic> {
    table.clone().try_into().map_err(|error| config_error(path, &error))
}

fn config_error(path: &Path, error: &toml::de::Error) -> Diagnostic {
    Diagnostic::error("the book cannot be built")
        .note(error.to_string().trim_end())
        .hint(format!("check {}", path.display()))
}

/// Tells of an error of mdBook's own, with a note for each of its causes.
pub fn build_error(error: MdbookError) -> Error {
    let mut diagnostic = Diagnostic::error("the book cannot be built");
    for cause in error.chain() {
        diagnostic = diagnostic.note(cause.to_string().trim_end());
    }
    diagnostic.hint("check book.toml and SUMMARY.md").into()
}
