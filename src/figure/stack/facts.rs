//! The facts and phrases that the stack shares with other figures of frames and routines.

use serde::Serialize;

use crate::figure::prose::shorten;
use crate::figure::style::Style;
use crate::trace::{BlockId, Header, HeapBlock, Owner, RoutineId, State};

/// The facts of `stack.note`, the small words beside the name of a frame or a routine.
#[derive(Serialize)]
pub struct NoteFacts {
    /// The nesting depth, if it is one that a reader is told.
    pub depth: Option<i32>,
    /// Whether the frame is within the guarded part of a `try`.
    pub in_try: bool,
}

/// The facts of a phrase that names an inner block, which a reader knows by its lines.
#[derive(Clone, Serialize)]
pub struct BlockLines {
    first: u32,
    last: u32,
}

impl BlockLines {
    pub fn new(header: &Header, block: RoutineId) -> Self {
        let (first, last) = header.body_lines(block);
        Self { first, last }
    }
}

/// What an inner block is called, such as `block in lines 4–6`.
pub fn block_label(header: &Header, style: &Style<'_>, block: RoutineId) -> String {
    style.text("stack.inner-block", BlockLines::new(header, block))
}

/// What the code of `routine` is called, as in the heading of a listing.
pub fn code_label(header: &Header, style: &Style<'_>, routine: RoutineId) -> String {
    if header.is_inner_block(routine) {
        format!("{}, {}", header.shown_name(routine), block_label(header, style, routine))
    } else {
        header.shown_name(routine).to_owned()
    }
}

/// What `routine` is called as the place where a variable is declared.
pub fn scope_label(header: &Header, style: &Style<'_>, routine: RoutineId) -> String {
    if header.is_startup(routine) {
        style.word("names.global")
    } else if header.is_inner_block(routine) {
        block_label(header, style, routine)
    } else {
        header[routine].name.clone()
    }
}

/// The facts of `display.slot`.
#[derive(Serialize)]
struct SlotLabelFacts {
    /// The slot's number, which is the depth that it serves.
    slot: i32,
}

/// What the display's slot for `depth` is called, such as `d[2]`.
pub fn slot_label(style: &Style<'_>, depth: i32) -> String {
    style.text("display.slot", SlotLabelFacts { slot: depth })
}

/// The facts of `stack.block-note`.
#[derive(Serialize)]
struct BlockNoteFacts {
    #[serde(rename = "type")]
    type_name: String,
    /// Whether no chain of pointers leads to the block.
    is_leaked: bool,
}

/// The words that follow the name of a `block` on the heap: its type, and whether it has leaked.
pub fn block_note(
    state: &State<'_>,
    style: &Style<'_>,
    block: &HeapBlock,
    is_leaked: bool,
) -> String {
    const MAX_TYPE_LENGTH: usize = 30;

    let type_name = shorten(&state.header.types[block.ty].name, MAX_TYPE_LENGTH);
    style.text("stack.block-note", BlockNoteFacts { type_name, is_leaked })
}

/// The facts of `stack.vanished`.
#[derive(Serialize)]
struct VanishedFacts {
    /// The name of the heap block that is gone. There is none if it was a frame.
    block: Option<String>,
    /// The name of the block that now has its cells.
    heir: Option<String>,
}

/// The words for what a dangling pointer points to: `owner`, a frame or a block that is gone.
pub fn vanished(state: &State<'_>, style: &Style<'_>, owner: Owner) -> String {
    let heir = owner.block().and_then(|id| heir_of(state, id));
    let facts = VanishedFacts {
        block: owner.block().map(|id| state.header.block_name(id)),
        heir: heir.map(|id| state.header.block_name(id)),
    };
    style.text("stack.vanished", facts)
}

/// The heap block that has been given the cells of `disposed`, if any is known to have.
pub fn heir_of(state: &State<'_>, disposed: BlockId) -> Option<BlockId> {
    let (_, old) = state.disposed.iter().find(|(id, _)| *id == disposed)?;
    let (heir, _) = state.blocks.iter().find(|(_, block)| block.address == old.address)?;
    Some(*heir)
}
