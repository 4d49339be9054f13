//! Text for HTML, in which whatever came from a user stays text.

use crate::figure::scene::Run;
use crate::figure::{Piece, Prose, highlighted};
use crate::settings::Choice;
use crate::trace::Header;

/// Text within an element or an attribute. A brace is escaped too, since mdBook and other site
/// builders act on `{{`.
pub fn text(text: &str) -> String {
    let mut escaped = Vec::new();
    // Writing to a vector cannot fail.
    let _ = super::svg::escape(text, &mut escaped);
    String::from_utf8_lossy(&escaped).into_owned()
}

pub fn prose(prose: &Prose) -> String {
    let piece = |piece: &Piece| match piece.is_code {
        true => format!("<code>{}</code>", text(&piece.text)),
        false => text(&piece.text),
    };
    prose.0.iter().map(piece).collect()
}

/// Markup as one block of Markdown, which a blank line would end.
pub fn block(markup: &str) -> String {
    markup
        .lines()
        .filter(|line| !line.trim().is_empty())
        .flat_map(|line| [line.trim_end(), "\n"])
        .collect()
}

/// The numbered source as one line of HTML, coloured from its own tokens.
pub fn listing(header: &Header) -> String {
    let count = header.source.line_count();
    let run = |run: &Run| {
        let weight = if run.bold { " fw-bold" } else { "" };
        format!("<span class=\"fw-ink-{}{weight}\">{}</span>", run.ink.name(), text(&run.text))
    };
    let line = |number: u32| {
        let (runs, digits) = (highlighted(header, number).runs, count.to_string().len());
        format!(
            "<span class=\"fw-ink-muted\">{number:>digits$}  </span>{}",
            runs.iter().map(run).collect::<String>()
        )
    };
    format!(
        "<pre class=\"fw-listing\">{}</pre>\n",
        (1..=count).map(line).collect::<Vec<_>>().join("&#10;")
    )
}
