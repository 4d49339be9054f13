//! Reading and writing operands. Each access to memory is counted, and each change logged.

use super::{Machine, Sink, Stop};
use crate::compile::instruction::{Base, Operand, Place};
use crate::trace::{Address, Event, Fault, FrameId, Role, Value, Warning};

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
                self.locate(place).map(|(at, frame)| Value::Address { at, frame })
            }
            Operand::Fp => Ok(Value::Address { at: self.fp, frame: self.frame }),
            Operand::Tos => Ok(Value::Address { at: self.tos, frame: self.frame }),
            Operand::Display(slot) => {
                self.cost.reads += 1;
                Ok(self.display[slot as usize])
            }
        }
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
    pub(super) fn locate(&mut self, place: Place) -> Result<(Address, FrameId), Stop> {
        let pointer = match place.base {
            Base::Fp => return Ok((self.fp.wrapping_add_signed(place.offset), self.frame)),
            Base::Tos => return Ok((self.tos.wrapping_add_signed(place.offset), self.frame)),
            Base::Register(register) => self.registers[usize::from(register.0)],
            Base::Pointer(offset) => self.load(self.fp.wrapping_add_signed(offset))?,
        };
        match pointer {
            Value::Address { at, frame } => Ok((at.wrapping_add_signed(place.offset), frame)),
            _ => Err(Fault::Nil.into()),
        }
    }

    #[inline(always)]
    fn load(&mut self, address: Address) -> Result<Value, Stop> {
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
            let owner = self.activations.iter().rev().find_map(|frame| {
                header[frame.routine]
                    .field_at(frame.fp, address)
                    .map(|found| (frame.routine, found))
            });
            if let Some((routine, (field, offset))) = owner {
                let warning = match field.role {
                    Role::Result => Warning::NoResult { function: field.name.clone() },
                    _ => Warning::Unassigned { variable: header.name_part(field, offset, None) },
                };
                self.warn(format!("{} {}", routine.0, field.name), warning)?;
            }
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
                let Value::Address { at, frame } = value else { return Err(Fault::Nil.into()) };
                match operand {
                    Operand::Fp => (self.fp, self.frame) = (at, frame),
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
        let old = std::mem::replace(&mut self.display[index as usize], value);
        if old == value {
            return Ok(());
        }
        self.log(|this| Event::Display {
            slot: this.header.first_depth() + index,
            old: old.frame(),
            new: value.frame(),
        })
    }

    /// Moves TOS up, and returns where it was.
    #[inline(always)]
    pub(super) fn grow(&mut self, cells: u32) -> Result<Address, Stop> {
        let first = self.tos;
        if u64::from(first) + u64::from(cells) > self.limits.cells {
            return Err(Fault::MaxCells { limit: self.limits.cells }.into());
        }
        self.tos += cells;
        Ok(first)
    }

    #[inline(always)]
    pub(super) fn log_registers(&mut self) -> Result<(), Stop> {
        self.log(|this| Event::Registers { fp: this.fp, tos: this.tos })
    }
}
