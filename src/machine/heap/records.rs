//! Activation records on the heap, which last as long as something refers to them.
//!
//! When its call ends, a record is *retained*. A mark-and-sweep collection then releases the
//! retained records that cannot be reached from the variables of the program.

use std::collections::HashSet;

use super::{HeapCells, PendingRecord};
use crate::compile::instruction::{Register, RoutineRef};
use crate::machine::frames::FrameInfo;
use crate::machine::{AbstractMachine, Sink, Stop};
use crate::trace::{Address, Event, FrameId, Owner, Role, Value};

/// Keeping track of a retained record takes about as much room as this many cells.
const CELLS_PER_RETAINED_RECORD: u64 = 64;
/// So many records can be retained, however low the limit on cells is.
const MIN_RETAINED_LIMIT: u64 = 1 << 20;

/// A collection that scans no more cells than this is made at every chance, so that a small program
/// shows each release when it is due.
const MAX_CHEAP_SCAN: u64 = 2_000;
/// After a larger one, the next waits this many steps for each cell that was scanned.
const STEPS_PER_SCANNED_CELL: u64 = 4;

/// When a collection is made, which decides whether registers and temporaries are roots.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::machine) enum CollectionPoint {
    /// A call has just returned, perhaps in the middle of an expression.
    AfterReturn,
    /// What the current frame has in its temporaries and in the registers is of no more use.
    BetweenStatements,
}

/// The state of the mark phase.
#[derive(Default)]
struct RecordMarks {
    /// The retained records that have been reached.
    reached: HashSet<FrameId>,
    /// The cells that have yet to be scanned for pointers.
    worklist: Vec<HeapCells>,
}

impl<S: Sink> AbstractMachine<'_, S> {
    /// Finds a record for a call of `callee`, and returns where FP is to point in it. That is the
    /// routine's static record if it has one, and otherwise a new one on the heap.
    pub fn record_for_call(&mut self, callee: &RoutineRef) -> Result<Value, Stop> {
        let id = self.resolve_routine(callee)?;
        let routine = &self.header[id];

        if let Some(static_record) = routine.record {
            self.check_vacant(id)?;
            return Ok(Value::cell_address(static_record, Owner::STATIC));
        }

        let max_retained = (self.limits.cells / CELLS_PER_RETAINED_RECORD).max(MIN_RETAINED_LIMIT);
        if self.heap.retained.len() as u64 > max_retained {
            return Err(self.out_of_cells());
        }

        let cells = self.allocate(routine.size() as u32)?;
        let frames_below = self.active_frames.len();
        self.heap.pending_records.push(PendingRecord { frames_below, cells });

        // Fields may lie on both sides of FP.
        let fp = cells.start.wrapping_add_signed(-routine.lowest_offset());
        self.log(|_| Event::AllocateRecord { fp })?;
        Ok(Value::cell_address(fp, self.frame.into()))
    }

    /// Allocates the elements of a local array. They are freed with the current frame's record.
    pub fn allocate_for_frame(&mut self, size: u32) -> Result<Address, Stop> {
        let cells = self.allocate(size)?;
        self.heap.frame_arrays.entry(self.frame).or_default().push(cells);
        Ok(cells.start)
    }

    /// Retains the record of a call that has returned. Returns the records that are then released,
    /// newest first, which may include that one.
    pub fn retire_record(&mut self, returned: FrameInfo) -> Vec<FrameId> {
        self.heap.retained.insert(returned.id, returned);

        // Only a stored closure keeps a record beyond its call, so other programs need no marking.
        if self.compiled.traits.stores_closures {
            self.collect_records(CollectionPoint::AfterReturn)
        } else {
            self.sweep_records(&HashSet::new())
        }
    }

    /// Releases the retained records that nothing refers to, if a collection is due. Returns them,
    /// newest first.
    pub fn collect_records(&mut self, point: CollectionPoint) -> Vec<FrameId> {
        if self.heap.retained.is_empty() || self.steps < self.heap.next_record_collection {
            return Vec::new();
        }

        let mut marks = self.roots(point);
        let mut scanned = 0;
        while let Some(cells) = marks.worklist.pop() {
            for address in cells.addresses() {
                self.mark_record(self.memory.get(address), &mut marks);
            }
            // Even an empty range takes time.
            scanned += u64::from(cells.size) + 1;
        }

        let is_cheap = scanned <= MAX_CHEAP_SCAN;
        self.heap.next_record_collection =
            if is_cheap { 0 } else { self.steps + STEPS_PER_SCANNED_CELL * scanned };

        self.sweep_records(&marks.reached)
    }

    /// The marks that a collection starts from: all that the program can reach without passing
    /// through a retained record.
    fn roots(&self, point: CollectionPoint) -> RecordMarks {
        let mut marks = RecordMarks::default();

        marks.worklist.push(HeapCells { start: 0, size: self.header.static_size });
        marks.worklist.push(self.stack_cells());
        marks.worklist.extend(self.heap.pending_records.iter().map(|record| record.cells));
        marks.worklist.extend(&self.heap.blocks);

        // A caller is in the middle of a statement, so its temporaries are in use at any point.
        for frame in &self.active_frames {
            let is_idle = point == CollectionPoint::BetweenStatements && frame.id == self.frame;
            let is_live = |role| !is_idle || role != Role::Temporary;
            self.add_to_worklist(frame, is_live, &mut marks);
        }

        if point == CollectionPoint::AfterReturn {
            let scratch_registers = &self.registers[Register::SPECIAL.len()..];
            for &value in scratch_registers {
                self.mark_record(value, &mut marks);
            }
        }

        marks
    }

    fn stack_cells(&self) -> HeapCells {
        let size = self.stack_size() as u32;
        let start = if self.push_step > 0 { self.tos - size } else { self.tos + 1 };
        HeapCells { start, size }
    }

    /// If `value` points into a retained record that has not been reached, marks that record.
    fn mark_record(&self, value: Value, marks: &mut RecordMarks) {
        if let Some(id) = value.frame()
            && let Some(frame) = self.heap.retained.get(&id)
            && marks.reached.insert(id)
        {
            self.add_to_worklist(frame, |role| self.is_live_after_return(role), marks);
        }
    }

    /// Whether a field with this role can still be read once the call of its record has returned.
    fn is_live_after_return(&self, role: Role) -> bool {
        match role {
            // Under dynamic scope, the search for a name follows it.
            Role::DynamicLink => self.header.is_dynamic(),
            // These served only the body, or the way back to the caller.
            Role::SavedSlot
            | Role::SavedBinding
            | Role::SavedRegister
            | Role::KeptDisplay
            | Role::Temporary => false,
            _ => true,
        }
    }

    /// Adds the live fields of `frame`, and the elements of its local arrays, to the worklist.
    fn add_to_worklist(
        &self,
        frame: &FrameInfo,
        is_live: impl Fn(Role) -> bool,
        marks: &mut RecordMarks,
    ) {
        for field in self.header[frame.routine].frame_fields() {
            if is_live(field.role) {
                marks.worklist.push(HeapCells { start: field.address(frame.fp), size: field.size });
            }
        }

        if let Some(arrays) = self.heap.frame_arrays.get(&frame.id) {
            marks.worklist.extend(arrays);
        }
    }

    /// Frees every retained record that was not `reached`, and returns them, newest first.
    fn sweep_records(&mut self, reached: &HashSet<FrameId>) -> Vec<FrameId> {
        let garbage = self.heap.retained.extract_if(.., |id, _| !reached.contains(id));
        let garbage: Vec<FrameInfo> = garbage.map(|(_, frame)| frame).collect();

        for frame in &garbage {
            self.free_record(frame);
        }
        garbage.iter().rev().map(|frame| frame.id).collect()
    }

    /// Frees the local arrays of a frame, and then its record.
    fn free_record(&mut self, frame: &FrameInfo) {
        if let Some(arrays) = self.heap.frame_arrays.remove(&frame.id) {
            for cells in arrays {
                self.heap.free(cells);
            }
        }

        let routine = &self.header[frame.routine];
        let start = frame.fp.wrapping_add_signed(routine.lowest_offset());
        self.heap.free(HeapCells { start, size: routine.size() as u32 });
    }
}
