//! Blocks that are asked for in bytes: `malloc`, `calloc`, `realloc` and `free`.
//!
//! A block takes its type from the first typed pointer to it, and keeps that. Usually the pointer
//! is made in the same expression, and the front end gives the type at once. A block that has to
//! wait for its type takes a cell for each byte, and later gives back what it does not need.

use super::{Pointer, points_nowhere, unsupported};
use crate::ir::standard::UNKNOWN;
use crate::machine::{AbstractMachine, Sink, Stop};
use crate::trace::{BlockId, Event, Extent, Fault, TypeId, TypeKind, UNION_HIDDEN_CELLS, Value};

/// What a block that was asked for in bytes holds.
#[derive(Clone, Copy)]
pub(in crate::machine) struct BlockContents {
    pub bytes: u32,
    /// The type of its values, once it has one.
    pub ty: Option<TypeId>,
    /// How many of those fit in it.
    pub count: u32,
    /// Whether its values start as zeros, once it has a type.
    is_zeroed: bool,
}

impl<S: Sink> AbstractMachine<'_, S> {
    /// Makes a block of `bytes` bytes, and gives a pointer to its start.
    pub(in crate::machine) fn allocate_bytes(
        &mut self,
        bytes: u64,
        ty: Option<TypeId>,
        is_zeroed: bool,
    ) -> Result<Value, Stop> {
        let bytes = u32::try_from(bytes).map_err(|_| self.out_of_cells())?;
        let (count, cells) = match ty {
            Some(ty) => self.values_in(bytes, ty)?,
            None => (0, bytes.saturating_add(UNION_HIDDEN_CELLS)),
        };
        if cells > Extent::MAX {
            return Err(self.out_of_cells());
        }

        self.charge_copying(cells.into())?;
        let (block, at) = self.allocate_block(cells.max(1))?;
        self.heap.contents.insert(block, BlockContents { bytes, ty, count, is_zeroed });
        self.log(|machine| Event::New {
            block,
            address: at,
            ty: ty.unwrap_or(UNKNOWN),
            cells: None,
            length: machine.shown_length(ty, count),
            bytes: Some(bytes),
        })?;

        let extent = match ty {
            Some(_) => Extent::of_cells(cells),
            None => Extent { size: bytes, counts_bytes: true, ..Extent::default() },
        };
        if let Some(ty) = ty
            && is_zeroed
        {
            self.store_zeros(at, ty, count)?;
        }
        Ok(Pointer { at, owner: block.into(), extent }.value())
    }

    /// How many values of type `ty` fit in so many bytes, and how many cells they take.
    fn values_in(&self, bytes: u32, ty: TypeId) -> Result<(u32, u32), Stop> {
        let types = &self.header.types;
        let needed = types.byte_size(ty).max(1);

        // This is the slip of `malloc(sizeof(p))` for `malloc(sizeof(*p))`.
        if (1..needed).contains(&bytes) {
            let wanted = types[ty].name.clone();
            return Err(Fault::BlockTooSmall { bytes, wanted, needed }.into());
        }

        let count = bytes / needed;
        Ok((count, count.saturating_mul(types[ty].size)))
    }

    /// The length that the trace gives a block, unless it is a single value. One character is still
    /// a string.
    fn shown_length(&self, ty: Option<TypeId>, count: u32) -> Option<u32> {
        let is_string = ty.is_some_and(|ty| matches!(self.header.types[ty].kind, TypeKind::Char));
        (count != 1 || is_string).then_some(count)
    }

    /// The block that `pointer` leads into, if that is allocated and has no type yet.
    fn untyped_block(&self, pointer: Pointer) -> Option<(BlockId, BlockContents)> {
        let block = pointer.owner.block()?;
        let contents = *self.heap.contents.get(&block)?;
        contents.ty.is_none().then_some((block, contents))
    }

    /// If `pointer` leads into a block that has no type yet, that block takes `ty`.
    pub(super) fn give_type(&mut self, pointer: Pointer, ty: TypeId) -> Result<(), Stop> {
        let Some((block, contents)) = self.untyped_block(pointer) else { return Ok(()) };

        let (count, cells) = self.values_in(contents.bytes, ty)?;
        if cells > contents.bytes + UNION_HIDDEN_CELLS {
            return Err(unsupported("an array of such small unions in a block that had no type"));
        }
        self.heap.shrink_block(block, cells.max(1));
        self.heap.contents.insert(block, BlockContents { ty: Some(ty), count, ..contents });
        self.log(|machine| Event::Typed {
            block,
            ty,
            length: machine.shown_length(Some(ty), count),
        })?;

        if contents.is_zeroed {
            self.store_zeros(self.heap.block_address(block), ty, count)?;
        }
        Ok(())
    }

    /// Takes note that a block with no type is all zeros, if the `count` bytes at `value` are the
    /// whole of such a block. Returns whether they are.
    pub(super) fn clear_untyped_block(&mut self, value: Value, count: u64) -> bool {
        let Some(pointer) = Pointer::of(value) else { return false };
        let Some((block, contents)) = self.untyped_block(pointer) else { return false };

        let is_whole = pointer.extent.offset == 0 && count == u64::from(contents.bytes);
        if is_whole {
            self.heap.contents.insert(block, BlockContents { is_zeroed: true, ..contents });
        }
        is_whole
    }

    /// The block that `value` points to the start of, which is about to be freed. There is none for
    /// the null pointer.
    fn block_to_free(&self, value: Value) -> Result<Option<(BlockId, BlockContents)>, Stop> {
        let Some(pointer) = Pointer::of(value) else {
            return if value.number() == 0 { Ok(None) } else { Err(points_nowhere(value)) };
        };

        let invalid = |is_within_block| Fault::InvalidFree {
            object: self.object_name(pointer),
            is_within_block,
            pointer: value,
        };
        let block = pointer.owner.block().ok_or_else(|| invalid(false))?;
        let contents = *self.heap.contents.get(&block).ok_or_else(|| self.double_free(block))?;
        if pointer.extent.offset != 0 || pointer.at != self.heap.block_address(block) {
            return Err(invalid(true).into());
        }
        Ok(Some((block, contents)))
    }

    pub(in crate::machine) fn free(&mut self, pointer: Value) -> Result<(), Stop> {
        match self.block_to_free(pointer)? {
            Some((block, _)) => self.dispose_block(block),
            None => Ok(()),
        }
    }

    /// Moves the values of a block to a new one of another size. A real `realloc` may move a block
    /// at any time, so this always does, and a stale pointer is always found out.
    pub(super) fn reallocate(&mut self, pointer: Value, bytes: u64) -> Result<Value, Stop> {
        let Some((old_block, old)) = self.block_to_free(pointer)? else {
            return self.allocate_bytes(bytes, None, false);
        };
        // This is what glibc does.
        if bytes == 0 {
            self.dispose_block(old_block)?;
            return Ok(Value::Nil);
        }

        let stays_zero = old.ty.is_none() && old.is_zeroed;
        let moved = self.allocate_bytes(bytes, old.ty, stays_zero)?;
        if let (Some(ty), Some(new)) = (old.ty, Pointer::of(moved)) {
            let from = self.heap.block_address(old_block);
            let cells = new.extent.size.min(old.count * self.header.types[ty].size);
            for offset in 0..cells {
                self.cost.reads += 1;
                self.store(new.at + offset, self.memory.get(from + offset))?;
            }
        }

        self.dispose_block(old_block)?;
        Ok(moved)
    }
}
