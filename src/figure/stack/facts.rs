//! The facts and phrases that the stack shares with other figures of frames and routines.

use serde::Serialize;

use crate::figure::style::Style;
use crate::trace::{Header, RoutineId};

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
