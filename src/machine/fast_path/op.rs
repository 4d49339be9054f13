//! The ops of the fast path.
//!
//! Several differ only in what they know of their operands. The more an op knows, the fewer tests
//! it takes to run it.

use crate::compile::instruction::MemoryRef;
use crate::ir::arithmetic::Binary;
use crate::trace::{RoutineId, Value};

/// So many registers can be named by a byte, which then needs no check against their number.
pub const REGISTER_COUNT: usize = 256;

/// An operand of one of the commonest kinds.
#[derive(Clone, Copy)]
#[repr(u8)]
pub enum FastOperand {
    Integer(i32),
    Register(u8),
    /// The cell at this offset from FP.
    Local(i32),
    /// The cell at this address.
    Static(i32),
    /// The cell at this offset from TOS.
    Top(i32),
    /// The cell at this offset from where a register points.
    Indirect(u8, i32),
}

/// The least and the greatest value that a result may have.
#[derive(Clone, Copy)]
pub struct FastBounds {
    pub low: i64,
    pub high: i64,
}

impl FastBounds {
    /// The bounds of a result that is not checked.
    pub const ANY: Self = Self { low: i64::MIN, high: i64::MAX };

    #[inline(always)]
    pub fn contains(self, number: i64) -> bool {
        self.low <= number && number <= self.high
    }
}

/// The branch after a comparison.
pub struct FastBranch {
    /// Whether it is taken on less, on equal and on greater.
    pub taken: [bool; 3],
    /// The index of the op that it jumps to.
    pub target: u32,
}

/// The fast form of an op, or of that op and the next together. A local is given by its offset
/// from FP, and a register by its number.
#[repr(u8)]
pub enum FastOp {
    Assign {
        to: FastOperand,
        from: FastOperand,
    },
    LocalToLocal {
        to: i32,
        from: i32,
    },
    RegisterToLocal {
        to: i32,
        from: u8,
    },
    /// `from` is an offset from TOS.
    TopToRegister {
        to: u8,
        from: i32,
    },
    AssignConstant {
        to: FastOperand,
        value: Value,
    },
    Push(FastOperand),
    PushLocal(i32),
    PushRegister(u8),
    PushConstant(Value),
    PushFp,
    ReserveOne,
    Reserve(u32),
    Drop(u32),
    TosFromFp,
    /// Sets FP to TOS, jumps to a routine, and notes its new frame. `entry` is the index of the op
    /// after the probe that would note it.
    Call {
        routine: RoutineId,
        entry: u32,
    },
    /// Restores FP from the local `dynamic_link`, and jumps to the address that is at the offset
    /// `return_address` from TOS.
    Return {
        dynamic_link: i32,
        return_address: i32,
    },
    /// Drops so many cells, and notes that the newest call has returned.
    DropFrame(u32),
    Binary {
        op: Binary,
        to: FastOperand,
        left: FastOperand,
        right: FastOperand,
        bounds: FastBounds,
    },
    Add {
        to: FastOperand,
        left: FastOperand,
        right: FastOperand,
        bounds: FastBounds,
    },
    AddLocals {
        to: i32,
        left: i32,
        right: i32,
        bounds: FastBounds,
    },
    AddConstant {
        to: FastOperand,
        local: i32,
        constant: i32,
        bounds: FastBounds,
    },
    Check {
        value: FastOperand,
        bounds: FastBounds,
    },
    /// Puts the address `position` × `stride` cells on from `base` in a register.
    Index {
        to: u8,
        base: MemoryRef,
        position: FastOperand,
        stride: u32,
    },
    CompareAndBranch {
        left: FastOperand,
        right: FastOperand,
        branch: FastBranch,
    },
    CompareLocalAndBranch {
        local: i32,
        constant: i32,
        branch: FastBranch,
    },
    /// Jumps to the op with this index.
    Jump(u32),
    /// An op that is always left to the step loop.
    Slow,
}
