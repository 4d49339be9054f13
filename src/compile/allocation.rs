//! Making a new frame, and addressing its fields while FP still points at the caller's.
//!
//! | Allocation | The frame lies | The caller fills a field with |
//! |---|---|---|
//! | stack | on top of the stack, and grows as it is filled | `push(1)` |
//! | heap | in a record that a register points to | `assign(d[R1 - 5], 1)` |
//! | static | in the callee's only record, at a fixed address | `assign(d[2], 1)` |
//!
//! [`CalleeFrame`] hides the difference, so that one calling sequence serves all three.

use super::generator::{Generator, PUSH};
use super::instruction::{Base, Instruction, MemoryRef, Operand, RoutineRef};
use super::layout::Layout;
use super::probe::Probe;
use crate::settings::Allocation;
use crate::trace::{Field, SequenceStep};

/// A callee's frame, while it is being built or taken down.
pub struct CalleeFrame<'l> {
    pub layout: &'l Layout,
    pub location: FrameLocation,
}

/// How the fields of a callee's frame are found.
#[derive(Clone, Copy)]
pub enum FrameLocation {
    /// The frame is on the stack, and TOS stands at this position of it.
    Stack { top: i32 },
    /// The frame is a whole record, and its FP is the address of this place.
    Record(MemoryRef),
}

impl CalleeFrame<'_> {
    /// How many cells the frame has on the stack.
    pub fn cells_on_stack(&self) -> u32 {
        match self.location {
            FrameLocation::Stack { top } => (top - self.layout.start) as u32,
            FrameLocation::Record(_) => 0,
        }
    }

    pub fn is_on_stack(&self) -> bool {
        matches!(self.location, FrameLocation::Stack { .. })
    }

    /// Whether the frame is a record whose address is known only at run time.
    pub fn is_found_by_register(&self) -> bool {
        matches!(self.location, FrameLocation::Record(MemoryRef { base: Base::Register(_), .. }))
    }
}

impl Generator<'_> {
    /// Finds the place for a new frame. One that is not on the stack may cost a register.
    pub fn allocate_frame<'l>(
        &mut self,
        layout: &'l Layout,
        callee: RoutineRef,
    ) -> CalleeFrame<'l> {
        if self.discipline.alloc == Allocation::Stack {
            return CalleeFrame { layout, location: FrameLocation::Stack { top: layout.start } };
        }

        let record = if let (Some(address), RoutineRef::Routine(routine)) = (layout.record, callee)
        {
            self.code.probe(Probe::Vacant(routine));
            if self.compiles_units_separately {
                MemoryRef::new(Base::External(routine), 0)
            } else {
                MemoryRef::new(Base::Zero, address as i32)
            }
        } else {
            // The record is a new one on the heap, or the static one of whatever a closure holds.
            self.step(SequenceStep::AllocateRecord, |this| {
                let register = this.new_register();
                this.emit(Instruction::RecordForCall { to: register, callee });
                register.at(0)
            })
        };
        CalleeFrame { layout, location: FrameLocation::Record(record) }
    }

    /// The cell at `offset` from where the callee's FP will point.
    fn callee_cell(&self, frame: &CalleeFrame<'_>, offset: i32) -> MemoryRef {
        match frame.location {
            FrameLocation::Stack { top } => {
                MemoryRef::new(Base::Tos, offset - top * self.compilation.push_step())
            }
            FrameLocation::Record(record) => record.plus(offset.into()),
        }
    }

    /// The place of a field that already has room. On the stack, it is good until TOS next moves.
    pub fn callee_field(&self, frame: &CalleeFrame<'_>, field: &Field) -> MemoryRef {
        self.callee_cell(frame, field.offset)
    }

    /// Moves TOS on to `position`, if the frame is on the stack and does not reach that far yet.
    pub fn reserve_up_to(&mut self, frame: &mut CalleeFrame<'_>, position: i32) {
        if let FrameLocation::Stack { top } = frame.location
            && position > top
        {
            let cells = (position - top) as u32;
            self.emit(Instruction::Reserve(cells));

            frame.location = FrameLocation::Stack { top: position };
            self.context.pushed_cells += cells;
        }
    }

    /// Makes room for a field, and gives its place.
    pub fn reserve_field(&mut self, frame: &mut CalleeFrame<'_>, field: &Field) -> MemoryRef {
        self.reserve_up_to(frame, frame.layout.position(field) + field.size as i32);
        self.callee_field(frame, field)
    }

    /// Puts `value` into a field of one cell.
    pub fn fill_field(&mut self, frame: &mut CalleeFrame<'_>, field: &Field, value: Operand) {
        self.fill_field_with(frame, field, |this, to| this.assign(to, value));
    }

    /// Fills a field of one cell by running `store`, which is given the destination. That is a push
    /// if the stack has not reached the field yet, and otherwise the cell where it lies.
    pub fn fill_field_with(
        &mut self,
        frame: &mut CalleeFrame<'_>,
        field: &Field,
        store: impl FnOnce(&mut Self, Operand),
    ) {
        let position = frame.layout.position(field);
        match frame.location {
            FrameLocation::Stack { top } if position >= top => {
                // Any fields that are skipped here will be stored into later.
                self.reserve_up_to(frame, position);
                store(self, PUSH);

                frame.location = FrameLocation::Stack { top: position + 1 };
                self.context.pushed_cells += 1;
            }
            _ => store(self, self.callee_field(frame, field).cell()),
        }
    }

    /// Completes the caller's part of the frame, and makes the frame the current one.
    pub fn move_frame_pointer(&mut self, frame: &mut CalleeFrame<'_>) {
        self.reserve_up_to(frame, frame.layout.callee_start);

        // Code for static records has their addresses built in, and needs no FP.
        if !self.compilation.has_static_records() {
            self.assign(Operand::Fp, self.callee_cell(frame, 0).address());
        }
    }
}
