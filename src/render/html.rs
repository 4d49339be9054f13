//! Text for HTML, in which whatever came from a user stays text.

use super::xml;
use crate::figure::{Prose, highlighted};
use crate::settings::Choice;
use crate::trace::Header;

/// Escapes text for an element or an attribute. A brace is escaped too, since mdBook and other site
/// builders act on `{{`.
pub fn text(text: &str) -> String {
    let mut escaped = String::new();
    xml::push_escaped(&mut escaped, text);
    escaped
}

/// Prose as inline HTML, with its names and code in `<code>`.
pub fn prose(prose: &Prose) -> String {
    let mut html = String::new();
    for piece in &prose.0 {
        let escaped = text(&piece.text);
        if piece.is_code {
            html += &format!("<code>{escaped}</code>");
        } else {
            html += &escaped;
        }
    }
    html
}

/// Removes the blank lines from markup, so that Markdown takes it as one block of HTML.
pub fn block(markup: &str) -> String {
    let mut block = String::new();
    for line in markup.lines().map(str::trim_end) {
        if !line.is_empty() {
            block += line;
            block.push('\n');
        }
    }
    block
}

/// The numbered source as one line of HTML, coloured from its own tokens.
pub fn listing(header: &Header) -> String {
    let line_count = header.source.line_count();
    let number_width = line_count.to_string().len();
    let lines: Vec<String> =
        (1..=line_count).map(|number| listing_line(header, number, number_width)).collect();

    // Line breaks are entities, so that Markdown cannot end the block or indent within it.
    format!("<pre class=\"fw-listing\">{}</pre>\n", lines.join("&#10;"))
}

/// One line of the source, after its number in a column of `number_width` digits.
fn listing_line(header: &Header, number: u32, number_width: usize) -> String {
    let mut html = format!("<span class=\"fw-ink-muted\">{number:>number_width$}  </span>");
    for run in highlighted(header, number).runs {
        let ink = run.ink.name();
        let weight = if run.bold { " fw-bold" } else { "" };
        html += &format!("<span class=\"fw-ink-{ink}{weight}\">{}</span>", text(&run.text));
    }
    html
}
