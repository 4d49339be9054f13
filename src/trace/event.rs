//! The lines of a trace after its header: every change to the machine, in order.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Address, CallId, CodeAddress, Fault, FrameId, Purpose, RoutineId, StatementId};
use super::{UseId, Value, Warning};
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
    },
    Display {
        slot: u32,
        old: Option<FrameId>,
        new: Option<FrameId>,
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
        frame: FrameId,
        route: Vec<FrameId>,
        slot: Option<u32>,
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
    /// FP or TOS has moved.
    Registers {
        fp: Address,
        tos: Address,
    },
    /// The instruction at `address` is about to run. Logged only on request.
    Instruction {
        address: CodeAddress,
        text: Arc<str>,
    },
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
    pub depth: u32,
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
        ReserveResult = "reserve-result",
        Arguments = "arguments",
        DynamicLink = "dynamic-link",
        StaticLink = "static-link",
        ReturnAddress = "return-address",
        SaveRegisters = "save-registers",
        InstallDisplay = "install-display",
        Transfer = "transfer",
        Locals = "locals",
        SetDisplay = "set-display",
        StoreResult = "store-result",
        RestoreDisplay = "restore-display",
        DropLocals = "drop-locals",
        Resume = "resume",
        ReinstateDisplay = "reinstate-display",
        RestoreRegisters = "restore-registers",
        TakeResult = "take-result",
        DropRest = "drop-rest",
    }
}

impl Step {
    pub fn actor(self) -> Actor {
        use Step::{DropLocals, Locals, RestoreDisplay, Resume, SetDisplay, StoreResult};
        match self {
            Locals | SetDisplay | StoreResult | RestoreDisplay | DropLocals | Resume => {
                Actor::Callee
            }
            _ => Actor::Caller,
        }
    }
}
