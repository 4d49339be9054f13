//! A short cut for a run that logs nothing: the commonest instructions, in their commonest cases,
//! with the registers kept out of memory. Whatever is unusual, a fault among it, is left untouched
//! for the step loop, which alone defines what an instruction means. Cost is not counted.

use std::cmp::Ordering;

use super::{Machine, Sink};
use crate::check::arithmetic::Binary;
use crate::compile::instruction::{Base, Instruction, Op, Operand, Place};
use crate::trace::{Address, FrameId, Owner, Value};

/// An operand. A constant is given a register.
#[derive(Clone, Copy)]
enum Slot {
    Register(u32),
    Local(i32),
    Static(i32),
    Top(i32),
    /// An offset from where a register points.
    Via(u16, i32),
}

#[derive(Clone, Copy)]
enum Quick {
    Assign(Slot, Slot),
    Push(Slot),
    PushFp,
    SetFp(Slot),
    FpFromTos,
    TosFromFp,
    Reserve(u32),
    Drop(u32),
    /// These three have a destination, two operands, and the least and the greatest result.
    Add(Slot, Slot, Slot, (i64, i64)),
    Subtract(Slot, Slot, Slot, (i64, i64)),
    Binary(Binary, Slot, Slot, Slot, (i64, i64)),
    Check(Slot, (i64, i64)),
    Index {
        to: u16,
        base: Place,
        position: Slot,
        stride: u32,
    },
    /// With the branch after it, which is taken on less, on equal and on greater as `taken` says.
    Test {
        left: Slot,
        right: Slot,
        taken: [bool; 3],
        target: u32,
    },
    Jump(u32),
    JumpTo(Slot),
    Other,
}

/// For each op, its quick form.
pub struct Shortcuts(Vec<Quick>);

impl Shortcuts {
    /// The constants are added to `registers`.
    pub fn new(ops: &[Op], registers: &mut Vec<Value>) -> Self {
        let quick = |(at, op): (usize, &Op)| match op {
            Op::Instruction(instruction) => decode(instruction, ops.get(at + 1), registers),
            Op::Probe(_) => None,
        };
        Self(ops.iter().enumerate().map(quick).map(|quick| quick.unwrap_or(Quick::Other)).collect())
    }
}

fn decode(
    instruction: &Instruction,
    next: Option<&Op>,
    registers: &mut Vec<Value>,
) -> Option<Quick> {
    let mut slot = |operand: &Operand| match *operand {
        Operand::Immediate(value) => {
            registers.push(value);
            Some(Slot::Register(registers.len() as u32 - 1))
        }
        Operand::Register(register) => Some(Slot::Register(register.0.into())),
        Operand::Local(offset) => Some(Slot::Local(offset)),
        Operand::Cell(Place { base: Base::Zero, offset }) => Some(Slot::Static(offset)),
        Operand::Cell(Place { base: Base::Tos, offset }) => Some(Slot::Top(offset)),
        Operand::Cell(Place { base: Base::Register(register), offset }) => {
            Some(Slot::Via(register.0, offset))
        }
        _ => None,
    };
    Some(match instruction {
        Instruction::Assign { to: Operand::Fp, from: Operand::Tos } => Quick::FpFromTos,
        Instruction::Assign { to: Operand::Tos, from: Operand::Fp } => Quick::TosFromFp,
        Instruction::Assign { to: Operand::Fp, from } => Quick::SetFp(slot(from)?),
        Instruction::Assign { to, from } => Quick::Assign(slot(to)?, slot(from)?),
        Instruction::Push(Operand::Fp) => Quick::PushFp,
        Instruction::Push(from) => Quick::Push(slot(from)?),
        Instruction::Reserve(count) => Quick::Reserve(*count),
        Instruction::Drop(count) => Quick::Drop(*count),
        Instruction::Binary { op, to, left, right, bounds } => {
            let range =
                bounds.as_ref().map_or((i64::MIN, i64::MAX), |bounds| (bounds.low, bounds.high));
            let (to, left, right) = (slot(to)?, slot(left)?, slot(right)?);
            match op {
                Binary::Add => Quick::Add(to, left, right, range),
                Binary::Subtract => Quick::Subtract(to, left, right, range),
                _ => Quick::Binary(*op, to, left, right, range),
            }
        }
        Instruction::Check(value, bounds) => Quick::Check(slot(value)?, (bounds.low, bounds.high)),
        Instruction::Index { to, base, position, stride } => {
            Quick::Index { to: to.0, base: *base, position: slot(position)?, stride: *stride }
        }
        Instruction::Compare(left, right)
            if let Some(Op::Instruction(Instruction::Branch(relation, target))) = next =>
        {
            let taken = [Ordering::Less, Ordering::Equal, Ordering::Greater]
                .map(|order| relation.holds(order));
            Quick::Test { left: slot(left)?, right: slot(right)?, taken, target: target.0 }
        }
        Instruction::Jump(target) => Quick::Jump(target.0),
        Instruction::JumpTo(target) => Quick::JumpTo(slot(target)?),
        _ => return None,
    })
}

/// The part of the machine that quick instructions use. Each gives `None`, and changes nothing, if
/// its case is not a common one.
struct Core<'c> {
    /// The low end of the data area, as far as it has been written.
    cells: &'c mut [Value],
    registers: &'c mut [Value],
    starts: &'c [u32],
    next: usize,
    fp: Address,
    frame: FrameId,
    tos: Address,
    /// TOS may not pass this.
    ceiling: Address,
    flags: Ordering,
    steps_left: u64,
}

impl Core<'_> {
    /// Where a register points, unless that is into the heap, where it may dangle.
    #[inline(always)]
    fn pointer(&self, register: u16) -> Option<(Address, Owner)> {
        match *self.registers.get(usize::from(register))? {
            Value::Address { at, owner } if owner.block().is_none() => Some((at, owner)),
            _ => None,
        }
    }

    #[inline(always)]
    fn cell(&mut self, slot: Slot) -> Option<&mut Value> {
        let address = match slot {
            Slot::Register(register) => return self.registers.get_mut(register as usize),
            Slot::Local(offset) => self.fp.wrapping_add_signed(offset),
            Slot::Static(address) => address as Address,
            Slot::Top(offset) => self.tos.wrapping_add_signed(offset),
            Slot::Via(register, offset) => self.pointer(register)?.0.wrapping_add_signed(offset),
        };
        self.cells.get_mut(address as usize)
    }

    #[inline(always)]
    fn integer(&mut self, slot: Slot) -> Option<i64> {
        if let Value::Integer(number) = self.cell(slot)? { Some(*number) } else { None }
    }

    #[inline(always)]
    fn ordinal(&mut self, slot: Slot) -> Option<i64> {
        match self.cell(slot)? {
            Value::Integer(number) => Some(*number),
            other @ (Value::Boolean(_) | Value::Char(_)) => Some(other.ordinal()),
            _ => None,
        }
    }

    /// A value is moved by its parts: a processor is slow to read as a whole what it has just written in parts.
    #[inline(always)]
    fn assign(&mut self, to: Slot, from: Slot) -> Option<()> {
        match *self.cell(from)? {
            Value::Integer(number) => *self.cell(to)? = Value::Integer(number),
            Value::Address { at, owner } => *self.cell(to)? = Value::Address { at, owner },
            Value::Unset => return None,
            other => *self.cell(to)? = other,
        }
        Some(())
    }

    #[inline(always)]
    fn compute(
        &mut self,
        op: Binary,
        [to, left, right]: [Slot; 3],
        (low, high): (i64, i64),
    ) -> Option<()> {
        let result = op.on_integers(self.integer(left)?, self.integer(right)?)?;
        (low <= result && result <= high).then_some(())?;
        *self.cell(to)? = Value::Integer(result);
        Some(())
    }

    /// Where TOS would be, `count` cells on.
    #[inline(always)]
    fn grown(&self, count: u32) -> Option<Address> {
        self.tos.checked_add(count).filter(|&tos| tos <= self.ceiling)
    }

    #[inline(always)]
    fn step(&mut self, quick: &Quick) -> Option<()> {
        let mut next = self.next + 1;
        match *quick {
            Quick::Assign(to, from) => self.assign(to, from)?,
            Quick::Push(from) => {
                let tos = self.grown(1)?;
                self.assign(Slot::Top(0), from)?;
                self.tos = tos;
            }
            Quick::PushFp => {
                let (tos, fp) =
                    (self.grown(1)?, Value::Address { at: self.fp, owner: self.frame.into() });
                *self.cell(Slot::Top(0))? = fp;
                self.tos = tos;
            }
            Quick::SetFp(from) => {
                let Value::Address { at, owner } = *self.cell(from)? else { return None };
                (self.fp, self.frame) = (at, owner.frame()?);
            }
            Quick::FpFromTos => self.fp = self.tos,
            Quick::TosFromFp => self.tos = self.fp,
            Quick::Reserve(count) => {
                let tos = self.grown(count)?;
                self.cells
                    .get_mut(self.tos as usize..tos as usize)?
                    .iter_mut()
                    .for_each(|cell| *cell = Value::Unset);
                self.tos = tos;
            }
            Quick::Drop(count) => self.tos = self.tos.wrapping_sub(count),
            Quick::Add(to, left, right, range) => {
                self.compute(Binary::Add, [to, left, right], range)?
            }
            Quick::Subtract(to, left, right, range) => {
                self.compute(Binary::Subtract, [to, left, right], range)?
            }
            Quick::Binary(op, to, left, right, range) => {
                self.compute(op, [to, left, right], range)?
            }
            Quick::Check(value, (low, high)) => {
                (low..=high).contains(&self.ordinal(value)?).then_some(())?
            }
            Quick::Index { to, base, position, stride } => {
                let offset = base.plus(self.ordinal(position)?.wrapping_mul(stride.into())).offset;
                let (first, owner) = match base.base {
                    Base::Zero => (0, Owner::STATIC),
                    Base::Fp => (self.fp, self.frame.into()),
                    Base::Register(register) => self.pointer(register.0)?,
                    _ => return None,
                };
                *self.cell(Slot::Register(to.into()))? =
                    Value::Address { at: first.wrapping_add_signed(offset), owner };
            }
            Quick::Test { left, right, taken, target } => {
                self.flags = self.ordinal(left)?.cmp(&self.ordinal(right)?);
                self.steps_left -= 1;
                if taken[(self.flags as i8 + 1) as usize] {
                    next = target as usize;
                } else {
                    // A choice that is a branch here can be predicted; one that is data must be waited for.
                    std::hint::cold_path();
                    next += 1;
                }
            }
            Quick::Jump(target) => next = target as usize,
            Quick::JumpTo(target) => {
                let Value::Code(address) = *self.cell(target)? else { return None };
                next = *self.starts.get(address as usize)? as usize;
            }
            Quick::Other => return None,
        }
        (self.next, self.steps_left) = (next, self.steps_left - 1);
        Some(())
    }
}

impl<S: Sink> Machine<'_, S> {
    /// Runs on for as long as it can be done quickly. The stack must rise.
    #[inline(never)]
    pub(super) fn hurry(&mut self, Shortcuts(code): &Shortcuts) {
        let mut core = Core {
            cells: self.memory.low_end(),
            registers: &mut self.registers,
            starts: &self.code.starts,
            next: self.next,
            fp: self.fp,
            frame: self.frame,
            tos: self.tos,
            ceiling: self.header.static_size + self.stack_room as Address,
            flags: self.flags,
            steps_left: self.limits.steps - self.steps,
        };
        while core.steps_left >= 2
            && code.get(core.next).and_then(|quick| core.step(quick)).is_some()
        {}
        (self.next, self.fp, self.frame, self.tos) = (core.next, core.fp, core.frame, core.tos);
        (self.flags, self.steps) = (core.flags, self.limits.steps - core.steps_left);
    }
}
