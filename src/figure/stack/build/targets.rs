//! The cells outside the heap that pointers lead to, in a language whose pointers can move. The
//! figure must draw each of them, so that an arrow can end on the very element that it means.

use std::ops::Range;

use crate::figure::explain::is_first_function;
use crate::trace::{Address, Fault, Field, Frame, Role, RunPoint, Standing, State, Value};

/// Only so many cells of one variable or block are searched for pointers. No more could be drawn.
const MAX_CELLS: u32 = 64;
/// Only so many blocks on the heap are searched.
const MAX_BLOCKS: usize = 200;

#[derive(Default)]
pub struct PointerTargets {
    pub cells: Vec<Address>,
    /// The cells of each array that a pointer stands just past.
    pub past_ends: Vec<Range<Address>>,
}

impl PointerTargets {
    /// The targets of the pointers in `frames`, in the static area and on the heap.
    pub fn new(state: &State<'_>, frames: &[&Frame]) -> Self {
        let mut targets = Self::default();
        if !state.header.notation.writes_addresses() {
            return targets;
        }

        for cell in holders(state, frames).into_iter().flatten() {
            targets.add(state, state.memory.get(cell));
        }

        // The pointer that a run has failed on is in no variable, if it was computed.
        if let RunPoint::Error(fault, _) = &state.point
            && let Fault::OutOfBounds { pointer, .. } | Fault::Unterminated { pointer, .. } = fault
        {
            targets.add(state, *pointer);
        }

        targets.cells.sort_unstable();
        targets.cells.dedup();
        targets
    }

    fn add(&mut self, state: &State<'_>, value: Value) {
        let Value::Address { at, owner, .. } = value else { return };
        let is_gone = owner.frame().is_some_and(|id| state.frame(id).is_none());
        if is_gone || owner.block().is_some() {
            return;
        }

        match Standing::of(value) {
            Standing::Inside => self.cells.push(at),
            Standing::JustPast => {
                self.cells.push(at.wrapping_sub(1));
                let size = value.extent().map_or(0, |extent| extent.size);
                self.past_ends.push(at.wrapping_sub(size)..at);
            }
            Standing::Outside => {}
        }
    }
}

/// The cells that may hold the program's own pointers.
fn holders(state: &State<'_>, frames: &[&Frame]) -> Vec<Range<Address>> {
    let header = state.header;
    let cells = |start: Address, size: u32| start..start.saturating_add(size.min(MAX_CELLS));

    let mut ranges = Vec::new();
    for frame in frames.iter().copied().chain(&state.building) {
        let variables =
            header[frame.routine].frame_fields().filter(|field| field.role.is_variable());
        // The command line is no part of the program, and is only named.
        let is_given =
            |field: &Field| field.role == Role::Parameter && is_first_function(state, frame);
        let variables = variables.filter(|field| !is_given(field));
        ranges.extend(variables.map(|field| cells(frame.address(field), field.size)));
    }

    let fields = header.routines.iter().flat_map(|routine| &routine.fields);
    let statics = fields.filter(|field| field.is_static && field.role.is_variable());
    ranges.extend(statics.map(|field| cells(field.address(0), field.size)));

    let blocks = state.blocks.values().take(MAX_BLOCKS);
    ranges.extend(blocks.map(|block| cells(block.address, block.size)));
    ranges
}
