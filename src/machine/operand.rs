//! Reads and writes operands, and moves the top of the stack. Each access to memory is counted,
//! and each change is logged.

use super::frames::FieldLocation;
use super::{AbstractMachine, Sink, Stop};
use crate::compile::instruction::{Base, MemoryRef, Operand, Register};
use crate::trace::{Address, Event, Fault, Memory, Owner, Role, Value, Warning};

/// The cell that a [`MemoryRef`] stands for, at one moment of a run.
#[derive(Clone, Copy)]
pub(super) struct EffectiveAddress {
    pub address: Address,
    /// The frame or the block that the address was taken from.
    pub owner: Owner,
}

impl EffectiveAddress {
    #[inline(always)]
    pub fn new(base: Address, offset: i32, owner: Owner) -> Self {
        Self { address: base.wrapping_add_signed(offset), owner }
    }

    /// The address as a value that a cell or a register can hold.
    #[inline(always)]
    pub fn pointer(self) -> Value {
        Value::cell_address(self.address, self.owner)
    }
}

impl<S: Sink> AbstractMachine<'_, S> {
    #[inline(always)]
    pub(super) fn register(&self, register: Register) -> Value {
        self.registers[usize::from(register.0)]
    }

    #[inline(always)]
    pub(super) fn set_register(&mut self, register: Register, value: Value) {
        self.registers[usize::from(register.0)] = value;
    }

    /// The value of an operand. An unassigned cell reads as zero, with a warning.
    #[inline(always)]
    pub(super) fn read(&mut self, operand: &Operand) -> Result<Value, Stop> {
        match *operand {
            Operand::Immediate(value) => Ok(value),
            Operand::Register(register) => Ok(self.register(register)),
            Operand::Local(offset) => self.load(self.fp.wrapping_add_signed(offset)),
            Operand::Cell(place) => {
                let cell = self.locate(place)?;
                self.load(cell.address)
            }
            Operand::AddressOf(place) => Ok(self.locate(place)?.pointer()),
            Operand::Fp => Ok(Value::cell_address(self.fp, self.frame.into())),
            Operand::Tos => Ok(Value::cell_address(self.tos, self.frame.into())),
            Operand::Display(slot) => {
                self.cost.reads += 1;
                Ok(self.display[slot as usize])
            }
        }
    }

    /// Reads a string, a set or a bound. Such a cell is rightly empty until it is assigned, so an
    /// unassigned one reads as unset, with no warning.
    pub(super) fn read_maybe_unset(&mut self, operand: &Operand) -> Result<Value, Stop> {
        let Some(address) = self.cell_address(operand)? else { return self.read(operand) };
        self.cost.reads += 1;
        Ok(self.memory.get(address))
    }

    /// Reads an operand for a probe or a check, at no cost. An unassigned cell reads as unset.
    pub(super) fn peek(&mut self, operand: &Operand) -> Result<Value, Stop> {
        let cost = self.cost;
        let value = match self.cell_address(operand)? {
            Some(address) => Ok(self.memory.get(address)),
            None => self.read(operand),
        };
        self.cost = cost;
        value
    }

    /// The address of an operand, if it is a cell of the data area.
    pub(super) fn cell_address(&mut self, operand: &Operand) -> Result<Option<Address>, Stop> {
        Ok(match *operand {
            Operand::Local(offset) => Some(self.fp.wrapping_add_signed(offset)),
            Operand::Cell(place) => Some(self.locate(place)?.address),
            _ => None,
        })
    }

    /// Works out which cell `place` is. A pointer that it goes through must not be nil, nor lead to
    /// a block that has been freed.
    #[inline(always)]
    pub(super) fn locate(&mut self, place: MemoryRef) -> Result<EffectiveAddress, Stop> {
        let MemoryRef { base, offset } = place;
        let pointer = match base {
            Base::Zero | Base::External(_) => {
                return Ok(EffectiveAddress::new(0, offset, Owner::STATIC));
            }
            Base::Fp => return Ok(EffectiveAddress::new(self.fp, offset, self.frame.into())),
            Base::Tos => return Ok(EffectiveAddress::new(self.tos, offset, self.frame.into())),
            Base::Register(register) => self.register(register),
            Base::StaticPointer(address) => self.load(address as Address)?,
            Base::Pointer(local) => self.load(self.fp.wrapping_add_signed(local))?,
        };

        let Value::Address { at, owner, .. } = pointer else { return Err(Fault::Nil.into()) };
        if let Some(block) = owner.block()
            && !self.heap.is_allocated(block)
        {
            return Err(self.dangling_pointer(block));
        }
        Ok(EffectiveAddress::new(at, offset, owner))
    }

    /// The value in a cell. An unassigned one reads as zero, with a warning.
    #[inline(always)]
    pub(super) fn load(&mut self, address: Address) -> Result<Value, Stop> {
        self.cost.reads += 1;
        match self.memory.get(address) {
            Value::Unset => self.load_unassigned(address),
            value => Ok(value),
        }
    }

    #[cold]
    fn load_unassigned(&mut self, address: Address) -> Result<Value, Stop> {
        if !self.has_warned[self.next_op] {
            self.has_warned[self.next_op] = true;
            self.warn_of_unassigned(address)?;
        }
        Ok(Value::Integer(0))
    }

    fn warn_of_unassigned(&mut self, address: Address) -> Result<(), Stop> {
        let Some(FieldLocation { routine, field, offset }) = self.field_at(address) else {
            // A cell on the heap has no name, so the text that reads it is the subject.
            let subject = self.header.source.one_line(self.span());
            return self.warn(subject, Warning::UnassignedPart);
        };

        if field.role == Role::Result {
            let function = field.name.clone();
            return self.warn(field.name.clone(), Warning::NoResult { function });
        }

        // All the parts of one variable are one subject.
        let subject = format!("{} {}", routine.0, field.name);
        let variable = self.header.name_part(field, offset, None);
        self.warn(subject, Warning::Unassigned { variable })
    }

    /// Puts `value` in the operand that is an instruction's destination: a register, a cell or a
    /// slot of the display. FP and TOS take only an address, and any other value is reported as
    /// nil.
    #[inline(always)]
    pub(super) fn write(&mut self, operand: &Operand, value: Value) -> Result<(), Stop> {
        match *operand {
            Operand::Register(register) => {
                self.set_register(register, value);
                Ok(())
            }
            Operand::Local(offset) => self.store(self.fp.wrapping_add_signed(offset), value),
            Operand::Cell(place) => {
                let cell = self.locate(place)?;
                self.store(cell.address, value)
            }
            Operand::Display(slot) => self.store_slot(slot, value),
            Operand::Fp => {
                let Value::Address { at, owner, .. } = value else { return Err(Fault::Nil.into()) };
                self.fp = at;
                // An address carries its owner, which tells which frame is now the current one.
                // That of a static record names no frame, and leaves the current one as it is.
                self.frame = owner.frame().unwrap_or(self.frame);
                self.log_registers()
            }
            Operand::Tos => {
                let Value::Address { at, .. } = value else { return Err(Fault::Nil.into()) };
                self.tos = at;
                self.log_registers()
            }
            Operand::Immediate(_) | Operand::AddressOf(_) => {
                Err(Stop::internal("an instruction writes to a constant or to an address"))
            }
        }
    }

    #[inline(always)]
    pub(super) fn store(&mut self, address: Address, value: Value) -> Result<(), Stop> {
        self.cost.writes += 1;
        self.memory.set(address, value);
        self.log(|_| Event::Write { address, value })
    }

    /// Writes to a slot of the display or the name table, at the cost of a write.
    pub(super) fn store_slot(&mut self, slot: u32, value: Value) -> Result<(), Stop> {
        self.cost.writes += 1;
        self.update_slot(slot, value)
    }

    /// Sets a slot of the display or the name table at no cost, and logs it if it has changed.
    pub(super) fn update_slot(&mut self, slot: u32, value: Value) -> Result<(), Stop> {
        let old = std::mem::replace(&mut self.display[slot as usize], value);
        if old == value {
            return Ok(());
        }
        self.log(|machine| machine.slot_event(slot, old, value))
    }

    fn slot_event(&self, slot: u32, old: Value, new: Value) -> Event {
        match self.header.name_table.get(slot as usize) {
            Some(name) => Event::Binding {
                name: name.as_str().into(),
                slot,
                old: self.binding_frame(old),
                new: self.binding_frame(new),
            },
            None => Event::Display {
                slot: self.header.first_depth() + slot as i32,
                old: old.frame(),
                new: new.frame(),
            },
        }
    }

    /// Makes `count` cells unset, from `address` up.
    pub(super) fn clear(&mut self, address: Address, count: u32) -> Result<(), Stop> {
        self.memory.clear(address, count);
        self.log(|_| Event::Clear { address, count })
    }

    /// How many cells the stack takes.
    #[inline(always)]
    pub(super) fn stack_size(&self) -> u64 {
        if self.push_step > 0 {
            u64::from(self.tos - self.header.static_size)
        } else {
            u64::from(Memory::END - 1 - self.tos)
        }
    }

    /// Stops the run unless the stack and the heap have `cells` more between them.
    #[inline(always)]
    pub(super) fn check_room(&self, cells: u32) -> Result<(), Stop> {
        if self.stack_size() + u64::from(cells) > self.stack_room {
            return Err(self.out_of_cells());
        }
        Ok(())
    }

    #[cold]
    pub(super) fn out_of_cells(&self) -> Stop {
        Fault::MaxCells { limit: self.limits.cells }.into()
    }

    /// Moves TOS on, and returns the lowest of the cells that it passed. The caller fills those
    /// cells, and then logs the registers.
    #[inline(always)]
    pub(super) fn grow_stack(&mut self, cells: u32) -> Result<Address, Stop> {
        self.check_room(cells)?;

        let old_tos = self.tos;
        self.tos = old_tos.wrapping_add_signed(self.push_step * cells as i32);
        Ok(if self.push_step > 0 { old_tos } else { self.tos + 1 })
    }

    /// Pushes so many unset cells, and returns the lowest of them.
    #[inline(always)]
    pub(super) fn reserve(&mut self, cells: u32) -> Result<Address, Stop> {
        let address = self.grow_stack(cells)?;
        self.clear(address, cells)?;
        self.log_registers()?;
        Ok(address)
    }

    /// Moves TOS back. The cells that it passes keep what they hold.
    #[inline(always)]
    pub(super) fn shrink_stack(&mut self, cells: u32) -> Result<(), Stop> {
        self.tos = self.tos.wrapping_add_signed(-self.push_step * cells as i32);
        self.log_registers()
    }

    /// Logs FP and TOS, after either has moved.
    #[inline(always)]
    pub(super) fn log_registers(&mut self) -> Result<(), Stop> {
        self.log(|machine| Event::Registers {
            fp: machine.fp,
            tos: machine.tos,
            frame: machine.frame,
            ip: None,
        })
    }
}
