//! A frame as its caller sees it: on top of the stack, on the heap, or at a fixed address.

use super::generator::{Generator, PUSHED};
use super::instruction::{Base, Instruction, Operand, Place};
use super::layout::Layout;
use crate::trace::Field;

pub struct Building<'l> {
    pub layout: &'l Layout,
    pub site: Site,
}

#[derive(Clone, Copy)]
pub enum Site {
    /// TOS stands at this position of the frame.
    Stack(i32),
    /// The frame's FP is the address of this place.
    Record(Place),
}

impl Generator<'_> {
    /// A field that already has room.
    pub fn field_in(&self, frame: &Building<'_>, field: &Field) -> Place {
        match frame.site {
            Site::Stack(top) => Place::new(Base::Tos, field.offset - top * self.target.push_step()),
            Site::Record(record) => record.plus(field.offset.into()),
        }
    }

    /// Moves TOS on to `position`, if it is not there yet.
    pub fn make_room(&mut self, frame: &mut Building<'_>, position: i32) {
        if let Site::Stack(top) = &mut frame.site
            && position > *top
        {
            let cells = (position - std::mem::replace(top, position)) as u32;
            self.emit(Instruction::Reserve(cells));
            self.context.pushed += cells;
        }
    }

    /// Makes room for a field, and gives its place.
    pub fn room_for(&mut self, frame: &mut Building<'_>, field: &Field) -> Place {
        self.make_room(frame, frame.layout.position(field) + field.size as i32);
        self.field_in(frame, field)
    }

    /// Fills a field of one cell: pushes it if it is next, and else stores it where it lies.
    pub fn fill(
        &mut self,
        frame: &mut Building<'_>,
        field: &Field,
        store: impl FnOnce(&mut Self, Operand),
    ) {
        let position = frame.layout.position(field);
        if !matches!(frame.site, Site::Stack(top) if position >= top) {
            return store(self, self.field_in(frame, field).cell());
        }
        self.make_room(frame, position);
        store(self, PUSHED);
        frame.site = Site::Stack(position + 1);
        self.context.pushed += 1;
    }

    /// Makes the frame the current one. A static record needs no FP.
    pub fn move_fp(&mut self, frame: &mut Building<'_>) {
        self.make_room(frame, frame.layout.callees_start);
        match frame.site {
            Site::Stack(top) => self.assign(
                Operand::Fp,
                Place::new(Base::Tos, -top * self.target.push_step()).address(),
            ),
            Site::Record(_) if self.layout(self.current).record.is_some() => {}
            Site::Record(record) => self.assign(Operand::Fp, record.address()),
        }
    }

    /// How many cells the frame has on the stack.
    pub fn cells_on_stack(&self, frame: &Building<'_>) -> u32 {
        match frame.site {
            Site::Stack(top) => (top - frame.layout.start) as u32,
            Site::Record(_) => 0,
        }
    }
}
