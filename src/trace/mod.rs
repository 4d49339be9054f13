//! The trace: the only bridge from the machine to the figures.
//!
//! A [`Header`] describes the program, and [`Event`]s carry every change that a run makes.
//! [`replay()`] applies them to a [`State`], and [`moment`] finds the states that a user asks for.
//! Start at `event.rs`, then read `state/apply.rs`.
//!
//! Whatever is serialized here is a stored format. Saved traces must go on opening, so the names
//! of their fields and variants never change.

mod event;
mod extent;
mod fault;
mod header;
pub mod jsonl;
mod label;
mod memory;
pub mod moment;
mod notation;
mod pages;
mod part_names;
mod pcode;
mod replay;
mod sequence;
mod state;
mod substring;
mod types;
mod validate;
mod value;
mod variant;
mod warning;

pub use event::{Cost, EnterEvent, Event, Executed, Flags, RegistersAfter, TimedEvent};
pub use extent::{Extent, PackedExtent};
pub use fault::{ActiveCall, Fault};
pub use header::code::{
    CaseEntry, CaseTable, CodeLine, CodeRange, Common, Construct, Control, LinkedUnit, Waypoint,
};
pub use header::field::{Field, Role};
pub use header::routine::{Declaration, Meaning, Routine, RoutineKind, as_written};
pub use header::scope::ScopedDeclaration;
pub use header::site::{
    CallSite, Callee, Exception, MarkerSite, Purpose, StatementSite, Thunk, Use,
};
pub use header::{
    CallId, ExceptionId, FORMAT, Header, RoutineId, StatementId, ThunkId, TokenClass, UseId,
    VERSION,
};
pub use label::{format_string, label};
pub use memory::Memory;
pub use notation::{Allocator, Characters, Notation, OpenArrays, Pointers, Structure, Subscripts};
pub use part_names::address_of;
pub use pcode::{PAction, PInstruction};
pub use replay::{Detail, Flow, Recording, replay, replay_in};
pub use sequence::{Actor, SequenceStep};
pub use state::{
    Departure, Frame, HeapBlock, HeapChange, InstructionEffect, Loss, LossCause, Manner,
    NonLocalAccess, NonLocalExit, Place, Relink, RunPoint, Standing, State,
};
pub use substring::length_name;
pub use types::{
    ArrayStorage, ByteLayout, CLOSURE_SIZE, Encoding, Member, Parameter, RecordVariant, Signature,
    Type, TypeId, TypeKind, Types, UNION_HIDDEN_CELLS, format_real, parameter_size,
};
pub use value::{Address, BlockId, CodeAddress, FrameId, Owner, Value};
pub use warning::Warning;
