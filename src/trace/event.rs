//! The lines of a trace after its header: every change to the machine, in order.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Address, CallId, CodeAddress, Fault, FrameId, Purpose, RoutineId, StatementId};
use super::{BlockId, ExceptionId, Executed, Role, ThunkId, TypeId, UseId, Value, Warning};
use crate::settings::choice;
use crate::source::Span;

/// An event, and when it happened.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    #[serde(flatten)]
    pub event: Event,
    /// The number of instructions executed, counting one that caused this event.
    pub step: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "event", rename_all = "kebab-case")]
pub enum Event {
    /// A calling sequence is about to start. The main program's has no `site`.
    Call {
        routine: Arc<str>,
        routine_id: RoutineId,
        site: Option<CallId>,
        line: u32,
    },
    /// One step of a calling or return sequence is done. `code` is the range of its instructions.
    Sequence {
        does: Step,
        by: Actor,
        code: (CodeAddress, CodeAddress),
    },
    /// A calling sequence is done.
    Enter(Activation),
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
    Display {
        slot: i32,
        old: Option<FrameId>,
        new: Option<FrameId>,
    },
    /// A slot of the name table has changed.
    Binding {
        name: Arc<str>,
        slot: u32,
        old: Option<FrameId>,
        new: Option<FrameId>,
    },
    /// A thunk starts, in the frame that passed it.
    Thunk {
        thunk: ThunkId,
        frame: FrameId,
    },
    /// It has found the address of its argument, or of the value that it computed.
    ThunkDone {
        thunk: ThunkId,
        address: Value,
    },
    /// A value was copied back from a parameter of the frame that is returning.
    CopyBack {
        parameter: Arc<str>,
        to: Value,
    },
    /// A record was made on the heap for the frame that is being built.
    AllocateRecord {
        fp: Address,
    },
    /// A record on the heap is no longer needed.
    Release {
        frame: FrameId,
    },
    New {
        block: BlockId,
        address: Address,
        #[serde(rename = "type")]
        ty: TypeId,
        /// For a dynamic array, how many cells its elements take.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        cells: Option<u32>,
    },
    Dispose {
        block: BlockId,
    },
    /// The elements of a dynamic array that nothing refers to are given back.
    Collect {
        block: BlockId,
    },
    /// A string is made, which cells refer to by this number until it is given to another.
    Text {
        number: u32,
        text: String,
    },
    /// The guarded part of a `try` starts.
    Try {
        line: u32,
        is_finally: bool,
    },
    /// It ends without an exception.
    EndTry,
    Raise {
        exception: ExceptionId,
        line: u32,
    },
    /// A `goto` is about to leave its routine.
    Goto {
        label: Arc<str>,
        line: u32,
    },
    /// An exception or a `goto` has removed the newest frame.
    Unwind {
        frame: FrameId,
        routine: Arc<str>,
    },
    /// Control has arrived at a handler, or at the label of a `goto`.
    Catch {
        frame: FrameId,
        line: u32,
    },
    /// A statement is about to run, or a loop to go round again.
    Statement {
        statement: StatementId,
        line: u32,
    },
    Marker {
        name: Arc<str>,
        line: u32,
    },
    /// A non-local variable was reached: by the frames of `route`, or through display `slot`.
    Access {
        name: Arc<str>,
        #[serde(rename = "use")]
        site: UseId,
        purpose: Purpose,
        /// The frame that holds it; `None` if it is static.
        frame: Option<FrameId>,
        route: Vec<FrameId>,
        slot: Option<i32>,
        address: Address,
    },
    Write {
        address: Address,
        value: Value,
    },
    /// Room was made: these cells are unset.
    Clear {
        address: Address,
        count: u32,
    },
    /// FP or TOS has moved. `frame` is the one that is running, once it has a number.
    Registers {
        fp: Address,
        tos: Address,
        frame: FrameId,
        /// A P-machine logs its registers after every instruction, and its pc with them.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        ip: Option<CodeAddress>,
    },
    /// Logged only on request.
    Instruction(Box<Executed>),
    Output {
        text: String,
    },
    Warning {
        warning: Warning,
        message: String,
        line: u32,
        span: Span,
    },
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
    pub fn is_last(&self) -> bool {
        matches!(self, Self::Error { .. } | Self::End { .. })
    }
}

/// One activation of a routine, as it is when its calling sequence is done.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Activation {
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
    pub arguments: Vec<String>,
    #[serde(flatten)]
    pub cost: Cost,
}

/// Accesses to the data area and the display since the run began.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cost {
    pub reads: u64,
    pub writes: u64,
}

choice! {
    /// Who performs a step of a sequence.
    Actor { Caller = "caller", Callee = "callee" }
}

choice! {
    /// A step of the calling sequence, or of the return sequence.
    Step {
        AllocateRecord = "allocate-record",
        ReserveResult = "reserve-result",
        Arguments = "arguments",
        DynamicLink = "dynamic-link",
        StaticLink = "static-link",
        DisplayPointer = "display-pointer",
        EnvironmentLink = "environment-link",
        ReturnAddress = "return-address",
        SaveRegisters = "save-registers",
        KeepDisplay = "keep-display",
        InstallDisplay = "install-display",
        Transfer = "transfer",
        Locals = "locals",
        SetDisplay = "set-display",
        Bind = "bind",
        Arrays = "arrays",
        StoreResult = "store-result",
        Unbind = "unbind",
        RestoreDisplay = "restore-display",
        DropLocals = "drop-locals",
        Resume = "resume",
        ReinstateDisplay = "reinstate-display",
        RestoreRegisters = "restore-registers",
        TakeResult = "take-result",
        TestFlag = "test-flag",
        CopyBack = "copy-back",
        DropRest = "drop-rest",
    }
}

impl Step {
    /// The step of the calling sequence that fills a field of the caller's part.
    pub fn of_field(role: Role) -> Self {
        match role {
            Role::Result | Role::FunctionValue => Self::ReserveResult,
            Role::Parameter => Self::Arguments,
            Role::DynamicLink => Self::DynamicLink,
            Role::StaticLink => Self::StaticLink,
            Role::DisplayPointer => Self::DisplayPointer,
            Role::EnvironmentLink => Self::EnvironmentLink,
            Role::ReturnAddress => Self::ReturnAddress,
            Role::SavedRegister => Self::SaveRegisters,
            Role::SavedSlot | Role::OwnDisplay => Self::SetDisplay,
            Role::SavedBinding => Self::Bind,
            _ => Self::Locals,
        }
    }

    /// Whether it belongs to the return sequence.
    pub fn is_of_return(self) -> bool {
        self as u8 >= Self::StoreResult as u8
    }

    pub fn actor(self) -> Actor {
        use Step::{
            Arrays, Bind, DropLocals, Locals, RestoreDisplay, Resume, SetDisplay, StoreResult,
            Unbind,
        };
        match self {
            Locals | SetDisplay | Bind | Arrays | Unbind | StoreResult | RestoreDisplay
            | DropLocals | Resume => Actor::Callee,
            _ => Actor::Caller,
        }
    }
}
