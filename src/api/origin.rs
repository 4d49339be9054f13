//! Where a program was written, so that a message about it can show the user's own file and line.

use std::sync::Arc;

use crate::api::{self, Error};
use crate::source::{Diagnostic, Source, Span};

/// Where messages say that a program is.
#[derive(Clone)]
pub enum Origin {
    /// A file, by the name that the user gave.
    File(String),
    Block(BlockSite),
}

impl Origin {
    /// Gives a diagnostic its file and its line. `program` is the text that its span lies in.
    pub fn locate(&self, diagnostic: Diagnostic, program: Option<&Source>) -> api::Diagnostic {
        match self {
            Self::File(name) => api::Diagnostic::in_file(diagnostic, name, program),
            Self::Block(site) => match (diagnostic.span, program) {
                (Some(span), Some(body)) => site.locate(diagnostic, site.body_span(span, body)),
                _ => site.at_fence(diagnostic),
            },
        }
    }

    /// An error that holds all the diagnostics of a program which did not compile.
    pub fn locate_all(&self, diagnostics: Vec<Diagnostic>, program: &Source) -> Error {
        let located = diagnostics.into_iter().map(|found| self.locate(found, Some(program)));
        Error::new(located.collect())
    }
}

/// Where a block stands in its document.
#[derive(Clone, Debug)]
pub struct BlockSite {
    /// The document's name, as messages give it.
    pub file: String,
    pub document: Arc<Source>,
    /// The line of the opening fence.
    pub fence_line: u32,
    /// The line on which the program starts.
    pub body_line: u32,
}

impl BlockSite {
    /// Places a diagnostic at the block's opening fence, whatever span it had.
    pub fn at_fence(&self, diagnostic: Diagnostic) -> api::Diagnostic {
        self.locate(diagnostic, self.document.line_span(self.fence_line))
    }

    /// An error in the block as a whole.
    pub fn error(&self, diagnostic: Diagnostic) -> Error {
        Error::from(self.at_fence(diagnostic)).blame_document()
    }

    fn locate(&self, diagnostic: Diagnostic, span: Span) -> api::Diagnostic {
        api::Diagnostic::in_file(diagnostic.at(span), &self.file, Some(&self.document))
    }

    /// Maps a span of the block's `body` to the same characters in the document.
    fn body_span(&self, span: Span, body: &Source) -> Span {
        let line = body.line_of(span.start);
        let body_line = body.line_span(line);
        let document_line = self.document.line_span(self.body_line + line - 1);

        // A list or a quote only puts something in front of each line, so the ends line up.
        let distance_from_end = body_line.end.saturating_sub(span.start);
        let start = document_line.end.saturating_sub(distance_from_end).max(document_line.start);
        let length = span.end.saturating_sub(span.start);
        Span::new(start, start + length)
    }
}
