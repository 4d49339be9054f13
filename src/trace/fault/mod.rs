//! Run-time errors. `message.rs` words each, and `report.rs` makes its event and its diagnostic.

mod message;
mod report;

pub use report::ActiveCall;

use serde::{Deserialize, Serialize};

use super::{BlockId, Value};

/// Why a run was stopped.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Fault {
    DivisionByZero,
    /// A result beyond what the machine's numbers hold.
    Overflow,
    // A trace does not tell the next three from the two above. Only a handler in the program can.
    /// A division of reals by zero. It is undefined if the dividend is zero too.
    #[serde(rename = "division-by-zero", skip_deserializing)]
    RealDivisionByZero {
        #[serde(skip)]
        is_undefined: bool,
    },
    #[serde(rename = "overflow", skip_deserializing)]
    RealOverflow,
    /// A real is rounded, and is too large for an integer.
    #[serde(rename = "overflow", skip_deserializing)]
    IntegerPartOverflow,
    /// A value that does not fit the type that is to hold it.
    Range {
        value: String,
        target: String,
        range: String,
    },
    /// A subscript outside the bounds of its array.
    Index {
        value: String,
        array: String,
        range: String,
    },
    /// A standard function was given a number for which it has no value.
    Domain {
        function: String,
        value: String,
    },
    /// The input does not have a value of the type that is read.
    BadInput {
        found: String,
        wanted: String,
    },
    /// A pointer that is nil or unassigned was followed.
    Nil,
    /// A pointer to a block that has been disposed of.
    DanglingPointer {
        #[serde(default, skip_serializing_if = "Option::is_none")]
        block: Option<BlockId>,
        /// The line that disposed of it.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        freed_at: Option<u32>,
    },
    /// A closure whose environment was in a frame that has returned.
    DanglingClosure {
        routine: String,
        enclosing: String,
    },
    /// Under static allocation, a routine was called while it was active.
    Recursion {
        cycle: Vec<String>,
    },
    /// Under shallow binding or for a `goto`, no frame of the enclosing routine was found.
    NoFrame {
        routine: String,
    },
    /// Under dynamic scope, no frame has declared this name.
    Unbound {
        name: String,
    },
    /// Under dynamic scope, the name that was found has another type than its use needs.
    TypeClash {
        name: String,
        owner: String,
        found: String,
        wanted: String,
    },
    /// An assignment to a parameter whose thunk gives a value, not a variable.
    NotVariable {
        parameter: String,
        argument: String,
    },
    /// An exception that no handler catches.
    Unhandled {
        class: String,
        text: String,
    },
    /// The run has executed too many instructions.
    MaxSteps {
        limit: u64,
    },
    /// A call of `routine` would make too many frames.
    MaxDepth {
        limit: u64,
        routine: String,
    },
    /// The run needs too much memory.
    MaxCells {
        limit: u64,
    },
    /// The run has printed too much.
    MaxText {
        limit: u64,
    },
    /// The strings that are in use are too long when taken together.
    MaxStrings {
        limit: u64,
    },
    /// An instruction that moves a long string or array counts once, so that work has a limit too.
    MaxCopying {
        limit: u64,
    },
    /// A pointer to a variable whose frame is gone.
    DanglingAddress {
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pointer: Option<Value>,
    },
    /// A pointer is followed to a block that `free` has had, in the line `freed_at`.
    UseAfterFree {
        block: BlockId,
        freed_at: u32,
    },
    /// A block is freed for the second time. The first was in the line `freed_at`.
    DoubleFree {
        block: BlockId,
        freed_at: u32,
    },
    /// `free` is given a pointer to a variable, or into the middle of a block.
    InvalidFree {
        object: String,
        is_within_block: bool,
        pointer: Value,
    },
    /// `pointer` is used to reach the element `index` of an object that has only `length`.
    OutOfBounds {
        object: String,
        index: i64,
        length: u32,
        pointer: Value,
    },
    /// The characters from `pointer` on are read as a string, and no zero follows them.
    Unterminated {
        object: String,
        pointer: Value,
    },
    /// A string literal is written to.
    ReadOnly {
        object: String,
    },
    /// A block is taken for a value of a type that needs more bytes than it has.
    BlockTooSmall {
        bytes: u32,
        wanted: String,
        needed: u32,
    },
    /// Something else that the language gives no meaning to.
    Undefined {
        what: String,
    },
    /// Something that the language allows, and that the machine cannot do exactly.
    Unsupported {
        what: String,
    },
    /// Text that a routine cannot make sense of.
    Conversion {
        text: String,
        wanted: String,
    },
    /// An assertion does not hold.
    Assertion,
    /// The program calls `abort`.
    Aborted,
    /// Code for a P-machine takes more from the stack than is there.
    EmptyStack,
    /// Code for a P-machine reaches a cell below the first.
    NoCell {
        address: i64,
    },
    /// Code for a P-machine has changed the dynamic link or the return address that RET needs.
    BrokenLinks,
    /// Code for a P-machine runs past its last instruction.
    NoInstruction {
        address: u32,
    },
}
