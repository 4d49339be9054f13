//! The caller's half of the calling sequence, and of the return sequence.

use super::argument::CopyBack;
use super::building::{Building, Site};
use super::generator::Generator;
use super::instruction::{Base, Instruction, Named, Operand, Place, Register};
use super::layout::Layout;
use super::probe::Probe;
use crate::ir::program::{Call, CallTarget};
use crate::settings::{Access, Allocation, Section, Unwind};
use crate::source::Span;
use crate::trace::{CallId, CallSite, Callee, Field, Purpose, Role, RoutineId, Step};

/// Whom a call goes to.
#[derive(Clone, Copy)]
enum Destination {
    Routine(RoutineId),
    Closure { code: Operand, environment: Operand },
}

/// Where the result of a call is wanted.
#[derive(Clone, Copy)]
pub enum Receiver {
    Nowhere,
    /// In the first register that is free before the call.
    Register,
    Cells(Place),
}

impl<'g> Generator<'g> {
    pub fn call(&mut self, call: &Call, span: Span, receiver: Receiver) {
        let (outer, live, pushed) = (self.origin, self.live, self.context.pushed);
        (self.origin.span, self.origin.step) = (span, None);
        let (destination, callee) = self.destination(call);
        let of_signature;
        let (layout, named, at_risk) = match destination {
            Destination::Routine(routine) => {
                let saved = &mut self.needs[routine.index()].saved_registers;
                *saved = live.max(*saved);
                (self.layout(routine), Named::Routine(routine), self.slots_at_risk(Some(routine)))
            }
            Destination::Closure { code, .. } => {
                self.closure_registers = self.closure_registers.max(live);
                let signature =
                    self.program.types.signature(call.signature).cloned().unwrap_or_default();
                of_signature =
                    Layout::of_signature(self.target, &signature, self.closure_registers);
                (&of_signature, Named::Code(code), self.slots_at_risk(None))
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
        self.code.probe(Probe::Call {
            site: Some(CallId(self.tables.calls.len() as u32 - 1)),
            callee: named,
        });
        let mut frame = self.begin_frame(layout, named);
        let copies = self.calling_sequence(call, destination, &mut frame, live, at_risk);
        self.live = live;
        self.return_sequence(frame, at_risk, &copies, receiver);
        (self.origin, self.context.pushed) = (outer, pushed);
    }

    fn destination(&mut self, call: &Call) -> (Destination, Callee) {
        match &call.target {
            CallTarget::Routine(routine) => {
                (Destination::Routine(*routine), Callee::Routine(*routine))
            }
            CallTarget::Closure(closure) => {
                let place = self.place(closure, Purpose::Call);
                if self.target.has_closure_variables {
                    self.emit(Instruction::CheckClosure(place));
                }
                let destination = Destination::Closure {
                    code: place.cell(),
                    environment: self.environment_at_call(place),
                };
                (destination, Callee::Closure(self.target.source.phrase(closure.span)))
            }
        }
    }

    /// Finds the place for a new frame. One that is not on the stack may cost a register.
    pub fn begin_frame<'l>(&mut self, layout: &'l Layout, callee: Named) -> Building<'l> {
        let site = match (self.discipline.alloc, layout.record, callee) {
            (Allocation::Stack, ..) => Site::Stack(layout.start),
            (_, Some(record), Named::Routine(routine)) => {
                self.code.probe(Probe::Vacant(routine));
                Site::Record(match self.is_apart {
                    true => Place::new(Base::External(routine), 0),
                    false => Place::new(Base::Zero, record as i32),
                })
            }
            _ => self.step(Step::AllocateRecord, |this| {
                let to = this.register();
                this.emit(Instruction::Record { to, callee });
                Site::Record(to.at(0))
            }),
        };
        Building { layout, site }
    }

    /// `live` registers hold values that the caller needs afterwards.
    fn calling_sequence<'c>(
        &mut self,
        call: &'c Call,
        destination: Destination,
        frame: &mut Building<'_>,
        live: u16,
        at_risk: u32,
    ) -> Vec<CopyBack<'c>> {
        let (layout, back) = (frame.layout, self.code.label());
        let mut copies = Vec::new();
        // Arguments come first even where the convention puts them after the links.
        let (early, late): (Vec<Section>, Vec<Section>) = self
            .target
            .convention
            .callers_sections()
            .iter()
            .partition(|section| matches!(section, Section::Result | Section::Parameters));
        for section in early.into_iter().chain(late) {
            let field = match section {
                Section::Result => {
                    layout.field(Role::Result).filter(|_| matches!(frame.site, Site::Stack(_)))
                }
                Section::Parameters => layout.field(Role::Parameter),
                Section::DynamicLink => layout.field(Role::DynamicLink),
                Section::ReturnAddress => layout.field(Role::ReturnAddress),
                Section::SavedRegisters => layout.field(Role::SavedRegister).filter(|_| live > 0),
                _ => layout.fields.iter().find(|f| {
                    matches!(
                        f.role,
                        Role::StaticLink | Role::DisplayPointer | Role::EnvironmentLink
                    )
                }),
            };
            let Some(field) = field else { continue };
            self.step(Step::of_field(field.role), |this| match field.role {
                Role::Result => {
                    this.room_for(frame, field);
                }
                Role::Parameter => copies = this.arguments(&call.arguments, frame),
                Role::ReturnAddress => {
                    this.fill(frame, field, |this, to| this.code_pointer(to, back))
                }
                Role::SavedRegister => {
                    for (field, number) in layout.with_role(Role::SavedRegister).zip(0..live) {
                        this.fill(frame, field, |this, to| {
                            this.assign(to, Register::scratch(number).operand())
                        });
                    }
                }
                _ => {
                    let value = this.scoped(|this| this.link(field, destination));
                    this.fill(frame, field, |this, to| this.assign(to, value));
                }
            });
        }
        self.install(
            at_risk,
            match destination {
                Destination::Closure { environment, .. } => Some(environment),
                Destination::Routine(_) => None,
            },
        );
        self.jumping_step(Step::Transfer, |this| this.transfer(destination, frame));
        if let Destination::Routine(routine) = destination {
            self.code.remark(self.program[routine].name.clone());
        }
        self.code.place(back);
        copies
    }

    fn link(&mut self, field: &Field, destination: Destination) -> Operand {
        match (field.role, destination) {
            (Role::DynamicLink, _) => Operand::Fp,
            (link, Destination::Closure { environment, .. }) => {
                self.closure_link(link, environment)
            }
            (Role::EnvironmentLink, _) => self.dynamic_environment(),
            (link, Destination::Routine(routine)) => match self.target.enclosing(routine) {
                Some(parent) if link == Role::StaticLink => self.frame_of(parent),
                enclosing => {
                    enclosing.and(self.display_place()).map_or(Operand::NIL, Place::address)
                }
            },
        }
    }

    /// FP moves; gives the jump by which control passes.
    fn transfer(&mut self, destination: Destination, frame: &mut Building<'_>) -> Instruction {
        let (jump, display) = match destination {
            Destination::Routine(routine) => (
                Instruction::Jump(self.entries[routine.index()]),
                self.target.enclosing(routine).and(self.display_place()).map(Place::address),
            ),
            // The closure may lie at an offset from FP, which is about to change.
            Destination::Closure { code, environment } => (
                Instruction::JumpTo(self.scoped(|this| this.load(code)).operand()),
                Some(environment),
            ),
        };
        if let Some(display) = display.filter(|_| self.discipline.access == Access::CopiedDisplay) {
            self.assign(Register::RECORD.operand(), display);
        }
        self.move_fp(frame);
        jump
    }

    fn return_sequence(
        &mut self,
        mut frame: Building<'_>,
        at_risk: u32,
        copies: &[CopyBack<'_>],
        receiver: Receiver,
    ) {
        let layout = frame.layout;
        let is_found_again =
            matches!(frame.site, Site::Record(Place { base: Base::Register(_), .. }));
        if is_found_again {
            frame.site = Site::Record(Register::RECORD.at(0));
        }
        match at_risk {
            0 => self.log_slots(),
            _ => self.step(Step::ReinstateDisplay, |this| this.reinstate(at_risk)),
        }
        if self.discipline.unwind == Unwind::Flag && self.context.landing.is_some() {
            self.step(Step::TestFlag, |this| this.test_flag(true));
        }
        if self.live > 0 {
            self.step(Step::RestoreRegisters, |this| {
                for (field, number) in layout.with_role(Role::SavedRegister).zip(0..this.live) {
                    this.assign(
                        Register::scratch(number).operand(),
                        this.field_in(&frame, field).cell(),
                    );
                }
            });
        }
        if let Some(result) =
            layout.field(Role::Result).filter(|_| !matches!(receiver, Receiver::Nowhere))
        {
            self.step(Step::TakeResult, |this| match (receiver, layout.hands_result()) {
                (Receiver::Cells(to), true) => this.copy(to, Register::VALUE.at(0), result.size),
                (Receiver::Cells(to), false) => {
                    this.copy(to, this.field_in(&frame, result), result.size)
                }
                (_, true) => {
                    this.load(Register::VALUE.operand());
                }
                (_, false) => {
                    this.load(this.field_in(&frame, result).cell());
                }
            });
        }
        self.scoped(|this| {
            // Finding an address anew may take a call, which would change RF.
            if is_found_again && !copies.is_empty() {
                frame.site = Site::Record(this.load(Register::RECORD.operand()).at(0));
            }
            this.copy_back(copies, &frame);
        });
        if let cells @ 1.. = self.cells_on_stack(&frame) {
            self.step(Step::DropRest, |this| this.emit(Instruction::Drop(cells)));
        }
        self.code.probe(Probe::Return);
    }
}
