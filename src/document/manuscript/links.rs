//! The links that lead to a place within their own page.

use std::collections::HashSet;

use pulldown_cmark::{Event, Tag};

use super::{Item, Piece};
use crate::document::images::percent_decoded;
use crate::document::math::arguments_of;
use crate::document::warning_at;
use crate::source::Diagnostic;

impl Item {
    /// The id that it leads to, if it is a link within the page.
    pub fn link_target(&self) -> Option<String> {
        let address = match &self.piece {
            Piece::Markdown(Event::Start(Tag::Link { dest_url, .. })) => dest_url,
            Piece::Tag(tag) if tag.name == "a" => tag.attribute("href")?,
            _ => return None,
        };
        address.strip_prefix('#').map(percent_decoded)
    }

    /// The ids by which links can lead to it.
    fn ids(&self) -> Vec<&str> {
        match &self.piece {
            Piece::Markdown(Event::Start(
                Tag::Heading { id: Some(id), .. } | Tag::FootnoteDefinition(id),
            )) => vec![id],
            Piece::Tag(tag) => ["id", "name"].iter().filter_map(|key| tag.attribute(key)).collect(),
            Piece::Raw { text, .. } => {
                let in_html =
                    text.split(" id=\"").skip(1).filter_map(|rest| rest.split('"').next());
                in_html.chain(arguments_of(r"\hypertarget", text)).collect()
            }
            _ => Vec::new(),
        }
    }
}

/// A warning for each link among `items` to an id that none of them has.
pub fn warnings(items: &[Item]) -> Vec<Diagnostic> {
    // A browser takes these two for the top of the page.
    let ids: HashSet<&str> = items.iter().flat_map(Item::ids).chain(["", "top"]).collect();

    let warn = |item: &Item| {
        let target = item.link_target().filter(|target| !ids.contains(target.as_str()))?;
        let message = format!("the link to #{target} leads nowhere in this page");
        let hint = "link to a heading, in lower case with hyphens, or to the label of a block";
        Some(warning_at(&item.range, message).hint(hint))
    };
    items.iter().filter_map(warn).collect()
}
