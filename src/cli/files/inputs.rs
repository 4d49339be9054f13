//! The files that a command depends on, which it neither writes nor removes.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::api::Settings;
use crate::source::{Encoding, decode_shared};

/// The files that a command reads, and those that its documents link to.
#[derive(Default)]
pub struct Inputs {
    /// The files that are read, with their links resolved.
    files: HashSet<PathBuf>,
    documents: Vec<PathBuf>,
    /// The encoding that the user has stated, if any.
    encoding: Option<&'static Encoding>,
    /// The text of all the documents, which is read only if some file may have to be removed.
    text: OnceLock<String>,
}

impl Inputs {
    /// Protects `files`, and those that `settings` name.
    pub fn new<'f>(files: impl IntoIterator<Item = &'f PathBuf>, settings: &Settings) -> Self {
        let all = files.into_iter().cloned().chain(settings.files());
        let files = all.filter_map(|path| path.canonicalize().ok()).collect();
        let encoding = settings.checked().ok().and_then(|settings| settings.encoding);
        Self { files, encoding, ..Self::none() }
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

    /// Whether the file at `path` must not be removed, since it is read or some document has its
    /// `name`, which is its path from the output folder.
    pub(super) fn need(&self, path: &Path, name: &str) -> bool {
        self.contains(path) || self.text.get_or_init(|| self.read_documents()).contains(name)
    }

    /// The text of the documents, with the paths in their links as they are on the disk.
    fn read_documents(&self) -> String {
        let mut text = String::new();

        // A pipe cannot be read a second time.
        for path in self.documents.iter().filter(|path| path.is_file()) {
            let Ok(bytes) = fs::read(path) else { continue };
            text += &decode_shared(&bytes, self.encoding).text;
            text.push('\n');
        }

        let unescaped = unescape_url(&text);
        text + &unescaped
    }
}

/// Replaces each escape such as `%20` by its byte.
fn unescape_url(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_owned();
    for piece in pieces {
        let escaped = piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
        if let Some(byte) = escaped {
            bytes.push(byte);
            bytes.extend(&piece.as_bytes()[2..]);
        } else {
            bytes.push(b'%');
            bytes.extend(piece.as_bytes());
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
