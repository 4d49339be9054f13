//! The trace: the only bridge from the machine to the figures.
//!
//! A [`Header`] describes the program, and [`Event`]s carry every change. [`replay`] applies them
//! to a [`State`], and [`moment`] finds the states that a user asks for. Start at `event.rs`.

mod apply;
mod code;
mod event;
mod fault;
mod header;
mod holder;
pub mod jsonl;
mod label;
mod memory;
pub mod moment;
mod notation;
mod pcode;
mod processor;
mod replay;
mod scope;
mod snapshot;
mod state;
mod statics;
mod types;
mod validate;
mod value;

pub use code::{
    CaseEntry, CaseTable, CodeLine, CodeRange, Common, Construct, Control, Unit, Waypoint,
};
pub use event::{Activation, Actor, Cost, Event, Record, Step};
pub use fault::{Active, Fault, Warning};
pub use header::{
    CallId, CallSite, Callee, Declaration, Exception, ExceptionId, FORMAT, Field, Header, Marker,
    Meaning, Purpose, Role, Routine, RoutineId, RoutineKind, Statement, StatementId, Thunk,
    ThunkId, TokenClass, Use, UseId, VERSION,
};
pub use label::{format_string, label};
pub use memory::Memory;
pub use notation::{Notation, OpenArrays, Structure, Subscripts};
pub use pcode::{Action, PInstruction};
pub use processor::{After, Effect, Executed, Flags};
pub use replay::{Detail, Flow, Recording, replay, replay_in};
pub use state::{Block, Frame, NonLocalExit, Point, Reach, State};
use statics::StaticIndex;
pub use types::{
    CLOSURE_SIZE, Home, Member, Parameter, Signature, Type, TypeId, TypeKind, Types, Variant,
    format_real, parameter_size,
};
pub use value::{Address, BlockId, CodeAddress, FrameId, Owner, Value};
