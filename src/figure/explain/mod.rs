//! Sentences that say why, made from the run's own names and numbers.
//!
//! This module gathers the facts and picks the phrase. The words are in `templates/wording/`, and
//! each field of a `…Facts` struct is a variable of their templates.
//!
//! Start at `caption.rs`, which chooses what to say about a moment. To explain a new kind of
//! moment, give it a key and facts in `occasion.rs`. What a statement has done to the heap comes
//! before that, and is chosen in `news.rs`.

mod caption;
mod common;
mod contents;
mod effects;
mod entry;
mod functions;
mod instruction;
mod leak;
mod link;
mod lookup;
mod lookup_wording;
mod misuse;
mod news;
mod nodes;
mod non_local_exit;
mod occasion;
mod p_machine;
mod parameters;
mod relink;
mod unset_read;

pub use caption::{
    caption, deepest, headline, headline_with_lookahead, memory, occasion_caption, slot_restored,
};
pub use common::{is_first_function, title, title_of};
pub use contents::heap_caption;
pub use effects::CallStart;
pub use entry::{flexible, recursion, remembered};
pub use functions::{hiding_variable, is_about_block, telling_copy};
pub use instruction::instruction;
pub use link::link;
pub use lookup::{Lookup, LookupMethod};
pub use news::{has_news, leak_reminder, news, news_line};
pub use occasion::{CopyBackFacts, OccasionFacts, copy_back_facts, occasion};
pub use parameters::{closure_made, is_temporary, new_closures, passing};
pub use relink::is_stored_through_address;
