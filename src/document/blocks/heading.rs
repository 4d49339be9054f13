//! The text after a block's opening fence, in each way that people write it.
//!
//! These all ask for the same:
//!
//! ```text
//! pascal framewise stack at=end
//! {framewise} stack lang=pascal at=end
//! {.pascal .framewise .stack at=end}
//! {framewise kind=stack, lang=pascal, at=end}
//! ```

use super::spec::kind_names;
use super::words::{BlockOption, Word, quoted_value, split_words};
use crate::settings::Language;
use crate::source::Diagnostic;

/// The word after a fence that marks a block as ours.
pub const KEYWORD: &str = "framewise";

/// The habit in which a heading is written.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Spelling {
    #[default]
    Plain,
    /// MyST's `{framewise}`.
    Directive,
    /// Pandoc's `{.framewise}`.
    Attributes,
}

/// What the text after a fence says, whatever its spelling.
#[derive(Default)]
pub struct Heading {
    pub spelling: Spelling,
    /// The word that is meant to name the program's language.
    pub language: Option<String>,
    /// The word that is meant to say what to make. It is empty if there is none.
    pub kind: String,
    /// Pandoc's `#name`. It is the block's `id` and its `label`, unless those are given.
    pub identifier: Option<String>,
    pub options: Vec<BlockOption>,
}

impl Heading {
    /// Reads `info`, the text after a fence. That gives `None` if the block is not one of ours.
    pub fn read(info: &str) -> Option<Result<Self, Diagnostic>> {
        // The keyword comes first, or second after a language.
        let (first, after_first) = split_word(info);
        let (second, after_second) = split_word(after_first);
        if is_keyword(first) {
            return Some(Self::after_keyword(None, first, after_first));
        }
        if is_keyword(second) && !first.starts_with("{.") {
            return Some(Self::after_keyword(Some(without_braces(first)), second, after_second));
        }

        // Otherwise it is among the words in braces, before which a language can stand.
        let (language, braced) =
            if first.starts_with('{') { (None, info) } else { (Some(first), after_first) };
        let attributes = braced.trim().strip_prefix('{')?.strip_suffix('}')?;
        let words = match split_words(attributes, true) {
            Ok(words) => words,
            Err(error) => return attributes.contains(KEYWORD).then_some(Err(error)),
        };
        Self::of_attributes(language, words)
    }

    /// The heading that has the `words` of a pair of braces, in any order. That gives `None` if the
    /// keyword is not among them.
    pub fn of_attributes(
        language: Option<&str>,
        mut words: Vec<Word>,
    ) -> Option<Result<Self, Diagnostic>> {
        let position = words.iter().position(
            |word| matches!(word, Word::Bare(word) if is_keyword(word.trim_start_matches('.'))),
        )?;
        let is_class = matches!(words.remove(position), Word::Bare(word) if word.starts_with('.'));

        let spelling = if is_class { Spelling::Attributes } else { Spelling::Plain };
        let heading = Self { spelling, language: language.map(str::to_owned), ..Self::default() };
        Some(heading.with_words(words))
    }

    /// The heading in which `rest` follows the `keyword`, as that was spelled.
    fn after_keyword(
        language: Option<&str>,
        keyword: &str,
        rest: &str,
    ) -> Result<Self, Diagnostic> {
        let spelling = if keyword == KEYWORD { Spelling::Plain } else { Spelling::Directive };
        let heading = Self { spelling, language: language.map(str::to_owned), ..Self::default() };

        // The options may be in braces, with the kind or after it.
        let rest = rest.trim();
        let braces = rest.strip_suffix('}').and_then(|rest| rest.split_once('{'));
        let words = match braces {
            Some((kind, options)) if !kind.contains('=') => {
                split_words(&format!("{kind} {options}"), true)?
            }
            _ => split_words(rest, false)?,
        };
        heading.with_words(words)
    }

    /// Takes in all the words but the keyword.
    fn with_words(mut self, words: Vec<Word>) -> Result<Self, Diagnostic> {
        let mut other_classes = Vec::new();
        for word in words {
            match word {
                Word::Option(option) => self.add_option(option),
                Word::Bare(word) => other_classes.extend(self.add_bare_word(&word)?),
            }
        }

        // Other classes are for other tools, unless one must have been meant as the kind.
        if self.kind.is_empty()
            && let Some(class) = other_classes.pop()
        {
            self.kind = class;
        }
        Ok(self)
    }

    /// Takes in a word that is not `name=value`. A class that means nothing here is given back.
    fn add_bare_word(&mut self, word: &str) -> Result<Option<String>, Diagnostic> {
        let name = word.trim_start_matches('.');
        let is_class = name != word;
        let is_kind = kind_names().iter().any(|kind| kind.eq_ignore_ascii_case(name));

        // After an option, a bare word is most likely the rest of a value that lacks its quotes.
        let can_name = is_class || self.options.is_empty();

        if name == "key" {
            // It asks for the answers to a figure's blanks, and is the one option with no value.
            self.options.push(BlockOption::new("key", "true"));
        } else if can_name && self.language.is_none() && Language::of_fence(name).is_some() {
            self.language = Some(name.to_owned());
        } else if can_name && self.kind.is_empty() && (is_kind || !is_class) {
            name.clone_into(&mut self.kind);
        } else if word.starts_with('#') && word[1..].starts_with(char::is_alphabetic) {
            self.identifier = Some(word[1..].to_owned());
        } else if is_class && is_kind {
            return Err(Diagnostic::error(format!(
                "the block asks for both {} and {name}",
                self.kind
            ))
            .hint("write a block for each; the second can have use= for its program"));
        } else if is_class {
            return Ok(Some(name.to_owned()));
        } else {
            return Err(Diagnostic::error(format!("`{word}` is not of the form name=value"))
                .hint("a value with spaces needs quotes, as in at=\"enter P\""));
        }
        Ok(None)
    }

    fn add_option(&mut self, option: BlockOption) {
        match option.name.as_str() {
            "kind" if self.kind.is_empty() => self.kind = option.value,
            // These are Quarto's names.
            "fig-cap" => self.options.push(BlockOption::new("caption", &option.value)),
            "fig-alt" => self.options.push(BlockOption::new("alt", &option.value)),
            _ => self.options.push(option),
        }
    }

    /// Takes the options that MyST puts in the first lines of a directive's `body`, and the blank
    /// line after them. Gives the number of lines that it has removed from `body`.
    pub fn take_option_lines(&mut self, body: &mut String) -> u32 {
        let mut line_count = 0;
        let mut length = 0;
        for line in body.split_inclusive('\n') {
            let option = myst_option(line);
            let ends_options = option.is_none();
            if ends_options && (line_count == 0 || !line.trim().is_empty()) {
                break;
            }

            line_count += 1;
            length += line.len();
            match option {
                Some(option) => self.add_option(option),
                None => break,
            }
        }

        body.drain(..length);
        line_count
    }
}

/// Reads a line of the form `:name: value`. A name alone is a switch, which it turns on.
pub fn myst_option(line: &str) -> Option<BlockOption> {
    let (name, value) = line.strip_prefix(':')?.split_once(':')?;
    let is_name = !name.is_empty() && name.chars().all(|ch| ch.is_ascii_lowercase() || ch == '-');
    if !is_name || value.starts_with(|ch: char| !ch.is_whitespace()) {
        return None;
    }

    let value = value.trim();
    Some(match quoted_value(name, value) {
        Ok(Some((unquoted, ""))) => BlockOption::new(name, &unquoted),
        _ => BlockOption::new(name, if value.is_empty() { "true" } else { value }),
    })
}

/// The first word of `text`, and what follows it. Rust's habit of `framewise,stack` is understood.
fn split_word(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    text.split_once(|ch: char| ch.is_whitespace() || ch == ',').unwrap_or((text, ""))
}

fn is_keyword(word: &str) -> bool {
    without_braces(word) == KEYWORD
}

fn without_braces(word: &str) -> &str {
    word.strip_prefix('{').and_then(|word| word.strip_suffix('}')).unwrap_or(word)
}
