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
mod slides;
mod target;

use serde_json::Value as Json;

pub use from_markdown::blocks_of;
pub use metadata::settings_in;
pub use recognize::Candidate;
pub use slides::share_out;
pub use target::{Family, Storage, Target};

use crate::render::markdown;

/// The language of a fenced block that holds one node of pandoc's tree, as JSON.
const RAW_NODE: &str = "{=json}";

/// The attribute in which a picture on a slide has its height in pixels, for [`share_out`].
pub const HEIGHT_ATTRIBUTE: &str = "data-height";

/// Where a node stands in its document.
#[derive(Clone, Copy)]
pub struct Place<'p> {
    /// The nodes before it in the same list, as they now are.
    pub before: &'p [Json],
    /// The nodes after it, as the author wrote them.
    pub after: &'p [Json],
    /// Whether it lies in no other block.
    pub is_top_level: bool,
}

/// Gives the nodes that take the place of a candidate, or `None` to leave it as it is.
pub type Replace<'r> = dyn FnMut(Candidate, Place<'_>) -> Option<Vec<Json>> + 'r;

/// A block of Markdown that [`blocks_of`] turns back into `node`.
pub fn raw_block(node: &ast::Block) -> String {
    markdown::code_block(RAW_NODE, &format!("{}\n", node.to_json()))
}

/// Walks the `blocks` of a document in reading order, and gives `replace` each that is ours or was
/// meant to be.
pub fn replace_blocks(blocks: &mut Json, replace: &mut Replace<'_>) {
    walk(blocks, true, replace);
}

fn walk(node: &mut Json, is_top_level: bool, replace: &mut Replace<'_>) {
    match node {
        Json::Array(items) => {
            let mut kept = Vec::new();
            let pieces = std::mem::take(items).into_iter().flat_map(recognize::split_paragraph);
            let mut rest = pieces.collect::<Vec<_>>().into_iter();

            while let Some(mut item) = rest.next() {
                let place = Place { before: &kept, after: rest.as_slice(), is_top_level };
                match Candidate::of(&item, kept.last()).and_then(|found| replace(found, place)) {
                    Some(nodes) => kept.extend(nodes),
                    None => {
                        walk(&mut item, false, replace);
                        kept.push(item);
                    }
                }
            }
            *items = kept;
        }
        Json::Object(fields) => {
            for field in fields.values_mut() {
                walk(field, false, replace);
            }
        }
        _ => {}
    }
}
