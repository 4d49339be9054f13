//! Blocks, and the jumps that leave them: `break`, `continue` and `return`.
//!
//! A block with a frame of its own is a routine, which is called where it stands. Nothing can jump
//! out of a routine. So such a block returns, with an exit code that tells its caller how to go on
//! leaving.

use std::collections::BTreeSet;
use std::mem;

use super::Checker;
use crate::front::clike::tree;
use crate::front::common::{Name, messages};
use crate::ir::program::{Arm, Expression, Leave, Statement, StatementKind};
use crate::ir::standard::INTEGER;
use crate::settings::{Blocks, Scope};
use crate::source::{Diagnostic, Span};
use crate::trace::{RoutineId, RoutineKind};

/// Something that matters to a jump from within it.
pub enum Construct {
    Loop,
    Switch,
    Finally,
    /// A block with a frame of its own, and the ways in which it is left early.
    Block(BTreeSet<Leave>),
}

impl Construct {
    /// Whether a jump that leaves `what` ends here, or at least cannot simply pass.
    fn stops(&self, what: Leave) -> bool {
        match self {
            Self::Loop => what != Leave::Routine,
            Self::Switch => what == Leave::Loop,
            Self::Finally | Self::Block(_) => true,
        }
    }
}

/// What we are within, in the current function.
#[derive(Default)]
pub struct Surroundings {
    /// The outermost first.
    constructs: Vec<Construct>,
    /// How many `catch` parts we are within, in the current frame.
    pub handler_depth: usize,
}

impl Surroundings {
    pub fn enter(&mut self, construct: Construct) {
        self.constructs.push(construct);
    }

    pub fn exit(&mut self) -> Option<Construct> {
        self.constructs.pop()
    }
}

/// A block with a frame, whose statements are being checked.
pub struct OpenFrame {
    id: RoutineId,
    span: Span,
    outer_routine: RoutineId,
    outer_handler_depth: usize,
}

/// The result with which a block says that it was left in this way. It is 0 for its normal end.
fn exit_code(what: Leave) -> i64 {
    match what {
        Leave::Routine => 1,
        Leave::Loop => 2,
        Leave::Iteration => 3,
    }
}

impl Checker<'_> {
    /// Appends a block to `out`: its statements, or the call of the routine that has them.
    pub(super) fn block(
        &mut self,
        label: Option<&Name>,
        statements: &[tree::Statement],
        span: Span,
        out: &mut Vec<Statement>,
    ) {
        // Dynamic scope finds a name by its frame, so it cannot merge blocks.
        let allows_frames =
            self.settings.blocks == Blocks::Frames || self.ir.scope == Scope::Dynamic;
        let needs_frame =
            label.is_some() || statements.iter().any(|statement| self.declares_in_block(statement));

        if allows_frames && needs_frame {
            let frame = self.open_frame(label, span);
            let mut body = Vec::new();
            self.sequence(statements, span, &mut body);
            out.push(self.close_frame(frame, body));
        } else {
            self.scopes.open();
            self.sequence(statements, span, out);
            self.scopes.close();
        }
    }

    /// Starts the routine for the block at `span`, and opens its scope.
    pub(super) fn open_frame(&mut self, label: Option<&Name>, span: Span) -> OpenFrame {
        let signature = self.ir.routine_type(Vec::new(), None, span);
        let id = match label {
            Some(label) => self.ir.add_routine(&label.text, signature, label.span),
            None => self.ir.add_routine("", signature, opening_of(span)),
        };
        self.ir[id].kind = RoutineKind::Block;
        self.name_anonymous(id, "block");

        self.scopes.open();
        self.surroundings.enter(Construct::Block(BTreeSet::new()));
        OpenFrame {
            id,
            span,
            outer_routine: mem::replace(&mut self.ir.current, id),
            outer_handler_depth: mem::take(&mut self.surroundings.handler_depth),
        }
    }

    /// Ends the routine of a block with its `body`, and gives the statement that calls it.
    ///
    /// A block with a frame of its own is lowered as a routine, and nothing can jump out of a
    /// routine. So a `break`, a `continue` or a `return` that leaves the block makes it return an
    /// exit code, which tells the caller what jump to make.
    pub(super) fn close_frame(&mut self, frame: OpenFrame, mut body: Vec<Statement>) -> Statement {
        let OpenFrame { id, span, outer_routine, outer_handler_depth } = frame;
        let opening = opening_of(span);
        self.scopes.close();
        // These are the kinds of jump that were found to leave the block, as its body was checked.
        let exits = match self.surroundings.exit() {
            Some(Construct::Block(exits)) => exits,
            _ => {
                self.ir.report(Diagnostic::internal("a block was closed that was not open"));
                BTreeSet::new()
            }
        };

        // Only a block that can be left early has an exit code. It starts as 0, for a normal end.
        if !exits.is_empty() {
            let reset = self.set_exit_code(0, opening);
            body.insert(0, Statement::unlogged(vec![reset], span));
            self.ir[id].signature = self.ir.routine_type(Vec::new(), Some(INTEGER), span);
        }
        self.ir[id].body = body;
        self.ir[id].body_span = span;

        // The rest is code of the routine around the block.
        self.ir.current = outer_routine;
        self.surroundings.handler_depth = outer_handler_depth;
        let call = self.ir.implicit_call(id, &[], opening);
        if exits.is_empty() {
            return Statement { kind: StatementKind::Call(call), span };
        }

        // The caller makes each jump again, from just outside the block. Code 0 has no arm.
        let mut arms = Vec::new();
        for what in exits {
            let jump = self.leave(what, span).into_iter().collect();
            arms.push(Arm::synthetic(exit_code(what), vec![Statement::unlogged(jump, span)]));
        }
        Statement {
            kind: StatementKind::Case { selector: call, arms, otherwise: Vec::new() },
            span,
        }
    }

    /// Sets the result of the current block, which is added to it when that is first needed.
    fn set_exit_code(&mut self, code: i64, span: Span) -> StatementKind {
        let result = self.ir.result_of(self.ir.current);
        let result = result.unwrap_or_else(|| self.ir.add_result(INTEGER));

        let target = self.ir.variable(result, span);
        StatementKind::Assign { target, value: Expression::integer(code, span) }
    }

    /// `break`, `continue`, or the jump of a `return`. There is none after an error.
    pub(super) fn leave(&mut self, what: Leave, span: Span) -> Option<StatementKind> {
        let nearest = self.surroundings.constructs.iter_mut().rfind(|it| it.stops(what));

        match nearest {
            Some(Construct::Block(exits)) => {
                exits.insert(what);
                let tell_caller = self.set_exit_code(exit_code(what), span);
                Some(StatementKind::Group(vec![tell_caller, StatementKind::Leave(Leave::Routine)]))
            }
            Some(Construct::Finally) => {
                messages::cannot_leave_finally(&mut self.ir, span);
                None
            }
            None if what != Leave::Routine => {
                messages::not_within_loop(&mut self.ir, span);
                None
            }
            Some(Construct::Loop | Construct::Switch) | None => Some(StatementKind::Leave(what)),
        }
    }

    pub(super) fn return_statement(
        &mut self,
        value: Option<&tree::Expression>,
        span: Span,
    ) -> StatementKind {
        let mut effects = Vec::new();
        if let Some(value) = value
            && let Some(effect) = self.returned_value(value, span)
        {
            effects.push(effect);
        }

        if let Some(jump) = self.leave(Leave::Routine, span) {
            effects.push(jump);
        }
        StatementKind::Group(effects)
    }

    /// Assigns the result of the function around any blocks that we are within.
    fn returned_value(&mut self, value: &tree::Expression, span: Span) -> Option<StatementKind> {
        let is_function = |&id: &RoutineId| self.ir[id].kind != RoutineKind::Block;
        let function = self.ir.outward_from(self.ir.current).find(is_function)?;

        // `return print(x)` is common in a function with no result, and is done for its effect.
        let Some(result) = self.ir.result_of(function) else {
            return self.effect(value);
        };

        let target = self.ir.variable(result, span);
        let role = format!("the result of {}", self.ir[function].name);
        let value = self.expression_as(value, target.ty, &role);
        Some(self.ir.assign(target, value))
    }
}

/// The first character of a block, which is usually its brace.
fn opening_of(block: Span) -> Span {
    Span::new(block.start, block.start + 1)
}
