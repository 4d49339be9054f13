//! A block of C, whose code lies in line with that of its function.
//!
//! A block that declares something is lowered as a routine, so that its variables come and go with
//! it. But it is entered from just one place, and so it needs no jump and no return address. Its one
//! link leads both back and outward. Here is `{ int t = x; }`:
//!
//! ```text
//!     push(FP)                  enter the block
//!     assign(FP, TOS)
//!     add(TOS, 1)               room for t
//!     assign(R1, d[FP - 1])     the body: x lies in the frame around the block
//!     assign(d[FP], d[R1])
//!     assign(TOS, FP)           leave the block
//!     assign(FP, d[FP - 1])
//!     sub(TOS, 1)
//! ```

use std::mem;

use super::generator::Generator;
use crate::ir::program::{CallTarget, Expression, ExpressionKind, StatementKind};
use crate::trace::{CodeAddress, RoutineId, SequenceStep};

impl Generator<'_> {
    /// Emits the callee's part of `block` here, in the middle of the code of the routine around it.
    /// The code that has built the rest of its frame began at `start`. Gives the address at which
    /// the block's statements end.
    pub fn emit_inline_block(&mut self, block: RoutineId, start: CodeAddress) -> CodeAddress {
        let outer_routine = mem::replace(&mut self.current, block);
        let outer_statement = self.statement;
        let outer_origin = self.origin;
        let outer_context = mem::take(&mut self.context);
        let outer_constructs = mem::take(&mut self.enclosing_constructs);
        let outer_subexpressions = mem::take(&mut self.subexpressions);
        self.live_registers = 0;
        self.is_emitted[block.index()] = true;

        let labels = self.begin_routine();
        self.relabel(start, SequenceStep::EnterBlock);
        self.with_flow_of_block(|this| this.routine_body(labels));
        let body_end = self.code.here();
        self.end_routine(labels);

        // What the outer routine still has to do is put down to the block's closing brace.
        let closing_brace = self.origin.span;
        self.current = outer_routine;
        self.statement = outer_statement;
        self.origin = outer_origin;
        self.origin.span = closing_brace;
        self.context = outer_context;
        self.enclosing_constructs = outer_constructs;
        self.subexpressions = outer_subexpressions;
        body_end
    }

    /// Tells the listing that the steps of a sequence from `start` on are just one `step`.
    pub fn relabel(&mut self, start: CodeAddress, step: SequenceStep) {
        for origin in &mut self.code.origins[start as usize..] {
            origin.step = origin.step.and(Some(step));
        }
    }

    /// Whether a statement is a block that lies in line, with whatever follows from how it is left.
    pub fn is_inline_block(&self, kind: &StatementKind) -> bool {
        let enters_block = |expression: &Expression| match &*expression.kind {
            ExpressionKind::Call(call) => {
                matches!(call.target, CallTarget::Routine(block) if self.compilation.is_inline(block))
            }
            _ => false,
        };

        match kind {
            StatementKind::Call(call) | StatementKind::Case { selector: call, .. } => {
                enters_block(call)
            }
            _ => false,
        }
    }
}
