//! The rows of an array of pointers, such as the buckets of a hash table. Each element has a row of
//! its own, for its arrow to start from.

use super::values::Lvalue;
use super::{FieldRow, RowMaker};
use crate::figure::heap::{Piece, abridge};
use crate::trace::{Address, TypeId};

/// How many rows such an array may take.
const MAX_ROWS: usize = 13;
/// How many rows it may take if the user has asked to see that variable.
const MAX_ROWS_ASKED_FOR: usize = 60;
/// If more elements than this have changed, no one of them stands out.
const MAX_CHANGED: usize = 2;

impl RowMaker<'_> {
    /// Appends the rows of the `count` pointers of type `element` in `array`. Of a long array, those
    /// that lead somewhere come first. `subscript` writes the subscript of a position.
    pub(super) fn push_buckets(
        &self,
        array: &Lvalue,
        element: TypeId,
        count: u32,
        subscript: &dyn Fn(u32) -> String,
        rows: &mut Vec<FieldRow>,
    ) {
        let memory = &self.state.memory;
        let position_of = |cell: &Address| {
            Some(cell.wrapping_sub(array.address)).filter(|&position| position < count)
        };
        let changed = self.marked.iter().filter_map(position_of).take(MAX_CHANGED);
        let needed = changed.chain(self.wanted.iter().filter_map(position_of));
        let in_use = (0..count).filter(|&position| {
            memory.get(array.address.wrapping_add(position)).address().is_some()
        });

        let room = if array.is_asked_for { MAX_ROWS_ASKED_FOR } else { MAX_ROWS };
        let first = rows.len();
        for piece in abridge(count, room, needed, in_use) {
            match piece {
                Piece::Shown(position) => {
                    let selector = format!("[{}]", subscript(position));
                    self.push_lvalue(array.part(&selector, element, position), rows);
                }
                Piece::Omitted(positions) => {
                    rows.push(self.remainder_row(array, positions.len() as u32, positions));
                }
            }
        }
        for field_row in &mut rows[first..] {
            field_row.row.is_bucket = true;
        }
    }
}
