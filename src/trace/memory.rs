//! The data area `d[]`. The machine runs on one, and a replay rebuilds one from the events.

use std::sync::Arc;

use super::{Address, Header, Value};
use crate::settings::Limits;

/// The cells of the data area, and the strings that they refer to.
///
/// The static area is at the low end. The stack and the heap grow towards each other from the two
/// ends, whichever way round the convention has them. Only the cells near each end are stored.
#[derive(Clone, Debug, Default)]
pub struct Memory {
    /// The cells from address 0 upwards.
    low: Vec<Value>,
    /// The cells from the last address downwards.
    high: Vec<Value>,
    /// How far from either end room has been made, written to or not.
    max_extent: usize,
    /// The characters of each string. A string never changes, but its number is used again once no
    /// cell holds it.
    texts: Vec<Arc<[char]>>,
    /// What a cell holds until it is written.
    blank: Value,
}

impl Memory {
    /// The address just past the last.
    pub const END: Address = 1_000_000_000;

    /// The first address that belongs to the high end.
    const MIDDLE: Address = Self::END / 2;

    /// The sizes that memory can be shown as having, short of its true size.
    const SHOWN_SIZES: [Address; 6] = [1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];

    /// The data area before a run. That of a P-machine is all zeros.
    pub fn for_program(header: &Header) -> Self {
        Self {
            texts: header.literals.iter().map(|text| text.chars().collect()).collect(),
            blank: if header.is_p_machine() { Value::Integer(0) } else { Value::Unset },
            ..Self::default()
        }
    }

    /// The characters of `value`. Anything but a string has none, so an unassigned string is empty.
    pub fn text(&self, value: Value) -> Arc<[char]> {
        if let Value::Text(number) = value
            && let Some(text) = self.texts.get(number as usize)
        {
            return Arc::clone(text);
        }
        Arc::default()
    }

    /// How many numbers have been given to strings, which is also the next new number.
    pub fn text_count(&self) -> u32 {
        self.texts.len() as u32
    }

    /// Stores a string under `number`, which is either the next new number or one to use again.
    pub fn set_text(&mut self, number: u32, text: Arc<[char]>) {
        match self.texts.get_mut(number as usize) {
            Some(existing) => *existing = text,
            None => self.texts.push(text),
        }
    }

    /// Every cell that was ever written, whether or not it is still in use.
    pub fn cells(&self) -> impl Iterator<Item = &Value> {
        self.low.iter().chain(&self.high)
    }

    /// The cells from address 0 to the last at that end that was ever written.
    #[inline(always)]
    pub fn low_end(&mut self) -> &mut [Value] {
        &mut self.low
    }

    /// Whether `address` is near enough to either end for a run to use it.
    pub fn holds(address: Address) -> bool {
        let max_cells = Limits::MAX_CELLS as Address;
        address <= max_cells || (Self::END - 1 - max_cells..Self::END).contains(&address)
    }

    /// `address`, as if memory were the smallest power of ten that has held the run so far. That
    /// keeps the numbers at the high end short.
    pub fn renumbered(&self, address: Address) -> Address {
        // Each end must fit in its own half.
        let extent = self.max_extent.max(self.low.len()).max(self.high.len());
        let needed = 2 * (extent + 1);

        let size = Self::SHOWN_SIZES.into_iter().find(|&size| size as usize > needed);
        match size {
            Some(size) if address >= Self::END - size => address - (Self::END - size),
            _ => address,
        }
    }

    /// The index in `high` of the cell at `address`.
    #[inline(always)]
    fn high_index(address: Address) -> usize {
        (Self::END - 1).wrapping_sub(address) as usize
    }

    /// The value at `address`. A cell that was never written is blank.
    #[inline(always)]
    pub fn get(&self, address: Address) -> Value {
        match self.low.get(address as usize) {
            Some(value) => *value,
            None => self.high.get(Self::high_index(address)).copied().unwrap_or(self.blank),
        }
    }

    /// Stores `value` at `address`. A store to an address that memory does not
    /// [hold](Self::holds) is lost.
    #[inline(always)]
    pub fn set(&mut self, address: Address, value: Value) {
        match self.low.get_mut(address as usize) {
            Some(cell) => *cell = value,
            None => self.set_beyond_low_end(address, value),
        }
    }

    /// The slow path of a store: the cell is at the high end, or the low end has to grow.
    fn set_beyond_low_end(&mut self, address: Address, value: Value) {
        if !Self::holds(address) {
            return;
        }

        let (cells, index) = if address < Self::MIDDLE {
            (&mut self.low, address as usize)
        } else {
            (&mut self.high, Self::high_index(address))
        };
        if index >= cells.len() {
            cells.resize(index + 1, self.blank);
        }
        cells[index] = value;
    }

    /// Makes `count` cells unset, from `address` up.
    #[inline]
    pub fn clear(&mut self, address: Address, count: u32) {
        let last_address = address.wrapping_add(count).wrapping_sub(1);

        // A cell that is not stored reads as blank. Unless that means unset, it has to be stored.
        if !matches!(self.blank, Value::Unset) && count > 0 {
            self.set(last_address, Value::Unset);
        }

        // The high end is stored backwards, so there the last address has the first index.
        let (cells, start) = if address < Self::MIDDLE {
            (&mut self.low, address as usize)
        } else {
            (&mut self.high, Self::high_index(last_address))
        };
        let end = start + count as usize;
        self.max_extent = self.max_extent.max(end);

        let stored_end = end.min(cells.len());
        if let Some(stored) = cells.get_mut(start..stored_end) {
            stored.fill(Value::Unset);
        }
    }
}
