//! A document with its blocks replaced.

use std::sync::Arc;

use crate::api;
use crate::document::draft::Draft;
use crate::source::{Diagnostic, Source};

/// The Markdown of a document after its blocks have been replaced, and the text that its author
/// wrote.
pub struct Expanded {
    pub(super) draft: Draft,
    /// The document's name, as messages give it.
    pub(super) file: String,
    pub(super) written: Arc<Source>,
}

impl Expanded {
    pub fn text(&self) -> &str {
        self.draft.text()
    }

    pub fn into_text(self) -> String {
        self.draft.into_text()
    }

    /// Places a diagnostic at the author's own line. Its span, if it has one, lies in
    /// [`Self::text`].
    pub fn locate(&self, mut diagnostic: Diagnostic) -> api::Diagnostic {
        if let Some(span) = diagnostic.span {
            let line = self.draft.author_line(span.start as usize);
            diagnostic = diagnostic.at(self.written.line_span(line));
        }
        api::Diagnostic::in_file(diagnostic, &self.file, Some(&self.written))
    }
}
