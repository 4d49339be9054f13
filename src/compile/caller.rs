//! The caller's half of the calling sequence, and of the return sequence.

use super::generator::{Generator, PUSHED, store};
use super::instruction::{Base, Instruction, Operand, Place, Probe, Register};
use super::layout::Layout;
use crate::check::program::{Call, Expression, Target};
use crate::settings::Section;
use crate::source::Span;
use crate::trace::{CallId, CallSite, Callee, Field, Purpose, Role, RoutineId, Step, Value};

/// Whom a call goes to.
#[derive(Clone, Copy)]
enum Destination {
    Routine(RoutineId),
    /// The code pointer is here, and the environment pointer in the next cell.
    Closure(Place),
}

/// Where the result of a call is wanted.
#[derive(Clone, Copy)]
pub enum Receiver {
    Nowhere,
    /// In the first register that is free before the call.
    Register,
    Cells(Place),
}

/// A frame that the caller is building on top of the stack.
struct Building<'l> {
    layout: &'l Layout,
    /// The offset, from the FP that the frame will have, at which TOS stands.
    top: i32,
}

impl Building<'_> {
    /// A field that already has room.
    fn place(&self, field: &Field) -> Place {
        Place::new(Base::Tos, field.offset - self.top)
    }
}

impl Generator<'_> {
    pub fn call(&mut self, call: &Call, span: Span, receiver: Receiver) {
        let outer = self.origin;
        let live = self.live;
        self.origin.span = span;
        let (destination, callee) = match &call.target {
            Target::Routine(routine) => (Destination::Routine(*routine), Callee::Routine(*routine)),
            Target::Closure(closure) => (
                Destination::Closure(self.place(closure, Purpose::Call)),
                Callee::Closure(self.target.source.phrase(closure.span)),
            ),
        };
        let of_signature;
        let layout = match destination {
            Destination::Routine(routine) => {
                let saved = &mut self.needs[routine.index()].saved_registers;
                *saved = live.max(*saved);
                self.layout(routine)
            }
            Destination::Closure(_) => {
                self.closure_registers = self.closure_registers.max(live);
                let signature =
                    self.program.types.signature(call.signature).cloned().unwrap_or_default();
                of_signature =
                    Layout::of_signature(self.target, &signature, self.closure_registers);
                &of_signature
            }
        };
        let arguments = call.arguments.iter().map(|argument| argument.span).collect();
        self.tables.calls.push(CallSite {
            caller: self.current,
            line: self.line(span),
            span,
            arguments,
            callee,
        });
        let routine = match destination {
            Destination::Routine(routine) => Ok(routine),
            Destination::Closure(closure) => Err(closure.cell()),
        };
        self.code
            .probe(Probe::Call { site: Some(CallId(self.tables.calls.len() as u32 - 1)), routine });
        let mut frame = Building { layout, top: layout.start };
        self.calling_sequence(call, destination, &mut frame, live);
        self.live = live;
        self.return_sequence(destination, &frame, receiver);
        self.origin = outer;
    }

    /// `live` registers hold values that the caller needs afterwards.
    fn calling_sequence(
        &mut self,
        call: &Call,
        destination: Destination,
        frame: &mut Building<'_>,
        live: u16,
    ) {
        let layout = frame.layout;
        let sections = self.target.convention.callers_sections();
        let mut return_address = None;
        // Arguments come first even where the convention puts them after the links.
        let (early, late): (Vec<Section>, Vec<Section>) = sections
            .iter()
            .partition(|section| matches!(section, Section::Result | Section::Parameters));
        for section in early.into_iter().chain(late) {
            let field = |role| layout.with_role(role).next();
            match section {
                Section::Result => {
                    if let Some(result) = field(Role::Result) {
                        self.step(Step::ReserveResult, |this| {
                            this.make_room(frame, result.offset + result.size as i32)
                        });
                    }
                }
                Section::Parameters if !call.arguments.is_empty() => {
                    self.step(Step::Arguments, |this| {
                        for (argument, parameter) in
                            call.arguments.iter().zip(layout.with_role(Role::Parameter))
                        {
                            this.scoped(|this| this.argument(argument, parameter, frame));
                        }
                    })
                }
                Section::DynamicLink => {
                    self.fill(Step::DynamicLink, field(Role::DynamicLink), frame, |_| Operand::Fp)
                }
                Section::StaticLink => {
                    self.fill(Step::StaticLink, field(Role::StaticLink), frame, |this| {
                        match destination {
                            Destination::Routine(routine) => this.environment(routine),
                            Destination::Closure(closure) => closure.plus(1).cell(),
                        }
                    })
                }
                Section::ReturnAddress => {
                    return_address = field(Role::ReturnAddress).map(|field| {
                        self.step(Step::ReturnAddress, |this| {
                            let to = this.next_cell(frame, field);
                            (this.emit(store(to, Operand::Immediate(Value::Nil))), to)
                        })
                    });
                }
                Section::SavedRegisters if live > 0 => self.step(Step::SaveRegisters, |this| {
                    for (field, number) in layout.with_role(Role::SavedRegister).zip(0..live) {
                        let to = this.next_cell(frame, field);
                        this.assign(to, Operand::Register(Register(number)));
                    }
                }),
                _ => {}
            }
        }
        if let Destination::Closure(closure) = destination {
            self.install_display(closure.plus(1).cell());
        }
        self.transfer(destination, frame);
        if let Some((handle, to)) = return_address {
            self.code.patch(handle, store(to, Operand::Immediate(Value::Code(self.code.here()))));
        }
    }

    /// Moves TOS up to the offset `top` of the frame, if it is not there yet.
    fn make_room(&mut self, frame: &mut Building<'_>, top: i32) {
        self.reserve(top - frame.top);
        frame.top = frame.top.max(top);
    }

    /// The destination for a field of one cell: pushed if it is next, else stored where it lies.
    fn next_cell(&mut self, frame: &mut Building<'_>, field: &Field) -> Operand {
        if field.offset < frame.top {
            return frame.place(field).cell();
        }
        self.make_room(frame, field.offset);
        frame.top += 1;
        PUSHED
    }

    fn fill(
        &mut self,
        step: Step,
        field: Option<&Field>,
        frame: &mut Building<'_>,
        value: impl FnOnce(&mut Self) -> Operand,
    ) {
        let Some(field) = field else { return };
        self.step(step, |this| {
            let value = this.scoped(value);
            let to = this.next_cell(frame, field);
            this.assign(to, value);
        });
    }

    fn argument(&mut self, argument: &Expression, parameter: &Field, frame: &mut Building<'_>) {
        let outer = std::mem::replace(&mut self.origin.span, argument.span);
        if parameter.is_reference() || self.program.types.is_scalar(argument.ty) {
            let value = match parameter.is_reference() {
                true => self.address(argument),
                false => self.value(argument),
            };
            let to = self.next_cell(frame, parameter);
            self.assign(to, value);
        } else {
            self.make_room(frame, parameter.offset + parameter.size as i32);
            self.aggregate_into(frame.place(parameter), argument);
        }
        self.origin.span = outer;
    }

    /// FP moves, and control passes.
    fn transfer(&mut self, destination: Destination, frame: &mut Building<'_>) {
        let first = self.code.here();
        let outer = self.origin.step.replace(Step::Transfer);
        self.make_room(frame, frame.layout.callees_start);
        let jump = match destination {
            Destination::Routine(routine) => Instruction::Jump(self.entries[routine.index()]),
            // The closure lies at an offset from FP, which is about to change.
            Destination::Closure(closure) => {
                let code = Operand::Register(self.scoped(Self::register));
                self.assign(code, closure.cell());
                Instruction::JumpTo(code)
            }
        };
        self.move_fp(frame.top);
        // The step's probe must come before the jump, or it would be reached only on return.
        self.code
            .probe(Probe::StepDone { step: Step::Transfer, code: (first, self.code.here() + 1) });
        self.emit(jump);
        self.origin.step = outer;
    }

    fn return_sequence(
        &mut self,
        destination: Destination,
        frame: &Building<'_>,
        receiver: Receiver,
    ) {
        let layout = frame.layout;
        if matches!(destination, Destination::Closure(_)) {
            self.reinstate_display();
        }
        if self.live > 0 {
            self.step(Step::RestoreRegisters, |this| {
                for (field, number) in layout.with_role(Role::SavedRegister).zip(0..this.live) {
                    this.assign(Operand::Register(Register(number)), frame.place(field).cell());
                }
            });
        }
        match (layout.with_role(Role::Result).next(), receiver) {
            (Some(result), Receiver::Register) => self.step(Step::TakeResult, |this| {
                let register = this.register();
                this.assign(Operand::Register(register), frame.place(result).cell());
            }),
            (Some(result), Receiver::Cells(to)) => {
                self.step(Step::TakeResult, |this| this.copy(to, frame.place(result), result.size));
            }
            _ => {}
        }
        self.step(Step::DropRest, |this| {
            this.emit(Instruction::Drop((frame.top - layout.start) as u32))
        });
        self.code.probe(Probe::Return);
    }
}
