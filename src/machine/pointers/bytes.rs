//! Values as the bytes that an x86-64 computer would have for them, and unions, which rest on that.

use super::object::Run;
use super::unsupported;
use crate::machine::{AbstractMachine, Sink, Stop};
use crate::trace::{Address, Encoding, Member, TypeId, TypeKind, Value};

/// What stands for a byte that is not known, where a union keeps its bytes as a string.
const UNKNOWN_BYTE: char = '\u{100}';

/// One byte of an object.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Byte {
    /// Padding, or a part of something unassigned.
    Unset,
    Known(u8),
    /// The byte with this index of a value that has no number here, such as a pointer. It can be
    /// copied with the others.
    Opaque(Value, u8),
}

/// The bytes of a number or a pointer.
pub(super) fn encode(value: Value, encoding: Encoding) -> Vec<Byte> {
    let size = encoding.size() as usize;
    let bits = match (value, encoding) {
        (Value::Unset, _) => return vec![Byte::Unset; size],
        (Value::Address { .. } | Value::Code(_), _) | (_, Encoding::Float(16)) => {
            return (0..size as u8).map(|index| Byte::Opaque(value, index)).collect();
        }
        (_, Encoding::Float(4)) => (value.real() as f32).to_bits().into(),
        (_, Encoding::Float(_)) => value.real().to_bits(),
        _ => value.ordinal() as u64,
    };
    bits.to_le_bytes()[..size].iter().copied().map(Byte::Known).collect()
}

/// The number or the pointer that has these bytes. It is unset if any of them is, and there is none
/// if they are parts of a pointer that do not make a whole one.
pub(super) fn decode(bytes: &[Byte], encoding: Encoding) -> Option<Value> {
    if bytes.contains(&Byte::Unset) {
        return Some(Value::Unset);
    }

    if let Some(&Byte::Opaque(value, _)) = bytes.first() {
        let is_whole = (0..).zip(bytes).all(|(index, byte)| *byte == Byte::Opaque(value, index));
        let is_alike = match value {
            Value::Code(_) => encoding == Encoding::Routine,
            Value::Address { .. } => matches!(encoding, Encoding::Pointer | Encoding::Routine),
            _ => encoding == Encoding::Float(16),
        };
        return (is_whole && is_alike).then_some(value);
    }

    let mut bits: u128 = 0;
    for byte in bytes.iter().rev() {
        let Byte::Known(byte) = *byte else { return None };
        bits = bits << 8 | u128::from(byte);
    }

    Some(match encoding {
        Encoding::Unsigned(_) => Value::Integer(bits as i64),
        Encoding::Signed(size) => {
            let spare_bits = 64 - 8 * u32::from(size);
            Value::Integer((bits as i64) << spare_bits >> spare_bits)
        }
        Encoding::Float(4) => Value::Real(f32::from_bits(bits as u32).into()),
        Encoding::Float(8) => Value::Real(f64::from_bits(bits as u64)),
        Encoding::Float(_) if bits == 0 => Value::Real(0.0),
        Encoding::Pointer | Encoding::Routine if bits == 0 => Value::Nil,
        Encoding::Pointer => Value::Integer(bits as i64),
        Encoding::Float(_) | Encoding::Routine => return None,
    })
}

/// The fault for bytes that [`decode`] can make nothing of.
pub(super) fn not_a_value() -> Stop {
    unsupported("using the bytes of a long double or of a pointer to a function as another type")
}

/// What is done with bytes that make no value of the type that they are stored in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Misfit {
    Refused,
    /// The value is left unassigned. A union is often reused for a member of another kind.
    Dropped,
}

/// Where a value starts, counted from the first of some bytes that it may overlap.
type Position = i64;

fn position_of(member: &Member, record: Position) -> Position {
    record + i64::from(member.byte_offset.unwrap_or(0))
}

/// Each index in a value of `size` bytes at `position`, with its index among `count` bytes.
fn overlap(position: Position, size: usize, count: usize) -> impl Iterator<Item = (usize, usize)> {
    let shared = position.max(0)..(position + size as i64).min(count as i64);
    shared.map(move |index| ((index - position) as usize, index as usize))
}

impl<S: Sink> AbstractMachine<'_, S> {
    /// The address and the position of each innermost element of `run` that has any of `count`
    /// bytes, and the type of those elements.
    fn elements_overlapping(
        &self,
        run: Run,
        position: Position,
        count: usize,
    ) -> (TypeId, impl Iterator<Item = (Address, Position)> + use<S>) {
        let types = &self.header.types;
        let ty = types.innermost_element(run.element);
        let cells = types[ty].size;
        let bytes = i64::from(types.byte_size(ty).max(1));

        let first = (-position).max(0) / bytes;
        let end = (count as i64 - position).clamp(0, self.bytes_in(run));
        let indexes = first..(end + bytes - 1) / bytes;
        (ty, indexes.map(move |index| (run.start + index as u32 * cells, position + index * bytes)))
    }

    /// Puts into `out` those bytes of `run` that it has room for. `run` starts at `position`.
    pub(super) fn gather_bytes(&self, run: Run, position: Position, out: &mut [Byte]) {
        let types = &self.header.types;
        let (ty, elements) = self.elements_overlapping(run, position, out.len());

        for (address, position) in elements {
            if types.encoding(ty).is_none() && types.union_parts(ty).is_none() {
                self.gather_members(ty, address, position, out);
                continue;
            }

            let bytes = self.bytes_of(ty, address);
            for (from, to) in overlap(position, bytes.len(), out.len()) {
                if bytes[from] != Byte::Unset {
                    out[to] = bytes[from];
                }
            }
        }
    }

    fn gather_members(&self, ty: TypeId, record: Address, position: Position, out: &mut [Byte]) {
        for member in self.members_in_use(ty, record) {
            let run = Run { start: record + member.offset, element: member.ty, count: 1 };
            self.gather_bytes(run, position_of(member, position), out);
        }
    }

    /// All the bytes of one number, pointer or union.
    fn bytes_of(&self, ty: TypeId, address: Address) -> Vec<Byte> {
        let types = &self.header.types;
        match (types.encoding(ty), types.union_parts(ty)) {
            (Some(Encoding::Routine), _) => {
                let half = |cell| encode(self.memory.get(cell), Encoding::Unsigned(4));
                [half(address), half(address + 1)].concat()
            }
            (Some(encoding), _) => encode(self.memory.get(address), encoding),
            (None, Some((_, tag))) => {
                // The member in use covers some of the bytes that earlier members have left.
                let earlier = self.memory.text(self.memory.get(address + tag + 1));
                let as_byte = |&ch: &char| u8::try_from(ch).map_or(Byte::Unset, Byte::Known);
                let mut bytes: Vec<Byte> = earlier.iter().map(as_byte).collect();
                bytes.resize(types.byte_size(ty) as usize, Byte::Unset);

                self.gather_members(ty, address, 0, &mut bytes);
                bytes
            }
            (None, None) => Vec::new(),
        }
    }

    /// Stores `bytes` in those parts of `run` that they overlap. `run` starts at `position`.
    pub(super) fn scatter_bytes(
        &mut self,
        run: Run,
        position: Position,
        bytes: &[Byte],
        misfit: Misfit,
    ) -> Result<(), Stop> {
        let types = &self.header.types;
        let (ty, elements) = self.elements_overlapping(run, position, bytes.len());

        for (address, position) in elements {
            if types.encoding(ty).is_none() && types.union_parts(ty).is_none() {
                for member in self.members_in_use(ty, address) {
                    let run = Run { start: address + member.offset, element: member.ty, count: 1 };
                    self.scatter_bytes(run, position_of(member, position), bytes, misfit)?;
                }
                continue;
            }

            // A number that is written a byte at a time has to be a number all along.
            let mut merged = self.bytes_of(ty, address);
            if types.encoding(ty).is_some() && merged.first() == Some(&Byte::Unset) {
                merged.fill(Byte::Known(0));
            }
            for (to, from) in overlap(position, merged.len(), bytes.len()) {
                merged[to] = bytes[from];
            }
            self.store_whole(ty, address, &merged, misfit)?;
        }
        Ok(())
    }

    /// Gives one number, pointer or union all its bytes.
    fn store_whole(
        &mut self,
        ty: TypeId,
        address: Address,
        bytes: &[Byte],
        misfit: Misfit,
    ) -> Result<(), Stop> {
        let Some(encoding) = self.header.types.encoding(ty) else {
            return self.store_union(ty, address, self.member_for_bytes(ty, address), bytes);
        };

        // Each of the two cells of a closure has half of its bytes.
        let cells = self.header.types[ty].size as usize;
        for (cell, bytes) in (address..).zip(bytes.chunks(bytes.len() / cells)) {
            let value = match misfit {
                Misfit::Refused => self.value_of_bytes(bytes, encoding)?,
                Misfit::Dropped => decode(bytes, encoding).unwrap_or(Value::Unset),
            };
            self.store(cell, value)?;
        }
        Ok(())
    }

    /// The value that has these bytes. Those of a pointer become the bytes of its address if they
    /// have to, and the same bytes later make the same pointer again.
    pub(super) fn value_of_bytes(
        &mut self,
        bytes: &[Byte],
        encoding: Encoding,
    ) -> Result<Value, Stop> {
        let value = match decode(bytes, encoding) {
            Some(value) => value,
            None => {
                let known: Result<Vec<Byte>, Stop> =
                    bytes.iter().map(|&byte| self.exposed(byte)).collect();
                decode(&known?, encoding).ok_or_else(not_a_value)?
            }
        };
        Ok(if encoding == Encoding::Pointer { self.exposed_pointer(value) } else { value })
    }

    /// `byte`, or if it is one of a pointer, that of the pointer's address.
    pub(super) fn exposed(&mut self, byte: Byte) -> Result<Byte, Stop> {
        let Byte::Opaque(pointer @ Value::Address { .. }, index) = byte else { return Ok(byte) };
        Ok(Byte::Known(self.address_as_number(pointer)?.to_le_bytes()[usize::from(index)]))
    }

    /// The member of a union that takes bytes which are written to it: the one in use, or else the
    /// largest.
    fn member_for_bytes(&self, union: TypeId, address: Address) -> u32 {
        let types = &self.header.types;
        let Some((members, tag)) = types.union_parts(union) else { return 0 };
        if let Value::Integer(index) = self.memory.get(address + tag) {
            return index as u32;
        }

        let indexes = (0..members.len()).rev();
        indexes.max_by_key(|&index| types.byte_size(members[index].ty)).unwrap_or(0) as u32
    }

    /// Makes `member` the one that the union at `address` is using, and gives it the bytes that the
    /// union has now.
    pub(super) fn select_member(
        &mut self,
        address: Address,
        union: TypeId,
        member: u32,
    ) -> Result<(), Stop> {
        let Some((_, tag)) = self.header.types.union_parts(union) else {
            return Err(Stop::internal("a member is selected of what is no union"));
        };

        match self.memory.get(address + tag) {
            Value::Integer(in_use) if in_use == i64::from(member) => Ok(()),
            Value::Unset => self.store(address + tag, Value::Integer(member.into())),
            _ => self.store_union(union, address, member, &self.bytes_of(union, address)),
        }
    }

    fn store_union(
        &mut self,
        union: TypeId,
        address: Address,
        index: u32,
        bytes: &[Byte],
    ) -> Result<(), Stop> {
        let Some((members, tag)) = self.header.types.union_parts(union) else { return Ok(()) };
        self.charge_copying(bytes.len() as u64)?;

        self.clear(address, tag)?;
        self.store(address + tag, Value::Integer(index.into()))?;
        let as_char = |byte: &Byte| match *byte {
            Byte::Known(byte) => byte.into(),
            _ => UNKNOWN_BYTE,
        };
        let kept = self.new_text(bytes.iter().map(as_char).collect())?;
        self.store(address + tag + 1, kept)?;

        let member = Run { start: address, element: members[index as usize].ty, count: 1 };
        self.scatter_bytes(member, 0, bytes, Misfit::Dropped)
    }

    /// Gives each part of `count` values of type `ty` its zero, from `address` on.
    pub(super) fn store_zeros(
        &mut self,
        address: Address,
        ty: TypeId,
        count: u32,
    ) -> Result<(), Stop> {
        let types = &self.header.types;
        let element = types.innermost_element(ty);
        let cells = types[ty].size * count;
        self.charge_copying(cells.into())?;

        let zero = match types[element].kind {
            TypeKind::Real => Value::Real(0.0),
            TypeKind::Text { .. } => self.new_text([].into())?,
            TypeKind::Pointer { .. } | TypeKind::Routine(_) => Value::Nil,
            TypeKind::Record { .. } => {
                let records = (address..address + cells).step_by(types[element].size as usize);
                return records
                    .into_iter()
                    .try_for_each(|record| self.zero_record(record, element));
            }
            _ => Value::Integer(0),
        };
        (address..address + cells).try_for_each(|cell| self.store(cell, zero))
    }

    fn zero_record(&mut self, address: Address, ty: TypeId) -> Result<(), Stop> {
        let types = &self.header.types;
        if types.union_parts(ty).is_some() {
            let zeros = vec![Byte::Known(0); types.byte_size(ty) as usize];
            return self.store_union(ty, address, 0, &zeros);
        }

        for member in self.members_in_use(ty, address) {
            self.store_zeros(address + member.offset, member.ty, 1)?;
        }
        Ok(())
    }
}
