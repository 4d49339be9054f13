//! Following what cells point to: references, thunks, and arrays that lie past their frame.

use super::{
    Address, CLOSURE_SIZE, Field, Frame, FrameId, Owner, State, Thunk, TypeId, TypeKind, Value,
};
use crate::settings::{Limits, Mode};

impl State<'_> {
    /// The blocks that no chain of pointers leads to from a frame or the static area. None are
    /// reported in the midst of a statement, when a register may hold one, nor in a large run.
    pub fn leaked(&self) -> Vec<super::BlockId> {
        use super::Point::{End, Enter, Leave, Marker, Statement};
        const MAX_CELLS: u32 = 50_000;
        let is_at_rest = matches!(self.point, Statement { .. } | Marker(_) | Enter | Leave | End);
        if !is_at_rest || !self.building.is_empty() || self.blocks.is_empty() {
            return Vec::new();
        }
        let frames = self.frames.iter().chain(self.kept.values());
        let mut pending: Vec<_> = frames
            .flat_map(|frame| {
                self.header[frame.routine]
                    .frame_fields()
                    .map(|field| (frame.address(field), field.size))
            })
            .collect();
        pending.push((0, self.header.static_size));
        let (mut unseen, mut work) = (self.blocks.clone(), 0_u32);
        let has_arrays = self.header.types.all().iter().any(|ty| {
            matches!(ty.kind, super::TypeKind::Flexible { home: super::Home::Frame, .. })
        });
        while let Some((address, size)) = pending.pop() {
            work = work.saturating_add(size);
            if work > MAX_CELLS || has_arrays {
                return Vec::new();
            }
            let reached = (0..size).filter_map(|nth| {
                unseen.remove(&self.memory.get(address.wrapping_add(nth)).owner()?.block()?)
            });
            pending.extend(reached.map(|block| (block.address, block.size)));
        }
        unseen.into_keys().collect()
    }
}

impl<'h> State<'h> {
    /// Where a variable's value is: in its field, or where a reference points. A parameter that
    /// is still a thunk has none.
    pub fn home(&self, frame: &Frame, field: &Field) -> Option<Address> {
        let address = frame.address(field);
        match field.mode {
            Some(Mode::Reference) => self.memory.get(address).address(),
            Some(Mode::Need) if self.memory.get(address) == Value::Nil => {
                Some(address.wrapping_add(CLOSURE_SIZE))
            }
            _ if field.is_lazy() => None,
            _ => Some(address),
        }
    }

    /// The thunk that a parameter holds, and the frame that it runs in.
    pub fn thunk_of(&self, frame: &Frame, field: &Field) -> Option<(&'h Thunk, Option<FrameId>)> {
        let address = frame.address(field);
        match self.memory.get(address) {
            Value::Code(entry) if field.is_lazy() => Some((
                self.header.thunk_at(entry)?,
                self.memory.get(address.wrapping_add(1)).frame(),
            )),
            _ => None,
        }
    }

    /// The first element and the bounds of the array of type `ty` whose descriptor is at `address`.
    pub fn flexible(&self, ty: TypeId, address: Address) -> Option<(Address, Vec<(i64, i64)>)> {
        let TypeKind::Flexible { indexes, element, .. } = &self.header.types[ty].kind else {
            return None;
        };
        let bound = |cell: u32| {
            self.memory
                .get(address.wrapping_add(cell))
                .ordinal()
                .clamp(i32::MIN.into(), i32::MAX.into())
        };
        let bounds: Vec<(i64, i64)> = (0..indexes.len() as u32)
            .map(|at| (bound(2 * at + 1), bound(2 * at + 2).max(bound(2 * at + 1) - 1)))
            .collect();
        let mut lengths = bounds.iter().map(|(low, high)| (high + 1 - low).max(1) as u64);
        lengths.try_fold(u64::from(self.header.types[*element].size), |cells, length| {
            cells.checked_mul(length).filter(|&all| all <= Limits::MAX_CELLS)
        })?;
        Some((self.memory.get(address).address()?, bounds))
    }

    /// The type and the number of the elements in `block`, if it is that of a dynamic array.
    pub fn elements(&self, block: &super::Block) -> Option<(TypeId, u32)> {
        match self.header.types[block.ty].kind {
            TypeKind::Flexible { element, .. } if block.is_array => {
                Some((element, block.size / self.header.types[element].size))
            }
            _ => None,
        }
    }

    /// The name of the variable or part, of type `part`, that `pointer` points to; and whose it is.
    pub fn referent(&self, pointer: Value, part: Option<TypeId>) -> Option<(String, Owner)> {
        let (header, owner, address) = (self.header, pointer.owner()?, pointer.address()?);
        let name = if let Some(id) = owner.block() {
            let block = self.blocks.get(&id)?;
            let offset = address.wrapping_sub(block.address);
            let path = match self
                .elements(block)
                .map(|(element, _)| (element, header.types[element].size))
            {
                Some((element, size)) => format!(
                    "[{}]{}",
                    offset / size,
                    header.types.path(element, offset % size, part)
                ),
                None => header.types.path(block.ty, offset, part),
            };
            header.block_name(id) + &path
        } else if let Some(id) = owner.frame() {
            let frame = self.frame(id)?;
            match header[frame.routine].field_at(frame.fp, address) {
                Some((field, offset)) => header.name_part(field, offset, part),
                None => self.element_name(frame, address, part)?,
            }
        } else {
            let (_, field, offset) = header.static_field_at(address)?;
            header.name_part(field, offset, part)
        };
        Some((name, owner))
    }

    /// The name of a cell of one of the arrays that lie past `frame`.
    fn element_name(
        &self,
        frame: &Frame,
        address: Address,
        part: Option<TypeId>,
    ) -> Option<String> {
        let types = &self.header.types;
        self.header[frame.routine].fields.iter().find_map(|field| {
            let TypeKind::Flexible { element, .. } = types[field.ty?].kind else { return None };
            let (first, bounds) = self.flexible(field.ty?, frame.address(field))?;
            let (offset, size) = (address.wrapping_sub(first), types[element].size);
            let mut rest = i64::from(offset / size);
            let mut subscripts = Vec::new();
            for (low, high) in bounds.into_iter().rev() {
                subscripts.insert(0, (low + rest.checked_rem(high + 1 - low)?).to_string());
                rest /= high + 1 - low;
            }
            (rest == 0).then(|| {
                format!(
                    "{}[{}]{}",
                    field.name,
                    subscripts.join(","),
                    types.path(element, offset % size, part)
                )
            })
        })
    }
}
