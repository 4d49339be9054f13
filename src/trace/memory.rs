//! The data area `d[]`. The machine runs on one, and a replay rebuilds one from the events.

use super::{Address, Value};

#[derive(Clone, Debug, Default)]
pub struct Memory {
    cells: Vec<Value>,
}

impl Memory {
    /// The value at `address`; a cell that was never written is unset.
    #[inline]
    pub fn get(&self, address: Address) -> Value {
        self.cells.get(address as usize).copied().unwrap_or_default()
    }

    #[inline]
    pub fn set(&mut self, address: Address, value: Value) {
        match self.cells.get_mut(address as usize) {
            Some(cell) => *cell = value,
            None => self.extend_and_set(address, value),
        }
    }

    #[cold]
    fn extend_and_set(&mut self, address: Address, value: Value) {
        self.cells.resize(address as usize + 1, Value::Unset);
        self.cells[address as usize] = value;
    }

    /// Makes `count` cells unset, from `address` on.
    #[inline]
    pub fn clear(&mut self, address: Address, count: u32) {
        let end = (address as usize + count as usize).min(self.cells.len());
        if let Some(cells) = self.cells.get_mut(address as usize..end) {
            cells.fill(Value::Unset);
        }
    }
}
