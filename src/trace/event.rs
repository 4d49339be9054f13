//! The lines of a trace after its header: every change to the machine, in order.
//!
//! Some events repeat what the header already says, such as the name of a routine, so that a line
//! can be read by itself. `state/apply.rs` says what each event does to a state.

use std::cmp::Ordering;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{
    Actor, Address, BlockId, CallId, CodeAddress, CodeRange, ExceptionId, Fault, FrameId, Purpose,
    RoutineId, SequenceStep, StatementId, ThunkId, TypeId, UseId, Value, Warning,
};
use crate::settings::choice;
use crate::source::Span;

/// An event, and when it happened.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct TimedEvent {
    #[serde(flatten)]
    pub event: Event,
    /// The number of instructions executed, counting one that caused this event.
    pub step: u64,
}

/// One change to the machine, or one point that the run has reached.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "event", rename_all = "kebab-case")]
pub enum Event {
    /// A calling sequence is about to start. The main program's has no `site`.
    Call { routine: Arc<str>, routine_id: RoutineId, site: Option<CallId>, line: u32 },
    /// One step of a calling or return sequence is done. `code` is the range of its instructions.
    Sequence { does: SequenceStep, by: Actor, code: CodeRange },
    /// A calling sequence is done.
    Enter(EnterEvent),
    /// A routine's last statement is done.
    Leave {
        frame: FrameId,
        routine: Arc<str>,
        result: Option<String>,
        #[serde(flatten)]
        cost: Cost,
    },
    /// A return sequence is done.
    Return {
        frame: FrameId,
        routine: Arc<str>,
        /// Whether its record stays on the heap.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        outlives: bool,
    },
    /// A slot of the display has changed. Slots are numbered by depth.
    Display { slot: i32, old: Option<FrameId>, new: Option<FrameId> },
    /// A slot of the name table has changed.
    Binding { name: Arc<str>, slot: u32, old: Option<FrameId>, new: Option<FrameId> },
    /// A thunk starts, in the frame that passed it.
    Thunk { thunk: ThunkId, frame: FrameId },
    /// A thunk has found the address of its argument, or of the value that it computed.
    ThunkDone { thunk: ThunkId, address: Value },
    /// A value was copied back from a parameter of the frame that is returning.
    CopyBack { parameter: Arc<str>, to: Value },
    /// A record was made on the heap for the frame that is being built.
    AllocateRecord { fp: Address },
    /// A record on the heap is no longer needed.
    Release { frame: FrameId },
    /// A block was allocated on the heap.
    New {
        block: BlockId,
        address: Address,
        #[serde(rename = "type")]
        ty: TypeId,
        /// For a dynamic array, how many cells its elements take.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        cells: Option<u32>,
        /// How many values of that type lie in it, unless it is a single one. A block that has no
        /// type yet has none.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        length: Option<u32>,
        /// The size that was asked for, if that was in bytes.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        bytes: Option<u32>,
    },
    /// A block that was allocated with no type has taken one.
    Typed {
        block: BlockId,
        #[serde(rename = "type")]
        ty: TypeId,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        length: Option<u32>,
    },
    /// The program has freed a block.
    Dispose { block: BlockId },
    /// The elements of a dynamic array that nothing refers to are given back.
    Collect { block: BlockId },
    /// A string is made, which cells refer to by this number until it is given to another.
    Text { number: u32, text: String },
    /// The guarded part of a `try` starts.
    Try { line: u32, is_finally: bool },
    /// The guarded part of the newest `try` ends without an exception.
    EndTry,
    /// An exception is raised. No frame has been removed yet.
    Raise { exception: ExceptionId, line: u32 },
    /// A `goto` is about to leave its routine.
    Goto { label: Arc<str>, line: u32 },
    /// An exception or a `goto` has removed the newest frame.
    Unwind { frame: FrameId, routine: Arc<str> },
    /// Control has arrived at a handler, or at the label of a `goto`.
    Catch { frame: FrameId, line: u32 },
    /// A statement is about to run, or a loop to go round again.
    Statement { statement: StatementId, line: u32 },
    /// Control has reached a comment such as `{@here}`.
    Marker { name: Arc<str>, line: u32 },
    /// A non-local variable was reached: by the frames of `route`, or through display `slot`.
    Access {
        name: Arc<str>,
        #[serde(rename = "use")]
        site: UseId,
        purpose: Purpose,
        /// The frame that holds the variable, or `None` if it is static.
        frame: Option<FrameId>,
        route: Vec<FrameId>,
        slot: Option<i32>,
        address: Address,
    },
    /// A cell was written.
    Write { address: Address, value: Value },
    /// Room was made: these cells are unset.
    Clear { address: Address, count: u32 },
    /// FP or TOS has moved. `frame` is the one that is running, once it has a number.
    Registers {
        fp: Address,
        tos: Address,
        frame: FrameId,
        /// A P-machine logs its registers after every instruction, and its pc with them.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        ip: Option<CodeAddress>,
    },
    /// An instruction has run. This is logged only on request.
    Instruction(Box<Executed>),
    /// The program has printed something.
    Output {
        text: String,
        /// Whether it went to the standard error, and so is no part of the output.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        is_error: bool,
        /// The very bytes, if they are not UTF-8, so that `text` can only stand in for them.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        bytes: Option<Box<[u8]>>,
    },
    /// Something doubtful has happened, and the run goes on.
    Warning { warning: Warning, message: String, line: u32, span: Span },
    /// The run failed. No event follows.
    Error {
        fault: Fault,
        message: String,
        line: u32,
        span: Span,
        #[serde(flatten)]
        cost: Cost,
    },
    /// The run ended. No event follows.
    End {
        #[serde(flatten)]
        cost: Cost,
    },
}

impl Event {
    /// Whether this event closes the run.
    pub fn is_last(&self) -> bool {
        matches!(self, Self::Error { .. } | Self::End { .. })
    }
}

/// One activation of a routine, as it is when its calling sequence is done.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct EnterEvent {
    pub frame: FrameId,
    pub routine: Arc<str>,
    /// The routine's name and its arguments, with no spaces: `q(1,9)`.
    pub label: Arc<str>,
    pub caller: Option<FrameId>,
    /// The frame of the enclosing routine, however it is reached.
    pub static_link: Option<FrameId>,
    pub depth: Option<i32>,
    /// Under dynamic scope, the frame in which the search for a name goes on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub environment: Option<FrameId>,
    pub fp: Address,
    /// The value of each argument, as text.
    pub arguments: Vec<String>,
    #[serde(flatten)]
    pub cost: Cost,
}

/// The number of accesses to the data area and the display since the run began.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cost {
    pub reads: u64,
    pub writes: u64,
}

/// An instruction that has just run, and the registers after it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Executed {
    pub address: CodeAddress,
    pub text: Arc<str>,
    #[serde(flatten)]
    pub after: RegistersAfter,
}

/// The registers after an instruction, which depend on the kind of machine.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub enum RegistersAfter {
    /// The instruction as `OP L M`, and all three registers of a P-machine.
    PMachine { op: String, l: u32, m: i64, pc: CodeAddress, bp: Address, sp: Address },
    /// What the instruction changed in the abstract machine.
    Abstract {
        ip: CodeAddress,
        /// The registers that the instruction set, by name.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        registers: Vec<(String, Value)>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        flags: Option<Flags>,
    },
}

choice! {
    /// How the first operand of the last comparison compared with the second.
    Flags { Equal = "equal", Less = "less", Greater = "greater" }
}

impl From<Ordering> for Flags {
    fn from(order: Ordering) -> Self {
        match order {
            Ordering::Less => Self::Less,
            Ordering::Equal => Self::Equal,
            Ordering::Greater => Self::Greater,
        }
    }
}
