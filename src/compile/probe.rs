//! Probes: the points between instructions at which the machine logs what it does.
//!
//! The instructions of a call are only pushes, assignments and jumps, so the machine cannot tell
//! from them that a call is under way. The compiler knows, and says so with a probe.

use std::sync::Arc;

use super::instruction::{Instruction, MemoryRef, Operand, Register, RoutineRef};
use crate::trace::{CallId, CodeAddress, RoutineId, SequenceStep, StatementId, ThunkId, UseId};

/// A point at which the machine logs something. A probe is no instruction: it has no address,
/// costs no step and changes nothing that the program can see.
#[derive(Clone, Debug)]
pub enum Probe {
    /// A calling sequence starts. The main program has no call site.
    Call { site: Option<CallId>, callee: RoutineRef },
    /// A routine's static record is about to be filled, so it must not be in use.
    Vacant(RoutineId),
    /// The operand holds the frame that encloses the new one. A macro's text may be looked up
    /// there.
    Enclosed(Operand),
    /// Control has passed to a routine.
    NewFrame(RoutineId),
    /// Control is about to pass back from a routine whose record is static, so that FP does not
    /// move.
    Resume,
    /// A step of a calling or return sequence is done. It took this range of instructions.
    StepDone { step: SequenceStep, code: (CodeAddress, CodeAddress) },
    /// The calling sequence is done. The operand holds the address of the enclosing frame.
    Enter(Option<Operand>),
    /// The body of a routine is done, and its return sequence starts.
    Leave,
    /// The return sequence is done, and the callee's frame is no longer active.
    Return,
    /// Control has arrived at a statement.
    Statement(StatementId),
    /// Control has arrived at the marker with this index in the header.
    Marker(u32),
    /// One link of a static chain has been followed, into this register.
    Hop(Register),
    /// The field of a non-local variable is at this place.
    Reached(UseId, MemoryRef),
    /// The display in use is now this many cells of a frame, or there is none.
    Slots(Option<(MemoryRef, u32)>),
    /// A thunk starts.
    Thunk(ThunkId),
    /// A thunk has left its address in RV.
    ThunkDone(ThunkId),
    /// The parameter with this name has been copied back to this place.
    CopiedBack(Arc<str>, MemoryRef),
    /// The guarded part of a `try` starts. The line is that of its `except` or `finally`.
    Try { line: u32, is_finally: bool },
    /// The guarded part of a `try` is left without an exception.
    EndTry,
    /// A `goto` is about to leave its routine, for the label with this name.
    Goto(Arc<str>),
    /// Every frame newer than the one that the operand points to is being removed.
    Cut(Operand),
    /// The newest frame has returned with the flag set.
    Unwound,
    /// Control has arrived at a handler.
    AtHandler,
    /// Control has arrived at the label of a `goto`.
    AtLabel,
}

impl Probe {
    /// Whether the machine needs it to know its frames and handlers, even when it logs nothing.
    pub fn keeps_frames(&self) -> bool {
        matches!(
            self,
            Self::Vacant(_)
                | Self::Enclosed(_)
                | Self::NewFrame(_)
                | Self::Resume
                | Self::Return
                | Self::Try { .. }
                | Self::EndTry
                | Self::Cut(_)
                | Self::Unwound
                | Self::AtHandler
                | Self::AtLabel
        )
    }
}

/// What the machine steps through.
#[derive(Clone, Debug)]
pub enum Op {
    Instruction(Instruction),
    Probe(Probe),
}
