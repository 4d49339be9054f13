//! The instruction set, and the probes that make the machine log what it does.

use std::sync::Arc;

use crate::check::arithmetic::{Binary, Unary};
use crate::syntax::tree::Relation;
use crate::trace::{CallId, CodeAddress, RoutineId, StatementId, Step, TypeId, UseId, Value};

/// A scratch register: `R1` is `Register(0)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register(pub u16);

/// What an offset counts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    Fp,
    Tos,
    Register(Register),
    /// The address that `d[FP + k]` holds.
    Pointer(i32),
}

/// A cell of the data area.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub base: Base,
    pub offset: i32,
}

impl Place {
    pub fn new(base: Base, offset: i32) -> Self {
        Self { base, offset }
    }

    /// The cell `cells` further on. Addresses wrap, so a sum may pass through any value.
    pub fn plus(self, cells: i64) -> Self {
        Self { offset: self.offset.wrapping_add(cells as i32), ..self }
    }

    pub fn cell(self) -> Operand {
        match self.base {
            Base::Fp => Operand::Local(self.offset),
            _ => Operand::Cell(self),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operand {
    Immediate(Value),
    Register(Register),
    /// `d[FP + k]`, the commonest cell, in a form that is quick to decode.
    Local(i32),
    Cell(Place),
    AddressOf(Place),
    Fp,
    Tos,
    /// A slot of the display, counting from its first as 0.
    Display(u32),
}

impl Operand {
    pub fn integer(number: i64) -> Self {
        Self::Immediate(Value::Integer(number))
    }
}

/// A place in the code. The assembler turns its number into the index of an [`Op`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(pub u32);

/// The values that a result may have; any other stops the run.
#[derive(Clone, Debug)]
pub struct Bounds {
    pub low: i64,
    pub high: i64,
    pub ty: TypeId,
    /// The array, if the value is an index.
    pub array: Option<Arc<str>>,
}

/// What `write` prints.
#[derive(Clone, Debug)]
pub enum Printed {
    Scalar(Operand, TypeId),
    Literal(Arc<str>),
    Characters(Place, u32),
}

#[derive(Clone, Debug)]
pub struct Write {
    pub what: Printed,
    pub width: Option<Operand>,
    pub decimals: Option<Operand>,
}

#[derive(Clone, Debug)]
pub enum Instruction {
    Assign {
        to: Operand,
        from: Operand,
    },
    Push(Operand),
    /// Moves TOS up, past cells that are then unset.
    Reserve(u32),
    /// Moves TOS down.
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
        bounds: Option<Box<Bounds>>,
    },
    Unary {
        op: Unary,
        to: Operand,
        from: Operand,
    },
    Check(Operand, Bounds),
    /// Sets the flags.
    Compare(Operand, Operand),
    CompareCells {
        left: Place,
        right: Place,
        count: u32,
    },
    /// Jumps if the flags show this relation.
    Branch(Relation, Label),
    Jump(Label),
    /// Jumps to the code address that the operand holds.
    JumpTo(Operand),
    Write(Box<Write>),
    WriteLine,
    Read(Operand, TypeId),
    ReadLine,
    EndOfFile(Operand),
    EndOfLine(Operand),
    Halt,
}

/// A point at which the machine logs something. A probe is no instruction: it has no address,
/// costs no step and changes nothing that the program can see.
#[derive(Clone, Debug)]
pub enum Probe {
    /// A calling sequence starts. A closure's code pointer tells which routine it calls.
    Call {
        site: Option<CallId>,
        routine: Result<RoutineId, Operand>,
    },
    /// FP has moved to a new frame. `enclosing` holds the address of the frame that encloses it.
    NewFrame {
        routine: RoutineId,
        enclosing: Option<Operand>,
    },
    StepDone {
        step: Step,
        code: (CodeAddress, CodeAddress),
    },
    Enter,
    Leave,
    Return,
    Statement(StatementId),
    Marker(u32),
    /// One link of a static chain has been followed, into this register.
    Hop(Register),
    /// The register points to the frame that holds a non-local variable.
    Reached(UseId, Register),
}

impl Probe {
    /// Whether the machine needs it to know its frames, even when it logs nothing.
    pub fn keeps_frames(&self) -> bool {
        matches!(self, Self::NewFrame { .. } | Self::Return)
    }
}

/// What the machine steps through.
#[derive(Clone, Debug)]
pub enum Op {
    Instruction(Instruction),
    Probe(Probe),
}
