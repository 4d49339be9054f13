//! What a document shows of the tool that will read it.

use super::heading::Spelling;
use super::lines::Lines;
use super::{FencedBlock, containers};
use crate::document::front_matter::FrontMatter;
use crate::settings::Flavour;

/// Keys of front matter that only pandoc, Quarto and R Markdown read.
const PANDOC_KEYS: &[&str] = &[
    "aspectratio",
    "classoption",
    "colortheme",
    "documentclass",
    "fontsize",
    "fonttheme",
    "format",
    "geometry",
    "header-includes",
    "institute",
    "mainfont",
    "output",
    "papersize",
];
/// The elements of HTML that people put around a block.
const WRAPPERS: &[&str] = &["center", "details", "div", "figure", "section"];

/// The tool that a document is written for, as far as its text shows.
pub fn guess(document: &str, blocks: &[FencedBlock]) -> Flavour {
    let has_spelling = |spelling| {
        blocks.iter().flat_map(|block| &block.heading).any(|heading| heading.spelling == spelling)
    };

    let front_matter = FrontMatter::read(document);
    let has_pandoc_key = PANDOC_KEYS.iter().any(|key| front_matter.has_key(key));

    if containers::has_mkdocs_container(&Lines::new(document)) {
        Flavour::Mkdocs
    } else if has_pandoc_key || has_spelling(Spelling::Attributes) {
        Flavour::Pandoc
    } else if has_spelling(Spelling::Directive) {
        Flavour::Myst
    } else {
        Flavour::Common
    }
}

/// The elements of HTML that are open around a line. MkDocs reads Markdown within one only if it has
/// the attribute `markdown`.
#[derive(Default)]
pub struct Wrappers {
    /// For each, from the outermost, whether it has that attribute.
    has_markdown: Vec<bool>,
}

impl Wrappers {
    /// Takes in the next line of `html`.
    pub fn follow(&mut self, html: &str) {
        for after_bracket in html.split('<').skip(1) {
            let tag = after_bracket.split('>').next().unwrap_or(after_bracket);
            let name = tag.split_whitespace().next().unwrap_or(tag);

            if name.strip_prefix('/').is_some_and(|name| WRAPPERS.contains(&name)) {
                self.has_markdown.pop();
            } else if WRAPPERS.contains(&name) {
                self.has_markdown.push(tag.contains("markdown"));
            }
        }
    }

    /// Whether MkDocs would take Markdown here for plain text.
    pub fn hide_markdown(&self) -> bool {
        self.has_markdown.contains(&false)
    }
}
