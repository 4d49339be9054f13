//! Markdown as one page of HTML that needs no other file.

use base64::Engine;
use pulldown_cmark::{Event, Parser, Tag, TagEnd};
use serde_json::json;

use super::blocks::EXTENSIONS;
use crate::render::{Renderer, html};
use crate::source::Diagnostic;

/// `read` gives the bytes of an image of the author's, by its relative path. The title is the first
/// heading, or else `stem`.
pub fn page(
    markdown: &str,
    stem: &str,
    read: &mut dyn FnMut(&str) -> Option<Vec<u8>>,
    renderer: &Renderer,
) -> Result<String, Diagnostic> {
    let mut events: Vec<Event<'_>> =
        Parser::new_ext(markdown.trim_start_matches('\u{feff}'), EXTENSIONS).collect();
    for event in &mut events {
        if let Event::Start(Tag::Image { dest_url, .. }) = event
            && let Some(kind) = media_type(dest_url)
            && let Some(bytes) = read(&dest_url.replace("%20", " "))
        {
            *dest_url = format!(
                "data:image/{kind};base64,{}",
                base64::prelude::BASE64_STANDARD.encode(bytes)
            )
            .into();
        }
    }
    let heading = events
        .iter()
        .skip_while(|event| !matches!(event, Event::Start(Tag::Heading { .. })))
        .take_while(|event| !matches!(event, Event::End(TagEnd::Heading(_))));
    let title: String = heading
        .filter_map(|event| {
            if let Event::Text(text) | Event::Code(text) = event { Some(&**text) } else { None }
        })
        .collect();
    let mut body = String::new();
    pulldown_cmark::html::push_html(&mut body, events.into_iter());
    renderer.page(
        "page.html",
        &json!({ "title": html::text(if title.is_empty() { stem } else { &title }), "body": body }),
    )
}

/// The kind of image that `address` names, if it is a local file.
fn media_type(address: &str) -> Option<&'static str> {
    let (_, extension) =
        address.rsplit_once('.').filter(|_| !address.contains(':') && !address.starts_with('/'))?;
    let kinds = [
        ("png", "png"),
        ("jpg", "jpeg"),
        ("jpeg", "jpeg"),
        ("gif", "gif"),
        ("webp", "webp"),
        ("svg", "svg+xml"),
    ];
    kinds.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(extension)).map(|(_, kind)| kind)
}
