//! Where a run stands: what its last event was, with whatever that event took out of the state.

use std::sync::Arc;

use super::{ActiveHandler, Frame, ThunkEvaluation};
use crate::source::Span;
use crate::trace::{Address, BlockId, Fault, FrameId, UseId, Value};

/// What the last event was.
#[derive(Clone, Debug)]
pub enum RunPoint {
    /// A calling sequence is about to start.
    Call,
    /// A calling sequence is done, and its frame is the newest.
    Enter,
    /// The last statement of the newest frame is done.
    Leave,
    /// A return sequence is done, and this frame has just gone.
    Return(Frame),
    /// A statement is about to run. `arrived` is false if its line was already running.
    Statement { arrived: bool },
    /// Control has reached the marker with this name.
    Marker(Arc<str>),
    /// A non-local variable has been reached.
    Access(NonLocalAccess),
    /// A thunk has found this address, and is about to return.
    Thunk(ThunkEvaluation, Value),
    /// The parameter with this name has been copied back to this address.
    CopyBack(Arc<str>, Value),
    /// This record has just gone from the heap.
    Release(Frame),
    /// This block has just been allocated.
    New(BlockId),
    /// This block has just been freed.
    Dispose(BlockId),
    /// A `raise` or a `goto` has begun, and no frame has been removed yet.
    NonLocalExit,
    /// A `raise` or a `goto` has removed a frame.
    Unwind,
    /// Control has arrived at this handler, or with `None` at the label of a `goto`.
    Catch(Option<ActiveHandler>),
    /// The run has failed at this place in the source.
    Error(Fault, Span),
    /// The run has ended.
    End,
    /// The run is within a statement or a sequence.
    Between,
}

/// How a non-local variable was reached.
#[derive(Clone, Debug)]
pub struct NonLocalAccess {
    pub site: UseId,
    /// The frame that holds the variable, or `None` if it is static.
    pub frame: Option<FrameId>,
    pub address: Address,
    /// The frames by which it was reached.
    pub route: Vec<FrameId>,
}
