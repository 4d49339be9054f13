//! FORMAT statements. Their text is a language of its own, so it never goes through the lexer.

use super::cards::SourceChar;
use super::parse::label;
use super::tree::{Line, LineKind};
use crate::front::common::Trivia;
use crate::ir::format::Format;
use crate::source::{Diagnostic, Span};
use crate::trace::TokenClass;

const KEYWORD: &str = "format";

/// The parts of a statement that starts as a FORMAT does.
struct FormatParts<'c> {
    label: &'c [SourceChar],
    keyword: &'c [SourceChar],
    /// From the `(` on.
    text: &'c [SourceChar],
}

impl<'c> FormatParts<'c> {
    fn of(card: &'c [SourceChar]) -> Option<Self> {
        let card = after_blanks(card);
        let digits = card.iter().take_while(|each| each.ch.is_ascii_digit()).count();
        let (label, rest) = card.split_at(digits);
        let (keyword, rest) = after_blanks(rest).split_at_checked(KEYWORD.len())?;
        let text = after_blanks(rest);

        let is_format = !label.is_empty()
            && string_of(keyword).eq_ignore_ascii_case(KEYWORD)
            && text.first()?.ch == '(';
        is_format.then_some(Self { label, keyword, text })
    }
}

/// The statement on `card`, if it is a FORMAT.
pub fn read(card: &[SourceChar], trivia: &mut Trivia) -> Option<Result<Line, Diagnostic>> {
    let parts = FormatParts::of(card)?;
    let text = string_of(parts.text);

    let characters: Vec<char> = text.chars().collect();
    if let Err(error) = Format::parse(&characters) {
        // `10 FORMAT(N) = 1` assigns to an array.
        if text.replace(' ', "").contains(")=") && !text.contains(['\'', '"']) {
            return None;
        }
        return Some(Err(bad_format(
            &error.reason,
            span_of(&parts.text[error.index..=error.index]),
        )));
    }

    trivia.tokens.push((span_of(parts.keyword), TokenClass::Keyword));
    let span = span_of(parts.keyword).to(span_of(parts.text));
    let line = label(&string_of(parts.label), span_of(parts.label)).map(|label| Line {
        label: Some(label),
        kind: LineKind::Format(text.trim_end().to_owned()),
        span,
        applied_names: Vec::new(),
    });
    Some(line)
}

/// The error for a format that cannot be parsed.
pub fn bad_format(reason: &str, span: Span) -> Diagnostic {
    Diagnostic::error(format!("this format is faulty: {reason}"))
        .at(span)
        .hint("a format is like (1X, 'SUM', I5, 2F8.2, A)")
}

/// How many characters an H after `card` takes as a string. It takes some only after a number in a
/// FORMAT, as in `5HHELLO`.
pub fn hollerith_length(card: &[SourceChar]) -> usize {
    let digits = card.iter().rev().take_while(|each| each.ch.is_ascii_digit()).count();
    if digits == 0 || FormatParts::of(card).is_none() {
        return 0;
    }
    string_of(&card[card.len() - digits..]).parse().unwrap_or(0)
}

fn after_blanks(characters: &[SourceChar]) -> &[SourceChar] {
    let blanks = characters.iter().take_while(|each| each.ch.is_whitespace()).count();
    &characters[blanks..]
}

fn string_of(characters: &[SourceChar]) -> String {
    characters.iter().map(|each| each.ch).collect()
}

/// Where `characters` lie in the source. There must be some.
fn span_of(characters: &[SourceChar]) -> Span {
    let last = characters[characters.len() - 1];
    Span::new(characters[0].offset, last.offset + last.ch.len_utf8() as u32)
}
