//! The variable or the block that a pointer leads into, the places of its bytes, and casts.

use super::{Pointer, points_nowhere};
use crate::machine::{AbstractMachine, Sink, Stop};
use crate::trace::{Address, Extent, Field, Member, Owner, TypeId, TypeKind, Value};

/// Where the byte addresses of static variables, blocks and frames start. They are like those that
/// Linux gives, so that a printed one can be told at a glance.
const STATIC_BASE: i64 = 0x5555_5555_8000;
const HEAP_BASE: i64 = 0x5556_0000_0000;
const STACK_BASE: i64 = 0x7ffc_0000_0000;

/// The bytes that each cell is given in those addresses. No number or pointer needs more.
const BYTES_PER_CELL: i64 = 16;

/// Values of one type that lie in a row: a whole variable or block, or an array within one.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub start: Address,
    pub element: TypeId,
    pub count: u32,
}

/// Where a pointer is in its variable or block, in bytes from the start of that.
#[derive(Clone, Copy)]
pub(super) struct BytePlace {
    pub object: Run,
    pub position: i64,
    /// The bytes that the pointer may reach are those from `low` up to, but not including, `high`.
    pub low: i64,
    pub high: i64,
}

/// A value within an object.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub address: Address,
    pub ty: TypeId,
    /// Where it starts, in bytes from the start of the object.
    pub position: i64,
    /// The outermost array that it is an element of, or else itself.
    pub run: Run,
}

impl<'m, S: Sink> AbstractMachine<'m, S> {
    /// The variable or the block that `pointer` leads into, if that still exists and has a type.
    pub(super) fn object(&self, pointer: Pointer) -> Option<Run> {
        if let Some(block) = pointer.owner.block() {
            let contents = self.heap.contents.get(&block)?;
            let start = self.heap.block_address(block);
            return Some(Run { start, element: contents.ty?, count: contents.count });
        }
        self.variable(pointer).map(|(_, run)| run)
    }

    /// The variable that `pointer` leads into, and its cells.
    fn variable(&self, pointer: Pointer) -> Option<(&'m Field, Run)> {
        let home = pointer.home();
        if let Some(found) = self.pointee(Value::cell_address(home, pointer.owner)) {
            let run = Run { start: home - found.offset, element: found.field.ty?, count: 1 };
            return Some((found.field, run));
        }

        // The elements of an array of variable length lie past the fields of its frame.
        let frame = self.frame_of(pointer.value())?;
        let header = self.header;
        header[frame.routine].fields.iter().find_map(|field| {
            let run = self.flexible_elements(field.ty?, field.address(frame.fp))?;
            (home.wrapping_sub(run.start) < self.cells_in(run)).then_some((field, run))
        })
    }

    /// The elements of the array of type `ty` whose descriptor is at this address.
    fn flexible_elements(&self, ty: TypeId, descriptor: Address) -> Option<Run> {
        let TypeKind::Flexible { indexes, element, .. } = &self.header.types[ty].kind else {
            return None;
        };

        // Each dimension starts at 0, so its upper bound gives its length.
        let upper_bounds = (1..=indexes.len() as u32).map(|n| self.memory.get(descriptor + 2 * n));
        let count = upper_bounds.fold(1, |count: u32, high| {
            count.saturating_mul((high.ordinal() as u32).saturating_add(1))
        });
        Some(Run { start: self.memory.get(descriptor).address()?, element: *element, count })
    }

    pub(super) fn cells_in(&self, run: Run) -> u32 {
        run.count.saturating_mul(self.header.types[run.element].size)
    }

    pub(super) fn bytes_in(&self, run: Run) -> i64 {
        i64::from(run.count) * i64::from(self.header.types.byte_size(run.element))
    }

    /// What tells the object of a pointer from every other, if it has one.
    pub(in crate::machine) fn object_start(&self, value: Value) -> Option<(Owner, Address)> {
        let pointer = Pointer::of(value)?;
        Some((pointer.owner, self.object(pointer).map_or(pointer.home(), |object| object.start)))
    }

    /// What a message calls the array or the variable that `pointer` may move within.
    pub(super) fn object_name(&self, pointer: Pointer) -> String {
        let name = match (pointer.owner.block(), self.variable(pointer)) {
            (Some(block), _) => self.header.block_name(block),
            (None, Some((field, _))) => field.name.clone(),
            (None, None) => return "a variable that is gone".into(),
        };

        // The pointer may be confined to one member of a record.
        if let Some(object) = self.object(pointer)
            && !pointer.extent.counts_bytes
            && pointer.extent.size < self.cells_in(object)
            && let Some(member) = self.member_with_extent(object, pointer)
        {
            return format!("{} in {name}", member.name);
        }
        name
    }

    /// The member, at any depth, whose cells are exactly those that `pointer` may reach.
    fn member_with_extent(&self, object: Run, pointer: Pointer) -> Option<&'m Member> {
        let types = &self.header.types;
        let mut ty = object.element;
        let mut address = object.start;
        loop {
            ty = types.innermost_element(ty);
            let size = types[ty].size.max(1);
            address += (pointer.home() - address) / size * size;

            let offset = pointer.home() - address;
            let members = self.members_in_use(ty, address);
            let member = members.iter().rfind(|member| member.offset <= offset)?;
            if types[member.ty].size <= pointer.extent.size {
                return Some(member);
            }
            ty = member.ty;
            address += member.offset;
        }
    }

    /// All the members of a structure, or the one that a union is using. Other types have none.
    pub(super) fn members_in_use(&self, ty: TypeId, address: Address) -> &'m [Member] {
        let types = &self.header.types;
        if let Some((members, tag)) = types.union_parts(ty) {
            return match self.memory.get(address + tag) {
                Value::Integer(index) => {
                    members.get(index as usize..=index as usize).unwrap_or(&[])
                }
                _ => &[],
            };
        }

        match &types[ty].kind {
            TypeKind::Record { members } => members,
            _ => &[],
        }
    }

    /// How many bytes into `run` the cell at `address` starts. That may be outside it.
    fn byte_of_cell(&self, run: Run, address: Address) -> i64 {
        let types = &self.header.types;
        let element = types.innermost_element(run.element);
        let cells = i64::from(types[element].size.max(1));
        let bytes = i64::from(types.byte_size(element));

        let offset = i64::from(address.wrapping_sub(run.start) as i32);
        let before = offset.div_euclid(cells) * bytes;
        let within = offset.rem_euclid(cells) as u32;
        if within == 0 {
            return before;
        }

        let record = address.wrapping_sub(within);
        let has_cell =
            |member: &&Member| within.wrapping_sub(member.offset) < types[member.ty].size;
        match self.members_in_use(element, record).iter().find(has_cell) {
            Some(member) => {
                let run = Run { start: record + member.offset, element: member.ty, count: 1 };
                before
                    + i64::from(member.byte_offset.unwrap_or(0))
                    + self.byte_of_cell(run, address)
            }
            // The cell is past the member that a union is using.
            None => before + bytes,
        }
    }

    /// Where `pointer` is, in bytes.
    pub(super) fn byte_place(&self, pointer: Pointer) -> Option<BytePlace> {
        let object = self.object(pointer)?;
        let extent = pointer.extent;
        if extent.counts_bytes {
            let high = self.bytes_in(object);
            return Some(BytePlace { object, position: extent.offset.into(), low: 0, high });
        }

        let low = self.byte_of_cell(object, pointer.home());
        let high = self.byte_of_cell(object, pointer.home() + extent.size);

        // What lies beside an array has another layout, so a pointer outside is counted in its
        // own elements.
        let position = if extent.is_outside() {
            low + i64::from(extent.offset) * (high - low) / i64::from(extent.size)
        } else {
            self.byte_of_cell(object, pointer.at)
        };
        Some(BytePlace { object, position, low, high })
    }

    /// The values that have the byte at `position` in `object`, from the outermost inward. Arrays
    /// are left out, and their elements stand for them.
    pub(super) fn parts_at(&self, object: Run, position: i64) -> impl Iterator<Item = Part> {
        let outermost = self.element_at(object, 0, position);
        std::iter::successors(outermost, move |outer| {
            let start_of =
                |member: &Member| outer.position + i64::from(member.byte_offset.unwrap_or(0));
            let members = self.members_in_use(outer.ty, outer.address);
            let member = members.iter().rfind(|member| start_of(member) <= position)?;

            let run = Run { start: outer.address + member.offset, element: member.ty, count: 1 };
            self.element_at(run, start_of(member), position)
        })
    }

    /// The innermost element of `run`, which starts at byte `start`, that has the byte `position`.
    fn element_at(&self, run: Run, start: i64, position: i64) -> Option<Part> {
        if !(start..start + self.bytes_in(run)).contains(&position) {
            return None;
        }

        let types = &self.header.types;
        let ty = types.innermost_element(run.element);
        let bytes = i64::from(types.byte_size(ty));
        let index = (position - start) / bytes;
        Some(Part {
            address: run.start + index as u32 * types[ty].size,
            ty,
            position: start + index * bytes,
            run: Run { start: run.start, element: ty, count: self.cells_in(run) / types[ty].size },
        })
    }

    /// The value that starts at `position` in `object` and can serve as one of type `wanted`.
    pub(super) fn part_of_type(&self, object: Run, position: i64, wanted: TypeId) -> Option<Part> {
        let types = &self.header.types;
        let starting_here =
            || self.parts_at(object, position).filter(|part| part.position == position);
        if let Some(part) = starting_here().find(|part| types.are_kept_alike(part.ty, wanted)) {
            return Some(part);
        }

        // A structure can serve as a shorter one with the same first members. That is how C inherits.
        let longer = starting_here().find(|part| types.starts_like(part.ty, wanted))?;
        let run = Run { start: longer.address, element: wanted, count: 1 };
        Some(Part { ty: wanted, run, ..longer })
    }

    /// The cell that has the byte of a pointer that counts bytes, or else one of its object.
    pub(super) fn cell_of_byte(&self, pointer: Pointer) -> Address {
        let Some(object) = self.object(pointer) else { return pointer.at };
        let innermost = self.parts_at(object, pointer.extent.offset.into()).last();
        innermost.map_or(object.start, |part| part.address)
    }

    /// A pointer to the same place as `value`, which sees a value of type `ty` there. If the object
    /// has no such value at that place, the pointer counts bytes.
    pub(in crate::machine) fn view(&mut self, value: Value, ty: TypeId) -> Result<Value, Stop> {
        let Some(pointer) = Pointer::of(value) else { return Ok(value) };
        self.give_type(pointer, ty)?;
        // A cast of a dangling pointer is harmless. Following it is the error.
        let Some(place) = self.byte_place(pointer) else { return Ok(value) };

        // A pointer just past the end is judged by the element before it.
        let types = &self.header.types;
        let wanted = types.innermost_element(ty);
        let bytes = i64::from(types.byte_size(wanted));
        let is_past_end = place.position == place.high;
        let position = if is_past_end { place.position - bytes } else { place.position };

        if let Some(part) = self.part_of_type(place.object, position, wanted) {
            // Characters are how C looks at all the bytes of an object, so a pointer to them must
            // not be confined to a string that the object happens to start with.
            let size = self.cells_in(part.run);
            let reach =
                if pointer.extent.counts_bytes { place.high } else { pointer.extent.size.into() };
            if bytes > 1 || i64::from(size) >= reach {
                let at = part.address + if is_past_end { types[wanted].size } else { 0 };
                let offset = (at - part.run.start) as i32;
                let extent = Extent { offset, size, counts_bytes: false, ..pointer.extent };
                return Ok(Pointer { at, extent, ..pointer }.value());
            }
        }
        self.as_bytes(pointer, place)
    }

    /// `pointer`, made to count the bytes of its whole object.
    fn as_bytes(&self, pointer: Pointer, place: BytePlace) -> Result<Value, Stop> {
        let size = self.bytes_in(place.object);
        if size.max(place.position.abs()) > Extent::MAX.into() {
            return Err(super::unsupported("reading so large an object as another type"));
        }

        let extent = Extent {
            offset: place.position as i32,
            size: size as u32,
            counts_bytes: true,
            ..pointer.extent
        };
        let pointer = Pointer { at: place.object.start, extent, ..pointer };
        Ok(Pointer { at: self.cell_of_byte(pointer), ..pointer }.value())
    }

    /// The pointer `count` bytes on from `value`, whatever the type of its object.
    pub(in crate::machine) fn add_bytes(
        &mut self,
        value: Value,
        count: i64,
    ) -> Result<Value, Stop> {
        let pointer = Pointer::of(value).ok_or_else(|| points_nowhere(value))?;
        let Some(place) = self.byte_place(pointer) else { return Ok(value) };
        self.as_bytes(
            pointer,
            BytePlace { position: place.position.saturating_add(count), ..place },
        )
    }

    /// An address in bytes for `value`. Those within one object are as far apart as on x86-64.
    pub(in crate::machine) fn byte_address(&self, value: Value) -> i64 {
        let Some(pointer) = Pointer::of(value) else { return value.ordinal() };
        let (start, position) = match self.byte_place(pointer) {
            Some(place) => (place.object.start, place.position),
            None => (pointer.home(), pointer.extent.offset.into()),
        };

        let base = match (pointer.owner.block(), pointer.owner.frame()) {
            (Some(_), _) => HEAP_BASE,
            _ if start < self.header.static_size => STATIC_BASE,
            _ => STACK_BASE,
        };
        base + i64::from(start) * BYTES_PER_CELL + position
    }
}
