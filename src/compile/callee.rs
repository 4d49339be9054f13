//! A routine's own code: its half of the calling sequence, its body, its half of the return.

use super::building::{Building, Site};
use super::generator::Generator;
use super::instruction::{Base, Instruction, Named, Operand, Place, Register};
use super::leave::Enclosure;
use super::probe::Probe;
use crate::ir::program::{Expression, ExpressionKind};
use crate::settings::Allocation;
use crate::source::Span;
use crate::trace::{Role, RoutineId, Step};

impl Generator<'_> {
    pub fn routine_code(&mut self) {
        let (routine, layout) = (self.routine(), self.layout(self.current));
        let (body, exit) = (routine.body_span, self.code.label());
        self.origin.span = routine.span;
        self.code.place(self.entries[self.current.index()]);
        if self.current == RoutineId::MAIN {
            self.first_frame();
        }
        self.code.probe(Probe::NewFrame(self.current));
        if self.discipline.alloc == Allocation::Stack {
            self.step(Step::Locals, |this| {
                this.make_room(
                    &mut Building { layout, site: Site::Stack(layout.callees_start) },
                    layout.end,
                )
            });
        }
        self.context.pushed = 0;
        self.claim_slots();
        // Bounds that look beyond the frame are computed once it is entered, like any expression.
        let bounds = routine.arrays.iter().flat_map(|array| &array.bounds);
        let are_simple = bounds.clone().all(|(low, high)| self.is_own(low) && self.is_own(high));
        if are_simple && !routine.arrays.is_empty() {
            self.step(Step::Arrays, Self::flexible_arrays);
        }
        if let Some(enclosing) = self.enclosing_frame().filter(|_| self.has_macros()) {
            self.code.probe(Probe::Enclosed(enclosing));
        }
        self.code.probe(Probe::Enter(self.enclosing_frame()));
        self.context.landing = self.outermost_landing(exit);
        if !are_simple {
            self.begin(routine.span);
            self.flexible_arrays();
        }
        let landing = self.prepare_for_gotos();
        let end = self.code.label();
        self.within(Enclosure::Routine(end), &routine.body);
        self.code.place(end);
        self.code.probe(Probe::Leave);
        (self.origin.span, self.context.landing) =
            (Span::new(body.end.saturating_sub(1), body.end), None);
        self.store_result();
        self.code.place(exit);
        if self.current == RoutineId::MAIN {
            self.emit(Instruction::Halt);
        } else {
            self.epilogue();
        }
        landing.into_iter().for_each(|landing| self.far_labels(landing));
    }

    /// Nothing calls the main program, so it builds its own frame, with links that lead nowhere.
    fn first_frame(&mut self) {
        for (routine, id) in self.program.routines.iter().zip((0..).map(RoutineId)) {
            for (index, initial) in routine
                .variables
                .iter()
                .enumerate()
                .filter_map(|(index, v)| Some((index, v.initial.as_ref()?)))
            {
                self.store_value(self.own_field(self.layout(id).variable(index)), initial);
            }
        }
        let (layout, callee) = (self.layout(RoutineId::MAIN), Named::Routine(RoutineId::MAIN));
        self.code.probe(Probe::Call { site: None, callee });
        let mut frame = self.scoped(|this| this.begin_frame(layout, callee));
        for field in layout
            .fields
            .iter()
            .filter(|field| !field.is_static && layout.position(field) < layout.callees_start)
        {
            self.step(Step::of_field(field.role), |this| {
                this.fill(&mut frame, field, |this, to| this.assign(to, Operand::NIL))
            });
        }
        self.step(Step::Transfer, |this| this.move_fp(&mut frame));
    }

    /// Whether an expression needs nothing but the current frame.
    fn is_own(&self, expression: &Expression) -> bool {
        match &*expression.kind {
            _ if expression.has_call => false,
            ExpressionKind::Variable(variable) => variable.owner == self.current,
            ExpressionKind::Free(_) => false,
            other => other.operands().all(|operand| self.is_own(operand)),
        }
    }

    /// Arrays whose length is known only now lie past the fixed part of the frame.
    fn flexible_arrays(&mut self) {
        for array in &self.routine().arrays {
            let descriptor = self.own_field(self.layout(self.current).variable(array.index));
            for (bound, cell) in array.bounds.iter().flat_map(|(low, high)| [low, high]).zip(1..) {
                self.value_into(descriptor.plus(cell).cell(), bound);
            }
            self.emit(Instruction::Extend {
                descriptor,
                ty: self.routine().variables[array.index].ty,
            });
        }
    }

    /// Each assignment to the function's name has stored the result. It is left there if the
    /// caller can find it, and else handed over: itself if it is one cell, else its address.
    fn store_result(&mut self) {
        let layout = self.layout(self.current);
        let Some(result) = layout.field(Role::Result) else { return };
        self.step(Step::StoreResult, |this| {
            let (place, is_scalar) = (
                this.own_field(result),
                result.ty.is_some_and(|ty| this.program.types.is_scalar(ty)),
            );
            if layout.hands_result() {
                this.assign(
                    Register::VALUE.operand(),
                    if is_scalar { place.cell() } else { place.address() },
                );
            }
        });
    }

    fn epilogue(&mut self) {
        let layout = self.layout(self.current);
        let top = layout.callees_start * self.target.push_step();
        let (link, back) = (layout.offset(Role::DynamicLink), layout.offset(Role::ReturnAddress));
        self.release_slots();
        if self.discipline.alloc == Allocation::Stack {
            self.step(Step::DropLocals, |this| {
                if layout.end > layout.callees_start {
                    this.assign(Operand::Tos, Operand::AddressOf(Place::new(Base::Fp, top)));
                }
            });
        }
        // A caller that did not know where the record is gets its address back in RF.
        self.jumping_step(Step::Resume, |this| {
            Instruction::JumpTo(match this.discipline.alloc {
                Allocation::Static => {
                    if this.routine().is_passed {
                        this.assign(Register::RECORD.operand(), this.own(0).address());
                    }
                    this.code.probe(Probe::Resume);
                    this.own(back).cell()
                }
                Allocation::Heap => {
                    this.assign(Register::RECORD.operand(), Operand::Fp);
                    this.assign(Operand::Fp, Operand::Local(link));
                    Register::RECORD.at(back).cell()
                }
                Allocation::Stack | Allocation::Auto => {
                    this.assign(Operand::Fp, Operand::Local(link));
                    Place::new(Base::Tos, back - top).cell()
                }
            })
        });
    }
}
