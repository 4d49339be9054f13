//! The files that a command depends on, which it neither writes nor removes.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::api::Settings;

/// The files that a command reads, and those that its documents link to.
#[derive(Default)]
pub struct Inputs {
    /// The files that are read, with their links resolved.
    files: HashSet<PathBuf>,
    documents: Vec<PathBuf>,
    /// The text of all the documents, which is read only if some file may have to be removed.
    text: OnceLock<String>,
}

impl Inputs {
    /// Protects `files`, and those that `settings` name.
    pub fn new<'f>(files: impl IntoIterator<Item = &'f PathBuf>, settings: &Settings) -> Self {
        let all = files.into_iter().cloned().chain(settings.files());
        Self { files: all.filter_map(|path| path.canonicalize().ok()).collect(), ..Self::none() }
    }

    pub fn none() -> Self {
        Self::default()
    }

    /// Also keeps any file whose name these documents have from being removed. A page of Markdown
    /// needs the images that it links to, though nothing reads them.
    pub fn and_links_of(self, documents: &[PathBuf]) -> Self {
        Self { documents: documents.to_owned(), ..self }
    }

    /// Whether the file at `path` is read by the command.
    pub(super) fn contains(&self, path: &Path) -> bool {
        // Most outputs of a first run do not exist, and that is far quicker to find out.
        path.exists() && path.canonicalize().is_ok_and(|real| self.files.contains(&real))
    }

    /// Whether the file at `path` is read by the command, and holds just these bytes.
    pub(super) fn is_file_with(&self, path: &Path, bytes: &[u8]) -> bool {
        self.contains(path) && path.is_file() && fs::read(path).is_ok_and(|found| found == bytes)
    }

    /// Whether some document has `name`, which is a path from the output folder.
    pub(super) fn mention(&self, name: &str) -> bool {
        let text = self.text.get_or_init(|| {
            // A pipe cannot be read a second time.
            let files = self.documents.iter().filter(|path| path.is_file());
            let contents: Vec<Vec<u8>> = files.filter_map(|path| fs::read(path).ok()).collect();
            String::from_utf8_lossy(&contents.join(&b'\n')).replace("%20", " ")
        });
        text.contains(name)
    }
}
