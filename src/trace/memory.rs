//! The data area `d[]`. The machine runs on one, and a replay rebuilds one from the events.

use std::sync::Arc;

use super::{Address, Header, Value};
use crate::settings::Limits;

/// The static area is at the low end. The stack and the heap grow towards each other from the two
/// ends, whichever way round the convention has them.
#[derive(Clone, Debug, Default)]
pub struct Memory {
    low: Vec<Value>,
    /// From the last address downwards.
    high: Vec<Value>,
    /// How far from either end room has been made, written to or not.
    reach: usize,
    /// The characters of each string. One never changes, but its number is used again once no cell holds it.
    texts: Vec<Arc<[char]>>,
    /// What a cell holds until it is written.
    blank: Value,
}

impl Memory {
    /// The address just past the last.
    pub const END: Address = 1_000_000_000;

    /// The data area before a run. That of a P-machine is all zeros.
    pub fn for_program(header: &Header) -> Self {
        Self {
            texts: header.literals.iter().map(|text| text.chars().collect()).collect(),
            blank: if header.is_p_machine() { Value::Integer(0) } else { Value::Unset },
            ..Self::default()
        }
    }

    /// The characters of `value`. Anything but a string has none.
    pub fn text(&self, value: Value) -> Arc<[char]> {
        match value {
            Value::Text(number) => self.texts.get(number as usize).cloned().unwrap_or_default(),
            _ => Arc::default(),
        }
    }

    pub fn text_count(&self) -> u32 {
        self.texts.len() as u32
    }

    /// `number` is one that there is, or the next.
    pub fn set_text(&mut self, number: u32, text: Arc<[char]>) {
        match self.texts.get_mut(number as usize) {
            Some(place) => *place = text,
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
        let reach = Limits::MAX_CELLS as Address;
        address <= reach || (Self::END - 1 - reach..Self::END).contains(&address)
    }

    /// `address`, as if memory were the smallest power of ten that has held the run so far. That
    /// keeps the numbers at the high end short.
    pub fn renumbered(&self, address: Address) -> Address {
        let needed = 2 * (self.reach.max(self.low.len()).max(self.high.len()) + 1);
        let size = (3..9).map(|digits| 10_u32.pow(digits)).find(|&size| size as usize > needed);
        match size {
            Some(size) if address >= Self::END - size => address - (Self::END - size),
            _ => address,
        }
    }

    #[inline(always)]
    fn from_end(address: Address) -> usize {
        (Self::END - 1).wrapping_sub(address) as usize
    }

    #[inline(always)]
    pub fn get(&self, address: Address) -> Value {
        match self.low.get(address as usize) {
            Some(value) => *value,
            None => self.high.get(Self::from_end(address)).copied().unwrap_or(self.blank),
        }
    }

    /// A store to an address that memory does not [hold](Self::holds) is lost.
    #[inline(always)]
    pub fn set(&mut self, address: Address, value: Value) {
        match self.low.get_mut(address as usize) {
            Some(cell) => *cell = value,
            None => self.set_beyond(address, value),
        }
    }

    fn set_beyond(&mut self, address: Address, value: Value) {
        if !Self::holds(address) {
            return;
        }
        let (cells, index) = match address < Self::END / 2 {
            true => (&mut self.low, address as usize),
            false => (&mut self.high, Self::from_end(address)),
        };
        if index >= cells.len() {
            cells.resize(index + 1, self.blank);
        }
        cells[index] = value;
    }

    /// Makes `count` cells unset, from `address` up.
    #[inline]
    pub fn clear(&mut self, address: Address, count: u32) {
        if !matches!(self.blank, Value::Unset) && count > 0 {
            self.set(address.wrapping_add(count - 1), Value::Unset);
        }
        let (cells, first) = match address < Self::END / 2 {
            true => (&mut self.low, address as usize),
            false => (&mut self.high, Self::from_end(address.wrapping_add(count).wrapping_sub(1))),
        };
        self.reach = self.reach.max(first + count as usize);
        let end = (first + count as usize).min(cells.len());
        if let Some(cells) = cells.get_mut(first..end) {
            cells.fill(Value::Unset);
        }
    }
}
