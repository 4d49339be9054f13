//! Blocks, and the jumps that leave them: `break`, `continue` and `return`.
//!
//! A block with a frame of its own is a routine, which is called where it stands. Nothing can jump
//! out of a routine. So such a block returns, with an exit code that tells its caller how to go on
//! leaving.

use std::collections::BTreeSet;
use std::mem;

use super::{Name, messages};
use crate::ir::Builder;
use crate::ir::program::{Arm, Expression, Leave, Statement, StatementKind, VariableId};
use crate::ir::standard::INTEGER;
use crate::source::{Diagnostic, Span};
use crate::trace::{self, Meaning, Role, RoutineId, RoutineKind, TypeId};

/// How many of a routine's last variables are searched for one of the same name. The limit keeps a
/// long list of variables quick.
const NAMESAKE_SEARCH_DEPTH: usize = 500;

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

impl Surroundings {
    /// Starts the routine for the block at `span`.
    pub fn open_frame(
        &mut self,
        ir: &mut Builder<'_>,
        label: Option<&Name>,
        span: Span,
    ) -> OpenFrame {
        let signature = ir.routine_type(Vec::new(), None, span);
        let id = match label {
            Some(label) => ir.add_routine(&label.text, signature, label.span),
            None => ir.add_routine("", signature, opening_of(span)),
        };
        ir[id].kind = RoutineKind::Block;
        name_anonymous(ir, id, "block");

        self.enter(Construct::Block(BTreeSet::new()));
        OpenFrame {
            id,
            span,
            outer_routine: mem::replace(&mut ir.current, id),
            outer_handler_depth: mem::take(&mut self.handler_depth),
        }
    }

    /// Ends the routine of a block with its `body`, and gives the statement that calls it.
    ///
    /// A block with a frame of its own is lowered as a routine, and nothing can jump out of a
    /// routine. So a `break`, a `continue` or a `return` that leaves the block makes it return an
    /// exit code, which tells the caller what jump to make.
    pub fn close_frame(
        &mut self,
        ir: &mut Builder<'_>,
        frame: OpenFrame,
        mut body: Vec<Statement>,
    ) -> Statement {
        let OpenFrame { id, span, outer_routine, outer_handler_depth } = frame;
        let opening = opening_of(span);
        // These are the kinds of jump that were found to leave the block, as its body was checked.
        let exits = match self.exit() {
            Some(Construct::Block(exits)) => exits,
            _ => {
                ir.report(Diagnostic::internal("a block was closed that was not open"));
                BTreeSet::new()
            }
        };

        // Only a block that can be left early has an exit code. It starts as 0, for a normal end.
        if !exits.is_empty() {
            let reset = set_exit_code(ir, 0, opening);
            body.insert(0, Statement::unlogged(vec![reset], span));
            ir[id].signature = ir.routine_type(Vec::new(), Some(INTEGER), span);
        }
        ir[id].body = body;
        ir[id].body_span = span;

        // The rest is code of the routine around the block.
        ir.current = outer_routine;
        self.handler_depth = outer_handler_depth;
        let call = ir.implicit_call(id, &[], opening);
        if exits.is_empty() {
            return Statement { kind: StatementKind::Call(call), span };
        }

        // The caller makes each jump again, from just outside the block. Code 0 has no arm.
        let mut arms = Vec::new();
        for what in exits {
            let jump = self.leave(ir, what, span).into_iter().collect();
            arms.push(Arm::synthetic(exit_code(what), vec![Statement::unlogged(jump, span)]));
        }
        Statement {
            kind: StatementKind::Case { selector: call, arms, otherwise: Vec::new() },
            span,
        }
    }

    /// `break`, `continue`, or the jump of a `return`. There is none after an error.
    pub fn leave(
        &mut self,
        ir: &mut Builder<'_>,
        what: Leave,
        span: Span,
    ) -> Option<StatementKind> {
        let nearest = self.constructs.iter_mut().rfind(|it| it.stops(what));

        match nearest {
            Some(Construct::Block(exits)) => {
                exits.insert(what);
                let tell_caller = set_exit_code(ir, exit_code(what), span);
                Some(StatementKind::Group(vec![tell_caller, StatementKind::Leave(Leave::Routine)]))
            }
            Some(Construct::Finally) => {
                messages::cannot_leave_finally(ir, span);
                None
            }
            None if what != Leave::Routine => {
                messages::not_within_loop(ir, span);
                None
            }
            Some(Construct::Loop | Construct::Switch) | None => Some(StatementKind::Leave(what)),
        }
    }
}

/// Sets the result of the current block, which is added to it when that is first needed.
fn set_exit_code(ir: &mut Builder<'_>, code: i64, span: Span) -> StatementKind {
    let result = ir.result_of(ir.current);
    let result = result.unwrap_or_else(|| ir.add_result(INTEGER));

    let target = ir.variable(result, span);
    StatementKind::Assign { target, value: Expression::integer(code, span) }
}

/// The first character of a block, which is usually its brace.
fn opening_of(block: Span) -> Span {
    Span::new(block.start, block.start + 1)
}

/// Lists a block or a function expression among the current routine's declarations. If it has no
/// name, it gets the next with this `stem`, such as `block2`.
pub fn name_anonymous(ir: &mut Builder<'_>, routine: RoutineId, stem: &str) {
    if ir[routine].name.is_empty() {
        let mut newest_first = ir.routines.iter().rev();
        let last =
            newest_first.find_map(|other| other.name.strip_prefix(stem)?.parse::<u32>().ok());
        let number = last.map_or(1, |last| last.saturating_add(1));
        ir[routine].name = format!("{stem}{number}");
    }

    let declaration = trace::Declaration {
        name: ir[routine].name.clone(),
        from: ir[routine].span.start,
        meaning: Meaning::Routine { routine },
    };
    ir.routine_mut().declarations.push(declaration);
}

/// The function whose text we are within, around any blocks.
pub fn enclosing_function(ir: &Builder<'_>) -> RoutineId {
    let mut outward = ir.outward_from(ir.current);
    outward.find(|&id| ir[id].kind != RoutineKind::Block).unwrap_or(RoutineId::MAIN)
}

/// Adds a variable to the current routine.
///
/// Blocks without frames of their own put all their variables in one frame. So that figures can
/// tell those apart, each gets one prime more than the last of its name: `x`, `x′`, `x′′`.
pub fn add_local(ir: &mut Builder<'_>, name: &Name, ty: TypeId) -> VariableId {
    let mut recent = ir.routine().variables.iter().rev().take(NAMESAKE_SEARCH_DEPTH);
    let namesake = recent.find(|other| {
        matches!(other.role, Role::Local | Role::Parameter)
            && other.name.trim_end_matches('′') == name.text
    });
    let shown = match namesake {
        Some(namesake) => format!("{}′", namesake.name),
        None => name.text.clone(),
    };

    ir.add_variable(&shown, ty, Role::Local)
}
