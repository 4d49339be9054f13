//! Cuts the text into statements: comments are dropped, and continuation lines are joined.
//!
//! Fortran has two source forms, and a text is taken to be in fixed form unless some line rules
//! that out.

use std::mem;

use crate::front::common::Trivia;
use crate::source::{Source, Span};

/// The characters of one statement, its label among them. They may come from several lines.
pub type Card = Vec<SourceChar>;

/// A character, with its offset in the source.
#[derive(Clone, Copy)]
pub struct SourceChar {
    pub offset: u32,
    pub ch: char,
}

/// In fixed form, how many columns are kept for the label. The next one marks a continuation.
const LABEL_WIDTH: usize = 5;
/// In fixed form, the last column of a statement.
const LAST_COLUMN: usize = 72;
/// How many columns of a punched card follow the statement.
const SEQUENCE_WIDTH: usize = 8;
/// How many of those may name the deck. The rest are digits.
const DECK_NAME_WIDTH: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq)]
enum SourceForm {
    /// The layout of punched cards, in which the first six columns have meanings of their own.
    Fixed,
    /// A statement starts in any column, and a `&` at the end of a line continues it.
    Free,
}

/// Follows a text one character at a time, to tell whether it is within a string.
#[derive(Default)]
pub struct QuoteTracker {
    open_quote: Option<char>,
}

impl QuoteTracker {
    /// Takes the next character. A doubled quote closes the string and opens it again at once.
    pub fn advance(&mut self, ch: char) {
        if self.open_quote == Some(ch) {
            self.open_quote = None;
        } else if self.open_quote.is_none() && matches!(ch, '\'' | '"') {
            self.open_quote = Some(ch);
        }
    }

    pub fn is_in_string(&self) -> bool {
        self.open_quote.is_some()
    }
}

/// The statements of `source`, none of which is blank. Its comments go to `trivia`.
pub fn cards(source: &Source, trivia: &mut Trivia) -> Vec<Card> {
    let lines: Vec<Span> =
        (1..=source.line_count()).map(|number| source.line_span(number)).collect();
    let is_free = lines.iter().any(|&line| rules_out_fixed_form(source.slice(line)));

    let mut reader = CardReader {
        form: if is_free { SourceForm::Free } else { SourceForm::Fixed },
        trivia,
        finished: Vec::new(),
        card: Card::new(),
        quotes: QuoteTracker::default(),
        ended_in_ampersand: false,
    };
    for line in lines {
        reader.read_line(source.slice(line), line);
    }

    reader.finish_card();
    reader.finished
}

struct CardReader<'t> {
    form: SourceForm,
    trivia: &'t mut Trivia,
    finished: Vec<Card>,
    /// The latest statement, which the next line may yet continue.
    card: Card,
    quotes: QuoteTracker,
    /// Whether the last line that had code ended in `&`.
    ended_in_ampersand: bool,
}

impl CardReader<'_> {
    /// Takes the next line, whose `text` lies at `line` in the source. Its code is added to the
    /// card, which gathers one statement from its first line and any continuation lines.
    fn read_line(&mut self, text: &str, line: Span) {
        if is_comment_line(text, self.form) {
            // The mark of a comment is one byte: `C`, `c`, `*` or `!`.
            let after_mark = &text.trim_start()[1..];
            self.trivia.comment(after_mark, line, None);
            return;
        }

        let text = match self.form {
            // Columns 73 to 80 of a punched card may hold its number.
            SourceForm::Fixed => without_sequence_number(text),
            SourceForm::Free => text,
        };
        if text.trim().is_empty() {
            return;
        }

        let continued_code_start = self.continuation_start(text);
        if continued_code_start.is_none() {
            self.finish_card();
        }

        // In free form, a line break separates tokens as a blank does.
        if self.form == SourceForm::Free && !self.quotes.is_in_string() {
            self.card.push(SourceChar { offset: line.start, ch: ' ' });
        }
        self.read_code(text, continued_code_start.unwrap_or(0), line);

        // A final `&` is no part of the statement. It says that the next line continues this one.
        while self.card.last().is_some_and(|last| last.ch.is_whitespace()) {
            self.card.pop();
        }
        self.ended_in_ampersand = self.card.pop_if(|last| last.ch == '&').is_some();
    }

    /// The byte at which the code of a line starts, if that line continues the one before.
    fn continuation_start(&self, line: &str) -> Option<usize> {
        match self.form {
            SourceForm::Fixed => after_continuation_mark(line),
            SourceForm::Free if self.ended_in_ampersand => {
                let code = line.trim_start().trim_start_matches('&');
                Some(line.len() - code.len())
            }
            SourceForm::Free => None,
        }
    }

    /// Adds the characters of a line to the card, from the byte `start` up to any comment.
    fn read_code(&mut self, text: &str, start: usize, line: Span) {
        let has_columns = self.form == SourceForm::Fixed && !text.contains('\t');

        for (index, ch) in text.char_indices().skip_while(|&(index, _)| index < start) {
            let offset = line.start + index as u32;
            let is_code = !self.quotes.is_in_string();

            match ch {
                '!' if is_code => {
                    self.trivia.comment(&text[index + 1..], Span::new(offset, line.end), None);
                    break;
                }
                ';' if is_code => self.finish_card(),
                // A zero in the continuation column means the same as a blank.
                '0' if has_columns && index == LABEL_WIDTH => {
                    self.card.push(SourceChar { offset, ch: ' ' });
                }
                _ => {
                    self.card.push(SourceChar { offset, ch });
                    self.quotes.advance(ch);
                }
            }
        }
    }

    /// Ends the current statement, and with it any string that was left open.
    fn finish_card(&mut self) {
        self.quotes = QuoteTracker::default();

        let card = mem::take(&mut self.card);
        let is_blank = card.iter().all(|character| character.ch.is_whitespace());
        if !is_blank {
            self.finished.push(card);
        }
    }
}

/// Whether a line could not be in fixed form: it has a statement where labels go, or ends in `&`.
fn rules_out_fixed_form(line: &str) -> bool {
    if line.starts_with(['C', 'c', '*']) {
        return false;
    }
    let code = line.split_once('!').map_or(line, |(code, _)| code);

    // A tab skips the rest of the label's columns.
    let mut label_field = code.chars().take_while(|&ch| ch != '\t').take(LABEL_WIDTH);
    let has_word_for_label = label_field.any(char::is_alphabetic);

    // A lone `&` may be the continuation mark of an empty line.
    let ends_in_ampersand = code.trim_end().ends_with('&') && code.trim() != "&";
    has_word_for_label || ends_in_ampersand
}

/// Whether all of a line is a comment.
fn is_comment_line(line: &str, form: SourceForm) -> bool {
    if line.trim_start().starts_with('!') {
        return true;
    }

    match form {
        SourceForm::Fixed => line.starts_with(['C', 'c', '*']),
        // Here a C may also start a statement, such as `CALL P`, `C = 1` or `C (I) = 1`.
        SourceForm::Free => {
            let Some(rest) = line.strip_prefix(['C', 'c']) else { return false };
            rest.starts_with(' ') && !rest.trim_start().starts_with(['=', '('])
        }
    }
}

/// Columns 73 to 80 of a punched card hold its number. A line that is merely long keeps them.
fn without_sequence_number(line: &str) -> &str {
    match line.split_at_checked(LAST_COLUMN) {
        Some((code, tail)) if is_sequence_number(tail.trim_end()) => code,
        _ => line,
    }
}

/// Whether a text is like `SORT0010` or `00000010`.
fn is_sequence_number(text: &str) -> bool {
    text.len() == SEQUENCE_WIDTH
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric())
        && text.bytes().skip(DECK_NAME_WIDTH).all(|byte| byte.is_ascii_digit())
}

/// The byte after the continuation mark of a line in fixed form, if it has such a mark.
fn after_continuation_mark(line: &str) -> Option<usize> {
    // After a tab only a digit is a mark, since a statement may start there too.
    if let Some(rest) = line.strip_prefix('\t') {
        return match rest.chars().next()? {
            mark @ '1'..='9' => Some('\t'.len_utf8() + mark.len_utf8()),
            _ => None,
        };
    }

    let after_blank_label = line.strip_prefix("     ")?;
    match after_blank_label.chars().next()? {
        ' ' | '\t' | '0' => None,
        mark => Some(LABEL_WIDTH + mark.len_utf8()),
    }
}
