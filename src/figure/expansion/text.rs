//! Finds and replaces names in program text. A trace has no syntax tree, so this goes by characters.

use std::iter::from_fn;

use crate::trace::Notation;

/// `name` with a prime, as a variable of the callee is written once it has been renamed.
pub fn primed(name: &str) -> String {
    format!("{name}′")
}

fn is_word_character(ch: char) -> bool {
    ch.is_alphanumeric() || ch == '_'
}

/// A word, or all that lies between two words.
pub struct Chunk<'t> {
    pub text: &'t str,
    /// All the text before it.
    pub before: &'t str,
}

impl Chunk<'_> {
    /// Whether it is a word that is neither the field of a record nor within a string.
    fn can_name_variable(&self, notation: &Notation) -> bool {
        let is_word = self.text.starts_with(is_word_character);
        is_word && !self.before.ends_with('.') && !ends_in_string(self.before, notation)
    }
}

/// Whether `ch` opens a string or a character. Every language has `'` for one or the other.
fn is_quote(ch: char, notation: &Notation) -> bool {
    ch == '\'' || ch == notation.quote
}

/// Whether `text` has opened a string that it has not closed.
fn ends_in_string(text: &str, notation: &Notation) -> bool {
    // A quote that is written twice needs no care, since it closes its string and opens it again.
    let has_escapes = notation.escaped_quote.starts_with('\\');
    let mut open_quote = None;

    let mut characters = text.chars();
    while let Some(ch) = characters.next() {
        match open_quote {
            None if is_quote(ch, notation) => open_quote = Some(ch),
            Some(quote) if ch == quote => open_quote = None,
            Some(_) if ch == '\\' && has_escapes => {
                characters.next();
            }
            _ => {}
        }
    }
    open_quote.is_some()
}

/// Splits `text` into words and what lies between them. No character is lost.
pub fn chunks(text: &str) -> impl Iterator<Item = Chunk<'_>> {
    let mut offset = 0;
    from_fn(move || {
        let (before, rest) = text.split_at(offset);
        let is_word = is_word_character(rest.chars().next()?);
        let length = rest.find(|ch| is_word_character(ch) != is_word).unwrap_or(rest.len());

        offset += length;
        Some(Chunk { text: &rest[..length], before })
    })
}

/// Each word in `text` that may name a variable.
pub fn names<'t>(text: &'t str, notation: &Notation) -> impl Iterator<Item = &'t str> {
    chunks(text).filter(|chunk| chunk.can_name_variable(notation)).map(|chunk| chunk.text)
}

/// `text` with each name replaced for which `replacement` gives something.
pub fn replace_names(
    text: &str,
    notation: &Notation,
    replacement: &dyn Fn(&str) -> Option<String>,
) -> String {
    let mut replaced = String::new();
    for chunk in chunks(text) {
        if chunk.can_name_variable(notation)
            && let Some(new_text) = replacement(chunk.text)
        {
            replaced.push_str(&new_text);
        } else {
            replaced.push_str(chunk.text);
        }
    }
    replaced
}

/// An argument, in parentheses if one of its operators could otherwise lose an operand to an
/// operator of the body.
pub fn parenthesized(argument: &str) -> String {
    let is_string = argument.starts_with('\'');
    if has_outer_operator(argument) && !is_string {
        format!("({argument})")
    } else {
        argument.to_owned()
    }
}

/// Whether `text` has an operator outside all brackets. A space counts as one, since it stands
/// beside an operator that is a word, such as `div`.
fn has_outer_operator(text: &str) -> bool {
    let mut open_brackets = 0;
    for ch in text.chars() {
        match ch {
            '(' | '[' => open_brackets += 1,
            ')' | ']' => open_brackets -= 1,
            ' ' | '+' | '-' | '*' | '/' | '<' | '>' | '=' if open_brackets == 0 => return true,
            _ => {}
        }
    }
    false
}
