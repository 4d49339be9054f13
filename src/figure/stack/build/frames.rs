//! The blocks of the stack: active frames, frames that are being built, and frames that have just
//! gone.

use std::ops::Range;

use serde::Serialize;

use super::fold::Stretch;
use super::{ColumnBuilder, FrameFold};
use crate::figure::column::{ColumnBlock, Look};
use crate::figure::explain::title;
use crate::figure::scene::Ink;
use crate::figure::stack::facts::NoteFacts;
use crate::settings::Part;
use crate::trace::{Address, Field, Frame, FrameId, Memory, RunPoint, State};

/// Stands for a frame that has not been entered. No pointer has it as its owner.
const NOT_ENTERED: FrameId = FrameId(u32::MAX);

/// The facts of `stack.more-frames`.
#[derive(Serialize)]
struct FoldedFramesFacts<'f> {
    count: usize,
    /// The names of their routines, or none if there are too many to list.
    routines: Vec<&'f str>,
}

impl ColumnBuilder<'_> {
    /// Adds the stack to the column, oldest first: a block for each frame that is drawn, one for
    /// each stretch of frames that is folded away, and one for each frame that is still being
    /// built.
    pub(super) fn add_stack(&mut self) {
        let state = self.state;
        let stretches = &self.selection.stretches;
        let count_before = self.column.blocks.len();

        // Before the main program is entered, its own frame is the one being built.
        // So is that of `main`, while only the start-up code runs.
        if stretches.is_empty() {
            self.add_unfinished_frames(state.frames.len());
        }
        for stretch in stretches {
            match stretch {
                Stretch::Folded(positions) => self.add_folded_frames(positions.clone()),
                Stretch::Frame(position) => {
                    self.add_active_frame(*position);

                    // The calls that this frame is making began when it was the newest, or one of
                    // its blocks was.
                    self.add_unfinished_frames(position + 1 + state.open_blocks(*position).len());
                }
            }
        }
        if self.column.blocks.len() > count_before {
            self.newest_on_stack = Some(self.column.blocks.len() - 1);
        }

        // What is gone is drawn past the top of the stack, where it used to be: the frames that
        // have just been removed, and any vanished frame that a pointer still leads to.
        self.add_removed_frames();
        self.add_dangling_targets(|owner| {
            owner.frame().is_some_and(|id| state.frame(id).is_none())
        });
    }

    /// Adds the frame that is at `position` on the stack.
    pub(super) fn add_active_frame(&mut self, position: usize) {
        let state = self.state;
        let header = state.header;
        let frame = &state.frames[position];

        // Under dynamic scope a depth says nothing about what a name means.
        let depth = if header.is_dynamic() { None } else { header.shown_depth(frame.routine) };
        let blocks = state.open_blocks(position);
        let is_own = |id: FrameId| id == frame.id || blocks.iter().any(|block| block.id == id);
        let in_try = state.handlers.iter().any(|handler| is_own(handler.frame));
        let note = self.style.text("stack.note", NoteFacts { depth, in_try });
        let look = active_look(state, blocks.last().unwrap_or(frame));
        let mut block = ColumnBlock::plain(title(state, frame), note, look);
        block.owner = Some(frame.id.into());
        block.tint = Ink::of_routine(frame.routine);

        // During its return sequence, the newest frame has already lost some of its cells.
        let is_present = |holder: &Frame, field: &Field| {
            let is_newest = state.top().is_some_and(|top| top.id == holder.id);
            !field.is_static && (!is_newest || is_pushed(state, holder.address(field), state.tos))
        };
        let rows = self.rows_with_blocks(frame, blocks, &is_present);
        self.add_with_rows(block, frame.id.into(), rows);
    }

    /// Adds one block that stands for the frames at `positions`.
    fn add_folded_frames(&mut self, positions: Range<usize>) {
        let frames = &self.state.frames[positions.clone()];
        let count =
            frames.iter().filter(|frame| self.state.header.is_activation(frame.routine)).count();
        let facts = FoldedFramesFacts { count, routines: routine_names(self.state, frames) };
        let block = self.push_block(ColumnBlock::fold(self.style.text("stack.more-frames", facts)));
        self.frame_folds.push(FrameFold { frames: positions, block });
    }

    /// Adds the frames whose calling sequences began when `height` frames stood, and have not
    /// ended. There are several if one call is made for the sake of another's argument.
    fn add_unfinished_frames(&mut self, height: usize) {
        let state = self.state;

        // If more frames stand now, these are waiting while a call computes an argument, and can be
        // hidden with the temporaries.
        let is_waiting = height != state.frames.len();
        if is_waiting && self.style.parts.choice(Part::Temporaries) == Some(false) {
            return;
        }

        // `building` has the oldest first, so it is sorted by height.
        let first = state.building.partition_point(|frame| frame.height < height);
        for (index, frame) in state.building.iter().enumerate().skip(first) {
            if frame.height != height {
                break;
            }

            // There is nothing to draw until a cell is pushed, or a record is allocated elsewhere.
            // `base` is the top of the stack when the sequence began, and FP is `Memory::END` for a
            // frame that is nowhere in memory yet.
            let end = unfinished_end(state, index);
            let has_cells = if state.header.stacks_records() {
                frame.base != end
            } else {
                frame.fp != Memory::END
            };
            if !has_cells || !state.header.is_activation(frame.routine) {
                continue;
            }

            // It is drawn as a dashed ghost, with only the fields that have been pushed so far.
            let name = state.header[frame.routine].name.clone();
            let block = ColumnBlock::plain(name, self.style.word("stack.being-built"), Look::Ghost);
            let is_present =
                |field: &Field| !field.is_static && is_pushed(state, frame.address(field), end);
            self.add_record(block, frame, NOT_ENTERED.into(), &is_present);
        }
    }

    /// Adds ghosts of the frames that a return or a non-local exit has just removed.
    fn add_removed_frames(&mut self) {
        const MAX_GHOSTS: usize = 3;

        let state = self.state;
        match &state.point {
            RunPoint::Return(frame) if !frame.outlives => self.add_ghost(frame, "stack.gone"),
            RunPoint::Unwind | RunPoint::Catch(_) => {
                // They were removed newest first, and the column has the oldest first.
                for frame in state.removed.iter().rev().take(MAX_GHOSTS) {
                    self.add_ghost(frame, "stack.gone");
                }
                if state.removed.len() > MAX_GHOSTS {
                    self.push_count("stack.more-removed", state.removed.len() - MAX_GHOSTS);
                }
            }
            _ => {}
        }
    }
}

/// How an active frame is outlined, which depends on whether it has control.
fn active_look(state: &State<'_>, frame: &Frame) -> Look {
    // Within a sequence, control is with the frame that FP points to.
    let has_control = if matches!(state.point, RunPoint::Between) && state.header.stacks_records() {
        frame.fp == state.fp
    } else {
        state.running().is_none_or(|running| running.id == frame.id)
    };

    if !has_control {
        Look::Plain
    } else if matches!(state.point, RunPoint::Error(..) | RunPoint::NonLocalExit) {
        Look::Failed
    } else {
        Look::Running
    }
}

/// The distinct names of the routines of `frames`, or none if they are too many to list.
fn routine_names<'h>(state: &State<'h>, frames: &[Frame]) -> Vec<&'h str> {
    const MAX_NAMES: usize = 3;

    let mut names = Vec::new();
    for frame in frames {
        let name = state.header.shown_name(frame.routine);
        if !names.contains(&name) {
            names.push(name);
        }
        if names.len() > MAX_NAMES {
            return Vec::new();
        }
    }
    names
}

/// The first address past the cells that the frame at `index` among those being built has so far.
fn unfinished_end(state: &State<'_>, index: usize) -> Address {
    let frame = &state.building[index];

    // It reaches up to the frame that was begun next, whether or not that has been entered.
    let later_frames = [state.building.get(index + 1), state.frames.get(frame.height)];
    let next = later_frames.into_iter().flatten().min_by_key(|later| later.called_at);
    let end = next.map_or(state.tos, |next| next.base);

    // A P-machine's CAL writes the links above sp.
    let is_in_cal = state.header.is_p_machine()
        && frame.site.is_some()
        && (state.fp == frame.fp || state.written_by_step().is_some());
    if is_in_cal { end.max(frame.fp + links_written(state, frame)) } else { end }
}

/// How many cells of a P-machine's new frame its CAL has written so far.
fn links_written(state: &State<'_>, frame: &Frame) -> u32 {
    // FP moves to the new frame only when every link is in place.
    if state.fp != frame.fp
        && let Some([.., last_written]) = state.written_by_step()
    {
        return last_written.wrapping_add(1).saturating_sub(frame.fp);
    }
    state.header.convention.machine.links()
}

/// Whether the cell of a frame at `address` exists, when the first free cell of the stack is `top`.
fn is_pushed(state: &State<'_>, address: Address, top: Address) -> bool {
    let header = state.header;

    // A record that is not on the stack has all its cells from the start.
    if !header.stacks_records() {
        return true;
    }
    // A P-machine that ends by RET has dropped the main frame, whose values are still of interest.
    if has_dropped_main_frame(state) {
        return true;
    }
    if header.push_step() > 0 { address < top } else { address > top }
}

/// Whether a P-machine has returned from its main program, which leaves FP at 0.
pub(super) fn has_dropped_main_frame(state: &State<'_>) -> bool {
    state.header.is_p_machine() && state.fp == 0
}
