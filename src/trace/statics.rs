//! Which field lies at an address: in some frames, or in the static area.

use std::sync::OnceLock;

use super::{Address, Field, Header, Routine, RoutineId};

/// Where each static field starts, with its routine and its place there, by address. It is made
/// when first needed. COMMON is left out, since each unit has its own names for those cells.
#[derive(Clone, Debug, Default)]
pub struct StaticIndex(OnceLock<Vec<(Address, RoutineId, usize)>>);

impl Routine {
    /// The address of one of its fields, if that is the same throughout the run.
    pub fn fixed_address(&self, field: &Field) -> Option<Address> {
        (field.is_static || self.record.is_some()).then(|| field.address(self.record.unwrap_or(0)))
    }
}

impl Header {
    /// As [`Self::static_field_at`], but looking first in `frames`, each a routine and its FP.
    pub fn field_at(
        &self,
        mut frames: impl Iterator<Item = (RoutineId, Address)>,
        address: Address,
    ) -> Option<(RoutineId, &Field, u32)> {
        let within = |(id, fp): (RoutineId, Address)| {
            self[id].field_at(fp, address).map(|(field, at)| (id, field, at))
        };
        frames.find_map(within).or_else(|| self.static_field_at(address))
    }

    fn static_fields(&self) -> impl Iterator<Item = (Address, RoutineId, usize)> {
        self.routine_ids().flat_map(|id| {
            let (routine, fields) = (&self[id], self[id].fields.iter().enumerate());
            fields.filter_map(move |(at, field)| Some((routine.fixed_address(field)?, id, at)))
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
