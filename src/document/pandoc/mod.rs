//! Pandoc's tree of a document, as a filter gets it: finding blocks in it, and making what takes
//! their place.
//!
//! Start at [`replace_blocks`]. The document is walked as plain JSON, so that whatever this does not
//! know passes through. `from_markdown.rs` turns the Markdown of a replacement into the nodes of
//! `ast.rs`, and `target.rs` says what each output format needs. `slides.rs` shares a tall replacement
//! among slides.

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

/// The class of our listings. They have numbers in their lines, which a highlighter would take for code.
const LISTING_CLASS: &str = "text";

/// The attribute in which a picture on a slide has its height in pixels, for [`share_out`].
pub const HEIGHT_ATTRIBUTE: &str = "data-height";

/// Where a node stands in its document.
#[derive(Clone, Copy)]
pub struct Place<'p> {
    /// The nodes before it in the same list, as they now are.
    pub before: &'p [Json],
    /// The nodes after it, as the author wrote them.
    pub after: &'p [Json],
    pub nesting: Nesting,
}

/// What a node lies within.
#[derive(Clone, Copy, PartialEq)]
pub enum Nesting {
    TopLevel,
    /// A column of a slide, which has this share of its width.
    Column(f32),
    /// A list, a quote or another div.
    Other,
}

impl Nesting {
    /// The nesting of what lies in `block`, which has this one.
    fn within(self, block: &Json) -> Self {
        const USUAL_SHARE: f32 = 0.5;

        let [_, classes, values] = [0, 1, 2].map(|field| &block["c"][0][field]);
        match block["t"].as_str() {
            None => self,
            Some("Div") if classes[0] == "column" => {
                let width = values.as_array().into_iter().flatten().find(|pair| pair[0] == "width");
                let percent =
                    width.and_then(|pair| pair[1].as_str()?.strip_suffix('%')?.parse().ok());
                let percent = percent.filter(|percent: &f32| (1.0..=100.0).contains(percent));
                Self::Column(percent.map_or(USUAL_SHARE, |percent| percent / 100.0))
            }
            Some(_) => Self::Other,
        }
    }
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
    walk(blocks, Nesting::TopLevel, replace);
}

fn walk(node: &mut Json, nesting: Nesting, replace: &mut Replace<'_>) {
    match node {
        Json::Array(items) => {
            let mut kept = Vec::new();
            let pieces = std::mem::take(items).into_iter().flat_map(recognize::split_paragraph);
            let mut rest = pieces.collect::<Vec<_>>().into_iter();

            while let Some(mut item) = rest.next() {
                let place = Place { before: &kept, after: rest.as_slice(), nesting };
                match Candidate::of(&item, kept.last()).and_then(|found| replace(found, place)) {
                    Some(nodes) => kept.extend(nodes),
                    None => {
                        let inner = nesting.within(&item);
                        walk(&mut item, inner, replace);
                        kept.push(item);
                    }
                }
            }
            *items = kept;
        }
        Json::Object(fields) => {
            for field in fields.values_mut() {
                walk(field, nesting, replace);
            }
        }
        _ => {}
    }
}
