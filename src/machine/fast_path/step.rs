//! What each op of the fast path does. A test holds this to the step loop, so change both.

use std::cmp::Ordering;

use super::op::FastOperand::{Indirect, Integer, Local, Register, Static, Top};
use super::op::{FastBounds, FastBranch, FastOp, FastOperand, REGISTER_COUNT};
use crate::compile::instruction::{Base, MemoryRef};
use crate::ir::arithmetic::Binary;
use crate::machine::frames::{FrameInfo, next_frame_id};
use crate::machine::operand::EffectiveAddress;
use crate::trace::{Address, FrameId, Owner, PackedExtent, RoutineId, Value};

/// The part of the machine that nearly every fast op uses.
///
/// Each method gives `None`, and changes nothing, if its case is not a common one.
pub(super) struct HotState<'m> {
    /// The low end of the data area, as far as it has been written.
    pub cells: &'m mut [Value],
    pub registers: &'m mut [Value; REGISTER_COUNT],
    pub next_op: usize,
    pub fp: Address,
    pub tos: Address,
    pub steps_left: u64,
}

/// The part of the machine that fast ops need less often.
pub(super) struct ColdState<'m> {
    /// The index of the first op at each code address.
    pub op_index_of_address: &'m [u32],
    pub active_frames: &'m mut Vec<FrameInfo>,
    /// How many frames may be active.
    pub max_depth: usize,
    pub frames_made: u32,
    pub frame: FrameId,
    /// TOS may not pass this.
    pub max_tos: Address,
    pub flags: Ordering,
}

impl HotState<'_> {
    /// Runs one op of the fast path. Gives `None`, with nothing changed, if the op or its operands
    /// are not of a common kind, or if it would fail. That is no error: the step loop then runs the
    /// op in full. Each `?` below gives up in this way.
    ///
    /// The op is counted as one step here, and one that stands for two instructions counts the
    /// other itself.
    #[inline(always)]
    pub fn step(&mut self, cold: &mut ColdState<'_>, op: &FastOp) -> Option<()> {
        let mut next_op = self.next_op + 1;

        // The methods are inlined, so each arm is compiled for the kinds of operand that it names.
        match *op {
            // A `Local` is a cell at an offset from FP, and a `Top` is one at an offset from TOS.
            FastOp::Assign { to, from } => self.assign(to, from)?,
            FastOp::LocalToLocal { to, from } => self.assign(Local(to), Local(from))?,
            FastOp::RegisterToLocal { to, from } => self.assign(Local(to), Register(from))?,
            FastOp::TopToRegister { to, from } => self.assign(Register(to), Top(from))?,
            FastOp::AssignConstant { to, value } => self.set(to, value)?,

            FastOp::Push(from) => self.push_operand(cold, from)?,
            FastOp::PushLocal(from) => self.push_operand(cold, Local(from))?,
            FastOp::PushRegister(from) => self.push_operand(cold, Register(from))?,
            FastOp::PushConstant(value) => self.push_value(cold, value)?,
            // An address carries the frame that it points into, so that a dangling one can be told.
            FastOp::PushFp => {
                self.push_value(cold, Value::cell_address(self.fp, cold.frame.into()))?
            }
            FastOp::ReserveOne => self.push_value(cold, Value::Unset)?,
            FastOp::Reserve(count) => self.reserve(cold, count)?,
            FastOp::Drop(count) => self.tos = self.tos.wrapping_sub(count),
            FastOp::TosFromFp => self.tos = self.fp,

            FastOp::Call { routine, entry } => {
                self.call(cold, routine)?;
                next_op = entry as usize;
            }
            FastOp::Return { dynamic_link, return_address } => {
                next_op = self.return_to_caller(cold, dynamic_link, return_address)?;
            }
            FastOp::DropFrame(count) => {
                cold.active_frames.pop();
                self.tos = self.tos.wrapping_sub(count);
                // The next op is the probe that notes a return, and the `pop` has done its work.
                next_op += 1;
            }

            FastOp::Binary { op, to, left, right, bounds } => {
                self.binary(op, to, left, right, bounds)?
            }
            FastOp::Add { to, left, right, bounds } => {
                self.binary(Binary::Add, to, left, right, bounds)?
            }
            FastOp::AddLocals { to, left, right, bounds } => {
                self.binary(Binary::Add, Local(to), Local(left), Local(right), bounds)?
            }
            FastOp::AddConstant { to, local, constant, bounds } => {
                self.binary(Binary::Add, to, Local(local), Integer(constant), bounds)?
            }
            FastOp::Check { value, bounds } => {
                if !bounds.contains(self.ordinal(value)?) {
                    return None;
                }
            }
            FastOp::Index { to, base, position, stride } => {
                let offset = self.ordinal(position)?.wrapping_mul(stride.into());
                let element = self.address_of(cold, base.plus(offset))?;
                self.set(Register(to), element)?;
            }

            FastOp::CompareAndBranch { left, right, ref branch } => {
                next_op = self.compare_and_branch(cold, left, right, branch)?;
            }
            FastOp::CompareLocalAndBranch { local, constant, ref branch } => {
                next_op = self.compare_and_branch(cold, Local(local), Integer(constant), branch)?;
            }
            FastOp::Jump(target) => next_op = target as usize,
            FastOp::Slow => return None,
        }

        self.next_op = next_op;
        self.steps_left -= 1;
        Some(())
    }

    /// The address `offset` cells from where a register points, unless that is into a block of the
    /// heap, which may have been freed.
    #[inline(always)]
    fn indirect(&self, register: u8, offset: i32) -> Option<EffectiveAddress> {
        match self.registers[usize::from(register)] {
            Value::Address { at, owner, .. } if owner.block().is_none() => {
                Some(EffectiveAddress::new(at, offset, owner))
            }
            _ => None,
        }
    }

    /// A pointer to the cell at `place`.
    #[inline(always)]
    fn address_of(&self, cold: &ColdState<'_>, place: MemoryRef) -> Option<Value> {
        let cell = match place.base {
            Base::Zero => EffectiveAddress::new(0, place.offset, Owner::STATIC),
            Base::Fp => EffectiveAddress::new(self.fp, place.offset, cold.frame.into()),
            Base::Register(register) => self.indirect(register.0.try_into().ok()?, place.offset)?,
            _ => return None,
        };
        Some(cell.pointer())
    }

    /// The register or the cell that an operand names.
    #[inline(always)]
    fn cell(&mut self, operand: FastOperand) -> Option<&mut Value> {
        let address = match operand {
            Integer(_) => return None,
            Register(register) => return Some(&mut self.registers[usize::from(register)]),
            Local(offset) => self.fp.wrapping_add_signed(offset),
            Static(address) => address as Address,
            Top(offset) => self.tos.wrapping_add_signed(offset),
            Indirect(register, offset) => self.indirect(register, offset)?.address,
        };
        self.cells.get_mut(address as usize)
    }

    /// The value of an operand, if it is an integer.
    #[inline(always)]
    fn integer(&mut self, operand: FastOperand) -> Option<i64> {
        if let Integer(number) = operand {
            return Some(number.into());
        }
        match self.cell(operand)? {
            Value::Integer(number) => Some(*number),
            _ => None,
        }
    }

    /// The ordinal number of an operand, if it is an integer, a truth value or a character.
    #[inline(always)]
    fn ordinal(&mut self, operand: FastOperand) -> Option<i64> {
        if let Some(number) = self.integer(operand) {
            return Some(number);
        }
        match *self.cell(operand)? {
            value @ (Value::Boolean(_) | Value::Char(_)) => Some(value.ordinal()),
            _ => None,
        }
    }

    #[inline(always)]
    fn set(&mut self, to: FastOperand, value: Value) -> Option<()> {
        *self.cell(to)? = value;
        Some(())
    }

    #[inline(always)]
    fn assign(&mut self, to: FastOperand, from: FastOperand) -> Option<()> {
        // The commonest values are moved by their parts: a processor is slow to read as a whole
        // what it has just written in parts.
        match *self.cell(from)? {
            Value::Integer(number) => *self.cell(to)? = Value::Integer(number),
            Value::Address { at, owner, extent: PackedExtent::NONE } => {
                *self.cell(to)? = Value::cell_address(at, owner)
            }
            // Reading an unassigned cell gives a warning.
            Value::Unset => return None,
            other => *self.cell(to)? = other,
        }
        Some(())
    }

    #[inline(always)]
    fn push_operand(&mut self, cold: &ColdState<'_>, from: FastOperand) -> Option<()> {
        if self.tos >= cold.max_tos {
            return None;
        }
        self.assign(Top(0), from)?;
        self.tos += 1;
        Some(())
    }

    #[inline(always)]
    fn push_value(&mut self, cold: &ColdState<'_>, value: Value) -> Option<()> {
        if self.tos >= cold.max_tos {
            return None;
        }
        self.set(Top(0), value)?;
        self.tos += 1;
        Some(())
    }

    /// Pushes `count` unset cells.
    #[inline(always)]
    fn reserve(&mut self, cold: &ColdState<'_>, count: u32) -> Option<()> {
        let new_tos = self.tos.checked_add(count)?;
        if new_tos > cold.max_tos {
            return None;
        }

        self.cells.get_mut(self.tos as usize..new_tos as usize)?.fill(Value::Unset);
        self.tos = new_tos;
        Some(())
    }

    /// Sets FP to TOS, and notes that a frame of `routine` is there.
    #[inline(always)]
    fn call(&mut self, cold: &mut ColdState<'_>, routine: RoutineId) -> Option<()> {
        if cold.active_frames.len() >= cold.max_depth {
            return None;
        }

        let caller = cold.frame;
        cold.frame = next_frame_id(&mut cold.frames_made);
        self.fp = self.tos;
        self.steps_left -= 1;

        let frame = FrameInfo { id: cold.frame, routine, fp: self.fp, caller, enclosing: None };
        cold.active_frames.push(frame);
        Some(())
    }

    /// Restores FP, and gives the op that the return address leads to.
    #[inline(always)]
    fn return_to_caller(
        &mut self,
        cold: &mut ColdState<'_>,
        dynamic_link: i32,
        return_address: i32,
    ) -> Option<usize> {
        let Value::Address { at, owner, .. } = *self.cell(Local(dynamic_link))? else {
            return None;
        };
        let Value::Code(address) = *self.cell(Top(return_address))? else { return None };
        let next_op = *cold.op_index_of_address.get(address as usize)?;

        cold.frame = owner.frame()?;
        self.fp = at;
        self.steps_left -= 1;
        Some(next_op as usize)
    }

    /// Applies `op` to two integers, if that gives an integer within `bounds`.
    #[inline(always)]
    fn binary(
        &mut self,
        op: Binary,
        to: FastOperand,
        left: FastOperand,
        right: FastOperand,
        bounds: FastBounds,
    ) -> Option<()> {
        let result = op.on_integers(self.integer(left)?, self.integer(right)?)?;
        if !bounds.contains(result) {
            return None;
        }
        self.set(to, Value::Integer(result))
    }

    /// Sets the flags, and gives the op that is next once the branch has run too.
    #[inline(always)]
    fn compare_and_branch(
        &mut self,
        cold: &mut ColdState<'_>,
        left: FastOperand,
        right: FastOperand,
        branch: &FastBranch,
    ) -> Option<usize> {
        cold.flags = self.ordinal(left)?.cmp(&self.ordinal(right)?);
        self.steps_left -= 1;

        // As a number, an ordering is -1, 0 or 1.
        if branch.taken[(cold.flags as i8 + 1) as usize] {
            return Some(branch.target as usize);
        }

        // The hint keeps this choice a jump, which the processor can predict. As a conditional
        // move, it would have to be waited for.
        std::hint::cold_path();
        Some(self.next_op + 2)
    }
}
