//! Pointers that can move, as C's do, and the checks that keep each within its object.
//!
//! Memory is cells, and each holds one value of the type that it was declared with. A pointer
//! usually counts cells too, and then moving and following it is simple. That is in this file.
//!
//! A cast may make a pointer see its object as another type. It then counts bytes, and each access
//! works out what the bytes of the object would be.
//!
//! - `object.rs` finds the variable or the block that a pointer leads into, and does casts.
//! - `bytes.rs` turns values to bytes and back, and `access.rs` reads and writes them.
//! - `blocks.rs` has `malloc` and `free`.

mod access;
mod blocks;
mod bytes;
mod object;

pub(super) use blocks::BlockContents;

use super::{AbstractMachine, Sink, Stop};
use crate::compile::instruction::{Instruction, Operand};
use crate::compile::probe::Op;
use crate::ir::library::{MemoryOperation, Stride};
use crate::trace::{Address, Extent, Fault, Owner, Purpose, Value, Warning};

/// A pointer that has an extent.
#[derive(Clone, Copy)]
struct Pointer {
    at: Address,
    owner: Owner,
    extent: Extent,
}

impl Pointer {
    #[inline]
    fn of(value: Value) -> Option<Self> {
        let Value::Address { at, owner, extent } = value else { return None };
        Some(Self { at, owner, extent: extent.unpack()? })
    }

    #[inline]
    fn value(self) -> Value {
        Value::Address { at: self.at, owner: self.owner, extent: self.extent.into() }
    }

    /// A cell that is within its object, even if the pointer has left that.
    fn home(self) -> Address {
        if self.extent.counts_bytes {
            self.at
        } else {
            self.at.wrapping_add_signed(-self.extent.offset)
        }
    }
}

/// The fault for something that C allows, and that cells cannot do exactly.
#[cold]
pub(super) fn unsupported(what: impl Into<String>) -> Stop {
    Fault::Unsupported { what: what.into() }.into()
}

/// The fault for a value that is used as a pointer, and leads to no object.
#[cold]
fn points_nowhere(value: Value) -> Stop {
    match value {
        Value::Integer(number) if number != 0 => {
            unsupported(format!("using the integer {number} as an address"))
        }
        _ => Fault::Nil.into(),
    }
}

impl<S: Sink> AbstractMachine<'_, S> {
    /// Does an operation on pointers, none of which has more than two arguments.
    pub(super) fn memory_operation(
        &mut self,
        operation: MemoryOperation,
        operands: &[Operand],
    ) -> Result<Value, Stop> {
        let mut arguments = [Value::Unset; 2];
        for (argument, operand) in arguments.iter_mut().zip(operands) {
            *argument = self.read(operand)?;
        }
        let [first, second] = arguments;

        match operation {
            MemoryOperation::Point { is_read_only } => point(first, second.ordinal(), is_read_only),
            MemoryOperation::Advance(stride) => self.advance(first, second.ordinal(), stride),
            MemoryOperation::Distance(stride) => self.distance(first, second, stride),
            MemoryOperation::View(ty) => self.view(self.exposed_pointer(first), ty),
            MemoryOperation::ViewBytes => match self.exposed_pointer(first) {
                pointer @ Value::Address { .. } => self.add_bytes(pointer, 0),
                other => Ok(other),
            },
            MemoryOperation::Position => Ok(Value::Integer(self.byte_address(first))),
            MemoryOperation::Number => Ok(Value::Integer(self.address_as_number(first)?)),

            MemoryOperation::Load(encoding) => self.load_as(first, encoding),
            MemoryOperation::Store(encoding) => {
                self.store_as(first, encoding, second)?;
                Ok(second)
            }
            MemoryOperation::Zero(ty) => {
                self.store_zeros(first.address().ok_or(Fault::Nil)?, ty, 1)?;
                Ok(first)
            }
            MemoryOperation::Select { union, member } => {
                self.select_member(first.address().ok_or(Fault::Nil)?, union, member)?;
                Ok(first)
            }

            MemoryOperation::Allocate { ty, is_zeroed } => {
                let size = (first.ordinal() as u64).saturating_mul(second.ordinal() as u64);
                self.allocate_bytes(size, ty, is_zeroed)
            }
            MemoryOperation::Reallocate => self.reallocate(first, second.ordinal() as u64),
            MemoryOperation::Free => {
                self.free(first)?;
                Ok(Value::Nil)
            }
        }
    }

    /// Stops the run unless `value` leads to `cells` cells that may be used for this purpose.
    #[inline]
    pub(super) fn check_pointer(
        &self,
        value: Value,
        cells: u32,
        purpose: Purpose,
    ) -> Result<(), Stop> {
        let Some(pointer) = Pointer::of(value) else {
            return match value {
                Value::Integer(_) => Err(points_nowhere(value)),
                _ if self.is_dangling(value) => {
                    Err(Fault::DanglingAddress { pointer: Some(value) }.into())
                }
                _ => Ok(()),
            };
        };

        self.check_usable(pointer, purpose)?;
        if pointer.extent.counts_bytes && pointer.extent.size > 0 {
            let object = self.object_name(pointer);
            return Err(unsupported(format!("using {object} as if it had this other type")));
        }
        if !pointer.extent.has_room(cells) {
            return Err(self.outside_object(pointer, pointer.extent, cells));
        }
        Ok(())
    }

    /// Stops the run if the object of `pointer` is gone, or may not be used for this purpose.
    #[inline]
    fn check_usable(&self, pointer: Pointer, purpose: Purpose) -> Result<(), Stop> {
        if let Some(block) = pointer.owner.block()
            && !self.heap.is_allocated(block)
        {
            return Err(Fault::UseAfterFree { block, freed_at: self.line_that_freed(block) }.into());
        }
        if self.is_dangling(pointer.value()) {
            return Err(Fault::DanglingAddress { pointer: Some(pointer.value()) }.into());
        }
        if purpose == Purpose::Write && pointer.extent.is_read_only {
            return Err(Fault::ReadOnly { object: self.object_name(pointer) }.into());
        }
        Ok(())
    }

    /// The fault for an access at `place` in the object of `pointer`, whose elements each take
    /// `stride` of the units that `place` counts in.
    #[cold]
    fn outside_object(&self, pointer: Pointer, place: Extent, stride: u32) -> Stop {
        let stride = stride.max(1);
        let fault = Fault::OutOfBounds {
            object: self.object_name(pointer),
            index: i64::from(place.offset).div_euclid(stride.into()),
            length: place.size / stride,
            pointer: pointer.value(),
        };
        fault.into()
    }

    /// The pointer `count` values on from `value`. C lets a pointer go just past the end of its
    /// object. Real programs often go a little further, so that gets only a warning until the
    /// pointer is followed.
    #[inline]
    pub(super) fn advance(
        &mut self,
        value: Value,
        count: i64,
        stride: Stride,
    ) -> Result<Value, Stop> {
        let Some(mut pointer) = Pointer::of(value) else {
            return if count == 0 { Ok(value) } else { Err(points_nowhere(value)) };
        };

        let unit = if pointer.extent.counts_bytes { stride.bytes } else { stride.cells };
        let step = count.saturating_mul(unit.into());
        let offset = step.saturating_add(pointer.extent.offset.into());
        if offset.unsigned_abs() > Extent::MAX.into() {
            let fault = Fault::OutOfBounds {
                object: self.object_name(pointer),
                index: count.saturating_add((pointer.extent.offset / unit.max(1) as i32).into()),
                length: pointer.extent.size / unit.max(1),
                pointer: value,
            };
            return Err(fault.into());
        }

        pointer.extent.offset = offset as i32;
        if pointer.extent.counts_bytes {
            pointer.at = self.cell_of_byte(pointer);
        } else {
            pointer.at = pointer.at.wrapping_add_signed(step as i32);
        }

        if !pointer.extent.has_room(0) && !self.is_about_to_follow_pointer() {
            self.warn_once_here(|machine| Warning::Outside {
                object: machine.object_name(pointer),
            })?;
        }
        Ok(pointer.value())
    }

    /// Whether the next instruction checks a pointer, as for `p[i]`, and so reports a bad one itself.
    fn is_about_to_follow_pointer(&self) -> bool {
        matches!(
            self.code.ops.get(self.next_op),
            Some(Op::Instruction(Instruction::CheckPointer { .. }))
        )
    }

    /// How many values `left` is after `right`.
    fn distance(&mut self, left: Value, right: Value, stride: Stride) -> Result<Value, Stop> {
        if let (Some(left), Some(right)) = (Pointer::of(left), Pointer::of(right))
            && !left.extent.counts_bytes
            && !right.extent.counts_bytes
            && (left.owner, left.home()) == (right.owner, right.home())
        {
            let cells = left.extent.offset - right.extent.offset;
            return Ok(Value::Integer(i64::from(cells) / i64::from(stride.cells.max(1))));
        }

        if self.object_start(left) != self.object_start(right) {
            self.warn_once_here(|_| Warning::UnrelatedPointers)?;
        }
        let bytes = self.byte_address(left).wrapping_sub(self.byte_address(right));
        Ok(Value::Integer(bytes / i64::from(stride.bytes.max(1))))
    }

    /// The address in a pointer, for the program to print or to compute with. No two runs on a real
    /// computer need agree on it, so that gets a warning.
    pub(super) fn address_as_number(&mut self, value: Value) -> Result<i64, Stop> {
        /// A program that shows more addresses than this cannot make pointers of the later ones.
        const MAX_EXPOSED: usize = 1 << 20;

        let number = self.byte_address(value);
        if value.address().is_some() {
            self.warn_of_address()?;
            if self.exposed_pointers.len() < MAX_EXPOSED {
                self.exposed_pointers.insert(number, value);
            }
        }
        Ok(number)
    }

    /// The pointer that an integer was made from, if it was. Any other value stays as it is.
    fn exposed_pointer(&self, value: Value) -> Value {
        match value {
            Value::Integer(number) => self.exposed_pointers.get(&number).copied().unwrap_or(value),
            _ => value,
        }
    }

    pub(super) fn warn_of_address(&mut self) -> Result<(), Stop> {
        self.warn("an address as a number".into(), Warning::AddressAsNumber)
    }
}

/// A pointer to an object of `cells` cells at `address`.
fn point(address: Value, cells: i64, is_read_only: bool) -> Result<Value, Stop> {
    let Value::Address { at, owner, .. } = address else { return Err(Fault::Nil.into()) };
    if cells > Extent::MAX.into() {
        return Err(unsupported(format!("a pointer into more than {} cells", Extent::MAX)));
    }

    let extent = Extent { is_read_only, ..Extent::of_cells(cells.max(0) as u32) };
    Ok(Pointer { at, owner, extent }.value())
}
