//! The quick form of each op. Some stand for two instructions, or take in a probe.

use std::cmp::Ordering;

use crate::compile::instruction::{Base, Instruction, Operand, Place};
use crate::compile::probe::{Op, Probe};
use crate::ir::arithmetic::Binary;
use crate::trace::{Header, RoutineId, Value};

/// So many registers can be named by a byte.
pub const REGISTERS: usize = 256;

/// The least and the greatest value that is allowed.
pub type Range = (i64, i64);

#[derive(Clone, Copy)]
#[repr(u8)]
pub enum Slot {
    Integer(i32),
    Register(u8),
    Local(i32),
    Static(i32),
    Top(i32),
    /// An offset from where a register points.
    Via(u8, i32),
}

pub struct Branch {
    /// On less, on equal and on greater.
    pub taken: [bool; 3],
    pub target: u32,
}

/// A destination comes first. An `i32` is an offset, unless it is what is added or compared with.
#[repr(u8)]
pub enum Quick {
    Assign(Slot, Slot),
    AssignLocals(i32, i32),
    /// From a register to a local.
    Store(i32, u8),
    /// From near the top of the stack to a register.
    Take(u8, i32),
    Set(Slot, Value),
    Push(Slot),
    PushLocal(i32),
    PushRegister(u8),
    PushConstant(Value),
    PushFp,
    ReserveOne,
    Reserve(u32),
    Drop(u32),
    TosFromFp,
    /// Moves FP, jumps, and notes the new frame. It has the first op after that probe.
    Call(RoutineId, u32),
    /// Restores FP from a local, and jumps to the address near the top of the stack.
    Resume(i32, i32),
    /// With the probe that notes the return.
    DropFrame(u32),
    Binary(Binary, [Slot; 3], Range),
    Add([Slot; 3], Range),
    AddLocals([i32; 3], Range),
    /// A local plus a constant.
    Increase(Slot, i32, i32, Range),
    Check(Slot, Range),
    Index {
        to: u8,
        base: Place,
        position: Slot,
        stride: u32,
    },
    /// A comparison, with the branch after it.
    Test([Slot; 2], Branch),
    TestLocal(i32, i32, Branch),
    Jump(u32),
    Other,
}

pub struct Shortcuts(pub(super) Vec<Quick>);

impl Shortcuts {
    /// There are none if the stack falls. The machine gets as many `registers` as they need.
    pub fn new(header: &Header, ops: &[Op], registers: &mut Vec<Value>) -> Option<Self> {
        registers.resize(registers.len().max(REGISTERS), Value::Nil);
        let quick =
            |at| pair(ops, at).filter(|_| header.stacks_records()).or_else(|| single(&ops[at..]));
        (header.push_step() > 0)
            .then(|| Self((0..ops.len()).map(|at| quick(at).unwrap_or(Quick::Other)).collect()))
    }
}

fn slot(operand: &Operand) -> Option<Slot> {
    Some(match *operand {
        Operand::Immediate(Value::Integer(number)) => Slot::Integer(number.try_into().ok()?),
        Operand::Register(register) => Slot::Register(register.0.try_into().ok()?),
        Operand::Local(offset) => Slot::Local(offset),
        Operand::Cell(Place { base: Base::Zero, offset }) => Slot::Static(offset),
        Operand::Cell(Place { base: Base::Tos, offset }) => Slot::Top(offset),
        Operand::Cell(Place { base: Base::Register(register), offset }) => {
            Slot::Via(register.0.try_into().ok()?, offset)
        }
        _ => return None,
    })
}

/// For an operand of which only the ordinal number counts.
fn ordinal(operand: &Operand) -> Option<Slot> {
    match operand {
        Operand::Immediate(value @ (Value::Boolean(_) | Value::Char(_))) => {
            slot(&Operand::integer(value.ordinal()))
        }
        _ => slot(operand),
    }
}

/// The pairs of ops that calls and returns have, when records are on the stack.
fn pair(ops: &[Op], at: usize) -> Option<Quick> {
    use Instruction::{Assign, Drop, Jump, JumpTo};
    let [Op::Instruction(first), second, ..] = &ops[at..] else { return None };
    match (first, second) {
        (Assign { to: Operand::Fp, from: Operand::Tos }, Op::Instruction(Jump(entry))) => {
            let Op::Probe(Probe::NewFrame(routine)) = ops.get(entry.0 as usize)? else {
                return None;
            };
            Some(Quick::Call(*routine, entry.0 + 1))
        }
        (
            Assign { to: Operand::Fp, from: Operand::Local(link) },
            Op::Instruction(JumpTo(address)),
        ) => {
            let Slot::Top(address) = slot(address)? else { return None };
            Some(Quick::Resume(*link, address))
        }
        (Drop(count), Op::Probe(Probe::Return)) => Some(Quick::DropFrame(*count)),
        _ => None,
    }
}

fn single(ops: &[Op]) -> Option<Quick> {
    use Slot::{Integer, Local, Register, Top};
    let Op::Instruction(instruction) = &ops[0] else { return None };
    Some(match instruction {
        Instruction::Assign { to: Operand::Tos, from: Operand::Fp } => Quick::TosFromFp,
        Instruction::Assign { to, from: Operand::Immediate(value) } => {
            Quick::Set(slot(to)?, *value)
        }
        Instruction::Assign { to, from } => match (slot(to)?, slot(from)?) {
            (Local(to), Local(from)) => Quick::AssignLocals(to, from),
            (Local(to), Register(from)) => Quick::Store(to, from),
            (Register(to), Top(from)) => Quick::Take(to, from),
            (to, from) => Quick::Assign(to, from),
        },
        Instruction::Push(Operand::Fp) => Quick::PushFp,
        Instruction::Push(Operand::Immediate(value)) => Quick::PushConstant(*value),
        Instruction::Push(from) => match slot(from)? {
            Local(from) => Quick::PushLocal(from),
            Register(from) => Quick::PushRegister(from),
            from => Quick::Push(from),
        },
        Instruction::Reserve(1) => Quick::ReserveOne,
        Instruction::Reserve(count) => Quick::Reserve(*count),
        Instruction::Drop(count) => Quick::Drop(*count),
        Instruction::Binary { op, to, left, right, bounds } => {
            let range =
                bounds.as_ref().map_or((i64::MIN, i64::MAX), |bounds| (bounds.low, bounds.high));
            match (op, [slot(to)?, slot(left)?, slot(right)?]) {
                (Binary::Add, [to, Local(left), Integer(by)]) => {
                    Quick::Increase(to, left, by, range)
                }
                (Binary::Subtract, [to, Local(left), Integer(by)]) => {
                    Quick::Increase(to, left, by.checked_neg()?, range)
                }
                (Binary::Add, [Local(to), Local(left), Local(right)]) => {
                    Quick::AddLocals([to, left, right], range)
                }
                (Binary::Add, slots) => Quick::Add(slots, range),
                (_, slots) => Quick::Binary(*op, slots, range),
            }
        }
        Instruction::Check(value, bounds) => {
            Quick::Check(ordinal(value)?, (bounds.low, bounds.high))
        }
        Instruction::Index { to, base, position, stride } => Quick::Index {
            to: to.0.try_into().ok()?,
            base: *base,
            position: ordinal(position)?,
            stride: *stride,
        },
        Instruction::Compare(left, right)
            if let Some(Op::Instruction(Instruction::Branch(relation, target))) = ops.get(1) =>
        {
            let taken = [Ordering::Less, Ordering::Equal, Ordering::Greater]
                .map(|order| relation.holds(order));
            let branch = Branch { taken, target: target.0 };
            match [ordinal(left)?, ordinal(right)?] {
                [Local(left), Integer(right)] => Quick::TestLocal(left, right, branch),
                slots => Quick::Test(slots, branch),
            }
        }
        Instruction::Jump(target) => Quick::Jump(target.0),
        _ => return None,
    })
}
