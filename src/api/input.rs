//! What a caller gives framewise to work on.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::origin::BlockSite;
use super::{FileKind, Files};

/// The path of an input that has no file: standard input, or the body of a block.
const NO_FILE: &str = "-";

/// What messages call standard input.
pub const STANDARD_INPUT_NAME: &str = "<stdin>";

/// A program, a saved trace or a Markdown document.
///
/// Each has a name, which is a path. Messages give it. Its extension tells a program's language,
/// unless the `lang` setting does, and the files that a document names count from its folder.
#[derive(Clone, Debug)]
pub struct Input {
    pub(super) path: PathBuf,
    pub(super) content: Content,
    /// What outputs are named after, if not the stem of `path`.
    output_stem: Option<String>,
}

/// Where the bytes of an input come from.
#[derive(Clone, Debug)]
pub(super) enum Content {
    /// The session's file of that name.
    File,
    Bytes(Vec<u8>),
    Text(String),
    /// The command line's standard input, which this function opens.
    StandardInput(fn() -> Box<dyn Read>),
    /// The body of a block in a document.
    Block {
        body: String,
        site: BlockSite,
    },
}

impl Input {
    /// An input with this text. No file is read for it.
    pub fn text(name: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        Self::new(name.into(), Content::Text(text.into()))
    }

    /// An input with these bytes, whose encoding is detected unless the `encoding` setting gives
    /// it.
    pub fn bytes(name: impl Into<PathBuf>, bytes: impl Into<Vec<u8>>) -> Self {
        Self::new(name.into(), Content::Bytes(bytes.into()))
    }

    /// An input that is read from the session's [`Files`] when it is needed.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self::new(path.into(), Content::File)
    }

    pub(crate) fn standard_input(open: fn() -> Box<dyn Read>) -> Self {
        Self::new(NO_FILE.into(), Content::StandardInput(open))
    }

    pub(super) fn block(body: String, site: BlockSite) -> Self {
        Self::new(NO_FILE.into(), Content::Block { body, site })
    }

    fn new(path: PathBuf, content: Content) -> Self {
        Self { path, content, output_stem: None }
    }

    /// Names the outputs after `stem`, so that those of several inputs can share a folder.
    pub(crate) fn with_output_stem(self, stem: &str) -> Self {
        Self { output_stem: Some(stem.to_owned()), ..self }
    }

    /// What outputs are named after.
    pub(super) fn output_stem(&self) -> String {
        if let Some(stem) = &self.output_stem {
            return stem.clone();
        }
        match self.path.file_stem() {
            Some(stem) => stem.to_string_lossy().into_owned(),
            None => "untitled".to_owned(),
        }
    }

    /// What messages call the input.
    pub(super) fn name(&self) -> String {
        match self.content {
            Content::StandardInput(_) => STANDARD_INPUT_NAME.to_owned(),
            _ => self.path.display().to_string(),
        }
    }

    /// Whether the input has a name that could tell its language.
    pub(super) fn is_named(&self) -> bool {
        self.path != Path::new(NO_FILE)
    }

    /// What the input is among `files`, if it is one of them and is there.
    pub(super) fn file_kind(&self, files: &dyn Files) -> Option<FileKind> {
        match self.content {
            Content::File => files.kind(&self.path).ok(),
            _ => None,
        }
    }

    pub(super) fn open<'i>(&'i self, files: &'i dyn Files) -> io::Result<Box<dyn Read + 'i>> {
        match &self.content {
            Content::File => files.open(&self.path),
            Content::Bytes(bytes) => Ok(Box::new(bytes.as_slice())),
            Content::Text(text) | Content::Block { body: text, .. } => {
                Ok(Box::new(text.as_bytes()))
            }
            Content::StandardInput(open) => Ok(open()),
        }
    }
}
