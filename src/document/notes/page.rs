//! The values that `templates/notes.md` prints. Every string is Markdown.

use serde::Serialize;

use crate::document::gallery::ImageLink;

/// The notes, with their sections in order. A section that has nothing to show is `None`.
#[derive(Serialize)]
pub struct NotesPage {
    pub title: String,
    pub introduction: String,
    pub program: Section,
    pub nesting: Option<Section>,
    pub records: Section,
    pub code: Option<Section>,
    pub flow: Option<Section>,
    pub link: Option<Section>,
    pub tree: Option<Section>,
    pub sequences: Option<Section>,
    pub moments: Section,
    pub expansion: Option<Section>,
    pub display: Option<Section>,
    pub log: Option<Section>,
    pub output: Section,
}

/// A section: its heading, any opening paragraphs, and its parts.
#[derive(Serialize)]
pub struct Section {
    pub heading: String,
    pub paragraphs: Vec<String>,
    pub parts: Vec<Subsection>,
}

/// A part of a section: some words, with a figure or a block.
#[derive(Default, Serialize)]
pub struct Subsection {
    pub heading: Option<String>,
    pub paragraphs: Vec<String>,
    pub figure: Option<ImageLink>,
    /// A listing, a table, or a picture that is no link to a file.
    pub block: Option<String>,
    /// If there is one, the block is folded away under it. This is HTML.
    pub summary: Option<String>,
}
