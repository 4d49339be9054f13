//! Which field lies at an address of the static area.

use std::sync::OnceLock;

use super::{Address, Field, Header, RoutineId};

/// Where each static field starts, with its routine and its place there, by address. It is made
/// when first needed. COMMON is left out, since each unit has its own names for those cells.
#[derive(Clone, Debug, Default)]
pub struct StaticIndex(OnceLock<Vec<(Address, RoutineId, usize)>>);

impl Header {
    fn static_fields(&self) -> impl Iterator<Item = (Address, RoutineId, usize)> {
        self.routine_ids().flat_map(|id| {
            let (fields, record) = (self[id].fields.iter().enumerate(), self[id].record);
            let fixed = fields.filter(move |(_, field)| field.is_static || record.is_some());
            fixed.map(move |(at, field)| (field.address(record.unwrap_or(0)), id, at))
        })
    }

    /// The static field that holds `address`: its routine, itself, and how many cells into it that is.
    pub fn static_field_at(&self, address: Address) -> Option<(RoutineId, &Field, u32)> {
        if address >= self.static_size {
            return None;
        }
        let index = self.static_index.0.get_or_init(|| {
            let own =
                self.static_fields().filter(|&(_, id, at)| self[id].fields[at].common.is_none());
            let mut index: Vec<_> = own.collect();
            index.sort_unstable();
            index.dedup_by_key(|(start, ..)| *start);
            index
        });
        let holding = |(start, id, at): (Address, RoutineId, usize)| {
            let (field, offset) = (&self[id].fields[at], address.wrapping_sub(start));
            (offset < field.size).then_some((id, field, offset))
        };
        let nearest = index[..index.partition_point(|(start, ..)| *start <= address)].last();
        nearest.copied().and_then(holding).or_else(|| self.static_fields().find_map(holding))
    }
}
