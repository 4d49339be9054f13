//! The instruction set of the abstract machine.
//!
//! The machine has a code area, a data area `d` of cells that each hold one value, and these
//! registers:
//!
//! | Register | Holds |
//! |---|---|
//! | FP | the frame pointer, from which the fields of the current frame are found |
//! | TOS | the top of the stack: the address of its first free cell |
//! | RV, RF, EX, HP | what passes from one routine to another; see [`Register`] |
//! | R1, R2, ... | intermediate values; there are as many as the code needs |
//!
//! Any operand may be a cell, and the destination comes first: `add(R1, d[FP - 4], 1)`. A
//! comparison sets the flags, which a branch then tests. There is no instruction to call or to
//! return, since those sequences are what framewise is there to show.

mod operand;

use std::sync::Arc;

pub use operand::{Base, MemoryRef, Operand, Register};

use crate::ir::Relation;
use crate::ir::arithmetic::{Binary, Unary};
use crate::ir::library::Builtin;
use crate::trace::{Purpose, RoutineId, TypeId, UseId, Value};

/// The target of a jump. The assembler turns its number into the index of an
/// [`Op`](super::probe::Op).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CodeLabel(pub u32);

/// The values that a result may have; any other stops the run.
#[derive(Clone, Debug)]
pub struct Bounds {
    pub low: i64,
    pub high: i64,
    pub ty: TypeId,
    /// The source text of the array, if the value is a subscript.
    pub array: Option<Arc<str>>,
}

/// What `write` prints.
#[derive(Clone, Debug)]
pub enum WriteValue {
    Scalar(Operand, TypeId),
    Literal(Arc<str>),
    /// An array of this many characters, up to the first zero.
    Characters(MemoryRef, u32),
    /// An array of this many characters, with the zeros that pad a shorter string.
    Padded(MemoryRef, u32),
}

/// A search for a variable at run time.
#[derive(Clone, Debug)]
pub struct Search {
    pub sought: SearchKey,
    /// The type that its use needs.
    pub ty: TypeId,
    pub way: SearchPath,
    /// The use of the variable in the source.
    pub site: UseId,
}

/// What a search looks for.
#[derive(Clone, Debug)]
pub enum SearchKey {
    /// Any variable with this name.
    Name(String),
    /// This field, in the newest frame of this routine.
    Field(RoutineId, usize),
}

/// Where a search looks.
#[derive(Clone, Copy, Debug)]
pub enum SearchPath {
    /// In this slot of the name table.
    Table(u32),
    /// Along the dynamic chain from this frame.
    DynamicChain(Operand),
    /// Along the static chain from this frame. If no frame has the variable, the result is nil.
    StaticChain(Operand),
}

/// A routine: known when compiled, or by the code pointer that an operand holds.
#[derive(Clone, Copy, Debug)]
pub enum RoutineRef {
    Routine(RoutineId),
    Code(Operand),
}

/// The operands of `write(what:width:decimals)`.
#[derive(Clone, Debug)]
pub struct WriteOperands {
    pub what: WriteValue,
    pub width: Option<Operand>,
    pub decimals: Option<Operand>,
}

/// One instruction. Each has a code address, and a line in the listing.
#[derive(Clone, Debug)]
pub enum Instruction {
    Assign {
        to: Operand,
        from: Operand,
    },
    /// Stores the operand in the first free cell of the stack, and moves TOS on.
    Push(Operand),
    /// Moves TOS on, past cells that are then unset.
    Reserve(u32),
    /// Moves TOS back.
    Drop(u32),
    /// Copies a run of cells or display slots, unset ones as they are.
    Copy {
        to: Operand,
        from: Operand,
        count: Operand,
    },
    Binary {
        op: Binary,
        to: Operand,
        left: Operand,
        right: Operand,
        /// The range that the result is checked against, if any.
        bounds: Option<Box<Bounds>>,
    },
    Unary {
        op: Unary,
        to: Operand,
        from: Operand,
    },
    /// Applies a routine of the run-time library to values of one cell.
    Library {
        function: Builtin,
        to: Operand,
        arguments: Box<[Operand]>,
    },
    /// Makes a string from `count` characters.
    Pack {
        to: Operand,
        first: MemoryRef,
        count: u32,
    },
    /// Fills `count` cells with the characters of a string, and with zeros after those.
    Unpack {
        first: MemoryRef,
        text: Operand,
        count: u32,
    },
    /// Stores one value in each of `count` cells.
    Fill {
        first: MemoryRef,
        value: Value,
        count: u32,
    },
    /// Gives a flexible array new elements on the heap. The operands are the first of its old ones
    /// to be kept, then its lengths.
    Resize {
        descriptor: MemoryRef,
        ty: TypeId,
        operands: Box<[Operand]>,
    },
    /// Checks that the register does not point into a frame that is gone. If the pointer has an
    /// extent, its object must have so many cells there that may be used for this purpose.
    CheckPointer {
        pointer: Register,
        cells: u32,
        purpose: Purpose,
    },
    /// Checks that the value is in range.
    Check(Operand, Bounds),
    /// Computes the address `position` × `stride` cells on from `base`.
    Index {
        to: Register,
        base: MemoryRef,
        position: Operand,
        stride: u32,
    },
    /// Checks a subscript against the two bounds at `bounds`, and adds it to a running position.
    Subscript {
        position: Register,
        subscript: Operand,
        bounds: MemoryRef,
        array: Arc<str>,
    },
    /// Makes room for the array whose descriptor is here, and stores its address there.
    AllocateArray {
        descriptor: MemoryRef,
        ty: TypeId,
    },
    /// Finds a record for a call: a new one on the heap, or the routine's static one.
    RecordForCall {
        to: Register,
        callee: RoutineRef,
    },
    /// Allocates a value of this type on the heap, and stores its address.
    New(Operand, TypeId),
    Dispose(Operand),
    /// Checks that the closure here is not nil, and that its environment still exists.
    CheckClosure(MemoryRef),
    /// Checks that what a thunk has found is a variable.
    CheckVariable {
        address: Register,
        parameter: Arc<str>,
    },
    /// Gives the address of a variable, and the flags show equal. For a parameter by name it gives
    /// the address of the thunk and they show greater; for one by need, less.
    Find(Register, Box<Search>),
    /// Finds the newest frame of a routine on the dynamic chain. Given a code pointer, it finds an
    /// environment for that code: the newest frame of the routine that encloses it.
    Newest(Register, RoutineRef),
    /// Sets EX, or stops the run if no handler is waiting.
    Raise(Operand),
    /// The flags show equal if the exception is of this class.
    IsOfClass(Operand, TypeId),
    /// Loads the code address that a `case` has in this table for `key`, or nil if it has none.
    CaseLookup {
        to: Register,
        table: u32,
        key: Operand,
    },
    /// Sets the flags.
    Compare(Operand, Operand),
    /// Sets the flags by comparing two arrays of characters.
    CompareCells {
        left: MemoryRef,
        right: MemoryRef,
        count: u32,
    },
    /// Jumps if the flags show this relation.
    Branch(Relation, CodeLabel),
    Jump(CodeLabel),
    /// Jumps to the code address that the operand holds.
    JumpTo(Operand),
    Write(Box<WriteOperands>),
    WriteLine,
    Read(Operand, TypeId),
    /// Skips the rest of the line of input.
    ReadLine,
    EndOfFile(Operand),
    EndOfLine(Operand),
    Halt,
}

impl Instruction {
    /// Where the instruction puts its result, if it has one.
    pub fn destination(&self) -> Option<Operand> {
        match *self {
            Self::Assign { to, .. }
            | Self::Binary { to, .. }
            | Self::Unary { to, .. }
            | Self::Library { to, .. }
            | Self::Pack { to, .. }
            | Self::Read(to, _)
            | Self::New(to, _)
            | Self::EndOfFile(to)
            | Self::EndOfLine(to) => Some(to),
            Self::Index { to, .. }
            | Self::Subscript { position: to, .. }
            | Self::RecordForCall { to, .. }
            | Self::Find(to, _)
            | Self::Newest(to, _)
            | Self::CaseLookup { to, .. } => Some(to.operand()),
            _ => None,
        }
    }

    pub fn sets_flags(&self) -> bool {
        matches!(
            self,
            Self::Compare(..) | Self::CompareCells { .. } | Self::IsOfClass(..) | Self::Find(..)
        )
    }

    /// Whether a value that was computed before this instruction may be out of date after it.
    pub fn may_change_variables(&self) -> bool {
        if matches!(self, Self::Library { function, .. } if function.has_effects()) {
            return true;
        }

        // A cell that counts from TOS is in a frame that is still being built.
        let writes_scratch = matches!(
            self.destination(),
            Some(Operand::Register(_) | Operand::Cell(MemoryRef { base: Base::Tos, .. }))
        );
        let is_harmless = matches!(
            self,
            Self::Push(_)
                | Self::Reserve(_)
                | Self::Check(..)
                | Self::CheckPointer { .. }
                | Self::Branch(..)
                | Self::Write(_)
        );

        !(writes_scratch || is_harmless || self.sets_flags())
    }
}
