//! Cells that take room only where they have been written.

use std::ops::Range;

use super::Value;

/// Small, since a frame with a large array may use only a few cells at each end of it.
const PAGE_CELLS: usize = 64;

/// A row of cells, in pages that are made when they are first written to.
#[derive(Clone, Debug, Default)]
pub struct Pages {
    pages: Vec<Option<Box<[Value; PAGE_CELLS]>>>,
}

impl Pages {
    /// The value of a cell, unless its page has never been written to.
    pub fn get(&self, index: usize) -> Option<Value> {
        let page = self.pages.get(index / PAGE_CELLS)?.as_ref()?;
        Some(page[index % PAGE_CELLS])
    }

    /// Stores `value` in a cell. If its page is new, the other cells there are `blank`.
    pub fn set(&mut self, index: usize, value: Value, blank: Value) {
        let number = index / PAGE_CELLS;
        if number >= self.pages.len() {
            self.pages.resize(number + 1, None);
        }

        let page = self.pages[number].get_or_insert_with(|| Box::new([blank; PAGE_CELLS]));
        page[index % PAGE_CELLS] = value;
    }

    /// Makes those of `cells` unset that have a page.
    pub fn clear(&mut self, cells: Range<usize>) {
        let end = cells.end.div_ceil(PAGE_CELLS).min(self.pages.len());
        for number in cells.start / PAGE_CELLS..end {
            let Some(page) = &mut self.pages[number] else { continue };
            let first = number * PAGE_CELLS;
            let within = cells.start.saturating_sub(first)..(cells.end - first).min(PAGE_CELLS);
            page[within].fill(Value::Unset);
        }
    }
}
