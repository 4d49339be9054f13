//! The facts and phrases that the stack shares with other figures of frames and routines.

use serde::Serialize;

use crate::figure::prose::shorten;
use crate::figure::style::Style;
use crate::trace::{Departure, Header, HeapBlock, Owner, RoutineId, State};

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
    /// For a frame, the name of its routine and the line in which it went, if those are known.
    routine: Option<String>,
    line: Option<u32>,
}

/// The words for what a dangling pointer points to: `owner`, a frame or a block that is gone.
pub fn vanished(state: &State<'_>, style: &Style<'_>, owner: Owner) -> String {
    let heir = owner.block().and_then(|id| state.heir_of(id));
    let departure = departure_of(state, owner);
    let facts = VanishedFacts {
        routine: departure.map(|it| state.header.shown_name(it.routine).to_owned()),
        line: departure.map(|it| it.line),
        block: owner.block().map(|id| state.header.block_name(id)),
        heir: heir.map(|id| state.header.block_name(id)),
    };
    style.text("stack.vanished", facts)
}

/// How the frame `owner` went, in a language whose programs take the addresses of variables.
pub fn departure_of(state: &State<'_>, owner: Owner) -> Option<Departure> {
    let departed = state.departed(owner.frame()?)?;
    state.header.notation.writes_addresses().then_some(departed.departure)
}
