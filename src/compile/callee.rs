//! A routine's own code: its prologue, its body and its epilogue.
//!
//! When control arrives, the [caller](super::caller) has built its part of the frame and has moved
//! FP. The prologue completes the frame, and the epilogue undoes just that much. Here is the
//! function whose frame is drawn in [`layout`](super::layout):
//!
//! ```text
//! f:  add(TOS, 1)               room for the locals and the temporaries
//!     ...                       the body, which leaves the result in d[FP - 6]
//!     assign(TOS, FP)           drop the callee's part of the frame
//!     assign(FP, d[FP - 3])     follow the dynamic link back to the caller's frame
//!     jump(d[TOS - 1])          the return address; FP has moved, so it is found from TOS
//! ```
//!
//! Other routines and disciplines add steps. In full, and in order, they are:
//!
//! 1. Make room for the locals.
//! 2. Set the [display](super::display), or bind the routine's names.
//! 3. Make room for arrays whose length is known only now.
//! 4. Save what a [`goto`](super::goto) from an inner routine needs.
//! 5. Run the body.
//! 6. Put the result in RV, if the caller could not find it in the frame.
//! 7. Restore the display, or the old bindings.
//! 8. Drop the locals, restore FP, and jump back.

use super::allocation::{CalleeFrame, FrameLocation};
use super::early_exit::EnclosingConstruct;
use super::generator::Generator;
use super::instruction::{Base, CodeLabel, Instruction, MemoryRef, Operand, Register, RoutineRef};
use super::probe::Probe;
use crate::ir::program::{Expression, ExpressionKind};
use crate::settings::Allocation;
use crate::source::Span;
use crate::trace::{Role, RoutineId, SequenceStep};

/// The last character of a routine's body, which its return sequence is put down to.
pub fn closing_span(body: Span) -> Span {
    Span::new(body.end.saturating_sub(1), body.end)
}

/// The places in a routine that control can leave its body for.
#[derive(Clone, Copy)]
pub struct ExitLabels {
    /// Where a `return` statement goes.
    body_end: CodeLabel,
    /// Where an exception goes that is passed up by a flag, and so stores no result.
    epilogue: CodeLabel,
}

impl Generator<'_> {
    /// Emits the current routine: its prologue, its body and its epilogue, and then the code at
    /// which a `goto` from an inner routine arrives.
    pub fn emit_routine(&mut self) {
        let labels = self.begin_routine();
        let goto_state = self.save_state_for_gotos();
        self.routine_body(labels);
        self.end_routine(labels);

        if let Some(state) = goto_state {
            self.emit_non_local_entries(state);
        }
    }

    /// Emits all that comes before the body of the current routine.
    pub fn begin_routine(&mut self) -> ExitLabels {
        let labels =
            ExitLabels { body_end: self.code.new_label(), epilogue: self.code.new_label() };

        self.origin.span = self.routine().span;
        self.code.place(self.entries[self.current.index()]);
        if self.current == RoutineId::MAIN {
            self.initialize_static_variables();
            self.build_main_frame();
        }
        self.prologue(labels.epilogue);
        labels
    }

    pub fn routine_body(&mut self, ExitLabels { body_end, .. }: ExitLabels) {
        self.statements_within(EnclosingConstruct::Routine { body_end }, &self.routine().body);
        self.code.place(body_end);
        self.code.probe(Probe::Leave);
    }

    /// Emits all that comes after the body of the current routine.
    pub fn end_routine(&mut self, labels: ExitLabels) {
        // The return sequence is put down to the last character of the body. It has no landing pad
        // for exceptions, so a fault in it stops the run.
        self.origin.span = closing_span(self.routine().body_span);
        self.context.landing_pad = None;
        self.store_result();
        self.code.place(labels.epilogue);
        if self.current == RoutineId::MAIN {
            self.emit(Instruction::Halt);
        } else {
            self.epilogue();
        }
    }

    /// Gives the static variables of every routine their first values.
    fn initialize_static_variables(&mut self) {
        for (id, routine) in (0..).map(RoutineId).zip(&self.program.routines) {
            for (index, variable) in routine.variables.iter().enumerate() {
                if let Some(initial) = &variable.initial {
                    let place = self.field_place(self.layout_of(id).variable(index));
                    self.evaluate_into(place, initial);
                }
            }
        }
    }

    /// Nothing calls the main program, so it does a caller's work itself, with links that are nil.
    fn build_main_frame(&mut self) {
        let layout = self.layout();
        let callee = RoutineRef::Routine(RoutineId::MAIN);
        self.code.probe(Probe::Call { site: None, callee });
        let mut frame = self.register_scope(|this| this.allocate_frame(layout, callee));

        for field in &layout.fields {
            if !field.is_static && layout.position(field) < layout.callee_start {
                self.step(SequenceStep::of_field(field.role), |this| {
                    this.fill_field(&mut frame, field, Operand::NIL);
                });
            }
        }
        self.step(SequenceStep::Transfer, |this| this.move_frame_pointer(&mut frame));
    }

    /// Emits the callee's half of the calling sequence. An exception that the routine does not
    /// handle may leave by way of `epilogue`.
    fn prologue(&mut self, epilogue: CodeLabel) {
        let routine = self.routine();

        self.code.probe(Probe::NewFrame(self.current));
        self.reserve_locals();
        self.set_slots_on_entry();

        let has_local_bounds = self.has_only_local_bounds();
        if has_local_bounds && !routine.arrays.is_empty() {
            self.step(SequenceStep::Arrays, Self::allocate_flexible_arrays);
        }

        let enclosing_frame = self.enclosing_frame();
        if self.compilation.has_macros
            && let Some(frame) = enclosing_frame
        {
            self.code.probe(Probe::Enclosed(frame));
        }
        self.code.probe(Probe::Enter(enclosing_frame));
        self.context.landing_pad = self.outermost_landing_pad(epilogue);

        // Bounds that look beyond the frame are computed once it is entered, like any expression.
        if !has_local_bounds {
            self.begin_statement(routine.span);
            self.allocate_flexible_arrays();
        }
    }

    /// Makes room for the callee's part of the frame. A record off the stack is whole already.
    fn reserve_locals(&mut self) {
        if self.discipline.alloc == Allocation::Stack {
            let layout = self.layout();
            let location = FrameLocation::Stack { top: layout.callee_start };
            let mut frame = CalleeFrame { layout, location };
            self.step(SequenceStep::Locals, |this| this.reserve_up_to(&mut frame, layout.end));
        }

        // What has been pushed so far is this routine's own frame, and not an unfinished call.
        self.context.pushed_cells = 0;
    }

    /// Whether the bounds of all the routine's flexible arrays need nothing but its own frame.
    fn has_only_local_bounds(&self) -> bool {
        let mut bounds = self.routine().arrays.iter().flat_map(|array| &array.bounds);
        bounds.all(|(low, high)| self.is_local(low) && self.is_local(high))
    }

    /// Whether an expression needs nothing but the current frame.
    fn is_local(&self, expression: &Expression) -> bool {
        if expression.has_call {
            return false;
        }

        match &*expression.kind {
            ExpressionKind::Variable(variable) => variable.owner == self.current,
            ExpressionKind::Free(_) => false,
            kind => kind.operands().all(|operand| self.is_local(operand)),
        }
    }

    /// An array whose length is known only now lies past the fixed part of the frame, so that no
    /// offset depends on it. The fixed part holds its descriptor.
    fn allocate_flexible_arrays(&mut self) {
        let routine = self.routine();
        for array in &routine.arrays {
            let descriptor = self.field_place(self.layout().variable(array.index));
            self.store_bounds(descriptor, &array.bounds);
            self.emit(Instruction::AllocateArray {
                descriptor,
                ty: routine.variables[array.index].ty,
            });
        }
    }

    /// The body has stored the result in its field. If the caller cannot find it there, it is
    /// handed over in RV: the value itself if that is one cell, and otherwise its address.
    fn store_result(&mut self) {
        let layout = self.layout();
        let Some(result) = layout.field(Role::Result) else { return };

        self.step(SequenceStep::StoreResult, |this| {
            if layout.returns_in_register() {
                let place = this.field_place(result);
                let is_scalar = result.ty.is_some_and(|ty| this.is_scalar(ty));
                let value = if is_scalar { place.cell() } else { place.address() };
                this.assign(Register::VALUE.operand(), value);
            }
        });
    }

    /// Emits the callee's half of the return sequence.
    fn epilogue(&mut self) {
        self.restore_slots_on_exit();

        match self.discipline.alloc {
            Allocation::Stack | Allocation::Auto => self.return_from_stack_frame(),
            Allocation::Heap => self.return_from_heap_record(),
            Allocation::Static => self.return_from_static_record(),
        }
    }

    fn return_from_stack_frame(&mut self) {
        let layout = self.layout();
        let top_offset = layout.callee_start * self.compilation.push_step();

        // TOS is set from FP, and not moved by the frame's size, so that flexible arrays go too.
        self.step(SequenceStep::DropLocals, |this| {
            if layout.end > layout.callee_start {
                this.assign(Operand::Tos, Operand::AddressOf(MemoryRef::new(Base::Fp, top_offset)));
            }
        });

        if self.compilation.is_inline(self.current) {
            self.step(SequenceStep::Resume, Self::restore_frame_pointer);
            return;
        }

        self.step_with_jump(SequenceStep::Resume, |this| {
            this.restore_frame_pointer();
            let from_top = layout.offset(Role::ReturnAddress) - top_offset;
            Instruction::JumpTo(MemoryRef::new(Base::Tos, from_top).cell())
        });
    }

    /// The record is not freed here. The caller has yet to read it, and a closure may keep it.
    fn return_from_heap_record(&mut self) {
        let return_address = self.layout().offset(Role::ReturnAddress);

        self.step_with_jump(SequenceStep::Resume, |this| {
            this.assign(Register::RECORD.operand(), Operand::Fp);
            this.restore_frame_pointer();
            Instruction::JumpTo(Register::RECORD.at(return_address).cell())
        });
    }

    fn return_from_static_record(&mut self) {
        let return_address = self.layout().offset(Role::ReturnAddress);

        self.step_with_jump(SequenceStep::Resume, |this| {
            // A caller that came through a closure does not know where the record is.
            if this.routine().is_passed {
                this.assign(Register::RECORD.operand(), this.frame_cell(0).address());
            }
            this.code.probe(Probe::Resume);
            Instruction::JumpTo(this.frame_cell(return_address).cell())
        });
    }

    /// Follows the dynamic link, so that the caller's frame is the current one again.
    fn restore_frame_pointer(&mut self) {
        let dynamic_link = self.layout().offset(Role::DynamicLink);
        self.assign(Operand::Fp, Operand::Local(dynamic_link));
    }
}
