//! Finds the fast form of each op, before a run starts.

use std::cmp::Ordering;

use super::op::FastOperand::{Indirect, Integer, Local, Register, Static, Top};
use super::op::{FastBounds, FastBranch, FastOp, FastOperand, REGISTER_COUNT};
use crate::compile::instruction::{Base, Bounds, Instruction, MemoryRef, Operand};
use crate::compile::probe::{Op, Probe};
use crate::ir::arithmetic::Binary;
use crate::trace::{Header, Value};

/// The fast form of each op of a program, at the same index. The second op of a pair has a form of
/// its own too, so a jump may lead to it.
pub struct FastCode {
    pub(super) ops: Vec<FastOp>,
}

impl FastCode {
    /// Decodes `ops`, and gives the machine as many `registers` as the fast path can name. There is
    /// no fast path for a stack that grows down.
    pub fn new(header: &Header, ops: &[Op], registers: &mut Vec<Value>) -> Option<Self> {
        registers.resize(registers.len().max(REGISTER_COUNT), Value::Nil);
        if header.push_step() <= 0 {
            return None;
        }

        Some(Self { ops: (0..ops.len()).map(|index| decode(header, ops, index)).collect() })
    }
}

/// The fast form of `ops[index]`.
fn decode(header: &Header, ops: &[Op], index: usize) -> FastOp {
    let Op::Instruction(instruction) = &ops[index] else { return FastOp::Slow };
    let following = ops.get(index + 1);

    if header.stacks_records()
        && let Some(following) = following
        && let Some(pair) = decode_call_or_return(instruction, following, ops)
    {
        return pair;
    }

    decode_instruction(instruction, following).unwrap_or(FastOp::Slow)
}

/// Recognises the pairs of ops that calls and returns have, when records are on the stack.
fn decode_call_or_return(first: &Instruction, second: &Op, ops: &[Op]) -> Option<FastOp> {
    use Instruction::{Assign, Drop, Jump, JumpTo};

    match (first, second) {
        (Assign { to: Operand::Fp, from: Operand::Tos }, Op::Instruction(Jump(entry))) => {
            let Op::Probe(Probe::NewFrame(routine)) = ops.get(entry.0 as usize)? else {
                return None;
            };
            Some(FastOp::Call { routine: *routine, entry: entry.0 + 1 })
        }
        (
            Assign { to: Operand::Fp, from: Operand::Local(link) },
            Op::Instruction(JumpTo(target)),
        ) => {
            let Top(return_address) = decode_operand(target)? else { return None };
            Some(FastOp::Return { dynamic_link: *link, return_address })
        }
        (Drop(count), Op::Probe(Probe::Return)) => Some(FastOp::DropFrame(*count)),
        _ => None,
    }
}

/// The fast form of an instruction, if it has one. Only a comparison looks at the op `following`.
fn decode_instruction(instruction: &Instruction, following: Option<&Op>) -> Option<FastOp> {
    Some(match instruction {
        Instruction::Assign { to, from } => decode_assign(to, from)?,
        Instruction::Push(from) => decode_push(from)?,
        Instruction::Reserve(1) => FastOp::ReserveOne,
        Instruction::Reserve(count) => FastOp::Reserve(*count),
        Instruction::Drop(count) => FastOp::Drop(*count),
        Instruction::Binary { op, to, left, right, bounds } => {
            let bounds = bounds.as_deref().map_or(FastBounds::ANY, decode_bounds);
            decode_binary(*op, to, left, right, bounds)?
        }
        Instruction::Check(value, bounds) => {
            FastOp::Check { value: decode_ordinal(value)?, bounds: decode_bounds(bounds) }
        }
        Instruction::Index { to, base, position, stride } => FastOp::Index {
            to: to.0.try_into().ok()?,
            base: *base,
            position: decode_ordinal(position)?,
            stride: *stride,
        },
        Instruction::Compare(left, right) => decode_compare(left, right, following?)?,
        Instruction::Jump(target) => FastOp::Jump(target.0),
        _ => return None,
    })
}

fn decode_assign(to: &Operand, from: &Operand) -> Option<FastOp> {
    if let (Operand::Tos, Operand::Fp) = (to, from) {
        return Some(FastOp::TosFromFp);
    }

    let to = decode_operand(to)?;
    if let Operand::Immediate(value) = *from {
        return Some(FastOp::AssignConstant { to, value });
    }

    Some(match (to, decode_operand(from)?) {
        (Local(to), Local(from)) => FastOp::LocalToLocal { to, from },
        (Local(to), Register(from)) => FastOp::RegisterToLocal { to, from },
        (Register(to), Top(from)) => FastOp::TopToRegister { to, from },
        (to, from) => FastOp::Assign { to, from },
    })
}

fn decode_push(from: &Operand) -> Option<FastOp> {
    Some(match from {
        Operand::Fp => FastOp::PushFp,
        Operand::Immediate(value) => FastOp::PushConstant(*value),
        _ => match decode_operand(from)? {
            Local(offset) => FastOp::PushLocal(offset),
            Register(register) => FastOp::PushRegister(register),
            operand => FastOp::Push(operand),
        },
    })
}

fn decode_binary(
    op: Binary,
    to: &Operand,
    left: &Operand,
    right: &Operand,
    bounds: FastBounds,
) -> Option<FastOp> {
    let to = decode_operand(to)?;
    let left = decode_operand(left)?;
    let right = decode_operand(right)?;

    Some(match (op, to, left, right) {
        (Binary::Add, _, Local(local), Integer(constant)) => {
            FastOp::AddConstant { to, local, constant, bounds }
        }
        (Binary::Subtract, _, Local(local), Integer(constant)) => {
            FastOp::AddConstant { to, local, constant: constant.checked_neg()?, bounds }
        }
        (Binary::Add, Local(to), Local(left), Local(right)) => {
            FastOp::AddLocals { to, left, right, bounds }
        }
        (Binary::Add, ..) => FastOp::Add { to, left, right, bounds },
        _ => FastOp::Binary { op, to, left, right, bounds },
    })
}

/// A comparison has a fast form only together with a branch that follows it.
fn decode_compare(left: &Operand, right: &Operand, following: &Op) -> Option<FastOp> {
    let Op::Instruction(Instruction::Branch(relation, target)) = following else { return None };
    let taken = [
        relation.holds(Ordering::Less),
        relation.holds(Ordering::Equal),
        relation.holds(Ordering::Greater),
    ];
    let branch = FastBranch { taken, target: target.0 };

    Some(match (decode_ordinal(left)?, decode_ordinal(right)?) {
        (Local(local), Integer(constant)) => {
            FastOp::CompareLocalAndBranch { local, constant, branch }
        }
        (left, right) => FastOp::CompareAndBranch { left, right, branch },
    })
}

fn decode_bounds(bounds: &Bounds) -> FastBounds {
    FastBounds { low: bounds.low, high: bounds.high }
}

/// The fast form of an operand, if it is of a common kind and its numbers are small enough.
fn decode_operand(operand: &Operand) -> Option<FastOperand> {
    Some(match *operand {
        Operand::Immediate(Value::Integer(number)) => Integer(number.try_into().ok()?),
        Operand::Register(register) => Register(register.0.try_into().ok()?),
        Operand::Local(offset) => Local(offset),
        Operand::Cell(MemoryRef { base: Base::Zero, offset }) => Static(offset),
        Operand::Cell(MemoryRef { base: Base::Tos, offset }) => Top(offset),
        Operand::Cell(MemoryRef { base: Base::Register(register), offset }) => {
            Indirect(register.0.try_into().ok()?, offset)
        }
        _ => return None,
    })
}

/// The fast form of an operand of which only the ordinal number counts.
fn decode_ordinal(operand: &Operand) -> Option<FastOperand> {
    match operand {
        Operand::Immediate(value @ (Value::Boolean(_) | Value::Char(_))) => {
            decode_operand(&Operand::integer(value.ordinal()))
        }
        _ => decode_operand(operand),
    }
}
