//! Leaving early. An exception finds its handler by the handler stack or by a flag that each caller
//! tests; a `goto` out of a routine cuts the stack back under either.

use super::assembler::Origin;
use super::generator::Generator;
use super::instruction::{Instruction, Label, Named, Operand, Place, Register};
use super::layout::field;
use super::leave::Enclosure;
use super::probe::Probe;
use crate::ir::Relation;
use crate::ir::program::{Ending, Try};
use crate::settings::{Allocation, Scope, Unwind};
use crate::trace::{Role, RoutineId, StatementId};

#[derive(Clone, Copy)]
pub struct GotoLabel {
    pub near: Label,
    /// Where a jump from an inner routine arrives, to put the frame in order first.
    pub far: Label,
}

/// What a caller does on finding the flag set. It stands apart, so that the usual path runs straight.
pub struct Detour {
    label: Label,
    origin: Origin,
    pushed: u32,
    landing: Label,
    removes_frame: bool,
}

/// The cells of an entry of the handler stack.
const PREVIOUS: i32 = 0;
const CODE: i32 = 1;
const FRAME: i32 = 2;
const TOP: i32 = 3;

impl Generator<'_> {
    fn has_handler_stack(&self) -> bool {
        self.program.traits.handles && self.discipline.unwind == Unwind::HandlerStack
    }

    /// Where an exception goes outside any `try`, in code that ends at `exit`.
    pub fn outermost_landing(&self, exit: Label) -> Option<Label> {
        self.program.traits.handles.then_some(if self.has_handler_stack() {
            self.unwinder
        } else {
            exit
        })
    }

    pub fn raise(&mut self, exception: Operand) {
        self.emit(Instruction::Raise(exception));
        self.context.landing.into_iter().for_each(|landing| {
            self.emit(Instruction::Jump(landing));
        });
    }

    /// When exceptions go by the flag: after a call, which has a frame to remove, or after a thunk.
    pub fn test_flag(&mut self, removes_frame: bool) {
        if let Some(landing) = self.context.landing {
            let label = self.code.label();
            self.emit(Instruction::Compare(Register::EXCEPTION.operand(), Operand::NIL));
            self.emit(Instruction::Branch(Relation::NotEqual, label));
            self.detours.push(Detour {
                label,
                origin: self.origin,
                pushed: self.context.pushed,
                landing,
                removes_frame,
            });
        }
    }

    pub fn detour_code(&mut self) {
        for Detour { label, origin, pushed, landing, removes_frame } in
            std::mem::take(&mut self.detours)
        {
            self.origin = origin;
            self.code.place(label);
            if pushed > 0 {
                self.emit(Instruction::Drop(pushed));
            }
            if removes_frame {
                self.code.probe(Probe::Unwound);
            }
            self.emit(Instruction::Jump(landing));
        }
        self.origin.step = None;
    }

    pub fn unwinder_code(&mut self) {
        if self.has_handler_stack() {
            let entry = |cell| Register::HANDLER.at(cell).cell();
            self.code.place(self.unwinder);
            self.code.probe(Probe::Cut(entry(FRAME)));
            self.assign(Operand::Tos, entry(TOP));
            self.assign(Operand::Fp, entry(FRAME));
            self.emit(Instruction::JumpTo(entry(CODE)));
        }
    }

    /// Saves the slots that frames which are cut away would have put back.
    fn save_slots(&mut self) -> Option<Place> {
        let count = Some(self.shared_slots()).filter(|&count| count > 0)?;
        let saved = self.add_temporary(field(Role::KeptDisplay, "", count, None));
        self.copy_slots(saved.cell(), self.slot(0), count);
        Some(saved)
    }

    fn restore_slots(&mut self, saved: Option<Place>) {
        saved
            .into_iter()
            .for_each(|saved| self.copy_slots(self.slot(0), saved.cell(), self.shared_slots()));
        self.log_slots();
    }

    pub fn try_statement(&mut self, guarded: &Try, id: StatementId) {
        let (handler, done) = (self.code.label(), self.code.label());
        let (hp, exception) = (Register::HANDLER.operand(), Register::EXCEPTION.operand());
        let line = self.line(guarded.ending_span).to_string();
        let entry = self
            .has_handler_stack()
            .then(|| self.add_temporary(field(Role::Handler, &line, TOP as u32 + 1, None)));
        let cell = |entry: Place, at: i32| entry.plus(at.into()).cell();
        let mut slots = None;
        if let Some(entry) = entry {
            self.assign(cell(entry, PREVIOUS), hp);
            self.code_pointer(cell(entry, CODE), handler);
            self.assign(cell(entry, FRAME), Operand::Fp);
            self.assign(cell(entry, TOP), Operand::Tos);
            self.assign(hp, entry.address());
            slots = self.save_slots();
        }
        let is_finally = matches!(guarded.ending, Ending::Finally(_));
        self.origin.span = guarded.ending_span;
        self.code.probe(Probe::Try { line: self.line(guarded.ending_span), is_finally });
        let outer = self.context.landing;
        self.context.landing = if entry.is_some() { outer } else { Some(handler) };
        let last = match &guarded.ending {
            Ending::Finally(last) => last.clone(),
            Ending::Except(_) => Vec::new(),
        };
        let previous = entry.map(|entry| cell(entry, PREVIOUS));
        self.within(Enclosure::Try { previous, landing: outer, last }, &guarded.body);
        self.context.landing = outer;
        self.resume(id);
        self.origin.span = guarded.ending_span;

        let caught = self.add_temporary(field(Role::Caught, line, 1, None));
        let last = self.code.label();
        self.code.probe(Probe::EndTry);
        entry.into_iter().for_each(|entry| self.assign(hp, cell(entry, PREVIOUS)));
        if is_finally {
            self.assign(caught.cell(), Operand::NIL);
        }
        self.emit(Instruction::Jump(if is_finally { last } else { done }));
        self.code.place(handler);
        entry.into_iter().for_each(|entry| self.assign(hp, cell(entry, PREVIOUS)));
        self.restore_slots(slots);
        self.assign(caught.cell(), exception);
        self.code.probe(Probe::Catch(true));
        self.assign(exception, Operand::NIL);
        self.code.place(last);
        self.ending(guarded, caught, done);
        self.code.place(done);
    }

    /// The handlers, or the `finally` part. An exception that is not handled is raised again.
    fn ending(&mut self, guarded: &Try, caught: Place, done: Label) {
        match &guarded.ending {
            Ending::Finally(last) => {
                self.statements(last);
                self.origin.span = guarded.ending_span;
                self.emit(Instruction::Compare(caught.cell(), Operand::NIL));
                self.emit(Instruction::Branch(Relation::Equal, done));
            }
            Ending::Except(handlers) => {
                self.caught.push(caught);
                for (class, body) in handlers {
                    let next = self.code.label();
                    if let Some(class) = *class {
                        self.emit(Instruction::IsOfClass(caught.cell(), class));
                        self.emit(Instruction::Branch(Relation::NotEqual, next));
                    }
                    self.statements(body);
                    self.emit(Instruction::Jump(done));
                    self.code.place(next);
                    self.origin.span = guarded.ending_span;
                }
                self.caught.pop();
            }
        }
        if !matches!(&guarded.ending, Ending::Except(handlers) if matches!(handlers.last(), Some((None, _))))
        {
            self.raise(caught.cell());
        }
    }

    pub fn goto(&mut self, owner: RoutineId, index: usize) {
        let label = self.labels[owner.index()][index];
        if owner == self.current {
            self.emit(Instruction::Jump(label.near));
            return;
        }
        let has_link = self.discipline.scope == Scope::Static
            && self.discipline.alloc != Allocation::Static
            && self.target.slot_of(owner).is_some();
        let frame = if has_link { self.reach(owner, false) } else { self.register() };
        if !has_link {
            self.emit(Instruction::Newest(frame, Named::Routine(owner)));
        }
        self.code.probe(Probe::Goto(self.program[owner].labels[index].name.as_str().into()));
        self.code.probe(Probe::Cut(frame.operand()));
        self.assign(Operand::Fp, frame.operand());
        self.emit(Instruction::Jump(label.far));
    }

    /// On the way into a routine that inner ones jump to: notes how its frame must be left.
    pub fn prepare_for_gotos(&mut self) -> Option<(Place, Option<Place>)> {
        self.routine().labels.iter().find(|label| label.is_far)?;
        let landing = self.add_temporary(field(Role::Landing, "", 2, None));
        self.assign(landing.cell(), Operand::Tos);
        self.assign(landing.plus(1).cell(), Register::HANDLER.operand());
        Some((landing, self.save_slots()))
    }

    pub fn far_labels(&mut self, (landing, slots): (Place, Option<Place>)) {
        for (label, declared) in self.labels[self.current.index()]
            .clone()
            .into_iter()
            .zip(&self.routine().labels)
            .filter(|(_, d)| d.is_far)
        {
            self.origin.span = declared.span;
            self.code.place(label.far);
            self.assign(Operand::Tos, landing.cell());
            self.assign(Register::HANDLER.operand(), landing.plus(1).cell());
            self.restore_slots(slots);
            self.code.probe(Probe::Catch(false));
            self.emit(Instruction::Jump(label.near));
        }
    }
}
