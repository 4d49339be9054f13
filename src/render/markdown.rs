//! Prose as Markdown, in which whatever came from a user's program stays text.

use crate::figure::Prose;

/// The characters that mean something wherever they stand, to Markdown or to a site builder.
const SPECIAL_CHARACTERS: &str = r"\`*[]<>&~$#{";
/// The fewest backticks that open a block of code.
const MIN_FENCE_LENGTH: usize = 3;

/// Prose within a paragraph, a heading or a list item.
pub fn inline(prose: &Prose) -> String {
    let mut markdown = String::new();

    // Neighbouring pieces of code are joined, since the backticks of two spans would run together.
    for pieces in prose.0.chunk_by(|left, right| left.is_code == right.is_code) {
        let text: String = pieces.iter().map(|piece| piece.text.replace('\n', " ")).collect();
        markdown += &if pieces[0].is_code { code_span(&text) } else { escape(&text) };
    }

    markdown
}

/// Prose within a cell of a table, where even code cannot hold a bare `|`.
pub fn cell(prose: &Prose) -> String {
    inline(prose).replace('|', "\\|")
}

/// Puts a backslash before each character that would be read as markup.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    let mut follows_alphanumeric = false;

    let mut characters = text.chars().peekable();
    while let Some(ch) = characters.next() {
        // An underscore within a word, as in `max_depth`, starts no emphasis.
        let precedes_alphanumeric = characters.peek().is_some_and(|next| next.is_alphanumeric());
        let is_within_word = follows_alphanumeric && precedes_alphanumeric;
        if SPECIAL_CHARACTERS.contains(ch) || (ch == '_' && !is_within_word) {
            escaped.push('\\');
        }

        escaped.push(ch);
        follows_alphanumeric = ch.is_alphanumeric();
    }

    escaped
}

/// The length of the longest unbroken row of backticks in `text`.
fn max_backticks(text: &str) -> usize {
    text.split(|ch| ch != '`').map(str::len).fold(0, usize::max)
}

/// `text` as inline code, between more backticks than it holds in a row.
fn code_span(text: &str) -> String {
    if text.trim().is_empty() {
        return text.to_owned();
    }

    // Markdown strips one space from each end. That padding keeps the text's own spaces, and keeps
    // its backticks apart from the delimiters.
    let needs_padding = text.starts_with(['`', ' ']) || text.ends_with(['`', ' ']);
    let padding = if needs_padding { " " } else { "" };
    let delimiter = "`".repeat(max_backticks(text) + 1);
    format!("{delimiter}{padding}{text}{padding}{delimiter}")
}

/// A fence that nothing in `text` can close.
pub fn fence(text: &str) -> String {
    "`".repeat((max_backticks(text) + 1).max(MIN_FENCE_LENGTH))
}

/// `text`, which ends with a line break, as a block of code.
pub fn code_block(language: &str, text: &str) -> String {
    let fence = fence(text);
    format!("{fence}{language}\n{text}{fence}\n")
}

/// A relative path as the destination of a link, percent-encoded where it needs to be.
pub fn destination(path: &str) -> String {
    let mut encoded = String::new();
    for ch in path.chars() {
        if ch.is_alphanumeric() || "/-_.".contains(ch) {
            encoded.push(ch);
        } else {
            for byte in ch.to_string().bytes() {
                encoded += &format!("%{byte:02X}");
            }
        }
    }
    encoded
}

#[cfg(test)]
mod tests {
    use pulldown_cmark::{Event, Options, Parser};

    use super::*;

    /// The text that a reader of `markdown` sees.
    fn read_back(markdown: &str) -> String {
        let options = Options::all() - Options::ENABLE_SMART_PUNCTUATION;
        let mut visible = String::new();
        for event in Parser::new_ext(markdown, options) {
            if let Event::Text(text) | Event::Code(text) = event {
                visible += &text;
            }
        }
        visible
    }

    #[test]
    fn markup_from_a_program_reads_back_as_the_same_text() {
        let hostile = "a|b `x` ``y`` *z* _w_ <script> [l](u) &amp; \\ ~~s~~ $m$ {{ t }} #";
        for prose in [Prose::words(hostile), Prose::code(hostile)] {
            let table = format!("| {} |\n|---|\n", cell(&prose));
            assert_eq!(read_back(&inline(&prose)), hostile);
            assert_eq!(read_back(&table), hostile);
        }
    }
}
