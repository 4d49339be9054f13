//! The caller's half of the calling sequence, and of the return sequence.
//!
//! The caller builds the part of the new frame that only it can: the arguments, the links and the
//! return address. The [callee](super::callee) builds the rest, and takes that down again. Here is
//! `x := f(1, 2)` in the main program, for the frame that is drawn in [`layout`](super::layout):
//!
//! ```text
//!     add(TOS, 1)               room for the result
//!     push(1)                   the arguments
//!     push(2)
//!     push(FP)                  the dynamic link: the caller's frame
//!     push(FP)                  the static link: the frame of the routine that declares f
//!     push(back)                the return address
//!     assign(FP, TOS)           the new frame becomes the current one
//!     jump(f)
//! back:                         f has dropped its locals, and restored FP
//!     assign(R1, d[TOS - 6])    take the result
//!     sub(TOS, 6)               drop the rest of the frame
//!     assign(d[FP], R1)
//! ```
//!
//! Other calls and disciplines add steps. In full, and in order, they are:
//!
//! 1. [Allocate](super::allocation) a record, if the frame is not on the stack.
//! 2. Make room for the result, and pass the [arguments](super::argument).
//! 3. Store the links, the return address and the live registers.
//! 4. Save the [display](super::display), and install that of a [closure](super::closure).
//! 5. Move FP, and jump. The callee runs, and jumps back.
//! 6. Restore the display, and test the [exception flag](super::unwind).
//! 7. Restore the registers, take the result, and copy parameters back.
//! 8. Drop the rest of the frame.

use std::borrow::Cow;

use super::allocation::{CalleeFrame, FrameLocation};
use super::argument::CopyBack;
use super::closure::Closure;
use super::generator::Generator;
use super::instruction::{CodeLabel, Instruction, MemoryRef, Operand, Register, RoutineRef};
use super::layout::Layout;
use super::probe::Probe;
use super::unwind::ReturnedFrom;
use crate::ir::program::{Call, CallTarget};
use crate::settings::{Access, Section};
use crate::source::Span;
use crate::trace::{CallId, CallSite, Callee, Field, Role, RoutineId, SequenceStep};

/// Where the result of a call is wanted.
#[derive(Clone, Copy)]
pub enum ResultDestination {
    Discarded,
    /// In the first register that is free before the call.
    Register,
    Cells(MemoryRef),
}

/// How a call finds the routine that it goes to.
#[derive(Clone, Copy)]
enum Linkage {
    /// The routine is known when the call is compiled.
    Direct(RoutineId),
    /// A closure holds the routine.
    Indirect(Closure),
}

/// What the two sequences need to know about one call.
struct CallState<'l> {
    site: CallId,
    linkage: Linkage,
    frame: CalleeFrame<'l>,
    /// How many registers hold values that the caller needs afterwards.
    live_registers: u16,
    /// How many slots of the display or the name table the caller saves and restores.
    slots_at_risk: u32,
}

impl<'g> Generator<'g> {
    /// Emits a whole call: all that the caller does before the callee runs, and after. `span` is
    /// the source of the call, and `destination` is where its result is wanted.
    pub fn call(&mut self, call: &Call, span: Span, destination: ResultDestination) {
        // This call may be within an argument of another. That one's source, step and count of
        // pushed cells are put back at the end, so that its sequence can go on.
        let outer_origin = self.origin;
        let outer_pushed_cells = self.context.pushed_cells;
        // Only the registers that are live now must survive the call, and not any that the calling
        // sequence takes.
        let live_registers = self.live_registers;
        self.origin.span = span;
        self.origin.step = None;

        let linkage = match &call.target {
            CallTarget::Routine(routine) => Linkage::Direct(*routine),
            CallTarget::Closure(closure) => Linkage::Indirect(self.closure_to_call(closure)),
        };
        let callee = match linkage {
            Linkage::Direct(routine) => RoutineRef::Routine(routine),
            Linkage::Indirect(closure) => RoutineRef::Code(closure.code),
        };
        let site = self.record_call_site(call, span);
        self.code.probe(Probe::Call { site: Some(site), callee });

        let layout = self.callee_layout(call, live_registers);
        let frame = self.allocate_frame(&layout, callee);
        // These are the slots of the display, or of the name table, that the callee may leave
        // changed, so that the caller must save them.
        let slots_at_risk = self.slots_at_risk(callee);
        let mut state = CallState { site, linkage, frame, live_registers, slots_at_risk };

        let start = self.code.here();
        let copy_backs = self.calling_sequence(call, &mut state);
        let block_end =
            self.inline_callee(linkage).map(|block| self.emit_inline_block(block, start));
        self.return_sequence(state, &copy_backs, destination);
        if let Some(block_end) = block_end {
            self.relabel(block_end, SequenceStep::LeaveBlock);
        }

        self.origin = outer_origin;
        self.context.pushed_cells = outer_pushed_cells;
    }

    /// The callee, if it is a [block](super::block) whose code stands in place of the jump to it.
    fn inline_callee(&self, linkage: Linkage) -> Option<RoutineId> {
        match linkage {
            Linkage::Direct(callee) if self.compilation.is_inline(callee) => Some(callee),
            _ => None,
        }
    }

    /// Enters a call in the header's table.
    fn record_call_site(&mut self, call: &Call, span: Span) -> CallId {
        let callee = match &call.target {
            CallTarget::Routine(routine) => Callee::Routine(*routine),
            CallTarget::Closure(closure) => Callee::Closure(self.source_text(closure.span)),
        };

        self.tables.add_call(CallSite {
            caller: self.current,
            line: self.line_of(span),
            span,
            arguments: call.arguments.iter().map(|argument| argument.span).collect(),
            callee,
        })
    }

    /// The callee's frame, as far as this caller knows it. Also notes, for the next pass, that the
    /// frame must have room for the registers that are live here.
    fn callee_layout(&mut self, call: &Call, live_registers: u16) -> Cow<'g, Layout> {
        if let CallTarget::Routine(routine) = call.target {
            let needs = &mut self.needs[routine.index()];
            needs.saved_registers = needs.saved_registers.max(live_registers);
            return Cow::Borrowed(self.layout_of(routine));
        }

        self.closure_registers = self.closure_registers.max(live_registers);
        let Some(signature) = self.program.types.signature(call.signature) else {
            self.report_internal("a closure that is called has no routine type");
            return Cow::Owned(Layout::default());
        };
        Cow::Owned(Layout::of_signature(self.compilation, signature, self.closure_registers))
    }

    /// Emits the code that builds the caller's part of the new frame and jumps to the callee. Gives
    /// the parameters that are to be copied back after the return.
    fn calling_sequence<'c>(
        &mut self,
        call: &'c Call,
        state: &mut CallState<'_>,
    ) -> Vec<CopyBack<'c>> {
        let sections = self.compilation.convention.callers_sections();
        let return_label = self.code.new_label();

        // Arguments are evaluated first, even where the convention puts them after the links. The
        // cells of the links are then skipped, and the second loop fills them.
        let mut copy_backs = Vec::new();
        for section in sections {
            match section {
                Section::Result => self.reserve_result(&mut state.frame),
                Section::Parameters if state.frame.layout.field(Role::Parameter).is_some() => {
                    copy_backs = self.step(SequenceStep::Arguments, |this| {
                        this.pass_arguments(&call.arguments, state.site, &mut state.frame)
                    });
                }
                _ => {}
            }
        }

        for section in sections {
            match section {
                Section::DynamicLink => self.store_dynamic_link(&mut state.frame),
                // Depending on the discipline, this section holds a static link, a pointer to a
                // display, an environment link or nothing.
                Section::StaticLink => self.store_access_link(state),
                Section::ReturnAddress => self.store_return_address(&mut state.frame, return_label),
                Section::SavedRegisters => self.save_registers(state),
                _ => {}
            }
        }

        self.prepare_display(state);
        self.transfer_control(state);
        self.code.place(return_label);
        copy_backs
    }

    /// Makes room for the result. A record that is not on the stack has that already.
    fn reserve_result(&mut self, frame: &mut CalleeFrame<'_>) {
        if let Some(result) = frame.layout.field(Role::Result)
            && frame.is_on_stack()
        {
            self.step(SequenceStep::ReserveResult, |this| this.reserve_field(frame, result));
        }
    }

    /// The dynamic link is the caller's FP, which the callee restores as it returns.
    fn store_dynamic_link(&mut self, frame: &mut CalleeFrame<'_>) {
        if let Some(field) = frame.layout.field(Role::DynamicLink) {
            self.step(SequenceStep::DynamicLink, |this| this.fill_field(frame, field, Operand::Fp));
        }
    }

    /// Stores the link by which the callee reaches non-local names, if its frame has one.
    fn store_access_link(&mut self, state: &mut CallState<'_>) {
        let link = state.frame.layout.fields.iter().find(|field| {
            matches!(field.role, Role::StaticLink | Role::DisplayPointer | Role::EnvironmentLink)
        });
        let Some(link) = link else { return };

        self.step(SequenceStep::of_field(link.role), |this| {
            let value = this.register_scope(|this| match state.linkage {
                Linkage::Direct(callee) => this.direct_link(link.role, callee),
                Linkage::Indirect(closure) => this.closure_link(link.role, closure),
            });
            this.fill_field(&mut state.frame, link, value);
        });
    }

    /// The value of the link with this role, in a direct call of `callee`.
    fn direct_link(&mut self, role: Role, callee: RoutineId) -> Operand {
        match (role, self.compilation.enclosing(callee)) {
            (Role::EnvironmentLink, _) => self.dynamic_environment(),
            // The callee is visible here, so its parent is the caller or a routine around that.
            (Role::StaticLink, Some(parent)) => self.frame_of(parent),
            _ => self.display_for(callee).unwrap_or(Operand::NIL),
        }
    }

    /// The address of the caller's display, if that lies in a frame and `callee` has a use for it.
    fn display_for(&self, callee: RoutineId) -> Option<Operand> {
        match self.compilation.enclosing(callee) {
            Some(_) => self.display_in_frame().map(MemoryRef::address),
            None => None,
        }
    }

    fn store_return_address(&mut self, frame: &mut CalleeFrame<'_>, return_label: CodeLabel) {
        if let Some(field) = frame.layout.field(Role::ReturnAddress) {
            self.step(SequenceStep::ReturnAddress, |this| {
                this.fill_field_with(frame, field, |this, to| {
                    this.assign_code_address(to, return_label);
                });
            });
        }
    }

    /// Saves the live registers in the callee's frame, so that the callee may use any register.
    fn save_registers(&mut self, state: &mut CallState<'_>) {
        let layout = state.frame.layout;
        if state.live_registers == 0 || layout.field(Role::SavedRegister).is_none() {
            return;
        }

        self.step(SequenceStep::SaveRegisters, |this| {
            let fields = layout.fields_with(Role::SavedRegister);
            for (number, field) in (0..state.live_registers).zip(fields) {
                this.fill_field(&mut state.frame, field, Register::scratch(number).operand());
            }
        });
    }

    /// Saves the slots that the call puts at risk, and replaces them with a closure's if need be.
    fn prepare_display(&mut self, state: &CallState<'_>) {
        if let Linkage::Indirect(closure) = state.linkage
            && self.closures_carry_slots()
        {
            self.step(SequenceStep::InstallDisplay, |this| {
                this.save_slots_for_call(state.slots_at_risk);
                this.install_environment(closure);
            });
        } else if state.slots_at_risk > 0 {
            self.step(SequenceStep::KeepDisplay, |this| {
                this.save_slots_for_call(state.slots_at_risk)
            });
        }
    }

    /// Moves FP to the new frame, and jumps to the callee.
    fn transfer_control(&mut self, state: &mut CallState<'_>) {
        if self.inline_callee(state.linkage).is_some() {
            self.step(SequenceStep::Transfer, |this| this.move_frame_pointer(&mut state.frame));
            return;
        }

        self.step_with_jump(SequenceStep::Transfer, |this| {
            let jump = match state.linkage {
                Linkage::Direct(callee) => Instruction::Jump(this.entries[callee.index()]),
                Linkage::Indirect(closure) => {
                    // The closure may lie at an offset from FP, which is about to change.
                    let code = this.register_scope(|this| this.load(closure.code));
                    Instruction::JumpTo(code.operand())
                }
            };

            if this.discipline.access == Access::CopiedDisplay {
                this.pass_display_to_copy(state.linkage);
            }
            this.move_frame_pointer(&mut state.frame);
            jump
        });

        if let Linkage::Direct(callee) = state.linkage {
            self.code.comment(self.program[callee].name.clone());
        }
    }

    /// Under a copied display, points RF at the display from which the callee makes its own.
    fn pass_display_to_copy(&mut self, linkage: Linkage) {
        let display = match linkage {
            Linkage::Direct(callee) => self.display_for(callee),
            Linkage::Indirect(closure) => Some(closure.environment),
        };
        if let Some(display) = display {
            self.assign(Register::RECORD.operand(), display);
        }
    }

    /// Emits what the caller does once control is back: it restores its own state, takes the result
    /// to `destination`, copies parameters back, and drops what is left of the callee's frame.
    fn return_sequence(
        &mut self,
        state: CallState<'_>,
        copy_backs: &[CopyBack<'_>],
        destination: ResultDestination,
    ) {
        let CallState { mut frame, live_registers, slots_at_risk, .. } = state;

        // The registers that the calling sequence took have not survived the call. If one of them
        // pointed to the callee's record, the callee has left that address in RF, which is
        // `Register::RECORD`.
        self.live_registers = live_registers;
        if frame.is_found_by_register() {
            frame.location = FrameLocation::Record(Register::RECORD.at(0));
        }

        // The display is put right before the test for an exception, since a handler needs it as
        // much as the code below does. Even with no slot to restore, the trace must show that the
        // caller's display is the one in use again.
        if slots_at_risk > 0 {
            self.step(SequenceStep::ReinstateDisplay, |this| {
                this.restore_slots_after_call(slots_at_risk)
            });
        } else {
            self.log_display();
        }
        if self.tests_exception_flag() {
            self.step(SequenceStep::TestFlag, |this| {
                this.test_exception_flag(ReturnedFrom::Routine)
            });
        }

        self.restore_registers(&frame);
        if let Some(result) = frame.layout.field(Role::Result) {
            self.take_result(&frame, result, destination);
        }
        self.copy_back_parameters(copy_backs, &mut frame);

        let cells = frame.cells_on_stack();
        if cells > 0 {
            self.step(SequenceStep::DropRest, |this| this.emit(Instruction::Drop(cells)));
        }
        self.code.probe(Probe::Return);
    }

    fn restore_registers(&mut self, frame: &CalleeFrame<'_>) {
        if self.live_registers == 0 {
            return;
        }

        self.step(SequenceStep::RestoreRegisters, |this| {
            let fields = frame.layout.fields_with(Role::SavedRegister);
            for (number, field) in (0..this.live_registers).zip(fields) {
                let saved = this.callee_field(frame, field);
                this.assign(Register::scratch(number).operand(), saved.cell());
            }
        });
    }

    /// Moves the result out of the callee's frame, or out of RV, to where it is wanted.
    fn take_result(
        &mut self,
        frame: &CalleeFrame<'_>,
        result: &Field,
        destination: ResultDestination,
    ) {
        let in_frame = self.callee_field(frame, result);
        let is_in_register = frame.layout.returns_in_register();

        match destination {
            ResultDestination::Discarded => {}
            ResultDestination::Register => {
                let value =
                    if is_in_register { Register::VALUE.operand() } else { in_frame.cell() };
                self.step(SequenceStep::TakeResult, |this| this.load(value));
            }
            ResultDestination::Cells(to) => {
                // For a result of several cells, RV holds its address.
                let from = if is_in_register { Register::VALUE.at(0) } else { in_frame };
                self.step(SequenceStep::TakeResult, |this| this.copy(to, from, result.size));
            }
        }
    }
}
