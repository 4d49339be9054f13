//! A short cut for a run that logs nothing: the commonest instructions, in their commonest cases,
//! with the registers kept out of memory. Whatever is unusual, a fault among it, is left untouched
//! for the step loop, which alone defines what an instruction means. Cost is not counted.

mod decode;

use std::cmp::Ordering;

pub use decode::Shortcuts;

use super::frames::{Activation, next_frame};
use super::{Machine, Sink};
use crate::compile::instruction::Base;
use crate::ir::arithmetic::Binary;
use crate::trace::{Address, FrameId, Owner, Value};
use decode::{Branch, Quick, REGISTERS, Range, Slot};

/// The part of the machine that quick instructions use. Each gives `None`, and changes nothing, if
/// its case is not a common one.
struct Core<'c> {
    /// The low end of the data area, as far as it has been written.
    cells: &'c mut [Value],
    registers: &'c mut [Value; REGISTERS],
    next: usize,
    fp: Address,
    tos: Address,
    steps_left: u64,
}

/// The rest of that part, which is needed less often.
struct Rest<'r> {
    starts: &'r [u32],
    activations: &'r mut Vec<Activation>,
    most_activations: usize,
    frames_made: u32,
    frame: FrameId,
    /// TOS may not pass this.
    ceiling: Address,
    flags: Ordering,
}

impl Core<'_> {
    /// Where a register points, unless that is into the heap, where it may dangle.
    #[inline(always)]
    fn pointer(&self, register: u8) -> Option<(Address, Owner)> {
        match self.registers[usize::from(register)] {
            Value::Address { at, owner } if owner.block().is_none() => Some((at, owner)),
            _ => None,
        }
    }

    #[inline(always)]
    fn cell(&mut self, slot: Slot) -> Option<&mut Value> {
        let address = match slot {
            Slot::Integer(_) => return None,
            Slot::Register(register) => return Some(&mut self.registers[usize::from(register)]),
            Slot::Local(offset) => self.fp.wrapping_add_signed(offset),
            Slot::Static(address) => address as Address,
            Slot::Top(offset) => self.tos.wrapping_add_signed(offset),
            Slot::Via(register, offset) => self.pointer(register)?.0.wrapping_add_signed(offset),
        };
        self.cells.get_mut(address as usize)
    }

    #[inline(always)]
    fn integer(&mut self, slot: Slot) -> Option<i64> {
        match slot {
            Slot::Integer(number) => Some(number.into()),
            _ if let Value::Integer(number) = self.cell(slot)? => Some(*number),
            _ => None,
        }
    }

    #[inline(always)]
    fn ordinal(&mut self, slot: Slot) -> Option<i64> {
        self.integer(slot).or_else(|| match *self.cell(slot)? {
            other @ (Value::Boolean(_) | Value::Char(_)) => Some(other.ordinal()),
            _ => None,
        })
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

    /// `write` fills the first free cell.
    #[inline(always)]
    fn push(
        &mut self,
        rest: &Rest<'_>,
        write: impl FnOnce(&mut Self, Slot) -> Option<()>,
    ) -> Option<()> {
        (self.tos < rest.ceiling).then(|| write(self, Slot::Top(0)))??;
        self.tos += 1;
        Some(())
    }

    #[inline(always)]
    fn set(&mut self, to: Slot, value: Value) -> Option<()> {
        self.cell(to).map(|cell| *cell = value)
    }

    #[inline(always)]
    fn compute(
        &mut self,
        op: Binary,
        [to, left, right]: [Slot; 3],
        (low, high): Range,
    ) -> Option<()> {
        let result = op.on_integers(self.integer(left)?, self.integer(right)?)?;
        (low <= result && result <= high).then(|| self.set(to, Value::Integer(result)))?
    }

    /// Gives the op that is next, once the branch after the comparison has run too.
    #[inline(always)]
    fn test(
        &mut self,
        rest: &mut Rest<'_>,
        [left, right]: [Slot; 2],
        branch: &Branch,
    ) -> Option<usize> {
        rest.flags = self.ordinal(left)?.cmp(&self.ordinal(right)?);
        self.steps_left -= 1;
        if branch.taken[(rest.flags as i8 + 1) as usize] {
            return Some(branch.target as usize);
        }
        // A choice that is a branch here can be predicted; one that is data must be waited for.
        std::hint::cold_path();
        Some(self.next + 2)
    }

    #[inline(always)]
    fn code_at(&mut self, rest: &Rest<'_>, slot: Slot) -> Option<usize> {
        let Value::Code(address) = *self.cell(slot)? else { return None };
        rest.starts.get(address as usize).map(|&op| op as usize)
    }

    /// Several forms differ only in what they know of their operands, which spares looking at those.
    #[inline(always)]
    fn step(&mut self, rest: &mut Rest<'_>, quick: &Quick) -> Option<()> {
        use Slot::{Integer, Local, Register, Top};
        let mut next = self.next + 1;
        match *quick {
            Quick::Assign(to, from) => self.assign(to, from)?,
            Quick::AssignLocals(to, from) => self.assign(Local(to), Local(from))?,
            Quick::Store(to, from) => self.assign(Local(to), Register(from))?,
            Quick::Take(to, from) => self.assign(Register(to), Top(from))?,
            Quick::Set(to, value) => self.set(to, value)?,
            Quick::Push(from) => self.push(rest, |core, top| core.assign(top, from))?,
            Quick::PushLocal(from) => self.push(rest, |core, top| core.assign(top, Local(from)))?,
            Quick::PushRegister(from) => {
                self.push(rest, |core, top| core.assign(top, Register(from)))?
            }
            Quick::PushConstant(value) => self.push(rest, |core, top| core.set(top, value))?,
            Quick::PushFp => {
                let fp = Value::Address { at: self.fp, owner: rest.frame.into() };
                self.push(rest, |core, top| core.set(top, fp))?
            }
            Quick::ReserveOne => self.push(rest, |core, top| core.set(top, Value::Unset))?,
            Quick::Reserve(count) => {
                let tos = self.tos.checked_add(count).filter(|&tos| tos <= rest.ceiling)?;
                self.cells.get_mut(self.tos as usize..tos as usize)?.fill(Value::Unset);
                self.tos = tos;
            }
            Quick::Drop(count) => self.tos = self.tos.wrapping_sub(count),
            Quick::TosFromFp => self.tos = self.fp,
            Quick::Call(routine, entry) => {
                (rest.activations.len() < rest.most_activations).then_some(())?;
                let caller = std::mem::replace(&mut rest.frame, next_frame(&mut rest.frames_made));
                (self.fp, self.steps_left, next) = (self.tos, self.steps_left - 1, entry as usize);
                rest.activations.push(Activation {
                    id: rest.frame,
                    routine,
                    fp: self.fp,
                    caller,
                    enclosing: None,
                });
            }
            Quick::Resume(link, address) => {
                let Value::Address { at, owner } = *self.cell(Local(link))? else { return None };
                (next, rest.frame) = (self.code_at(rest, Top(address))?, owner.frame()?);
                (self.fp, self.steps_left) = (at, self.steps_left - 1);
            }
            Quick::DropFrame(count) => {
                rest.activations.pop();
                (self.tos, next) = (self.tos.wrapping_sub(count), next + 1);
            }
            Quick::Binary(op, slots, range) => self.compute(op, slots, range)?,
            Quick::Add(slots, range) => self.compute(Binary::Add, slots, range)?,
            Quick::AddLocals([to, left, right], range) => {
                self.compute(Binary::Add, [Local(to), Local(left), Local(right)], range)?
            }
            Quick::Increase(to, left, by, range) => {
                self.compute(Binary::Add, [to, Local(left), Integer(by)], range)?
            }
            Quick::Check(value, (low, high)) => {
                (low..=high).contains(&self.ordinal(value)?).then_some(())?
            }
            Quick::Index { to, base, position, stride } => {
                let offset = base.plus(self.ordinal(position)?.wrapping_mul(stride.into())).offset;
                let (first, owner) = match base.base {
                    Base::Zero => (0, Owner::STATIC),
                    Base::Fp => (self.fp, rest.frame.into()),
                    Base::Register(register) => self.pointer(register.0.try_into().ok()?)?,
                    _ => return None,
                };
                self.set(
                    Register(to),
                    Value::Address { at: first.wrapping_add_signed(offset), owner },
                )?
            }
            Quick::Test(slots, ref branch) => next = self.test(rest, slots, branch)?,
            Quick::TestLocal(left, right, ref branch) => {
                next = self.test(rest, [Local(left), Integer(right)], branch)?
            }
            Quick::Jump(target) => next = target as usize,
            Quick::Other => return None,
        }
        (self.next, self.steps_left) = (next, self.steps_left - 1);
        Some(())
    }
}

impl<S: Sink> Machine<'_, S> {
    /// Runs on for as long as it can be done quickly.
    #[inline(never)]
    pub(super) fn run_fast(&mut self, Shortcuts(code): &Shortcuts) {
        let Some(registers) = self.registers.first_chunk_mut() else { return };
        let mut core = Core {
            cells: self.memory.low_end(),
            registers,
            next: self.next,
            fp: self.fp,
            tos: self.tos,
            steps_left: self.limits.steps - self.steps,
        };
        // It is kept in memory, which leaves the processor's registers to the core.
        let mut rest = Rest {
            starts: &self.code.starts,
            activations: &mut self.activations,
            most_activations: self.limits.depth as usize,
            frames_made: self.frames_made,
            frame: self.frame,
            ceiling: self.header.static_size + self.stack_room as Address,
            flags: self.flags,
        };
        let rest = std::hint::black_box(&mut rest);
        let code = &code[..];
        while core.steps_left >= 2
            && code.get(core.next).and_then(|quick| core.step(rest, quick)).is_some()
        {}
        (self.next, self.fp, self.tos) = (core.next, core.fp, core.tos);
        (self.frame, self.frames_made, self.flags) = (rest.frame, rest.frames_made, rest.flags);
        self.steps = self.limits.steps - core.steps_left;
    }
}
