//! Source text: decoding it, places in it, and messages that point at those places.
//!
//! [`Source`] and [`Span`] are here. Start at `diagnostic.rs` for errors and warnings.

mod decode;
mod diagnostic;
mod english;
mod identifier;
mod stream;
mod verbatim;

use std::ops::Range;

use serde::{Deserialize, Serialize};

pub use decode::{Decoded, Encoding, decode, decode_shared};
pub use diagnostic::{Diagnostic, Level, OrInternal, QuotedLine};
pub use english::{closest, count, list};
pub use identifier::{rest_of_name, rest_of_name_with};
pub use stream::DecodingReader;
pub use verbatim::Verbatim;

/// The largest source file that is read, in bytes.
pub const MAX_SOURCE_BYTES: usize = 4 << 20;

/// A range of bytes in a source text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "(u32, u32)", into = "(u32, u32)")]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: u32, end: u32) -> Self {
        Self { start, end }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Self {
        Self::new(self.start, last.end)
    }

    /// The least span that holds both, whichever is first.
    pub fn cover(self, other: Span) -> Self {
        Self::new(self.start.min(other.start), self.end.max(other.end))
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl From<(u32, u32)> for Span {
    fn from((start, end): (u32, u32)) -> Self {
        Self::new(start, end)
    }
}

impl From<Span> for (u32, u32) {
    fn from(span: Span) -> Self {
        (span.start, span.end)
    }
}

/// A decoded text with `\n` line ends, and the index of its lines.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub struct Source {
    text: String,
    /// The offset of each line's first byte. The first is 0.
    line_starts: Vec<u32>,
}

impl Source {
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The text of `span`; empty if the span does not lie on characters of this source.
    pub fn slice(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or_default()
    }

    /// The text of `span` on one line, with each run of white space as one space.
    pub fn one_line(&self, span: Span) -> String {
        self.slice(span).split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// The text of `span` on one line, cut short with an ellipsis if it is long.
    pub fn excerpt(&self, span: Span) -> String {
        const MAX_BYTES: usize = 160;

        let limit = (span.end as usize).min(span.start as usize + MAX_BYTES);
        let end = self.text.floor_char_boundary(limit) as u32;

        let mut excerpt = self.one_line(Span::new(span.start, end));
        if end < span.end {
            excerpt.push('…');
        }
        excerpt
    }

    /// The number, from 1, of the line that holds the byte at `offset`.
    pub fn line_of(&self, offset: u32) -> u32 {
        self.line_starts.partition_point(|&start| start <= offset) as u32
    }

    /// The number of the last line that is not blank.
    pub fn line_count(&self) -> u32 {
        self.line_of(self.text.trim_end().len() as u32)
    }

    /// Where line `number` lies, without its line end. A line past the last is empty, and lies at
    /// the end of the text.
    pub fn line_span(&self, number: u32) -> Span {
        let end_of_text = self.text.len() as u32;
        let index = (number as usize).saturating_sub(1);

        let start = self.line_starts.get(index).copied().unwrap_or(end_of_text);
        let end = match self.line_starts.get(number as usize) {
            Some(next_start) => next_start.saturating_sub(1),
            None => end_of_text,
        };
        Span::new(start, end)
    }
}

impl From<String> for Source {
    fn from(text: String) -> Self {
        let mut line_starts = vec![0];
        line_starts.extend(text.match_indices('\n').map(|(offset, _)| offset as u32 + 1));
        Self { text, line_starts }
    }
}

impl From<Source> for String {
    fn from(source: Source) -> Self {
        source.text
    }
}
