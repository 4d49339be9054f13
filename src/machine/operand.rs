//! Reading and writing operands. Each access to memory is counted, and each change logged.

use super::{Machine, Sink, Stop};
use crate::compile::instruction::{Base, Operand, Place};
use crate::trace::{Address, Event, Fault, Memory, Owner, Role, Value, Warning};

impl<S: Sink> Machine<'_, S> {
    #[inline(always)]
    pub(super) fn read(&mut self, operand: &Operand) -> Result<Value, Stop> {
        match *operand {
            Operand::Immediate(value) => Ok(value),
            Operand::Register(register) => Ok(self.registers[usize::from(register.0)]),
            Operand::Local(offset) => self.load(self.fp.wrapping_add_signed(offset)),
            Operand::Cell(place) => {
                let (address, _) = self.locate(place)?;
                self.load(address)
            }
            Operand::AddressOf(place) => {
                self.locate(place).map(|(at, owner)| Value::Address { at, owner })
            }
            Operand::Fp => Ok(Value::Address { at: self.fp, owner: self.frame.into() }),
            Operand::Tos => Ok(Value::Address { at: self.tos, owner: self.frame.into() }),
            Operand::Display(slot) => {
                self.cost.reads += 1;
                Ok(self.display[slot as usize])
            }
        }
    }

    /// Reads a string, a set or a bound, which is empty and no slip if it is unassigned.
    pub(super) fn read_quietly(&mut self, operand: &Operand) -> Result<Value, Stop> {
        let Some(address) = self.cell_of(operand)? else { return self.read(operand) };
        self.cost.reads += 1;
        Ok(self.memory.get(address))
    }

    /// Reads an operand for a probe: nothing is counted, and nothing is warned of.
    pub(super) fn peek(&mut self, operand: &Operand) -> Result<Value, Stop> {
        let cost = self.cost;
        let value = match self.cell_of(operand)? {
            Some(address) => Ok(self.memory.get(address)),
            None => self.read(operand),
        };
        self.cost = cost;
        value
    }

    /// The address of an operand that is a cell.
    pub(super) fn cell_of(&mut self, operand: &Operand) -> Result<Option<Address>, Stop> {
        Ok(match *operand {
            Operand::Local(offset) => Some(self.fp.wrapping_add_signed(offset)),
            Operand::Cell(place) => Some(self.locate(place)?.0),
            _ => None,
        })
    }

    #[inline(always)]
    pub(super) fn locate(&mut self, place: Place) -> Result<(Address, Owner), Stop> {
        let pointer = match place.base {
            Base::Zero | Base::External(_) => return Ok((place.offset as Address, Owner::STATIC)),
            Base::Fp => return Ok((self.fp.wrapping_add_signed(place.offset), self.frame.into())),
            Base::Tos => {
                return Ok((self.tos.wrapping_add_signed(place.offset), self.frame.into()));
            }
            Base::Register(register) => self.registers[usize::from(register.0)],
            Base::StaticPointer(address) => self.load(address as Address)?,
            Base::Pointer(offset) => self.load(self.fp.wrapping_add_signed(offset))?,
        };
        match pointer {
            Value::Address { owner, .. }
                if owner.block().is_some_and(|block| !self.heap.holds(block)) =>
            {
                Err(Fault::DanglingPointer.into())
            }
            Value::Address { at, owner } => Ok((at.wrapping_add_signed(place.offset), owner)),
            _ => Err(Fault::Nil.into()),
        }
    }

    #[inline(always)]
    pub(super) fn load(&mut self, address: Address) -> Result<Value, Stop> {
        self.cost.reads += 1;
        match self.memory.get(address) {
            Value::Unset => self.unassigned(address),
            value => Ok(value),
        }
    }

    /// An unassigned variable reads as zero, with one warning.
    #[cold]
    fn unassigned(&mut self, address: Address) -> Result<Value, Stop> {
        if !std::mem::replace(&mut self.warned_at[self.next], true) {
            let header = self.header;
            let (subject, warning) = match self.field_at(address) {
                Some((_, field, _)) if field.role == Role::Result => {
                    (field.name.clone(), Warning::NoResult { function: field.name.clone() })
                }
                Some((routine, field, offset)) => (
                    format!("{} {}", routine.0, field.name),
                    Warning::Unassigned { variable: header.name_part(field, offset, None) },
                ),
                None => (header.source.phrase(self.span()), Warning::UnassignedPart),
            };
            self.warn(subject, warning)?;
        }
        Ok(Value::Integer(0))
    }

    #[inline(always)]
    pub(super) fn write(&mut self, operand: &Operand, value: Value) -> Result<(), Stop> {
        match *operand {
            Operand::Register(register) => {
                self.registers[usize::from(register.0)] = value;
                Ok(())
            }
            Operand::Local(offset) => self.store(self.fp.wrapping_add_signed(offset), value),
            Operand::Cell(place) => {
                let (address, _) = self.locate(place)?;
                self.store(address, value)
            }
            Operand::Display(slot) => self.set_slot(slot, value),
            _ => {
                let Value::Address { at, owner } = value else { return Err(Fault::Nil.into()) };
                match operand {
                    Operand::Fp => {
                        (self.fp, self.frame) = (at, owner.frame().unwrap_or(self.frame))
                    }
                    _ => self.tos = at,
                }
                self.log_registers()
            }
        }
    }

    #[inline(always)]
    pub(super) fn store(&mut self, address: Address, value: Value) -> Result<(), Stop> {
        self.cost.writes += 1;
        self.memory.set(address, value);
        self.log(|_| Event::Write { address, value })
    }

    pub(super) fn set_slot(&mut self, index: u32, value: Value) -> Result<(), Stop> {
        self.cost.writes += 1;
        self.note_slot(index, value)
    }

    pub(super) fn note_slot(&mut self, slot: u32, value: Value) -> Result<(), Stop> {
        let old = std::mem::replace(&mut self.display[slot as usize], value);
        if old == value {
            return Ok(());
        }
        self.log(|this| match this.header.name_table.get(slot as usize) {
            Some(name) => Event::Binding {
                name: name.as_str().into(),
                slot,
                old: this.binder(old),
                new: this.binder(value),
            },
            None => Event::Display {
                slot: this.header.first_depth() + slot as i32,
                old: old.frame(),
                new: value.frame(),
            },
        })
    }

    pub(super) fn clear(&mut self, address: Address, count: u32) -> Result<(), Stop> {
        self.memory.clear(address, count);
        self.log(|_| Event::Clear { address, count })
    }

    /// How many cells the stack takes.
    #[inline(always)]
    pub(super) fn stack_size(&self) -> u64 {
        (if self.push_step > 0 {
            self.tos - self.header.static_size
        } else {
            Memory::END - 1 - self.tos
        })
        .into()
    }

    /// Moves TOS on, and returns the lowest of the cells that it passed.
    #[inline(always)]
    pub(super) fn grow(&mut self, cells: u32) -> Result<Address, Stop> {
        if self.stack_size() + u64::from(cells) > self.stack_room {
            return Err(Fault::MaxCells { limit: self.limits.cells }.into());
        }
        let old = self.tos;
        self.tos = old.wrapping_add_signed(self.push_step * cells as i32);
        Ok(if self.push_step > 0 { old } else { self.tos + 1 })
    }

    #[inline(always)]
    pub(super) fn log_registers(&mut self) -> Result<(), Stop> {
        self.log(|this| Event::Registers {
            fp: this.fp,
            tos: this.tos,
            frame: this.frame,
            ip: None,
        })
    }
}
