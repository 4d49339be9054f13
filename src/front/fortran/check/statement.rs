//! The second pass over a unit, which lowers its executable statements. Loops and jumps are in
//! `flow.rs`, and READ and WRITE in `transfer.rs`.

use std::mem;

use super::flow::ControlFlow;
use super::types::{LOGICAL, TEXT, logical};
use super::{Checked, Checker, fail, refuse};
use crate::front::fortran::tree::{self, Iteration, StatementKind as Syntax};
use crate::ir::program::{Expression, ExpressionKind, Leave, Statement, StatementKind};
use crate::trace::RoutineId;

/// A statement that is logged when it is reached, and does nothing.
const NO_OPERATION: StatementKind = StatementKind::Group(Vec::new());

impl Checker<'_> {
    /// Checks the body of the current unit, and gives it to its routine.
    pub(super) fn check_body(&mut self) {
        let unit = self.unit();
        self.flow = ControlFlow::default();

        let prologue = mem::take(&mut self.scope_mut().prologue);
        let mut body = vec![Statement::unlogged(prologue, unit.heading.name.span)];
        body.extend(self.statements(&unit.body));

        // A RETURN just before the END needs no jump.
        if let Some(last) = body.last_mut()
            && matches!(last.kind, StatementKind::Leave(Leave::Routine))
        {
            last.kind = NO_OPERATION;
        }

        self.routine_mut().body = body;
        self.check_jumps();
    }

    /// Lowers a block. A statement with an error is reported and left out.
    pub(super) fn statements(&mut self, statements: &[tree::Statement]) -> Vec<Statement> {
        let mut lowered = Vec::new();
        for statement in statements {
            match self.statement(statement) {
                Ok(kind) => lowered.push(Statement { kind, span: statement.span }),
                Err(error) => self.errors.push(error),
            }
        }
        lowered
    }

    /// Checks one executable statement, and lowers it to the IR.
    fn statement(&mut self, statement: &tree::Statement) -> Checked<StatementKind> {
        let span = statement.span;
        match &statement.kind {
            Syntax::Assign { target, value } => self.assignment(target, value),
            Syntax::Call(name, arguments) => self.subroutine_call(name, arguments, span),
            Syntax::If { condition, then, otherwise } => {
                self.if_statement(condition, then, otherwise)
            }

            Syntax::Do(Iteration::While(condition), body) => {
                let condition = self.expression_as(condition, LOGICAL);
                self.while_loop(condition, body, span)
            }
            Syntax::Do(Iteration::Endless, body) => {
                self.while_loop(Ok(logical(true, span)), body, span)
            }
            Syntax::Do(Iteration::Counted(control), body) => {
                self.counted_loop(control, |checker| Ok(checker.statements(body)))
            }
            Syntax::Exit => self.leave_loop(Leave::Loop, span),
            Syntax::Cycle => self.leave_loop(Leave::Iteration, span),

            Syntax::Label(label) => self.place_label(*label),
            Syntax::Goto(label) => Ok(self.goto(*label)),
            Syntax::ComputedGoto(labels, selector) => self.computed_goto(labels, selector),
            Syntax::ArithmeticIf(value, labels) => self.arithmetic_if(value, labels),

            // In the main program, a STOP ends the run just as the END does.
            Syntax::Stop if self.current != RoutineId::MAIN => Ok(StatementKind::Halt),
            Syntax::Return | Syntax::Stop => Ok(StatementKind::Leave(Leave::Routine)),

            Syntax::Write(transfer) => self.write(transfer, span),
            Syntax::Read(transfer) => self.read(transfer, span),
            // CONTINUE does nothing, and is there to have a label. CYCLE is the `continue` of C.
            Syntax::Continue => Ok(NO_OPERATION),
            // A comment such as `!@here`, which names a moment of the run.
            Syntax::Marker(name) => Ok(StatementKind::Marker(name.clone())),
        }
    }

    fn assignment(
        &mut self,
        target: &tree::Expression,
        value: &tree::Expression,
    ) -> Checked<StatementKind> {
        if let Some(place) = self.string_variable(target)? {
            return Ok(place.store(self.expression_as(value, TEXT)?, target.span));
        }

        let target = self.target(target)?;
        if !self.types.is_scalar(target.ty) {
            return refuse("an assignment to a whole array", target.span, "write a DO loop");
        }

        let value = self.expression_as(value, target.ty)?;
        Ok(StatementKind::Assign { target, value })
    }

    fn if_statement(
        &mut self,
        condition: &tree::Expression,
        then: &[tree::Statement],
        otherwise: &[tree::Statement],
    ) -> Checked<StatementKind> {
        // The branches are checked even after an error, so that their labels are known.
        let condition = self.expression_as(condition, LOGICAL);
        let then = self.statements(then);
        let otherwise = self.statements(otherwise);

        Ok(StatementKind::If { condition: condition?, then, otherwise })
    }

    /// A variable, an element or a whole array that is to get a value.
    pub(super) fn target(&mut self, target: &tree::Expression) -> Checked<Expression> {
        // Otherwise `F(X) = ...` would be reported as a faulty call.
        if let tree::ExpressionKind::Apply(name, _) = &*target.kind {
            let text = &name.text;
            if self.lookup_array(text).is_none() {
                let hint = "give it dimensions; a statement function must precede every executable statement";
                return fail(name.span, format!("{text} is not an array"), hint);
            }
        }

        let target = self.expression(target)?;
        if !target.is_variable() {
            let message = format!("{} is not a variable", self.quote(target.span));
            return fail(target.span, message, "only a variable or an element can get a value");
        }

        if let ExpressionKind::Variable(id) = *target.kind
            && self.flow.is_loop_counter(id)
        {
            let message =
                format!("{} counts this loop, so it cannot be changed", self.quote(target.span));
            return fail(target.span, message, "use another variable");
        }
        Ok(target)
    }
}
