//! Places markers among the statements.
//!
//! A parser never sees a marker, since it is a comment. So a checker asks, as it passes each
//! stretch of the source, for the markers that lie there. Each is given out once.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{Marker, Trivia};
use crate::ir::program::{Statement, StatementKind};

/// The markers that have no place yet, by where they start.
pub struct Markers<'t>(BTreeMap<u32, &'t Marker>);

impl<'t> Markers<'t> {
    pub fn new(trivia: &'t Trivia) -> Self {
        Self(trivia.markers.iter().map(|marker| (marker.span.start, marker)).collect())
    }

    /// Appends to `out` the markers that start within `extent`.
    pub fn place(&mut self, extent: Range<u32>, out: &mut Vec<Statement>) {
        if extent.is_empty() {
            return;
        }

        for (_, marker) in self.0.extract_if(extent, |_, _| true) {
            let kind = StatementKind::Marker(marker.name.clone());
            out.push(Statement { kind, span: marker.span });
        }
    }

    /// Appends to `out` the markers that trail the statement which ends at `end`. They belong with
    /// that statement even where it is the branch of an `if` or the body of a loop.
    pub fn place_trailing(&mut self, end: u32, out: &mut Vec<Statement>) {
        while let Some((&start, marker)) = self.0.range(end..).next()
            && marker.trails == Some(end)
        {
            self.place(start..start + 1, out);
        }
    }
}
