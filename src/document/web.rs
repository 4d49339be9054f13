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
    let heading =
        events.iter().position(|event| matches!(event, Event::Start(Tag::Heading { .. })));
    let title = heading.map(|at| heading_text(&events[at..])).unwrap_or_default();
    name_headings(&mut events);
    let mut body = String::new();
    pulldown_cmark::html::push_html(&mut body, events.into_iter());
    renderer.page(
        "page.html",
        &json!({ "title": html::text(if title.is_empty() { stem } else { &title }), "body": body }),
    )
}

/// Gives each heading the id that GitHub would, so that links within the document work.
fn name_headings(events: &mut [Event<'_>]) {
    let mut seen = std::collections::HashMap::<String, u32>::new();
    let mut rest = events;
    while let Some((first, later)) = rest.split_first_mut() {
        if let Event::Start(Tag::Heading { id: id @ None, .. }) = first {
            let name: String = heading_text(later)
                .to_lowercase()
                .replace(' ', "-")
                .chars()
                .filter(|letter| letter.is_alphanumeric() || matches!(letter, '-' | '_'))
                .collect();
            *id = Some(
                match *seen.entry(name.clone()).and_modify(|count| *count += 1).or_default() {
                    0 => name.into(),
                    count => format!("{name}-{count}").into(),
                },
            );
        }
        rest = later;
    }
}

/// The words from the start of `events` to the end of a heading.
fn heading_text(events: &[Event<'_>]) -> String {
    events
        .iter()
        .take_while(|event| !matches!(event, Event::End(TagEnd::Heading(_))))
        .filter_map(|event| {
            if let Event::Text(text) | Event::Code(text) = event { Some(&**text) } else { None }
        })
        .collect()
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
