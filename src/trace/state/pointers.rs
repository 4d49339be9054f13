//! Following what cells point to: references, thunks, pointers and the descriptors of arrays.

use super::{Frame, State};
use crate::settings::{Limits, Mode};
use crate::trace::{
    Address, BlockId, CLOSURE_SIZE, Field, FrameId, Owner, Subscripts, Thunk, TypeId, TypeKind,
    Value,
};

impl<'h> State<'h> {
    /// Where a variable's value is: in its field, or where a reference points. A parameter that
    /// is still a thunk has no such place.
    pub fn value_address(&self, frame: &Frame, field: &Field) -> Option<Address> {
        let address = frame.address(field);

        match field.mode {
            Some(Mode::Reference) => self.memory.get(address).address(),
            // Once it has been evaluated, the code pointer is nil and the value follows the thunk.
            Some(Mode::Need) if self.memory.get(address) == Value::Nil => {
                Some(address.wrapping_add(CLOSURE_SIZE))
            }
            Some(mode) if mode.is_lazy() => None,
            _ => Some(address),
        }
    }

    /// The thunk that a parameter holds, and the frame that it runs in.
    pub fn thunk_of(&self, frame: &Frame, field: &Field) -> Option<(&'h Thunk, Option<FrameId>)> {
        if !field.is_lazy() {
            return None;
        }

        let address = frame.address(field);
        let Value::Code(entry) = self.memory.get(address) else { return None };
        Some((self.header.thunk_at(entry)?, self.environment_of(address)))
    }

    /// The frame that the environment pointer of the closure or thunk at `address` leads to.
    pub(super) fn environment_of(&self, address: Address) -> Option<FrameId> {
        self.memory.get(address.wrapping_add(1)).frame()
    }

    /// Reads the descriptor at `address` of a flexible array of type `ty`. Returns the address of
    /// the first element, and the lower and upper bound of each dimension.
    pub fn read_descriptor(
        &self,
        ty: TypeId,
        address: Address,
    ) -> Option<(Address, Vec<(i64, i64)>)> {
        let types = &self.header.types;
        let TypeKind::Flexible { indexes, element, .. } = &types[ty].kind else { return None };
        let first_element = self.memory.get(address).address()?;

        // The cells may hold anything, so a descriptor of more than memory holds is refused.
        let mut bounds = Vec::with_capacity(indexes.len());
        let mut size = u64::from(types[*element].size);
        for dimension in 0..indexes.len() as u32 {
            let (low, high) = self.dimension_bounds(address, dimension);
            let length = (high + 1 - low) as u64;

            size = size.checked_mul(length.max(1))?;
            if size > Limits::MAX_CELLS {
                return None;
            }
            bounds.push((low, high));
        }

        Some((first_element, bounds))
    }

    /// The bounds of one dimension in the descriptor at `descriptor`. They are adjusted so that the
    /// length is neither negative nor large enough to overflow.
    fn dimension_bounds(&self, descriptor: Address, dimension: u32) -> (i64, i64) {
        let bound_at = |offset: u32| {
            let bound = self.memory.get(descriptor.wrapping_add(offset)).ordinal();
            bound.clamp(i32::MIN.into(), i32::MAX.into())
        };

        // The pairs of bounds follow the pointer to the elements.
        let offset = 1 + 2 * dimension;
        let low = bound_at(offset);
        let high = bound_at(offset + 1).max(low - 1);
        (low, high)
    }

    /// The name of the variable, or of its part of type `part`, that `pointer` points to; and the
    /// frame, block or static area that it is in.
    pub fn referent(&self, pointer: Value, part: Option<TypeId>) -> Option<(String, Owner)> {
        let Value::Address { at: address, owner, .. } = pointer else { return None };

        let name = if let Some(block) = owner.block() {
            self.name_in_block(block, address, part)?
        } else if let Some(frame) = owner.frame() {
            self.name_in_frame(self.frame(frame)?, address, part)?
        } else {
            let (_, field, offset) = self.header.static_field_at(address)?;
            self.header.name_part(field, offset, part)
        };
        Some((self.in_notation(name), owner))
    }

    /// `name` with its subscripts apart, if the language has them so.
    fn in_notation(&self, name: String) -> String {
        match self.header.notation.subscripts {
            Subscripts::Separate => self.header.subscripted(name),
            _ => name,
        }
    }

    /// The name of the variable, or of the part of one, that a `parameter` of `frame` refers to.
    /// That may also be any other field that holds an address.
    pub fn argument_name(&self, frame: &Frame, parameter: &Field) -> Option<String> {
        let pointer = self.memory.get(frame.address(parameter));
        let (name, owner) = self.referent(pointer, parameter.ty)?;

        // An address alone does not tell where a substring ends.
        let holder = owner.frame().and_then(|id| self.frame(id));
        let holder = holder.map(|holder| (holder.routine, holder.fp));
        let target = self.header.field_at(holder.into_iter(), pointer.address()?);
        let string = target.and_then(|(_, field, offset)| {
            let callee = (frame.routine, frame.fp);
            self.header.name_string_argument(&self.memory, callee, parameter, (field, offset))
        });
        string.or(Some(name))
    }

    /// The name of the part at `address` of a block on the heap, such as `↑2.next`.
    fn name_in_block(&self, id: BlockId, address: Address, part: Option<TypeId>) -> Option<String> {
        let block = self.blocks.get(&id)?;
        let offset = address.wrapping_sub(block.address);
        let element = self.elements(block).map(|(element, _)| element);
        Some(self.header.name_in_block(
            id,
            element.unwrap_or(block.ty),
            element.is_some(),
            offset,
            part,
        ))
    }

    /// The name of the part at `address` of a variable of `frame`.
    fn name_in_frame(
        &self,
        frame: &Frame,
        address: Address,
        part: Option<TypeId>,
    ) -> Option<String> {
        let routine = &self.header[frame.routine];
        if let Some((field, offset)) = routine.field_at(frame.fp, address) {
            return Some(self.header.name_part(field, offset, part));
        }

        // The address is in no field, so it may be in an array that lies past the frame.
        routine.fields.iter().find_map(|field| self.name_in_array(frame, field, address, part))
    }

    /// The name of the part at `address`, if `field` describes a flexible array that holds it.
    fn name_in_array(
        &self,
        frame: &Frame,
        field: &Field,
        address: Address,
        part: Option<TypeId>,
    ) -> Option<String> {
        let types = &self.header.types;
        let ty = field.ty?;
        let TypeKind::Flexible { element, .. } = types[ty].kind else { return None };
        let (first_element, bounds) = self.read_descriptor(ty, frame.address(field))?;

        let offset = address.wrapping_sub(first_element);
        let stride = types[element].size;
        let subscripts = subscripts_of_element(i64::from(offset / stride), &bounds)?;

        let within_element = types.selectors(element, offset % stride, part);
        Some(format!("{}[{}]{within_element}", field.name, subscripts.join(",")))
    }
}

/// The subscripts of the element at `position`, counted from 0, of an array with these bounds.
/// Returns `None` if the array has no such element.
fn subscripts_of_element(mut position: i64, bounds: &[(i64, i64)]) -> Option<Vec<String>> {
    // The last subscript varies fastest, so it is found first.
    let mut subscripts = Vec::new();
    for &(low, high) in bounds.iter().rev() {
        let length = high + 1 - low;
        if length == 0 {
            return None;
        }
        subscripts.push((low + position % length).to_string());
        position /= length;
    }

    // Anything that is left over lies past the last element.
    if position != 0 {
        return None;
    }
    subscripts.reverse();
    Some(subscripts)
}
