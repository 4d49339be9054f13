//! Which field lies at an address: in some frames, or in the static area.

use std::sync::OnceLock;

use crate::trace::{Address, Field, Header, RoutineId};

/// The fields that have a fixed address, sorted by that address. The index is made when it is first
/// needed. COMMON is left out, since each unit has its own names for those cells.
#[derive(Clone, Debug, Default)]
pub struct StaticIndex(OnceLock<Vec<FixedField>>);

/// A field whose address is the same throughout the run. These sort by address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct FixedField {
    start: Address,
    routine: RoutineId,
    /// The index of the field among those of the routine.
    index: usize,
}

impl FixedField {
    fn field(self, header: &Header) -> &Field {
        &header[self.routine].fields[self.index]
    }

    fn contains(self, header: &Header, address: Address) -> bool {
        address.wrapping_sub(self.start) < self.field(header).size
    }
}

impl Header {
    /// The field that holds `address`, with its routine and how many cells into the field the
    /// address is. It is looked for in `frames`, each a routine and its FP, and then in the static
    /// area.
    pub fn field_at(
        &self,
        frames: impl Iterator<Item = (RoutineId, Address)>,
        address: Address,
    ) -> Option<(RoutineId, &Field, u32)> {
        for (routine, fp) in frames {
            if let Some((field, offset)) = self[routine].field_at(fp, address) {
                return Some((routine, field, offset));
            }
        }
        self.static_field_at(address)
    }

    /// The field of the static area that holds `address`, with its routine and how many cells into
    /// the field the address is.
    pub fn static_field_at(&self, address: Address) -> Option<(RoutineId, &Field, u32)> {
        if address >= self.static_size {
            return None;
        }

        let index = self.static_index.0.get_or_init(|| self.index_fixed_fields());
        let at_or_below = &index[..index.partition_point(|fixed| fixed.start <= address)];

        // The index lacks COMMON, and fields that start where another does, so a miss is not final.
        let fixed = match at_or_below.last() {
            Some(&nearest) if nearest.contains(self, address) => nearest,
            _ => self.fixed_fields().find(|fixed| fixed.contains(self, address))?,
        };
        Some((fixed.routine, fixed.field(self), address.wrapping_sub(fixed.start)))
    }

    /// Makes the contents of the [`StaticIndex`].
    fn index_fixed_fields(&self) -> Vec<FixedField> {
        let mut index: Vec<FixedField> =
            self.fixed_fields().filter(|fixed| fixed.field(self).common.is_none()).collect();
        index.sort_unstable();
        index.dedup_by_key(|fixed| fixed.start);
        index
    }

    /// Every field that has a fixed address, routine by routine.
    fn fixed_fields(&self) -> impl Iterator<Item = FixedField> {
        self.routine_ids().flat_map(|id| {
            let routine = &self[id];
            routine.fields.iter().enumerate().filter_map(move |(index, field)| {
                let start = routine.fixed_address(field)?;
                Some(FixedField { start, routine: id, index })
            })
        })
    }
}
