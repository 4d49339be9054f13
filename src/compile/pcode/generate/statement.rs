//! P-code for blocks and statements.
//!
//! A block's procedures are declared before its body, so their code comes first, and the block
//! opens with a jump over them:
//!
//! ```text
//!        JMP 0 body
//!        ...             the blocks of its procedures
//! body:  INC 0 size      room for the links and the variables
//!        ...             its statements
//!        OPR 0 0         return
//! ```

use super::{JumpTarget, PCodeGenerator, UNRESOLVED, unsupported};
use crate::compile::callee::closing_span;
use crate::compile::pcode::PProbe;
use crate::ir::program::{Call, CallTarget, Expression, ExpressionKind, Statement, StatementKind};
use crate::settings::Machine;
use crate::source::Diagnostic;
use crate::trace::{self, CallSite, Callee, Construct, MarkerSite, Meaning, PAction, RoutineId};

/// The `M` of each of the three SIO instructions.
const SIO_WRITE: i64 = 1;
const SIO_READ: i64 = 2;
const SIO_HALT: i64 = 3;

impl PCodeGenerator<'_> {
    /// Emits the block of the routine `id`: a jump over the blocks of the procedures that it
    /// declares, those blocks, an INC that makes room for its frame, its statements, and a return.
    pub fn block(&mut self, id: RoutineId) -> Result<(), Diagnostic> {
        let routine = &self.compilation.program[id];
        let is_main = id == RoutineId::MAIN;
        self.tables.entries[id.index()] = self.here();

        // Instructions are put down to the source at `self.span`. The opening jump stands for a
        // procedure's heading, but the main block has none.
        self.span = if is_main { routine.body_span } else { routine.span };
        let opening_jump = self.emit_jump(PAction::Jump);
        self.words[opening_jump].comment.clone_from(&routine.name);

        for declaration in &routine.declarations {
            if let Meaning::Routine { routine } = declaration.meaning {
                self.block(routine)?;
            }
        }
        self.patch_to_here(opening_jump);

        // This is set only now, since each inner block has set it to its own routine.
        self.current = id;
        self.span = routine.body_span;
        self.body_addresses[id.index()] = Some(self.here());
        // A P-machine's frame starts at offset 0, so its end is also its size.
        let frame_size = self.layouts[id.index()].end;
        self.emit(PAction::Reserve, 0, frame_size.into()).comment.clone_from(&routine.name);
        self.statements(&routine.body)?;

        // PM/0 ends with an instruction to halt. Wirth's machine has none, and stops when the main
        // block returns.
        self.span = closing_span(routine.body_span);
        if is_main && self.compilation.convention.machine == Machine::Pm0 {
            self.emit(PAction::Halt, 0, SIO_HALT);
            Ok(())
        } else {
            self.emit_operation(PAction::Return)
        }
    }

    fn statements(&mut self, statements: &[Statement]) -> Result<(), Diagnostic> {
        for statement in statements {
            self.statement(statement)?;
        }
        Ok(())
    }

    /// Emits the P-code for one statement. It is given a mark, which waits in `pending_marks` for
    /// the next instruction, and has the machine log each arrival there.
    fn statement(&mut self, statement: &Statement) -> Result<(), Diagnostic> {
        let span = statement.span;
        let line = self.compilation.source.line_of(span.start);
        // A marker is a comment that names a point to draw. It has a mark, but no code.
        if let StatementKind::Marker(name) = &statement.kind {
            let index = self.tables.add_marker(MarkerSite { name: name.clone(), line });
            self.pending_marks.push(PProbe::Marker(index));
            return Ok(());
        }

        // A loop goes back to just before the statement's mark, so that each round is logged.
        let start = self.jump_target();
        let id =
            self.tables.add_statement(trace::StatementSite { routine: self.current, line, span });
        self.pending_marks.push(PProbe::Statement(id));
        self.span = span;

        match &statement.kind {
            StatementKind::If { condition, then, otherwise } => {
                self.if_statement(condition, then, otherwise)
            }
            StatementKind::While { condition, body, .. } => self.while_loop(condition, body, start),
            kind => {
                self.simple_statement(kind)?;
                self.flow_box(Construct::Action, span, start.address);
                Ok(())
            }
        }
    }

    fn if_statement(
        &mut self,
        condition: &Expression,
        then: &[Statement],
        otherwise: &[Statement],
    ) -> Result<(), Diagnostic> {
        let span = self.span;
        let skip_then = self.test_condition(Construct::If, condition)?;
        self.statements(then)?;

        if otherwise.is_empty() {
            self.patch_to_here(skip_then);
        } else {
            self.span = span;
            let skip_else = self.emit_jump(PAction::Jump);
            self.patch_to_here(skip_then);

            self.flow_mark(Construct::Else);
            self.statements(otherwise)?;
            self.patch_to_here(skip_else);
        }

        self.flow_mark(Construct::End);
        Ok(())
    }

    fn while_loop(
        &mut self,
        condition: &Expression,
        body: &[Statement],
        start: JumpTarget,
    ) -> Result<(), Diagnostic> {
        let span = self.span;
        self.flow_mark(Construct::Loop);
        let exit = self.test_condition(Construct::While, condition)?;
        self.statements(body)?;

        self.span = span;
        let repeat = self.emit_jump(PAction::Jump);
        self.patch(repeat, start);

        self.patch_to_here(exit);
        self.flow_mark(Construct::End);
        Ok(())
    }

    /// Evaluates a condition, and gives the jump that is taken if it fails.
    fn test_condition(
        &mut self,
        construct: Construct,
        condition: &Expression,
    ) -> Result<usize, Diagnostic> {
        let start = self.here();
        self.expression(condition)?;
        let jump = self.emit_jump(PAction::JumpIfZero);

        self.flow_box(construct, condition.span, start);
        Ok(jump)
    }

    /// Emits the P-code for a statement that has no control flow within it: an assignment, a read,
    /// a write, a call, or a group of those. Any other goes beyond PL/0, and is an error.
    ///
    /// Values pass by way of the stack. Input and output are one instruction, SIO, whose last
    /// operand says which is meant.
    fn simple_statement(&mut self, kind: &StatementKind) -> Result<(), Diagnostic> {
        match kind {
            StatementKind::Group(effects) => {
                for effect in effects {
                    self.simple_statement(effect)?;
                }
            }
            StatementKind::Assign { target, value } => {
                self.expression(value)?;
                self.access_variable(PAction::Store, target)?;
            }
            StatementKind::Read { targets, .. } => {
                for target in targets {
                    self.emit(PAction::Read, 0, SIO_READ);
                    self.access_variable(PAction::Store, target)?;
                }
            }
            StatementKind::Write { items, .. } => {
                for item in items {
                    self.expression(&item.value)?;
                    self.emit(PAction::Write, 0, SIO_WRITE);
                }
            }
            StatementKind::Call(call) => match *call.kind {
                ExpressionKind::Call(Call { target: CallTarget::Routine(callee), .. }) => {
                    self.call(callee);
                }
                _ => return Err(unsupported(call.span)),
            },
            _ => return Err(unsupported(self.span)),
        }
        Ok(())
    }

    fn call(&mut self, callee: RoutineId) {
        let program = self.compilation.program;
        let site = self.tables.add_call(CallSite {
            caller: self.current,
            line: self.compilation.source.line_of(self.span.start),
            span: self.span,
            arguments: Vec::new(),
            callee: Callee::Routine(callee),
        });

        // The static link is the frame of the callee's parent: 0 hops for a child, 1 for a sibling.
        let hops = 1 + program[self.current].level - program[callee].level;
        let address = self.body_addresses[callee.index()].map_or(UNRESOLVED, i64::from);

        let word = self.emit(PAction::Call, hops, address);
        word.call = Some((site, callee));
        word.comment.clone_from(&program[callee].name);
    }
}
