//! Exceptions: how a `raise` finds its handler, and what becomes of the frames in between.
//!
//! A `raise` puts the exception in EX, and jumps to the current *landing pad*. There are two
//! disciplines, which differ in where that is.
//!
//! **By a handler stack.** Each `try` links an entry of four cells into a list that HP points to.
//! The landing pad is always the *unwinder*, which cuts away all the newer frames at once:
//!
//! ```text
//! entering a try, with its entry at FP              the unwinder
//!
//!     assign(d[FP], HP)             previous            assign(TOS, d[HP + 3])
//!     assign(d[FP + 1], handler)    code                assign(FP, d[HP + 2])
//!     assign(d[FP + 2], FP)         frame               jump(d[HP + 1])
//!     assign(d[FP + 3], TOS)        top
//!     assign(HP, FP)
//! ```
//!
//! **By a flag.** Entering a `try` costs nothing. The landing pad is the handler of the innermost
//! `try` in this routine, or else the routine's epilogue. So frames return one at a time, and
//! every caller must test EX:
//!
//! ```text
//!     jump(p)
//!     cmp(EX, nil)                      stub:  sub(TOS, 3)       drop what is left of p's frame
//!     brne(stub)                               jump(landing pad)
//!     sub(TOS, 3)
//! ```
//!
//! Under either, a handler moves the exception from EX to a temporary, and raises it again if no
//! clause takes it. A `finally` part is a handler that always does so.

use std::mem;

use super::assembler::InstructionOrigin;
use super::early_exit::EnclosingConstruct;
use super::field::new_field;
use super::generator::Generator;
use super::instruction::{CodeLabel, Instruction, MemoryRef, Operand, Register};
use super::probe::Probe;
use crate::ir::Relation;
use crate::ir::library::Builtin;
use crate::ir::program::{Expression, Statement, Try, TryEnding};
use crate::settings::Unwind;
use crate::source::Span;
use crate::trace::{ExceptionId, Role, TypeId};

/// The cells of an entry of the handler stack.
#[derive(Clone, Copy)]
pub struct HandlerEntry {
    /// The address of the entry before this one.
    previous: Operand,
    /// The address of the handler's code.
    code: Operand,
    /// FP and TOS, as the handler must find them.
    frame: Operand,
    top: Operand,
}

impl HandlerEntry {
    const SIZE: u32 = 4;

    fn at(place: MemoryRef) -> Self {
        Self {
            previous: place.cell(),
            code: place.plus(1).cell(),
            frame: place.plus(2).cell(),
            top: place.plus(3).cell(),
        }
    }
}

/// What control has just come back from, where the flag is tested.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ReturnedFrom {
    Routine,
    Thunk,
}

/// What a caller does on finding the flag set. It stands out of line, so that the usual path runs
/// straight on.
pub struct UnwindStub {
    label: CodeLabel,
    origin: InstructionOrigin,
    /// How many cells unfinished calls have on the stack.
    pushed_cells: u32,
    landing_pad: CodeLabel,
    returned_from: ReturnedFrom,
}

/// Raising an exception, and passing it on.
impl Generator<'_> {
    fn has_handler_stack(&self) -> bool {
        self.program.traits.has_handlers && self.discipline.unwind == Unwind::HandlerStack
    }

    /// The landing pad outside any `try`, in a routine or a thunk that returns at `exit`. A program
    /// with no handlers has none, since a `raise` just stops it.
    pub fn outermost_landing_pad(&self, exit: CodeLabel) -> Option<CodeLabel> {
        if !self.program.traits.has_handlers {
            return None;
        }

        Some(match self.discipline.unwind {
            Unwind::HandlerStack => self.unwinder,
            Unwind::Flag => exit,
        })
    }

    /// Raises a new exception, which may carry a value.
    pub fn raise_new(&mut self, id: ExceptionId, payload: Option<&Expression>) {
        let exception = Operand::integer(id.0.into());
        if let Some(payload) = payload {
            let arguments = [exception, self.value(payload)].into();
            let to = Register::VALUE.operand();
            self.emit(Instruction::Library { function: Builtin::SetExceptionValue, to, arguments });
        }
        self.raise(exception);
    }

    /// Raises again the exception that the innermost `except` is handling.
    pub fn raise_again(&mut self) {
        match self.caught_exceptions.last() {
            Some(caught) => self.raise(caught.cell()),
            None => self.report_internal("an exception is raised again outside any handler"),
        }
    }

    fn raise(&mut self, exception: Operand) {
        self.emit(Instruction::Raise(exception));
        if let Some(landing_pad) = self.context.landing_pad {
            self.jump(landing_pad);
        }
    }

    /// Emits the one unwinder that the whole program shares, if it has a handler stack.
    pub fn emit_unwinder(&mut self) {
        if !self.has_handler_stack() {
            return;
        }

        let newest = HandlerEntry::at(Register::HANDLER.at(0));
        self.code.place(self.unwinder);
        self.code.probe(Probe::Cut(newest.frame));
        self.assign(Operand::Tos, newest.top);
        self.assign(Operand::Fp, newest.frame);
        self.emit(Instruction::JumpTo(newest.code));
    }

    /// Whether the code here must test the flag after each call, and after each thunk.
    pub fn tests_exception_flag(&self) -> bool {
        self.discipline.unwind == Unwind::Flag && self.context.landing_pad.is_some()
    }

    /// Branches to a new stub if an exception is under way.
    pub fn test_exception_flag(&mut self, returned_from: ReturnedFrom) {
        let Some(landing_pad) = self.context.landing_pad else {
            return self.report_internal("the exception flag is tested with nowhere to go");
        };

        let label = self.code.new_label();
        self.jump_if(Register::EXCEPTION.operand(), Relation::NotEqual, Operand::NIL, label);
        self.pending_stubs.push(UnwindStub {
            label,
            origin: self.origin,
            pushed_cells: self.context.pushed_cells,
            landing_pad,
            returned_from,
        });
    }

    /// Emits the stubs for all the tests of the flag in the current routine and its thunks.
    pub fn emit_unwind_stubs(&mut self) {
        for stub in mem::take(&mut self.pending_stubs) {
            self.origin = stub.origin;
            self.code.place(stub.label);

            if stub.pushed_cells > 0 {
                self.emit(Instruction::Drop(stub.pushed_cells));
            }
            if stub.returned_from == ReturnedFrom::Routine {
                self.code.probe(Probe::Unwound);
            }
            self.jump(stub.landing_pad);
        }

        // The next routine is no part of the step that the last stub came from.
        self.origin.step = None;
    }
}

/// Handling an exception.
impl Generator<'_> {
    /// Emits `try ... except` or `try ... finally`. In order, its code is the guarded statements,
    /// the way out of them if nothing is raised, the `handler` at which an exception arrives, and
    /// the `ending`, which is the `except` or `finally` part.
    pub fn try_statement(&mut self, statement: &Try) {
        let handler = self.code.new_label();
        let ending = self.code.new_label();
        let done = self.code.new_label();

        // Its temporaries are named after the line of the `except` or `finally`.
        let temporary_name = self.line_of(statement.ending_span).to_string();
        let mut handler_entry = None;
        let mut saved_slots = None;
        // A handler stack cuts frames away without running their epilogues, so the display is saved
        // for the handler to restore. Where a flag passes exceptions up, entering a `try` takes no
        // code.
        if self.has_handler_stack() {
            handler_entry = Some(self.push_handler(&temporary_name, handler));
            saved_slots = self.save_slots_for_unwinding();
        }

        self.guarded_part(statement, handler_entry, handler);
        let caught = self.add_temporary(new_field(Role::Caught, &temporary_name, 1));

        // With no exception, only a `finally` part is left to run. A nil in `caught` tells it that
        // there is nothing to raise again.
        self.code.probe(Probe::EndTry);
        self.pop_handler(handler_entry);
        match statement.ending {
            TryEnding::Finally(_) => {
                self.assign(caught.cell(), Operand::NIL);
                self.jump(ending);
            }
            TryEnding::Except(_) => self.jump(done),
        }

        // An exception arrives here, in the register EX. It is moved to `caught`, since a call that
        // the handler makes would otherwise seem to have raised it.
        self.code.place(handler);
        self.pop_handler(handler_entry);
        self.restore_slots_after_unwinding(saved_slots);
        self.assign(caught.cell(), Register::EXCEPTION.operand());
        self.code.probe(Probe::AtHandler);
        self.assign(Register::EXCEPTION.operand(), Operand::NIL);

        self.code.place(ending);
        let span = statement.ending_span;
        match &statement.ending {
            TryEnding::Finally(body) => self.finally_part(body, span, caught, done),
            TryEnding::Except(clauses) => self.except_part(clauses, span, caught, done),
        }
        self.code.place(done);
    }

    /// Fills a new entry in the current frame, and makes it the top of the handler stack.
    fn push_handler(&mut self, name: &str, handler: CodeLabel) -> HandlerEntry {
        let place = self.add_temporary(new_field(Role::Handler, name, HandlerEntry::SIZE));
        let entry = HandlerEntry::at(place);

        self.assign(entry.previous, Register::HANDLER.operand());
        self.assign_code_address(entry.code, handler);
        self.assign(entry.frame, Operand::Fp);
        self.assign(entry.top, Operand::Tos);
        self.assign(Register::HANDLER.operand(), place.address());
        entry
    }

    /// Takes the entry of a `try` off the handler stack. One that goes by the flag has no entry.
    pub fn pop_handler(&mut self, entry: Option<HandlerEntry>) {
        if let Some(entry) = entry {
            self.assign(Register::HANDLER.operand(), entry.previous);
        }
    }

    /// Emits the statements between `try` and its ending, from which exceptions go to `handler`.
    fn guarded_part(&mut self, statement: &Try, entry: Option<HandlerEntry>, handler: CodeLabel) {
        let id = self.statement;
        let line = self.line_of(statement.ending_span);
        let is_finally = matches!(statement.ending, TryEnding::Finally(_));
        self.origin.span = statement.ending_span;
        self.code.probe(Probe::Try { line, is_finally });

        // With an entry on the handler stack, the unwinder finds the handler.
        let outer_landing_pad = self.context.landing_pad;
        if entry.is_none() {
            self.context.landing_pad = Some(handler);
        }

        let finally = match &statement.ending {
            TryEnding::Finally(body) => body.clone(),
            TryEnding::Except(_) => Vec::new(),
        };
        let construct = EnclosingConstruct::Try { entry, outer_landing_pad, finally };
        self.statements_within(construct, &statement.body);

        self.context.landing_pad = outer_landing_pad;
        self.resume_statement(id);
        self.origin.span = statement.ending_span;
    }

    /// Runs a `finally` part, and then raises again the exception in `caught`, unless that is nil.
    fn finally_part(
        &mut self,
        body: &[Statement],
        keyword: Span,
        caught: MemoryRef,
        done: CodeLabel,
    ) {
        self.statements(body);

        self.origin.span = keyword;
        self.jump_if(caught.cell(), Relation::Equal, Operand::NIL, done);
        self.raise(caught.cell());
    }

    /// Emits the clauses of an `except`, which are tried in turn on the exception in `caught`. One
    /// with no class takes every exception. A clause that has run jumps to `done`, and if none
    /// fits, the exception is raised again.
    ///
    /// `keyword` is the source of the word `except`, which the code between the clauses is put down
    /// to.
    fn except_part(
        &mut self,
        clauses: &[(Option<TypeId>, Vec<Statement>)],
        keyword: Span,
        caught: MemoryRef,
        done: CodeLabel,
    ) {
        // This lets the bodies of the clauses refer to the exception, or raise it again.
        self.caught_exceptions.push(caught);
        for (class, body) in clauses {
            let next_clause = self.code.new_label();
            if let Some(class) = *class {
                self.emit(Instruction::IsOfClass(caught.cell(), class));
                self.emit(Instruction::Branch(Relation::NotEqual, next_clause));
            }

            self.statements(body);
            self.jump(done);

            self.code.place(next_clause);
            self.origin.span = keyword;
        }
        self.caught_exceptions.pop();

        let catches_all = matches!(clauses.last(), Some((None, _)));
        if !catches_all {
            self.raise(caught.cell());
        }
    }
}
