//! A document's project: the folder within which it may read files without a warning.

use std::env;
use std::path::{Component, Path, PathBuf};

use super::flags::DrawFlags;
use super::{config, disk};
use crate::api::{Error, Session, Settings};
use crate::source::Diagnostic;

/// A folder that has one of these is a project.
const PROJECT_FILES: &[&str] =
    &["framewise.toml", "book.toml", "mkdocs.yml", "mkdocs.yaml", "_quarto.yml", "myst.yml"];

/// A folder that has one of these is a repository. They may hold passwords, so what is within them
/// is no part of the project.
const REPOSITORY_FOLDERS: &[&str] = &[".git", ".hg", ".jj", ".svn"];

/// The flags of a command that reads documents. They are not settings, so that no document can
/// change them.
#[derive(clap::Args, Clone, Copy)]
pub struct ProjectFlags {
    /// Refuse to read files outside the document's project, as for a document from someone else
    #[arg(long)]
    pub confine: bool,
}

impl ProjectFlags {
    /// The settings for `document`, and a session that watches which files it reads. For a document
    /// that has no file, give `-`.
    pub fn open(self, document: &Path, flags: &DrawFlags) -> Result<(Session, Settings), Error> {
        // A pipe lies in no folder that could be its project.
        let is_file = !disk::is_standard_stream(document) && document.is_file();
        let folder = if is_file { document.parent() } else { None };
        let mut project = Project::around(folder.unwrap_or(Path::new("")), self.confine);
        if is_file {
            project.check(document)?;
        } else if !document.is_dir() {
            project.trusted.push(resolve(document));
        }

        project.check_settings_files(document)?;
        project.trust_settings_above(document)?;
        project.trusted.extend(flags.paths()?.iter().map(|path| resolve(path)));
        Ok((disk::session_in(project), flags.settings(document)?))
    }
}

/// The files that a document may read.
#[derive(Clone)]
pub struct Project {
    /// Its folder, with no link in the path.
    root: PathBuf,
    /// Files and folders elsewhere that the user has named, with no link in their paths.
    trusted: Vec<PathBuf>,
    /// Whether a file outside is refused, and not only warned of.
    is_confined: bool,
}

impl Project {
    /// The project of the documents in `folder`.
    pub fn around(folder: &Path, is_confined: bool) -> Self {
        Self { root: find_root(&resolve(folder), is_confined), trusted: Vec::new(), is_confined }
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    /// Whether a document may read `path`, wherever its links lead.
    pub fn holds(&self, path: &Path) -> bool {
        let path = resolve(path);
        let is_within = path.strip_prefix(&self.root).is_ok_and(|within| {
            !within.iter().any(|name| REPOSITORY_FOLDERS.iter().any(|folder| name == *folder))
        });
        is_within || self.trusted.iter().any(|trusted| path.starts_with(trusted))
    }

    /// Fails if `path` must not be read.
    pub fn check(&self, path: &Path) -> Result<(), Diagnostic> {
        if !self.is_confined || self.holds(path) {
            return Ok(());
        }

        let name = config::shorten(path).display();
        let message = format!("{name} is outside the project, and --confine refuses it");
        Err(Diagnostic::error(message)
            .note(format!("the project is {}", self.root.display()))
            .hint("copy the file into the project, or leave out --confine if you trust the author"))
    }

    /// Fails if a `framewise.toml` that bears on `document` is a link which must not be followed.
    pub fn check_settings_files(&self, document: &Path) -> Result<(), Diagnostic> {
        let files = config::candidates(document);
        files.iter().filter(|file| file.is_symlink()).try_for_each(|file| self.check(file))
    }

    /// Trusts the files that are named by any `framewise.toml` which bears on `document` from above
    /// the project, since that is the user's own. Under confinement it may have come with the
    /// document, so none is trusted.
    pub fn trust_settings_above(&mut self, document: &Path) -> Result<(), Diagnostic> {
        for file in config::candidates(document) {
            if !self.is_confined && !file.starts_with(&self.root) {
                let named = config::settings_in(&file)?.paths();
                self.trusted.extend(named.iter().map(|path| resolve(path)));
            }
        }
        Ok(())
    }
}

/// The top folder of the project that `folder` belongs to.
///
/// A course may have books and settings in folders of its repository, so the widest project counts.
/// Someone else's work may have been put within that repository, so under confinement the nearest
/// does.
fn find_root(folder: &Path, is_confined: bool) -> PathBuf {
    // The home folder holds all of a user's secrets, even if it has settings or is a repository.
    let home = env::home_dir().map(|home| resolve(&home));
    let is_too_wide = |candidate: &Path| {
        candidate.parent().is_none()
            || home.as_ref().is_some_and(|home| home.starts_with(candidate))
    };

    let mut marked = None;
    for candidate in folder.ancestors().take_while(|candidate| !is_too_wide(candidate)) {
        let has_any = |names: &[&str]| names.iter().any(|name| candidate.join(name).exists());
        let is_repository = has_any(REPOSITORY_FOLDERS);
        if is_repository || has_any(PROJECT_FILES) {
            marked = Some(candidate);
            if is_repository || is_confined {
                break;
            }
        }
    }
    if let Some(marked) = marked {
        return marked.to_owned();
    }

    let working_folder = resolve(Path::new(""));
    if folder.starts_with(&working_folder) && !is_too_wide(&working_folder) {
        working_folder
    } else {
        folder.to_owned()
    }
}

/// Where `path` leads: an absolute path with no link and no `..`. The file need not exist.
fn resolve(path: &Path) -> PathBuf {
    let path = Path::new(".").join(path);

    // The system resolves as much as exists. The rest can have no link, so its text is enough.
    for existing in path.ancestors() {
        let Ok(mut resolved) = existing.canonicalize() else { continue };
        for component in path.components().skip(existing.components().count()) {
            if component == Component::ParentDir {
                resolved.pop();
            } else {
                resolved.push(component);
            }
        }
        return resolved;
    }
    path
}
