//! Prose as Markdown, in which whatever came from a user's program stays text. GitHub, mdBook and
//! pandoc all read it alike.

use unicode_width::UnicodeWidthStr;

use crate::figure::Prose;

/// The characters that mean something wherever they stand, to Markdown or to a site builder. To
/// pandoc, `^` starts a superscript, `@` a citation and `"` a quotation.
const SPECIAL_CHARACTERS: &str = r#"\`*[]<>&~$#{^@""#;
/// The fewest backticks that open a block of code.
const MIN_FENCE_LENGTH: usize = 3;
const NO_BREAK_SPACE: &str = "\u{a0}";

/// Prose within a paragraph, a heading or a list item.
pub fn inline(prose: &Prose) -> String {
    write_pieces(prose, code_span)
}

/// Prose within a cell of a table, where even code cannot hold a bare `|`.
pub fn cell(prose: &Prose) -> String {
    write_pieces(prose, spans_around_bars).replace('|', "\\|")
}

/// `prose` with its words escaped, and its code as `write_code` gives it.
fn write_pieces(prose: &Prose, write_code: impl Fn(&str) -> String) -> String {
    let mut markdown = String::new();

    // Neighbouring pieces of code are joined, since the backticks of two spans would run together.
    for pieces in prose.0.chunk_by(|left, right| left.is_code == right.is_code) {
        let text: String = pieces.iter().map(|piece| piece.text.replace('\n', " ")).collect();
        let text = with_plain_signs(&text);
        markdown += &if pieces[0].is_code { write_code(&text) } else { escape(&text) };
    }

    markdown
}

/// Puts a backslash before each character that would be read as markup.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for (index, ch) in text.char_indices() {
        if is_markup(&text[..index], ch, &text[index + ch.len_utf8()..]) {
            escaped.push('\\');
        }
        escaped.push(ch);
    }
    escaped
}

/// Whether `ch` would be read as markup between the texts `before` and `after`.
fn is_markup(before: &str, ch: char, after: &str) -> bool {
    match ch {
        // Within a word, as in `max_depth` and `caller's`, these start no emphasis or quotation.
        '_' | '\'' => {
            !(before.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric))
        }
        // Pandoc and mdBook would make a dash of `--`, and an ellipsis of `...`.
        '-' => before.ends_with('-'),
        '.' => before.ends_with(".."),
        _ => SPECIAL_CHARACTERS.contains(ch),
    }
}

/// `text` with a look-alike for each of framewise's own signs that pandoc cannot take to PDF, since
/// pdflatex stops at them. Pictures keep the true signs.
pub fn with_plain_signs(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for ch in text.chars() {
        match ch {
            '−' => plain.push('–'),
            // An ASCII apostrophe would open a string in a listing.
            '′' => plain.push('’'),
            '″' => plain.push_str("’’"),
            '⏎' => plain.push('¶'),
            _ => plain.push(ch),
        }
    }
    plain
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

    // Pandoc strips all ordinary spaces from each end, so the outermost become no-break spaces.
    let mut text = text.to_owned();
    if text.starts_with(' ') {
        text.replace_range(..1, NO_BREAK_SPACE);
    }
    if text.ends_with(' ') {
        text.replace_range(text.len() - 1.., NO_BREAK_SPACE);
    }

    // Padding, which is stripped, keeps the text's own backticks apart from the delimiters.
    let needs_padding = text.starts_with('`') || text.ends_with('`');
    let padding = if needs_padding { " " } else { "" };
    let delimiter = "`".repeat(max_backticks(&text) + 1);
    format!("{delimiter}{padding}{text}{padding}{delimiter}")
}

/// `code` as inline code, with each `|` and a space on either side of it left between two spans.
/// Pandoc would print the backslash that a table needs before a bar within a span.
fn spans_around_bars(code: &str) -> String {
    let around_bare_bars =
        |stretch: &str| stretch.split('|').map(code_span).collect::<Vec<_>>().join("|");
    code.split(" | ").map(around_bare_bars).collect::<Vec<_>>().join(" | ")
}

/// A fence that nothing in `text` can close.
pub fn fence(text: &str) -> String {
    "`".repeat((max_backticks(text) + 1).max(MIN_FENCE_LENGTH))
}

/// The row of dashes under the title of each column of a table, whose cells are Markdown.
///
/// Pandoc wraps the cells of a table that has long lines, and then shares out the page in proportion
/// to these dashes. Other readers ignore their number.
pub fn column_rules(head: &[String], rows: &[Vec<String>]) -> Vec<String> {
    /// Pandoc wraps a table if any of its lines is longer.
    const MAX_UNWRAPPED_LENGTH: usize = 72;
    /// About how many letters fit across a page.
    const PAGE_WIDTH: usize = 56;
    const MIN_DASHES: usize = 3;

    let all_rows = || std::iter::once(head).chain(rows.iter().map(Vec::as_slice));
    let line_length = |row: &[String]| row.iter().map(|cell| cell.width() + 3).sum::<usize>() + 1;
    if all_rows().all(|row| line_length(row) <= MAX_UNWRAPPED_LENGTH) {
        return vec!["-".repeat(MIN_DASHES); head.len()];
    }

    // A column needs room for its longest word, and would like room for its longest cell.
    let mut needed = vec![MIN_DASHES; head.len()];
    let mut wanted = needed.clone();
    for row in all_rows() {
        for ((cell, needed), wanted) in row.iter().zip(&mut needed).zip(&mut wanted) {
            let visible = cell.replace(['`', '\\'], "");
            *needed = visible.split(' ').map(str::width).fold(*needed, usize::max);
            *wanted = visible.width().min(PAGE_WIDTH).max(*wanted).max(*needed);
        }
    }

    // What room is left goes to the columns in proportion to what they still lack.
    let total_needed: usize = needed.iter().sum();
    let total_lacking = wanted.iter().sum::<usize>() - total_needed;
    let spare = PAGE_WIDTH.saturating_sub(total_needed).min(total_lacking);
    let dashes = |(needed, wanted): (&usize, &usize)| {
        "-".repeat(needed + (wanted - needed) * spare / total_lacking.max(1))
    };
    needed.iter().zip(&wanted).map(dashes).collect()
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
        let mut visible = String::new();
        for event in Parser::new_ext(markdown, Options::all()) {
            if let Event::Text(text) | Event::Code(text) = event {
                visible += &text;
            }
        }
        visible
    }

    #[test]
    fn markup_from_a_program_reads_back_as_the_same_text() {
        let hostile = "a|b `x` ``y`` *z* _w_ <script> [l](u) &amp; \\ ~~s~~ $m$ {{ t }} # \
                       p^.q^ @r 'c' \"d\" i-- --- ...";
        for prose in [Prose::words(hostile), Prose::code(hostile)] {
            let table = format!("| {} |\n|---|\n", cell(&prose));
            assert_eq!(read_back(&inline(&prose)), hostile);
            assert_eq!(read_back(&table), hostile);
        }
    }
}
