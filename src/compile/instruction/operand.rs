//! What an instruction works on: registers, cells and constants.

use crate::trace::{RoutineId, Value};

/// A register, by its number. The special ones come first, and then `R1`, `R2` and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register(pub u16);

impl Register {
    /// RV holds a result or an address, on its way back from a callee or a thunk.
    pub const VALUE: Self = Self(0);
    /// RF holds the address of a record or a display, on its way between caller and callee.
    pub const RECORD: Self = Self(1);
    /// EX holds the exception that is under way, or nil. It is the flag that callers test.
    pub const EXCEPTION: Self = Self(2);
    /// HP points to the newest entry of the handler stack.
    pub const HANDLER: Self = Self(3);
    /// What a listing calls the special registers, by number.
    pub const SPECIAL: [&str; 4] = ["RV", "RF", "EX", "HP"];

    /// A register for intermediate values. `R1` is number 0.
    pub fn scratch(number: u16) -> Self {
        Self(Self::SPECIAL.len() as u16 + number)
    }

    /// What a listing calls the register.
    pub fn name(self) -> String {
        let number = usize::from(self.0);
        match Self::SPECIAL.get(number) {
            Some(&name) => name.to_owned(),
            None => format!("R{}", number - Self::SPECIAL.len() + 1),
        }
    }

    pub fn operand(self) -> Operand {
        Operand::Register(self)
    }

    /// The cell at `offset` from where the register points.
    pub fn at(self, offset: i32) -> MemoryRef {
        MemoryRef::new(Base::Register(self), offset)
    }
}

/// What the offset of a [`MemoryRef`] counts from.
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

/// An addressing mode: a cell of the data area, given as a base and an offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MemoryRef {
    pub base: Base,
    pub offset: i32,
}

impl MemoryRef {
    pub fn new(base: Base, offset: i32) -> Self {
        Self { base, offset }
    }

    /// The cell `cells` further on. Addresses wrap, so a sum may pass through any value.
    pub fn plus(self, cells: i64) -> Self {
        Self { offset: self.offset.wrapping_add(cells as i32), ..self }
    }

    /// The address of the cell, such as `FP - 4`.
    pub fn address(self) -> Operand {
        match (self.base, self.offset) {
            (Base::Fp, 0) => Operand::Fp,
            (Base::Tos, 0) => Operand::Tos,
            (Base::Register(register), 0) => Operand::Register(register),
            _ => Operand::AddressOf(self),
        }
    }

    /// The cell itself, such as `d[FP - 4]`.
    pub fn cell(self) -> Operand {
        match self.base {
            Base::Fp => Operand::Local(self.offset),
            _ => Operand::Cell(self),
        }
    }
}

/// Something that an instruction reads or writes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operand {
    Immediate(Value),
    Register(Register),
    /// `d[FP + k]`, the commonest cell, in a form that is quick to decode.
    Local(i32),
    Cell(MemoryRef),
    AddressOf(MemoryRef),
    Fp,
    Tos,
    /// A slot of the global display or of the name table, counting from its first as 0.
    Display(u32),
}

impl Operand {
    pub const NIL: Self = Self::Immediate(Value::Nil);

    pub fn integer(number: i64) -> Self {
        Self::Immediate(Value::Integer(number))
    }
}
