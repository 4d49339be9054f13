//! Blocks, and `return`.

use super::Checker;
use crate::front::clike::tree;
use crate::front::common::Name;
use crate::front::common::blocks::{self, OpenFrame};
use crate::ir::program::{Leave, Statement, StatementKind};
use crate::settings::{Blocks, Scope};
use crate::source::Span;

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
        self.scopes.open();
        self.surroundings.open_frame(&mut self.ir, label, span)
    }

    /// Ends the routine of a block with its `body`, and gives the statement that calls it.
    pub(super) fn close_frame(&mut self, frame: OpenFrame, body: Vec<Statement>) -> Statement {
        self.scopes.close();
        self.surroundings.close_frame(&mut self.ir, frame, body)
    }

    /// `break`, `continue`, or the jump of a `return`. There is none after an error.
    pub(super) fn leave(&mut self, what: Leave, span: Span) -> Option<StatementKind> {
        self.surroundings.leave(&mut self.ir, what, span)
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
        let function = blocks::enclosing_function(&self.ir);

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
