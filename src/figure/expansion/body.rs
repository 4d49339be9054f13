//! A routine's body as lines of a figure: as it was written, or with its arguments put in.

use super::call::{ExpandedCall, Substitution};
use super::text::{chunks, primed};
use crate::figure::measure::wrap;
use crate::figure::prose::{CountFacts, expand_tabs};
use crate::figure::scene::{Ink, TextLine, TextRun};
use crate::figure::style::Style;
use crate::source::{Source, Span};
use crate::trace::{Header, TokenClass};

pub const FONT_SIZE: i32 = 14;

/// No more lines of the source than this are shown.
pub const MAX_LINES: usize = 30;

/// A line that is wider than this is wrapped, into no more than a few.
const MAX_WIDTH: i32 = 860;
const MAX_WRAPPED_LINES: usize = 4;

/// Which of the figure's two panels a body is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BodyForm {
    /// The parameters that are to be replaced are picked out, but nothing is changed.
    AsWritten,
    Expanded,
}

/// The lines of the body of the routine that `call` calls.
pub fn body_lines(call: &ExpandedCall<'_>, form: BodyForm, style: &Style<'_>) -> Vec<TextLine> {
    let source = &call.state.header.source;
    let body = call.routine().body;
    let first_line = source.line_of(body.start);
    let last_line = source.line_of(body.end);
    let writer = BodyWriter { call, form, margin: indentation_before(source, body.start) };

    let mut lines = Vec::new();
    for number in (first_line..=last_line).take(MAX_LINES) {
        let wrapped = wrap(&writer.line(number), MAX_WIDTH);
        lines.extend(wrapped.into_iter().take(MAX_WRAPPED_LINES));
    }

    let left_out = (last_line + 1 - first_line).saturating_sub(MAX_LINES as u32);
    if left_out > 0 {
        let remark = style.text("source.lines-below", CountFacts { count: left_out.into() });
        lines.push(TextLine::sans(remark, 13).muted());
    }
    lines
}

/// Rewrites the lines of one body.
struct BodyWriter<'w> {
    call: &'w ExpandedCall<'w>,
    form: BodyForm,
    /// The indentation of the body's first line, which is taken off every line.
    margin: usize,
}

impl BodyWriter<'_> {
    /// The part of source line `number` that lies within the routine's body, as runs of styled
    /// text. Each name that the call changes is replaced or picked out, as `self.form` says.
    fn line(&self, number: u32) -> TextLine {
        let header = self.call.state.header;
        let source = &header.source;
        let body = self.call.routine().body;

        let whole_line = source.line_span(number);
        let start = whole_line.start.max(body.start);
        let end = whole_line.end.min(body.end);

        let mut runs = Vec::new();

        // A chunk is a word, or all that lies between two words.
        for chunk in chunks(source.slice(Span::new(start, end))) {
            let offset = start + chunk.before.len() as u32;
            let class = token_class_at(header, offset);

            // Only a variable's name is substituted. A keyword, a number, a string and a comment
            // each have a token class, and a word after a dot is the field of a record.
            let is_record_field =
                ends_with_selector(source.slice(Span::new(whole_line.start, offset)));
            if class.is_none()
                && !is_record_field
                && let Some(run) = self.substituted(chunk.text)
            {
                runs.push(run);
                continue;
            }

            // Only the first chunk holds the line's indentation.
            let text = if runs.is_empty() {
                unindent(chunk.text, self.margin)
            } else {
                chunk.text.replace('\t', " ")
            };
            let bold = class == Some(TokenClass::Keyword);
            runs.push(TextRun { text, mono: true, bold, ink: Ink::Text });
        }
        TextLine { size: FONT_SIZE, runs }
    }

    /// What stands for `name`, if it is changed or picked out.
    fn substituted(&self, name: &str) -> Option<TextRun> {
        let argument = |text: String| TextRun { text, mono: true, bold: true, ink: Ink::Reference };

        match (self.call.substitution(name)?, self.form) {
            (Substitution::Replace(_), BodyForm::AsWritten) => Some(argument(name.to_owned())),
            (Substitution::Replace(text), BodyForm::Expanded) => Some(argument(text)),
            (Substitution::Rename, BodyForm::AsWritten) => None,
            (Substitution::Rename, BodyForm::Expanded) => {
                Some(TextRun { text: primed(name), mono: true, bold: false, ink: Ink::StaticLink })
            }
        }
    }
}

/// How many columns of spacing start the line that `offset` is in, up to `offset`.
fn indentation_before(source: &Source, offset: u32) -> usize {
    let line_start = source.line_span(source.line_of(offset)).start;
    let before = expand_tabs(source.slice(Span::new(line_start, offset)));
    before.chars().take_while(|&ch| ch == ' ').count()
}

/// The `text` that starts a line, without the spaces in its first `margin` columns.
fn unindent(text: &str, margin: usize) -> String {
    expand_tabs(text)
        .chars()
        .enumerate()
        .filter(|&(column, ch)| ch != ' ' || column >= margin)
        .map(|(_, ch)| ch)
        .collect()
}

/// Whether `text` ends with the dot that selects a field, and not with the two dots of a range.
fn ends_with_selector(text: &str) -> bool {
    let text = text.trim_end();
    text.ends_with('.') && !text.ends_with("..")
}

/// The class of the highlighted token that covers the byte at `offset`, if any does.
fn token_class_at(header: &Header, offset: u32) -> Option<TokenClass> {
    let index = header.tokens.partition_point(|(token, _)| token.end <= offset);
    let &(token, class) = header.tokens.get(index)?;
    (token.start <= offset).then_some(class)
}
