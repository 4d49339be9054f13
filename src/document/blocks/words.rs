//! Splits the text after a fence into bare words and options of the form `name=value`.

use crate::source::Diagnostic;

/// Each quote that can open a value, with those that can close it. A word processor curls quotes in
/// the way of its language, and may curl only one of a pair.
const QUOTES: &[(char, &[char])] = &[
    ('"', &['"']),
    ('\'', &['\'']),
    ('“', &['”', '“']),
    ('”', &['”']),
    ('„', &['”', '“']),
    ('‘', &['’']),
    ('’', &['’']),
    ('‚', &['’', '‘']),
    ('«', &['»']),
    ('»', &['«', '»']),
];
const DOUBLE_QUOTES: &[char] = &['"', '“', '”', '„'];

/// One of the words after a fence.
pub enum Word {
    Bare(String),
    Option(BlockOption),
}

/// One option of a block, with any quotes taken off its value.
pub struct BlockOption {
    pub name: String,
    pub value: String,
}

impl BlockOption {
    pub fn new(name: &str, value: &str) -> Self {
        Self { name: name.to_owned(), value: value.to_owned() }
    }

    /// An option that pandoc has read. It keeps curly quotes, and a quote that is never closed, as part
    /// of a value of one word.
    pub fn from_pandoc(name: &str, value: &str) -> Result<Self, Diagnostic> {
        if !value.contains(char::is_whitespace)
            && value.starts_with(DOUBLE_QUOTES)
            && let Some((unquoted, "")) = quoted_value(name, value)?
        {
            return Ok(Self::new(name, &unquoted));
        }
        Ok(Self::new(name, value))
    }
}

/// The words of `text`. Within braces, R Markdown puts a comma after each, which `has_commas` allows.
pub fn split_words(text: &str, has_commas: bool) -> Result<Vec<Word>, Diagnostic> {
    let separators: &[char] = if has_commas { &[','] } else { &[] };

    let mut words = Vec::new();
    let mut rest = text;
    loop {
        rest = rest.trim_start_matches(|ch: char| ch.is_whitespace() || separators.contains(&ch));
        let Some(word) = rest.split_whitespace().next() else { return Ok(words) };
        let trimmed = word.trim_end_matches(separators);

        let Some((name, unquoted)) = trimmed.split_once('=').filter(|(name, _)| !name.is_empty())
        else {
            words.push(Word::Bare(trimmed.to_owned()));
            rest = &rest[word.len()..];
            continue;
        };

        // A quoted value may run past `word`, so it is read from `rest`, after the name and the `=`.
        let (value, after_value) = match quoted_value(name, &rest[name.len() + 1..])? {
            Some(quoted) => quoted,
            None => (unquoted.to_owned(), &rest[word.len()..]),
        };
        words.push(Word::Option(BlockOption { name: name.to_owned(), value }));
        rest = after_value;
    }
}

/// The value of the option `name` and the text after it, if `text` starts with a quote.
pub fn quoted_value<'t>(
    name: &str,
    text: &'t str,
) -> Result<Option<(String, &'t str)>, Diagnostic> {
    let Some(&(opening, closers)) = QUOTES.iter().find(|(quote, _)| text.starts_with(*quote))
    else {
        return Ok(None);
    };
    let quoted = &text[opening.len_utf8()..];

    let mut end = closing_quote(quoted, closers);
    if end.is_none() && DOUBLE_QUOTES.contains(&opening) {
        end = closing_quote(quoted, DOUBLE_QUOTES);
    }
    let Some((end, closing)) = end else {
        // A lone curly mark is part of its word, as in `caption=’tis`.
        if !opening.is_ascii() && !DOUBLE_QUOTES.contains(&opening) {
            return Ok(None);
        }
        return Err(Diagnostic::error(format!("the value of {name} has no closing quote"))
            .hint(format!("end it with {}", closers[0])));
    };

    // Within quotes a backslash is itself, unless the quote comes next.
    let value = quoted[..end].replace(&format!("\\{closing}"), closing);
    Ok(Some((value, &quoted[end + closing.len()..])))
}

/// Where a quoted value ends, and with which quote: at the first of `closers` that follows no
/// backslash. Failing that it is the last one, so that a value can end in a backslash.
fn closing_quote<'t>(text: &'t str, closers: &[char]) -> Option<(usize, &'t str)> {
    let is_end = |&(offset, quote): &(usize, &str)| {
        // A curly quote within a word is an apostrophe.
        let is_within_word = text[offset + quote.len()..].starts_with(char::is_alphanumeric);
        !text[..offset].ends_with('\\') && (quote.is_ascii() || !is_within_word)
    };
    text.match_indices(closers).find(is_end).or(text.rmatch_indices(closers).next())
}
