//! Escapes text for SVG and HTML.

use std::io::{self, Write};

/// What stands for `ch` in XML, if it cannot stand for itself.
fn replacement(ch: char) -> Option<&'static str> {
    match ch {
        '&' => Some("&amp;"),
        '<' => Some("&lt;"),
        '>' => Some("&gt;"),
        '"' => Some("&quot;"),
        // mdBook and other site builders act on `{{`.
        '{' => Some("&#123;"),
        '\n' | '\t' => Some(" "),
        // XML forbids these, even as entities.
        '\0'..' ' | '\u{fffe}' | '\u{ffff}' => Some("\u{fffd}"),
        _ => None,
    }
}

/// Appends `text` to `out`, escaped for an element or an attribute.
pub fn push_escaped(out: &mut String, text: &str) {
    // Text between two escaped characters is copied in one go.
    let mut copied = 0;
    for (index, ch) in text.char_indices() {
        if let Some(replacement) = replacement(ch) {
            out.push_str(&text[copied..index]);
            out.push_str(replacement);
            copied = index + ch.len_utf8();
        }
    }
    out.push_str(&text[copied..]);
}

/// Writes `text`, escaped for an element or an attribute. Tera calls this for each value.
pub fn write_escaped(text: &str, out: &mut dyn Write) -> io::Result<()> {
    if !text.contains(|ch| replacement(ch).is_some()) {
        return out.write_all(text.as_bytes());
    }

    let mut escaped = String::new();
    push_escaped(&mut escaped, text);
    out.write_all(escaped.as_bytes())
}
