//! The fast path, for a run that logs nothing. It runs the commonest instructions in their
//! commonest cases, with the machine's registers kept in those of the processor.
//!
//! Whatever is unusual, such as a fault, is left untouched for the step loop, which alone defines
//! what an instruction means. Cost is not counted. Start at [`AbstractMachine::run_fast`]; `op.rs`
//! has the ops, `decode.rs` makes them, and `step.rs` runs one.

mod decode;
mod op;
mod step;

pub(super) use decode::FastCode;

use super::{AbstractMachine, Sink};
use crate::trace::Address;
use step::{ColdState, HotState};

/// The most instructions that one fast op stands for.
const MAX_STEPS_PER_OP: u64 = 2;

impl<S: Sink> AbstractMachine<'_, S> {
    /// Runs ops on the fast path, until it comes to one that the step loop must run. `next_op` is
    /// left at that one.
    ///
    /// The machine's state is copied into locals, and back at the end. What nearly every op uses is
    /// `hot`, and the rest is `cold`.
    #[inline(never)]
    pub(super) fn run_fast(&mut self, code: &FastCode) {
        // This takes the registers as an array of fixed length, which needs no bounds checks.
        // `FastCode::new` has made enough of them, so it does not fail.
        let Some(registers) = self.registers.first_chunk_mut() else { return };

        let mut hot = HotState {
            cells: self.memory.low_end(),
            registers,
            next_op: self.next_op,
            fp: self.fp,
            tos: self.tos,
            steps_left: self.limits.steps - self.steps,
        };
        let mut cold = ColdState {
            op_index_of_address: &self.code.op_index_of_address,
            active_frames: &mut self.active_frames,
            max_depth: self.limits.depth as usize,
            frames_made: self.frames_made,
            frame: self.frame,
            // There is a fast path only for a stack that rises, from the end of the static area.
            max_tos: self.header.static_size + self.stack_room as Address,
            flags: self.flags,
        };
        // This keeps the cold state in memory, which leaves the processor's registers to the hot.
        let cold = std::hint::black_box(&mut cold);

        // One fast op may stand for two instructions. So the last step that the limit allows is
        // left to the step loop, and no op can overshoot it.
        let ops = &code.ops[..];
        while hot.steps_left >= MAX_STEPS_PER_OP {
            let Some(op) = ops.get(hot.next_op) else { break };
            if hot.step(cold, op).is_none() {
                break;
            }
        }

        self.next_op = hot.next_op;
        self.fp = hot.fp;
        self.tos = hot.tos;
        self.steps = self.limits.steps - hot.steps_left;
        self.frame = cold.frame;
        self.frames_made = cold.frames_made;
        self.flags = cold.flags;
    }
}
