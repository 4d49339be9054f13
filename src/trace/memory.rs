//! The data area `d[]`. The machine runs on one, and a replay rebuilds one from the events.

use std::sync::Arc;

use super::pages::Pages;
use super::{Address, Header, Value};
use crate::settings::Limits;

/// How many cells at each end a replay keeps in a row. Few runs need more.
const REPLAY_ROW_CELLS: usize = 1 << 20;

/// A row of more cells than this grows by an eighth at a time. Doubling could ask for twice the
/// memory that `max-cells` allows.
const LARGE_ROW_CELLS: usize = 1 << 22;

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
    /// The cells that lie beyond `low` and `high`, if this is the memory of a replay.
    paged: Option<Box<PagedEnds>>,
    /// How far from either end room has been made, written to or not.
    max_extent: usize,
    /// The characters of each string. A string never changes, but its number is used again once no
    /// cell holds it.
    texts: Vec<Arc<[char]>>,
    /// What a cell holds until it is written.
    blank: Value,
}

/// The far cells of each end, under the indexes that they would have in its row.
#[derive(Clone, Debug, Default)]
struct PagedEnds {
    low: Pages,
    high: Pages,
}

impl PagedEnds {
    fn end_for(&mut self, address: Address) -> &mut Pages {
        if address < Memory::MIDDLE { &mut self.low } else { &mut self.high }
    }
}

impl Memory {
    /// The address just past the last.
    pub const END: Address = 1_000_000_000;

    /// The first address that belongs to the high end.
    pub(super) const MIDDLE: Address = Self::END / 2;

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

    /// The data area before a replay, which lies in memory beside the machine's own. So that both
    /// fit, cells far from either end take room only where they are written.
    pub fn for_replay(header: &Header) -> Self {
        // A cell with no page reads as blank, so it could not be cleared on a P-machine.
        let paged = if header.is_p_machine() { None } else { Some(Box::default()) };
        Self { paged, ..Self::for_program(header) }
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

    /// Every cell that the machine has ever written, whether or not it is still in use.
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
            None => match self.high.get(Self::high_index(address)) {
                Some(value) => *value,
                None => self.get_beyond_rows(address),
            },
        }
    }

    /// The slow path of a load: the cell is in a page, or was never written.
    #[cold]
    fn get_beyond_rows(&self, address: Address) -> Value {
        let value = match &self.paged {
            Some(paged) if address < Self::MIDDLE => paged.low.get(address as usize),
            Some(paged) => paged.high.get(Self::high_index(address)),
            None => None,
        };
        value.unwrap_or(self.blank)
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
            if index >= REPLAY_ROW_CELLS
                && let Some(paged) = &mut self.paged
            {
                self.max_extent = self.max_extent.max(index + 1);
                return paged.end_for(address).set(index, value, self.blank);
            }

            if index >= cells.capacity().max(LARGE_ROW_CELLS) {
                cells.reserve_exact(index + index / 8 - cells.len());
            }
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
        if end > REPLAY_ROW_CELLS
            && let Some(paged) = &mut self.paged
        {
            paged.end_for(address).clear(start..end);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_replay_reads_the_same_cells_as_the_machine() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut machine = Memory::default();
        let mut replay = Memory { paged: Some(Box::default()), ..Memory::default() };

        // At each end, these lie on both sides of the first cell that has a page.
        let edge = REPLAY_ROW_CELLS as Address;
        let windows = [edge, Memory::END - edge].map(|middle| middle - 200..middle + 200);
        for round in 0..400 {
            let address = random.u32(windows[round % 2].clone());
            let cleared = if random.u8(..4) == 0 { Some(random.u32(..150)) } else { None };
            for memory in [&mut machine, &mut replay] {
                match cleared {
                    Some(count) => memory.clear(address, count),
                    None => memory.set(address, Value::Integer(round as i64)),
                }
            }

            for address in windows[round % 2].clone() {
                assert_eq!(replay.get(address), machine.get(address), "{address}");
                assert_eq!(replay.renumbered(address), machine.renumbered(address));
            }
        }
    }
}
