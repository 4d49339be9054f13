//! Reads an author's Markdown into the items that both kinds of page are written from, so that HTML
//! and LaTeX agree on what is text, what is markup and what is mathematics.
//!
//! Start at [`Manuscript::read`]. `mask.rs` first hides from the Markdown parser what it would
//! damage. `reader.rs` then turns the parser's events into items, and `dropped.rs` warns of the
//! words that are in none of them. `links.rs` warns of links that lead nowhere.

mod attributes;
mod comments;
mod dashes;
mod dropped;
mod formulas;
mod links;
mod markup;
mod mask;
mod reader;
mod title;

use std::collections::HashMap;
use std::ops::Range;

use pulldown_cmark::{Event, Options, Tag, TagEnd};

use super::front_matter::FrontMatter;
use super::gallery::Medium;
use super::math::Formula;
use crate::source::Diagnostic;
pub use comments::without_comments;
pub use markup::{HtmlTag, decode_entities};
pub use title::{TITLE_CLASS, field_class, with_title_as_text};

/// One step through a document.
#[derive(Clone)]
pub enum Piece {
    /// An event of the Markdown parser, but never HTML or an image.
    Markdown(Event<'static>),
    /// A tag of HTML. An image in Markdown's own syntax becomes one too.
    Tag(HtmlTag),
    /// Text within a block of HTML, with its entities as they were typed.
    HtmlText(String),
    /// A comment of HTML, with its `<!--` and `-->`.
    Comment(String),
    Formula(Formula),
    /// Text that is meant for one output format, as pandoc's `{=latex}` marks it.
    Raw {
        format: String,
        text: String,
    },
}

/// A piece, and its bytes in the Markdown.
#[derive(Clone)]
pub struct Item {
    pub piece: Piece,
    pub range: Range<usize>,
}

/// A document that has been read.
pub struct Manuscript<'t> {
    pub markdown: &'t str,
    pub front_matter: FrontMatter,
    /// The title and the other fields of the front matter, then the text.
    pub items: Vec<Item>,
    /// Their spans lie in `markdown`.
    pub warnings: Vec<Diagnostic>,
}

impl<'t> Manuscript<'t> {
    /// Reads `markdown`, for a page in `medium`.
    pub fn read(markdown: &'t str, medium: Medium) -> Self {
        // Print has curly quotes and long dashes.
        let extra = if medium == Medium::Latex {
            Options::ENABLE_SMART_PUNCTUATION
        } else {
            Options::empty()
        };

        let front_matter = FrontMatter::read(markdown);
        let text = markdown[front_matter.length..].trim_start_matches('\u{feff}');
        let (body, dropped) = reader::read(markdown, markdown.len() - text.len(), extra);

        let mut items = title::before(body, &front_matter, extra);
        add_heading_ids(&mut items);

        let mut warnings = front_matter.warnings();
        warnings.extend(dropped);
        // In Markdown it is for another tool to say which ids there are.
        if medium != Medium::Markdown {
            warnings.extend(links::warnings(&items));
        }
        Self { markdown, front_matter, items, warnings }
    }

    /// The title as plain text: that of the front matter, or else the first heading.
    pub fn title(&self) -> Option<String> {
        let start = self.items.iter().position(Item::starts_heading)?;
        Some(heading_text(&self.items[start..])).filter(|title| !title.is_empty())
    }

    /// The authors that the front matter names, as plain text.
    pub fn authors(&self) -> String {
        title::authors(&self.front_matter)
    }
}

impl Item {
    fn starts_heading(&self) -> bool {
        matches!(self.piece, Piece::Markdown(Event::Start(Tag::Heading { .. })))
    }

    fn ends_heading(&self) -> bool {
        matches!(self.piece, Piece::Markdown(Event::End(TagEnd::Heading(_))))
    }
}

/// The words of `items`, without their markup.
fn plain_text(items: &[Item]) -> String {
    let mut words = String::new();
    for item in items {
        match &item.piece {
            Piece::Markdown(Event::Text(text) | Event::Code(text)) => words += text,
            Piece::Markdown(Event::SoftBreak | Event::HardBreak) => words.push(' '),
            Piece::Formula(formula) => words += &formula.tex,
            Piece::Tag(tag) if tag.name == "br" => words.push(' '),
            Piece::Tag(tag) => words += tag.attribute("alt").unwrap_or_default(),
            _ => {}
        }
    }
    words.trim().to_owned()
}

/// The words from the start of `items` to the end of a heading.
fn heading_text(items: &[Item]) -> String {
    let end = items.iter().position(Item::ends_heading).unwrap_or(items.len());
    plain_text(&items[..end])
}

/// Gives each heading the id that GitHub would, so that links within the document work. An id that
/// the author has given stays.
fn add_heading_ids(items: &mut [Item]) {
    let mut uses: HashMap<String, u32> = HashMap::new();
    let mut rest = items;

    while let Some((item, later)) = rest.split_first_mut() {
        if let Piece::Markdown(Event::Start(Tag::Heading { id, .. })) = &mut item.piece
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
