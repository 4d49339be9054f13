//! Cuts the text into statements: comments are dropped, and continuation lines are joined.
//!
//! Fortran has two source forms, and a text is taken to be in fixed form unless some line rules
//! that out.

use std::mem;
use std::ops::Range;

use super::format_statement::hollerith_length;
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

/// What becomes of the text past column 72, in fixed form.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LongLines {
    /// It is ignored, as the standard has it.
    Cut,
    /// It is part of the statement, unless it is the number of the card.
    Kept,
}

/// A text, cut into its statements.
#[derive(Default)]
pub struct Deck {
    /// None of them is blank.
    pub cards: Vec<Card>,
    /// What was cut from the ends of lines, though it looks like part of a statement.
    pub ignored: Vec<Span>,
}

/// The statements of `source`. Its comments go to `trivia`.
pub fn cards(source: &Source, long_lines: LongLines, trivia: &mut Trivia) -> Deck {
    let lines: Vec<Span> =
        (1..=source.line_count()).map(|number| source.line_span(number)).collect();

    let mut reader = CardReader {
        form: source_form(lines.iter().map(|&line| source.slice(line))),
        long_lines,
        trivia,
        deck: Deck::default(),
        card: Card::new(),
        quotes: QuoteTracker::default(),
        hollerith_left: 0,
        ended_in_ampersand: false,
    };
    for line in lines {
        reader.read_line(source.slice(line), line);
    }

    reader.finish_card();
    reader.deck
}

struct CardReader<'t> {
    form: SourceForm,
    long_lines: LongLines,
    trivia: &'t mut Trivia,
    deck: Deck,
    /// The latest statement, which the next line may yet continue.
    card: Card,
    quotes: QuoteTracker,
    /// How many more characters belong to a string such as `5HHELLO` in a FORMAT.
    hollerith_left: usize,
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

        let end = self.end_of_code(text);
        if !text[..end].trim().is_empty() {
            let continued_code_start = self.continuation_start(text);
            if continued_code_start.is_none() {
                self.finish_card();
            }

            let has_comment = self.read_code(text, continued_code_start.unwrap_or(0)..end, line);
            self.end_line(&text[..end], line);
            if has_comment {
                return;
            }
        }
        self.ignore(&text[end..], Span::new(line.start + end as u32, line.end));
    }

    /// The byte at which the columns for code end, in a line with this `text`.
    fn end_of_code(&self, text: &str) -> usize {
        let past_last_column = text.char_indices().nth(characters_in_card(text));
        match past_last_column {
            Some((index, _)) if self.form == SourceForm::Fixed => {
                let is_cut = self.long_lines == LongLines::Cut;
                if is_cut || is_sequence_number(text[index..].trim_end()) {
                    index
                } else {
                    text.len()
                }
            }
            _ => text.len(),
        }
    }

    /// Takes the `text` past column 72. A comment, a card's number or the `&` that lets a text
    /// serve in both forms is meant to be there.
    fn ignore(&mut self, text: &str, span: Span) {
        let code = match text.split_once('!') {
            Some((code, comment)) => {
                let start = span.start + code.len() as u32;
                self.trivia.comment(comment, Span::new(start, span.end), None);
                code.trim_end()
            }
            None => text.trim_end(),
        };

        if !matches!(code.trim(), "" | "&") && !is_sequence_number(code) {
            self.deck.ignored.push(Span::new(span.start, span.start + code.len() as u32));
        }
    }

    /// The byte at which the code of a line starts, if that line continues the one before.
    fn continuation_start(&self, line: &str) -> Option<usize> {
        match self.form {
            SourceForm::Fixed => after_continuation_mark(line),
            SourceForm::Free if self.ended_in_ampersand => {
                let code = line.trim_start();
                let code = code.strip_prefix('&').unwrap_or(code);
                Some(line.len() - code.len())
            }
            SourceForm::Free => None,
        }
    }

    /// Adds the characters in these `bytes` of a line to the card, up to any comment. Says whether
    /// there was one.
    fn read_code(&mut self, text: &str, bytes: Range<usize>, line: Span) -> bool {
        let has_columns = self.form == SourceForm::Fixed && !text.contains('\t');

        // In free form a line break separates tokens, unless the next line starts with `&`.
        let is_joined = text[..bytes.start].ends_with('&') || self.is_in_string();
        if self.form == SourceForm::Free && !is_joined {
            self.card.push(SourceChar { offset: line.start, ch: ' ' });
        }

        for (index, ch) in text.char_indices().filter(|(index, _)| bytes.contains(index)) {
            let offset = line.start + index as u32;
            match ch {
                '!' if !self.is_in_string() => {
                    self.trivia.comment(&text[index + 1..], Span::new(offset, line.end), None);
                    return true;
                }
                ';' if !self.is_in_string() => self.finish_card(),
                // A zero in the continuation column means the same as a blank.
                '0' if has_columns && index == LABEL_WIDTH => self.push(offset, ' '),
                _ => self.push(offset, ch),
            }
        }
        false
    }

    fn push(&mut self, offset: u32, ch: char) {
        if self.hollerith_left > 0 {
            self.hollerith_left -= 1;
        } else if ch.eq_ignore_ascii_case(&'h') && !self.quotes.is_in_string() {
            self.hollerith_left = hollerith_length(&self.card);
        } else {
            self.quotes.advance(ch);
        }
        self.card.push(SourceChar { offset, ch });
    }

    fn is_in_string(&self) -> bool {
        self.quotes.is_in_string() || self.hollerith_left > 0
    }

    /// Makes the card ready for a line that may continue the one whose `code` has been read.
    fn end_line(&mut self, code: &str, line: Span) {
        // A card has 72 columns however little is typed, and a string takes in their blanks.
        if self.form == SourceForm::Fixed && self.is_in_string() {
            let last_offset = line.end.saturating_sub(1);
            let offset = self.card.last().map_or(last_offset, |last| last.offset);
            for _ in code.chars().count()..characters_in_card(code) {
                self.push(offset, ' ');
            }
            return;
        }

        // A final `&` is no part of the statement. It says that the next line continues this one.
        while self.card.last().is_some_and(|last| last.ch.is_whitespace()) {
            self.card.pop();
        }
        self.ended_in_ampersand = self.card.pop_if(|last| last.ch == '&').is_some();
    }

    /// Ends the current statement, and with it any string that was left open.
    fn finish_card(&mut self) {
        self.quotes = QuoteTracker::default();
        self.hollerith_left = 0;

        let card = mem::take(&mut self.card);
        let is_blank = card.iter().all(|character| character.ch.is_whitespace());
        if !is_blank {
            self.deck.cards.push(card);
        }
    }
}

/// How many characters of a line in fixed form reach column 72. A tab among the first six skips to
/// column 7, or to column 6 if a continuation mark follows it.
fn characters_in_card(line: &str) -> usize {
    let Some(tab) = line.chars().take(LABEL_WIDTH + 1).position(|ch| ch == '\t') else {
        return LAST_COLUMN;
    };

    let has_mark = tab == 0 && after_continuation_mark(line).is_some();
    let columns_skipped = if has_mark { LABEL_WIDTH } else { LABEL_WIDTH + 1 };
    tab + 1 + LAST_COLUMN - columns_skipped
}

/// The form of a text. It is free if a statement stands where labels go, or if a line ends in `&`
/// and would not be continued in fixed form.
fn source_form<'t>(lines: impl Iterator<Item = &'t str>) -> SourceForm {
    let mut needs_mark = false;

    for line in lines.filter(|line| !line.trim().is_empty()) {
        if is_comment_line(line, SourceForm::Fixed) {
            continue;
        }
        let code = line.split_once('!').map_or(line, |(code, _)| code).trim_end();

        // A tab skips the rest of the label's columns.
        let mut label_field = code.chars().take_while(|&ch| ch != '\t').take(LABEL_WIDTH);
        let has_word_for_label = label_field.any(char::is_alphabetic);

        // A lone `&` may be the continuation mark of an empty line.
        let ends_in_ampersand = code.ends_with('&') && code.trim() != "&";
        let is_past_card = code.chars().count() > characters_in_card(code);

        let lacks_mark = needs_mark && after_continuation_mark(line).is_none();
        if has_word_for_label || lacks_mark || (ends_in_ampersand && !is_past_card) {
            return SourceForm::Free;
        }
        needs_mark = ends_in_ampersand;
    }
    SourceForm::Fixed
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

/// Whether a text is like `SORT0010` or `00000010`, the number in columns 73 to 80 of a card.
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
