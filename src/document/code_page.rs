//! Markdown that is to be written in a legacy code page. A character that the code page lacks
//! becomes a numbered reference, which Markdown reads in prose but not everywhere.

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag};

use super::commonmark::EXTENSIONS;
use super::draft::{Draft, Edit};
use super::{Written, warning_at};
use crate::source::Verbatim;

/// `markdown` with the paths of its images percent-encoded where the encoding of `document` lacks
/// a character, and a warning for each piece of code in which it lacks one.
pub fn adapt(markdown: &str, document: &Verbatim) -> Written {
    let mut written = Written::default();
    if document.can_encode(markdown) {
        written.text = markdown.to_owned();
        return written;
    }

    let is_lacking = |ch: char| !ch.is_ascii() && !document.can_encode(&ch.to_string());
    let mut edits = Vec::new();
    for (event, range) in Parser::new_ext(markdown, EXTENSIONS).into_offset_iter() {
        let source = &markdown[range.clone()];
        match event {
            // This is what an admonition of MkDocs holds, which is code only if it has backticks.
            Event::Start(Tag::CodeBlock(CodeBlockKind::Indented)) if !source.contains('`') => {}
            Event::Code(_) | Event::Start(Tag::CodeBlock(_)) => {
                let Some(ch) = source.chars().find(|&ch| is_lacking(ch)) else { continue };
                let message = format!(
                    "{} lacks characters of this block's code, so {ch} is shown as &#{};",
                    document.encoding_name(),
                    u32::from(ch)
                );
                let warning = warning_at(&range, message).hint("save the document as UTF-8");
                written.warnings.push(warning);
            }
            Event::Start(Tag::Image { dest_url, .. }) if dest_url.contains(is_lacking) => {
                let Some(offset) = source.rfind(&*dest_url) else { continue };
                let start = range.start + offset;
                edits
                    .push(Edit { range: start..start + dest_url.len(), text: in_ascii(&dest_url) });
            }
            _ => {}
        }
    }

    edits.sort_by_key(|edit| edit.range.start);
    written.text = Draft::new(markdown).edited(edits).into_text();
    written
}

/// `path` with each byte beyond ASCII percent-encoded.
fn in_ascii(path: &str) -> String {
    let encode =
        |byte: u8| if byte.is_ascii() { char::from(byte).into() } else { format!("%{byte:02X}") };
    path.bytes().map(encode).collect()
}
