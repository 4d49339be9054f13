//! A routine's own code: its half of the calling sequence, its body, its half of the return.

use super::generator::Generator;
use super::instruction::{Base, Instruction, Operand, Place, Probe};
use crate::source::Span;
use crate::trace::{Role, RoutineId, Step, Value};

impl Generator<'_> {
    pub fn routine_code(&mut self) {
        let (routine, layout) = (self.routine(), self.layout(self.current));
        let body = routine.body_span;
        self.origin.span = routine.span;
        self.code.place(self.entries[self.current.index()]);
        if self.current == RoutineId::MAIN {
            self.first_frame();
        }
        self.code
            .probe(Probe::NewFrame { routine: self.current, enclosing: self.enclosing_frame() });
        self.step(Step::Locals, |this| this.reserve(layout.end - layout.callees_start));
        self.set_display();
        self.code.probe(Probe::Enter);
        self.statements(&routine.body);
        self.code.probe(Probe::Leave);
        self.origin.span = Span::new(body.end.saturating_sub(1), body.end);
        if self.current == RoutineId::MAIN {
            self.emit(Instruction::Halt);
        } else {
            self.epilogue();
        }
    }

    pub fn reserve(&mut self, cells: i32) {
        if cells > 0 {
            self.emit(Instruction::Reserve(cells as u32));
        }
    }

    /// Nothing calls the main program, so it builds its own frame, with links that lead nowhere.
    fn first_frame(&mut self) {
        let layout = self.layout(RoutineId::MAIN);
        self.code.probe(Probe::Call { site: None, routine: Ok(RoutineId::MAIN) });
        for field in layout.fields.iter().filter(|field| field.offset < layout.callees_start) {
            let step = match field.role {
                Role::StaticLink => Step::StaticLink,
                Role::DynamicLink => Step::DynamicLink,
                _ => Step::ReturnAddress,
            };
            self.step(step, |this| this.emit(Instruction::Push(Operand::Immediate(Value::Nil))));
        }
        self.step(Step::Transfer, |this| this.move_fp(layout.callees_start));
    }

    /// Points FP into the frame that is being built, whose offset `top` is now at TOS.
    pub fn move_fp(&mut self, top: i32) {
        self.assign(
            Operand::Fp,
            if top == 0 { Operand::Tos } else { Operand::AddressOf(Place::new(Base::Tos, -top)) },
        );
    }

    fn epilogue(&mut self) {
        let layout = self.layout(self.current);
        let top = layout.callees_start;
        if layout.with_role(Role::Result).next().is_some() {
            // Each assignment to the function's name has stored it; nothing is left to do.
            self.step(Step::StoreResult, |_| ());
        }
        self.restore_display();
        self.step(Step::DropLocals, |this| {
            if layout.end > top {
                this.assign(
                    Operand::Tos,
                    if top == 0 {
                        Operand::Fp
                    } else {
                        Operand::AddressOf(Place::new(Base::Fp, top))
                    },
                );
            }
        });
        // The step's probe must come before the jump, or it would never be reached.
        let first = self.code.here();
        self.origin.step = Some(Step::Resume);
        self.assign(Operand::Fp, Operand::Local(layout.offset(Role::DynamicLink)));
        let return_address = Place::new(Base::Tos, layout.offset(Role::ReturnAddress) - top);
        self.code.probe(Probe::StepDone { step: Step::Resume, code: (first, first + 2) });
        self.emit(Instruction::JumpTo(return_address.cell()));
        self.origin.step = None;
    }
}
