//! The heap that stands beside the column, and the arrows between the two.

use std::mem;

use super::links::is_gone;
use super::{ColumnBuilder, PendingLink};
use crate::figure::column::{LinkKind, Outlet, Spot};
use crate::figure::heap::{Heap, HeapReading, Tail};
use crate::figure::stack::rows::{FieldRow, RowPointer};
use crate::settings::Part;
use crate::trace::{Owner, Role, Value};

impl ColumnBuilder<'_> {
    /// Reads the heap, if it is drawn beside the column. It takes over the pointers that lead into
    /// it, so this must come before the column's own links are made.
    pub(super) fn take_heap(&mut self) -> Heap {
        let is_shown = self.style.shows(Part::Heap);
        if is_shown && self.subject.lists_blocks() {
            return Heap::default();
        }

        let leads_into_heap = |link: &PendingLink| link.pointer.owner.block().is_some();
        let (inward, others): (Vec<_>, Vec<_>) =
            mem::take(&mut self.pending_links).into_iter().partition(leads_into_heap);
        self.pending_links = others;
        if !is_shown {
            return Heap::default();
        }

        let roots: Vec<(Tail, RowPointer)> =
            inward.into_iter().map(|link| (self.tail_at(link.from), link.pointer)).collect();
        let marked = if self.lookup.is_some() { &[] } else { &self.selection.marked[..] };
        let reading = HeapReading { state: self.state, style: self.style, marked, roots: &roots };
        reading.read(&mut |pointer| self.end_in_column(pointer))
    }

    fn tail_at(&self, spot: Spot) -> Tail {
        match self.column.row_at(spot) {
            Some(row) if row.is_bucket => Tail::Bucket(spot, row.cells.start),
            _ => Tail::Row(spot),
        }
    }

    /// Where a `pointer` from the heap ends in the column, and the kind of its arrow.
    fn end_in_column(&mut self, pointer: RowPointer) -> Option<(Outlet, LinkKind)> {
        if is_gone(self.state, pointer.owner) {
            let spot = self.dangling_target(pointer.owner);
            return Some((Outlet { spot, element: None }, LinkKind::Dangling));
        }
        let spot = self.find_spot(pointer.owner, pointer.cell)?;
        Some((Outlet { spot, element: self.find_element(spot, pointer)? }, pointer.kind))
    }

    /// Whether a figure of the heap alone has this row. It has the variables that point into the
    /// heap or could, the references to those, and whatever the heap points to.
    pub(super) fn concerns_heap(&self, field_row: &FieldRow) -> bool {
        let memory = &self.state.memory;
        let is_heap_pointer = |address| {
            let value: Value = memory.get(address);
            value == Value::Nil || value.owner().and_then(Owner::block).is_some()
        };

        // If pointers on the heap are blank, to draw only their targets would give those away.
        if self.selection.hides_pointers && !self.selection.reached_from_heap.is_empty() {
            return field_row.role.is_variable() || field_row.role == Role::Literal;
        }

        let row = &field_row.row;
        let leads_there = match field_row.pointer {
            Some(pointer) => {
                pointer.owner.block().is_some() || pointer.cell.is_some_and(is_heap_pointer)
            }
            None => row.is_bucket || (row.cells.len() == 1 && is_heap_pointer(row.cells.start)),
        };
        let is_target =
            self.selection.reached_from_heap.iter().any(|cell| row.cells.contains(cell));
        is_target || (leads_there && field_row.role.is_variable())
    }
}
