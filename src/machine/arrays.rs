//! The instructions that work on a whole array.

use super::{Machine, Sink, Stop};
use crate::compile::instruction::{Operand, Place};
use crate::settings::Limits;
use crate::trace::{Address, Event, Fault, TypeId, TypeKind, Value};

impl<S: Sink> Machine<'_, S> {
    pub(super) fn fill(
        &mut self,
        first: Place,
        count: u32,
        value: impl Fn(u32) -> Value,
    ) -> Result<(), Stop> {
        let (first, _) = self.locate(first)?;
        self.charge(count.into())?;
        (0..count).try_for_each(|at| self.store(first + at, value(at)))
    }

    /// The two bounds at `place`. A dynamic array that was never given a length has no elements.
    pub(super) fn bounds_at(&mut self, place: Place) -> Result<(i64, i64), Stop> {
        let (low, high) =
            (self.read_quietly(&place.cell())?, self.read_quietly(&place.plus(1).cell())?);
        Ok((low.ordinal(), if high == Value::Unset { -1 } else { high.ordinal() }))
    }

    pub(super) fn resize(
        &mut self,
        descriptor: Place,
        ty: TypeId,
        operands: &[Operand],
    ) -> Result<(), Stop> {
        let numbers: Vec<i64> = operands
            .iter()
            .map(|operand| self.read(operand).map(Value::ordinal))
            .collect::<Result<_, _>>()?;
        if let Some(negative) = numbers.iter().find(|&&number| number < 0) {
            return Err(Fault::Range {
                value: negative.to_string(),
                target: "a length".into(),
                range: "0 or more".into(),
            }
            .into());
        }
        let (address, _) = self.locate(descriptor)?;
        self.resize_at(address, ty, numbers[0] as u64, &numbers[1..])
    }

    fn resize_at(
        &mut self,
        descriptor: Address,
        ty: TypeId,
        skipped: u64,
        lengths: &[i64],
    ) -> Result<(), Stop> {
        let types = &self.header.types;
        let TypeKind::Flexible { indexes, element, .. } = &types[ty].kind else { return Ok(()) };
        let (old, stride) =
            (self.memory.get(descriptor).address(), u64::from(types[*element].size));
        let bound = |cell: u32| self.memory.get(descriptor + cell).ordinal();
        let extents = (0..indexes.len() as u32)
            .map(|at| (bound(2 * at + 2) + 1 - bound(2 * at + 1)).max(0) as u64);
        let old_count = old.map_or(0, |_| extents.product());
        let count = lengths.first().map_or(old_count, |&length| length as u64);
        let cells = count.saturating_mul(stride);
        if cells > self.limits.cells.min(Limits::MAX_CELLS) {
            return Err(Fault::MaxCells { limit: self.limits.cells }.into());
        }
        if cells == 0 {
            return if lengths.is_empty() {
                Ok(())
            } else {
                self.clear(descriptor, types[ty].size)
            };
        }
        self.make_room(cells)?;
        // Sizes are rounded up a little, so that an array that grows can use its old blocks again.
        let room = (cells as u32).next_multiple_of(((cells as u32).next_power_of_two() / 8).max(1));
        let at = self.allocate(room)?;
        let block = self.heap.number((at, room));
        self.collector.arrays.insert(block);
        let kept = old_count.saturating_sub(skipped).min(count) * stride;
        // New elements are zero, as in Free Pascal; but an empty array within one is unset.
        let has_arrays = types.contains(*element, |form| matches!(form, TypeKind::Flexible { .. }));
        for cell in 0..if has_arrays { kept } else { cells } {
            let from =
                old.filter(|_| cell < kept).map(|old| old + (skipped * stride + cell) as u32);
            self.store(
                at + cell as u32,
                from.map_or(Value::Integer(0), |from| self.memory.get(from)),
            )?;
        }
        self.store(descriptor, Value::Address { at, owner: block.into() })?;
        if !lengths.is_empty() {
            self.store(descriptor + 1, Value::Integer(0))?;
            self.store(descriptor + 2, Value::Integer(count as i64 - 1))?;
        }
        self.log(|_| Event::New { block, address: at, ty, cells: Some(cells as u32) })?;
        let inner = lengths.get(1..).filter(|inner| !inner.is_empty());
        inner.into_iter().try_for_each(|inner| {
            (0..count)
                .try_for_each(|nth| self.resize_at(at + (nth * stride) as u32, *element, 0, inner))
        })
    }
}
