//! The probes that make the machine log what it does, and that stand between its instructions.

use std::sync::Arc;

use super::instruction::{Instruction, Named, Operand, Place, Register};
use crate::trace::{CallId, CodeAddress, RoutineId, StatementId, Step, ThunkId, UseId};

/// A point at which the machine logs something. A probe is no instruction: it has no address,
/// costs no step and changes nothing that the program can see.
#[derive(Clone, Debug)]
pub enum Probe {
    /// A calling sequence starts.
    Call {
        site: Option<CallId>,
        callee: Named,
    },
    /// A routine's static record is about to be filled, so must not be in use.
    Vacant(RoutineId),
    /// This holds the enclosing frame of the one just made, which a macro's text may be looked up in.
    Enclosed(Operand),
    /// Control has passed to a routine.
    NewFrame(RoutineId),
    /// Control is about to pass back from a routine whose record is static, so that FP does not move.
    Resume,
    StepDone {
        step: Step,
        code: (CodeAddress, CodeAddress),
    },
    /// The operand holds the address of the enclosing frame.
    Enter(Option<Operand>),
    Leave,
    Return,
    Statement(StatementId),
    Marker(u32),
    /// One link of a static chain has been followed, into this register.
    Hop(Register),
    /// The field of a non-local variable is here.
    Reached(UseId, Place),
    /// The display in use is now this many cells of a frame.
    Slots(Option<(Place, u32)>),
    Thunk(ThunkId),
    ThunkDone(ThunkId),
    CopiedBack(Arc<str>, Place),
    Try {
        line: u32,
        is_finally: bool,
    },
    EndTry,
    Goto(Arc<str>),
    /// Every frame newer than the one that the operand points to is being removed.
    Cut(Operand),
    /// The newest frame has returned with the flag set.
    Unwound,
    /// Control has arrived at a handler; or, if `false`, at the label of a `goto`.
    Catch(bool),
}

impl Probe {
    /// Whether the machine needs it to know its frames and handlers, even when it logs nothing.
    pub fn keeps_frames(&self) -> bool {
        use Probe::{Catch, Cut, Enclosed, EndTry, NewFrame, Resume, Return, Try, Unwound, Vacant};
        matches!(
            self,
            Vacant(_)
                | Enclosed(_)
                | NewFrame(_)
                | Resume
                | Return
                | Try { .. }
                | EndTry
                | Cut(_)
                | Unwound
                | Catch(_)
        )
    }
}

/// What the machine steps through.
#[derive(Clone, Debug)]
pub enum Op {
    Instruction(Instruction),
    Probe(Probe),
}
