//! The facts and phrases that the stack shares with other figures of frames and routines.

use serde::Serialize;

use crate::figure::style::Style;

/// The facts of `stack.note`, the small words beside the name of a frame or a routine.
#[derive(Serialize)]
pub struct NoteFacts {
    /// The nesting depth, if it is one that a reader is told.
    pub depth: Option<i32>,
    /// Whether the frame is within the guarded part of a `try`.
    pub in_try: bool,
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
