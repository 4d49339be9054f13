//! The Markdown that pages are made from.

use pulldown_cmark::Options;

/// The extensions of Markdown that mdBook and GitHub have.
///
/// Front matter is left to [`front_matter`](super::front_matter), since the parser would take any
/// text between two rules for it.
pub const EXTENSIONS: Options = Options::ENABLE_TABLES
    .union(Options::ENABLE_FOOTNOTES)
    .union(Options::ENABLE_STRIKETHROUGH)
    .union(Options::ENABLE_TASKLISTS)
    .union(Options::ENABLE_HEADING_ATTRIBUTES)
    .union(Options::ENABLE_DEFINITION_LIST)
    .union(Options::ENABLE_GFM);
