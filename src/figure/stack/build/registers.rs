//! The frame pointer and the stack pointer, as marks beside the cells that they point at.

use super::ColumnBuilder;
use super::frames::has_dropped_main_frame;
use crate::figure::column::{Look, RegisterMark, Side, Spot};
use crate::figure::stack::StackSubject;
use crate::settings::Part;
use crate::trace::{Address, RunPoint, State};

impl ColumnBuilder<'_> {
    /// Adds marks for FP and SP, if they are shown and point at anything that is drawn.
    pub(super) fn add_registers(&mut self) {
        let state = self.state;
        let header = state.header;

        // While an exception or a `goto` removes frames, the registers still point into those. Once
        // a P-machine has returned from its main program, FP is 0.
        let are_meaningless =
            matches!(state.point, RunPoint::Unwind) || has_dropped_main_frame(state);
        if are_meaningless || !self.style.shows(Part::Registers) {
            return;
        }

        // These two are indexes among the column's blocks.
        let Some(newest) = self.newest_on_stack else { return };
        let Some(fp_block) = self.frame_pointer_block(newest) else { return };

        // Beside a listing the registers have the names that its instructions use.
        let words = &header.convention.words;
        let [fp_name, sp_name] = if self.subject == StackSubject::Instruction {
            header.pointer_names()
        } else {
            [words.frame_pointer.as_str(), words.stack_pointer.as_str()]
        };

        // TOS is the first free cell, but by some conventions SP points at the last one used. If FP
        // points at the same place, the two share a mark.
        let sp = header.stack_pointer(state.tos);
        let fp = self.shown_frame_pointer();
        if !shows_stack_pointer(state) {
            self.add_register(fp_name.to_owned(), fp_block, fp);
        } else if fp == sp && fp_block == newest {
            self.add_register(format!("{fp_name}, {sp_name}"), newest, sp);
        } else {
            self.add_register(fp_name.to_owned(), fp_block, fp);
            self.add_register(sp_name.to_owned(), self.stack_pointer_block(newest, sp), sp);
        }
    }

    /// Where FP is shown to point. The offsets in an inner block count from its function's FP,
    /// except beside the instructions, which move FP into the block.
    fn shown_frame_pointer(&self) -> Address {
        let state = self.state;
        match state.running() {
            Some(running)
                if running.fp == state.fp && self.subject != StackSubject::Instruction =>
            {
                state.function_frame(running).fp
            }
            _ => state.fp,
        }
    }

    /// The block that FP points into. `newest` is the newest block on the stack.
    fn frame_pointer_block(&self, newest: usize) -> Option<usize> {
        let state = self.state;

        // A calling sequence moves FP to the new frame before that is entered.
        let is_at_new_frame = state.being_built().is_some_and(|frame| frame.fp == state.fp);
        let is_at_current = state.frame(state.current).is_some_and(|frame| frame.fp == state.fp);
        if is_at_new_frame && !is_at_current {
            return Some(newest);
        }
        self.find_spot(state.current.into(), None).map(|spot| spot.block)
    }

    /// The block that SP, whose value is `sp`, points into or just past.
    fn stack_pointer_block(&self, newest: usize, sp: Address) -> usize {
        let state = self.state;

        // After a P-machine's CAL, sp still points into the caller's frame.
        let is_in_caller = state.header.is_p_machine()
            && state.being_built().is_some_and(|frame| frame.base > sp)
            && self.column.blocks[newest].look == Look::Ghost;
        if is_in_caller && newest > 0 { newest - 1 } else { newest }
    }

    /// Adds a mark that points at `address` in `block`.
    fn add_register(&mut self, label: String, block: usize, address: Address) {
        // It stands at the left, unless its row has arrows there and none at the right.
        let prefers_right = self.column.spot_of_cell(block, address).is_some_and(|spot| {
            self.has_arrow_at(spot, Side::Left) && !self.has_arrow_at(spot, Side::Right)
        });
        let side = if prefers_right { Side::Right } else { Side::Left };

        let falls = self.state.header.push_step() < 0;
        self.column.registers.push(RegisterMark { label, block, address, falls, side });
    }

    /// Whether any arrow starts or ends on one side of `spot`.
    fn has_arrow_at(&self, spot: Spot, side: Side) -> bool {
        let mut links = self.column.links.iter().filter(|link| link.side() == side);
        let has_link = links.any(|link| link.from == spot || link.to == spot);
        let has_slot_arrow = self.column.slots().iter().any(|slot| slot.target == Some(spot));
        match side {
            Side::Left => has_link || has_slot_arrow,
            Side::Right => has_link || self.column.has_outlet_at(spot),
        }
    }
}

/// Whether SP is drawn. It is not if records lie elsewhere than on the stack, nor while a thunk
/// runs, since what a thunk pushes belongs to no frame that is drawn.
fn shows_stack_pointer(state: &State<'_>) -> bool {
    let is_in_thunk = matches!(state.point, RunPoint::Thunk(..))
        || state.thunks.last().is_some_and(|thunk| thunk.height >= state.frames.len());
    state.header.stacks_records() && !is_in_thunk
}
