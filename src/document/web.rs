//! Markdown as one page of HTML that needs no other file.

use std::collections::HashMap;

use base64::prelude::{BASE64_STANDARD, Engine};
use pulldown_cmark::html::push_html;
use pulldown_cmark::{Event, Parser, Tag, TagEnd};
use serde::Serialize;

use super::commonmark::EXTENSIONS;
use crate::render::{Renderer, html};
use crate::source::Diagnostic;

/// The values that `templates/page.html` prints. Both are HTML.
#[derive(Serialize)]
struct WebPage {
    title: String,
    body: String,
}

/// Makes the page. `read` gives the bytes of an image of the author's, by its relative path. The
/// title is the first heading, or else `stem`.
pub fn page(
    markdown: &str,
    stem: &str,
    read: &mut dyn FnMut(&str) -> Option<Vec<u8>>,
    renderer: &Renderer,
) -> Result<String, Diagnostic> {
    let markdown = markdown.trim_start_matches('\u{feff}');
    let mut events: Vec<Event<'_>> = Parser::new_ext(markdown, EXTENSIONS).collect();
    embed_images(&mut events, read);
    add_heading_ids(&mut events);

    let title = match first_heading(&events) {
        Some(heading) if !heading.is_empty() => html::text(&heading),
        _ => html::text(stem),
    };

    let mut body = String::new();
    push_html(&mut body, events.into_iter());
    renderer.page("page.html", &WebPage { title, body })
}

/// Turns the address of each local image that can be read into a data URL.
fn embed_images(events: &mut [Event<'_>], read: &mut dyn FnMut(&str) -> Option<Vec<u8>>) {
    for event in events {
        if let Event::Start(Tag::Image { dest_url, .. }) = event
            && let Some(subtype) = image_subtype(dest_url)
            && let Some(bytes) = read(&dest_url.replace("%20", " "))
        {
            let data = BASE64_STANDARD.encode(bytes);
            *dest_url = format!("data:image/{subtype};base64,{data}").into();
        }
    }
}

/// Gives each heading the id that GitHub would, so that links within the document work. An id that
/// the author has given stays.
fn add_heading_ids(events: &mut [Event<'_>]) {
    let mut uses: HashMap<String, u32> = HashMap::new();
    let mut rest = events;

    while let Some((event, later)) = rest.split_first_mut() {
        if let Event::Start(Tag::Heading { id, .. }) = event
            && id.is_none()
        {
            let slug = slug(&heading_text(later));
            let earlier_uses = uses.entry(slug.clone()).or_default();
            let unique = if *earlier_uses == 0 { slug } else { format!("{slug}-{earlier_uses}") };
            *earlier_uses += 1;
            *id = Some(unique.into());
        }
        rest = later;
    }
}

/// A heading in lower case, with hyphens for spaces and no other punctuation.
fn slug(heading: &str) -> String {
    let mut slug = heading.to_lowercase().replace(' ', "-");
    slug.retain(|ch| ch.is_alphanumeric() || matches!(ch, '-' | '_'));
    slug
}

fn first_heading(events: &[Event<'_>]) -> Option<String> {
    let start =
        events.iter().position(|event| matches!(event, Event::Start(Tag::Heading { .. })))?;
    Some(heading_text(&events[start..]))
}

/// The words from the start of `events` to the end of a heading.
fn heading_text(events: &[Event<'_>]) -> String {
    let mut words = String::new();
    for event in events {
        match event {
            Event::Text(text) | Event::Code(text) => words += text,
            Event::End(TagEnd::Heading(_)) => break,
            _ => {}
        }
    }
    words
}

/// What follows `image/` in the media type of `address`, if that is a relative path to an image.
fn image_subtype(address: &str) -> Option<&'static str> {
    if address.contains(':') || address.starts_with('/') {
        return None;
    }

    let (_, extension) = address.rsplit_once('.')?;
    match extension.to_ascii_lowercase().as_str() {
        "png" => Some("png"),
        "jpg" | "jpeg" => Some("jpeg"),
        "gif" => Some("gif"),
        "webp" => Some("webp"),
        "svg" => Some("svg+xml"),
        _ => None,
    }
}
