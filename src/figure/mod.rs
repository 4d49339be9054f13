//! From the state of the machine to a scene of boxes, text and arrows.
//!
//! Each kind of figure is a [`Painter`](painter::Painter): it watches a replay, takes what it needs at its moments,
//! and lays its drawings out together so that they hold still. No word is written here; every one
//! is asked of a [`Wording`].
//!
//! To add a kind, start at `kind.rs`. To follow one figure from a run to a picture, read
//! `painter.rs`, which drives the replay, then `drawing/`, which adds the legend and the caption,
//! and `scene/`, which is what the renderers get.

mod code;
mod column;
mod compare;
mod display;
mod drawing;
mod expansion;
pub mod explain;
mod flow;
mod frame;
mod heap;
mod kind;
mod link;
mod measure;
mod names;
mod output;
mod painter;
mod prose;
pub mod scene;
mod scopes;
mod sequence;
mod sheet;
mod slide;
mod source;
mod stack;
mod style;
mod table;
mod tree;

pub use compare::{ComparedVariant, compare};
pub use drawing::{Figure, TextForm};
pub use flow::routine_with_most_tests;
pub use kind::Kind;
pub use measure::{exact_width, has_glyph};
pub use painter::{Job, paint};
pub use prose::{CountFacts, Prose, ProsePiece, Wording, expand_tabs, shorten};
pub use sequence::Narrator;
pub use sheet::BLANK_TEXT;
pub use slide::{Remark, loose_panes, slides};
pub use source::highlighted;
pub use stack::facts::{BlockLines, scope_label};
pub use style::Style;
