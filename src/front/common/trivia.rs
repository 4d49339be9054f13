//! What a source holds beside its program: the tags in its comments, and how to highlight it.

use crate::source::Span;
use crate::trace::TokenClass;

/// What a lexer sets aside.
#[derive(Default)]
pub struct Trivia {
    /// The text of the `{@input ...}` comments, a line each.
    pub input: Option<String>,
    pub markers: Vec<Marker>,
    /// The tokens that a listing highlights.
    pub tokens: Vec<(Span, TokenClass)>,
    /// Where names are declared read-only, by a word that the tree does not keep.
    pub read_only_names: Vec<Span>,
}

/// A comment such as `{@here}`, which names a moment of the run.
#[derive(Clone)]
pub struct Marker {
    pub name: String,
    pub span: Span,
    /// The end of the token that it trails on the same line, or just ahead of an `else`.
    pub trails: Option<u32>,
}

impl Trivia {
    /// Takes note of a comment, whose text between its delimiters is `body`.
    pub fn comment(&mut self, body: &str, span: Span, trails: Option<u32>) {
        let mut class = TokenClass::Comment;

        if let Some((tag, rest)) = split_tag(body) {
            if tag.eq_ignore_ascii_case("input") {
                self.add_input(rest);
            } else if rest.is_empty() && !tag.eq_ignore_ascii_case("vary") {
                // Only a lone tag is a marker: `{@author Ann}` is a comment for some other tool.
                self.markers.push(Marker { name: tag.to_owned(), span, trails });
                class = TokenClass::Marker;
            }
        }

        self.tokens.push((span, class));
    }

    fn add_input(&mut self, text: &str) {
        let input = self.input.get_or_insert_default();
        for line in text.trim().lines() {
            input.push_str(line.trim());
            input.push('\n');
        }
    }
}

/// The word after the `@` that a comment starts with, and the rest of the comment.
fn split_tag(body: &str) -> Option<(&str, &str)> {
    let tagged = body.trim().strip_prefix('@')?;
    let rest = tagged.trim_start_matches(|ch: char| ch.is_alphanumeric() || ch == '_' || ch == '-');
    let tag = &tagged[..tagged.len() - rest.len()];
    if tag.is_empty() { None } else { Some((tag, rest)) }
}
