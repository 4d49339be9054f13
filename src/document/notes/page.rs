//! The values that `templates/notes.md` prints. Every string is Markdown.

use serde::Serialize;

#[derive(Serialize)]
pub struct Page {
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

#[derive(Serialize)]
pub struct Section {
    pub heading: String,
    pub paragraphs: Vec<String>,
    pub parts: Vec<Part>,
}

#[derive(Default, Serialize)]
pub struct Part {
    pub heading: Option<String>,
    pub paragraphs: Vec<String>,
    pub figure: Option<Image>,
    /// A listing or a table.
    pub block: Option<String>,
    /// If there is one, the block is folded away under it. This is HTML.
    pub summary: Option<String>,
}

#[derive(Serialize)]
pub struct Image {
    pub title: String,
    pub path: String,
}
