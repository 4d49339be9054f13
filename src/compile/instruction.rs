//! The instruction set.

use std::sync::Arc;

use crate::ir::Relation;
use crate::ir::arithmetic::{Binary, Unary};
use crate::ir::library::Builtin;
use crate::trace::{RoutineId, TypeId, UseId, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register(pub u16);

impl Register {
    /// A result or an address, on its way back from a callee or a thunk.
    pub const VALUE: Self = Self(0);
    /// A record or a display, on its way between caller and callee.
    pub const RECORD: Self = Self(1);
    /// The exception that is under way, or nil: this is the flag.
    pub const EXCEPTION: Self = Self(2);
    /// The newest entry of the handler stack.
    pub const HANDLER: Self = Self(3);
    /// What a listing calls those four.
    pub const SPECIAL: [&str; 4] = ["RV", "RF", "EX", "HP"];

    /// `R1` is number 0.
    pub fn scratch(number: u16) -> Self {
        Self(Self::SPECIAL.len() as u16 + number)
    }

    pub fn name(self) -> String {
        let special = Self::SPECIAL.get(usize::from(self.0));
        special.map_or_else(
            || format!("R{}", self.0 + 1 - Self::scratch(0).0),
            |&name| name.to_owned(),
        )
    }

    pub fn operand(self) -> Operand {
        Operand::Register(self)
    }

    /// The cell `offset` from where it points.
    pub fn at(self, offset: i32) -> Place {
        Place::new(Base::Register(self), offset)
    }
}

/// What an offset counts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    /// The start of the static area.
    Zero,
    Fp,
    Tos,
    Register(Register),
    /// The address that `d[FP + k]` holds.
    Pointer(i32),
    /// The address that `d[k]` holds.
    StaticPointer(i32),
    /// The record of another unit, in code that is not linked and never runs.
    External(RoutineId),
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

    /// Its address, as a value.
    pub fn address(self) -> Operand {
        match (self.base, self.offset) {
            (Base::Fp, 0) => Operand::Fp,
            (Base::Tos, 0) => Operand::Tos,
            (Base::Register(register), 0) => Operand::Register(register),
            _ => Operand::AddressOf(self),
        }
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
    /// A slot of the display or the name table, counting from its first as 0.
    Display(u32),
}

impl Operand {
    pub const NIL: Self = Self::Immediate(Value::Nil);

    pub fn integer(number: i64) -> Self {
        Self::Immediate(Value::Integer(number))
    }
}

/// A place in the code. The assembler turns its number into the index of an [`Op`](super::probe::Op).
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
    /// The same, with the zeros that pad a shorter string.
    Padded(Place, u32),
}

/// A search for a variable at run time.
#[derive(Clone, Debug)]
pub struct Search {
    pub sought: Sought,
    /// The type that its use needs.
    pub ty: TypeId,
    pub way: Way,
    pub site: UseId,
}

#[derive(Clone, Debug)]
pub enum Sought {
    /// Any variable with this name.
    Name(String),
    /// This field, in the newest frame of this routine.
    Field(RoutineId, usize),
}

#[derive(Clone, Copy, Debug)]
pub enum Way {
    /// In this slot of the name table.
    Table(u32),
    /// Along the dynamic chain from this frame.
    Chain(Operand),
    /// Along the static chain from this frame. If it is in none, the result is nil.
    Outward(Operand),
}

/// A routine: known when compiled, or by the code pointer that an operand holds.
#[derive(Clone, Copy, Debug)]
pub enum Named {
    Routine(RoutineId),
    Code(Operand),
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
        bounds: Option<Box<Bounds>>,
    },
    Unary {
        op: Unary,
        to: Operand,
        from: Operand,
    },
    /// A routine of the run-time library, on values of one cell.
    Library {
        function: Builtin,
        to: Operand,
        arguments: Box<[Operand]>,
    },
    /// A string from `count` characters.
    Pack {
        to: Operand,
        first: Place,
        count: u32,
    },
    /// `count` characters from a string, and zeros after it.
    Unpack {
        first: Place,
        text: Operand,
        count: u32,
    },
    Fill {
        first: Place,
        value: Value,
        count: u32,
    },
    /// Gives a flexible array new elements on the heap. The operands are the first of its old ones
    /// to be kept, then its lengths.
    Resize {
        descriptor: Place,
        ty: TypeId,
        operands: Box<[Operand]>,
    },
    /// Checks that this does not point into a frame that is gone.
    CheckPointer(Register),
    Check(Operand, Bounds),
    /// The address `position` × `stride` cells on from `base`.
    Index {
        to: Register,
        base: Place,
        position: Operand,
        stride: u32,
    },
    /// Checks a subscript against the two bounds at `bounds`, and adds it to a running position.
    Subscript {
        position: Register,
        subscript: Operand,
        bounds: Place,
        array: Arc<str>,
    },
    /// Makes room for the array whose descriptor is here, and stores its address there.
    Extend {
        descriptor: Place,
        ty: TypeId,
    },
    /// Finds a record for a call: a new one on the heap, or the routine's static one.
    Record {
        to: Register,
        callee: Named,
    },
    New(Operand, TypeId),
    Dispose(Operand),
    /// Checks that the closure here is not nil, and that its environment still exists.
    CheckClosure(Place),
    /// Checks that what a thunk has found is a variable.
    CheckVariable {
        address: Register,
        parameter: Arc<str>,
    },
    /// Gives the address of a variable, and the flags show equal. For a parameter by name it gives
    /// the address of the thunk and they show greater; for one by need, less.
    Find(Register, Box<Search>),
    /// The newest frame of a routine on the dynamic chain. Given a code pointer, the environment
    /// that that routine has in the newest frame of the one that encloses it.
    Newest(Register, Named),
    /// Sets EX, or stops the run if no handler is waiting.
    Raise(Operand),
    /// The flags show equal if the exception is of this class.
    IsOfClass(Operand, TypeId),
    /// The code address that a `case` has in this table for `key`; nil if it has none.
    Consult {
        to: Register,
        table: u32,
        key: Operand,
    },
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

impl Instruction {
    /// Where it puts its result, if it has one.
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
            | Self::Record { to, .. }
            | Self::Find(to, _)
            | Self::Newest(to, _)
            | Self::Consult { to, .. } => Some(to.operand()),
            _ => None,
        }
    }

    pub fn sets_flags(&self) -> bool {
        matches!(
            self,
            Self::Compare(..) | Self::CompareCells { .. } | Self::IsOfClass(..) | Self::Find(..)
        )
    }

    /// What is written to a frame that is being built on the stack changes no variable.
    pub fn may_change_variables(&self) -> bool {
        match (self.destination(), self) {
            (Some(Operand::Register(_) | Operand::Cell(Place { base: Base::Tos, .. })), _) => false,
            (
                _,
                Self::Push(_)
                | Self::Reserve(_)
                | Self::Check(..)
                | Self::CheckPointer(_)
                | Self::Branch(..)
                | Self::Write(_),
            ) => false,
            _ => !self.sets_flags(),
        }
    }
}
