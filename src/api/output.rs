//! What framewise makes: files that have names, but have not been written anywhere.

use std::fmt;

use super::Error;
use super::large_stack::with_large_stack;
use crate::document::File;
use crate::source::Diagnostic;

/// One file that framewise has made.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Output {
    path: String,
    bytes: Vec<u8>,
}

impl Output {
    /// Where it belongs within a folder of outputs, with `/` between names. A document links to
    /// its figures by these paths.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// Its contents.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Its contents, without a copy.
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    /// Its contents, if they are UTF-8. Those of a PNG or a PDF are not, and a Markdown document
    /// comes out in the encoding that it came in.
    pub fn text(&self) -> Option<&str> {
        std::str::from_utf8(&self.bytes).ok()
    }

    pub(super) fn new(path: String, bytes: impl Into<Vec<u8>>) -> Self {
        Self { path, bytes: bytes.into() }
    }
}

/// A series of files. Each is made when the iterator reaches it, so that a long series of pictures
/// need not be in memory at once. An error ends the series.
#[must_use = "no file is made until the iterator is advanced"]
pub struct Outputs {
    pending: Box<dyn Iterator<Item = Result<Output, Diagnostic>> + Send>,
}

impl Outputs {
    pub(super) fn new(
        pending: impl Iterator<Item = Result<Output, Diagnostic>> + Send + 'static,
    ) -> Self {
        Self { pending: Box::new(pending) }
    }
}

impl Iterator for Outputs {
    type Item = Result<Output, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = with_large_stack(|| Ok(self.pending.next().transpose()?));

        // If the series went on, a thread that cannot start would make it endless.
        if next.is_err() {
            self.pending = Box::new(std::iter::empty());
        }
        next.transpose()
    }
}

impl fmt::Debug for Outputs {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Outputs").finish_non_exhaustive()
    }
}

/// A page, and the files of the figures that it links to.
#[derive(Clone, Debug)]
pub struct Document {
    page: Output,
    figures: Vec<Output>,
    figure_folder: String,
}

impl Document {
    /// The page itself.
    pub fn page(&self) -> &Output {
        &self.page
    }

    /// The figures, in order. An HTML page holds its figures, and so has none here.
    pub fn figures(&self) -> &[Output] {
        &self.figures
    }

    /// The folder that the figures are in, or would be in if there were any.
    pub(crate) fn figure_folder(&self) -> &str {
        &self.figure_folder
    }

    pub(super) fn new(page: Output, figures: Vec<File>, figure_folder: String) -> Self {
        let figures = figures.into_iter().map(|file| Output::new(file.path, file.bytes)).collect();
        Self { page, figures, figure_folder }
    }
}

/// Gives `count` names that sort in order, from `STEM-001.EXTENSION` on.
pub(super) fn numbered_names(
    stem: &'static str,
    count: usize,
    extension: &'static str,
) -> impl Iterator<Item = String> {
    const MIN_DIGITS: usize = 3;

    let digits = count.to_string().len().max(MIN_DIGITS);
    (1..=count).map(move |number| format!("{stem}-{number:0digits$}.{extension}"))
}
