//! Pandoc's tree of a document, as a filter gets it: finding blocks in it, and making what takes
//! their place.
//!
//! Start at [`replace_blocks`]. The document is walked as plain JSON, so that whatever this does not
//! know passes through. `from_markdown.rs` turns the Markdown of a replacement into the nodes of
//! `ast.rs`, and `target.rs` says what each output format needs.

pub mod ast;
mod from_markdown;
mod metadata;
pub mod preamble;
mod recognize;
mod target;

use serde_json::Value as Json;

pub use from_markdown::blocks_of;
pub use metadata::settings_in;
pub use recognize::Candidate;
pub use target::{Family, Storage, Target};

use crate::render::markdown;

/// The language of a fenced block that holds one node of pandoc's tree, as JSON.
const RAW_NODE: &str = "{=json}";

/// A block of Markdown that [`blocks_of`] turns back into `node`.
pub fn raw_block(node: &ast::Block) -> String {
    markdown::code_block(RAW_NODE, &format!("{}\n", node.to_json()))
}

/// Walks `node` in reading order, and gives `replace` each block that is ours or was meant to be.
/// The nodes that it returns take the block's place, unless it returns `None`.
pub fn replace_blocks(node: &mut Json, replace: &mut dyn FnMut(Candidate) -> Option<Vec<Json>>) {
    match node {
        Json::Array(items) => {
            let mut kept = Vec::new();
            for item in std::mem::take(items).into_iter().flat_map(recognize::split_paragraph) {
                visit(item, &mut kept, replace);
            }
            *items = kept;
        }
        Json::Object(fields) => {
            for field in fields.values_mut() {
                replace_blocks(field, replace);
            }
        }
        _ => {}
    }
}

/// Adds `item`, or what takes its place, to the items of its array that have been `kept` so far.
fn visit(
    mut item: Json,
    kept: &mut Vec<Json>,
    replace: &mut dyn FnMut(Candidate) -> Option<Vec<Json>>,
) {
    match Candidate::of(&item, kept.last()).and_then(&mut *replace) {
        Some(nodes) => kept.extend(nodes),
        None => {
            replace_blocks(&mut item, replace);
            kept.push(item);
        }
    }
}
