//! Rewrites the few pieces of CommonMark that Python-Markdown, which MkDocs uses, reads otherwise.

use pulldown_cmark::{Event, Parser, Tag};

use crate::document::commonmark::EXTENSIONS;
use crate::document::draft::{Draft, Edit};

/// The characters that Python-Markdown lets a backslash escape. Before others it prints the
/// backslash.
const ESCAPABLE: &str = "\\`*_{}[]()>#+-.!|";
/// How a fold starts whose content is Markdown.
const FOLD: &str = "<details>";

/// `markdown` with the same meaning to both readers.
pub fn adapt(markdown: &str) -> String {
    let mut edits = Vec::new();
    let mut end_of_text = 0;

    for (event, range) in Parser::new_ext(markdown, EXTENSIONS).into_offset_iter() {
        match event {
            Event::Text(text) => {
                // The parser leaves the backslash of an escape out, and starts a new text after it.
                let is_escaped =
                    range.start > end_of_text && markdown[..range.start].ends_with('\\');
                let first = text.chars().next().filter(|&ch| !ESCAPABLE.contains(ch));
                if is_escaped && let Some(ch) = first {
                    let range = range.start - 1..range.start + ch.len_utf8();
                    edits.push(Edit { range, text: reference(ch) });
                }
                end_of_text = range.end;
            }
            Event::HardBreak => edits.push(Edit { range, text: "  \n".to_owned() }),

            Event::Start(Tag::HtmlBlock) => {
                let html = &markdown[range.clone()];

                // A fold that does not end in the same block goes on as Markdown.
                if html.starts_with(FOLD) && !html.contains("</details>") {
                    let range = range.start..range.start + FOLD.len();
                    edits.push(Edit { range, text: "<details markdown=\"1\">".to_owned() });
                } else {
                    edits.push(Edit { range, text: without_markup(html) });
                }
            }
            _ => {}
        }
    }
    Draft::new(markdown).edited(edits).into_text()
}

/// `html` with a reference for each character of its text that could be markup. Within an admonition,
/// Python-Markdown looks for emphasis and links even between tags.
fn without_markup(html: &str) -> String {
    let mut plain = String::new();
    let mut is_in_tag = false;
    for ch in html.chars() {
        is_in_tag = ch == '<' || (is_in_tag && ch != '>');
        if !is_in_tag && "\\`*_[$".contains(ch) {
            plain += &reference(ch);
        } else {
            plain.push(ch);
        }
    }
    plain
}

fn reference(ch: char) -> String {
    format!("&#{};", u32::from(ch))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_python_markdown_would_misread_is_changed() {
        let markdown = "a \\< b \\* c \\\\d `\\<` \\$\\\ne\n";
        assert_eq!(adapt(markdown), "a &#60; b \\* c \\\\d `\\<` &#36;  \ne\n");
        assert_eq!(adapt("<p id=\"a_b\">a*b</p>\n"), "<p id=\"a_b\">a&#42;b</p>\n");
    }
}
