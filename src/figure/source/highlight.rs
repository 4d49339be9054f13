//! One line of the source in the colours of its tokens.

use std::iter;

use super::FONT_SIZE;
use crate::figure::prose::TAB;
use crate::figure::scene::{Ink, TextLine, TextRun};
use crate::source::{Source, Span};
use crate::trace::{Header, TokenClass};

/// A line is cut short after this many columns.
const MAX_COLUMNS: usize = 400;

/// Line `number` of the source in the colours of its tokens, with tabs as spaces.
pub fn highlighted(header: &Header, number: u32) -> TextLine {
    let span = header.source.line_span(number);
    let first = header.tokens.partition_point(|(token, _)| token.end <= span.start);
    let tokens = header.tokens[first..].iter().take_while(|(token, _)| token.start < span.end);

    let mut highlighter =
        Highlighter { source: &header.source, offset: span.start, column: 0, runs: Vec::new() };
    for (token, class) in tokens {
        highlighter.push_until(token.start, None);
        // A comment may go on past the end of the line.
        highlighter.push_until(token.end.min(span.end), Some(*class));
    }
    highlighter.push_until(span.end, None);

    TextLine { size: FONT_SIZE, runs: highlighter.runs }
}

/// Moves along one line, and makes a run of each stretch of it.
struct Highlighter<'s> {
    source: &'s Source,
    /// The byte of the source at which the next run starts.
    offset: u32,
    column: usize,
    runs: Vec<TextRun>,
}

impl Highlighter<'_> {
    /// Adds the source up to the byte `end`, as a token of `class` or else as plain text.
    fn push_until(&mut self, end: u32, class: Option<TokenClass>) {
        let text = self.visible_text(self.source.slice(Span::new(self.offset, end)));
        self.offset = self.offset.max(end);
        if text.is_empty() {
            return;
        }

        let ink = match class {
            None | Some(TokenClass::Keyword) => Ink::Text,
            Some(TokenClass::Number) => Ink::Number,
            Some(TokenClass::Text) => Ink::String,
            Some(TokenClass::Comment) => Ink::Muted,
            Some(TokenClass::Marker) => Ink::Reference,
        };
        let bold = matches!(class, Some(TokenClass::Keyword | TokenClass::Marker));
        self.runs.push(TextRun { text, mono: true, bold, ink });
    }

    /// Moves the column past `raw`, and gives what is drawn of it: tabs become spaces, and an
    /// ellipsis stands for all that is beyond the last column.
    fn visible_text(&mut self, raw: &str) -> String {
        // The column jumps to here once the ellipsis is drawn, so that later runs add no other.
        const CUT_OFF: usize = MAX_COLUMNS + TAB;

        let mut text = String::new();
        for ch in raw.chars() {
            if self.column >= MAX_COLUMNS {
                if self.column < CUT_OFF && !text.ends_with('…') {
                    text.push('…');
                    self.column = CUT_OFF;
                }
                break;
            }

            if ch == '\t' {
                let spaces = TAB - self.column % TAB;
                text.extend(iter::repeat_n(' ', spaces));
                self.column += spaces;
            } else {
                text.push(ch);
                self.column += 1;
            }
        }
        text
    }
}
