//! The instructions that work on a row of cells, and on flexible arrays.
//!
//! A flexible array has bounds that are known only at run time. Its variable is a descriptor: a
//! pointer to the elements, then a lower and an upper bound for each dimension.

use super::heap::HeapCells;
use super::{AbstractMachine, Sink, Stop};
use crate::compile::instruction::{MemoryRef, Operand, Register};
use crate::ir::library::upper_bound;
use crate::settings::Limits;
use crate::trace::{Address, Event, Fault, TypeId, TypeKind, Value};

/// Where in a descriptor the lower bound of a dimension is. The first dimension is 0.
fn lower_bound_offset(dimension: u32) -> u32 {
    1 + 2 * dimension
}

/// Where in a descriptor the upper bound of a dimension is.
fn upper_bound_offset(dimension: u32) -> u32 {
    2 + 2 * dimension
}

/// How many subscripts there are from `low` to `high`.
fn dimension_length(low: i64, high: i64) -> u64 {
    (high + 1 - low).max(0) as u64
}

/// What the type of a flexible array says of its elements.
struct FlexibleLayout {
    dimensions: u32,
    element: TypeId,
    /// The size of an element, in cells.
    stride: u64,
}

/// One end of a copy: a row of cells or of display slots, by the first of them.
#[derive(Clone, Copy)]
enum CopyEnd {
    Cells(Address),
    Slots(u32),
}

impl<S: Sink> AbstractMachine<'_, S> {
    /// Copies `count` cells or display slots. Unset ones are copied as they are, with no warning.
    pub(super) fn copy(
        &mut self,
        to: &Operand,
        from: &Operand,
        count: &Operand,
    ) -> Result<(), Stop> {
        let count = self.read(count)?.ordinal() as u32;
        self.charge_copying(count.into())?;
        let target = self.copy_end(to)?;
        let source = self.copy_end(from)?;

        for index in 0..count {
            self.cost.reads += 1;
            let value = match source {
                CopyEnd::Cells(first) => self.memory.get(first + index),
                CopyEnd::Slots(first) => self.display[(first + index) as usize],
            };
            match target {
                CopyEnd::Cells(first) => self.store(first + index, value)?,
                CopyEnd::Slots(first) => self.store_slot(first + index, value)?,
            }
        }
        Ok(())
    }

    fn copy_end(&mut self, operand: &Operand) -> Result<CopyEnd, Stop> {
        if let Operand::Display(slot) = *operand {
            return Ok(CopyEnd::Slots(slot));
        }
        match self.cell_address(operand)? {
            Some(address) => Ok(CopyEnd::Cells(address)),
            None => Err(Stop::internal("a copy has an operand that is no cell and no slot")),
        }
    }

    /// Stores `value_at(0)`, `value_at(1)` and so on in `count` cells from `first`.
    pub(super) fn fill(
        &mut self,
        first: MemoryRef,
        count: u32,
        value_at: impl Fn(u32) -> Value,
    ) -> Result<(), Stop> {
        let first = self.locate(first)?.address;
        self.charge_copying(count.into())?;

        for index in 0..count {
            self.store(first + index, value_at(index))?;
        }
        Ok(())
    }

    /// Reads an array of `count` characters, up to the zero that pads a shorter string.
    pub(super) fn read_characters(&mut self, first: MemoryRef, count: u32) -> Result<String, Stop> {
        let mut text = String::new();
        for index in 0..count {
            match self.read(&first.plus(index.into()).cell())?.character() {
                '\0' => break,
                ch => text.push(ch),
            }
        }
        Ok(text)
    }

    /// Makes a string from an array of `count` characters.
    pub(super) fn pack(&mut self, to: &Operand, first: MemoryRef, count: u32) -> Result<(), Stop> {
        let characters = self.read_characters(first, count)?.chars().collect();
        let text = self.new_text(characters)?;
        self.write(to, text)
    }

    /// Fills an array of `count` characters from a string, and pads it with zeros.
    pub(super) fn unpack(
        &mut self,
        first: MemoryRef,
        text: &Operand,
        count: u32,
    ) -> Result<(), Stop> {
        let text = self.read(text)?;
        let characters = self.memory.text(text);
        self.fill(first, count, |index| {
            Value::Char(characters.get(index as usize).copied().unwrap_or('\0'))
        })
    }

    /// Checks a subscript of a flexible array against the two bounds at `bounds`, and adds it to
    /// the position that the subscripts before it have given.
    pub(super) fn subscript(
        &mut self,
        position: Register,
        subscript: &Operand,
        bounds: MemoryRef,
        array: &str,
    ) -> Result<(), Stop> {
        // A dynamic array that was never given a length has no bounds yet, and is empty.
        let low = self.read_maybe_unset(&bounds.cell())?.ordinal();
        let high = upper_bound(self.read_maybe_unset(&bounds.plus(1).cell())?);

        let subscript = self.read(subscript)?.ordinal();
        if !(low..=high).contains(&subscript) {
            let value = subscript.to_string();
            let range = format!("{low}..{high}");
            return Err(Fault::Index { value, array: array.to_owned(), range }.into());
        }

        // This is one step of Horner's rule, over the dimensions.
        let outer = self.register(position).ordinal();
        self.set_register(position, Value::Integer(outer * (high + 1 - low) + subscript - low));
        Ok(())
    }

    fn flexible_layout(&self, ty: TypeId) -> Result<FlexibleLayout, Stop> {
        let types = &self.header.types;
        let TypeKind::Flexible { indexes, element, .. } = &types[ty].kind else {
            return Err(Stop::internal("room is made for an array whose bounds are fixed"));
        };

        Ok(FlexibleLayout {
            dimensions: indexes.len() as u32,
            element: *element,
            stride: types[*element].size.into(),
        })
    }

    /// Makes room for the elements of a local array whose descriptor has its bounds, and stores
    /// their address there. They last as long as the current frame.
    pub(super) fn extend(&mut self, descriptor: MemoryRef, ty: TypeId) -> Result<(), Stop> {
        let layout = self.flexible_layout(ty)?;

        let mut cells = layout.stride;
        for dimension in 0..layout.dimensions {
            let high = self.read(&descriptor.plus(upper_bound_offset(dimension).into()).cell())?;
            let low = self.read(&descriptor.plus(lower_bound_offset(dimension).into()).cell())?;
            cells = cells.saturating_mul(dimension_length(low.ordinal(), high.ordinal()));
        }
        // A size beyond any limit stays beyond it, but is made to fit in 32 bits.
        let cells = cells.min(Limits::MAX_CELLS + 1) as u32;

        let elements = if self.header.stacks_records() {
            self.reserve(cells)?
        } else {
            self.allocate_for_frame(cells)?
        };
        self.write(&descriptor.cell(), Value::cell_address(elements, self.frame.into()))
    }

    /// Gives a dynamic array new elements on the heap. The first operand is how many of its old
    /// elements to skip. The others are its new length, that of the arrays within it, and so on.
    pub(super) fn resize(
        &mut self,
        descriptor: MemoryRef,
        ty: TypeId,
        operands: &[Operand],
    ) -> Result<(), Stop> {
        let mut numbers = Vec::with_capacity(operands.len());
        for operand in operands {
            numbers.push(self.read(operand)?.ordinal());
        }

        if let Some(negative) = numbers.iter().find(|&&number| number < 0) {
            let value = negative.to_string();
            let fault =
                Fault::Range { value, target: "a length".into(), range: "0 or more".into() };
            return Err(fault.into());
        }

        let [skipped, ref lengths @ ..] = numbers[..] else {
            return Err(Stop::internal("an array is resized with no operands"));
        };
        let descriptor = self.locate(descriptor)?.address;
        self.resize_at(descriptor, ty, skipped as u64, lengths)
    }

    /// Gives the array whose descriptor is at `descriptor` a new block of elements on the heap. A
    /// descriptor is a pointer to the elements, followed by the bounds.
    ///
    /// The old elements are copied over, but for the first `skipped`, as far as they fit. `lengths`
    /// has the new length, then that of the arrays within it, and so on; none is negative. With no
    /// `lengths`, the array keeps its bounds and only gets a copy of its elements.
    fn resize_at(
        &mut self,
        descriptor: Address,
        ty: TypeId,
        skipped: u64,
        lengths: &[i64],
    ) -> Result<(), Stop> {
        let layout = self.flexible_layout(ty)?;
        let new_length = lengths.first().copied();

        // An array that was never given a length has no pointer, and no elements.
        let old_elements = self.memory.get(descriptor).address();
        let old_count = match old_elements {
            Some(_) => self.element_count(descriptor, &layout),
            None => 0,
        };

        let count = new_length.map_or(old_count, |length| length as u64);
        let cells = count.saturating_mul(layout.stride);
        if cells > self.limits.cells.min(Limits::MAX_CELLS) {
            return Err(self.out_of_cells());
        }

        // An empty array has no block. It is as if it had never been given a length.
        if cells == 0 {
            if new_length.is_some() {
                self.clear(descriptor, self.header.types[ty].size)?;
            }
            return Ok(());
        }

        let cells = cells as u32;
        let block = self.new_array_block(cells)?;
        let elements = self.heap.block_address(block);

        // The old block is not freed here, since another variable may share it.
        let kept_count = old_count.saturating_sub(skipped).min(count);
        let kept_cells = (kept_count * layout.stride) as u32;
        if let Some(old_elements) = old_elements {
            for offset in 0..kept_cells {
                let from = old_elements + (skipped * layout.stride) as u32 + offset;
                self.store(elements + offset, self.memory.get(from))?;
            }
        }
        let added = HeapCells { start: elements + kept_cells, size: cells - kept_cells };
        self.initialise_elements(added, layout.element)?;

        self.store(descriptor, Value::cell_address(elements, block.into()))?;
        // An array that is given a length is indexed from 0.
        if let Some(length) = new_length {
            self.store(descriptor + lower_bound_offset(0), Value::Integer(0))?;
            self.store(descriptor + upper_bound_offset(0), Value::Integer(length - 1))?;
        }
        self.log(|_| Event::New {
            block,
            address: elements,
            ty,
            cells: Some(cells),
            length: None,
            bytes: None,
        })?;

        // Any further lengths are those of the arrays that are its elements.
        if lengths.len() > 1 {
            for index in 0..count {
                let element = elements + (index * layout.stride) as u32;
                self.resize_at(element, layout.element, 0, &lengths[1..])?;
            }
        }
        Ok(())
    }

    /// How many elements the bounds in a descriptor allow. Reading them costs nothing.
    fn element_count(&self, descriptor: Address, layout: &FlexibleLayout) -> u64 {
        let mut count = 1;
        for dimension in 0..layout.dimensions {
            let low = self.memory.get(descriptor + lower_bound_offset(dimension));
            let high = self.memory.get(descriptor + upper_bound_offset(dimension));
            count *= dimension_length(low.ordinal(), high.ordinal());
        }
        count
    }

    /// Zeroes the new elements of a dynamic array, as Free Pascal does. Elements that hold flexible
    /// arrays are left unset, since that is how such an array is empty.
    fn initialise_elements(&mut self, cells: HeapCells, element: TypeId) -> Result<(), Stop> {
        if self.header.types.contains(element, |kind| matches!(kind, TypeKind::Flexible { .. })) {
            return Ok(());
        }

        for address in cells.addresses() {
            self.store(address, Value::Integer(0))?;
        }
        Ok(())
    }
}
