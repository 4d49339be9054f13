//! Reading and writing through a pointer, whatever the type of its object. C's library does all its
//! work on memory here, so each of its accesses is checked.

use super::bytes::{Byte, Misfit, encode, not_a_value};
use super::object::{BytePlace, Part};
use super::{Pointer, points_nowhere, unsupported};
use crate::ir::standard::CHAR;
use crate::machine::{AbstractMachine, Sink, Stop};
use crate::trace::{Encoding, Extent, Fault, Purpose, TypeId, Value, Warning};

/// How many bytes are looked at in one go, in the search for the end of a string.
const STRING_CHUNK: i64 = 16;

/// Working out a byte takes about as long as copying this many cells.
const CELLS_PER_BYTE: u64 = 8;

impl<S: Sink> AbstractMachine<'_, S> {
    /// Where `value` points, once it is known that `count` bytes there may be used for this
    /// purpose. A block that has no type yet takes `ty`.
    fn checked_place(
        &mut self,
        value: Value,
        count: u64,
        purpose: Purpose,
        ty: TypeId,
    ) -> Result<BytePlace, Stop> {
        let pointer = Pointer::of(value).ok_or_else(|| points_nowhere(value))?;
        self.check_usable(pointer, purpose)?;
        self.give_type(pointer, ty)?;

        let Some(place) = self.byte_place(pointer) else {
            return Err(unsupported("using the bytes of an object that has no type"));
        };
        let room = if place.position < place.low { -1 } else { place.high - place.position };
        if room < 0 || count > room as u64 {
            return Err(self.first_byte_outside(pointer, place));
        }

        Ok(place)
    }

    /// The fault for an access that starts at `place` and does not stay within its object.
    #[cold]
    fn first_byte_outside(&self, pointer: Pointer, place: BytePlace) -> Stop {
        let innermost = self.parts_at(place.object, place.low).last();
        let element = innermost.map_or(1, |part| self.header.types.byte_size(part.run.element));

        let outside = if place.position < place.low {
            place.position
        } else {
            place.position.max(place.high)
        };
        let extent = Extent {
            offset: (outside - place.low) as i32,
            size: (place.high - place.low) as u32,
            ..pointer.extent
        };
        self.outside_object(pointer, extent, element)
    }

    fn bytes_at(&mut self, place: BytePlace, count: usize) -> Result<Vec<Byte>, Stop> {
        self.charge_copying(count as u64 * CELLS_PER_BYTE)?;
        let mut bytes = vec![Byte::Unset; count];
        self.gather_bytes(place.object, -place.position, &mut bytes);
        self.cost.reads += count as u64;
        Ok(bytes)
    }

    /// The number in a byte. An unassigned one reads as zero, with a warning.
    fn number_of(&mut self, byte: Byte) -> Result<u8, Stop> {
        match self.exposed(byte)? {
            Byte::Known(number) => Ok(number),
            Byte::Opaque(..) => Err(not_a_value()),
            Byte::Unset => {
                self.warn_once_here(|_| Warning::UnassignedPart)?;
                Ok(0)
            }
        }
    }

    /// Stops the run unless the `count` bytes from `pointer` on may be written.
    pub(in crate::machine) fn check_writable(
        &mut self,
        pointer: Value,
        count: u64,
    ) -> Result<(), Stop> {
        self.checked_place(pointer, count, Purpose::Write, CHAR).map(|_| ())
    }

    /// How the number or the pointer at `value` is kept. That is not known after a cast to another
    /// type.
    pub(in crate::machine) fn encoding_at(&self, value: Value) -> Option<Encoding> {
        let pointer = Pointer::of(value).filter(|pointer| !pointer.extent.counts_bytes)?;
        let place = self.byte_place(pointer).filter(|_| pointer.extent.has_room(1))?;
        let innermost = self.parts_at(place.object, place.position).last()?;
        self.header.types.encoding(innermost.ty)
    }

    /// The `count` bytes from `pointer` on.
    pub(in crate::machine) fn read_bytes(
        &mut self,
        pointer: Value,
        count: u64,
    ) -> Result<Vec<u8>, Stop> {
        let place = self.checked_place(pointer, count, Purpose::Read, CHAR)?;
        let bytes = self.bytes_at(place, count as usize)?;
        bytes.into_iter().map(|byte| self.number_of(byte)).collect()
    }

    /// The bytes of a string before its terminator, but no more than `limit` of them. `pointer` may
    /// also be a constant text, which stands for a literal that nothing else points to.
    pub(in crate::machine) fn read_string(
        &mut self,
        pointer: Value,
        limit: Option<u64>,
    ) -> Result<Vec<u8>, Stop> {
        let limit = limit.unwrap_or(u64::MAX);
        if let Value::Text(_) = pointer {
            let text: String = self.memory.text(pointer).iter().collect();
            let bytes = text.bytes().take_while(|&byte| byte != 0);
            return Ok(bytes.take(limit as usize).collect());
        }

        let mut place = self.checked_place(pointer, limit.min(1), Purpose::Read, CHAR)?;
        if let Some(string) = self.string_in_cells(pointer, place, limit) {
            self.cost.reads += string.len() as u64 + 1;
            self.charge_copying(string.len() as u64)?;
            return Ok(string);
        }

        let mut string = Vec::new();
        while place.position < place.high {
            let count = (place.high - place.position).min(STRING_CHUNK);
            for byte in self.bytes_at(place, count as usize)? {
                match byte {
                    _ if string.len() as u64 == limit => return Ok(string),
                    Byte::Known(0) => return Ok(string),
                    Byte::Known(number) => string.push(number),
                    Byte::Opaque(..) => return Err(not_a_value()),
                    Byte::Unset => return Err(self.unterminated(pointer)),
                }
            }
            place.position += count;
        }

        if string.len() as u64 == limit { Ok(string) } else { Err(self.unterminated(pointer)) }
    }

    /// The usual case of a string, which is quick to read: it is in an array of characters, one to
    /// a cell, and nothing is wrong with it.
    fn string_in_cells(&self, value: Value, place: BytePlace, limit: u64) -> Option<Vec<u8>> {
        let pointer = Pointer::of(value).filter(|pointer| !pointer.extent.counts_bytes)?;
        let part = self.parts_at(place.object, place.position).last()?;
        if self.header.types.encoding(part.ty)?.size() != 1 {
            return None;
        }

        let end = (part.run.start + part.run.count).min(pointer.home() + pointer.extent.size);
        let mut string = Vec::new();
        for cell in part.address..end {
            match self.memory.get(cell) {
                _ if string.len() as u64 == limit => return Some(string),
                Value::Integer(0) => return Some(string),
                Value::Integer(code) => string.push(code as u8),
                _ => break,
            }
        }
        None
    }

    #[cold]
    fn unterminated(&self, value: Value) -> Stop {
        let Some(pointer) = Pointer::of(value) else { return points_nowhere(value) };
        Fault::Unterminated { object: self.object_name(pointer), pointer: value }.into()
    }

    /// Stores `bytes` from `pointer` on.
    pub(in crate::machine) fn write_bytes(
        &mut self,
        pointer: Value,
        bytes: &[u8],
    ) -> Result<(), Stop> {
        let bytes: Vec<Byte> = bytes.iter().copied().map(Byte::Known).collect();
        self.write_raw(pointer, &bytes, CHAR)
    }

    fn write_raw(&mut self, pointer: Value, bytes: &[Byte], ty: TypeId) -> Result<(), Stop> {
        let place = self.checked_place(pointer, bytes.len() as u64, Purpose::Write, ty)?;
        self.charge_copying(bytes.len() as u64 * CELLS_PER_BYTE)?;
        self.scatter_bytes(place.object, -place.position, bytes, Misfit::Refused)
    }

    /// Stores `byte` in each of the `count` bytes from `pointer` on.
    pub(in crate::machine) fn fill_bytes(
        &mut self,
        pointer: Value,
        byte: u8,
        count: u64,
    ) -> Result<(), Stop> {
        // Clearing a block says nothing yet of its type.
        if byte == 0 && self.clear_untyped_block(pointer, count) {
            return Ok(());
        }

        let place = self.checked_place(pointer, count, Purpose::Write, CHAR)?;
        if byte == 0
            && let Some((first, values)) = self.whole_values(place, count)
        {
            return self.store_zeros(first.address, first.ty, values);
        }

        // The bytes are made a piece at a time, since each takes far more room than a byte.
        const PIECE: u64 = 1 << 12;
        self.charge_copying(count * CELLS_PER_BYTE)?;
        let piece = vec![Byte::Known(byte); count.min(PIECE) as usize];
        let mut done = 0;
        while done < count {
            // A piece ends at a multiple of its size, and so never within a pointer.
            let position = place.position + done as i64;
            let length = (PIECE - position as u64 % PIECE).min(count - done);
            self.scatter_bytes(
                place.object,
                -position,
                &piece[..length as usize],
                Misfit::Refused,
            )?;
            done += length;
        }
        Ok(())
    }

    /// The first of some values of one type that take exactly the `count` bytes at `place`, and
    /// their number. The largest such values are chosen.
    fn whole_values(&self, place: BytePlace, count: u64) -> Option<(Part, u32)> {
        self.parts_at(place.object, place.position).find_map(|part| {
            let size = u64::from(self.header.types.byte_size(part.ty));
            let fits = part.position == place.position
                && count.is_multiple_of(size)
                && count / size <= self.values_from(part).into();
            fits.then(|| (part, (count / size) as u32))
        })
    }

    /// How many values its array has, from `part` on.
    fn values_from(&self, part: Part) -> u32 {
        part.run.count - (part.address - part.run.start) / self.header.types[part.ty].size
    }

    /// Copies `count` bytes, as if through a buffer. A block with no type takes that of the source.
    pub(in crate::machine) fn copy_bytes(
        &mut self,
        to: Value,
        from: Value,
        count: u64,
    ) -> Result<(), Stop> {
        if count == 0 {
            return Ok(());
        }

        let source = self.checked_place(from, count, Purpose::Read, CHAR)?;
        let copied = self.whole_values(source, count);
        let ty = copied.map_or(CHAR, |(first, _)| first.ty);
        let target = self.checked_place(to, count, Purpose::Write, ty)?;

        // Between values of one type, the cells can be copied as they are.
        if let Some((source, values)) = copied
            && let Some(target) = self.part_of_type(target.object, target.position, ty)
            && self.values_from(target) >= values
        {
            let cells = values * self.header.types[ty].size;
            self.charge_copying(cells.into())?;
            self.cost.reads += u64::from(cells);

            let buffer: Vec<Value> =
                (0..cells).map(|n| self.memory.get(source.address + n)).collect();
            return (target.address..)
                .zip(buffer)
                .try_for_each(|(cell, value)| self.store(cell, value));
        }

        let bytes = self.bytes_at(source, count as usize)?;
        self.scatter_bytes(target.object, -target.position, &bytes, Misfit::Refused)
    }

    /// Rearranges the elements from `pointer` on, which have `size` bytes each. `order` gives the
    /// index of the element that is to come first, and so on.
    pub(in crate::machine) fn permute(
        &mut self,
        pointer: Value,
        size: u64,
        order: &[usize],
    ) -> Result<(), Stop> {
        let count = size * order.len() as u64;
        let place = self.checked_place(pointer, count, Purpose::Write, CHAR)?;

        // If each element is made of whole values, its cells can be moved as they are.
        let types = &self.header.types;
        let whole = self.parts_at(place.object, place.position).find_map(|part| {
            let bytes = u64::from(types.byte_size(part.ty));
            let stride = size / bytes * u64::from(types[part.ty].size);
            let room = self.cells_in(part.run) - (part.address - part.run.start);
            let fits = size.is_multiple_of(bytes) && stride * order.len() as u64 <= room.into();
            (fits && part.position == place.position).then_some((part.address, stride as u32))
        });
        if let Some((start, stride)) = whole {
            let cells = order
                .iter()
                .flat_map(|&index| (start + index as u32 * stride..).take(stride as usize));
            let values: Vec<Value> = cells.map(|cell| self.memory.get(cell)).collect();
            self.cost.reads += values.len() as u64;
            return (start..).zip(values).try_for_each(|(cell, value)| self.store(cell, value));
        }

        let bytes = self.bytes_at(place, count as usize)?;
        let elements: Vec<&[Byte]> = bytes.chunks(size as usize).collect();
        let moved: Vec<Byte> = order.iter().flat_map(|&index| elements[index]).copied().collect();
        self.scatter_bytes(place.object, -place.position, &moved, Misfit::Refused)
    }

    /// The value at `pointer`, where the type of the pointer says that it has this encoding.
    pub(super) fn load_as(&mut self, pointer: Value, encoding: Encoding) -> Result<Value, Stop> {
        if !pointer.extent().is_some_and(|extent| extent.counts_bytes) {
            self.check_pointer(pointer, 1, Purpose::Read)?;
            return self.load(pointer.address().ok_or(Fault::Nil)?);
        }

        let place = self.checked_place(pointer, encoding.size().into(), Purpose::Read, CHAR)?;
        let mut bytes = self.bytes_at(place, encoding.size() as usize)?;
        for byte in bytes.iter_mut().filter(|byte| **byte == Byte::Unset) {
            *byte = Byte::Known(self.number_of(Byte::Unset)?);
        }
        self.value_of_bytes(&bytes, encoding)
    }

    /// Stores `value` at `pointer`, where the type of the pointer says that it has this encoding.
    pub(super) fn store_as(
        &mut self,
        pointer: Value,
        encoding: Encoding,
        value: Value,
    ) -> Result<(), Stop> {
        if pointer.extent().is_some_and(|extent| extent.counts_bytes) {
            return self.write_encoded(pointer, encoding, value);
        }

        self.check_pointer(pointer, 1, Purpose::Write)?;
        self.store(pointer.address().ok_or(Fault::Nil)?, value)
    }

    /// Stores the bytes of `value` at `pointer`, where nothing is known of what it points to.
    pub(in crate::machine) fn write_encoded(
        &mut self,
        pointer: Value,
        encoding: Encoding,
        value: Value,
    ) -> Result<(), Stop> {
        self.write_raw(pointer, &encode(value, encoding), CHAR)
    }
}
