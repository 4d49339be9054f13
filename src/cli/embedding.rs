//! Where a block stands in its document, so that a message about it shows the document's own line.

use std::sync::Arc;

use crate::source::{Diagnostic, Source, Span};

#[derive(Clone)]
pub struct Embedding {
    pub path: String,
    pub document: Arc<Source>,
    /// The line of the opening fence.
    pub fence: u32,
}

impl Embedding {
    /// A message at its place in `program`, which is the block's body; or else at the fence.
    pub fn render(&self, diagnostic: &Diagnostic, program: Option<&Source>) -> String {
        let span = match diagnostic.span.zip(program) {
            Some((span, program)) => {
                // A list or a quote has only put something in front of each line.
                let number = program.line_of(span.start);
                let (inner, outer) =
                    (program.line_span(number), self.document.line_span(self.fence + number));
                let start =
                    outer.end.saturating_sub(inner.end.saturating_sub(span.start)).max(outer.start);
                Span::new(start, start + span.end.saturating_sub(span.start))
            }
            None => self.document.line_span(self.fence),
        };
        diagnostic.clone().at(span).render(Some(&self.path), Some(&self.document))
    }
}
